//! Whether a job fits a worker's memory, told from its input's extent before the job is run, and
//! what would fit if it does not. `docs/performance.md` has the memory that each limit stands for.

use super::{
    Job,
    fold::selection::{self, size_name},
    input::windows,
    settings::{Analysis, Method},
};
use crate::{
    Error, Result,
    discover::{CENTRE, LONG},
    formats::{contacts::Catalog, grouped, limits},
};
use serde::{Deserialize, Serialize};

/// No narrower window is offered, as it would lose the partners of a motif.
const NARROWEST_OFFERED: u64 = 100;

/// How large an input is.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub enum Extent {
    #[default]
    Unknown,
    Sequences(Lengths),
    /// The longest first, since any of them may be the strongest.
    Peaks(Lengths),
    Contacts(Catalog),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Lengths {
    /// The number of records and their letters: after 1, 2, 5, 10, 20 and so on, and in all.
    totals: Vec<(u64, u64)>,
    long: u64,
}

impl Lengths {
    pub fn add(&mut self, length: u64) {
        let (count, letters) = self.all();
        if count > 0 && ![1, 2, 5].contains(&leading_digits(count)) {
            self.totals.pop();
        }
        self.totals.push((count + 1, letters + length));
        self.long += u64::from(length > LONG as u64);
    }

    fn all(&self) -> (u64, u64) {
        self.totals.last().copied().unwrap_or_default()
    }

    /// Of the first `count` records; a lower bound where that is no round number.
    fn letters(&self, count: u64) -> u64 {
        self.totals.iter().rfind(|total| total.0 <= count).map_or(0, |total| total.1)
    }
}

fn leading_digits(number: u64) -> u64 {
    if number.is_multiple_of(10) { leading_digits(number / 10) } else { number }
}

/// Why a job cannot run as it is.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Excess {
    pub cause: String,
    pub offers: Vec<Offer>,
}

/// One change of a setting with which the job fits.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Offer {
    pub label: String,
    pub setting: String,
    pub value: String,
}

fn offer(label: String, setting: &str, value: impl ToString) -> Offer {
    Offer { label, setting: setting.into(), value: value.to_string() }
}

/// The most letters that the job's method can work on.
fn most_letters(job: &Job) -> u64 {
    match job.analysis {
        Analysis::Pairs | Analysis::Modules => limits::GRAMMAR_LETTERS,
        Analysis::Analyze | Analysis::Discover if job.method != Method::Seme => {
            limits::FITTED_LETTERS
        }
        _ => limits::LETTERS,
    }
}

const REMEDY: &str = "Set top to keep the first sequences or the strongest peaks, or take narrower windows; only scan takes whole genomes";

fn limit(records: u64, most_letters: u64) -> String {
    match records > limits::RECORDS as u64 {
        true => format!("{} sequences", grouped(limits::RECORDS)),
        false => format!("{} letters", grouped(most_letters)),
    }
}

fn check(records: usize, letters: u64, most: u64) -> Result<()> {
    if records <= limits::RECORDS && letters <= most {
        return Ok(());
    }
    let cause =
        format!("the input is over this analysis's limit of {}", limit(records as u64, most));
    Err(Error::refused(cause, REMEDY))
}

/// Pairs are sought in the centres alone, so more may be read than is searched.
pub(super) fn check_read(job: &Job, records: usize, letters: u64) -> Result<()> {
    let most = if job.analysis == Analysis::Pairs { limits::LETTERS } else { most_letters(job) };
    check(records, letters, most)
}

pub(super) fn check_searched(job: &Job, letters: u64) -> Result<()> {
    check(0, letters, most_letters(job)).map_err(|error| error.in_file(&job.input))
}

/// Nothing for a job that may fit.
pub fn excess(job: &Job, extent: &Extent) -> Option<Excess> {
    match (extent, job.analysis) {
        (Extent::Contacts(catalog), Analysis::Fold) => of_contacts(job, catalog),
        (_, Analysis::Fold | Analysis::Compare) => None,
        (Extent::Sequences(_), Analysis::Scan) => None,
        (Extent::Sequences(lengths), _) => of_letters(job, lengths, None),
        (Extent::Peaks(lengths), _) => of_letters(job, lengths, Some(windows::width(job))),
        (Extent::Contacts(_) | Extent::Unknown, _) => None,
    }
}

