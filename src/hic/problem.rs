//! Target distances and weights for one value of alpha, in tiles of 4 x 4 pairs for SIMD.

use super::{Contacts, Points};

/// How hard unobserved pairs are pushed apart, as a share of the size of the data term.
const PUSH: f64 = 0.1;
/// The thesis's 0.01 visibly stretches a structure whose contacts are exact.
const MOST_LAMBDA: f64 = 0.002;
/// Paths from this many loci give the first structure, and the size that it will have.
const PIVOTS: usize = 10;
/// The axes of the first structure. The solver adds more where its certificate asks for them.
const FIRST_RANK: usize = 6;
/// Keeps a target distance above 0, which stands for a pair that was not observed.
const SHORTEST_DISTANCE: f32 = 1e-6;

/// Four rows of four. A weight above 0 is an observed pair; below 0, minus lambda for a pair that
/// was not; and 0, no pair.
#[derive(Clone, Copy, Default)]
pub struct Tile {
    pub distances: [[f32; 4]; 4],
    pub weights: [[f32; 4]; 4],
}

pub struct Problem {
    pub size: usize,
    /// For each block of four loci, its tiles with the blocks before it and with itself.
    pub(super) tiles: Vec<Vec<Tile>>,
    /// The thesis's lambda, for distances whose largest is 1.
    pub lambda: f64,
    /// Squared path lengths from each pivot.
    paths: Vec<Vec<f64>>,
}

impl Problem {
    /// The contacts must link all loci.
    pub fn new(contacts: &Contacts, alpha: f64) -> Self {
        let size = contacts.size();
        let mut values: Vec<f32> = contacts.observed().map(|pair| pair.2 as f32).collect();
        let weakest = values.iter().copied().fold(f32::MAX, f32::min);
        let distance =
            |value: f32| libm::powf(weakest / value, alpha as f32).max(SHORTEST_DISTANCE);
        // Weights are 1 / distance, capped at the n-th largest.
        let nth = values.len().saturating_sub(size);
        let shortest = distance(*values.select_nth_unstable_by(nth, f32::total_cmp).1);

        let mut tiles: Vec<Vec<Tile>> =
            (1..=size.div_ceil(4)).map(|count| vec![Tile::default(); count]).collect();
        let mut data_term = 0.0;
        for j in 0..size {
            for (i, &value) in contacts.row(j).iter().enumerate() {
                let target = if value > 0.0 { distance(value) } else { 0.0 };
                let weight = if value > 0.0 { 1.0 / target.max(shortest) } else { -1.0 };
                let tile = &mut tiles[j / 4][i / 4];
                (tile.distances[j % 4][i % 4], tile.weights[j % 4][i % 4]) = (target, weight);
                data_term += f64::from(weight * target * target * target * target);
            }
        }
        let mut problem = Self { size, tiles, lambda: 0.0, paths: Vec::new() };
        let (mut nearest, mut pivot) = (vec![f64::MAX; size], 0);
        let (mut spread, mut samples) = (0.0, 0.0);
        for _ in 0..PIVOTS.min(size) {
            let squares: Vec<f64> =
                problem.paths_from(pivot).iter().map(|length| length * length).collect();
            for other in
                (0..size).filter(|&other| other != pivot && contacts.get(pivot, other) == 0.0)
            {
                (spread, samples) = (spread + squares[other], samples + 1.0);
            }
            nearest
                .iter_mut()
                .zip(&squares)
                .for_each(|(nearest, &square)| *nearest = square.min(*nearest));
            pivot = (0..size).max_by(|&a, &b| nearest[a].total_cmp(&nearest[b])).unwrap_or(0);
            problem.paths.push(squares);
        }
        let unobserved = (size * (size - 1) / 2 - values.len()) as f64;
        let typical_square = if samples > 0.0 { f64::max(spread / samples, 1.0) } else { 1.0 };
        problem.lambda = (PUSH * data_term / (unobserved * typical_square)).min(MOST_LAMBDA);
        for weight in
            problem.tiles.iter_mut().flatten().flat_map(|tile| tile.weights.as_flattened_mut())
        {
            *weight *= if *weight < 0.0 { problem.lambda as f32 } else { 1.0 };
        }
        problem
    }

    /// The target distance of a pair, or 0.
    pub fn distance(&self, a: usize, b: usize) -> f32 {
        let (i, j) = (a.min(b), a.max(b));
        self.tiles[j / 4][i / 4].distances[j % 4][i % 4]
    }

    /// The length of the shortest path of observed pairs to each locus, by Dijkstra's algorithm.
    fn paths_from(&self, source: usize) -> Vec<f64> {
        let (mut lengths, mut open): (Vec<f64>, Vec<usize>) =
            (vec![f64::MAX; self.size], (0..self.size).collect());
        lengths[source] = 0.0;
        let mut nearest = source;
        while !open.is_empty() {
            let (from, mut least) = (open.remove(nearest), f64::MAX);
            nearest = 0;
            for (place, &to) in open.iter().enumerate() {
                let step = f64::from(self.distance(from, to));
                if step > 0.0 {
                    lengths[to] = lengths[to].min(lengths[from] + step);
                }
                if lengths[to] < least {
                    (least, nearest) = (lengths[to], place);
                }
            }
        }
        lengths
    }

    /// A first structure, by pivot MDS (Brandes and Pich 2007).
    pub fn start(&self) -> Points {
        let mut columns = Points::new(self.size);
        let mean = |locus: usize| {
            self.paths.iter().map(|path| path[locus]).sum::<f64>() / self.paths.len() as f64
        };
        self.paths.iter().for_each(|path| {
            columns.push_axis((0..self.size).map(|locus| mean(locus) - path[locus]))
        });
        let (turned, eigenvalues) = columns.principal();
        let mut points = Points::new(self.size);
        for (axis, eigenvalue) in turned.axes().zip(eigenvalues).take(FIRST_RANK) {
            points.push_axis(
                axis.iter().map(|&value| f64::from(value) / eigenvalue.max(1e-20).sqrt().sqrt()),
            );
        }
        points
    }

    /// Calls `each` with every pair's weight, its target distance and its squared distance.
    pub(super) fn for_each_pair(&self, points: &Points, mut each: impl FnMut(f64, f64, f64)) {
        let mut squares = vec![0.0; self.size];
        for j in 0..self.size {
            squares[..j].fill(0.0);
            for axis in points.axes() {
                squares[..j]
                    .iter_mut()
                    .zip(axis)
                    .for_each(|(sum, x)| *sum += (x - axis[j]) * (x - axis[j]));
            }
            for (i, &square) in squares[..j].iter().enumerate() {
                let tile = &self.tiles[j / 4][i / 4];
                each(
                    tile.weights[j % 4][i % 4].into(),
                    tile.distances[j % 4][i % 4].into(),
                    f32::into(square),
                );
            }
        }
    }

    /// Scales points to fit the targets best, as a start must that comes from another alpha.
    pub fn rescale(&self, points: &mut Points) {
        let (mut cross, mut norm) = (0.0, 1e-300);
        self.for_each_pair(points, |weight, target, square| {
            cross += weight.max(0.0) * square * target * target;
            norm += weight.max(0.0) * square * square;
        });
        points.values.iter_mut().for_each(|value| *value *= f64::sqrt(cross / norm) as f32);
    }
}
