//! Two Hi-C maps compared: planted changes, published ones, replicates, and maps that do not match.

use crate::support::*;
use motifold::internal::random;
use motifold::results::changes::{Change, Changes};
use motifold::{Error, Job, Results};
use rand::RngExt;
use serde_json::{Value, json};

const BEFORE: &[u8] = include_bytes!("../../assets/examples/before.simulated.bg2.gz");
const AFTER: &[u8] = include_bytes!("../../assets/examples/after.simulated.bg2.gz");
const LOCUS: &[u8] = include_bytes!("../../assets/examples/simulated_locus.fa.gz");

/// The job knows the maps as "a", "b" and so on.
fn compare(maps: &[&[u8]], mut options: Value, others: &[(&str, &[u8])]) -> Result<Results, Error> {
    let names = &["a", "b", "c", "d"][..maps.len()];
    (options["analysis"], options["input"]) = (json!("changes"), json!(names));
    let files = names.iter().copied().zip(maps.iter().copied()).chain(others.iter().copied());
    motifold::run(&Job::from_json(&options.to_string())?, &Vec::from_iter(files))
}

fn changes(maps: [&[u8]; 2]) -> Changes {
    report_of(&compare(&maps, json!({}), &[]).unwrap()).changes.unwrap()
}

/// The loops, the boundaries and the bins that changed.
fn counts(found: &Changes) -> [usize; 3] {
    let loops = found.loops.iter().filter(|one| one.difference.change != Change::Kept);
    let boundaries = found.boundaries.iter().filter(|one| one.difference.change != Change::Kept);
    [loops.count(), boundaries.count(), found.switches.len()]
}

/// The two starts and the count of each row, of triples or of bg2.
fn pixels(map: &[u8]) -> Vec<[u64; 3]> {
    let pixel = |line: &str| {
        let cells: Vec<&str> = line.split('\t').collect();
        if cells.len() == 3 { [0, 1, 2] } else { [1, 4, 6] }.map(|at| cells[at].parse().unwrap())
    };
    gunzip(map).lines().map(pixel).collect()
}

fn triples(pixels: impl IntoIterator<Item = [u64; 3]>) -> Vec<u8> {
    let lines = pixels.into_iter().map(|[a, b, count]| format!("{a}\t{b}\t{count}\n"));
    lines.collect::<String>().into()
}

/// Each contact goes to the first of two maps with this chance, and else to the second.
fn split(map: &[u8], share: f64, seed: u64) -> [Vec<u8>; 2] {
    let random = &mut random(seed, 0);
    let parts = |[a, b, count]: [u64; 3]| {
        let drawn = (0..count).filter(|_| random.random_bool(share)).count() as u64;
        ([a, b, drawn], [a, b, count - drawn])
    };
    let (first, second): (Vec<_>, Vec<_>) = pixels(map).into_iter().map(parts).unzip();
    [first, second].map(triples)
}

#[test]
fn the_example_shows_what_was_planted_and_the_motif_behind_it() {
    let results = compare(&[BEFORE, AFTER], json!({"genome": "g"}), &[("g", LOCUS)]).unwrap();
    let report = report_of(&results);
    assert!(report.view().answer.sentence.contains("11 are stronger in a and 0 in b"));
    let found = report.changes.unwrap();
    assert_eq!(counts(&found)[..2], [11, 1]);
    let table = results.file("loop_changes.tsv").unwrap();
    assert!(table.starts_with("chrom\tstart1\tend1\tstart2\tend2\tlog2_ratio\tqvalue\t"));
    assert!(rows(&results, "loop_changes.tsv")[0]["log2_ratio"].parse::<f64>().unwrap() > 1.0);

    let switches = rows(&results, "compartment_changes.tsv");
    assert!(switches.len() >= 3 && switches.iter().all(|row| row["change"] == "A-to-B"));
    assert!(found.switches.windows(2).all(|pair| pair[0].place.end == pair[1].place.start));
    let centres =
        found.conditions.each_ref().map(|one| one.pile_ups[0].as_ref().unwrap().rows[7][7]);
    assert!(centres[0].unwrap() > 2.0 * centres[1].unwrap());
    let domains = ["first", "second"].map(|side| results.file(&format!("domains_{side}.bed")));
    let [first, second] = domains.map(|text| text.unwrap().lines().count());
    assert_eq!(first, second + 1);

    let best = &found.associations[0];
    assert_eq!((best.feature.as_str(), best.groups[0].with_feature), ("a strong CTCF motif", 0));
    assert!(best.qvalue.is_significant() && best.groups[0].name == "lost anchors");
    let options = json!({"genome": "g", "centre": "whole", "library": "AGATAAGG,TGACTCAT"});
    let anchors = results.file("anchors.tsv").unwrap();
    let motifs = try_run("differential", anchors, options, &[("g", LOCUS)]).unwrap();
    assert!(report_of(&motifs).view().answer.sentence.contains("AGATAAGG"));
}

