//! The spacing of given motifs: two that the user picks, or those that discovery has found.

use super::beside::preferences;
use super::describe::{Description, PatternSite};
use super::nearness::{Nearness, Starts, nearness};
use super::sets::{Candidate, PairSets};
use super::spacing::Spacing;
use super::{FREE_MARGIN, Joining, Strands};
use crate::Result;
use crate::base::motif::{ASSUMED_SITES, Matrix, Motif};
use crate::base::seq::{Background, Sequences, Strand};
use crate::base::stats::{Log10, binomial_tail};
use crate::base::tasks::{Device, Host, Priority, Shared, Task};
use crate::motifs::enrich::site_matcher;
use crate::motifs::modules::model::{Component, Shape};
use serde::{Deserialize, Serialize};

/// A motif on its forward and its reverse strand.
pub fn both_ways(
    motif: &Motif,
    site_pvalue: f64,
    background: Background,
    strand: Strand,
) -> [Component; 2] {
    [false, true].map(|reverse| Component {
        name: motif.label().into(),
        shape: Shape::of_matrix(&motif.matrix.oriented(reverse), site_pvalue, background)
            .0
            .on(strand),
    })
}

/// Tests every two of the motifs. It returns the significant pairs, best first, or else the best.
#[derive(Serialize, Deserialize)]
pub struct SpaceMotifs {
    /// Each with its width.
    pub motifs: Vec<([Component; 2], usize)>,
    pub joining: Joining,
}

fn starts(shape: &Shape, width: usize, sequences: &Sequences) -> Starts {
    let (list, mut by_sequence) = (shape.sites(sequences), vec![Vec::new(); sequences.count()]);
    list.sequences
        .iter()
        .zip(&list.sites)
        .for_each(|(&at, site)| by_sequence[at as usize].push(site.start));
    by_sequence.iter_mut().for_each(Vec::dedup);
    Starts { width, by_sequence }
}

/// A motif's sites as the text of both strands reads them: those of itself, and of its mirror image.
struct Located<'a> {
    components: &'a [Component; 2],
    width: u32,
    starts: [Vec<u32>; 2],
}

impl<'a> Located<'a> {
    fn new((components, width): &'a ([Component; 2], usize), strands: &Strands) -> Self {
        let (list, mut starts) =
            (components[0].shape.sites(&strands.text), [Vec::new(), Vec::new()]);
        for (&strand, site) in list.sequences.iter().zip(&list.sites) {
            starts[usize::from(site.reverse)]
                .push(strands.span(strand as usize).start + site.start);
        }
        Self { components, width: *width as u32, starts }
    }
}

/// For each of the four orientations, whether each motif is mirrored when the first comes first.
const MIRRORED: [[usize; 2]; 4] = [[0, 0], [0, 1], [1, 1], [1, 0]];

fn spacing(strands: &Strands, [a, b]: [&Located; 2], [i, j]: [usize; 2], max_gap: u32) -> Spacing {
    Spacing::new(
        strands,
        (&a.starts[i], a.width),
        ([&b.starts[j], &b.starts[j ^ 1]], b.width),
        max_gap,
    )
}

fn description(
    strands: &Strands,
    two: [&Located; 2],
    mirrored: [usize; 2],
    joining: Joining,
) -> Description {
    let parts = [0, 1].map(|at| (&two[at].starts[mirrored[at]][..], two[at].width));
    let levels = joining.chain(strands, parts.into_iter(), None);
    let spacing = spacing(strands, two, mirrored, joining.max_gap);
    Description::new(strands, &levels, &two.map(|motif| motif.width), spacing)
}

fn with_sites(
    mut description: Description,
    others: impl IntoIterator<Item = PatternSite>,
) -> Description {
    description.sites.extend(others);
    description.sites.sort_by_key(|site| (site.sequence, site.span.start, site.span.end));
    description.sites.dedup_by(|a, b| (a.sequence, &a.span) == (b.sequence, &b.span));
    description
}

/// The two are turned as they most often lie, and the sites of all orientations are listed.
fn describe(
    strands: &Strands,
    two: [&Located; 2],
    plain: &Spacing,
    joining: Joining,
) -> ([usize; 2], Description) {
    let fullest = (0..4)
        .max_by_key(|&orientation| plain.sequences[orientation].iter().sum::<u32>())
        .unwrap_or(0);
    let main = MIRRORED[plain.preferred.first().map_or(fullest, |best| best.orientation)];
    let of = |mirrored| description(strands, two, mirrored, joining);
    let others = MIRRORED.into_iter().filter(|mirrored| *mirrored != main);
    (main, with_sites(of(main), others.flat_map(|mirrored| of(mirrored).sites)))
}

/// The same on one strand, where no motif can be turned. Also says whether the second comes first.
fn describe_in_order(
    strands: &Strands,
    [a, b]: [&Located; 2],
    plain: &Spacing,
    joining: Joining,
) -> (bool, Description) {
    const BEFORE: usize = 2;
    let total = |orientation: usize| plain.sequences[orientation].iter().sum::<u32>();
    let is_swapped =
        plain.preferred.first().map_or(total(BEFORE) > total(0), |best| best.orientation == BEFORE);
    let of = |is_swapped: bool| {
        description(strands, if is_swapped { [b, a] } else { [a, b] }, [0, 0], joining)
    };
    (is_swapped, with_sites(of(is_swapped), of(!is_swapped).sites))
}

