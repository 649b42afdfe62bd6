//! The expression of genes in a job's cells: which columns of the table are those cells, and each gene's level there.

use super::Inputs;
use super::directory::{Directory, unmatched};
use super::gene_names::GeneNames;
use super::genes::read_genes;
use crate::base::motif::naming::vertebrate_symbols;
use crate::formats::expression::{EXPRESSION, Reader, UNITS};
use crate::formats::genes::Gene;
use crate::formats::table::plain_name;
use crate::formats::values::Key;
use crate::formats::{Source, base_name, counted, quoted};
use crate::job::settings::{Declared, FileKind, Topic, file};
use crate::{Error, Notice, Result};
use std::collections::BTreeSet;

/// A gene with less than this share of a sample's sum is silent: 1 TPM.
const SILENT: f64 = 1e-6;
/// A shorter table is an excerpt, whose sum says too little. In it a level below 1 is silent.
const WHOLE_TABLE: usize = 5000;
pub const FOR_PROTEINS: &str =
    "A table of the genes' expression in the same cells, to name each motif's likely protein";

pub fn expression(help: &'static str) -> Declared<Option<String>> {
    file(None, &[], "Expression", help).other_files(&[FileKind::Values]).under(Topic::Main)
}

/// Whether a table of values, whose rows have these keys, holds the levels of genes.
pub fn is_expression(source: &Source, keys: &[Key]) -> bool {
    /// A list of a few hundred genes has fewer factors, and a table of peaks has none.
    const TELLING_FACTORS: usize = 100;
    let factors = BTreeSet::from_iter(vertebrate_symbols());
    let is_gene =
        |name: &&str| name.starts_with("ENS") || factors.contains(name.to_uppercase().as_str());
    let genes = keys.iter().filter_map(|key| key.name.as_deref()).filter(is_gene);
    genes.count() >= TELLING_FACTORS && Reader::open(source).is_ok_and(|table| !table.has_changes())
}

/// The mean of some columns.
pub struct Sample {
    pub name: String,
    levels: Vec<Option<f64>>,
    pub silent_below: f64,
}

pub struct Levels {
    /// There is at least one.
    pub samples: Vec<Sample>,
    /// Indices into those: one for all conditions, or else one for each, where the table has it.
    of_conditions: Vec<Option<usize>>,
    /// What the table calls each gene.
    names: Vec<Vec<String>>,
    rows: Directory,
}

fn words(text: &str) -> Vec<String> {
    let words = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.map(str::to_lowercase).collect()
}

/// A column's words without its unit and the mark of its replicate, such as "rep2".
fn stem(label: &str) -> Vec<String> {
    let mut words = words(label);
    words.retain(|word| !UNITS.contains(&word.as_str()));
    let is_mark = |word: &String| {
        ["rep", "replicate", "r"].contains(&word.trim_end_matches(|c: char| c.is_ascii_digit()))
    };
    words.truncate(words.iter().rposition(is_mark).unwrap_or(words.len()));
    words
}

/// The columns that a name points to: the one of that name, or the replicates of the one sample that it mentions.
fn columns_of(name: &str, labels: &[(usize, String)]) -> Option<Vec<usize>> {
    let holds = |whole: &[String], part: &[String]| {
        !part.is_empty() && whole.windows(part.len()).any(|window| window == part)
    };
    let own = words(name);
    let exact = labels.iter().find(|label| plain_name(&label.1) == plain_name(name));
    let mentioned =
        |label: &&(usize, String)| holds(&own, &stem(&label.1)) || holds(&stem(&label.1), &own);
    let found: Vec<&(usize, String)> =
        exact.map_or_else(|| labels.iter().filter(mentioned).collect(), |one| vec![one]);
    let is_one = found.iter().all(|label| stem(&label.1) == stem(&found[0].1));
    (is_one && !found.is_empty()).then(|| found.iter().map(|label| label.0).collect())
}

/// The columns that a file's name mentions, or else its folder's.
fn columns_of_path(path: &str, labels: &[(usize, String)]) -> Option<Vec<usize>> {
    path.rsplit(['/', '\\']).take(2).find_map(|place| columns_of(place, labels))
}

