//! The probability that a factor binds an open peak, from a logistic model of seven features.
//!
//! Three are learnt from the user's own peaks, without any ChIP data: the factor's matrix with its flanks, the
//! background that sites are judged against, and the other motifs that its sites go with or avoid. The time is linear
//! in the number of peaks.

use super::odds::{Odds, Stretch, smoothed};
use crate::Result;
use crate::base::motif::similarity::likeness_to_part;
use crate::base::motif::{Column, Matrix, Motif, naming};
use crate::base::seq::alphabet::{along, gc_share};
use crate::base::seq::{LocalBackground, Sequences, Strand};
use crate::base::stats::logistic::{dot, sigmoid};
use crate::base::stats::{Adjustment, ranks};
use crate::base::tasks::{Device, Host, Shared, Task};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The letters that are read around a summit. A peak without one is read whole, within these bounds.
pub const STRETCH: [u64; 2] = [200, 1000];
/// A peak with this probability or more counts as bound.
pub const BOUND: f64 = 0.5;
/// Peaks within this many bp of each other are neighbours.
const NEIGHBOURHOOD: u64 = 2000;
/// The match to the given matrix, the evidence for a true site, signal, GC, neighbours, partners, and a site of CTCF.
type Features = [f64; 7];
/// Fitted on 17 sets of ChIP peaks in the DNase peaks of chr20, in K562 and GM12878. See `docs/methods/targets.md`.
const WEIGHTS: Features = [0.56, 0.56, 0.96, -0.47, -0.29, 0.46, -0.83];
const INTERCEPT: f64 = -3.0;
/// Matrices are too sure of themselves, so the given one's odds are raised to this power.
const SOFTENING: f64 = 2.0 / 3.0;
/// What is learnt, is learnt from at most this many peaks, evenly spread.
const SAMPLE: usize = 6000;
/// The columns that are learnt on either side of the given matrix.
pub const FLANK: usize = 4;
const ROUNDS: usize = 2;
/// The given matrix counts as this many sites while it is learnt again.
const PRIOR_SITES: f64 = 50.0;
/// The log odds that a peak of middling signal holds a site, before its letters are seen.
const PRIOR: f64 = -2.0;
const MOST_PARTNERS: usize = 12;
/// A gain in log likelihood that chance gives a motif once in 2,000 files.
const TELLING_GAIN: f64 = 5.4;
/// Motifs this alike in part, or whose peaks correlate this much, have the same sites.
const SAME_LETTERS: f64 = 0.75;
const SAME_PEAKS: f64 = 0.25;
const TELLING_ZSCORE: f64 = 3.0;

/// The peaks of one file.
#[derive(Serialize, Deserialize)]
pub struct OpenPeaks {
    letters: Sequences,
    background: LocalBackground,
    /// The next three have a mean of 0 and a spread of 1, or are all 0.
    signal: Vec<f64>,
    gc: Vec<f64>,
    neighbours: Vec<f64>,
}

/// A motif that is common in the file, with each peak's chance of holding its site.
#[derive(Clone, Serialize, Deserialize)]
pub struct Partner {
    family: String,
    matrix: Matrix,
    presence: Vec<f32>,
}

/// A peak's best site, counted from the start of its stretch.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct Site {
    pub start: usize,
    pub reverse: bool,
    pub bits: f64,
}

#[derive(Serialize, Deserialize)]
pub struct Prediction {
    pub probabilities: Vec<f64>,
    pub sites: Vec<Site>,
    pub learnt: Matrix,
    /// Whether the peaks hold more of its sites than their composition gives.
    pub is_enriched: bool,
    /// Families, each with a Z-score that is positive where its sites share peaks with this motif's.
    pub partners: Vec<(String, f64)>,
}

/// For each peak of one chromosome, the summed signal of the others near it. The centres are in order.
pub fn neighbours(centres: &[u64], signals: &[f64]) -> Vec<f64> {
    let mut before = vec![0.0];
    signals.iter().for_each(|signal| before.push(before[before.len() - 1] + signal));
    let sum = |(centre, own): (&u64, &f64)| {
        let first = centres.partition_point(|other| other + NEIGHBOURHOOD < *centre);
        before[centres.partition_point(|other| *other < centre + NEIGHBOURHOOD)]
            - before[first]
            - own
    };
    centres.iter().zip(signals).map(sum).collect()
}

