//! Getting the counts back from a shallow map that was balanced.
//!
//! Balancing makes a single read between two poorly covered bins look like dozens. Far from the
//! diagonal, though, most pixels that hold anything hold one read, so they show what a read is worth
//! in each bin.

use super::Band;

/// At a separation where no more of the pixels hold anything, most of those hold one read.
const SPARSE: f64 = 0.5;
/// With fewer such separations, a map is deep enough for its noise to be measured.
const FEWEST_SEPARATIONS: usize = 10;
/// A bin with fewer such pixels is judged by all of its own.
const FEWEST_PIXELS: usize = 4;
const ROUNDS: usize = 12;
/// Where this share of the values come this near to a whole number, they are the counts.
const MOSTLY: f64 = 0.95;
const NEAR: f32 = 0.1;

/// Divides each value by the worth of a read in its two bins, if the map is shallow enough to tell.
pub fn restore_counts(band: &mut Band) -> bool {
    let Some(worths) = log_worths(band) else { return false };
    for (bin, row) in band.values.chunks_mut(band.width).enumerate() {
        row.iter_mut()
            .zip(&worths[bin..])
            .for_each(|(value, other)| *value /= libm::expf(worths[bin] + other));
    }
    let held = || band.values.iter().filter(|&&value| value > 0.0);
    let whole = held().filter(|value| (**value - value.round()).abs() < NEAR).count();
    if whole as f64 >= MOSTLY * held().count() as f64 {
        band.values.iter_mut().for_each(|value| *value = value.round());
    }
    true
}

/// By median polish, and then by the lower quartile, as a well covered bin has many double reads.
fn log_worths(band: &Band) -> Option<Vec<f32>> {
    let is_live: Vec<bool> =
        (0..band.bins).map(|bin| band.row(bin).iter().any(|&value| value > 0.0)).collect();
    let mut fills = vec![[0usize; 2]; band.width];
    for bin in (0..band.bins).filter(|&bin| is_live[bin]) {
        for (apart, &value) in
            band.row(bin).iter().enumerate().filter(|pixel| is_live[bin + pixel.0])
        {
            fills[apart] = [fills[apart][0] + usize::from(value > 0.0), fills[apart][1] + 1];
        }
    }
    let is_sparse: Vec<bool> =
        fills.iter().map(|&[some, all]| some > 0 && some as f64 <= SPARSE * all as f64).collect();
    if is_sparse.iter().filter(|&&is| is).count() < FEWEST_SEPARATIONS {
        return None;
    }
    let partners = |bin: usize, only_sparse: bool| {
        let before = (1..band.width.min(bin + 1))
            .map(|apart| (bin - apart, apart, band.row(bin - apart)[apart]));
        let after =
            band.row(bin).iter().enumerate().map(|(apart, &value)| (bin + apart, apart, value));
        let held = before
            .chain(after)
            .filter(|&(_, apart, value)| value > 0.0 && (!only_sparse || is_sparse[apart]));
        Vec::from_iter(held.map(|(other, _, value)| (other as u32, libm::logf(value))))
    };
    let telling = |bin: usize| {
        Some(partners(bin, true))
            .filter(|few| few.len() >= FEWEST_PIXELS)
            .unwrap_or_else(|| partners(bin, false))
    };
    let pixels: Vec<Vec<(u32, f32)>> = (0..band.bins).map(telling).collect();
    let quantile = |mut values: Vec<f32>, part: usize| match values.len() {
        0 => 0.0,
        count => *values.select_nth_unstable_by((count - 1) / part, f32::total_cmp).1,
    };
    let mut worths: Vec<f32> = pixels
        .iter()
        .map(|own| quantile(own.iter().map(|pixel| pixel.1).collect(), 2) / 2.0)
        .collect();
    for round in 0..2 * ROUNDS {
        for (bin, own) in pixels.iter().enumerate() {
            let left = own.iter().map(|&(other, value)| value - worths[other as usize]).collect();
            worths[bin] = quantile(left, if round < ROUNDS { 2 } else { 4 });
        }
    }
    Some(worths)
}
