//! Tests of GCMD's branch and bound against exhaustive search.

use super::*;
use crate::base::stats::{Random, random};
use crate::motifs::modules::model::SiteList;
use crate::motifs::modules::placement::Rules;
use rand::RngExt;

fn space(rules: Rules, components: usize, random: &mut Random) -> Space {
    let single = |_| {
        let mut sites = SiteList::default();
        for (sequence, start) in
            (0..12).flat_map(|sequence| (0..30).map(move |start| (sequence, start)))
        {
            if random.random_bool(0.04) {
                sites.push(
                    sequence,
                    ComponentSite {
                        start,
                        end: start + random.random_range(3..7),
                        reverse: false,
                        bits: 0.0,
                    },
                );
            }
        }
        Single {
            bits: f64::from(random.random_range(2..12)),
            sites: Places::new(&sites, |sequence| 40 * sequence),
        }
    };
    let mut singles: Vec<Single> = (0..7).map(single).collect();
    singles.sort_by(|a, b| b.bits.total_cmp(&a.bits));
    Space {
        singles,
        sequences: 12,
        origins: (0..=12).map(|sequence| 40 * sequence).collect(),
        components,
        rules,
        allows_copies: rules.needed == components && random.random(),
    }
}

fn tuples(count: usize, length: usize, repeats: bool) -> Vec<Vec<usize>> {
    (0..length).fold(vec![Vec::new()], |all, _| {
        let longer = all.iter().flat_map(|tuple| {
            (0..count)
                .filter(|n| repeats || !tuple.contains(n))
                .map(|n| [&tuple[..], &[n]].concat())
        });
        longer.collect()
    })
}

/// Tries every choice of components, in every order along the sequence, with every choice of sites.
fn holds(space: &Space, members: &[usize], sequence: usize) -> bool {
    let rules = space.rules;
    tuples(members.len(), rules.needed, false).iter().any(|order| {
        let in_order = order.is_sorted() || (rules.two_strands && order.iter().rev().is_sorted());
        let choices =
            order.iter().fold(vec![Vec::new()], |all: Vec<Vec<ComponentSite>>, &index| {
                let candidates = space.sites(members[index], sequence);
                all.iter()
                    .flat_map(|sites| candidates.iter().map(|&site| [&sites[..], &[site]].concat()))
                    .collect()
            });
        let fits = |sites: &Vec<ComponentSite>| {
            sites.windows(2).all(|w| {
                w[1].start >= w[0].end && w[1].start - w[0].end <= rules.max_distance.unwrap_or(99)
            }) && sites[sites.len() - 1].end - sites[0].start <= rules.window.unwrap_or(99)
        };
        (in_order || !rules.ordered) && choices.iter().any(fits)
    })
}

/// Support, and chance by a sum over every outcome, of each combination among some sequences.
fn exhaustive(space: &Space, among: &[usize]) -> Vec<(usize, f64)> {
    let measure = |members: &Vec<usize>| {
        let chance = |index: usize| 0.5f64.powf(space.singles[members[index]].bits);
        let outcome = |set: u32| {
            (0..members.len())
                .map(|i| if set >> i & 1 == 1 { chance(i) } else { 1.0 - chance(i) })
                .product::<f64>()
        };
        let enough = (0..1u32 << members.len())
            .filter(|set| set.count_ones() as usize >= space.rules.needed);
        (
            among.iter().filter(|&&sequence| holds(space, members, sequence)).count(),
            enough.map(outcome).sum(),
        )
    };
    let all = tuples(space.singles.len(), space.components, space.allows_copies);
    all.iter()
        .filter(|members| space.rules.ordered || members.is_sorted())
        .map(measure)
        .filter(|&(support, _)| support > 0)
        .collect()
}

fn assert_is_front(found: &Front, all: &[(usize, f64)]) {
    let mut best: Vec<(usize, i64)> = all
        .iter()
        .map(|&(support, chance)| (support, (-chance.log2() * 1e6).round() as i64))
        .collect();
    best.sort_by(|a, b| b.cmp(a));
    best.dedup_by(|later, kept| later.1 <= kept.1);
    assert_eq!(
        found
            .composites
            .iter()
            .map(|composite| (composite.support, (composite.bits * 1e6).round() as i64))
            .collect::<Vec<_>>(),
        best
    );
}

#[test]
fn the_front_equals_exhaustive_search_in_every_mode() {
    for mode in 0..96u64 {
        let (is, components) = (|bit: u64| mode >> bit & 1 == 1, 2 + mode as usize / 32);
        let rules = Rules {
            needed: components - usize::from(is(0)),
            ordered: is(1) && components < 4,
            two_strands: is(2),
            max_distance: is(3).then_some(6),
            window: is(4).then_some(20),
            ..Rules::default()
        };
        let space = space(rules, components, &mut random(mode, 0));
        let mut front = space.front(1..5);
        front.absorb(space.front(5..13));
        assert_is_front(&front, &exhaustive(&space, &Vec::from_iter(0..12)));
        if let Some(first) = front.composites.last() {
            let left: Vec<usize> = (0..12)
                .filter(|&sequence| !holds(&space, &first.alternatives[0], sequence))
                .collect();
            let a = 0.5f64.powf(first.bits);
            let both: Vec<_> = exhaustive(&space, &left)
                .iter()
                .map(|&(n, b)| (first.support + n, a + b - a * b))
                .collect();
            assert_is_front(&space.with_subfamily(first, 1), &both);
        }
    }
}
