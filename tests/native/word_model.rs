//! `learn`, `predict` and `variants --weights`, from files to reports.

use crate::support::*;
use motifold::internal::simulate::{plant, random_sequence, softened, word};
use motifold::internal::teach::scene;
use motifold::internal::{Random, Report, RunFiles, Sequences, alphabet, random};
use motifold::results::learn::{Learning, Verdict};
use motifold::{Error, Results};
use rand::RngExt;
use serde_json::{Value, json};
use std::collections::BTreeMap;

const SITES: [&str; 2] = ["ATGACTCAT", "AGATAAGAA"];

fn set(count: usize, seed: u64, mut draw: impl FnMut(usize, &mut Random) -> Vec<u8>) -> String {
    let random = &mut random(seed, 0);
    fasta(&(0..count).map(|index| draw(index, random)).collect::<Sequences>())
}

fn plain(count: usize, seed: u64, gc: f64) -> String {
    set(count, seed, |_, random| random_sequence(100, |_| gc, random))
}

fn with_site(site: &str, random: &mut Random) -> Vec<u8> {
    let mut codes = random_sequence(100, |_| 0.45, random);
    plant(&mut codes, random.random_range(0..90), &softened(&word(site), 0.97), random);
    codes
}

fn peaks(count: usize, seed: u64) -> String {
    set(count, seed, |index, random| with_site(SITES[index % 2], random))
}

fn mutated(codes: &[u8], share: f64, random: &mut Random) -> Vec<u8> {
    let letter =
        |&code: &u8| (code + u8::from(random.random_bool(share)) * random.random_range(1..4)) % 4;
    codes.iter().map(letter).collect()
}

fn learn(bound: impl AsRef<[u8]>, control: impl AsRef<[u8]>) -> Results {
    try_run("learn", bound, json!({"control": "c"}), &[("c", control.as_ref())]).unwrap()
}

fn learning(results: &Results) -> Learning {
    report_of(results).learning.unwrap()
}

fn with_weights(
    analysis: &str,
    input: impl AsRef<[u8]>,
    weights: impl AsRef<[u8]>,
) -> Result<Results, Error> {
    try_run(analysis, input, json!({"weights": "w"}), &[("w", weights.as_ref())])
}

fn numbers(results: &Results, file: &str, column: &str) -> Vec<f64> {
    rows(results, file).iter().map(|row| row[column].parse().unwrap()).collect()
}

fn scores(input: impl AsRef<[u8]>, weights: &str) -> Vec<f64> {
    numbers(&with_weights("predict", input, weights).unwrap(), "predictions.tsv", "score")
}

fn auc(high: &[f64], low: &[f64]) -> f64 {
    let wins =
        high.iter().flat_map(|a| low.iter().map(move |b| f64::from(a.total_cmp(b) as i8 + 1)));
    wins.sum::<f64>() / (2 * high.len() * low.len()) as f64
}

fn reverse_complement(letters: &str) -> String {
    let codes: Vec<u8> = letters.bytes().filter_map(alphabet::encode).collect();
    alphabet::decode(&alphabet::reverse_complement(&codes))
}

/// One of each word of four letters and its reverse complement, as deltaSVM lists them.
fn small_model() -> BTreeMap<String, f64> {
    let random = &mut random(1, 0);
    let words =
        (0..=255u8).map(|word| alphabet::decode(&[6, 4, 2, 0].map(|shift| word >> shift & 3)));
    let listed = words.filter(|word| *word <= reverse_complement(word));
    listed.map(|word| (word, f64::from(random.random_range(-999..999)) / 100.0)).collect()
}

fn table_of(model: &BTreeMap<String, f64>) -> String {
    model.iter().map(|(word, weight)| format!("{word}\t{weight}\n")).collect()
}

fn summed(model: &BTreeMap<String, f64>, letters: &str) -> f64 {
    let words =
        (4..=letters.len()).map(|end| &letters[end - 4..end]).filter(|word| !word.contains('N'));
    words.map(|word| model.get(word).unwrap_or_else(|| &model[&reverse_complement(word)])).sum()
}

