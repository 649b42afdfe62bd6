//! Which peaks hold each significant motif, and near which genes: `peaks.tsv` and its exports.

use super::stored::{BestSite, Discovered, Discovery, NearestGene, PeakList, PeakRow, Place};
use crate::base::seq::Sequences;
use crate::formats::counted;
use crate::formats::table::text_cell;
use crate::job::OutputFile;
use crate::job::input::{Loaded, Nearest};
use crate::job::sites::PackedSite;
use crate::report::file_stem;
use crate::report::rows::Rows;
use crate::report::table::{Cell, Table};
use crate::report::view::Listing;
use std::collections::BTreeSet;

const PEAK_COLUMNS: &str = "peak chrom start end summit nearest_gene gene_id gene_distance";
const SITE_COLUMNS: [&str; 4] = ["start", "strand", "offset", "score"];

/// The best site so far of each motif in each sequence.
pub struct BestSites<'a> {
    sequences: &'a Sequences,
    by_motif: Vec<Vec<Option<PackedSite>>>,
}

impl<'a> BestSites<'a> {
    pub fn new(sequences: &'a Sequences, motifs: usize) -> Self {
        Self { sequences, by_motif: vec![vec![None; sequences.count()]; motifs] }
    }

    pub fn offer(&mut self, sites: &mut dyn Iterator<Item = PackedSite>) {
        for site in sites {
            if let Some(by_sequence) = self.by_motif.get_mut(site.motif()) {
                let best = &mut by_sequence[self.sequences.index_at(site.position() as usize)];
                if best.is_none_or(|best| site.score > best.score) {
                    *best = Some(site);
                }
            }
        }
    }

    /// How many sequences have a site of this motif.
    pub fn holders(&self, motif: usize) -> usize {
        self.by_motif[motif].iter().flatten().count()
    }

    /// Of the significant motifs, in the order of the input file. `nearest` may be empty.
    pub fn list(
        &self,
        loaded: &Loaded,
        motifs: &[Discovered],
        nearest: &[Option<Nearest>],
    ) -> PeakList {
        let row = |index: usize| {
            let (record, peak, span) =
                (&loaded.records[index], loaded.peaks.get(index), self.sequences.span(index));
            let site = |(by_sequence, found): (&Vec<Option<PackedSite>>, &Discovered)| {
                let (site, width) = (by_sequence[index]?, found.motif.matrix.width() as u64);
                let offset = site.position() - span.start as u64;
                let start = record.locus.as_ref().map_or(offset, |at| at.start_of(offset, width));
                let is_turned = record.locus.as_ref().is_some_and(|at| at.reverse);
                let middle = (start + width / 2) as i64
                    - loaded.centre(index).map_or(span.len() as u64 / 2, |centre| centre.1) as i64;
                Some(BestSite(
                    start,
                    site.reverse() != is_turned,
                    if is_turned { -middle } else { middle },
                    site.score,
                ))
            };
            let place = record.locus.as_ref().zip(loaded.centre(index)).map(|(at, (_, centre))| {
                let window = (at.start.max(0) as u64, (at.start + at.length as i64) as u64);
                let (start, end) = peak
                    .filter(|_| !loaded.are_promoters)
                    .map_or(window, |peak| (peak.start, peak.end));
                Place(at.chromosome.clone(), start, end, centre)
            });
            let unnamed = || {
                peak.map_or(record.name.clone(), |peak| {
                    format!("{}:{}-{}", peak.chromosome, peak.start, peak.end)
                })
            };
            PeakRow {
                name: peak.and_then(|peak| peak.name.clone()).unwrap_or_else(unnamed),
                place,
                gene: nearest
                    .get(index)
                    .cloned()
                    .flatten()
                    .map(|gene| NearestGene(gene.name, gene.id, gene.distance)),
                sites: self
                    .by_motif
                    .iter()
                    .zip(motifs.iter().filter(|found| found.significant))
                    .map(site)
                    .collect(),
            }
        };
        let mut order: Vec<usize> = (0..loaded.records.len()).collect();
        order.sort_by_key(|&index| loaded.peaks.get(index).map(|peak| peak.line));
        PeakList { are_promoters: loaded.are_promoters, rows: order.into_iter().map(row).collect() }
    }
}

fn or_empty<const N: usize>(cells: Option<[Cell; N]>) -> [Cell; N] {
    cells.unwrap_or_else(|| std::array::from_fn(|_| Cell::text("")))
}

fn peak_cells(row: &PeakRow) -> Vec<Cell> {
    let place = row.place.as_ref().map(|Place(chromosome, start, end, centre)| {
        [Cell::text(chromosome), Cell::whole(*start), Cell::whole(*end), Cell::whole(*centre)]
    });
    let gene = row.gene.as_ref().map(|NearestGene(name, id, distance)| {
        [Cell::text(name), Cell::text(id), Cell::whole(*distance)]
    });
    [Cell::text(&row.name)].into_iter().chain(or_empty(place)).chain(or_empty(gene)).collect()
}

fn site_cells(site: &Option<BestSite>) -> [Cell; 4] {
    or_empty(site.as_ref().map(|&BestSite(start, is_minus, offset, score)| {
        [
            Cell::whole(start),
            Cell::strand(is_minus),
            Cell::whole(offset),
            Cell::fixed(f64::from(score) / 100.0, 2),
        ]
    }))
}

