use super::{Band, Modelled, boundaries, loops};
use crate::base::stats::{qvalues, random};
use crate::teach::simulate::poisson;

const BINS: usize = 400;
const LOOPS: [[usize; 2]; 3] = [[50, 70], [120, 129], [300, 340]];

fn coverage(bin: usize) -> f64 {
    if (200..205).contains(&bin) { 0.0 } else { 0.4 + (bin * bin % 13) as f64 / 10.0 }
}

/// `stored` turns a count into what a file would hold.
fn map(
    (depth, seed): (f64, u64),
    pattern: impl Fn(usize, usize) -> f64,
    stored: impl Fn(f64, f64) -> f64,
) -> Modelled {
    let (mut band, random) = (Band::new(BINS, 64), &mut random(seed, 0));
    for (i, j) in (0..BINS).flat_map(|i| (i + 1..BINS.min(i + 64)).map(move |j| (i, j))) {
        let bias = coverage(i) * coverage(j);
        let count = poisson(depth * bias * pattern(i, j) / (j - i) as f64, random);
        band.add(i, j, if count > 0.0 { stored(count, bias) } else { 0.0 });
    }
    Modelled::new(band)
}

fn called(map: &Modelled) -> (Vec<[usize; 2]>, Vec<usize>) {
    let search = loops::search(map, &loops::Neighbourhoods::new(25_000), 60);
    let is_found = |pvalue, all: &[_], tests: u64| {
        let counted: Vec<_> = all.iter().map(|&pvalue| (pvalue, 1)).collect();
        let at = all.iter().position(|&other| other == pvalue).unwrap();
        qvalues(&counted, tests as f64)[at].value() < 0.05
    };
    let peaks = search.peaks.iter().filter(|at| is_found(at.pvalue, &search.pvalues, search.tests));
    let mut peaks: Vec<_> = peaks.map(|peak| peak.bins).collect();
    peaks.sort_unstable();
    let crossings = boundaries::crossings(map, 4);
    let (dips, tests) =
        (boundaries::dips(&crossings, 4), crossings.iter().flatten().count() as u64);
    let all: Vec<_> = dips.iter().map(|dip| dip.pvalue).collect();
    (peaks, dips.iter().filter(|dip| is_found(dip.pvalue, &all, tests)).map(|d| d.bin).collect())
}

const STORED: [fn(f64, f64) -> f64; 3] =
    [|count, _| count, |count, _| 7.0 * count, |count, bias| 1e-3 * count / bias];

#[test]
fn decay_and_coverage_alone_give_nothing_however_the_counts_are_stored() {
    for (stored, depth) in STORED.iter().flat_map(|a| [3.0, 40.0, 800.0].map(|b| (a, b))) {
        assert_eq!(called(&map((depth, 1), |_, _| 1.0, stored)), Default::default(), "{depth}");
    }
}

#[test]
fn planted_loops_are_found_but_no_stripe_or_corner_of_a_domain() {
    let pattern = |i: usize, j: usize| {
        let domain = if (150..180).contains(&i) && j < 180 { 2.0 } else { 1.0 };
        let stripe = if i == 240 && j < 280 { 2.0 } else { 1.0 };
        domain * stripe * if LOOPS.contains(&[i, j]) { 4.0 } else { 1.0 }
    };
    for stored in STORED {
        assert_eq!(called(&map((1500.0, 2), pattern, stored)).0, LOOPS);
    }
}

#[test]
fn boundaries_lie_between_planted_domains() {
    let pattern = |i: usize, j: usize| if (i + 5) / 60 == (j + 5) / 60 { 2.0 } else { 1.0 };
    let found = called(&map((300.0, 3), pattern, STORED[0])).1;
    assert_eq!(found, [55, 115, 175, 235, 295, 355]);
}
