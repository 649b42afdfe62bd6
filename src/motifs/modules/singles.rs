//! The single motifs that modules are built from: DNA matrices, or protein patterns.

use super::apart::Peers;
use super::gcmd::{Places, Single, enumerate};
use super::model::{Component, Shape, SiteList};
use super::pattern::Pattern;
use crate::Result;
use crate::base::motif::Motif;
use crate::base::seq::{Background, Sequences, shuffles};
use crate::base::stats::{Stream, fisher_tail};
use crate::base::tasks::{Device, Host, Shared, Task};
use crate::motifs::enrich::contrast::Contrast;
use serde::{Deserialize, Serialize};

const SHUFFLES: Stream = Stream::named("modules shuffles");
/// The most protein patterns that are combined, and the most that start with one residue or class.
const MOST_ENUMERATED: usize = 50_000;
const MOST_OF_ONE_START: usize = MOST_ENUMERATED / 5;
/// The usual least support. The more single motifs there are, the more must be left out.
const SUPPORT_OF_ENUMERATED: f64 = 0.2;
const SUPPORT_OF_LARGE_LIBRARY: f64 = 0.05;
/// Any two proteins share countless patterns.
const FEWEST_HOLDERS: usize = 3;
/// Enough work to outweigh the cost of a message.
const MOTIFS_PER_TASK: usize = 32;
/// From a larger library, only the motifs that are enriched on their own are combined.
const TAKEN_WHOLE: usize = 100;
const ENRICHED_BELOW: f64 = 1e-3;
/// A matrix enters at the p-value of a site and at these fractions of it, which trades support for
/// significance as the spellings of a pattern do.
const STRICTNESS: [f64; 3] = [1.0, 0.1, 0.01];

#[derive(Serialize, Deserialize)]
pub struct Sets {
    pub names: Vec<String>,
    /// The control is empty unless the user gave one.
    pub contrast: Contrast,
    pub peers: Peers,
    pub is_protein: bool,
    /// Empty for protein.
    pub shuffled: Sequences,
}

pub struct Singles {
    pub sets: Shared<Sets>,
    pub all: Vec<(Component, Single)>,
    /// How many they were chosen from.
    pub possible: f64,
    pub least_support: usize,
    /// Whether the patterns were enumerated, and not given.
    pub are_enumerated: bool,
}

fn single_in(sequences: &Sequences, bits: f64, sites: &SiteList) -> Single {
    Single { bits, sites: Places::new(sites, |sequence| sequences.span(sequence).start) }
}

#[derive(Serialize, Deserialize)]
pub enum FindSingles {
    Matrices { motifs: Vec<Motif>, pvalue: f64, background: Background, only_enriched: bool },
    Enumerated { first: usize, least: usize },
}

impl Task for FindSingles {
    type Data = Sets;
    /// Each with how surprising its support is, where that chooses among them.
    type Output = Vec<(f64, Component, Single)>;

    async fn run(
        self,
        Sets { contrast, shuffled, .. }: &Sets,
        _: Option<&dyn Device>,
    ) -> Self::Output {
        let input = &contrast.bound;
        match self {
            Self::Enumerated { first, least } => {
                let shares = enumerate::shares(input);
                let single = |enumerate::Found { pattern, sites, surprise }| {
                    let (component, bits) = component(pattern.to_string(), pattern, &shares);
                    (surprise, component, single_in(input, bits, &sites))
                };
                enumerate::starting_with(first, input, least, MOST_OF_ONE_START)
                    .into_iter()
                    .map(single)
                    .collect()
            }
            Self::Matrices { motifs, pvalue, background, only_enriched } => {
                let mut found = Vec::new();
                for motif in motifs {
                    let mut shapes = Vec::from(STRICTNESS.map(|part| {
                        let (shape, chance) =
                            Shape::of_matrix(&motif.matrix, pvalue * part, background);
                        (shape.on(contrast.strand), chance)
                    }));
                    shapes.dedup();
                    let loosest = [input, shuffled].map(|sequences| shapes[0].0.sites(sequences));
                    for (shape, chance) in shapes {
                        let [sites, by_chance] =
                            loosest.each_ref().map(|all| shape.sites_among(all));
                        let [a, n, b, m] =
                            [sites.support(), input.count(), by_chance.support(), shuffled.count()]
                                .map(|count| count as u64);
                        let chance = (contrast.strand.count() * chance)
                            .max(by_chance.sites.len() as f64 / shuffled.letters() as f64)
                            .min(1.0);
                        if !only_enriched || fisher_tail(a, n, b, m).value() < ENRICHED_BELOW {
                            found.push((
                                0.0,
                                Component { name: motif.label().into(), shape },
                                single_in(input, -libm::log2(chance), &sites),
                            ));
                        }
                    }
                }
                found
            }
        }
    }
}

