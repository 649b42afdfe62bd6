//! Links from peaks to genes by activity and contact (ABC; Fulco et al. 2019), with genes that compete for a peak.
//!
//! A link's score is the product of two shares: the peak's share of all activity times contact that reaches the gene,
//! which is the ABC score, and the gene's share of the peak's contact with promoters. The time is linear in the number
//! of pairs within [`REACH`].

use std::ops::Range;

/// The longest link, in bp.
pub const REACH: u64 = 2_000_000;
/// A peak within this many bp of a gene's start is its promoter.
pub const PROMOTER: u64 = 1000;
/// Weaker links are left out, but for each peak's best.
pub const WEAKEST: f64 = 1e-4;
/// Links from this score up hold 70% of the pairs that CRISPR confirmed in K562.
pub const LIKELY: f64 = 1e-3;
/// Contact falls as one over the distance, and levels off below this many bp, as in ABC.
const NEAR: f64 = 5000.0;
/// The weight of a silent gene. It is not 0, as an annotation may miss the start that a cell uses.
pub const SILENT: f64 = 0.1;
/// A loop brings its anchors this many times closer. The published loops of GM12878 have 2.7 times the usual contacts.
const LOOP_FOLD: f64 = 3.0;
/// The bin of a loop is not quite sure, so an anchor reaches at least this far from its middle.
const LEAST_ANCHOR_REACH: u64 = 7500;
/// Added to the observed and the expected contacts, so that a pixel with few reads says little.
const PSEUDOCOUNT: f64 = 5.0;

/// A peak of one chromosome.
#[derive(Clone, Copy)]
pub struct Element {
    pub centre: u64,
    pub activity: f64,
}

/// The start of a gene of that chromosome.
#[derive(Clone, Copy)]
pub struct Promoter {
    pub position: u64,
    /// As `weight` gives it.
    pub weight: f64,
}

/// How much a gene counts as a target. `is_expressed` comes from a table, and settles it. Otherwise a gene needs a peak
/// at its start. An annotation has many pseudogenes and short RNAs, which often lie at a peak by chance, so they count less.
pub fn weight(is_expressed: Option<bool>, has_peak: bool, biotype: &str) -> f64 {
    const SHORT_RNAS: &str = "miRNA snRNA snoRNA scaRNA scRNA sRNA misc_RNA rRNA tRNA vault_RNA";
    let is_minor =
        biotype.contains("pseudogene") || SHORT_RNAS.split(' ').any(|kind| kind == biotype);
    let unless = |holds: bool| if holds { 1.0 } else { SILENT };
    match is_expressed {
        Some(true) => 1.0,
        _ => unless(is_expressed.is_none() && has_peak) * unless(!is_minor),
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Link {
    pub element: usize,
    pub promoter: usize,
    pub score: f64,
}

/// The chance that a peak regulates the gene to which it has a link with this score. The curve follows the share of
/// such links that CRISPR confirmed in K562.
pub fn chance_of_effect(score: f64) -> f64 {
    const EVEN_ODDS: f64 = 0.007;
    score / (score + EVEN_ODDS)
}

/// The geometric mean of a peak's own signal and a second one, as in ABC. Without a second, it is the square root.
pub fn activity(signal: f64, second: Option<f64>) -> f64 {
    (signal.max(0.0) * second.unwrap_or(1.0).max(0.0)).sqrt()
}

/// The stretch that counts as lying in an anchor: a quarter of its length more on either side.
pub fn anchor_reach(anchor: &Range<u64>) -> Range<u64> {
    let reach = LEAST_ANCHOR_REACH.max((anchor.end - anchor.start) / 4 * 3);
    let middle = anchor.start.midpoint(anchor.end);
    middle.saturating_sub(reach)..middle.saturating_add(reach)
}

/// What is known of the contacts of one chromosome, beyond their fall with distance.
#[derive(Default)]
pub struct Contacts<'a> {
    /// The observed and the expected contacts of two positions, the lower first; both 0 where the map has none.
    pub map: Option<&'a dyn Fn(u64, u64) -> [f64; 2]>,
    pub loops: &'a [[Range<u64>; 2]],
}

impl Contacts<'_> {
    /// The contact of any position with one promoter. A map that covers the two has its loops in it already.
    fn with(&self, promoter: u64) -> impl Fn(u64) -> f64 {
        let both_ways = self.loops.iter().flat_map(|[a, b]| [(a, b), (b, a)]);
        let looped: Vec<Range<u64>> = both_ways
            .filter(|(own, _)| anchor_reach(own).contains(&promoter))
            .map(|(_, other)| anchor_reach(other))
            .collect();
        move |position| {
            let distance = position.abs_diff(promoter) as f64;
            let pixel = self.map.map(|map| map(position.min(promoter), position.max(promoter)));
            match pixel.filter(|pixel| pixel[1] > 0.0) {
                Some([seen, expected]) => {
                    (seen + PSEUDOCOUNT) / (expected + PSEUDOCOUNT) / (distance + NEAR)
                }
                None if looped.iter().any(|anchor| anchor.contains(&position)) => {
                    1.0 / (distance / LOOP_FOLD + NEAR)
                }
                None => 1.0 / (distance + NEAR),
            }
        }
    }
}

