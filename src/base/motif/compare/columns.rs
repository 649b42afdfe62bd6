//! The score of a query's column against every column of a library, and of its best alignments.

use crate::base::motif::Column;
use crate::base::motif::similarity::{Placement, distance};
use crate::base::seq::Strand;
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x4, i16x8, i32x4, u8x16};

/// Column scores are rounded to 0..=LEVELS.
pub const LEVELS: usize = 50;
/// Purer columns count as this pure. Wholly pure ones come in runs, in a few short motifs, and any four
/// letters of those would pass for a match.
const PUREST: f64 = 0.95;
/// Targets that are aligned at once, each on both strands.
const LANES: usize = 16;

/// Sixteen columns of a library, by axis and then by squared length.
pub type Block = [[[f32; 4]; 4]; 4];

/// A column's shares sum to 1, so three axes keep its distances. They are scaled to levels,
/// and followed by the squared length. The complement has the first two negated.
fn place_of(&[a, c, g, t]: &Column) -> [f32; 4] {
    let scale = LEVELS as f64 / std::f64::consts::SQRT_2 / 2.0;
    let purity = a.max(c).max(g).max(t);
    let scale = scale * ((PUREST - 0.25) / (purity - 0.25).max(1e-9)).min(1.0);
    let [x, y, z] = [a + c - g - t, a - c + g - t, a - c - g + t].map(|axis| axis * scale);
    [x, y, z, x * x + y * y + z * z].map(|value| value as f32)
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
    /// Levels against the columns and against their complements, with room for a vector beyond the
    /// last. Each scores that much above `lowest`.
    against: [Vec<u8>; 2],
    /// A strand that is given stands for both.
    strand: Strand,
    pub lowest: i32,
    /// The share of library columns at each score from `lowest` up.
    pub chances: [f64; LEVELS + 1],
}

impl ColumnScores {
    /// `library` holds `count` columns.
    #[inline(never)]
    pub fn new(column: &Column, library: &[Block], count: usize, strand: Strand) -> Self {
        let mut against = [(); 2].map(|()| vec![0; 16 * library.len() + LANES]);
        let (place, weight) = (place_of(column), weight_of(column));
        dispatch!(Level::new(), simd => fill_levels(simd, place, weight, library, &mut against));
        if strand.is_given() {
            against[1] = against[0].clone();
        }
        let (counts, mut seen) = (histogram(against.each_ref().map(|levels| &levels[..count])), 0);
        let is_past_half = |level: &u32| {
            seen += *level as usize;
            seen >= count
        };
        let median = counts.iter().position(is_past_half).unwrap_or(0) as i32;
        let chances = counts.map(|level| f64::from(level) / (2 * count).max(1) as f64);
        Self { against, strand, lowest: -median, chances }
    }
}

/// A squared distance is the two squared lengths less twice the product, most of which is the same
/// for a column and its complement.
#[inline(always)]
fn fill_levels<S: Simd>(
    simd: S,
    [x, y, z, length]: [f32; 4],
    weight: f32,
    library: &[Block],
    [forward, reverse]: &mut [Vec<u8>; 2],
) {
    /// Adding 1.5 x 2^23 leaves the rounded value in the low bits, which is quicker than a cast.
    const TOP: f32 = LEVELS as f32 + 12_582_912.0;
    /// Keeps rounding from taking the square of no distance below 0.
    const SLACK: f32 = 1e-3;
    let [x, y, z, length, unit] = [2.0 * x, 2.0 * y, 2.0 * z, length + SLACK, 1.0]
        .map(|factor| f32x4::splat(simd, factor * weight * weight));
    let strands = forward.as_chunks_mut::<16>().0.iter_mut().zip(reverse.as_chunks_mut::<16>().0);
    for ((forward, reverse), block) in strands.zip(library) {
        let mut fours = [[i32x4::splat(simd, 0); 2]; 4];
        for (both, other) in fours.iter_mut().zip(block) {
            let shared = f32x4::load_array(simd, other[3]) * unit + length
                - f32x4::load_array(simd, other[2]) * z;
            let signed =
                f32x4::load_array(simd, other[0]) * x + f32x4::load_array(simd, other[1]) * y;
            for (four, square) in both.iter_mut().zip([shared - signed, shared + signed]) {
                let rounded: i32x4<S> = (f32x4::splat(simd, TOP) - square.sqrt()).bitcast();
                *four = rounded & 255;
            }
        }
        for (side, sixteen) in [forward, reverse].into_iter().enumerate() {
            let first = simd.saturating_narrow_i32x4(fours[0][side], fours[1][side]);
            let second = simd.saturating_narrow_i32x4(fours[2][side], fours[3][side]);
            let bytes: u8x16<S> = simd.saturating_narrow_i16x8(first, second).bitcast();
            *sixteen = bytes.to_array();
        }
    }
}

