//! Sites along a stretch of sequence: their density from afar, then arrows, then the letters.

use super::RegionView;
use crate::base::stats::mix;
use crate::formats::grouped;
use crate::report::escape;
use crate::report::logo::GLYPHS;
use crate::report::plot::{Axis, BLUE, svg};
use crate::report::view::Figure;

const MARGIN: f64 = 12.0;
const LANE: f64 = 17.0;
const LANES: usize = 9;
const TOP: f64 = 22.0;
const BASE: f64 = TOP + LANE * LANES as f64;
const COLOURS: [&str; 6] = ["#1f7fc4", "#e69f00", "#009e73", "#d55e00", "#56b4e9", "#cc79a7"];

pub fn site_map(view: &RegionView, width: f64) -> Figure {
    let span = &view.region.span;
    let scale = (width - 2.0 * MARGIN) / (span.end - span.start).max(1) as f64;
    let x_of = |offset: f64| MARGIN + (offset - span.start as f64) * scale;
    let (origin, descending) = view.origin;
    let direction = if descending { -1.0 } else { 1.0 };
    let ends = [span.start, span.end.max(1) - 1]
        .map(|offset| (origin as f64 + direction * offset as f64).max(1.0));
    let (low, high) = (ends[0].min(ends[1]), ends[0].max(ends[1]));
    let title = format!("{}:{}-{}", view.name, grouped(low as u64), grouped(high as u64));

    let (marks, hidden) = arrows(view, width, &x_of);
    let note = match (hidden, view.density.iter().max()) {
        (_, Some(most)) => {
            format!("{} sites; the tallest bar has {}", grouped(view.sites), grouped(*most))
        }
        (0, _) => crate::formats::counted(view.sites, "site"),
        _ => format!("{} sites; zoom in to see {hidden} more", grouped(view.sites)),
    };
    let mut body = format!(
        r#"<text x="{MARGIN}" y="13"><tspan font-weight="600">{}</tspan> · {note}</text>{marks}"#,
        escape(&title)
    );
    let (most, step) = (
        view.density.iter().max().map_or(1.0, |&n| f64::from(n)),
        (width - 2.0 * MARGIN) / view.density.len() as f64,
    );
    for (bin, &count) in (0..).zip(&view.density) {
        let (x, height) = (MARGIN + f64::from(bin) * step, f64::from(count) / most * (BASE - TOP));
        body += &format!(
            r#"<rect x="{x:.1}" y="{:.1}" width="{step:.2}" height="{height:.1}" fill="{BLUE}"/>"#,
            BASE - height
        );
    }

    body += r#"<g text-anchor="middle" font-family="ui-monospace, Menlo, monospace" font-weight="700" font-size="12">"#;
    for (offset, letter) in
        (span.start..).zip(view.letters.iter().flat_map(|all| all.chars())).filter(|_| scale >= 6.0)
    {
        let colour = "ACGT".find(letter).map_or("currentColor", |code| GLYPHS[code].1);
        body += &format!(
            r#"<text x="{:.1}" y="{}" fill="{colour}">{letter}</text>"#,
            x_of(offset as f64 + 0.5),
            BASE + 14.0
        );
    }
    let mut lines = format!("M{MARGIN} {}H{}", BASE + 19.0, width - MARGIN);
    body += r#"</g><g text-anchor="middle" font-size="10" fill-opacity=".8">"#;
    for (value, _) in (Axis { label: "", range: low..high.max(low + 10.0) }).ticks(width / 110.0) {
        let x = x_of((value - origin as f64) * direction + 0.5);
        lines += &format!("M{x:.1} {}v4", BASE + 19.0);
        body += &format!(
            r#"<text x="{:.1}" y="{}">{}</text>"#,
            x.clamp(32.0, width - 32.0),
            BASE + 34.0,
            grouped(value as u64)
        );
    }
    body += &format!(
        r#"<text x="{}" y="{}">position (bp)</text></g><path d="{lines}" stroke="currentColor" stroke-opacity=".45"/>"#,
        width / 2.0,
        BASE + 48.0
    );
    Figure { svg: svg(width, BASE + 54.0, &format!("Sites in {title}"), &body), title }
}

/// The arrows in lanes, strongest nearest the sequence, and how many found no room.
fn arrows(view: &RegionView, width: f64, x_of: &impl Fn(f64) -> f64) -> (String, usize) {
    let mut marks: Vec<_> = view.marks.iter().collect();
    marks.sort_by(|a, b| a.pvalue.total_cmp(&b.pvalue));
    let (mut lanes, mut body, mut hidden) =
        (vec![Vec::<(f64, f64)>::new(); LANES], String::new(), 0);
    for mark in marks {
        let name = if mark.motif_name.is_empty() { &mark.motif_id } else { &mark.motif_name };
        let label: String = name.chars().take(16).collect();
        let left = x_of(mark.place.1 as f64).max(MARGIN);
        let right = x_of((mark.place.1 + mark.letters.len() as u64) as f64)
            .min(width - MARGIN)
            .max(left + 3.0);
        let label_width =
            if view.marks.len() <= 80 { 6.2 * label.chars().count() as f64 + 6.0 } else { 0.0 };
        let is_inside = label_width + 6.0 < right - left;
        let end = if is_inside { right } else { right + label_width };
        let Some(lane) = lanes
            .iter()
            .position(|taken| taken.iter().all(|&(a, b)| b + 1.0 < left || end + 1.0 < a))
        else {
            hidden += 1;
            continue;
        };
        lanes[lane].push((left, end));
        let y = BASE - LANE * (lane + 1) as f64;
        let tip = ((right - left) / 2.0).min(5.0);
        let (tail, neck, head) = if mark.reverse != view.origin.1 {
            (right, left + tip, left)
        } else {
            (left, right - tip, right)
        };
        let colour = COLOURS
            [(mark.motif_id.bytes().fold(0, |hash, byte| mix(hash, byte.into())) % 6) as usize];
        body += &format!(
            r#"<path d="M{tail:.1} {y}H{neck:.1}L{head:.1} {}L{neck:.1} {}H{tail:.1}Z" fill="{colour}" fill-opacity=".4" stroke="{colour}"><title>{} {}, p = {}</title></path>"#,
            y + 7.0,
            y + 14.0,
            escape(name),
            mark.letters,
            mark.pvalue,
        );
        if label_width > 0.0 {
            let x = if is_inside { left + 7.0 } else { right + 3.0 };
            body += &format!(
                r#"<text x="{x:.1}" y="{}" font-size="10">{}</text>"#,
                y + 10.5,
                escape(&label)
            );
        }
    }
    (body, hidden)
}
