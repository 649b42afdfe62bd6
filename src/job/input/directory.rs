//! Finding records by what a list or a table calls them: an id, a gene's name, or a region.

use super::Loaded;
use crate::formats::table::region;
use crate::formats::values::Key;
use crate::formats::{counted, quoted};
use std::collections::BTreeMap;

/// Databases whose ids keep their meaning from one version to the next.
const VERSIONED: [&str; 7] = ["ens", "nm_", "nr_", "xm_", "xr_", "np_", "xp_"];
const MOST_LISTED: usize = 50;

/// Numbers of records by their names, in any letter case.
#[derive(Default)]
pub struct Directory {
    /// The exact spelling comes first, since dl and Dl are two genes of the fly.
    exact: BTreeMap<String, Vec<usize>>,
    whole: BTreeMap<String, Vec<usize>>,
    /// The pieces of names such as `gene::chr1:1-9(+)` and `id|name`.
    parts: BTreeMap<String, Vec<usize>>,
    unversioned: BTreeMap<String, Vec<usize>>,
    /// By chromosome and end, which do not depend on how starts are counted.
    regions: BTreeMap<(String, u64), Vec<(u64, usize)>>,
}

fn parts(name: &str) -> impl Iterator<Item = &str> {
    let unstranded =
        ["(+)", "(-)", "(.)"].iter().find_map(|mark| name.strip_suffix(mark)).unwrap_or(name);
    // Numbers among the pieces are positions and strands.
    unstranded
        .split("::")
        .flat_map(|part| part.split('|'))
        .filter(|part| part.contains(char::is_alphabetic))
}

/// `ENSG00000141510` of `ENSG00000141510.18`, and of GENCODE's `ENSG00000141510.18_5`.
fn unversioned(name: &str) -> Option<&str> {
    let (id, version) = name.rsplit_once('.')?;
    (!version.is_empty() && version.bytes().all(|byte| byte.is_ascii_digit() || byte == b'_'))
        .then_some(id)
}

fn region_key(chromosome: &str, end: u64) -> (String, u64) {
    (chromosome.to_lowercase().trim_start_matches("chr").to_owned(), end)
}

impl Directory {
    pub fn add(&mut self, index: usize, name: &str) {
        let enter = |map: &mut BTreeMap<String, Vec<usize>>, key: &str| {
            let indices = map.entry(key.to_owned()).or_default();
            indices.extend((indices.last() != Some(&index)).then_some(index));
        };
        let lower = name.to_lowercase();
        if !name.contains(':') {
            enter(&mut self.exact, name);
        }
        enter(&mut self.whole, &lower);
        for part in parts(&lower) {
            if part != lower {
                enter(&mut self.parts, part);
            }
            unversioned(part).inspect(|id| enter(&mut self.unversioned, id));
        }
    }

    fn add_region(&mut self, index: usize, chromosome: &str, start: u64, end: u64) {
        self.regions.entry(region_key(chromosome, end)).or_default().push((start, index));
    }

    pub fn of(loaded: &Loaded) -> Self {
        let mut directory = Self::default();
        for (index, record) in loaded.records.iter().enumerate() {
            let peak = loaded.peaks.get(index);
            let names = [
                Some(&record.name),
                record.alias.as_ref(),
                peak.and_then(|peak| peak.name.as_ref()),
            ];
            names.into_iter().flatten().for_each(|name| directory.add(index, name));
            match (peak, &record.locus) {
                (Some(peak), _) => {
                    directory.add_region(index, &peak.chromosome, peak.start, peak.end)
                }
                (_, Some(at)) if at.start >= 0 => {
                    directory.add_region(
                        index,
                        &at.chromosome,
                        at.start as u64,
                        at.start as u64 + at.length,
                    );
                }
                _ => {}
            }
        }
        directory
    }

