//! Matching the spellings of chromosomes: `1`, `chr1`, `chrI` and `NC_001133.9`; `MT` and `chrM`.

use super::Chromosome;
use super::accessions::name_of_accession;
use std::collections::BTreeMap;

pub struct Names {
    exact: BTreeMap<String, usize>,
    bare: BTreeMap<String, usize>,
}

/// A name in capitals, without "chr" or leading zeros, and with one name for each organelle.
fn bare(name: &str) -> String {
    // Older files of NCBI's write ref|NC_001133| or gi|330443391|ref|NC_001133.9|.
    let name = name.split('|').find_map(name_of_accession).unwrap_or(name).to_uppercase();
    let prefixes = ["CHROMOSOME", "CHROM", "CHR"];
    let name = prefixes.iter().find_map(|prefix| name.strip_prefix(prefix)).unwrap_or(&name);
    match name.trim_start_matches(['_', '0']) {
        "MT" | "MITO" | "MTDNA" => "M".to_owned(),
        "PT" | "PLTD" => "C".to_owned(),
        name => name.to_owned(),
    }
}

fn roman(number: usize) -> String {
    const UNITS: [&str; 10] = ["", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX"];
    "X".repeat(number / 10) + UNITS[number % 10]
}

impl Names {
    /// Of two chromosomes with one name, the first counts.
    pub fn new(chromosomes: &[Chromosome]) -> Self {
        let indexed = || chromosomes.iter().map(|chromosome| &chromosome.name).enumerate().rev();
        Self {
            exact: indexed().map(|(index, name)| (name.clone(), index)).collect(),
            bare: indexed().map(|(index, name)| (bare(name), index)).collect(),
        }
    }

    /// Like `find`, but 1 is not I.
    pub fn find_as_numbered(&self, name: &str) -> Option<usize> {
        self.exact.get(name).or_else(|| self.bare.get(&bare(name))).copied()
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        let key = bare(name);
        let index_of = |key: &str| self.bare.get(key).copied();
        let numeral = || {
            let number = (1..40).find(|&n| n.to_string() == key || roman(n) == key)?;
            // X is ten only where the numbering runs through nine and the genome is like yeast's:
            // a worm's or a mammal's X is the sex chromosome.
            let is_ten =
                index_of("IX").is_some() || index_of("16").is_some() && index_of("17").is_none();
            let spelling = if key == roman(number) { number.to_string() } else { roman(number) };
            index_of(&spelling).filter(|_| number != 10 || is_ten)
        };
        self.find_as_numbered(name).or_else(numeral)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn names(all: impl Iterator<Item = String>) -> Names {
        Names::new(&all.map(|name| Chromosome { name, length: 1 }).collect::<Vec<_>>())
    }

    #[test]
    fn x_is_ten_in_yeast_alone() {
        let yeast = names((1..=16).map(|n| format!("chr{}", roman(n))).chain(["chrM".into()]));
        let found = ["1", "chr01", "I", "chr10", "MT", "chr17"].map(|name| yeast.find(name));
        assert_eq!(found, [Some(0), Some(0), Some(0), Some(9), Some(16), None]);
        assert_eq!(names((1..=16).map(|n| format!("chr{n}"))).find("chrX"), Some(9));
        assert_eq!(names((1..=22).map(|n| format!("chr{n}"))).find("X"), None);
        assert_eq!(names([1, 2, 3, 4, 5, 10].into_iter().map(roman)).find("10"), None);
    }
}
