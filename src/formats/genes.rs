//! Gene annotations as GTF, GFF3 or BED12, reduced to each gene's names and its start.
//!
//! The parsers of `noodles` hold a file to the letter of its specification, which one that a
//! spreadsheet has saved again does not meet, so these are read as any other table.

use super::{
    Source, grouped, limits,
    peaks::{self, ATTRIBUTES, attribute, is_strand},
    quoted,
    table::{Head, Table, signed},
};
use crate::Result;
use std::collections::BTreeMap;

const TYPE: usize = 2;
/// The fields of BED12 that make it a gene: the number of its exons, and their sizes.
const BLOCK_COUNT: usize = 9;
const BLOCK_SIZES: usize = 10;
/// Most rows are of these types, which add nothing to a gene that has a row of its own.
const PARTS: [&str; 8] = [
    "exon",
    "CDS",
    "UTR",
    "five_prime_UTR",
    "three_prime_UTR",
    "five_prime_utr",
    "three_prime_utr",
    "start_codon",
];

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Gene {
    pub id: String,
    /// Its symbol, or else its id.
    pub name: String,
    /// The ids of its transcripts, and its other names.
    pub aliases: Vec<String>,
    /// Such as "protein_coding"; empty if the file does not say.
    pub biotype: String,
    pub chromosome: String,
    /// 0-based, and the end is not included.
    pub start: u64,
    pub end: u64,
    pub is_minus: bool,
}

impl Gene {
    /// The position of its first transcribed letter, from 0.
    pub fn first_letter(&self) -> u64 {
        if self.is_minus { self.end.saturating_sub(1) } else { self.start }
    }
}

pub struct Genes {
    pub format: &'static str,
    pub genes: Vec<Gene>,
    pub warnings: Vec<String>,
}

fn is_gene(feature: &str) -> bool {
    feature.ends_with("gene")
}

/// Whether the rows have a strand and exons.
fn is_bed12(head: &Head) -> bool {
    let has_blocks = |row: &Vec<String>| {
        let count = row.get(BLOCK_COUNT).and_then(|count| signed(count));
        count
            .zip(row.get(BLOCK_SIZES))
            .is_some_and(|(count, sizes)| sizes.split_terminator(',').count() as i64 == count)
    };
    is_strand(head, 5)
        && head
            .rows
            .iter()
            .all(|row| row.get(5).is_some_and(|strand| strand != ".") && has_blocks(row))
}

/// Whether a table holds genes with their parts, and not just intervals.
pub fn is_annotation(head: &Head) -> bool {
    let is_part = |feature: &str| {
        is_gene(feature) || ["transcript", "mRNA"].contains(&feature) || PARTS.contains(&feature)
    };
    match peaks::gff(head) {
        // Ensembl's files begin with many rows of other types.
        Some(_) => head.cells(TYPE).any(|feature| {
            is_part(feature) || ["chromosome", "biological_region"].contains(&feature)
        }),
        None => {
            head.width == 12 && is_bed12(head) && head.cells(BLOCK_COUNT).any(|count| count != "1")
        }
    }
}

pub fn read(source: &Source) -> Result<Genes> {
    let mut table = Table::open(source, limits::GENOME_BYTES)?;
    let (format, mut genes, warnings) = match peaks::gff(&table.head) {
        Some(columns) => (columns.format, from_features(&mut table)?, table.warnings()),
        None => from_intervals(source)?,
    };
    if genes.is_empty() {
        return Err(source.refuse("there are no genes", "Give an annotation as GTF, GFF3 or BED12"));
    }
    genes
        .iter_mut()
        .filter(|gene| gene.name.is_empty())
        .for_each(|gene| gene.name = gene.id.clone());
    Ok(Genes { format, genes, warnings })
}

/// Each row of a table of named, stranded intervals is a gene.
fn from_intervals(source: &Source) -> Result<(&'static str, Vec<Gene>, Vec<String>)> {
    let file = peaks::read(source, None)?;
    let gene = |peak: peaks::Peak| match (peak.name, peak.is_minus) {
        (Some(id), Some(is_minus)) => Ok(Gene {
            id,
            chromosome: peak.chromosome,
            start: peak.start,
            end: peak.end,
            is_minus,
            ..Gene::default()
        }),
        _ => Err(source
            .refuse("a gene needs a name and a strand", "Give an annotation as GTF, GFF3 or BED12")
            .at_line(peak.line)),
    };
    Ok((file.format, file.peaks.into_iter().map(gene).collect::<Result<_>>()?, file.warnings))
}

