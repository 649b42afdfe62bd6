//! Motif comparison with p-values (Gupta et al. 2007; Tanaka et al. 2011).
//!
//! Two columns score minus their Euclidean distance, shifted so that a query column's median score
//! over the library is 0, which is also what an unaligned column gets. Under the null, a target's
//! columns are drawn from all of the library's. The distribution of the score is exact for each
//! run of query columns, and the p-value is that of the best of all offsets and both strands.
//!
//! A query of width w takes O(w^2 C + w^3 L^2) time, for C library columns and L score levels.

use super::{
    Column, Matrix, Motif,
    similarity::{Placement, distance},
};
use crate::seq::Strand;
use crate::stats::Log10;
use fearless_simd::{Level, dispatch, f32x8, prelude::*};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// Column scores are rounded to 0..=LEVELS.
const LEVELS: usize = 50;
/// Purer columns count as this pure. Wholly pure ones come in runs, in a few short motifs, and any four
/// letters of those would pass for a match.
const PUREST: f64 = 0.95;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Match<Target = usize> {
    pub target: Target,
    pub placement: Placement,
    pub overlap: usize,
    pub pvalue: Log10,
    pub evalue: Log10,
    pub qvalue: Log10,
}

impl<Target> Match<Target> {
    pub fn with_target<T>(&self, target: T) -> Match<T> {
        let Self { placement, overlap, pvalue, evalue, qvalue, .. } = *self;
        Match { target, placement, overlap, pvalue, evalue, qvalue }
    }
}

/// A library laid out for comparison. Motifs of one width lie side by side, column by column and on
/// both strands, so that one SIMD lane follows one strand of one target.
#[derive(Serialize, Deserialize)]
pub struct Targets {
    by_axis: [Vec<f32>; 3],
    /// Each width, with the indices of the motifs that have it.
    groups: BTreeMap<usize, Vec<usize>>,
    /// For each rank, the logarithm of the number of targets over it, which makes a q-value.
    log_factors: Vec<f64>,
    /// With the given strand alone, both lanes of a target hold that one.
    strand: Strand,
}

/// A column's shares sum to 1, so three axes keep its distances. They are scaled to levels.
fn place_of(&[a, c, g, t]: &Column) -> [f32; 3] {
    let scale = LEVELS as f64 / std::f64::consts::SQRT_2 / 2.0;
    let purity = a.max(c).max(g).max(t);
    let scale = scale * ((PUREST - 0.25) / (purity - 0.25).max(1e-9)).min(1.0);
    [a + c - g - t, a - c + g - t, a - c - g + t].map(|axis| (axis * scale) as f32)
}

/// A column that says nothing would match the spacers of known motifs, which come in runs and so far
/// more often than the null has it. So it counts in proportion, up to this far from uniform.
fn weight_of(column: &Column) -> f32 {
    /// The distance from the uniform column at which a column counts in full.
    const FULL: f64 = 0.4;
    (distance(column, &[0.25; 4]) / FULL).min(1.0) as f32
}

impl Targets {
    pub fn new(library: &[Motif], strand: Strand) -> Self {
        let library: Vec<[Matrix; 2]> = library
            .iter()
            .map(|motif| {
                [false, true].map(|reverse| motif.matrix.oriented(reverse && !strand.is_given()))
            })
            .collect();
        let mut groups = BTreeMap::<usize, Vec<usize>>::new();
        library
            .iter()
            .enumerate()
            .for_each(|(index, strands)| groups.entry(strands[0].width()).or_default().push(index));
        let mut by_axis: [Vec<f32>; 3] = Default::default();
        for (&width, members) in &groups {
            for at in 0..width {
                for strand in members.iter().flat_map(|&member| &library[member]) {
                    by_axis
                        .iter_mut()
                        .zip(place_of(&strand.columns()[at]))
                        .for_each(|(values, value)| values.push(value));
                }
            }
        }
        let log_factors =
            (1..=library.len()).map(|rank| libm::log10(library.len() as f64 / rank as f64));
        Self { by_axis, groups, log_factors: log_factors.collect(), strand }
    }

    /// The best matches, best first.
    pub fn compare(&self, query: &Matrix, kept: usize) -> Vec<Match> {
        let scores: Vec<ColumnScores> =
            query.columns().iter().map(|column| self.score(column)).collect();
        let null = Null::new(&scores, self.groups.keys().copied().max().unwrap_or(0));
        let (mut matches, mut start) = (Vec::with_capacity(self.log_factors.len()), 0);
        for (&width, members) in &self.groups {
            let placements = best_placements(&scores, start, width, 2 * members.len());
            let tails = null.of_width(width);
            let least = placements.iter().map(|best| best.0).min().unwrap_or(0);
            let mut pvalues =
                vec![
                    None;
                    placements.iter().map(|best| best.0 - least).max().unwrap_or(0) as usize + 1
                ];
            for (&target, (score, placement)) in members.iter().zip(placements) {
                let pvalue = *pvalues[(score - least) as usize]
                    .get_or_insert_with(|| Log10::of(chance_of_best(&tails, score, self.strand)));
                let overlap = placement.overlap(query.width(), width).len();
                matches.push(Match {
                    target,
                    placement,
                    overlap,
                    pvalue,
                    evalue: pvalue,
                    qvalue: Log10::ONE,
                });
            }
            start += 2 * members.len() * width;
        }
        matches
            .sort_unstable_by(|a, b| a.pvalue.total_cmp(&b.pvalue).then(a.target.cmp(&b.target)));
        // Benjamini and Hochberg's q-values, from the worst match up.
        let mut lowest = Log10::ONE;
        for (found, factor) in matches.iter_mut().zip(&self.log_factors).rev() {
            lowest = lowest.min(Log10(found.pvalue.0 + factor));
            (found.qvalue, found.evalue) = (lowest, Log10(found.pvalue.0 + self.log_factors[0]));
        }
        matches.truncate(kept);
        matches
    }