impl Task for SpaceMotifs {
    type Data = PairSets;
    /// Each pair, with the indices of its motifs.
    type Output = Vec<([usize; 2], Candidate)>;
    const PRIORITY: Priority = Priority::Second;

    async fn run(self, searched: &PairSets, _: Option<&dyn Device>) -> Self::Output {
        let Self { motifs, joining } = self;
        let (sets, count) = (&searched.sets, motifs.len());
        let strands = Strands::new(sets.bound.iter(), sets.strand);
        let located: Vec<Located> =
            motifs.iter().map(|motif| Located::new(motif, &strands)).collect();
        let in_sets = |(both, width): &([Component; 2], usize)| {
            sets.sets().map(|set| starts(&both[0].shape, *width, set))
        };
        let starts: Vec<[Starts; 2]> = motifs.iter().map(in_sets).collect();
        let tests = (count * count.saturating_sub(1) / 2) as f64;
        let test = |[a, b]: [usize; 2]| {
            let [bound, theirs] = [0, 1].map(|set| {
                nearness(sets.sets()[set], &starts[a][set], &starts[b][set], joining.max_gap)
            });
            let chance = FREE_MARGIN * bound.expected / bound.both.max(1) as f64;
            let near = binomial_tail(bound.holders.len() as u64, bound.both as u64, chance);
            let plain = spacing(&strands, [&located[a], &located[b]], [0, 0], joining.max_gap);
            let at_gap = plain.preferred.first().map_or(Log10::ONE, |best| best.pvalue);
            let against = searched.against_control([bound.holders.clone(), theirs.holders]);
            let corrected =
                |pvalue: Log10| Log10(pvalue.corrected_for(2).0.max(against.0)).times(tests);
            ([a, b], [near.min(at_gap), near].map(corrected), bound, plain)
        };
        let mut tested: Vec<_> =
            (0..count).flat_map(|a| (a + 1..count).map(move |b| [a, b])).map(test).collect();
        tested.sort_by(|a, b| a.1[0].total_cmp(&b.1[0]));
        tested.truncate(
            tested.partition_point(|(_, evalues, ..)| evalues[0].is_significant()).max(1),
        );
        let candidate =
            |(two, evalues, near, plain): ([usize; 2], [Log10; 2], Nearness, Spacing)| {
                let both = two.map(|at| &located[at]);
                let (two, mirrored, description) = if sets.strand.is_given() {
                    let (is_swapped, description) =
                        describe_in_order(&strands, both, &plain, joining);
                    (if is_swapped { [two[1], two[0]] } else { two }, [0, 0], description)
                } else {
                    let (mirrored, description) = describe(&strands, both, &plain, joining);
                    (two, mirrored, description)
                };
                // The gap in the copies of a repeat says nothing about the two factors.
                let evalue = evalues[usize::from(searched.is_repeat(&description))];
                let candidate = Candidate {
                    components: (0..2)
                        .map(|at| located[two[at]].components[mirrored[at]].clone())
                        .collect(),
                    fixed_gap: None,
                    any_orientation: true,
                    quorum: near.holders.len() as u32,
                    expected: near.expected,
                    evalue,
                    description,
                };
                (two, candidate)
            };
        tested.into_iter().map(candidate).collect()
    }
}

/// The significant pairs of these motifs, or else the best one, each with the indices of its two.
pub async fn spaced(
    host: &dyn Host,
    (joining, least_pvalue): (Joining, f64),
    searched: &Shared<PairSets>,
    cores: &[Matrix],
) -> Result<Vec<([usize; 2], Candidate)>> {
    let strand = searched.data.sets.strand;
    let background = Background::on(&searched.data.sets.bound, strand);
    let oriented = |core: &Matrix| {
        let motif = Motif::new("", &strand.spell(&core.consensus()), core.clone(), ASSUMED_SITES);
        let site_pvalue = site_matcher(&motif, &background, strand).1.max(least_pvalue);
        (both_ways(&motif, site_pvalue, background, strand), core.width())
    };
    let task = SpaceMotifs { motifs: cores.iter().map(oriented).collect(), joining };
    let tasks = Vec::from_iter((cores.len() > 1).then_some(task));
    Ok(host.stage("Measuring gaps", searched, tasks).await?.into_iter().flatten().collect())
}

#[derive(Serialize, Deserialize)]
pub struct TestGaps {
    pub anchor: Matrix,
    pub partners: Vec<Matrix>,
    pub max_gap: usize,
}

impl Task for TestGaps {
    type Data = PairSets;
    type Output = Vec<Log10>;
    const PRIORITY: Priority = Priority::Second;

    async fn run(self, PairSets { sets, .. }: &PairSets, _: Option<&dyn Device>) -> Vec<Log10> {
        preferences(&sets.bound, &self.anchor, &self.partners, self.max_gap, &Background::UNIFORM)
    }
}
