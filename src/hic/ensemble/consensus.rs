//! A population of cells, set against the consensus structure and against the map.

use super::Population;
use crate::base::stats::{Random, spearman};
use crate::hic::superpose::{radius_of_gyration, superpose_points};
use crate::hic::{Bin, Contacts, Point, distance};

/// The spread is measured on this many cells, however many are asked for.
const MEASURED_CELLS: usize = 200;

/// Turned and mirrored to fit the consensus, at its own size.
fn laid_on(consensus: &[Point], cell: &[Point]) -> Vec<Point> {
    let size = radius_of_gyration(cell) / radius_of_gyration(consensus).max(1e-300);
    let moved = superpose_points(consensus, cell);
    let middle =
        [0, 1, 2].map(|axis| moved.iter().map(|p| p[axis]).sum::<f64>() / moved.len() as f64);
    let place =
        |point: &Point| [0, 1, 2].map(|axis| middle[axis] + size * (point[axis] - middle[axis]));
    moved.iter().map(place).collect()
}

fn by_rows(size: usize, mut values: impl Iterator<Item = f64>) -> Contacts {
    Contacts::from_fn(size, |_, _| values.next().unwrap_or(0.0))
}

impl Population {
    /// Some cells laid on the consensus, and each locus's root-mean-square distance from it.
    pub fn cells_on(
        &self,
        consensus: &[Point],
        count: usize,
        random: &mut Random,
    ) -> (Vec<Vec<Point>>, Vec<f64>) {
        let (mut cells, mut squares) = (Vec::new(), vec![0.0; consensus.len()]);
        for number in 0..count.max(MEASURED_CELLS) {
            let cell = laid_on(consensus, &self.cell(random));
            if number < MEASURED_CELLS {
                for ((sum, a), b) in squares.iter_mut().zip(&cell).zip(consensus) {
                    *sum += distance(a, b).powi(2) / MEASURED_CELLS as f64;
                }
            }
            cells.extend((number < count).then_some(cell));
        }
        (cells, squares.into_iter().map(f64::sqrt).collect())
    }

    /// For each locus, the rank correlation of its distances in the cells and in the consensus. The
    /// trend with separation, on which any two models agree, is taken out.
    pub fn agreement(&self, bins: &[Bin], consensus: &[Point]) -> Vec<f64> {
        let size = bins.len();
        let single = Contacts::from_fn(size, |i, j| distance(&consensus[i], &consensus[j]));
        let both = [by_rows(size, self.mean_distances()), single].map(|all| all.detrended(bins));
        let of_locus = |i: usize| {
            let [cells, single] = both
                .each_ref()
                .map(|all| Vec::from_iter((0..size).filter(|&j| j != i).map(|j| all.get(i, j))));
            spearman(&cells, &single)
        };
        (0..size).map(of_locus).collect()
    }

    /// The rank correlation of the cells' contacts with those that were observed.
    pub fn correlation(&self, contacts: &Contacts) -> f64 {
        let fitted = by_rows(contacts.size(), self.contacts());
        let pairs = contacts.sample().map(|(i, j, seen)| (fitted.get(i, j), seen));
        let (fitted, observed): (Vec<f64>, Vec<f64>) = pairs.unzip();
        spearman(&fitted, &observed)
    }
}
