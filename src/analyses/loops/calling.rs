//! Searching a map a chromosome at a time, and holding the false discovery rate across them all.

use super::stored::{Boundary, Loop, Loops, PileUp};
use super::{Settings, notices};
use crate::base::stats::Log10;
use crate::base::tasks::{Device, Shared, Task};
use crate::formats::genome::{Chromosome, Names};
use crate::formats::table::not_used;
use crate::formats::{counted, loops as list};
use crate::hic::Bin;
use crate::hic::features::Band;
use crate::hic::features::boundaries::Dip;
use crate::hic::features::calls::{self, Calls, Tests, bins_of};
use crate::job::Run;
use crate::job::input::band::Bands;
use crate::job::input::contacts::{self, check_genome};
use crate::job::input::{INPUT, Inputs, read_genes};
use crate::report::maps::{Excerpt, Profile, rounded};
use crate::{Error, Result};
use serde::{Deserialize, Serialize};
use std::ops::Range;

#[derive(Serialize, Deserialize)]
pub struct LoopSearch {
    band: Band,
    resolution: u64,
    farthest: usize,
    /// The bins of the anchors of the user's loops, which are then the only ones that are tested.
    given: Option<Vec<[Range<usize>; 2]>>,
}

impl Task for LoopSearch {
    type Data = ();
    type Output = Calls;

    async fn run(self, _: &(), _: Option<&dyn Device>) -> Calls {
        calls::call(self.band, self.resolution, self.farthest, self.given)
    }
}

/// One chromosome's part of the map.
struct Part {
    region: Bin,
    bins: Range<u64>,
    given: Vec<list::Loop>,
}

fn middle(anchor: &Bin) -> u64 {
    anchor.start.midpoint(anchor.end)
}

/// Hands each of the user's loops to the part that it lies in.
fn share_out(inputs: &mut Inputs, name: &str, parts: &mut [Part]) -> Result<()> {
    let source = inputs.files.open(name)?;
    let list::Loops { loops, columns, unused, mut warnings } = list::read(&source)?;
    let named = |part: &Part| Chromosome { name: part.region.chrom.clone(), length: 0 };
    let (names, count) = (Names::new(&Vec::from_iter(parts.iter().map(named))), loops.len());
    for list::Loop { anchors, name } in loops {
        let Some(part) = names.find(&anchors[0].chrom).map(|at| &mut parts[at]) else { continue };
        if anchors
            .iter()
            .all(|anchor| (part.region.start..part.region.end).contains(&middle(anchor)))
        {
            let mut anchors =
                anchors.map(|anchor| Bin { chrom: part.region.chrom.clone(), ..anchor });
            anchors.sort_by_key(middle);
            part.given.push(list::Loop { anchors, name });
        }
    }
    let kept: usize = parts.iter().map(|part| part.given.len()).sum();
    if kept == 0 {
        let remedy = "Give loops of the same assembly, and name the region if the map does not";
        return Err(source.refuse("none of the loops lies on the map", remedy));
    } else if kept < count {
        warnings.push(format!("Left out {} outside the map.", counted(count - kept, "loop")));
    }
    inputs.note(
        "loops",
        name,
        kept,
        format!("{}; {columns}{}", counted(kept, "loop"), not_used(&unused)),
        &warnings,
    );
    Ok(())
}

