//! Models of motifs, pairs and modules, which find and score their occurrences in any sequences.

use super::pattern::Pattern;
use super::placement::{ComponentSite, MOST_PLACEMENTS, Placed, Rules};
use super::scoring::Scoring;
use crate::base::motif::{Matrix, SCORE_UNITS_PER_BIT, ScoreMatrix};
use crate::base::scan::Tail;
use crate::base::seq::alphabet::decode;
use crate::base::seq::{Background, Sequences, Strand};
use crate::motifs::discover::{SMOOTHING_SITES, matcher};
use crate::motifs::pairs::boxes::{Word, locate};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::ops::ControlFlow;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Shape {
    Matrix { matrix: Matrix, threshold: i32, background: Background, strand: Strand },
    Word(Word, Strand),
    Protein { pattern: Pattern, bits: f32 },
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Component {
    pub name: String,
    pub shape: Shape,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Model {
    pub name: String,
    /// A sequence holds the model if it holds any of these: one, or one for each subfamily.
    pub alternatives: Vec<Vec<Component>>,
    pub rules: Rules,
    pub scoring: Scoring,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Combine {
    Best,
    Sum,
    /// The logarithm of the summed odds, in which a strong occurrence outweighs many weak ones.
    ExpSum,
}

/// A component's sites, sequence by sequence.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct SiteList {
    pub sequences: Vec<u32>,
    pub sites: Vec<ComponentSite>,
}

impl SiteList {
    pub fn of(&self, sequence: usize) -> &[ComponentSite] {
        let from = self.sequences.partition_point(|&index| (index as usize) < sequence);
        let count =
            self.sequences[from..].iter().take_while(|&&index| index as usize == sequence).count();
        &self.sites[from..from + count]
    }

    pub fn push(&mut self, sequence: usize, site: ComponentSite) {
        self.sequences.push(sequence as u32);
        self.sites.push(site);
    }

    pub fn support(&self) -> usize {
        self.sequences.chunk_by(u32::eq).count()
    }
}

fn in_bits(score: i32) -> f32 {
    (f64::from(score) / SCORE_UNITS_PER_BIT) as f32
}

impl Shape {
    /// The matrix at a p-value, or at its best score if none is that rare, with the chance of a site
    /// on one strand. IUPAC letters match exactly.
    pub fn of_matrix(matrix: &Matrix, pvalue: f64, background: Background) -> (Self, f64) {
        let scores = ScoreMatrix::new(matrix, SMOOTHING_SITES, &background);
        let is_even = |column: &[f64; 4]| {
            column.iter().all(|&share| share == 0.0 || column.iter().all(|&other| other <= share))
        };
        let allowed = |at: usize| (0..4).filter(move |&letter| matrix.columns()[at][letter] > 0.0);
        let (threshold, chance) = if matrix.columns().iter().all(is_even) {
            let lowest = (0..matrix.width())
                .filter_map(|at| allowed(at).map(|letter| scores.columns()[at][letter]).min());
            (
                lowest.sum(),
                (0..matrix.width())
                    .map(|at| allowed(at).map(|letter| background.0[letter]).sum::<f64>())
                    .product(),
            )
        } else {
            let tail = Tail::new(&scores, &background, pvalue);
            let threshold = tail.threshold().min(scores.best());
            (threshold, tail.pvalue(threshold))
        };
        (
            Self::Matrix { matrix: matrix.clone(), threshold, background, strand: Strand::Both },
            chance,
        )
    }

    pub fn on(mut self, wanted: Strand) -> Self {
        if let Self::Matrix { strand, .. } | Self::Word(_, strand) = &mut self {
            *strand = wanted;
        }
        self
    }

    /// Its letters, for a logo; nothing for protein.
    pub fn matrix(&self) -> Option<Matrix> {
        match self {
            Self::Matrix { matrix, .. } => Some(matrix.clone()),
            Self::Word(word, _) => Matrix::from_pattern(&decode(&word.codes)),
            Self::Protein { .. } => None,
        }
    }

    pub fn is_protein(&self) -> bool {
        matches!(self, Self::Protein { .. })
    }

    /// Whether a shape that was read from a file can be scanned.
    fn is_sound(&self) -> bool {
        match self {
            Self::Matrix { matrix, threshold, background, .. } => {
                matrix.is_sound()
                    && background.0.iter().all(|share| (1e-3..1.0).contains(share))
                    && threshold.unsigned_abs() < 1 << 20
            }
            Self::Word(word, _) => {
                (1..=32).contains(&word.codes.len()) && word.codes.iter().all(|&code| code < 4)
            }
            Self::Protein { .. } => true,
        }
    }

    /// Its sites among those of the same matrix at a looser threshold, which spares a scan.
    pub fn sites_among(&self, looser: &SiteList) -> SiteList {
        let least =
            if let Self::Matrix { threshold, .. } = self { in_bits(*threshold) } else { f32::MIN };
        let (sequences, sites) = looser
            .sequences
            .iter()
            .zip(&looser.sites)
            .filter(|(_, site)| site.bits >= least)
            .unzip();
        SiteList { sequences, sites }
    }

    pub fn sites(&self, sequences: &Sequences) -> SiteList {
        let mut found: Vec<(u32, u32, bool, f32)> = Vec::new();
        match self {
            Self::Matrix { matrix, threshold, background, strand } => {
                let hits = matcher(matrix, *threshold, background, *strand).scan(sequences);
                found.extend(hits.iter().map(|hit| {
                    (hit.position, matrix.width() as u32, hit.reverse, in_bits(hit.score))
                }));
            }
            Self::Word(word, read) => {
                let both = [word.clone(), word.reverse_complement()];
                for (strand, starts) in
                    locate(&both[..read.sides().len()], sequences.codes()).into_iter().enumerate()
                {
                    let bits = |start: u32| {
                        let is_exact =
                            sequences.codes()[start as usize..].starts_with(&both[strand].codes);
                        2.0 * word.width() as f32
                            - if is_exact { 0.0 } else { libm::log2f(3.0 * word.width() as f32) }
                    };
                    found.extend(
                        starts
                            .into_iter()
                            .map(|start| (start, word.width(), strand == 1, bits(start))),
                    );
                }
                found.sort_by_key(|site| site.0);
            }
            Self::Protein { pattern, bits } => {
                for (index, letters) in sequences.iter().enumerate() {
                    let origin = sequences.span(index).start;
                    let site = |start| {
                        Some((
                            (origin + start) as u32,
                            (pattern.match_at(letters, start)? - start) as u32,
                            false,
                            *bits,
                        ))
                    };
                    found.extend((0..letters.len()).filter_map(site));
                }
            }
        }
        let (mut list, mut sequence_at) = (SiteList::default(), sequences.locator());
        for (at, width, reverse, bits) in found {
            let sequence = sequence_at(at as usize);
            let start = at - sequences.span(sequence).start as u32;
            list.push(sequence, ComponentSite { start, end: start + width, reverse, bits });
        }
        list
    }
}

impl Model {
    pub fn single(name: &str, shape: Shape) -> Self {
        let alternatives = vec![vec![Component { name: name.into(), shape }]];
        let rules = Rules { needed: 1, ..Rules::default() };
        Self { name: name.into(), alternatives, rules, scoring: Scoring::default() }
    }

    pub fn on(mut self, strand: Strand) -> Self {
        for component in self.alternatives.iter_mut().flatten() {
            component.shape = component.shape.clone().on(strand);
        }
        self.rules.two_strands &= !strand.is_given();
        self
    }

    pub fn components(&self) -> impl Iterator<Item = &Component> {
        self.alternatives.iter().flatten()
    }

    pub fn is_sound(&self) -> bool {
        (1..=2).contains(&self.alternatives.len())
            && self.alternatives.iter().all(|components| {
                components.len() <= 8 && (1..=components.len()).contains(&self.rules.needed)
            })
            && self.scoring.is_sound()
            && self.components().all(|component| component.shape.is_sound())
    }

    /// Calls `each` with every sequence, alternative and that alternative's sites in it.
    pub fn visit(
        &self,
        sequences: &Sequences,
        mut each: impl FnMut(usize, usize, &[&[ComponentSite]]),
    ) {
        for (alternative, components) in self.alternatives.iter().enumerate() {
            let lists: Vec<SiteList> =
                components.iter().map(|component| component.shape.sites(sequences)).collect();
            for sequence in 0..sequences.count() {
                each(
                    sequence,
                    alternative,
                    &lists.iter().map(|list| list.of(sequence)).collect::<Vec<_>>(),
                );
            }
        }
    }

    /// The indices of the sequences that hold it.
    pub fn holders(&self, sequences: &Sequences) -> Vec<usize> {
        let mut holds = vec![false; sequences.count()];
        self.visit(sequences, |sequence, _, sites| holds[sequence] |= self.rules.hold(sites));
        (0..holds.len()).filter(|&sequence| holds[sequence]).collect()
    }

    /// Each sequence's score in bits; 0 where it has no occurrence. `prior` gives the bits that a
    /// site gains or loses by its place. A sum takes the best occurrence that starts at each place.
    pub fn scores(
        &self,
        sequences: &Sequences,
        combine: Combine,
        prior: impl Fn(usize, &ComponentSite) -> f64,
    ) -> Vec<f64> {
        let mut scores = vec![0.0; sequences.count()];
        self.visit(sequences, |sequence, _, sites| {
            let (mut by_start, mut seen) = (BTreeMap::<u32, f64>::new(), 0);
            let _ = self.rules.each(sites, |placed: &Placed| {
                let of_places: f64 = placed.iter().map(|(_, site)| prior(sequence, site)).sum();
                let bits = self.scoring.bits(placed) + of_places;
                let best = by_start.entry(placed[0].1.start).or_default();
                (*best, seen) = (best.max(bits), seen + 1);
                if seen < MOST_PLACEMENTS {
                    ControlFlow::Continue(())
                } else {
                    ControlFlow::Break(())
                }
            });
            let join: fn(f64, f64) -> f64 = match combine {
                Combine::Best => f64::max,
                Combine::Sum => |a, b| a + b,
                Combine::ExpSum => |a, b| a.max(b) + libm::log2(1.0 + libm::exp2(-(a - b).abs())),
            };
            scores[sequence] = by_start.into_values().fold(scores[sequence], join);
        });
        scores
    }
}
