//! The cards of `targets`: one for each factor, and one for any gene, peak or link, with its locus.

use super::stored::{Binding, BoundPeak, ChipCheck, Targets};
use super::tables::{self, is_promoter};
use crate::base::motif::similarity::Placement;
use crate::formats::{counted, grouped};
use crate::job::RunFiles;
use crate::job::landscape::locus::{Added, Focus};
use crate::job::landscape::stored::Link;
use crate::motifs::targets::binding::{BOUND, FLANK};
use crate::motifs::targets::genes::POSSIBLE;
use crate::motifs::targets::links::{LIKELY, chance_of_effect};
use crate::report::answer::listed;
use crate::report::locus::Mark;
use crate::report::logo::Logo;
use crate::report::plot::{Axis, BLUE, ORANGE, Plot};
use crate::report::view::{Card, Detail, Figure, fact};
use crate::report::{known_name, percent};
use std::collections::BTreeSet;
use std::ops::Range;

const LOCI: usize = 5;
const ROWS_IN_DETAIL: usize = 30;
const NAMED_GENES: usize = 3;

/// What a locus is drawn for.
#[derive(Clone, Copy)]
pub enum Centre {
    Gene(usize),
    /// An index into the links.
    Link(usize),
    /// The index of a factor, and that of a peak.
    Bound([usize; 2]),
    /// The index of a factor, and a gene's place in its ranking.
    Target([usize; 2]),
}

/// The genes with the most effect to expect from peaks beyond their promoters, the most first.
pub fn richest_genes(found: &Targets, count: usize) -> Vec<usize> {
    let (landscape, mut sums) = (&found.landscape, vec![0.0; found.landscape.genes.len()]);
    let distal = landscape.links.iter().filter(|link| !is_promoter(landscape, link));
    distal.for_each(|link| {
        sums[link.gene()] +=
            chance_of_effect(link.score()) * f64::from(landscape.genes[link.gene()].weight)
    });
    let mut genes: Vec<usize> = (0..sums.len()).filter(|&gene| sums[gene] > 0.0).collect();
    genes.sort_by(|&a, &b| sums[b].total_cmp(&sums[a]));
    genes.truncate(count);
    genes
}

/// The loci of the report: each factor's best targets in turn, or without factors the richest genes.
pub fn leading(found: &Targets) -> Vec<Centre> {
    if found.factors.is_empty() {
        return richest_genes(found, LOCI).into_iter().map(Centre::Gene).collect();
    }
    let all = (0..LOCI).flat_map(|rank| (0..found.factors.len()).map(move |factor| [factor, rank]));
    let present = all.filter(|&[factor, rank]| rank < found.factors[factor].genes.len());
    let mut shown = BTreeSet::new();
    let present =
        present.filter(|&[factor, rank]| shown.insert(found.factors[factor].genes[rank].gene));
    present.take(LOCI).map(Centre::Target).collect()
}

impl Centre {
    fn factor(self, found: &Targets) -> Option<&Binding> {
        match self {
            Self::Bound([factor, _]) | Self::Target([factor, _]) => found.factors.get(factor),
            _ => found.factors.first(),
        }
    }

    pub fn focus(self, found: &Targets) -> Focus {
        let landscape = &found.landscape;
        match self {
            Self::Gene(gene) => landscape.focus_on_gene(gene),
            Self::Bound([_, peak]) => landscape.focus_on_peak(peak),
            Self::Link(at) => {
                let (link, gene) =
                    (landscape.links[at], &landscape.genes[landscape.links[at].gene()]);
                let title = format!("From {} to {}", landscape.label(link.peak()), gene.name);
                landscape.focus_on_links(title, gene.chromosome, &[link])
            }
            Self::Target([factor, rank]) => {
                let (factor, target) = (&found.factors[factor], &found.factors[factor].genes[rank]);
                let (gene, mut links) =
                    (&landscape.genes[target.gene], landscape.links_to(target.gene));
                links.retain(|link| target.peaks.contains(&link.peak()));
                let title =
                    format!("{}, a predicted target of {}", gene.name, factor.motif.label());
                Focus {
                    genes: vec![target.gene],
                    ..landscape.focus_on_links(title, gene.chromosome, &links)
                }
            }
        }
    }

