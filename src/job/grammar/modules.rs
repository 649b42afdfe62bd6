//! The stages of GCMD: the front, its subfamilies, and what each module on it looks like.

use super::{
    report::{MapRow, Module, Modules},
    singles::Singles,
};
use crate::{
    Error, Result,
    composite::{
        gcmd::{Composite, Front, Space, chance_of},
        model::{Component, Model},
        placement::{Placed, Rules},
    },
    formats::{counted, grouped},
    job::{
        Run,
        host::{Device, Host, Shared, Task},
        settings::Measure,
    },
    seq::Sequences,
    stats::{Log10, binomial_tail},
};
use serde::{Deserialize, Serialize};
use std::ops::Range;

const PARTS: usize = 8;
const MAPPED_SEQUENCES: usize = 50;
const WIDEST_LOGO: usize = 40;

#[derive(Serialize, Deserialize)]
pub struct Sets {
    pub names: Vec<String>,
    pub input: Sequences,
    pub control: Option<Sequences>,
    /// Empty for protein.
    pub shuffled: Sequences,
}

#[derive(Serialize, Deserialize)]
pub enum Combine {
    Front(Range<usize>),
    /// With the least support of the second subfamily.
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

#[derive(Serialize, Deserialize)]
pub struct DescribeModule {
    model: Model,
    composite: Composite,
    /// For each alternative's components, the chance of a site at one place, and their support.
    parts: Vec<Vec<(f64, usize)>>,
    log10_tests: f64,
}

impl Task for DescribeModule {
    type Data = Sets;
    type Output = Module;

