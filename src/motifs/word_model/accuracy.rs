//! How well scores predict values: the area under the ROC curve, or Spearman's correlation.

use crate::base::stats::{ranks, spearman};
use serde::{Deserialize, Serialize};

/// The standard errors on either side of a 95% interval.
const INTERVAL: f64 = 1.96;
const CURVE_POINTS: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Measure {
    /// For values of 0 and 1.
    Auc,
    Spearman,
}

fn class_sizes(values: &[f64]) -> (f64, f64) {
    let bound: f64 = values.iter().sum();
    (bound.max(1.0), (values.len() as f64 - bound).max(1.0))
}

impl Measure {
    pub fn of(self, scores: &[f64], values: &[f64]) -> f64 {
        if self == Self::Spearman {
            return spearman(scores, values);
        }
        let (bound, unbound) = class_sizes(values);
        let sum: f64 = ranks(scores).iter().zip(values).map(|(rank, value)| rank * value).sum();
        (sum - bound * (bound - 1.0) / 2.0) / (bound * unbound)
    }

    pub fn by_chance(self) -> f64 {
        if self == Self::Auc { 0.5 } else { 0.0 }
    }

    /// The 95% interval, by Hanley and McNeil's variance or Fisher's transformation.
    pub(super) fn interval(self, accuracy: f64, values: &[f64]) -> [f64; 2] {
        let sides = [-INTERVAL, INTERVAL];
        if self == Self::Spearman {
            let error = (1.06 / (values.len() as f64 - 3.0).max(1.0)).sqrt();
            return sides
                .map(|side| libm::tanh(libm::atanh(accuracy.clamp(-1.0, 1.0)) + side * error));
        }
        let ((bound, unbound), square) = (class_sizes(values), accuracy * accuracy);
        let variance = accuracy - square
            + (bound - 1.0) * (accuracy / (2.0 - accuracy) - square)
            + (unbound - 1.0) * (2.0 * square / (1.0 + accuracy) - square);
        let error = (variance.max(0.0) / (bound * unbound)).sqrt();
        sides.map(|side| (accuracy + side * error).clamp(0.0, 1.0))
    }
}

/// The shares of the unbound and of the bound sequences that pass ever lower scores.
pub(super) fn roc_curve(scores: &[f64], values: &[f64]) -> Vec<[f64; 2]> {
    let mut order: Vec<usize> = (0..scores.len()).collect();
    order.sort_by(|&a, &b| scores[b].total_cmp(&scores[a]));
    let ((bound, unbound), mut passed) = (class_sizes(values), [0.0; 2]);
    let mut curve = vec![passed];
    for tied in order.chunk_by(|&a, &b| scores[a] == scores[b]) {
        tied.iter().for_each(|&index| passed[usize::from(values[index] > 0.0)] += 1.0);
        let (point, last) = ([passed[0] / unbound, passed[1] / bound], curve[curve.len() - 1]);
        if point[0] + point[1] - last[0] - last[1] >= 2.0 / CURVE_POINTS as f64 {
            curve.push(point);
        }
    }
    curve.push([1.0; 2]);
    curve
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::stats::random;
    use rand::RngExt;

    #[test]
    fn the_auc_is_the_share_of_pairs_in_order_with_ties_as_halves() {
        let random = &mut random(1, 0);
        let values: Vec<f64> = (0..90).map(|index| f64::from(index % 3 == 0)).collect();
        let scores: Vec<f64> =
            values.iter().map(|value| value + f64::from(random.random_range(0..4))).collect();
        let of_class = |class: f64| {
            scores.iter().zip(&values).filter(move |one| *one.1 == class).map(|one| *one.0)
        };
        let won =
            |ours: f64| of_class(0.0).map(move |other| f64::from(ours.total_cmp(&other) as i8 + 1));
        let expected = of_class(1.0).flat_map(won).sum::<f64>() / 2.0 / (30.0 * 60.0);
        assert!((Measure::Auc.of(&scores, &values) - expected).abs() < 1e-12);
        let curve = roc_curve(&scores, &values);
        let strips =
            curve.windows(2).map(|two| (two[1][0] - two[0][0]) * two[0][1].midpoint(two[1][1]));
        assert!((strips.sum::<f64>() - expected).abs() < 1e-12);
    }
}