    pub fn figure(self, found: &Targets, files: Option<&RunFiles>) -> Figure {
        let (landscape, focus) = (&found.landscape, self.focus(found));
        let added = |shown: &Range<u64>| {
            let Some(factor) = self.factor(found) else { return Added::default() };
            let site = |peak: usize| {
                let BoundPeak(probability, start, reverse, _) = factor.peaks[peak];
                let least = if focus.peaks.contains(&peak) { POSSIBLE } else { BOUND };
                (f64::from(probability) >= least && shown.contains(&start)).then(|| Mark {
                    span: start..start + factor.motif.matrix.width() as u64,
                    reverse,
                    is_chosen: focus.peaks.contains(&peak),
                    ..Mark::default()
                })
            };
            let sites = landscape.peaks_on(focus.chromosome).filter_map(site).collect();
            Added { sites: (factor.motif.label().into(), sites), ..Added::default() }
        };
        landscape.figure(&focus, files, added)
    }

    pub fn card(self, found: &Targets, files: Option<&RunFiles>) -> Card {
        let landscape = &found.landscape;
        let of_gene = |gene: usize| (landscape.genes[gene].name.clone(), landscape.links_to(gene));
        let of_peak = |peak: usize| (landscape.label(peak), landscape.links_of(peak).to_vec());
        let likely = |links: &[Link]| links.iter().filter(|link| link.score() >= LIKELY).count();
        let ((title, links), lead) = match self {
            Self::Gene(gene) => {
                let own = of_gene(gene);
                let lead = format!("It has {} from peaks.", counted(likely(&own.1), "likely link"));
                (own, lead)
            }
            Self::Link(at) => {
                let link = landscape.links[at];
                let gene = &landscape.genes[link.gene()];
                let distance =
                    grouped(gene.distance_to(landscape.peaks[link.peak()].centre).unsigned_abs());
                (
                    of_peak(link.peak()),
                    format!(
                        "It lies {distance} bp from the start of {}, and their link scores {:.1e}.",
                        gene.name,
                        link.score()
                    ),
                )
            }
            Self::Bound([factor, peak]) => {
                let Binding { motif, peaks, .. } = &found.factors[factor];
                let best =
                    landscape.links_of(peak).first().map(|link| &landscape.genes[link.gene()].name);
                let lead = format!(
                    "The probability that {} binds it is {:.2}.{}",
                    motif.label(),
                    peaks[peak].0,
                    best.map_or(String::new(), |gene| format!(
                        " Its strongest link leads to {gene}."
                    ))
                );
                (of_peak(peak), lead)
            }
            Self::Target([factor, rank]) => {
                let Binding { motif, genes, .. } = &found.factors[factor];
                let lead = format!(
                    "It is number {} among the predicted targets of {}, with a score of {:.2}.",
                    grouped(rank + 1),
                    motif.label(),
                    genes[rank].score
                );
                (of_gene(genes[rank].gene), lead)
            }
        };
        let detail = Detail {
            title: "Its strongest links".into(),
            table: Some(tables::links(landscape, &links).head(ROWS_IN_DETAIL)),
            ..Detail::default()
        };
        Card {
            title,
            lead: Some(lead),
            figures: vec![self.figure(found, files)],
            detail: if links.is_empty() { Detail::default() } else { detail },
            ..Card::default()
        }
    }
}

pub fn bound_count(factor: &Binding) -> usize {
    factor.peaks.iter().filter(|peak| f64::from(peak.0) >= BOUND).count()
}

/// Genes that rest on mostly the same peaks are one finding, as the peaks may act on either.
pub fn best_genes(found: &Targets, factor: &Binding) -> String {
    let mut loci = Vec::<(&[usize], Vec<&str>)>::new();
    for target in &factor.genes {
        let name = found.landscape.genes[target.gene].name.as_str();
        let shared =
            |peaks: &[usize]| target.peaks.iter().filter(|peak| peaks.contains(peak)).count();
        match loci.iter().position(|locus| 2 * shared(locus.0) > target.peaks.len()) {
            Some(at) => loci[at].1.push(name),
            None if loci.len() == NAMED_GENES => break,
            None => loci.push((&target.peaks, vec![name])),
        }
    }
    let named = |(_, names): &(_, Vec<&str>)| match names[..] {
        [best, next, ..] => format!("{best} (or {next})"),
        _ => names.concat(),
    };
    let names = Vec::from_iter(loci.iter().map(named));
    listed(&Vec::from_iter(names.iter().map(String::as_str)))
}

