//! The score of a query's column against every column of a library, and of its best alignments.

use crate::motif::{
    Column,
    similarity::{Placement, distance},
};
use fearless_simd::{Level, dispatch, f32x4, i16x8, i32x4, prelude::*, u8x16};

/// Column scores are rounded to 0..=LEVELS.
pub const LEVELS: usize = 50;
/// Purer columns count as this pure. Wholly pure ones come in runs, in a few short motifs, and any four
/// letters of those would pass for a match.
const PUREST: f64 = 0.95;
/// Strands of targets that are aligned at once.
const LANES: usize = 32;

/// Sixteen columns of a library, by axis.
pub type Block = [[[f32; 4]; 3]; 4];

/// A column's shares sum to 1, so three axes keep its distances. They are scaled to levels.
fn place_of(&[a, c, g, t]: &Column) -> [f32; 3] {
    let scale = LEVELS as f64 / std::f64::consts::SQRT_2 / 2.0;
    let purity = a.max(c).max(g).max(t);
    let scale = scale * ((PUREST - 0.25) / (purity - 0.25).max(1e-9)).min(1.0);
    [a + c - g - t, a - c + g - t, a - c - g + t].map(|axis| (axis * scale) as f32)
}

pub fn blocks(columns: &[Column]) -> Vec<Block> {
    let mut blocks = vec![Block::default(); columns.len().div_ceil(16)];
    for (at, column) in columns.iter().enumerate() {
        let axes = blocks[at / 16][at / 4 % 4].iter_mut();
        axes.zip(place_of(column)).for_each(|(axis, value)| axis[at % 4] = value);
    }
    blocks
}

/// A column that says nothing would match the spacers of known motifs, which come in runs and so far
/// more often than the null has it. So it counts in proportion, up to this far from uniform.
fn weight_of(column: &Column) -> f32 {
    /// The distance from the uniform column at which a column counts in full.
    const FULL: f64 = 0.4;
    (distance(column, &[0.25; 4]) / FULL).min(1.0) as f32
}

/// One query column against every library column.
pub struct ColumnScores {
    /// Levels, each of which scores that much above `lowest`, with room for a vector beyond the last.
    against: Vec<u8>,
    pub lowest: i32,
    /// The share of library columns at each score from `lowest` up.
    pub chances: [f64; LEVELS + 1],
}

impl ColumnScores {
    /// `library` holds so many columns.
    #[inline(never)]
    pub fn new(column: &Column, library: &[Block], count: usize) -> Self {
        let mut against = vec![0; 16 * library.len() + LANES];
        let (place, weight) = (place_of(column), weight_of(column));
        dispatch!(Level::new(), simd => fill_levels(simd, place, weight, library, &mut against));
        let (counts, mut seen) = (histogram(&against[..count]), 0);
        let is_past_half = |level: &u32| {
            seen += *level as usize;
            2 * seen >= count
        };
        let median = counts.iter().position(is_past_half).unwrap_or(0) as i32;
        let chances = counts.map(|level| f64::from(level) / count.max(1) as f64);
        Self { against, lowest: -median, chances }
    }
}

#[inline(always)]
fn fill_levels<S: Simd>(
    simd: S,
    query: [f32; 3],
    weight: f32,
    library: &[Block],
    levels: &mut [u8],
) {
    /// Adding 1.5 x 2^23 leaves the rounded value in the low bits, which is quicker than a cast.
    const TOP: f32 = LEVELS as f32 + 12_582_912.0;
    let query = [0, 1, 2].map(|axis| f32x4::splat(simd, query[axis]));
    for (sixteen, block) in levels.as_chunks_mut::<16>().0.iter_mut().zip(library) {
        let mut fours = [i32x4::splat(simd, 0); 4];
        for (four, &[x, y, z]) in fours.iter_mut().zip(block) {
            let x = f32x4::load_array(simd, x) - query[0];
            let y = f32x4::load_array(simd, y) - query[1];
            let z = f32x4::load_array(simd, z) - query[2];
            let rounded: i32x4<S> =
                (f32x4::splat(simd, TOP) - (x * x + y * y + z * z).sqrt() * weight).bitcast();
            *four = rounded & 255;
        }
        let first = simd.saturating_narrow_i32x4(fours[0], fours[1]);
        let second = simd.saturating_narrow_i32x4(fours[2], fours[3]);
        let bytes: u8x16<S> = simd.saturating_narrow_i16x8(first, second).bitcast();
        *sixteen = bytes.to_array();
    }
}

