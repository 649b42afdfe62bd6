//! Enrichment as a job: which test runs, q-values, echoes and families.

use super::{
    Run,
    host::{Device, Host, Priority, Shared, Task, scan_on},
    input::{Study, in_repeats},
    report::{Enriched, Enrichment, Family},
    settings::{Analysis, Test},
};
use crate::{
    Error, Result,
    enrich::{
        Cutoffs, Evidence, Subject, Summits,
        balance::Balance,
        contrast::Contrast,
        echoes::{Sieve, Verdict},
    },
    formats::grouped,
    motif::{Motif, similarity},
    scan::Hit,
    seq::{Background, shuffles_up_to},
    stats::{qvalues_of, random},
};
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// A shorter sequence is nearly all centre.
const SHORTEST_FOR_CENTRAL: usize = 30;
/// A task scans about this many motifs times letters, which bounds the sites that it holds.
const WORK_PER_TASK: usize = 100_000_000;
/// A small set is shuffled several times over, up to so many letters.
const SHUFFLED_LETTERS: usize = 600_000;
/// The share of sites in repeats rests on about so many letters, from the top ranks.
const MOST_MARKED: usize = 20_000_000;
const MOST_PER_TASK: usize = 32;
const FAMILY_CORRELATION: f64 = 0.65;

#[derive(Serialize, Deserialize)]
pub struct Batch {
    motifs: Vec<Motif>,
    background: Background,
}

/// A motif's cut-offs, and its sites in each set.
type Sites = (Cutoffs, Vec<Vec<Hit>>);

impl Batch {
    /// With whether the scans ran on the device.
    async fn scan(&self, subject: &Subject, device: Option<&dyn Device>) -> (Vec<Sites>, bool) {
        let (cutoffs, matchers): (Vec<_>, Vec<_>) =
            self.motifs.iter().map(|motif| Cutoffs::new(motif, &self.background)).unzip();
        let mut sites: Vec<Sites> = cutoffs.into_iter().map(|own| (own, Vec::new())).collect();
        let mut on_device = true;
        for set in subject.sets() {
            let (hits, was_on_device) = scan_on(device, set.codes(), &matchers).await;
            sites.iter_mut().zip(hits).for_each(|(own, hits)| own.1.push(hits));
            on_device &= was_on_device;
        }
        (sites, on_device)
    }
}

#[derive(Serialize, Deserialize)]
pub struct TestMotifs(Batch);

impl Task for TestMotifs {
    type Data = Subject;
    /// With whether the scans ran on the device.
    type Output = (Vec<Evidence>, bool);
    const PRIORITY: Priority = Priority::Last;

    async fn run(self, subject: &Subject, device: Option<&dyn Device>) -> Self::Output {
        let (sites, on_device) = self.0.scan(subject, device).await;
        let test = |(motif, (cutoffs, hits)): (&Motif, Sites)| {
            subject.test(&motif.matrix, &cutoffs, &hits)
        };
        (self.0.motifs.iter().zip(sites).map(test).collect(), on_device)
    }
}

#[derive(Serialize, Deserialize)]
pub struct ListSites(Batch);

impl Task for ListSites {
    type Data = Subject;
    type Output = Vec<Sites>;
    const PRIORITY: Priority = Priority::Last;

