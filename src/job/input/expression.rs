//! The expression of genes in a job's cells: which columns of the table are those cells, and each gene's level there.

use super::Inputs;
use super::directory::Directory;
use crate::formats::expression::{EXPRESSION, Reader, UNITS};
use crate::formats::table::plain_name;
use crate::formats::{base_name, counted, quoted};
use crate::job::settings::{Declared, FileKind, file};
use crate::{Notice, Result};

/// A gene with less than this share of a sample's sum is silent: 1 TPM.
const SILENT: f64 = 1e-6;

pub fn expression(help: &'static str) -> Declared<Option<String>> {
    file(None, &[], "Expression", help).other_files(&[FileKind::Values])
}

/// The mean of some columns.
pub struct Sample {
    pub name: String,
    levels: Vec<Option<f64>>,
    pub silent_below: f64,
}

pub struct Levels {
    /// One for all conditions, or else one for each, where the table has it.
    pub samples: Vec<Option<Sample>>,
    /// What the table calls each gene.
    pub names: Vec<Vec<String>>,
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

/// For all conditions at once, or for each of them.
fn choose(
    inputs: &mut Inputs,
    reader: &Reader,
    conditions: &[&str],
) -> Result<Vec<Option<Vec<usize>>>> {
    let head = reader.head();
    let labels: Vec<(usize, String)> =
        reader.samples.iter().map(|&at| (at, head.label(at))).collect();
    let of_each: Vec<_> = conditions.iter().map(|name| columns_of(name, &labels)).collect();
    if of_each.iter().flatten().count() >= 2 {
        let lacking = conditions.iter().zip(&of_each).filter(|pair| pair.1.is_none());
        let lacking: Vec<String> = lacking.map(|pair| quoted(pair.0)).collect();
        if !lacking.is_empty() {
            inputs
                .warn(format!("The table of expression has no column for {}.", lacking.join(", ")));
        }
        return Ok(of_each);
    } else if reader.are_chosen || labels.iter().all(|label| stem(&label.1) == stem(&labels[0].1)) {
        return Ok(vec![Some(reader.samples.clone())]);
    }
    // The file's own name, and then that of its folder.
    let places = inputs.input.rsplit(['/', '\\']).take(if conditions.is_empty() { 2 } else { 0 });
    if let Some(columns) = places.into_iter().find_map(|place| columns_of(place, &labels)) {
        inputs.warn(Notice::routine(format!(
            "Expression was taken from {}, which the input's name or folder mentions. Set columns to {EXPRESSION}=NAME for another.",
            quoted(&head.label(columns[0]))
        )));
        return Ok(vec![Some(columns)]);
    }
    let cause = match conditions.first() {
        Some(first) => format!(
            "the samples of expression are not named for the conditions, such as {}",
            quoted(first)
        ),
        None => format!(
            "there are {} of expression, and nothing says which is your cells'",
            counted(labels.len(), "column")
        ),
    };
    Err(head.ask(
        cause,
        EXPRESSION,
        labels.into_iter().map(|label| (label.1.clone(), label.1)).collect(),
    ))
}

impl Levels {
    /// `conditions` is empty for an analysis of one set of cells.
    pub fn read(inputs: &mut Inputs, name: &str, conditions: &[&str]) -> Result<Self> {
        let reader = Reader::open(&inputs.files.open_as_stage(name, "Reading the expression")?)?;
        let groups = choose(inputs, &reader, conditions)?;
        let mut wanted: Vec<usize> = groups.iter().flatten().flatten().copied().collect();
        wanted.sort_unstable();
        wanted.dedup();
        let label = |at: &usize| match reader.head().is_unnamed(*at) {
            true => base_name(name).to_owned(),
            false => reader.head().label(*at),
        };
        let labels: Vec<String> = wanted.iter().map(label).collect();
        let table = reader.read(&wanted)?;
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
            let silent_below =
                (SILENT * levels.iter().flatten().sum::<f64>()).max(f64::MIN_POSITIVE);
            Sample { name, silent_below, levels }
        };
        let samples = groups.into_iter().map(|columns| columns.map(sample)).collect();
        let mut rows = Directory::default();
        for (row, names) in table.names.iter().enumerate() {
            names.iter().for_each(|name| rows.add(row, name));
        }
        let summary = format!("{} ({})", counted(table.names.len(), "gene"), table.columns);
        inputs.note(EXPRESSION, name, table.names.len(), summary, &table.warnings);
        Ok(Self { samples, names: table.names, rows })
    }

    /// The rows of a gene, by its symbol or its id in any letter case.
    pub fn rows_of(&self, gene: &str) -> Option<Vec<usize>> {
        self.rows.find(gene)
    }
}

impl Sample {
    /// Several rows of one gene, such as its transcripts, add up.
    pub fn level(&self, rows: &[usize]) -> Option<f64> {
        rows.iter().filter_map(|&row| self.levels[row]).reduce(|sum, level| sum + level)
    }
}
