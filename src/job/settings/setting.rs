//! One option of an analysis, as a user sees it, and the check of a value for it.

use super::FileKind;
use crate::formats::quoted;
use crate::formats::table::is_grouped;
use crate::{Error, Result};
use serde_json::{Map, Value};

/// Values by the names of their settings; null where one follows from the data.
pub type Values = Map<String, Value>;

/// The setting by which an analysis that has several methods chooses one.
pub const METHOD: &str = "method";
/// The setting that gives the columns of tables their roles.
pub const COLUMNS: &str = "columns";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Accepts {
    /// A file, or one of these words.
    File(&'static [&'static str]),
    Choice(&'static [&'static str]),
    Whole(u64, u64),
    Number(f64, f64),
    Text,
    Flag,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Setting {
    pub topic: Topic,
    /// The long option, and the key in the script API.
    pub name: String,
    pub label: &'static str,
    pub help: &'static str,
    pub accepts: Accepts,
    pub default: Value,
    /// What a menu calls the choice of no value.
    pub unset: &'static str,
    /// The methods that it bears on; empty where it does not depend on the method.
    pub methods: Vec<&'static str>,
    /// Whether giving it chooses the first of those methods, unless one is named.
    pub implies_method: bool,
    /// Whether it only bears on peak files.
    pub is_for_peaks: bool,
    /// Whether its value means nothing once the input is replaced.
    pub is_per_input: bool,
    /// The files whose usual role it is.
    pub usual_files: &'static [FileKind],
    /// The files that a user may also give this role.
    pub other_files: &'static [FileKind],
    /// Beside an input of these kinds, it is the usual role of all those files.
    pub usual_beside: &'static [FileKind],
}

/// The group of the form that a setting is in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Topic {
    Main,
    Method,
    Reading,
    Computing,
}

impl Topic {
    /// The groups and their headings, in the order of the form.
    pub const ALL: [(Self, &str); 4] = [
        (Self::Main, "Most often changed"),
        (Self::Method, "The method"),
        (Self::Reading, "Reading the files"),
        (Self::Computing, "Computing"),
    ];
}

/// A setting's value as a user would type it.
pub fn plain(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

impl Setting {
    pub fn bears_on(&self, method: &str) -> bool {
        self.methods.is_empty() || self.methods.contains(&method)
    }

    pub fn takes(&self, kind: FileKind) -> bool {
        self.usual_files.contains(&kind) || self.other_files.contains(&kind)
    }

    /// Text is taken for any type, as that is what a command line and a form give.
    pub fn check(&self, value: &Value) -> Result<Value> {
        let text = plain(value);
        if matches!(self.accepts, Accepts::Number(..)) && is_grouped(text.trim(), ',') {
            let [count, fraction] =
                ["", "."].map(|mark| text.trim().replacen(',', mark, 1).replace(',', ""));
            let cause = format!(
                "the comma in {} {} may mark thousands or decimals",
                self.name,
                quoted(&text)
            );
            return Err(Error::refused(cause, format!("Write {count} or {fraction}")));
        }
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
        let cause = || format!("{} cannot be {}", self.name, quoted(&text));
        checked.ok_or_else(|| Error::refused(cause(), format!("Give {wanted}")))
    }
}
