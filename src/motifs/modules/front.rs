//! The stages of GCMD: the Pareto front of support against significance, and its subfamilies.

use super::describe::{DescribeModule, Module, RefineModule};
use super::gcmd::{Composite, Front, Space};
use super::model::{Component, Model};
use super::placement::Rules;
use super::scoring::Scoring;
use super::singles::Singles;
use crate::Result;
use crate::base::tasks::{Device, Host, Shared, Task};
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// The range of supports is cut into this many tasks, one for each core of a usual laptop.
const PARTS: usize = 8;
/// The rest of a front are mostly the same modules at other thresholds.
const MOST_REFINED: usize = 8;

#[derive(Serialize, Deserialize)]
pub enum Combine {
    Front(Range<usize>),
    /// A subfamily, and the least support of the second one.
    Subfamily(Composite, usize),
}

impl Task for Combine {
    type Data = Space;
    type Output = Front;

    async fn run(self, space: &Space, _: Option<&dyn Device>) -> Front {
        match self {
            Self::Front(supports) => space.front(supports),
            Self::Subfamily(first, least) => space.with_subfamily(&first, least),
        }
    }
}

fn name_of(alternatives: &[Vec<Component>], ordered: bool) -> String {
    let joined = |members: &Vec<Component>| {
        members
            .iter()
            .map(|component| component.name.as_str())
            .collect::<Vec<_>>()
            .join(if ordered { " > " } else { " & " })
    };
    alternatives.iter().map(joined).collect::<Vec<_>>().join(" or ")
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Measure {
    Background,
    Parts,
}

pub struct ModuleSearch {
    pub components: usize,
    pub rules: Rules,
    pub measure: Measure,
    pub subfamilies: bool,
    pub site_pvalue: f64,
}

pub struct Modules {
    /// The rarest module for each support, with its refined form if it is among the best.
    pub front: Vec<(Module, Option<Model>)>,
    pub singles: usize,
    /// The share of all combinations that were never visited.
    pub pruned: f64,
    /// The number of supports at which the search ran out of steps.
    pub unproven: usize,
}

pub async fn search(host: &dyn Host, settings: ModuleSearch, singles: Singles) -> Result<Modules> {
    let Singles { sets, all, possible, least_support, are_enumerated } = singles;
    let ModuleSearch { components, rules, .. } = settings;
    let (needed, is_protein) = (rules.needed, sets.data.is_protein);
    let sequences = sets.data.contrast.bound.count();
    let mut all: Vec<_> = all
        .into_iter()
        .filter(|(_, single)| single.sites.support() > 0)
        .map(|(component, single)| ((component, single.bits), single))
        .collect();
    if settings.measure == Measure::Parts {
        all.iter_mut().for_each(|(_, single)| {
            single.bits = libm::log2(sequences as f64 / single.sites.support() as f64)
        });
    }
    all.sort_by(|a, b| b.1.bits.total_cmp(&a.1.bits));
    let (named, singles): (Vec<_>, Vec<_>) = all.into_iter().unzip();
    // Copies of an enumerated pattern would be the periodic stretches of a protein.
    let allows_copies = needed == components && !are_enumerated;
    let bound = &sets.data.contrast.bound;
    let origins = (0..sequences).map(|at| bound.span(at).start).chain([bound.codes().len()]);
    let origins = origins.map(|origin| origin as u32).collect();
    let space =
        Shared::new(Space { singles, sequences, origins, components, rules, allows_copies });

    let step = (sequences + 1).saturating_sub(least_support).div_ceil(PARTS).max(1);
    let tasks = (least_support..=sequences)
        .step_by(step)
        .map(|from| Combine::Front(from..(from + step).min(sequences + 1)));
    let mut front = Front::default();
    host.stage("Combining motifs", &space, tasks.collect())
        .await?
        .into_iter()
        .for_each(|part| front.absorb(part));
    let pruned = (1.0 - front.visited as f64 / space.data.combinations().max(1.0)).max(0.0);
    if settings.subfamilies {
        let tasks = front
            .composites
            .iter()
            .map(|first| Combine::Subfamily(first.clone(), least_support))
            .collect();
        host.stage("Seeking subfamilies", &space, tasks)
            .await?
            .into_iter()
            .for_each(|part| front.absorb(part));
    }

    // Singles are picked by their own supports, which the test of their coming together takes as given.
    let possible = if needed > 1 && !is_protein { named.len() as f64 } else { possible };
    let log10_tests =
        (1..=components)
            .map(|taken| {
                if rules.ordered {
                    possible
                } else {
                    (possible + (taken - 1) as f64) / taken as f64
                }
            })
            .map(libm::log10)
            .sum::<f64>()
            .max(0.0);
    let describe = |composite: &Composite| {
        let members = || composite.alternatives.iter().map(|members| members.iter());
        let alternatives: Vec<Vec<Component>> = members()
            .map(|members| members.map(|&index| named[index].0.clone()).collect())
            .collect();
        let rate = |&index: &usize| libm::exp2(-named[index].1);
        let name = name_of(&alternatives, rules.ordered);
        let model = Model { name, alternatives, rules, scoring: Scoring::default() };
        DescribeModule {
            model,
            composite: composite.clone(),
            rates: members().map(|members| members.map(rate).collect()).collect(),
            log10_tests,
        }
    };
    let described = host
        .stage("Describing modules", &sets, front.composites.iter().map(describe).collect())
        .await?;
    let mut described = Vec::from_iter(described.into_iter().map(|module| (module, None)));
    let mut significant: Vec<_> =
        described.iter_mut().filter(|(module, _)| module.evalue.is_significant()).collect();
    significant.sort_by(|a, b| a.0.evalue.total_cmp(&b.0.evalue));
    let models = significant.iter().take(MOST_REFINED).map(|(module, _)| module.model.clone());
    let tasks =
        models.map(|model| RefineModule { model, site_pvalue: settings.site_pvalue }).collect();
    let refined = host.stage("Refining modules", &sets, tasks).await?;
    significant.into_iter().zip(refined).for_each(|(module, refined)| module.1 = refined);
    Ok(Modules { front: described, singles: named.len(), pruned, unproven: front.unproven.len() })
}
