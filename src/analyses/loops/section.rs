//! The section, the files and the citations of `loops`.

use super::files::{self, arrangement};
use super::stored::{Loops, Marks, PileUp};
use crate::formats::{counted, grouped};
use crate::hic::features::boundaries::window;
use crate::hic::features::pictures::enrichment;
use crate::job::input::contacts::size_name;
use crate::job::settings::Values;
use crate::job::{BENJAMINI, Finding, OutputFile, Passage, map_browser};
use crate::motifs::anchors::{BOUND_PVALUE, STRONG_PVALUE};
use crate::report::answer::Headline;
use crate::report::guide::{Guide, Lane, Layer, Mark};
use crate::report::maps::{self, Panel};
use crate::report::percent;
use crate::report::plot::{self, Axis, BLUE, Plot};
use crate::report::view::{Card, Figure, Listing, Onward, Opens, Section, fact};

pub const RAO: &str = "Rao SSP et al. (2014) A 3D map of the human genome at kilobase resolution reveals principles of chromatin looping. Cell 159:1665.";
pub const CRANE: &str = "Crane E et al. (2015) Condensin-driven remodelling of X chromosome topology during dosage compensation. Nature 523:240.";
/// The page opens the map on this many bins, in which a loop can be seen.
const FIRST_VIEW_BINS: u64 = 120;
const HISTOGRAM_BARS: usize = 20;

impl Finding for Loops {
    fn section(&self) -> Option<Section> {
        let guide = guide(self);
        let cards = [Some(loops_card(self, &guide)), ctcf_card(self), Some(boundaries_card(self))];
        let cards: Vec<Card> = cards.into_iter().flatten().collect();
        let listing = |title, table, file: &str| {
            Listing::new(title, table).saved_as(vec![file.into()]).opening(Opens::Place)
        };
        Some(Section {
            title: format!("Loops and boundaries at {}", size_name(self.resolution)),
            summary: "A loop is a pair of places that touch more often than their neighbours do. A boundary is a place that few contacts cross.".into(),
            headline: Some(headline(self)),
            guide: Some(guide),
            leading: cards.len(),
            cards,
            tables: vec![
                listing("All loops", files::loops(self), "loops.bedpe"),
                listing("All boundaries", files::boundaries(self), "boundaries.bed"),
            ],
            ..Section::default()
        })
    }

    fn files(&self, _: &Values) -> Vec<OutputFile<'_>> {
        let mut all = vec![
            OutputFile::new("loops.bedpe", || files::with_comment(files::loops(self))),
            OutputFile::new("boundaries.bed", || files::with_comment(files::boundaries(self))),
            OutputFile::new("anchors.bed", || files::with_comment(files::anchors(self))),
            OutputFile::table("loops.tsv", || files::loops(self)),
        ];
        if !self.insulation.is_empty() {
            let domains =
                || files::domains(self.boundaries.iter().map(|one| &one.place), &self.insulation);
            all.push(OutputFile::new("insulation.bedgraph", || maps::bedgraph(&self.insulation)));
            all.push(OutputFile::new("domains.bed", move || files::with_comment(domains())));
        }
        all
    }

    fn passages(&self, settings: &Values) -> Vec<Passage> {
        let ([shortest, longest], fdr) =
            (self.lengths.map(size_name), false_discovery_rate(settings));
        let tested = match self.are_given {
            true => format!("The {} given loops were tested", grouped(self.loops.len())),
            false => format!("Pixels whose bins lie {shortest} to {longest} apart were tested"),
        };
        let window = size_name((window(self.resolution) as u64).saturating_mul(self.resolution));
        let marked = self.marked_with.map(|marks| {
            let sites = match marks {
                Marks::BoundSites => format!("p < {BOUND_PVALUE:e}, within 50 bp of the summit of a CTCF peak"),
                Marks::StrongSites => format!("p < {STRONG_PVALUE:e}"),
            };
            Passage(format!("Each anchor was marked with the CTCF motif MA0139.2 of JASPAR ({sites}), where one direction had 80% of the weight of its sites."), Some(RAO))
        });
        [
            Passage(format!("The map was analysed at {}, a chromosome at a time. No stored weights were used: expected contacts came from a Poisson fit of each bin's coverage and of the decay with separation, without the diagonal and the bins with under a fifth of the median coverage. {tested} for an excess of more than 20% over each of four neighbourhoods (Rao et al. 2014), by binomial tests.", size_name(self.resolution)), Some(RAO)),
            Passage(format!("Boundaries are dips of at least 0.2 in the log2 insulation score (Crane et al. 2015), with a window of {window}, tested against the highest point on either side."), Some(CRANE)),
            Passage(format!("The false discovery rate of each was held to {fdr} across all chromosomes (Benjamini and Hochberg 1995)."), Some(BENJAMINI)),
        ]
        .into_iter()
        .chain(marked)
        .collect()
    }
}

