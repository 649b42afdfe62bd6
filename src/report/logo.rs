//! Sequence logos, one or several aligned. Letters are outlines, so no font is needed.

use super::escape;
use super::plot::svg;
use crate::base::motif::Matrix;
use crate::base::motif::similarity::Placement;
use crate::base::seq::Strand;
use crate::base::seq::alphabet::{N, decode, encode, reverse_complement};
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// Outlines in a box of 100 by 100, and colours from Okabe and Ito's colour-blind-safe palette.
pub const GLYPHS: [(&str, &str); 4] = [
    ("M0 100L38 0H62L100 100H77L69 77H31L23 100ZM37 60H63L50 23Z", "#009e73"),
    (
        "M97 30C91 11 75 0 52 0C21 0 0 20 0 50S21 100 52 100C75 100 91 89 97 70L76 65C72 77 64 83 52 83C33 83 22 70 22 50S33 17 52 17C64 17 72 23 76 35Z",
        "#1f7fc4",
    ),
    (
        "M96 29C90 10 75 0 52 0C21 0 0 20 0 50S21 100 53 100C71 100 87 94 98 85V46H52V62H77V76C71 80 62 83 53 83C33 83 22 70 22 50S33 17 52 17C63 17 71 22 75 33Z",
        "#e69f00",
    ),
    ("M0 0H100V18H61V100H39V18H0Z", "#d55e00"),
];

const U_OUTLINE: &str =
    "M0 0H22V60C22 76 32 83 50 83S78 76 78 60V0H100V61C100 87 80 100 50 100S0 87 0 61Z";

const COLUMN: f64 = 18.0;
const STACK: f64 = 56.0;
const LABEL: f64 = 20.0;
const LETTERS: f64 = 21.0;
const LEFT: f64 = 32.0;
/// The letters of a large logo fit into this width and height, unless they would have to shrink.
const LARGE: (f64, f64) = (700.0, 140.0);
const THUMBNAIL: (f64, f64) = (220.0, 40.0);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Row {
    label: String,
    matrix: Matrix,
    /// Its first column, counted from that of the first row.
    offset: i32,
}

/// A sequence below the logos.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Letters {
    label: String,
    codes: Vec<u8>,
    offset: i32,
    /// These are framed; an empty range marks a place between two letters.
    marked: Range<usize>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Logo {
    rows: Vec<Row>,
    sequences: Vec<Letters>,
    /// On one strand it has U for T, and no other strand to flip to.
    pub strand: Strand,
}

impl Logo {
    pub fn new(label: &str, matrix: &Matrix) -> Self {
        Self::default().with(label, matrix, Placement::default())
    }

    /// Adds a motif below, placed along the first.
    pub fn with(
        mut self,
        label: &str,
        matrix: &Matrix,
        Placement { offset, reverse }: Placement,
    ) -> Self {
        self.rows.push(Row { label: label.into(), matrix: matrix.oriented(reverse), offset });
        self
    }