/// Counts two levels at a time, which halves the writes.
#[inline(never)]
fn histogram(levels: &[u8]) -> [u32; LEVELS + 1] {
    let (mut pairs, (eights, rest)) = ([[0u32; 64]; 64], levels.as_chunks::<8>());
    for &eight in eights {
        let eight = u64::from_le_bytes(eight);
        for shift in [0, 16, 32, 48] {
            pairs[(eight >> (shift + 8)) as usize % 64][(eight >> shift) as usize % 64] += 1;
        }
    }
    let mut counts = [0; LEVELS + 2];
    for (second, row) in pairs[..=LEVELS].iter().enumerate() {
        let row = &row[..counts.len()];
        counts.iter_mut().zip(row).for_each(|(count, pairs)| *count += pairs);
        counts[second] += row.iter().sum::<u32>();
    }
    rest.iter().for_each(|&level| counts[usize::from(level)] += 1);
    std::array::from_fn(|level| counts[level])
}

/// Where the strands of all targets of one width lie among a library's columns.
#[derive(Clone, Copy)]
pub struct Layout {
    pub start: usize,
    pub width: usize,
    pub lanes: usize,
}

impl Layout {
    /// The scores of the query's columns that meet the targets at this offset, from the first lane on.
    #[inline(always)]
    fn facing(self, query: &[ColumnScores], offset: i32) -> impl Iterator<Item = (i32, &[u8])> {
        Placement { offset, reverse: false }.overlap(query.len(), self.width).map(move |index| {
            let first = self.start + (index as i32 - offset) as usize * self.lanes;
            (query[index].lowest, &query[index].against[first..])
        })
    }

    /// The score of the best alignment with each target.
    #[inline(never)]
    pub fn best_scores(self, query: &[ColumnScores]) -> Vec<i32> {
        let (mut best, mut rows) =
            (vec![[i16::MIN; LANES]; self.lanes.div_ceil(LANES)], Vec::new());
        for offset in Placement::offsets(query.len(), self.width, 1) {
            rows.clear();
            rows.extend(self.facing(query, offset).map(|(_, levels)| levels.as_chunks().0));
            let lowest: i32 = self.facing(query, offset).map(|(lowest, _)| lowest).sum();
            dispatch!(Level::new(), simd => raise(simd, &mut best, &rows, lowest as i16));
        }
        let strands = best.as_flattened()[..self.lanes].as_chunks().0;
        strands.iter().map(|&[forward, reverse]| forward.max(reverse).into()).collect()
    }

    /// The alignment that gives the target with this place in the group its best score.
    pub fn placement(self, query: &[ColumnScores], member: usize, score: i32) -> Placement {
        let offsets = Placement::offsets(query.len(), self.width, 1).rev();
        let on = |reverse| offsets.clone().map(move |offset| Placement { offset, reverse });
        let has_score = |&Placement { offset, reverse }: &Placement| {
            let lane = 2 * member + usize::from(reverse);
            let scores =
                self.facing(query, offset).map(|(low, levels)| low + i32::from(levels[lane]));
            scores.sum::<i32>() == score
        };
        on(false).chain(on(true)).find(has_score).expect("some alignment gave the score")
    }
}

/// Raises each lane's best to the sum of its rows.
#[inline(always)]
fn raise<S: Simd>(simd: S, best: &mut [[i16; LANES]], rows: &[&[[u8; LANES]]], lowest: i16) {
    for (block, best) in best.iter_mut().enumerate() {
        let mut sums = [[i16x8::splat(simd, lowest); 2]; LANES / 16];
        for row in rows {
            for (sums, &levels) in sums.iter_mut().zip(row[block].as_chunks().0) {
                let (low, high) = simd.widen_u8x16(u8x16::load_array(simd, levels));
                *sums = [sums[0] + low.bitcast::<i16x8<S>>(), sums[1] + high.bitcast::<i16x8<S>>()];
            }
        }
        for (best, &sum) in best.as_chunks_mut().0.iter_mut().zip(sums.as_flattened()) {
            *best = i16x8::load_array(simd, *best).max(sum).to_array();
        }
    }
}
