//! The single motifs that modules are built from: DNA matrices, or protein patterns.

use super::modules::Sets;
use crate::{
    Error, Result,
    composite::{
        gcmd::{Single, enumerate},
        model::{Component, Shape},
        pattern::Pattern,
    },
    formats::{
        counted, protein,
        sniff::{Kind, sniff},
    },
    job::{
        Run, capacity,
        host::{Device, Host, Shared, Task},
        options::LIBRARIES,
    },
    motif::Motif,
    seq::{Background, Sequences, shuffles},
    stats::{fisher_tail, random},
};
use serde::{Deserialize, Serialize};

const MOST_ENUMERATED: usize = 50_000;
/// From a larger library, only the motifs that are enriched on their own are combined.
const TAKEN_WHOLE: usize = 100;
const ENRICHED_BELOW: f64 = 1e-3;
/// A matrix enters at the p-value of a site and at these fractions of it, which trades support for
/// significance as the spellings of a pattern do.
const STRICTNESS: [f64; 3] = [1.0, 0.1, 0.01];

pub struct Singles {
    pub sets: Shared<Sets>,
    pub all: Vec<(Component, Single)>,
    /// How many they were chosen from.
    pub possible: f64,
    pub least_support: usize,
}

#[derive(Serialize, Deserialize)]
pub enum FindSingles {
    Matrices { motifs: Vec<Motif>, pvalue: f64, background: Background, only_enriched: bool },
    Enumerated { first: usize, least: usize },
}

pub fn protein_component(name: String, pattern: Pattern, shares: &[f64; 26]) -> (Component, f64) {
    let bits = -libm::log2(pattern.chance(shares));
    (Component { name, shape: Shape::Protein { pattern, bits: bits as f32 } }, bits)
}

impl Task for FindSingles {
    type Data = Sets;
    /// Each with how surprising its support is, where that chooses among them.
    type Output = Vec<(f64, Component, Single)>;

    async fn run(
        self,
        Sets { input, shuffled, .. }: &Sets,
        _: Option<&dyn Device>,
    ) -> Self::Output {
        match self {
            Self::Enumerated { first, least } => {
                let shares = enumerate::shares(input);
                let single = |enumerate::Found { pattern, sites, surprise }| {
                    let (component, bits) =
                        protein_component(pattern.to_string(), pattern, &shares);
                    (surprise, component, Single { bits, sites })
                };
                enumerate::starting_with(first, input, least, MOST_ENUMERATED / 5)
                    .into_iter()
                    .map(single)
                    .collect()
            }
            Self::Matrices { motifs, pvalue, background, only_enriched } => {
                let mut found = Vec::new();
                for motif in motifs {
                    let mut shapes =
                        Vec::from(STRICTNESS.map(|part| {
                            Shape::of_matrix(&motif.matrix, pvalue * part, background)
                        }));
                    shapes.dedup();
                    let loosest = [input, shuffled].map(|sequences| shapes[0].0.sites(sequences));
                    for (shape, chance) in shapes {
                        let [sites, by_chance] =
                            loosest.each_ref().map(|all| shape.sites_among(all));
                        let [a, n, b, m] =
                            [sites.support(), input.count(), by_chance.support(), shuffled.count()]
                                .map(|count| count as u64);
                        let chance = (2.0 * chance)
                            .max(by_chance.sites.len() as f64 / shuffled.letters() as f64)
                            .min(1.0);
                        if !only_enriched || fisher_tail(a, n, b, m).value() < ENRICHED_BELOW {
                            found.push((
                                0.0,
                                Component { name: motif.label().into(), shape },
                                Single { bits: -libm::log2(chance), sites },
                            ));
                        }
                    }
                }
                found
            }
        }
    }
}