#[test]
fn peaks_and_variants_are_counted_at_the_anchors() {
    let found = changes([BEFORE, AFTER]);
    let at_anchors = |is_wanted: fn(Change) -> bool, line: fn(u64) -> String| {
        let loops = found.loops.iter().filter(|one| is_wanted(one.difference.change));
        String::from_iter(
            loops.flat_map(|one| &one.anchors).map(|anchor| line(anchor.start + 9000)),
        )
    };
    let peak = |at: u64| format!("simulated\t{at}\t{}\n", at + 200);
    let [all, kept] =
        [at_anchors(|_| true, peak), at_anchors(|change| change == Change::Kept, peak)];
    let variants = "##fileformat=VCFv4.2\n#CHROM\tPOS\tID\tREF\tALT\n".to_owned()
        + &at_anchors(|_| true, |at| format!("simulated\t{at}\t.\tA\tC\n"));
    let others = [("p", all.as_bytes()), ("q", kept.as_bytes()), ("v", variants.as_bytes())];
    let options = json!({"ctcf": "p", "versus-ctcf": "q", "variants": "v"});
    let found = report_of(&compare(&[BEFORE, AFTER], options, &others).unwrap()).changes.unwrap();
    let sure = found.associations.iter().filter(|one| one.qvalue.is_significant());
    let sure = sure
        .map(|one| (one.feature.as_str(), one.groups.each_ref().map(|group| group.with_feature)));
    assert_eq!(Vec::from_iter(sure), [("a CTCF peak in a alone", [22, 0])]);
    let of_bins = found.associations.iter().filter(|one| one.groups[0].name == "switched bins");
    assert_eq!(of_bins.count(), 3);
}

#[test]
fn swapping_the_maps_swaps_lost_and_gained() {
    let [forth, back] = [[BEFORE, AFTER], [AFTER, BEFORE]].map(changes);
    assert_eq!(counts(&forth), counts(&back));
    for (a, b) in forth.loops.iter().zip(&back.loops) {
        assert!(a.anchors == b.anchors && a.difference.log2_ratio == -b.difference.log2_ratio);
    }
}

#[test]
fn parts_of_one_map_do_not_differ_and_serve_as_replicates() {
    for (seed, share) in [(1, 0.5), (2, 0.1), (3, 0.02)] {
        let [first, second] = split(BEFORE, share, seed);
        assert_eq!(counts(&changes([&first, &second])), [0; 3], "{share}");
    }
    let [[a, b], [c, d]] = [BEFORE, AFTER].map(|map| split(map, 0.5, 4));
    let results = compare(&[&a, &c, &b, &d], json!({"conditions": "wt,ko,wt,ko"}), &[]).unwrap();
    assert_eq!(counts(&report_of(&results).changes.unwrap())[0], 11);
    assert_refused(compare(&[&a, &b, &c], json!({}), &[]), &["which of the 3 maps"]);
    assert_refused(compare(&[&a], json!({}), &[]), &["two maps"]);
}

#[test]
fn maps_of_different_bin_sizes_are_brought_to_one() {
    let mut merged = std::collections::BTreeMap::<[u64; 2], u64>::new();
    for [a, b, count] in pixels(BEFORE) {
        *merged.entry([a, b].map(|at| at / 50_000 * 50_000)).or_default() += count;
    }
    let coarse = triples(merged.into_iter().map(|([a, b], count)| [a, b, count]));
    let found = changes([BEFORE, &coarse]);
    assert_eq!((found.resolution, counts(&found)), (50_000, [0; 3]));
    assert!(found.correlation.unwrap() > 0.999);
}

#[test]
fn another_chromosome_is_refused_by_its_name_or_by_its_data() {
    let named = |map: &[u8], name: &str| gunzip(map).replace("simulated", name);
    let [first, second] = [named(BEFORE, "chr1"), named(AFTER, "chr2")];
    let maps = [first.as_bytes(), second.as_bytes()];
    assert_refused(compare(&maps, json!({}), &[]), &["a holds chr1", "b holds chr2"]);
    let mirrored = pixels(AFTER).into_iter().map(|[a, b, n]| [7_975_000 - b, 7_975_000 - a, n]);
    let refusal = compare(&[BEFORE, &triples(mirrored)], json!({}), &[]);
    assert_refused(refusal, &["different chromosomes", "a (simulated", "b (simulated"]);
}

fn cell(name: &str) -> Vec<u8> {
    data().read(&format!("hic/conditions/{name}.chr20.25kb.tsv.gz"))
}

