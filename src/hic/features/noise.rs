//! Rescaling a map that is normalised, or noisier than counts, so that a test for counts holds.

use super::Modelled;

/// Whole numbers whose variance is within this factor of their mean are taken as counts.
const MOST_DISPERSION: f64 = 1.5;
/// A bin's own noise is judged as if so many more pixels had shown the usual.
const USUAL_PIXELS: f64 = 20.0;
/// A map with no noise at all is still worth no more than so many counts in a pixel.
const MOST_COUNTS: f64 = 1e6;

/// Divides each value by its variance over its mean, and says whether that was needed. Noise is what
/// neighbouring pixels do not share, in the outer part of the band, where real features are few.
pub fn rescale_as_counts(map: &mut Modelled) -> bool {
    let (bins, width) = (map.band.bins, map.band.width);
    let reached = map.decay.iter().rposition(|&level| level > 0.0).unwrap_or(0);
    let (mut squares, mut largest_two) = (vec![[0.0; 2]; bins], vec![[0.0f64; 2]; bins]);
    for (i, j) in (0..bins).flat_map(|i| (reached / 3..=reached).map(move |apart| (i, i + apart))) {
        // A step along a row keeps the first bin, and one along a column the second.
        for (bin, [down, right]) in [(i, [0, 1]), (j, [1, 0])] {
            let [i, j] = [i as isize, j as isize];
            let ([a, of_a], [b, of_b]) = (map.at(i, j), map.at(i + down, j + right));
            if of_a > 0.0 && of_b > 0.0 {
                let square = (a / of_a - b / of_b).powi(2) / (1.0 / of_a + 1.0 / of_b);
                squares[bin] = [squares[bin][0] + square, squares[bin][1] + 1.0];
                let [first, second] = largest_two[bin];
                largest_two[bin] = [first.max(square), second.max(square.min(first))];
            }
        }
    }
    let [sum, count] = squares.iter().fold([0.0; 2], |all, one| [all[0] + one[0], all[1] + one[1]]);
    let largest = map.band.values.iter().fold(0.0, |most, &value| value.max(most));
    let usual = (sum / count.max(1.0)).max(f64::from(largest) / MOST_COUNTS);
    if count == 0.0 || usual < MOST_DISPERSION && map.band.are_counts() {
        return false;
    }
    // Balancing scales up the noise of a poorly covered bin. None is trusted beyond the usual.
    // A loop makes two large steps in each of its bins, and must not pass for their noise.
    let trimmed = |bin: usize| squares[bin][0] - largest_two[bin][0] - largest_two[bin][1];
    let typical = ((0..bins).map(trimmed).sum::<f64>() / count).max(usual / 2.0);
    let own =
        |bin: usize| (trimmed(bin) / typical + USUAL_PIXELS) / (squares[bin][1] + USUAL_PIXELS);
    let factors: Vec<f64> = (0..bins).map(|bin| own(bin).max(1.0)).collect();
    for (bin, row) in map.band.values.chunks_mut(width).enumerate() {
        for (value, other) in row.iter_mut().zip(&factors[bin..]) {
            *value = (f64::from(*value) / (usual * factors[bin] * other)) as f32;
        }
    }
    true
}
