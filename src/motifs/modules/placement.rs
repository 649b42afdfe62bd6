//! Non-overlapping placement of a module's component sites on one sequence, under rules of order
//! and distance.

use serde::{Deserialize, Serialize};
use std::ops::ControlFlow;

/// A site of one component, along its sequence.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ComponentSite {
    pub start: u32,
    pub end: u32,
    pub reverse: bool,
    pub bits: f32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Rules {
    /// How many of the components must occur.
    pub needed: usize,
    pub ordered: bool,
    /// As in DNA, the order may be read from either end.
    pub two_strands: bool,
    /// Every site must face the way in which the order is read.
    pub stranded: bool,
    /// The most letters between neighbours.
    pub max_distance: Option<u32>,
    /// The exact number of letters between the first two components.
    pub first_gap: Option<u32>,
    /// The most letters from the first one's start to the last one's end.
    pub window: Option<u32>,
}

/// Each placed component's index and site, from left to right.
pub type Placed = [(usize, ComponentSite)];

struct Walk<'a, F> {
    rules: &'a Rules,
    sites: &'a [&'a [ComponentSite]],
    backwards: bool,
    placed: Vec<(usize, ComponentSite)>,
    visit: F,
}

impl<F: FnMut(&Placed) -> ControlFlow<()>> Walk<'_, F> {
    fn step(&mut self) -> ControlFlow<()> {
        let (rules, last) = (self.rules, self.placed.last().copied());
        if self.placed.len() == rules.needed {
            return (self.visit)(&self.placed);
        }
        for (index, candidates) in self.sites.iter().enumerate() {
            let is_next = match last {
                Some((before, _)) if rules.ordered => {
                    index != before && (index < before) == self.backwards
                }
                _ => self.placed.iter().all(|placed| placed.0 != index),
            };
            if !is_next {
                continue;
            }
            let from = last.map_or(0, |(_, before)| {
                candidates.partition_point(|site| site.start < before.end)
            });
            for &site in &candidates[from..] {
                let (gap, origin) = (
                    last.map_or(0, |(_, before)| site.start - before.end),
                    self.placed.first().map_or(site.start, |first| first.1.start),
                );
                if rules.max_distance.is_some_and(|most| gap > most)
                    || rules.window.is_some_and(|most| site.start - origin > most)
                {
                    break;
                }
                let joins_first_two = last.is_some_and(|(before, _)| before + index == 1);
                if rules.window.is_some_and(|most| site.end - origin > most)
                    || (rules.stranded && site.reverse != self.backwards)
                    || rules.first_gap.is_some_and(|exact| joins_first_two && gap != exact)
                {
                    continue;
                }
                self.placed.push((index, site));
                self.step()?;
                self.placed.pop();
            }
        }
        ControlFlow::Continue(())
    }
}

impl Rules {
    /// Visits every way to place the components, whose sites are in order of start.
    pub fn each(
        &self,
        sites: &[&[ComponentSite]],
        visit: impl FnMut(&Placed) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        if sites.iter().filter(|list| !list.is_empty()).count() < self.needed {
            return ControlFlow::Continue(());
        }
        let mut walk = Walk { rules: self, sites, backwards: false, placed: Vec::new(), visit };
        walk.step()?;
        walk.backwards = true;
        if self.ordered && self.two_strands { walk.step() } else { ControlFlow::Continue(()) }
    }

    pub fn hold(&self, sites: &[&[ComponentSite]]) -> bool {
        self.each(sites, |_| ControlFlow::Break(())).is_break()
    }

    /// The placement with the highest `merit`, among the first that are tried.
    pub fn best(
        &self,
        sites: &[&[ComponentSite]],
        merit: impl Fn(&Placed) -> f64,
    ) -> Option<Vec<(usize, ComponentSite)>> {
        let (mut best, mut seen) = (None::<(f64, Vec<_>)>, 0);
        let _ = self.each(sites, |placed| {
            if best.as_ref().is_none_or(|best| merit(placed) > best.0) {
                best = Some((merit(placed), placed.to_vec()));
            }
            seen += 1;
            if seen < MOST_PLACEMENTS { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        best.map(|best| best.1)
    }
}

/// The ways to place weak components on a long sequence multiply without bound.
pub const MOST_PLACEMENTS: usize = 100_000;
