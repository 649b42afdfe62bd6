//! A dot plot of motif families by sets. A dot's area is a share and its colour a ratio of shares, so
//! neither follows the size of its set.

use super::grid::{LEFT, LETTER, ROW, choice, fill, frame, headings, note, row_label, scale};
use super::plot::svg;
use super::view::Figure;
use crate::base::motif::Motif;
use crate::base::seq::Strand;

/// The columns share this width, within the bounds on each.
const GRID: f64 = 720.0;
const COLUMN_WIDTHS: (f64, f64) = (16.0, 96.0);
/// A tag is a word in columns of this width, and a letter in narrower ones.
const WORDED: f64 = 58.0;
const LEAST_WIDTH: f64 = 620.0;
/// Added to both shares of a ratio, so that a rare site gives a pale dot.
const PSEUDO_SHARE: f64 = 0.02;

pub struct Dot {
    pub share: f64,
    pub doublings: f64,
    pub is_finding: bool,
    pub is_framed: bool,
    pub title: String,
    pub card: Option<usize>,
}

pub struct DotRow<'a> {
    pub name: String,
    pub motif: &'a Motif,
    pub dots: Vec<Option<Dot>>,
}

pub struct DotPlot<'a> {
    pub title: &'a str,
    pub columns: Vec<&'a str>,
    /// For each column or for none: a word, a letter that stands for it, and its colour.
    pub tags: Vec<(&'a str, char, &'a str)>,
    pub rows: Vec<DotRow<'a>>,
    /// What full colour stands for.
    pub most_doublings: f64,
    /// The headings of the two keys, and the line below them.
    pub size: &'a str,
    pub colour: &'a str,
    pub note: &'a str,
    pub strand: Strand,
}

/// How many times the density of sites doubles from one share of sequences with a site to another.
pub fn doublings(share: f64, expected: f64) -> f64 {
    let density = |share: f64| PSEUDO_SHARE - libm::log1p(-share.clamp(0.0, 0.99));
    libm::log2(density(share) / density(expected))
}

fn tag([x, y, width]: [f64; 3], text: &str, colour: &str) -> String {
    format!(
        r#"<rect x="{x:.1}" y="{y}" width="{width:.1}" height="16" rx="3" fill="{colour}" fill-opacity=".3"/><text x="{:.1}" y="{}" text-anchor="middle" font-size="10">{text}</text>"#,
        x + width / 2.0,
        y + 11.5
    )
}

fn circle((x, y): (f64, f64), radius: f64, style: &str) -> String {
    format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}" {style}/>"#)
}

impl DotPlot<'_> {
    pub fn draw(&self) -> Figure {
        let width =
            (GRID / self.columns.len() as f64).clamp(COLUMN_WIDTHS.0, COLUMN_WIDTHS.1).floor();
        let (mut body, mut top) = headings(&self.columns, LEFT, width);
        // Slanted headings reach past the last column by about their height.
        let right = LEFT + width * self.columns.len() as f64 + top;
        let x_of = |column: usize| LEFT + column as f64 * width;
        for (column, &(word, letter, colour)) in self.tags.iter().enumerate() {
            let text = if width >= WORDED { word.into() } else { letter.to_string() };
            body += &tag([x_of(column), top, width - 2.0], &text, colour);
        }
        top += if self.tags.is_empty() { 0.0 } else { 20.0 };

        let shares =
            self.rows.iter().flat_map(|row| row.dots.iter().flatten()).map(|dot| dot.share);
        let largest = (shares.fold(0.2, f64::max) * 5.0).ceil() / 5.0;
        let radius = |share: f64| (width.min(ROW) / 2.0 - 2.0) * (share / largest).sqrt();
        for (place, DotRow { name, motif, dots }) in self.rows.iter().enumerate() {
            let y = top + place as f64 * ROW;
            body += &row_label(name, motif, y, self.strand);
            for (column, dot) in dots.iter().enumerate() {
                let (Some(dot), cell) = (dot, [x_of(column), y, width - 2.0, ROW - 2.0]) else {
                    continue;
                };
                let (middle, radius) =
                    ((cell[0] + cell[2] / 2.0, y + cell[3] / 2.0), radius(dot.share));
                let outline =
                    if dot.is_finding { r#"stroke-width="1.4""# } else { r#"stroke-opacity=".2""# };
                let style = format!(
                    r#"{} stroke="currentColor" {outline}"#,
                    fill(dot.doublings / self.most_doublings)
                );
                body += &circle(middle, radius, &style);
                body.extend(dot.is_framed.then(|| frame(cell)));
                body += &choice(dot.card, cell, &dot.title);
            }
        }

        let y = top + self.rows.len() as f64 * ROW + 20.0;
        body += &format!(
            r#"<g font-size="10" fill-opacity=".8"><text y="{y}" font-weight="600">{}</text>"#,
            self.size
        );
        for (place, share) in [largest / 4.0, largest / 2.0, largest].into_iter().enumerate() {
            let x = 6.0 + 56.0 * place as f64;
            body += &circle(
                (x, y + 16.0),
                radius(share),
                r#"fill="none" stroke="currentColor" stroke-opacity=".5""#,
            );
            body += &format!(
                r#"<text x="{:.1}" y="{}">{:.0}%</text>"#,
                x + radius(share) + 4.0,
                y + 19.5,
                100.0 * share
            );
        }
        let fold = libm::exp2(self.most_doublings);
        let ends = ["rarer", "denser"].map(|word| format!("{fold:.0} times {word}"));
        body += &("</g>".to_owned()
            + &scale((200.0, y), self.colour, ends, -1.0..1.0)
            + &note(y + 44.0, self.note));
        let (mut x, mut bottom, mut keyed) = (0.0, y + 50.0, Vec::new());
        for &(word, letter, colour) in self.tags.iter().filter(|_| width < WORDED) {
            if !keyed.contains(&letter) {
                body += &tag([x, y + 52.0, 14.0], &letter.to_string(), colour);
                body += &format!(
                    r#"<text x="{}" y="{}" font-size="10" fill-opacity=".8">{word}</text>"#,
                    x + 18.0,
                    y + 63.5
                );
                (x, bottom) = (x + 24.0 + (LETTER * word.len() as f64).round(), y + 70.0);
                keyed.push(letter);
            }
        }
        Figure {
            title: self.title.into(),
            svg: svg(right.max(LEAST_WIDTH), bottom, self.title, &body),
        }
    }
}
