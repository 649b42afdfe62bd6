//! Loops, boundaries and their motifs, against published calls, planted ones and maps with none.

use crate::support::*;
use motifold::Results;
use motifold::internal::simulate::poisson;
use motifold::internal::{Random, random};
use motifold::results::loops::Loops;
use serde_json::{Value, json};
use std::collections::BTreeMap;

const SIMULATED: &[u8] = include_bytes!("../../assets/examples/simulated_loops.bg2.gz");
const CHROMOSOME: &[u8] = include_bytes!("../../assets/examples/simulated_chromosome.fa.gz");
const RAO: &str = "hic/large/rao_chr20_25kb_raw.tsv.gz";
/// Two bins of the real map, within which a call matches a published one.
const NEAR: f64 = 50_000.0;

fn call(map: impl AsRef<[u8]>, options: Value, others: &[(&str, &[u8])]) -> (Loops, Results) {
    let results = try_run("loops", map, options, others).unwrap();
    (report_of(&results).loops.unwrap(), results)
}

fn convergent_share(found: &Loops) -> f64 {
    let both: Vec<[bool; 2]> = found
        .loops
        .iter()
        .filter_map(|one| Some([one.motifs[0]?.reverse, one.motifs[1]?.reverse]))
        .collect();
    both.iter().filter(|&&strands| strands == [false, true]).count() as f64 / both.len() as f64
}

/// The numbers in these columns of each row of chr20.
fn published<const N: usize>(file: &str, columns: [usize; N]) -> Vec<[f64; N]> {
    let text = gunzip(&data().read(&format!("hic/loops/{file}")));
    let rows = text.lines().map(|line| line.split('\t').collect::<Vec<_>>());
    rows.filter(|row| row[0] == "chr20")
        .map(|row| columns.map(|at| row[at].parse().unwrap()))
        .collect()
}

/// Precision and recall.
fn agreement<const N: usize>(ours: &[[f64; N]], theirs: &[[f64; N]]) -> [f64; 2] {
    [(ours, theirs), (theirs, ours)].map(|(these, those)| {
        let is_met = |a: &&[f64; N]| {
            those.iter().any(|b| a.iter().zip(b).all(|(a, b)| (a - b).abs() <= NEAR))
        };
        these.iter().filter(is_met).count() as f64 / these.len() as f64
    })
}

#[test]
#[ignore = "needs ../shared/data"]
fn gm12878_has_the_published_loops_and_boundaries_with_facing_motifs() {
    let [map, genome, peaks] =
        [RAO, "human/hg19_chr20.2bit", "hic/loops/gm12878_ctcf.narrowPeak.gz"]
            .map(|name| data().read(name));
    let others = [("genome", &genome[..]), ("peaks", &peaks[..])];
    let (found, _) = call(&map, json!({"region": "chr20", "genome": "genome"}), &others);
    let middle = |start: u64, end: u64| (start + end) as f64 / 2.0;

    let ours: Vec<_> = found
        .loops
        .iter()
        .map(|one| one.anchors.each_ref().map(|at| middle(at.start, at.end)))
        .collect();
    let theirs = published("gm12878_loops.tsv.gz", [1, 2, 4, 5]);
    let theirs: Vec<_> =
        theirs.iter().map(|[a, b, c, d]| [a.midpoint(*b), c.midpoint(*d)]).collect();
    let [precision, recall] = agreement(&ours, &theirs);
    println!("{} loops: precision {precision:.3}, recall {recall:.3}", ours.len());
    assert!(precision >= 0.75 && recall >= 0.33);

    let mut ends = published("gm12878_domains.tsv.gz", [1, 2]).concat();
    ends.sort_by(f64::total_cmp);
    let merged = ends
        .chunk_by(|a, b| b - a <= 25_000.0)
        .map(|run| [run.iter().sum::<f64>() / run.len() as f64]);
    let ours: Vec<_> =
        found.boundaries.iter().map(|one| [middle(one.place.start, one.place.end)]).collect();
    let [precision, recall] = agreement(&ours, &merged.collect::<Vec<_>>());
    let f1 = 2.0 * precision * recall / (precision + recall);
    println!("{} boundaries: precision {precision:.3}, F1 {f1:.3}", ours.len());
    assert!(precision >= 0.85 && f1 > 0.65);

    let (bound, _) =
        call(&map, json!({"region": "chr20", "genome": "genome", "ctcf": "peaks"}), &others);
    let shares = [&found, &bound].map(convergent_share);
    println!("convergent, by the genome alone and with peaks: {shares:.3?}");
    assert!(shares.iter().all(|&share| share >= 0.7));
}