/// Why a factor may not bind here at all, which the probabilities take for granted.
pub fn doubt(factor: &Binding) -> Option<&'static str> {
    match factor {
        Binding { is_silent: true, .. } => Some("it is silent in the table of expression"),
        Binding { is_enriched: false, check: None, .. } => {
            Some("its sites are no commoner in these peaks than chance makes them")
        }
        _ => None,
    }
}

fn curve(check: &ChipCheck) -> Figure {
    let points: Vec<(f64, f64)> =
        check.curve.iter().map(|&[recall, precision]| (recall.into(), precision.into())).collect();
    let [recall, precision] =
        [check.bound, check.predicted].map(|all| check.agreeing as f64 / all.max(1) as f64);
    Plot::new(
        Axis { label: "recall", range: 0.0..1.0 },
        Axis { label: "precision", range: 0.0..1.0 },
    )
    .reference(&[check.bound as f64 / check.judged.max(1) as f64; 50], "chance")
    .line(&points, BLUE)
    .dots(&[(recall, precision)][..usize::from(check.predicted > 0)], 3.5, ORANGE)
    .finish("Against ChIP")
}

pub fn of_factor(found: &Targets, factor: &Binding) -> Card {
    let (motif, peaks) = (&factor.motif, factor.peaks.len());
    let mut facts = vec![fact(
        "Bound peaks",
        format!(
            "{} of {} have a probability of {BOUND} or more",
            grouped(bound_count(factor)),
            grouped(peaks)
        ),
    )];
    facts.extend(factor.genes.first().map(|_| fact("Best targets", best_genes(found, factor))));
    for (label, is_with) in [("Shares peaks with", true), ("Avoids the peaks of", false)] {
        let families = factor.partners.iter().filter(|partner| (partner.1 > 0.0) == is_with);
        let families: Vec<&str> = families.map(|partner| partner.0.as_str()).collect();
        facts.extend(families.first().map(|_| fact(label, listed(&families))));
    }
    if let Some(check) = &factor.check {
        let share = |all: u64, what: &str| {
            format!(
                "{} of the {} {what}",
                percent(check.agreeing as f64 / all.max(1) as f64),
                grouped(all)
            )
        };
        facts.extend((check.predicted > 0).then(|| {
            fact("Precision", share(check.predicted, "predicted peaks have a ChIP peak"))
        }));
        facts.extend([
            fact("Recall", share(check.bound, "open peaks with a ChIP peak are predicted")),
            fact(
                "Average precision",
                format!(
                    "{:.2}, where chance gives {:.2}",
                    check.average_precision,
                    check.bound as f64 / check.judged.max(1) as f64
                ),
            ),
            fact(
                "Out of reach",
                format!(
                    "{} of the ChIP peaks are in no open peak",
                    percent(1.0 - check.open_share)
                ),
            ),
        ]);
    }
    let table =
        tables::targets(&found.landscape, std::slice::from_ref(factor)).head(ROWS_IN_DETAIL);
    let detail =
        Detail { title: "Its best targets".into(), table: Some(table), ..Detail::default() };
    let flanked = Placement { offset: -(FLANK as i32), reverse: false };
    Card {
        title: motif.label().into(),
        subtitle: "predicted".into(),
        lead: doubt(factor).map(|why| format!("Nothing here shows that it binds in these cells: {why}. The probabilities assume that it does.")),
        logo: Logo::new(&known_name(motif), &motif.matrix).with("As these peaks have it", &factor.learnt, flanked),
        facts,
        figures: factor.check.iter().map(curve).collect(),
        detail: if factor.genes.is_empty() { Detail::default() } else { detail },
        motif: Some(motif.clone()),
        ..Card::default()
    }
}
