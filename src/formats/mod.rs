//! Readers and writers of files. Formats are recognised by content, never by extension.

pub mod archive;
pub mod background;
mod binary;
pub mod choices;
pub mod contacts;
pub mod expression;
pub mod file_names;
pub mod genes;
pub mod genome;
pub mod header;
pub mod hits;
mod kind;
pub mod limits;
pub mod loops;
pub mod motifs;
pub mod names;
pub mod peaks;
pub mod project;
pub mod protein;
mod read_ahead;
pub mod records;
pub mod region;
mod sample_names;
pub mod sample_sheet;
pub mod sequence_table;
pub mod sequences;
pub mod sniff;
mod source;
pub mod structure;
pub mod table;
mod text;
pub mod tracks;
pub mod values;
pub mod variants;
pub mod word_weights;
#[cfg(any(feature = "readers", not(target_arch = "wasm32")))]
mod workbook;

pub use file_names::{base_name, distinct_name};
pub use kind::FileKind;
pub use read_ahead::{Lengths, ReadAhead};
pub use sample_names::{make_distinct, sample_name, sample_names};
pub use source::{ReadAt, Sniffed, Source};
pub use text::Text;

/// A number with its thousands set apart, for messages.
pub fn grouped(number: impl TryInto<u64>) -> String {
    let digits = number.try_into().unwrap_or(u64::MAX).to_string();
    let groups = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
    groups.collect::<Vec<_>>().join(",")
}

/// A number with its noun, such as "1 peak" or "2,500 peaks".
pub fn counted(number: impl TryInto<u64>, noun: &str) -> String {
    let number = grouped(number);
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}

/// A piece of a user's text, cut short and quoted for a message.
pub fn quoted(text: &str) -> String {
    let mut letters = text.chars().map(|c| if c.is_control() { ' ' } else { c });
    let shown: String = letters.by_ref().take(40).collect();
    format!("\"{shown}{}\"", if letters.next().is_some() { "…" } else { "" })
}

/// A count with its range of lengths, such as "500 peaks of 50 to 6,000 bp".
pub fn with_lengths(count: u64, noun: &str, lengths: std::ops::RangeInclusive<u64>) -> String {
    let [shortest, longest] = [*lengths.start(), *lengths.end()].map(grouped);
    let range = if shortest == longest { shortest } else { format!("{shortest} to {longest}") };
    format!("{} of {range} bp", counted(count, noun))
}
