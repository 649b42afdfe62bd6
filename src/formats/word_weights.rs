//! Tables of word weights, as deltaSVM's are: a word and its weight on each line.
//!
//! Published tables list one of each word and its reverse complement. So a word that is not listed
//! takes the weight of its reverse complement. The tables of kmer-SVM spell that out in a middle column.

use super::table::{Head, Roles, Table, decimal};
use super::{Source, Text, counted, grouped, limits, quoted};
use crate::base::seq::alphabet::{LETTERS, N, encode, reverse_complement};
use crate::motifs::word_model::{DECIMALS, LONGEST_WORD, Weights, index_of, mirror};
use crate::{Notices, Result};

const LAYOUT: &str = "Give a word and its weight on each line, as learn and deltaSVM write them";
/// Sums of larger weights would lose all that the others say.
const LARGEST_WEIGHT: f64 = 1e12;
/// Fewer words with numbers are more likely a list of motifs or of genes.
const FEWEST_RECOGNISED: usize = 100;

#[derive(Debug)]
pub struct WeightTable {
    pub weights: Weights,
    /// How many words the file lists.
    pub listed: usize,
    pub unused: Vec<String>,
    pub warnings: Notices,
}

impl WeightTable {
    pub fn summary(&self) -> String {
        format!("{} of {} letters", counted(self.listed, "word"), self.weights.length())
    }
}

fn codes_of(word: &str) -> Option<Vec<u8>> {
    let codes: Option<Vec<u8>> =
        word.bytes().map(|letter| encode(letter).filter(|&code| code < N)).collect();
    codes.filter(|codes| !codes.is_empty())
}

/// The second column, or the third where the second has the reverse complements.
fn weight_column(head: &Head) -> usize {
    let is_paired = |row: &Vec<String>| match &row[..] {
        [word, other, _] => {
            codes_of(word).is_some_and(|codes| codes_of(other) == Some(reverse_complement(&codes)))
        }
        _ => false,
    };
    1 + usize::from(head.rows.first().is_some_and(is_paired))
}

/// A few faulty rows do not hide what the table is, so that they are refused at their lines.
pub fn is_word_weights(head: &Head) -> bool {
    let is_word = |cell: &str| cell.len() <= LONGEST_WORD && codes_of(cell).is_some();
    head.width == weight_column(head) + 1
        && head.rows.len() >= FEWEST_RECOGNISED
        && !head.source.choices.has("value")
        && (head.names.is_empty()
            || head.is_named(0, "word kmer lmer")
            || head.is_named(head.width - 1, "weight svmweight"))
        && head.all(0, is_word)
        && head.all(head.width - 1, |cell| decimal(cell).is_some())
}

/// The word and the weight of the present row.
fn entry(table: &Table, weights: usize) -> Result<(Vec<u8>, f32)> {
    let row = table.row();
    let cell = |column: usize| row.get(column).copied().unwrap_or_default();
    let Some(codes) = codes_of(cell(0)) else {
        return Err(
            table.refuse(format!("{} is not a word of A, C, G and T", quoted(cell(0))), LAYOUT)
        );
    };
    if codes.len() > LONGEST_WORD {
        let cause = format!(
            "the word has {} letters, over the limit of {LONGEST_WORD}",
            grouped(codes.len())
        );
        return Err(table.refuse(cause, LAYOUT));
    }
    let cause = match decimal(cell(weights)) {
        _ if row.len() > table.head.width.max(2) => {
            "the line has more columns than the others".into()
        }
        Some(weight) if weight.abs() <= LARGEST_WEIGHT => return Ok((codes, weight as f32)),
        Some(_) => format!("the weight {} is too large to compute with", quoted(cell(weights))),
        None if cell(weights).is_empty() => format!("{} has no weight", quoted(cell(0))),
        None => format!("the weight {} is not a finite number", quoted(cell(weights))),
    };
    Err(table.refuse(cause, LAYOUT))
}

