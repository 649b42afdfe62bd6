//! A variant's change in a model's score, as in deltaSVM, and how rare so large a change is.

use super::weights::Weights;
use crate::base::stats::Random;
use crate::motifs::variants::null::{LengthCounts, Surroundings};
use crate::motifs::variants::{Alleles, Class, Variants};

pub struct AlleleScorer {
    weights: Weights,
    /// For each class of variant, the sizes of random variants' deltas, falling.
    sizes: [Vec<f32>; 3],
}

/// Both alleles have the same flanks, which are longer than any word.
fn delta(weights: &Weights, alleles: Alleles) -> f32 {
    let skipped = alleles.flank + 1 - weights.length();
    let [reference, alternative] =
        alleles.letters.map(|codes| weights.score(&codes[skipped..codes.len() - skipped]));
    (alternative - reference) as f32
}

impl AlleleScorer {
    pub fn new(
        weights: Weights,
        (surroundings, lengths): (&Surroundings, &LengthCounts),
        random: &mut Random,
    ) -> Self {
        let flank = Variants::flank_for(weights.length());
        let sizes = Class::ALL.map(|class| {
            let all = surroundings.variants(class, lengths, flank, random);
            let mut sizes = Vec::from_iter(all.iter().map(|one| delta(&weights, one).abs()));
            sizes.sort_unstable_by(|a, b| b.total_cmp(a));
            sizes
        });
        Self { weights, sizes }
    }

    /// The score of ALT less that of REF, and the share of random variants that move it as far.
    pub fn score(&self, alleles: Alleles) -> (f32, f32) {
        let (delta, sizes) = (delta(&self.weights, alleles), &self.sizes[alleles.class() as usize]);
        let as_large = sizes.partition_point(|&size| size >= delta.abs());
        (delta, (as_large + 1) as f32 / (sizes.len() + 1) as f32)
    }
}
