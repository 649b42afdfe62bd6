//! Exact inner products of motifs' scores: of one pair, or of every pair at once.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, i16x8, i32x4, u8x16};

/// The products of this many sequences' scores fit in 31 bits.
pub const MOST_SEQUENCES: usize = 1 << 15;
/// Sequences that are multiplied at a time, which keeps them in the cache.
const STRETCH: usize = 512;
/// The motifs along each side of a tile, whose sums stay in registers.
const TILE: (usize, usize) = (4, 2);

type Stretch = [[i16; 8]; STRETCH / 8];

pub fn product(a: &[u8], b: &[u8]) -> f64 {
    let parts = a.chunks(MOST_SEQUENCES).zip(b.chunks(MOST_SEQUENCES));
    parts.map(|(a, b)| f64::from(dispatch!(Level::new(), simd => short_product(simd, a, b)))).sum()
}

#[inline(always)]
fn short_product<S: Simd>(simd: S, a: &[u8], b: &[u8]) -> i32 {
    let ((a, a_rest), (b, b_rest), mut sum) = (a.as_chunks(), b.as_chunks(), i32x4::splat(simd, 0));
    for (&a, &b) in a.iter().zip(b) {
        let a = simd.widen_u8x16(u8x16::load_array(simd, a));
        let b = simd.widen_u8x16(u8x16::load_array(simd, b));
        sum += simd.pairwise_dot_product_i16x8(a.0.bitcast(), b.0.bitcast())
            + simd.pairwise_dot_product_i16x8(a.1.bitcast(), b.1.bitcast());
    }
    let rest = a_rest.iter().zip(b_rest).map(|(&a, &b)| i32::from(a) * i32::from(b));
    sum.reduce_sum() + rest.sum::<i32>()
}

/// Where a pair stands among all pairs.
pub fn place_of(a: usize, b: usize) -> usize {
    a.max(b) * (a.max(b) + 1) / 2 + a.min(b)
}

/// The product of each motif with itself and those before it, for up to `MOST_SEQUENCES`.
pub fn all_products(motifs: &[&[u8]]) -> Vec<i32> {
    let mut products = vec![0; place_of(motifs.len(), 0)];
    let mut wide: Vec<Stretch> = vec![[[0; 8]; _]; motifs.len().next_multiple_of(TILE.0)];
    for start in (0..motifs.first().map_or(0, |scores| scores.len())).step_by(STRETCH) {
        for (wide, scores) in wide.iter_mut().map(|wide| wide.as_flattened_mut()).zip(motifs) {
            wide.fill(0);
            wide.iter_mut().zip(&scores[start..]).for_each(|(wide, &score)| *wide = score.into());
        }
        for (rows, top) in wide.as_chunks().0.iter().zip((0..).step_by(TILE.0)) {
            for (columns, left) in
                wide[..top + TILE.0].as_chunks().0.iter().zip((0..).step_by(TILE.1))
            {
                for (sums, row) in tile(rows, columns).into_iter().zip(top..motifs.len()) {
                    for (sum, column) in sums.into_iter().zip(left..=row) {
                        products[place_of(row, column)] += sum;
                    }
                }
            }
        }
    }
    products
}

#[inline(never)]
fn tile(rows: &[Stretch; TILE.0], columns: &[Stretch; TILE.1]) -> [[i32; TILE.1]; TILE.0] {
    dispatch!(Level::new(), simd => {
        let mut sums = [[i32x4::splat(simd, 0); TILE.1]; TILE.0];
        for at in 0..STRETCH / 8 {
            for (sums, row) in sums.iter_mut().zip(rows) {
                for (sum, column) in sums.iter_mut().zip(columns) {
                    let row = i16x8::load_array(simd, row[at]);
                    *sum += simd.pairwise_dot_product_i16x8(row, i16x8::load_array(simd, column[at]));
                }
            }
        }
        sums.map(|sums| sums.map(|sum| sum.reduce_sum()))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::stats::mix;

    #[test]
    fn both_ways_give_the_plain_sum() {
        for (count, length) in [(1, 1), (7, 1100), (10, 16), (2, MOST_SEQUENCES)] {
            let scores =
                |motif| Vec::from_iter((0..length).map(|at| 128 | mix(motif, at as u64) as u8));
            let motifs: Vec<Vec<u8>> = (0..count).map(scores).collect();
            let all = all_products(&Vec::from_iter(motifs.iter().map(Vec::as_slice)));
            for (a, b) in (0..motifs.len()).flat_map(|a| (0..motifs.len()).map(move |b| (a, b))) {
                let terms =
                    motifs[a].iter().zip(&motifs[b]).map(|(&a, &b)| f64::from(a) * f64::from(b));
                let found = [product(&motifs[a], &motifs[b]), all[place_of(a, b)].into()];
                assert_eq!(found, [terms.sum::<f64>(); 2]);
            }
        }
    }
}
