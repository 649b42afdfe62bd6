//! Whole peak files with a real genome, and default settings.

use crate::support::*;
use motifold::internal::Report;
use serde_json::{Value, json};

fn analyze(data: &Data, peaks: &str, mut options: Value, library: &[u8]) -> Report {
    options["genome"] = json!("g");
    let files = [("g", &data.read("human/hg19_chr20.2bit")[..]), ("l", library)];
    report_of(
        &try_run("analyze", data.read(&format!("human/{peaks}.gz")), options, &files).unwrap(),
    )
}

#[test]
#[ignore = "needs ../shared/data"]
fn ctcf_regions_give_ctcf_de_novo_and_alu_as_a_repeat() {
    let report = analyze(&data(), "CTCF.bed", json!({"library": "l"}), b"TGASTCA\nGATAAG\n");
    let motifs = report.discovery.unwrap().motifs;
    let first = &motifs[0];
    assert!(first.significant && first.started_from.is_none() && first.motif.name.is_empty());
    assert!(motifold::internal::divergence(&first.motif.matrix, &known("MA0139.2")) < 0.1);
    assert!(!first.rank.significant, "the file is sorted by position");
    assert!(motifs.iter().filter(|found| found.significant).count() == 1);
    let repeats = report.repeats.unwrap();
    assert!(repeats.kinds[0].name == "Alu" && (0.3..0.5).contains(&repeats.soft_masked.unwrap()));
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_default_control_is_the_genome_matched_for_gc_and_repeats() {
    let data = data();
    let report = analyze(&data, "FOXA1_HepG2.bed", json!({}), b"");
    let control = &report.inputs.iter().find(|input| input.role == "control").unwrap().summary;
    let shares: Vec<f64> =
        control.split([' ', ',']).filter_map(|word| word.strip_suffix('%')?.parse().ok()).collect();
    assert!(
        (shares[0] - shares[1]).abs() < 1.0 && (shares[2] - shares[3]).abs() <= 2.0,
        "{control}"
    );
    let names: Vec<String> =
        report.discovery.unwrap().motifs.into_iter().map(|found| found.motif.name).collect();
    assert!(names[0] == "FOX-like" && names.contains(&"HNF4-like".into()), "{names:?}");

    let shuffled = analyze(&data, "ATF3_A549.narrowPeak", json!({"control": "shuffled"}), b"");
    assert!(shuffled.inputs.iter().all(|input| input.role != "control"));
    assert!(shuffled.discovery.unwrap().summary.contains("against shuffles"));
}
