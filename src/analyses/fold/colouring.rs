//! The ways to colour a structure: by position, chromosome, compartment or track.

use super::stored::{Fold, Structure};
use crate::formats::grouped;
use crate::hic::Bin;
use crate::report::escape;
use crate::report::model::{Cells, Colour, Colouring, Heat, Model, css};
use crate::report::plot::svg;
use crate::report::raster::shade;

/// Ramps that stay distinct under colour blindness, and show on light and dark alike.
const VIRIDIS: &[Colour] =
    &[[72, 40, 120], [62, 104, 160], [33, 145, 140], [94, 201, 98], [240, 220, 40]];
const BLUE_TO_RED: &[Colour] = &[[31, 110, 190], [205, 205, 205], [213, 84, 0]];
const GREY_TO_RED: &[Colour] = &[[200, 205, 212], [240, 170, 40], [200, 40, 20]];
/// The page steps through this many cells, and draws their distances.
const MOST_SHOWN_CELLS: usize = 200;
const NO_DATA: Colour = [110, 110, 110];
const DISTINCT: [Colour; 8] = [
    [31, 127, 196],
    [230, 159, 0],
    [0, 158, 115],
    [213, 94, 0],
    [86, 180, 233],
    [204, 121, 167],
    [225, 210, 60],
    [130, 130, 130],
];

fn ramp(
    name: &str,
    ramp: &[Colour],
    shares: impl Iterator<Item = Option<f64>>,
    ends: [&str; 2],
) -> Colouring {
    let steps = (0..24).map(|step| {
        format!(
            r#"<rect x="{}" width="10.5" height="8" fill="{}"/>"#,
            step * 10,
            css(shade(ramp, f64::from(step) / 23.0))
        )
    });
    let labels = format!(
        r#"<text y="21">{}</text><text x="240" y="21" text-anchor="end">{}</text>"#,
        escape(ends[0]),
        escape(ends[1])
    );
    let colours = shares.map(|share| share.map_or(NO_DATA, |share| shade(ramp, share))).collect();
    Colouring {
        name: name.into(),
        colours,
        legend: svg(
            240.0,
            24.0,
            &format!("From {} to {}", ends[0], ends[1]),
            &(steps.collect::<String>() + &labels),
        ),
    }
}

/// One colour for each run of loci, which is given with its length.
fn classes(name: &str, runs: &[(&str, usize)]) -> Colouring {
    let (mut body, mut x) = (String::new(), 0.0);
    for ((label, _), colour) in runs.iter().zip(DISTINCT) {
        let label: String = label.chars().take(24).collect();
        body += &format!(
            r#"<rect x="{x}" y="7" width="10" height="10" fill="{}"/><text x="{}" y="16">{}</text>"#,
            css(colour),
            x + 13.0,
            escape(&label)
        );
        x += 22.0 + 6.5 * label.chars().count() as f64;
    }
    body += &if runs.len() > DISTINCT.len() {
        format!(r#"<text x="{x}" y="16">and again</text>"#)
    } else {
        String::new()
    };
    let colours = runs
        .iter()
        .zip(DISTINCT.iter().cycle())
        .flat_map(|(run, &colour)| vec![colour; run.1])
        .collect();
    Colouring { name: name.into(), colours, legend: svg(x + 60.0, 24.0, name, &body) }
}

pub fn model(fold: &Fold, heat: Option<Heat>) -> Model {
    let (bins, structures): (_, Vec<&Structure>) = (
        &fold.structure.bins,
        [&fold.structure].into_iter().chain(fold.versus.iter().map(|v| &v.structure)).collect(),
    );
    let mut colourings: Vec<Colouring> = fold
        .versus
        .iter()
        .map(|v| classes("structure", &[("input", bins.len()), (&v.name, v.structure.bins.len())]))
        .collect();
    for track in &fold.tracks {
        let mut sorted: Vec<f64> = track.values.iter().flatten().copied().collect();
        sorted.sort_by(f64::total_cmp);
        let [low, high] = [0.02, 0.99].map(|share| {
            sorted.get((share * sorted.len() as f64) as usize).copied().unwrap_or(0.0)
        });
        let shares = track
            .values
            .iter()
            .map(|value| value.map(|value| (value - low) / (high - low).max(1e-12)));
        let short = |value: f64| {
            if value.fract() == 0.0 { format!("{value}") } else { format!("{value:.2}") }
        };
        colourings.push(ramp(
            &track.name,
            GREY_TO_RED,
            shares,
            [&short(low), &format!("{} {}", short(high), track.unit)],
        ));
    }
    let chromosomes: Vec<(&str, usize)> = bins
        .chunk_by(|a, b| a.chrom == b.chrom)
        .map(|chromosome| (chromosome[0].chrom.as_str(), chromosome.len()))
        .collect();
    colourings.extend((chromosomes.len() > 1).then(|| classes("chromosome", &chromosomes)));
    let along = chromosomes
        .iter()
        .flat_map(|&(_, count)| (0..count).map(move |at| Some(at as f64 / count as f64)));
    colourings.push(ramp("position", VIRIDIS, along, ["start", "end"]));
    if let Some(ensemble) = &fold.ensemble {
        let shares = ensemble.agreement.iter().map(|&agreement| Some(1.0 - agreement));
        colourings.push(ramp(
            "trust",
            BLUE_TO_RED,
            shares,
            ["as in the cells", "unlike the cells"],
        ));
    }
    let (name, sides) = match (fold.compartments_oriented, fold.oriented_by_genes) {
        (false, _) => ("compartment", ["one side", "the other"]),
        (true, false) => ("A/B compartment", ["B", "A (richer in GC)"]),
        (true, true) => ("A/B compartment", ["B", "A (richer in genes)"]),
    };
    let shares = fold.compartments.iter().map(|value| Some(0.5 + value / 3.0));
    colourings
        .extend((!fold.compartments.is_empty()).then(|| ramp(name, BLUE_TO_RED, shares, sides)));

    // A draft holds every k-th locus, which are no gaps.
    let follows = |bin: &Bin, next: &Bin| {
        bin.chrom == next.chrom && (bin.end == next.start || fold.fit.is_none())
    };
    let joined = |bins: &[Bin]| {
        (0..bins.len())
            .map(|at| bins.get(at + 1).is_some_and(|next| follows(&bins[at], next)))
            .collect::<Vec<_>>()
    };
    Model {
        points: structures
            .iter()
            .flat_map(|s| &s.points)
            .map(|point| point.map(|value| value as f32))
            .collect(),
        joined: structures.iter().flat_map(|s| joined(&s.bins)).collect(),
        labels: bins
            .iter()
            .map(|bin| format!("{}:{}-{}", bin.chrom, grouped(bin.start + 1), grouped(bin.end)))
            .collect(),
        colourings,
        heat,
        cells: fold.ensemble.as_ref().map(|ensemble| Cells {
            shapes: (ensemble.cells.iter().take(MOST_SHOWN_CELLS))
                .map(|cell| cell.iter().map(|point| point.map(|value| value as f32)).collect())
                .collect(),
            mean_distances: ensemble.mean_distances.iter().map(|&mean| mean as f32).collect(),
        }),
    }
}
