//! Drawings of what a lesson planted, and of what a method makes of it.

use crate::base::seq::alphabet::decode;
use crate::hic::Point;
use crate::report::escape;
use crate::report::logo::GLYPHS;
use crate::report::plot::{BLUE, GREY, ORANGE, svg};
use crate::report::raster::{self, HEAT};
use crate::report::view::Figure;
use std::ops::Range;

const TOP: f64 = 24.0;
const LETTER: f64 = 9.0;
const LINE: f64 = 17.0;

fn figure(title: &str, size: (f64, f64), body: &str) -> Figure {
    let body = format!(r#"<text y="12" font-weight="600">{}</text>{body}"#, escape(title));
    Figure { title: title.into(), svg: svg(size.0, size.1, title, &body) }
}

/// Each entry is a colour and what it stands for.
fn key(entries: &[(&str, &str)], y: f64) -> String {
    let mut x = 0.0;
    let entry = |(colour, label): &(&str, &str)| {
        let drawn = format!(
            r#"<rect x="{x}" y="{}" width="12" height="8" fill="{colour}"/><text x="{}" y="{y}">{}</text>"#,
            y - 8.0,
            x + 17.0,
            escape(label)
        );
        x += 36.0 + 6.2 * label.len() as f64;
        drawn
    };
    entries.iter().map(entry).collect()
}

/// A line for each sequence, with boxes whose colours are places in `legend`.
pub fn tracks(
    title: &str,
    length: usize,
    rows: &[Vec<(Range<usize>, usize)>],
    legend: &[(&str, &str)],
) -> Figure {
    const WIDTH: f64 = 460.0;
    const ROW: f64 = 6.0;
    let x = |at: usize| WIDTH * at as f64 / length as f64;
    let mut body = String::new();
    for (row, boxes) in (0..).zip(rows) {
        let y = TOP + f64::from(row) * ROW;
        body += &format!(r#"<path d="M0 {y}h{WIDTH}" stroke="{GREY}" stroke-opacity=".5"/>"#);
        for (span, kind) in boxes {
            let (left, width, colour) = (x(span.start), x(span.len()).max(3.0), legend[*kind].0);
            body += &format!(
                r#"<rect x="{left:.1}" y="{}" width="{width:.1}" height="4" fill="{colour}"/>"#,
                y - 2.0
            );
        }
    }
    let bottom = TOP + rows.len() as f64 * ROW + 12.0;
    let scale = format!(
        r#"<text x="{WIDTH}" y="{bottom}" text-anchor="end" fill-opacity=".8">{length} bp</text>"#
    );
    figure(title, (WIDTH, bottom + 6.0), &(body + &key(legend, bottom) + &scale))
}

fn spelt(codes: &[u8], (x, y): (f64, f64)) -> String {
    let places: String =
        (0..codes.len()).map(|at| format!("{} ", x + (at as f64 + 0.5) * LETTER)).collect();
    format!(
        r#"<text x="{places}" y="{y}" text-anchor="middle" font-family="monospace" font-size="12">{}</text>"#,
        decode(codes)
    )
}

/// Sites one under another, each letter on its colour in the logo.
pub fn stacked(title: &str, sites: &[Vec<u8>]) -> Figure {
    let mut body = String::new();
    for (row, site) in (0..).zip(sites) {
        let y = TOP + f64::from(row) * LINE;
        for (at, &code) in (0..).zip(site) {
            let (x, colour) = (f64::from(at) * LETTER, GLYPHS[usize::from(code)].1);
            body += &format!(
                r#"<rect x="{x}" y="{y}" width="{LETTER}" height="{LINE}" fill="{colour}" fill-opacity=".35"/>"#
            );
        }
        body += &spelt(site, (0.0, y + 13.0));
    }
    figure(title, (130.0, TOP + sites.len() as f64 * LINE), &body)
}

/// A sequence with its planted site, and the windows that EM takes for sites, each with its chance.
pub struct Guessed<'a> {
    pub letters: &'a [u8],
    pub planted: Range<usize>,
    pub guesses: Vec<(Range<usize>, f64)>,
}

pub fn guesses(title: &str, rows: &[Guessed]) -> Figure {
    let (x, mut body) = (|at: usize| at as f64 * LETTER, String::new());
    for (row, Guessed { letters, planted, guesses }) in (0..).zip(rows) {
        let y = TOP + f64::from(row) * LINE;
        for (span, chance) in guesses {
            body += &format!(
                r#"<rect x="{}" y="{y}" width="{}" height="14" fill="{ORANGE}" fill-opacity="{:.2}"/>"#,
                x(span.start),
                x(span.len()),
                0.75 * chance
            );
        }
        body += &format!(
            r#"<path d="M{} {}h{}" stroke="{BLUE}" stroke-width="2"/>"#,
            x(planted.start),
            y + 15.0,
            x(planted.len())
        );
        body += &spelt(letters, (0.0, y + 11.0));
    }
    let bottom = TOP + rows.len() as f64 * LINE + 16.0;
    let legend = key(
        &[(ORANGE, "EM's guess; stronger colour is surer"), (BLUE, "the planted site")],
        bottom,
    );
    figure(title, (x(rows[0].letters.len()), bottom + 6.0), &(body + &legend))
}

/// A chain seen from the side, and a little from above.
pub fn shape(title: &str, points: &[Point]) -> Figure {
    const SIDE: f64 = 200.0;
    let flat: Vec<[f64; 2]> = points.iter().map(|[x, y, z]| [z + 0.3 * y, *x]).collect();
    let ends = |axis: usize| {
        flat.iter()
            .fold((f64::MAX, f64::MIN), |(low, high), at| (low.min(at[axis]), high.max(at[axis])))
    };
    let [across, down] = [0, 1].map(ends);
    let scale = (SIDE - 8.0) / (across.1 - across.0).max(down.1 - down.0);
    let place = |[x, y]: &[f64; 2]| {
        let [x, y] = [x - across.0.midpoint(across.1), y - down.0.midpoint(down.1)]
            .map(|from| SIDE / 2.0 + scale * from);
        format!("{x:.1},{:.1} ", TOP + y)
    };
    let path: String = flat.iter().map(place).collect();
    let body = format!(
        r#"<path d="M{path}" fill="none" stroke="{BLUE}" stroke-width="2" stroke-linejoin="round"/>"#
    );
    figure(title, (SIDE, TOP + SIDE), &body)
}

/// `values` are by rows, and are shaded by their logarithm.
pub fn contact_map(title: &str, values: &[f64], side: usize) -> Figure {
    const SIDE: f64 = 200.0;
    let logs = || values.iter().map(|&value| (value > 0.0).then(|| libm::log(value)));
    let (low, high) = logs()
        .flatten()
        .fold((f64::MAX, f64::MIN), |(low, high), log| (low.min(log), high.max(log)));
    let levels =
        raster::levels(logs().map(|log| Some(log.map_or(0.0, |log| (log - low) / (high - low)))));
    figure(title, (SIDE, TOP + SIDE), &raster::image(&levels, side, HEAT, [0.0, TOP, SIDE]))
}