/// Precision and recall against the loops that were published for one of two cells alone.
fn against_published(found: &Changes, [first, second]: [&str; 2]) -> [f64; 2] {
    let text = gunzip(&data().read(&format!("hic/conditions/{first}_vs_{second}.chr20.bedpe.gz")));
    let published = |line: &str| {
        let cells: Vec<&str> = line.split('\t').collect();
        let sum =
            |at: usize| cells[at..at + 2].iter().map(|n| n.parse::<u64>().unwrap()).sum::<u64>();
        let change = match cells[6] {
            "both" => Change::Kept,
            cell if cell == first => Change::Lost,
            _ => Change::Gained,
        };
        ([sum(1) / 2, sum(4) / 2], change)
    };
    let known: Vec<_> = text.lines().filter(|line| !line.starts_with('#')).map(published).collect();
    let called = found.loops.iter().map(|one| {
        (one.anchors.each_ref().map(|at| at.start.midpoint(at.end)), one.difference.change)
    });
    let called: Vec<_> = called.filter(|one| one.1 != Change::Kept).collect();
    let near = |all: &[([u64; 2], Change)], place: [u64; 2]| {
        let is_near = |other: [u64; 2]| (0..2).all(|end| other[end].abs_diff(place[end]) <= 50_000);
        Vec::from_iter(all.iter().filter(|one| is_near(one.0)).map(|one| one.1))
    };
    let judged = called.iter().filter(|call| !near(&known, call.0).is_empty());
    let right = judged.map(|call| near(&known, call.0).contains(&call.1)).collect();
    let differing = known.iter().filter(|one| one.1 != Change::Kept);
    let met = differing.map(|one| near(&called, one.0).contains(&one.1)).collect();
    [right, met]
        .map(|all: Vec<bool>| all.iter().filter(|&&is| is).count() as f64 / all.len() as f64)
}

#[test]
#[ignore = "needs ../shared/data"]
fn three_cells_differ_in_their_published_loops_and_are_as_alike_as_hicrep_says() {
    let pairs =
        [(["GM12878", "K562"], 0.799), (["GM12878", "IMR90"], 0.667), (["K562", "IMR90"], 0.525)];
    let scores = pairs.map(|(names, hicrep)| {
        let found = changes([&cell(names[0]), &cell(names[1])]);
        assert!((found.correlation.unwrap() - hicrep).abs() < 0.02, "{:?}", found.correlation);
        against_published(&found, names)
    });
    let [precision, recall] = [0, 1].map(|at| scores.iter().map(|one| one[at]).sum::<f64>() / 3.0);
    println!("{scores:.3?}: precision {precision:.3}, recall {recall:.3}");
    assert!(precision >= 0.8 && recall >= 0.45);
}

#[test]
#[ignore = "needs ../shared/data"]
fn replicates_and_a_thinned_copy_hardly_differ() {
    let published = ["primary", "replicate"]
        .map(|name| data().read(&format!("hic/large/gm12878_chr22_50kb_{name}.tsv.gz")));
    let [thinned, _] = split(&cell("K562"), 0.2, 1);
    for [first, second] in
        [[cell("GM12878_repA"), cell("GM12878_repB")], published, [cell("K562"), thinned]]
    {
        let found = counts(&changes([&first, &second]));
        println!("{found:?}");
        assert!(found.iter().sum::<usize>() <= 1, "{found:?}");
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn real_maps_of_another_assembly_or_chromosome_are_refused_without_names() {
    // A gap in the centromere that one assembly makes longer, as hg38 does.
    let moved = |at: u64| if at > 28_000_000 { at + 1_400_000 } else { at };
    let other = triples(pixels(&cell("K562")).into_iter().map(|[a, b, n]| [moved(a), moved(b), n]));
    let refusal = compare(&[&cell("IMR90"), &other], json!({}), &[]);
    assert_refused(refusal, &["different assemblies", "1.4 Mb"]);
    let [chr1, chr3, again] = ["1_hindiii", "3_hindiii", "1_ncoi"]
        .map(|name| data().read(&format!("hic/replicates/gm06990_chr{name}.tsv.gz")));
    assert_refused(compare(&[&chr1, &chr3], json!({}), &[]), &["different chromosomes"]);
    assert!(compare(&[&chr1, &again], json!({}), &[]).is_ok());
}

#[test]
#[ignore = "needs ../shared/data"]
fn a_fold_doubts_a_second_map_of_another_chromosome_whatever_its_name() {
    let map = |name: &str| data().read(&format!("hic/replicates/gm06990_chr{name}.tsv.gz"));
    let is_doubted = |second: &str| {
        let others = [("b", &map(second)[..])];
        let results = try_run("fold", map("16_hindiii"), json!({"versus": "b"}), &others).unwrap();
        report_of(&results).view().warnings.iter().any(|text| text.contains("one chromosome"))
    };
    assert!(is_doubted("18_hindiii") && !is_doubted("16_ncoi"));
}
