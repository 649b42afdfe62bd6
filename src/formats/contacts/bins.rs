//! Readers of the files that accompany a sparse contact matrix: its table of bins, and Juicer's
//! normalisation vector.

use super::dense::{is_comment, value};
use crate::Result;
use crate::formats::table::{self, Separator};
use crate::formats::{Source, Text, limits, quoted};
use crate::hic::Bin;
use std::collections::BTreeMap;

/// A row as HiC-Pro writes it, with the id last, or as Tanay's pipeline does, with the id first.
fn bin(line: &str) -> Option<(u64, Bin)> {
    Separator::ALL.iter().find_map(|separator| {
        let (id, chrom, start, end) = match separator.split(line)[..] {
            [chrom, start, end, id] | [id, chrom, start, end, _] => (id, chrom, start, end),
            _ => return None,
        };
        let bin = Bin { chrom: chrom.into(), start: table::whole(start)?, end: table::whole(end)? };
        Some((table::whole(id)?, bin)).filter(|(_, bin)| bin.start < bin.end)
    })
}

/// Ids count up by one, and most bins abut.
pub fn is_bin_table(lines: &[String]) -> bool {
    let bins: Vec<_> = lines.iter().skip(1).map_while(|line| bin(line)).collect();
    let abutting =
        bins.windows(2).filter(|pair| pair[1].1.start.abs_diff(pair[0].1.end) <= 1).count();
    bins.len() >= 5
        && bins.len() + 1 == lines.len()
        && bins.windows(2).all(|pair| pair[1].0 == pair[0].0 + 1)
        && 2 * abutting > bins.len()
}

/// A row as `cooler dump --table bins` writes it, with no id.
fn bin_without_id(line: &str) -> Option<Bin> {
    Separator::ALL.iter().find_map(|separator| {
        let [chrom, start, end, ..] = separator.split(line)[..] else { return None };
        let bin = Bin { chrom: chrom.into(), start: table::whole(start)?, end: table::whole(end)? };
        Some(bin).filter(|bin| bin.start < bin.end)
    })
}

/// Bins with no ids are numbered from 0.
pub fn read_table(source: &Source) -> Result<BTreeMap<u64, Bin>> {
    let (mut text, mut bins, mut headings) =
        (Text::open(source, limits::TABLE_BYTES)?, BTreeMap::new(), 0);
    let ids: Vec<u64> = text.first_lines().0.iter().filter_map(|line| Some(bin(line)?.0)).collect();
    let has_ids = ids.windows(2).any(|pair| pair[1] == pair[0] + 1) && ids.is_sorted();
    while let Some(line) = text.line()? {
        let numbered = || Some((bins.len() as u64, bin_without_id(&line)?));
        match if has_ids { bin(&line) } else { numbered() } {
            Some((id, bin)) if bins.len() < 2 * limits::RECORDS => drop(bins.insert(id, bin)),
            _ if is_comment(&line) => {}
            _ if bins.is_empty() && headings < 2 => headings += 1,
            _ => {
                return Err(text.refuse(
                    format!("{} is not a bin", quoted(&line)),
                    "Give chromosome, start, end and id",
                ));
            }
        }
    }
    Ok(bins)
}

pub fn is_vector(lines: &[String]) -> bool {
    lines.len() >= 5 && lines.iter().all(|line| value(line).is_some())
}

/// One divisor for each bin, from the chromosome's start.
pub fn read_vector(source: &Source) -> Result<Vec<f64>> {
    let (mut text, mut values) = (Text::open(source, limits::MOTIF_BYTES)?, Vec::new());
    while let Some(line) = text.line()? {
        if !is_comment(&line) {
            let cause = || format!("{} is not a number", quoted(&line));
            values.push(value(line.trim()).ok_or_else(|| {
                text.refuse(cause(), "Give one weight a line, as juicer_tools dump does")
            })?);
        }
    }
    Ok(values)
}