fn standardised(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let values: Vec<f64> = values.collect();
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    let squares: f64 = values.iter().map(|value| (value - mean).powi(2)).sum();
    let spread = (squares / values.len() as f64).sqrt();
    values.iter().map(|value| if spread > 1e-9 { (value - mean) / spread } else { 0.0 }).collect()
}

/// Ranks as quantiles of the normal distribution, by Tukey's approximation, so that any unit of signal serves.
fn normal_scores(values: &[f64]) -> Vec<f64> {
    let quantile = |rank: f64| {
        let share = (rank + 1.0) / (values.len() as f64 + 1.0);
        4.91 * (libm::pow(share, 0.14) - libm::pow(1.0 - share, 0.14))
    };
    ranks(values).into_iter().map(quantile).collect()
}

fn presence(ratio: f64) -> f64 {
    ratio / (ratio + libm::exp(-PRIOR))
}

/// How much better the peaks fit if some share of them holds a site, as a log likelihood.
fn gain(ratios: &[f64]) -> f64 {
    let at = |share: f64| ratios.iter().map(|ratio| libm::log1p(share * (ratio - 1.0))).sum();
    [0.003, 0.01, 0.03, 0.1, 0.3].into_iter().map(at).fold(0.0, f64::max)
}

fn share_letters(a: &Matrix, b: &Matrix) -> bool {
    let [narrow, wide] = if a.width() <= b.width() { [a, b] } else { [b, a] };
    likeness_to_part(narrow, wide, Strand::Both) >= SAME_LETTERS
}

fn share_peaks(a: &[f64], b: &[f64]) -> bool {
    let [a, b] = [a, b].map(|values| standardised(values.iter().copied()));
    dot(&a, &b) >= SAME_PEAKS * a.len() as f64
}

impl Partner {
    fn chances(&self) -> Vec<f64> {
        self.presence.iter().map(|&chance| chance.into()).collect()
    }

    /// Whether its sites are others than those of a motif, which has this presence in the peaks.
    fn is_distinct(&self, motif: &Motif, presence: &[f64]) -> bool {
        !share_letters(&self.matrix, &motif.matrix) && !share_peaks(&self.chances(), presence)
    }
}

impl OpenPeaks {
    /// `neighbours` is the summed signal of the other peaks near each.
    pub fn new(letters: Sequences, signal: &[f64], neighbours: &[f64]) -> Self {
        let mut sorted = signal.to_vec();
        sorted.sort_by(f64::total_cmp);
        let usual = sorted[sorted.len() / 2].max(f64::MIN_POSITIVE);
        Self {
            background: LocalBackground::fit(&letters, Strand::Both),
            signal: normal_scores(signal),
            gc: standardised(letters.iter().map(gc_share)),
            neighbours: standardised(neighbours.iter().map(|sum| libm::log(usual + sum.max(0.0)))),
            letters,
        }
    }

    fn stretch(&self, peak: usize) -> Stretch {
        Stretch::new(self.letters.get(peak), self.background.of_sequence(peak))
    }

    fn sample(&self) -> impl Iterator<Item = usize> {
        (0..self.letters.count()).step_by(self.letters.count().div_ceil(SAMPLE))
    }

    /// For each motif, the likelihood ratio of each of these peaks.
    fn ratios(&self, motifs: &[&Motif], peaks: impl Iterator<Item = usize>) -> Vec<Vec<f64>> {
        let all: Vec<Odds> = motifs.iter().map(|motif| Odds::new(&smoothed(motif), 1.0)).collect();
        let mut ratios = vec![Vec::new(); all.len()];
        for stretch in peaks.map(|peak| self.stretch(peak)) {
            ratios
                .iter_mut()
                .zip(&all)
                .for_each(|(own, odds)| own.push(stretch.likelihood_ratio(odds)));
        }
        ratios
    }

