use super::*;
use crate::base::stats::random;
use crate::teach::simulate::poisson;

const BINS: usize = 150;

fn side(bin: usize) -> f64 {
    if (bin * bin / 400 + bin / 9).is_multiple_of(2) { 1.0 } else { -1.0 }
}

fn arm(bin: usize) -> f64 {
    if bin < 60 { 1.0 } else { -1.0 }
}

fn map(depth: f64, reach: usize, pattern: impl Fn(usize, usize) -> f64) -> Band {
    let (mut band, random) = (Band::new(BINS, BINS), &mut random(1, 0));
    let coverage = |bin: usize| if bin == 70 { 0.0 } else { 0.6 + (bin * bin % 7) as f64 / 7.0 };
    for (i, j) in (0..BINS).flat_map(|i| (i + 1..BINS.min(i + reach)).map(move |j| (i, j))) {
        let mean = depth * coverage(i) * coverage(j) * pattern(i, j) / (j - i) as f64;
        band.add(i, j, poisson(mean, random));
    }
    band
}

fn plaid(i: usize, j: usize) -> f64 {
    1.0 + 0.4 * side(i) * side(j)
}

fn reference(sign: f64) -> Vec<f64> {
    (0..BINS).map(|bin| sign * side(bin) + (bin % 3) as f64).collect()
}

fn agreement(track: &Track) -> usize {
    (0..BINS).filter(|&bin| track.side(bin) == Some(side(bin) > 0.0)).count()
}

#[test]
fn a_checkerboard_is_found_and_turned_by_the_first_reference_that_it_follows() {
    let unrelated: Vec<f64> = (0..BINS).map(|bin| (bin % 2) as f64).collect();
    let track = Track::new(map(300.0, BINS, plaid), &[unrelated, reference(1.0)]);
    assert_eq!((track.pattern, track.turned_by.unwrap().0), (Pattern::Compartments, 1));
    assert!(agreement(&track) == BINS - 1 && track.values[70].is_nan());
    // The planted corners are 1.4 and 0.6. Decay takes up a little, as near bins are mostly alike.
    let strength = track.saddle.strength().unwrap();
    assert!((strength / (1.4 / 0.6) - 1.0).abs() < 0.15, "{strength}");
    assert_eq!(agreement(&Track::new(map(300.0, BINS, plaid), &[reference(-1.0)])), 0);
}

#[test]
fn decay_and_coverage_alone_are_noise_at_any_depth() {
    for depth in [3.0, 30.0, 3000.0] {
        let track = Track::new(map(depth, BINS, |_, _| 1.0), &[reference(1.0)]);
        assert_eq!((track.pattern, track.turned_by), (Pattern::Noise, None), "{depth}");
    }
}

#[test]
fn arms_and_a_cut_map_are_told_from_compartments() {
    let both = |i, j| (1.0 + 0.25 * side(i) * side(j)) * (1.0 + 0.7 * arm(i) * arm(j));
    assert_eq!(
        Track::new(map(300.0, BINS, |i, j| 1.0 + 0.7 * arm(i) * arm(j)), &[]).pattern,
        Pattern::Arms
    );
    let track = Track::new(map(300.0, BINS, both), &[reference(1.0)]);
    assert!(
        track.pattern == Pattern::Compartments && agreement(&track) > 130,
        "{}",
        agreement(&track)
    );
    assert_eq!(track.arms_from, Some(60));
    assert_eq!(Track::new(map(300.0, 15, plaid), &[reference(1.0)]).pattern, Pattern::Cut);
}

#[test]
fn only_planted_bins_switch_between_a_deep_map_and_a_shallow_one() {
    let other = |bin: usize| if (100..106).contains(&bin) { -side(bin) } else { side(bin) };
    let maps = [map(1000.0, BINS, plaid), map(100.0, BINS, |i, j| 1.0 + 0.4 * other(i) * other(j))];
    let ([first, second], are_alike) = Track::pair(maps, &[]);
    let switches =
        |&bin: &usize| first.side(bin).zip(second.side(bin)).is_some_and(|(a, b)| a != b);
    assert!(are_alike);
    assert_eq!(Vec::from_iter((0..BINS).filter(switches)), Vec::from_iter(100..106));
}
