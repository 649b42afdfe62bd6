//! Sorting, filtering and paging the stored sites, for the page's table and map.

use super::query::{Selection, SiteOrder, SiteQuery};
use super::{PackedSite, SiteRow, SiteStore};
use crate::Result;
use crate::base::seq::alphabet;
use crate::formats::region;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// The table reaches this many rows of any order. The exports hold them all.
const MOST_ROWS: usize = 5_000_000;
/// A map shows single sites up to this many, and their density beyond.
const MOST_MARKS: u64 = 400;
/// More letters would not be legible across a screen.
const MOST_LETTERS: u64 = 200;
const DENSITY_BINS: usize = 240;

/// Some rows of the table.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct SitePage {
    pub rows: Vec<SiteRow>,
    /// How many sites pass the filter, and how many of those the table reaches.
    pub matching: u64,
    pub reachable: usize,
    pub has_posteriors: bool,
}

/// A stretch of one record.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Region {
    pub record: usize,
    pub span: Range<u64>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct RegionView {
    /// As asked, but within its record.
    pub region: Region,
    pub records: usize,
    pub name: String,
    pub length: u64,
    /// The 1-based coordinate of the record's first letter, and whether later ones count down.
    pub origin: (i64, bool),
    pub sites: u64,
    /// Sites in equal bins, where there are too many to list.
    pub density: Vec<u32>,
    pub marks: Vec<SiteRow>,
    pub letters: Option<String>,
}

impl SiteStore {
    /// Whether a site passes the filter.
    fn filter(&self, filter: &str) -> impl Fn(&PackedSite) -> bool {
        let word = |word: &str| {
            let has = |text: &str| text.to_lowercase().contains(word);
            let passes = |id: &str, name: &str| match word.strip_prefix('!') {
                Some(unwanted) => id.to_lowercase() != unwanted,
                None => has(id) || has(name),
            };
            let motifs: Vec<bool> = self.motifs.iter().map(|m| passes(&m.id, &m.name)).collect();
            let names =
                self.records.iter().map(|r| (&r.name, r.locus.as_ref().map(|l| &l.chromosome)));
            let is = |name: &String| name.eq_ignore_ascii_case(word);
            (
                motifs,
                names
                    .map(|(name, chromosome)| is(name) || chromosome.is_some_and(is))
                    .collect::<Vec<_>>(),
            )
        };
        let words: Vec<_> = filter.to_lowercase().split_whitespace().map(word).collect();
        move |site| {
            words.iter().all(|(motifs, records)| {
                motifs[site.motif()] || records[self.places().locate(site).record]
            })
        }
    }

    fn select(&self, query: &SiteQuery) -> Result<Selection> {
        let passes = self.filter(&query.filter);
        let mut by_name: Vec<usize> = (0..self.motifs.len()).collect();
        by_name
            .sort_by_cached_key(|&at| (self.motifs[at].name.to_lowercase(), &self.motifs[at].id));
        let mut name_ranks = vec![0; by_name.len()];
        (0..).zip(by_name).for_each(|(rank, motif)| name_ranks[motif] = rank);
        let key = |site: &PackedSite, number: u64| {
            let motif = &self.motifs[site.motif()];
            let level = || motif.scores[motif.level_of(site.score)];
            match query.order {
                SiteOrder::Position => site.position() as i64,
                SiteOrder::Motif => name_ranks[site.motif()],
                SiteOrder::Strand => self.places().locate(site).reverse.into(),
                SiteOrder::Score => site.score.into(),
                SiteOrder::Pvalue => (level().1.0 * 1e9) as i64,
                SiteOrder::Qvalue => (level().2.0 * 1e9) as i64,
                SiteOrder::Posterior => (self.posterior(number).unwrap_or(0.0) * 1e9) as i64,
            }
        };
        let mut selection = Selection { query: query.clone(), matching: 0, sites: Vec::new() };
        let (sign, mut numbers) = (if query.descending { -1 } else { 1 }, 0..);
        for batch in self.batches(0..self.count()) {
            for (site, number) in batch?.iter().zip(&mut numbers).filter(|(site, _)| passes(site)) {
                selection.sites.push((sign * key(site, number), number));
                selection.matching += 1;
            }
            if selection.sites.len() > MOST_ROWS * 3 / 2 {
                selection.sites.select_nth_unstable(MOST_ROWS);
                selection.sites.truncate(MOST_ROWS);
            }
        }
        selection.sites.sort_unstable();
        selection.sites.truncate(MOST_ROWS);
        Ok(selection)
    }