/// For each condition its columns, or one entry for all conditions.
fn choose(
    inputs: &mut Inputs,
    reader: &Reader,
    conditions: &[String],
) -> Result<Vec<Option<Vec<usize>>>> {
    let (head, labels) = (reader.head(), labels(reader));
    let paths =
        Vec::from_iter([inputs.input].into_iter().chain(inputs.further.iter().map(String::as_str)));
    let of_condition = |(at, name): (usize, &String)| {
        let path = paths.get(at).filter(|_| paths.len() > 1);
        columns_of(name, &labels).or_else(|| columns_of_path(path?, &labels))
    };
    let of_each: Vec<_> = conditions.iter().enumerate().map(of_condition).collect();
    if of_each.iter().flatten().count() >= 2 && labels.len() >= 2 {
        let lacking = conditions.iter().zip(&of_each).filter(|pair| pair.1.is_none());
        let lacking: Vec<String> = lacking.map(|pair| quoted(pair.0)).collect();
        if !lacking.is_empty() {
            inputs
                .warn(format!("The table of expression has no column for {}.", lacking.join(", ")));
        }
        return Ok(of_each);
    } else if is_settled(reader) {
        return Ok(vec![Some(reader.samples.clone())]);
    }
    if let Some(columns) = columns_of_path(inputs.input, &labels).filter(|_| conditions.len() < 2) {
        inputs.warn(Notice::routine(format!(
            "Expression was taken from {}, which the input's name or folder mentions. Set columns to {EXPRESSION}=NAME for another.",
            quoted(&head.label(columns[0]))
        )));
        return Ok(vec![Some(columns)]);
    }
    let cause = match conditions {
        [first, _, ..] => format!(
            "the columns of expression are not named for the samples, such as {}",
            quoted(first)
        ),
        _ => format!(
            "there are {} of expression, and nothing says which is your cells'",
            counted(labels.len(), "column")
        ),
    };
    Err(ask(reader, cause))
}

fn labels(reader: &Reader) -> Vec<(usize, String)> {
    reader.samples.iter().map(|&at| (at, reader.head().label(at))).collect()
}

/// Whether its columns are those of one sample, or the user has chosen some.
fn is_settled(reader: &Reader) -> bool {
    let labels = labels(reader);
    reader.are_chosen || labels.iter().all(|label| stem(&label.1) == stem(&labels[0].1))
}

fn ask(reader: &Reader, cause: String) -> Error {
    let answers = labels(reader).into_iter().map(|label| (label.1.clone(), label.1));
    reader.head().ask(cause, EXPRESSION, answers.collect())
}

/// The question that a table of several samples leaves open, for its card in the page.
pub fn which_cells(source: &Source) -> Option<Error> {
    let reader = Reader::open(source).ok().filter(|reader| !is_settled(reader))?;
    Some(ask(&reader, "there are several samples".into()))
}

/// Such as ENSG00000102145 or NM_002049. No symbol has as many digits.
fn is_accession(name: &str) -> bool {
    name.split(|c: char| !c.is_ascii_digit()).any(|digits| digits.len() >= 6)
}

impl Levels {
    /// `conditions` is empty for an analysis of one set of cells.
    pub fn read(inputs: &mut Inputs, name: &str, conditions: &[String]) -> Result<Self> {
        let reader = Reader::open(&inputs.files.open_as_stage(name, "Reading the expression")?)?;
        let mut groups = Vec::<Vec<usize>>::new();
        let mut place = |columns: Vec<usize>| {
            groups.iter().position(|other| *other == columns).unwrap_or_else(|| {
                groups.push(columns);
                groups.len() - 1
            })
        };
        let of_conditions = choose(inputs, &reader, conditions)?
            .into_iter()
            .map(|own| own.map(&mut place))
            .collect();
        let mut wanted: Vec<usize> = groups.concat();
        wanted.sort_unstable();
        wanted.dedup();
        let label = |at: &usize| match reader.head().is_unnamed(*at) {
            true => base_name(name).to_owned(),
            false => reader.head().label(*at),
        };
        let labels: Vec<String> = wanted.iter().map(label).collect();
        let table = reader.read(&wanted)?;
        let least = if table.names.len() < WHOLE_TABLE { 1.0 } else { f64::MIN_POSITIVE };
        let sample = |columns: Vec<usize>| {
            let places =
                Vec::from_iter(columns.iter().filter_map(|at| wanted.binary_search(at).ok()));
            let mean = |row: usize| {
                let given = || places.iter().filter_map(|&at| table.levels[at][row]);
                given().next().map(|_| given().sum::<f64>() / given().count() as f64)
            };
            let levels: Vec<Option<f64>> = (0..table.names.len()).map(mean).collect();
            let name = match places[..] {
                [only] => labels[only].clone(),
                _ => format!("{} and {} more", labels[places[0]], places.len() - 1),
            };
            let silent_below = (SILENT * levels.iter().flatten().sum::<f64>()).max(least);
            Sample { name, silent_below, levels }
        };
        let samples = groups.into_iter().map(sample).collect();
        let mut rows = Directory::default();
        for (row, names) in table.names.iter().enumerate() {
            names.iter().for_each(|name| rows.add(row, name));
        }
        let summary = format!("{} ({})", counted(table.names.len(), "gene"), table.columns);
        inputs.note(EXPRESSION, name, table.names.len(), summary, &table.warnings);
        Ok(Self { samples, of_conditions, names: table.names, rows })
    }

