//! Branch and bound for the most significant combination with at least a given support.

use super::{Composite, Front, Space, chance_of};
use std::ops::Range;

/// Significances closer than this are equal.
pub const TIE: f64 = 1e-9;
/// Steps for one least support. Past them, the best so far is reported as unproven.
const MOST_STEPS: u64 = 60_000_000;
/// The steps charged for checking two singles in one sequence, where a candidate costs 1.
const PAIR_CHECK_STEPS: u64 = 4;
/// The steps charged for adding a single to the combination.
const BRANCH_STEPS: u64 = 8;
/// The steps charged for placing a whole combination in one sequence.
const PLACEMENT_STEPS: u64 = 12;

fn count(set: &[u64]) -> usize {
    set.iter().map(|word| word.count_ones() as usize).sum()
}

fn members(set: &[u64]) -> impl Iterator<Item = usize> {
    set.iter().enumerate().flat_map(|(index, &word)| {
        std::iter::successors(Some(word), |word| Some(word & word.wrapping_sub(1)))
            .take_while(|&word| word != 0)
            .map(move |word| index * 64 + word.trailing_zeros() as usize)
    })
}

/// The singles that may still be added, each with the sequences where it could take part.
#[derive(Default)]
struct Candidates {
    singles: Vec<usize>,
    sets: Vec<u64>,
}

struct BranchAndBound<'a> {
    space: &'a Space,
    words: usize,
    least: usize,
    chosen: Vec<usize>,
    best: Option<Composite>,
    /// The significance to beat.
    floor: f64,
    steps: u64,
    visited: u64,
}

impl BranchAndBound<'_> {
    /// Whether the chosen singles with these others could beat the best so far.
    fn could_win(&self, others: impl Iterator<Item = usize>) -> Option<f64> {
        let (space, all) = (self.space, self.chosen.iter().copied().chain(others));
        let bits = all.map(|single| space.singles[single].bits);
        let bits = match space.rules.needed == space.components {
            true => bits.sum(),
            false => -libm::log2(chance_of(space.rules.needed, bits.map(|bits| libm::exp2(-bits)))),
        };
        (bits > self.floor + TIE && self.steps < MOST_STEPS).then_some(bits)
    }

    /// Drops the sequences where two singles cannot both lie, and says whether enough are left.
    fn keep_compatible(&mut self, a: usize, b: usize, set: &mut [u64]) -> bool {
        let (space, rules, mut spare) = (self.space, self.space.rules, count(set) - self.least);
        let is_pair = self.space.components == 2;
        for (word, bits) in set.iter_mut().enumerate() {
            for bit in members(&[*bits]) {
                self.steps += PAIR_CHECK_STEPS;
                let sequence = word * 64 + bit;
                let (mut ours, theirs) = (space.spans(a, sequence), space.spans(b, sequence));
                let fits = ours.any(|a| {
                    theirs.clone().any(|b| {
                        a.start.max(b.start).checked_sub(a.end.min(b.end)).is_some_and(|gap| {
                            rules
                                .window
                                .is_none_or(|most| a.end.max(b.end) - a.start.min(b.start) <= most)
                                && rules.max_distance.is_none_or(|most| gap <= most || !is_pair)
                        })
                    })
                });
                if !fits && spare == 0 {
                    return false;
                } else if !fits {
                    (*bits, spare) = (*bits & !(1 << bit), spare - 1);
                }
            }
        }
        true
    }

    /// `alive[k]` has the sequences that lack at most k of the chosen singles.
    fn grow(&mut self, candidates: &Candidates, alive: &[Vec<u64>]) {
        let (left, words) = (self.space.components - self.chosen.len(), self.words);
        let set_of = |index: usize| &candidates.sets[index * words..][..words];
        // The best that a single can lead is itself again, or else the ones that follow it.
        let stride = usize::from(!self.space.allows_copies);
        let leading = candidates.singles.len().saturating_sub(stride * (left - 1));
        for (index, &single) in candidates.singles[..leading].iter().enumerate() {
            let run = (0..left).map(|place| candidates.singles[index + stride * place]);
            let Some(bits) = self.could_win(run) else { break };
            let layer = |lacking: usize| -> Vec<u64> {
                let spared =
                    |word: usize| lacking.checked_sub(1).map_or(0, |fewer| alive[fewer][word]);
                (0..words)
                    .map(|word| alive[lacking][word] & set_of(index)[word] | spared(word))
                    .collect()
            };
            let alive: Vec<Vec<u64>> = (0..alive.len()).map(layer).collect();
            (self.steps, self.visited) = (self.steps + BRANCH_STEPS, self.visited + 1);
            if count(&alive[alive.len() - 1]) < self.least {
                continue;
            }
            self.chosen.push(single);
            if left == 1 {
                self.settle(bits, &alive[alive.len() - 1]);
            } else {
                let next = self.narrow(candidates, index, &alive);
                self.grow(&next, &alive);
            }
            self.chosen.pop();
        }
    }

    /// The candidates from the one just chosen on that can still join it and win.
    fn narrow(&mut self, candidates: &Candidates, chosen: usize, alive: &[Vec<u64>]) -> Candidates {
        let (left, words) = (self.space.components - self.chosen.len(), self.words);
        let (mut next, mut set) = (Candidates::default(), vec![0; words]);
        let stride = usize::from(!self.space.allows_copies);
        let later =
            candidates.singles.iter().zip(candidates.sets.chunks(words)).skip(chosen + stride);
        for (&single, sequences) in later {
            let leaders =
                (0..left - 1).map_while(|place| next.singles.get(stride * place).copied());
            if self.could_win(leaders.chain(std::iter::repeat(single)).take(left)).is_none() {
                break;
            }
            (self.steps, self.visited) = (self.steps + 1, self.visited + 1);
            set.copy_from_slice(sequences);
            if let [alive] = alive {
                set.iter_mut().zip(alive).for_each(|(word, alive)| *word &= alive);
                if count(&set) < self.least
                    || !self.keep_compatible(candidates.singles[chosen], single, &mut set)
                {
                    continue;
                }
                if left == 1 {
                    // Settling at once raises the floor, which ends this loop.
                    if let Some(bits) = self.could_win([single].into_iter()) {
                        self.chosen.push(single);
                        self.settle(bits, &set);
                        self.chosen.pop();
                    }
                    continue;
                }
            }
            next.singles.push(single);
            next.sets.extend(&set);
        }
        next
    }

    /// Counts the sequences that truly hold the chosen singles, in their best order.
    fn settle(&mut self, bits: f64, possible: &[u64]) {
        let mut orders = vec![self.chosen.clone()];
        for place in 1..if self.space.rules.ordered { self.chosen.len() } else { 0 } {
            let swapped = |order: &Vec<usize>, other| {
                let mut order = order.clone();
                order.swap(place, other);
                order
            };
            orders = orders
                .iter()
                .flat_map(|order| (0..=place).map(|other| swapped(order, other)))
                .collect();
        }
        let mut least = self.least;
        for order in orders {
            let mut support = count(possible);
            for sequence in members(possible) {
                self.steps += PLACEMENT_STEPS;
                support -= usize::from(!self.space.holds(&order, sequence));
                if support < least {
                    break;
                }
            }
            if support >= least {
                (least, self.floor) = (support + 1, bits);
                self.best = Some(Composite { alternatives: vec![order], support, bits });
            }
        }
    }
}

