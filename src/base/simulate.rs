//! Random sequences and matrices, and sites drawn from a matrix.

use super::motif::Matrix;
use super::seq::Background;
use super::stats::Random;
use rand::RngExt;

pub fn word(letters: &str) -> Matrix {
    Matrix::from_pattern(letters).expect("the simulators only use IUPAC letters")
}

fn draw(chances: &[f64; 4], random: &mut Random) -> u8 {
    let mut left: f64 = random.random();
    let is_reached = |chance: &f64| {
        left -= chance;
        left < 0.0
    };
    chances.iter().position(is_reached).unwrap_or(3) as u8
}

/// A random matrix whose columns range from flat to nearly pure.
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
    let oriented = matrix.oriented(random.random());
    sequence[at..at + matrix.width()].copy_from_slice(&site(&oriented, random));
}

pub fn site(matrix: &Matrix, random: &mut Random) -> Vec<u8> {
    matrix.columns().iter().map(|column| draw(column, random)).collect()
}