    pub fn page(&mut self, query: &SiteQuery, rows: Range<usize>) -> Result<SitePage> {
        let selection = match self.selection.take().filter(|selection| selection.query == *query) {
            Some(selection) => selection,
            None => self.select(query)?,
        };
        let numbers = selection.sites.iter().skip(rows.start).take(rows.len());
        let page = numbers
            .map(|&(_, number)| self.row(&self.read(number..number + 1)?[0], number))
            .collect::<Result<_>>()?;
        let has_posteriors = self.posteriors.is_some();
        let selection = self.selection.insert(selection);
        Ok(SitePage {
            rows: page,
            matching: selection.matching,
            reachable: selection.sites.len(),
            has_posteriors,
        })
    }

    /// The number of the first site at or after a position.
    fn first_from(&self, position: u64) -> Result<u64> {
        let mut range = 0..self.count();
        while !range.is_empty() {
            let middle = range.start.midpoint(range.end);
            let is_before = self.read(middle..middle + 1)?[0].position() < position;
            range = if is_before { middle + 1..range.end } else { range.start..middle };
        }
        Ok(range.start)
    }

    /// The record of this name, or the stretch that `name:start-end` means.
    pub fn find(&self, text: &str) -> Option<Region> {
        let records = || self.records.iter().enumerate();
        if let Some((record, _)) =
            records().find(|(_, record)| record.name.eq_ignore_ascii_case(text))
        {
            return Some(Region { record, span: 0..u64::MAX });
        }
        let region::Region { chromosome, span } = region::Region::parse(text).ok()?;
        let (name, (first, last)) = chromosome.zip(span.map(|span| (span.start, span.end)))?;
        records().find_map(|(record, found)| {
            let (start, end) = match &found.locus {
                None => (found.name == name).then_some((first as i64 - 1, last as i64))?,
                Some(locus) => {
                    let (start, end, length) = (
                        first as i64 - 1 - locus.start,
                        last as i64 - locus.start,
                        locus.length as i64,
                    );
                    let span =
                        if locus.reverse { (length - end, length - start) } else { (start, end) };
                    (locus.chromosome == name && end > 0 && start < length).then_some(span)?
                }
            };
            Some(Region { record, span: start.max(0) as u64..end.max(0) as u64 })
        })
    }

    pub fn view(&self, region: &Region, filter: &str) -> Result<RegionView> {
        let record = region.record.min(self.records.len() - 1);
        let (found, offset) = (&self.records[record], self.starts[record]);
        let length = self.starts[record + 1] - offset - 1;
        let shown = region.span.end.saturating_sub(region.span.start).max(20).min(length);
        let start = region.span.start.min(length - shown);
        let (first, last) = (offset + start, offset + start + shown);

        let widest = self.motifs.iter().map(|motif| motif.width as u64).max().unwrap_or(0);
        let passes = self.filter(filter);
        let is_shown = |site: &PackedSite| {
            site.position() + self.motifs[site.motif()].width as u64 > first && passes(site)
        };
        let (mut density, mut sites, mut marks) = (vec![0; DENSITY_BINS], 0, Vec::new());
        let mut numbers = self.first_from(first.saturating_sub(widest))?..self.first_from(last)?;
        for batch in self.batches(numbers.clone()) {
            for (site, number) in
                batch?.into_iter().zip(&mut numbers).filter(|(site, _)| is_shown(site))
            {
                density[(site.position().saturating_sub(first) * DENSITY_BINS as u64 / shown)
                    as usize] += 1;
                sites += 1;
                marks.extend((sites <= MOST_MARKS).then_some((site, number)));
            }
        }
        if sites > MOST_MARKS {
            marks.clear()
        } else {
            density.clear()
        }
        let origin = |l: &crate::base::seq::Locus| {
            (l.start + if l.reverse { l.length as i64 } else { 1 }, l.reverse)
        };
        Ok(RegionView {
            region: Region { record, span: start..start + shown },
            records: self.records.len(),
            name: found.locus.as_ref().map_or(&found.name, |locus| &locus.chromosome).clone(),
            length,
            origin: found.locus.as_ref().map_or((1, false), origin),
            sites,
            density,
            marks: marks
                .iter()
                .map(|(site, number)| self.row(site, *number))
                .collect::<Result<_>>()?,
            letters: (shown <= MOST_LETTERS)
                .then(|| self.codes(first..last))
                .transpose()?
                .map(|c| alphabet::decode(&c)),
        })
    }
}
