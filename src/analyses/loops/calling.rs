//! Searching a map a chromosome at a time, and holding the false discovery rate across them all.

use super::{
    Settings,
    stored::{Boundary, Loop, Loops, PileUp},
};
use crate::{
    Error, Result,
    formats::{
        counted,
        genome::{Chromosome, Names},
        loops as list,
    },
    framework::Run,
    hic::{
        Bin,
        features::{
            Band, Modelled,
            boundaries::{self, Dip},
            loops::{self, Neighbourhoods, PILE_RADIUS, Pixel},
        },
    },
    input::{
        Files, INPUT, Inputs,
        band::Bands,
        contacts::{self, parse_size, size_name},
        read_genes,
    },
    runtime::{Device, Host, Shared, Task},
    stats::{Log10, qvalues},
};
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// Nearly all loops that cohesin makes are shorter.
const USUAL_LONGEST: u64 = 2_000_000;
/// The bins that this makes by default are kept within these.
const USUAL_REACH: [u64; 2] = [20, 400];
/// Most loops are lost in larger bins.
const COARSEST_FOR_LOOPS: u64 = 40_000;
const PILE_SIDE: usize = 2 * PILE_RADIUS as usize + 1;

#[derive(Serialize, Deserialize)]
pub struct Search {
    band: Band,
    resolution: u64,
    farthest: usize,
    /// The pixels of the user's loops, which are then the only ones that are tested.
    given: Option<Vec<[usize; 2]>>,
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
    is_rescaled: bool,
}

impl Task for Search {
    type Data = ();
    type Output = Searched;

    async fn run(self, _: &(), _: Option<&dyn Device>) -> Searched {
        let (map, around) = (Modelled::new(self.band), Neighbourhoods::new(self.resolution));
        let (candidates, pixels) = if let Some(given) = self.given {
            let test = |&bins| (around.judge(&map, bins), loops::surroundings(&map, bins));
            let all: Vec<Candidate> = given.iter().map(test).collect();
            let pvalues: Vec<Log10> = all.iter().filter_map(|one| Some(one.0?.pvalue)).collect();
            let count = pvalues.len() as u64;
            (all, Tests(pvalues, count))
        } else {
            let found = loops::search(&map, &around, self.farthest);
            let kept = |&peak: &Pixel| (Some(peak), loops::surroundings(&map, peak.bins));
            (found.peaks.iter().map(kept).collect(), Tests(found.pvalues, found.tests))
        };
        let (dips, count) = boundaries::search(&map, boundaries::window(self.resolution));
        let edges = Tests(dips.iter().map(|dip| dip.pvalue).collect(), count);
        Searched { candidates, pixels, dips, edges, is_rescaled: map.is_rescaled }
    }
}

/// One chromosome's part of the map.
struct Part {
    region: Bin,
    bins: Range<u64>,
    given: Vec<[Bin; 2]>,
}

fn middle(anchor: &Bin) -> u64 {
    anchor.start.midpoint(anchor.end)
}

