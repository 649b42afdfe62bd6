//! What a position lies in, and the gene that it reaches from there.

use super::stored::{Landscape, Route, Setting};
use crate::formats::genome::Names;
use crate::motifs::targets::links::{PROMOTER, REACH, SILENT, anchor_reach};
use std::ops::Range;

/// Stretches in the order of their chromosomes and starts, each with what it stands for.
struct Stretches<T> {
    sorted: Vec<(u32, Range<u64>, T)>,
    longest: u64,
}

impl<T: Copy> Stretches<T> {
    fn new(all: impl Iterator<Item = (u32, Range<u64>, T)>) -> Self {
        let mut sorted: Vec<_> = all.collect();
        sorted.sort_by_key(|one| (one.0, one.1.start));
        Self {
            longest: sorted.iter().map(|one| one.1.end - one.1.start).max().unwrap_or(0),
            sorted,
        }
    }

    fn meeting(&self, chromosome: u32, span: &Range<u64>) -> impl Iterator<Item = T> {
        let before = |start: u64| {
            self.sorted.partition_point(|one| (one.0, one.1.start) < (chromosome, start))
        };
        let near = &self.sorted[before(span.start.saturating_sub(self.longest))..before(span.end)];
        near.iter().filter(|one| one.1.end > span.start).map(|one| one.2)
    }
}

pub struct Locator<'a> {
    landscape: &'a Landscape,
    names: Names,
    peaks: Stretches<usize>,
    /// Each with its loop, and whether it is the upper anchor.
    anchors: Stretches<(usize, bool)>,
}

impl<'a> Locator<'a> {
    pub fn new(landscape: &'a Landscape) -> Self {
        let peaks = landscape
            .peaks
            .iter()
            .enumerate()
            .map(|(at, peak)| (peak.chromosome, peak.start..peak.end, at));
        let anchors = landscape.loops.iter().enumerate().flat_map(|(at, one)| {
            [false, true].map(|is_upper| {
                (one.chromosome, anchor_reach(&one.anchors[usize::from(is_upper)]), (at, is_upper))
            })
        });
        Self {
            landscape,
            names: landscape.names(),
            peaks: Stretches::new(peaks),
            anchors: Stretches::new(anchors),
        }
    }

    /// The genes that start in a stretch.
    fn genes_in(&self, chromosome: u32, span: Range<u64>) -> Range<usize> {
        let on = self.landscape.genes_on(chromosome);
        let before = |at: u64| {
            on.start
                + self.landscape.genes[on.clone()].partition_point(|gene| gene.first_letter() < at)
        };
        before(span.start)..before(span.end)
    }

    /// Of those that count most as targets, the nearest to a position. A silent pseudogene is passed over.
    fn best_gene(&self, genes: Range<usize>, position: u64) -> Option<usize> {
        let all = &self.landscape.genes;
        let distance = |at: usize| all[at].first_letter().abs_diff(position);
        let counting = genes.filter(|&at| all[at].weight >= SILENT as f32);
        counting.min_by(|&a, &b| {
            all[b].weight.total_cmp(&all[a].weight).then(distance(a).cmp(&distance(b)))
        })
    }

    /// Nothing on a chromosome that has no peak, gene or loop. `span` is not empty.
    pub fn locate(&self, chromosome: &str, span: Range<u64>) -> Option<Setting> {
        let (chromosome, position, landscape) =
            (self.names.find(chromosome)? as u32, span.start, self.landscape);
        let peak = self
            .peaks
            .meeting(chromosome, &span)
            .min_by_key(|&at| landscape.peaks[at].centre.abs_diff(position));
        let across = |(at, is_upper): (usize, bool)| {
            let other = &landscape.loops[at].anchors[usize::from(!is_upper)];
            let genes = self.genes_in(chromosome, anchor_reach(other));
            ((at, is_upper), self.best_gene(genes, other.start.midpoint(other.end)))
        };
        let weight = |gene: Option<usize>| gene.map_or(0.0, |at| landscape.genes[at].weight);
        let anchors = self.anchors.meeting(chromosome, &span).map(across);
        let anchor = anchors.max_by(|a, b| weight(a.1).total_cmp(&weight(b.1)));
        let within = |reach: u64| {
            self.genes_in(chromosome, position.saturating_sub(reach)..position + reach + 1)
        };
        let nearest =
            within(REACH).min_by_key(|&at| landscape.genes[at].first_letter().abs_diff(position));
        let routes = [
            (self.best_gene(within(PROMOTER), position), Route::Promoter),
            (anchor.and_then(|found| found.1), Route::Loop),
            (peak.and_then(|peak| Some(landscape.links_of(peak).first()?.gene())), Route::Link),
            (nearest, Route::Nearest),
        ];
        let gene = routes.into_iter().find_map(|(gene, route)| Some((gene?, route)));
        Some(Setting { chromosome, peak, anchor: anchor.map(|found| found.0), gene })
    }
}
