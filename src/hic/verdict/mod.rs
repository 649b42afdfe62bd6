//! Whether a map shows one structure, a mixture, only decay with separation, or too little to tell.
//!
//! Two models are fitted to a sample of the loci: decay alone, and one structure. What the first
//! leaves beyond noise is the map's pattern, and what the second leaves is the part of that pattern
//! which no structure was found to hold.

mod decay;
mod misfit;
mod pairs;
mod shape;

use super::{Bin, Contacts, Point, distance};
use crate::base::stats::{Random, spearman};
use misfit::{Excess, Misfit};
use pairs::Pairs;
use serde::{Deserialize, Serialize};

/// The loci that are judged first, and those that are if these have too few contacts. Samples keep
/// the time the same for a map of any size.
const FIRST_LOCI: usize = 160;
const MOST_LOCI: usize = 480;
/// Loci are sampled in runs of this many, since near pairs hold most of a sparse map's contacts.
const RUN: usize = 8;
/// With fewer pairs for each locus, a structure's four numbers a locus fit almost anything.
const FEWEST_PAIRS_PER_LOCUS: usize = 6;
/// The fits from random points that must fail too before a map is called a mixture.
const RESTARTS: usize = 2;
/// The standard errors by which an excess must pass 0 to be real. They are approximate, so it is
/// more than a test at 5% would ask.
const SURE: f64 = 4.0;
/// The standard errors that are added to an excess to bound it.
const MARGIN: f64 = 2.0;
/// Contacts that stray from decay by less than this share have no pattern, however deep the map.
const SLIGHT_PATTERN: f64 = 0.05;
/// A map that could hide a pattern of this size, about that of real maps, is too shallow to be
/// called decay.
const USUAL_PATTERN: f64 = 0.2;
/// A structure may leave this share of the pattern, since a descent is never exact.
const SLIGHT_SHARE: f64 = 0.05;
/// A map that could hide this share, about the least that an even mixture of two leaves, is too shallow to be
/// called one structure.
const MIXED_SHARE: f64 = 0.1;
/// Misfit of which neighbouring pairs share less than this is noise, even beyond that of counting.
const LEAST_SHARED: f64 = 0.1;
/// Fitting noise alone, a structure does not bring the deviance of decay down to this share.
const BETTER_THAN_DECAY: f64 = 0.7;
/// Along a chain, neighbouring pairs share more than this of what a structure explains.
const SHARED_IN_A_CHAIN: f64 = 0.5;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Verdict {
    OneStructure,
    Mixture,
    DecayOnly,
    TooFewContacts,
}

