//! Which motifs' changes follow the measured effects of variants.

use super::occupancy::Group;
use super::{Alleles, Variants};
use crate::Result;
use crate::base::motif::Motif;
use crate::base::seq::Strand;
use crate::base::seq::alphabet::N;
use crate::base::stats::logistic::dot;
use crate::base::stats::{Adjustment, Log10, qvalues_of, ranks};
use crate::base::tasks::{Device, Host, Shared, Task};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// Two variants are in the same DNA if the letters so far to either side of one recur near the other.
const HALF_WORD: usize = 10;
/// Motifs whose changes correlate this much are matrices of the same sites.
const SAME_SITES: f64 = 0.5;
/// With a correlation below this, one motif cannot be said to explain another.
const UNRELATED: f64 = 0.1;
/// Later motifs are tested given only this many, each of which takes two numbers for every variant.
const MOST_GIVEN: usize = 20;

/// Variants with their effects.
#[derive(Serialize, Deserialize)]
pub struct Measured {
    pub variants: Variants,
    pub strand: Strand,
    composition: Adjustment,
    /// The ranks of the effects, less what composition explains.
    response: Vec<f64>,
    /// Each variant's group of neighbours, by the index of its first one.
    neighbourhoods: Vec<u32>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Association {
    /// Positive where more binding goes with a higher effect.
    pub zscore: f64,
    pub correlation: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Verdict {
    Stands,
    /// With the index of the stronger motif.
    ExplainedBy(usize),
    /// With its corrected p-value, given the stronger ones.
    Weak(Log10),
}

impl Association {
    pub fn pvalue(self) -> Log10 {
        Adjustment::pvalue(self.zscore)
    }

    /// The variant that supports it most.
    pub fn clearest(self, deltas: &[f64], effects: &[f64]) -> usize {
        let support = |at: &usize| deltas[*at] * effects[*at] * self.zscore;
        (0..deltas.len()).max_by(|a, b| support(a).total_cmp(&support(b))).unwrap_or(0)
    }
}

/// What a variant adds in G and C, in CpG and in length. Assays and mappers are biased by each.
fn composition_change(alleles: Alleles) -> [f64; 3] {
    let [reference, alternative] = alleles.letters.map(|letters| {
        let strong = letters.iter().filter(|&&code| code == 1 || code == 2).count();
        [strong, letters.windows(2).filter(|pair| pair == &[1, 2]).count(), letters.len()]
    });
    std::array::from_fn(|kind| alternative[kind] as f64 - reference[kind] as f64)
}

/// Variants that can touch one site are no independent evidence, nor are repeated measurements.
pub(super) fn neighbourhoods(variants: &Variants) -> Vec<u32> {
    let mut firsts: BTreeMap<&[u8], u32> = BTreeMap::new();
    let join = |(alleles, index): (Alleles<'_>, u32)| {
        let letters = variants.get(index as usize).letters[0];
        let near = &letters[alleles.flank - 3 * HALF_WORD..][..6 * HALF_WORD];
        let words = near.windows(2 * HALF_WORD).filter(|word| !word.contains(&N));
        let own = &near[2 * HALF_WORD..4 * HALF_WORD];
        let known = words.chain([own]).find_map(|word| firsts.get(word).copied());
        known.unwrap_or_else(|| *firsts.entry(own).or_insert(index))
    };
    variants.iter().zip(0..).map(join).collect()
}

fn correlation(a: &[f64], b: &[f64]) -> f64 {
    dot(a, b) / (dot(a, a) * dot(b, b)).sqrt().max(f64::MIN_POSITIVE)
}

impl Measured {
    pub fn new(variants: Variants, effects: &[f64], strand: Strand) -> Self {
        let changes: Vec<[f64; 3]> = variants.iter().map(composition_change).collect();
        let covariates = (0..3).map(|kind| changes.iter().map(|change| change[kind]).collect());
        let composition = Adjustment::new(effects.len(), covariates);
        let response = composition.residual(&ranks(effects));
        Self { neighbourhoods: neighbourhoods(&variants), variants, strand, composition, response }
    }

    pub fn neighbourhood_count(&self) -> usize {
        self.neighbourhoods.iter().zip(0..).filter(|(first, index)| *first == index).count()
    }

    pub fn test(&self, deltas: &[f64]) -> Association {
        self.between(&self.composition, &self.composition.residual(deltas), &self.response)
    }

    /// Of two residuals. The evidence of each neighbourhood counts as one observation.
    fn between(&self, given: &Adjustment, deltas: &[f64], response: &[f64]) -> Association {
        let mut evidence = vec![0.0; deltas.len()];
        for ((&first, delta), value) in self.neighbourhoods.iter().zip(deltas).zip(response) {
            evidence[first as usize] += delta * value;
        }
        let spread = dot(&evidence, &evidence).sqrt().max(f64::MIN_POSITIVE);
        let (grouped, single) = (dot(deltas, response) / spread, given.zscore(deltas, response));
        let zscore = if grouped.abs() < single.abs() { grouped } else { single };
        Association { zscore, correlation: correlation(deltas, response) }
    }

    /// For significant motifs, best first. One stands on its own if it is significant given those
    /// that do, corrected for all `tests`: hundreds of echoes would lower a false discovery rate's bar.
    pub fn verdicts(&self, motifs: &[Motif], tests: usize) -> Vec<Verdict> {
        let (mut given, mut response) = (self.composition.clone(), self.response.clone());
        let mut standing: Vec<(usize, Vec<f64>)> = Vec::new();
        let judge = |index: usize| {
            let deltas =
                Group::new(motifs, &[index], self.strand).deltas(&self.variants).swap_remove(0);
            let deltas = self.composition.residual(&deltas);
            let likeness =
                standing.iter().map(|(at, other)| (*at, correlation(&deltas, other).abs()));
            let (closest, likeness) =
                likeness.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
            let corrected = self
                .between(&given, &given.residual(&deltas), &response)
                .pvalue()
                .corrected_for(tests);
            if likeness >= if corrected.is_significant() { SAME_SITES } else { UNRELATED } {
                return Verdict::ExplainedBy(closest);
            } else if !corrected.is_significant() {
                return Verdict::Weak(corrected);
            }
            if standing.len() < MOST_GIVEN {
                given.add(&deltas);
                response = given.residual(&response);
                standing.push((index, deltas));
            }
            Verdict::Stands
        };
        (0..motifs.len()).map(judge).collect()
    }
}

#[derive(Serialize, Deserialize)]
pub struct TestMotifs(Group);

impl Task for TestMotifs {
    type Data = Measured;
    /// Each with its motif's index.
    type Output = Vec<(usize, Association)>;

    async fn run(self, measured: &Measured, _: Option<&dyn Device>) -> Self::Output {
        let tests =
            self.0.deltas(&measured.variants).into_iter().map(|deltas| measured.test(&deltas));
        self.0.members.iter().copied().zip(tests).collect()
    }
}

/// The significant motifs, best first, and the size of their library.
#[derive(Serialize, Deserialize)]
pub struct Explain(Vec<Motif>, usize);

impl Task for Explain {
    type Data = Measured;
    type Output = Vec<Verdict>;

    async fn run(self, measured: &Measured, _: Option<&dyn Device>) -> Self::Output {
        measured.verdicts(&self.0, self.1)
    }
}

/// One motif's test against the effects.
pub struct Tested {
    pub motif: usize,
    pub association: Association,
    pub qvalue: Log10,
    /// Given where it is significant.
    pub verdict: Option<Verdict>,
}

/// Every motif, the best first.
pub async fn rank(
    host: &dyn Host,
    measured: &Shared<Measured>,
    library: &[Motif],
) -> Result<Vec<Tested>> {
    let tasks = Group::all(library, measured.data.strand).into_iter().map(TestMotifs).collect();
    let mut tests = host.stage("Ranking motifs by the effects", measured, tasks).await?.concat();
    tests.sort_by(|a, b| b.1.zscore.abs().total_cmp(&a.1.zscore.abs()).then(a.0.cmp(&b.0)));
    let qvalues = qvalues_of(tests.iter().map(|(_, test)| test.pvalue()));
    let significant = &tests[..qvalues.iter().take_while(|qvalue| qvalue.is_significant()).count()];
    let explain = significant.last().map(|_| {
        Explain(
            significant.iter().map(|&(motif, _)| library[motif].clone()).collect(),
            library.len(),
        )
    });
    let mut verdicts = host
        .stage("Grouping motifs", measured, Vec::from_iter(explain))
        .await?
        .concat()
        .into_iter();
    let tested = |((motif, association), qvalue)| Tested {
        motif,
        association,
        qvalue,
        verdict: verdicts.next(),
    };
    Ok(tests.into_iter().zip(qvalues).map(tested).collect())
}
