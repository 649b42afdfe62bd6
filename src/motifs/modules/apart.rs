//! Tests of whether a module's components come together more often than they would apart.
//!
//! Each component is tested in turn, given the sites of the others. So a real motif, or a real
//! pair, lends nothing to a partner that is only there by chance.

use super::model::SiteList;
use super::placement::{ComponentSite, Placed, Rules};
use super::scoring::GapCounts;
use crate::base::seq::Sequences;
use crate::base::seq::alphabet::gc_share;
use crate::base::stats::{Log10, binomial_tail};
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// Sequences exchange sites within groups of like ones, which are no larger than this.
const LARGEST_GROUP: usize = 32;
/// A large set takes fewer donors for each sequence, down to the second number, to keep to about
/// the first number of exchanges. Its sum is as exact.
const MOST_EXCHANGES: usize = 100_000;
const FEWEST_DONORS: usize = 3;
/// The density of an 8-mer changes about as much with a unit of GC share as with this many units of
/// log length.
const GC_PER_LOG_LENGTH: f64 = 8.0;
/// In real DNA alike words lie together in tracts, which no group accounts for. So the odds of a
/// module must be this many times those of its parts.
const MARGIN: f64 = 1.3;
/// Bits for each letter of a placement's span: too few to outweigh any difference in score.
const SPAN_COST: f64 = 1e-6;

/// The merit by which a sequence's one occurrence is chosen: the strongest, and of equals the tightest.
pub fn strongest(placed: &Placed) -> f64 {
    let span = placed[placed.len() - 1].1.end - placed[0].1.start;
    placed.iter().map(|(_, site)| f64::from(site.bits)).sum::<f64>() - SPAN_COST * f64::from(span)
}

/// A set of sequences in groups of like length and GC content.
#[derive(Serialize, Deserialize)]
pub struct Peers {
    groups: Vec<Vec<usize>>,
    /// Each sequence's stretches that hold no N.
    runs: Vec<Vec<Range<u32>>>,
}

/// Halves the sequences at the median of whichever trait varies more, until the groups are small.
fn split(indices: &mut [usize], traits: &[[f64; 2]], groups: &mut Vec<Vec<usize>>) {
    if indices.len() <= LARGEST_GROUP {
        return groups.push(indices.to_vec());
    }
    let spread = |axis: usize| {
        let values = || indices.iter().map(|&index| traits[index][axis]);
        let mean = values().sum::<f64>() / indices.len() as f64;
        values().map(|value| (value - mean).powi(2)).sum::<f64>()
    };
    let axis = usize::from(spread(1) > spread(0));
    indices.sort_by(|&a, &b| traits[a][axis].total_cmp(&traits[b][axis]));
    let (low, high) = indices.split_at_mut(indices.len() / 2);
    split(low, traits, groups);
    split(high, traits, groups);
}

/// The result of a test, and the support that its null predicts.
#[derive(Clone, Copy)]
pub struct Tested {
    pub expected: f64,
    pub pvalue: Log10,
}

fn worst(tests: impl Iterator<Item = Tested>) -> Tested {
    tests.max_by(|a, b| a.pvalue.total_cmp(&b.pvalue)).expect("a module has a component")
}

/// The sequences in which one component decides whether the module is there.
#[derive(Default)]
struct Trials {
    count: u64,
    holding: u64,
    /// The sum of their chances under the null.
    expected: f64,
    /// Those that hold the module even without the component.
    certain: u64,
}

impl Trials {
    /// Goes through the sequences, and asks for the `chance` of each that is a trial.
    fn of(
        rules: &Rules,
        lists: &[SiteList],
        component: usize,
        sequences: usize,
        mut chance: impl FnMut(usize, &[&[ComponentSite]]) -> f64,
    ) -> Self {
        let mut trials = Self::default();
        for sequence in 0..sequences {
            let mut sites: Vec<_> = lists.iter().map(|list| list.of(sequence)).collect();
            let holds = rules.hold(&sites);
            sites[component] = &[];
            if rules.hold(&sites) {
                trials.certain += 1;
            } else if sites.iter().filter(|sites| !sites.is_empty()).count() + 1 >= rules.needed {
                trials.count += 1;
                trials.holding += u64::from(holds);
                trials.expected += chance(sequence, &sites);
            }
        }
        trials
    }

    /// Unequal chances vary less than their mean would (Hoeffding 1956), so the binomial is safe.
    fn tested(&self, chance: f64) -> Tested {
        let pvalue = if self.holding == 0 {
            Log10::ONE
        } else {
            binomial_tail(self.holding, self.count, chance)
        };
        Tested { expected: self.certain as f64 + self.expected, pvalue }
    }
}

