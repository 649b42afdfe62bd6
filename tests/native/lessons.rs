//! Lessons and simulators, and scoring against their truth.

use crate::support::*;
use motifold::Job;
use motifold::internal::Report;
use motifold::internal::teach::{LESSONS, Scene, outcome, scene};
use motifold::internal::view::Card;

fn run_scene(scene: &Scene) -> Option<Report> {
    let files: Vec<_> =
        scene.files.iter().map(|(name, text)| (name.as_str(), text.as_bytes())).collect();
    let results = motifold::run(&Job::from_json(scene.job.as_ref()?).unwrap(), &files).unwrap();
    assert!(results.file("report.html").unwrap().contains("These data are simulated."));
    Some(report_of(&results))
}

#[test]
fn every_lesson_works_at_the_ends_of_its_knobs() {
    for lesson in &LESSONS {
        for end in 0..3 {
            let values: Vec<f64> = lesson.knobs.iter().map(|knob| knob.range[end]).collect();
            let scene = scene(lesson.id, &values).unwrap();
            let is_shown = match run_scene(&scene) {
                Some(report) => outcome(lesson.id, &report).is_some(),
                None => !scene.sections[0].cards.is_empty(),
            };
            let first = &scene.sections[0];
            let is_drawn = !first.figures.is_empty() || first.cards[0].figures.len() > 1;
            assert!(is_shown && is_drawn, "{}", lesson.id);
        }
    }
}

fn report(id: &str, values: &[f64]) -> Report {
    run_scene(&scene(id, values).unwrap()).unwrap()
}

fn fact<'a>(card: &'a Card, label: &str) -> &'a str {
    &card.facts.iter().find(|fact| fact.0 == label).unwrap().1
}

#[test]
fn few_sites_make_a_logo_too_sure() {
    let excess = |sites: f64| {
        let scene = scene("logo", &[sites, 0.92, 8.0]).unwrap();
        let words = fact(&scene.sections[0].cards[0], "Information").split(' ');
        let bits: Vec<f64> = words.filter_map(|word| word.parse().ok()).collect();
        bits[0] - bits[1]
    };
    assert!(excess(5.0) > 1.0 && excess(300.0).abs() < 0.5, "{} {}", excess(5.0), excess(300.0));
}

#[test]
fn only_the_inputs_background_gives_the_promised_sites() {
    let counts = |gc: f64, background: f64| {
        let scan = report("background", &[gc, background]).scan.unwrap();
        scan.motifs.iter().map(|count| count.sites).collect::<Vec<_>>()
    };
    let uniform = counts(0.7, 0.0);
    assert!(uniform[0] > 120 && uniform[2] < 8, "{uniform:?}");
    for gc in (6..=14).map(|step| f64::from(step) / 20.0) {
        // Three standard deviations of a count of 40.
        assert!(
            counts(gc, 1.0).iter().all(|count| (21..=59).contains(count)),
            "{gc}: {:?}",
            counts(gc, 1.0)
        );
    }
}

#[test]
fn repeats_and_overlaps_fool_a_simple_count_and_not_discovery() {
    for share in [0.0, 0.05, 0.1, 0.15, 0.2, 0.25] {
        for calls in [1.0, 3.0] {
            let scene = scene("repeats", &[share, calls]).unwrap();
            let is_fooled = scene.sections[0].cards[0].title.contains("false motif");
            assert_eq!(is_fooled, share > 0.0 || calls > 1.0, "{share} {calls}");
            let careful = outcome("repeats", &run_scene(&scene).unwrap()).unwrap();
            assert_eq!(careful.cards[0].title, "Motifold finds nothing", "{share} {calls}");
        }
    }
}

#[test]
fn spread_sites_lose_their_signal_and_keep_their_histogram() {
    for (spread, title) in [(40.0, "The sites gather"), (250.0, "No gathering")] {
        let scene = scene("centre", &[0.4, spread]).unwrap();
        assert!(
            outcome("centre", &run_scene(&scene).unwrap()).unwrap().cards[0]
                .title
                .starts_with(title)
        );
        let matches: u32 =
            scene.sections[0].figures[1].title.split(' ').nth(1).unwrap().parse().unwrap();
        // About 120 are planted, and 110 are there by chance.
        assert!((200..300).contains(&matches), "{matches}");
    }
}

#[test]
fn one_gap_is_preferred_and_a_range_is_flexible() {
    let card =
        |range: f64| outcome("gaps", &report("gaps", &[0.2, 5.0, range])).unwrap().cards.remove(0);
    let (one, wide) = (card(0.0), card(15.0));
    assert!(
        !fact(&one, "Gap").contains("flexible") && fact(&one, "Preferred gaps") != "none",
        "{:?}",
        one.facts
    );
    assert!(
        wide.caveat.is_none()
            && fact(&wide, "Gap") == "flexible"
            && fact(&wide, "Preferred gaps") == "none",
        "{:?}",
        wide.facts
    );
}

