//! Finding motifs in a library by name, id, family or consensus.

use super::{Matrix, Motif};

/// A pattern this short would match nearly everything.
const SHORTEST_PATTERN: usize = 4;
/// A pattern's letter fits a column if its bases have this share there; one base has 0.25 by
/// chance.
const LIKELY_SHARE: f64 = 0.4;

/// Whether, somewhere on either strand, each letter of the pattern is among the likely ones.
fn spells(matrix: &Matrix, pattern: &Matrix) -> bool {
    let fits = |(column, allowed): (&[f64; 4], &[f64; 4])| {
        let share: f64 =
            column.iter().zip(allowed).filter(|pair| *pair.1 > 0.0).map(|pair| pair.0).sum();
        share >= LIKELY_SHARE
    };
    [pattern.clone(), pattern.reverse_complement()].iter().any(|pattern| {
        matrix
            .columns()
            .windows(pattern.width())
            .any(|window| window.iter().zip(pattern.columns()).all(fits))
    })
}

/// Exact names first, then parts of names and ids, then families, then matching consensus.
pub fn search<'a>(library: &'a [Motif], text: &str) -> Vec<&'a Motif> {
    let text = text.trim().to_lowercase();
    let pattern = Matrix::from_pattern(&text).filter(|pattern| pattern.width() >= SHORTEST_PATTERN);
    let closeness = |motif: &Motif| {
        let [name, id, family] =
            [&motif.name, &motif.id, &motif.family].map(|field| field.to_lowercase());
        let by_pattern = pattern.as_ref().is_some_and(|pattern| spells(&motif.matrix, pattern));
        [
            name == text,
            name.contains(&text) || id.contains(&text),
            family.contains(&text),
            by_pattern,
        ]
        .iter()
        .position(|&is| is)
    };
    let mut found: Vec<_> =
        library.iter().filter_map(|motif| Some((closeness(motif)?, motif))).collect();
    found.sort_by_key(|entry| entry.0);
    found.into_iter().map(|entry| entry.1).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_names_before_consensus_and_reads_both_strands() {
        let motif =
            |name, pattern| Motif::new(name, name, Matrix::from_pattern(pattern).unwrap(), 20.0);
        let library =
            [motif("TRPS1", "CTTATCT"), motif("MYC", "CACGTG"), motif("GATA2", "AGATAAG")];
        let names = |text| {
            search(&library, text).iter().map(|motif| motif.name.as_str()).collect::<Vec<_>>()
        };
        assert_eq!(names("gata"), ["GATA2", "TRPS1"]);
        assert_eq!(names("CANNTG"), ["MYC"]);
        assert_eq!(names("").len(), 3);
    }
}