impl<H: Host> Run<'_, H> {
    pub(super) fn input_is_protein(&self) -> Result<bool> {
        Ok(sniff(&self.host.open(&self.job.input)?)? == Kind::Protein)
    }

    pub(super) fn proteins(&mut self, role: &str, name: &str) -> Result<(Vec<String>, Sequences)> {
        let source = self.host.open(name)?;
        if sniff(&source)? != Kind::Protein {
            return Err(source.refuse(
                "the input is protein, and this is not",
                "Give protein sequences as FASTA",
            ));
        }
        let (names, proteins) = protein::read(&source, self.top(role))?;
        self.note_input(role, name, names.len(), counted(names.len(), "protein"), &[]);
        Ok((names, proteins))
    }

    /// The library as protein patterns: a file, or the patterns themselves. None if it is JASPAR.
    pub(super) fn protein_patterns(
        &mut self,
        proteins: &Sequences,
    ) -> Result<Option<Vec<(Component, f64)>>> {
        let name = &self.job.library;
        let patterns = match self.host.open(name) {
            _ if LIBRARIES.contains(&name.as_str()) => return Ok(None),
            Ok(source) => protein::read_patterns(&source)?,
            Err(missing) if !name.contains('-') => return Err(missing),
            Err(_) => protein::patterns(name.split([' ', ';']))?,
        };
        self.note_input("library", name, patterns.len(), counted(patterns.len(), "pattern"), &[]);
        let shares = enumerate::shares(proteins);
        Ok(Some(
            patterns
                .into_iter()
                .map(|(name, pattern)| protein_component(name, pattern, &shares))
                .collect(),
        ))
    }

    fn least_support(&self, sequences: usize, usual: f64) -> usize {
        ((self.job.min_support.unwrap_or(usual) * sequences as f64).ceil() as usize).max(2)
    }

    pub(super) async fn protein_singles(&mut self) -> Result<Singles> {
        let job = self.job;
        let (names, input) = self.proteins("input", &job.input)?;
        if input.count() < 2 {
            return Err(Error::refused(
                "one protein has nothing to share a module with",
                "Give its whole family",
            )
            .in_file(&job.input));
        }
        let control = job
            .control
            .as_ref()
            .map(|name| self.proteins("control", name))
            .transpose()?
            .map(|control| control.1);
        let given = self.protein_patterns(&input)?;
        let least_support =
            self.least_support(input.count(), if given.is_some() { 0.0 } else { 0.2 });
        let sets = Shared::new(Sets { names, input, control, shuffled: Sequences::default() });
        if let Some(given) = given {
            let single = |(component, bits): (Component, f64)| {
                let sites = component.shape.sites(&sets.data.input);
                (component, Single { bits, sites })
            };
            let all: Vec<_> = given.into_iter().map(single).collect();
            return Ok(Singles { possible: all.len() as f64, all, sets, least_support });
        }
        let tasks = (0..enumerate::sets().len())
            .map(|first| FindSingles::Enumerated { first, least: least_support.max(3) });
        let mut all: Vec<_> = self
            .host
            .stage("Enumerating patterns", &sets, tasks.collect())
            .await?
            .into_iter()
            .flatten()
            .collect();
        all.sort_by(|a, b| b.0.total_cmp(&a.0));
        let all = all.into_iter().take(MOST_ENUMERATED).map(|own| (own.1, own.2)).collect();
        Ok(Singles { all, sets, possible: enumerate::POSSIBLE, least_support })
    }

    pub(super) async fn dna_singles(&mut self) -> Result<Singles> {
        let (job, library, study) = (self.job, self.library().await?, self.study().await?);
        capacity::check_searched(job, study.bound.letters())?;
        let (background, only_enriched) =
            (Background::of(&study.bound), library.len() > TAKEN_WHOLE);
        let least_support =
            self.least_support(study.bound.count(), if only_enriched { 0.05 } else { 0.0 });
        let sets = Shared::new(Sets {
            names: study
                .kept
                .iter()
                .map(|&index| study.loaded.records[index].name.clone())
                .collect(),
            shuffled: shuffles(&study.bound, &mut random(job.seed, 0)),
            input: study.bound,
            control: study.control,
        });
        let task = |motifs: &[Motif]| FindSingles::Matrices {
            motifs: motifs.to_vec(),
            pvalue: job.site_pvalue,
            background,
            only_enriched,
        };
        let found =
            self.host.stage("Finding sites", &sets, library.chunks(32).map(task).collect()).await?;
        let all = found.into_iter().flatten().map(|own| (own.1, own.2)).collect();
        Ok(Singles {
            all,
            sets,
            possible: (library.len() * STRICTNESS.len()) as f64,
            least_support,
        })
    }
}