/// Counts that keep only the map's decay and each bin's coverage.
fn resampled(triples: &str, size: u64, random: &mut Random) -> String {
    const WIDTH: u64 = 100;
    let number = |cell: &str| cell.parse::<f64>().unwrap();
    let pixel = |line: &str| {
        let cells: Vec<f64> = line.split('\t').map(number).collect();
        ([cells[0], cells[1]].map(|start| start as u64 / size), cells[2])
    };
    let pixels: BTreeMap<[u64; 2], f64> =
        triples.lines().map(pixel).filter(|([i, j], _)| j - i < WIDTH).collect();
    let bins = pixels.keys().map(|pair| pair[1]).max().unwrap() + 1;
    let (mut coverage, mut decay) = (vec![0.0; bins as usize], [0.0; WIDTH as usize]);
    for (&[i, j], &count) in &pixels {
        [i, j].iter().for_each(|&bin| coverage[bin as usize] += count);
        decay[(j - i) as usize] += count / bins as f64;
    }
    let mean = coverage.iter().sum::<f64>() / bins as f64;
    let pairs = (0..bins).flat_map(|i| (i + 1..bins.min(i + WIDTH)).map(move |j| (i, j)));
    let line = |(i, j): (u64, u64)| {
        let expected =
            decay[(j - i) as usize] * coverage[i as usize] * coverage[j as usize] / (mean * mean);
        format!("{}\t{}\t{}\n", i * size, j * size, poisson(expected, random))
    };
    pairs.map(line).collect()
}

#[test]
#[ignore = "needs ../shared/data"]
fn a_real_map_resampled_from_its_decay_and_coverage_has_nothing() {
    let triples = gunzip(&data().read(RAO));
    for seed in 1..=3 {
        let (found, _) = call(resampled(&triples, 25_000, &mut random(seed, 0)), json!({}), &[]);
        assert_eq!((found.loops.len(), found.boundaries.len()), (0, 0), "seed {seed}");
    }
}

#[test]
fn planted_loops_are_found_with_their_motifs_and_vanish_when_resampled() {
    let (found, results) = call(SIMULATED, json!({"genome": "g"}), &[("g", CHROMOSOME)]);
    assert!(found.loops.len() >= 5 && found.boundaries.len() >= 5);
    assert!(found.loops.iter().all(|one| one.motifs.iter().all(Option::is_some)));
    assert_eq!(convergent_share(&found), 1.0);
    assert!(results.file("loops.bedpe").unwrap().starts_with("#chrom1\tstart1\tend1\tchrom2"));

    let triple = |line: &str| {
        let cells: Vec<&str> = line.split('\t').collect();
        format!("{}\t{}\t{}\n", cells[1], cells[4], cells[6])
    };
    let triples: String = gunzip(SIMULATED).lines().map(triple).collect();
    let (null, _) = call(resampled(&triples, 10_000, &mut random(1, 0)), json!({}), &[]);
    assert_eq!((null.loops.len(), null.boundaries.len()), (0, 0));
}

