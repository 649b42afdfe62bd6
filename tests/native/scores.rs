//! Scores: tests that allow for GC content and length, alike models, and modules that explain values.

use crate::support::*;
use motifold::Results;
use motifold::internal::simulate::{plant, random_sequence};
use motifold::internal::{Random, Sequences, alphabet, random};
use motifold::results::score::{Scored, Scores};
use rand::RngExt;
use rand::seq::SliceRandom;
use serde_json::{Value, json};

fn explain(cases: &[(Vec<u8>, f64)], mut options: Value) -> Results {
    let table: String =
        cases.iter().enumerate().map(|(at, (_, value))| format!("s{at}\t{value}\n")).collect();
    let input: Sequences = cases.iter().map(|(letters, _)| letters).collect();
    options["values"] = json!("v");
    try_run("score", fasta(&input), options, &[("v", table.as_bytes())]).unwrap()
}

fn scores(results: &Results) -> &Scores {
    results.report().scores.as_ref().unwrap()
}

/// The significant models that stand on their own.
fn standing(scores: &Scores) -> Vec<&str> {
    let stands =
        |model: &&Scored| model.qvalue.unwrap().is_significant() && model.explained_by.is_none();
    scores.models.iter().filter(stands).map(|model| model.name.as_str()).collect()
}

fn finds_nothing(scores: &Scores) -> bool {
    standing(scores).is_empty()
        && scores.explanation.as_ref().unwrap().modules.iter().all(|module| !module.significant)
}

fn cases(count: usize, mut one: impl FnMut(&mut Random) -> (Vec<u8>, f64)) -> Vec<(Vec<u8>, f64)> {
    let random = &mut random(1, 0);
    (0..count).map(|_| one(random)).collect()
}

#[test]
fn values_that_follow_gc_content_or_length_give_only_a_notice() {
    type Effect = fn(f64) -> f64;
    let effects: [Effect; 3] = [|x| 3.0 * x, |x| 12.0 * (x - 0.5).powi(2), |x| f64::from(x > 0.6)];
    for (effect, cause) in
        effects.into_iter().flat_map(|effect| [(effect, "GC content"), (effect, "length")])
    {
        let cases = cases(900, |random| {
            let x: f64 = random.random();
            let (length, gc) = if cause == "length" {
                (40 + (500.0 * x) as usize, 0.45)
            } else {
                (200, 0.25 + x / 2.0)
            };
            (random_sequence(length, |_| gc, random), effect(x) + random.random::<f64>())
        });
        let results = explain(&cases, json!({"library": "jaspar-fungi"}));
        assert!(finds_nothing(scores(&results)), "{cause}: {:?}", standing(scores(&results)));
        assert!(
            results
                .report()
                .warnings
                .iter()
                .any(|text| text.contains(&format!("depend on {cause}")))
        );
    }
}

#[test]
fn values_that_follow_cpg_content_give_nothing() {
    let cases = cases(900, |random| {
        let (mut letters, kept) = (random_sequence(300, |_| 0.5, random), random.random::<f64>());
        // Swapping the two letters keeps the GC content.
        for at in 1..letters.len() {
            if letters[at - 1..=at] == [1, 2] && !random.random_bool(kept) {
                letters.swap(at - 1, at);
            }
        }
        let value = alphabet::decode(&letters).matches("CG").count() as f64;
        (letters, value + 5.0 * random.random::<f64>())
    });
    assert!(finds_nothing(scores(&explain(&cases, json!({"library": "CGCG,ACGCGT,CGGA,GCGC"})))));
}

#[test]
fn copies_of_a_sequence_count_once() {
    let distinct = cases(120, |random| (random_sequence(200, |_| 0.45, random), random.random()));
    let copies: Vec<_> = distinct.iter().cycle().take(5 * distinct.len()).cloned().collect();
    let results = explain(&copies, json!({"library": "jaspar-fungi"}));
    assert!(finds_nothing(scores(&results)) && scores(&results).names.len() == 600);
}

#[test]
fn values_that_cannot_be_tested_still_give_scores() {
    let cases = cases(100, |random| (random_sequence(200, |_| 0.45, random), 1.0));
    let constant = explain(&cases, json!({"library": "GATAA"}));
    assert!(
        finds_nothing(scores(&constant))
            && constant.report().warnings.iter().all(|text| !text.contains("depend"))
    );
    let one_sequence: Vec<_> =
        (0..20).map(|value| (cases[0].0.clone(), f64::from(value))).collect();
    let results = explain(&one_sequence, json!({"library": "GATAA"}));
    assert!(results.report().warnings.iter().any(|text| text.starts_with("Nothing was tested")));
    assert_eq!(
        (scores(&results).models[0].qvalue, scores(&results).models[0].scores.len()),
        (None, 20)
    );
}

/// One motif lowers the value. Two others raise it, but only side by side.
fn regulated() -> Vec<(Vec<u8>, f64)> {
    cases(1500, |random| {
        let (mut letters, mut value) =
            (random_sequence(300, |_| 0.45, random), 2.0 * random.random::<f64>());
        let mut maybe = |word: &str, at: usize, chance: f64| {
            let is_planted = random.random_bool(chance);
            is_planted.then(|| plant(&mut letters, at, &pattern(word), random));
            f64::from(is_planted)
        };
        value -= maybe("CACGTGAC", 10, 0.3);
        value += 1.5 * maybe("TGACTCATNNNNNNAGATAAGA", 100, 0.2);
        maybe("TGACTCAT", 200, 0.3);
        maybe("AGATAAGA", 280, 0.3);
        (letters, value)
    })
}

