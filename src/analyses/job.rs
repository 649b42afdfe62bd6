//! A job: an analysis, its input, and a checked value for each of its settings.

use super::Analysis;
use crate::formats::{base_name, quoted};
use crate::job::common::{Common, FIGURES, Figures, Library};
use crate::job::input::INPUT;
use crate::job::settings::{self, Setting, Settings, Topic, Values};
use crate::{Error, Result};
use serde_json::Value;
use std::sync::LazyLock;

impl Analysis {
    #[doc(hidden)]
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|analysis| analysis.name() == name)
    }

    /// What the form shows above its folded options is among the first on the command line too.
    #[doc(hidden)]
    pub fn topic_of(self, setting: &Setting) -> Topic {
        if self.about().prominent.contains(&setting.name.as_str()) {
            Topic::Main
        } else {
            setting.topic
        }
    }

    /// Its own, between those that every analysis has.
    #[doc(hidden)]
    pub fn settings(self) -> &'static [Setting] {
        static BY_ANALYSIS: LazyLock<Vec<Vec<Setting>>> = LazyLock::new(|| {
            let all = |analysis: &Analysis| {
                [Library::declared(), analysis.declared(), Common::declared()].concat()
            };
            Analysis::ALL.iter().map(all).collect()
        });
        &BY_ANALYSIS[self as usize]
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Job {
    pub analysis: Analysis,
    pub input: String,
    /// The other inputs, where the analysis takes several.
    pub(super) further: Vec<String>,
    pub(super) values: Values,
    pub(super) names_library: bool,
}

impl Job {
    /// Reads a JSON object with `analysis`, `input` and any of the analysis's long option names.
    pub fn from_json(json: &str) -> Result<Self> {
        let example = r#"Give an object such as {"analysis": "analyze", "input": "peaks.fa"}"#;
        let mut given: Values = serde_json::from_str(json).map_err(|error| {
            Error::refused(format!("the job is not a JSON object ({error})"), example)
        })?;
        given.retain(|_, value| !value.is_null());
        let mut further = Vec::new();
        if let Some(Value::Array(all)) = given.get(INPUT) {
            let names = all.iter().map(|name| name.as_str().map(str::to_owned));
            further = names.collect::<Option<_>>().unwrap_or_default();
            given[INPUT] = (!further.is_empty()).then(|| further.remove(0)).into();
        }
        let mut text = |key: &str| match given.remove(key) {
            Some(Value::String(text)) => Ok(text),
            _ => Err(Error::refused(format!("the job names no {key}"), example)),
        };
        let name = text("analysis")?;
        let analysis = Analysis::named(&name).ok_or_else(|| {
            let all: Vec<&str> = Analysis::ALL.iter().map(|analysis| analysis.name()).collect();
            Error::refused(
                format!("{} is not an analysis", quoted(&name)),
                format!("Give one of {}", all.join(", ")),
            )
        })?;
        let input = text(INPUT)?;
        if !further.is_empty() && !analysis.takes_several() {
            let remedy = "Give one file, or compare several with differential";
            return Err(Error::refused(format!("{name} takes one input"), remedy));
        }
        Ok(Self {
            analysis,
            input,
            further,
            names_library: given.contains_key("library"),
            values: settings::checked(&name, analysis.settings(), given)?,
        })
    }

    pub fn workers(&self) -> Option<usize> {
        Common::read(&self.values).workers.map(|count| count as usize)
    }

    /// The inputs, if any has a folder, and the settings that have one.
    pub(super) fn paths(&self) -> Vec<(String, String)> {
        let has_folder = |path: &str| base_name(path) != path;
        let inputs =
            || [&self.input].into_iter().chain(&self.further).map(|path| (INPUT, path.as_str()));
        let settings =
            self.values.iter().filter_map(|(name, value)| Some((name.as_str(), value.as_str()?)));
        let inputs = inputs().filter(|_| inputs().any(|(_, path)| has_folder(path)));
        let all = inputs.chain(settings.filter(|(_, path)| has_folder(path)));
        all.map(|(name, path)| (name.into(), path.into())).collect()
    }

    /// The settings that shape the report, which the number of workers does not.
    pub(super) fn stated(&self) -> Values {
        let mut stated = settings::stated(self.analysis.settings(), &self.values);
        stated.remove("workers");
        if Common::read(&self.values).figures == Figures::None {
            stated.remove(FIGURES);
        }
        stated
    }
}
