//! Choosing the stretch to show for a gene, a peak or a variant, and gathering what lies in it.

use super::map::{CONTACTS, Map};
use super::stored::{Landscape, Link, MapView};
use crate::hic::Bin;
use crate::job::RunFiles;
use crate::motifs::targets::links::{LIKELY, anchor_reach, chance_of_effect};
use crate::report::locus::{self, Locus, Mark};
use crate::report::view::Figure;
use std::ops::Range;

/// The links of a gene or a peak that the figure makes room for.
const MOST_CHOSEN: usize = 8;
/// The other links that it draws, the strongest first.
const MOST_OTHERS: usize = 150;
const SHORTEST: u64 = 100_000;
/// A map needs more room to show its domains.
const SHORTEST_MAPPED: u64 = 600_000;

/// What a figure is about.
#[derive(Default)]
pub struct Focus {
    pub title: String,
    pub chromosome: u32,
    pub links: Vec<Link>,
    pub peaks: Vec<usize>,
    pub genes: Vec<usize>,
    pub loops: Vec<usize>,
    /// Any other places that must be in sight.
    pub positions: Vec<u64>,
}

/// The lanes that a result adds to those of its landscape.
#[derive(Default)]
pub struct Added {
    /// What the sites are of, and the sites.
    pub sites: (String, Vec<Mark>),
    pub variants: Vec<Mark>,
}

impl Landscape {
    /// `links` are the strongest first. The likely ones are shown, and at least one.
    fn focus(&self, title: String, chromosome: u32, links: &[Link]) -> Focus {
        let likely = links.iter().take_while(|link| link.score() >= LIKELY).count();
        self.focus_on_links(
            title,
            chromosome,
            &links[..likely.clamp(1, MOST_CHOSEN).min(links.len())],
        )
    }

    pub(crate) fn focus_on_links(&self, title: String, chromosome: u32, links: &[Link]) -> Focus {
        let joins = |at: &usize| {
            let [lower, upper] = self.loops[*at].anchors.each_ref().map(anchor_reach);
            links
                .iter()
                .map(|link| self.ends(link))
                .any(|ends| lower.contains(&ends.start) && upper.contains(&ends.end))
        };
        Focus {
            title,
            chromosome,
            peaks: links.iter().map(Link::peak).collect(),
            genes: links.iter().map(Link::gene).collect(),
            loops: self.loops_on(chromosome).filter(joins).collect(),
            links: links.into(),
            positions: Vec::new(),
        }
    }

    /// The strongest first.
    pub(crate) fn links_to(&self, gene: usize) -> Vec<Link> {
        let mut links: Vec<Link> =
            self.links.iter().filter(|link| link.gene() == gene).copied().collect();
        links.sort_by(|a, b| b.score().total_cmp(&a.score()));
        links
    }

    pub(crate) fn focus_on_gene(&self, gene: usize) -> Focus {
        let own = &self.genes[gene];
        Focus {
            genes: vec![gene],
            ..self.focus(
                format!("The peaks linked to {}", own.name),
                own.chromosome,
                &self.links_to(gene),
            )
        }
    }

    pub(crate) fn focus_on_peak(&self, peak: usize) -> Focus {
        let title = format!("Around the peak at {}", self.label(peak));
        Focus {
            peaks: vec![peak],
            ..self.focus(title, self.peaks[peak].chromosome, self.links_of(peak))
        }
    }

    fn ends(&self, link: &Link) -> Range<u64> {
        let [a, b] = [self.peaks[link.peak()].centre, self.genes[link.gene()].first_letter()];
        a.min(b)..a.max(b)
    }

    /// From the first to the last place that must be in sight.
    fn extent(&self, focus: &Focus) -> [u64; 2] {
        let anchors = focus.loops.iter().flat_map(|&at| &self.loops[at].anchors);
        let places: Vec<u64> = (focus.peaks.iter().map(|&at| self.peaks[at].centre))
            .chain(focus.genes.iter().map(|&at| self.genes[at].first_letter()))
            .chain(anchors.flat_map(|anchor| [anchor.start, anchor.end]))
            .chain(focus.positions.iter().copied())
            .collect();
        [places.iter().min(), places.iter().max()].map(|at| at.copied().unwrap_or(0))
    }

