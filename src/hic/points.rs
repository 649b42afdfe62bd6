//! Coordinates of loci, in three or more dimensions.

use nalgebra::DMatrix;
use serde::{Deserialize, Serialize};

pub type Point = [f64; 3];

pub fn distance(a: &Point, b: &Point) -> f64 {
    (0..3).map(|axis| (a[axis] - b[axis]) * (a[axis] - b[axis])).sum::<f64>().sqrt()
}

/// Loci in any number of dimensions: the factor X of the kernel K = X X^T.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Points {
    pub size: usize,
    /// One axis after another, each padded with zeros to a multiple of 4.
    pub(super) values: Vec<f32>,
}

impl Points {
    pub(super) fn new(size: usize) -> Self {
        Self { size, values: Vec::new() }
    }

    pub(super) fn stride(&self) -> usize {
        self.size.next_multiple_of(4)
    }

    pub fn rank(&self) -> usize {
        self.values.len() / self.stride()
    }

    pub(super) fn axes(&self) -> impl Iterator<Item = &[f32]> {
        self.values.chunks(self.stride()).map(|axis| &axis[..self.size])
    }

    pub(super) fn push_axis(&mut self, axis: impl Iterator<Item = f64>) {
        self.values.extend(axis.take(self.size).map(|value| value as f32));
        self.values.resize(self.values.len().next_multiple_of(self.stride()), 0.0);
    }

    /// The points centred and turned onto their principal axes, with the kernel's eigenvalues,
    /// largest first.
    pub fn principal(&self) -> (Self, Vec<f64>) {
        let centred = |axis: &[f32]| {
            let mean = axis.iter().map(|&value| f64::from(value)).sum::<f64>() / self.size as f64;
            axis.iter().map(|&value| f64::from(value) - mean).collect::<Vec<f64>>()
        };
        let axes: Vec<Vec<f64>> = self.axes().map(centred).collect();
        let gram = DMatrix::from_fn(axes.len(), axes.len(), |a, b| {
            super::lanczos::dot(&axes[a], &axes[b])
        });
        let (mut turned, mut eigenvalues) = (Self::new(self.size), Vec::new());
        for (eigenvalue, mixture) in super::lanczos::eigenpairs(gram).into_iter().rev() {
            turned.push_axis(super::lanczos::combine(&axes, &mixture).into_iter());
            eigenvalues.push(eigenvalue.max(0.0));
        }
        (turned, eigenvalues)
    }

    pub(super) fn truncate(&mut self, rank: usize) {
        self.values.truncate(rank * self.stride());
    }

    /// The first three axes.
    pub fn in_space(&self) -> Vec<Point> {
        let value = |axis: usize, locus: usize| {
            self.values.get(axis * self.stride() + locus).map_or(0.0, |&v| v.into())
        };
        (0..self.size).map(|locus| [0, 1, 2].map(|axis| value(axis, locus))).collect()
    }
}