/// The loci of a map that are judged, before any balancing.
#[derive(Serialize, Deserialize)]
pub struct Sample {
    pub contacts: Contacts,
    pub bins: Vec<Bin>,
    /// ChromSDE's structure.
    pub points: Vec<Point>,
    pub are_counts: bool,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Judgement {
    pub verdict: Verdict,
    /// Whether noise was taken to be that of counting, and not estimated from the map.
    pub is_counting: bool,
    pub loci: usize,
    /// The sum of their counts.
    pub contacts: Option<f64>,
    /// The relative variance beyond noise that decay leaves, with its standard error, then the
    /// same for one structure. Nothing if there were too few pairs to fit them.
    pub left: Option<[[f64; 2]; 2]>,
    /// Spearman's correlation between the distances of that structure and of ChromSDE's.
    pub agreement: Option<f64>,
}

fn runs(size: usize, most: usize) -> Vec<usize> {
    if size <= most {
        return (0..size).collect();
    }
    // Whole runs of the loci given, so that a sample of a sample keeps them.
    let (all, wanted) = (size / RUN, most / RUN);
    (0..wanted)
        .flat_map(|run| (0..RUN).map(move |at| run * (all - 1) / (wanted - 1) * RUN + at))
        .collect()
}

/// The loci to put in a `Sample`.
pub fn sampled(size: usize) -> Vec<usize> {
    runs(size, MOST_LOCI)
}

fn decide(pattern: Excess, left: Excess, weight: f64) -> Verdict {
    let is_real = |excess: Excess| excess.value > SURE * excess.error;
    let bound = |excess: Excess| excess.value.max(0.0) + MARGIN * excess.error;
    let is_within = |size: f64| bound(pattern) < size * size * weight;
    if is_within(SLIGHT_PATTERN) || !is_real(pattern) && is_within(USUAL_PATTERN) {
        Verdict::DecayOnly
    } else if !is_real(pattern) {
        Verdict::TooFewContacts
    } else if is_real(left) && left.value > SLIGHT_SHARE * pattern.value {
        Verdict::Mixture
    } else if bound(left) < MIXED_SHARE * pattern.value
        && left.value <= f64::max(MARGIN * left.error, SLIGHT_SHARE * pattern.value)
    {
        Verdict::OneStructure
    } else {
        Verdict::TooFewContacts
    }
}

/// The verdict, whether it is against counting noise, and the two excesses that it rests on.
fn weigh(decay: &Misfit, shape: &Misfit, are_counts: bool) -> (Verdict, bool, [Excess; 2]) {
    let by = |is_counting: bool, excesses: [Excess; 2]| {
        (decide(excesses[0], excesses[1], decay.weight), is_counting, excesses)
    };
    let gain = decay.deviance - shape.deviance;
    // Loci that form no chain have a pattern that neighbours do not share, and cannot tell from noise.
    let along_chain = by(false, [decay.shared, shape.shared]);
    let is_chain = along_chain.0 == Verdict::Mixture
        || shape.deviance > BETTER_THAN_DECAY * decay.deviance
        || decay.shared.value > SHARED_IN_A_CHAIN * gain;
    let estimated = if is_chain {
        along_chain
    } else {
        let either = Excess { value: 0.0, error: shape.deviance / MARGIN };
        by(false, [Excess { value: gain, error: 0.0 }, either])
    };
    if !are_counts {
        return estimated;
    }
    let counted = by(true, [decay.beyond_counting, shape.beyond_counting]);
    if counted.0 != Verdict::Mixture || !is_chain {
        return counted;
    }
    // Duplicated reads or scaled counts are noisier than Poisson's, which is no sign of a mixture.
    let Excess { value: shared, error } = shape.shared;
    let is_rough = shared + MARGIN * error < LEAST_SHARED * shape.beyond_counting.value;
    let is_patternless = decay.shared.value < SURE * decay.shared.error && shared < MARGIN * error;
    if is_rough || is_patternless { estimated } else { counted }
}

fn judge_loci(sample: &Sample, loci: &[usize], with_zeros: bool, random: &mut Random) -> Judgement {
    let contacts = sample.contacts.select(loci);
    let (bins, drawn): (Vec<Bin>, Vec<Point>) =
        loci.iter().map(|&at| (sample.bins[at].clone(), sample.points[at])).unzip();
    let pairs = Pairs::new(&contacts, &bins, sample.are_counts, with_zeros);
    let mut judgement = Judgement {
        verdict: Verdict::TooFewContacts,
        is_counting: sample.are_counts,
        loci: loci.len(),
        contacts: sample.are_counts.then(|| contacts.observed().map(|pair| pair.2).sum()),
        left: None,
        agreement: None,
    };
    if pairs.all.len() < FEWEST_PAIRS_PER_LOCUS * loci.len() {
        return judgement;
    }
    let (decay, mut least) = (Misfit::new(&pairs, &decay::fit(&pairs)), f64::MAX);
    for attempt in 0..=RESTARTS {
        let (model, points) = shape::fit(&pairs, (attempt == 0).then_some(&drawn), random);
        let shape = Misfit::new(&pairs, &model);
        if shape.deviance < least {
            least = shape.deviance;
            let excesses;
            (judgement.verdict, judgement.is_counting, excesses) =
                weigh(&decay, &shape, sample.are_counts);
            judgement.left = Some(
                excesses.map(|excess| [excess.value, excess.error].map(|part| part / decay.weight)),
            );
            let [fitted, shown] = [&points, &drawn].map(|points| {
                let apart = |[i, j]: [usize; 2]| distance(&points[i], &points[j]);
                pairs.all.iter().map(|pair| apart(pair.loci)).collect::<Vec<f64>>()
            });
            judgement.agreement = Some(spearman(&fitted, &shown)).filter(|value| value.is_finite());
        }
        // A better structure matters only where there is a pattern that this one does not hold.
        if matches!(judgement.verdict, Verdict::OneStructure | Verdict::DecayOnly)
            || judgement.left.is_some_and(|[[pattern, error], _]| pattern < SURE * error)
        {
            break;
        }
    }
    judgement
}

pub fn judge(sample: &Sample, random: &mut Random) -> Judgement {
    let size = sample.bins.len();
    let mut loci = runs(size, FIRST_LOCI);
    let mut found = judge_loci(sample, &loci, true, random);
    if found.verdict == Verdict::TooFewContacts && size > loci.len() {
        loci = (0..size).collect();
        found = judge_loci(sample, &loci, true, random);
    }
    // Among values that are no counts, a zero may be a pair that was cut off and not one never seen.
    let has_zeros = 2 * sample.contacts.observed().count() < size * (size - 1);
    let is_open = matches!(found.verdict, Verdict::Mixture | Verdict::TooFewContacts);
    if is_open && !sample.are_counts && has_zeros {
        let without = judge_loci(sample, &loci, false, random);
        match without.verdict {
            Verdict::OneStructure => return without,
            Verdict::Mixture => {}
            _ if found.verdict == Verdict::Mixture => {
                return Judgement { verdict: Verdict::TooFewContacts, ..without };
            }
            _ => {}
        }
    }
    found
}
