//! Laying out what is searched for pairs, and running the search.

use super::{
    chosen::{SpaceMotifs, both_ways},
    field::{Candidate, PairSets},
    flexible,
    settings::{Depth, PatternSettings},
};
use crate::{
    Result,
    base::{
        motif::Motif,
        seq::{Background, Sequences},
        tasks::{Host, Shared},
    },
    formats::limits,
    job::input::{Study, capacity},
    motifs::{enrich::contrast::Contrast, repeats::pieces::Context},
};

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
    pub field: Shared<PairSets>,
    /// One in so many of the study's sequences is in the field.
    pub step: usize,
    pub candidates: Vec<Candidate>,
    /// How they were sought, as the start of a sentence.
    pub how: String,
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
        let field = Shared::new(PairSets { context: study.sets_repeats_apart.then(context), sets });
        let (candidates, how) = match chosen {
            Some(motifs) => {
                let background = Background::on(&field.data.sets.bound, study.strand);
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
                let found = host.stage("Measuring gaps", &field, vec![task]).await?.swap_remove(0);
                (
                    found.into_iter().map(|(_, candidate)| candidate).collect(),
                    "The two motifs were sought".into(),
                )
            }
            None => flexible::patterns(self, host, &field).await?,
        };
        Ok(Searched { settings, field, step, candidates, how })
    }
}
