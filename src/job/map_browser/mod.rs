//! The page's map browser: a square of one contact map or two, with what lies along it.

mod drawing;
mod lanes;
mod square;
mod view;

use crate::formats::contacts::ContactFile;
use crate::formats::genome::{Chromosome, Names};
use crate::formats::sniff::sniff;
use crate::formats::{FileKind, base_name, grouped, quoted};
use crate::hic::Bin;
use crate::job::input::settings::Interpretation;
use crate::job::input::{Files, contacts};
use crate::job::settings::Values;
use crate::report::guide::{Guide, Lane, Mark};
use crate::report::maps::Excerpt;
use crate::report::view::Figure;
use crate::{Error, Result};
use drawing::Overlay;
use lanes::FileLanes;
pub(crate) use square::Square;
pub use view::{Panel, Picture, Showing, Window};

/// Enough to show the domain that a gene lies in.
const AROUND_GENE: u64 = 500_000;
const STILL_WIDTH: f64 = 440.0;

/// `Bin` is public, so other crates cannot make one from its fields.
pub fn stretch(chromosome: &str, span: std::ops::Range<u64>) -> Bin {
    Bin { chrom: chromosome.into(), start: span.start, end: span.end }
}

/// The figure of excerpts that a report holds, which are of one place, with the result's lanes.
pub fn still(
    excerpts: &[&Excerpt],
    names: &[&str],
    guide: &Guide,
    showing: Showing,
) -> Option<Figure> {
    let squares: Vec<Square> = excerpts.iter().map(|excerpt| Square::of_excerpt(excerpt)).collect();
    let (place, are_compared) = (squares.first()?.place.clone(), squares.len() == 2);
    let overlays = guide
        .layers
        .iter()
        .map(|layer| Overlay { lanes: lanes::of_layer(layer, &place), loops: &layer.loops });
    let overlays = overlays.collect();
    let window = Window {
        place,
        showing,
        width: if are_compared { drawing::ROOM_FOR_THREE } else { STILL_WIDTH },
    };
    // The ruler does not name the chromosome, and no toolbar does here.
    let first = format!("{}, {}", names.first()?, window.place.chrom);
    let names: Vec<&str> = [first.as_str()].into_iter().chain(names[1..].iter().copied()).collect();
    Some(drawing::picture(&squares, &names, overlays, are_compared, &window).figure)
}

pub struct MapBrowser {
    /// The input, then the second map, each with its name.
    maps: Vec<(String, Box<dyn ContactFile>)>,
    /// bp for each bin of a file that only numbers them.
    unit: u64,
    guide: Guide,
    lanes: FileLanes,
    /// Where the second map has files of its own.
    second_lanes: Option<FileLanes>,
}

impl MapBrowser {
    /// `job` holds the settings of the result that `guide` is of.
    pub fn open(files: &dyn Files, job: &Values, guide: Guide) -> Result<Self> {
        let (part, named) = (Interpretation::among(job)?.map, |role| job.get(role)?.as_str());
        let inputs = job.get("input").and_then(|inputs| inputs.as_array());
        let inputs = inputs.into_iter().flatten().filter_map(|name| name.as_str());
        let all: Vec<&str> = inputs.chain(named("input")).chain(named("versus")).collect();
        let shown = |side: usize| {
            all.get(guide.layers.get(side).map_or(side, |layer| layer.input)).copied()
        };
        let input = shown(0).unwrap_or_default();
        let gone = |_| {
            Error::refused("the map is no longer at hand", "Add it and run again to browse it")
                .in_file(input)
        };
        files.open(input).map_err(gone)?;
        let is_map =
            |name: &&str| files.open(name).and_then(|file| sniff(&file)) == Ok(FileKind::Contacts);
        let open = |name: &str| {
            Ok((base_name(name).into(), contacts::open(files, name, &part, name == input)?))
        };
        let maps = [input].into_iter().chain(shown(1).filter(is_map)).map(open);
        let lanes = |others| FileLanes::open(files, named("genes"), others);
        let [own, second] =
            [["track", "ctcf"], ["versus-track", "versus-ctcf"]].map(|roles| roles.map(named));
        let of_second = [second[0].or(own[0]), second[1].or(own[1])];
        Ok(Self {
            maps: maps.collect::<Result<_>>()?,
            unit: part.resolution.as_deref().map_or(Ok(1), contacts::parse_size)?,
            lanes: lanes(own)?,
            second_lanes: (of_second != own).then(|| lanes(of_second)).transpose()?,
            guide,
        })
    }

