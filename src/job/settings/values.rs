//! Checking what a user asked for against a list of settings.

use super::{Accepts, COLUMNS, METHOD, Setting, Values};
use crate::formats::{base_name, quoted};
use crate::{Error, Result};
use serde_json::Value;

pub fn defaults(settings: &[Setting]) -> Values {
    settings.iter().map(|setting| (setting.name.clone(), setting.default.clone())).collect()
}

/// Empty for an analysis that has only one method.
pub fn method_of(values: &Values) -> &str {
    values.get(METHOD).and_then(Value::as_str).unwrap_or_default()
}

/// A value for every setting of the command: the given one, or else its default.
pub fn checked(command: &str, settings: &[Setting], mut given: Values) -> Result<Values> {
    let implying =
        settings.iter().find(|setting| setting.implies_method && given.contains_key(&setting.name));
    if let Some(&method) = implying.and_then(|setting| setting.methods.first()) {
        given.entry(METHOD).or_insert(method.into());
    }
    let mut values = defaults(settings);
    let method = method_of(if given.contains_key(METHOD) { &given } else { &values }).to_owned();
    for (name, value) in given {
        let setting = settings.iter().find(|setting| setting.name == name).ok_or_else(|| {
            let names: Vec<&str> = settings.iter().map(|setting| setting.name.as_str()).collect();
            Error::refused(
                format!("{} is not an option of {command}", quoted(&name)),
                format!("Its options are {}", names.join(", ")),
            )
        })?;
        let value = setting.check(&value)?;
        if !setting.bears_on(&method) && value != setting.default {
            return Err(Error::refused(
                format!("{name} does not apply to the method {}", quoted(&method)),
                format!("Set method to {}, or leave it out", setting.methods.join(" or ")),
            ));
        }
        values.insert(name, value);
    }
    Ok(values)
}

/// The values that a report states: those that bear on its method, with no folders in file names.
pub fn stated(settings: &[Setting], values: &Values) -> Values {
    let entry = |setting: &Setting| match (setting.accepts, values.get(&setting.name)?) {
        (_, Value::Null) => None,
        (Accepts::File(_) | Accepts::Text, Value::String(path)) if setting.name != COLUMNS => {
            Some((setting.name.clone(), base_name(path).into()))
        }
        (_, value) => Some((setting.name.clone(), value.clone())),
    };
    settings
        .iter()
        .filter(|setting| setting.bears_on(method_of(values)))
        .filter_map(entry)
        .collect()
}
