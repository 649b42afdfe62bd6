//! Spooling sites as a scan finds them, with the counts that their q-values need.

use super::stored::{Index, IndexedMotif, IndexedRecord, Posteriors};
use super::{PackedSite, SiteFiles};
use crate::base::motif::{Motif, ScoreMatrix};
use crate::base::scan::{Matcher, Tail};
use crate::base::seq::alphabet::N;
use crate::base::seq::{Background, Locus, Strand};
use crate::base::stats::{Log10, qvalues};
use crate::base::tasks::wire;
use crate::job::input::Record;
use serde::{Deserialize, Serialize};
use std::io::{self, Write};

/// A motif ready to be scanned for, with the p-values of its scores.
#[derive(Serialize, Deserialize)]
pub struct Scanned {
    pub motif: Motif,
    pub matcher: Matcher,
    pub tail: Tail,
}

impl Scanned {
    pub fn new(motif: Motif, background: &Background, pvalue: f64) -> Self {
        let scores = ScoreMatrix::new(&motif.matrix, motif.sites, background);
        let tail = Tail::new(&scores, background, pvalue);
        Self { motif, matcher: Matcher::new(scores, tail.threshold(), background), tail }
    }

    pub fn on(self, strand: Strand) -> Self {
        Self { matcher: self.matcher.on(strand), ..self }
    }
}

/// What a scan found of one motif.
pub struct Totals {
    /// A place that matches on both strands counts once.
    pub places: u64,
    pub sequences: u64,
    /// Whether the motif's best site reaches the threshold at all.
    pub reachable: bool,
}

struct Tally {
    /// Sites by how far they score above the threshold.
    by_score: Vec<u64>,
    places: u64,
    sequences: u64,
    last_position: Option<u64>,
}

pub struct SiteWriter<W> {
    files: SiteFiles<W>,
    motifs: Vec<Scanned>,
    tallies: Vec<Tally>,
    records: Vec<IndexedRecord>,
    starts: Vec<u64>,
    letters: u64,
    /// The record of the latest site.
    current: usize,
    windows: Vec<u64>,
    posteriors: Option<Posteriors>,
}

impl<W: Write> SiteWriter<W> {
    pub fn new(files: SiteFiles<W>, motifs: Vec<Scanned>) -> Self {
        let tally = |Scanned { matcher, .. }: &Scanned| Tally {
            by_score: vec![0; (matcher.scores.best() + 1 - matcher.threshold) as usize],
            places: 0,
            sequences: 0,
            last_position: None,
        };
        let tallies = motifs.iter().map(tally).collect();
        Self {
            files,
            motifs,
            tallies,
            records: vec![],
            starts: vec![],
            letters: 0,
            current: 0,
            windows: vec![],
            posteriors: None,
        }
    }

    pub fn record_count(&self) -> usize {
        self.records.len()
    }

    pub fn site_count(&self) -> u64 {
        self.tallies.iter().flat_map(|tally| &tally.by_score).sum()
    }

    pub fn begin_record(&mut self, start: u64) {
        self.starts.push(start);
    }

    pub fn end_record(&mut self, Record { name, alias, locus }: Record) {
        let place =
            |Locus { chromosome, start, length, reverse }| (chromosome, start, length, reverse);
        self.records.push(IndexedRecord { name, alias, locus: locus.map(place) });
    }

    /// Only the last call may bring an odd number of letters.
    pub fn add_letters(&mut self, codes: &[u8]) -> io::Result<()> {
        let (pairs, odd) = codes.as_chunks();
        let mut packed: Vec<u8> = pairs.iter().map(|[first, second]| first | second << 4).collect();
        packed.extend(odd.iter().map(|last| last | N << 4));
        self.letters += codes.len() as u64;
        self.files.letters.write_all(&packed)
    }

    /// `windows` counts, by width, the windows that were scanned for these sites.
    pub fn add_sites(&mut self, encoded: &[u8], windows: &[u64]) -> io::Result<()> {
        self.windows.resize(windows.len(), 0);
        self.windows.iter_mut().zip(windows).for_each(|(total, count)| *total += count);
        for site in PackedSite::all_in(encoded) {
            while self.starts.get(self.current + 1).is_some_and(|&next| next <= site.position()) {
                self.current += 1;
            }
            let tally = &mut self.tallies[site.motif()];
            tally.by_score[(site.score - self.motifs[site.motif()].matcher.threshold) as usize] +=
                1;
            let last = tally.last_position.replace(site.position());
            tally.places += u64::from(last != Some(site.position()));
            tally.sequences += u64::from(last < Some(self.starts[self.current]));
        }
        self.files.sites.write_all(encoded)
    }

    /// All the sites at once, in place of `add_sites`.
    pub fn add_with_posteriors(
        &mut self,
        mut sites: Vec<(PackedSite, f32)>,
        windows: &[u64],
    ) -> io::Result<()> {
        sites.sort_by_key(|(site, _)| site.key);
        sites.dedup_by_key(|(site, _)| site.key);
        let (sites, posteriors) = sites.into_iter().unzip();
        self.posteriors = Some(Posteriors(posteriors));
        self.add_sites(&PackedSite::encode(sites), windows)
    }

    pub fn finish(mut self) -> io::Result<(SiteFiles<W>, Vec<Totals>)> {
        let summarise = |(Scanned { motif, matcher, tail }, tally): (Scanned, Tally)| {
            let seen: Vec<(i32, u64)> =
                (matcher.threshold..).zip(tally.by_score).filter(|seen| seen.1 > 0).collect();
            let pvalues: Vec<_> =
                seen.iter().map(|&(score, n)| (Log10::of(tail.pvalue(score)), n)).collect();
            let tests = matcher.strand.sides().len() as u64
                * self.windows.get(matcher.width()).copied().unwrap_or(0);
            let entries = seen.iter().zip(&pvalues).zip(qvalues(&pvalues, tests as f64));
            let count = Totals {
                places: tally.places,
                sequences: tally.sequences,
                reachable: matcher.threshold <= matcher.scores.best(),
            };
            let scores =
                entries.map(|((seen, pvalue), qvalue)| (seen.0, pvalue.0, qvalue)).collect();
            (IndexedMotif { id: motif.id, name: motif.name, width: matcher.width(), scores }, count)
        };
        let (motifs, counts) = self.motifs.into_iter().zip(self.tallies).map(summarise).unzip();
        self.starts.push(self.letters);
        self.files.index.write_all(&wire::encode(&Index {
            records: self.records,
            starts: self.starts,
            motifs,
        }))?;
        if let Some(posteriors) = &self.posteriors {
            self.files.index.write_all(&wire::encode(posteriors))?;
        }
        Ok((self.files, counts))
    }
}