    /// Adds a sequence below, whose label is a short word.
    pub fn with_letters(
        mut self,
        label: &str,
        letters: &str,
        offset: i32,
        marked: Range<usize>,
    ) -> Self {
        let codes: Vec<u8> = letters.bytes().map(|letter| encode(letter).unwrap_or(N)).collect();
        let marked = marked.start.min(codes.len())..marked.end.min(codes.len());
        self.sequences.push(Letters { label: label.into(), codes, offset, marked });
        self
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    pub fn has_several(&self) -> bool {
        self.rows.len() + self.sequences.len() > 1
    }

    /// The first motif, with no label.
    pub fn alone(&self) -> Self {
        let rows = self.rows.iter().take(1).map(|row| Row { label: String::new(), ..row.clone() });
        Self { rows: rows.collect(), sequences: Vec::new(), strand: self.strand }
    }

    /// All rows as the other strand reads.
    pub fn flipped(&self) -> Self {
        let first = self.rows.first().map_or(0, |row| row.matrix.width() as i32);
        let flip = |row: &Row| Row {
            label: row.label.clone(),
            matrix: row.matrix.reverse_complement(),
            offset: first - row.offset - row.matrix.width() as i32,
        };
        let flip_letters = |Letters { label, codes, offset, marked }: &Letters| Letters {
            label: label.clone(),
            codes: reverse_complement(codes),
            offset: first - offset - codes.len() as i32,
            marked: codes.len() - marked.end..codes.len() - marked.start,
        };
        let sequences = self.sequences.iter().map(flip_letters).collect();
        Self { rows: self.rows.iter().map(flip).collect(), sequences, strand: self.strand }
    }

    pub fn svg(&self) -> String {
        self.drawn(1.0)
    }

    pub fn large_svg(&self) -> String {
        let widest = self.rows.iter().map(|row| row.matrix.width()).max().unwrap_or(1);
        let fits = (LARGE.0 / COLUMN / widest as f64).min(LARGE.1 / STACK / self.rows.len() as f64);
        self.drawn((fits.max(1.0) * 4.0).floor() / 4.0)
    }

    /// The letters grow with `scale`, and the labels do not.
    fn drawn(&self, scale: f64) -> String {
        let (step, height) = (COLUMN * scale, STACK * scale);
        let spans = (self.rows.iter().map(|row| (row.offset, row.matrix.width())))
            .chain(self.sequences.iter().map(|row| (row.offset, row.codes.len())));
        let start = spans.clone().map(|(offset, _)| offset).min().unwrap_or(0);
        let end = spans.map(|(offset, width)| offset + width as i32).max().unwrap_or(0);
        let x_of = |column: i32| LEFT + 3.0 + f64::from(column - start) * step;
        let (mut body, mut top, mut width) = (String::new(), 0.0, x_of(end) + 2.0);
        for row in &self.rows {
            let label: String = row.label.chars().take(48).collect();
            width = width.max(LEFT + 6.5 * label.chars().count() as f64);
            body += &format!(r#"<text x="{LEFT}" y="{}">{}</text>"#, top + 14.0, escape(&label));
            top += if label.is_empty() { 6.0 } else { LABEL };
            let base = top + height;
            body += &format!(
                r#"<path d="M{} {top}h3V{base}h-3m3 0H{}" fill="none" stroke="currentColor" stroke-opacity=".45"/><g text-anchor="end" font-size="10" fill-opacity=".8"><text x="{x}" y="{}">2</text><text x="{x}" y="{}">0</text><text transform="translate(13 {}) rotate(-90)" text-anchor="middle">bits</text></g>"#,
                LEFT - 3.0,
                x_of(end),
                top + 4.0,
                base + 2.0,
                top + height / 2.0,
                x = LEFT - 6.0,
            );
            for ((column, bits), at) in
                row.matrix.columns().iter().zip(row.matrix.information()).zip(row.offset..)
            {
                body += &stack(column, bits, (x_of(at), base), scale, self.strand);
            }
            top = base;
        }
        for row in &self.sequences {
            body += &row.svg(x_of(row.offset), top, step, self.strand);
            top += LETTERS;
        }
        body += r#"<g text-anchor="middle" font-size="9" fill-opacity=".8">"#;
        for column in 0..self.rows.first().map_or(0, |row| row.matrix.width() as i32) {
            body += &format!(
                r#"<text x="{}" y="{}">{}</text>"#,
                x_of(column) + step / 2.0,
                top + 12.0,
                column + 1
            );
        }
        let spelt = (self.rows.iter().map(|row| (&row.label, row.matrix.consensus())))
            .chain(self.sequences.iter().map(|row| (&row.label, decode(&row.codes))));
        let described: Vec<String> = spelt
            .map(|(label, letters)| format!("{label} {}", self.strand.spell(&letters)))
            .collect();
        svg(
            width,
            top + 16.0,
            &format!("Sequence logo: {}", described.join("; ")),
            &(body + "</g>"),
        )
    }
}

/// The letters alone, fitted into a box of a larger figure.
pub fn strip(
    matrix: &Matrix,
    (x, y): (f64, f64),
    (width, height): (f64, f64),
    strand: Strand,
) -> String {
    let columns = matrix.columns().iter().zip(matrix.information()).enumerate();
    let stacks = columns
        .map(|(at, (column, bits))| stack(column, bits, (at as f64 * COLUMN, STACK), 1.0, strand));
    let across = (width / (COLUMN * matrix.width() as f64)).min(1.5 * height / STACK);
    let down = height / STACK;
    format!(
        r#"<g transform="matrix({across:.3} 0 0 {down:.3} {x} {y})">{}</g>"#,
        stacks.collect::<String>()
    )
}

/// The letters of its first motif, small enough for a row of a list.
pub fn thumbnail(logo: &Logo) -> String {
    let draw = |Row { matrix, .. }: &Row| {
        let title = format!("Sequence logo: {}", logo.strand.spell(&matrix.consensus()));
        svg(THUMBNAIL.0, THUMBNAIL.1, &title, &strip(matrix, (0.0, 0.0), THUMBNAIL, logo.strand))
    };
    logo.rows.first().map(draw).unwrap_or_default()
}

impl Letters {
    fn svg(&self, left: f64, top: f64, step: f64, strand: Strand) -> String {
        let (x_of, base) = (|at: usize| left + at as f64 * step, top + LETTERS - 4.0);
        let mut body = format!(
            r#"<text x="{}" y="{base}" text-anchor="end" font-size="10">{}</text><g text-anchor="middle" font-size="14">"#,
            LEFT - 3.0,
            escape(&self.label)
        );
        for (at, letter) in strand.spell(&decode(&self.codes)).chars().enumerate() {
            let weight = if self.marked.contains(&at) { 700 } else { 400 };
            body += &format!(
                r#"<text x="{}" y="{base}" font-weight="{weight}">{letter}</text>"#,
                x_of(at) + step / 2.0
            );
        }
        body + &format!(
            r#"</g><path d="M{} {}H{}v{}H{0}z" fill="none" stroke="currentColor"/>"#,
            x_of(self.marked.start),
            top + 3.0,
            x_of(self.marked.end),
            LETTERS - 3.0
        )
    }
}

/// One letter, fitted into a box with this upper left corner; nothing if it is too low to see.
pub fn glyph(
    letter: usize,
    (x, y): (f64, f64),
    (width, height): (f64, f64),
    strand: Strand,
) -> Option<String> {
    let (outline, colour) = GLYPHS[letter];
    let outline = if letter == 3 && strand.is_given() { U_OUTLINE } else { outline };
    (height >= 0.3).then(|| {
        format!(
            r#"<path transform="matrix({} 0 0 {:.3} {x} {y:.1})" fill="{colour}" fill-rule="evenodd" d="{outline}"/>"#,
            width / 100.0,
            height / 100.0
        )
    })
}

/// The commonest letter is on top.
fn stack(
    column: &[f64; 4],
    bits: f64,
    (x, mut base): (f64, f64),
    scale: f64,
    strand: Strand,
) -> String {
    let mut order = [0, 1, 2, 3];
    order.sort_by(|&a, &b| column[a].total_cmp(&column[b]));
    let letter = |letter: usize| {
        let height = column[letter] * bits / 2.0 * STACK * scale;
        base -= height;
        glyph(letter, (x, base), ((COLUMN - 1.0) * scale, height), strand)
    };
    order.into_iter().filter_map(letter).collect()
}
