use crate::support::*;
use motifold::internal::simulate::{Shape, contacts};
use motifold::internal::{Contacts, Point, distance, random, spearman, superpose};
use motifold::results::fold::{Clustering, Fold};
use rand::RngExt;
use serde_json::{Value, json};

pub fn triples(contacts: &Contacts) -> String {
    contacts
        .observed()
        .map(|(i, j, value)| format!("{}\t{}\t{value}\n", i * 10_000, j * 10_000))
        .collect()
}

fn fold(input: impl AsRef<[u8]>, options: Value) -> Fold {
    run("fold", input, options).fold.unwrap()
}

fn rmsd(fold: &Fold, truth: &[Point]) -> f64 {
    let pairs: Vec<_> = truth.iter().zip(&fold.structure.points).map(|(&a, &b)| [a, b]).collect();
    assert_eq!(pairs.len(), truth.len());
    superpose(&pairs, &[]).rmsd
}

/// Section V-3.1 of the thesis: 100 loci and 50 neighbours.
#[test]
fn exact_contacts_give_the_structure_and_its_alpha() {
    for (shape, alpha, program) in [
        (Shape::Helix, 1.0, "quadratic"),
        (Shape::Brownian, 1.0, "quadratic"),
        (Shape::Random, 1.0, "quadratic"),
        (Shape::Helix, 0.4, "quadratic"),
        (Shape::Brownian, 0.6, "linear"),
        (Shape::Random, 1.5, "linear"),
    ] {
        for seed in 0..3 {
            let random = &mut random(seed, 0);
            let truth = shape.points(100, random);
            let found = fold(
                triples(&contacts(&truth, alpha, 50, 0.0, random)),
                json!({"program": program}),
            );
            let (fit, error) = (found.fit.as_ref().unwrap(), rmsd(&found, &truth));
            let figures = format!(
                "{shape:?} {program}: RMSD {error:.4}, alpha {}, index {:.4}, {:?}",
                fit.alpha, fit.consensus_index, fit.certificate
            );
            println!("{figures}");
            assert!(
                error < 0.01
                    && (fit.alpha - alpha).abs() < 0.02
                    && fit.consensus_index > 0.98
                    && fit.certificate.certified,
                "{figures}"
            );
        }
    }
}

#[test]
fn alpha_withstands_noise() {
    for (seed, noise) in (0..).zip([0.1, 0.3, 0.5, 0.5, 0.5]) {
        for shape in [Shape::Helix, Shape::Brownian, Shape::Random] {
            let random = &mut random(seed, 1);
            let alpha = fold(
                triples(&contacts(&shape.points(100, random), 1.0, 50, noise, random)),
                json!({}),
            )
            .fit
            .unwrap()
            .alpha;
            println!("{shape:?} at noise {noise}: alpha {alpha}");
            assert!((alpha - 1.0).abs() < 0.1, "{shape:?} at noise {noise}: alpha {alpha}");
        }
    }
}

#[test]
fn the_index_falls_as_two_structures_are_mixed() {
    let random = &mut random(3, 0);
    let [helix, brownian] = [Shape::Helix, Shape::Brownian]
        .map(|shape| contacts(&shape.points(100, random), 1.0, 50, 0.0, random));
    let index = |share: f64| {
        let mixed = Contacts::from_fn(100, |i, j| {
            share * helix.get(i, j) + (1.0 - share) * brownian.get(i, j)
        });
        fold(triples(&mixed), json!({})).fit.unwrap().consensus_index
    };
    let indices = [0.0, 0.1, 0.5, 1.0].map(index);
    assert!(
        indices[0] > indices[1] && indices[0] > indices[2] + 0.1 && indices[3] > indices[2] + 0.1,
        "{indices:?}"
    );
}

fn helix() -> String {
    let random = &mut random(1, 0);
    triples(&contacts(&Shape::Helix.points(60, random), 1.0, 60, 0.0, random))
}

