//! What follows from the list of analyses: settings, limits, roles of files and the report's schema.

use super::{Analysis, Job, Report, roles_of};
use crate::job::input::capacity::Offer;
use crate::job::input::{Extent, Extents, Lengths};
use crate::job::runtime::Memory;
use crate::job::settings::{Accepts, FileKind};
use serde_json::{Value, json};
use std::fs;
use std::path::Path;

#[test]
fn every_offered_choice_and_limit_is_accepted_and_has_its_fields_type() {
    for analysis in Analysis::ALL {
        for setting in analysis.settings() {
            let values = match setting.accepts {
                Accepts::Choice(words) => words.iter().map(|word| json!(word)).collect(),
                Accepts::Whole(least, most) => vec![json!(least), json!(most)],
                Accepts::Number(least, most) => vec![json!(least), json!(most)],
                _ => Vec::new(),
            };
            for value in values {
                let mut job =
                    json!({"analysis": analysis, "input": "x", "method": setting.methods.first()});
                job[&setting.name] = value.clone();
                let job = Job::from_json(&job.to_string()).unwrap();
                assert_eq!(job.values[&setting.name], value);
                // This reads the typed settings.
                assert_eq!(
                    pollster::block_on(job.excess(&Memory::new(&[]), &Extents::default())),
                    Ok(None)
                );
            }
        }
    }
}

#[test]
fn each_setting_is_declared_once_and_the_prominent_ones_exist() {
    for analysis in Analysis::ALL {
        let count =
            |name: &str| analysis.settings().iter().filter(|other| other.name == name).count();
        assert!(
            analysis.settings().iter().all(|setting| count(&setting.name) == 1),
            "{analysis:?}"
        );
        assert!(analysis.about().prominent.iter().all(|name| count(name) == 1), "{analysis:?}");
        assert_eq!(json!(analysis), analysis.name());
    }
}

#[test]
fn mistakes_are_named() {
    let message = |json: Value| Job::from_json(&json.to_string()).unwrap_err().to_string();
    assert!(message(json!({"analysis": "scan"})).contains("no input"));
    assert!(
        message(json!({"analysis": "scan", "input": "x", "motif": 3}))
            .contains("\"motif\" is not an option")
    );
    assert!(
        message(json!({"analysis": "scan", "input": "x", "pvalue": 2})).contains("from 1e-30 to 1")
    );
}

#[test]
fn a_prior_chooses_its_method_and_is_refused_with_another() {
    let job = |method: Value| {
        let job = json!({"analysis": "discover", "input": "x", "prior": "GATA", "method": method});
        Job::from_json(&job.to_string())
    };
    assert_eq!(job(Value::Null).unwrap().values["method"], "xprime");
    assert!(job(json!("words")).unwrap_err().to_string().contains("xprime or gibbs"));
}

fn lengths(count: u64, length: u64) -> Lengths {
    let mut lengths = Lengths::default();
    (0..count).for_each(|_| lengths.add(length));
    lengths
}

fn peaks(count: u64, length: u64) -> Extent {
    Extent::Peaks { lengths: lengths(count, length), has_signal: true }
}

/// The settings on offer, each of which is checked to make the job fit.
fn offers(job: Value, input: &Extent) -> Option<Vec<String>> {
    offers_with(job, input, &Extent::Unknown)
}

fn offers_with(mut job: Value, input: &Extent, other: &Extent) -> Option<Vec<String>> {
    job["input"] = json!("x");
    let role = if job["analysis"] == "compare" { "library" } else { "control" };
    if *other != Extent::Unknown {
        job[role] = json!("y");
    }
    let extents = Extents([("x".into(), input.clone()), ("y".into(), other.clone())].into());
    let of = |job: &Value| {
        let job = Job::from_json(&job.to_string()).unwrap();
        pollster::block_on(job.excess(&Memory::new(&[]), &extents)).unwrap()
    };
    let taken = |Offer { setting, value, .. }| {
        let mut changed = job.clone();
        changed[&setting] = json!(value);
        assert_eq!(of(&changed), None);
        format!("{setting} {value}")
    };
    Some(of(&job)?.offers.into_iter().map(taken).collect())
}

