//! The 8-bit filter that rules out most positions before any is scored exactly.
//!
//! A site may fall short of the best score by a budget, which is scaled to 127. Each lookup gives
//! the deficit of two adjacent columns, rounded down so that no site is lost.

use crate::base::motif::ScoreMatrix;
use crate::base::seq::Background;
use serde::{Deserialize, Serialize};

/// A position is ruled out once its deficits sum to this, which is the sign bit.
const RULED_OUT: usize = 128;

/// A lookup costs about as much as exactly scoring this share of all positions.
const LOOKUP_COST: f64 = 6e-4;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Lookup {
    /// The first of the two columns.
    pub column: usize,
    /// Indexed by 4 x the first letter + the second.
    pub deficits: [u8; 16],
}

/// Lookups with the most selective first; only as many as pay for themselves.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Filter(pub Vec<Lookup>);

impl Filter {
    pub fn new(scores: &ScoreMatrix, threshold: i32, background: &Background) -> Self {
        let budget = (i64::from(scores.best()) - i64::from(threshold)).max(1) as u64;
        let pair_chance = |pair: usize| background.0[pair >> 2] * background.0[pair & 3];
        let mut unused = scores.deficits();
        let mut lookups = Vec::new();
        let mut passing = [0.0; RULED_OUT];
        passing[0] = 1.0;
        let mut pass_rates = vec![1.0];
        loop {
            let candidates = unused.windows(2).enumerate().map(|(column, two)| {
                let deficits = std::array::from_fn(|pair| {
                    let deficit = u64::from(two[0][pair >> 2] + two[1][pair & 3]);
                    (deficit * (RULED_OUT as u64 - 1) / budget).min(RULED_OUT as u64) as u8
                });
                let mean: f64 = (0..16).map(|p| f64::from(deficits[p]) * pair_chance(p)).sum();
                (mean, Lookup { column, deficits })
            });
            let best = candidates.max_by(|a, b| a.0.total_cmp(&b.0));
            let Some((_, lookup)) = best.filter(|(mean, _)| *mean > 0.0) else { break };
            unused[lookup.column..][..2].fill([0; 4]);

            let before = std::mem::replace(&mut passing, [0.0; RULED_OUT]);
            for (pair, &deficit) in lookup.deficits.iter().enumerate() {
                let shifted = passing[deficit as usize..].iter_mut();
                shifted.zip(before).for_each(|(sum, chance)| *sum += chance * pair_chance(pair));
            }
            lookups.push(lookup);
            pass_rates.push(passing.iter().sum());
        }
        let cost = |count: usize| count as f64 * LOOKUP_COST + pass_rates[count];
        let cheapest = (0..pass_rates.len()).min_by(|&a, &b| cost(a).total_cmp(&cost(b)));
        lookups.truncate(cheapest.unwrap_or(0));
        Self(lookups)
    }

    pub fn reverse_complement(&self, width: usize) -> Self {
        let flip = |lookup: &Lookup| Lookup {
            column: width - 2 - lookup.column,
            deficits: std::array::from_fn(|pair| {
                lookup.deficits[15 - (pair & 3) * 4 - (pair >> 2)]
            }),
        };
        Self(self.0.iter().map(flip).collect())
    }
}
