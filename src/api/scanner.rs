//! Finding the sites of motifs on both strands of DNA, with exact p-values.
//!
//! The sites and scores are those of `motifold scan`. The time is linear in the number of letters
//! and in the number of motifs.
//!
//! ```
//! use motifold::{
//!     motifs,
//!     scanner::{Background, Scanner, Strand},
//!     sequences::Sequence,
//! };
//!
//! let motifs = motifs::read("fox.txt", "TGTTTACA")?.motifs;
//! let scanner = Scanner::new(&motifs, Background::with_gc(0.41), 1e-4)?;
//! let sites = scanner.scan(&Sequence::new("a", "CCTGTAAACACC")?);
//! assert_eq!((sites[0].span.clone(), sites[0].strand), (2..10, Strand::Reverse));
//! assert!(sites[0].pvalue < 1e-4);
//! # Ok::<(), motifold::Error>(())
//! ```

pub use crate::base::seq::Background;

use super::sequences::Sequence;
use crate::base::motif::{MAX_WIDTH, Motif, SCORE_UNITS_PER_BIT};
use crate::base::scan::{self, Hit, Matcher, Tail};
use crate::formats::quoted;
use crate::job::sites::Scanned;
use crate::{Error, Result};
use std::fmt;
use std::ops::Range;

/// A long sequence is scanned in pieces that stay in the processor's cache.
const PIECE_LETTERS: usize = 1 << 18;
/// More would only make a missing letter cost more, and the table of p-values larger.
const MOST_SITES: f64 = 1e12;

/// The strand on which a site reads as its motif does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Strand {
    /// The sequence as it is given.
    Forward,
    /// Its reverse complement.
    Reverse,
}

/// A match of a motif. A palindrome has one on each strand.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Site {
    /// The motif's index among those that the scanner was made with.
    pub motif: usize,
    /// Its letters in the sequence as it is given, from 0.
    pub span: Range<usize>,
    /// The strand on which it matches.
    pub strand: Strand,
    /// Its log-odds against the background.
    pub bits: f64,
    /// The chance that a window of the background scores as well.
    pub pvalue: f64,
}

/// Motifs with their thresholds worked out. Make it once, and scan any number of sequences, from
/// any number of threads.
pub struct Scanner {
    matchers: Vec<Matcher>,
    tails: Vec<Tail>,
}

impl Scanner {
    /// For the sites with this p-value or a smaller one. A motif too short to reach it has none.
    ///
    /// # Errors
    /// Refuses a p-value outside 1e-30 to 1, and a motif or background that is not made of frequencies.
    pub fn new(motifs: &[Motif], background: Background, pvalue: f64) -> Result<Self> {
        if !(1e-30..=1.0).contains(&pvalue) {
            let cause = format!("the p-value cannot be {pvalue}");
            return Err(Error::refused(cause, "Give a number from 1e-30 to 1"));
        }
        let [a, c, g, t] = background.frequencies();
        if !(a == t && c == g && a > 0.0 && c > 0.0 && (a + c - 0.5).abs() < 1e-6) {
            let cause = "the background is not four frequencies that are the same on both strands";
            return Err(Error::refused(cause, "Make it from a share of G and C between 0 and 1"));
        }
        let is_sound = |motif: &Motif| {
            motif.matrix.is_sound() && motif.sites > 0.0 && motif.sites <= MOST_SITES
        };
        if let Some(motif) = motifs.iter().find(|motif| !is_sound(motif)) {
            return Err(Error::refused(
                format!("the motif {} cannot be scored", quoted(&motif.id)),
                format!(
                    "Give it 1 to {MAX_WIDTH} columns of counts that are not negative, and a number of sites above 0 and up to {MOST_SITES:e}"
                ),
            ));
        }
        let scanned = motifs.iter().map(|motif| Scanned::new(motif.clone(), &background, pvalue));
        let (matchers, tails) =
            scanned.map(|Scanned { matcher, tail, .. }| (matcher, tail)).unzip();
        Ok(Self { matchers, tails })
    }

    /// The sites by position, then motif, then strand. None holds an N.
    pub fn scan(&self, sequence: &Sequence) -> Vec<Site> {
        let (codes, mut sites) = (sequence.codes(), Vec::new());
        for first in (0..codes.len()).step_by(PIECE_LETTERS) {
            let piece = &codes[first..codes.len().min(first + PIECE_LETTERS + MAX_WIDTH)];
            for (motif, hits) in scan::scan(piece, &self.matchers).into_iter().enumerate() {
                let hits =
                    hits.into_iter().take_while(|hit| (hit.position as usize) < PIECE_LETTERS);
                sites.extend(hits.map(|hit| self.site(motif, first, hit)));
            }
        }
        sites.sort_unstable_by_key(|site| (site.span.start, site.motif, site.strand));
        sites
    }

    fn site(&self, motif: usize, piece_start: usize, hit: Hit) -> Site {
        let start = piece_start + hit.position as usize;
        Site {
            motif,
            span: start..start + self.matchers[motif].width(),
            strand: if hit.reverse { Strand::Reverse } else { Strand::Forward },
            bits: f64::from(hit.score) / SCORE_UNITS_PER_BIT,
            pvalue: self.tails[motif].pvalue(hit.score),
        }
    }
}

impl fmt::Debug for Scanner {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Scanner").field("motifs", &self.matchers.len()).finish_non_exhaustive()
    }
}
