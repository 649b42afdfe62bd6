//! The sequences that pairs are sought in, and a pattern as the tasks pass it on.

use super::describe::{Description, PatternSite};
use crate::base::motif::similarity::periodicity;
use crate::base::stats::Log10;
use crate::base::thresholds::{LETTERS_PER_COMMON, SIMPLE_PERIODICITY};
use crate::motifs::enrich::contrast::Contrast;
use crate::motifs::modules::model::Component;
use crate::motifs::repeats::pieces::{Context, Placed};
use serde::{Deserialize, Serialize};

/// The searched part of the sequences. The control is empty unless there is one of real DNA.
#[derive(Serialize, Deserialize)]
pub struct PairSets {
    pub sets: Contrast,
    /// Of the bound sequences, unless repeats are to be searched like any DNA.
    pub context: Option<Context>,
}

impl PairSets {
    /// Whether a pattern's commonest form is a simple run, or a piece of a repeat.
    pub fn is_repeat(&self, Description { sites, mode, .. }: &Description) -> bool {
        let commonest = sites.iter().filter(|site| site.gaps == mode.0);
        let place = |site: &PatternSite| {
            (site.sequence, site.span.start as usize..site.span.end as usize, site.reverse)
        };
        let placed: Vec<Placed> = commonest.map(place).collect();
        let is_rare = sites.len() * LETTERS_PER_COMMON < self.sets.bound.letters();
        self.context.as_ref().is_some_and(|context| {
            periodicity(&mode.2) >= SIMPLE_PERIODICITY
                || context.is_piece(&placed)
                || is_rare && context.is_leftover(&placed)
        })
    }

    /// The p-value that more of the bound sequences hold a pair, given both sets' holders in order.
    pub fn against_control(&self, mut holders: [Vec<usize>; 2]) -> Log10 {
        holders.iter_mut().for_each(Vec::dedup);
        match self.sets.is_real() {
            true => self.sets.pvalue(self.sets.holders(holders.map(Vec::into_iter))),
            false => Log10(f64::MIN),
        }
    }
}

/// A pattern before its boxes are named.
#[derive(Serialize, Deserialize)]
pub struct Candidate {
    pub components: Vec<Component>,
    pub fixed_gap: Option<u32>,
    pub any_orientation: bool,
    pub quorum: u32,
    pub expected: f64,
    pub evalue: Log10,
    pub description: Description,
}
