//! The verdict of `fold`, on maps whose truth is known.

use crate::folding::triples;
use crate::support::*;
use motifold::internal::simulate::{Shape, contacts, poisson};
use motifold::internal::{Contacts, Point, Random, Report, distance, random};
use motifold::results::fold::{Fold, Noise, Verdict};
use rand::RngExt;
use serde_json::{Value, json};

const LOCI: usize = 80;

/// A chain of unit steps in a ball, whose loci keep apart.
fn chain(loci: usize, random: &mut Random) -> Vec<Point> {
    let (mut points, radius) = (vec![[0.0; 3]], 1.2 * (loci as f64).cbrt());
    while points.len() < loci {
        let (last, step) =
            (points[points.len() - 1], [(); 3].map(|()| random.random_range(-1.0..1.0)));
        let next = [0, 1, 2].map(|axis| last[axis] + step[axis] / distance(&step, &[0.0; 3]));
        if distance(&next, &[0.0; 3]) < radius && points.iter().all(|at| distance(at, &next) > 0.9)
        {
            points.push(next);
        } else if random.random_bool(0.01) {
            points.truncate(points.len().saturating_sub(2).max(1));
        }
    }
    points
}

/// The expected contacts of one structure, of two, and of decay alone, about 1 between neighbours.
fn truths(loci: usize, power: f64, random: &mut Random) -> [(Verdict, Contacts); 3] {
    let [a, b] = [(); 2].map(|()| chain(loci, random));
    let near = |points: &[Point], i: usize, j: usize| distance(&points[i], &points[j]).powf(-power);
    [
        (Verdict::OneStructure, Contacts::from_fn(loci, |i, j| near(&a, i, j))),
        (Verdict::Mixture, Contacts::from_fn(loci, |i, j| near(&a, i, j).midpoint(near(&b, i, j)))),
        (Verdict::DecayOnly, Contacts::from_fn(loci, |i, j| ((j - i) as f64).powf(-power / 2.0))),
    ]
}

/// With a bias for each bin.
fn counted(means: &Contacts, depth: f64, random: &mut Random) -> Contacts {
    let biases: Vec<f64> = (0..means.size()).map(|_| random.random_range(0.6..1.6)).collect();
    Contacts::from_fn(means.size(), |i, j| {
        poisson(depth * biases[i] * biases[j] * means.get(i, j), random)
    })
}

fn fold(map: impl AsRef<[u8]>, options: Value) -> Fold {
    run("fold", map, options).fold.unwrap()
}

#[track_caller]
fn assert_verdict(found: &Fold, verdict: Verdict, noise: Noise) {
    let evidence = found.verdict_evidence.as_ref().unwrap();
    assert_eq!((found.verdict, evidence.noise), (Some(verdict), noise), "{evidence:?}");
}

#[test]
fn counts_get_their_verdict_at_any_depth_power_and_balancing() {
    for (seed, loci, power, depth, balance) in [
        (1, LOCI, 3.0, 100.0, "none"),
        (2, LOCI, 3.0, 5000.0, "auto"),
        (3, LOCI, 1.5, 200.0, "auto"),
        (4, 240, 2.0, 300.0, "auto"),
    ] {
        let random = &mut random(seed, 0);
        for (verdict, means) in truths(loci, power, random) {
            let map = triples(&counted(&means, depth, random));
            let options = json!({"balance": balance, "alpha": 0.5});
            assert_verdict(&fold(map, options), verdict, Noise::Counting);
        }
    }
}

#[test]
fn a_shallow_map_gets_no_other_verdict() {
    let random = &mut random(5, 0);
    for (_, means) in truths(LOCI, 1.0, random) {
        let found = fold(triples(&counted(&means, 0.7, random)), json!({"alpha": 0.5}));
        assert_verdict(&found, Verdict::TooFewContacts, Noise::Counting);
    }
}

