//! The browser's figure: squares with a colour bar, and under each its ruler and lanes.

use super::{Panel, Picture, Showing, Window, square::Square};
use crate::{
    formats::grouped,
    hic::Bin,
    job::input::contacts::size_name,
    report::{
        escape,
        guide::{Lane, Mark},
        plot::{Axis, BLUE, ORANGE, svg},
        raster::{self, DIVERGING, HEAT},
        view::Figure,
    },
};
use std::collections::BTreeMap;

const LARGEST_SIDE: f64 = 560.0;
const TOP: f64 = 22.0;
const GAP: f64 = 24.0;
const BAR_WIDTH: f64 = 76.0;
const RULER: f64 = 22.0;
const LANE_TITLE: f64 = 14.0;
const BAR_LANE: f64 = 26.0;
const ARROW_ROW: f64 = 14.0;
const MOST_ARROW_ROWS: usize = 5;
/// Beyond so many in view, marks and loops would only be a blot.
const MOST_ARROWS: usize = 400;
/// The quantiles at the ends of the colour scale, so that a few outliers do not wash it out.
const COLOUR_QUANTILES: [f64; 2] = [0.02, 0.995];
/// Ratios are coloured up to this factor either way.
const LARGEST_RATIO: f64 = 4.0;

/// With three significant digits.
fn short(value: f64) -> String {
    match value.abs() {
        size if size >= 1e5 || size < 1e-3 && size > 0.0 => format!("{value:.0e}"),
        size if size >= 100.0 || value.fract() == 0.0 => format!("{value:.0}"),
        size => format!("{value:.*}", (1.0 - libm::log10(size).floor()).max(1.0) as usize),
    }
}

/// The values of each square, brought to the depth of the first, with their titles.
fn shown(squares: &[Square], names: &[&str], showing: Showing) -> Vec<(String, Vec<f64>)> {
    let is_shared = |cell: &usize| squares.iter().all(|square| square.balanced[*cell].is_finite());
    let depth = |square: &Square| {
        let off_diagonal = (0..square.raw.len()).filter(|cell| cell % (square.side + 1) != 0);
        off_diagonal.filter(is_shared).map(|cell| square.balanced[cell]).sum::<f64>()
    };
    let levelled = |square: &Square| {
        let factor = Some(depth(&squares[0]) / depth(square)).filter(|factor| factor.is_finite());
        square.balanced.iter().map(|value| value * factor.unwrap_or(1.0)).collect::<Vec<f64>>()
    };
    let titled = |values: &dyn Fn(&Square) -> Vec<f64>| {
        names.iter().zip(squares).map(|(name, square)| (name.to_string(), values(square))).collect()
    };
    match (showing, squares) {
        (Showing::Ratio, [first, second]) => {
            // A pixel that one map lacks has no ratio.
            let ratio = |(a, b): (&f64, f64)| if a * b > 0.0 { a / b } else { f64::NAN };
            let ratios = first.balanced.iter().zip(levelled(second)).map(ratio);
            vec![(names.join(" over "), ratios.collect())]
        }
        (Showing::OverExpected, _) => titled(&Square::over_expected),
        _ => titled(&levelled),
    }
}

