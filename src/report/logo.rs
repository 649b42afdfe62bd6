//! Sequence logos, one or several aligned. Letters are outlines, so no font is needed.

use super::{escape, plot::svg};
use crate::motif::{Matrix, similarity::Placement};
use serde::{Deserialize, Serialize};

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

const COLUMN: f64 = 18.0;
const STACK: f64 = 56.0;
const LABEL: f64 = 20.0;
const LEFT: f64 = 32.0;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Row {
    label: String,
    matrix: Matrix,
    /// Its first column, counted from that of the first row.
    offset: i32,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Logo(Vec<Row>);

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
        self.0.push(Row { label: label.into(), matrix: matrix.oriented(reverse), offset });
        self
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// All rows as the other strand reads.
    pub fn flipped(&self) -> Self {
        let first = self.0.first().map_or(0, |row| row.matrix.width() as i32);
        let flip = |row: &Row| Row {
            label: row.label.clone(),
            matrix: row.matrix.reverse_complement(),
            offset: first - row.offset - row.matrix.width() as i32,
        };
        Self(self.0.iter().map(flip).collect())
    }

    pub fn svg(&self) -> String {
        let start = self.0.iter().map(|row| row.offset).min().unwrap_or(0);
        let end =
            self.0.iter().map(|row| row.offset + row.matrix.width() as i32).max().unwrap_or(0);
        let x_of = |column: i32| LEFT + 3.0 + f64::from(column - start) * COLUMN;
        let (mut body, mut top, mut width) = (String::new(), 0.0, x_of(end) + 2.0);
        for row in &self.0 {
            let label: String = row.label.chars().take(48).collect();
            width = width.max(LEFT + 6.5 * label.chars().count() as f64);
            body += &format!(r#"<text x="{LEFT}" y="{}">{}</text>"#, top + 14.0, escape(&label));
            top += if label.is_empty() { 6.0 } else { LABEL };
            let base = top + STACK;
            body += &format!(
                r#"<path d="M{} {top}h3V{base}h-3m3 0H{}" fill="none" stroke="currentColor" stroke-opacity=".45"/><g text-anchor="end" font-size="10" fill-opacity=".8"><text x="{x}" y="{}">2</text><text x="{x}" y="{}">0</text><text transform="translate(13 {}) rotate(-90)" text-anchor="middle">bits</text></g>"#,
                LEFT - 3.0,
                x_of(end),
                top + 4.0,
                base + 2.0,
                top + STACK / 2.0,
                x = LEFT - 6.0,
            );
            for ((column, bits), at) in
                row.matrix.columns().iter().zip(row.matrix.information()).zip(row.offset..)
            {
                body += &stack(column, bits, x_of(at), base);
            }
            top = base;
        }
        body += r#"<g text-anchor="middle" font-size="9" fill-opacity=".8">"#;
        for column in 0..self.0.first().map_or(0, |row| row.matrix.width() as i32) {
            body += &format!(
                r#"<text x="{}" y="{}">{}</text>"#,
                x_of(column) + COLUMN / 2.0,
                top + 12.0,
                column + 1
            );
        }
        let described: Vec<String> =
            self.0.iter().map(|row| format!("{} {}", row.label, row.matrix.consensus())).collect();
        svg(
            width,
            top + 16.0,
            &format!("Sequence logo: {}", described.join("; ")),
            &(body + "</g>"),
        )
    }
}

/// The letters alone, fitted into a box of a larger figure.
pub fn strip(matrix: &Matrix, (x, y): (f64, f64), (width, height): (f64, f64)) -> String {
    let columns = matrix.columns().iter().zip(matrix.information()).enumerate();
    let stacks = columns.map(|(at, (column, bits))| stack(column, bits, at as f64 * COLUMN, STACK));
    let across = (width / (COLUMN * matrix.width() as f64)).min(1.5 * height / STACK);
    let down = height / STACK;
    format!(
        r#"<g transform="matrix({across:.3} 0 0 {down:.3} {x} {y})">{}</g>"#,
        stacks.collect::<String>()
    )
}

/// The commonest letter is on top.
fn stack(column: &[f64; 4], bits: f64, x: f64, mut base: f64) -> String {
    let mut order = [0, 1, 2, 3];
    order.sort_by(|&a, &b| column[a].total_cmp(&column[b]));
    let letter = |letter: usize| {
        let height = column[letter] * bits / 2.0 * STACK;
        base -= height;
        let (outline, colour) = GLYPHS[letter];
        (height >= 0.3).then(|| {
            format!(
                r#"<path transform="matrix({} 0 0 {:.3} {x} {base:.1})" fill="{colour}" fill-rule="evenodd" d="{outline}"/>"#,
                (COLUMN - 1.0) / 100.0,
                height / 100.0
            )
        })
    };
    order.into_iter().filter_map(letter).collect()
}
