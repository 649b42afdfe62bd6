//! What it takes to repeat a run and to cite it: its methods paragraph, settings and command line.

use super::Report;
use crate::job::input::{INPUT, library, strand};
use crate::job::settings::{defaults, plain};
use crate::job::{Finding, Passage, Step};
use crate::report::stored::Input;
use crate::report::view::fact;
use serde_json::Value;

/// The paragraph names this many files of one role.
const MOST_NAMED: usize = 6;

/// A sentence for each role: its files, and how each was read, but not from which columns.
fn materials(inputs: &[Input]) -> Vec<String> {
    let sentence = |files: &[Input]| {
        let described = |file: &Input| {
            format!("{} ({})", file.name, file.summary.split(" (").next().unwrap_or_default())
        };
        let mut named = Vec::from_iter(files.iter().take(MOST_NAMED).map(described));
        named.extend(
            (files.len() > MOST_NAMED).then(|| format!("and {} more", files.len() - MOST_NAMED)),
        );
        let subject = match files[0].role.as_str() {
            INPUT if files.len() > 1 => "The inputs were".into(),
            "library" => "The known motifs were".into(),
            "open" => "The open peaks were".into(),
            role @ (INPUT | "genome" | "control") => format!("The {role} was"),
            role @ ("values" | "genes" | "factors") => format!("The {role} were taken from"),
            role => format!("The setting {role} was"),
        };
        format!("{subject} {}.", named.join("; "))
    };
    inputs.chunk_by(|a, b| a.role == b.role).map(sentence).collect()
}

/// The paragraph for a paper, then its references.
fn methods(report: &Report) -> (String, Vec<&'static str>) {
    let preparation = report.repeats.as_ref().map(|repeats| repeats as &dyn Finding);
    let steps = preparation
        .into_iter()
        .chain(report.results())
        .flat_map(|found| found.methods(&report.settings));
    let (mut sentences, mut references) =
        (vec![format!("The analysis used Motifold {}.", report.version)], Vec::new());
    sentences.extend(materials(&report.inputs));
    references.extend(report.inputs.iter().find_map(library::reference));
    sentences.extend(
        strand::stated(&report.settings)
            .is_given()
            .then(|| "Only the given strand was read.".to_owned()),
    );
    for Step { sentence, detail, reference } in steps {
        // The parts of one report may share a step.
        for text in [sentence, detail].into_iter().filter(|text| !text.is_empty()) {
            sentences.extend((!sentences.iter().any(|said| said == text)).then(|| text.to_owned()));
        }
        references.extend(reference.filter(|reference| !references.contains(reference)));
    }
    for Passage(text, reference) in
        report.results().flat_map(|found| found.passages(&report.settings))
    {
        sentences.push(text);
        references.extend(reference.filter(|reference| !references.contains(reference)));
    }
    let loosest = report.settings.get("site-pvalue").and_then(Value::as_f64);
    sentences
        .extend(loosest.map(|pvalue| format!("A match to a matrix counted from p ≤ {pvalue:e}.")));
    (sentences.join(" "), references)
}

fn shell_word(text: &str) -> String {
    match !text.is_empty()
        && text.chars().all(|c| c.is_ascii_alphanumeric() || "._-+,:/".contains(c))
    {
        true => text.to_owned(),
        false => format!("'{}'", text.replace('\'', r"'\''")),
    }
}

fn command_line(report: &Report) -> String {
    let defaults = defaults(report.analysis.settings());
    let changed = report
        .settings
        .iter()
        .filter(|(name, _)| !report.implied_settings.contains(name))
        .filter(|(name, value)| *name == "seed" || defaults.get(*name) != Some(value));
    let paths = |wanted: &str| {
        Vec::from_iter(
            report.paths.iter().filter(|path| path.0 == wanted).map(|path| shell_word(&path.1)),
        )
    };
    let options = changed.map(|(name, value)| match value {
        Value::Bool(_) => format!(" --{name}"),
        _ => {
            format!(" --{name} {}", paths(name).pop().unwrap_or_else(|| shell_word(&plain(value))))
        }
    });
    let inputs = report.inputs.iter().filter(|input| input.role == INPUT);
    let inputs = Some(paths(INPUT))
        .filter(|all| !all.is_empty())
        .unwrap_or_else(|| inputs.map(|input| shell_word(&input.name)).collect());
    format!(
        "motifold {} {} --out results{}",
        report.analysis.name(),
        inputs.join(" "),
        options.collect::<String>()
    )
}

pub fn facts(report: &Report) -> Vec<(String, String)> {
    let settings: Vec<String> =
        report.settings.iter().map(|(name, value)| format!("{name} {}", plain(value))).collect();
    let credit = report.inputs.iter().find_map(|input| library::credit(input));
    let (methods, references) = methods(report);
    let facts = [
        Some(fact("Methods", methods)),
        (!references.is_empty()).then(|| fact("Please cite", references.join(" "))),
        Some(fact("Version", format!("Motifold {}", report.version))),
        report.settings.get("seed").map(|seed| fact("Seed", seed)),
        Some(fact("Settings", settings.join("; "))),
        report.backend.as_ref().map(|backend| fact("Back end", backend)),
        Some(fact("Command line", command_line(report))),
        credit.map(|credit| fact("Credit", credit)),
    ];
    facts.into_iter().flatten().collect()
}
