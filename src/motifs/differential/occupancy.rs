//! A sequence's score by a motif: the logarithm of the summed odds of its sites.

use crate::base::motif::{Motif, ScoreMatrix};
use crate::base::scan::{CompactHits, Matcher, Reduction, Tail, occupancies};
use crate::base::seq::{Background, Directory, Sequences};
use crate::base::tasks::{Device, scan_compactly};

/// Weak sites add up, so the scores count them.
pub const SCORED_PVALUE: f64 = 1e-3;

/// The background is even, as the regression allows for each sequence's own composition. A motif too
/// short to reach the p-value matches its best word.
pub fn matcher(motif: &Motif, pvalue: f64) -> Matcher {
    let background = &Background::UNIFORM;
    let scores = ScoreMatrix::new(&motif.matrix, motif.sites, background);
    let threshold = Tail::new(&scores, background, pvalue).threshold().min(scores.best());
    Matcher::new(scores, threshold, background)
}

/// Each motif's score of each sequence, and whether the device did the scanning.
pub async fn scores(
    device: Option<&dyn Device>,
    matchers: &[Matcher],
    sequences: &Sequences,
    directory: &Directory,
) -> (Vec<Vec<u8>>, bool) {
    if let Some(device) = device {
        let mut all = vec![vec![0; sequences.count()]; matchers.len()];
        let take = &mut |motif: usize, first: usize, values: &[u16]| {
            all[motif][first..].iter_mut().zip(values).for_each(|(to, &value)| *to = value as u8)
        };
        if device.reduce(sequences, matchers, Reduction::Occupancy, take).await.is_some() {
            return (all, true);
        }
    }
    let (all, on_device) = scan_compactly(device, sequences.codes(), matchers).await;
    let scored = |(sites, by): (CompactHits, &Matcher)| {
        occupancies(&sites.to_vec(), by.threshold, sequences, directory)
    };
    (all.into_iter().zip(matchers).map(scored).collect(), on_device)
}
