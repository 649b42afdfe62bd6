//! Memory limits on sequences: refusing an input that is past one, and offering settings that fit.
//! `docs/performance.md` has the memory that each limit stands for.

use super::settings::Reading;
use super::{Extent, Extents, Focus, Lengths, Plan};
use crate::base::seq::Sequences;
use crate::formats::{grouped, limits};
use crate::motifs::enrich::window::{CENTRE, LONG};
use crate::{Error, Result};
use serde::{Deserialize, Serialize};

/// No narrower window is offered, as it would lose the partners of a motif.
const NARROWEST_OFFERED: u64 = 100;
/// Offered windows are round numbers.
const WIDTH_STEP: u64 = 50;
/// The least value of `top`.
const FEWEST_OFFERED: u64 = 5;

/// Why a job cannot run as it is, or would answer nothing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Excess {
    pub cause: String,
    pub offers: Vec<Offer>,
}

/// One change of a setting that mends it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Offer {
    pub label: String,
    pub setting: String,
    pub value: String,
}

impl Offer {
    pub fn new(label: String, setting: &str, value: impl ToString) -> Self {
        Self { label, setting: setting.into(), value: value.to_string() }
    }
}

fn limit(records: u64, most_letters: u64) -> String {
    match records > limits::RECORDS as u64 {
        true => format!("{} sequences", grouped(limits::RECORDS)),
        false => format!("{} letters", grouped(most_letters)),
    }
}

const REMEDY: &str = "Take fewer or narrower sequences; top keeps an input's first sequences or strongest peaks, and scan takes whole genomes";

/// For any file that is held in memory.
pub(super) fn check_read(records: usize, letters: u64) -> Result<()> {
    if records <= limits::RECORDS && letters <= limits::LETTERS {
        return Ok(());
    }
    let cause = format!("this is over the limit of {}", limit(records as u64, limits::LETTERS));
    Err(Error::refused(cause, remedy(records, letters, limits::LETTERS)))
}

/// Advice that names a number of sequences that fits, rounded down to two digits.
fn remedy(records: usize, letters: u64, most: u64) -> String {
    let fitting = (records as u64 * most / letters.max(most)).min(limits::RECORDS as u64);
    let step = 10u64.pow(fitting.max(10).ilog10() - 1);
    match fitting / step * step {
        top @ FEWEST_OFFERED.. => format!("{REMEDY}; --top {top} would fit"),
        _ => REMEDY.into(),
    }
}

/// For the letters that the method searches: those of the bound sequences, or of their centres.
pub fn check_searched(input: &str, searched: &Sequences, most: u64) -> Result<()> {
    let letters = searched.letters() as u64;
    if letters <= most { Ok(()) } else { Err(too_much(input, searched.count(), letters, most)) }
}

pub(super) fn too_much(input: &str, records: usize, letters: u64, most: u64) -> Error {
    let cause = format!("the input is over this analysis's limit of {} letters", grouped(most));
    Error::refused(cause, remedy(records, letters, most)).in_file(input)
}

/// For a study of which the method searches `focus`, and can hold `most_letters`.
pub fn of_study(
    plan: &Plan,
    input: &str,
    extents: &Extents,
    most_letters: u64,
    focus: Focus,
) -> Option<Excess> {
    // How many sequences a list calls bound is only known once it is read.
    let most = if plan.settings.bound.is_some() { limits::LETTERS } else { most_letters };
    let set = |name: &str| Set::of(plan.reading(), extents.of(name));
    set(input)?
        .as_input(most, focus)
        .or_else(|| set(plan.settings.control.as_deref()?)?.as_control())
}

/// For sequences or peaks that only need to be read.
pub fn of_reading(reading: Reading, extent: &Extent) -> Option<Excess> {
    Set::of(reading, extent)?.as_input(limits::LETTERS, Focus::Whole)
}

/// Sequences or peaks, as a job would take them.
struct Set<'a> {
    lengths: &'a Lengths,
    reading: Reading<'a>,
    is_peaks: bool,
    /// That of every window, unless peaks are taken whole.
    width: Option<u64>,
}

impl<'a> Set<'a> {
    fn of(reading: Reading<'a>, extent: &'a Extent) -> Option<Self> {
        match extent {
            Extent::Sequences(lengths) => {
                Some(Self { lengths, reading, is_peaks: false, width: None })
            }
            Extent::Peaks { lengths, .. } => Some(Self {
                lengths,
                reading,
                is_peaks: true,
                width: (!reading.takes_whole()).then(|| reading.width().into()),
            }),
            Extent::Contacts(_) | Extent::Motifs(_) | Extent::Genome(_) | Extent::Unknown => None,
        }
    }

    fn letters(&self, count: u64) -> u64 {
        self.width.map_or(self.lengths.letters(count), |width| count * width)
    }

    fn can_be_read(&self, count: u64) -> bool {
        count <= limits::RECORDS as u64 && self.letters(count) <= limits::LETTERS
    }

    fn noun(&self) -> &str {
        if self.is_peaks { "peaks" } else { "sequences" }
    }

    /// Says that `count` windows exceed `most` letters, and names a width that fits.
    fn excess(&self, count: u64, most: u64) -> Excess {
        let narrower = Some(most / count / WIDTH_STEP * WIDTH_STEP)
            .filter(|&width| width >= NARROWEST_OFFERED && self.is_peaks && self.reading.can_cut())
            .map(|width| {
                Offer::new(format!("Take {} bp around each peak", grouped(width)), "width", width)
            });
        let cause = format!(
            "{} {} with {} letters would not fit in memory. This analysis takes up to {}.",
            grouped(count),
            self.noun(),
            grouped(self.letters(count)),
            limit(count, most)
        );
        Excess { cause, offers: narrower.into_iter().collect() }
    }

    fn as_input(&self, most: u64, focus: Focus) -> Option<Excess> {
        let count = self.lengths.count().min(self.reading.top as u64);
        let is_long =
            self.width.map_or(self.lengths.are_mostly_long(), |width| width >= LONG as u64);
        let centre = match focus {
            Focus::Given(width) => Some(width),
            Focus::Centre => is_long.then_some(CENTRE),
            Focus::Whole | Focus::CentreThenWide => None,
        };
        let searched =
            self.letters(count).min(centre.map_or(u64::MAX, |width| count * width as u64));
        if self.can_be_read(count) && searched <= most {
            return None;
        }

        let which = if self.is_peaks { "top" } else { "first" };
        let fits = |&count: &u64| {
            self.can_be_read(count) && self.letters(count) <= most && count >= FEWEST_OFFERED
        };
        let fewer = self.lengths.round_counts().rfind(fits).map(|top| {
            Offer::new(format!("Use the {which} {} {}", grouped(top), self.noun()), "top", top)
        });
        let Excess { cause, offers } = self.excess(count, most);
        Some(Excess { cause, offers: fewer.into_iter().chain(offers).collect() })
    }

    fn as_control(&self) -> Option<Excess> {
        let count = Some(self.lengths.count()).filter(|&count| !self.can_be_read(count))?;
        let Excess { cause, offers } = self.excess(count, limits::LETTERS);
        Some(Excess { cause: format!("The control's {cause}"), offers })
    }
}
