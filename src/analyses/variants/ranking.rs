//! The stages that rank motifs by how well their changes follow measured effects.

use super::{
    listing::site,
    stored::{Ranked, Ranking, Standing},
};
use crate::{
    Result,
    base::{
        motif::Motif,
        seq::Strand,
        stats::qvalues_of,
        tasks::{Device, Shared, Task},
    },
    formats::{grouped, limits, variants::Record},
    job::Run,
    motifs::variants::{
        Alleles, Variants,
        effects::{Association, Measured, Verdict},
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
        let tests =
            self.0.deltas(&measured.variants).into_iter().map(|deltas| measured.test(&deltas));
        self.0.members.iter().copied().zip(tests).collect()
    }
}

/// The significant motifs, best first, and the size of their library.
#[derive(Serialize, Deserialize)]
pub struct Explain(Vec<Motif>, usize);

impl Task for Explain {
    type Data = Measured;
    type Output = Vec<Verdict>;

    async fn run(self, measured: &Measured, _: Option<&dyn Device>) -> Self::Output {
        measured.verdicts(&self.0, self.1)
    }
}

/// The variants that have a measured effect.
pub struct Effects {
    variants: Variants,
    values: Vec<f64>,
    ids: Vec<String>,
    is_cut: bool,
}

impl Effects {
    pub fn new(flank: usize) -> Self {
        Self { variants: Variants::new(flank), values: Vec::new(), ids: Vec::new(), is_cut: false }
    }

    pub fn add(&mut self, record: &Record, alleles: Alleles) {
        let Some(effect) = record.effect else { return };
        self.is_cut = self.values.len() == limits::EFFECTS;
        if !self.is_cut {
            self.variants.push_alleles(alleles);
            self.values.push(effect);
            self.ids.push(record.id.clone());
        }
    }

    /// Nothing where there are no effects, or too few.
    pub async fn rank(
        self,
        run: &mut Run<'_>,
        library: &[Motif],
        strand: Strand,
    ) -> Result<Option<Ranking>> {
        let Self { variants, values, ids, is_cut } = self;
        if values.is_empty() {
            return Ok(None);
        }
        if is_cut {
            run.inputs.warn(format!(
                "Motifs were ranked on the first {} effects only.",
                grouped(limits::EFFECTS)
            ));
        }
        let measured = Shared::new(Measured::new(variants, &values, strand));
        let places = measured.data.neighbourhood_count();
        if places < FEWEST_PLACES {
            run.inputs.warn(format!("Motifs were not ranked, as the effects are from fewer than {FEWEST_PLACES} separate places."));
            return Ok(None);
        }
        let tasks = Group::all(library, strand).into_iter().map(TestMotifs).collect();
        let mut tests =
            run.host.stage("Ranking motifs by the effects", &measured, tasks).await?.concat();
        tests.sort_by(|a, b| b.1.zscore.abs().total_cmp(&a.1.zscore.abs()).then(a.0.cmp(&b.0)));
        let qvalues = qvalues_of(tests.iter().map(|(_, test)| test.pvalue()));
        let significant =
            &tests[..qvalues.iter().take_while(|qvalue| qvalue.is_significant()).count()];
        let explain = significant.last().map(|_| {
            Explain(
                significant.iter().map(|&(motif, _)| library[motif].clone()).collect(),
                library.len(),
            )
        });
        let verdicts =
            run.host.stage("Grouping motifs", &measured, Vec::from_iter(explain)).await?.concat();

        let standing =
            verdicts.iter().enumerate().filter(|(_, verdict)| **verdict == Verdict::Stands);
        let standing = standing.take(MOST_SHOWN).map(|(rank, _)| {
            let index = tests[rank].0;
            let deltas = Group::new(library, &[index], strand)
                .deltas(&measured.data.variants)
                .swap_remove(0);
            let mut points: Vec<[f32; 2]> = deltas
                .iter()
                .zip(&values)
                .map(|(&delta, &effect)| {
                    [delta as f32, effect.clamp(f32::MIN.into(), f32::MAX.into()) as f32]
                })
                .collect();
            points.sort_by(|a, b| b[0].abs().total_cmp(&a[0].abs()));
            points.truncate(PLOTTED);
            let support = |at: &usize| deltas[*at] * values[*at] * tests[rank].1.zscore;
            let clearest =
                (0..deltas.len()).max_by(|a, b| support(a).total_cmp(&support(b))).unwrap_or(0);
            let site = site(
                &library[index],
                measured.data.variants.get(clearest),
                deltas[clearest] > 0.0,
                strand,
            );
            Standing { rank, points, example: ids[clearest].clone(), site }
        });
        let ranked =
            tests.iter().zip(qvalues).enumerate().map(|(rank, (&(motif, test), qvalue))| Ranked {
                motif,
                correlation: test.correlation,
                zscore: test.zscore,
                pvalue: test.pvalue(),
                qvalue: if let Some(&Verdict::Weak(corrected)) = verdicts.get(rank) {
                    corrected
                } else {
                    qvalue
                },
                explained_by: match verdicts.get(rank) {
                    Some(&Verdict::ExplainedBy(stronger)) => Some(tests[stronger].0),
                    _ => None,
                },
            });
        let (variants, places) = (values.len() as u64, places as u64);
        Ok(Some(Ranking {
            variants,
            places,
            motifs: ranked.collect(),
            standing: standing.collect(),
        }))
    }
}