/// `genome` is empty where the job has none.
pub async fn call(run: &mut Run<'_>, settings: &Settings, genome: &[Chromosome]) -> Result<Loops> {
    let (name, part) = (run.inputs.input, &settings.part);
    let in_map = |error: Error| error.in_file(name);
    let file = contacts::open(run.inputs.files, name, part, true).map_err(in_map)?;
    let bands = Bands::new(&*file, part.region.as_deref(), part.resolution.as_deref());
    let mut bands = bands.map_err(in_map)?;
    let (resolution, reach) = (bands.resolution(), bands.loop_reach(settings.longest.as_deref())?);
    let (farthest, width) = (reach.farthest, reach.width);
    bands.drop_shorter_than(reach.nearest + 1);
    bands.check(width).map_err(in_map)?;

    let part = |at| Part { region: bands.region(at), bins: bands.bins(at), given: Vec::new() };
    let mut parts: Vec<Part> = (0..bands.count()).map(part).collect();
    let regions: Vec<Bin> = parts.iter().map(|part| part.region.clone()).collect();
    let doubt = check_genome(file.catalog(), &regions, genome).map_err(in_map)?;
    if let Some(list) = &settings.loops {
        share_out(&mut run.inputs, list, &mut parts)?;
    }
    if let Some(genes) = &settings.genes {
        read_genes(&mut run.inputs, genes)?;
    }
    let (mut searched, mut is_empty) = (Vec::new(), true);
    // One at a time: reading takes the most, and each band may be a large part of a worker's memory.
    for (at, part) in parts.iter().enumerate() {
        run.host.progress()("Searching the chromosomes", at as f64 / parts.len() as f64);
        let bins = |one: &list::Loop| {
            one.anchors.each_ref().map(|anchor| bins_of(anchor, resolution, &part.bins))
        };
        let given = settings.loops.as_ref().map(|_| part.given.iter().map(bins).collect());
        let task = LoopSearch {
            band: bands.read(at, width).map_err(in_map)?,
            resolution,
            farthest,
            given,
        };
        is_empty &= task.band.is_empty();
        searched.push(run.host.run_one(&Shared::new(()), task).await?);
    }

    if is_empty {
        return Err(in_map(contacts::no_contacts()));
    }
    let of_map = [
        doubt,
        searched.iter().any(|found| found.is_flat).then(notices::flat),
        searched.iter().any(|found| found.is_rescaled).then(notices::rescaled),
        notices::too_coarse(resolution),
    ];
    bands.note(&mut run.inputs, INPUT, name, &settings.part, of_map.into_iter().flatten());
    let lengths = [reach.nearest, farthest].map(|bins| bins as u64 * resolution);
    let (found, junctions) = gather(parts, &searched, resolution, lengths, settings);
    notices::junctions(&junctions).into_iter().for_each(|notice| run.inputs.warn(notice));
    Ok(found)
}

/// With the junctions that would have passed for loops.
fn gather(
    parts: Vec<Part>,
    searched: &[Calls],
    resolution: u64,
    lengths: [u64; 2],
    settings: &Settings,
) -> (Loops, Vec<[Bin; 2]>) {
    let of_pixel = Tests::corrected(searched.iter().map(|found| &found.pixels).collect());
    let of_edge = Tests::corrected(searched.iter().map(|found| &found.edges).collect());
    let (mut loops, mut boundaries, mut squares) = (Vec::new(), Vec::new(), Vec::new());
    let (level, mut junctions) = (Log10::of(settings.fdr), Vec::new());
    for (Part { region, given, .. }, found) in parts.iter().zip(searched) {
        let (anchors, first) =
            (|bins: [usize; 2]| bins.map(|bin| region.bin(bin, resolution)), loops.len());
        for (at, candidate) in found.candidates.iter().enumerate() {
            let qvalue = candidate.pixel.map(|pixel| of_pixel(pixel.pvalue));
            let called =
                candidate.pixel.filter(|_| qvalue <= Some(level)).map(|pixel| anchors(pixel.bins));
            if let Some(anchors) = given.get(at).map(|own| own.anchors.clone()).or(called) {
                let name = given.get(at).and_then(|own| own.name.clone());
                let fold = candidate.pixel.map(|pixel| rounded(pixel.fold));
                loops.push(Loop { anchors, name, fold, qvalue, motifs: [None; 2] });
                squares.push(&candidate.surroundings);
            }
        }
        let sure = found.junctions.iter().filter(|pixel| of_pixel(pixel.pvalue) <= level);
        junctions.extend(sure.map(|pixel| anchors(pixel.bins)));
        loops[first..].sort_by_key(|found| found.anchors.each_ref().map(|anchor| anchor.start));
        let boundary = |dip: &Dip| Boundary {
            place: region.edge(dip.bin, resolution),
            strength: rounded(dip.depth),
            qvalue: of_edge(dip.pvalue),
        };
        boundaries.extend(found.dips.iter().map(boundary).filter(|found| found.qvalue <= level));
    }
    let regions: Vec<Bin> = parts.into_iter().map(|part| part.region).collect();
    let placed = || regions.iter().zip(searched);
    let excerpts = placed().filter_map(|(region, found)| Some((region, found.excerpt.as_ref()?)));
    let surest = excerpts.min_by(|a, b| a.1.0.total_cmp(&b.1.0));
    let found = Loops {
        excerpt: surest.map(|(region, (_, excerpt))| Excerpt::new(region, resolution, excerpt)),
        insulation: placed()
            .map(|(region, found)| Profile::of_edges(region, resolution, &found.insulation))
            .collect(),
        regions,
        resolution,
        lengths,
        are_given: settings.loops.is_some(),
        loops,
        boundaries,
        pile_up: PileUp::of(squares.into_iter()),
        marked_with: None,
    };
    (found, junctions)
}
