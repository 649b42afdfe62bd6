//! Populations of structures, against imaged cells; and taking a structure over to paint it.

use crate::support::*;
use motifold::internal::input::EARLIER_REPORT;
use motifold::internal::spearman;
use serde_json::json;
use std::collections::{BTreeMap, BTreeSet};

const MAP: &[u8] = include_bytes!("../../assets/examples/simulated_loops.bg2.gz");

fn numbers(text: &str) -> Vec<Vec<f64>> {
    let row =
        |line: &str| line.split('\t').map_while(|cell| cell.parse().ok()).collect::<Vec<f64>>();
    text.lines().map(row).filter(|row| !row.is_empty()).collect()
}

/// Spearman's correlation of predicted with imaged distances, each over its mean at that separation.
fn traced(map: &str, traces: &str) -> f64 {
    let [map, traces] = [format!("{map}.hic"), format!("{traces}.xyz")]
        .map(|name| gunzip(&data().read(&format!("hic/tracing/{name}.tsv.gz"))));
    let results = try_run("fold", &map, json!({"ensemble": 1}), &[]).unwrap();
    let number = |row: &Row, name: &str| row[name].parse::<f64>().unwrap();
    let entry = |row: Row| {
        (["start1", "start2"].map(|name| number(&row, name) as u64), number(&row, "mean"))
    };
    let predicted: BTreeMap<[u64; 2], f64> =
        rows(&results, "distances.tsv").into_iter().map(entry).collect();

    let pairs: Vec<[u64; 2]> =
        numbers(&map).iter().map(|row| [row[0] as u64, row[1] as u64]).collect();
    let loci: BTreeMap<u64, usize> =
        BTreeSet::from_iter(pairs.concat()).into_iter().zip(1..).collect();
    let mut spots = BTreeMap::<usize, BTreeMap<u64, [f64; 3]>>::new();
    for row in numbers(&traces) {
        spots.entry(row[1] as usize).or_default().insert(row[0] as u64, [row[2], row[3], row[4]]);
    }
    let count = spots.values().flat_map(BTreeMap::keys).max().unwrap();
    let both = |pair: &[u64; 2]| {
        let [a, b] = pair
            .map(|start| spots.get(&loci[&start]).filter(|seen| 4 * seen.len() as u64 >= *count));
        let (a, b, ours) = (a?, b?, *predicted.get(pair)?);
        let mut apart: Vec<f64> = a
            .iter()
            .filter_map(|(cell, at)| Some(motifold::internal::distance(at, b.get(cell)?)))
            .collect();
        apart.sort_by(f64::total_cmp);
        Some((
            pair[1] - pair[0],
            [ours, apart[apart.len() / 2].midpoint(apart[(apart.len() - 1) / 2])],
        ))
    };
    let scored: Vec<(u64, [f64; 2])> = pairs.iter().filter_map(both).collect();
    let [ours, imaged] = [0, 1].map(|side| {
        let mean = |apart: u64| {
            let alike: Vec<f64> =
                scored.iter().filter(|pair| pair.0 == apart).map(|pair| pair.1[side]).collect();
            alike.iter().sum::<f64>() / alike.len() as f64
        };
        scored.iter().map(|pair| pair.1[side] / mean(pair.0)).collect::<Vec<_>>()
    });
    spearman(&ours, &imaged)
}

#[test]
#[ignore = "needs ../shared/data"]
fn distances_follow_imaging_better_than_the_best_peers_do() {
    let cases = [
        ("imr90_28mb_rao", "imr90_28mb", 0.936),
        ("imr90_28mb_shallow", "imr90_28mb", 0.844),
        ("imr90_chr21_tads", "imr90_chr21_tads", 0.669),
    ];
    let margins = cases.map(|(map, traces, peer)| traced(map, traces) - peer);
    println!("beyond the best peer: {margins:.4?}");
    assert!(margins.iter().all(|&margin| margin > 0.0));
}

#[test]
fn an_ensemble_has_a_model_for_each_cell_and_a_distance_for_each_pair() {
    let results =
        try_run("fold", MAP, json!({"region": "simulated:0-400kb", "ensemble": 7}), &[]).unwrap();
    let (bins, pdb) =
        (rows(&results, "structure.tsv").len(), results.file("ensemble.pdb").unwrap());
    let count = |start: &str| pdb.lines().filter(|line| line.starts_with(start)).count();
    assert_eq!(
        [count("MODEL"), count("ENDMDL"), count("ATOM") + count("HETATM")],
        [7, 7, 7 * bins]
    );
    assert!(
        results
            .file("distances.tsv")
            .unwrap()
            .starts_with("chrom1\tstart1\tchrom2\tstart2\tmean\tsd\n")
    );
    assert_eq!(rows(&results, "distances.tsv").len(), bins * (bins - 1) / 2);
    assert_refused(try_run("fold", MAP, json!({"ensemble": 100_000}), &[]), &["ensemble"]);
}

#[test]
fn painting_takes_the_structure_over_and_another_region_does_not() {
    let fold = |region: &str, earlier: &str| {
        let others = [
            ("t", &b"simulated\t0\t100000\t1\nsimulated\t100000\t400000\t5\n"[..]),
            (EARLIER_REPORT, earlier.as_bytes()),
        ];
        report_of(&try_run("fold", MAP, json!({"region": region, "track": "t"}), &others).unwrap())
    };
    let mut earlier = json!(fold("simulated:0-400kb", ""));
    earlier["fold"]["structure"]["points"][0][0] = json!(1.25);
    let first_coordinate =
        |region| fold(region, &earlier.to_string()).fold.unwrap().structure.points[0][0];
    assert_eq!(first_coordinate("simulated:0-400kb"), 1.25);
    assert_ne!(first_coordinate("simulated:0-390kb"), 1.25);
}
