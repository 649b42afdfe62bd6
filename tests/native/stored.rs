//! What users have stored opens whole: reports, and projects with their sites.

use crate::support::*;
use motifold::Job;
use motifold::internal::sites::{SiteFiles, SiteStore};
use motifold::internal::{Source, project};
use motifold::results::{Analysis, Report};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

/// The path of something that `stored` holds and `kept` has lost or changed.
fn loss(stored: &Value, kept: &Value) -> Option<String> {
    match (stored, kept) {
        (Value::Object(fields), Value::Object(_)) => fields
            .iter()
            .find_map(|(name, value)| Some(format!(".{name}{}", loss(value, &kept[name])?))),
        (Value::Array(items), Value::Array(others)) if items.len() == others.len() => {
            items.iter().zip(others).find_map(|(item, other)| loss(item, other))
        }
        _ => (stored != kept).then(String::new),
    }
}

/// Opens a report, checks that nothing of it is lost, and writes each of its files.
fn files_of(json: &[u8], sites: Option<&SiteStore>) -> (Report, BTreeMap<String, String>) {
    let report = Report::from_json(json).unwrap();
    let names = report
        .file_names()
        .into_iter()
        .filter(|name| sites.is_some() || !name.starts_with("sites."));
    let text = |name: String| {
        let mut bytes = Vec::new();
        report.write_file(&name, sites, &mut bytes).unwrap();
        (name, String::from_utf8(bytes).unwrap())
    };
    let files: BTreeMap<String, String> = names.map(text).collect();
    let kept = serde_json::from_str(&files["report.json"]).unwrap();
    assert_eq!(loss(&serde_json::from_slice(json).unwrap(), &kept), None);
    assert!(report.view().sections.iter().any(|section| !section.tables.is_empty()));
    assert!(files.keys().any(|name| name.ends_with(".tsv")));
    (report, files)
}

#[test]
fn every_analysis_has_a_fixture_that_opens_whole() {
    assert_eq!(loss(&json!({"a": [{"b": 1}]}), &json!({"a": [{"c": 1}]})).unwrap(), ".a.b");
    for analysis in Analysis::ALL {
        let folder =
            Path::new(env!("CARGO_MANIFEST_DIR")).join("src/analyses").join(analysis.name());
        let fixtures: Vec<_> = fs::read_dir(folder.join("fixtures")).unwrap().collect();
        assert!(!fixtures.is_empty());
        for fixture in fixtures {
            let (report, _) = files_of(&fs::read(fixture.unwrap().path()).unwrap(), None);
            assert_eq!(report.analysis, *analysis);
        }
    }
}

#[test]
fn a_report_of_a_newer_format_is_refused_and_so_is_other_json() {
    let newer = json!({"format": 2, "analysis": "something-new", "version": "9.0.0"}).to_string();
    assert_refused(Report::from_json(&newer), &["format 2", "newer Motifold"]);
    assert_refused(Report::from_json("{}"), &["not a Motifold report"]);
    let others = [("m", newer.as_bytes())];
    assert_refused(
        try_run("score", ">a\nACGTACGT\n", json!({"models": "m"}), &others),
        &["m: ", "format 2"],
    );
}

#[test]
fn only_a_bundled_library_is_credited() {
    let credited = |library: &str| {
        let others = [("JASPAR 2026.txt", &b"TGASTCA\n"[..])];
        let results =
            try_run("compare", "TGACTCA\n", json!({"library": library}), &others).unwrap();
        results.file("report.html").unwrap().contains("CC BY 4.0")
    };
    assert!(credited("jaspar-fungi") && !credited("JASPAR 2026.txt"));
}

/// Opens every run of a project with its files, runs it again, and returns the names of the analyses.
fn open_project(bytes: &[u8]) -> Vec<&'static str> {
    let open = |(entry, spans): (project::Entry, Vec<std::ops::Range<u64>>)| {
        let parts: Vec<&[u8]> =
            spans.iter().map(|span| &bytes[span.start as usize..span.end as usize]).collect();
        let (inputs, results) = parts.split_at(entry.files.len());
        let sites = (results.len() > 1).then(|| {
            let files = SiteFiles { index: 1, sites: 2, letters: 3 };
            SiteStore::open(
                files.try_map(|at| Ok::<_, ()>(Source::in_memory("sites", results[at]))).unwrap(),
            )
            .unwrap()
        });
        let (report, files) = files_of(results[0], sites.as_ref());
        assert_eq!(files.get("sites.bed").map(|bed| bed.lines().count() as u64), report.site_count);

        let inputs: Vec<_> =
            entry.files.iter().map(String::as_str).zip(inputs.iter().copied()).collect();
        let again = motifold::run(&Job::from_json(&entry.job).unwrap(), &inputs).unwrap();
        let job: BTreeMap<String, Value> = serde_json::from_str(&entry.job).unwrap();
        assert!(
            job.keys().all(|name| report.settings.get(name) == again.report().settings.get(name))
        );
        assert!(files.keys().all(|name| again.file_names().contains(name)), "{}", entry.name);
        if report.analysis == Analysis::Scan {
            assert!(files["sites.tsv"] == again.file("sites.tsv").unwrap());
        }
        report.analysis.name()
    };
    project::read(&Source::in_memory("project", bytes)).unwrap().into_iter().map(open).collect()
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_project_of_the_first_release_opens_whole_and_runs_again() {
    let mut analyses = open_project(&data().read("released/all-analyses.motifold"));
    analyses.sort_unstable();
    assert_eq!(
        analyses.join(" "),
        "analyze compare discover discover discover enrich fold modules pairs scan score"
    );
}

#[test]
fn a_report_states_the_most_motifs_that_were_sought() {
    let input = include_bytes!("../../assets/examples/TP73.fa.gz");
    let stated = |analysis: &str, mut options: Value| {
        (options["top"], options["library"]) = (50.into(), "TGASTCA".into());
        crate::support::run(analysis, input, options).settings["motifs"].as_u64()
    };
    for analysis in ["analyze", "discover"] {
        assert_eq!(stated(analysis, serde_json::json!({})), Some(50));
        assert_eq!(stated(analysis, serde_json::json!({"motifs": 2})), Some(2));
    }
}
