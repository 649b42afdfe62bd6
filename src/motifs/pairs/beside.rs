//! Which of many motifs keeps to one gap from the sites of another, after SpaMo (Whitington et al. 2011).
//!
//! Only the letters beside those sites are scanned, so the time is their number times the partners.

use crate::base::motif::{ASSUMED_SITES, Matrix, Motif};
use crate::base::scan::{Hit, best_of, by_sequence, scan};
use crate::base::seq::alphabet::along;
use crate::base::seq::{Background, Sequences, Strand};
use crate::base::stats::{Log10, binomial_tail};
use crate::base::thresholds::{LEAST_FOLD, SHORTEST_SPACER, SURE_BITS};
use crate::motifs::enrich::site_matcher;

/// In a composite element, a partner often keeps only this many letters of its site.
const HALF_SITE: usize = 4;

/// From its first sure letter to its last. Every gap is counted between such ends.
pub fn core(matrix: &Matrix) -> Matrix {
    matrix.slice(matrix.informative(SURE_BITS))
}

/// A motif's core, then the surest four columns in each half of it.
pub fn with_half_sites(matrix: &Matrix) -> Vec<Matrix> {
    let core = core(matrix);
    let (bits, width) = (Vec::from_iter(core.information()), core.width());
    let surest = |starts: std::ops::Range<usize>| {
        let held = |&start: &usize| bits[start..start + HALF_SITE].iter().sum::<f64>();
        let start = starts.max_by(|a, b| held(a).total_cmp(&held(b)))?;
        Some(core.slice(start..start + HALF_SITE))
    };
    let starts = if width > HALF_SITE { width + 1 - HALF_SITE } else { 0 };
    let halves = Vec::from_iter([0..starts / 2, starts / 2..starts].into_iter().filter_map(surest));
    [vec![core], halves].concat()
}

/// The letters after and before each sequence's best site of the anchor, both read away from it.
fn flanks(sequences: &Sequences, sites: &[Hit], width: usize, reach: usize) -> [Sequences; 2] {
    let mut sides: [Sequences; 2] = Default::default();
    for (index, site) in
        by_sequence(sites, sequences).filter_map(|(at, all)| Some((at, best_of(all)?)))
    {
        let (whole, site_span, codes) =
            (sequences.span(index), site.span(width), sequences.codes());
        let after = &codes[site_span.end..whole.end.min(site_span.end + reach)];
        let before =
            &codes[site_span.start.saturating_sub(reach).max(whole.start)..site_span.start];
        sides[usize::from(site.reverse)].push(after);
        sides[usize::from(!site.reverse)].push(&Vec::from_iter(along(before, true)));
    }
    sides
}

/// For each partner, the p-value of its commonest gap and orientation, corrected for their number.
pub fn preferences(
    sequences: &Sequences,
    anchor: &Matrix,
    partners: &[Matrix],
    max_gap: usize,
    background: &Background,
) -> Vec<Log10> {
    let matcher = |matrix: &Matrix| {
        site_matcher(&Motif::new("", "", matrix.clone(), ASSUMED_SITES), background, Strand::Both).0
    };
    let reach = max_gap + partners.iter().map(Matrix::width).max().unwrap_or(0);
    let sides = flanks(sequences, &matcher(anchor).scan(sequences), anchor.width(), reach);
    let matchers = Vec::from_iter(partners.iter().map(matcher));
    let mut counts = vec![vec![[0u64; 4]; max_gap + 1]; partners.len()];
    for (side, letters) in sides.iter().enumerate() {
        for (counts, hits) in counts.iter_mut().zip(scan(letters.codes(), &matchers)) {
            for (index, hits) in by_sequence(&hits, letters) {
                for hit in hits {
                    let gap = counts.get_mut(hit.position as usize - letters.span(index).start);
                    gap.into_iter().for_each(|gap| gap[2 * side + usize::from(hit.reverse)] += 1);
                }
            }
        }
    }
    let test = |counts: Vec<[u64; 4]>| {
        let cells = counts.get(SHORTEST_SPACER as usize..).unwrap_or_default().as_flattened();
        let (most, all) = (cells.iter().copied().max().unwrap_or(0), cells.iter().sum());
        binomial_tail(most, all, LEAST_FOLD / cells.len() as f64).corrected_for(cells.len())
    };
    counts.into_iter().map(test).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::stats::random;
    use crate::teach::simulate::{planted, word};
    use rand::RngExt;

    #[test]
    fn a_half_site_at_one_gap_is_found_on_either_strand_and_no_other_is() {
        let place = |rank, random: &mut crate::base::stats::Random| {
            (rank % 3 == 0).then(|| random.random_range(0..180))
        };
        let peaks = planted((400, 200), &word("TGCTGACTNNNNGAAA"), place, &mut random(1, 0));
        let partners =
            [with_half_sites(&word("GAAACCGAAA")), with_half_sites(&word("CCACGTGG"))].concat();
        let found = preferences(&peaks, &word("TGCTGACT"), &partners, 30, &Background::UNIFORM);
        let significant =
            |(matrix, pvalue): (&Matrix, &Log10)| (pvalue.0 < -30.0).then(|| matrix.consensus());
        assert_eq!(Vec::from_iter(partners.iter().zip(&found).filter_map(significant)), ["GAAA"]);
        assert!(found[3..].iter().all(|pvalue| !pvalue.is_significant()));
    }
}
