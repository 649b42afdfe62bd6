//! Discovery in one condition, with the other sequences as its control.

use super::settings::Settings;
use super::subjects::TestedPeaks;
use crate::analyses::discover::search;
use crate::analyses::discover::settings::SearchSettings;
use crate::analyses::discover::stored::Discovery;
use crate::base::motif::Motif;
use crate::formats::quoted;
use crate::job::Run;
use crate::job::input::settings::{NARROW_WINDOW, StudySettings};
use crate::job::input::{Focus, Loaded, Plan};
use crate::job::settings::Settings as _;
use crate::{Error, Result};

/// After a column's name, this asks for its lowest values.
const LOW: &str = ":low";

pub struct Parts {
    /// Which sequences are searched, as a sentence.
    description: String,
    searched: Loaded,
    control: Loaded,
}

/// A set against the other sets, or one end of a ranking against its other half.
pub fn part(subjects: &TestedPeaks, wanted: &str) -> Result<Parts> {
    let all = &subjects.conditions;
    let named = |name: &str| {
        let exact = all.iter().find(|one| one.name == name);
        exact.or_else(|| all.iter().find(|one| one.name.eq_ignore_ascii_case(name)))
    };
    let low = || Some((named(wanted.strip_suffix(LOW)?).filter(|one| !one.is_set)?, true));
    let (condition, is_low) =
        named(wanted).map(|one| (one, false)).or_else(low).ok_or_else(|| {
            let names: Vec<String> = all.iter().map(|one| quoted(&one.name)).collect();
            let cause = format!("{} is no condition to discover motifs in", quoted(wanted));
            Error::refused(cause, format!("Give one of {}", names.join(", ")))
        })?;
    let mut ends = condition.extremes();
    ends.rotate_left(usize::from(is_low));
    let [searched, others] = ends;
    // A peak that two sets share is on both sides.
    let control = if condition.is_set {
        others
    } else {
        let mut ranking = condition.ranking();
        if is_low {
            ranking.reverse();
        }
        ranking[..ranking.len() / 2].to_vec()
    };
    if control.is_empty() {
        let cause = format!("{} holds every peak, which leaves no control", quoted(wanted));
        return Err(Error::refused(cause, "Discover motifs in another set"));
    }
    let [searched, control] = [searched, control].map(|mut indices| {
        indices.sort_unstable();
        subjects.loaded.subset(|index| indices.binary_search(&(index as u32)).is_ok())
    });
    let (name, end) = (&condition.name, if is_low { "lowest" } else { "highest" });
    let description = match condition.is_set {
        true => format!("Motifs were sought in {name}, with the other sets as the control."),
        false => format!(
            "Motifs were sought at the {end} values of {name}, with the other half of the ranking as the control."
        ),
    };
    Ok(Parts { description, searched, control })
}

pub async fn discover(
    run: &mut Run<'_>,
    settings: &Settings,
    Parts { description, searched, control }: Parts,
    library: &[Motif],
) -> Result<Discovery> {
    let (repeats, sample) = (settings.repeats, settings.sample.clone());
    let (method, reading) = (
        SearchSettings::defaults(),
        StudySettings { repeats, sample, ..StudySettings::defaults() },
    );
    let plan =
        Plan { focus: Focus::Whole, draws_control: false, ..method.plan(&reading, NARROW_WINDOW) };
    // The notices on the input have been given.
    let notices = run.inputs.warnings.len();
    let study = run.study_of(plan, Some((searched, control))).await?;
    run.inputs.warnings.0.truncate(notices);
    let presenter = search::discover(run, &method, &study, library, search::Known::Name).await?;
    let discovery = presenter.finish(run, &study, plan.reading().windows, &[]).await?;
    Ok(Discovery { summary: format!("{description} {}", discovery.summary), ..discovery })
}