/// The peaks that hold one motif.
#[derive(Clone, Copy)]
struct Holders<'a> {
    list: &'a PeakList,
    found: &'a Discovered,
    motif: usize,
}

impl<'a> Holders<'a> {
    fn all(discovery: &'a Discovery) -> impl Iterator<Item = Self> {
        let significant =
            move || discovery.motifs.iter().take_while(|found| found.significant).enumerate();
        discovery.peaks.iter().flat_map(move |list| {
            significant().map(move |(motif, found)| Self { list, found, motif })
        })
    }

    fn rows(self) -> impl Iterator<Item = (&'a PeakRow, &'a BestSite)> {
        self.list
            .rows
            .iter()
            .filter_map(move |row| Some((row, row.sites.get(self.motif)?.as_ref()?)))
    }

    /// Each peak, with its best site as the thick part.
    fn bed(self) -> String {
        let width = self.found.motif.matrix.width() as u64;
        let line = |(row, &BestSite(at, is_minus, _, score)): (&PeakRow, &BestSite)| {
            let Place(chromosome, start, end, _) = row.place.as_ref()?;
            let [from, to] = [at, at + width].map(|position| position.max(*start).min(*end));
            let (score, strand) = ((score / 10).clamp(0, 1000), if is_minus { '-' } else { '+' });
            Some(format!(
                "{}\t{start}\t{end}\t{}\t{score}\t{strand}\t{from}\t{to}\n",
                text_cell(chromosome),
                text_cell(&row.name)
            ))
        };
        self.rows().filter_map(line).collect()
    }

    fn genes(self) -> String {
        let mut seen = BTreeSet::new();
        let names = self.rows().filter_map(|(row, _)| Some(&row.gene.as_ref()?.0));
        names
            .filter(|name| seen.insert(*name))
            .map(|name| format!("{}\n", text_cell(name)))
            .collect()
    }

    fn files(self) -> impl Iterator<Item = OutputFile<'a>> {
        let has = |is: fn(&PeakRow) -> bool| self.list.rows.iter().any(is);
        let id = file_stem(&self.found.motif.id);
        let bed = has(|row| row.place.is_some())
            .then(|| OutputFile::new(format!("peaks_with_{id}.bed"), move || self.bed()));
        let genes = has(|row| row.gene.is_some())
            .then(|| OutputFile::new(format!("genes_with_{id}.txt"), move || self.genes()));
        bed.into_iter().chain(genes)
    }

    fn key(self) -> String {
        format!("peaks with {}", self.motif)
    }

    fn table(self) -> Rows<'a> {
        let (all, columns) = (
            Vec::from_iter(self.rows()),
            format!("{PEAK_COLUMNS} site_{}", SITE_COLUMNS.join(" site_")),
        );
        let has_places = all.iter().any(|row| row.0.place.is_some());
        let has_genes = all.iter().any(|row| row.0.gene.is_some());
        let name = format!("peaks_with_{}", file_stem(&self.found.motif.id));
        let rows = Rows::new(&name, &columns, all.len(), move |at| {
            peak_cells(all[at].0).into_iter().chain(site_cells(&Some(all[at].1.clone()))).collect()
        });
        let rows = if has_genes { rows } else { rows.without(5..8) };
        if has_places { rows } else { rows.without(1..5) }
    }

    fn listing(self) -> Listing {
        let (count, motif) = (self.rows().count(), &self.found.motif);
        let noun = match self.list.rows.first() {
            _ if self.list.are_promoters => "promoter",
            Some(PeakRow { place: Some(_), .. }) => "peak",
            _ => "sequence",
        };
        let known =
            if motif.name.is_empty() { String::new() } else { format!(" ({})", motif.name) };
        let title = format!("{} with {}{known}", counted(count, noun), self.found.consensus);
        Listing::of_rows(&title, &self.key(), &self.table()).saved_as(
            ["peaks.tsv".to_owned()]
                .into_iter()
                .chain(self.files().map(|file| file.name))
                .collect(),
        )
    }
}

fn table(discovery: &Discovery, list: &PeakList) -> Table {
    let of_motif = |holders: Holders| {
        SITE_COLUMNS.map(|column| format!(" {}_{column}", holders.found.motif.id))
    };
    let columns: String = Holders::all(discovery).flat_map(of_motif).collect();
    let count = Holders::all(discovery).count();
    let row = |row: &PeakRow| {
        let sites = (0..count).flat_map(|motif| site_cells(row.sites.get(motif).unwrap_or(&None)));
        peak_cells(row).into_iter().chain(sites).collect()
    };
    Table::new("peaks", &format!("{PEAK_COLUMNS}{columns}"), list.rows.iter().map(row))
}

pub fn files(discovery: &Discovery) -> impl Iterator<Item = OutputFile<'_>> {
    let all = discovery
        .peaks
        .iter()
        .map(move |list| OutputFile::table("peaks.tsv", move || table(discovery, list)));
    all.chain(Holders::all(discovery).flat_map(Holders::files))
}

pub fn listings(discovery: &Discovery) -> impl Iterator<Item = Listing> {
    Holders::all(discovery).map(Holders::listing)
}

pub fn rows<'a>(discovery: &'a Discovery, key: &str) -> Option<Rows<'a>> {
    Holders::all(discovery).find(|holders| holders.key() == key).map(Holders::table)
}