    /// Factors go by their symbols, so a table of ids gets them from the annotation `genes`, or is refused.
    pub fn with_symbols(
        mut self,
        inputs: &mut Inputs,
        name: &str,
        genes: Option<&str>,
    ) -> Result<Self> {
        let has_symbol = |names: &&Vec<String>| {
            names.iter().flat_map(|name| name.split('|')).any(|part| !is_accession(part))
        };
        if 2 * self.names.iter().filter(has_symbol).count() > self.names.len() {
            return Ok(self);
        }
        let annotation =
            genes.map(|genes| read_genes(inputs, genes)).transpose()?.unwrap_or_default();
        let (known, mut named) = (GeneNames::new(&annotation), 0);
        for (row, names) in self.names.iter_mut().enumerate() {
            let found = names.iter().find_map(|name| known.find(name)?.first().copied());
            if let Some(symbol) =
                found.map(|at| &annotation[at].name).filter(|name| !is_accession(name))
            {
                self.rows.add(row, symbol);
                names.push(symbol.clone());
                named += 1;
            }
        }
        if named > 0 {
            return Ok(self);
        }
        let example = self.names.iter().flatten().next().map_or(String::new(), |id| quoted(id));
        let cause = format!("the genes have ids, such as {example}, and no symbols");
        let remedy = "Add a column of symbols, or give an annotation with these ids as genes";
        Err(Error::refused(cause, remedy).in_file(name))
    }

    /// Whether each gene is expressed in the first sample; nothing for one that the table lacks. The rows that match no
    /// gene get a notice.
    pub fn of_genes(
        &self,
        inputs: &mut Inputs,
        name: &str,
        genes: &[Gene],
    ) -> Result<Vec<Option<bool>>> {
        let (known, sample) = (GeneNames::new(genes), &self.samples[0]);
        let (mut rows, mut missing) = (vec![Vec::new(); genes.len()], Vec::new());
        for (row, names) in self.names.iter().enumerate() {
            match names.iter().find_map(|name| known.find(name)) {
                Some(own) => own.into_iter().for_each(|gene| rows[gene].push(row)),
                None => missing.extend(names.first().map(String::as_str)),
            }
        }
        if rows.iter().all(Vec::is_empty) {
            let example = genes.first().map_or(String::new(), |gene| quoted(&gene.name));
            let remedy = format!("Give names or ids such as {example}, from the same species");
            return Err(
                Error::refused("no row is that of a gene in the annotation", remedy).in_file(name)
            );
        }
        let notice =
            unmatched(&missing, "gene").map(|text| Notice::from(text).in_file(base_name(name)));
        inputs.warnings.extend(notice);
        Ok(rows.iter().map(|rows| Some(sample.level(rows)? >= sample.silent_below)).collect())
    }

    /// Which of `samples` a condition has, if any.
    pub fn sample_of(&self, condition: usize) -> Option<usize> {
        match self.of_conditions[..] {
            [for_all] => for_all,
            _ => *self.of_conditions.get(condition)?,
        }
    }

    /// The rows of a gene, by its symbol or its id in any letter case.
    pub fn rows_of(&self, gene: &str) -> Option<Vec<usize>> {
        self.rows.find(gene)
    }

    /// A symbol in the table's own letter case, which is that of its species.
    pub fn spelling_of<'a>(&'a self, symbol: &'a str) -> &'a str {
        let mut names = self.rows_of(symbol).into_iter().flatten().flat_map(|row| &self.names[row]);
        names.find(|name| name.eq_ignore_ascii_case(symbol)).map_or(symbol, String::as_str)
    }
}

impl Sample {
    /// Several rows of one gene, such as its transcripts, add up.
    pub fn level(&self, rows: &[usize]) -> Option<f64> {
        rows.iter().filter_map(|&row| self.levels[row]).reduce(|sum, level| sum + level)
    }
}
