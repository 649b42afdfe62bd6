//! The changes of each variant that are both rare among random variants and large.

use super::null::{LengthCounts, Surroundings, Tail};
use super::occupancy::{Group, SIDE_BY_SIDE};
use super::{Class, Variants};
use crate::Result;
use crate::base::motif::Motif;
use crate::base::seq::Strand;
use crate::base::stats::Stream;
use crate::base::tasks::{Device, Host, Shared, Task};
use serde::{Deserialize, Serialize};

/// One stream for each class, so that a variant's p-value does not depend on the other classes.
const RANDOM_CHANGES: Stream = Stream::named("variants random changes");
/// Variants times motifs, which keeps a task's output to a few megabytes even if all are listed.
const PAIRS_PER_TASK: usize = 500_000;
const MOST_PER_TASK: usize = 6250;

/// What a change must reach.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Cutoff {
    pub pvalue: f64,
    /// The least size of its delta.
    pub delta: f64,
}

impl Cutoff {
    /// A smaller change is no gain or loss of a site. Where a motif seldom matches at all, a change of a
    /// hundredth between two poor matches can be rare, so rarity is not enough.
    pub const OF_SITES: Self = Self { pvalue: 0.01, delta: 1.0 };

    /// That of the listed changes which count as a change to a site.
    pub fn of_sites(self) -> Self {
        Self {
            pvalue: self.pvalue.min(Self::OF_SITES.pvalue),
            delta: self.delta.max(Self::OF_SITES.delta),
        }
    }

    pub fn takes(self, delta: f64, pvalue: f64) -> bool {
        // The p-values of changes are stored with single precision.
        delta.abs() >= self.delta && pvalue as f32 <= self.pvalue as f32
    }
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Change {
    pub motif: usize,
    pub delta: f64,
    pub pvalue: f64,
}

/// The tails of one group of motifs.
#[derive(Serialize, Deserialize)]
pub struct Calibrate(Group);

impl Task for Calibrate {
    /// The random variants of each class.
    type Data = [Variants; 3];
    /// By class and member.
    type Output = [Vec<Tail>; 3];

    async fn run(self, random: &Self::Data, _: Option<&dyn Device>) -> Self::Output {
        random.each_ref().map(|of_class| Tail::of_group(&self.0, of_class))
    }
}

#[derive(Serialize, Deserialize)]
pub struct Calibrated {
    group: Group,
    tails: [Vec<Tail>; 3],
}

#[derive(Serialize, Deserialize)]
pub struct ScoreVariants(pub Variants, pub Cutoff);

impl ScoreVariants {
    /// How many variants one task should have.
    pub fn size(motifs: usize) -> usize {
        (PAIRS_PER_TASK / motifs).clamp(1, MOST_PER_TASK)
    }
}

impl Task for ScoreVariants {
    type Data = Vec<Calibrated>;
    /// The changes of each variant.
    type Output = Vec<Vec<Change>>;

    async fn run(self, library: &Self::Data, _: Option<&dyn Device>) -> Self::Output {
        let (mut changes, cutoff) = (vec![Vec::new(); self.0.count()], self.1);
        let variants: Vec<_> = self.0.iter().map(|one| (one, one.class() as usize)).collect();
        let least = (libm::exp2(cutoff.delta) - 1.0) as f32;
        for Calibrated { group, tails } in library {
            // By class and member, the size of a shift above which it is rare enough.
            let bounds: [[f32; SIDE_BY_SIDE]; 3] = tails.each_ref().map(|tails| {
                std::array::from_fn(|lane| {
                    tails.get(lane).map_or(f32::INFINITY, |tail| tail.bound(cutoff.pvalue))
                })
            });
            for (&(alleles, class), changes) in variants.iter().zip(&mut changes) {
                for (lane, shift) in group.shifts(alleles).into_iter().enumerate() {
                    if shift.size() > bounds[class][lane] && shift.size() >= least {
                        let pvalue = tails[class][lane].pvalue(shift);
                        changes.push(Change {
                            motif: group.members[lane],
                            delta: shift.delta(),
                            pvalue,
                        });
                    }
                }
            }
        }
        changes
    }
}

/// Scores random variants of these lengths in the surroundings.
pub async fn calibrate(
    host: &dyn Host,
    library: &[Motif],
    (surroundings, lengths): (&Surroundings, &LengthCounts),
    (flank, strand): (usize, Strand),
    seed: u64,
) -> Result<Vec<Calibrated>> {
    let random = Class::ALL.map(|class| {
        let random = &mut RANDOM_CHANGES.task(seed, class as u64).random();
        surroundings.variants(class, lengths, flank, random)
    });
    let groups = Group::all(library, strand);
    let tasks = groups.iter().cloned().map(Calibrate).collect();
    let tails = host.stage("Scoring random variants", &Shared::new(random), tasks).await?;
    Ok(groups.into_iter().zip(tails).map(|(group, tails)| Calibrated { group, tails }).collect())
}
