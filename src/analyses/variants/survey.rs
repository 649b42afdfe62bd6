//! The first pass over the variants, which finds any fault early and gathers what the null needs.

use super::placing::{Losses, Placer};
use crate::{
    Error, Result,
    base::stats::Random,
    formats::{
        grouped, limits,
        variants::{Context, Reader, Record},
    },
    motifs::variants::null::LengthCounts,
};
use rand::RngExt;

/// The surroundings of so many variants stand for those of all.
const SAMPLED: usize = 5000;
/// How far they reach in a genome: well past the peak in which a variant may lie.
const REACH: usize = 500;
/// Around few variants they reach further, to hold so many letters on either side in all.
const FEWEST_LETTERS: usize = 250_000;

#[derive(Default)]
pub struct Survey {
    pub count: u64,
    /// How many lie on a chromosome of the genome, or have flanks.
    pub placeable: u64,
    pub lengths: LengthCounts,
    /// Those whose given flanks cut off some of the windows of a motif of the usual width.
    pub cramped: u64,
    sample: Vec<Record>,
}

impl Survey {
    /// `flank` is what a motif of the usual width needs.
    pub fn of(
        reader: &mut Reader,
        placer: &Placer,
        flank: usize,
        random: &mut Random,
    ) -> Result<Self> {
        let mut survey = Self::default();
        while let Some(record) = reader.record()? {
            survey.count += 1;
            if survey.count > limits::VARIANTS {
                let cause = format!(
                    "there are more than the limit of {} variants",
                    grouped(limits::VARIANTS)
                );
                return Err(Error::refused(
                    cause,
                    "Give them in parts, or only those in your peaks",
                ));
            }
            if !placer.can_place(&record) {
                continue;
            }
            survey.placeable += 1;
            *survey.lengths.entry(record.lengths()).or_default() += 1;
            if let Context::Flanks(flanks) = &record.context {
                survey.cramped += u64::from(flanks.iter().any(|given| given.len() < flank));
            }
            // Reservoir sampling.
            if survey.sample.len() < SAMPLED {
                survey.sample.push(record);
            } else if let Some(kept) =
                survey.sample.get_mut(random.random_range(0..survey.placeable) as usize)
            {
                *kept = record;
            }
        }
        Ok(survey)
    }

    /// The long flanks of a sample of the variants.
    pub fn surroundings(&self, placer: &mut Placer) -> Result<Vec<[Vec<u8>; 2]>> {
        let reach = REACH.max(FEWEST_LETTERS / self.sample.len().max(1));
        let mut losses = Losses::default();
        let flanks = placer.flanks(&mut self.sample.clone(), reach, &mut losses)?;
        losses.check(!self.sample.is_empty())?;
        Ok(flanks.into_iter().flatten().collect())
    }
}
