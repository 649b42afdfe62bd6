//! The settings of `changes`, and which of its maps belong to which condition.

use crate::formats::{base_name, counted, distinct_name};
use crate::job::input::Inputs;
use crate::job::input::settings::{MapPart, genes, genome, longest_loop};
use crate::job::settings::{FileKind, file, group, number, settings, text};
use crate::{Error, Result};

settings! {
    pub struct Settings {
        versus: Option<String> = file(None, &[], "Second map",
            "The map to compare with, unless it is among the inputs")
            .other_files(&[FileKind::Contacts])
            .per_input(),
        conditions: Option<String> = text("Conditions",
            "With replicates, the condition of each map in their order, such as wt,wt,ko,ko")
            .per_input(),
        part: MapPart = group(),
        genome: Option<String> = genome(),
        genes: Option<String> = genes(
            "An annotation as GTF, GFF3 or BED12, to show beside the map and to tell compartment A from B"),
        ctcf: Option<String> = file(None, &[], "CTCF peaks",
            "Peaks of CTCF in the first condition, to count at the anchors")
            .other_files(&[FileKind::Peaks])
            .usual_beside(&[FileKind::Contacts]),
        versus_ctcf: Option<String> = file(None, &[], "Second CTCF peaks",
            "Those of the second condition, to ask whether binding changes with the loops")
            .other_files(&[FileKind::Peaks]),
        track: Option<String> = file(None, &[], "Track",
            "Peaks, bedGraph, wig or bigWig of open or active chromatin, to tell compartment A from B")
            .usual_files(&[FileKind::Track])
            .other_files(&[FileKind::Peaks]),
        versus_track: Option<String> = file(None, &[], "Second track",
            "A track to show under the second map")
            .other_files(&[FileKind::Track, FileKind::Peaks]),
        variants: Option<String> = file(None, &[], "Variants",
            "Variants in which the conditions differ, to count at the anchors")
            .other_files(&[FileKind::Variants])
            .usual_beside(&[FileKind::Contacts]),
        longest: Option<String> = longest_loop(),
        fdr: f64 = number(0.05, 1e-6..=0.25, "False discovery rate",
            "The largest q-value of a change"),
    }
}

/// The maps of a job, in their order.
pub struct Design<'a> {
    pub maps: Vec<&'a str>,
    /// Each condition's name, and its maps.
    pub conditions: [(String, Vec<usize>); 2],
}

/// Two files' names, without the endings that they share or do not need.
fn short_names(paths: [&str; 2]) -> [String; 2] {
    let [mut first, mut second] = paths.map(|path| distinct_name(path, paths.into_iter()));
    while let Some((a, b)) = first.rsplit_once('.').zip(second.rsplit_once('.'))
        && a.1 == b.1
        && [a.0, b.0].iter().all(|rest| !base_name(rest).is_empty())
    {
        (first, second) = (a.0, b.0);
    }
    let stems = [first, second].map(|name| name.split('.').next().unwrap_or_default());
    if stems[0] != stems[1] && stems.iter().all(|stem| !base_name(stem).is_empty()) {
        [first, second] = stems;
    }
    if first == second { ["the first map", "the second map"] } else { [first, second] }
        .map(str::to_owned)
}

impl<'a> Design<'a> {
    pub fn new<'b: 'a>(inputs: &Inputs<'b>, settings: &'a Settings) -> Result<Self> {
        let others = inputs.further.iter().chain(&settings.versus).map(String::as_str);
        let maps: Vec<&str> = [inputs.input].into_iter().chain(others).collect();
        let example = "Name the condition of each map with conditions, such as wt,wt,ko,ko";
        let labels: Vec<String> = match (&settings.conditions, &maps[..]) {
            (_, [_]) => {
                return Err(Error::refused(
                    "changes compares two maps, and has one",
                    "Give a second map",
                ));
            }
            (Some(labels), _) => labels.split(',').map(|label| label.trim().into()).collect(),
            (None, &[first, second]) => short_names([first, second]).into(),
            (None, _) => {
                let cause =
                    format!("it is not known which of the {} maps are replicates", maps.len());
                return Err(Error::refused(cause, example));
            }
        };
        if labels.len() != maps.len() || labels.iter().any(String::is_empty) {
            let named = labels.iter().filter(|label| !label.is_empty()).count();
            let cause =
                format!("conditions has {} for {} maps", counted(named, "name"), maps.len());
            return Err(Error::refused(cause, example));
        }
        let mut conditions = Vec::<(String, Vec<usize>)>::new();
        for (at, label) in labels.into_iter().enumerate() {
            match conditions.iter_mut().find(|known| known.0 == label) {
                Some((_, own)) if own.iter().any(|&other| maps[other] == maps[at]) => {
                    return Err(Error::refused("this is given twice", "Give each library once")
                        .in_file(maps[at]));
                }
                Some((_, own)) => own.push(at),
                None => conditions.push((label, vec![at])),
            }
        }
        let cause =
            format!("the maps are of {}, and not of two", counted(conditions.len(), "condition"));
        Ok(Self {
            maps,
            conditions: conditions.try_into().map_err(|_| Error::refused(cause, example))?,
        })
    }
}
