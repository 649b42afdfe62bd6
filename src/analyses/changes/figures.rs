//! The figures of `changes`, and what its map browser shows.

use super::files::is_in;
use super::places::word;
use super::stored::{Change, Changes, Condition, Difference};
use crate::analyses::compartments::section::{MOST_DRAWN, is_named, profile};
use crate::job::input::contacts::size_name;
use crate::job::map_browser;
use crate::report::escape;
use crate::report::guide::{Guide, Lane, Layer, Mark};
use crate::report::maps::{self, Panel};
use crate::report::plot::{Axis, BLUE, GREY, ORANGE, Plot};
use crate::report::view::Figure;

/// The colours of the ratio of two maps: red is stronger in the first.
const RED: &str = "#c8401e";
/// More kept features would only blacken a plot.
const MOST_DOTS: usize = 3000;

pub fn guide(found: &Changes) -> Option<Guide> {
    let layer = |side: usize| {
        let Condition { libraries, insulation, compartments, .. } = &found.conditions[side];
        let boundaries = found.boundaries.iter().filter(|one| is_in(side, &one.difference));
        let depth = |fold: f64| Some(libm::log2(fold.max(1.0)));
        let marks = boundaries.map(|one| Mark::of(&one.place, depth(one.difference.folds[side])));
        let loops = found.loops.iter().filter(|one| is_in(side, &one.difference));
        Layer {
            input: libraries.first().copied().unwrap_or(side),
            profiles: [("Insulation".into(), insulation.clone())]
                .into_iter()
                .chain(profile(compartments))
                .collect(),
            lanes: vec![Lane { name: "Boundaries".into(), marks: marks.collect() }],
            loops: loops.map(|one| one.anchors.clone()).collect(),
        }
    };
    let shown = found.conditions[0].excerpt.as_ref().map(|excerpt| excerpt.place());
    let first = shown.or(found.regions.first().cloned())?;
    Some(Guide { regions: found.regions.clone(), first, layers: vec![layer(0), layer(1)] })
}

pub fn both_maps(found: &Changes, guide: &Guide) -> Option<Figure> {
    let [first, second] = &found.conditions;
    let excerpts = [first.excerpt.as_ref()?, second.excerpt.as_ref()?];
    map_browser::still(
        &excerpts,
        &[&first.name, &second.name],
        guide,
        map_browser::Showing::Contacts,
    )
}

/// A row for each map, and a column for each kind of change.
pub fn pile_ups(found: &Changes) -> Option<Figure> {
    let rows = found.conditions.each_ref().map(|one| {
        let piles = one.pile_ups.iter().zip([Change::Lost, Change::Gained, Change::Kept]);
        Vec::from_iter(piles.filter_map(|(pile, change)| {
            let title = format!("{} · {}", word(change), one.name);
            Some(Panel { title, rows: &pile.as_ref()?.rows })
        }))
    });
    let reach = size_name(rows[0].first()?.rows.len() as u64 / 2 * found.resolution);
    Some(maps::enrichment("Pile-ups", &rows, 130.0, [&format!("−{reach}"), &format!("+{reach}")]))
}

/// The height of each feature in one map against the other.
pub fn heights<'a>(
    title: &str,
    all: impl Iterator<Item = &'a Difference> + Clone,
) -> Option<Figure> {
    let point = |one: &Difference| one.folds.map(|fold| libm::log2(fold.max(0.01))).into();
    let points = |change: Change| {
        let own: Vec<(f64, f64)> =
            all.clone().filter(|one| one.change == change).map(point).collect();
        Vec::from_iter(own.iter().copied().step_by(own.len().div_ceil(MOST_DOTS).max(1)))
    };
    let values = || all.clone().map(point).flat_map(|(first, second)| [first, second]);
    let [x, y] = ["first map, log2 fold", "second map, log2 fold"]
        .map(|label| Axis::covering(label, values()));
    let diagonal = [(x.range.start, x.range.start), (x.range.end, x.range.end)];
    let plot = Plot::new(x, y).sized(270.0, 266.0).line(&diagonal, GREY).dots(
        &points(Change::Kept),
        1.8,
        GREY,
    );
    let plot = plot.dots(&points(Change::Lost), 1.8, RED).dots(&points(Change::Gained), 1.8, BLUE);
    values()
        .next()
        .map(|_| plot.key(&[("lost", RED), ("gained", BLUE), ("kept", GREY)]).finish(title))
}

pub fn decay(found: &Changes) -> Option<Figure> {
    let curves = found.conditions.each_ref().map(|one| {
        let points = one.decay.iter().map(|point| <(f64, f64)>::from(point.map(libm::log10)));
        Vec::from_iter(points.filter(|(x, y)| (x + y).is_finite()))
    });
    let along = || curves.iter().flatten().map(|point| point.0);
    let range = along().min_by(f64::total_cmp)?..along().max_by(f64::total_cmp)?;
    let x = Some(Axis { label: "separation, log10 bp", range })
        .filter(|axis| !axis.range.is_empty())?;
    let y = Axis::covering("contacts, log10", curves.iter().flatten().map(|point| point.1));
    let [first, second] =
        found.conditions.each_ref().map(|one| escape(&maps::shortened(&one.name, 16)));
    let plot = Plot::new(x, y).sized(340.0, 220.0).line(&curves[0], ORANGE).line(&curves[1], BLUE);
    Some(plot.key(&[(&first, ORANGE), (&second, BLUE)]).finish("Decay with separation"))
}

/// The two tracks of each chromosome, one above the other.
pub fn tracks(found: &Changes) -> Option<Figure> {
    let [first, second] = &found.conditions;
    let pairs = first.compartments.chromosomes.iter().zip(&second.compartments.chromosomes);
    let drawn = pairs.filter(|(a, b)| !a.track.values.is_empty() && !b.track.values.is_empty());
    let strips = drawn.take(MOST_DRAWN).flat_map(|(a, b)| [(a, &first.name), (b, &second.name)]);
    let strips: Vec<_> = strips
        .map(|(one, name)| (format!("{} {name}", one.track.place.chrom), &one.track, is_named(one)))
        .collect();
    let title = if strips.iter().any(|strip| strip.2) {
        "A above, B below"
    } else {
        "Eigenvectors, of arbitrary sign"
    };
    (!strips.is_empty()).then(|| maps::strips(title, &strips))
}
