//! One count behind a motif's share, its list of peaks and its exported sites.

use super::stored::{Assessment, Excess};
use crate::base::seq::Sequences;
use crate::base::seq::alphabet::N;
use crate::job::input::Study;
use crate::job::sites::PackedSite;
use crate::motifs::discover::Corpus;

/// The normal quantile of a 95% interval.
const Z_95: f64 = 1.96;

fn open_letters(codes: &[u8]) -> usize {
    codes.iter().filter(|&&code| code != N).count()
}

/// Where the sites of one motif count: the part of each peak in which it was found to be enriched.
pub struct Counting<'a> {
    study: &'a Study,
    /// Of that part, and of the motif.
    widths: (usize, usize),
}

impl<'a> Counting<'a> {
    pub fn new(study: &'a Study, scope: usize, motif_width: usize) -> Self {
        let scope = study.scopes.get(scope).unwrap_or(&study.scopes[0]);
        Self { study, widths: (scope.longest(), motif_width) }
    }

    pub fn holds(&self, site: &PackedSite) -> bool {
        let (Study { loaded, fixed, .. }, position) = (self.study, site.position() as usize);
        let index = loaded.sequences.index_at(position);
        let (whole, part) =
            (loaded.sequences.span(index), self.study.counted(index, self.widths.0));
        let (start, end) = (position - whole.start, position - whole.start + self.widths.1);
        part.start <= start
            && end <= part.end
            && fixed.spans(whole.len()).iter().all(|span| end <= span.start || span.end <= start)
    }

    /// The mean number of places for a site in the counted part of a peak.
    fn places(&self) -> f64 {
        let Study { loaded, fixed, .. } = self.study;
        let places = |(index, codes): (usize, &[u8])| {
            let part = self.study.counted(index, self.widths.0);
            let within = |span: std::ops::Range<usize>| {
                span.end.min(part.end).saturating_sub(span.start.max(part.start))
            };
            let hidden: usize = fixed.spans(codes.len()).into_iter().map(within).sum();
            (open_letters(&codes[part]) + 1).saturating_sub(hidden + self.widths.1)
        };
        let all = &loaded.sequences;
        all.iter().enumerate().map(places).sum::<usize>() as f64 / all.count() as f64
    }

    /// Restates the shares for the peaks as they are listed, of which `holders` have a site. They were
    /// measured on a corpus whose repeats are hidden, so the control's is scaled to the listed room.
    pub fn restate(&self, assessment: &mut Assessment, holders: usize, measured: &Corpus) {
        let room = |set: &Sequences| {
            let runs = (0..set.count()).flat_map(|index| set.runs(index));
            let places: usize = runs.map(|run| (run.len() + 1).saturating_sub(self.widths.1)).sum();
            places.max(1) as f64 / set.count() as f64
        };
        let share = holders as f64 / self.study.loaded.records.len() as f64;
        let scale = self.places() / room(&measured.sets.bound);
        let control_share = 1.0 - libm::pow(1.0 - assessment.control_share, scale);
        let counts = [self.study.bound.count(), measured.sets.control.count()];
        *assessment = Assessment {
            share,
            control_share,
            excess: Some(excess([share, control_share], counts)),
            ..assessment.clone()
        };
    }
}

/// By Agresti and Caffo's interval, which holds for small counts too.
fn excess(shares: [f64; 2], counts: [usize; 2]) -> Excess {
    let [ours, theirs] = [0, 1].map(|set| {
        let count = counts[set] as f64 + 2.0;
        let share = (shares[set] * counts[set] as f64 + 1.0) / count;
        (share, share * (1.0 - share) / count)
    });
    let (middle, reach) = (ours.0 - theirs.0, Z_95 * (ours.1 + theirs.1).sqrt());
    let share = shares[0] - shares[1];
    Excess {
        share,
        lower: (middle - reach).clamp(-1.0, share),
        upper: (middle + reach).clamp(share, 1.0),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_interval_is_that_of_a_worked_example() {
        // With one success and one failure more, the shares are 6/12 and 3/12.
        let found = super::excess([0.5, 0.2], [10, 10]);
        let reach = 1.96 * (0.25_f64 / 12.0 + 0.1875 / 12.0).sqrt();
        assert!(
            (found.lower - (0.25 - reach)).abs() < 1e-9
                && (found.upper - (0.25 + reach)).abs() < 1e-9
        );
    }
}