#[test]
fn chromosomes_that_touch_evenly_are_no_pattern() {
    let random = &mut random(6, 0);
    for (verdict, means) in truths(LOCI, 2.0, random) {
        let is_level = |i, j| verdict == Verdict::DecayOnly && i / 30 != j / 30;
        let means =
            Contacts::from_fn(LOCI, |i, j| if is_level(i, j) { 0.01 } else { means.get(i, j) });
        let bin = |at: usize| {
            format!("chr{}\t{}\t{}", at / 30 + 1, at % 30 * 10_000, (at % 30 + 1) * 10_000)
        };
        let map: String = (counted(&means, 300.0, random).observed())
            .map(|(i, j, count)| format!("{}\t{}\t{count}\n", bin(i), bin(j)))
            .collect();
        assert_verdict(
            &fold(map, json!({"region": "all", "alpha": 0.5})),
            verdict,
            Noise::Counting,
        );
    }
}

#[test]
fn stored_weights_are_taken_off_before_counts_are_judged() {
    let random = &mut random(7, 0);
    let [(verdict, means), ..] = truths(LOCI, 3.0, random);
    let map = triples(&counted(&means, 100.0, random));
    let weights: String = (0..LOCI).map(|at| format!("{}\n", 0.3 + (at % 7) as f64)).collect();
    let options = json!({"weights": "w", "alpha": 0.5});
    let results = try_run("fold", &map, options, &[("w", weights.as_bytes())]).unwrap();
    let weighted = report_of(&results).fold.unwrap();
    assert!(weighted.balance.contains("stored weights"), "{}", weighted.balance);
    assert_verdict(&weighted, verdict, Noise::Counting);
    let [weighted, plain] = [weighted, fold(map, json!({"balance": "none", "alpha": 0.5}))]
        .map(|found| found.verdict_evidence.unwrap().left_by_decay);
    assert_eq!(weighted, plain);
}

#[test]
fn noise_is_estimated_where_it_is_not_that_of_counting() {
    let random = &mut random(8, 0);
    for (verdict, means) in truths(120, 3.0, random) {
        let counts = counted(&means, 2000.0, random);
        let scaled = |by: f64| triples(&Contacts::from_fn(120, |i, j| by * counts.get(i, j)));
        let results = try_run("fold", scaled(0.37), json!({"alpha": 0.5}), &[]).unwrap();
        assert_verdict(&report_of(&results).fold.unwrap(), verdict, Noise::Estimated);
        assert!(results.file("report.html").unwrap().contains("not raw counts"));
        // As if every read had been counted five times.
        assert_eq!(fold(scaled(5.0), json!({"alpha": 0.5})).verdict, Some(verdict));
    }
}

/// A helix's contacts depend on separation alone, but rise again with every turn.
#[test]
fn a_noisy_helix_with_its_far_pairs_cut_off_is_one_structure() {
    let random = &mut random(9, 0);
    let map = triples(&contacts(&Shape::Helix.points(LOCI, random), 1.0, 40, 0.1, random));
    assert_verdict(&fold(map, json!({})), Verdict::OneStructure, Noise::Estimated);
}

#[test]
fn the_card_leads_with_the_verdict_and_an_older_report_has_none() {
    let random = &mut random(10, 0);
    let [.., (_, decay)] = truths(40, 3.0, random);
    let results =
        try_run("fold", triples(&counted(&decay, 5000.0, random)), json!({}), &[]).unwrap();
    let page = results.file("report.html").unwrap();
    assert!(page.contains("no structure beyond their decay") && page.contains("Consensus Index"));
    assert!(!page.contains("One structure explains"));
    let mut stored: Value = serde_json::from_str(&results.file("report.json").unwrap()).unwrap();
    let fields = stored["fold"].as_object_mut().unwrap();
    assert_eq!(fields.remove("verdict"), Some(json!("decay-only")));
    fields.remove("verdict_evidence");
    assert_eq!(Report::from_json(stored.to_string()).unwrap().fold.unwrap().verdict, None);
}
