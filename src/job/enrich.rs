//! Enrichment as a job: which test runs, q-values, order and families.

use super::{
    Run,
    host::{Device, Host, Priority, Shared, Task, scan_on},
    input::Study,
    report::{Enriched, Enrichment, Evidence, Family},
    settings::{Analysis, Test},
};
use crate::{
    Error, Result,
    discover::shuffles,
    enrich::{Cutoffs, Summits, centdist, contrast::Contrast},
    formats::grouped,
    motif::{Motif, similarity},
    seq::Background,
    stats::{qvalues_of, random},
};
use serde::{Deserialize, Serialize};

/// A shorter sequence is nearly all centre.
const SHORTEST_FOR_CENTRAL: usize = 30;
/// A task scans about this many motifs times letters, which bounds the sites that it holds.
const WORK_PER_TASK: usize = 100_000_000;
const MOST_PER_TASK: usize = 32;
const FAMILY_CORRELATION: f64 = 0.65;

#[derive(Serialize, Deserialize)]
pub enum Subject {
    Central(Summits),
    Control(Contrast),
}

impl Subject {
    fn letters(&self) -> usize {
        match self {
            Self::Central(summits) => summits.sequences.letters(),
            Self::Control(sets) => sets.bound.letters() + sets.control.letters(),
        }
    }
}

#[derive(Serialize, Deserialize)]
pub struct TestMotifs {
    motifs: Vec<Motif>,
    background: Background,
}

impl Task for TestMotifs {
    type Data = Subject;
    /// With whether the scans ran on the device.
    type Output = (Vec<Evidence>, bool);
    const PRIORITY: Priority = Priority::Last;

    async fn run(self, subject: &Subject, device: Option<&dyn Device>) -> Self::Output {
        let (cutoffs, matchers): (Vec<_>, Vec<_>) =
            self.motifs.iter().map(|m| Cutoffs::new(m, &self.background)).unzip();
        let each = 0..self.motifs.len();
        match subject {
            Subject::Central(summits) => {
                let (hits, on_device) = scan_on(device, summits.sequences.codes(), &matchers).await;
                let test = |i: usize| {
                    centdist::test(&self.motifs[i].matrix, &cutoffs[i], &hits[i], summits)
                };
                (each.map(test).map(Evidence::Central).collect(), on_device)
            }
            Subject::Control(sets) => {
                let (bound, _) = scan_on(device, sets.bound.codes(), &matchers).await;
                let (control, on_device) = scan_on(device, sets.control.codes(), &matchers).await;
                (
                    each.map(|i| Evidence::Control(sets.test(&cutoffs[i], &bound[i], &control[i])))
                        .collect(),
                    on_device,
                )
            }
        }
    }
}

impl<H: Host> Run<'_, H> {
    /// What is tested, and a sentence that says so.
    fn subject(&mut self, study: &Study) -> Result<(Subject, String)> {
        let mut is_central = self.job.test == Test::Central
            || self.job.test == Test::Auto && study.control.is_none();
        if is_central && study.bound.median_length() < SHORTEST_FOR_CENTRAL {
            let cause = format!(
                "the sequences are too short to have a centre: most are under {SHORTEST_FOR_CENTRAL} bp"
            );
            if self.job.analysis == Analysis::Enrich || self.job.test == Test::Central {
                let remedy = "Give 100 bp or more around each summit, or set test to control";
                return Err(Error::refused(cause, remedy).in_file(&self.job.input));
            }
            self.warn(format!("Enrichment was tested against shuffles, as {cause}."));
            is_central = false;
        }
        if is_central {
            let summits = Summits::new(&study.bound);
            let summary = format!(
                "CENTDIST tested whether each motif's sites gather at the middle of the sequences, out to {} bp each way.",
                grouped(summits.bins * summits.bin_width)
            );
            return Ok((Subject::Central(summits), summary));
        }
        let (control, what) = match &study.control {
            Some(control) => (control.clone(), "the control"),
            None => (
                shuffles(&study.bound, &mut random(self.job.seed, 2)),
                "shuffles that keep their 3-mers",
            ),
        };
        let summary = format!(
            "Fisher's exact test compared the share of sequences with a site to that in {what}."
        );
        Ok((Subject::Control(Contrast::new(study.bound.clone(), control)), summary))
    }

    pub(super) async fn trial(&mut self, study: &Study, library: &[Motif]) -> Result<Trial> {
        let (subject, summary) = self.subject(study)?;
        let work = subject.letters() as f64 * library.len() as f64;
        let chosen_gpu = self.host.choose_gpu(self.job.backend, work).await?;
        Ok(Trial { subject, summary, background: Background::of(&study.bound), chosen_gpu })
    }
}

/// A test of enrichment that is ready to run.
pub(super) struct Trial {
    subject: Subject,
    summary: String,
    background: Background,
    chosen_gpu: bool,
}

pub(super) struct Tested {
    pub enrichment: Enrichment,
    pub chosen_gpu: bool,
    pub on_device: Vec<bool>,
}

impl Trial {
    pub async fn run(self, host: &impl Host, library: &[Motif]) -> Result<Tested> {
        let Self { subject, summary, background, chosen_gpu } = self;
        let test = if matches!(subject, Subject::Central(_)) { "central" } else { "control" };
        let batches = library.chunks((WORK_PER_TASK / subject.letters()).clamp(1, MOST_PER_TASK));
        let tasks =
            batches.map(|motifs| TestMotifs { motifs: motifs.to_vec(), background }).collect();
        let outputs = host.stage("Testing known motifs", &Shared::new(subject), tasks).await?;
        let (evidence, on_device): (Vec<_>, _) = outputs.into_iter().unzip();

        let evidence: Vec<Evidence> = evidence.into_iter().flatten().collect();
        let qvalues = qvalues_of(evidence.iter().map(Evidence::pvalue));
        let mut ranked: Vec<(&Motif, Enriched)> = (library.iter().zip(evidence).zip(qvalues))
            .map(|((motif, evidence), qvalue)| {
                let (id, name, significant) =
                    (motif.id.clone(), motif.name.clone(), qvalue.is_significant());
                (motif, Enriched { id, name, qvalue, significant, family: None, evidence })
            })
            .collect();
        ranked.sort_by(|(_, a), (_, b)| {
            b.significant
                .cmp(&a.significant)
                .then(b.evidence.score().total_cmp(&a.evidence.score()))
        });
        let (known, mut motifs): (Vec<&Motif>, Vec<Enriched>) = ranked.into_iter().unzip();
        let families = group(&known, &mut motifs);
        let enrichment = Enrichment { test: test.into(), summary, motifs, families };
        Ok(Tested { enrichment, chosen_gpu, on_device })
    }
}

/// Groups the significant motifs. Only each family's best keeps its graphs.
fn group(known: &[&Motif], motifs: &mut [Enriched]) -> Vec<Family> {
    let significant = motifs.partition_point(|motif| motif.significant);
    let mut families: Vec<Family> = Vec::new();
    for (index, (leader, _)) in
        similarity::leaders(&known[..significant], FAMILY_CORRELATION).into_iter().enumerate()
    {
        let family = motifs[leader].family.unwrap_or_else(|| {
            families.push(Family { motif: known[index].clone(), members: Vec::new() });
            families.len() - 1
        });
        families[family].members.push(index);
        motifs[index].family = Some(family);
    }
    for (index, motif) in motifs.iter_mut().enumerate() {
        if let Evidence::Central(found) = &mut motif.evidence {
            found.graphs.take_if(|_| {
                motif.family.is_none_or(|family| families[family].members[0] != index)
            });
        }
    }
    families
}