    #[inline(never)]
    fn score(&self, column: &Column) -> ColumnScores {
        let mut against = vec![0; self.by_axis[0].len()];
        dispatch!(Level::new(), simd => fill_levels(simd, place_of(column), weight_of(column), &self.by_axis, &mut against));
        let counts = histogram(&against);
        let mut seen = 0;
        let is_past_half = |count: &u32| {
            seen += *count as usize;
            2 * seen >= against.len()
        };
        let median = counts.iter().position(is_past_half).unwrap_or(0) as i16;
        let chances = counts.map(|count| f64::from(count) / against.len().max(1) as f64);
        ColumnScores { against, lowest: -i32::from(median), chances }
    }
}

#[inline(always)]
fn fill_levels<S: Simd>(
    simd: S,
    query: [f32; 3],
    weight: f32,
    [x, y, z]: &[Vec<f32>; 3],
    levels: &mut [i16],
) {
    /// Adding 1.5 x 2^23 leaves the rounded value in the low bits, which is quicker than a cast.
    const TOP: f32 = LEVELS as f32 + 12_582_912.0;
    let (eights, rest) = levels.as_chunks_mut::<8>();
    let axes = x.as_chunks().0.iter().zip(y.as_chunks().0).zip(z.as_chunks().0);
    for (eight, ((&x, &y), &z)) in eights.iter_mut().zip(axes) {
        let (x, y, z) = (
            f32x8::load_array(simd, x) - query[0],
            f32x8::load_array(simd, y) - query[1],
            f32x8::load_array(simd, z) - query[2],
        );
        let rounded =
            (f32x8::splat(simd, TOP) - (x * x + y * y + z * z).sqrt() * weight).to_array();
        *eight = std::array::from_fn(|lane| rounded[lane].to_bits() as i16);
    }
    for (level, at) in rest.iter_mut().zip(8 * eights.len()..) {
        let (x, y, z) = (x[at] - query[0], y[at] - query[1], z[at] - query[2]);
        *level = (TOP - (x * x + y * y + z * z).sqrt() * weight).to_bits() as i16;
    }
}

/// Four tallies take turns, as neighbours often share a level and would wait for each other.
#[inline(never)]
fn histogram(levels: &[i16]) -> [u32; LEVELS + 1] {
    let (mut tallies, (fours, rest)) = ([[0u32; 256]; 4], levels.as_chunks::<4>());
    for four in fours {
        (0..4).for_each(|turn| tallies[turn][usize::from(four[turn] as u8)] += 1);
    }
    rest.iter().for_each(|&level| tallies[0][usize::from(level as u8)] += 1);
    std::array::from_fn(|level| tallies.iter().map(|tally| tally[level]).sum())
}

/// One query column against every library column.
struct ColumnScores {
    /// Levels, each of which scores that much above `lowest`.
    against: Vec<i16>,
    lowest: i32,
    /// The share of library columns at each score from `lowest` up.
    chances: [f64; LEVELS + 1],
}

/// The best alignment with each target of the group whose columns begin at `start`.
#[inline(never)]
fn best_placements(
    query: &[ColumnScores],
    start: usize,
    width: usize,
    lanes: usize,
) -> Vec<(i32, Placement)> {
    let (mut best, mut offsets, mut sums) =
        (vec![i16::MIN; lanes], vec![0i16; lanes], vec![0i16; lanes]);
    for offset in Placement::offsets(query.len(), width, 1).rev() {
        let run = Placement { offset, reverse: false }.overlap(query.len(), width);
        sums.fill(query[run.clone()].iter().map(|column| column.lowest as i16).sum());
        for index in run {
            let scores =
                &query[index].against[start + (index as i32 - offset) as usize * lanes..][..lanes];
            sums.iter_mut().zip(scores).for_each(|(sum, score)| *sum += score);
        }
        for ((best, at), &sum) in best.iter_mut().zip(&mut offsets).zip(&sums) {
            (*at, *best) = (if sum > *best { offset as i16 } else { *at }, sum.max(*best));
        }
    }
    let better_strand = |(scores, offsets): (&[i16], &[i16])| {
        let strand = usize::from(scores[1] > scores[0]);
        (scores[strand].into(), Placement { offset: offsets[strand].into(), reverse: strand == 1 })
    };
    best.chunks(2).zip(offsets.chunks(2)).map(better_strand).collect()
}

