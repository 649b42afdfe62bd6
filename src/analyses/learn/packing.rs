//! A model's weights to and from the form in which a report keeps them.

use super::stored::WordWeights;
use crate::motifs::word_model::{LONGEST_WORD, Weights, mirror};
use base64::Engine;
use base64::engine::general_purpose::STANDARD;

impl WordWeights {
    pub(crate) fn new(weights: &Weights) -> Self {
        let (length, symmetric) = (weights.length(), weights.is_symmetric());
        let mut bytes = Vec::new();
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
        let mut table = Vec::new();
        for word in 0..1 << (2 * length) {
            let earlier = table.get(mirror(word, length) as usize).filter(|_| self.symmetric);
            table.push(earlier.copied().or_else(|| listed.next().filter(|one| one.is_finite()))?);
        }
        listed.next().is_none().then(|| Weights::new(length, table))
    }
}