    async fn run(self, subject: &Subject, device: Option<&dyn Device>) -> Vec<Sites> {
        self.0.scan(subject, device).await.0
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
            self.warn(format!("Enrichment was not tested at the summit, as {cause}."));
            is_central = false;
        }
        if is_central {
            let summits =
                Summits::new(study.with_repeats_sat_on().as_ref().unwrap_or(&study.bound));
            let summary = format!(
                "CENTDIST tested whether each motif's sites gather at the middle of the sequences, out to {} bp each way.",
                grouped(summits.bins * summits.bin_width)
            );
            return Ok((Subject::Central(summits), summary));
        }
        let scope = study.scopes.last().expect("a study has a scope");
        let longest = if study.control.is_some() { usize::MAX } else { scope.longest() };
        let bound = study.bound.centres(longest);
        let sets = match study.control_of(scope) {
            Some(control) => {
                let balance = Balance::fit(&bound, control);
                Contrast::with_real(bound, control.clone(), &balance)
            }
            None => {
                let control =
                    shuffles_up_to(&bound, SHUFFLED_LETTERS, &mut random(self.job.seed, 2));
                Contrast::with_shuffles(bound, control)
            }
        };
        let summary = format!(
            "Fisher's exact test compared the share of sequences with a site{} to that in {}.",
            if longest == usize::MAX {
                String::new()
            } else {
                format!(" in their central {longest} bp")
            },
            scope.control_name()
        );
        Ok((Subject::Control(sets), summary))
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

fn batches(motifs: &[&Motif], subject: &Subject, background: Background) -> Vec<Batch> {
    let parts = motifs.chunks((WORK_PER_TASK / subject.letters()).clamp(1, MOST_PER_TASK));
    parts
        .map(|part| Batch { motifs: part.iter().copied().cloned().collect(), background })
        .collect()
}

impl Trial {
    pub async fn run(self, host: &impl Host, study: &Study, library: &[Motif]) -> Result<Tested> {
        let Self { subject, summary, background, chosen_gpu } = self;
        let test = if matches!(subject, Subject::Central(_)) { "central" } else { "control" };
        let tasks =
            batches(&Vec::from_iter(library), &subject, background).into_iter().map(TestMotifs);
        let subject = Shared::new(subject);
        let outputs = host.stage("Testing known motifs", &subject, tasks.collect()).await?;
        let (evidence, on_device): (Vec<_>, _) = outputs.into_iter().unzip();

        let evidence: Vec<Evidence> = evidence.into_iter().flatten().collect();
        let qvalues = qvalues_of(evidence.iter().map(Evidence::pvalue));
        let mut ranked: Vec<(&Motif, Enriched)> = (library.iter().zip(evidence).zip(qvalues))
            .map(|((motif, evidence), qvalue)| (motif, Enriched::new(motif, qvalue, evidence)))
            .collect();
        let by_merit = |(_, a): &(_, Enriched), (_, b): &(_, Enriched)| {
            b.significant
                .cmp(&a.significant)
                .then(b.evidence.score().total_cmp(&a.evidence.score()))
        };
        ranked.sort_by(|a, b| {
            let (a, b) = (&a.1, &b.1);
            b.significant
                .cmp(&a.significant)
                .then(a.evidence.precedence().total_cmp(&b.evidence.precedence()))
        });
        sift(host, study, &subject, background, &mut ranked).await?;
        ranked.sort_by(by_merit);
        let (known, mut motifs): (Vec<&Motif>, Vec<Enriched>) = ranked.into_iter().unzip();
        let (families, standing) = (group(&known, &mut motifs), standing(&known, &mut motifs));
        let enrichment =
            Enrichment { test: test.into(), summary, motifs, families, standing: Some(standing) };
        Ok(Tested { enrichment, chosen_gpu, on_device })
    }
}

/// Tests each significant motif given the stronger ones. The workers scan, and their sites are
/// judged here in order as they come, so few are held at a time.
async fn sift(
    host: &impl Host,
    study: &Study,
    subject: &Shared<Subject>,
    background: Background,
    ranked: &mut [(&Motif, Enriched)],
) -> Result<()> {
    let (tests, count) = (ranked.len(), ranked.partition_point(|own| own.1.significant));
    if count == 0 {
        return Ok(());
    }
    let known: Vec<&Motif> = ranked[..count].iter().map(|own| own.0).collect();
    let tasks =
        batches(&known, &subject.data, background).into_iter().map(|own| Ok(ListSites(own)));
    let bound = subject.data.bound();
    let longest = bound.iter().map(<[u8]>::len).max().unwrap_or(0);
    let kinds =
        study.kinds(0..bound.count().div_ceil(bound.step_for(longest, MOST_MARKED)), longest);
    let is_central = matches!(subject.data, Subject::Central(_));
    let copies: Vec<Range<usize>> =
        study.spans_sat_on(bound).into_iter().filter(|_| is_central).map(|own| own.1).collect();
    let mut sieve = Sieve::new(subject.data.clone(), tests, copies);
    let (mut waiting, mut leaders) = (ranked.iter_mut(), Vec::<&Motif>::new());
    let judge = |scanned: Vec<Sites>| {
        for ((cutoffs, hits), (motif, found)) in scanned.into_iter().zip(&mut waiting) {
            let (verdict, qvalue) = sieve.judge(&motif.matrix, &cutoffs, hits, &found.evidence);
            found.given_stronger = Some(qvalue);
            match verdict {
                Verdict::Stands(sites) => {
                    let marked = sites
                        .into_iter()
                        .take_while(|site| (site.position as usize) < kinds.codes().len());
                    found.in_repeats = in_repeats(&kinds, marked, motif.matrix.width());
                    leaders.push(motif);
                }
                Verdict::ExplainedBy(leader) => {
                    found.explained_by = Some(leaders[leader].id.clone())
                }
                Verdict::Weak => (found.qvalue, found.significant) = (qvalue, false),
            }
        }
        Ok(())
    };
    host.run(subject, tasks, judge).await
}

/// Groups the significant motifs by likeness.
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
    families
}

/// The motifs that stand on their own, each with its echoes. Only they keep their graphs.
fn standing(known: &[&Motif], motifs: &mut [Enriched]) -> Vec<Family> {
    let stands = |found: &Enriched| found.significant && found.explained_by.is_none();
    let leaders = (0..motifs.len()).filter(|&index| stands(&motifs[index]));
    let mut all: Vec<Family> =
        leaders.map(|index| Family { motif: known[index].clone(), members: vec![index] }).collect();
    all.sort_by(|a, b| {
        motifs[a.members[0]]
            .evidence
            .precedence()
            .total_cmp(&motifs[b.members[0]].evidence.precedence())
    });
    for (index, found) in motifs.iter_mut().enumerate().filter(|own| !stands(own.1)) {
        let leader = all.iter_mut().find(|own| Some(&own.motif.id) == found.explained_by.as_ref());
        leader.into_iter().for_each(|own| own.members.push(index));
        if let Evidence::Central(central) = &mut found.evidence {
            central.graphs = None;
        }
    }
    all
}