#[test]
fn empty_bins_are_gaps_and_every_row_has_its_locus() {
    let holed: String = helix()
        .lines()
        .filter(|line| !line.split('\t').any(|cell| cell == "100000"))
        .map(|line| format!("{line}\n"))
        .collect();
    let results = try_run("fold", holed, json!({"region": "chr7"}), &[]).unwrap();
    let loci: Vec<String> = rows(&results, "structure.tsv")
        .iter()
        .map(|row| format!("{} {} {}", row["chrom"], row["start"], row["end"]))
        .collect();
    assert_eq!(
        (loci.len(), &loci[9][..], &loci[10][..]),
        (59, "chr7 90000 100000", "chr7 110000 120000")
    );
    let pdb = results.file("structure.pdb").unwrap();
    assert!(pdb.contains("CONECT    9   10\n") && !pdb.contains("CONECT   10   11\n"));
    assert!(
        pdb.lines()
            .filter(|line| line.starts_with("ATOM"))
            .all(|line| line.len() == 80 && line[30..38].trim().parse::<f64>().is_ok())
    );
}

#[test]
fn maps_that_cannot_be_folded_get_a_remedy() {
    let fold = |input: String, options| try_run("fold", input, options, &[]);
    assert_refused(
        fold(helix() + "0\t600000\t-2.5\n", json!({})),
        &["negative", "not correlations"],
    );
    assert_refused(
        fold(helix() + "20000\t10000\t77\n", json!({})),
        &["not symmetric", "bins 2 and 3", "one triangle"],
    );
    let apart = Contacts::from_fn(20, |i, j| if i / 10 == j / 10 { 1.5 } else { 0.0 });
    assert_refused(fold(triples(&apart), json!({})), &["disconnected", "region of its own"]);
    let long: String =
        (0..9000).map(|bin| format!("{}\t{}\t3\n", bin * 1000, bin * 1000 + 1000)).collect();
    assert_refused(
        fold(long, json!({"resolution": "1kb"})),
        &["9,001 bins", "a resolution of 5 kb"],
    );
    assert_refused(
        fold(helix(), json!({"resolution": 15_000})),
        &["no resolution of 15 kb", "10 kb, or a multiple"],
    );
    assert_refused(fold(">a\nACGT\n".into(), json!({})), &["not a contact map"]);
}

#[test]
fn a_structure_is_superposed_on_itself_and_on_another_resolution() {
    let first = try_run("fold", helix(), json!({}), &[]).unwrap().file("structure.tsv").unwrap();
    let again = report_of(
        &try_run("fold", helix(), json!({"versus": "s"}), &[("s", first.as_bytes())]).unwrap(),
    );
    assert!(again.fold.unwrap().versus.unwrap().rmsd < 1e-4);
    let coarser = fold(helix(), json!({"versus-resolution": "20kb"})).versus.unwrap();
    assert!(coarser.loci == 30 && coarser.spearman > 0.9, "{}", coarser.spearman);
}

#[test]
fn another_chromosome_is_superposed_with_a_notice() {
    let options = json!({"region": "chr1", "alpha": 1});
    let table = try_run("fold", helix(), options, &[]).unwrap().file("structure.tsv").unwrap();
    for (first, second, differ) in [
        ("chr1", "chr2", true),
        ("chrX", "chr10", true),
        ("scaffold_1", "scaffold_2", true),
        ("chr1", "1", false),
        ("chrIV", "4", false),
        ("chr1", "unnamed", false),
        ("unnamed", "chr2", false),
    ] {
        let other = table.replace("chr1\t", &format!("{second}\t"));
        let options = json!({"region": first, "versus": "s", "alpha": 1});
        let results = try_run("fold", helix(), options, &[("s", other.as_bytes())]).unwrap();
        let versus = report_of(&results).fold.unwrap().versus.unwrap();
        assert!(versus.rmsd < 1e-4);
        assert_eq!(versus.other_chromosome.as_deref(), differ.then_some(second));
        // Once among the warnings, and once on the card.
        let notices =
            results.file("report.html").unwrap().matches("These are different chromosomes").count();
        assert_eq!(notices.min(2), if differ { 2 } else { 0 }, "{first} and {second}");
    }
}

