//! A per-base mask of the positions that motif sites cover.

use std::ops::Range;

/// The letters of a set of sequences that the motifs chosen so far lie on.
pub struct Cover(Vec<bool>);

impl Cover {
    pub fn new(letters: usize) -> Self {
        Self(vec![false; letters])
    }

    /// Marks a span, which may reach past the last letter.
    pub fn add(&mut self, span: Range<usize>) {
        let end = span.end.min(self.0.len());
        self.0[span.start..end].fill(true);
    }

    pub fn letters_within(&self, span: Range<usize>) -> usize {
        self.0[span].iter().filter(|&&is| is).count()
    }

    /// The share of all letters that are covered, judged from a sample.
    pub fn share(&self) -> f64 {
        let sample = || self.0.iter().step_by(97);
        sample().filter(|&&is| is).count() as f64 / sample().len() as f64
    }
}
