//! What a position lies in, and the gene that it reaches from there.

use super::stored::{Landscape, Route, Setting};
use crate::formats::genome::Names;
use crate::motifs::targets::links::{PROMOTER, REACH, anchor_reach};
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

    /// Of the genes that start in a stretch, the nearest to a position.
    fn gene_in(
        &self,
        chromosome: u32,
        span: Range<u64>,
        position: u64,
        prefers_active: bool,
    ) -> Option<usize> {
        let on = self.landscape.genes_on(chromosome);
        let before = |at: u64| {
            on.start
                + self.landscape.genes[on.clone()].partition_point(|gene| gene.first_letter() < at)
        };
        (before(span.start)..before(span.end)).min_by_key(|&at| {
            let gene = &self.landscape.genes[at];
            (prefers_active && !gene.is_active, gene.first_letter().abs_diff(position))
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
            (
                (at, is_upper),
                self.gene_in(
                    chromosome,
                    anchor_reach(other),
                    other.start.midpoint(other.end),
                    true,
                ),
            )
        };
        let is_active = |gene: Option<usize>| gene.map(|at| landscape.genes[at].is_active);
        let anchor = self
            .anchors
            .meeting(chromosome, &span)
            .map(across)
            .max_by_key(|found| is_active(found.1));
        let within = |reach: u64| {
            self.gene_in(
                chromosome,
                position.saturating_sub(reach)..position + reach + 1,
                position,
                false,
            )
        };
        let routes = [
            (within(PROMOTER), Route::Promoter),
            (anchor.and_then(|found| found.1), Route::Loop),
            (peak.and_then(|peak| Some(landscape.links_of(peak).first()?.gene())), Route::Link),
        ];
        let gene = routes.into_iter().find_map(|(gene, route)| Some((gene?, route)));
        let gene = gene.or_else(|| Some((within(REACH)?, Route::Nearest)));
        Some(Setting { chromosome, peak, anchor: anchor.map(|found| found.0), gene })
    }
}