/// `window` is set for peaks, and holds their width unless they are taken whole.
fn of_letters(job: &Job, lengths: &Lengths, window: Option<Option<u64>>) -> Option<Excess> {
    let (most, fixed) = (most_letters(job), window.flatten());
    let count = lengths.all().0.min(job.top.map_or(u64::MAX, u64::from));
    let letters = |count: u64| fixed.map_or(lengths.letters(count), |width| count * width);
    let is_long = fixed.map_or(2 * lengths.long > lengths.all().0, |width| width > LONG as u64);
    let centre = job
        .search_width
        .map(u64::from)
        .or((is_long && job.pair.is_none()).then_some(CENTRE as u64))
        .filter(|_| job.analysis == Analysis::Pairs);
    let may_fit = |count: u64| {
        let searched = centre.map_or(letters(count), |width| letters(count).min(count * width));
        count <= limits::RECORDS as u64 && letters(count) <= limits::LETTERS && searched <= most
    };
    if may_fit(count) {
        return None;
    }

    let (which, noun) = if window.is_some() { ("top", "peaks") } else { ("first", "sequences") };
    let counts = lengths.totals.iter().map(|total| total.0);
    let fewer = counts
        .rev()
        .find(|&count| may_fit(count) && letters(count) <= most && count >= 5)
        .filter(|_| job.analysis != Analysis::Scan)
        .map(|top| offer(format!("Use the {which} {} {noun}", grouped(top)), "top", top));
    let narrower = Some(most / count / 50 * 50)
        .filter(|&width| width >= NARROWEST_OFFERED && window.is_some() && windows::can_cut(job))
        .map(|width| offer(format!("Take {} bp around each peak", grouped(width)), "width", width));
    let cause = format!(
        "{} {noun} with {} letters would not fit in memory. This analysis takes up to {}.",
        grouped(count),
        grouped(letters(count)),
        limit(count, most)
    );
    Some(Excess { cause, offers: fewer.into_iter().chain(narrower).collect() })
}

fn of_contacts(job: &Job, catalog: &Catalog) -> Option<Excess> {
    let (cause, fitting) =
        selection::too_fine(catalog, job.region.as_deref(), job.resolution.as_deref()?)?;
    let coarser =
        |size| offer(format!("Fold at {}", size_name(size)), "resolution", size_name(size));
    Some(Excess {
        cause: format!("This would not fit in memory: {cause}."),
        offers: fitting.map(coarser).into_iter().collect(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::{Value, json};

    fn lengths(count: u64, length: u64) -> Lengths {
        let mut lengths = Lengths::default();
        (0..count).for_each(|_| lengths.add(length));
        lengths
    }

    /// The settings on offer, each of which is checked to make the job fit.
    fn offers(mut job: Value, extent: &Extent) -> Option<Vec<String>> {
        job["input"] = json!("x");
        let of = |job: &Value| excess(&Job::from_json(&job.to_string()).unwrap(), extent);
        let taken = |Offer { setting, value, .. }| {
            let mut changed = job.clone();
            changed[&setting] = json!(value);
            assert_eq!(of(&changed), None);
            format!("{setting} {value}")
        };
        Some(of(&job)?.offers.into_iter().map(taken).collect())
    }

    #[test]
    fn every_offer_makes_the_job_fit() {
        let peaks = Extent::Peaks(lengths(600_000, 900));
        assert_eq!(offers(json!({"analysis": "discover"}), &peaks), None);
        assert_eq!(
            offers(json!({"analysis": "analyze"}), &peaks).unwrap(),
            ["top 200000", "width 300"]
        );
        assert_eq!(offers(json!({"analysis": "scan"}), &peaks).unwrap(), ["width 300"]);
        assert_eq!(offers(json!({"analysis": "pairs"}), &peaks).unwrap(), ["top 100000"]);

        let long = Extent::Sequences(lengths(30_000, 2001));
        assert_eq!(offers(json!({"analysis": "pairs"}), &long), None);
        assert_eq!(offers(json!({"analysis": "modules"}), &long).unwrap(), ["top 5000"]);
    }
}
