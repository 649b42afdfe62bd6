//! A test of whether two motifs' sites lie near each other, in any orientation, more often than by
//! chance.
//!
//! Two motifs that both keep to the summit are near each other for that reason alone. So under the
//! null a sequence keeps its sites of the first motif and its number of sites of the second, and
//! those are placed as the second motif's sites lie in all sequences.

use crate::base::seq::Sequences;
use crate::base::seq::alphabet::N;

/// This many places of the second motif stand for all.
const MOST_PLACES: usize = 256;

/// A motif's width, and for each sequence where its sites start, on either strand and in order.
pub struct Starts {
    pub width: usize,
    pub by_sequence: Vec<Vec<u32>>,
}

#[derive(Default)]
pub struct Nearness {
    /// The sequences in which the two are near.
    pub holders: Vec<usize>,
    pub expected: f64,
    /// How many sequences hold both.
    pub both: usize,
}

pub fn nearness(sequences: &Sequences, first: &Starts, second: &Starts, max_gap: u32) -> Nearness {
    let middle = |index: usize| sequences.span(index).len() as i64 / 2;
    let offsets = second.by_sequence.iter().enumerate().flat_map(|(index, starts)| {
        starts.iter().map(move |&start| i64::from(start) - middle(index))
    });
    let step = offsets.clone().count().div_ceil(MOST_PLACES).max(1);
    let mut offsets: Vec<i64> = offsets.step_by(step).collect();
    // In order, the places take each branch below many times in a row.
    offsets.sort_unstable();
    let mut found = Nearness::default();
    for (index, (firsts, seconds)) in first.by_sequence.iter().zip(&second.by_sequence).enumerate()
    {
        let (codes, middle) = (sequences.get(index), middle(index));
        // Nothing for a place that overlaps a site of the first motif, or that has no room.
        let is_near = |start: i64| {
            let letters = codes.get(usize::try_from(start).ok()?..)?.get(..second.width)?;
            let next = firsts.partition_point(|&at| i64::from(at) + first.width as i64 <= start);
            let before =
                next.checked_sub(1).map(|at| start - i64::from(firsts[at]) - first.width as i64);
            let after = firsts.get(next).map(|&at| i64::from(at) - start - second.width as i64);
            let gap = before.into_iter().chain(after).min()?;
            (gap >= 0 && letters[0] != N && letters[second.width - 1] != N)
                .then_some(gap <= max_gap.into())
        };
        let seen: Vec<bool> = seconds.iter().filter_map(|&start| is_near(start.into())).collect();
        if seen.is_empty() {
            continue;
        }
        let placed = offsets.iter().filter_map(|offset| is_near(middle + offset));
        let (near, all) = placed.fold((0, 0), |(near, all), is| (near + u32::from(is), all + 1));
        let (near, all) = (f64::from(near) + 0.5, f64::from(all) + 1.0);
        found.expected += 1.0 - libm::pow(1.0 - near / all, seen.len() as f64);
        found.both += 1;
        found.holders.extend(seen.contains(&true).then_some(index));
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::stats::{Random, random};
    use rand::RngExt;

    fn excess(mut place: impl FnMut(&mut Random) -> [u32; 2]) -> f64 {
        let (sequences, random): (Sequences, _) =
            ((0..3000).map(|_| [0; 400]).collect(), &mut random(1, 0));
        let places: Vec<[u32; 2]> = (0..3000).map(|_| place(random)).collect();
        let [first, second] = [0, 1].map(|motif| Starts {
            width: 8,
            by_sequence: places.iter().map(|two| vec![two[motif]]).collect(),
        });
        let found = nearness(&sequences, &first, &second, 30);
        found.holders.len() as f64 / found.expected
    }

    #[test]
    fn two_central_motifs_are_as_near_as_expected_and_partners_are_nearer() {
        let central = excess(|random| [(); 2].map(|()| random.random_range(140..250)));
        assert!((0.9..1.1).contains(&central), "{central}");
        let partners = excess(|random| {
            let first = random.random_range(0..350);
            [first, first + random.random_range(8..30)]
        });
        assert!(partners > 4.0, "{partners}");
    }
}