fn from_features(table: &mut Table) -> Result<Vec<Gene>> {
    let (mut genes, mut has_own_row) = (Vec::<Gene>::new(), Vec::new());
    // The gene that each id, of a gene or of a transcript, belongs to on each chromosome.
    let mut owners = BTreeMap::<(String, String), usize>::new();
    while table.advance()? {
        let is_part =
            table.line().split('\t').nth(TYPE).is_some_and(|feature| PARTS.contains(&feature));
        if is_part && has_own_row.last() == Some(&true) {
            continue;
        }
        let row = table.row();
        let place =
            |column: usize| row.get(column).and_then(|cell| signed(cell)).filter(|&at| at > 0);
        let (Some(start), Some(end), Some(&strand)) = (place(3), place(4), row.get(6)) else {
            let cause = format!("{} is not a row of GTF or GFF3", quoted(table.line()));
            return Err(table.refuse(
                cause,
                "Each row needs nine columns, with its start and end as the fourth and fifth",
            ));
        };
        let (feature, attributes) = (row[TYPE], row[ATTRIBUTES.min(row.len())..].join(";"));
        let get = |keys: &[&str]| attribute(&attributes, keys);
        let key = |id: &str| (row[0].to_owned(), id.to_owned());
        let (own_id, parent) = (get(&["ID"]), get(&["Parent"]));
        let is_transcript = feature.ends_with("RNA") || feature.ends_with("transcript");
        let owner_id = match (&own_id, parent) {
            (_, Some(parent)) => parent.split(',').next().map(str::to_owned),
            (Some(id), None) => (is_gene(feature) || is_transcript).then(|| id.clone()),
            (None, None) => get(&["gene_id"]),
        };
        let strand = strand.trim_start_matches('\'');
        let Some(owner_id) = owner_id.filter(|_| ["+", "-"].contains(&strand)) else { continue };
        let span = start as u64 - 1..end as u64;
        let index = *owners.entry(key(&owner_id)).or_insert(genes.len());
        if index == genes.len() {
            if index == limits::RECORDS {
                let cause =
                    format!("there are more than the limit of {} genes", grouped(limits::RECORDS));
                return Err(table.refuse(cause, "Give the genes of one genome"));
            }
            let id = get(&["gene_id"]).unwrap_or_else(|| bare(&owner_id).to_owned());
            genes.push(Gene {
                id,
                chromosome: row[0].into(),
                start: span.start,
                end: span.end,
                is_minus: strand == "-",
                ..Gene::default()
            });
            has_own_row.push(false);
        }
        let gene = &mut genes[index];
        if is_gene(feature) {
            (gene.start, gene.end, has_own_row[index]) = (span.start, span.end, true);
            // SGD's Name is the systematic one, and its symbol is under `gene`.
            gene.name = get(&["gene_name", "gene", "Name"]).unwrap_or_default();
        } else if !has_own_row[index] {
            (gene.start, gene.end) = (gene.start.min(span.start), gene.end.max(span.end));
        }
        if gene.name.is_empty() {
            gene.name = get(&["gene_name", "gene"]).unwrap_or_default();
        }
        if gene.biotype.is_empty() {
            gene.biotype = get(&["gene_type", "gene_biotype", "biotype"]).unwrap_or_default();
        }
        if is_gene(feature) || is_transcript || own_id.is_none() {
            let others = [
                get(&["transcript_id"]),
                get(&["Name"]),
                get(&["locus_tag"]),
                own_id.as_deref().map(|id| bare(id).to_owned()),
            ];
            for alias in others.into_iter().flatten().filter(|alias| *alias != gene.id) {
                if !gene.aliases.contains(&alias) {
                    gene.aliases.push(alias);
                }
            }
            owners.extend(own_id.map(|id| (key(&id), index)));
        }
    }
    Ok(genes)
}

/// An id without the prefix that Ensembl or NCBI gives it in GFF3.
fn bare(id: &str) -> &str {
    ["gene:", "transcript:", "gene-", "rna-"]
        .iter()
        .find_map(|prefix| id.strip_prefix(prefix))
        .unwrap_or(id)
}
