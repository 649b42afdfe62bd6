//! The stages that rank motifs by how well their changes follow measured effects.

use super::stored::{Ranked, Ranking, Standing};
use crate::{
    Error, Result,
    formats::{grouped, limits, quoted},
    framework::Run,
    motif::Motif,
    runtime::{Device, Host, Shared, Task},
    stats::{Log10, qvalues_of},
    variation::{
        Alleles, Variants,
        effects::{Association, Measured},
        occupancy::Group,
    },
};
use serde::{Deserialize, Serialize};

/// A Z-score from fewer independent places than this could reach no q-value.
const FEWEST_PLACES: usize = 10;
/// The motifs that get a card.
const MOST_SHOWN: usize = 12;
/// A card plots so many of the largest changes.
const PLOTTED: usize = 200;

#[derive(Serialize, Deserialize)]
pub struct TestMotifs(Group);

impl Task for TestMotifs {
    type Data = Measured;
    /// Each with its motif's index.
    type Output = Vec<(usize, Association)>;

    async fn run(self, measured: &Measured, _: Option<&dyn Device>) -> Self::Output {
        let tests = self.0.deltas(&measured.variants).into_iter().map(|deltas| measured.test(&deltas));
        self.0.members.iter().copied().zip(tests).collect()
    }
}

/// The significant motifs, best first, and the largest of their p-values.
#[derive(Serialize, Deserialize)]
pub struct Explain(Vec<Motif>, Log10);

impl Task for Explain {
    type Data = Measured;
    type Output = Vec<Option<usize>>;

    async fn run(self, measured: &Measured, _: Option<&dyn Device>) -> Self::Output {
        measured.explainers(&self.0, self.1)
    }
}

/// The variants that have a measured effect.
pub struct Effects {
    variants: Variants,
    values: Vec<f64>,
    is_cut: bool,
}

impl Effects {
    pub fn new(flank: usize) -> Self {
        Self { variants: Variants::new(flank), values: Vec::new(), is_cut: false }
    }

    pub fn add(&mut self, alleles: Alleles, effect: Option<f64>) {
        let Some(effect) = effect else { return };
        self.is_cut = self.values.len() == limits::EFFECTS;
        if !self.is_cut {
            self.variants.push_alleles(alleles);
            self.values.push(effect);
        }
    }

    /// Nothing where there are no effects, or too few. `named` is the field that the user gave for them.
    pub async fn rank(
        self,
        run: &mut Run<'_, impl Host>,
        library: &[Motif],
        named: Option<&str>,
    ) -> Result<Option<Ranking>> {
        let Self { variants, values, is_cut } = self;
        if values.is_empty() {
            let Some(name) = named else { return Ok(None) };
            let cause = format!("no variant has a value of {}", quoted(name));
            return Err(Error::refused(cause, "Check the name of the effect").in_file(run.inputs.input));
        }
        if is_cut {
            run.inputs.warn(format!("Motifs were ranked on the first {} effects only.", grouped(limits::EFFECTS)));
        }
        let measured = Shared::new(Measured::new(variants, &values));
        let places = measured.data.neighbourhood_count();
        if places < FEWEST_PLACES {
            run.inputs.warn(format!("Motifs were not ranked, as the effects are from fewer than {FEWEST_PLACES} separate places."));
            return Ok(None);
        }
        let tasks = Group::all(library).into_iter().map(TestMotifs).collect();
        let mut tests = run.host.stage("Ranking motifs by the effects", &measured, tasks).await?.concat();
        tests.sort_by(|a, b| b.1.zscore.abs().total_cmp(&a.1.zscore.abs()).then(a.0.cmp(&b.0)));
        let qvalues = qvalues_of(tests.iter().map(|(_, test)| test.pvalue()));
        let significant = &tests[..qvalues.iter().take_while(|qvalue| qvalue.is_significant()).count()];
        let explain = significant.last().map(|(_, weakest)| {
            Explain(significant.iter().map(|&(motif, _)| library[motif].clone()).collect(), weakest.pvalue())
        });
        let explainers = run.host.stage("Grouping motifs", &measured, Vec::from_iter(explain)).await?.concat();

        let standing = explainers.iter().enumerate().filter(|(_, explainer)| explainer.is_none());
        let standing = standing.take(MOST_SHOWN).map(|(rank, _)| {
            let index = tests[rank].0;
            let deltas = Group::new(library, &[index]).deltas(&measured.data.variants).swap_remove(0);
            let mut points: Vec<[f32; 2]> = deltas.iter().zip(&values).map(|(&delta, &effect)| [delta as f32, effect.clamp(f32::MIN.into(), f32::MAX.into()) as f32]).collect();
            points.sort_by(|a, b| b[0].abs().total_cmp(&a[0].abs()));
            points.truncate(PLOTTED);
            Standing { rank, motif: library[index].clone(), points }
        });
        let ranked = tests.iter().zip(qvalues).enumerate().map(|(rank, (&(motif, test), qvalue))| Ranked {
            motif,
            correlation: test.correlation,
            zscore: test.zscore,
            pvalue: test.pvalue(),
            qvalue,
            explained_by: explainers.get(rank).copied().flatten().map(|stronger| tests[stronger].0),
        });
        let (variants, places) = (values.len() as u64, places as u64);
        Ok(Some(Ranking { variants, places, motifs: ranked.collect(), standing: standing.collect() }))
    }
}
