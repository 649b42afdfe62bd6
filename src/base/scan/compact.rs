//! A motif's sites in four bytes each, for holding many and passing them between workers.

use super::Hit;
use serde::{Deserialize, Serialize};

/// Stands before a site whose step or score needs a word of its own.
const ESCAPE: u32 = u32::MAX;

/// Each word has the step from the site before, the score above the threshold, and the strand.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CompactHits {
    #[serde(with = "serde_bytes")]
    words: Vec<u8>,
    threshold: i32,
    latest: u32,
}

impl CompactHits {
    pub fn new(threshold: i32) -> Self {
        Self { words: Vec::new(), threshold, latest: 0 }
    }

    pub fn bytes(&self) -> usize {
        self.words.len()
    }

    /// Adds later sites that reach the threshold. Their positions count from `origin`.
    #[inline(never)]
    pub fn extend(&mut self, hits: &[Hit], origin: u32) {
        self.words.reserve(4 * hits.len());
        for hit in hits {
            let step = origin + hit.position - self.latest;
            let detail = ((hit.score - self.threshold) as u32) << 1 | u32::from(hit.reverse);
            if step.max(detail) < u32::from(u16::MAX) {
                self.words.extend_from_slice(&(step << 16 | detail).to_le_bytes());
            } else {
                self.words.extend([ESCAPE, step, detail].map(u32::to_le_bytes).as_flattened());
            }
            self.latest += step;
        }
    }

    #[inline(never)]
    pub fn to_vec(&self) -> Vec<Hit> {
        let mut words = self.words.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word));
        let (mut hits, mut position) = (Vec::with_capacity(words.len()), 0);
        while let Some(word) = words.next() {
            let (step, detail) = match word {
                ESCAPE => (words.next().unwrap_or(0), words.next().unwrap_or(0)),
                _ => (word >> 16, word & u32::from(u16::MAX)),
            };
            position += step;
            let score = self.threshold + (detail >> 1) as i32;
            hits.push(Hit { position, reverse: detail & 1 == 1, score });
        }
        hits
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::base::stats::property_config(100))]
        #[test]
        fn sites_come_back_as_they_were(
            drawn in prop::collection::vec((prop_oneof![0u32..3, 65_533u32..65_538], prop_oneof![0..3, 32_765..32_770], any::<bool>()), 0..40),
            threshold in -2000..2000,
        ) {
            let mut position = 0;
            let hits = Vec::from_iter(drawn.into_iter().map(|(step, above, reverse)| {
                position += step;
                Hit { position, reverse, score: threshold + above }
            }));
            let (first, rest) = hits.split_at(hits.len() / 2);
            let origin = first.last().map_or(0, |hit| hit.position);
            let mut compact = CompactHits::new(threshold);
            compact.extend(first, 0);
            compact.extend(&Vec::from_iter(rest.iter().map(|hit| Hit { position: hit.position - origin, ..*hit })), origin);
            prop_assert_eq!(compact.to_vec(), hits);
        }
    }
}
