//! Reducing a map that may list both of its triangles to the upper one.

use super::{Grid, Pixel, merge};
use crate::{Error, Result};

/// Two values that should be equal may differ by this share, from rounding.
const ROUNDING: f64 = 1e-3;

/// A map may list each pair once, in any order, or both triangles, which must then agree.
pub fn one_triangle(mut pixels: Vec<Pixel>, grid: &Grid) -> Result<Vec<Pixel>> {
    let mut lower: Vec<Pixel> = pixels
        .extract_if(.., |pixel| pixel.0 > pixel.1)
        .map(|(a, b, value)| (b, a, value))
        .collect();
    merge(&mut pixels);
    merge(&mut lower);
    let value_in = |side: &[Pixel], &(a, b, _): &Pixel| {
        side.binary_search_by_key(&(a, b), |p| (p.0, p.1)).map_or(0.0, |at| side[at].2)
    };
    if lower.iter().all(|pixel| value_in(&pixels, pixel) == 0.0) {
        pixels.append(&mut lower);
        return Ok(pixels);
    }
    let differs = |pixel: &Pixel, other: &[Pixel]| {
        pixel.0 != pixel.1 && (value_in(other, pixel) - pixel.2).abs() > ROUNDING * pixel.2.abs()
    };
    let Some(pixel) = lower
        .iter()
        .find(|p| differs(p, &pixels))
        .or_else(|| pixels.iter().find(|p| differs(p, &lower)))
    else {
        return Ok(pixels);
    };
    let [a, b] =
        [pixel.0, pixel.1].map(|at| grid.bins().nth(at as usize).map_or(0, |bin| bin.1 + 1));
    Err(Error::refused(
        format!(
            "the matrix is not symmetric: bins {a} and {b} have {} one way and {} the other",
            value_in(&pixels, pixel),
            value_in(&lower, pixel)
        ),
        "Give one triangle alone, or the mean of the two",
    ))
}
