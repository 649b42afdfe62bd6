//! Laying out what is searched for pairs, and running the search.

use super::settings::PatternSettings;
use crate::base::motif::Motif;
use crate::base::seq::{Background, Sequences};
use crate::base::tasks::{Host, Shared};
use crate::formats::{grouped, limits};
use crate::job::input::{Inputs, Study, capacity};
use crate::motifs::enrich::contrast::Contrast;
use crate::motifs::pairs::chosen::{SpaceMotifs, both_ways};
use crate::motifs::pairs::flexible::{self, Depth};
use crate::motifs::pairs::sets::{Candidate, PairSets};
use crate::motifs::repeats::pieces::Context;
use crate::{Error, Result};

/// Beyond this a quick search takes an even sample of the ranks.
const QUICK_LETTERS: usize = 3_000_000;
/// More letters of a control would tell little more.
const MOST_CONTROL_LETTERS: usize = 3_000_000;

#[derive(Clone, Copy)]
pub struct PairSearch<'a> {
    pub settings: &'a PatternSettings,
    pub depth: Depth,
    /// The file to name in a refusal.
    pub input: &'a str,
}

pub struct Searched<'a> {
    pub settings: &'a PatternSettings,
    pub sets: Shared<PairSets>,
    /// The search takes every `step`th sequence of the study.
    pub step: usize,
    pub candidates: Vec<Candidate>,
    /// How they were sought, as the start of a sentence.
    pub how: String,
}

/// The two that the user names, if any.
pub async fn chosen_motifs(
    inputs: &mut Inputs<'_>,
    settings: &PatternSettings,
) -> Result<Option<[Motif; 2]>> {
    let Some(names) = &settings.pair else { return Ok(None) };
    let motifs = inputs.named_motifs("pair", names).await?;
    motifs.try_into().map(Some).map_err(|motifs: Vec<Motif>| {
        Error::refused(
            format!("pair takes two motifs, not {}", motifs.len()),
            "Give two, such as GATA1,TAL1",
        )
    })
}

impl<'a> PairSearch<'a> {
    /// With two `chosen` motifs, only their spacing is tested.
    pub async fn run(
        self,
        host: &dyn Host,
        study: &Study,
        chosen: Option<[Motif; 2]>,
    ) -> Result<Searched<'a>> {
        let Self { settings, depth, input } = self;
        let scope = &study.scopes[0];
        let sample = |all: &Sequences, most: usize| all.sample(scope.longest(), most);

        let (bound, step) =
            sample(&study.bound, if depth == Depth::Quick { QUICK_LETTERS } else { usize::MAX });
        capacity::check_searched(input, &bound, limits::GRAMMAR_LETTERS)?;
        let sets = match study.control_of(scope).map(|all| sample(all, MOST_CONTROL_LETTERS).0) {
            Some(control) => Contrast::with_real(bound, control),
            None => Contrast::new(bound, Sequences::default()),
        }
        .on(study.strand);
        let context =
            || Context::new(&study.as_given(step, scope.longest()).collect(), &sets.bound);
        let sets = Shared::new(PairSets { context: study.sets_repeats_apart.then(context), sets });
        let (candidates, how) = match chosen {
            Some(motifs) => {
                let background = Background::on(&sets.data.sets.bound, study.strand);
                let oriented = |motif: Motif| {
                    (
                        both_ways(&motif, settings.site_pvalue, background, study.strand),
                        motif.matrix.width(),
                    )
                };
                let task = SpaceMotifs {
                    motifs: motifs.map(oriented).into(),
                    joining: settings.joining(),
                };
                let found = host.stage("Measuring gaps", &sets, vec![task]).await?.swap_remove(0);
                (
                    found.into_iter().map(|(_, candidate)| candidate).collect(),
                    "The two motifs were sought".into(),
                )
            }
            None => {
                let found = flexible::patterns(host, settings.search(depth), &sets).await;
                let (found, tried) = found.map_err(|error| error.in_file(input))?;
                let tried = grouped(tried);
                (
                    found,
                    format!("DFGP tried {tried} pairs of words, which its E-values correct for,"),
                )
            }
        };
        Ok(Searched { settings, sets, step, candidates, how })
    }
}