/// The test of a bedGraph with these values, on a random chain of as many loci.
fn clustering(values: &[f64], seed: u64) -> Option<Clustering> {
    let random = &mut random(seed, 2);
    let map =
        contacts(&Shape::Brownian.points(values.len(), random), 1.0, values.len(), 0.0, random);
    let line = |(at, value)| format!("chr1\t{}\t{}\t{value}\n", at * 10_000, (at + 1) * 10_000);
    let track = "track type=bedGraph\n".to_owned()
        + &values.iter().enumerate().map(line).collect::<String>();
    let options = json!({"track": "t", "region": "chr1", "alpha": 1});
    let results = try_run("fold", triples(&map), options, &[("t", track.as_bytes())]).unwrap();
    report_of(&results).fold.unwrap().tracks.remove(0).clustering
}

#[test]
fn a_tracks_zero_and_unit_change_nothing() {
    let values: Vec<f64> = (0..40).map(|at| f64::from(at * at % 17)).collect();
    let plain = clustering(&values, 1).unwrap();
    for (factor, offset) in [(1.0, 1000.0), (1.0, -7.5), (0.003, 0.0), (250.0, 0.1)] {
        let moved: Vec<f64> = values.iter().map(|value| factor * value + offset).collect();
        let found = clustering(&moved, 1).unwrap();
        assert!(found.pvalue == plain.pvalue && (found.ratio - plain.ratio).abs() < 1e-6);
    }
    assert_eq!(clustering(&[0.1; 40], 1), None);
}

#[test]
fn null_tracks_far_from_zero_give_uniform_pvalues() {
    let pvalue = |seed: u64| {
        let (random, mut level) = (&mut random(seed, 3), 0.0);
        let next = |_| {
            level = 0.6 * level + random.random_range(-1.0..1.0);
            100.0 + level
        };
        clustering(&(0..30).map(next).collect::<Vec<f64>>(), seed).unwrap().pvalue
    };
    let pvalues: Vec<f64> = (0..100).map(pvalue).collect();
    let [rare, half] = [0.05, 0.5].map(|level| pvalues.iter().filter(|&&p| p <= level).count());
    println!("of 100 null tracks, {rare} at 0.05 and {half} at 0.5");
    assert!(rare <= 11 && (35..=65).contains(&half), "{rare} {half}");
}

#[test]
fn tracks_of_every_kind_are_binned_alike() {
    let values = |track: &str| {
        report_of(
            &try_run(
                "fold",
                helix(),
                json!({"track": "t", "region": "chr1"}),
                &[("t", track.as_bytes())],
            )
            .unwrap(),
        )
        .fold
        .unwrap()
        .tracks
        .remove(0)
        .values
    };
    for track in [
        "track type=bedGraph\n1\t0\t5000\t1\n1\t5000\t10000\t3\n1\t10000\t15000\t7\n2\t0\t90000\t9\n",
        "fixedStep chrom=chr1 start=1 step=5000 span=5000\n1\n3\n7\n",
        "variableStep chrom=chr1 span=5000\n1 1\n5001 3\n10001 7\n",
    ] {
        assert_eq!(values(track)[..3], [Some(2.0), Some(7.0), None]);
    }
    assert_eq!(
        values("chr1\t10\t90\nchr1\t500\t600\nchr1\t25000\t25100\n")[..3],
        [Some(2.0), Some(0.0), Some(1.0)]
    );
}

