//! A and B compartments, against planted ones and against Rao's labels.

use crate::support::*;
use motifold::Results;
use motifold::results::compartments::Shows;
use serde_json::json;

const MAP: &[u8] = include_bytes!("../../assets/examples/before.simulated.bg2.gz");
const LOCUS: &[u8] = include_bytes!("../../assets/examples/simulated_locus.fa.gz");

/// The middle of each row, and its last cell.
fn middles(text: &str) -> Vec<(u64, f64)> {
    let row = |line: &str| {
        let cells: Vec<&str> = line.split('\t').collect();
        let [start, end] = [1, 2].map(|at| cells[at].parse::<u64>().unwrap());
        (start.midpoint(end), cells[3].parse().unwrap())
    };
    text.lines().map(row).collect()
}

fn track(results: &Results) -> Vec<(u64, f64)> {
    middles(&results.file("compartments.bedgraph").unwrap())
}

#[test]
fn a_track_turns_the_sides_as_gc_does_and_without_either_a_notice_says_so() {
    let by_gc = try_run("compartments", MAP, json!({"genome": "g"}), &[("g", LOCUS)]).unwrap();
    // The first two domains were planted in A, and the third in B.
    assert!(track(&by_gc)[2].1 > 0.0 && track(&by_gc).iter().any(|bin| bin.1 < 0.0));
    assert!(!report_of(&by_gc).view().warnings.concat().contains("A from B"));
    for sign in [1.0, -1.0] {
        let line =
            |(at, value): (u64, f64)| format!("simulated\t{at}\t{}\t{}\n", at + 9, sign * value);
        let given = String::from_iter(track(&by_gc).into_iter().map(line));
        let others = [("t", given.as_bytes())];
        let turned = try_run("compartments", MAP, json!({"track": "t"}), &others).unwrap();
        assert!(track(&turned).iter().zip(track(&by_gc)).all(|(a, b)| a.1 == sign * b.1));
    }
    let bare = run("compartments", MAP, json!({}));
    assert!(bare.view().warnings.concat().contains("Nothing tells A from B"));
}

#[test]
fn each_chromosome_of_a_genome_has_its_own_track_and_scaffolds_have_none() {
    let of = |name| gunzip(MAP).replace("simulated", name);
    let genome = of("chr1") + &of("chr2") + "tiny\t0\t25000\ttiny\t25000\t50000\t4\n";
    let found = run("compartments", genome, json!({})).compartments.unwrap();
    let [first, second] = &found.chromosomes[..] else { panic!("{}", found.chromosomes.len()) };
    assert!(first.shows == Shows::Compartments && first.track.values == second.track.values);
    // Like with like was planted at 1.3, and like with unlike at 0.7.
    assert!((found.strength.unwrap() - 1.3 / 0.7).abs() < 0.3, "{:?}", found.strength);
}

#[test]
fn a_fold_has_the_same_compartments() {
    let options = || json!({"resolution": "100kb", "genome": "g"});
    let [alone, fold] = ["compartments", "fold"]
        .map(|name| try_run(name, MAP, options(), &[("g", LOCUS)]).unwrap());
    let folded = report_of(&fold).fold.unwrap().compartments;
    assert_eq!(folded.len(), track(&alone).len());
    assert!(track(&alone).iter().zip(folded).all(|(own, other)| (own.1 - other).abs() < 0.1));
}

#[test]
#[ignore = "needs ../shared/data"]
fn gm12878_has_the_published_compartments_and_its_cut_map_none() {
    let read = |name: &str| data().read(&format!("hic/conditions/GM12878{name}.gz"));
    let labels = gunzip(&read("_subcompartments.chr20.bed"));
    let is_a = |at: u64| {
        let holds = |cells: &Vec<&str>| {
            (cells[1].parse().unwrap()..cells[2].parse().unwrap()).contains(&at)
        };
        let label = labels.lines().map(|line| line.split('\t').collect()).find(holds)?[3];
        (label != "NA").then(|| label.starts_with('A'))
    };
    for (role, file) in [
        ("genome", "human/hg19_chr20.2bit"),
        ("genes", "human/genes.gtf.gz"),
        ("track", "cells/GM12878/DNase.narrowPeak.gz"),
    ] {
        let (options, others) =
            (json!({"region": "chr20", role: "x"}), [("x", &data().read(file)[..])]);
        let results =
            try_run("compartments", read("_whole.chr20.100kb.tsv"), options, &others).unwrap();
        let judged =
            track(&results).into_iter().filter_map(|(at, value)| Some(is_a(at)? == (value > 0.0)));
        let judged: Vec<bool> = judged.collect();
        let agreement = judged.iter().filter(|&&is| is).count() as f64 / judged.len() as f64;
        println!("by the {role}: {agreement:.3} of {}", judged.len());
        assert!(agreement >= 0.93 && judged.len() >= 585);
    }
    let cut = run("compartments", read(".chr20.25kb.tsv"), json!({}));
    assert!(cut.view().answer.sentence.contains("cut too near its diagonal"));
}
