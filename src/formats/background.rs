//! The MEME Suite's background files: a word and its frequency on each line.

use super::{Source, Text, limits, table};
use crate::Result;
use crate::base::seq::{Background, Strand, alphabet};

fn entry(line: &str) -> Option<(u8, f64)> {
    let [letter, frequency] = line.split_whitespace().collect::<Vec<_>>()[..] else { return None };
    let code =
        alphabet::encode(letter.as_bytes()[0]).filter(|&code| code < 4 && letter.len() == 1)?;
    Some((code, table::decimal(frequency).filter(|&value| value > 0.0)?))
}

pub fn is_background(lines: &[String]) -> bool {
    lines.len() >= 4 && lines[..4].iter().all(|line| entry(line).is_some())
}

/// Uses the single letters, averaged over the strands that are read.
pub fn read(source: &Source, strand: Strand) -> Result<Background> {
    let mut frequencies = [0.0; 4];
    let text = Text::open(source, limits::MOTIF_BYTES)?;
    for (code, frequency) in text.preview_lines().filter_map(|line| entry(&line)) {
        frequencies[code as usize] = frequency;
    }
    if frequencies.contains(&0.0) {
        let remedy = "Write one line for each of A, C, G and T, such as \"A 0.3\"";
        return Err(source.refuse("a letter has no frequency", remedy));
    }
    Ok(Background::of_counts(frequencies, strand))
}
