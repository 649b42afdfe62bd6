//! `differential`, from files to `activity.tsv`.

use crate::support::*;
use motifold::internal::simulate::{plant, random_sequence};
use motifold::internal::{Random, alphabet, random};
use motifold::{Error, Job, Results};
use rand::RngExt;
use rand::seq::SliceRandom;
use serde_json::{Value, json};
use std::collections::BTreeMap;

const AP1: &str = "TGACTCAT";
const PART_OF_AP1: &str = "TGACTCA";
const GATA: &str = "AGATAAGA";
const LIBRARY: &str = "TGACTCAT,AGATAAGA,CCGCGGCC,TTAATTAA,CACGTGAC";

fn compare(files: &[(&str, &[u8])], mut options: Value) -> Result<Results, Error> {
    let is_input = |name: &&str| !["values", "genome"].contains(name);
    options["input"] = files.iter().map(|file| file.0).filter(is_input).collect();
    options["analysis"] = json!("differential");
    motifold::run(&Job::from_json(&options.to_string())?, files)
}

fn is_finding(row: &Row) -> bool {
    row["explained_by"].is_empty() && row["qvalue"].parse::<f64>().unwrap() < 0.05
}

/// Such as "a +TGACTCAT", in order of condition and then of motif.
fn findings(results: &Results) -> Vec<String> {
    let describe = |row: &Row| {
        let sign = if row["effect"].starts_with('-') { '-' } else { '+' };
        format!("{} {sign}{}", row["condition"], row["motif_name"])
    };
    let all = rows(results, "activity.tsv");
    let mut found: Vec<String> = all.iter().filter(|row| is_finding(row)).map(describe).collect();
    found.sort();
    found
}

fn with_sites(length: usize, gc: f64, words: &[&str], random: &mut Random) -> String {
    let mut codes = random_sequence(length, |_| gc, random);
    for (slot, word) in words.iter().enumerate() {
        let at = length / 2 - 40 + 30 * slot + random.random_range(0..20);
        plant(&mut codes, at, &pattern(word), random);
    }
    alphabet::decode(&codes)
}

/// 300 sequences, half of them with the words.
fn set(seed: u64, length: usize, gc: f64, words: &[&str]) -> String {
    let random = &mut random(seed, 0);
    let record = |at: usize| {
        let gc = gc + random.random_range(-0.12..0.12);
        format!(
            ">s{seed}_{at}\n{}\n",
            with_sites(length, gc, &words[..at % 2 * words.len()], random)
        )
    };
    (0..300).map(record).collect()
}

#[test]
fn two_sets_differ_by_what_was_planted_and_not_by_gc_length_or_shared_peaks() {
    let shared = set(3, 100, 0.5, &["CACGTGAC"]);
    let (a, b) = (set(1, 100, 0.45, &[AP1]) + &shared, set(2, 100, 0.55, &[GATA]) + &shared);
    let wide = set(2, 240, 0.55, &[GATA]);
    let expected = ["a +TGACTCAT", "a -AGATAAGA", "b +AGATAAGA", "b -TGACTCAT"];
    for (a, b) in [(&a, &b), (&set(1, 100, 0.45, &[AP1]), &wide)] {
        let files = [("x/a.fa", a.as_bytes()), ("b.fasta", b.as_bytes())];
        let results =
            compare(&files, json!({"library": format!("{LIBRARY},{PART_OF_AP1}")})).unwrap();
        assert_eq!(findings(&results), expected);
        let table = rows(&results, "activity.tsv");
        assert!(
            table.iter().all(|row| row["motif_id"] != PART_OF_AP1 || row["explained_by"] == AP1)
        );
        assert!(results.file("report.html").unwrap().contains("differential a.fa b.fasta"));
    }
}

#[test]
fn a_cell_lists_the_sequences_that_hold_its_word() {
    let (a, b) = (set(1, 100, 0.5, &[AP1]), set(2, 100, 0.5, &[]));
    let files = [("<b>a", a.as_bytes()), ("b", b.as_bytes())];
    let results = compare(&files, json!({"library": AP1, "repeats": "keep"})).unwrap();
    assert!(!results.file("report.html").unwrap().contains("<b>a"));
    let letters: BTreeMap<&str, &str> =
        a.split('>').filter_map(|record| record.split_once('\n')).collect();
    let mut listed = rows(&results, "activity_peaks.tsv");
    listed.retain(|row| row["condition"] == "<b>a");
    for row in &listed {
        let start = row["site_start"].parse::<usize>().unwrap() - 1;
        let site = &letters[row["sequence_name"].as_str()][start..start + 8];
        assert_eq!(site, if row["strand"] == "+" { AP1 } else { "ATGAGTCA" });
    }
    let holders = letters.values().filter(|one| one.contains(AP1) || one.contains("ATGAGTCA"));
    assert_eq!(listed.len(), holders.count());
}

