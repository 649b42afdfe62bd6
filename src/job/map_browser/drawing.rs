//! The browser's figure: squares with a colour bar, and under each its ruler and lanes.

use super::square::Square;
use super::{Panel, Picture, Showing, Window};
use crate::formats::grouped;
use crate::hic::Bin;
use crate::job::input::contacts::size_name;
use crate::report::escape;
use crate::report::guide::{Lane, Mark};
use crate::report::maps::shortened;
use crate::report::model::Colour;
use crate::report::plot::{Axis, BLUE, ORANGE, svg};
use crate::report::raster::{self, DIVERGING, HEAT};
use crate::report::view::Figure;
use std::collections::BTreeMap;

const LARGEST_SIDE: f64 = 560.0;
/// A figure of this width has room for two maps and their ratio.
pub const ROOM_FOR_THREE: f64 = 840.0;
const TOP: f64 = 22.0;
const GAP: f64 = 24.0;
const BAR_WIDTH: f64 = 76.0;
const RULER: f64 = 22.0;
const LANE_TITLE: f64 = 14.0;
const BAR_LANE: f64 = 26.0;
const ARROW_ROW: f64 = 14.0;
const MOST_ARROW_ROWS: usize = 5;
/// Beyond this many in view, marks and loops would only be a blot.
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

/// What lies on and under one map.
#[derive(Default)]
pub struct Overlay<'a> {
    pub lanes: Vec<Lane>,
    pub loops: &'a [[Bin; 2]],
}

/// One square of the figure, before it is drawn.
struct Shown<'a> {
    title: String,
    values: Vec<f64>,
    /// What the values are, and whether they are a ratio.
    quantity: (String, bool),
    raw: &'a [f64],
    lanes: Vec<Lane>,
    loops: Vec<&'a [Bin; 2]>,
}

/// The balanced values of a square, brought to the depth of the first.
fn levelled(squares: &[Square], square: &Square) -> Vec<f64> {
    let is_shared = |cell: &usize| squares.iter().all(|square| square.balanced[*cell].is_finite());
    let depth = |square: &Square| {
        let off_diagonal = (0..square.raw.len()).filter(|cell| cell % (square.side + 1) != 0);
        off_diagonal.filter(is_shared).map(|cell| square.balanced[cell]).sum::<f64>()
    };
    let factor = Some(depth(&squares[0]) / depth(square)).filter(|factor| factor.is_finite());
    square.balanced.iter().map(|value| value * factor.unwrap_or(1.0)).collect()
}

fn in_view<'a>(loops: &'a [[Bin; 2]], place: &Bin) -> Vec<&'a [Bin; 2]> {
    let is_shown = |anchor: &Bin| {
        anchor.chrom == place.chrom
            && (place.start..place.end).contains(&anchor.start.midpoint(anchor.end))
    };
    loops.iter().filter(|anchors| anchors.iter().all(is_shown)).take(10 * MOST_ARROWS).collect()
}

/// The first map over the second, with rings on the loops that only one of them has. Where it
/// stands alone, it has the lanes of both.
fn ratio<'a>(squares: &'a [Square], maps: &[Shown<'a>], is_alone: bool) -> Shown<'a> {
    // A pixel that one map lacks has no ratio.
    let ratio = |(a, b): (&f64, f64)| if a * b > 0.0 { a / b } else { f64::NAN };
    let (mut lanes, mut loops) = (Vec::new(), Vec::new());
    for (own, other) in [(&maps[0], &maps[1]), (&maps[1], &maps[0])] {
        loops.extend(own.loops.iter().filter(|one| !other.loops.contains(one)));
        for lane in own.lanes.iter().filter(|_| is_alone) {
            if !other.lanes.contains(lane) {
                lanes.push(Lane { name: format!("{} ({})", lane.name, own.title), ..lane.clone() });
            } else if !lanes.contains(lane) {
                lanes.push(lane.clone());
            }
        }
    }
    Shown {
        title: match is_alone {
            true => format!("{} over {}", maps[0].title, maps[1].title),
            false => "First over second".into(),
        },
        values: squares[0].balanced.iter().zip(levelled(squares, &squares[1])).map(ratio).collect(),
        quantity: ("ratio at equal depth".into(), true),
        raw: &squares[0].raw,
        lanes,
        loops,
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
            r#"<text y="{}" font-size="10" fill-opacity=".8">{}</text><g transform="translate(0 {})">{drawn}</g>"#,
            top + 10.0,
            escape(&shortened(&format!("{name}{note}"), ((side + GAP) / 5.6) as usize)),
            top + LANE_TITLE
        );
        top += LANE_TITLE + height + 4.0;
    }
    (body, top)
}

