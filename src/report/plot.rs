//! Small charts as SVG. Axes and text take the colour of the text around them.

use super::escape;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::ops::Range;

pub const BLUE: &str = "#1f7fc4";
pub const ORANGE: &str = "#e69f00";
pub const GREY: &str = "#98a2ad";

const LEFT: f64 = 46.0;
const RIGHT: f64 = 14.0;
const TOP: f64 = 22.0;
const BOTTOM: f64 = 34.0;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Figure {
    pub title: String,
    pub svg: String,
}

pub fn svg(width: f64, height: f64, title: &str, body: &str) -> String {
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" role="img" aria-label="{}" width="{width:.0}" height="{height:.0}" viewBox="0 0 {width:.0} {height:.0}" font-family="system-ui, Helvetica, Arial, sans-serif" font-size="11" fill="currentColor">{body}</svg>"#,
        escape(title)
    )
}

pub struct Axis {
    pub label: &'static str,
    pub range: Range<f64>,
}

impl Axis {
    /// Spans zero and all the values.
    pub fn covering(label: &'static str, values: impl IntoIterator<Item = f64>) -> Self {
        let (low, high) =
            values.into_iter().fold((0.0, 0.0), |(low, high), v| (v.min(low), v.max(high)));
        Self { label, range: low * 1.05..if high > low { high * 1.05 } else { 1.0 } }
    }

    fn share(&self, value: f64) -> f64 {
        (value - self.range.start) / (self.range.end - self.range.start)
    }

    /// Round values, at most about `count` steps of them, each with its label.
    pub fn ticks(&self, count: f64) -> impl Iterator<Item = (f64, String)> {
        let rough = (self.range.end - self.range.start) / count;
        let power = libm::exp10(libm::log10(rough).floor());
        let step = [1.0, 2.0, 5.0]
            .map(|unit| unit * power)
            .into_iter()
            .find(|&step| step >= rough)
            .unwrap_or(10.0 * power);
        let numbers =
            (self.range.start / step).ceil() as i64..=(self.range.end / step + 1e-9).floor() as i64;
        numbers.map(move |number| number as f64 * step).map(move |value| match step {
            _ if step >= 1e6 && value != 0.0 => (value, format!("{}M", value / 1e6)),
            _ if step >= 2e3 && value != 0.0 => (value, format!("{}k", value / 1e3)),
            _ => (value, format!("{value:.*}", (-libm::log10(step).floor()).max(0.0) as usize)),
        })
    }
}

pub struct Plot {
    x: Axis,
    y: Axis,
    size: (f64, f64),
    marks: String,
}

impl Plot {
    pub fn new(x: Axis, y: Axis) -> Self {
        Self { x, y, size: (270.0, 160.0), marks: String::new() }
    }

    pub fn sized(self, width: f64, height: f64) -> Self {
        Self { size: (width, height), ..self }
    }

    /// Points that the page lets the user choose among, each with its name and whether it is significant.
    pub fn choices<'a>(
        mut self,
        points: impl Iterator<Item = ((f64, f64), &'a str, bool)>,
    ) -> Self {
        for (index, ((x, y), name, is_significant)) in points.enumerate() {
            let ((x, y), colour) = (self.at(x, y), if is_significant { BLUE } else { GREY });
            self.marks += &format!(
                r#"<circle data-choice="{index}" cx="{x:.1}" cy="{y:.1}" r="4.5" fill="{colour}"><title>{}</title></circle>"#,
                escape(name)
            );
        }
        self
    }

    fn at(&self, x: f64, y: f64) -> (f64, f64) {
        let (width, height) = self.size;
        (
            LEFT + self.x.share(x) * (width - LEFT - RIGHT),
            height - BOTTOM - self.y.share(y) * (height - TOP - BOTTOM),
        )
    }

