//! Which variants are likeliest to matter, and for which of their sites.

use super::changes::Cutoff;

/// What speaks for one variant.
#[derive(Clone, Copy, Default)]
pub struct Evidence {
    pub changes_site: bool,
    /// Whether that site is of a motif that the set as a whole points to.
    pub is_implicated: bool,
    pub in_peak: bool,
    pub in_anchor: bool,
    /// Whether it moves the score of a model of words as few random variants do.
    pub moves_model: bool,
}

impl Evidence {
    /// More is better. A variant that changes nothing comes last, wherever it lies.
    pub fn weight(self) -> (bool, usize) {
        let signs = [self.is_implicated, self.in_peak, self.in_anchor, self.moves_model];
        (self.changes_site || self.moves_model, signs.into_iter().filter(|&holds| holds).count())
    }
}

/// The place of its change to the strongest implicated motif's site, or else of its first change to any site.
/// Each change is a motif, a delta and a p-value, and the best comes first.
/// Among equals it takes one in the direction of `leaning`, a model's delta, unless that is 0.
pub fn chosen(
    changes: impl Iterator<Item = (usize, f64, f64)>,
    cutoff: Cutoff,
    implicated: &[usize],
    leaning: f64,
) -> Option<usize> {
    let place =
        |motif: usize| implicated.iter().position(|&other| other == motif).unwrap_or(usize::MAX);
    let of_sites =
        changes.enumerate().filter(|(_, (_, delta, pvalue))| cutoff.takes(*delta, *pvalue));
    of_sites
        .min_by_key(|(_, change)| (place(change.0), change.1 * leaning < 0.0))
        .map(|found| found.0)
}