#[test]
fn a_model_beats_each_planted_motif_names_both_and_does_as_well_on_new_sequences() {
    let results = learn(peaks(600, 1), plain(600, 2, 0.45));
    let found = learning(&results);
    let mut names: Vec<&str> = found.motifs.iter().map(|one| one.motif.name.as_str()).collect();
    names.sort_unstable();
    assert_eq!((found.verdict, names), (Verdict::Model, vec!["AP-1-like", "GATA-like"]));
    assert!(found.model.value > found.best_motif.unwrap().accuracy.value + 0.1);

    let weights = results.file("weights.tsv").unwrap();
    assert_eq!(weights.lines().count(), 524_800);
    let predicted = with_weights("predict", peaks(500, 3), &weights).unwrap();
    let new = auc(
        &numbers(&predicted, "predictions.tsv", "score"),
        &scores(plain(500, 4, 0.45), &weights),
    );
    assert!(new > 0.88 && (new - found.model.value).abs() < 0.05, "{new} {}", found.model.value);

    // The table holds the model exactly, and the best sequences' sites are named.
    let prediction = report_of(&predicted).prediction.unwrap();
    assert!(prediction.weights == found.weights);
    for shown in prediction.shown {
        let planted = ["AP-1", "GATA"][shown.index % 2];
        assert!(shown.sites.iter().any(|site| site.family == planted), "{shown:?}");
    }
}

#[test]
fn random_labels_and_labels_that_follow_gc_or_length_give_no_model() {
    let long =
        set(400, 5, |_, random| random_sequence(random.random_range(100..200), |_| 0.45, random));
    for (bound, expected) in [
        (plain(400, 3, 0.45), Verdict::Nothing),
        (plain(400, 4, 0.55), Verdict::CompositionAlone),
        (long, Verdict::CompositionAlone),
    ] {
        let report = report_of(&learn(bound, plain(400, 2, 0.45)));
        assert!(report.view().answer.sentence.starts_with("No model was learnt"));
        let found = report.learning.unwrap();
        assert_eq!((found.verdict, found.motifs.len()), (expected, 0));
    }
}

#[test]
fn copies_that_are_too_unlike_to_be_merged_do_not_leak() {
    let families = |seed| {
        let mut original = Vec::new();
        set(400, seed, |index, random| {
            if index % 5 == 0 {
                original = random_sequence(200, |_| 0.45, random);
            }
            mutated(&original, 0.07, random)
        })
    };
    let found = learning(&learn(families(1), families(2)));
    assert!(found.learnt.counts[0] > 300 && found.hidden_copies > 0.4, "{}", found.hidden_copies);
    assert!(found.verdict != Verdict::Model && found.model.value < 0.62, "{}", found.model.value);
}

#[test]
fn near_copies_among_short_reads_do_not_leak() {
    for (length, seed) in [(30, 1), (30, 3), (30, 5), (50, 1)] {
        let families = |seed| {
            let mut original = Vec::new();
            set(900, seed, |index, random| {
                if index % 6 == 0 {
                    original = random_sequence(length, |_| 0.5, random);
                }
                mutated(&original, 0.03, random)
            })
        };
        let found = learning(&learn(families(seed), families(seed + 1)));
        assert!(
            found.verdict != Verdict::Model && found.model.value < 0.6,
            "{}",
            found.model.value
        );
    }
}

#[test]
fn a_repeat_in_the_peaks_is_no_model_of_binding() {
    const ALU: &str = "GGCCGGGCGCGGTGGCTCACGCCTGTAATCCCAGCACTTTGGGAGGCCGAGGCGGGCGGATCACGAGGTC";
    let alu: Vec<u8> = ALU.bytes().filter_map(alphabet::encode).collect();
    let draw = |seed, has_alu: bool| {
        set(400, seed, |index, random| {
            let mut codes = random_sequence(250, |_| 0.35 + 0.03 * (index % 10) as f64, random);
            let at = random.random_range(0..180);
            if has_alu {
                codes[at..at + alu.len()].copy_from_slice(&mutated(&alu, 0.08, random));
            }
            codes
        })
    };
    let found = learning(&learn(draw(1, true), draw(2, false)));
    assert!(found.model.value > 0.95);
    assert_eq!((found.verdict, found.motifs.len()), (Verdict::RepeatsAlone, 0));
}

