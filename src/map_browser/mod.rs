//! The page's map browser: a square of one contact map or two, with what lies along it.

mod drawing;
mod lanes;
mod square;

use crate::{
    Error, Result,
    formats::{
        base_name,
        contacts::ContactFile,
        sniff::{Kind, sniff},
    },
    hic::Bin,
    input::{Files, contacts, settings::Interpretation},
    report::{guide::Guide, view::Figure},
    settings::Values,
};
use lanes::FileLanes;
use serde::{Deserialize, Serialize};
use square::Square;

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
    pub fn open(files: &impl Files, job: &Values, guide: Guide) -> Result<Self> {
        let (part, named) = (Interpretation::among(job)?.map, |role| job.get(role)?.as_str());
        let input = named("input").unwrap_or_default();
        let gone = |_| {
            Error::refused("the map is no longer at hand", "Add it and run again to browse it")
                .in_file(input)
        };
        files.open(input).map_err(gone)?;
        let is_map =
            |name: &&str| files.open(name).and_then(|file| sniff(&file)) == Ok(Kind::Contacts);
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
        let lanes: Vec<_> = of_result.chain(self.lanes.within(&place)?).collect();
        let names: Vec<&str> = self.maps.iter().map(|map| map.0.as_str()).collect();
        Ok(drawing::picture(&squares, &names, &lanes, &self.guide.loops, window))
    }
}