#[test]
fn a_users_own_loops_are_tested_and_piled_up() {
    let (called, results) = call(SIMULATED, json!({}), &[]);
    let list = results.file("loops.bedpe").unwrap()
        + "simulated\t100000\t110000\tsimulated\t900000\t910000\n";
    let list: String = list
        .lines()
        .map(|line| line.split('\t').take(6).collect::<Vec<_>>().join("\t") + "\n")
        .collect();
    for list in saved_variously(&list) {
        let (given, _) = call(SIMULATED, json!({"loops": "l"}), &[("l", &list)]);
        let sure = given.loops.iter().filter(|one| one.qvalue.unwrap().is_significant()).count();
        assert_eq!((given.loops.len(), sure), (called.loops.len() + 1, called.loops.len()));
        let rows = given.pile_up.unwrap().rows;
        assert!(rows[7][7].unwrap() > 2.0 * rows[0][14].unwrap());
    }
    let elsewhere = [("l", &b"chr9\t0\t10000\tchr9\t90000\t100000\n"[..])];
    assert_refused(
        try_run("loops", SIMULATED, json!({"loops": "l"}), &elsewhere),
        &["none of the loops"],
    );
}

#[test]
#[ignore = "needs ../shared/data"]
fn one_map_gives_the_same_calls_from_every_format() {
    let of = |name: &str| {
        let options = json!({"region": "chr1", "resolution": "2Mb"});
        let (found, _) = call(data().read(&format!("hic/formats/gm12878_2mb{name}")), options, &[]);
        (found.loops, found.boundaries)
    };
    assert_eq!(of("_v3.cool"), of(".bg2.gz"));
    assert_eq!(of("_v2.cool"), of(".bg2.gz"));
    for name in ["dm6_v9.hic", "dm6_v3.mcool", "chr22_v8.hic"] {
        let (found, _) = call(data().read(&format!("hic/formats/{name}")), json!({}), &[]);
        assert!(!found.regions.is_empty(), "{name}");
    }
}

#[test]
fn the_files_keep_their_columns_and_the_report_has_a_map_and_whole_methods() {
    let (found, results) = call(SIMULATED, json!({"genome": "g"}), &[("g", CHROMOSOME)]);
    let boundaries = results.file("boundaries.bed").unwrap();
    let lines: Vec<Vec<&str>> = boundaries.lines().map(|line| line.split('\t').collect()).collect();
    assert_eq!(lines[0], ["#chrom", "start", "end", "name", "score", "strand", "qvalue"]);
    assert_eq!(lines[1][4].parse::<f64>().unwrap(), found.boundaries[0].strength);
    let html = results.file("report.html").unwrap();
    for words in ["Map, simulated", "at 10 kb", "Poisson fit", "held to 5%", "MA0139.2", "Crane E"]
    {
        assert!(html.contains(words), "{words}");
    }
    assert!(found.insulation.len() == 1 && results.file("insulation.bedgraph").is_ok());
    assert_eq!(results.file("domains.bed").unwrap().lines().count(), found.boundaries.len());
}

#[test]
fn an_anchor_is_widened_to_hold_a_motif_just_outside_it() {
    // Each site then lies 1 kb before its bin.
    let letters: String = gunzip(CHROMOSOME).lines().skip(1).collect();
    let moved = format!(">simulated\n{}{}\n", &letters[6000..], "N".repeat(6000));
    let (found, results) = call(SIMULATED, json!({"genome": "g"}), &[("g", moved.as_bytes())]);
    let span = |line: &str| {
        let cells: Vec<&str> = line.split('\t').collect();
        cells[1].parse::<u64>().unwrap()..cells[2].parse().unwrap()
    };
    let anchors = Vec::from_iter(results.file("anchors.bed").unwrap().lines().skip(1).map(span));
    let motifs = found.loops.iter().flat_map(|one| one.anchors.iter().zip(one.motifs));
    let outside =
        motifs.filter_map(|(anchor, motif)| motif.filter(|site| site.start < anchor.start));
    let outside: Vec<_> = outside.collect();
    assert!(outside.len() >= 5);
    assert!(outside.iter().all(|site| anchors.iter().any(|span| span.start == site.start)));
}
