//! A Hi-C map from a shape, with the shape as the truth to superpose on.

use super::{Scene, drawn, pictures};
use crate::base::stats::random;
use crate::teach::simulate::{Shape, contacts};
use serde_json::json;

const BIN: usize = 100_000;

pub fn scene(shape: usize, loci: usize, [alpha, noise, mixture]: [f64; 3], seed: u64) -> Scene {
    let random = &mut random(seed, 0);
    let truth = [Shape::Helix, Shape::Brownian, Shape::Random][shape].points(loci, random);
    let second = Shape::Brownian.points(loci, random);
    let [main, other] =
        [&truth, &second].map(|points| contacts(points, alpha, loci / 2, noise, random));
    let value = |i, j| {
        if i == j { 0.0 } else { (1.0 - mixture) * main.get(i, j) + mixture * other.get(i, j) }
    };
    let square: Vec<f64> = (0..loci * loci).map(|at| value(at / loci, at % loci)).collect();
    let figures = [
        Some(pictures::shape("The true shape", &truth)),
        (mixture > 0.0).then(|| pictures::shape("The other cells' shape", &second)),
        Some(pictures::contact_map("The contacts that result", &square, loci)),
    ];
    let planted = drawn(
        "What was planted",
        "Bins that lie close touch often, and are dark in the map.",
        figures.into_iter().flatten().collect(),
    );
    let bin = |index: usize| format!("simulated\t{}\t{}", index * BIN, (index + 1) * BIN);
    let pairs = (0..loci).flat_map(|i| (i + 1..loci).map(move |j| (i, j)));
    let map = pairs
        .map(|(i, j)| (i, j, value(i, j)))
        .filter(|pair| pair.2 > 0.0)
        .map(|(i, j, value)| format!("{}\t{}\t{value:.5}\n", bin(i), bin(j)));
    let rows = truth
        .iter()
        .enumerate()
        .map(|(index, [x, y, z])| format!("{}\t{x:.5}\t{y:.5}\t{z:.5}\n", bin(index)));
    let (input, versus) = ("simulated_contacts.bg2", "simulated_truth.tsv");
    let job = json!({"analysis": "fold", "input": input, "versus": versus, "balance": "none"});
    Scene::running(
        planted,
        &job,
        vec![
            (input, map.collect()),
            (versus, "chrom\tstart\tend\tx\ty\tz\n".to_owned() + &rows.collect::<String>()),
        ],
    )
}
