//! Packing of sequences and motifs into the buffers of the GPU shader, and unpacking of its hits.

use super::{Hit, Matcher};
use crate::base::seq::alphabet::N;

pub const SHADER: &str = include_str!("shader.wgsl");

/// Positions that one workgroup scans. This and the next two must equal the shader's constants.
pub const TILE: usize = 1024;
const GROUP_COLUMNS: usize = 512;
const TILE_MARGIN: usize = 128;

pub const WORDS_PER_HIT: usize = 3;

/// Eight letters a word, with N up to the end of the last tile's margin.
pub fn pack_letters(codes: &[u8]) -> Vec<u32> {
    let word = |letters: &[u8]| {
        (0..8).fold(0, |word, at| word | u32::from(*letters.get(at).unwrap_or(&N)) << (4 * at))
    };
    let mut words: Vec<u32> = codes.chunks(8).map(word).collect();
    words.resize((codes.len().next_multiple_of(TILE) + TILE_MARGIN) / 8, word(&[]));
    words
}

#[derive(Default)]
pub struct PackedMotifs {
    /// Four deficits for each column.
    pub columns: Vec<u32>,
    /// For each motif: its first column within its group, its width, its budget, and twice its
    /// index, plus 1 if it keeps to the given strand.
    pub motifs: Vec<u32>,
    /// For each group: its first column, its columns, its first motif and its motifs.
    pub groups: Vec<u32>,
}

impl PackedMotifs {
    /// Fills each group with as many motifs as workgroup memory holds.
    pub fn new(matchers: &[Matcher]) -> Self {
        let mut packed = Self::default();
        for (index, matcher) in matchers.iter().enumerate() {
            let Ok(budget) = u32::try_from(matcher.scores.best() - matcher.threshold) else {
                continue;
            };
            let width = matcher.width() as u32;
            if packed
                .groups
                .last_chunk()
                .is_none_or(|[_, columns, _, _]| columns + width > GROUP_COLUMNS as u32)
            {
                packed.groups.extend([
                    packed.columns.len() as u32 / 4,
                    0,
                    packed.motifs.len() as u32 / 4,
                    0,
                ]);
            }
            if let Some([_, columns, _, motifs]) = packed.groups.last_chunk_mut() {
                let key = 2 * index as u32 + u32::from(matcher.strand.is_given());
                packed.motifs.extend([*columns, width, budget, key]);
                (*columns, *motifs) = (*columns + width, *motifs + 1);
            }
            packed.columns.extend(matcher.scores.deficits().into_flattened());
        }
        packed
    }
}

/// Adds the hits of the stretch at `start`. They come in any order, so the lists need sorting.
pub fn unpack_hits(words: &[u32], start: usize, matchers: &[Matcher], hits: &mut [Vec<Hit>]) {
    let best: Vec<i32> = matchers.iter().map(|matcher| matcher.scores.best()).collect();
    for &[position, motif_and_strand, deficit] in words.as_chunks::<WORDS_PER_HIT>().0 {
        let (motif, reverse) = (motif_and_strand as usize >> 1, motif_and_strand & 1 == 1);
        hits[motif].push(Hit {
            position: start as u32 + position,
            reverse,
            score: best[motif] - deficit as i32,
        });
    }
}
