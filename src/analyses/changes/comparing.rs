//! Comparing the maps a chromosome at a time, and gathering the tests of all chromosomes.

use super::settings::{Design, Settings};
use super::stored::{BoundaryChange, Change, Changes, Condition, Difference, LoopChange, Switch};
use crate::Result;
use crate::analyses::compartments::convert::Gathered;
use crate::analyses::compartments::section::doubts;
use crate::analyses::compartments::stored::Compartments;
use crate::analyses::loops::notices;
use crate::base::stats::Log10;
use crate::base::tasks::{Device, Shared, Task};
use crate::hic::Bin;
use crate::hic::changes::similarity::{self, Decay};
use crate::hic::changes::{self, Compared, Contrast, Verdict};
use crate::hic::compartments::Track;
use crate::hic::features::Band;
use crate::job::Run;
use crate::job::input::band::{Bands, LoopReach};
use crate::job::input::binned::{self, References};
use crate::job::input::{GenomeSlot, INPUT, contacts, map_pair};
use crate::report::maps::{Excerpt, PileUp, Profile, known, rounded};
use serde::{Deserialize, Serialize};
use std::f64::consts::LN_2;

#[derive(Serialize, Deserialize)]
pub struct CompareMaps {
    /// For each condition, the band of each library, and the whole map of their sum in coarser bins.
    libraries: [Vec<Band>; 2],
    wholes: [Band; 2],
    resolutions: [u64; 2],
    farthest: usize,
    smoothing: usize,
    references: Vec<Vec<f64>>,
}

#[derive(Serialize, Deserialize)]
pub struct Chromosome {
    compared: Compared,
    /// For each condition, in the fine bins and in the coarse ones.
    decays: [[Decay; 2]; 2],
    correlation: [f64; 2],
    tracks: [Track; 2],
    are_tracks_alike: bool,
}

impl Task for CompareMaps {
    type Data = ();
    type Output = Chromosome;

    async fn run(self, _: &(), _: Option<&dyn Device>) -> Chromosome {
        let [fine, coarse] = self.resolutions;
        let decays =
            [0, 1].map(|at| [Decay::of(&self.libraries[at]), Decay::of(&self.wholes[at..=at])]);
        let correlation =
            similarity::stratum_adjusted(self.wholes.each_ref(), coarse, self.smoothing);
        let (tracks, are_tracks_alike) = Track::pair(self.wholes, &self.references);
        let compared = changes::compare(self.libraries, fine, self.farthest);
        Chromosome { compared, decays, correlation, tracks, are_tracks_alike }
    }
}

/// The maps on one fine grid and one coarse one.
struct Grids<'a> {
    fine: Vec<Bands<'a>>,
    coarse: Vec<Bands<'a>>,
    reach: LoopReach,
    smoothing: usize,
}

impl Grids<'_> {
    fn task(&self, design: &Design, at: usize, references: &References) -> Result<CompareMaps> {
        let read = |(_, maps): &(String, Vec<usize>)| -> Result<(Vec<Band>, Band)> {
            let (mut libraries, mut wholes) = (Vec::new(), Vec::new());
            for &map in maps {
                let read = self.fine[map].read_with_whole(at, self.reach.width, &self.coarse[map]);
                let [band, whole] = read.map_err(|error| error.in_file(design.maps[map]))?;
                libraries.push(band);
                wholes.push(whole);
            }
            Ok((libraries, Band::sum(wholes.iter())))
        };
        let [first, second] = [read(&design.conditions[0])?, read(&design.conditions[1])?];
        Ok(CompareMaps {
            libraries: [first.0, second.0],
            wholes: [first.1, second.1],
            resolutions: [&self.fine, &self.coarse].map(|all| all[0].resolution()),
            farthest: self.reach.farthest,
            smoothing: self.smoothing,
            references: references.of(at),
        })
    }
}

