//! The lesson on comparing two Hi-C maps, and why two lists of loops cannot be subtracted.

use super::simulate::poisson;
use super::{Scene, drawn, pictures};
use crate::base::stats::random;
use crate::hic::features::Band;
use crate::hic::features::calls::{Tests, call};
use serde_json::json;
use std::collections::BTreeSet;

const BIN: usize = 25_000;
/// Each domain has a loop between its two ends.
const DOMAINS: usize = 30;
const DOMAIN_BINS: usize = 16;
const BINS: usize = DOMAINS * DOMAIN_BINS;
/// The separations that are simulated, and the bins that are drawn.
const WIDTH: usize = 3 * DOMAIN_BINS;
const DEPTH: f64 = 1200.0;

fn anchors(domain: usize) -> [usize; 2] {
    [domain * DOMAIN_BINS + 2, (domain + 1) * DOMAIN_BINS - 3]
}

/// `lost` loops are missing, from the second on and then every third.
fn map(depth: f64, lost: usize, index: u64) -> Band {
    let (mut band, random) = (Band::new(BINS, WIDTH), &mut random(1, index));
    for (i, j) in (0..BINS).flat_map(|i| (i + 1..BINS.min(i + WIDTH)).map(move |j| (i, j))) {
        let domain = i / DOMAIN_BINS;
        let [down, right] = [i.abs_diff(anchors(domain)[0]), j.abs_diff(anchors(domain)[1])];
        let height = if domain % 3 == 1 && domain / 3 < lost { 0.0 } else { 2.0 };
        let peak = 1.0 + height * libm::exp(-1.5 * (down * down + right * right) as f64);
        let within = if j / DOMAIN_BINS == domain { 1.5 } else { 1.0 };
        band.add(i, j, poisson(depth * within * peak / (j - i) as f64, random));
    }
    band
}

/// The domains in which `loops` calls a loop.
fn called(band: &Band) -> BTreeSet<usize> {
    let found = call(band.clone(), BIN as u64, 2 * DOMAIN_BINS, None);
    let qvalue = Tests::corrected(vec![&found.pixels]);
    let pixels = found.candidates.iter().filter_map(|one| one.pixel);
    let sure = pixels.filter(|pixel| qvalue(pixel.pvalue).is_significant());
    sure.map(|pixel| pixel.bins[0] / DOMAIN_BINS).collect()
}

fn text(band: &Band) -> String {
    let place = |bin: usize| format!("simulated\t{}\t{}", bin * BIN, (bin + 1) * BIN);
    let pixels =
        (0..BINS).flat_map(|i| (i..).zip(band.row(i)).map(move |(j, count)| (i, j, count)));
    let line =
        |(i, j, count): (usize, usize, &f32)| format!("{}\t{}\t{count}\n", place(i), place(j));
    pixels.filter(|pixel| *pixel.2 > 0.0).map(line).collect()
}

/// `depth` is that of the second map, as a share of the first's.
pub fn scene(lost: usize, depth: f64) -> Scene {
    let maps = [map(DEPTH, 0, 0), map(DEPTH * depth, lost, 1)];
    let [first, second] = maps.each_ref().map(called);
    let summary = format!(
        "Of {DOMAINS} loops, the second map has lost {lost}. Called alone, the maps show {} and {}, so subtracting the two lists gives {} differences.",
        first.len(),
        second.len(),
        first.symmetric_difference(&second).count()
    );
    let picture = |(band, title): (&Band, &str)| {
        let value = |cell: usize| {
            let (i, j) = (cell / WIDTH, cell % WIDTH);
            f64::from(band.row(i.min(j))[i.abs_diff(j)])
        };
        pictures::contact_map(title, &Vec::from_iter((0..WIDTH * WIDTH).map(value)), WIDTH)
    };
    let figures = maps.iter().zip(["The first map's start", "The second map's start"]).map(picture);
    let names = ["first.bg2", "second.bg2"];
    Scene::running(
        drawn("What was planted", &summary, figures.collect()),
        &json!({"analysis": "changes", "input": names}),
        names.into_iter().zip(maps.iter().map(text)).collect(),
    )
}
