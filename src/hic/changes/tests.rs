use super::testing::Judgement;
use super::{Compared, Contrast, compare, judge, similarity};
use crate::base::stats::{normal, random};
use crate::hic::features::Band;
use crate::teach::simulate::poisson;

const BINS: usize = 900;
const WIDTH: usize = 64;

/// A loop starts every 30 bins, and lies within a domain.
fn anchors(number: usize) -> [usize; 2] {
    [10 + 30 * number, 22 + 30 * number + number % 3 * 2]
}

fn loop_at(i: usize, j: usize) -> Option<usize> {
    Some(i / 30).filter(|&number| number < 28 && anchors(number) == [i, j])
}

/// Each seed has a coverage and a decay of its own.
fn map(depth: f64, seed: u64, pattern: impl Fn(usize, usize) -> f64) -> Band {
    let (mut band, random) = (Band::new(BINS, WIDTH), &mut random(seed, 0));
    let coverage: Vec<f64> = (0..BINS).map(|_| libm::exp(0.25 * normal(random))).collect();
    for (i, j) in (0..BINS).flat_map(|i| (i + 1..BINS.min(i + WIDTH)).map(move |j| (i, j))) {
        let decay = libm::pow((j - i) as f64, -0.9 - 0.1 * (seed % 3) as f64);
        band.add(i, j, poisson(depth * coverage[i] * coverage[j] * decay * pattern(i, j), random));
    }
    band
}

fn with_loops(fold: impl Fn(usize) -> f64) -> impl Fn(usize, usize) -> f64 {
    move |i, j| loop_at(i, j).map_or(1.0, &fold) * if i / 60 == j / 60 { 1.6 } else { 1.0 }
}

fn judged(libraries: [Vec<Band>; 2]) -> (Compared, [Judgement; 2]) {
    let counts = libraries.each_ref().map(Vec::len);
    let found = compare(libraries, 25_000, 50);
    let loops: Vec<&Contrast> = found.peaks.iter().map(|peak| &peak.contrast).collect();
    let edges: Vec<&Contrast> = found.boundaries.iter().map(|edge| &edge.1).collect();
    let judged =
        [judge(&loops, found.searched[0], counts), judge(&edges, found.searched[1], counts)];
    (found, judged)
}

/// The index of each change, and whether it is stronger in the first map.
fn changes(judgement: &Judgement) -> impl Iterator<Item = (usize, bool)> {
    let sure = judgement.verdicts.iter().enumerate().filter(|one| one.1.qvalue.is_significant());
    sure.map(|(at, one)| (at, one.heights[0] > one.heights[1]))
}

#[test]
fn depth_coverage_and_decay_alone_change_nothing() {
    for (seed, depths) in (0..).zip([[1000.0, 1000.0], [2000.0, 60.0], [30.0, 300.0], [8.0, 8.0]]) {
        let maps =
            [0, 1].map(|at| vec![map(depths[at], 2 * seed + at as u64, with_loops(|_| 4.0))]);
        let (found, judged) = judged(maps);
        assert!(found.peaks.len() >= 28 || depths[0] < 10.0, "{}", found.peaks.len());
        assert_eq!(judged.iter().flat_map(changes).count(), 0, "{depths:?}");
    }
}

#[test]
fn planted_changes_of_loops_are_found_with_their_directions() {
    let without =
        |gone: usize| with_loops(move |number| if number % 7 == gone { 1.0 } else { 4.0 });
    let (found, [loops, _]) =
        judged([vec![map(1500.0, 1, without(0))], vec![map(500.0, 2, without(3))]]);
    let called: Vec<_> =
        changes(&loops).map(|(at, is_first)| (found.peaks[at].bins, is_first)).collect();
    let planted = (0..28).filter(|number| [0, 3].contains(&(number % 7)));
    assert_eq!(called, Vec::from_iter(planted.map(|number| (anchors(number), number % 7 == 3))));
}

#[test]
fn a_loss_of_all_loops_is_not_normalised_away() {
    let maps =
        [(1, 4.0), (2, 1.2)].map(|(seed, fold)| vec![map(1000.0, seed, with_loops(|_| fold))]);
    let (_, [loops, _]) = judged(maps);
    assert_eq!(Vec::from_iter(changes(&loops).map(|one| one.1)), [true; 28]);
}