#[test]
fn columns_and_labels_are_read_from_the_input_or_from_values() {
    let random = &mut random(4, 0);
    let (mut own, mut fasta, mut labels) =
        ("id\tup\tdown\tnoise\tsequence\n".to_owned(), String::new(), "id,cluster\n".to_owned());
    for at in 0..900 {
        let letters = with_sites(100, 0.5, [&[AP1][..], &[GATA], &[]][at % 3], random);
        let mut value = |shift: f64| format!("{:.3}", shift + 2.0 * random.random::<f64>());
        let (up, noise) = (value(f64::from(at % 3 == 0)), value(0.0));
        let down = if at % 5 < 2 { "NA".into() } else { value(-f64::from(at % 3 == 1)) };
        own += &format!("s{at}\t{up}\t{down}\t{noise}\t{letters}\n");
        fasta += &format!(">s{at}\n{letters}\n");
        labels += &format!("s{at},{}\n", at % 3);
    }
    let results = compare(&[("own.tsv", own.as_bytes())], json!({"library": LIBRARY})).unwrap();
    assert_eq!(findings(&results), ["down -AGATAAGA", "up +TGACTCAT"]);

    let files = [("in.fa", fasta.as_bytes()), ("values", labels.as_bytes())];
    let options = json!({"library": LIBRARY, "values": "values", "discover": "1"});
    let results = compare(&files, options).unwrap();
    let mut found = findings(&results);
    found.retain(|finding| finding.contains('+'));
    assert_eq!(found, ["0 +TGACTCAT", "1 +AGATAAGA"]);
    let best = &rows(&results, "motifs.tsv")[0];
    assert!(["GATAAG", "CTTATC"].iter().any(|word| best["consensus"].contains(word)), "{best:?}");
}

#[test]
fn what_cannot_be_compared_is_refused() {
    let text = set(1, 100, 0.5, &[]);
    let (a, b) = (("a", text.as_bytes()), ("b", text.as_bytes()));
    let other = set(2, 100, 0.5, &[]);
    assert_refused(compare(&[a], json!({})), &["nothing to compare", "several files"]);
    assert_refused(compare(&[a, a], json!({})), &["given twice"]);
    assert_refused(compare(&[a, b], json!({})), &["nothing to compare", "sets that differ"]);
    assert_refused(compare(&[a, b], json!({"values": "a"})), &["one input"]);
    assert_refused(
        compare(&[a, ("c", other.as_bytes())], json!({"discover": "d"})),
        &["\"d\" is no condition", "\"a\", \"c\""],
    );
    let job = json!({"analysis": "enrich", "input": ["a", "b"]});
    assert_refused(Job::from_json(&job.to_string()), &["enrich takes one input"]);
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_second_factor_of_hepg2_is_not_buried_under_the_first() {
    let table = data().read("activity/DHS_HepG2_K562.tsv.gz");
    let all = rows(&compare(&[("dhs", &table)], json!({})).unwrap(), "activity.tsv");
    let first_five = |condition: &str| {
        let own = all.iter().filter(|row| row["condition"] == condition && is_finding(row));
        let positive = own.filter(|row| !row["effect"].starts_with('-'));
        positive.take(5).map(|row| row["motif_name"].to_uppercase()).collect::<Vec<_>>()
    };
    let found = first_five("HepG2");
    for family in ["HNF4", "FOXA", "HNF1", "CEBP"] {
        assert!(found.iter().any(|name| name.starts_with(family)), "{found:?}");
    }
    assert!(first_five("K562")[0].starts_with("GATA"));
}

#[test]
#[ignore = "needs ../shared/data"]
fn shuffled_values_and_values_that_follow_gc_give_nothing() {
    let text = gunzip(&data().read("activity/lentiMPRA.tsv.gz"));
    let (mut values, letters): (Vec<f64>, Vec<&str>) = (text.lines().skip(1))
        .map(|line| line.split('\t').collect::<Vec<_>>())
        .map(|cells| (cells[1].parse::<f64>().unwrap(), cells[2]))
        .unzip();
    for seed in 0..2 {
        values.shuffle(&mut random(seed, 0));
        let mut table = "id\tshuffled\tnoisy\texact\tsequence\n".to_owned();
        for (at, (value, letters)) in values.iter().zip(&letters).enumerate() {
            let gc = letters.matches(['G', 'C']).count() as f64;
            table += &format!("s{at}\t{value}\t{}\t{gc}\t{letters}\n", gc / 10.0 + value);
        }
        assert_eq!(findings(&compare(&[("t", table.as_bytes())], json!({})).unwrap()), [""; 0]);
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn two_overlapping_draws_of_the_same_peaks_do_not_differ() {
    let text = gunzip(&data().read("human/DNase_HepG2.narrowPeak.gz"));
    let [a, b] = [0.3, 0.7].map(|share| {
        let random = &mut random((10.0 * share) as u64, 0);
        text.split_inclusive('\n').filter(|_| random.random_bool(share)).collect::<String>()
    });
    let genome = data().read("human/hg19_chr20.2bit");
    let files = [("a", a.as_bytes()), ("b", b.as_bytes()), ("genome", &genome)];
    assert_eq!(findings(&compare(&files, json!({"genome": "genome"})).unwrap()), [""; 0]);
}