    /// The library's commonest distinct families in these peaks. A family needs two matrices, and the one with the
    /// most sites stands for it.
    fn partners(&self, library: &[Motif]) -> Vec<Partner> {
        let mut families = BTreeMap::<String, Vec<&Motif>>::new();
        library
            .iter()
            .for_each(|motif| families.entry(naming::family(motif)).or_default().push(motif));
        let leaders = families.into_values().filter(|members| members.len() > 1);
        let leaders: Vec<&Motif> = leaders
            .filter_map(|members| members.into_iter().max_by(|a, b| a.sites.total_cmp(&b.sites)))
            .collect();
        let ratios = self.ratios(&leaders, self.sample());
        let mut common: Vec<(f64, &Motif, Vec<f64>)> = (leaders.into_iter().zip(ratios))
            .map(|(motif, ratios)| {
                (gain(&ratios), motif, ratios.into_iter().map(presence).collect())
            })
            .filter(|found| found.0 >= TELLING_GAIN)
            .collect();
        common.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut chosen: Vec<(&Motif, Vec<f64>)> = Vec::new();
        for (_, motif, peaks) in common {
            let is_new = chosen.iter().all(|other| !share_peaks(&peaks, &other.1));
            chosen.extend((is_new && chosen.len() < MOST_PARTNERS).then_some((motif, peaks)));
        }
        let chosen: Vec<&Motif> = chosen.into_iter().map(|found| found.0).collect();
        let partner = |(motif, ratios): (&&Motif, Vec<f64>)| Partner {
            family: naming::family(motif),
            matrix: motif.matrix.clone(),
            presence: ratios.into_iter().map(|ratio| presence(ratio) as f32).collect(),
        };
        chosen.iter().zip(self.ratios(&chosen, 0..self.letters.count())).map(partner).collect()
    }

    /// The matrix with its flanks, by expectation maximisation with at most one site in a peak.
    fn learn(&self, given: &[Column]) -> Vec<Column> {
        let flank = [[0.25; 4]; FLANK];
        let prior = [&flank, given, &flank].concat();
        let mut shares = prior.clone();
        for round in 0..ROUNDS {
            // Even flanks would be no match for the background, so the first round leaves them out.
            let (odds, before) = match round {
                0 => (Odds::new(given, 1.0), FLANK),
                _ => (Odds::new(&shares, 1.0), 0),
            };
            let mut counts: Vec<Column> =
                prior.iter().map(|column| column.map(|share| share * PRIOR_SITES)).collect();
            for peak in self.sample() {
                let terms: Vec<[f64; 2]> = self.stretch(peak).terms(&odds).collect();
                let total = terms.as_flattened().iter().sum::<f64>()
                    + libm::exp(-PRIOR - self.signal[peak]);
                let words = self.letters.get(peak).windows(prior.len());
                for (word, both) in words.zip(terms.iter().skip(before)) {
                    for (reverse, term) in [false, true].into_iter().zip(both) {
                        let chance = term / total;
                        for (column, code) in counts
                            .iter_mut()
                            .zip(along(word, reverse))
                            .take_while(|_| chance > 0.01)
                        {
                            column
                                .get_mut(usize::from(code))
                                .into_iter()
                                .for_each(|count| *count += chance);
                        }
                    }
                }
            }
            shares = Matrix::from_counts(counts).columns().to_vec();
        }
        shares
    }

    /// How far each peak's other motifs raise or lower the chance of a site, as a share of the mean chance.
    fn company(&self, own: &[f64], partners: &[&Partner]) -> (Vec<f64>, Vec<(String, f64)>) {
        let covariates = [&self.signal, &self.gc, &self.neighbours].map(Vec::clone);
        let mut given = Adjustment::new(own.len(), covariates);
        let (before, mut telling) = (given.residual(own), Vec::new());
        for partner in partners {
            let presence = partner.chances();
            let zscore = given.zscore(&given.residual(&presence), &given.residual(own));
            if zscore.abs() >= TELLING_ZSCORE {
                given.add(&presence);
                telling.push((partner.family.clone(), zscore));
            }
        }
        let mean = (own.iter().sum::<f64>() / own.len() as f64).max(f64::MIN_POSITIVE);
        let effect = |(before, after): (&f64, f64)| ((before - after) / mean).clamp(-2.0, 2.0);
        (before.iter().zip(given.residual(own)).map(effect).collect(), telling)
    }