#[test]
fn two_domains_that_merge_lose_their_boundary() {
    let domains = |merged: usize| {
        let domain = move |bin: usize| bin / 60 - usize::from(bin / 60 == merged);
        move |i, j| if domain(i) == domain(j) { 2.0 } else { 1.0 }
    };
    let (found, [_, edges]) =
        judged([vec![map(500.0, 1, domains(99))], vec![map(300.0, 2, domains(5))]]);
    let called: Vec<_> =
        changes(&edges).map(|(at, is_first)| (found.boundaries[at].0, is_first)).collect();
    assert_eq!((called, found.boundaries.len()), (vec![(300, true)], 14));
}

#[test]
fn replicates_show_a_spread_that_single_libraries_take_for_changes() {
    let library = |seed: u64| {
        let fold = move |number: usize| {
            libm::exp(1.5 * (1.0 + 0.35 * normal(&mut random(seed, 1 + number as u64))))
        };
        map(1500.0, seed, with_loops(fold))
    };
    let (_, [single, _]) = judged([vec![library(1)], vec![library(2)]]);
    let (_, [replicated, _]) =
        judged([[1, 3, 5].map(library).into(), [2, 4, 6].map(library).into()]);
    assert!(changes(&single).count() >= 5 && changes(&replicated).count() == 0);
    assert!(replicated.spread > 0.2, "{}", replicated.spread);
}

#[test]
fn the_stratum_adjusted_correlation_equals_its_definition() {
    let bands = [1, 2].map(|seed| map(20.0, seed, with_loops(|_| 4.0)));
    let value = |band: &Band, i: usize, j: usize| {
        f64::from(
            j.checked_sub(i).filter(|&apart| apart <= 8).map_or(0.0, |apart| band.row(i)[apart]),
        )
    };
    let near = |bin: usize| bin.saturating_sub(2)..BINS.min(bin + 3);
    let mean = |band: &Band, i: usize, j: usize| {
        let cells: Vec<f64> =
            near(i).flat_map(|a| near(j).map(move |b| value(band, a, b))).collect();
        cells.iter().sum::<f64>() / cells.len() as f64
    };
    let (mut sum, mut weights) = (0.0, 0.0);
    for apart in 1..=8 {
        let [a, b] = bands.each_ref().map(|band| {
            nalgebra::DVector::from_iterator(
                BINS - apart,
                (apart..BINS).map(|j| mean(band, j - apart, j)),
            )
        });
        let [a, b] = [a, b].map(|values| values.add_scalar(-values.mean()).normalize());
        let weight = (BINS - apart + 1) as f64;
        (sum, weights) = (sum + weight * a.dot(&b), weights + weight);
    }
    let [found, total] = similarity::stratum_adjusted(bands.each_ref(), 500_000, 2);
    assert!((found / total - sum / weights).abs() < 1e-9);
}

#[test]
fn a_decay_curve_has_the_planted_slope() {
    let curve = similarity::Decay::of(&[map(500.0, 1, |_, _| 1.0)]).curve(1000, 0);
    let ([near, high], [far, low]) = (curve[0], curve[curve.len() - 1]);
    assert!((libm::log(low / high) / libm::log(far / near) + 1.0).abs() < 0.02);
}

#[test]
fn students_tail_has_its_tabulated_values() {
    for (statistic, tail) in [(0.0, 1.0), (1.745_884, 0.1), (2.119_905, 0.05), (4.014_996, 0.001)] {
        let found = crate::base::stats::student_tail(statistic * statistic, 16).value();
        assert!((found / tail - 1.0).abs() < 1e-5, "{found}");
    }
}

#[test]
fn few_of_the_changes_are_false_even_among_faint_loops_on_the_edges_of_domains() {
    let mut calls = [0; 2];
    for seed in 0..6 {
        let library = |side: usize| {
            let fold = move |number: usize| match number % 7 == 3 * side {
                true => 1.0,
                false => 1.5 + (number % 4) as f64,
            };
            let domains =
                |i: usize, j: usize| if (i + 36) / 60 == (j + 36) / 60 { 1.6 } else { 1.0 };
            let pattern = |i, j| loop_at(i, j).map_or(1.0, fold) * domains(i, j);
            vec![map([1500.0, 500.0][side], 2 * seed + side as u64, pattern)]
        };
        let (found, [loops, _]) = judged([library(0), library(1)]);
        for (at, is_first) in changes(&loops) {
            let [i, j] = found.peaks[at].bins;
            let is_true =
                loop_at(i, j).is_some_and(|number| number % 7 == 3 * usize::from(is_first));
            calls[usize::from(is_true)] += 1;
        }
    }
    assert!(calls[1] >= 24 && 20 * calls[0] <= calls[1], "{calls:?}");
}
