//! Whether a job fits a worker's memory, told from its input's extent before the job is run, and
//! what would fit if it does not. `docs/performance.md` has the memory that each limit stands for.

use super::{
    Job,
    fold::selection::{self, size_name},
    host::Host,
    input::{read_library, windows},
    settings::{Analysis, Method},
};
use crate::{
    Error, Result,
    discover::window::{CENTRE, LONG},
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
    Motifs(usize),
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
        self.long += u64::from(length >= LONG as u64);
    }

    pub fn count(&self) -> u64 {
        self.all().0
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
    Err(Error::refused(cause, REMEDY))
}

/// For the letters that the method searches: those of the bound sequences, or of their centres.
pub(super) fn check_searched(job: &Job, letters: usize) -> Result<()> {
    let most = most_letters(job);
    if letters as u64 <= most {
        return Ok(());
    }
    let cause = format!("the input is over this analysis's limit of {} letters", grouped(most));
    Err(Error::refused(cause, REMEDY).in_file(&job.input))
}

pub(super) fn check_matches(job: &Job, queries: usize, targets: usize) -> Result<()> {
    let Some((cause, most)) = too_many_matches(job, queries, targets) else { return Ok(()) };
    Err(Error::refused(cause, format!("Set matches to {most} or less")).in_file(&job.input))
}

/// With the most matches of each query that would fit.
fn too_many_matches(job: &Job, queries: usize, targets: usize) -> Option<(String, u64)> {
    let (kept, most) = (targets.min(job.matches as usize), limits::MATCHES / queries.max(1) as u64);
    let (each, all) = (grouped(kept), grouped(limits::MATCHES));
    (kept as u64 > most)
        .then(|| (format!("{each} matches of each motif are over the limit of {all} in all"), most))
}

/// As `excess`, but it counts a library that is no file.
pub async fn foresee(host: &impl Host, job: &Job, extents: [Extent; 2]) -> Result<Option<Excess>> {
    let [input, mut other] = extents;
    if let (&Extent::Motifs(queries), Extent::Unknown) = (&input, &other)
        && too_many_matches(job, queries, usize::MAX).is_some()
    {
        other = Extent::Motifs(read_library(host, &job.library, job).await?.motifs.len());
    }
    Ok(excess(job, &input, &other))
}

/// Nothing for a job that may fit. `other` is the control, or the library of a comparison.
pub fn excess(job: &Job, input: &Extent, other: &Extent) -> Option<Excess> {
    match (job.analysis, input, other) {
        (Analysis::Fold, Extent::Contacts(catalog), _) => of_contacts(job, catalog),
        (Analysis::Compare, &Extent::Motifs(queries), &Extent::Motifs(targets)) => {
            of_comparison(job, queries, targets)
        }
        (Analysis::Fold | Analysis::Compare, ..) | (Analysis::Scan, Extent::Sequences(_), _) => {
            None
        }
        _ => {
            of_input(job, &Set::of(job, input)?).or_else(|| of_control(job, &Set::of(job, other)?))
        }
    }
}

/// Sequences or peaks, as a job would take them.
struct Set<'a> {
    lengths: &'a Lengths,
    is_peaks: bool,
    /// That of every window, unless peaks are taken whole.
    width: Option<u64>,
}

impl<'a> Set<'a> {
    fn of(job: &Job, extent: &'a Extent) -> Option<Self> {
        match extent {
            Extent::Sequences(lengths) => Some(Self { lengths, is_peaks: false, width: None }),
            Extent::Peaks(lengths) => {
                Some(Self { lengths, is_peaks: true, width: windows::width(job) })
            }
            Extent::Contacts(_) | Extent::Motifs(_) | Extent::Unknown => None,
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

    /// That so many of them are past `most` letters, with the window that would not be.
    fn excess(&self, job: &Job, count: u64, most: u64) -> Excess {
        let narrower = Some(most / count / 50 * 50)
            .filter(|&width| width >= NARROWEST_OFFERED && self.is_peaks && windows::can_cut(job))
            .map(|width| {
                offer(format!("Take {} bp around each peak", grouped(width)), "width", width)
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
}

fn of_input(job: &Job, set: &Set) -> Option<Excess> {
    // How many sequences a list calls bound is only known once it is read.
    let most = if job.bound.is_some() { limits::LETTERS } else { most_letters(job) };
    let all = set.lengths.count();
    let count = all.min(job.top.map_or(u64::MAX, u64::from));
    let is_long = set.width.map_or(2 * set.lengths.long > all, |width| width >= LONG as u64);
    let centre = job
        .search_width
        .map(u64::from)
        .or((is_long && job.pair.is_none()).then_some(CENTRE as u64))
        .filter(|_| job.analysis == Analysis::Pairs);
    let searched = set.letters(count).min(centre.map_or(u64::MAX, |width| count * width));
    if set.can_be_read(count) && searched <= most {
        return None;
    }

    let which = if set.is_peaks { "top" } else { "first" };
    let fewer = (set.lengths.totals.iter().map(|total| total.0))
        .rfind(|&count| set.can_be_read(count) && set.letters(count) <= most && count >= 5)
        .filter(|_| job.analysis != Analysis::Scan)
        .map(|top| offer(format!("Use the {which} {} {}", grouped(top), set.noun()), "top", top));
    let Excess { cause, offers } = set.excess(job, count, most);
    Some(Excess { cause, offers: fewer.into_iter().chain(offers).collect() })
}

fn of_control(job: &Job, set: &Set) -> Option<Excess> {
    let count = Some(set.lengths.count()).filter(|&count| !set.can_be_read(count))?;
    let Excess { cause, offers } = set.excess(job, count, limits::LETTERS);
    Some(Excess { cause: format!("The control's {cause}"), offers })
}

fn of_comparison(job: &Job, queries: usize, targets: usize) -> Option<Excess> {
    let (cause, most) = too_many_matches(job, queries, targets)?;
    Some(Excess {
        cause: format!("This would not fit in memory: {cause}."),
        offers: vec![offer(format!("List {} matches of each", grouped(most)), "matches", most)],
    })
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
    fn offers(job: Value, input: &Extent) -> Option<Vec<String>> {
        offers_with(job, input, &Extent::Unknown)
    }

    fn offers_with(mut job: Value, input: &Extent, other: &Extent) -> Option<Vec<String>> {
        job["input"] = json!("x");
        let of = |job: &Value| excess(&Job::from_json(&job.to_string()).unwrap(), input, other);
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

    #[test]
    fn a_comparison_lists_no_more_matches_than_its_library_has() {
        let (job, queries) =
            (json!({"analysis": "compare", "matches": 5000}), Extent::Motifs(2100));
        assert_eq!(offers_with(job.clone(), &queries, &Extent::Motifs(952)), None);
        assert_eq!(offers_with(job, &queries, &Extent::Motifs(953)).unwrap(), ["matches 952"]);
    }

    #[test]
    fn a_control_and_a_set_to_be_parted_need_only_be_readable() {
        let [small, large, huge] = [1000, 150_000, 1_100_000].map(|n| Extent::Peaks(lengths(n, 9)));
        let modules = json!({"analysis": "modules"});
        assert_eq!(offers_with(modules.clone(), &small, &large), None);
        assert_eq!(offers_with(modules.clone(), &small, &huge).unwrap(), ["width 150"]);
        assert!(offers(modules, &large).is_some());
        assert_eq!(offers(json!({"analysis": "modules", "bound": "list"}), &large), None);
    }
}