/// The pattern as a component, and the bits of a chance match among residues with these shares.
pub fn component(name: String, pattern: Pattern, shares: &[f64; 26]) -> (Component, f64) {
    let bits = -libm::log2(pattern.chance(shares));
    (Component { name, shape: Shape::Protein { pattern, bits: bits as f32 } }, bits)
}

/// In sequences, given the user's share or else the usual one. One sequence shares a module with none.
fn least_support(sequences: usize, given: Option<f64>, usual: f64) -> usize {
    ((given.unwrap_or(usual) * sequences as f64).ceil() as usize).max(2)
}

/// The `given` patterns, or else all that enough of the proteins share.
pub async fn of_protein(
    host: &dyn Host,
    (names, input, control): (Vec<String>, Sequences, Option<Sequences>),
    given: Option<Vec<(Component, f64)>>,
    min_support: Option<f64>,
) -> Result<Singles> {
    let usual = if given.is_some() { 0.0 } else { SUPPORT_OF_ENUMERATED };
    let least_support = least_support(input.count(), min_support, usual);
    let (peers, shuffled) = (Peers::new(&input, false), Sequences::default());
    let contrast = Contrast::new(input, control.unwrap_or_default());
    let sets = Shared::new(Sets { names, contrast, peers, is_protein: true, shuffled });
    if let Some(given) = given {
        let single = |(component, bits): (Component, f64)| {
            let sites = component.shape.sites(&sets.data.contrast.bound);
            (component, single_in(&sets.data.contrast.bound, bits, &sites))
        };
        let all: Vec<_> = given.into_iter().map(single).collect();
        return Ok(Singles {
            possible: all.len() as f64,
            all,
            sets,
            least_support,
            are_enumerated: false,
        });
    }
    let tasks = (0..enumerate::sets().len())
        .map(|first| FindSingles::Enumerated { first, least: least_support.max(FEWEST_HOLDERS) });
    let mut all: Vec<_> = host
        .stage("Enumerating patterns", &sets, tasks.collect())
        .await?
        .into_iter()
        .flatten()
        .collect();
    all.sort_by(|a, b| b.0.total_cmp(&a.0));
    let all = all
        .into_iter()
        .take(MOST_ENUMERATED)
        .map(|(_, component, single)| (component, single))
        .collect();
    Ok(Singles { all, sets, possible: enumerate::POSSIBLE, least_support, are_enumerated: true })
}

/// The library's motifs, or of a large library those that are enriched.
pub async fn of_dna(
    host: &dyn Host,
    (names, contrast): (Vec<String>, Contrast),
    (library, site_pvalue): (&[Motif], f64),
    min_support: Option<f64>,
    seed: u64,
) -> Result<Singles> {
    let bound = &contrast.bound;
    let (background, only_enriched) =
        (Background::on(bound, contrast.strand), library.len() > TAKEN_WHOLE);
    let usual = if only_enriched { SUPPORT_OF_LARGE_LIBRARY } else { 0.0 };
    let least_support = least_support(bound.count(), min_support, usual);
    let (shuffled, peers) = (shuffles(bound, &mut SHUFFLES.random(seed)), Peers::new(bound, true));
    let sets = Shared::new(Sets { names, contrast, peers, is_protein: false, shuffled });
    let task = |motifs: &[Motif]| FindSingles::Matrices {
        motifs: motifs.to_vec(),
        pvalue: site_pvalue,
        background,
        only_enriched,
    };
    let found = host
        .stage("Finding sites", &sets, library.chunks(MOTIFS_PER_TASK).map(task).collect())
        .await?;
    let all =
        found.into_iter().flatten().map(|(_, component, single)| (component, single)).collect();
    Ok(Singles {
        all,
        sets,
        possible: (library.len() * STRICTNESS.len()) as f64,
        least_support,
        are_enumerated: false,
    })
}
