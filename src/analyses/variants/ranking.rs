//! Gathering the measured effects, and storing how well each motif's changes follow them.

use super::listing::site;
use super::stored::{Ranked, Ranking, Standing};
use crate::Result;
use crate::base::motif::Motif;
use crate::base::seq::Strand;
use crate::base::tasks::Shared;
use crate::formats::variants::Record;
use crate::formats::{grouped, limits};
use crate::job::Run;
use crate::motifs::variants::effects::{self, Measured, Tested, Verdict};
use crate::motifs::variants::occupancy::Group;
use crate::motifs::variants::{Alleles, Variants};

/// A Z-score from fewer independent places than this could reach no q-value.
const FEWEST_PLACES: usize = 10;
/// The motifs that get a card.
const MOST_SHOWN: usize = 12;
/// A card plots this many of the largest changes.
const PLOTTED: usize = 200;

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
        let tests = effects::rank(run.host, &measured, library).await?;
        let standing =
            tests.iter().enumerate().filter(|(_, test)| test.verdict == Some(Verdict::Stands));
        let standing = standing.take(MOST_SHOWN).map(|(rank, test)| {
            let index = test.motif;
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
            let clearest = test.association.clearest(&deltas, &values);
            let site = site(
                &library[index],
                measured.data.variants.get(clearest),
                deltas[clearest] > 0.0,
                strand,
            );
            Standing { rank, points, example: ids[clearest].clone(), site }
        });
        let ranked = tests.iter().map(|&Tested { motif, association, qvalue, verdict }| Ranked {
            motif,
            correlation: association.correlation,
            zscore: association.zscore,
            pvalue: association.pvalue(),
            qvalue: if let Some(Verdict::Weak(corrected)) = verdict { corrected } else { qvalue },
            explained_by: match verdict {
                Some(Verdict::ExplainedBy(stronger)) => Some(tests[stronger].motif),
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
