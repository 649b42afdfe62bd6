//! The sequences that are scored, and those of them on which the values are tested.

use super::settings::Settings;
use super::values::{FEWEST_VALUES, Values};
use crate::Result;
use crate::base::seq::Sequences;
use crate::base::stats::Stream;
use crate::job::Run;
use crate::job::input::settings::Repeats;
use crate::job::input::{Loaded, evidence};
use crate::motifs::discover::xprime::occupancy::Openness;
use crate::motifs::modules::explain::Part;
use crate::motifs::modules::ranking::{ScoredSequences, Tested};
use crate::motifs::modules::regression::{Response, covariates};
use crate::motifs::repeats::hidden_kinds;
use crate::report::percent;
use rand::seq::SliceRandom;

const HOLDING_OUT: Stream = Stream::named("score holding out");
/// One sequence in this many is held out of the search for modules, to judge them.
const SEQUENCES_PER_HELD_OUT: usize = 3;
/// With fewer sequences, neither part could show a module.
const FEWEST_TO_SEARCH: usize = 90;
/// GC content, length or repeats get a notice from this share on.
const NOTABLE: f64 = 0.01;

/// `levels` are those of the positional prior, for the same sequences.
pub fn scored(
    sequences: Sequences,
    levels: Option<Sequences>,
    settings: &Settings,
) -> ScoredSequences {
    let openness =
        levels.map(|levels| Openness::new(levels, settings.occupancy.occupancy_strength));
    ScoredSequences { sequences, openness, combine: settings.combine }
}

/// Nothing, with a notice, where too few sequences are distinct and long enough to test.
pub async fn prepare(
    run: &mut Run<'_>,
    settings: &Settings,
    (loaded, levels): (&Loaded, Option<&Sequences>),
    values: &Values,
    is_dna: bool,
) -> Result<Option<Tested>> {
    let input = run.inputs.input;
    let valued: Vec<usize> =
        (0..values.all.len()).filter(|&index| values.all[index].is_some()).collect();
    let part = loaded.subset(|index| values.all[index].is_some());
    let (mut sequences, kept) = if is_dna {
        let distinct = evidence(&mut run.inputs, input, &part, &settings.sample.windows);
        distinct
            .map(|(sequences, overlaps)| {
                (sequences, overlaps.kept.iter().map(|&index| valued[index]).collect())
            })
            .unwrap_or_default()
    } else {
        (part.sequences, valued)
    };
    if kept.len() < FEWEST_VALUES {
        run.inputs.warn(format!("Nothing was tested, as fewer than {FEWEST_VALUES} of the sequences with a value are distinct and long enough for a site."));
        return Ok(None);
    }
    let whole: Sequences = kept.iter().map(|&index| loaded.sequences.get(index)).collect();
    if is_dna && settings.repeats == Repeats::Auto {
        let hidden = run.hide_repeats(&mut sequences).await?;
        if hidden >= NOTABLE {
            let kinds = hidden_kinds(run.inputs.strand);
            run.inputs.warn(format!("{kinds} make up {} of the letters. They were set apart from the tests, but count in scores.tsv.", percent(hidden)));
        }
    }
    let known: Vec<f64> = kept.iter().filter_map(|&index| values.all[index]).collect();
    for (name, columns) in ["GC content", "length"].into_iter().zip(covariates(&whole, is_dna)) {
        let (share, pvalue) = Response::new(known.clone(), columns).explained_by_covariates();
        if share >= NOTABLE && pvalue.corrected_for(2).is_significant() {
            run.inputs.warn(format!("The values depend on {name}, which explains {} of their variance. Every test allows for that.", percent(share)));
        }
    }

    let part_of = |members: Vec<usize>| {
        let chosen: Sequences = members.iter().map(|&member| sequences.get(member)).collect();
        let response =
            Response::of(&chosen, members.iter().map(|&member| known[member]).collect(), is_dna);
        Part { members, response }
    };
    let parts = (settings.terms > 0 && kept.len() >= FEWEST_TO_SEARCH).then(|| {
        let mut fitted: Vec<usize> = (0..kept.len()).collect();
        fitted.shuffle(&mut HOLDING_OUT.random(run.seed));
        let held_out = fitted.split_off(kept.len() - kept.len() / SEQUENCES_PER_HELD_OUT);
        [fitted, held_out].map(part_of)
    });
    let response = Response::of(&sequences, known, is_dna);
    let levels = levels.map(|levels| kept.iter().map(|&index| levels.get(index)).collect());
    Ok(Some(Tested {
        scored: scored(sequences, levels, settings),
        response,
        is_logistic: values.is_logistic,
        parts,
    }))
}