    fn by_region(&self, text: &str) -> Option<Vec<usize>> {
        let (chromosome, start, end, _) = region(text)?;
        let same_end = self.regions.get(&region_key(chromosome, end))?.iter();
        let found: Vec<usize> =
            same_end.filter(|entry| entry.0.abs_diff(start) <= 1).map(|entry| entry.1).collect();
        (!found.is_empty()).then_some(found)
    }

    /// The records that a name stands for, by the closest kind of match that there is.
    pub fn find(&self, name: &str) -> Option<Vec<usize>> {
        let lower = name.to_lowercase();
        let named = |name: &str| self.whole.get(name).or_else(|| self.parts.get(name));
        // Two names that differ after a dot are two genes, as Y74C9A.2 and Y74C9A.3 are, unless it is a version.
        let by_id = |name: &str| {
            let is_versioned = VERSIONED.iter().any(|start| name.starts_with(start));
            let other_version = |id| self.unversioned.get(id).filter(|_| is_versioned);
            self.unversioned.get(name).or_else(|| {
                unversioned(name).and_then(|id| named(id).or_else(|| other_version(id)))
            })
        };
        (self.exact.get(name).or_else(|| named(&lower)).cloned())
            .or_else(|| self.by_region(name))
            .or_else(|| {
                parts(&lower).find_map(named).or_else(|| parts(&lower).find_map(by_id)).cloned()
            })
    }

    /// The same for a row of a table of values. Its name tells apart the records that share its region.
    pub fn find_row(&self, key: &Key) -> Option<Vec<usize>> {
        let named = key.name.as_deref().and_then(|name| self.find(name));
        let Some(placed) = key.region.as_deref().and_then(|region| self.find(region)) else {
            return named;
        };
        let both: Vec<usize> = placed
            .iter()
            .copied()
            .filter(|index| named.as_ref().is_some_and(|named| named.binary_search(index).is_ok()))
            .collect();
        Some(if both.is_empty() { placed } else { both })
    }
}

/// Such as `2 names match no sequence: "x", "y".`
pub fn unmatched(names: &[&str], noun: &str) -> Option<String> {
    let listed: Vec<String> = names.iter().take(MOST_LISTED).map(|name| quoted(name)).collect();
    let verb = if names.len() == 1 { "matches" } else { "match" };
    let more = if names.len() > MOST_LISTED { ", …" } else { "." };
    let is_date = |name: &&str| {
        let months = ["mar", "sep", "oct", "dec", "mrz", "okt", "dez"];
        let pieces: Vec<String> = name
            .split(['-', '/', '.', ' '])
            .filter(|piece| !piece.is_empty())
            .map(str::to_lowercase)
            .collect();
        let is_number = |piece: &String| piece.bytes().all(|byte| byte.is_ascii_digit());
        pieces.len() > 1
            && pieces.iter().all(|piece| is_number(piece) || months.contains(&piece.as_str()))
    };
    let dates = if names.iter().any(is_date) {
        " A spreadsheet has turned some into dates, as it does with SEPT2 and MARCH1."
    } else {
        ""
    };
    (!names.is_empty()).then(|| {
        format!(
            "{} {verb} no {noun}: {}{more}{dates}",
            counted(names.len(), "name"),
            listed.join(", ")
        )
    })
}

/// For each record, the row of a table that is about it, with notices of the rows that are about none.
pub fn rows_of(loaded: &Loaded, keys: &[Key]) -> (Vec<Option<usize>>, Vec<String>) {
    let directory = Directory::of(loaded);
    let (mut rows, mut missing, mut repeats) = (vec![None; loaded.records.len()], Vec::new(), 0);
    for (row, key) in keys.iter().enumerate() {
        match directory.find_row(key) {
            Some(named) if rows[named[0]].is_some() => repeats += 1,
            Some(named) => named.iter().for_each(|&index| rows[index] = Some(row)),
            None => missing.extend(key.name.as_deref().or(key.region.as_deref())),
        }
    }
    let repeated = (repeats > 0)
        .then(|| format!("{} came again, and the first value was kept.", counted(repeats, "name")));
    (rows, unmatched(&missing, "sequence").into_iter().chain(repeated).collect())
}
