//! A Hi-C map from a shape, with the shape as the truth to superpose on.

use super::Scene;
use crate::{
    simulate::{Shape, contacts},
    stats::random,
};
use serde_json::json;

const BIN: usize = 100_000;

pub fn scene(shape: usize, loci: usize, [alpha, noise, mixture]: [f64; 3], seed: u64) -> Scene {
    let random = &mut random(seed, 0);
    let truth = [Shape::Helix, Shape::Brownian, Shape::Random][shape].points(loci, random);
    let [main, other] = [truth.clone(), Shape::Brownian.points(loci, random)]
        .map(|points| contacts(&points, alpha, loci / 2, noise, random));
    let bin = |index: usize| format!("simulated\t{}\t{}", index * BIN, (index + 1) * BIN);
    let pairs = (0..loci).flat_map(|i| (i + 1..loci).map(move |j| (i, j)));
    let mixed =
        pairs.map(|(i, j)| (i, j, (1.0 - mixture) * main.get(i, j) + mixture * other.get(i, j)));
    let map = mixed
        .filter(|pair| pair.2 > 0.0)
        .map(|(i, j, value)| format!("{}\t{}\t{value:.5}\n", bin(i), bin(j)));
    let rows = truth
        .iter()
        .enumerate()
        .map(|(index, [x, y, z])| format!("{}\t{x:.5}\t{y:.5}\t{z:.5}\n", bin(index)));
    let (input, versus) = ("simulated_contacts.bg2", "simulated_truth.tsv");
    let job = json!({"analysis": "fold", "input": input, "versus": versus, "balance": "none"});
    Scene::running(
        &job,
        vec![
            (input, map.collect()),
            (versus, "chrom\tstart\tend\tx\ty\tz\n".to_owned() + &rows.collect::<String>()),
        ],
    )
}
