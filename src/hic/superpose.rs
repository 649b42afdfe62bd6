//! Procrustes superposition of two structures, which may scale, rotate and mirror one of them.

use super::{Bin, Point, distance};
use crate::base::stats::spearman;
use nalgebra::{Matrix3, Vector3};

/// Spearman's correlation is taken over about this many pairs at most.
const MOST_PAIRS: usize = 500_000;

pub struct Superposition {
    /// The second structure in the frame of the first.
    pub moved: Vec<Point>,
    /// The root-mean-square deviation, as a share of the first structure's radius of gyration.
    pub rmsd: f64,
    /// The rank correlation between the two structures' distances.
    pub spearman: f64,
    pub loci: usize,
}

fn centre(points: impl ExactSizeIterator<Item = Point>) -> Vector3<f64> {
    let count = points.len() as f64;
    points.map(Vector3::from).sum::<Vector3<f64>>() / count
}

pub fn radius_of_gyration(points: &[Point]) -> f64 {
    let middle = centre(points.iter().copied()).into();
    (points.iter().map(|point| distance(point, &middle).powi(2)).sum::<f64>() / points.len() as f64)
        .sqrt()
}

/// Pairs each bin of the coarser structure with the mean of the finer one's loci within it.
pub fn shared_loci(first: (&[Bin], &[Point]), second: (&[Bin], &[Point])) -> Vec<[Point; 2]> {
    let widest = |bins: &[Bin]| bins.iter().map(|bin| bin.end - bin.start).max();
    if widest(first.0) < widest(second.0) {
        return shared_loci(second, first).into_iter().map(|[a, b]| [b, a]).collect();
    }
    let pair = |(bin, &point): (&Bin, &Point)| {
        let is_within = |other: &Bin| {
            (bin.start..bin.end).contains(&other.start.midpoint(other.end))
                && other.chrom == bin.chrom
        };
        let within: Vec<Point> = second
            .0
            .iter()
            .zip(second.1)
            .filter(|locus| is_within(locus.0))
            .map(|locus| *locus.1)
            .collect();
        (!within.is_empty()).then(|| [point, centre(within.into_iter()).into()])
    };
    first.0.iter().zip(first.1).filter_map(pair).collect()
}

/// Procrustes' solution. The two get one size, so that a poor fit cannot hide by shrinking.
fn placing(fixed: &[Point], moving: &[Point]) -> impl Fn(&Point) -> Point + use<> {
    let [fixed_centre, moving_centre] = [fixed, moving].map(|side| centre(side.iter().copied()));
    let products = fixed.iter().zip(moving).map(|(a, b)| {
        (Vector3::from(*a) - fixed_centre) * (Vector3::from(*b) - moving_centre).transpose()
    });
    let parts = products.sum::<Matrix3<f64>>().svd(true, true);
    let turn = parts.u.zip(parts.v_t).map_or(Matrix3::identity(), |(u, v_t)| u * v_t);
    let scale = radius_of_gyration(fixed).max(1e-300) / radius_of_gyration(moving).max(1e-300);
    move |point| (turn * (Vector3::from(*point) - moving_centre) * scale + fixed_centre).into()
}

/// The second of two structures of the same loci, in the frame of the first.
pub fn superpose_points(first: &[Point], second: &[Point]) -> Vec<Point> {
    second.iter().map(placing(first, second)).collect()
}

pub fn superpose(pairs: &[[Point; 2]], second: &[Point]) -> Superposition {
    let sides = [0, 1].map(|side| pairs.iter().map(|pair| pair[side]).collect::<Vec<Point>>());
    let (place, radius) =
        (placing(&sides[0], &sides[1]), radius_of_gyration(&sides[0]).max(1e-300));
    let squares: f64 = pairs.iter().map(|[a, b]| distance(a, &place(b)).powi(2)).sum();
    let step = (pairs.len() * pairs.len() / 2).div_ceil(MOST_PAIRS).max(1);
    let [ours, theirs] = sides.map(|side| {
        let all = (0..side.len()).flat_map(|j| (0..j).map(move |i| (i, j)));
        all.step_by(step).map(|(i, j)| distance(&side[i], &side[j])).collect::<Vec<f64>>()
    });
    Superposition {
        moved: second.iter().map(place).collect(),
        rmsd: (squares / pairs.len() as f64).sqrt() / radius,
        spearman: spearman(&ours, &theirs),
        loci: pairs.len(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::stats::random;
    use crate::teach::simulate::Shape;

    #[test]
    fn a_scaled_turned_mirror_image_fits_exactly() {
        let points = Shape::Brownian.points(40, &mut random(1, 0));
        let other: Vec<Point> =
            points.iter().map(|&[x, y, z]| [3.0 * y + 1.0, 3.0 * x, 3.0 * z - 7.0]).collect();
        let fit = superpose(
            &points.iter().zip(&other).map(|(&a, &b)| [a, b]).collect::<Vec<_>>(),
            &other,
        );
        assert!(
            fit.rmsd < 1e-9 && fit.spearman > 0.999 && distance(&fit.moved[5], &points[5]) < 1e-9
        );
    }
}
