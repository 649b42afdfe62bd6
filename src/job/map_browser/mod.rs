//! The page's map browser: a square of one contact map or two, with what lies along it.

mod drawing;
mod lanes;
mod square;

use crate::{
    Error, Result,
    formats::{
        FileKind, base_name,
        contacts::ContactFile,
        genome::{Chromosome, Names},
        grouped, quoted,
        sniff::sniff,
    },
    hic::Bin,
    job::{
        input::{Files, contacts, settings::Interpretation},
        settings::Values,
    },
    report::{
        guide::{Guide, Mark},
        view::Figure,
    },
};
use lanes::FileLanes;
use serde::{Deserialize, Serialize};
use square::Square;

/// Enough to show the domain that a gene lies in.
const AROUND_GENE: u64 = 500_000;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Showing {
    Contacts,
    OverExpected,
    /// The input over the second map.
    Ratio,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Window {
    pub place: Bin,
    pub showing: Showing,
    /// Of the figure, in pixels.
    pub width: f64,
}

/// One square of the figure.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Panel {
    /// Its left, top and side, in pixels.
    pub frame: [f64; 3],
    /// What is shown, and the file's own value, by rows. NaN where a bin has too little data.
    pub values: Vec<[f32; 2]>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Picture {
    pub figure: Figure,
    /// Of whole bins, so it may reach past the chromosome's end.
    pub place: Bin,
    pub resolution: u64,
    /// Where the chromosome's contacts begin and end.
    pub limits: [u64; 2],
    pub panels: Vec<Panel>,
    /// What the shown values are.
    pub quantity: String,
    pub has_second_map: bool,
}

/// `Bin` is public, so other crates cannot make one from its fields.
pub fn stretch(chromosome: &str, span: std::ops::Range<u64>) -> Bin {
    Bin { chrom: chromosome.into(), start: span.start, end: span.end }
}

pub struct MapBrowser {
    /// The input, then the second map, each with its name.
    maps: Vec<(String, Box<dyn ContactFile>)>,
    /// bp for each bin of a file that only numbers them.
    unit: u64,
    guide: Guide,
    lanes: FileLanes,
}

impl MapBrowser {
    /// `job` holds the settings of the result that `guide` is of.
    pub fn open(files: &dyn Files, job: &Values, guide: Guide) -> Result<Self> {
        let (part, named) = (Interpretation::among(job)?.map, |role| job.get(role)?.as_str());
        let input = named("input").unwrap_or_default();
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
        let maps = [input].into_iter().chain(named("versus").filter(is_map)).map(open);
        Ok(Self {
            maps: maps.collect::<Result<_>>()?,
            unit: part.resolution.as_deref().map_or(Ok(1), contacts::parse_size)?,
            guide,
            lanes: FileLanes::open(files, named("genes"), [named("track"), named("ctcf")])?,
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
        let place = squares[0].place.clone();
        let of_result = self.guide.lanes.iter().map(|lane| lanes::within(lane, &place));
        let lanes = [of_result.collect(), self.lanes.within(&place)?];
        let names: Vec<&str> = self.maps.iter().map(|map| map.0.as_str()).collect();
        Ok(drawing::picture(&squares, &names, lanes, &self.guide.loops, window))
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
