//! Finding the genes of an annotation by what a list or a table calls them.

use super::directory::Directory;
use crate::formats::genes::Gene;
use crate::formats::genome::{Chromosome, Names};
use crate::formats::peaks::Columns;
use crate::formats::table::{Head, Holds, Table};
use crate::formats::{Source, limits};

pub struct GeneNames<'a> {
    genes: &'a [Gene],
    own: Directory,
    aliases: Directory,
}

impl<'a> GeneNames<'a> {
    pub fn new(genes: &'a [Gene]) -> Self {
        let [mut own, mut aliases] = <[Directory; 2]>::default();
        for (index, gene) in genes.iter().enumerate() {
            [&gene.id, &gene.name].iter().for_each(|name| own.add(index, name));
            gene.aliases.iter().for_each(|alias| aliases.add(index, alias));
        }
        Self { genes, own, aliases }
    }

    /// A gene's own name counts before another's alias.
    fn find_whole(&self, name: &str) -> Option<Vec<usize>> {
        self.own.find(name).or_else(|| self.aliases.find(name))
    }

    /// Also by an id and a symbol that are joined, whichever comes first and whatever lies between.
    pub fn find(&self, name: &str) -> Option<Vec<usize>> {
        let by_halves = |(at, mark): (usize, &str)| {
            let halves = [&name[..at], name[at + mark.len()..].trim_matches(['(', ')', ' '])];
            let [first, second] = halves.map(|half| self.find_whole(half).unwrap_or_default());
            Some(Vec::from_iter(first.into_iter().filter(|gene| second.contains(gene))))
                .filter(|both| !both.is_empty())
        };
        self.find_whole(name)
            .or_else(|| name.match_indices(|c: char| !c.is_alphanumeric()).find_map(by_halves))
    }

    /// Whether most rows of a table span the gene that they name. A peak's row may name a gene too,
    /// but has an extent of its own.
    pub fn are_spanned_by(&self, GeneTable { head, columns, .. }: &GeneTable) -> bool {
        let spans = |row: &Vec<String>, column: usize| {
            let (chromosome, start, end) = columns.place.of(row)?;
            let own = Names::new(&[Chromosome { name: chromosome.into(), length: 0 }]);
            let is_spanned = |gene: &Gene| {
                let (from, to) = (gene.start as i64, gene.end as i64);
                own.find(&gene.chromosome).is_some()
                    && 2 * (end.min(to) - start.max(from)) > end.max(to) - start.min(from)
            };
            self.find(row.get(column)?)?.into_iter().find(|&at| is_spanned(&self.genes[at]))
        };
        let fits = |&column: &usize| {
            2 * head.rows.iter().filter_map(|row| spans(row, column)).count() > head.rows.len()
        };
        head.subjects().iter().any(fits)
    }
}

/// A table of intervals whose rows may be genes.
pub struct GeneTable {
    head: Head,
    columns: Columns,
    /// Whether its headings and its lengths say so.
    pub is_likely: bool,
}

impl GeneTable {
    /// Genes have names, and differ in length, and have no summits.
    pub fn of(source: &Source) -> Option<Self> {
        /// Half of all genes are longer, even in yeast, and few peaks are.
        const LONG: i64 = 1000;
        let head = Table::open(source, limits::TABLE_BYTES).ok()?.head;
        let columns = Columns::find(&head).ok()??;
        let mut lengths: Vec<i64> = head
            .rows
            .iter()
            .filter_map(|row| columns.place.of(row))
            .map(|at| at.2 - at.1)
            .collect();
        lengths.sort_unstable();
        let is_headed = head.holding(Holds::Name).any(|at| head.heading(at).says_gene());
        let is_stranded = columns.strand.is_some_and(|at| head.holds(at) == Holds::Strand);
        let is_possible = columns.summit.is_none()
            && columns.blocks.is_none()
            && lengths.first() != lengths.last()
            && !head.subjects().is_empty()
            && (is_stranded || !head.names.is_empty());
        let is_likely = is_headed && lengths.get(lengths.len() / 2) >= Some(&LONG);
        is_possible.then_some(Self { head, columns, is_likely })
    }
}
