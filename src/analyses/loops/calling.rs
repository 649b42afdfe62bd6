//! Searching a map a chromosome at a time, and holding the false discovery rate across them all.

use super::{
    Settings,
    stored::{Boundary, Loop, Loops, PileUp},
};
use crate::{
    Error, Result,
    base::{
        stats::{Log10, qvalues},
        tasks::{Device, Shared, Task},
    },
    formats::{
        counted,
        genome::{Chromosome, Names},
        grouped, loops as list,
        table::not_used,
    },
    hic::{
        Bin,
        features::{
            Band, Modelled,
            boundaries::{self, Dip},
            loops::{self, Neighbourhoods, PILE_RADIUS, Pixel},
        },
    },
    job::{
        Run,
        input::{
            INPUT, Inputs,
            band::{Bands, FARTHEST_USUAL},
            contacts::{self, check_genome, parse_size, size_name},
            read_genes,
        },
    },
};
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// Nearly all loops that cohesin makes are shorter.
const USUAL_LONGEST: u64 = 2_000_000;
/// The bins that this makes by default are kept within these.
const USUAL_REACH: [u64; 2] = [20, FARTHEST_USUAL];
/// Of an anchor that is wider still, only the middle is tested.
const MOST_ANCHOR_BINS: u64 = 20;
/// Most loops are lost in larger bins.
const COARSEST_FOR_LOOPS: u64 = 40_000;
const MOST_NAMED: usize = 10;
const PILE_SIDE: usize = 2 * PILE_RADIUS as usize + 1;

#[derive(Serialize, Deserialize)]
pub struct LoopSearch {
    band: Band,
    resolution: u64,
    farthest: usize,
    /// The bins of the anchors of the user's loops, which are then the only ones that are tested.
    given: Option<Vec<[Range<usize>; 2]>>,
}

/// A pixel's test, if it has enough data for one, and the map around it.
type Candidate = (Option<Pixel>, Vec<[f32; 2]>);

/// The small p-values among so many tests.
#[derive(Default, Serialize, Deserialize)]
struct Tests(Vec<Log10>, u64);

impl Tests {
    fn add(&mut self, Self(pvalues, count): Self) {
        self.0.extend(pvalues);
        self.1 += count;
    }

    /// Gives the q-value of any of the p-values.
    fn corrected(mut self) -> impl Fn(Log10) -> Log10 {
        self.0.sort_by(Log10::total_cmp);
        let once_each: Vec<_> = self.0.iter().map(|&pvalue| (pvalue, 1)).collect();
        let found = qvalues(&once_each, self.1 as f64);
        move |pvalue| found[self.0.partition_point(|&other| other < pvalue)]
    }
}

#[derive(Serialize, Deserialize)]
pub struct Searched {
    candidates: Vec<Candidate>,
    pixels: Tests,
    dips: Vec<Dip>,
    edges: Tests,
    junctions: Vec<Pixel>,
    is_rescaled: bool,
    is_flat: bool,
}

impl Task for LoopSearch {
    type Data = ();
    type Output = Searched;