/// As a job's settings state it, such as "5%".
pub fn false_discovery_rate(settings: &Values) -> String {
    let share = settings.get("fdr").and_then(|fdr| fdr.as_f64()).unwrap_or(0.05);
    format!("{}%", (share * 1e6).round() / 1e4)
}

fn headline(found: &Loops) -> Headline {
    let loops = counted(found.loops.len(), "loop");
    let sure =
        found.loops.iter().filter(|one| one.qvalue.is_some_and(|qvalue| qvalue.is_significant()));
    let untested = found.loops.iter().filter(|one| one.qvalue.is_none()).count();
    let first = match found.are_given {
        true if untested > 0 => format!(
            "The map supports {} of your {loops}, of which it could not test {}, and has",
            grouped(sure.count()),
            grouped(untested)
        ),
        true => format!("The map supports {} of your {loops}, and has", grouped(sure.count())),
        false => format!("The map has {loops} and"),
    };
    let counts = arrangements(found);
    let facing = match counts.iter().sum::<u64>() {
        0 => String::new(),
        both => format!(
            "; CTCF motifs face each other in {} of the {} with one at both ends",
            counts[0],
            counted(both, "loop")
        ),
    };
    Headline::plain(format!("{first} {}{facing}", boundaries(found.boundaries.len())))
}

fn boundaries(count: usize) -> String {
    format!("{} {}", grouped(count), if count == 1 { "boundary" } else { "boundaries" })
}

fn guide(found: &Loops) -> Guide {
    let motifs = found.loops.iter().flat_map(|one| {
        let mark = |motif: &super::stored::AnchorMotif| Mark {
            chrom: one.anchors[0].chrom.clone(),
            span: motif.start..motif.end,
            reverse: Some(motif.reverse),
            ..Mark::default()
        };
        one.motifs.iter().flatten().map(mark).collect::<Vec<_>>()
    });
    let boundaries = found.boundaries.iter().map(|one| Mark::of(&one.place, Some(one.strength)));
    let lanes = [
        Lane { name: "Boundaries".into(), marks: boundaries.collect() },
        Lane { name: "CTCF motifs at anchors".into(), marks: motifs.collect() },
    ];
    let surest = found.loops.iter().filter_map(|one| Some((one.qvalue?, &one.anchors)));
    let (mut first, reach) = (found.regions[0].clone(), FIRST_VIEW_BINS / 2 * found.resolution);
    if let Some((_, [a, b])) = surest.min_by(|a, b| a.0.total_cmp(&b.0)) {
        let middle = a.start.midpoint(b.end);
        (first.chrom, first.start, first.end) =
            (a.chrom.clone(), middle.saturating_sub(reach), middle + reach);
    }
    Guide {
        regions: found.regions.clone(),
        first,
        layers: vec![Layer {
            input: 0,
            profiles: Vec::from_iter(
                found.insulation.first().map(|_| ("Insulation".into(), found.insulation.clone())),
            ),
            lanes: lanes.into_iter().filter(|lane| !lane.marks.is_empty()).collect(),
            loops: found.loops.iter().map(|one| one.anchors.clone()).collect(),
        }],
    }
}

fn pile_figure(pile: &PileUp, resolution: u64) -> Figure {
    let reach = size_name((pile.rows.len() as u64 / 2).saturating_mul(resolution));
    let panel =
        Panel { title: format!("Pile-up of {}", counted(pile.loops, "loop")), rows: &pile.rows };
    maps::enrichment("Pile-up", &[vec![panel]], 170.0, [&format!("−{reach}"), &format!("+{reach}")])
}

fn histogram(title: &str, [of, unit]: [&'static str; 2], values: &[f64]) -> Option<Figure> {
    let (axis, mut counts) = (Axis::covering(of, values.iter().copied()), [0.0; HISTOGRAM_BARS]);
    for value in values {
        counts[((value / axis.range.end * HISTOGRAM_BARS as f64) as usize)
            .min(HISTOGRAM_BARS - 1)] += 1.0;
    }
    let plot = Plot::new(axis, Axis::covering(unit, counts)).bars(&counts, |_| BLUE);
    (!values.is_empty()).then(|| plot.finish(title))
}

fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}

fn onward(label: &str, file: &str, count: usize) -> Vec<Onward> {
    // A site may lie anywhere in its bin, so the bins are set against others of the genome.
    let settings =
        vec![fact("analysis", "enrich"), fact("centre", "whole"), fact("test", "control")];
    Vec::from_iter((count > 0).then(|| Onward { label: label.into(), file: file.into(), settings }))
}

