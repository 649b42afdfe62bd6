//! The tasks that scan for known motifs, to test them and to make them candidates of the model.

use super::{EnrichmentTest, Evidence};
use crate::base::motif::Motif;
use crate::base::scan::CompactHits;
use crate::base::tasks::{Device, Priority, Task, scan_compactly};
use crate::motifs::select::{Candidate, Design, Judged, Proposal, Selection};
use serde::{Deserialize, Serialize};

/// The test and the design hold the same sets.
#[derive(Serialize, Deserialize)]
pub struct Peaks {
    pub test: EnrichmentTest,
    pub design: Design,
}

#[derive(Serialize, Deserialize)]
pub struct TestMotifs(pub Vec<Proposal>);

impl Task for TestMotifs {
    type Data = Peaks;
    /// Each motif's own test, with its candidate if it may be significant, and whether all scans ran on
    /// the device.
    type Output = (Vec<(Evidence, Option<Candidate>)>, bool);
    const PRIORITY: Priority = Priority::Last;

    async fn run(
        self,
        Peaks { test, design }: &Peaks,
        device: Option<&dyn Device>,
    ) -> Self::Output {
        let (cutoffs, matchers): (Vec<_>, Vec<_>) =
            self.0.iter().map(|one| design.matcher(one)).unzip();
        if let (EnrichmentTest::Control(sets), Some(device)) = (test, device)
            && let Some(tested) = sets.test_on(device, &cutoffs, &matchers).await
        {
            // Only those that may be significant need their sites.
            let passed = || (0..tested.len()).filter(|&at| tested[at].pvalue.is_significant());
            let sought = Vec::from_iter(passed().map(|at| matchers[at].clone()));
            let (all, on_device) =
                scan_compactly(Some(device), design.letters.codes(), &sought).await;
            let mut candidates = vec![None; tested.len()];
            for (at, sites) in passed().zip(all) {
                candidates[at] =
                    Some(design.candidate(&self.0[at], cutoffs[at].clone(), sites.to_vec()));
            }
            return (
                tested.into_iter().map(Evidence::Control).zip(candidates).collect(),
                on_device,
            );
        }
        let (mut by_set, mut on_device) = (Vec::<Vec<CompactHits>>::new(), true);
        for set in test.sets() {
            let (hits, was_on_device) = scan_compactly(device, set.codes(), &matchers).await;
            by_set.push(hits);
            on_device &= was_on_device;
        }
        let tested = |(at, (proposal, cutoffs)): (usize, (&Proposal, _))| {
            let hits = Vec::from_iter(by_set.iter().map(|all| all[at].to_vec()));
            let evidence = test.test(&proposal.motif.matrix, &cutoffs, &hits);
            let candidate = (evidence.pvalue().is_significant())
                .then(|| design.take_over(proposal, cutoffs, test.sets().into_iter().zip(&hits)));
            (evidence, candidate)
        };
        (self.0.iter().zip(cutoffs).enumerate().map(tested).collect(), on_device)
    }
}

/// Finds the sites of a motif that has passed its test elsewhere.
#[derive(Serialize, Deserialize)]
pub struct Locate(pub Motif);

impl Task for Locate {
    type Data = Peaks;
    type Output = Candidate;

    async fn run(self, peaks: &Peaks, _: Option<&dyn Device>) -> Candidate {
        peaks.design.scan(&Proposal::among(self.0, 1)).0
    }
}

/// One selection among candidates of the peaks' design. As a task, it keeps no other stage waiting.
#[derive(Serialize, Deserialize)]
pub struct Select(pub Vec<Candidate>);

impl Task for Select {
    type Data = Peaks;
    type Output = Vec<Judged>;

    async fn run(self, peaks: &Peaks, _: Option<&dyn Device>) -> Vec<Judged> {
        Selection::new(&peaks.design).offer(self.0).collect()
    }
}
