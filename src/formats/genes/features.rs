//! The genes among the features of GFF3 and GTF, whose rows may come in any order.
//!
//! In GFF3, a gene is a feature of a type of gene, whatever its parent, or a transcript that has
//! none. In GTF, it is the rows of one `gene_id` that lie in one place.

use super::Gene;
use crate::Result;
use crate::formats::peaks::{ATTRIBUTES, attribute, attributes, unescaped};
use crate::formats::table::{self, Table, signed};
use crate::formats::{grouped, limits, quoted};
use std::collections::BTreeMap;

pub const TYPE: usize = 2;
/// SGD's and WormBase's `Name` is the systematic one, so it comes last.
const SYMBOLS: [&str; 5] = ["gene_name", "gene_symbol", "gene", "locus", "symbol"];
const ALIASES: [&str; 8] = [
    "transcript_id",
    "Name",
    "locus_tag",
    "old_locus_tag",
    "sequence_name",
    "standard_name",
    "Alias",
    "gene_synonym",
];
/// What Ensembl, WormBase and NCBI put before an id in GFF3.
const PREFIXES: [&str; 6] = ["gene:", "transcript:", "Gene:", "Transcript:", "gene-", "rna-"];

#[derive(Clone, Copy, PartialEq)]
pub enum Level {
    Gene,
    Transcript,
    Part,
    Other,
}

impl Level {
    pub fn of(feature: &str) -> Self {
        let ends = |endings: &[&str]| endings.iter().any(|ending| feature.ends_with(ending));
        if feature.ends_with("gene") {
            Self::Gene
        } else if ends(&["RNA", "transcript"]) {
            Self::Transcript
        } else if ends(&["exon", "CDS", "UTR", "utr", "_codon"]) {
            Self::Part
        } else {
            Self::Other
        }
    }
}

/// A gene, a transcript, or the parts of one that has no row of its own.
struct Feature {
    gene: Gene,
    level: Level,
    /// GFF3's `Parent`, or GTF's `gene_id`.
    parent: Option<String>,
}

fn bare(id: &str) -> &str {
    PREFIXES.iter().find_map(|prefix| id.strip_prefix(prefix)).unwrap_or(id)
}

impl Gene {
    fn cover(&mut self, other: &Self) {
        (self.start, self.end) = (self.start.min(other.start), self.end.max(other.end));
    }

    fn take_names(&mut self, other: Self) {
        for (own, theirs) in [(&mut self.name, other.name), (&mut self.biotype, other.biotype)] {
            if own.is_empty() {
                *own = theirs;
            }
        }
        for alias in other.aliases {
            if alias != self.id && !self.aliases.contains(&alias) {
                self.aliases.push(alias);
            }
        }
    }

    fn described(self, text: &str, level: Level, id: &str) -> Self {
        let get = |keys: &[&str]| attribute(text, keys);
        let listed = |key: &'static str| attributes(text, key).flat_map(|value| value.split(','));
        let numbers = ["Dbxref", "db_xref"]
            .into_iter()
            .flat_map(listed)
            .filter_map(|id| id.strip_prefix("GeneID:"));
        let aliases = ALIASES.into_iter().flat_map(listed).chain(numbers).chain([bare(id)]);
        Self {
            id: get(&["gene_id"]).unwrap_or_else(|| bare(id).to_owned()),
            name: get(&SYMBOLS)
                .or_else(|| get(&["Name"]).filter(|_| level == Level::Gene))
                .unwrap_or_default(),
            aliases: aliases.map(unescaped).collect(),
            biotype: get(&["gene_type", "gene_biotype", "biotype"]).unwrap_or_default(),
            ..self
        }
    }
}

#[derive(Default)]
struct Features {
    all: Vec<Feature>,
    /// By chromosome and id. In GTF, a transcript's id follows its gene's and its strand.
    numbers: BTreeMap<(String, String), usize>,
}

impl Features {
    fn read(table: &mut Table) -> Result<Self> {
        let (mut features, mut latest) = (Self::default(), String::new());
        while table.advance()? {
            // Most rows are parts of the transcript above them, and add nothing to it.
            let mut cells = table.line().split('\t');
            if cells.nth(TYPE).map(Level::of) == Some(Level::Part)
                && let Some(text) = cells.next_back()
                && attributes(
                    text,
                    if text.contains("Parent=") { "Parent" } else { "transcript_id" },
                )
                .next()
                    == Some(&latest)
            {
                continue;
            }
            let row = table.row();
            let place =
                |column: usize| row.get(column).and_then(|cell| signed(cell)).filter(|&at| at > 0);
            let (Some(start), Some(end), Some(&strand)) = (place(3), place(4), row.get(6)) else {
                return Err(table.refuse(
                    format!("{} is not a row of GTF or GFF3", quoted(table.line())),
                    "Each row needs nine columns, with its start and end as the fourth and fifth",
                ));
            };
            let (level, text) = (Level::of(row[TYPE]), row[ATTRIBUTES.min(row.len())..].join(";"));
            let Some(is_minus) = table::strand(strand).filter(|_| level != Level::Other) else {
                continue;
            };
            let gene = Gene {
                chromosome: row[0].into(),
                start: start as u64 - 1,
                end: end as u64,
                is_minus,
                ..Gene::default()
            };
            features.add(gene, level, &text);
            if level == Level::Transcript {
                latest = attribute(&text, &["ID", "transcript_id"]).unwrap_or_default();
            }
            if features.all.len() > limits::RECORDS {
                let cause = format!(
                    "there are more than the limit of {} genes and transcripts",
                    grouped(limits::RECORDS)
                );
                return Err(table.refuse(cause, "Give the genes of one genome"));
            }
        }
        Ok(features)
    }