pub async fn compare(
    run: &mut Run<'_>,
    settings: &Settings,
    design: &Design<'_>,
    genome: &mut GenomeSlot<'_>,
) -> Result<Changes> {
    let (part, names) = (&settings.part, &design.maps);
    let open = |name: &&str| {
        contacts::open(run.inputs.files, name, part, *name == names[0])
            .map_err(|error| error.in_file(name))
    };
    let files = names.iter().map(open).collect::<Result<Vec<_>>>()?;
    let mut fine = Vec::new();
    for (file, name) in files.iter().zip(names) {
        let bands = Bands::new(&**file, part.region.as_deref(), part.resolution.as_deref());
        fine.push(bands.map_err(|error| error.in_file(name))?);
    }
    let mut warnings = map_pair::align(&mut fine, names)?;
    let reach = fine[0].loop_reach(settings.longest.as_deref())?;
    fine.iter_mut().for_each(|bands| bands.drop_shorter_than(reach.nearest + 1));
    fine[0].check(reach.width * names.len().div_ceil(2))?;
    let mut size = 0;
    for (bands, name) in fine.iter().zip(names) {
        size = bands
            .whole_resolution(bands.resolution())
            .map_err(|error| error.in_file(name))?
            .max(size);
    }
    let coarse: Vec<Bands> = fine.iter().map(|bands| bands.at_resolution(size)).collect();
    let longest = fine[0].regions().iter().map(|region| region.end - region.start).max();
    let grids =
        Grids { smoothing: similarity::smoothing(size, longest.unwrap_or(0)), fine, coarse, reach };
    let given = [&settings.track, &settings.genome, &settings.genes].map(Option::as_deref);
    let references = References::read(&mut run.inputs, &grids.coarse[0], genome, given)?;
    if let Some(name) = &settings.versus_track {
        // Only the map browser draws it, but a fault in it should show now.
        binned::track(&mut run.inputs, "versus-track", name, &grids.coarse[0].all_bins())?;
    }

    let (count, mut chromosomes) = (grids.fine[0].count(), Vec::new());
    // One at a time: reading takes the most, and the bands may be a large part of a worker's memory.
    for at in 0..count {
        run.host.progress()("Comparing the chromosomes", at as f64 / count as f64);
        chromosomes
            .push(run.host.run_one(&Shared::new(()), grids.task(design, at, &references)?).await?);
    }
    for (side, (_, maps)) in design.conditions.iter().enumerate() {
        if chromosomes.iter().all(|one| one.decays[side][0].is_empty()) {
            return Err(contacts::no_contacts().in_file(names[maps[0]]));
        }
    }
    let registers: Vec<_> = chromosomes.iter().map(|one| &one.compared.register).collect();
    let pair = design.conditions.each_ref().map(|(_, maps)| (names[maps[0]], &grids.fine[maps[0]]));
    warnings.extend(map_pair::check_register(pair, &registers)?);
    for (at, name) in names.iter().enumerate() {
        let side = usize::from(design.conditions[1].1.contains(&at));
        let is_rescaled = chromosomes.iter().any(|one| one.compared.is_rescaled[side]);
        let role =
            if settings.versus.is_some() && at + 1 == names.len() { "versus" } else { INPUT };
        grids.fine[at].note(&mut run.inputs, role, name, part, is_rescaled.then(notices::rescaled));
    }
    let found = gather(&chromosomes, &grids, design, &references, Log10::of(settings.fdr));
    let junctions = found.regions.iter().zip(&chromosomes).flat_map(|(region, one)| {
        one.compared.junctions.iter().map(|bins| bins.map(|bin| region.bin(bin, found.resolution)))
    });
    warnings.extend(notices::junctions(&Vec::from_iter(junctions)));
    warnings.extend(notices::too_coarse(found.resolution));
    let [first, second] = found
        .conditions
        .each_ref()
        .map(|one| doubts(&one.compartments, !references.kinds.is_empty()));
    for (doubts, others, name) in
        [(&first, &second, &found.conditions[0].name), (&second, &first, &found.conditions[1].name)]
    {
        warnings.extend(doubts.iter().map(|doubt| {
            if others.contains(doubt) { doubt.clone() } else { format!("{name}: {doubt}") }
        }));
    }
    warnings.into_iter().for_each(|warning| run.inputs.warn(warning));
    Ok(found)
}

fn difference(verdict: &Verdict, level: Log10) -> Difference {
    let [first, second] = verdict.heights;
    Difference {
        folds: verdict.heights.map(|height| rounded(libm::exp(height))),
        log2_ratio: rounded((first - second) / LN_2),
        qvalue: verdict.qvalue,
        difference_qvalue: verdict.difference_qvalue,
        change: match (verdict.qvalue <= level, first > second) {
            (false, _) => Change::Kept,
            (true, true) => Change::Lost,
            (true, false) => Change::Gained,
        },
    }
}

/// The fine bins give the curve as far as their band reaches, and the coarse ones beyond that.
fn decay(chromosomes: &[Chromosome], side: usize, grids: &Grids) -> Vec<[f64; 2]> {
    let mut sums = <[Decay; 2]>::default();
    for one in chromosomes {
        sums.iter_mut().zip(&one.decays[side]).for_each(|(sum, own)| sum.add(own));
    }
    let [fine, coarse] = [&grids.fine, &grids.coarse].map(|all| all[0].resolution());
    let mut curve = sums[0].curve(fine, 0);
    curve.extend(sums[1].curve(coarse, grids.reach.width as u64 * fine));
    let first = curve.first().map_or(1.0, |point| point[1]);
    let short = |value: f64| format!("{value:.3e}").parse().unwrap_or(value);
    curve.iter().map(|[apart, contacts]| [apart.round(), short(contacts / first)]).collect()
}