#[test]
fn every_offer_makes_the_job_fit() {
    let peaks = peaks(600_000, 900);
    assert_eq!(offers(json!({"analysis": "discover"}), &peaks), None);
    assert_eq!(
        offers(json!({"analysis": "analyze"}), &peaks).unwrap(),
        ["top 200000", "width 300"]
    );
    assert_eq!(offers(json!({"analysis": "scan"}), &peaks).unwrap(), ["width 300"]);
    assert_eq!(offers(json!({"analysis": "pairs"}), &peaks).unwrap(), ["top 100000"]);

    let long = Extent::Sequences(lengths(30_000, 2001));
    assert_eq!(offers(json!({"analysis": "pairs"}), &long), None);
    assert_eq!(offers(json!({"analysis": "modules"}), &long).unwrap(), ["top 5000"]);
}

#[test]
fn a_score_with_no_values_asks_for_some_and_offers_the_peaks_signal() {
    let job = json!({"analysis": "score"});
    assert_eq!(offers(job.clone(), &peaks(100, 200)).unwrap(), ["values signal"]);
    assert_eq!(offers(job, &Extent::Sequences(lengths(100, 200))), Some(Vec::new()));
}

#[test]
fn a_comparison_lists_no_more_matches_than_its_library_has() {
    let (job, queries) = (json!({"analysis": "compare", "matches": 5000}), Extent::Motifs(2100));
    assert_eq!(offers_with(job.clone(), &queries, &Extent::Motifs(952)), None);
    assert_eq!(offers_with(job.clone(), &queries, &Extent::Motifs(953)).unwrap(), ["matches 952"]);
    assert_eq!(offers(job, &queries).unwrap(), ["matches 952"]);
}

#[test]
fn a_control_and_a_set_to_be_parted_need_only_be_readable() {
    let [small, large, huge] = [1000, 150_000, 1_100_000].map(|n| peaks(n, 9));
    let modules = json!({"analysis": "modules"});
    assert_eq!(offers_with(modules.clone(), &small, &large), None);
    assert_eq!(offers_with(modules.clone(), &small, &huge).unwrap(), ["width 150"]);
    assert!(offers(modules, &large).is_some());
    assert_eq!(offers(json!({"analysis": "modules", "bound": "list"}), &large), None);
}

#[test]
fn a_files_usual_role_comes_first() {
    let roles = |kind| roles_of(kind).into_iter().map(|(role, _)| role).collect::<Vec<_>>();
    assert_eq!(
        roles(FileKind::Peaks),
        [
            "input",
            "sample",
            "open",
            "control",
            "genes",
            "values",
            "activity",
            "chip",
            "peaks",
            "track",
            "ctcf",
            "versus-ctcf",
            "versus-track"
        ]
    );
    assert_eq!(roles(FileKind::Motifs), ["library", "input", "prior", "paint"]);
    assert_eq!(roles(FileKind::Genome), ["genome", "input"]);
    assert_eq!(roles(FileKind::Track), ["track", "occupancy", "activity", "bins", "versus-track"]);
    assert!(roles(FileKind::Index).is_empty());
}

/// The fields at any depth that have no description.
fn undocumented(schema: &Value) -> Vec<String> {
    let fields = schema["properties"].as_object().into_iter().flatten();
    // A variant of an enum is described around its one field.
    let is_variant = schema["additionalProperties"] == false && schema["description"].is_string();
    let bare = fields.filter(|(_, field)| !field["description"].is_string() && !is_variant);
    let inner = schema.as_object().into_iter().flat_map(|all| all.values());
    let inner = inner.chain(schema.as_array().into_iter().flatten());
    bare.map(|(name, _)| name.clone()).chain(inner.flat_map(undocumented)).collect()
}

#[test]
fn the_schema_in_the_docs_is_that_of_the_stored_types() {
    let schema = schemars::schema_for!(Report).to_value();
    assert_eq!(undocumented(&schema), [""; 0]);
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/report.schema.json");
    if std::env::var_os("UPDATE_SCHEMA").is_some() {
        fs::write(&path, format!("{schema:#}\n")).unwrap();
    }
    let documented: Value = serde_json::from_slice(&fs::read(path).unwrap()).unwrap();
    assert!(documented == schema, "if the change only adds, run this with UPDATE_SCHEMA=1");
}
