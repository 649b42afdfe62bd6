//! The choice among a round's fits of one factor. The model favours a short one, which is cheaper to
//! spell, but the flanks of a longer one may tell the sequences from their control better.

use super::Fit;
use crate::Result;
use crate::base::motif::Matrix;
use crate::base::motif::similarity::likeness_to_part;
use crate::base::tasks::{Device, Host, Shared, Task};
use crate::base::thresholds::SAME_MOTIF;
use crate::motifs::discover::{Assessment, Corpus};
use crate::motifs::select::{Judged, Verdict};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct MeasureAuc(Fit);

impl Task for MeasureAuc {
    type Data = Corpus;
    type Output = f64;

    async fn run(self, searched: &Corpus, _: Option<&dyn Device>) -> f64 {
        Assessment::new(&reported(&self.0, searched), searched).auc
    }
}

fn reported(fit: &Fit, corpus: &Corpus) -> Matrix {
    fit.matrix.shrunk(fit.sites, &corpus.background).trimmed()
}

/// For each verdict, the index of the fit that stands for it. A finding gives way to a fit that it explains
/// and that holds its letters, if that one's AUC is higher by more than its standard error.
pub async fn best_fits(
    host: &dyn Host,
    searched: &Shared<Corpus>,
    fits: &[Fit],
    verdicts: &[&Judged],
) -> Result<Vec<usize>> {
    let corpus = &*searched.data;
    let matrices = Vec::from_iter(fits.iter().map(|fit| reported(fit, corpus)));
    let rivals = |own: &&Judged| -> Vec<usize> {
        let Verdict::Finding(number) = own.verdict else { return Vec::new() };
        let is_rival = |other: &&&Judged| {
            let [ours, theirs] = [own.index, other.index].map(|at| &matrices[at]);
            other.verdict == Verdict::ExplainedBy(number)
                && other.candidate.evalue().is_significant()
                && theirs.width() > ours.width()
                && likeness_to_part(ours, theirs, corpus.strand()) >= SAME_MOTIF
        };
        verdicts.iter().filter(is_rival).map(|other| other.index).collect()
    };
    let rivals = Vec::from_iter(verdicts.iter().map(rivals));
    let contested = verdicts.iter().zip(&rivals).filter(|(_, rivals)| !rivals.is_empty());
    let measured =
        Vec::from_iter(contested.flat_map(|(own, rivals)| [&own.index].into_iter().chain(rivals)));
    let tasks = measured.iter().map(|&&at| MeasureAuc(fits[at].clone())).collect();
    let mut aucs = vec![0.0; fits.len()];
    for (&at, auc) in measured.into_iter().zip(host.stage("Comparing fits", searched, tasks).await?)
    {
        aucs[at] = auc;
    }
    let error = (6.0 * corpus.sets.bound.count() as f64).sqrt().recip();
    let best = |(own, rivals): (&&Judged, Vec<usize>)| {
        let best = rivals.into_iter().max_by(|&a, &b| aucs[a].total_cmp(&aucs[b]));
        best.filter(|&at| aucs[at] > aucs[own.index] + error).unwrap_or(own.index)
    };
    Ok(verdicts.iter().zip(rivals).map(best).collect())
}
