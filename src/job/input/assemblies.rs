//! Which of the common assemblies a set of peaks may have been called on.

use super::settings::Interpretation;
use super::{Files, WithColumns};
use crate::Result;
use crate::formats::genome::{ASSEMBLIES, Assembly, Names};
use crate::formats::peaks::{self, Peak};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// Peaks on unplaced scaffolds, which the table lacks, are seldom more than this share.
const MOST_UNPLACED: f64 = 0.1;

/// How well peaks suit an assembly. That they fit does not show that they belong to it.
pub struct Fit {
    pub assembly: &'static Assembly,
    peaks: usize,
    /// On chromosomes that it lacks.
    unplaced: usize,
    past_end: usize,
    /// Whether a number had to be taken for a Roman numeral, or the reverse.
    pub is_respelled: bool,
    /// The mean log length of the peaks' chromosomes. Of two assemblies that hold the peaks, the
    /// one with less room to spare is the likelier.
    pub room: f64,
}

impl Fit {
    pub fn fits(&self) -> bool {
        self.past_end == 0 && self.unplaced as f64 <= MOST_UNPLACED * self.peaks as f64
    }

    fn new(assembly: &'static Assembly, ends: &BTreeMap<&str, Vec<u64>>) -> Self {
        let chromosomes = assembly.chromosomes();
        let names = Names::new(&chromosomes);
        let mut fit =
            Self { assembly, peaks: 0, unplaced: 0, past_end: 0, is_respelled: false, room: 0.0 };
        for (name, ends) in ends {
            fit.peaks += ends.len();
            let Some(index) = names.find(name).filter(|_| !assembly.rules_out(name)) else {
                fit.unplaced += ends.len();
                continue;
            };
            let length = chromosomes[index].length;
            fit.past_end += ends.iter().filter(|&&end| end > length).count();
            fit.is_respelled |= names.find_as_numbered(name).is_none();
            fit.room += ends.len() as f64 * libm::log(length as f64);
        }
        fit.room /= (fit.peaks - fit.unplaced).max(1) as f64;
        fit
    }
}

/// Every common assembly, the likeliest first.
pub fn ranked(peaks: &[Peak]) -> Vec<Fit> {
    let mut ends = BTreeMap::<&str, Vec<u64>>::new();
    peaks.iter().for_each(|peak| ends.entry(&peak.chromosome).or_default().push(peak.end));
    let mut fits: Vec<Fit> = ASSEMBLIES.iter().map(|assembly| Fit::new(assembly, &ends)).collect();
    let faults = |fit: &Fit| (!fit.fits(), fit.unplaced + fit.past_end, fit.is_respelled);
    fits.sort_by(|a, b| faults(a).cmp(&faults(b)).then(a.room.total_cmp(&b.room)));
    fits
}

/// An assembly as the page offers it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Offered {
    pub id: String,
    pub organism: String,
    pub release: String,
    pub megabytes: u32,
    pub link: String,
    /// How many of the peaks lie outside it; nothing if they fit, or if there are none.
    pub misfits: Option<u64>,
}

/// Ranked for the peaks of this file, or else in the usual order.
pub fn offered(
    files: &dyn Files,
    name: Option<&str>,
    settings: &Interpretation,
) -> Result<Vec<Offered>> {
    let files = WithColumns::new(files, settings.columns.as_deref())?;
    let read = |name| peaks::read(&files.open(name)?, settings.coordinates.convention());
    let peaks = name.map(read).transpose()?.map_or(Vec::new(), |file| file.peaks);
    let offer = |fit: Fit| Offered {
        id: fit.assembly.id.into(),
        organism: fit.assembly.organism.into(),
        release: fit.assembly.release.into(),
        megabytes: fit.assembly.megabytes,
        link: fit.assembly.link(),
        misfits: (!fit.fits()).then_some((fit.unplaced + fit.past_end) as u64),
    };
    Ok(ranked(&peaks).into_iter().map(offer).collect())
}
