//! XPRIME's stages: the known motifs, then new ones one at a time, then all of them together.

use super::{Component, Evidence, Mixture, mutual_information};
use crate::Result;
use crate::base::motif::{Matrix, Motif};
use crate::base::seq::{LocalBackground, shuffles};
use crate::base::stats::{Log10, Stream};
use crate::base::tasks::{Device, Host, Shared, Task};
use crate::motifs::discover::judging::{Offered, judge};
use crate::motifs::discover::seme::Fit;
use crate::motifs::discover::{self, Corpus};
use crate::motifs::enrich::contrast::Contrast;
use crate::motifs::enrich::seeds::{self, Shape};
use crate::motifs::select::{Design, Proposal, Selection, Verdict};
use serde::{Deserialize, Serialize};

const OPEN_SHUFFLES: Stream = Stream::named("xprime open shuffles");
/// Each costs a whole fit, and later ones are seldom the best.
const SEEDS_PER_MOTIF: usize = 5;
/// The search for new motifs ends after this many in a row were not significant.
const MOST_FAILURES: usize = 2;
/// Steps of EM: enough to choose a width by, to compare starts by, and to settle all motifs together.
const STEPS_BEFORE_RESIZING: usize = 8;
const STEPS_OF_A_START: usize = 15;
const STEPS_TOGETHER: usize = 10;
/// A new motif that finds its own width is no narrower.
const NARROWEST: usize = 5;
/// What a column costs in log-likelihood, so that a wider motif does not win by fitting more.
const COLUMN_COST: f64 = 3.0;

/// Seeds among what the mixture leaves, in all of the sequences or only where they are open.
#[derive(Serialize, Deserialize)]
pub struct FindSeeds {
    mixture: Mixture,
    in_open_parts: bool,
    max_width: usize,
    seed: u64,
}

impl Task for FindSeeds {
    type Data = Evidence;
    type Output = Vec<Matrix>;

    async fn run(self, evidence: &Evidence, _: Option<&dyn Device>) -> Vec<Matrix> {
        let Corpus { sets, background, .. } = &evidence.corpus;
        let mut left = evidence.corpus.clone();
        if let Some(openness) = evidence.openness.as_ref().filter(|_| self.in_open_parts) {
            let open = openness.open_parts(&sets.bound);
            left.sets =
                Contrast::new(open.clone(), shuffles(&open, &mut OPEN_SHUFFLES.random(self.seed)))
                    .on(sets.strand);
        }
        for component in &self.mixture.components {
            // The score at which a window is as likely a site as not, less two bits.
            let threshold =
                (-libm::log2(component.proportion) - 2.0) * crate::base::motif::SCORE_UNITS_PER_BIT;
            let matcher =
                discover::matcher(&component.matrix, threshold as i32, background, sets.strand);
            left.mask(left.sites(&matcher), matcher.width());
        }
        let shapes = Shape::all(self.max_width)
            .into_iter()
            .filter(|shape| shape.letters > 5 && shape.gap % 2 == 0 || shape.gap == 1);
        seeds::varied(
            shapes.flat_map(|shape| seeds::located(&left.sets, shape)).collect(),
            left.sets.bound.codes().len(),
            SEEDS_PER_MOTIF,
        )
    }
}

/// Adds a motif to the mixture, and fits it.
#[derive(Serialize, Deserialize)]
pub struct AddMotif {
    mixture: Mixture,
    component: Component,
    widths: (usize, usize),
}

impl Task for AddMotif {
    type Data = Evidence;
    type Output = Mixture;

    async fn run(self, evidence: &Evidence, _: Option<&dyn Device>) -> Mixture {
        let (index, is_new) = (self.mixture.components.len(), self.component.prior.is_none());
        let mut mixture = self.mixture.with(self.component, evidence);
        for _ in 0..if is_new { 2 } else { 0 } {
            mixture.fit(evidence, index, STEPS_BEFORE_RESIZING);
            mixture.resize(index, evidence, self.widths.0..=self.widths.1);
        }
        mixture.fit(evidence, index, STEPS_OF_A_START);
        mixture
    }
}

/// Fits all motifs on all sequences, and the background to what they leave.
#[derive(Serialize, Deserialize)]
pub struct FitTogether {
    mixture: Mixture,
    widths: (usize, usize),
}

impl Task for FitTogether {
    type Data = Evidence;
    type Output = (Mixture, LocalBackground);

    async fn run(self, evidence: &Evidence, _: Option<&dyn Device>) -> Self::Output {
        let (mut mixture, mut evidence) = (self.mixture, evidence.clone());
        mixture.fit(&evidence, 0, STEPS_TOGETHER);
        for index in 0..mixture.components.len() {
            if mixture.components[index].prior.is_none() {
                mixture.resize(index, &evidence, self.widths.0..=self.widths.1);
            }
        }
        mixture.fit_with_background(&mut evidence);
        (mixture, evidence.corpus.local)
    }
}

