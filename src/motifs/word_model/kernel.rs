//! The gapped k-mer kernel between words, applied to a table of all words at once.
//!
//! The kernel depends only on the positions at which two words differ, so the Walsh–Hadamard
//! transform diagonalises it. Each coefficient of the transform stands for a pattern of letters at
//! some positions, and its eigenvalue is that pattern's prior variance.

/// What a pattern's variance is multiplied by for each letter, and for each gap between its letters.
const PER_LETTER: f64 = 0.28;
const PER_GAP: f64 = 0.75;
/// Shorter patterns are mere composition, and get no more variance than this many letters would.
const FEWEST_LETTERS: f64 = 2.5;

pub struct Kernel {
    /// By the set of a pattern's positions, with a bit for each.
    spectrum: Vec<f32>,
}

/// The transform along the first letter of the words.
#[inline(always)]
fn butterflies(table: &mut [f32]) {
    let (front, back) = table.split_at_mut(table.len() / 2);
    let ((a, c), (g, t)) = (front.split_at_mut(back.len() / 2), back.split_at_mut(back.len() / 2));
    for ((a, c), (g, t)) in a.iter_mut().zip(c).zip(g.iter_mut().zip(t)) {
        let (sums, differences) = ((*a + *c, *g + *t), (*a - *c, *g - *t));
        (*a, *c) = (sums.0 + sums.1, differences.0 + differences.1);
        (*g, *t) = (sums.0 - sums.1, differences.0 - differences.1);
    }
}

impl Kernel {
    /// For words of three letters or more. A word's kernel with itself is 1.
    pub fn new(length: usize) -> Self {
        let variance = |positions: u32| {
            if positions == 0 {
                return 0.0;
            }
            let letters = positions.count_ones();
            let span = (positions >> positions.trailing_zeros()).ilog2() + 1;
            // A short pattern is counted once for each place that it has in a word.
            let places = length as u32 + 1 - span;
            libm::pow(PER_LETTER, FEWEST_LETTERS.max(letters.into()))
                * libm::pow(PER_GAP, (span - letters).into())
                / f64::from(places)
        };
        let all = 0..1u32 << length;
        let total: f64 =
            all.clone().map(|set| variance(set) * f64::from(3u32.pow(set.count_ones()))).sum();
        Self { spectrum: all.map(|set| (variance(set) / total) as f32).collect() }
    }

    /// Multiplies a table of all words by the kernel matrix, in O(length · 4^length).
    pub fn apply(&self, table: &mut [f32]) {
        filter(table, &self.spectrum);
    }
}

/// Transforms, scales and transforms back. Going depth first keeps most of the work in the cache.
fn filter(table: &mut [f32], spectrum: &[f32]) {
    if let (Ok(table), Ok(spectrum)) = ((&mut *table).try_into(), spectrum.try_into()) {
        return filter_three_letters(table, spectrum);
    }
    butterflies(table);
    for (part, variances) in parts(table, spectrum) {
        filter(part, variances);
    }
    butterflies(table);
}

/// The first quarter of a transformed table has the patterns that leave out the first position.
#[inline(always)]
fn parts<'a>(
    table: &'a mut [f32],
    spectrum: &'a [f32],
) -> impl Iterator<Item = (&'a mut [f32], &'a [f32])> {
    let (without, with) = spectrum.split_at(spectrum.len() / 2);
    table.chunks_exact_mut(table.len() / 4).zip([without, with, with, with])
}

/// The same with fixed sizes, which the compiler unrolls into vector instructions.
fn filter_three_letters(table: &mut [f32; 64], spectrum: &[f32; 8]) {
    butterflies(table);
    for (part, variances) in parts(table, spectrum) {
        butterflies(part);
        for (four, variances) in parts(part, variances) {
            // Along a single letter, all three steps come to this.
            let shared =
                (variances[0] - variances[1]) * ((four[0] + four[1]) + (four[2] + four[3]));
            four.iter_mut().for_each(|value| *value = 4.0 * variances[1] * *value + shared);
        }
        butterflies(part);
    }
    butterflies(table);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::stats::random;
    use rand::RngExt;

    const LENGTH: usize = 5;
    const WORDS: usize = 1 << (2 * LENGTH);

    /// `between` is given the set of positions at which two words differ.
    fn assert_is(kernel: &Kernel, between: impl Fn(u32) -> f64) {
        let random = &mut random(1, 0);
        let table: Vec<f32> = (0..WORDS).map(|_| random.random_range(-1.0..1.0)).collect();
        let explicit: Vec<f64> = (0..1 << LENGTH).map(between).collect();
        let mut fast = table.clone();
        kernel.apply(&mut fast);
        for (word, fast) in fast.into_iter().enumerate() {
            let differing = |other: usize| -> usize {
                (0..LENGTH).map(|at| usize::from((word ^ other) >> (2 * at) & 3 > 0) << at).sum()
            };
            let terms =
                (0..WORDS).map(|other| explicit[differing(other)] * f64::from(table[other]));
            assert!((terms.sum::<f64>() - f64::from(fast)).abs() < 1e-3);
        }
    }

    #[test]
    fn the_transform_counts_the_gapped_words_that_two_words_share() {
        const KEPT: u32 = 3;
        let choices = || (0..1u32 << LENGTH).filter(|kept| kept.count_ones() == KEPT);
        let variance = |set: u32| choices().filter(|kept| kept & set == set).count() as f32 / 64.0;
        let kernel = Kernel { spectrum: (0..1 << LENGTH).map(variance).collect() };
        assert_is(&kernel, |differing| {
            choices().filter(|kept| kept & differing == 0).count() as f64
        });
    }

    #[test]
    fn the_transform_equals_the_explicit_kernel() {
        let kernel = Kernel::new(LENGTH);
        let between = |differing: u32| -> f64 {
            let term = |(set, variance): (u32, &f32)| {
                let [same, other] = [set & !differing, set & differing].map(u32::count_ones);
                f64::from(*variance) * f64::from(3i32.pow(same) * (-1i32).pow(other))
            };
            (0..).zip(&kernel.spectrum).map(term).sum()
        };
        assert!((between(0) - 1.0).abs() < 1e-6);
        assert_is(&kernel, between);
    }
}
