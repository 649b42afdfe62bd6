//! Square matrices, and the lower triangle of their product.
//!
//! A general library would work out the zeros of triangular factors too, which is five times the
//! work, and would add in an order that depends on the processor.

use std::ops::Range;

/// A tile of the product, which stays in registers.
const ROWS: usize = 4;
const COLUMNS: usize = 8;

#[derive(Clone)]
pub struct Square {
    pub size: usize,
    /// By rows, with zeros beyond the size to fill whole tiles.
    values: Vec<f32>,
}

impl Square {
    pub fn zeros(size: usize) -> Self {
        Self { size, values: vec![0.0; size.next_multiple_of(COLUMNS).pow(2)] }
    }

    /// From the rows of its lower triangle, end to end.
    pub fn lower(size: usize, packed: &[f32]) -> Self {
        let mut square = Self::zeros(size);
        for i in 0..size {
            square.row_mut(i)[..=i].copy_from_slice(&packed[i * (i + 1) / 2..][..=i]);
        }
        square
    }

    fn stride(&self) -> usize {
        self.size.next_multiple_of(COLUMNS)
    }

    pub fn row(&self, i: usize) -> &[f32] {
        &self.values[i * self.stride()..][..self.stride()]
    }

    pub fn row_mut(&mut self, i: usize) -> &mut [f32] {
        let stride = self.stride();
        &mut self.values[i * stride..][..stride]
    }

    pub fn transposed(&self) -> Self {
        let mut turned = Self::zeros(self.size);
        for i in 0..self.size {
            (0..self.size).for_each(|j| turned.row_mut(j)[i] = self.row(i)[j]);
        }
        turned
    }

    /// The lower triangle of the product. `terms` says which terms of an entry's sum may not be 0,
    /// given its row and column; both of its ends must rise with them, or stay.
    pub fn times(&self, other: &Self, terms: impl Fn(usize, usize) -> Range<usize>) -> Self {
        let (size, mut product) = (self.size, Self::zeros(self.size));
        for left in (0..size).step_by(COLUMNS) {
            let panel: Vec<[f32; COLUMNS]> =
                (0..size).map(|k| other.row(k).as_chunks().0[left / COLUMNS]).collect();
            for top in (left..size).step_by(ROWS) {
                let end = terms(top + ROWS - 1, left + COLUMNS - 1).end.min(size);
                let span = terms(top, left).start.min(end)..end;
                let rows = std::array::from_fn(|row| &self.row(top + row)[span.clone()]);
                for (i, sums) in (top..size).zip(tile(rows, &panel[span.clone()])) {
                    let kept = COLUMNS.min(i + 1 - left);
                    product.row_mut(i)[left..][..kept].copy_from_slice(&sums[..kept]);
                }
            }
        }
        product
    }
}

fn tile([a, b, c, d]: [&[f32]; ROWS], panel: &[[f32; COLUMNS]]) -> [[f32; COLUMNS]; ROWS] {
    let mut sums = [[0.0; COLUMNS]; ROWS];
    for ((((others, &a), &b), &c), &d) in panel.iter().zip(a).zip(b).zip(c).zip(d) {
        for (sums, factor) in sums.iter_mut().zip([a, b, c, d]) {
            *sums = std::array::from_fn(|column| sums[column] + factor * others[column]);
        }
    }
    sums
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equals_the_plain_product_of_triangles() {
        for size in [1, 7, 8, 21] {
            let packed = |seed| Vec::from_iter((0..size * size).map(|at| (at * seed % 11) as f32));
            let [a, b] = [3, 7].map(|seed| Square::lower(size, &packed(seed)));
            let check = |a: &Square, b: &Square, found: Square| {
                for (i, j) in (0..size).flat_map(|i| (0..size).map(move |j| (i, j))) {
                    let plain: f32 = (0..size).map(|k| a.row(i)[k] * b.row(k)[j]).sum();
                    assert_eq!(found.row(i)[j], if j <= i { plain } else { 0.0 });
                }
            };
            let turned = a.transposed();
            check(&a, &b, a.times(&b, |i, j| j..i + 1));
            check(&a, &turned, a.times(&turned, |_, j| 0..j + 1));
            check(&turned, &b, turned.times(&b, |i, _| i..size));
        }
    }
}
