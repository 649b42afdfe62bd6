//! Names and genome coordinates in sequence headers.

use super::table;
use crate::base::seq::{Convention, Locus};

/// The first word of a header, or a name made from the record's number where it has none.
pub fn name(header: &str, index: u64) -> String {
    header
        .split_whitespace()
        .next()
        .map_or_else(|| format!("sequence_{}", index + 1), str::to_owned)
}

/// The parts of `chr1:100-200`, and whatever follows the end.
pub fn split_region(text: &str) -> Option<(&str, u64, u64, &str)> {
    let number = |digits: &str| digits.replace(',', "").parse().ok().filter(|&n| n < 1 << 40);
    text.rmatch_indices(':').find_map(|(colon, _)| {
        let rest = &text[colon + 1..];
        let (start, rest) =
            rest.split_once(['-', '–', table::UNREADABLE]).or_else(|| rest.split_once(".."))?;
        let digits = rest.find(|c: char| !c.is_ascii_digit() && c != ',').unwrap_or(rest.len());
        let chromosome = text[..colon].rsplit("::").next().filter(|name| !name.is_empty())?;
        Some((chromosome, number(start)?, number(&rest[..digits])?, &rest[digits..]))
    })
}

/// `hg19_chr9_100_200_+`, as Galaxy and RSAT write it.
fn split_underscored(text: &str) -> Option<(&str, u64, u64, &str)> {
    let mut parts = text.rsplitn(4, '_');
    let strand = parts.next().filter(|strand| ["+", "-"].contains(strand))?;
    let (end, start) = (parts.next()?.parse::<u32>().ok()?, parts.next()?.parse::<u32>().ok()?);
    let rest = parts.next()?;
    Some((&rest[rest.find("chr")?..], start.into(), end.into(), strand))
}

/// `chromosome:GRCh38:7:101:200:-1`, as Ensembl writes it.
fn split_ensembl(text: &str) -> Option<(&str, u64, u64, &str)> {
    let [_, _, chromosome, start, end, strand @ ("1" | "-1")] =
        text.split(':').collect::<Vec<_>>()[..]
    else {
        return None;
    };
    Some((chromosome, start.parse::<u32>().ok()?.into(), end.parse::<u32>().ok()?.into(), strand))
}

/// The interval that a header names. The sequence's length tells the two conventions apart, since
/// bedtools writes 0-based starts in the notation that samtools and browsers use for 1-based ones.
/// An interval that fits neither is not this sequence's own.
pub fn locus(header: &str, length: u64) -> Option<(Locus, Convention)> {
    let words =
        header.split_whitespace().map(|word| word.rsplit(['=', '|']).next().unwrap_or(word));
    let mut regions = words.filter_map(|word| {
        let dashed = || {
            table::region(word).map(|(name, start, end, is_minus)| {
                (name, start, end, if is_minus == Some(true) { "-" } else { "" })
            })
        };
        split_ensembl(word)
            .or_else(|| split_region(word))
            .or_else(|| split_underscored(word))
            .or_else(dashed)
    });
    regions.find_map(|(chromosome, start, end, after)| {
        let convention = match end.checked_sub(start)? {
            span if span == length => Convention::ZeroBased,
            span if span + 1 == length && start > 0 => Convention::OneBased,
            _ => return None,
        };
        let reverse = ["-", "(-)", ":-", "_-", "/rc"].iter().any(|mark| after.starts_with(mark))
            || header.split_whitespace().any(|word| ["-", "(-)", "strand=-"].contains(&word));
        let start = (end - length) as i64;
        Some((Locus { chromosome: chromosome.to_owned(), start, length, reverse }, convention))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_the_headers_of_common_tools() {
        use Convention::{OneBased, ZeroBased};
        for (header, convention, reverse) in [
            ("chr1:100-200", ZeroBased, false),
            ("chr1:101-200 rank=8", OneBased, false),
            ("peak_7::chr1:100-200(-)", ZeroBased, true),
            ("chr1:101-200/rc", OneBased, true),
            ("hg38_dna range=chr1:101-200 5'pad=0 strand=- repeatMasking=none", OneBased, true),
            ("chr1 dna:chromosome chromosome:GRCh38:chr1:101:200:-1", OneBased, true),
            ("chr1-101-200", OneBased, false),
            ("hg19_chr1_101_200_+", OneBased, false),
        ] {
            let expected = Locus { chromosome: "chr1".into(), start: 100, length: 100, reverse };
            assert_eq!(locus(header, 100), Some((expected, convention)), "{header}");
        }
        assert_eq!(locus("chr1:100-900", 100), None);
    }
}
