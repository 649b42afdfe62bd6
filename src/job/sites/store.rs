//! Reading spooled sites back, in the coordinates that users see.

use super::stored::{Index, IndexedMotif, IndexedRecord, Posteriors};
use super::{PackedSite, SiteFiles};
use crate::Result;
use crate::base::motif::SCORE_UNITS_PER_BIT;
use crate::base::seq::{Locus, alphabet};
use crate::base::stats::Log10;
use crate::base::tasks::wire;
use crate::formats::Source;
use crate::job::input::Record;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// Sites are read in batches of this many.
const BATCH: u64 = 1 << 16;

/// Prints one piece.
pub type Printing<'a> = Box<dyn FnOnce() -> Vec<u8> + Send + 'a>;

type Pieces<'a, 'b> = &'a mut dyn Iterator<Item = Result<Printing<'b>>>;

/// Prints the pieces, a few at a time, and hands over their texts in order.
pub type Spread = Box<dyn Fn(Pieces, &mut dyn FnMut(Vec<u8>) -> Result<()>) -> Result<()>>;

/// A site as users see it: in genome coordinates where they are known, 1-based with both ends.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SiteRow {
    pub motif_id: String,
    pub motif_name: String,
    pub sequence: String,
    pub start: u64,
    pub stop: u64,
    pub reverse: bool,
    pub bits: f64,
    pub pvalue: Log10,
    pub qvalue: Log10,
    pub letters: String,
    /// The chance that it is a site, where the method gives one.
    pub posterior: Option<f32>,
    /// The index of its record, and its offset there.
    pub place: (usize, u64),
}

pub struct SiteStore {
    pub(super) records: Vec<Record>,
    pub(super) starts: Vec<u64>,
    pub(super) motifs: Vec<IndexedMotif>,
    pub(super) posteriors: Option<Vec<f32>>,
    /// How an export is shared out. The library itself starts no thread.
    pub spread: Spread,
    sites: Source,
    letters: Source,
    /// The latest query and the numbers of the sites that answer it, so that paging is quick.
    pub(super) selection: Option<super::query::Selection>,
}

/// Where a site lies on the genome, or else on its record.
pub(super) struct Located<'a> {
    pub record: usize,
    pub sequence: &'a str,
    /// 0-based.
    pub start: u64,
    pub reverse: bool,
}

/// The part of a store that locates sites, which threads can share.
#[derive(Clone, Copy)]
pub(super) struct Places<'a> {
    records: &'a [Record],
    starts: &'a [u64],
    motifs: &'a [IndexedMotif],
}

impl<'a> Places<'a> {
    #[inline]
    pub fn locate(self, site: &PackedSite) -> Located<'a> {
        let record = self.starts.partition_point(|&start| start <= site.position()) - 1;
        let offset = site.position() - self.starts[record];
        let found = &self.records[record];
        match &found.locus {
            None => {
                Located { record, sequence: &found.name, start: offset, reverse: site.reverse() }
            }
            Some(locus) => Located {
                record,
                sequence: &locus.chromosome,
                start: locus.start_of(offset, self.motifs[site.motif()].width as u64),
                reverse: site.reverse() != locus.reverse,
            },
        }
    }
}

impl SiteStore {
    pub fn open(files: SiteFiles<Source>) -> Result<Self> {
        let bytes = files.index.head(u64::MAX)?;
        let (Index { records, starts, motifs }, trailer) = postcard::take_from_bytes(&bytes)
            .map_err(|error| wire::mismatch(&error.to_string()))?;
        let posteriors = (!trailer.is_empty()).then(|| wire::decode(trailer)).transpose()?;
        let posteriors = posteriors.map(|Posteriors(all)| all);
        let count = files.sites.size / PackedSite::BYTES as u64;
        if posteriors.as_ref().is_some_and(|all| all.len() as u64 != count) {
            return Err(wire::mismatch("the sites and their posteriors differ in number"));
        }
        let locus =
            |(chromosome, start, length, reverse)| Locus { chromosome, start, length, reverse };
        let record = |IndexedRecord { name, alias, locus: place }| Record {
            name,
            alias,
            locus: place.map(locus),
        };
        let records = records.into_iter().map(record).collect();
        Ok(Self {
            records,
            starts,
            motifs,
            posteriors,
            sites: files.sites,
            letters: files.letters,
            selection: None,
            spread: Box::new(|mut pieces, each| (&mut pieces).try_for_each(|print| each(print?()))),
        })
    }

    pub(super) fn count(&self) -> u64 {
        self.sites.size / PackedSite::BYTES as u64
    }

    pub(super) fn read(&self, numbers: Range<u64>) -> Result<Vec<PackedSite>> {
        let size = PackedSite::BYTES as u64;
        Ok(PackedSite::all_in(
            &self.sites.slice(numbers.start * size, (numbers.end - numbers.start) * size)?,
        )
        .collect())
    }

    pub(super) fn batches(
        &self,
        numbers: Range<u64>,
    ) -> impl Iterator<Item = Result<Vec<PackedSite>>> {
        numbers
            .clone()
            .step_by(BATCH as usize)
            .map(move |first| self.read(first..numbers.end.min(first + BATCH)))
    }

    pub(super) fn codes(&self, span: Range<u64>) -> Result<Vec<u8>> {
        let packed = self.letters.slice(span.start / 2, span.end.div_ceil(2) - span.start / 2)?;
        let mut codes =
            packed.iter().map(|byte| [byte & 15, byte >> 4]).collect::<Vec<_>>().into_flattened();
        codes.drain(..(span.start % 2) as usize);
        codes.truncate((span.end - span.start) as usize);
        Ok(codes)
    }

    pub(super) fn places(&self) -> Places<'_> {
        Places { records: &self.records, starts: &self.starts, motifs: &self.motifs }
    }

    /// That of the site with this number.
    pub(super) fn posterior(&self, number: u64) -> Option<f32> {
        self.posteriors.as_ref().map(|all| all[number as usize])
    }

    pub(super) fn row(&self, site: &PackedSite, number: u64) -> Result<SiteRow> {
        let (motif, located) = (&self.motifs[site.motif()], self.places().locate(site));
        let (_, pvalue, qvalue) = motif.scores[motif.level_of(site.score)];
        let codes = self.codes(site.position()..site.position() + motif.width as u64)?;
        Ok(SiteRow {
            motif_id: motif.id.clone(),
            motif_name: motif.name.clone(),
            sequence: located.sequence.into(),
            start: located.start + 1,
            stop: located.start + motif.width as u64,
            reverse: located.reverse,
            bits: f64::from(site.score) / SCORE_UNITS_PER_BIT,
            pvalue,
            qvalue,
            letters: alphabet::decode(&if site.reverse() {
                alphabet::reverse_complement(&codes)
            } else {
                codes
            }),
            posterior: self.posterior(number),
            place: (located.record, site.position() - self.starts[located.record]),
        })
    }
}
