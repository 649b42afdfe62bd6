//! Data with a known truth.

use crate::{
    motif::Matrix,
    seq::{Background, Sequences},
    stats::Random,
};
use rand::RngExt;

fn draw(chances: &[f64; 4], random: &mut Random) -> u8 {
    let mut left: f64 = random.random();
    let is_reached = |chance: &f64| {
        left -= chance;
        left < 0.0
    };
    chances.iter().position(is_reached).unwrap_or(3) as u8
}

/// Columns from flat to nearly pure.
pub fn random_matrix(width: usize, random: &mut Random) -> Matrix {
    Matrix::from_counts((0..width).map(|_| {
        let sharpness = random.random_range(1..12);
        [(); 4].map(|()| random.random::<f64>().powi(sharpness))
    }))
}

/// Independent letters, with the GC share that `gc` gives for each position.
pub fn random_sequence(length: usize, gc: impl Fn(usize) -> f64, random: &mut Random) -> Vec<u8> {
    (0..length).map(|at| draw(&Background::with_gc(gc(at)).0, random)).collect()
}

/// Writes a site drawn from the matrix, on a random strand, as near to `at` as fits.
pub fn plant(sequence: &mut [u8], at: usize, matrix: &Matrix, random: &mut Random) {
    let at = at.min(sequence.len() - matrix.width());
    for (letter, column) in
        sequence[at..].iter_mut().zip(matrix.oriented(random.random()).columns())
    {
        *letter = draw(column, random);
    }
}

/// Uniform sequences, each with a site where `place` puts one, given its rank.
pub fn planted(
    (count, length): (usize, usize),
    matrix: &Matrix,
    mut place: impl FnMut(usize, &mut Random) -> Option<usize>,
    random: &mut Random,
) -> Sequences {
    let sequence = |rank| {
        let mut sequence = random_sequence(length, |_| 0.5, random);
        if let Some(at) = place(rank, random) {
            plant(&mut sequence, at, matrix, random);
        }
        sequence
    };
    (0..count).map(sequence).collect()
}
