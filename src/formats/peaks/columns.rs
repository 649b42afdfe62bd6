//! Detection of the meaning of a peak table's columns, from its header or its first row.

use crate::{formats::table, seq::Convention};

#[derive(Clone, Copy, PartialEq)]
pub enum Summit {
    FromStart,
    Absolute,
}

pub struct Columns {
    pub format: &'static str,
    pub chromosome: usize,
    pub start: usize,
    pub end: usize,
    pub summit: Option<(usize, Summit)>,
    /// Columns that could rank the peaks, with their names, the most telling first.
    pub signals: Vec<(usize, String)>,
    /// How starts and summits are counted.
    pub convention: Convention,
    /// What to tell the user, where the file does not settle the convention.
    pub assumption: Option<&'static str>,
}

/// Header names, in lower case and with nothing but letters and digits.
const CHROMOSOME: [&str; 7] =
    ["chr", "chrom", "chromosome", "seqnames", "seqname", "seqid", "contig"];
const START: [&str; 5] = ["start", "chromstart", "peakstart", "startposition", "begin"];
const END: [&str; 5] = ["end", "chromend", "peakend", "endposition", "stop"];
const SIGNALS: [&str; 10] = [
    "signalvalue",
    "signal",
    "foldenrichment",
    "enrichment",
    "log10pvalue",
    "10log10pvalue",
    "pileup",
    "normalizedtagcount",
    "score",
    "peakscore",
];

fn position(row: &[impl AsRef<str>], column: usize) -> Option<u64> {
    table::whole(row.get(column)?.as_ref())
}

impl Columns {
    fn bed() -> Self {
        Self {
            format: "BED",
            chromosome: 0,
            start: 1,
            end: 2,
            summit: None,
            signals: Vec::new(),
            convention: Convention::ZeroBased,
            assumption: None,
        }
    }

    pub fn regions() -> Self {
        Self {
            format: "region list",
            convention: Convention::OneBased,
            assumption: Some(
                "Regions like chr1:101-200 were taken as 1-based with both ends included, as genome \
                 browsers write them. Set coordinates to 0-based if they come from bedtools.",
            ),
            ..Self::bed()
        }
    }

    pub fn has_interval(row: &[impl AsRef<str>]) -> bool {
        position(row, 1).is_some() && position(row, 2).is_some()
    }

    /// Whether a line that gave no peak was meant as one.
    pub fn resembles_a_row(row: &[&str]) -> bool {
        let is_number = |cell: &&str| table::decimal(cell).is_some();
        row.len() >= 2 && row[0].starts_with("chr") && row[1..].iter().take(2).any(is_number)
    }

    /// The BED family, told apart by the number of columns.
    pub fn positional(row: &[impl AsRef<str>]) -> Option<Self> {
        let (start, end) = (position(row, 1)?, position(row, 2)?);
        let within = |column| position(row, column).is_some_and(|at| (start..=end).contains(&at));
        // In plain BED, columns 7 and 8 are the thick part of the feature.
        let is_encode = (9..=10).contains(&row.len()) && !(within(6) && within(7));
        let mut columns = Self::bed();
        if is_encode {
            columns.format = if row.len() == 10 { "narrowPeak" } else { "broadPeak" };
            columns.summit = (row.len() == 10).then_some((9, Summit::FromStart));
            columns.signals = vec![(6, "signalValue".into()), (7, "pValue".into())];
        }
        columns.signals.push((4, "score".into()));
        Some(columns)
    }

    pub fn named(header: &[&str], row: &[impl AsRef<str>]) -> Option<Self> {
        let simple = |name: &&str| name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
        let names: Vec<String> = header.iter().map(simple).collect();
        let find = |wanted: &[&str]| names.iter().position(|name| wanted.contains(&name.as_str()));
        // R writes row names without a heading.
        let fits = |skip: usize| {
            let (start, end) = (find(&START)? + skip, find(&END)? + skip);
            Some((skip, start, end, position(row, start)?, position(row, end)?))
        };
        let (skip, start, end, first, last) =
            fits(1).filter(|_| row.len() == names.len() + 1).or_else(|| fits(0))?;
        let column = |wanted: &[&str]| find(wanted).map(|index| index + skip);

        // MACS, HOMER and Bioconductor count from 1, which a length column also gives away.
        let length = column(&["length", "width"]).and_then(|at| position(row, at));
        let is_macs = length.is_some() && find(&["foldenrichment"]).is_some();
        let one_based =
            length.map_or(find(&["peakid", "seqnames"]).is_some(), |n| first + n == last + 1);
        let summit = column(&["abssummit", "summit", "peaksummit", "peak"]).and_then(|at| {
            let value = table::decimal(row.get(at)?.as_ref())?;
            let is_offset =
                names[at - skip] != "abssummit" && value <= last as f64 - first as f64 + 1.0;
            Some((at, if is_offset { Summit::FromStart } else { Summit::Absolute }))
        });
        let named_signal = |name: &&str| find(&[name]).map(|at| (at + skip, header[at].to_owned()));
        let mut columns = Self {
            format: if is_macs { "MACS table" } else { "peak table" },
            chromosome: column(&CHROMOSOME)?,
            start,
            end,
            summit,
            signals: SIGNALS.iter().filter_map(named_signal).collect(),
            convention: if one_based { Convention::OneBased } else { Convention::ZeroBased },
            assumption: None,
        };
        if !one_based && length.is_none() && find(&["chromstart"]).is_none() {
            columns.assumption = Some(
                "Starts were taken as 0-based, as in BED. Set coordinates to 1-based if they are not.",
            );
        }
        Some(columns)
    }
}
