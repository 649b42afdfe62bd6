//! What it takes to repeat a run and to cite it.

use super::view::fact;
use crate::job::{Report, settings::plain};
use serde_json::Value;

pub const JASPAR_CREDIT: &str =
    "Known motifs are from JASPAR 2026 CORE (jaspar.elixir.no), under CC BY 4.0.";

fn shell_word(text: &str) -> String {
    match !text.is_empty()
        && text.chars().all(|c| c.is_ascii_alphanumeric() || "._-+,:".contains(c))
    {
        true => text.to_owned(),
        false => format!("'{}'", text.replace('\'', r"'\''")),
    }
}

fn command_line(report: &Report) -> String {
    let defaults = report.analysis.defaults();
    let changed = report
        .settings
        .iter()
        .filter(|(name, value)| *name == "seed" || defaults.get(*name) != Some(value));
    let options = changed.map(|(name, value)| match value {
        Value::Bool(_) => format!(" --{name}"),
        _ => format!(" --{name} {}", shell_word(&plain(value))),
    });
    let input =
        report.inputs.iter().find(|input| input.role == "input").map_or("", |input| &input.name);
    format!(
        "motifold {} {} --out results{}",
        report.analysis.name(),
        shell_word(input),
        options.collect::<String>()
    )
}

pub fn facts(report: &Report) -> Vec<(String, String)> {
    let settings: Vec<String> =
        report.settings.iter().map(|(name, value)| format!("{name} {}", plain(value))).collect();
    let uses_jaspar = report.inputs.iter().any(|input| input.summary.contains("JASPAR 2026"));
    let (methods, references) = super::methods::describe(report);
    let facts = [
        Some(fact("Methods", methods)),
        (!references.is_empty()).then(|| fact("Please cite", references.join(" "))),
        Some(fact("Version", format!("Motifold {}", report.version))),
        report.settings.get("seed").map(|seed| fact("Seed", seed)),
        Some(fact("Settings", settings.join("; "))),
        report.backend.as_ref().map(|backend| fact("Back end", backend)),
        Some(fact("Command line", command_line(report))),
        uses_jaspar.then(|| fact("Credit", JASPAR_CREDIT)),
    ];
    facts.into_iter().flatten().collect()
}
