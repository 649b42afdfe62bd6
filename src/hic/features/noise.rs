//! Rescaling a map that is normalised, or noisier than counts, so that a test for counts holds.

use super::Modelled;

/// Whole numbers whose variance is within this factor of their mean are taken as counts.
const MOST_DISPERSION: f64 = 1.5;
/// A bin's own noise is judged as if this many more pixels had shown the usual.
const USUAL_PIXELS: f64 = 20.0;
/// A map with no noise at all is still worth no more than this many counts in a pixel.
const MOST_COUNTS: f64 = 1e6;

/// Real structure makes neighbouring pixels differ by a few percent, which on a deep map is more than
/// chance does. Whole numbers with this much more variance, as a share of their square, are still counts.
const STRUCTURE: f64 = 0.01;
/// A squared step of over this many variances is a feature, such as the edge of a rearrangement.
const LARGEST_STEP: f64 = 12.0;

/// Gives observed over expected its decay back. Its variance at each separation is the inverse of
/// the counts that were expected there.
pub fn restore_decay(map: &mut Modelled) {
    let (bins, width) = (map.band.bins, map.band.width);
    let squares = |apart: usize| {
        let step = |bin: usize| {
            let [[a, of_a], [b, of_b]] =
                [bin, bin + 1].map(|at| map.at(at as isize, (at + apart) as isize));
            (of_a > 0.0 && of_b > 0.0)
                .then(|| (a / of_a - b / of_b).powi(2) / (1.0 / of_a + 1.0 / of_b))
        };
        let all: Vec<f64> = (0..bins).filter_map(step).collect();
        let most = LARGEST_STEP * all.iter().sum::<f64>() / all.len().max(1) as f64;
        [all.iter().map(|square| square.min(most)).sum(), all.len() as f64]
    };
    let squares: Vec<[f64; 2]> = (0..width).map(squares).collect();
    for apart in 1..width {
        let near = &squares[apart - apart / 8..width.min(apart + apart / 8 + 1)];
        let variance =
            near.iter().map(|one| one[0]).sum::<f64>() / near.iter().map(|one| one[1]).sum::<f64>();
        let variance = variance.max(1.0 / MOST_COUNTS) as f32;
        map.band.values.iter_mut().skip(apart).step_by(width).for_each(|value| *value /= variance);
    }
}

/// Divides each value by its variance over its mean, and says whether the values were no counts. Noise is what
/// neighbouring pixels do not share, in the outer part of the band, where real features are few.
pub fn rescale_as_counts(map: &mut Modelled) -> bool {
    let (bins, width) = (map.band.bins, map.band.width);
    let reached = map.decay.iter().rposition(|&level| level > 0.0).unwrap_or(0);
    let (mut beyond_structure, mut beyond_features) = (0.0, 0.0);
    let (mut squares, mut largest_two) = (vec![[0.0; 2]; bins], vec![[0.0f64; 2]; bins]);
    for (i, j) in (0..bins).flat_map(|i| (reached / 3..=reached).map(move |apart| (i, i + apart))) {
        // A step along a row keeps the first bin, and one along a column the second.
        for (bin, [down, right]) in [(i, [0, 1]), (j, [1, 0])] {
            let [i, j] = [i as isize, j as isize];
            let ([a, of_a], [b, of_b]) = (map.at(i, j), map.at(i + down, j + right));
            if of_a > 0.0 && of_b > 0.0 {
                let square = (a / of_a - b / of_b).powi(2) / (1.0 / of_a + 1.0 / of_b);
                squares[bin] = [squares[bin][0] + square, squares[bin][1] + 1.0];
                let mean = 2.0 / (1.0 / of_a + 1.0 / of_b);
                beyond_structure +=
                    (square / (1.0 + STRUCTURE * mean)).min(LARGEST_STEP * (1.0 + 1.0 / mean));
                beyond_features += square.min(LARGEST_STEP * (1.0 + 1.0 / mean + STRUCTURE * mean));
                let [first, second] = largest_two[bin];
                largest_two[bin] = [first.max(square), second.max(square.min(first))];
            }
        }
    }
    let [sum, count] = squares.iter().fold([0.0; 2], |all, one| [all[0] + one[0], all[1] + one[1]]);
    let largest = map.band.values.iter().fold(0.0, |most, &value| value.max(most));
    let usual = (sum / count.max(1.0)).max(f64::from(largest) / MOST_COUNTS);
    if count == 0.0 {
        return false;
    } else if beyond_structure < MOST_DISPERSION * count && map.band.are_counts() {
        // Scaled down just as far as is needed, a deeper map never counts for less than a shallower one.
        let excess = (beyond_features / count / MOST_DISPERSION).max(1.0);
        map.band.values.iter_mut().for_each(|value| *value /= excess as f32);
        map.decay.iter_mut().for_each(|level| *level /= excess);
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
