//! What the one model decides, on inputs whose truth is known.

use crate::support::*;
use motifold::internal::simulate::{plant, planted, random_sequence, softened};
use motifold::internal::{Matrix, Random, Report, Sequences, alphabet, divergence, random};
use motifold::results::MemberKind;
use motifold::results::discover::Discovered;
use rand::RngExt;
use serde_json::json;
use std::collections::BTreeSet;

fn significant(report: &Report) -> Vec<&Discovered> {
    let motifs = &report.discovery.as_ref().unwrap().motifs;
    motifs.iter().filter(|found| found.significant).collect()
}

fn spells(found: &Discovered, word: &str) -> bool {
    let matrix = &found.motif.matrix;
    [matrix.consensus(), matrix.reverse_complement().consensus()]
        .iter()
        .any(|all| all.contains(word))
}

/// Sequences of which one in so many has a site anywhere.
fn with_sites(size: (usize, usize), site: &Matrix, every: usize, random: &mut Random) -> Sequences {
    let place = |rank: usize, random: &mut Random| {
        rank.is_multiple_of(every).then(|| random.random_range(0..size.1 - site.width()))
    };
    planted(size, site, place, random)
}

#[test]
fn a_regulon_of_twenty_gets_a_verdict_and_twenty_random_sequences_get_none() {
    let site = softened(&pattern("TGTGATCTAGATCACA"), 0.8);
    for seed in 0..3 {
        let random = &mut random(seed, 0);
        let report = run("discover", fasta(&with_sites((20, 200), &site, 1, random)), json!({}));
        assert!(
            matches!(significant(&report)[..], [only] if divergence(&only.motif.matrix, &site) < 0.15),
            "{seed}"
        );
        let null: Sequences = (0..20).map(|_| random_sequence(200, |_| 0.45, random)).collect();
        assert!(significant(&run("discover", fasta(&null), json!({}))).is_empty(), "{seed}");
    }
}

#[test]
fn adapters_are_set_apart_and_the_motif_between_them_is_found() {
    let reads = with_sites((1500, 24), &pattern("GTCACGTGAC"), 5, &mut random(1, 0));
    let read = |codes| format!(">\nGGATTCCAGTAC{}TTAGCGCATCAG\n", alphabet::decode(codes));
    let report = run("analyze", reads.iter().map(read).collect::<String>(), json!({}));
    assert!(matches!(significant(&report)[..], [only] if spells(only, "GTCACGTGAC")));
    assert_eq!(report.factors.len(), 1);
    let notice = "letters 1 to 12 (GGATTCCAGTAC) and 37 to 48 (TTAGCGCATCAG) are fixed";
    assert!(
        report.warnings.iter().any(|warning| warning.contains(notice)),
        "{:?}",
        report.warnings
    );
}

#[test]
fn windows_that_both_sets_have_count_on_both_sides() {
    let (site, random) = (pattern("CCACTAGGTGGC"), &mut random(1, 0));
    let common = fasta(&with_sites((500, 200), &site, 2, random));
    let mut own =
        |count| fasta(&(0..count).map(|_| random_sequence(200, |_| 0.5, random)).collect());
    let against = |input: &str, control: &str| {
        let files = [("c", control.as_bytes())];
        report_of(&try_run("discover", input, json!({"control": "c"}), &files).unwrap())
    };
    let even = against(&(common.clone() + &own(500)), &(common.clone() + &own(500)));
    assert!(significant(&even).is_empty());
    assert!(
        even.warnings.iter().any(|warning| warning.contains("overlaps 500 of the input's 1,000"))
    );
    let within = against(&common, &(own(2000) + &common));
    assert!(matches!(significant(&within)[..], [only] if spells(only, "CCACTAGGTGGC")));
}

#[test]
fn the_share_the_list_and_the_sites_count_the_same_peaks() {
    let site = softened(&pattern("TGTTTACATG"), 0.9);
    let place = |rank: usize, random: &mut Random| {
        Some(if rank.is_multiple_of(2) {
            random.random_range(270..320)
        } else {
            random.random_range(0..590)
        })
    };
    let peaks = fasta(&planted((600, 600), &site, place, &mut random(1, 0)));
    let results = try_run("discover", peaks, json!({}), &[]).unwrap();
    let motif = &rows(&results, "motifs.tsv")[0];
    let number = |column: &str| motif[column].parse::<f64>().unwrap();
    let column = format!("{}_start", motif["motif_id"]);
    let listed = rows(&results, "peaks.tsv").into_iter().filter(|row| !row[&column].is_empty());
    let listed = BTreeSet::from_iter(listed.map(|row| row["peak"].clone()));
    let sites =
        rows(&results, "sites.tsv").into_iter().filter(|row| row["motif_id"] == motif["motif_id"]);
    assert_eq!(BTreeSet::from_iter(sites.map(|row| row["sequence_name"].clone())), listed);
    assert_eq!((600.0 * number("share")).round() as usize, listed.len());
    assert!((number("share") - number("control_share") - number("excess")).abs() < 2e-4);
    assert!(0.2 < number("excess_lower") && number("excess_upper") < 0.6, "{motif:?}");
}

#[test]
fn a_composite_element_is_one_finding_and_the_factors_are_stored() {
    let (ap1, irf, random) = (pattern("TGASTCA"), known("MA1419.2"), &mut random(1, 0));
    let composite = pattern("TGASTCANNNNNNNNNNGAAA");
    let peak = |rank: usize| {
        let mut codes = random_sequence(300, |_| 0.5, random);
        let site = [&composite, &ap1, &ap1, &ap1, &ap1, &irf][rank % 6];
        plant(&mut codes, random.random_range(120..160), site, random);
        codes
    };
    let report = run("analyze", fasta(&(0..1500).map(peak).collect()), json!({}));
    let names = Vec::from_iter(report.factors.iter().map(|factor| factor.name.as_str()));
    assert_eq!(names, ["AP-1-like", "IRF-like", "AP-1::IRF"]);
    let [found, known, ..] = &report.factors[0].members[..] else {
        panic!("AP-1 is also a known motif")
    };
    assert!(known.kind == MemberKind::Known && known.explained_by.as_ref() == Some(&found.id));
    assert!(report.view().answer.sentence.contains("AP-1::IRF"));
    let pairs = report.pairs.unwrap().patterns;
    assert!(
        matches!(&Vec::from_iter(pairs.iter().filter(|pair| pair.significant))[..], [only] if only.composite.is_some())
    );
}

#[test]
fn the_genome_chooses_the_library_unless_the_user_has() {
    let genome = include_bytes!("../../assets/examples/sacCer3.2bit");
    let peaks: String =
        (1..60).map(|at| format!("chrIV\t{}\t{}\n", 9000 * at, 9000 * at + 200)).collect();
    let library_of = |options| {
        let report = report_of(&try_run("enrich", &peaks, options, &[("g", genome)]).unwrap());
        let is_told = report.warnings.iter().any(|warning| warning.contains("yeast sacCer3"));
        (report.settings["library"].as_str().unwrap().to_owned(), is_told)
    };
    assert_eq!(library_of(json!({"genome": "g"})), ("jaspar-fungi".into(), true));
    let chosen = library_of(json!({"genome": "g", "library": "jaspar-vertebrates"}));
    assert_eq!(chosen, ("jaspar-vertebrates".into(), false));
}
