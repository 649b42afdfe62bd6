//! Which factor each sample is a ChIP of: the one that the user names, the sheet's, or its name's.

use super::settings::FACTORS;
use crate::base::motif::Motif;
use crate::formats::table::not_used;
use crate::formats::{base_name, counted, quoted, sample_name, sample_sheet};
use crate::job::input::Inputs;
use crate::motifs::survey::factor::{Factor, mentioned, symbols_of};
use crate::report::answer::listed;
use crate::{Error, Result};

pub struct Named {
    /// What the report calls it; it may be empty.
    pub symbol: String,
    pub is_given: bool,
    pub known: Option<Factor>,
}

/// The places of the samples that a user's text names, with or without endings and folders.
fn find(text: &str, names: &[String]) -> Vec<usize> {
    let matching = |is: &dyn Fn(&str) -> bool| {
        Some(Vec::from_iter((0..names.len()).filter(|&at| is(&names[at]))))
            .filter(|all| !all.is_empty())
    };
    let (text, own) = (text.trim(), sample_name(text.trim()));
    let with_folder = text.rsplit(['/', '\\']).nth(1).map(|folder| format!("{folder}/{own}"));
    matching(&|name| name == text || Some(name) == with_folder.as_deref())
        .or_else(|| matching(&|name| base_name(name).eq_ignore_ascii_case(own)))
        // MACS adds this to the name of a sample.
        .or_else(|| matching(&|name| name.strip_suffix("_peaks").is_some_and(|name| name == own)))
        .unwrap_or_default()
}

fn from_sheet(inputs: &mut Inputs, path: &str, names: &[String]) -> Result<Vec<Option<String>>> {
    let source = inputs.files.open(path)?;
    let mut sheet = sample_sheet::read(&source, names.len(), &|cell| find(cell, names))?;
    let lacking = names.iter().zip(&sheet.factors).filter(|one| one.1.is_none());
    let lacking = Vec::from_iter(lacking.map(|one| one.0.as_str()));
    sheet.warnings.extend((!lacking.is_empty()).then(|| {
        format!("It has no row for {}, so the name was searched for a factor.", listed(&lacking))
    }));
    let count = names.len() - lacking.len();
    let summary =
        format!("{} ({}{})", counted(count, "sample"), sheet.columns, not_used(&sheet.unused));
    inputs.note(FACTORS, path, count, summary, &sheet.warnings);
    Ok(sheet.factors)
}

/// `typed` is the setting `factor`, in which a later entry overrides an earlier one.
pub fn of(
    inputs: &mut Inputs,
    names: &[String],
    (typed, sheet): (Option<&str>, Option<&str>),
    library: &[Motif],
) -> Result<Vec<Named>> {
    let mut given = match sheet {
        Some(path) => from_sheet(inputs, path, names)?,
        None => vec![None; names.len()],
    };
    let entries = Vec::from_iter(typed.into_iter().flat_map(|text| text.split(',')));
    if entries.iter().filter(|entry| !entry.contains('=')).count() > 1 {
        let remedy = "Name one factor, or write SAMPLE=FACTOR for each sample";
        return Err(Error::refused("factor names several factors, and not their samples", remedy));
    }
    for entry in entries {
        let Some((sample, factor)) = entry.rsplit_once('=') else {
            given.fill(Some(entry.trim().into()));
            continue;
        };
        // A name with a comma can only be given by its place.
        let by_place = sample.trim().parse().ok().filter(|at| (1..=names.len()).contains(at));
        let places = Some(find(sample, names)).filter(|all| !all.is_empty());
        let Some(places) = places.or(by_place.map(|place: usize| vec![place - 1])) else {
            let all = listed(&Vec::from_iter(names.iter().map(String::as_str)));
            let cause = format!("factor names {}, which is no sample", quoted(sample));
            return Err(Error::refused(cause, format!("The samples are {all}")));
        };
        places.into_iter().for_each(|at| given[at] = Some(factor.trim().into()));
    }
    let named = |(name, given): (&String, Option<String>)| {
        let text = given.as_deref().unwrap_or(name);
        let all = mentioned(text, &symbols_of(library));
        let known = Factor::named(all.first().unwrap_or(&text), library);
        if let [first, _, ..] = all[..] {
            inputs.warn(format!(
                "{text} names {}. It was judged as a ChIP of {first}; set factor if it is another.",
                listed(&all)
            ));
        }
        // JASPAR has some human factors only under the mouse's spelling.
        let spelt = |known: &Factor| {
            Some(known.symbol.to_uppercase())
                .filter(|upper| text.contains(upper))
                .unwrap_or(known.symbol.clone())
        };
        let symbol = known.as_ref().map(spelt).or(given.clone());
        Named { symbol: symbol.unwrap_or_default(), is_given: given.is_some(), known }
    };
    Ok(names.iter().zip(given).map(named).collect())
}