#[test]
fn the_best_module_is_the_planted_pair_and_not_the_widest() {
    let front = report("pareto", &[0.5, 0.92]).modules.unwrap().front;
    let best = front.iter().min_by(|a, b| a.evalue.total_cmp(&b.evalue)).unwrap();
    let widest = front.iter().map(|module| module.support).max().unwrap();
    let name = &best.model.name;
    assert!(
        name.contains("ATGCAAAT") && name.contains("CATTGTC") && best.evalue.is_significant(),
        "{name} {}",
        best.evalue
    );
    assert!(best.support <= 60 && widest > 60, "{} {widest}", best.support);
}

#[test]
fn only_a_second_shape_is_a_mixture_and_the_index_cannot_tell() {
    let fold = |noise: f64, mixture: f64| {
        let fold = report("fold", &[1.0, noise, mixture]).fold.unwrap();
        (serde_json::json!(fold.verdict), fold.fit.unwrap().consensus_index)
    };
    let (plain, noisy, mixed) = (fold(0.1, 0.0), fold(0.5, 0.0), fold(0.1, 0.5));
    assert!(
        plain.0 == "one-structure" && noisy.0 != "mixture" && mixed.0 == "mixture",
        "{plain:?} {noisy:?} {mixed:?}"
    );
    assert!(noisy.1 < mixed.1 && mixed.1 < plain.1, "{plain:?} {noisy:?} {mixed:?}");
    let indices = [0.1, 0.2, 0.3, 0.4, 0.5].map(|mixture| fold(0.1, mixture).1);
    assert!(indices.windows(2).any(|pair| pair[1] > pair[0]), "{indices:?}");
}

#[test]
fn a_loop_takes_the_peak_to_the_far_gene_and_a_variant_takes_the_factor_away() {
    let said = |site: f64, is_looped: f64| {
        let lead = outcome("targets", &report("targets", &[site, is_looped, 40.0]))
            .unwrap()
            .cards
            .remove(0)
            .lead
            .unwrap();
        let words = Vec::from_iter(lead.split(' ').map(|word| word.trim_end_matches('.')));
        let probability: f64 = words.iter().find_map(|word| word.parse().ok()).unwrap();
        (probability >= 0.5, words[words.len() - 1].to_owned())
    };
    assert_eq!(said(0.0, 0.0), (true, "NEAR".into()));
    assert_eq!(said(0.0, 1.0), (true, "FAR".into()));
    assert_eq!(said(1.0, 1.0), (false, "FAR".into()));
}

#[test]
fn a_rare_and_impure_motif_is_lost() {
    let is_found = |share: f64, purity: f64| {
        let values = [400.0, 200.0, 0.45, 0.0, share, purity, 50.0, 0.0, 0.0, 5.0, 10.0, 1.0];
        report("sequences", &values).truth[0].result.is_some()
    };
    assert!(is_found(0.5, 0.92) && !is_found(0.1, 0.6));
}

#[test]
fn only_random_points_have_no_diagonal() {
    let near_share = |shape: f64| {
        let scene = scene("contacts", &[shape, 100.0, 1.0, 0.1, 0.0, 1.0]).unwrap();
        let (mut near, mut all) = (0.0, 0.0);
        for line in scene.files[0].1.lines() {
            let cells: Vec<f64> = line.split('\t').filter_map(|cell| cell.parse().ok()).collect();
            (near, all) = (near + cells[4] * f64::from(cells[2] - cells[0] <= 3e5), all + cells[4]);
        }
        near / all
    };
    assert!(near_share(0.0) > 0.2 && near_share(1.0) > 0.2 && near_share(2.0) < 0.1);
}

#[test]
fn em_reaches_the_truth_from_the_good_start_only() {
    let likeness = |start: f64| {
        scene("em", &[25.0, start, 0.92]).unwrap().sections[0].cards[0].facts[1]
            .1
            .parse::<f64>()
            .unwrap()
    };
    assert!(likeness(0.0) > 0.9 && likeness(1.0) < 0.7, "{} {}", likeness(0.0), likeness(1.0));
}

#[test]
fn simulated_sequences_are_scored_against_what_was_planted() {
    let values = [400.0, 200.0, 0.45, 0.0, 0.5, 0.99, 50.0, 0.5, 0.3, 5.0, 10.0, 1.0];
    let truth = run_scene(&scene("sequences", &values).unwrap()).unwrap().truth;
    assert_eq!(
        truth.iter().map(|recovery| &recovery.planted).collect::<Vec<_>>(),
        ["ATGCAAAT-CATTGTC", "TGACTCAG"]
    );
    assert!(
        truth.iter().all(|recovery| recovery.sensitivity > 0.8 && recovery.precision > 0.7),
        "{truth:?}"
    );
}

#[test]
fn subtracting_lists_of_loops_mistakes_depth_for_change_and_the_test_does_not() {
    let differences = |lost: f64, depth: f64| {
        let scene = scene("changes", &[lost, depth]).unwrap();
        let subtracted = scene.sections[0].summary.rsplit(' ').nth(1).unwrap().parse::<usize>();
        let loops = run_scene(&scene).unwrap().changes.unwrap().loops;
        let tested = loops.iter().filter(|one| one.difference.qvalue.is_significant());
        (subtracted.unwrap(), tested.count())
    };
    let (subtracted, tested) = differences(0.0, 0.05);
    assert!(subtracted >= 15 && tested == 0, "{subtracted} {tested}");
    assert_eq!(differences(5.0, 0.5).1, 5);
}
