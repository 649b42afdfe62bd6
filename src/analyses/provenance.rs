//! What it takes to repeat a run and to cite it: its methods paragraph, settings and command line.

use super::Report;
use crate::{
    job::{
        Finding, Step,
        input::{INPUT, library, strand},
        settings::{defaults, plain},
    },
    report::view::fact,
};
use serde_json::Value;

/// The paragraph for a paper, then its references.
fn methods(report: &Report) -> (String, Vec<&'static str>) {
    let preparation = report.repeats.as_ref().map(|repeats| repeats as &dyn Finding);
    let steps = preparation
        .into_iter()
        .chain(report.results())
        .flat_map(|found| found.methods(&report.settings));
    let (mut sentences, mut references) =
        (vec![format!("The analysis used Motifold {}.", report.version)], Vec::new());
    sentences.extend(
        strand::stated(&report.settings)
            .is_given()
            .then(|| "Only the given strand was read.".to_owned()),
    );
    for Step { sentence, detail, reference } in steps {
        sentences.extend(
            [sentence, detail].into_iter().filter(|text| !text.is_empty()).map(str::to_owned),
        );
        references.extend(reference.filter(|reference| !references.contains(reference)));
    }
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
    let credit = report.inputs.iter().find_map(|input| library::credit(&input.name));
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