    /// Bars of equal width that fill the x axis. One path for each colour is quick to lay out.
    pub fn bars(mut self, values: &[f64], colour: impl Fn(usize) -> &'static str) -> Self {
        let step = (self.x.range.end - self.x.range.start) / values.len() as f64;
        let mut paths = BTreeMap::<&str, String>::new();
        for (index, &value) in values.iter().enumerate() {
            let start = self.x.range.start + index as f64 * step;
            let ((left, top), (right, bottom)) =
                (self.at(start, value.max(0.0)), self.at(start + step, value.min(0.0)));
            let width = (right - left) * 0.88;
            *paths.entry(colour(index)).or_default() +=
                &format!("M{left:.1} {top:.1}h{width:.1}V{bottom:.1}H{left:.1}z");
        }
        for (colour, bars) in paths {
            self.marks += &format!(r#"<path d="{bars}" fill="{colour}"/>"#);
        }
        self
    }

    /// A dashed line through the middles of bars with these heights, with its key.
    pub fn reference(mut self, values: &[f64], key: &str) -> Self {
        let step = (self.x.range.end - self.x.range.start) / values.len() as f64;
        let points = (0..)
            .zip(values)
            .map(|(index, &y)| self.at(self.x.range.start + (f64::from(index) + 0.5) * step, y));
        let points: String = points.map(|(x, y)| format!("{x:.1},{y:.1} ")).collect();
        let right = self.size.0 - RIGHT;
        let sample = if key.is_empty() { String::new() } else { format!("M{} 9h14", right - 14.0) };
        self.marks += &format!(
            r#"<path d="M{points}{sample}" fill="none" stroke="currentColor" stroke-dasharray="3 2"/><text x="{}" y="12" text-anchor="end" font-size="10" fill-opacity=".8">{key}</text>"#,
            right - 18.0
        );
        self
    }

    pub fn line(mut self, points: &[(f64, f64)], colour: &str) -> Self {
        let points: String = points
            .iter()
            .map(|&(x, y)| self.at(x, y))
            .map(|(x, y)| format!("{x:.1},{y:.1} "))
            .collect();
        self.marks +=
            &format!(r#"<path d="M{points}" fill="none" stroke="{colour}" stroke-width="1.5"/>"#);
        self
    }

    /// Small dots are faint, as they come in crowds.
    pub fn dots(mut self, points: &[(f64, f64)], radius: f64, colour: &str) -> Self {
        let dots: String = points
            .iter()
            .map(|&(x, y)| self.at(x, y))
            .map(|(x, y)| format!("M{x:.1} {y:.1}h0"))
            .collect();
        let (width, opacity) = (2.0 * radius, if radius < 2.0 { 0.5 } else { 1.0 });
        self.marks += &format!(
            r#"<path d="{dots}" stroke="{colour}" stroke-width="{width}" stroke-linecap="round" stroke-opacity="{opacity}"/>"#
        );
        self
    }

    /// Names colours in the top right corner, one below the other. The names are markup.
    pub fn key(mut self, entries: &[(&str, &str)]) -> Self {
        for (row, (name, colour)) in (0..).zip(entries) {
            let (x, y) = (self.size.0 - RIGHT, 12.0 + 12.0 * f64::from(row));
            self.marks += &format!(
                r#"<circle cx="{x}" cy="{}" r="3" fill="{colour}"/><text x="{}" y="{y}" text-anchor="end" font-size="10" fill-opacity=".8">{name}</text>"#,
                y - 3.0,
                x - 7.0
            );
        }
        self
    }

    /// An upright line at one value of x, with its key.
    pub fn marker(mut self, x: f64, key: &str) -> Self {
        let ((x, bottom), right) = (self.at(x, self.y.range.start), self.size.0 - RIGHT);
        self.marks += &format!(
            r#"<path d="M{x:.1} {bottom}V{TOP}M{right} 3v10" stroke="{ORANGE}" stroke-width="2"/><text x="{}" y="12" text-anchor="end" font-size="10" fill-opacity=".8">{key}</text>"#,
            right - 5.0
        );
        self
    }

    pub fn finish(self, title: &str) -> Figure {
        let ((left, bottom), (right, top)) = (
            self.at(self.x.range.start, self.y.range.start),
            self.at(self.x.range.end, self.y.range.end),
        );
        let mut lines = format!("M{left} {top}V{bottom}H{right}");
        let mut labels = String::new();
        for (value, label) in self.x.ticks(self.size.0 / 50.0) {
            let x = self.at(value, 0.0).0;
            lines += &format!("M{x:.1} {bottom}v3");
            labels += &format!(r#"<text x="{x:.1}" y="{}">{label}</text>"#, bottom + 14.0);
        }
        for (value, label) in self.y.ticks(self.size.1 / 40.0) {
            let y = self.at(0.0, value).1;
            lines += &format!("M{left} {y:.1}h-3");
            labels += &format!(
                r#"<text x="{}" y="{:.1}" text-anchor="end">{label}</text>"#,
                left - 5.0,
                y + 3.5
            );
        }
        let body = format!(
            r#"<text x="{left}" y="12" font-weight="600">{}</text>{}<path d="{lines}" fill="none" stroke="currentColor" stroke-opacity=".45"/><g text-anchor="middle" font-size="10" fill-opacity=".8">{labels}<text x="{}" y="{}">{}</text><text transform="translate(10 {}) rotate(-90)">{}</text></g>"#,
            escape(title),
            self.marks,
            left.midpoint(right),
            bottom + 29.0,
            self.x.label,
            top.midpoint(bottom),
            self.y.label,
        );
        Figure { title: title.into(), svg: svg(self.size.0, self.size.1, title, &body) }
    }
}

/// Labelled horizontal bars, each with its value.
pub fn ranking(title: &str, entries: &[(&str, u64)]) -> Figure {
    const ROW: f64 = 18.0;
    let most = entries.iter().map(|entry| entry.1).max().unwrap_or(0).max(1) as f64;
    let mut body = format!(r#"<text x="130" y="12" font-weight="600">{}</text>"#, escape(title));
    for (index, &(label, value)) in (0..).zip(entries) {
        let (y, length) = (TOP + f64::from(index) * ROW, value as f64 / most * 300.0);
        let label = escape(&label.chars().take(18).collect::<String>());
        body += &format!(
            r#"<text x="124" y="{text}" text-anchor="end">{label}</text><rect x="130" y="{y}" width="{length:.1}" height="13" fill="{BLUE}"/><text x="{:.1}" y="{text}" font-size="10" fill-opacity=".8">{}</text>"#,
            length + 135.0,
            crate::formats::grouped(value),
            text = y + 10.5,
        );
    }
    Figure {
        title: title.into(),
        svg: svg(500.0, TOP + entries.len() as f64 * ROW + 4.0, title, &body),
    }
}