#[test]
fn values_are_learnt_from_a_table_with_a_site_that_lowers_them() {
    let random = &mut random(1, 0);
    let row = |index: usize| {
        let (site, effect) = [(SITES[0], 1.0), (SITES[1], -1.0), ("N", 0.0)][index % 3];
        let value = if index == 7 { 1e30 } else { effect + random.random_range(-0.8..0.8) };
        format!("s{index}\t{value:e}\t{}\n", alphabet::decode(&with_site(site, random)))
    };
    let table = "id\tactivity\tsequence\n".to_owned() + &(0..1200).map(row).collect::<String>();
    let found = run("learn", &table, json!({})).learning.unwrap();
    assert!(found.verdict == Verdict::Model && found.model.value > 0.5, "{}", found.model.value);
    let motifs: Vec<_> =
        found.motifs.iter().map(|one| (one.motif.name.as_str(), one.raises)).collect();
    assert_eq!(motifs, [("AP-1-like", true), ("GATA-like", false)]);
}

#[test]
fn on_one_strand_a_site_does_not_count_for_its_reverse_complement() {
    let rna = include_bytes!("../../assets/examples/simulated_rna.fa.gz");
    let results = try_run("learn", rna, json!({"strand": "given"}), &[]).unwrap();
    assert!(report_of(&results).view().answer.sentence.contains("UGUA"));
    let site = "CATCGATGTAAATAGCTACG";
    let both = format!(">a\n{site}\n>b\n{}\n", reverse_complement(site));
    let scores = scores(both, &results.file("weights.tsv").unwrap());
    assert!(scores[0] > 0.0 && scores[0] > 3.0 * scores[1].abs(), "{scores:?}");
}

#[test]
fn what_cannot_be_learnt_from_is_refused() {
    let refused = |input: String, options: Value, other: String, words: &[&str]| {
        assert_refused(try_run("learn", input, options, &[("x", other.as_bytes())]), words);
    };
    let constant: String = (0..60).map(|index| format!("s{index}\t2.5\n")).collect();
    refused(peaks(20, 1), json!({}), String::new(), &["in: ", "20 distinct sequences"]);
    refused(
        peaks(60, 1),
        json!({"control": "x"}),
        plain(9, 2, 0.5),
        &["x: ", "9 distinct control"],
    );
    refused(peaks(60, 1), json!({"values": "x"}), constant.clone(), &["all the same"]);
    refused(peaks(60, 1), json!({"values": "x", "control": "shuffled"}), constant, &["not both"]);
    assert_refused(try_run("predict", peaks(5, 1), json!({}), &[]), &["no model", "weights.tsv"]);
}

