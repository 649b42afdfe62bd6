//! Logistic regression with a ridge penalty, by Newton's method.

use nalgebra::{SMatrix, SVector};

const MOST_STEPS: usize = 20;
const CONVERGED: f64 = 1e-3;

pub fn sigmoid(log_odds: f64) -> f64 {
    1.0 / (1.0 + libm::exp(-log_odds))
}

/// The coefficients that predict each row's class, with `offset` added to every log-odds. Each
/// penalty is the precision of a normal prior on its coefficient.
pub fn fit<const K: usize>(
    rows: &[([f64; K], bool)],
    offset: f64,
    penalties: [f64; K],
) -> [f64; K] {
    let mut fitted = [0.0; K];
    for _ in 0..MOST_STEPS {
        let mut gradient = SVector::<f64, K>::from_fn(|k, _| -penalties[k] * fitted[k]);
        let mut curvature = SMatrix::<f64, K, K>::from_diagonal(&penalties.into());
        for (features, is_positive) in rows {
            let chance = sigmoid(offset + dot(features, &fitted));
            for (k, feature) in features.iter().enumerate() {
                gradient[k] += (f64::from(*is_positive) - chance) * feature;
                let weight = chance * (1.0 - chance) * feature;
                (k..K).for_each(|other| curvature[(other, k)] += weight * features[other]);
            }
        }
        // Only the lower triangle is read.
        let Some(step) = curvature.cholesky().map(|factor| factor.solve(&gradient)) else { break };
        // A long step overshoots where the classes are nearly apart.
        let scale = 1.0 / (step.amax() / 2.0).max(1.0);
        fitted.iter_mut().zip(&step).for_each(|(value, change)| *value += scale * change);
        if step.amax() < CONVERGED {
            break;
        }
    }
    fitted
}

/// Eight sums side by side, since each addition to one would wait for the one before.
#[inline]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let (whole, mut sums) = (a.len().min(b.len()) / 8 * 8, [0.0; 8]);
    for (a, b) in a.as_chunks::<8>().0.iter().zip(b.as_chunks::<8>().0) {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>() + a[whole..].iter().zip(&b[whole..]).map(|(a, b)| a * b).sum::<f64>()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_two_by_two_table_gives_its_log_odds_ratio() {
        let cells = [(0.0, false, 60), (0.0, true, 20), (1.0, false, 10), (1.0, true, 40)];
        let rows: Vec<_> =
            cells.iter().flat_map(|&(x, class, count)| vec![([1.0, x], class); count]).collect();
        let [intercept, slope] = fit(&rows, 0.5, [1e-9; 2]);
        assert!((intercept + 0.5 - libm::log(1.0 / 3.0)).abs() < 1e-4);
        assert!((slope - libm::log(12.0)).abs() < 1e-4);
    }
}
