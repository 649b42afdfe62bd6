//! The names of samples, from those of their files.

use super::base_name;
use std::collections::BTreeSet;

/// Endings of file names that say nothing of the sample.
const ENDINGS: &str = "gz bgz bed narrowpeak broadpeak fa fasta fna fq fastq txt tsv csv xls xlsx";

/// A file's name without its folder and its endings.
pub fn sample_name(path: &str) -> &str {
    let is_ending =
        |ending: &str| ENDINGS.split(' ').any(|known| known.eq_ignore_ascii_case(ending));
    match base_name(path).rsplit_once('.') {
        Some((rest, ending)) if is_ending(ending) && !rest.is_empty() => sample_name(rest),
        _ => base_name(path),
    }
}

/// The same for several files, with the folder or a number where two would be the same.
pub fn sample_names(paths: &[&str]) -> Vec<String> {
    let name = |path: &&str| {
        let own = sample_name(path);
        let is_shared = paths.iter().filter(|other| sample_name(other) == own).count() > 1;
        let folder = path.rsplit(['/', '\\']).nth(1).filter(|_| is_shared);
        folder.map_or(own.to_owned(), |folder| format!("{folder}/{own}"))
    };
    let mut names: Vec<String> = paths.iter().map(name).collect();
    make_distinct(names.iter_mut());
    names
}

pub fn make_distinct<'a>(names: impl Iterator<Item = &'a mut String>) {
    let mut taken = BTreeSet::new();
    for (name, number) in names.zip(1..) {
        while !taken.insert(name.clone()) {
            *name += &format!(" ({number})");
        }
    }
}