    fn window(&self, focus: &Focus) -> Bin {
        let [first, last] = self.extent(focus);
        let shortest =
            if self.mapped.contains(&focus.chromosome) { SHORTEST_MAPPED } else { SHORTEST };
        let length = shortest.max((last - first) / 2 * 3);
        let start = first.midpoint(last).saturating_sub(length / 2);
        Bin {
            chrom: self.name_of(focus.chromosome).into(),
            start,
            end: start.saturating_add(length),
        }
    }

    fn cut_map(&self, map: &Map, focus: &Focus) -> Option<MapView> {
        self.mapped
            .contains(&focus.chromosome)
            .then(|| map.view(&self.window(focus), self.extent(focus)))?
    }

    /// Keeps the map at the loci that a report draws without its files.
    pub(crate) fn keep_maps(&mut self, map: Option<&Map>, loci: &[Focus]) {
        self.maps = loci.iter().filter_map(|focus| self.cut_map(map?, focus)).collect();
    }

    /// `added` is asked for what lies in the stretch that is shown. With `files`, any locus can have its map.
    pub(crate) fn figure(
        &self,
        focus: &Focus,
        files: Option<&RunFiles>,
        added: impl FnOnce(&Range<u64>) -> Added,
    ) -> Figure {
        let wanted = self.window(focus);
        let kept = self.maps.iter().find(|map| map.wanted == wanted).cloned();
        let map =
            kept.or_else(|| self.cut_map(&Map::reopen(&(files?.open)(CONTACTS, "")?)?, focus));
        let place = map.as_ref().map_or(wanted, |map| map.place.clone());
        let shown = place.start..place.end;
        let is_within =
            |span: &Range<u64>| shown.contains(&span.start) && shown.contains(&span.end);

        let peaks = Vec::from_iter(
            self.peaks_on(focus.chromosome).filter(|&at| shown.contains(&self.peaks[at].centre)),
        );
        let tallest =
            peaks.iter().map(|&at| self.peaks[at].signal).fold(f32::MIN_POSITIVE, f32::max);
        let peak = |&at: &usize| {
            let peak = &self.peaks[at];
            let size = f64::from(peak.signal / tallest).max(0.0).sqrt();
            Mark {
                span: peak.start..peak.end,
                size,
                is_chosen: focus.peaks.contains(&at),
                ..Mark::default()
            }
        };
        let mut others: Vec<&Link> = peaks.iter().flat_map(|&at| self.links_of(at)).collect();
        others.retain(|link| link.score() >= LIKELY && !focus.links.contains(link));
        others.sort_by(|a, b| b.score().total_cmp(&a.score()));
        let link = |link: &Link| Mark {
            span: self.ends(link),
            size: chance_of_effect(link.score())
                * if focus.links.contains(link) { 1.0 } else { 0.3 },
            is_chosen: focus.links.contains(link),
            ..Mark::default()
        };
        let links = focus.links.iter().chain(others).map(link).filter(|mark| is_within(&mark.span));
        let arch = |at: usize| {
            let [start, end] =
                self.loops[at].anchors.each_ref().map(|anchor| anchor.start.midpoint(anchor.end));
            Mark {
                span: start..end,
                size: 0.4,
                is_chosen: focus.loops.contains(&at),
                ..Mark::default()
            }
        };
        let gene = |at: usize| {
            let gene = &self.genes[at];
            (gene.start < shown.end && shown.start < gene.end).then(|| Mark {
                span: gene.start..gene.end,
                reverse: gene.reverse,
                label: gene.name.clone(),
                is_chosen: focus.genes.contains(&at),
                ..Mark::default()
            })
        };
        let Added { sites, variants } = added(&shown);
        let locus = Locus {
            title: focus.title.clone(),
            map: map.as_ref().map(|map| locus::Map {
                levels: &map.levels,
                side: map.side,
                range: map.range,
            }),
            loops: self
                .loops_on(focus.chromosome)
                .map(arch)
                .filter(|mark| is_within(&mark.span))
                .collect(),
            links: links.take(MOST_CHOSEN + MOST_OTHERS).collect(),
            peaks: peaks.iter().map(peak).collect(),
            genes: self.genes_on(focus.chromosome).filter_map(gene).collect(),
            place,
            sites,
            variants,
        };
        locus.figure()
    }
}
