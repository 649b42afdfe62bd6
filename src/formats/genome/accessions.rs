//! The chromosomes of the common assemblies, with their accessions.

use std::collections::BTreeMap;
use std::sync::LazyLock;

/// Assembly, chromosome, length and accessions, from `scripts/bundle-data.py`.
const CHROMOSOMES: &str = include_str!("chromosomes.tsv");

/// A chromosome of a common assembly.
pub struct Listed {
    pub(super) assembly: &'static str,
    pub(super) name: &'static str,
    pub(super) length: u64,
    pub(super) accessions: &'static str,
}

pub fn listed() -> &'static [Listed] {
    static LISTED: LazyLock<Vec<Listed>> = LazyLock::new(|| {
        let row = |line: &'static str| {
            let mut cells = line.split('\t');
            let (assembly, name, length) = (cells.next()?, cells.next()?, cells.next()?);
            Some(Listed { assembly, name, length: length.parse().ok()?, accessions: cells.next()? })
        };
        CHROMOSOMES.lines().filter_map(row).collect()
    });
    &LISTED
}

pub fn unversioned(accession: &str) -> &str {
    accession.split_once('.').map_or(accession, |parts| parts.0)
}

/// The chromosome that an accession such as `NC_000001.11` stands for, whatever its version.
pub fn name_of_accession(accession: &str) -> Option<&'static str> {
    static NAMES: LazyLock<BTreeMap<&str, &str>> = LazyLock::new(|| {
        let of = |row: &'static Listed| {
            row.accessions.split_whitespace().map(|one| (unversioned(one), row.name))
        };
        listed().iter().flat_map(of).collect()
    });
    NAMES.get(unversioned(accession)).copied()
}
