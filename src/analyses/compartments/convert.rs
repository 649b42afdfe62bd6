//! The tracks of single chromosomes, gathered into the stored result.

use super::stored::{Compartments, Eigenvector, Reference, Shows};
use crate::hic::Bin;
use crate::hic::compartments::{Pattern, Saddle, Track};
use crate::report::maps::{Excerpt, Profile, known, known_rows};

pub struct Gathered {
    found: Compartments,
    saddle: Saddle,
}

impl Gathered {
    pub fn new(resolution: u64) -> Self {
        let (chromosomes, saddle, strength, excerpt) = Default::default();
        Self {
            found: Compartments { resolution, chromosomes, saddle, strength, excerpt },
            saddle: Saddle::default(),
        }
    }

    /// `references` are those that the track was given.
    pub fn add(&mut self, region: &Bin, track: &Track, references: &[Reference]) {
        let shows = match track.pattern {
            Pattern::Compartments => Shows::Compartments,
            Pattern::Arms => Shows::Arms,
            Pattern::Cut => Shows::CutMap,
            Pattern::Noise => Shows::Noise,
            Pattern::TooShort => Shows::TooShort,
        };
        let (resolution, is_sure) = (self.found.resolution, shows == Shows::Compartments);
        let values = if is_sure || shows == Shows::Arms { &track.values[..] } else { &[] };
        let length = |place: &Bin| place.end - place.start;
        if is_sure {
            self.saddle.add(&track.saddle);
            if self
                .found
                .excerpt
                .as_ref()
                .is_none_or(|shown| length(&shown.place()) < length(region))
            {
                self.found.excerpt = Some(Excerpt::new(region, resolution, &track.excerpt));
            }
        }
        self.found.chromosomes.push(Eigenvector {
            track: Profile::of_bins(region, resolution, values),
            shows,
            rank: track.rank,
            arms_from: track.arms_from.map(|bin| region.bin(bin, resolution).start),
            turned_by: track.turned_by.map(|(index, _)| references[index]),
            correlation: track.turned_by.and_then(|(_, correlation)| known(correlation)),
            strength: track.saddle.strength().filter(|_| is_sure).and_then(known),
            reach: track.reach as u64 * resolution,
        });
    }

    pub fn finish(self) -> Compartments {
        let strength = self.saddle.strength().and_then(known);
        let saddle = strength.map_or(Vec::new(), |_| known_rows(self.saddle.rows()));
        Compartments { saddle, strength, ..self.found }
    }
}
