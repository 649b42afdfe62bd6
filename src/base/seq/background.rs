//! Models of sequence that holds no motif. Each is the same on both strands, unless only one is read.

use super::alphabet::{N, complement, gc_share};
use super::{Sequences, Strand};
use serde::{Deserialize, Serialize};

/// The frequencies of A, C, G and T in sequence that holds no motif.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Background(pub(crate) [f64; 4]);

impl Background {
    /// A quarter each.
    pub const UNIFORM: Self = Self([0.25; 4]);

    /// From the share of G and C. No letter falls below 1%, so that log-odds stay bounded.
    pub fn with_gc(gc: f64) -> Self {
        let strong = gc.clamp(0.02, 0.98) / 2.0;
        Self([0.5 - strong, strong, strong, 0.5 - strong])
    }

    pub(crate) fn of(sequences: &Sequences) -> Self {
        Self::with_gc(gc_share(sequences.codes()))
    }

    /// From the counts of A, C, G and T on one strand.
    pub(crate) fn of_counts(counts: [f64; 4], strand: Strand) -> Self {
        let total: f64 = counts.iter().sum();
        if !strand.is_given() {
            return Self::with_gc((counts[1] + counts[2]) / total);
        }
        let floored = counts.map(|count| (count / total.max(f64::MIN_POSITIVE)).max(0.01));
        Self(floored.map(|share| share / floored.iter().sum::<f64>()))
    }

    pub(crate) fn on(sequences: &Sequences, strand: Strand) -> Self {
        let count = |base| sequences.codes().iter().filter(|&&code| code == base).count() as f64;
        if strand.is_given() {
            Self::of_counts([0, 1, 2, 3].map(count), strand)
        } else {
            Self::of(sequences)
        }
    }

    /// Those of A, C, G and T.
    pub fn frequencies(&self) -> [f64; 4] {
        self.0
    }

    /// The share of G and C.
    pub fn gc(&self) -> f64 {
        self.0[1] + self.0[2]
    }
}

/// A second-order Markov chain: the chance of each letter after two letters, either maybe N.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Chain {
    /// Along the sequence, and along its reverse complement.
    steps: [[[[f32; 4]; 5]; 5]; 2],
}

impl Chain {
    fn fit<'a>(sequences: impl Iterator<Item = &'a [u8]>, strand: Strand) -> Self {
        let mut triples = [[[0u32; 5]; 5]; 5];
        for w in sequences.flat_map(|sequence| sequence.windows(3)) {
            triples[w[0] as usize][w[1] as usize][w[2] as usize] += 1;
        }
        Self { steps: [false, true].map(|reverse| Self::steps(&triples, strand, reverse)) }
    }

    fn steps(triples: &[[[u32; 5]; 5]; 5], strand: Strand, reverse: bool) -> [[[f32; 4]; 5]; 5] {
        let mut counts = [[[1f32; 4]; 5]; 5];
        let flip = |code: usize| complement(code as u8) as usize;
        for (a, b, c) in (0..64).map(|word| (word >> 4, word >> 2 & 3, word & 3)) {
            let both = [triples[a][b][c], triples[flip(c)][flip(b)][flip(a)]];
            let count =
                if strand.is_given() { both[usize::from(reverse)] } else { both[0] + both[1] }
                    as f32;
            let unknown = N as usize;
            for (far, near) in [(a, b), (unknown, b), (a, unknown), (unknown, unknown)] {
                counts[far][near][c] += count;
            }
        }
        counts.map(|row| row.map(|next| next.map(|n| n / next.iter().sum::<f32>())))
    }

    pub fn after(&self, far: u8, near: u8) -> &[f32; 4] {
        &self.steps[0][far as usize][near as usize]
    }

    /// The chance of each letter before two letters, the nearer one first.
    pub fn before(&self, near: u8, far: u8) -> [f32; 4] {
        let [a, c, g, t] = self.steps[1][complement(far) as usize][complement(near) as usize];
        [t, g, c, a]
    }

    /// The chance of a word that holds no N.
    pub fn chance(&self, word: &[u8]) -> f64 {
        let (mut far, mut near, mut chance) = (N, N, 1.0);
        for &letter in word {
            chance *= f64::from(self.after(far, near)[letter as usize & 3]);
            (far, near) = (near, letter);
        }
        chance
    }
}

/// One chain for each class of GC content, so that a CpG island is judged among CpG islands.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct LocalBackground {
    chains: Vec<Chain>,
    class_of: Vec<u8>,
}

impl LocalBackground {
    const LETTERS_PER_CLASS: usize = 8_000;
    const MOST_CLASSES: usize = 6;

    pub fn fit(sequences: &Sequences, strand: Strand) -> Self {
        let gc: Vec<f64> = sequences.iter().map(gc_share).collect();
        let mut order: Vec<usize> = (0..gc.len()).collect();
        order.sort_by(|&a, &b| gc[a].total_cmp(&gc[b]));
        let classes = (sequences.letters() / Self::LETTERS_PER_CLASS).clamp(1, Self::MOST_CLASSES);
        let mut model = Self { chains: Vec::new(), class_of: vec![0; gc.len()] };
        for members in order.chunks(gc.len().div_ceil(classes).max(1)) {
            members.iter().for_each(|&index| model.class_of[index] = model.chains.len() as u8);
            model
                .chains
                .push(Chain::fit(members.iter().map(|&index| sequences.get(index)), strand));
        }
        model
    }

    pub fn of_sequence(&self, index: usize) -> &Chain {
        &self.chains[self.class_of[index] as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_chain_is_a_distribution_that_learns_both_strands() {
        let set = Sequences::of(&[&"AAC".repeat(200)]);
        let model = LocalBackground::fit(&set, Strand::Both);
        let chain = model.of_sequence(0);
        let words = (0..256u32).map(|n| [0, 2, 4, 6].map(|shift| (n >> shift) as u8 & 3));
        assert!((words.map(|word| chain.chance(&word)).sum::<f64>() - 1.0).abs() < 1e-5);
        assert!(chain.after(0, 0)[1] > 0.95 && chain.after(2, 3)[3] > 0.95);
    }
}