/// `elements` are in the order of their centres. The links come by element, and the strongest first.
pub fn link(elements: &[Element], promoters: &[Promoter], contacts: &Contacts) -> Vec<Link> {
    let in_reach = |promoter: &Promoter| {
        let before = |limit: u64| elements.partition_point(|one| one.centre < limit);
        before(promoter.position.saturating_sub(REACH))..before(promoter.position + REACH + 1)
    };
    let (mut of_elements, mut of_promoters) = (vec![0.0; elements.len()], Vec::new());
    for promoter in promoters {
        let (contact, mut input) = (contacts.with(promoter.position), 0.0);
        for at in in_reach(promoter) {
            let contact = contact(elements[at].centre);
            of_elements[at] += promoter.weight * contact;
            input += elements[at].activity * contact;
        }
        of_promoters.push(input);
    }

    let (mut links, mut best) = (Vec::new(), vec![None::<Link>; elements.len()]);
    for (index, (promoter, input)) in promoters.iter().zip(of_promoters).enumerate() {
        let contact = contacts.with(promoter.position);
        for at in in_reach(promoter).filter(|&at| elements[at].activity > 0.0) {
            let contact = contact(elements[at].centre);
            let shares = [
                elements[at].activity * contact / input,
                promoter.weight * contact / of_elements[at],
            ];
            let link = Link { element: at, promoter: index, score: shares[0] * shares[1] };
            links.extend((link.score >= WEAKEST).then_some(link));
            if best[at].is_none_or(|best| link.score > best.score) {
                best[at] = Some(link);
            }
        }
    }
    links.extend(best.into_iter().flatten().filter(|link| link.score < WEAKEST));
    links.sort_by(|a, b| a.element.cmp(&b.element).then(b.score.total_cmp(&a.score)));
    links
}

/// How many of some gene starts have a peak, and how many would by chance. Open peaks gather at the starts of their own
/// assembly's genes. The peaks of one chromosome are given by their starts and by their ends, each sorted.
pub fn at_gene_starts(starts: &[u64], ends: &[u64], genes: &[u64]) -> [f64; 2] {
    const SHIFTS: [i64; 8] = [-40_000, -30_000, -20_000, -10_000, 10_000, 20_000, 30_000, 40_000];
    let has_peak = |at: &u64| {
        starts.partition_point(|&start| start < at + PROMOTER / 2)
            > ends.partition_point(|&end| end + PROMOTER / 2 <= *at)
    };
    let count = |shift: i64| {
        genes.iter().filter_map(|at| at.checked_add_signed(shift)).filter(has_peak).count() as f64
    };
    [count(0), SHIFTS.into_iter().map(count).sum::<f64>() / SHIFTS.len() as f64]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::stats::random;
    use rand::RngExt;

    fn active(positions: &[u64]) -> Vec<Promoter> {
        positions.iter().map(|&position| Promoter { position, weight: 1.0 }).collect()
    }

    fn even(centres: &[u64]) -> Vec<Element> {
        centres.iter().map(|&centre| Element { centre, activity: 1.0 }).collect()
    }

    #[test]
    fn scores_are_those_of_the_definition_over_all_pairs() {
        let random = &mut random(1, 0);
        let mut elements: Vec<Element> = (0..300)
            .map(|_| Element {
                centre: random.random_range(0..9_000_000),
                activity: random.random(),
            })
            .collect();
        elements.sort_by_key(|one| one.centre);
        let promoters: Vec<Promoter> = (0..40)
            .map(|_| Promoter {
                position: random.random_range(0..9_000_000),
                weight: weight(None, random.random(), ""),
            })
            .collect();
        let contact = |one: &Element, gene: &Promoter| match one.centre.abs_diff(gene.position) {
            distance @ ..=REACH => 1.0 / (distance as f64 + 5000.0),
            _ => 0.0,
        };
        let pull = |one: &Element, gene: &Promoter| contact(one, gene) * gene.weight;
        let score = |one: &Element, gene: &Promoter| {
            let input: f64 = elements.iter().map(|any| any.activity * contact(any, gene)).sum();
            let output: f64 = promoters.iter().map(|any| pull(one, any)).sum();
            one.activity * contact(one, gene) / input * pull(one, gene) / output
        };
        let links = link(&elements, &promoters, &Contacts::default());
        for (at, one) in elements.iter().enumerate() {
            let mut expected: Vec<f64> = promoters.iter().map(|gene| score(one, gene)).collect();
            expected.sort_by(|a, b| b.total_cmp(a));
            expected.truncate(expected.iter().filter(|&&score| score >= WEAKEST).count().max(1));
            let found: Vec<&Link> = links.iter().filter(|link| link.element == at).collect();
            assert_eq!(found.len(), expected.len());
            for (link, expected) in found.into_iter().zip(expected) {
                assert!((link.score / expected - 1.0).abs() < 1e-9);
                assert!((link.score / score(one, &promoters[link.promoter]) - 1.0).abs() < 1e-9);
            }
        }
    }

    #[test]
    fn a_loop_or_a_map_takes_a_peak_past_the_nearest_gene() {
        let (elements, promoters) =
            (even(&[100_000, 200_000, 400_000]), active(&[100_000, 400_000]));
        let best = |contacts: &Contacts| {
            link(&elements, &promoters, contacts)
                .iter()
                .find(|link| link.element == 1)
                .unwrap()
                .promoter
        };
        assert_eq!(best(&Contacts::default()), 0);
        assert_eq!(
            best(&Contacts { map: None, loops: &[[195_000..205_000, 395_000..405_000]] }),
            1
        );
        let map = |a, b| [if (a, b) == (200_000, 400_000) { 200.0 } else { 40.0 }, 40.0];
        assert_eq!(best(&Contacts { map: Some(&map), loops: &[] }), 1);
        // Three reads for one are no evidence.
        let shallow = |a, b| [if (a, b) == (200_000, 400_000) { 3.0 } else { 1.0 }, 1.0];
        assert_eq!(best(&Contacts { map: Some(&shallow), loops: &[] }), 0);
    }
}
