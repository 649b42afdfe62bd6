//! The one site that stands for a variant's change to a motif: the best of the allele that binds more.

use super::Alleles;
use super::occupancy::{best_window, bits};
use crate::base::motif::Motif;
use crate::base::seq::Strand;
use crate::base::seq::alphabet::{N, along};
use std::ops::Range;

/// The letters that are kept on either side of the site.
pub const MARGIN: usize = 2;

/// The site with its margins in one allele, read along the site's strand.
pub struct Stretch {
    pub letters: Vec<u8>,
    /// The letters that differ from the other allele's.
    pub changed: Range<usize>,
    pub bits: f64,
}

pub struct Site {
    pub reverse: bool,
    /// Where it lies in the letters of REF. A site of ALT is told by the stretch of REF that it takes the place of.
    pub span: Range<usize>,
    /// REF and ALT.
    pub alleles: [Stretch; 2],
}

impl Site {
    pub fn find(motif: &Motif, alleles: Alleles, is_gain: bool, strand: Strand) -> Self {
        let (bound, width) = (usize::from(is_gain), motif.matrix.width());
        let (site, changed) = (best_window(motif, alleles, bound, strand), alleles.changed(bound));
        // Beside an indel only one flank can line up, which is the one that holds more of the site.
        let keeps_left = changed.start.saturating_sub(site.start)
            >= (site.start + width).saturating_sub(changed.end);
        let stretch = |allele: usize| {
            let own = alleles.changed(allele);
            let slide = if keeps_left { 0 } else { own.len() as isize - changed.len() as isize };
            let (first, length) =
                (site.start as isize + slide - MARGIN as isize, width + 2 * MARGIN);
            let letter =
                |at: isize| usize::try_from(at).ok().and_then(|at| alleles.letters[allele].get(at));
            let letters: Vec<u8> =
                (first..).take(length).map(|at| *letter(at).unwrap_or(&N)).collect();
            let letters: Vec<u8> = along(&letters, site.reverse).collect();
            let [start, end] = [own.start, own.end]
                .map(|at| (at as isize - first).clamp(0, length as isize) as usize);
            Stretch {
                changed: if site.reverse { length - end..length - start } else { start..end },
                bits: bits(motif, letters[MARGIN..].iter().copied()),
                letters,
            }
        };
        let (in_reference, end) = (alleles.changed(0).end, site.start + width);
        let end = if end >= changed.end {
            end - changed.end + in_reference
        } else {
            end.min(in_reference)
        };
        Self {
            reverse: site.reverse,
            span: site.start.min(in_reference)..end,
            alleles: [0, 1].map(stretch),
        }
    }
}