    async fn run(self, _: &(), _: Option<&dyn Device>) -> Searched {
        let (map, around) = (Modelled::new(self.band), Neighbourhoods::new(self.resolution));
        let (candidates, pixels, junctions) = if let Some(given) = self.given {
            let test = |anchors: [Range<usize>; 2]| {
                // The pile-up is of the middles, since the best pixels would show a peak by chance.
                let middle = anchors.each_ref().map(|bins| bins.start.midpoint(bins.end));
                (
                    loops::judge_anchors(&map, self.resolution, anchors),
                    loops::surroundings(&map, middle),
                )
            };
            let all: Vec<Candidate> = given.into_iter().map(test).collect();
            let pvalues: Vec<Log10> = all.iter().filter_map(|one| Some(one.0?.pvalue)).collect();
            let count = pvalues.len() as u64;
            (all, Tests(pvalues, count), Vec::new())
        } else {
            let found = loops::search(&map, &around, self.farthest);
            let kept = |&peak: &Pixel| (Some(peak), loops::surroundings(&map, peak.bins));
            (
                found.peaks.iter().map(kept).collect(),
                Tests(found.pvalues, found.tests),
                found.junctions,
            )
        };
        let (dips, count) = boundaries::search(&map, boundaries::window(self.resolution));
        let edges = Tests(dips.iter().map(|dip| dip.pvalue).collect(), count);
        Searched {
            candidates,
            pixels,
            dips,
            edges,
            junctions,
            is_rescaled: map.is_rescaled,
            is_flat: map.is_flat,
        }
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

/// The bins whose middles an anchor covers, or else the one that its own middle lies in.
fn bins_of(anchor: &Bin, resolution: u64, part: &Range<u64>) -> Range<usize> {
    let (own, reach) = (middle(anchor) / resolution, MOST_ANCHOR_BINS / 2);
    let [start, end] = [anchor.start, anchor.end].map(|at| (at + resolution / 2) / resolution);
    let [start, end] = match anchor.end - anchor.start > resolution {
        true => [start.max(own.saturating_sub(reach)), end.min(own + reach)],
        false => [own, own + 1],
    };
    (start.max(part.start) - part.start) as usize..(end.min(part.end) - part.start) as usize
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

fn pile_up(squares: &[Vec<[f32; 2]>]) -> Option<PileUp> {
    let present: Vec<_> =
        squares.iter().filter(|square| square[square.len() / 2][1] > 0.0).collect();
    let mean = |cell: usize| {
        let cells = || present.iter().map(|square| square[cell]).filter(|cell| cell[1] > 0.0);
        let sum: f64 = cells().map(|[seen, expected]| f64::from(seen / expected)).sum();
        Some((sum / cells().count() as f64 * 1e3).round() / 1e3).filter(|mean| mean.is_finite())
    };
    let row = |row: usize| (0..PILE_SIDE).map(|column| mean(row * PILE_SIDE + column)).collect();
    (!present.is_empty())
        .then(|| PileUp { loops: present.len(), rows: (0..PILE_SIDE).map(row).collect() })
}

/// `genome` is empty where the job has none.
pub async fn call(run: &mut Run<'_>, settings: &Settings, genome: &[Chromosome]) -> Result<Loops> {
    let (name, part) = (run.inputs.input, &settings.part);
    let in_map = |error: Error| error.in_file(name);
    let file = contacts::open(run.inputs.files, name, part, true).map_err(in_map)?;
    let bands =
        Bands::new(&*file, part.region.as_deref(), part.resolution.as_deref()).map_err(in_map)?;
    let (resolution, longest) = (bands.resolution(), settings.longest.as_deref().map(parse_size));
    let usual = (USUAL_LONGEST / resolution).clamp(USUAL_REACH[0], USUAL_REACH[1]);
    let farthest = longest.transpose()?.map_or(usual, |longest| longest / resolution) as usize;
    let nearest = Neighbourhoods::new(resolution).nearest();
    if farthest < nearest {
        let shortest = size_name(nearest as u64 * resolution);
        let cause = format!("at {} no loop is shorter than {shortest}", size_name(resolution));
        return Err(Error::refused(cause, "Allow longer loops, or choose a finer resolution"));
    }
    let width = (farthest + 2 * PILE_RADIUS as usize).max(2 * boundaries::window(resolution)) + 1;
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
        let cause = "the map holds no contacts between two bins of the region";
        return Err(Error::refused(cause, "Check that it is the right file, column and region")
            .in_file(name));
    }

    let catalog = file.catalog();
    let notices = [
        doubt,
        searched.iter().any(|found| found.is_flat).then(|| "Its values do not fall with separation, as contacts do. If they are observed over expected, give the counts instead, which show more loops.".to_owned()),
        searched.iter().any(|found| found.is_rescaled).then(|| "Its values are not plain counts, so their noise was estimated from the map. Raw counts give surer calls.".to_owned()),
        (resolution > COARSEST_FOR_LOOPS).then(|| format!("Bins of {} hide most loops, which need 25 kb or finer.", size_name(resolution))),
        (resolution == 1 && catalog.lacks_positions).then(|| "The file only numbers its bins, so positions count bins. Set the resolution, or give the table of bins.".to_owned()),
    ];
    let warnings = catalog.warnings.clone().and(notices.into_iter().flatten());
    let bins: u64 = parts.iter().map(|part| part.bins.end - part.bins.start).sum();
    let place = match &parts[..] {
        [only] => only.region.chrom.clone(),
        all => counted(all.len(), "chromosome"),
    };
    let place = settings.part.stretch_name().unwrap_or(place);
    let summary = format!("{place} at {} ({})", size_name(resolution), catalog.description());
    run.inputs.note(INPUT, name, bins as usize, summary, &warnings);
    let lengths = [nearest, farthest].map(|bins| bins as u64 * resolution);
    let (found, junctions) = gather(parts, searched, resolution, lengths, settings);
    let place =
        |[a, b]: &[Bin; 2]| format!("{}:{} with {}", a.chrom, grouped(a.start), grouped(b.start));
    if !junctions.is_empty() {
        run.inputs.warn(format!(
            "Left out {} where a rearrangement or a fault of the assembly seems to join two places, which is no loop: {}{}.",
            counted(junctions.len(), "peak"),
            Vec::from_iter(junctions.iter().take(MOST_NAMED).map(place)).join(", "),
            if junctions.len() > MOST_NAMED { " and others" } else { "" }
        ));
    }
    Ok(found)
}

/// With the junctions that would have passed for loops.
fn gather(
    parts: Vec<Part>,
    mut searched: Vec<Searched>,
    resolution: u64,
    lengths: [u64; 2],
    settings: &Settings,
) -> (Loops, Vec<[Bin; 2]>) {
    let (mut pixels, mut edges) = (Tests::default(), Tests::default());
    for found in &mut searched {
        pixels.add(std::mem::take(&mut found.pixels));
        edges.add(std::mem::take(&mut found.edges));
    }
    let (of_pixel, of_edge, level) =
        (pixels.corrected(), edges.corrected(), Log10::of(settings.fdr));
    let (mut loops, mut boundaries, mut squares) = (Vec::new(), Vec::new(), Vec::new());
    let mut junctions = Vec::new();
    let rounded = |value: f64| (value * 1e3).round() / 1e3;
    for (Part { region, bins, given }, found) in parts.iter().zip(searched) {
        let from =
            |start: u64| Bin { start, end: region.end.min(start + resolution), ..region.clone() };
        let (start_of, first) = (|bin: usize| (bins.start + bin as u64) * resolution, loops.len());
        for (at, (pixel, square)) in found.candidates.into_iter().enumerate() {
            let qvalue = pixel.map(|pixel| of_pixel(pixel.pvalue));
            let called = pixel.filter(|_| qvalue <= Some(level));
            let called = called.map(|pixel| pixel.bins.map(|bin| from(start_of(bin))));
            if let Some(anchors) = given.get(at).map(|own| own.anchors.clone()).or(called) {
                let name = given.get(at).and_then(|own| own.name.clone());
                let fold = pixel.map(|pixel| rounded(pixel.fold));
                loops.push(Loop { anchors, name, fold, qvalue, motifs: [None; 2] });
                squares.push(square);
            }
        }
        let sure = found.junctions.iter().filter(|pixel| of_pixel(pixel.pvalue) <= level);
        junctions.extend(sure.map(|pixel| pixel.bins.map(|bin| from(start_of(bin)))));
        loops[first..].sort_by_key(|found| found.anchors.each_ref().map(|anchor| anchor.start));
        let boundary = |dip: &Dip| Boundary {
            place: from(start_of(dip.bin) - resolution / 2),
            strength: rounded(dip.depth),
            qvalue: of_edge(dip.pvalue),
        };
        boundaries.extend(found.dips.iter().map(boundary).filter(|found| found.qvalue <= level));
    }
    let found = Loops {
        regions: parts.into_iter().map(|part| part.region).collect(),
        resolution,
        lengths,
        are_given: settings.loops.is_some(),
        loops,
        boundaries,
        pile_up: pile_up(&squares),
        marked_with: None,
    };
    (found, junctions)
}