#[test]
fn scores_changes_and_edits_are_sums_of_the_tables_weights() {
    let (model, long) = (small_model(), random_dna(2000, 1));
    let all = [long.as_str(), "ACGTNACGTTGCA", "ACG"];
    let input: String =
        all.iter().zip(0..).map(|(letters, at)| format!(">s{at}\n{letters}\n")).collect();
    let options = json!({"weights": "w", "show": "s0"});
    let results =
        try_run("predict", &input, options, &[("w", table_of(&model).as_bytes())]).unwrap();
    for (score, letters) in numbers(&results, "predictions.tsv", "score").iter().zip(all) {
        assert!((score - summed(&model, letters)).abs() < 1e-3);
    }
    // Of a long sequence they are those of its best stretch, right up to its ends.
    let (changes, before) = (rows(&results, "mutagenesis.tsv"), summed(&model, &long));
    let starts = (0..=1400).map(|start| (summed(&model, &long[start..start + 600]), start));
    let start = starts.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap().1;
    assert_eq!((changes.len(), &changes[0]["position"]), (600, &(start + 1).to_string()));
    let changed = |at: usize| format!("{}G{}", &long[..at], &long[at + 1..]);
    for at in [0, 1, 300, 599] {
        let expected = summed(&model, &changed(start + at)) - before;
        assert!((changes[at]["G"].parse::<f64>().unwrap() - expected).abs() < 1e-3);
    }

    let (report, files) = (report_of(&results), RunFiles { open: &|_, _| None, library: &[] });
    let edited = format!("{}{}", &long[..start], &long[start + 5..]);
    let card =
        report.edited_card(0, &edited[start..start + 595].to_lowercase(), &files).unwrap().unwrap();
    assert!(
        card.facts[0].1.starts_with(&format!("{:.2}", summed(&model, &edited))),
        "{:?}",
        card.facts
    );
    assert!(report.edited_card(0, "", &files).unwrap().is_some());
    assert_refused(report.edited_card(0, "AC<T", &files), &["\"<\" is no letter"]);
}

#[test]
fn a_table_of_weights_is_recognised_however_it_was_saved() {
    let (table, input) = (table_of(&small_model()), plain(3, 1, 0.5));
    let expected = scores(&input, &table);
    let others = [
        format!("kmer\tweight\n{table}"),
        table.replace('\t', ","),
        String::from_iter(table.lines().map(|line| {
            format!("{}\t{}{}\n", &line[..4], reverse_complement(&line[..4]), &line[4..])
        })),
        table.replace('\t', " ").to_lowercase(),
    ];
    for saved in saved_variously(&table).into_iter().chain(others.map(Vec::from)) {
        assert_eq!(inspect(&saved).unwrap().summary, "136 words of 4 letters");
        let results = with_weights("predict", &input, saved).unwrap();
        assert_eq!(numbers(&results, "predictions.tsv", "score"), expected);
    }
    assert_refused(
        with_weights("predict", &input, "svm_type c_svc\nL 11\n"),
        &["LS-GKM", "gkmpredict"],
    );
    let cut = with_weights("predict", &input, "AAAA\t1\nACGT\t2\n").unwrap();
    assert!(report_of(&cut).warnings[0].contains("no weight for 253 of the 256 words"));
}

#[test]
fn a_faulty_row_of_weights_is_refused_at_its_line() {
    let table = table_of(&small_model());
    for (line, row, cause) in [
        (3, "ACGTA\t1.0", "5 letters"),
        (136, "ACG\t1.0", "3 letters"),
        (1, "AAAA\tx", "number"),
        (2, "AAAC\tNaN", "number"),
        (50, "CCCC\tinf", "number"),
        (50, "CCCC\t1e300", "too large"),
        (60, "CCCC", "no weight"),
        (70, "CNCC\t1", "not a word"),
        (80, "AAAA\t77", "listed again"),
    ] {
        let mut lines: Vec<&str> = table.lines().collect();
        lines[line - 1] = row;
        let result = with_weights("predict", plain(3, 1, 0.5), lines.join("\n"));
        assert_refused(result, &[&format!("w, line {line}:"), cause]);
    }
}

#[test]
fn a_report_with_damaged_weights_is_refused() {
    let results = with_weights("predict", plain(3, 1, 0.5), table_of(&small_model())).unwrap();
    let json = results.file("report.json").unwrap();
    for length in ["0", "5", "40"] {
        let damaged = json.replace("\"length\":4", &format!("\"length\":{length}"));
        assert_refused(Report::from_json(damaged), &["damaged"]);
    }
}

#[test]
fn the_lesson_tells_sites_from_gc_content() {
    let learnt = |values: [f64; 3]| {
        let files = scene("model", &values).unwrap().files;
        learning(&learn(&files[0].1, &files[1].1))
    };
    let (sites, gc) = (learnt([900.0, 0.9, 0.0]), learnt([900.0, 0.0, 0.15]));
    let others = sites.best_motif.unwrap().accuracy.value.max(sites.composition.value);
    assert!(sites.motifs.len() == 3 && sites.model.value > others + 0.15);
    assert!(gc.verdict == Verdict::CompositionAlone && gc.model.value > 0.9);
}

