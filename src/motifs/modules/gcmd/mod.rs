//! GCMD (Sandve and Drabløs 2005): the Pareto front of composite motifs, support against significance.
//!
//! For each least support, branch and bound on bit sets finds the most significant combination.
//! Components are added in falling significance, which is what makes the bound hold.

pub mod enumerate;
mod places;
mod search;
mod space;

pub use space::{Composite, Front, Single, Space, chance_of};

pub use places::Places;

use super::placement::ComponentSite;
use std::ops::Range;

impl Front {
    pub fn absorb(&mut self, other: Self) {
        self.composites.extend(other.composites);
        self.unproven.extend(other.unproven);
        self.visited += other.visited;
        self.composites.sort_by(|a, b| b.support.cmp(&a.support).then(b.bits.total_cmp(&a.bits)));
        self.composites.dedup_by(|later, kept| later.bits <= kept.bits + search::TIE);
    }
}

impl Space {
    fn spans(&self, single: usize, sequence: usize) -> impl Iterator<Item = Range<u32>> + Clone {
        self.singles[single].sites.within(self.origins[sequence]..self.origins[sequence + 1])
    }

    /// No rule of a module asks for a site's strand or score.
    fn sites(&self, single: usize, sequence: usize) -> Vec<ComponentSite> {
        let site = |Range { start, end }| ComponentSite { start, end, reverse: false, bits: 0.0 };
        self.spans(single, sequence).map(site).collect()
    }

    fn holds(&self, members: &[usize], sequence: usize) -> bool {
        let sites: Vec<_> = members.iter().map(|&single| self.sites(single, sequence)).collect();
        self.rules.hold(&Vec::from_iter(sites.iter().map(Vec::as_slice)))
    }

    /// The part of the front that these least supports lead to.
    pub fn front(&self, supports: Range<usize>) -> Front {
        search::front(self, &vec![true; self.sequences], supports)
    }

    /// A composite with each second one, from the front of the sequences that it leaves out.
    pub fn with_subfamily(&self, first: &Composite, least: usize) -> Front {
        let left: Vec<bool> = (0..self.sequences)
            .map(|sequence| !self.holds(&first.alternatives[0], sequence))
            .collect();
        let mut front = search::front(self, &left, least..self.sequences - first.support + 1);
        for second in &mut front.composites {
            let (a, b) = (libm::exp2(-first.bits), libm::exp2(-second.bits));
            second.alternatives.insert(0, first.alternatives[0].clone());
            (second.support, second.bits) =
                (first.support + second.support, -libm::log2(a + b - a * b));
        }
        front
    }

    pub fn combinations(&self) -> f64 {
        let choices = |taken: usize| match self.allows_copies {
            true => self.singles.len() + taken,
            false => self.singles.len().saturating_sub(taken),
        };
        (0..self.components).map(|taken| choices(taken) as f64 / (taken + 1) as f64).product()
    }
}

#[cfg(test)]
mod tests;