#[test]
fn alike_models_are_grouped_and_modules_are_judged_on_held_out_sequences() {
    let options = json!({"library": "CACGTGAC,CACGTGA,ACGTGAC,TGACTCAT,AGATAAGA,CCGGAAGT"});
    let results = explain(&regulated(), options.clone());
    let mut leaders = standing(scores(&results));
    leaders.sort_unstable();
    assert_eq!(leaders, ["AGATAAGA", "CACGTGAC", "TGACTCAT"]);
    let echoes =
        rows(&results, "models.tsv").into_iter().filter(|row| row["explained_by"] == "CACGTGAC");
    assert_eq!(echoes.count(), 2);

    let found = scores(&results).explanation.as_ref().unwrap();
    let [high, low] = &found.modules[..] else { panic!("{found:?}") };
    assert!(
        high.raises
            && high.significant
            && low.significant
            && low.terms.len() == 1
            && low.terms[0].name == "CACGTGAC"
    );
    assert_eq!(high.terms.len(), 1, "the effects add up, so no other pair has one");
    assert!(high.terms.iter().any(|term| term.name.contains("within 25") && term.pvalue.0 < -5.0));
    assert!(high.held_out.explained > high.best_single.explained + 0.1);
    // The planted effects make up 63% of the variance.
    assert!((0.55..0.7).contains(&found.together.unwrap().explained), "{found:?}");
    let none = explain(&regulated(), json!({"library": "CACGTGAC", "terms": 0}));
    assert_eq!(scores(&none).explanation, None);
}

#[test]
fn graded_memberships_get_a_logistic_fit_when_asked() {
    let graded: Vec<_> =
        regulated().into_iter().map(|(letters, value)| (letters, (value + 1.0) / 4.5)).collect();
    let results = explain(&graded, json!({"library": "CACGTGAC", "regression": "logistic"}));
    let Scores { logistic, models, values, .. } = scores(&results);
    assert!(*logistic && values[0] == Some(graded[0].1) && models[0].qvalue.unwrap().0 < -10.0);
    // The motif's 16 bits take the mean membership from 0.51 to 0.29.
    assert!((16.0 * models[0].fit.unwrap().slope + 0.93).abs() < 0.2);
}

#[test]
fn the_gene_score_can_be_the_sum_of_odds() {
    let input = format!(">a\nCCAGATAAGACC\n>b\n{}\n>c\nCCGGCCGGCC\n", "CCAGATAAGACC".repeat(4));
    let of = |combine| {
        run("score", &input, json!({"library": "AGATAAGA", "combine": combine}))
            .scores
            .unwrap()
            .models
            .swap_remove(0)
            .scores
    };
    let (best, odds) = (of("best"), of("exp-sum"));
    assert!(
        (odds[0] - best[0]).abs() < 0.01
            && (odds[1] - best[1] - 2.0).abs() < 0.01
            && odds[2] == 0.0
    );
}

#[test]
fn with_no_values_it_asks_for_some_and_can_take_the_peaks_signal() {
    let cases = regulated();
    let genome: String = cases.iter().map(|(letters, _)| alphabet::decode(letters)).collect();
    let peak = |(at, (_, value)): (usize, &(_, f64))| {
        format!("c\t{}\t{}\t.\t0\t.\t{}\t-1\t-1\t150\n", 300 * at, 300 * at + 300, value + 1.0)
    };
    let peaks: String = cases.iter().enumerate().map(peak).collect();
    let with = |values: Value| {
        let options = json!({"genome": "g", "width": 300, "library": "CACGTGAC", "values": values});
        try_run("score", &peaks, options, &[("g", format!(">c\n{genome}\n").as_bytes())]).unwrap()
    };
    assert!(
        with(Value::Null)
            .report()
            .warnings
            .iter()
            .any(|text| text.contains("set values to signal"))
    );
    assert_eq!(standing(scores(&with(json!("signal")))), ["CACGTGAC"]);
    assert_refused(
        try_run("score", ">a\nACGTACGT\n", json!({"values": "signal"}), &[]),
        &["no signal"],
    );
}

#[test]
#[ignore = "needs ../shared/data"]
fn salt_stress_is_explained_by_the_stress_element_and_by_pac_with_rrpe() {
    let table = gunzip(&data().read("activity/yeast_salt_stress.tsv.gz"));
    let with = |table: &str| {
        let (promoters, options) = (
            include_bytes!("../../assets/examples/yeast_promoters.fa.gz"),
            json!({"library": "jaspar-fungi", "values": "v"}),
        );
        try_run("score", promoters, options, &[("v", table.as_bytes())]).unwrap()
    };
    let results = with(&table);
    let found = scores(&results).explanation.as_ref().unwrap();
    println!("{}", results.file("value_modules.tsv").unwrap());
    let has = |raises: bool, names: &[&str]| {
        let modules =
            found.modules.iter().filter(|module| module.raises == raises && module.significant);
        let mut models = modules
            .flat_map(|module| &module.terms)
            .flat_map(|term| [&term.name].into_iter().chain(term.alike.iter().take(4)));
        models.any(|model| names.contains(&model.as_str()))
    };
    assert!(
        has(true, &["MSN2", "MSN4"])
            && has(false, &["DOT6", "TOD6"])
            && has(false, &["SFP1", "STB3"])
    );
    assert!(found.together.unwrap().explained > found.best_single.unwrap().explained);

    let (names, mut values): (Vec<_>, Vec<_>) =
        table.lines().skip(1).filter_map(|line| line.split_once('\t')).unzip();
    values.shuffle(&mut random(1, 0));
    let shuffled: String =
        names.iter().zip(values).map(|(name, value)| format!("{name}\t{value}\n")).collect();
    assert!(finds_nothing(scores(&with(&shuffled))));
}