    async fn run(self, sets: &Sets, _: Option<&dyn Device>) -> Module {
        let Self { model, composite: Composite { support, bits, .. }, parts, log10_tests } = self;
        let (count, needed) = (sets.input.count() as f64, model.rules.needed);
        let of_any = |chance: &dyn Fn(&(f64, usize)) -> f64| {
            chance_of(1, parts.iter().map(|own| chance_of(needed, own.iter().map(chance))))
        };
        let by_chance = sets
            .input
            .iter()
            .map(|letters| of_any(&|part| -libm::expm1(-part.0 * letters.len() as f64)))
            .sum::<f64>()
            / count;
        let in_shuffles =
            model.support(&sets.shuffled) as f64 / sets.shuffled.count().max(1) as f64;
        let from_parts = of_any(&|part| part.1 as f64 / count);
        let tail = |chance| binomial_tail(support as u64, count as u64, chance);

        let (mut map, mut distances, mut is_placed) =
            (Vec::new(), Vec::new(), vec![false; sets.input.count()]);
        let is_protein = model.components().any(|own| own.shape.is_protein());
        let mut residues =
            vec![Vec::<String>::new(); if is_protein { model.components().count() } else { 0 }];
        model.visit(&sets.input, |sequence, alternative, sites| {
            // The strongest sites, and among equals the closest together.
            let merit = |placed: &Placed| {
                placed.iter().map(|own| f64::from(own.1.bits)).sum::<f64>()
                    - 1e-6 * f64::from(placed[placed.len() - 1].1.end - placed[0].1.start)
            };
            let Some(placed) = model.rules.best(sites, merit).filter(|_| !is_placed[sequence])
            else {
                return;
            };
            is_placed[sequence] = true;
            distances.extend(placed.windows(2).map(|pair| pair[1].1.start - pair[0].1.end));
            let (letters, first) = (sets.input.get(sequence), alternative * sites.len());
            for (index, site) in placed.iter().filter(|_| is_protein) {
                let (columns, own) = (
                    &mut residues[first + index],
                    &letters[site.start as usize..site.end as usize],
                );
                columns.resize(columns.len().max(own.len().min(WIDEST_LOGO)), String::new());
                columns
                    .iter_mut()
                    .zip(own)
                    .for_each(|(column, &letter)| column.push(letter.into()));
            }
            if map.len() < MAPPED_SEQUENCES {
                let sites = placed
                    .iter()
                    .map(|(index, site)| (first + index, site.start, site.end))
                    .collect();
                map.push(MapRow {
                    name: sets.names[sequence].clone(),
                    length: letters.len(),
                    sites,
                });
            }
        });
        Module {
            support,
            bits,
            evalue: Log10(tail(by_chance.max(in_shuffles)).0 + log10_tests * parts.len() as f64),
            expected_from_parts: from_parts * count,
            given_parts: tail(from_parts),
            control_support: sets.control.as_ref().map(|control| model.support(control)),
            residues,
            map,
            distances,
            model,
        }
    }
}

fn name_of(alternatives: &[Vec<Component>], ordered: bool) -> String {
    let joined = |own: &Vec<Component>| {
        own.iter().map(|own| own.name.as_str()).collect::<Vec<_>>().join(if ordered {
            " > "
        } else {
            " & "
        })
    };
    alternatives.iter().map(joined).collect::<Vec<_>>().join(" or ")
}

impl<H: Host> Run<'_, H> {
    pub(in crate::job) async fn modules(&mut self) -> Result<()> {
        let (job, host, is_protein) = (self.job, self.host, self.input_is_protein()?);
        let (components, needed) =
            (job.components as usize, job.needed.unwrap_or(job.components) as usize);
        if needed > components {
            return Err(Error::refused(
                format!("{needed} components are needed of only {components}"),
                "Lower needed, or raise components",
            ));
        }
        let rules = Rules {
            needed,
            ordered: job.ordered,
            two_strands: !is_protein,
            max_distance: job.max_distance,
            window: job.window,
            ..Rules::default()
        };
        let Singles { sets, all, possible, least_support } =
            if is_protein { self.protein_singles().await? } else { self.dna_singles().await? };
        let sequences = sets.data.input.count();
        let mut all: Vec<_> = all
            .into_iter()
            .filter(|own| own.1.sites.support() > 0)
            .map(|(component, single)| ((component, single.bits), single))
            .collect();
        if job.measure == Measure::Parts {
            all.iter_mut().for_each(|(_, single)| {
                single.bits = libm::log2(sequences as f64 / single.sites.support() as f64)
            });
        }
        all.sort_by(|a, b| b.1.bits.total_cmp(&a.1.bits));
        let (named, singles): (Vec<_>, Vec<_>) = all.into_iter().unzip();
        let space = Shared::new(Space { singles, sequences, components, rules });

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
        if job.subfamilies {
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
        if !front.unproven.is_empty() {
            self.warn(format!(
                "The search ran out of steps at {}, so a more significant module may exist there. Fewer components or a higher least support would let it finish.",
                counted(front.unproven.len(), "support")
            ));
        }

        let log10_tests = (1..=components)
            .map(|taken| libm::log10(possible / if job.ordered { 1.0 } else { taken as f64 }))
            .sum::<f64>()
            .max(0.0);
        let describe = |composite: &Composite| {
            let members = || composite.alternatives.iter().map(|own| own.iter());
            let alternatives: Vec<Vec<Component>> =
                members().map(|own| own.map(|&index| named[index].0.clone()).collect()).collect();
            let part = |&index: &usize| {
                (libm::exp2(-named[index].1), space.data.singles[index].sites.support())
            };
            let model = Model { name: name_of(&alternatives, job.ordered), alternatives, rules };
            DescribeModule {
                model,
                composite: composite.clone(),
                parts: members().map(|own| own.map(part).collect()).collect(),
                log10_tests,
            }
        };
        let described = host
            .stage("Describing modules", &sets, front.composites.iter().map(describe).collect())
            .await?;
        let summary = format!(
            "GCMD combined {} into modules of {components}, in {} sequences. Each module is the most significant one with its support, of {least_support} or more.",
            counted(named.len(), "single motif"),
            grouped(sequences),
        );
        self.report.modules = Some(Modules {
            summary,
            sequences,
            singles: named.len(),
            pruned,
            exact: front.unproven.is_empty(),
            front: described,
        });
        Ok(())
    }
}
