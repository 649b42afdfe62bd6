//! Lessons and simulators, and scoring against their truth.

use crate::support::*;
use motifold::{
    Job,
    internal::{
        Report,
        teach::{LESSONS, Scene, scene},
    },
};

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
            assert!(
                run_scene(&scene).is_some() || !scene.sections[0].cards.is_empty(),
                "{}",
                lesson.id
            );
        }
    }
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
