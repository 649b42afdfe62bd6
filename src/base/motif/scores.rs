//! Position weight matrices with integer log-odds scores.

use super::Matrix;
use crate::base::seq::Background;
use crate::base::seq::alphabet::along;
use crate::base::thresholds::SITE_BITS;
use serde::{Deserialize, Serialize};

/// Scores are whole hundredths of a bit, so that they add up exactly.
pub const SCORE_UNITS_PER_BIT: f64 = 100.0;

/// The weight of the background among a motif's sites, as in FIMO.
const PSEUDOCOUNT: f64 = 0.1;

/// Log-odds in whole hundredths of a bit. Integers make p-values exact and every back end agree.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ScoreMatrix(Vec<[i32; 4]>);

impl ScoreMatrix {
    /// The scores of frequencies that were counted from `sites` sites.
    pub fn new(matrix: &Matrix, sites: f64, background: &Background) -> Self {
        let score = |frequency: f64, expected: f64| {
            let smoothed = (frequency * sites + PSEUDOCOUNT * expected) / (sites + PSEUDOCOUNT);
            (libm::log2(smoothed / expected) * SCORE_UNITS_PER_BIT).round() as i32
        };
        let columns = matrix.columns().iter();
        Self(columns.map(|c| std::array::from_fn(|b| score(c[b], background.0[b]))).collect())
    }

    pub fn columns(&self) -> &[[i32; 4]] {
        &self.0
    }

    pub fn width(&self) -> usize {
        self.0.len()
    }

    pub fn reverse_complement(&self) -> Self {
        Self(self.0.iter().rev().map(|&[a, c, g, t]| [t, g, c, a]).collect())
    }

    /// The score of the window that these letters begin with, which holds no N.
    pub fn of(&self, codes: &[u8], reverse: bool) -> i32 {
        let letters = along(&codes[..self.width()], reverse);
        self.0.iter().zip(letters).map(|(column, code)| column[usize::from(code)]).sum()
    }

    pub fn best(&self) -> i32 {
        self.0.iter().map(best_of).sum()
    }

    /// The least score of a site: halfway between what three in four of the motif's own sites reach,
    /// and what is rare in a peak.
    /// It rests on the matrix alone, so no control, seed or length of window moves it.
    pub fn site_threshold(&self, matrix: &Matrix) -> i32 {
        /// The lower quartile of a normal distribution.
        const QUARTILE: f64 = -0.6745;
        let (mut mean, mut variance) = (0.0, 0.0);
        for (scores, shares) in self.0.iter().zip(matrix.columns()) {
            let moment = |power| -> f64 {
                scores.iter().zip(shares).map(|(&score, p)| p * f64::from(score).powi(power)).sum()
            };
            (mean, variance) = (mean + moment(1), variance + moment(2) - moment(1).powi(2));
        }
        let own = mean + QUARTILE * variance.max(0.0).sqrt();
        (own.midpoint(SITE_BITS * SCORE_UNITS_PER_BIT) as i32).min(self.best())
    }

    /// How far each letter falls short of the best one in its column.
    pub fn deficits(&self) -> Vec<[u32; 4]> {
        self.0.iter().map(|column| column.map(|score| best_of(column).abs_diff(score))).collect()
    }
}

fn best_of(&[a, c, g, t]: &[i32; 4]) -> i32 {
    a.max(c).max(g).max(t)
}
