//! Names for motifs, from the transcription factor family of the closest known motif.

use super::compare::Match;
use super::similarity::{correlation, likeness_to_part};
use super::{Matrix, Motif};
use crate::base::seq::Strand;
use crate::base::stats::Log10;
use crate::base::thresholds::{LEAST_COVERED, LEAST_PART_LIKENESS, NEARLY_AS_LIKE};
use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::sync::LazyLock;

/// How many of the best matches may give the name.
pub const CANDIDATES: usize = 20;
/// Beyond this, more matrices only say that a family is large.
const MOST_VOTES: usize = 2;

/// On each line a family, then the id and the symbol of each member. `scripts/lib/families.py`
/// clusters them from JASPAR's matrices, in every taxon. Vertebrates come first, and end at a blank line.
const FAMILIES: &str = include_str!("families.tsv");

/// By JASPAR's id without its version, and by symbol in upper case.
static FAMILY_OF: LazyLock<[BTreeMap<&str, &str>; 2]> = LazyLock::new(|| {
    let [mut by_id, mut by_symbol] = [BTreeMap::new(), BTreeMap::new()];
    for (family, members) in FAMILIES.lines().filter_map(|line| line.split_once('\t')) {
        for (id, symbol) in members.split('\t').filter_map(|member| member.split_once(' ')) {
            by_id.insert(id, family);
            // A factor with matrices in several families goes with its namesake, or else the largest.
            let chosen = by_symbol.entry(symbol).or_insert(family);
            if symbol.starts_with(family) && !symbol.starts_with(*chosen) && family.len() > 3 {
                *chosen = family;
            }
        }
    }
    [by_id, by_symbol]
});

/// The family that a factor is at home in, or else its own symbol.
pub fn family_of(symbol: &str) -> &str {
    // Other libraries write FOXA1.H13CORE.0, FOXA1_HUMAN or FOXA1(Forkhead).
    let upper = symbol.split(['.', '_', '(']).next().unwrap_or(symbol).to_ascii_uppercase();
    FAMILY_OF[1].get(upper.as_str()).copied().unwrap_or(symbol)
}

/// The name of a known motif's family, such as "FOX" for FOXC2, and "OCT::SOX" for a composite. A
/// matrix of JASPAR is in the family whose site it holds, and any other in that of its symbol. A
/// factor that is like no other keeps its own name.
pub fn family(known: &Motif) -> String {
    let id = known.id.split('.').next().unwrap_or_default();
    if id
        .strip_prefix("MA")
        .is_some_and(|number| number.len() == 4 && number.parse::<u16>().is_ok())
    {
        return FAMILY_OF[0].get(id).copied().unwrap_or(known.label()).into();
    }
    let mut parts: Vec<&str> = known.label().split("::").map(family_of).collect();
    parts.dedup();
    parts.join("::")
}

/// The name under which a matrix with more sites may stand for this one. Beyond the vertebrates a
/// family joins distant species and most counts are nominal, so there it is the factor's own.
pub fn stand_in_name(known: &Motif) -> String {
    let (id, others) =
        (known.id.split('.').next(), FAMILIES.split_once("\n\n").unwrap_or_default().1);
    let is_other = others.split('\t').any(|member| member.split(' ').next() == id);
    if is_other { known.label().into() } else { family(known) }
}

/// The symbols of the vertebrates' factors that are in a family.
pub fn vertebrate_symbols() -> Vec<&'static str> {
    let members = FAMILIES
        .split_once("\n\n")
        .unwrap_or_default()
        .0
        .lines()
        .flat_map(|line| line.split('\t').skip(1));
    members
        .filter_map(|member| member.split(' ').nth(1))
        .flat_map(|name| name.split("::"))
        .collect()
}

/// Whether a match with this E-value is good enough to name a motif. One half of a dimer does not name the dimer.
pub fn gives_name(query: &Matrix, evalue: Log10, known: &Motif) -> bool {
    evalue.is_significant() && likeness_to_part(query, &known.matrix, Strand::Both) >= LEAST_COVERED
}

/// Which of the factors of a composite, such as Pou5f1::Sox2, a piece of it is the site of.
pub fn part_of(piece: &Matrix, composite: &Motif, library: &[Motif]) -> Option<String> {
    let parts: Vec<&str> = composite.name.split("::").map(family_of).collect();
    let is_part = |known: &&Motif| {
        parts.len() > 1 && !known.name.contains("::") && parts.contains(&family_of(&known.name))
    };
    let likeness = |known: &Motif| correlation(piece, &known.matrix, Strand::Both).0;
    let best = library.iter().filter(is_part).max_by(|a, b| likeness(a).total_cmp(&likeness(b)))?;
    (likeness(best) >= LEAST_PART_LIKENESS).then(|| family(best))
}

/// Puts first the match that names the motif: of the significant ones that are nearly the most like
/// it as a whole, the likest of the commonest family. By p-value alone, a long known motif wins over
/// the short one that is the motif itself, and one stray zinc finger over a whole family.
pub fn ranked(query: &Matrix, mut matches: Vec<Match>, library: &[Motif]) -> Vec<Match> {
    let significant = matches.iter().take_while(|found| found.evalue.is_significant());
    let described = |found: &Match| {
        let known = &library[found.target];
        (correlation(query, &known.matrix, Strand::Both).0, family(known))
    };
    let all: Vec<(f64, String)> = significant.map(described).collect();
    let least = all.iter().map(|&(likeness, _)| likeness).fold(0.0, f64::max) - NEARLY_AS_LIKE;
    let merit = |&index: &usize| {
        let kin = all.iter().filter(|other| other.0 >= least && other.1 == all[index].1);
        (kin.count().min(MOST_VOTES), all[index].0)
    };
    let by_merit =
        |a: &usize, b: &usize| merit(a).partial_cmp(&merit(b)).unwrap_or(Ordering::Equal);
    if let Some(best) = (0..all.len()).rev().max_by(by_merit) {
        matches[..=best].rotate_right(1);
    }
    matches
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn factors_are_named_by_their_family_and_strangers_by_themselves() {
        let named =
            |id, name| family(&Motif::new(id, name, Matrix::from_pattern("ACGT").unwrap(), 20.0));
        for (id, name, expected) in [
            ("id", "FOXC2", "FOX"),
            ("id", "Klf8", "SP/KLF"),
            ("id", "SP140L", "SP140L"),
            ("id", "SP1_HUMAN.H11MO", "SP/KLF"),
            ("id", "Pou5f1::Sox2", "OCT::SOX"),
            ("id", "FOS::JUND", "AP-1"),
            ("id", "HNF1A", "HNF1"),
            ("id", "RAP1", "RAP1"),
            ("id", "", "id"),
            // These hold the site of another family than their symbol's.
            ("MA1126.2", "FOS::JUN", "CREB/ATF"),
            ("MA1991.2", "Hnf1A", "TCF/LEF"),
            ("MA0089.3", "MAFG::NRF1", "MAF"),
            ("MA0046.3", "HNF1A", "HNF1"),
            ("MA0281.3", "CBF1", "CBF1/HAC1/PHO4"),
        ] {
            assert_eq!(named(id, name), expected);
        }
        assert!(["elt-2", "egl-27"].iter().all(|name| named("id", name) == "GATA"));
    }
}