/// Each motif's expected number of sites, and the mutual information of its columns.
#[derive(Serialize, Deserialize)]
pub struct Summarise(pub Mixture);

impl Task for Summarise {
    type Data = Evidence;
    type Output = Vec<(f64, Vec<f32>)>;

    async fn run(self, evidence: &Evidence, _: Option<&dyn Device>) -> Self::Output {
        let sites = self.0.sites(evidence);
        let describe = |(index, component): (usize, &Component)| {
            let its_sites = || sites.iter().filter(move |site| site.component == index);
            let dependence =
                mutual_information(its_sites(), component.matrix.width(), &evidence.corpus);
            (its_sites().map(|site| site.weight).sum(), dependence)
        };
        self.0.components.iter().enumerate().map(describe).collect()
    }
}

pub struct XprimeSearch {
    pub priors: Vec<Motif>,
    /// How many sites a prior is worth.
    pub prior_strength: f64,
    /// That of every new motif, if it is given.
    pub motif_width: Option<u32>,
    pub max_width: usize,
    pub correlated: bool,
    pub most: usize,
    pub seed: u64,
}

/// The mixture with its motifs' E-values. It also fits the background of `whole` to what they leave.
pub async fn search(
    host: &dyn Host,
    XprimeSearch { priors, prior_strength, motif_width, max_width, correlated, most, seed }: XprimeSearch,
    searched: Evidence,
    whole: &mut Evidence,
    design: &Shared<Design>,
) -> Result<(Mixture, Vec<Log10>)> {
    let searched = Shared::new(searched);
    let (mut selection, sets) = (Selection::new(&design.data), &searched.data.corpus.sets);
    let windows = sets.bound.letters() as f64 * sets.strand.count();
    let widths =
        motif_width.map_or((NARROWEST, max_width), |width| (width as usize, width as usize));

    let (mut mixture, mut evalues, mut failures) =
        (Mixture { correlated, ..Mixture::default() }, Vec::<Log10>::new(), 0);
    let wanted = priors.len().max(most);
    while mixture.components.len() < wanted
        && (failures < MOST_FAILURES || mixture.components.len() < priors.len())
    {
        let number = mixture.components.len() + 1;
        let starts = if let Some(prior) = priors.get(number - 1) {
            vec![Component::known(prior.matrix.clone(), prior_strength)]
        } else {
            let places =
                [false, true].into_iter().take(if whole.openness.is_some() { 2 } else { 1 });
            let tasks = places.map(|in_open_parts| FindSeeds {
                mixture: mixture.clone(),
                in_open_parts,
                max_width: widths.1.max(6),
                seed,
            });
            let seeds = host
                .stage(&format!("Counting words for motif {number}"), &searched, tasks.collect())
                .await?;
            seeds.iter().flatten().map(Component::seeded).collect()
        };
        let tasks = starts
            .into_iter()
            .map(|component| AddMotif { mixture: mixture.clone(), component, widths })
            .collect();
        let fitted = host.stage(&format!("Fitting motif {number}"), &searched, tasks).await?;

        let merit = |mixture: &Mixture| {
            mixture.log_likelihood
                - COLUMN_COST * mixture.components[number - 1].matrix.width() as f64
        };
        let Some(best) = fitted.into_iter().max_by(|a, b| merit(a).total_cmp(&merit(b))) else {
            break;
        };
        let added = &best.components[number - 1];
        let fitted = Offered::Fitted(Fit {
            matrix: added.matrix.clone(),
            sites: added.proportion * windows,
        });
        // What the user expects has no search to pay for.
        let expected =
            priors.get(number - 1).map(|prior| Proposal::among(prior.clone(), priors.len()));
        let offered = [fitted].into_iter().chain(expected.map(Offered::Fixed)).collect();
        let judged =
            judge(host, &format!("Testing motif {number}"), design, &mut selection, offered)
                .await?;
        let judged = judged.first().map(|best| &best.0);
        let is_explained = judged.is_some_and(|one| matches!(one.verdict, Verdict::ExplainedBy(_)));
        if is_explained && added.prior.is_none() {
            break;
        }
        evalues.push(judged.map_or(Log10::ONE, |one| one.own_evalue()));
        let has_failed = added.prior.is_none() && !evalues[number - 1].is_significant();
        (mixture, failures) = (best, if has_failed { failures + 1 } else { 0 });
    }

    let task = vec![FitTogether { mixture, widths }];
    let shared = Shared::new(whole.clone());
    (mixture, whole.corpus.local) =
        host.stage("Fitting all motifs together", &shared, task).await?.swap_remove(0);
    Ok((mixture, evalues))
}
