//! A model's weights to and from the form in which a report keeps them.

use super::stored::WordWeights;
use crate::motifs::word_model::{LONGEST_WORD, Weights, mirror};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;

impl WordWeights {
    pub(crate) fn new(weights: &Weights) -> Self {
        let (length, symmetric) = (weights.length(), weights.is_symmetric());
        let mut bytes = Vec::with_capacity(4 * weights.table().len());
        for (word, weight) in (0..).zip(weights.table()) {
            if !symmetric || word <= mirror(word, length) {
                bytes.extend_from_slice(&weight.to_le_bytes());
            }
        }
        Self { length, symmetric, base64: STANDARD.encode(bytes) }
    }

    /// Nothing if they are damaged.
    pub(crate) fn unpacked(&self) -> Option<Weights> {
        let length = Some(self.length).filter(|length| (1..=LONGEST_WORD).contains(length))?;
        let bytes = STANDARD.decode(&self.base64).ok()?;
        let mut listed = bytes.as_chunks().0.iter().map(|&four| f32::from_le_bytes(four));
        let mut table = vec![0.0; 1 << (2 * length)];
        for (word, weight) in (0..).zip(&mut table) {
            if !self.symmetric || word <= mirror(word, length) {
                *weight = listed.next().filter(|one| one.is_finite())?;
            }
        }
        let whole = if self.symmetric { Weights::symmetric } else { Weights::new };
        listed.next().is_none().then(|| whole(length, table))
    }
}
