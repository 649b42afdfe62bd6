//! Taking a part of a large input, and refusing what would not fit.

use crate::support::*;
use motifold::internal::input::Extents;
use motifold::internal::runtime::Memory;
use motifold::internal::simulate::{planted, random_sequence};
use motifold::internal::{self, alphabet, random};
use serde_json::{Value, json};

#[test]
fn top_gives_the_result_of_a_file_cut_there() {
    let (motif, random) = (pattern("TGTTTACA"), &mut random(1, 0));
    let all = planted((90, 100), &motif, |_, _| Some(45), random);
    let options = |top: Value| json!({"library": "TGTTTACA", "top": top});
    let cut = run("enrich", fasta(&all.iter().take(40).collect()), options(Value::Null));
    let taken = run("enrich", fasta(&all), options(json!(40)));
    assert_eq!(taken.enrichment, cut.enrichment);
    assert_eq!(taken.inputs[0].summary, "40 sequences of 100 bp, the first of the file");
    assert_eq!(
        run("enrich", fasta(&all), options(json!(90))).inputs[0].summary,
        "90 sequences of 100 bp"
    );
}

#[test]
fn top_takes_the_strongest_peaks() {
    let letters = alphabet::decode(&random_sequence(20_000, |_| 0.5, &mut random(1, 0)));
    let genome = format!(">c\n{letters}\n");
    let peak = |at: u64| format!("c\t{0}000\t{0}002\t.\t0\t.\t{at}\t-1\t-1\t0\n", at + 1);
    let options = json!({"genome": "g", "top": 5, "library": "GATA"});
    let peaks: String = (0..12).map(peak).collect();
    let report = report_of(&try_run("score", peaks, options, &[("g", genome.as_bytes())]).unwrap());
    let expected =
        [12, 11, 10, 9, 8].map(|at| format!("c:{}-{}", at * 1000 - 100, at * 1000 + 100));
    assert_eq!(report.scores.unwrap().names, expected);
    assert!(report.warnings.iter().any(|text| text.contains("top 5 of 12 peaks")));
}

#[test]
fn a_resolution_is_foreseen_to_be_too_fine_as_the_job_finds_it() {
    let line = |at: u64| format!("{}\t{}\t5\n", at * 1000, at * 1000 + 1000 + at % 3 * 1000);
    let map: String = (0..9000).map(line).collect();
    let job = json!({"analysis": "fold", "input": "in", "resolution": "1kb"});
    let job = internal::Job::from_json(&job.to_string()).unwrap();
    let extents = Extents([("in".into(), inspect(&map).unwrap().extent)].into());
    let excess = pollster::block_on(job.excess(&Memory::new(&[]), &extents)).unwrap().unwrap();
    assert_eq!(excess.offers[0].value, "5 kb");
    assert_refused(
        try_run("fold", map, json!({"resolution": "1kb"}), &[]),
        &["limit of 4,000", "5 kb"],
    );
}

#[test]
fn a_comparison_with_too_many_rows_is_refused() {
    let words: String = (0..2100)
        .map(|at| format!(">m{at}\nA [9 0 0 1 1]\nC [0 9 0 1 1]\nG [0 0 9 1 1]\nT [0 0 0 6 6]\n"))
        .collect();
    assert_refused(
        try_run("compare", words, json!({"matches": 5000}), &[]),
        &["2,000,000", "952 or less"],
    );
}

#[test]
fn a_methods_own_limit_holds_for_the_input_and_not_for_its_control() {
    let (motif, random) = (pattern("TGTTTACA"), &mut random(1, 0));
    let small = fasta(&planted((30, 100), &motif, |_, _| Some(45), random));
    let large = fasta(&(0..5).map(|_| random_sequence(4_000_001, |_| 0.5, random)).collect());
    let options = json!({"library": "TGTTTACA", "components": 1, "control": "c"});
    let with = |input: &str, control: &str| {
        try_run("modules", input, options.clone(), &[("c", control.as_bytes())])
    };
    assert_eq!(report_of(&with(&small, &large).unwrap()).modules.unwrap().sequences, 30);
    assert_refused(with(&large, &small), &["the input", "20,000,000 letters"]);
}

/// The control is no file of sequences, and would be refused if the job got that far.
#[test]
fn too_many_letters_are_refused_before_the_work_unless_merging_removes_them() {
    let letters = random_dna(26_000_000, 1);
    let with_step = |step: usize| {
        let record = |at: usize| format!(">{at}\n{}\n", &letters[at % step * 200..][..200]);
        let input: String = (0..130_000).map(record).collect();
        try_run("pairs", input, json!({"control": "c"}), &[("c", b"%PDF")])
    };
    assert_refused(
        with_step(usize::MAX),
        &["limit of 20,000,000 letters", "--top 100000 would fit"],
    );
    assert_refused(with_step(1000), &["PDF"]);
}