    pub fn draw(&mut self, window: &Window) -> Result<Picture> {
        let first = Square::read(&*self.maps[0].1, &window.place, None, self.unit)?;
        // The two are drawn at the finest resolution that both have.
        let squares = match self.maps.get(1) {
            None => vec![first],
            Some((name, second)) => {
                let at = |file, size| Square::read(file, &first.place, Some(size), self.unit);
                let second =
                    at(&**second, first.resolution).map_err(|error| error.in_file(name))?;
                match second.resolution == first.resolution {
                    true => vec![first, second],
                    false => vec![at(&*self.maps[0].1, second.resolution)?, second],
                }
            }
        };
        let place = &squares[0].place;
        let of_first = self.lanes.within(place)?;
        let of_second =
            self.second_lanes.as_ref().map_or(Ok(of_first.clone()), |own| own.within(place))?;
        // The lanes of files come first, so that those which two maps share line up.
        let overlay = |(side, mut lanes): (usize, Vec<Lane>)| {
            let layer = self.guide.layers.get(side);
            lanes.extend(layer.into_iter().flat_map(|layer| lanes::of_layer(layer, place)));
            Overlay { lanes, loops: layer.map_or(&[], |layer| &layer.loops) }
        };
        let overlays = [of_first, of_second].into_iter().enumerate().map(overlay).collect();
        let names: Vec<&str> = self.maps.iter().map(|map| map.0.as_str()).collect();
        Ok(drawing::picture(&squares, &names, overlays, self.guide.layers.len() == 2, window))
    }

    /// A gene of the annotation with its surroundings, or a place on a chromosome of the map.
    pub fn find(&self, text: &str) -> Result<Bin> {
        let (text, catalog) = (text.trim(), self.maps[0].1.catalog());
        // A file with no names goes by the one that the run gave it.
        let given = |region: &Bin| Chromosome { name: region.chrom.clone(), length: 0 };
        let known = match catalog.lacks_names {
            true => self.guide.regions.iter().map(given).collect(),
            false => catalog.chromosomes.clone(),
        };
        let names = Names::new(&known);
        let gene = self.lanes.gene(text).filter(|_| names.find(text).is_none());
        let place = match gene {
            Some(Mark { chrom, span, .. }) => Bin {
                chrom: chrom.clone(),
                start: span.start.saturating_sub(AROUND_GENE),
                end: span.end + AROUND_GENE,
            },
            None => contacts::parse_place(text)?,
        };
        let Some(at) = names.find(&place.chrom) else {
            let cause = match gene {
                Some(_) => format!("{} is on {}, which the map lacks", quoted(text), place.chrom),
                None => {
                    format!("{} is no chromosome of the map, and no gene", quoted(&place.chrom))
                }
            };
            let example = self.guide.first.chrom.as_str();
            let genes =
                if self.lanes.has_genes() { "a gene" } else { "add an annotation to find genes" };
            return Err(Error::refused(cause, format!("Give a place on {example}, or {genes}")));
        };
        let length = known[at].length;
        if !catalog.lacks_names && !catalog.lacks_positions && place.start >= length {
            let cause = format!("the map of {} ends at {}", known[at].name, grouped(length));
            return Err(Error::refused(cause, "Give a place before that"));
        }
        Ok(Bin { chrom: known[at].name.clone(), ..place })
    }
}