#[test]
#[ignore = "needs ../shared/data"]
fn replicates_predict_each_other_better_than_the_best_peer() {
    let data = data();
    // The best peer's Spearman, then the authors' ranges of alpha and of the Consensus Index.
    for (cells, peer, alphas, indices) in
        [("mesc", 0.9457, 0.51..0.54, 0.89..0.91), ("gm06990", 0.8493, 0.56..0.67, 0.70..0.79)]
    {
        let folder = std::fs::read_dir(data.0.join("hic/replicates")).unwrap();
        let names = folder
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .filter(|name| name.starts_with(cells));
        let figures = |name: String| {
            let found = fold(data.read(&format!("hic/replicates/{name}")), json!({}));
            let other = if name.contains("ncoi") {
                name.replace("ncoi", "hindiii")
            } else {
                name.replace("hindiii", "ncoi")
            };
            let place = |start: &str| {
                found
                    .structure
                    .bins
                    .iter()
                    .position(|bin| bin.start.to_string() == start)
                    .map(|at| &found.structure.points[at])
            };
            let pair = |line: &str| {
                let [a, b, value] = line.split('\t').collect::<Vec<_>>()[..] else {
                    panic!("{line}")
                };
                (a != b).then_some((-distance(place(a)?, place(b)?), value.parse::<f64>().unwrap()))
            };
            let (fitted, seen): (Vec<f64>, Vec<f64>) =
                gunzip(&data.read(&format!("hic/replicates/{other}")))
                    .lines()
                    .filter_map(pair)
                    .unzip();
            let fit = found.fit.as_ref().unwrap();
            assert!(fit.certificate.certified, "{name}");
            [spearman(&fitted, &seen), fit.alpha, fit.consensus_index]
        };
        let all: Vec<[f64; 3]> = names.map(figures).collect();
        let [cross, alpha, index] =
            [0, 1, 2].map(|at| all.iter().map(|three| three[at]).sum::<f64>() / all.len() as f64);
        println!(
            "{cells}, {} files: Spearman {cross:.4}, alpha {alpha:.3}, index {index:.3}",
            all.len()
        );
        let is_near = |value: f64, range: &std::ops::Range<f64>| {
            (range.start - 0.05..range.end + 0.05).contains(&value)
        };
        assert!(
            cross >= peer + 0.005 && is_near(alpha, &alphas) && is_near(index, &indices),
            "{cells}: {cross} {alpha} {index}"
        );
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn distances_agree_with_fish() {
    let data = data();
    let points = fold(data.read("hic/imaging/chr21_tads_hic.csv.gz"), json!({})).structure.points;
    let (mut modelled, mut imaged) = (Vec::new(), Vec::new());
    for (j, row) in gunzip(&data.read("hic/imaging/chr21_tads_fish_um.csv.gz")).lines().enumerate()
    {
        imaged.extend(row.split(',').take(j).map(|cell| cell.parse::<f64>().unwrap()));
        modelled.extend((0..j).map(|i| distance(&points[i], &points[j])));
    }
    println!("FISH: {:.4}", spearman(&modelled, &imaged));
    assert!(spearman(&modelled, &imaged) >= 0.85);
}

#[test]
#[ignore = "needs ../shared/data"]
fn yeast_centromeres_gather_and_a_motif_is_counted_in_the_genome() {
    let data = data();
    // The centromeres' own element, CDEIII, marks them with no annotation.
    let options = json!({"region": "all", "resolution": "20kb", "genome": "g", "paint": "TGTTTNTGNTTTCCGAAA", "pvalue": 1e-7});
    let results = try_run(
        "fold",
        data.read("hic/formats/yeast_10kb_v2.cool"),
        options,
        &[("g", &data.read("yeast/sacCer3.2bit"))],
    )
    .unwrap();
    let found = report_of(&results).fold.unwrap();
    let clustering = found.tracks[0].clustering.as_ref().unwrap();
    assert!(
        clustering.pvalue < 0.01 && clustering.ratio < 0.7,
        "{} {}",
        clustering.pvalue,
        clustering.ratio
    );
}

#[test]
#[ignore = "needs ../shared/data"]
fn a_bigwig_gives_the_values_of_its_bedgraph() {
    let data = data();
    let values = |track: &str| {
        let options = json!({"region": "chrII,chrIII", "track": "t", "alpha": 0.5});
        let results = try_run(
            "fold",
            data.read("hic/formats/yeast_10kb_v2.cool"),
            options,
            &[("t", &data.read(track))],
        );
        report_of(&results.unwrap()).fold.unwrap().tracks.remove(0).values
    };
    let binary = values("yeast/nucleosome_calls.bw");
    assert!(
        binary.iter().flatten().count() > 100
            && binary == values("yeast/nucleosome_calls.bedgraph.gz")
    );
}