/// The convolution of two score distributions, in blocks of eight sums, which stay in registers.
#[inline(never)]
fn convolved(chances: &[f64], shares: &[f64; LEVELS + 1]) -> Vec<f64> {
    const BLOCK: usize = 8;
    let padded = [&[0.0; LEVELS], chances, &[0.0; LEVELS + BLOCK]].concat();
    let mut sums = Vec::with_capacity(chances.len() + LEVELS + BLOCK);
    for window in padded.windows(LEVELS + BLOCK).step_by(BLOCK) {
        let mut block = [0.0; BLOCK];
        for (share, earlier) in shares.iter().zip(window.windows(BLOCK).rev()) {
            (0..BLOCK).for_each(|at| block[at] += earlier[at] * share);
        }
        sums.extend(block);
    }
    sums.truncate(chances.len() + LEVELS);
    sums
}

/// The upper tail of the summed score of each run of query columns.
struct Null {
    /// Indexed by the run's start, then its length less one.
    tails: Vec<Vec<Tail>>,
}

/// The lowest sum, and the chance of reaching each sum from there up.
type Tail = (i32, Vec<f64>);

impl Null {
    fn new(query: &[ColumnScores], longest_run: usize) -> Self {
        let from = |start: usize| {
            let (mut lowest, mut chances) = (0, vec![1.0]);
            let extend = |column: &ColumnScores| {
                (lowest, chances) = (lowest + column.lowest, convolved(&chances, &column.chances));
                let mut tail = chances.clone();
                let mut above = 0.0;
                for chance in tail.iter_mut().rev() {
                    above += *chance;
                    *chance = above;
                }
                (lowest, tail)
            };
            query[start..].iter().take(longest_run).map(extend).collect()
        };
        Self { tails: (0..query.len()).map(from).collect() }
    }

    /// The tail of each placement of a target of this width.
    fn of_width(&self, width: usize) -> Vec<&Tail> {
        let query = self.tails.len();
        let runs = Placement::offsets(query, width, 1)
            .map(|offset| Placement { offset, reverse: false }.overlap(query, width));
        runs.map(|run| &self.tails[run.start][run.len() - 1]).collect()
    }
}

/// The chance that some placement of a random target reaches the score.
fn chance_of_best(tails: &[&Tail], score: i32, strand: Strand) -> f64 {
    let one_strand = tails.iter().fold(0.0, |so_far, (lowest, tail)| {
        so_far + tail.get((score - lowest).max(0) as usize).unwrap_or(&0.0) * (1.0 - so_far)
    });
    if strand.is_given() { one_strand } else { one_strand * (2.0 - one_strand) }.min(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{simulate::random_matrix, stats::random};

    fn random_motif(width: usize, random: &mut crate::stats::Random) -> Motif {
        Motif::new("", "", random_matrix(width, random), 20.0)
    }

    #[test]
    fn convolution_equals_the_double_sum() {
        let shares: [f64; LEVELS + 1] = std::array::from_fn(|level| (level * 7 % 5) as f64);
        for length in 1..20 {
            let chances: Vec<f64> = (1..=length).map(f64::from).collect();
            let mut sums = vec![0.0; chances.len() + LEVELS];
            for (at, chance) in chances.iter().enumerate() {
                sums[at..].iter_mut().zip(shares).for_each(|(sum, share)| *sum += chance * share);
            }
            assert_eq!(convolved(&chances, &shares), sums);
        }
    }

    #[test]
    fn finds_the_offset_and_strand_of_a_piece() {
        let mut random = random(1, 0);
        let library: Vec<Motif> = (0..200).map(|_| random_motif(14, &mut random)).collect();
        let query = library[17].matrix.reverse_complement().slice(3..12);
        let best = &Targets::new(&library, Strand::Both).compare(&query, 1)[0];
        assert_eq!((best.target, best.overlap), (17, 9));
        assert_eq!(best.placement, Placement { offset: -3, reverse: true });
        assert!(best.qvalue.value() < 1e-6);
        let all = Targets::new(&library, Strand::Both).compare(&query, 200);
        let qvalues = crate::stats::qvalues_of(all.iter().map(|found| found.pvalue));
        assert!(all.iter().zip(qvalues).all(|(found, q)| (found.qvalue.0 - q.0).abs() < 1e-12));
    }

    #[test]
    fn pvalues_of_unrelated_motifs_are_uniform() {
        let mut random = random(2, 0);
        let library: Vec<Motif> = (0..500).map(|i| random_motif(6 + i % 12, &mut random)).collect();
        let targets = Targets::new(&library, Strand::Both);
        let matches: Vec<Match> = (0..40)
            .flat_map(|i| targets.compare(&random_matrix(6 + i % 9, &mut random), 500))
            .collect();
        for level in [0.002, 0.02, 0.2] {
            let below = matches.iter().filter(|found| found.pvalue.value() <= level).count();
            let ratio = below as f64 / (level * matches.len() as f64);
            assert!((0.6..1.3).contains(&ratio), "{ratio} at {level}");
        }
    }
}