fn bars(marks: &[Mark], x: &impl Fn(u64) -> f64) -> (String, String) {
    let values = || marks.iter().filter_map(|mark| mark.value);
    let (low, high) = values().fold((0.0, 0.0), |(low, high), v| (v.min(low), v.max(high)));
    let y = |value: f64| BAR_LANE * (high - value) / f64::max(high - low, 1e-300);
    // Of the marks that start in one pixel, the tallest is drawn.
    let mut tallest = BTreeMap::<i64, (f64, f64)>::new();
    for (mark, value) in marks.iter().filter_map(|mark| Some((mark, mark.value?))) {
        let kept = tallest.entry(x(mark.span.start) as i64).or_default();
        if value.abs() > kept.0.abs() {
            *kept = (value, x(mark.span.end));
        }
    }
    let path = |is_negative: bool| {
        let bars = tallest.iter().filter(|bar| (bar.1.0 < 0.0) == is_negative);
        let bar = |(&left, &(value, right)): (&i64, &(f64, f64))| {
            let right = right.max(left as f64 + 1.0);
            format!("M{left} {:.1}H{right:.1}V{:.1}H{left}z", y(0.0), y(value))
        };
        let colour = if is_negative { ORANGE } else { BLUE };
        format!(r#"<path d="{}" fill="{colour}"/>"#, bars.map(bar).collect::<String>())
    };
    (path(false) + &path(true), format!("{} to {}", short(low), short(high)))
}

/// Each in the first row that has room for it, and the number that have none.
fn arrows(marks: &[Mark], x: &impl Fn(u64) -> f64, side: f64) -> (String, usize, usize) {
    let mut sorted: Vec<&Mark> = marks.iter().collect();
    sorted.sort_by_key(|mark| mark.span.start);
    sorted.dedup();
    let (mut ends, mut body, mut hidden) = (Vec::<f64>::new(), String::new(), 0);
    for mark in &sorted {
        let (left, right) = (x(mark.span.start), x(mark.span.end));
        let label: String = mark.label.chars().take(14).collect();
        let room = 5.6 * label.chars().count() as f64 + 8.0;
        let row = ends.iter().position(|&end| end <= left - 3.0).unwrap_or(ends.len());
        if row == MOST_ARROW_ROWS || sorted.len() > MOST_ARROWS {
            hidden += 1;
            continue;
        }
        ends.resize(ends.len().max(row + 1), 0.0);
        ends[row] = right + room;
        let y = (row as f64 + 0.5) * ARROW_ROW;
        let (tip, back, colour) = if mark.reverse == Some(true) {
            (left - 3.0, 6, ORANGE)
        } else {
            (right + 3.0, -6, BLUE)
        };
        body += &format!(
            r#"<path d="M{left:.1} {}H{right:.1}v2H{left:.1}zM{tip:.1} {y}l{back} -4v8z" fill="{colour}"/>"#,
            y - 1.0
        );
        if !label.is_empty() && right + room < side + GAP {
            body += &format!(
                r#"<text x="{:.1}" y="{}" font-size="9">{}</text>"#,
                right + 5.0,
                y + 3.0,
                escape(&label)
            );
        }
    }
    (body, ends.len().max(1), hidden)
}

/// The ruler and the lanes under a square, and their height.
fn below(place: &Bin, lanes: &[Lane], side: f64) -> (String, f64) {
    let length = (place.end - place.start) as f64;
    let x = |at: u64| (at.clamp(place.start, place.end) - place.start) as f64 / length * side;
    let ticks = Axis { label: "", range: place.start as f64 / 1e6..place.end as f64 / 1e6 };
    let tick = |(at, label): (f64, String)| {
        let x = x((at * 1e6).round() as u64);
        let anchor = if x < 20.0 { "start" } else { "middle" };
        format!(
            r#"<path d="M{x:.1} 0v4" stroke="currentColor"/><text x="{x:.1}" y="15" text-anchor="{anchor}" font-size="10">{label} Mb</text>"#
        )
    };
    let (mut body, mut top) = (ticks.ticks(side / 80.0).map(tick).collect::<String>(), RULER);
    for Lane { name, marks } in lanes {
        let (drawn, note, height) = if marks.iter().any(|mark| mark.value.is_some()) {
            let (drawn, range) = bars(marks, &x);
            (drawn, format!(" · {range}"), BAR_LANE)
        } else {
            let (drawn, rows, hidden) = arrows(marks, &x, side);
            let note = (hidden > 0).then(|| format!(" · zoom in to see {} more", grouped(hidden)));
            (drawn, note.unwrap_or_default(), rows as f64 * ARROW_ROW)
        };
        body += &format!(
            r#"<text y="{}" font-size="10" fill-opacity=".8">{}{note}</text><g transform="translate(0 {})">{drawn}</g>"#,
            top + 10.0,
            escape(name),
            top + LANE_TITLE
        );
        top += LANE_TITLE + height + 4.0;
    }
    (body, top)
}

/// Above the diagonal alone, so that the other half shows the map unmarked.
fn rings(loops: &[[Bin; 2]], place: &Bin, side: f64, bin: f64) -> String {
    let along = |anchor: &Bin| {
        let middle = anchor.start.midpoint(anchor.end);
        (anchor.chrom == place.chrom && (place.start..place.end).contains(&middle))
            .then(|| (middle - place.start) as f64 / (place.end - place.start) as f64 * side)
    };
    let ring = |[a, b]: &[Bin; 2]| {
        Some(format!(
            r#"<circle cx="{:.1}" cy="{:.1}" r="{:.1}"/>"#,
            along(b)?,
            along(a)?,
            (1.6 * bin).max(2.5)
        ))
    };
    let rings: String = loops.iter().filter_map(ring).take(10 * MOST_ARROWS).collect();
    format!(r##"<g fill="none" stroke="#0b3fa8" stroke-width="1.2">{rings}</g>"##)
}

/// The lanes and loops of the result are those of the first map. The lanes of files go with any map.
pub fn picture(
    squares: &[Square],
    names: &[&str],
    [mut of_result, of_files]: [Vec<Lane>; 2],
    loops: &[[Bin; 2]],
    window: &Window,
) -> Picture {
    let (first, shown) = (&squares[0], shown(squares, names, window.showing));
    let (is_ratio, quantity) = match window.showing {
        Showing::Ratio if squares.len() == 2 => (true, "ratio at equal depth".into()),
        Showing::OverExpected => (true, "observed / expected".into()),
        _ => (false, format!("contacts, {}", first.balance)),
    };
    let mut sorted: Vec<f64> =
        shown.iter().flat_map(|one| &one.1).copied().filter(|&v| v > 0.0).collect();
    sorted.sort_by(f64::total_cmp);
    let quantile =
        |share: f64| sorted.get((share * sorted.len() as f64) as usize).copied().unwrap_or(1.0);
    let (ramp, [low, high]) = match is_ratio {
        true => (DIVERGING, [1.0 / LARGEST_RATIO, LARGEST_RATIO]),
        false => (HEAT, COLOUR_QUANTILES.map(quantile)),
    };
    let share = |value: &f64| Some(libm::log(value / low) / libm::log(high / low).max(1e-9));

    let count = shown.len() as f64;
    let side = ((window.width - BAR_WIDTH - GAP * (count - 1.0)) / count)
        .clamp(60.0, LARGEST_SIDE)
        .floor();
    if shown.len() < squares.len() {
        of_result.iter_mut().for_each(|lane| lane.name += &format!(" ({})", names[0]));
    }
    let (under_second, _) = below(&first.place, &of_files, side);
    // Where there are two squares, the lanes that they share line up.
    let lanes = if shown.len() == 1 { [of_result, of_files] } else { [of_files, of_result] };
    let (under_first, height) = below(&first.place, &lanes.concat(), side);
    let rings = rings(loops, &first.place, side, side / first.side as f64);
    let (mut body, mut panels) = (String::new(), Vec::new());
    for ((title, values), square) in shown.iter().zip(squares) {
        let left = panels.len() as f64 * (side + GAP);
        let (rings, under) =
            if panels.is_empty() { (rings.as_str(), &under_first) } else { ("", &under_second) };
        body += &format!(
            r#"<g transform="translate({left} {TOP})"><text y="-8" font-weight="600">{}</text>{}{rings}<g transform="translate(0 {side})">{under}</g></g>"#,
            escape(&title.chars().take((side / 6.5) as usize).collect::<String>()),
            raster::image(
                &raster::levels(values.iter().map(share)),
                square.side,
                ramp,
                [0.0, 0.0, side]
            )
        );
        let values =
            values.iter().zip(&square.raw).map(|(&value, &raw)| [value as f32, raw as f32]);
        panels.push(Panel { frame: [left, TOP, side], values: values.collect() });
    }
    let (right, labels) = (count * (side + GAP) - GAP, [low, (low * high).sqrt(), high].map(short));
    let bar = [right + 10.0, TOP, side.min(240.0)];
    body += &raster::colour_bar(ramp, bar, labels.each_ref().map(String::as_str), &quantity);
    let Bin { chrom, start, end } = &first.place;
    let title = format!(
        "{chrom}:{}-{} at {}",
        grouped(start + 1),
        grouped(*end),
        size_name(first.resolution)
    );
    Picture {
        figure: Figure { svg: svg(right + BAR_WIDTH, TOP + side + height, &title, &body), title },
        place: first.place.clone(),
        resolution: first.resolution,
        limits: first.limits,
        panels,
        quantity,
        has_second_map: squares.len() == 2,
    }
}