fn loops_card(found: &Loops, guide: &Guide) -> Card {
    let count = found.loops.len();
    let lengths =
        found.loops.iter().map(|one| one.anchors[1].start.abs_diff(one.anchors[0].start) as f64);
    let (lengths, [shortest, longest]): (Vec<f64>, _) =
        (lengths.collect(), found.lengths.map(size_name));
    let qvalues = || found.loops.iter().filter_map(|one| one.qvalue);
    let lead = match (found.are_given, count) {
        (true, _) => format!(
            "Of your {}, {} could be tested on this map, and {} stand out from their surroundings.",
            counted(count, "loop"),
            grouped(qvalues().count()),
            grouped(qvalues().filter(|qvalue| qvalue.is_significant()).count())
        ),
        (false, 0) => {
            "No pair of places stands out from its surroundings. A shallow map can hide real loops."
                .into()
        }
        _ => {
            format!(
                "The map has {} whose contacts stand out on all sides. Their pile-up shows how strong they are. It does not confirm them, since they were called on this same map.",
                counted(count, "loop")
            )
        }
    };
    let fold = found.pile_up.as_ref().and_then(|pile| enrichment(&pile.rows));
    let facts = [
        median(lengths.clone())
            .map(|bp| fact("Median length", format!("{} bp", grouped(bp as u64)))),
        fold.map(|fold| fact("Pile-up", format!("{fold:.2} times its corner near the diagonal"))),
        Some(fact("Searched", format!("anchors {shortest} to {longest} apart"))),
    ];
    let map = found.excerpt.as_ref();
    let figures = [
        map.and_then(|map| {
            map_browser::still(&[map], &["Map"], guide, map_browser::Showing::Contacts)
        }),
        found.pile_up.as_ref().map(|pile| pile_figure(pile, found.resolution)),
        histogram("Lengths", ["bp between anchors", "loops"], &lengths),
    ];
    Card {
        title: if count == 0 { "No loops" } else { "Loops" }.into(),
        lead: Some(lead),
        facts: facts.into_iter().flatten().collect(),
        figures: figures.into_iter().flatten().collect(),
        onward: onward("What binds at my loops?", "anchors.bed", count),
        ..Card::default()
    }
}

/// How many loops have each arrangement of motifs.
pub fn arrangements(found: &Loops) -> [u64; 4] {
    let mut counts = [0; 4];
    found.loops.iter().filter_map(arrangement).for_each(|at| counts[at] += 1);
    counts
}

fn ctcf_card(found: &Loops) -> Option<Card> {
    let (marks, counts) =
        (found.marked_with.filter(|_| !found.loops.is_empty())?, arrangements(found));
    let (both, anchors) =
        (counts.iter().sum::<u64>(), found.loops.iter().flat_map(|one| one.motifs));
    let lead = match both {
        0 => "No loop has a clear CTCF motif at both ends.".into(),
        _ => format!(
            "The two motifs face each other in {} of the {} with one at both ends, where chance gives 25%.",
            percent(counts[0] as f64 / both as f64),
            counted(both, "loop")
        ),
    };
    let labels = ["→ ← facing", "→ → same way", "← ← same way", "← → apart"];
    let bars: Vec<(&str, u64)> = labels.into_iter().zip(counts).collect();
    let source = match marks {
        Marks::BoundSites => "those at the summits of your CTCF peaks",
        Marks::StrongSites => "close matches in the genome; CTCF peaks would tell which are bound",
    };
    let marked = anchors.flatten().count() as f64 / (2 * found.loops.len()) as f64;
    Some(Card {
        title: "CTCF motifs at the anchors".into(),
        lead: Some(lead),
        facts: vec![fact("Anchors with a clear motif", percent(marked)), fact("Sites", source)],
        figures: Vec::from_iter(
            (both > 0).then(|| plot::ranking("Directions of the two motifs", &bars)),
        ),
        ..Card::default()
    })
}

fn boundaries_card(found: &Loops) -> Card {
    let (count, pairs) = (found.boundaries.len(), found.boundaries.windows(2));
    let gaps = pairs.filter(|pair| pair[0].place.chrom == pair[1].place.chrom);
    let gap =
        median(gaps.map(|pair| pair[1].place.start.abs_diff(pair[0].place.start) as f64).collect());
    let strengths: Vec<f64> = found.boundaries.iter().map(|one| one.strength).collect();
    let facts = [
        Some(fact("Found", boundaries(count))),
        gap.map(|bp| fact("Median domain", format!("{} bp", grouped(bp as u64)))),
        median(strengths.clone()).map(|dip| {
            fact(
                "Median strength",
                format!("{} fewer contacts cross", percent(1.0 - libm::exp2(-dip))),
            )
        }),
    ];
    Card {
        title: if count == 0 { "No boundaries" } else { "Boundaries" }.into(),
        lead: (count == 0)
            .then(|| "Contacts cross every place about as often as chance allows.".into()),
        facts: facts.into_iter().flatten().collect(),
        figures: histogram("Strengths", ["dip in insulation, log2", "boundaries"], &strengths)
            .into_iter()
            .collect(),
        onward: onward("What binds at my boundaries?", "boundaries.bed", count),
        ..Card::default()
    }
}
