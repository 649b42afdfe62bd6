//! The task that tests one module, and gathers where its components lie.

use super::{
    singles::Sets,
    stored::{MapRow, Module},
};
use crate::{
    composite::{
        gcmd::{Composite, chance_of},
        model::Model,
        placement::Placed,
    },
    runtime::{Device, Task},
    stats::{Log10, binomial_tail},
};
use serde::{Deserialize, Serialize};

/// As many rows, and columns, as a card has room for.
const MAPPED_SEQUENCES: usize = 50;
const WIDEST_LOGO: usize = 40;
/// Bits for each letter of a placement's span: too few to outweigh any difference in score.
const SPAN_COST: f64 = 1e-6;

#[derive(Serialize, Deserialize)]
pub struct DescribeModule {
    pub model: Model,
    pub composite: Composite,
    /// For each alternative's components, the chance of a site at one place, and their support.
    pub parts: Vec<Vec<(f64, usize)>>,
    pub log10_tests: f64,
}

impl Task for DescribeModule {
    type Data = Sets;
    type Output = Module;

    async fn run(self, sets: &Sets, _: Option<&dyn Device>) -> Module {
        let Self { model, composite: Composite { support, bits, .. }, parts, log10_tests } = self;
        let (count, needed) = (sets.input.count() as f64, model.rules.needed);
        let of_any = |chance: &dyn Fn(&(f64, usize)) -> f64| {
            chance_of(1, parts.iter().map(|members| chance_of(needed, members.iter().map(chance))))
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
        let is_protein = model.components().any(|component| component.shape.is_protein());
        let mut residues =
            vec![Vec::<String>::new(); if is_protein { model.components().count() } else { 0 }];
        model.visit(&sets.input, |sequence, alternative, sites| {
            // The strongest sites, and among equals the closest together.
            let merit = |placed: &Placed| {
                placed.iter().map(|(_, site)| f64::from(site.bits)).sum::<f64>()
                    - SPAN_COST * f64::from(placed[placed.len() - 1].1.end - placed[0].1.start)
            };
            let Some(placed) = model.rules.best(sites, merit).filter(|_| !is_placed[sequence])
            else {
                return;
            };
            is_placed[sequence] = true;
            distances.extend(placed.windows(2).map(|pair| pair[1].1.start - pair[0].1.end));
            let (letters, first) = (sets.input.get(sequence), alternative * sites.len());
            for (index, site) in placed.iter().filter(|_| is_protein) {
                let (columns, site_letters) = (
                    &mut residues[first + index],
                    &letters[site.start as usize..site.end as usize],
                );
                columns
                    .resize(columns.len().max(site_letters.len().min(WIDEST_LOGO)), String::new());
                columns
                    .iter_mut()
                    .zip(site_letters)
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
            model: model.into(),
        }
    }
}
