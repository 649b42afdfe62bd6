//! The tasks that test one module and gather where its components lie, and that refine it.

use super::apart::{Tested, strongest};
use super::gcmd::Composite;
use super::model::{Model, SiteList};
use super::refine::refined;
use super::scoring::GapCounts;
use super::singles::Sets;
use crate::base::stats::Log10;
use crate::base::tasks::{Device, Task};
use serde::{Deserialize, Serialize};

/// As many rows, and columns, as a card has room for.
const MAPPED_SEQUENCES: usize = 50;
const WIDEST_LOGO: usize = 40;

#[derive(Serialize, Deserialize)]
pub struct DescribeModule {
    pub model: Model,
    pub composite: Composite,
    /// For each alternative's components, the chance of a site at one place.
    pub rates: Vec<Vec<f64>>,
    /// How many modules the search could have given, for each alternative.
    pub log10_tests: f64,
}

/// A sequence's name and length, and the component, start and end of each site in it.
pub type MapRow = (String, usize, Vec<(usize, u32, u32)>);

#[derive(Serialize, Deserialize)]
pub struct Module {
    pub model: Model,
    pub support: usize,
    pub bits: f64,
    pub evalue: Log10,
    /// The support that its components' own would give, and the p-value of exceeding that.
    pub expected_from_parts: f64,
    pub given_parts: Log10,
    pub control_support: Option<usize>,
    pub residues: Vec<Vec<String>>,
    pub map: Vec<MapRow>,
    pub distances: Vec<u32>,
}

/// The strongest occurrence in each sequence.
#[derive(Default)]
struct Occurrences {
    holders: Vec<usize>,
    gaps: GapCounts,
    distances: Vec<u32>,
    residues: Vec<Vec<String>>,
    map: Vec<MapRow>,
}

impl Occurrences {
    fn of(
        model: &Model,
        lists: &[Vec<SiteList>],
        Sets { names, contrast, is_protein, .. }: &Sets,
    ) -> Self {
        let mut found = Self::default();
        found.residues.resize(if *is_protein { model.components().count() } else { 0 }, Vec::new());
        for (sequence, letters) in contrast.bound.iter().enumerate() {
            let placed = lists.iter().enumerate().find_map(|(alternative, lists)| {
                let sites: Vec<_> = lists.iter().map(|list| list.of(sequence)).collect();
                Some((alternative * lists.len(), model.rules.best(&sites, strongest)?))
            });
            let Some((first, placed)) = placed else { continue };
            found.holders.push(sequence);
            found.gaps.add(&placed);
            found.distances.extend(placed.windows(2).map(|pair| pair[1].1.start - pair[0].1.end));
            for (index, site) in placed.iter().filter(|_| *is_protein) {
                let (columns, residues) = (
                    &mut found.residues[first + index],
                    &letters[site.start as usize..site.end as usize],
                );
                columns.resize(columns.len().max(residues.len().min(WIDEST_LOGO)), String::new());
                columns
                    .iter_mut()
                    .zip(residues)
                    .for_each(|(column, &residue)| column.push(residue.into()));
            }
            if found.map.len() < MAPPED_SEQUENCES {
                let sites = placed
                    .iter()
                    .map(|(index, site)| (first + index, site.start, site.end))
                    .collect();
                found.map.push((names[sequence].clone(), letters.len(), sites));
            }
        }
        found
    }
}

fn worse(a: Log10, b: Log10) -> Log10 {
    Log10(a.0.max(b.0))
}

impl Task for DescribeModule {
    type Data = Sets;
    type Output = Module;

    async fn run(self, sets: &Sets, _: Option<&dyn Device>) -> Module {
        let Self { mut model, composite: Composite { support, bits, .. }, rates, log10_tests } =
            self;
        let (Sets { contrast, peers, .. }, rules) = (sets, model.rules);
        let lists: Vec<Vec<SiteList>> = (model.alternatives.iter())
            .map(|components| {
                components.iter().map(|part| part.shape.sites(&contrast.bound)).collect()
            })
            .collect();
        let Occurrences { holders, gaps, distances, residues, map } =
            Occurrences::of(&model, &lists, sets);

        let (mut chance_gaps, mut expected_from_parts) = (GapCounts::default(), 0.0);
        let [mut pvalue, mut given_parts] = [Log10(f64::MIN); 2];
        for (lists, rates) in lists.iter().zip(&rates) {
            let by_chance = || peers.test_by_chance(&rules, lists, rates).pvalue;
            let apart = match rules.needed {
                1 => Tested { expected: support as f64, pvalue: Log10::ONE },
                _ => peers.test(&rules, lists, &mut chance_gaps),
            };
            let headline = match (rules.needed, sets.is_protein) {
                (1, _) => by_chance(),
                // Every member of a family has every block, so the blocks cannot be seen apart.
                (_, true) => by_chance().min(apart.pvalue).corrected_for(2),
                (_, false) => apart.pvalue,
            };
            (pvalue, given_parts) = (worse(pvalue, headline), worse(given_parts, apart.pvalue));
            expected_from_parts += apart.expected;
        }
        let in_control = (contrast.control.count() > 0).then(|| model.holders(&contrast.control));
        if let Some(theirs) = &in_control {
            let both = contrast.holders([&holders, theirs].map(|set| set.iter().copied()));
            pvalue = worse(pvalue, contrast.pvalue(both));
        }
        model.scoring.distance_bits = gaps.bits_against(&chance_gaps);
        Module {
            support,
            bits,
            evalue: Log10(pvalue.0 + log10_tests * lists.len() as f64),
            expected_from_parts: expected_from_parts.min(contrast.bound.count() as f64),
            given_parts,
            control_support: in_control.map(|theirs| theirs.len()),
            residues,
            map,
            distances,
            model,
        }
    }
}

#[derive(Serialize, Deserialize)]
pub struct RefineModule {
    pub model: Model,
    pub site_pvalue: f64,
}

impl Task for RefineModule {
    type Data = Sets;
    type Output = Option<Model>;

    async fn run(
        self,
        Sets { contrast, shuffled, .. }: &Sets,
        _: Option<&dyn Device>,
    ) -> Self::Output {
        let negatives = if contrast.control.count() > 0 { &contrast.control } else { shuffled };
        refined(&self.model, [&contrast.bound, negatives], self.site_pvalue)
    }
}
