//! The reference scanner: every window, each strand, no shortcut.

use super::{Hit, Matcher};
use crate::base::seq::alphabet::N;

pub fn scan(codes: &[u8], matcher: &Matcher) -> Vec<Hit> {
    let (mut hits, flipped) = (Vec::new(), matcher.scores.reverse_complement());
    for (position, window) in codes.windows(matcher.width()).enumerate() {
        if window.contains(&N) {
            continue;
        }
        for (reverse, scores) in [(false, &matcher.scores), (true, &flipped)] {
            let columns = scores.columns().iter();
            let score = columns.zip(window).map(|(column, &code)| column[code as usize]).sum();
            if score >= matcher.threshold && matcher.strand.sides().contains(&reverse) {
                hits.push(Hit { position: position as u32, reverse, score });
            }
        }
    }
    hits
}
