//! The pairs of loci that the verdict rests on, and the measure of a model's misfit to them.

use crate::hic::{Bin, Contacts};

/// Above about this count a pair weighs no more, so that a few near pairs do not rule the verdict.
/// It is the size of the negative binomial whose deviance is the misfit.
pub const SATURATION: f64 = 20.0;
/// Keeps the logarithm of an expected count finite.
pub const LEAST_MEAN: f64 = 1e-6;

pub struct Pair {
    pub loci: [usize; 2],
    pub seen: f64,
    /// In bins; nothing between chromosomes.
    pub separation: Option<u64>,
}

pub struct Pairs {
    pub all: Vec<Pair>,
    /// The number of each locus's chromosome.
    pub chromosomes: Vec<usize>,
    /// Pairs that lie corner to corner in the map. They share no locus, and so no bias.
    pub neighbours: Vec<[usize; 2]>,
}

impl Pairs {
    /// Pairs further apart than any contact are left out, since many files hold only a band.
    pub fn new(contacts: &Contacts, bins: &[Bin], are_counts: bool, with_zeros: bool) -> Self {
        let width = bins.iter().map(|bin| bin.end - bin.start).max().unwrap_or(1).max(1);
        let chromosomes: Vec<usize> = (bins.chunk_by(|a, b| a.chrom == b.chrom).enumerate())
            .flat_map(|(index, all)| std::iter::repeat_n(index, all.len()))
            .collect();
        let separation = |i: usize, j: usize| {
            (chromosomes[i] == chromosomes[j])
                .then(|| bins[i].start.abs_diff(bins[j].start) / width)
        };
        let farthest = contacts.observed().filter_map(|(i, j, _)| separation(i, j)).max();
        // Other values have no unit, so their geometric mean is put where the weights level off.
        let (logs, count) = (contacts.observed())
            .fold((0.0, 0.0), |(logs, count), pair| (logs + libm::log(pair.2), count + 1.0));
        let unit =
            if are_counts { 1.0 } else { libm::exp(logs / f64::max(count, 1.0)) / SATURATION };
        let (size, partners) = (bins.len(), contacts.partners());
        let (mut all, mut index) = (Vec::new(), vec![None; size * size]);
        for (i, j) in (0..size).flat_map(|j| (0..j).map(move |i| (i, j))) {
            let (seen, separation) = (contacts.get(i, j) / unit, separation(i, j));
            let is_measured = with_zeros && separation <= farthest && partners[i] * partners[j] > 0;
            if seen > 0.0 || is_measured {
                index[i * size + j] = Some(all.len());
                all.push(Pair { loci: [i, j], seen, separation });
            }
        }
        let adjoin = |i: usize| i + 1 < size && separation(i, i + 1) == Some(1);
        let mut neighbours = Vec::new();
        for (at, &Pair { loci: [i, j], .. }) in all.iter().enumerate() {
            if adjoin(i) && j > i + 1 {
                let beside = [adjoin(j).then_some(j + 1), adjoin(j - 1).then_some(j - 1)];
                let found = beside.into_iter().filter_map(|j| index[(i + 1) * size + j?]);
                neighbours.extend(found.map(|other| [at, other]));
            }
        }
        Self { all, chromosomes, neighbours }
    }

    pub fn loci(&self) -> usize {
        self.chromosomes.len()
    }
}

/// What a model expects of each pair, and how many numbers were fitted to get there.
pub struct Model {
    pub means: Vec<f64>,
    pub parameters: usize,
}

/// The share of its Poisson weight that a pair keeps.
pub fn damping(mean: f64) -> f64 {
    SATURATION / (SATURATION + mean)
}

pub fn deviance(seen: f64, mean: f64) -> f64 {
    let first = if seen > 0.0 { seen * libm::log(seen / mean) } else { 0.0 };
    2.0 * (first - (seen + SATURATION) * libm::log((seen + SATURATION) / (mean + SATURATION)))
}