    fn predict(&self, motif: &Motif, partners: &[Partner]) -> Prediction {
        let given = smoothed(motif);
        let learnt = self.learn(&given);
        let [plain, soft, own] = [(&given, 1.0), (&given, SOFTENING), (&learnt, 1.0)]
            .map(|(shares, power)| Odds::new(shares, power));
        let (mut matches, mut ratios, mut relearnt, mut sites) = (vec![], vec![], vec![], vec![]);
        for stretch in (0..self.letters.count()).map(|peak| self.stretch(peak)) {
            let (mut sum, mut best) = (0.0, (0.0, Site::default()));
            for (start, (both, weight)) in stretch.windows(&soft).enumerate() {
                sum += (both[0] + both[1]) * weight;
                let (odds, reverse) = (both[0].max(both[1]), both[1] > both[0]);
                if odds * weight > best.0 {
                    best = (odds * weight, Site { start, reverse, bits: odds });
                }
            }
            // A stretch of N has no odds at all, and counts as a poor one.
            matches.push(libm::log(sum.max(1e-4)));
            sites.push(Site { bits: libm::log2(best.1.bits.max(1e-9)) / SOFTENING, ..best.1 });
            ratios.push(stretch.likelihood_ratio(&plain));
            relearnt.push(stretch.likelihood_ratio(&own));
        }
        let matches = standardised(matches.into_iter());
        let present: Vec<f64> = ratios.iter().copied().map(presence).collect();
        let others = Vec::from_iter(partners.iter().filter(|one| one.is_distinct(motif, &present)));
        // CTCF opens a peak on its own, so such a peak's signal says little of other factors.
        let insulator = others.iter().find(|other| other.family == "CTCF");
        let (company, partners) = self.company(&present, &others);
        let features = |at: usize| {
            [
                matches[at],
                libm::log1p(ratios[at]).midpoint(libm::log1p(relearnt[at])),
                self.signal[at],
                self.gc[at],
                self.neighbours[at],
                company[at],
                insulator.map_or(0.0, |ctcf| ctcf.presence[at].into()),
            ]
        };
        Prediction {
            probabilities: (0..sites.len())
                .map(|at| sigmoid(INTERCEPT + dot(&features(at), &WEIGHTS)))
                .collect(),
            sites,
            learnt: Matrix::from_counts(learnt),
            is_enriched: gain(&ratios) >= TELLING_GAIN,
            partners,
        }
    }
}

/// Chooses the partners from a library.
#[derive(Serialize, Deserialize)]
pub struct FindPartners(Vec<Motif>);

impl Task for FindPartners {
    type Data = OpenPeaks;
    type Output = Vec<Partner>;

    async fn run(self, peaks: &OpenPeaks, _: Option<&dyn Device>) -> Self::Output {
        peaks.partners(&self.0)
    }
}

#[derive(Serialize, Deserialize)]
pub struct PredictBinding(Motif);

impl Task for PredictBinding {
    type Data = (OpenPeaks, Vec<Partner>);
    type Output = Prediction;

    async fn run(self, (peaks, partners): &Self::Data, _: Option<&dyn Device>) -> Prediction {
        peaks.predict(&self.0, partners)
    }
}

/// One for each of `motifs`. Their partners are sought among the `known` ones.
pub async fn predict(
    host: &dyn Host,
    peaks: OpenPeaks,
    motifs: &[Motif],
    known: Vec<Motif>,
) -> Result<Vec<Prediction>> {
    let peaks = Shared::new(peaks);
    let partners =
        host.stage("Finding partners", &peaks, vec![FindPartners(known)]).await?.concat();
    let tasks = motifs.iter().cloned().map(PredictBinding).collect();
    host.stage("Predicting bound peaks", &Shared::new((peaks.into_data(), partners)), tasks).await
}