/// Above the diagonal alone, so that the other half shows the map unmarked.
fn rings(loops: &[&[Bin; 2]], place: &Bin, side: f64, bin: f64, colour: &str) -> String {
    let along = |anchor: &Bin| {
        (anchor.start.midpoint(anchor.end) - place.start) as f64 / (place.end - place.start) as f64
            * side
    };
    let ring = |[a, b]: &&[Bin; 2]| {
        format!(
            r#"<circle cx="{:.1}" cy="{:.1}" r="{:.1}"/>"#,
            along(b),
            along(a),
            (1.6 * bin).max(2.5)
        )
    };
    let rings: String = loops.iter().map(ring).collect();
    format!(r#"<g fill="none" stroke="{colour}" stroke-width="1.2">{rings}</g>"#)
}

/// The ramp and the ends of the colour scale that some squares share.
fn scale(shown: &[Shown]) -> (&'static [Colour], [f64; 2]) {
    if shown[0].quantity.1 {
        return (DIVERGING, [1.0 / LARGEST_RATIO, LARGEST_RATIO]);
    }
    let mut sorted: Vec<f64> =
        shown.iter().flat_map(|one| &one.values).copied().filter(|&v| v > 0.0).collect();
    sorted.sort_by(f64::total_cmp);
    let quantile =
        |share: f64| sorted.get((share * sorted.len() as f64) as usize).copied().unwrap_or(1.0);
    (HEAT, COLOUR_QUANTILES.map(quantile))
}

/// Each square has a name and an overlay. Maps that `are_compared` get their ratio beside them,
/// where there is room.
pub fn picture(
    squares: &[Square],
    names: &[&str],
    overlays: Vec<Overlay>,
    are_compared: bool,
    window: &Window,
) -> Picture {
    let (first, mut shown) = (&squares[0], Vec::new());
    for ((square, name), Overlay { lanes, loops }) in squares.iter().zip(names).zip(overlays) {
        let (values, quantity) = match window.showing {
            Showing::OverExpected => (square.over_expected(), ("observed / expected".into(), true)),
            _ => (levelled(squares, square), (format!("contacts, {}", first.balance), false)),
        };
        let loops = in_view(loops, &first.place);
        shown.push(Shown {
            title: name.to_string(),
            values,
            quantity,
            raw: &square.raw,
            lanes,
            loops,
        });
    }
    match (window.showing, squares.len()) {
        (Showing::Ratio, 2) => shown = vec![ratio(squares, &shown, true)],
        (Showing::Contacts, 2) if are_compared && window.width >= ROOM_FOR_THREE => {
            shown.push(ratio(squares, &shown, false))
        }
        _ => {}
    }
    let groups: Vec<&[Shown]> = shown.chunk_by(|a, b| a.quantity == b.quantity).collect();
    let between = BAR_WIDTH * groups.len() as f64 + GAP * (shown.len() - groups.len()) as f64;
    let side = ((window.width - between) / shown.len() as f64).clamp(60.0, LARGEST_SIDE).floor();
    let (mut body, mut panels, mut left, mut height) = (String::new(), Vec::new(), 0.0, 0.0f64);
    for group in groups {
        let (ramp, [low, high]) = scale(group);
        let share = |value: &f64| Some(libm::log(value / low) / libm::log(high / low).max(1e-9));
        for Shown { title, values, quantity, raw, lanes, loops } in group {
            let (under, own_height) = below(&first.place, lanes, side);
            body += &format!(
                r#"<g transform="translate({left} {TOP})"><text y="-8" font-weight="600">{}</text>{}{}<g transform="translate(0 {side})">{under}</g></g>"#,
                escape(&shortened(title, (side / 7.0) as usize)),
                raster::image(
                    &raster::levels(values.iter().map(share)),
                    first.side,
                    ramp,
                    [0.0, 0.0, side]
                ),
                rings(
                    loops,
                    &first.place,
                    side,
                    side / first.side as f64,
                    if quantity.1 { "#111" } else { "#0b3fa8" }
                ),
            );
            let values = values.iter().zip(*raw).map(|(&value, &raw)| [value as f32, raw as f32]);
            panels.push(Panel {
                frame: [left, TOP, side],
                values: values.collect(),
                quantity: quantity.0.clone(),
            });
            (left, height) = (left + side + GAP, height.max(own_height));
        }
        let (labels, bar) = (
            [low, (low * high).sqrt(), high].map(short),
            [left - GAP + 10.0, TOP, side.min(240.0)],
        );
        body += &raster::colour_bar(
            ramp,
            bar,
            labels.each_ref().map(String::as_str),
            &group[0].quantity.0,
        );
        left += BAR_WIDTH - GAP;
    }
    let Bin { chrom, start, end } = &first.place;
    let title = format!(
        "{chrom}:{}-{} at {}",
        grouped(start + 1),
        grouped(*end),
        size_name(first.resolution)
    );
    Picture {
        figure: Figure { svg: svg(left, TOP + side + height, &title, &body), title },
        place: first.place.clone(),
        resolution: first.resolution,
        limits: first.limits,
        panels,
        has_second_map: squares.len() == 2,
    }
}
