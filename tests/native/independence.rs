//! Overlapping windows and repeats count once, and a factor that binds a repeat is still found.

use crate::support::*;
use motifold::internal::simulate::{plant, random_sequence};
use motifold::internal::{Random, Report, alphabet, divergence, random};
use motifold::results::discover::Discovered;
use rand::RngExt;
use serde_json::json;
use std::collections::BTreeSet;

const SITE: &str = "TGACTCAGCA";

fn dna(length: usize, random: &mut Random) -> Vec<u8> {
    random_sequence(length, |_| 0.42, random)
}

fn significant(report: &Report) -> Vec<&Discovered> {
    report
        .discovery
        .iter()
        .flat_map(|found| &found.motifs)
        .filter(|found| found.significant)
        .collect()
}

fn has_no_finding(report: &Report) -> bool {
    significant(report).is_empty()
        && report.enrichment.iter().flat_map(|found| &found.motifs).all(|found| !found.significant)
        && report.pairs.iter().flat_map(|found| &found.patterns).all(|found| !found.significant)
}

/// A copy of the repeat with one letter in ten drawn anew.
fn copy_of(repeat: &[u8], random: &mut Random) -> Vec<u8> {
    repeat
        .iter()
        .map(|&code| if random.random_bool(0.1) { random.random_range(0..4) } else { code })
        .collect()
}

#[test]
fn windows_that_overlap_or_are_nearly_the_same_count_once() {
    let random = &mut random(1, 0);
    let loci: Vec<Vec<u8>> = (0..170).map(|_| dna(260, random)).collect();
    let window = |number: usize| {
        let mut codes = loci[number % 170][random.random_range(0..60)..][..200].to_vec();
        codes[random.random_range(0..200)] ^= 1;
        if random.random() { alphabet::reverse_complement(&codes) } else { codes }
    };
    let report = run("analyze", fasta(&(0..510).map(window).collect()), json!({}));
    assert!(has_no_finding(&report));
    assert!(
        report.warnings.iter().any(|warning| warning.contains("merged 340 sequences")),
        "{:?}",
        report.warnings
    );
}

#[test]
fn a_site_in_several_windows_is_listed_once() {
    let random = &mut random(2, 0);
    let mut genome = dna(200_000, random);
    let summits: Vec<usize> = (1..199).map(|number| 1000 * number).collect();
    summits.iter().for_each(|&at| plant(&mut genome, at, &pattern("TTGACGTCAA"), random));
    let genome = format!(">chr1\n{}\n", alphabet::decode(&genome));
    let peaks: String = [0, 30, 220]
        .iter()
        .flat_map(|shift| {
            summits
                .iter()
                .map(move |at| format!("chr1\t{}\t{}\n", at + shift - 100, at + shift + 100))
        })
        .collect();
    let options =
        [json!({"genome": "g"}), json!({"genome": "g", "library": "TTGACGTCAA", "pvalue": 2e-6})];
    for ((analysis, strands), options) in [("analyze", 1), ("scan", 2)].into_iter().zip(options) {
        let sites = rows(
            &try_run(analysis, &peaks, options, &[("g", genome.as_bytes())]).unwrap(),
            "sites.tsv",
        );
        let planted =
            sites.iter().filter(|site| site["start"].parse::<usize>().unwrap() % 1000 == 1);
        let starts: Vec<&str> = planted.map(|site| &*site["start"]).collect();
        assert_eq!(
            (starts.len(), BTreeSet::from_iter(starts).len()),
            (198 * strands, 198),
            "{analysis}"
        );
    }
}

