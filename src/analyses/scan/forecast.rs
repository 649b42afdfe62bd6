//! Saying before a large scan how large its output will be.

use crate::Result;
use crate::formats::Source;
use crate::job::sites::{Scanned, SiteFileChoice};

/// A smaller output needs no word.
const NOTABLE_BYTES: f64 = 200e6;
const LETTERS_PER_GZIP_BYTE: f64 = 3.3;

/// Roughly, from the file's size.
pub fn letters_in(source: &Source) -> Result<f64> {
    let per_byte = match source.head(4)?[..] {
        [0x1F, 0x8B, ..] => LETTERS_PER_GZIP_BYTE,
        // 2bit, in either byte order.
        [0x43, 0x27, 0x41, 0x1A] | [0x1A, 0x41, 0x27, 0x43] => 4.0,
        _ => 1.0,
    };
    Ok(per_byte * source.size as f64)
}

pub fn notice(files: &SiteFileChoice, motifs: &[Scanned], letters: f64) -> Option<String> {
    let [sites, bytes] = files.forecast(motifs, letters);
    let remedy = match (files.formats.len(), files.gzip) {
        (1, true) => "a smaller p-value or fewer motifs",
        _ => "a smaller p-value, one format or gzip",
    };
    (bytes >= NOTABLE_BYTES).then(|| {
        format!(
            "Chance alone gives about {:.0} million sites, which take {:.1} GB as {}. Real DNA often has half as many again. For less, choose {remedy}.",
            sites / 1e6,
            bytes / 1e9,
            files.file_names().join(", "),
        )
    })
}
