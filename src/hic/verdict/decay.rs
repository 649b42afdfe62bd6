//! The model without a structure: a bias for each bin, times a curve for each chromosome that never
//! rises with separation, or times one level between chromosomes.

use super::pairs::{LEAST_MEAN, Model, Pair, Pairs, damping};

/// Turns of fitting the curves and then the biases. An exact map is then met to about 1%.
const ROUNDS: usize = 40;

/// The nearest levels that never rise, by pooling adjacent violators, and how many differ. Each
/// level is given as a sum of contacts and a sum of weights.
fn falling(sums: &[[f64; 2]]) -> (Vec<f64>, usize) {
    let mut pools: Vec<(f64, f64, usize)> = Vec::new();
    for &[seen, weight] in sums {
        let mut pool = (seen, weight, 1);
        while let Some(last) = pools.pop_if(|last| last.0 * pool.1 <= pool.0 * last.1) {
            pool = (pool.0 + last.0, pool.1 + last.1, pool.2 + last.2);
        }
        pools.push(pool);
    }
    let levels = pools.iter().flat_map(|pool| std::iter::repeat_n(pool.0 / pool.1, pool.2));
    (levels.collect(), pools.len())
}

pub fn fit(pairs: &Pairs) -> Model {
    let key = |pair: &Pair| pair.separation.map(|apart| (pairs.chromosomes[pair.loci[0]], apart));
    let mut keys: Vec<_> = pairs.all.iter().map(key).collect();
    keys.sort_unstable();
    keys.dedup();
    let classes: Vec<usize> =
        pairs.all.iter().map(|pair| keys.partition_point(|&other| other < key(pair))).collect();
    let (mut biases, mut levels, mut steps) = (vec![1.0; pairs.loci()], vec![1.0; keys.len()], 0);
    for round in 0..=ROUNDS {
        let mut sums = vec![[0.0; 2]; keys.len()];
        for (&Pair { loci: [i, j], seen, .. }, &class) in pairs.all.iter().zip(&classes) {
            let bias: f64 = biases[i] * biases[j];
            let weight = damping(bias * levels[class]);
            sums[class] = [sums[class][0] + weight * seen, sums[class][1] + weight * bias];
        }
        (levels, steps) = (Vec::new(), 0);
        for curve in keys.chunk_by(|a, b| a.map(|key| key.0) == b.map(|key| key.0)) {
            let (found, count) = falling(&sums[levels.len()..][..curve.len()]);
            levels.extend(found);
            steps += count;
        }
        if round == ROUNDS {
            break;
        }
        let mut sums = vec![[LEAST_MEAN; 2]; pairs.loci()];
        for (&Pair { loci, seen, .. }, &class) in pairs.all.iter().zip(&classes) {
            let mean = biases[loci[0]] * biases[loci[1]] * levels[class];
            for locus in loci {
                sums[locus][0] += damping(mean) * seen;
                sums[locus][1] += damping(mean) * mean;
            }
        }
        // The square root keeps two bins from both correcting the pair that they share.
        biases.iter_mut().zip(sums).for_each(|(bias, [seen, mean])| *bias *= (seen / mean).sqrt());
    }
    let mean = |(pair, &class): (&Pair, &usize)| {
        (biases[pair.loci[0]] * biases[pair.loci[1]] * levels[class]).max(LEAST_MEAN)
    };
    Model {
        means: pairs.all.iter().zip(&classes).map(mean).collect(),
        parameters: pairs.loci() + steps,
    }
}
