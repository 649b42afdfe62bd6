//! The sequences of a job that tests something: independent, cleared of repeats, with controls.

use super::{Loaded, SharedStretches};
use crate::base::seq::{Sequences, Strand, central, centre};
use crate::base::thresholds::NARROWEST_CENTRE;
use crate::formats::genome::Chromosome;
use crate::formats::peaks::Peak;
use crate::motifs::repeats::fixed::Fixed;
use crate::motifs::repeats::{Kind, Stretch};
use crate::motifs::select;
use std::collections::BTreeSet;
use std::ops::Range;

/// A file is sorted by position if this share of its records follow the one before.
const IN_GENOME_ORDER: f64 = 0.9;

pub enum Control {
    Shuffles,
    /// The study's own.
    Given,
    Genome(Sequences),
    Flanks(Sequences),
}

/// A part of the windows to search, and what to set it against.
pub struct Scope {
    /// Of the centre; nothing for whole sequences.
    pub width: Option<usize>,
    pub control: Control,
}

pub struct Study {
    /// As given, for reporting sites.
    pub loaded: Loaded,
    /// Those of the genome that it was cut from, if any.
    pub chromosomes: Vec<Chromosome>,
    pub shared_stretches: SharedStretches,
    pub strand: Strand,
    /// Those that count as evidence, in order of rank, with N for the repeats that are set apart.
    pub bound: Sequences,
    /// The index of each of those among the loaded ones.
    pub kept: Vec<usize>,
    /// The one that the user gave or asked for.
    pub control: Option<Sequences>,
    /// The share of the bound letters that it has too.
    pub(super) shared: f64,
    /// The primers and adapters of reads, which are N in `bound`.
    pub fixed: Fixed,
    /// At least one, the narrowest first.
    pub scopes: Vec<Scope>,
    /// False where the user has repeats searched like any other DNA.
    pub sets_repeats_apart: bool,
    pub(super) repeats: Vec<Stretch>,
    /// The interspersed repeats that the peaks sit on. They are set apart, and searched on their own.
    pub(super) bound_repeats: BTreeSet<Kind>,
}

impl Scope {
    pub fn longest(&self) -> usize {
        self.width.unwrap_or(usize::MAX)
    }

    pub fn control_name(&self) -> &'static str {
        match self.control {
            Control::Shuffles => "shuffles that keep their short words",
            Control::Given => "the control",
            Control::Genome(_) => "matched windows of the genome",
            Control::Flanks(_) => "their flanks",
        }
    }
}

impl Loaded {
    /// The letters of a sequence in which a site counts: its central `width`, within the ends
    /// of its peak. An interval too short to hold a centre is a summit, and has no ends.
    pub fn counted(&self, index: usize, width: usize) -> Range<usize> {
        let Loaded { sequences, records, peaks, are_promoters, .. } = self;
        let (length, locus) = (sequences.span(index).len(), records[index].locus.as_ref());
        let centre = central(length, width);
        let is_interval =
            |peak: &&Peak| !are_promoters && peak.end - peak.start >= 2 * NARROWEST_CENTRE as u64;
        let Some((peak, locus)) = peaks.get(index).filter(is_interval).zip(locus) else {
            return centre;
        };
        let mut ends = [peak.start, peak.end].map(|at| at as i64 - locus.start);
        if locus.reverse {
            ends = [length as i64 - ends[1], length as i64 - ends[0]];
        }
        let [start, end] = ends.map(|at| at.clamp(centre.start as i64, centre.end as i64) as usize);
        start..end
    }
}

impl Study {
    /// Nothing for shuffles.
    pub fn control_of<'a>(&'a self, scope: &'a Scope) -> Option<&'a Sequences> {
        match &scope.control {
            Control::Shuffles => None,
            Control::Given => self.control.as_ref(),
            Control::Genome(drawn) | Control::Flanks(drawn) => Some(drawn),
        }
    }

    /// What a scope's control is to the model, with the share of the bound letters that `taken` of its
    /// sequences have too.
    pub fn kind_of_control(&self, scope: &Scope, taken: &Sequences) -> (select::Control, f64) {
        match self.control_of(scope) {
            Some(all) => {
                let part = taken.letters() as f64 / all.letters().max(1) as f64;
                (select::Control::Real, self.shared * part)
            }
            None => (select::Control::Shuffles, 0.0),
        }
    }

    /// False for promoters and reads. Other sequences may have one, which only a test can show.
    pub fn may_have_centre(&self) -> bool {
        !self.loaded.are_promoters
            && self.fixed.is_empty()
            && self.bound.median_length() >= 2 * NARROWEST_CENTRE
    }

    pub fn counted(&self, index: usize, width: usize) -> Range<usize> {
        self.loaded.counted(index, width)
    }

    /// The central letters of every `step`th bound sequence, with nothing hidden.
    pub fn as_given(&self, step: usize, width: usize) -> impl Iterator<Item = &[u8]> + Clone {
        self.kept
            .iter()
            .step_by(step)
            .map(move |&index| centre(self.loaded.sequences.get(index), width))
    }

    /// False where the sequences are merely in the order of the genome.
    pub fn is_ranked(&self) -> bool {
        let loci = || self.loaded.records.iter().filter_map(|record| record.locus.as_ref());
        let ascending = loci()
            .zip(loci().skip(1))
            .filter(|(a, b)| a.chromosome == b.chromosome && a.start <= b.start);
        (ascending.count() as f64) < IN_GENOME_ORDER * self.loaded.records.len() as f64
    }

    pub fn sits_on_repeats(&self) -> bool {
        !self.bound_repeats.is_empty()
    }
}
