//! What an analysis wants of its study: its windows, and the part of them that it searches.

use super::settings::{Reading, StudySettings};
use crate::base::seq::{Sequences, Strand};
use crate::motifs::enrich::window::{self, CENTRE, LONG, WIDE};

/// The part of each sequence that a method searches.
#[derive(Clone, Copy, PartialEq)]
pub enum Focus {
    Whole,
    /// The number of central letters that the user asked for.
    Given(usize),
    /// The centre, where the data show that sites gather there.
    Centre,
    /// The same, and then a wider part for the partners.
    CentreThenWide,
}

impl Focus {
    pub fn unless_given(self, width: Option<u32>) -> Self {
        width.map_or(self, |width| Self::Given(width as usize))
    }

    /// The least that may be searched of sequences of this median length.
    pub(super) fn narrowest(self, length: usize) -> usize {
        match self {
            Self::Given(width) => width,
            Self::Centre | Self::CentreThenWide if length >= LONG => window::WIDTHS[0],
            _ => usize::MAX,
        }
    }

    /// The widths of the centres to search; nothing stands for whole sequences.
    pub(super) fn widths(
        self,
        bound: &Sequences,
        are_peaks: bool,
        strand: Strand,
    ) -> Vec<Option<usize>> {
        let length = bound.median_length();
        // Peaks that are too few or too weak to show it are still centred on their sites.
        let centre =
            || window::focus(bound, strand).or((are_peaks && length >= LONG).then_some(CENTRE));
        match self {
            Self::Whole => vec![None],
            Self::Given(width) => vec![Some(width)],
            Self::Centre => vec![centre()],
            Self::CentreThenWide => match centre() {
                None => vec![None],
                centre => vec![centre, (length > WIDE).then_some(WIDE)],
            },
        }
    }
}

/// What an analysis wants of its study.
#[derive(Clone, Copy)]
pub struct Plan<'a> {
    pub settings: &'a StudySettings,
    /// The window around each peak, unless the user sets one.
    pub usual_width: u32,
    pub focus: Focus,
    /// Whether a centre that the data chose may have its flanks as its control.
    pub takes_flanks: bool,
    /// Whether a genome is to supply a control where the user names none.
    pub draws_control: bool,
    /// The letters that such a control may have, if more than a test needs.
    pub most_drawn: Option<usize>,
    /// The letters that the method can search.
    pub most_searched: u64,
}

impl<'a> Plan<'a> {
    pub fn reading(&self) -> Reading<'a> {
        let reading = self.settings.sample.reading(self.usual_width);
        if self.settings.bound.is_some() { reading.every_row() } else { reading }
    }
}