fn switches(region: &Bin, resolution: u64, [first, second]: &[Track; 2]) -> Vec<Switch> {
    let switch = |bin: usize| {
        (first.side(bin)? != second.side(bin)?).then(|| Switch {
            place: region.bin(bin, resolution),
            values: [first, second].map(|track| rounded(track.values[bin].into())),
            is_named: first.turned_by.is_some(),
        })
    };
    (0..first.values.len()).filter_map(switch).collect()
}

fn gather(
    chromosomes: &[Chromosome],
    grids: &Grids,
    design: &Design,
    references: &References,
    level: Log10,
) -> Changes {
    let (regions, resolution) = (grids.fine[0].regions(), grids.fine[0].resolution());
    let (wholes, coarse) = (grids.coarse[0].regions(), grids.coarse[0].resolution());
    let placed = || regions.iter().zip(chromosomes.iter().map(|one| &one.compared));
    let judge = |contrasts: Vec<&Contrast>, kind: usize| {
        let searched = placed().map(|one| one.1.searched[kind]).sum();
        changes::judge(&contrasts, searched, design.conditions.each_ref().map(|one| one.1.len()))
    };
    let peaks =
        || placed().flat_map(|(region, one)| one.peaks.iter().map(move |peak| (region, peak)));
    let of_loops = judge(peaks().map(|(_, peak)| &peak.contrast).collect(), 0);
    let loops = peaks().zip(&of_loops.verdicts).map(|((region, peak), verdict)| LoopChange {
        anchors: peak.bins.map(|bin| region.bin(bin, resolution)),
        difference: difference(verdict, level),
    });
    let loops: Vec<LoopChange> = loops.collect();
    let edges =
        || placed().flat_map(|(region, one)| one.boundaries.iter().map(move |edge| (region, edge)));
    let of_edges = judge(edges().map(|(_, edge)| &edge.1).collect(), 1);
    let boundaries =
        edges().zip(&of_edges.verdicts).map(|((region, edge), verdict)| BoundaryChange {
            place: region.edge(edge.0, resolution),
            difference: difference(verdict, level),
        });

    let excerpts = placed().filter_map(|(region, one)| {
        one.excerpts
            .as_ref()
            .map(|(at, excerpts)| (one.peaks[*at].contrast.prominence(), region, excerpts))
    });
    let clearest = excerpts.max_by(|a, b| a.0.total_cmp(&b.0));
    let condition = |side: usize| {
        let mut compartments = Gathered::new(coarse);
        for (region, one) in wholes.iter().zip(chromosomes) {
            compartments.add(region, &one.tracks[side], &references.kinds);
        }
        let pile_up = |change: Change| {
            let own = peaks().zip(&loops).filter(|(_, found)| found.difference.change == change);
            PileUp::of(own.map(|((_, peak), _)| &peak.surroundings[side]))
        };
        Condition {
            name: design.conditions[side].0.clone(),
            libraries: design.conditions[side].1.clone(),
            median_fold: of_loops.medians.and_then(|heights| known(libm::exp(heights[side]))),
            insulation: placed()
                .map(|(region, one)| Profile::of_edges(region, resolution, &one.insulation[side]))
                .collect(),
            decay: decay(chromosomes, side, grids),
            compartments: Compartments { excerpt: None, ..compartments.finish() },
            pile_ups: [Change::Lost, Change::Gained, Change::Kept].map(pile_up),
            excerpt: clearest
                .map(|(_, region, excerpts)| Excerpt::new(region, resolution, &excerpts[side])),
        }
    };
    let alike = || wholes.iter().zip(chromosomes).filter(|one| one.1.are_tracks_alike);
    let in_both = |[first, second]: &[Track; 2]| {
        first.values.iter().zip(&second.values).filter(|(a, b)| (*a + *b).is_finite()).count()
    };
    let [correlations, weights] =
        [0, 1].map(|at| chromosomes.iter().map(|one| one.correlation[at]).sum::<f64>());
    Changes {
        conditions: [0, 1].map(condition),
        resolution,
        lengths: [grids.reach.nearest, grids.reach.farthest].map(|bins| bins as u64 * resolution),
        boundaries: boundaries.collect(),
        spread: rounded(of_loops.spread),
        correlation: known(correlations / weights),
        smoothing: grids.smoothing,
        compared_bins: alike().map(|(_, one)| in_both(&one.tracks)).sum(),
        switches: alike().flat_map(|(region, one)| switches(region, coarse, &one.tracks)).collect(),
        associations: Vec::new(),
        loops,
        regions: regions.clone(),
    }
}
