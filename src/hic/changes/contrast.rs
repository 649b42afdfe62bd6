//! The height of one loop or boundary in each of two maps, and the likelihood-ratio statistic for
//! their difference.

use crate::hic::features::Sums;
use serde::{Deserialize, Serialize};

/// Keeps the logarithm of few contacts finite.
const PSEUDOCOUNT: f64 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Feature {
    Loop,
    Boundary,
}

impl Feature {
    /// A loop is an excess of contacts, and a boundary a lack of them.
    fn sign(self) -> f64 {
        if self == Self::Loop { 1.0 } else { -1.0 }
    }

    /// How much of a difference in the surroundings is allowed for. The rest is the feature's own,
    /// since a loop raises the pixels beside it too.
    fn allowance(self) -> f64 {
        if self == Self::Loop { 0.6 } else { 1.0 }
    }

    /// The standard deviation of its height among libraries of one condition, as a share of that
    /// height. Replicates may show it to be larger.
    pub(super) fn least_spread(self) -> f64 {
        if self == Self::Loop { 0.035 } else { 0.09 }
    }

    /// It has changed if the weaker map has less than this of the stronger one's height. A strong
    /// loop must lose more than a weak one, since what is left of it would still be a loop.
    pub(super) fn most_kept(self, height: f64) -> f64 {
        match self {
            Self::Loop => (0.8 * height).min(0.2 + height / 3.0),
            Self::Boundary => height * 2.0 / 3.0,
        }
    }

    /// The height below which `loops` would not call it, as a natural logarithm.
    pub(super) fn least_height(self) -> f64 {
        libm::log(if self == Self::Loop { 1.2 } else { 1.15 })
    }
}

/// A feature and its surroundings in one map.
#[derive(Clone, Copy)]
pub struct Level {
    /// A weighted sum of pixels.
    own: Sums,
    /// The expected contacts under the squares of those weights, which give the variance.
    squares: f64,
    /// The logarithm of observed over expected in the surroundings.
    around: f64,
    /// How many contacts that rests on.
    contacts_around: f64,
}

impl Level {
    /// `expected_around` counts each pixel of the `parts` once. Nothing where a part has no data.
    pub fn new(own: Sums, squares: f64, parts: &[Sums], expected_around: f64) -> Option<Self> {
        let level =
            |[seen, expected]: &Sums| libm::log((seen + PSEUDOCOUNT) / (expected + PSEUDOCOUNT));
        let around = parts.iter().map(level).sum::<f64>() / parts.len() as f64;
        let contacts_around = expected_around * libm::exp(around);
        (own[1] > 0.0 && parts.iter().all(|part| part[1] > 0.0)).then_some(Self {
            own,
            squares,
            around,
            contacts_around,
        })
    }

    fn excess(&self) -> f64 {
        let predicted = self.own[1] * libm::exp(self.around);
        libm::log((self.own[0] + PSEUDOCOUNT) / (predicted + PSEUDOCOUNT))
    }

    /// Of the logarithm of its own contacts, were they `fold` times those expected.
    fn variance(&self, fold: f64) -> f64 {
        self.squares / (self.own[1] * self.own[1] * fold)
    }
}

/// Heights are natural logarithms of the fold over the surroundings.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Contrast {
    pub(super) feature: Feature,
    pub(super) heights: [f64; 2],
    /// What the surroundings add to the first height, and take from the second.
    pub(super) lift: f64,
    /// The signed root of the binomial deviance; above 0, the feature is stronger in the first map.
    pub(super) root: f64,
    /// The variance of the difference that the deviance assumes, and the one that counting gives.
    pub(super) assumed: f64,
    pub(super) counting: f64,
    /// The squares of the replicates' heights about their means, beyond what counting explains, and
    /// their degrees of freedom.
    pub(super) scatter: (f64, usize),
    /// Whether it was found in the sum, which tells nothing of how the two maps share its contacts.
    pub(super) is_of_sum: bool,
}

impl Contrast {
    pub(super) fn new(
        feature: Feature,
        levels: [Level; 2],
        replicates: &[Vec<Level>; 2],
        dispersion: f64,
        is_of_sum: bool,
    ) -> Self {
        let ([a, b], allowance) = (levels, feature.allowance());
        let (seen, expected) = (a.own[0] + b.own[0], a.own[1] + b.own[1]);
        let odds = levels.map(|one| one.own[1] * libm::exp(allowance * one.around));
        let predicted = odds.map(|own| seen * own / (odds[0] + odds[1]));
        let term = |seen: f64, predicted: f64| {
            if seen > 0.0 { seen * libm::log(seen / predicted) } else { 0.0 }
        };
        // Weighted sums vary as counts do once they are scaled by this.
        let scale = expected / (a.squares + b.squares);
        let deviance = 2.0 * scale * (term(a.own[0], predicted[0]) + term(b.own[0], predicted[1]));
        let fold = (seen + 2.0 * PSEUDOCOUNT) / expected;
        let assumed = a.variance(fold) + b.variance(fold);
        let of_surroundings = 1.0 / a.contacts_around + 1.0 / b.contacts_around;

        let mut scatter = (0.0, 0);
        for all in replicates.iter().filter(|all| all.len() > 1) {
            let count = all.len() as f64;
            let mean = all.iter().map(Level::excess).sum::<f64>() / count;
            for one in all {
                let counting = dispersion * (one.variance(fold) + 1.0 / one.contacts_around);
                scatter.0 += (one.excess() - mean).powi(2) - counting * (count - 1.0) / count;
            }
            scatter.1 += all.len() - 1;
        }
        Self {
            feature,
            heights: levels.map(|one| feature.sign() * one.excess()),
            lift: (1.0 - allowance) * (a.around - b.around) / 2.0,
            root: feature.sign() * deviance.max(0.0).sqrt().copysign(a.own[0] - predicted[0]),
            assumed,
            counting: dispersion * (assumed + allowance * allowance * of_surroundings),
            scatter,
            is_of_sum,
        }
    }

    /// With `tilt`, the first map's own height counts for so much less, and the second's for more.
    pub(super) fn lifted(&self, tilt: f64) -> [f64; 2] {
        [self.heights[0] / tilt + self.lift, self.heights[1] * tilt - self.lift]
    }

    /// Large where the difference is both great and sure, for choosing one to show.
    pub fn prominence(&self) -> f64 {
        let [first, second] = self.lifted(1.0);
        let lost = (first - second).abs() / first.max(second).max(self.feature.least_height());
        self.root.abs() * lost.min(1.0).powi(2)
    }
}
