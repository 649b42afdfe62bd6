//! The first pass over the variants, which finds any fault early and gathers what the null needs.

use super::placing::{Losses, Placer};
use crate::base::stats::Random;
use crate::formats::variants::{Context, Reader, Record};
use crate::formats::{grouped, limits};
use crate::motifs::variants::Variants;
use crate::motifs::variants::excess::Around;
use crate::motifs::variants::null::LengthCounts;
use crate::{Error, Result};
use rand::RngExt;

/// The surroundings of this many variants stand for those of all.
const SAMPLED: usize = 5000;
const PARTS: usize = 8;
/// How far they reach in a genome: well past the peak in which a variant may lie.
const REACH: usize = 500;
/// Around few variants they reach further, to hold this many letters on either side in all.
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

pub fn check_count(variants: u64) -> Result<()> {
    if variants <= limits::VARIANTS {
        return Ok(());
    }
    let cause = format!("there are more than the limit of {} variants", grouped(limits::VARIANTS));
    Err(Error::refused(cause, "Give them in parts, or only those in your peaks"))
}

impl Survey {
    /// Of the first `most` variants. `flank` is what a motif of the usual width needs.
    pub fn of(
        reader: &mut Reader,
        placer: &Placer,
        flank: usize,
        most: u64,
        random: &mut Random,
    ) -> Result<Self> {
        let mut survey = Self::default();
        while survey.count < most
            && let Some(record) = reader.record()?
        {
            survey.count += 1;
            check_count(survey.count)?;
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

    /// The sample as it would be scored, in parts for several workers.
    pub fn sampled(&self, placer: &mut Placer, flank: usize) -> Result<Vec<Variants>> {
        let mut sample = self.sample.clone();
        let flanks = placer.flanks(&mut sample, flank, &mut Losses::default())?;
        let mut parts = vec![Variants::new(flank); PARTS];
        for (at, (record, flanks)) in sample.iter().zip(flanks).enumerate() {
            if let Some([left, right]) = flanks {
                parts[at % PARTS].push(&left, record.alleles(), &right);
            }
        }
        Ok(parts)
    }

    /// A sample of the variants, with long flanks.
    pub fn surroundings(&self, placer: &mut Placer) -> Result<Vec<Around>> {
        let reach = REACH.max(FEWEST_LETTERS / self.sample.len().max(1));
        let (mut losses, mut sample) = (Losses::default(), self.sample.clone());
        let flanks = placer.flanks(&mut sample, reach, &mut losses)?;
        losses.check(!self.sample.is_empty())?;
        let around = |(flanks, record): (Option<[Vec<u8>; 2]>, &Record)| {
            flanks.map(|[left, right]| [left, record.alleles()[0].to_vec(), right])
        };
        Ok(flanks.into_iter().zip(&sample).filter_map(around).collect())
    }
}