impl Peers {
    pub fn new(sequences: &Sequences, is_dna: bool) -> Self {
        let of =
            |index| sequences.runs(index).map(|run| run.start as u32..run.end as u32).collect();
        let mut peers = Self { groups: Vec::new(), runs: (0..sequences.count()).map(of).collect() };
        let traits = |index: usize| {
            let gc = if is_dna { gc_share(sequences.get(index)) } else { 0.0 };
            [libm::log(1.0 + f64::from(peers.letters(index))), GC_PER_LOG_LENGTH * gc]
        };
        let traits: Vec<_> = (0..sequences.count()).map(traits).collect();
        split(&mut Vec::from_iter(0..sequences.count()), &traits, &mut peers.groups);
        peers
    }

    fn letters(&self, sequence: usize) -> u32 {
        self.runs[sequence].iter().map(|run| run.end - run.start).sum()
    }

    /// A donor's site, as far through the host's unmasked letters as it was through the donor's. So
    /// sites that keep to the summit still do, and none is lost in a hidden repeat.
    fn moved(&self, site: ComponentSite, donor: usize, host: usize) -> Option<ComponentSite> {
        let (width, middle) = (site.end - site.start, site.start.midpoint(site.end));
        let before: u32 =
            self.runs[donor].iter().map(|run| middle.clamp(run.start, run.end) - run.start).sum();
        let mut left = (u64::from(before) * u64::from(self.letters(host))
            / u64::from(self.letters(donor))) as u32;
        let run = self.runs[host].iter().find(|run| {
            let is_within = left < run.end - run.start;
            left -= if is_within { 0 } else { run.end - run.start };
            is_within
        })?;
        let start = (run.start + left)
            .saturating_sub(width / 2)
            .min(run.end.saturating_sub(width))
            .max(run.start);
        Some(ComponentSite { start, end: start + width, ..site })
    }

    /// Under the null, a sequence has one component's sites from a sequence like it. The gaps of the
    /// occurrences that arise so are added to `gaps`.
    pub fn test(&self, rules: &Rules, lists: &[SiteList], gaps: &mut GapCounts) -> Tested {
        let most_donors = (MOST_EXCHANGES / self.runs.len()).max(FEWEST_DONORS);
        let mut places = vec![(0, 0); self.runs.len()];
        for (group, members) in self.groups.iter().enumerate() {
            members.iter().enumerate().for_each(|(place, &member)| places[member] = (group, place));
        }
        let test = |component: usize| {
            let chance = |host: usize, others: &[&[ComponentSite]]| {
                let (group, place) = (&self.groups[places[host].0], places[host].1);
                let donors = most_donors.min(group.len() - 1);
                let mut holding = 0.0;
                for &donor in group.iter().cycle().skip(place + 1).take(donors) {
                    let given = lists[component].of(donor).iter();
                    let mut moved: Vec<_> =
                        given.filter_map(|&site| self.moved(site, donor, host)).collect();
                    if moved.is_empty() {
                        continue;
                    }
                    moved.sort_by_key(|site| site.start);
                    let mut sites = others.to_vec();
                    sites[component] = &moved;
                    if let Some(placed) = rules.best(&sites, strongest) {
                        gaps.add(&placed);
                        holding += 1.0;
                    }
                }
                holding / donors.max(1) as f64
            };
            let trials = Trials::of(rules, lists, component, self.runs.len(), chance);
            // One more each way, as the donors can only estimate a chance near 0 or 1.
            let odds =
                MARGIN * (trials.expected + 1.0) / (trials.count as f64 - trials.expected + 1.0);
            trials.tested(odds / (1.0 + odds))
        };
        let tests = (0..lists.len()).map(test);
        if lists.len() > 2 {
            return worst(tests);
        }
        // With two components, the two tests have one null, which either may reject.
        let best =
            tests.min_by(|a, b| a.pvalue.total_cmp(&b.pvalue)).expect("a module has a component");
        Tested { pvalue: best.pvalue.corrected_for(2), ..best }
    }

    /// Under this null, one component's sites arise at random, at its `rate` for each letter.
    pub fn test_by_chance(&self, rules: &Rules, lists: &[SiteList], rates: &[f64]) -> Tested {
        let test = |(component, rate): (usize, &f64)| {
            let chance = |sequence, _: &[&[ComponentSite]]| {
                -libm::expm1(-rate * f64::from(self.letters(sequence)))
            };
            let trials = Trials::of(rules, lists, component, self.runs.len(), chance);
            trials.tested((trials.expected / trials.count.max(1) as f64).max(f64::MIN_POSITIVE))
        };
        worst(rates.iter().enumerate().map(test))
    }
}