#[test]
fn an_unknown_repeat_and_a_run_are_set_apart_unless_kept() {
    let random = &mut random(3, 0);
    let repeat = dna(400, random);
    let window = |rank: usize| {
        let mut codes = dna(200, random);
        match rank % 10 {
            0 | 1 => codes[40..160]
                .copy_from_slice(&copy_of(&repeat, random)[random.random_range(0..280)..][..120]),
            2 => codes[random.random_range(0..180)..][..16].fill(0),
            3 => plant(&mut codes, random.random_range(0..190), &pattern(SITE), random),
            _ => {}
        }
        codes
    };
    let input = fasta(&(0..2000).map(window).collect());
    let results = try_run("discover", &input, json!({}), &[]).unwrap();
    let report = report_of(&results);
    let found = significant(&report);
    assert!(found.len() == 1 && divergence(&found[0].motif.matrix, &pattern(SITE)) < 0.1);
    let repeats = rows(&results, "repeats.tsv");
    for (name, share) in [("Other interspersed repeats", 0.2), ("(A)n", 0.1)] {
        let row = repeats.iter().find(|row| row["repeat"] == name).expect(name);
        assert!((row["share"].parse::<f64>().unwrap() - share).abs() < 0.02, "{row:?}");
    }
    assert!(significant(&run("discover", &input, json!({"repeats": "keep"}))).len() > 2);
}

#[test]
fn a_factor_that_binds_a_run_or_within_a_repeat_is_found_and_said_to() {
    let random = &mut random(4, 0);
    let repeat = dna(300, random);
    for (place, lies_in) in [("run", "simple runs"), ("summit", "an interspersed repeat")] {
        let window = |rank: usize| {
            let mut codes = dna(500, random);
            let shift = random.random_range(0..20);
            match place {
                _ if !rank.is_multiple_of(3) => {}
                "run" => plant(&mut codes, 230 + shift, &pattern(&"GA".repeat(9)), random),
                _ => codes[90 + shift..][..300].copy_from_slice(&copy_of(&repeat, random)),
            }
            codes
        };
        let report = run("analyze", fasta(&(0..900).map(window).collect()), json!({}));
        let found = significant(&report);
        assert_eq!(found.len(), 1, "{place}");
        assert_eq!(found[0].in_repeats.as_ref().unwrap().mostly.as_deref(), Some(lies_in));
        let truth =
            if place == "run" { "GA".repeat(9) } else { alphabet::decode(&repeat[110..190]) };
        assert!(divergence(&found[0].motif.matrix, &pattern(&truth)) < 0.15, "{place}");
        assert!(report.repeats.unwrap().kinds[0].bound);
    }
}

#[test]
fn a_soft_mask_hides_nothing_and_says_where_the_sites_lie() {
    let random = &mut random(5, 0);
    let record = |rank: usize| {
        let mut codes = dna(200, random);
        plant(&mut codes, random.random_range(0..50), &pattern(SITE), random);
        let letters = alphabet::decode(&codes);
        format!(">s{rank}\n{}{}\n", letters[..60].to_lowercase(), &letters[60..])
    };
    let report = run("discover", (0..300).map(record).collect::<String>(), json!({}));
    let inside = significant(&report)[0].in_repeats.clone().unwrap();
    assert!(inside.share > 0.95 && inside.mostly.unwrap() == "soft-masked repeats");
    assert!((report.repeats.unwrap().soft_masked.unwrap() - 0.3).abs() < 1e-9);
}

#[test]
fn a_control_of_other_gc_and_length_gives_nothing_but_a_notice() {
    let random = &mut random(6, 0);
    let [bound, control] = [(0.57, 300, 1000), (0.45, 200, 3000)].map(|(mean, length, count)| {
        let sequence = |_| {
            let gc = mean + random.random_range(-0.12..0.12);
            random_sequence(length, |_| gc, random)
        };
        fasta(&(0..count).map(sequence).collect())
    });
    let report = report_of(
        &try_run("analyze", bound, json!({"control": "c"}), &[("c", control.as_bytes())]).unwrap(),
    );
    assert!(has_no_finding(&report));
    assert!(
        ["45% GC against the input's 57%", "200 bp against the input's 300"]
            .iter()
            .all(|gap| report.warnings[0].contains(gap))
    );
}