#[test]
#[ignore = "needs ../shared/data"]
fn on_real_peaks_the_model_is_ahead_of_ls_gkm_and_names_their_factors() {
    for (set, of_ls_gkm, factor) in
        [("DNase_GM12878_small", 0.851, "CTCF"), ("NANOG_H1", 0.831, "OCT::SOX")]
    {
        let read = |name: &str| data().read(&format!("predictors/{set}/{name}.fa.gz"));
        let results = learn(read("train_pos"), read("train_neg"));
        assert!(report_of(&results).view().answer.sentence.contains(factor));
        let weights = results.file("weights.tsv").unwrap();
        let reached = auc(&scores(read("test_pos"), &weights), &scores(read("test_neg"), &weights));
        assert!(reached > of_ls_gkm + 0.01, "{set}: {reached}");
    }
}

#[test]
fn a_variants_delta_is_the_score_of_alt_less_that_of_ref() {
    let (model, mut table) = (small_model(), "id\tleft\tref\talt\tright\n".to_owned());
    let mut expected = Vec::new();
    for (at, (reference, alternative)) in
        [("A", "G"), ("C", "CTT"), ("GAA", "G"), ("AC", "TT")].into_iter().enumerate()
    {
        let [left, right] = [0, 9].map(|seed| random_dna(2 + 20 * at, seed + at as u64));
        table += &format!("v{at}\t{left}\t{reference}\t{alternative}\t{right}\n");
        let score = |allele: &str| summed(&model, &format!("{left}{allele}{right}"));
        expected.push(score(alternative) - score(reference));
    }
    let (options, weights) = (json!({"weights": "w", "library": "TGASTCA"}), table_of(&model));
    let results = try_run("variants", table, options, &[("w", weights.as_bytes())]).unwrap();
    let deltas = numbers(&results, "variant_scores.tsv", "delta");
    assert_eq!(deltas.len(), expected.len());
    assert!(deltas.iter().zip(expected).all(|(delta, expected)| (delta - expected).abs() < 1e-4));
}

#[test]
fn the_summary_ranks_by_the_model_and_its_pvalues_are_calibrated() {
    const COUNT: usize = 1000;
    let row = |at: usize| {
        let letters = random_dna(101, at as u64);
        let other = ["CGT", "AGT", "ACT", "ACG"]["ACGT".find(&letters[50..51]).unwrap()];
        let alternative = &other[at % 3..][..1];
        format!(
            "v{at}\t{}\t{}\t{alternative}\t{}\n",
            &letters[..50],
            &letters[50..51],
            &letters[51..]
        )
    };
    let table = "id\tleft\tref\talt\tright\n".to_owned() + &String::from_iter((0..COUNT).map(row));
    let (options, weights) =
        (json!({"weights": "w", "library": "TGASTCA"}), table_of(&small_model()));
    let results = try_run("variants", table, options, &[("w", weights.as_bytes())]).unwrap();
    let (summary, scores) =
        (rows(&results, "variant_summary.tsv"), rows(&results, "variant_scores.tsv"));
    for row in &summary {
        assert_eq!(row["model_delta"], scores[row["id"][1..].parse::<usize>().unwrap()]["delta"]);
    }
    let pvalues = numbers(&results, "variant_summary.tsv", "model_pvalue");
    for level in [0.05, 0.5] {
        let share = pvalues.iter().filter(|&&pvalue| pvalue <= level).count() as f64 / COUNT as f64;
        assert!((share - level).abs() < 3.0 * (level / COUNT as f64).sqrt(), "{share}");
    }
    let siteless = summary.iter().zip(pvalues).filter(|one| one.0["motif_id"].is_empty());
    assert!(siteless.map(|one| one.1).is_sorted());
    assert!(
        report_of(&results).view().answer.sentence.contains("The model's score moves most for v")
    );
}
