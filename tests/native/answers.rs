//! What a report opens with, and its zip.

use crate::support::*;
use motifold::internal::teach::LESSONS;
use motifold::internal::terms::glossary;
use motifold::internal::view::ARCHIVE;
use motifold::internal::{Analysis, Report};
use serde_json::json;
use std::fs;
use std::io::{Cursor, Read};
use std::path::Path;

const CTCF: &[u8] = include_bytes!("../../assets/examples/CTCF.fa.gz");

#[test]
fn ctcf_is_the_answer_and_has_one_row() {
    let view = run("analyze", CTCF, json!({})).view();
    assert!(
        view.answer.sentence.starts_with("The main motif is CTCF-like: it is in "),
        "{}",
        view.answer.sentence
    );
    let rows = &view.factors.rows;
    // Its upstream half is like C/EBP's motif, and is no second factor.
    assert_eq!(Vec::from_iter(rows.iter().map(|row| &row.name)), ["CTCF-like"]);
    assert!(rows[0].cells[0][0].contains("E = ") && rows[0].cells[1][0].starts_with("CTCF"));
    let claims = view.sections.iter().enumerate().flat_map(|(section, shown)| {
        (0..shown.cards.len())
            .filter(|&at| shown.cards[at].claim.is_some())
            .map(move |at| [section, at])
    });
    assert!(claims.into_iter().all(|place| rows.iter().any(|row| row.cards.contains(&place))));
    assert!(view.warnings.is_empty() && view.routine.len() == 2);
    assert!(view.inputs[0].0 == "Input" && view.inputs[1].0 == "Known motifs");
}

#[test]
fn with_nothing_found_the_answer_says_so() {
    let shuffled = motifold::internal::shuffled(
        &sequences(&gunzip(CTCF)),
        1,
        &mut motifold::internal::random(1, 0),
    );
    let view = run("analyze", fasta(&shuffled), json!({"library": "jaspar-diatoms"})).view();
    assert!(
        view.answer.sentence.starts_with("No motif is significant.") && view.answer.logo.is_empty()
    );
    assert!(view.factors.rows.is_empty());
}

#[test]
fn every_analysis_opens_with_an_answer() {
    for analysis in Analysis::ALL {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR"))
            .join(format!("src/analyses/{}/fixtures", analysis.name()));
        for fixture in fs::read_dir(folder).unwrap() {
            let view =
                Report::from_json(fs::read(fixture.unwrap().path()).unwrap()).unwrap().view();
            let sentence = view.answer.sentence;
            assert!(
                sentence.len() > 20 && sentence.ends_with('.') && !sentence.ends_with(".."),
                "{analysis:?}: {sentence}"
            );
        }
    }
}

#[test]
fn the_glossary_leads_to_lessons_that_exist() {
    assert!(glossary().any(|term| term.name == "Velocity" && term.lesson == "centre"));
    assert!(glossary().all(
        |term| term.lesson.is_empty() || LESSONS.iter().any(|lesson| lesson.id == term.lesson)
    ));
}

#[test]
fn the_zip_has_every_file_and_the_figures() {
    let results = try_run("enrich", CTCF, json!({"library": "CCASYAGRKGGC"}), &[]).unwrap();
    let mut bytes = Vec::new();
    results.report().write_file(ARCHIVE, None, &mut bytes).unwrap();
    let mut zip = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    let mut text = |name: &str| {
        let mut text = String::new();
        zip.by_name(name).unwrap().read_to_string(&mut text).unwrap();
        text
    };
    for name in results.file_names() {
        assert_eq!(text(&name), results.file(&name).unwrap());
    }
    assert!(
        text("figures/1_Known_motifs_at_the_summit/1_CCASYAGRKGGC/Logo_alone.svg")
            .starts_with("<svg")
    );
}