/// Counts two levels at a time, which halves the writes.
#[inline(never)]
fn histogram(strands: [&[u8]; 2]) -> [u32; LEVELS + 1] {
    let (mut pairs, mut counts) = ([[0u32; 64]; 64], [0; LEVELS + 2]);
    let (cells, mut places) = (pairs.as_flattened_mut(), [0u16; 256]);
    for (forward, reverse) in strands[0].chunks(places.len()).zip(strands[1].chunks(places.len())) {
        for (place, (&forward, &reverse)) in places.iter_mut().zip(forward.iter().zip(reverse)) {
            *place = u16::from(forward) << 6 | u16::from(reverse);
        }
        // A processor may hold a read back until it knows where the writes before it go.
        let (eights, rest) = places[..forward.len()].as_chunks::<8>();
        for eight in eights {
            for place in eight.map(|place| usize::from(place) % (64 * 64)) {
                cells[place] += 1;
            }
        }
        rest.iter().for_each(|&place| cells[usize::from(place)] += 1);
    }
    for (second, row) in pairs[..=LEVELS].iter().enumerate() {
        let row = &row[..counts.len()];
        counts.iter_mut().zip(row).for_each(|(count, pairs)| *count += pairs);
        counts[second] += row.iter().sum::<u32>();
    }
    std::array::from_fn(|level| counts[level])
}

/// Where all targets of one width lie among a library's columns.
#[derive(Clone, Copy)]
pub struct Layout {
    pub start: usize,
    pub width: usize,
    pub lanes: usize,
}

impl Layout {
    /// The scores of the query's columns that meet each strand of the targets at this offset, from
    /// the first lane on.
    #[inline(always)]
    fn facing(
        self,
        query: &[ColumnScores],
        offset: i32,
    ) -> impl Iterator<Item = (i32, [&[u8]; 2])> {
        Placement { offset, reverse: false }.overlap(query.len(), self.width).map(move |index| {
            let (column, ColumnScores { against, lowest, .. }) =
                ((index as i32 - offset) as usize, &query[index]);
            let from =
                |side: usize, column: usize| &against[side][self.start + column * self.lanes..];
            let mirrored =
                if query[index].strand.is_given() { column } else { self.width - 1 - column };
            (*lowest, [from(0, column), from(1, mirrored)])
        })
    }

    /// The score of the best alignment with each target.
    #[inline(never)]
    pub fn best_scores(self, query: &[ColumnScores]) -> Vec<i32> {
        let (mut best, mut rows) =
            (vec![[i16::MIN; LANES]; self.lanes.div_ceil(LANES)], Vec::new());
        for offset in Placement::offsets(query.len(), self.width, 1) {
            let mut lowest = 0;
            rows.clear();
            rows.extend(self.facing(query, offset).map(|(low, strands)| {
                lowest += low;
                strands.map(|levels| levels.as_chunks().0)
            }));
            dispatch!(Level::new(), simd => raise(simd, &mut best, &rows, lowest as i16));
        }
        best.as_flattened()[..self.lanes].iter().map(|&score| score.into()).collect()
    }

    /// The alignment that gives the target with this place in the group its best score.
    pub fn placement(self, query: &[ColumnScores], member: usize, score: i32) -> Placement {
        let offsets = Placement::offsets(query.len(), self.width, 1).rev();
        let on = |reverse| offsets.clone().map(move |offset| Placement { offset, reverse });
        let has_score = |&Placement { offset, reverse }: &Placement| {
            let of_column = |(low, strands): (i32, [&[u8]; 2])| {
                low + i32::from(strands[usize::from(reverse)][member])
            };
            self.facing(query, offset).map(of_column).sum::<i32>() == score
        };
        on(false).chain(on(true)).find(has_score).expect("some alignment gave the score")
    }
}

/// Raises each lane's best to the sum of its rows on either strand.
#[inline(always)]
fn raise<S: Simd>(simd: S, best: &mut [[i16; LANES]], rows: &[[&[[u8; LANES]]; 2]], lowest: i16) {
    for (block, best) in best.iter_mut().enumerate() {
        let mut sums = [[i16x8::splat(simd, lowest); 2]; 2];
        for strands in rows {
            for (sums, levels) in sums.iter_mut().zip(strands) {
                let (low, high) = simd.widen_u8x16(u8x16::load_array(simd, levels[block]));
                *sums = [sums[0] + low.bitcast::<i16x8<S>>(), sums[1] + high.bitcast::<i16x8<S>>()];
            }
        }
        for (half, best) in best.as_chunks_mut().0.iter_mut().enumerate() {
            *best = i16x8::load_array(simd, *best).max(sums[0][half]).max(sums[1][half]).to_array();
        }
    }
}
