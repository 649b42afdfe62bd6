//! Hi-C matrix balancing: a filter for poorly covered bins, and iterative correction (ICE; Imakaev
//! et al. 2012).

use super::Contacts;

/// Fewer partners than this do not fix a point in space.
const FEWEST_PARTNERS: usize = 3;
/// A bin is poorly covered below this share of the median bin's partners, or of its raw counts.
const LEAST_SHARE: f64 = 0.1;
/// Ends a correction that does not converge.
const MOST_STEPS: usize = 200;
/// The correction has converged once every bin's sum is within this share of the mean.
const TOLERANCE: f64 = 1e-3;
/// Weights for a whole genome need not balance a part of it, so they may leave the sums of its bins
/// this many times as uneven, and by this much more.
const MOST_WORSENING: f64 = 1.25;
const EVEN_ENOUGH: f64 = 0.05;

fn median(values: &[f64]) -> f64 {
    let mut positive: Vec<f64> = values.iter().copied().filter(|&value| value > 0.0).collect();
    positive.sort_by(f64::total_cmp);
    positive.get(positive.len() / 2).copied().unwrap_or(0.0)
}

/// The bins that have enough data. Sums say nothing of coverage once a map is normalised.
pub fn covered(contacts: &Contacts, is_raw: bool) -> Vec<usize> {
    let partners: Vec<f64> = contacts.partners().into_iter().map(|count| count as f64).collect();
    let sums = contacts.times(&vec![1.0; contacts.size()]);
    let (usual_partners, usual_sum) = (median(&partners), if is_raw { median(&sums) } else { 0.0 });
    let is_covered = |&bin: &usize| {
        partners[bin] >= LEAST_SHARE * usual_partners && sums[bin] >= LEAST_SHARE * usual_sum
    };
    let mut kept: Vec<usize> = (0..contacts.size()).filter(is_covered).collect();
    loop {
        let has_partners = |&bin: &usize| {
            kept.iter()
                .filter(|&&other| contacts.get(bin, other) > 0.0)
                .nth(FEWEST_PARTNERS - 1)
                .is_some()
        };
        let next: Vec<usize> = kept.iter().copied().filter(has_partners).collect();
        if next.len() == std::mem::replace(&mut kept, next.clone()).len() {
            return kept;
        }
    }
}

/// How far the bins' sums lie from their median once the pixels are weighted, as the mean of the
/// logarithm. The diagonal does not count, as balancing often leaves it out.
fn unevenness(pixels: &[(u32, u32, f64)], factors: &[f64]) -> f64 {
    let mut sums = vec![0.0; factors.len()];
    for &(a, b, value) in pixels.iter().filter(|pixel| pixel.0 != pixel.1) {
        let [a, b] = [a as usize, b as usize];
        [a, b].into_iter().for_each(|bin| sums[bin] += value * factors[a] * factors[b]);
    }
    sums.retain(|&sum| sum > 0.0);
    let usual = median(&sums);
    sums.iter().map(|sum| libm::log(sum / usual).abs()).sum::<f64>() / sums.len().max(1) as f64
}

/// What a map's stored weights do to it.
pub enum Effect {
    Balances,
    /// They were meant to divide. Files differ on that, and a name does not always tell.
    BalancesInverted,
    Unbalances,
}

pub fn effect(pixels: &[(u32, u32, f64)], factors: &[f64]) -> Effect {
    let spread = |power: f64| {
        let raised = |&factor: &f64| {
            if factor.is_finite() && factor > 0.0 { libm::pow(factor, power) } else { 0.0 }
        };
        unevenness(pixels, &Vec::from_iter(factors.iter().map(raised)))
    };
    let raw = spread(0.0);
    if spread(1.0) <= MOST_WORSENING * raw + EVEN_ENOUGH {
        Effect::Balances
    } else if MOST_WORSENING * spread(-1.0) < raw {
        Effect::BalancesInverted
    } else {
        Effect::Unbalances
    }
}

/// Weights that multiply rows and columns to equal sums, and whether they converged.
pub fn ice(contacts: &Contacts) -> (Vec<f64>, bool) {
    let mut weights = vec![1.0; contacts.size()];
    for _ in 0..MOST_STEPS {
        let sums: Vec<f64> = contacts
            .times(&weights)
            .iter()
            .zip(&weights)
            .map(|(sum, weight)| sum * weight)
            .collect();
        let mean = sums.iter().sum::<f64>() / sums.len() as f64;
        if sums.iter().all(|sum| (sum / mean - 1.0).abs() < TOLERANCE) {
            return (weights, true);
        }
        // The square root keeps neighbouring bins from over-correcting each other.
        weights.iter_mut().zip(sums).for_each(|(weight, sum)| *weight /= (sum / mean).sqrt());
    }
    (weights, false)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn removes_known_biases() {
        let bias = |bin: usize| 1.0 + (bin * 7 % 5) as f64;
        // Around a ring, every bin has the same true sum.
        let biased =
            Contacts::from_fn(30, |i, j| bias(i) * bias(j) / (j - i).min(30 + i - j) as f64);
        let (weights, converged) = ice(&biased);
        assert!(
            converged
                && (0..30)
                    .all(|bin| (weights[bin] * bias(bin) / (weights[0] * bias(0)) - 1.0).abs()
                        < 5e-3)
        );
    }

    #[test]
    fn leaves_out_empty_and_faint_bins() {
        let contacts = Contacts::from_fn(10, |i, j| {
            [i, j].map(|bin| [0.0, 0.01, 9.0][bin.min(2)]).iter().product()
        });
        assert_eq!(covered(&contacts, true), (2..10).collect::<Vec<_>>());
        assert_eq!(covered(&contacts, false), (1..10).collect::<Vec<_>>());
    }
}