    fn add(&mut self, gene: Gene, level: Level, text: &str) {
        let get = |key: &str| attribute(text, &[key]);
        let first_parent = attributes(text, "Parent").next().and_then(|all| all.split(',').next());
        let (key, id, parent) = match (get("ID"), first_parent.map(unescaped), get("gene_id")) {
            // A part stands in for its parent, until that one's own row is met.
            (_, Some(parent), _) if level == Level::Part => (parent.clone(), parent, None),
            (Some(id), parent, _) => (id.clone(), id, parent),
            (None, Some(parent), _) => {
                (format!("{parent} {}", gene.start), parent.clone(), Some(parent))
            }
            (None, None, Some(id)) if level == Level::Gene => {
                let is_copy = self.numbers.contains_key(&(gene.chromosome.clone(), id.clone()));
                (if is_copy { format!("{id} {}", gene.start) } else { id.clone() }, id, None)
            }
            (None, None, Some(id)) => {
                let key =
                    format!("{id} {} {}", gene.is_minus, get("transcript_id").unwrap_or_default());
                (key, id.clone(), Some(id))
            }
            (None, None, None) => match get("Name").filter(|_| level == Level::Gene) {
                Some(name) => (name.clone(), name, None),
                None => return,
            },
        };
        let number = *self.numbers.entry((gene.chromosome.clone(), key)).or_insert(self.all.len());
        let described =
            |gene: Gene| Feature { gene: gene.described(text, level, &id), level, parent };
        match self.all.get_mut(number) {
            None => self.all.push(described(gene)),
            Some(known) if known.level == Level::Part && level != Level::Part => {
                *known = described(gene)
            }
            Some(known) if known.level == level && known.gene.is_minus == gene.is_minus => {
                known.gene.cover(&gene)
            }
            Some(_) => {}
        }
    }

    /// The gene with a row of its own that a feature belongs to, through its parent or its parent's.
    fn owner(&self, feature: &Feature) -> Option<usize> {
        let parent = |child: &Feature| {
            self.numbers.get(&(child.gene.chromosome.clone(), child.parent.clone()?)).copied()
        };
        let ancestors = std::iter::successors(parent(feature), |&at| parent(&self.all[at]));
        ancestors.take(4).filter(|&at| self.all[at].level == Level::Gene).last()
    }
}

pub fn genes(table: &mut Table) -> Result<Vec<Gene>> {
    let features = Features::read(table)?;
    let owners: Vec<Option<usize>> = features.all.iter().map(|one| features.owner(one)).collect();
    let has_rows = features.all.iter().any(|one| one.level == Level::Gene);
    let (mut genes, mut owned, mut orphans) = (BTreeMap::new(), Vec::new(), Vec::new());
    for (number, (Feature { mut gene, level, parent }, owner)) in
        features.all.into_iter().zip(owners).enumerate()
    {
        match (owner, level, parent) {
            (Some(owner), ..) => owned.push((owner, gene)),
            (None, Level::Gene, _) => _ = genes.insert(number, gene),
            // Beside genes, loose parts in GFF3 are those of alignments and predictions.
            (None, Level::Part, None) if has_rows => {}
            (None, _, parent) => {
                if let Some(parent) = parent.filter(|_| gene.aliases.contains(&gene.id)) {
                    gene.id = bare(&parent).to_owned();
                }
                orphans.push((number, gene));
            }
        }
    }
    for (owner, transcript) in owned {
        genes.entry(owner).and_modify(|gene: &mut Gene| gene.take_names(transcript));
    }
    // Transcripts of one id are one gene where they overlap, and copies of it where they do not.
    fn place(gene: &Gene) -> (&str, &str, bool) {
        (&gene.chromosome, &gene.id, gene.is_minus)
    }
    orphans.sort_by(|a, b| (place(&a.1), a.1.start).cmp(&(place(&b.1), b.1.start)));
    orphans.dedup_by(|(number, next), (first, kept)| {
        let is_same = place(next) == place(kept) && next.start < kept.end;
        if is_same {
            kept.cover(next);
            kept.take_names(std::mem::take(next));
            *first = (*first).min(*number);
        }
        is_same
    });
    genes.extend(orphans);
    Ok(genes.into_values().collect())
}