/// A first row with a bad number passes for a header, but a header does not begin with a word.
fn check_above(source: &Source, first_row: u64) -> Result<()> {
    const SHORTEST_TOLD: usize = 3;
    let mut text = Text::open(source, limits::TABLE_BYTES)?;
    while let Some(line) = text.line()?.filter(|_| text.line_number < first_row) {
        let word = line.split(['\t', ' ', ',', ';']).next().unwrap_or_default().trim_matches('"');
        if word.len() >= SHORTEST_TOLD && codes_of(word).is_some() {
            return Err(
                text.refuse(format!("{} has no finite number as its weight", quoted(word)), LAYOUT)
            );
        }
    }
    Ok(())
}

pub fn read(source: &Source) -> Result<WeightTable> {
    if Text::open(source, limits::TABLE_BYTES)?
        .line()?
        .is_some_and(|line| line.starts_with("svm_type"))
    {
        let remedy = "Score all words with gkmpredict and nrkmers.py, and give that table";
        return Err(source.refuse("this is a model of LS-GKM, and not a table of weights", remedy));
    }
    let mut table = Table::open(source, limits::TABLE_BYTES)?;
    let column = weight_column(&table.head);
    // NaN marks a word that is not listed.
    let (mut weights, mut length, mut listed) = (Vec::new(), 0, 0);
    while table.advance()? {
        let (codes, weight) = entry(&table, column)?;
        if listed == 0 {
            check_above(source, table.line_number)?;
            (length, weights) = (codes.len(), vec![f32::NAN; 1 << (2 * codes.len())]);
        } else if codes.len() != length {
            let cause =
                format!("this word has {} letters, and those above it {length}", codes.len());
            return Err(table.refuse(cause, "Give words of one length"));
        }
        let earlier = std::mem::replace(&mut weights[index_of(&codes) as usize], weight);
        if !earlier.is_nan() && earlier != weight {
            let cause = format!("{} is listed again, with another weight", quoted(table.row()[0]));
            return Err(table.refuse(cause, "Give one model's table"));
        }
        listed += usize::from(earlier.is_nan());
    }
    if listed == 0 {
        return Err(source.refuse("there are no words", LAYOUT));
    }
    let weight = |word: usize| {
        let both = [word, mirror(word as u32, length) as usize].map(|at| weights[at]);
        both.into_iter().find(|weight| !weight.is_nan())
    };
    let mut missing = 0usize;
    let or_zero = |word| {
        weight(word).unwrap_or_else(|| {
            missing += 1;
            0.0
        })
    };
    let filled = (0..weights.len()).map(or_zero).collect();
    let mut warnings = Notices::default().and(table.warnings());
    warnings.extend((missing > 0).then(|| {
        format!(
            "It has no weight for {} of the {} words of {length} letters, so those count as 0. The file may be cut short.",
            grouped(missing),
            grouped(weights.len())
        )
    }));
    let roles = [("word", 0), ("reverse complement", column - 1), ("weight", column)];
    let unused = Roles(roles.into()).describe_unused(&table.head);
    Ok(WeightTable { weights: Weights::new(length, filled), listed, unused, warnings })
}

/// With one of each word and its reverse complement, if they all weigh alike.
pub fn write(weights: &Weights) -> String {
    let (length, is_symmetric) = (weights.length(), weights.is_symmetric());
    let (unit, line_bytes) = (10u64.pow(DECIMALS as u32), length + DECIMALS as usize + 5);
    let mut text = Vec::with_capacity(line_bytes * weights.table().len());
    let mut digits = itoa::Buffer::new();
    for (word, &weight) in (0..).zip(weights.table()) {
        if is_symmetric && mirror(word, length) < word {
            continue;
        }
        let letters: [u8; LONGEST_WORD] =
            std::array::from_fn(|at| LETTERS[(word >> (2 * (LONGEST_WORD - 1 - at)) & 3) as usize]);
        text.extend_from_slice(&letters[LONGEST_WORD - length..]);
        text.extend_from_slice(if weight < 0.0 { b"\t-" } else { b"\t" });
        // Half a million numbers take several times as long through `format!`.
        let units = (f64::from(weight.abs()) * unit as f64 + 0.5) as u64;
        match units / unit {
            0 => text.push(b'0'),
            whole => text.extend_from_slice(digits.format(whole).as_bytes()),
        }
        text.push(b'.');
        text.extend_from_slice(&digits.format((unit + units % unit) as u32).as_bytes()[1..]);
        text.push(b'\n');
    }
    String::from_utf8(text).expect("letters and digits are ASCII")
}