fn set_of(sequences: impl Iterator<Item = usize>, words: usize) -> Vec<u64> {
    let mut set = vec![0; words];
    sequences.for_each(|sequence| set[sequence / 64] |= 1 << (sequence % 64));
    set
}

/// Solves each least support in turn, skipping those that the last answer already reaches.
pub fn front(space: &Space, within: &[bool], supports: Range<usize>) -> Front {
    let (words, spare) = (space.sequences.div_ceil(64), space.components - space.rules.needed);
    let everywhere = set_of((0..space.sequences).filter(|&sequence| within[sequence]), words);
    let (mut front, mut least) = (Front::default(), supports.start.max(1));
    while least < supports.end {
        let mut candidates = Candidates::default();
        for (index, single) in space.singles.iter().enumerate() {
            let holders = single.sites.holders.iter().chain(std::iter::repeat(&0));
            let set: Vec<u64> = everywhere.iter().zip(holders).map(|(a, b)| a & b).collect();
            if spare > 0 || count(&set) >= least {
                candidates.singles.push(index);
                candidates.sets.extend(set);
            }
        }
        let mut search = BranchAndBound {
            space,
            words,
            least,
            chosen: Vec::new(),
            best: None,
            floor: -1.0,
            steps: 0,
            visited: 0,
        };
        search.grow(&candidates, &vec![everywhere.clone(); spare + 1]);
        let unproven = (search.steps >= MOST_STEPS).then_some(least).into_iter().collect();
        least = search.best.as_ref().map_or(supports.end, |best| best.support + 1);
        front.absorb(Front {
            composites: search.best.into_iter().collect(),
            visited: search.visited,
            unproven,
        });
    }
    front
}