/// Hands each of the user's loops to the part that it lies in.
fn share_out(inputs: &mut Inputs<impl Files>, name: &str, parts: &mut [Part]) -> Result<()> {
    let source = inputs.files.open(name)?;
    let list::Loops { loops, columns, mut warnings } = list::read(&source)?;
    let named = |part: &Part| Chromosome { name: part.region.chrom.clone(), length: 0 };
    let (names, count) = (Names::new(&Vec::from_iter(parts.iter().map(named))), loops.len());
    for anchors in loops {
        let Some(part) = names.find(&anchors[0].chrom).map(|at| &mut parts[at]) else { continue };
        if anchors
            .iter()
            .all(|anchor| (part.region.start..part.region.end).contains(&middle(anchor)))
        {
            let mut anchors =
                anchors.map(|anchor| Bin { chrom: part.region.chrom.clone(), ..anchor });
            anchors.sort_by_key(middle);
            part.given.push(anchors);
        }
    }
    let kept: usize = parts.iter().map(|part| part.given.len()).sum();
    if kept == 0 {
        let remedy = "Give loops of the same assembly, and name the region if the map does not";
        return Err(source.refuse("none of the loops lies on the map", remedy));
    } else if kept < count {
        warnings.push(format!("Left out {} outside the map.", counted(count - kept, "loop")));
    }
    inputs.note("loops", name, kept, format!("{}; {columns}", counted(kept, "loop")), &warnings);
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

pub async fn call(run: &mut Run<'_, impl Host>, settings: &Settings) -> Result<Loops> {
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
    if let Some(list) = &settings.loops {
        share_out(&mut run.inputs, list, &mut parts)?;
    }
    if let Some(genes) = &settings.genes {
        read_genes(&mut run.inputs, genes)?;
    }
    let mut searched = Vec::new();
    // One at a time: reading takes the most, and each band may be a large part of a worker's memory.
    for (at, part) in parts.iter().enumerate() {
        run.host.progress()("Searching the chromosomes", at as f64 / parts.len() as f64);
        let pixel = |anchors: &[Bin; 2]| {
            anchors
                .each_ref()
                .map(|anchor| (middle(anchor) / resolution - part.bins.start) as usize)
        };
        let given = settings.loops.as_ref().map(|_| part.given.iter().map(pixel).collect());
        let task =
            Search { band: bands.read(at, width).map_err(in_map)?, resolution, farthest, given };
        searched.push(run.host.run_one(&Shared::new(()), task).await?);
    }

    let catalog = file.catalog();
    let notices = [
        searched.iter().any(|found| found.is_rescaled).then(|| "Its values are not plain counts, so their noise was estimated from the map. Raw counts give surer calls.".to_owned()),
        (resolution > COARSEST_FOR_LOOPS).then(|| format!("Bins of {} hide most loops, which need 25 kb or finer.", size_name(resolution))),
        (resolution == 1 && catalog.lacks_positions).then(|| "The file only numbers its bins, so positions count bins. Set the resolution, or give the table of bins.".to_owned()),
    ];
    let warnings = [catalog.warnings.clone(), notices.into_iter().flatten().collect()].concat();
    let bins: u64 = parts.iter().map(|part| part.bins.end - part.bins.start).sum();
    let place = match &parts[..] {
        [only] => only.region.chrom.clone(),
        all => counted(all.len(), "chromosome"),
    };
    let place = settings.part.stretch_name().unwrap_or(place);
    let summary = format!("{place} at {} ({})", size_name(resolution), catalog.description());
    run.inputs.note(INPUT, name, bins as usize, summary, &warnings);
    let lengths = [nearest, farthest].map(|bins| bins as u64 * resolution);
    Ok(gather(parts, searched, resolution, lengths, settings))
}

fn gather(
    parts: Vec<Part>,
    mut searched: Vec<Searched>,
    resolution: u64,
    lengths: [u64; 2],
    settings: &Settings,
) -> Loops {
    let (mut pixels, mut edges) = (Tests::default(), Tests::default());
    for found in &mut searched {
        pixels.add(std::mem::take(&mut found.pixels));
        edges.add(std::mem::take(&mut found.edges));
    }
    let (of_pixel, of_edge, level) =
        (pixels.corrected(), edges.corrected(), Log10::of(settings.fdr));
    let (mut loops, mut boundaries, mut squares) = (Vec::new(), Vec::new(), Vec::new());
    let rounded = |value: f64| (value * 1e3).round() / 1e3;
    for (Part { region, bins, given }, found) in parts.iter().zip(searched) {
        let from =
            |start: u64| Bin { start, end: region.end.min(start + resolution), ..region.clone() };
        let (start_of, first) = (|bin: usize| (bins.start + bin as u64) * resolution, loops.len());
        for (at, (pixel, square)) in found.candidates.into_iter().enumerate() {
            let qvalue = pixel.map(|pixel| of_pixel(pixel.pvalue));
            let called = pixel.filter(|_| qvalue <= Some(level));
            let called = called.map(|pixel| pixel.bins.map(|bin| from(start_of(bin))));
            if let Some(anchors) = given.get(at).cloned().or(called) {
                let fold = pixel.map(|pixel| rounded(pixel.fold));
                loops.push(Loop { anchors, fold, qvalue, motifs: [None; 2] });
                squares.push(square);
            }
        }
        loops[first..].sort_by_key(|found| found.anchors.each_ref().map(|anchor| anchor.start));
        let boundary = |dip: &Dip| Boundary {
            place: from(start_of(dip.bin) - resolution / 2),
            strength: rounded(dip.depth),
            qvalue: of_edge(dip.pvalue),
        };
        boundaries.extend(found.dips.iter().map(boundary).filter(|found| found.qvalue <= level));
    }
    Loops {
        regions: parts.into_iter().map(|part| part.region).collect(),
        resolution,
        lengths,
        are_given: settings.loops.is_some(),
        loops,
        boundaries,
        pile_up: pile_up(&squares),
        marked_with: None,
    }
}
