//! Between the survey's working types and the stored ones, and what a report asks of those.

use super::stored::{Family, Places, Sample, Survey, Verdict};
use crate::motifs::survey::overlap::{Peak, Peaks};
use crate::motifs::survey::verdict;

impl From<verdict::Verdict> for Verdict {
    fn from(verdict: verdict::Verdict) -> Self {
        match verdict {
            verdict::Verdict::Direct => Self::Direct,
            verdict::Verdict::Indirect => Self::Indirect,
            verdict::Verdict::LikeOpenChromatin => Self::LikeOpenChromatin,
            verdict::Verdict::NoMotif => Self::NoMotif,
            verdict::Verdict::UnknownFactor => Self::UnknownFactor,
        }
    }
}

impl From<verdict::Family> for Family {
    fn from(family: verdict::Family) -> Self {
        Self {
            name: family.name,
            motif: family.motif,
            is_own: family.is_own,
            central: family.central,
            beyond_open: family.beyond_open,
            with_site: family.with_site,
            expected: family.expected,
            positions: family.positions,
            likely_factor: None,
        }
    }
}

pub fn places(Peaks(all): Peaks) -> Vec<Places> {
    let stored = |(chromosome, peaks): (String, Vec<Peak>)| {
        let mut last = 0;
        let steps = |Peak { start, end, summit }| {
            let step = summit - std::mem::replace(&mut last, summit);
            [step, summit.saturating_sub(start), end.saturating_sub(summit)]
        };
        Places { chromosome, peaks: peaks.into_iter().map(steps).collect() }
    };
    all.into_iter().map(stored).collect()
}

impl Verdict {
    /// As `samples.tsv` writes it.
    pub fn word(self) -> &'static str {
        match self {
            Self::Direct => "direct",
            Self::Indirect => "indirect",
            Self::LikeOpenChromatin => "like-open-chromatin",
            Self::NoMotif => "no-motif",
            Self::UnknownFactor => "unknown-factor",
        }
    }
}

impl Sample {
    pub(super) fn placed(&self) -> Peaks {
        let working = |Places { chromosome, peaks }: &Places| {
            let mut summit = 0u32;
            let peak = |&[step, before, after]: &[u32; 3]| {
                summit = summit.saturating_add(step);
                Peak {
                    start: summit.saturating_sub(before),
                    end: summit.saturating_add(after),
                    summit,
                }
            };
            (chromosome.clone(), peaks.iter().map(peak).collect())
        };
        Peaks(self.places.iter().map(working).collect())
    }

    /// The families that pass every test, the strongest first.
    pub(super) fn standing(&self) -> impl Iterator<Item = &Family> {
        self.families.iter().filter(|family| family.central.is_some())
    }

    /// Its factor's family, if that has a known motif. One that stands comes first.
    pub(super) fn own(&self) -> Option<&Family> {
        self.standing().chain(&self.families).find(|family| family.is_own)
    }

    /// The shares of its peaks with a site of its own family, with only another's, and with none.
    pub(super) fn by_site(&self) -> [f64; 3] {
        let none = self.peaks.saturating_sub(self.with_own).saturating_sub(self.with_other);
        [self.with_own, self.with_other, none].map(|count| self.share_of(count))
    }

    pub(super) fn share_of(&self, count: u64) -> f64 {
        count as f64 / self.peaks.max(1) as f64
    }
}

impl Survey {
    /// Whether each list that has an entry for each sample is that long.
    pub(in crate::analyses) fn is_sound(&self) -> bool {
        let count = self.samples.len();
        let is_whole = |(at, sample): (usize, &Sample)| {
            sample.shared.is_empty()
                || sample.shared.len() == count
                    && sample.shared.iter().all(|&n| n <= sample.shared[at])
        };
        (1..=crate::formats::limits::SAMPLES).contains(&count)
            && self.samples.iter().enumerate().all(is_whole)
            && self.overview.iter().all(|row| row.shares.len() == count)
    }
}
