//! The sequences of a job that tests something: independent, cleared of repeats, with controls.

use super::{Doubles, Loaded};
use crate::seq::Strand;
use crate::{
    formats::genome::Chromosome,
    repeats::{Kind, Stretch},
    seq::{Sequences, centre},
};
use std::collections::BTreeSet;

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
    pub doubles: Doubles,
    pub strand: Strand,
    /// Those that count as evidence, in order of rank, with N for the repeats that are set apart.
    pub bound: Sequences,
    /// The index of each of those among the loaded ones.
    pub kept: Vec<usize>,
    /// The one that the user gave or asked for.
    pub control: Option<Sequences>,
    /// At least one, the narrowest first.
    pub scopes: Vec<Scope>,
    /// False where the user has repeats searched like any other DNA.
    pub sets_repeats_apart: bool,
    pub(super) repeats: Vec<Stretch>,
    /// The interspersed repeats that the peaks sit on. They are set apart, and searched on their own.
    pub(super) sat_on: BTreeSet<Kind>,
}

impl Scope {
    pub fn longest(&self) -> usize {
        self.width.unwrap_or(usize::MAX)
    }

    pub fn control_name(&self) -> &'static str {
        match self.control {
            Control::Shuffles => "shuffles that keep their 3-mers",
            Control::Given => "the control",
            Control::Genome(_) => "matched windows of the genome",
            Control::Flanks(_) => "their flanks",
        }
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

    /// The central letters of one bound sequence in so many, with nothing hidden.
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
        !self.sat_on.is_empty()
    }
}
