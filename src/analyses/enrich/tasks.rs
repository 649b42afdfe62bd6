//! The tasks that scan a batch of known motifs, to test them or to list their sites.

use crate::{
    enrich::{Cutoffs, Evidence, Subject},
    motif::Motif,
    runtime::{Device, Priority, Task, motifs_per_task, scan_compactly},
    scan::{CompactHits, Hit},
    seq::Background,
};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct Batch {
    motifs: Vec<Motif>,
    background: Background,
}

/// A motif's cut-offs, and its sites in each set.
#[derive(Serialize, Deserialize)]
pub struct Sites {
    pub cutoffs: Cutoffs,
    by_set: Vec<CompactHits>,
}

impl Sites {
    pub fn hits(&self) -> Vec<Vec<Hit>> {
        self.by_set.iter().map(CompactHits::to_vec).collect()
    }

    pub fn bytes(&self) -> usize {
        self.by_set.iter().map(CompactHits::bytes).sum()
    }
}

impl Batch {
    /// Each motif's sites, and whether all scans ran on the device.
    async fn scan(&self, subject: &Subject, device: Option<&dyn Device>) -> (Vec<Sites>, bool) {
        let (cutoffs, matchers): (Vec<_>, Vec<_>) = self
            .motifs
            .iter()
            .map(|motif| Cutoffs::new(motif, &self.background, subject.strand()))
            .unzip();
        let mut sites: Vec<Sites> =
            cutoffs.into_iter().map(|cutoffs| Sites { cutoffs, by_set: Vec::new() }).collect();
        let mut on_device = true;
        for set in subject.sets() {
            let (hits, was_on_device) = scan_compactly(device, set.codes(), &matchers).await;
            sites.iter_mut().zip(hits).for_each(|(sites, hits)| sites.by_set.push(hits));
            on_device &= was_on_device;
        }
        (sites, on_device)
    }
}

#[derive(Serialize, Deserialize)]
pub struct TestMotifs(pub Batch);

impl Task for TestMotifs {
    type Data = Subject;
    /// Each motif's test, with its sites if it may be significant, and whether all scans ran on the device.
    type Output = (Vec<(Evidence, Option<Sites>)>, bool);
    const PRIORITY: Priority = Priority::Last;

    async fn run(self, subject: &Subject, device: Option<&dyn Device>) -> Self::Output {
        let (sites, on_device) = self.0.scan(subject, device).await;
        let test = |(motif, sites): (&Motif, Sites)| {
            let evidence = subject.test(&motif.matrix, &sites.cutoffs, &sites.hits());
            let sites = evidence.pvalue().is_significant().then_some(sites);
            (evidence, sites)
        };
        (self.0.motifs.iter().zip(sites).map(test).collect(), on_device)
    }
}

#[derive(Serialize, Deserialize)]
pub struct ListSites(pub Batch);

impl Task for ListSites {
    type Data = Subject;
    type Output = Vec<Sites>;
    const PRIORITY: Priority = Priority::Last;

    async fn run(self, subject: &Subject, device: Option<&dyn Device>) -> Vec<Sites> {
        self.0.scan(subject, device).await.0
    }
}

pub fn batches(
    motifs: &[&Motif],
    subject: &Subject,
    background: Background,
    workers: usize,
) -> Vec<Batch> {
    let parts = motifs.chunks(motifs_per_task(motifs.len(), subject.letters(), workers));
    parts
        .map(|part| Batch { motifs: part.iter().copied().cloned().collect(), background })
        .collect()
}
