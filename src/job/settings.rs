//! The analyses, the choices that their settings offer, and checking what a user asked for.

use super::options::{Accepts, Job, READING, SETTINGS, Setting};
use crate::{
    Error, Result,
    formats::{base_name, motifs::Orientation, quoted},
    seq::Convention,
};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

macro_rules! choices {
    ($($name:ident { $($(#[$note:meta])* $choice:ident),* })*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        #[serde(rename_all = "kebab-case")]
        pub enum $name { $($(#[$note])* $choice),* }
    )*};
}

choices! {
    Analysis { Analyze, Discover, Enrich, Scan, Compare, Fold, Pairs, Modules, Score }
    Measure { Background, Parts }
    Regression { Auto, Linear, Logistic }
    Balance { Auto, Ice, None }
    Method { Seme, Xprime, Gibbs, Words }
    Repeats { Auto, Keep }
    Test { Auto, Central, Control }
    Backend { Auto, Cpu, Gpu }
    Centre { Summit, Midpoint, Whole }
    PeakOrder { Signal, File }
    Coordinates { Auto, #[serde(rename = "0-based")] ZeroBased, #[serde(rename = "1-based")] OneBased, None }
}

impl Analysis {
    pub const ALL: [Self; 9] = [
        Self::Analyze,
        Self::Discover,
        Self::Enrich,
        Self::Pairs,
        Self::Modules,
        Self::Score,
        Self::Scan,
        Self::Compare,
        Self::Fold,
    ];

    /// Its command, the question that it answers, and how.
    fn words(self) -> [&'static str; 3] {
        match self {
            Self::Analyze => [
                "analyze",
                "What binds in my peaks?",
                "Discovery, naming, enrichment and partners in one report",
            ],
            Self::Pairs => [
                "pairs",
                "Which motifs pair up, and how far apart?",
                "Patterns with flexible gaps, by DFGP",
            ],
            Self::Modules => [
                "modules",
                "Which motifs come together?",
                "Composite motifs in DNA or protein, by GCMD",
            ],
            Self::Score => [
                "score",
                "Which motifs explain my values?",
                "Scores by motif, pair or module, with regression",
            ],
            Self::Discover => {
                ["discover", "Which motifs do my sequences share?", "De novo discovery"]
            }
            Self::Enrich => [
                "enrich",
                "Which factors bind beside mine?",
                "Known motifs, by CENTDIST or against a control",
            ],
            Self::Scan => {
                ["scan", "Where are the sites?", "Any motifs against sequences, peaks or a genome"]
            }
            Self::Fold => [
                "fold",
                "How is the chromosome folded?",
                "A 3D structure from Hi-C contacts, by ChromSDE",
            ],
            Self::Compare => [
                "compare",
                "What do my motifs look like?",
                "Comparison with a library, and grouping",
            ],
        }
    }

    pub fn name(self) -> &'static str {
        self.words()[0]
    }

    pub fn question(self) -> &'static str {
        self.words()[1]
    }

    pub fn method(self) -> &'static str {
        self.words()[2]
    }

    pub fn settings(self) -> impl Iterator<Item = &'static Setting> {
        SETTINGS.iter().filter(move |setting| setting.analyses.contains(&self))
    }

    /// The value of each setting when none is given; null where it follows from the data.
    pub fn defaults(self) -> Map<String, Value> {
        Job::with_defaults(self, String::new()).to_map()
    }
}

impl Coordinates {
    pub(super) fn convention(self) -> Option<Convention> {
        match self {
            Self::ZeroBased => Some(Convention::ZeroBased),
            Self::OneBased => Some(Convention::OneBased),
            Self::Auto | Self::None => None,
        }
    }
}

/// A setting's value as a user would type it.
pub fn plain(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

impl Setting {
    /// Text is taken for any type, as that is what a command line and a form give.
    fn check(&self, value: &Value) -> Result<Value> {
        let text = plain(value);
        let number = text.trim().replace(',', ".").parse::<f64>().ok();
        let (checked, wanted) = match self.accepts {
            Accepts::File(_) | Accepts::Text => (
                (value.is_string() || value.is_number()).then(|| text.clone().into()),
                "text".into(),
            ),
            Accepts::Flag => (text.parse::<bool>().ok().map(Value::from), "true or false".into()),
            Accepts::Choice(words) => (
                words.contains(&text.as_str()).then(|| value.clone()),
                format!("one of {}", words.join(", ")),
            ),
            Accepts::Whole(least, most) => (
                text.trim()
                    .parse::<u64>()
                    .ok()
                    .filter(|n| (least..=most).contains(n))
                    .map(Value::from),
                format!("a whole number from {least} to {most}"),
            ),
            Accepts::Number(least, most) => (
                number.filter(|n| (least..=most).contains(n)).map(Value::from),
                format!("a number from {least:?} to {most:?}"),
            ),
        };
        let cause = || format!("{} cannot be {}", self.name(), quoted(&text));
        checked.ok_or_else(|| Error::refused(cause(), format!("Give {wanted}")))
    }
}

impl Job {
    /// Reads a JSON object with `analysis`, `input` and any of the analysis's long option names.
    pub fn from_json(json: &str) -> Result<Self> {
        let example = r#"Give an object such as {"analysis": "analyze", "input": "peaks.fa"}"#;
        let mut given: Map<String, Value> = serde_json::from_str(json).map_err(|error| {
            Error::refused(format!("the job is not a JSON object ({error})"), example)
        })?;
        given.retain(|_, value| !value.is_null());
        let mut text = |key: &str| match given.remove(key) {
            Some(Value::String(text)) => Ok(text),
            _ => Err(Error::refused(format!("the job names no {key}"), example)),
        };
        let name = text("analysis")?;
        let analysis = Analysis::ALL
            .into_iter()
            .find(|analysis| analysis.name() == name)
            .ok_or_else(|| {
                let all = Analysis::ALL.map(Analysis::name).join(", ");
                Error::refused(
                    format!("{} is not an analysis", quoted(&name)),
                    format!("Give one of {all}"),
                )
            })?;
        let mut map = Self::with_defaults(analysis, text("input")?).to_map();
        // A prior or an occupancy says which method is meant.
        if ["prior", "occupancy"].iter().any(|key| given.contains_key(*key))
            && analysis.settings().any(|s| s.name() == "method")
        {
            given.entry("method").or_insert("xprime".into());
        }
        let method =
            given.get("method").unwrap_or(&map["method"]).as_str().unwrap_or_default().to_owned();
        for (key, value) in given {
            let setting =
                analysis.settings().find(|setting| setting.name() == key).ok_or_else(|| {
                    let all = analysis.settings().map(Setting::name).collect::<Vec<_>>().join(", ");
                    Error::refused(
                        format!("{} is not an option of {name}", quoted(&key)),
                        format!("Its options are {all}"),
                    )
                })?;
            if !setting.bears_on(analysis, &method) && setting.check(&value)? != map[&key] {
                let remedy =
                    format!("Set method to {}, or leave it out", setting.methods().join(" or "));
                return Err(Error::refused(
                    format!("{key} does not apply to the method {}", quoted(&method)),
                    remedy,
                ));
            }
            map.insert(key, setting.check(&value)?);
        }
        serde_json::from_value(map.into())
            .map_err(|error| Error::refused(error.to_string(), example))
    }

    /// A job that only carries those of the given settings that bear on reading a file.
    pub fn for_reading(given: &Value) -> Result<Self> {
        let mut map = Analysis::Scan.defaults();
        for setting in SETTINGS.iter().filter(|setting| READING.contains(&setting.name().as_str()))
        {
            if let Some(value) = given.get(setting.name()).filter(|value| !value.is_null()) {
                map.insert(setting.name(), setting.check(value)?);
            }
        }
        Ok(serde_json::from_value(map.into()).expect("each value was checked"))
    }

    fn to_map(&self) -> Map<String, Value> {
        match serde_json::to_value(self) {
            Ok(Value::Object(map)) => map,
            _ => unreachable!("a job is a struct of plain values"),
        }
    }

    /// The settings that shape the report, with files named without their folders.
    pub(super) fn stated(&self) -> Map<String, Value> {
        let mut all = self.to_map();
        let method = all["method"].as_str().unwrap_or_default().to_owned();
        let stated = self.analysis.settings().filter(|setting| {
            setting.name() != "workers" && setting.bears_on(self.analysis, &method)
        });
        let entry = |setting: &Setting| match (setting.accepts, all.remove(&setting.name())?) {
            (_, Value::Null) => None,
            (Accepts::File(_) | Accepts::Text, Value::String(path)) => {
                Some((setting.name(), base_name(&path).into()))
            }
            (_, value) => Some((setting.name(), value)),
        };
        stated.filter_map(entry).collect()
    }

    pub(super) fn most_motifs(&self) -> usize {
        self.motifs.unwrap_or(if self.method == Method::Seme { 50 } else { 6 }) as usize
    }

    pub fn orientation(&self) -> Orientation {
        self.orientation
    }

    pub fn workers(&self) -> Option<usize> {
        self.workers.map(|count| count as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;

    #[test]
    fn every_offered_choice_and_limit_is_accepted() {
        for analysis in Analysis::ALL {
            for setting in analysis.settings() {
                let values = match setting.accepts {
                    Accepts::Choice(words) => words.iter().map(|word| json!(word)).collect(),
                    Accepts::Whole(least, most) => vec![json!(least), json!(most)],
                    Accepts::Number(least, most) => vec![json!(least), json!(most)],
                    _ => Vec::new(),
                };
                for value in values {
                    let mut job = json!({"analysis": analysis, "input": "x", "method": setting.methods().first().filter(|_| analysis.settings().any(|own| own.name() == "method"))});
                    job[setting.name()] = value.clone();
                    assert_eq!(
                        Job::from_json(&job.to_string()).unwrap().to_map()[&setting.name()],
                        value
                    );
                }
            }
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
            message(json!({"analysis": "scan", "input": "x", "pvalue": 2}))
                .contains("from 1e-30 to 1")
        );
    }
}
