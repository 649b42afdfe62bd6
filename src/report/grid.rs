//! The parts of a figure with named rows and columns: labels, coloured cells and their scale.

use super::escape;
use super::logo::strip;
use super::plot::BLUE;
use crate::base::motif::Motif;
use crate::base::seq::Strand;
use std::ops::Range;

/// With `BLUE`, from Okabe and Ito's colour-blind-safe palette.
pub const RED: &str = "#d55e00";
pub const ROW: f64 = 26.0;
/// Where the logos and the cells start, in a figure with a motif in each row.
pub const LOGOS: f64 = 178.0;
pub const LEFT: f64 = 330.0;
/// The width of a letter, near enough to lay out labels by.
pub const LETTER: f64 = 7.2;
const LONGEST_NAME: usize = 24;

pub fn shortened(text: &str, most: usize) -> String {
    match text.chars().count() > most {
        true => text.chars().take(most - 1).chain(['…']).collect(),
        false => text.to_owned(),
    }
}

/// The attributes of a fill whose `strength` runs from -1 to 1.
pub fn fill(strength: f64) -> String {
    let (colour, opacity) = (if strength > 0.0 { RED } else { BLUE }, strength.abs().min(1.0));
    format!(r#"fill="{colour}" fill-opacity="{opacity:.2}""#)
}

pub fn patch(x: f64, y: f64, width: f64, height: f64, strength: f64) -> String {
    format!(r#"<rect x="{x:.1}" y="{y}" width="{width:.1}" height="{height}" {}/>"#, fill(strength))
}

pub fn frame([x, y, width, height]: [f64; 4]) -> String {
    format!(
        r#"<rect x="{x:.1}" y="{y}" width="{width:.1}" height="{height}" rx="3" fill="none" stroke="currentColor" stroke-opacity=".6"/>"#
    )
}

/// A faint cell over the marks, with a tooltip.
fn cover(attribute: &str, [x, y, width, height]: [f64; 4], title: &str) -> String {
    format!(
        r#"<rect{attribute} x="{x:.1}" y="{y}" width="{width:.1}" height="{height}" fill-opacity=".04"><title>{}</title></rect>"#,
        escape(title)
    )
}

/// A cell that may open one of its section's cards.
pub fn choice(card: Option<usize>, cell: [f64; 4], title: &str) -> String {
    let Some(card) = card else { return cover("", cell, title) };
    format!(
        r#"<a data-card="{card}">{}</a>"#,
        cover(&format!(r#" data-choice="{card}""#), cell, title)
    )
}

/// A cell that opens what this row of its section's first table opens.
pub fn row_choice(row: usize, cell: [f64; 4], title: &str) -> String {
    cover(&format!(r#" data-row="{row}""#), cell, title)
}

/// A family's name, that of its matrix, and its logo.
pub fn row_label(name: &str, motif: &Motif, y: f64, strand: Strand) -> String {
    let (family, own) = (shortened(name, 15), motif.label());
    let room = LONGEST_NAME - family.chars().count();
    let member = if own.eq_ignore_ascii_case(name) { String::new() } else { shortened(own, room) };
    format!(
        r#"<text y="{}" font-size="12"><tspan font-weight="600">{}</tspan> <tspan font-size="10" fill-opacity=".7">{}</tspan></text>{}"#,
        y + 17.0,
        escape(&family),
        escape(&member),
        strip(&motif.matrix, (LOGOS, y + 2.0), (LEFT - LOGOS - 12.0, ROW - 5.0), strand),
    )
}

/// Long names lose their ends, or else their middles, or stay whole, so that no two become the same.
pub fn told_apart(names: &[&str]) -> Vec<String> {
    let without_middle = |name: &str, most: usize| {
        let letters: Vec<char> = name.chars().collect();
        match letters.len() > most {
            true => letters[..most / 3]
                .iter()
                .chain(&['…'])
                .chain(&letters[letters.len() + 1 + most / 3 - most..])
                .collect(),
            false => name.to_owned(),
        }
    };
    let cut = |way: fn(&str, usize) -> String| {
        Vec::from_iter(names.iter().map(|name| way(name, LONGEST_NAME)))
    };
    let cut = [cut(shortened), cut(without_middle)].into_iter();
    let mut distinct = cut.filter(|cut| (1..cut.len()).all(|at| !cut[..at].contains(&cut[at])));
    distinct.next().unwrap_or_else(|| names.iter().map(|&name| name.into()).collect())
}

/// The names over columns that start at `left`, and the height that they take.
pub fn headings(names: &[&str], left: f64, width: f64) -> (String, f64) {
    let names = told_apart(names);
    let longest = LETTER * names.iter().map(|name| name.chars().count()).max().unwrap_or(0) as f64;
    // Slanted names need more room beside each other than upright ones.
    let (top, turn, shift) = match () {
        () if longest <= width - 2.0 => (22.0, r#"" text-anchor="middle""#, 0.0),
        () if width >= 18.0 => ((0.72 * longest + 16.0).round(), r#" rotate(-45)""#, 0.0),
        () => ((longest + 12.0).round(), r#" rotate(-90)""#, 3.0),
    };
    let heading = |(column, name): (usize, &String)| {
        let (x, y) = (left + (column as f64 + 0.5) * width + shift, top - 7.0);
        format!(
            r#"<text font-weight="600" transform="translate({x:.1} {y}){turn}>{}</text>"#,
            escape(name)
        )
    };
    (names.iter().enumerate().map(heading).collect(), top)
}

/// A heading, and below it the colours of these strengths between the words for their ends.
pub fn scale(
    (x, y): (f64, f64),
    heading: &str,
    [low, high]: [String; 2],
    strengths: Range<f64>,
) -> String {
    let left = x + 5.4 * low.chars().count() as f64 + 8.0;
    let step = |at: i32| {
        let strength = strengths.start + (strengths.end - strengths.start) * f64::from(at) / 10.0;
        patch(left + 10.0 * f64::from(at), y + 7.0, 10.0, 10.0, strength)
    };
    format!(
        r#"{}<g font-size="10" fill-opacity=".8"><text x="{x}" y="{y}" font-weight="600">{}</text><text x="{:.1}" y="{base}" text-anchor="end">{low}</text><text x="{:.1}" y="{base}">{high}</text></g>"#,
        (0..=10).map(step).collect::<String>(),
        escape(heading),
        left - 4.0,
        left + 114.0,
        base = y + 16.0,
    )
}

/// A line of small print.
pub fn note(y: f64, text: &str) -> String {
    format!(r#"<text y="{y}" font-size="10" fill-opacity=".8">{}</text>"#, escape(text))
}

#[test]
fn long_names_of_samples_stay_distinct() {
    let [long, tail] = ["liver_from_the_second_donor_H3K27ac", "filtered_and_merged_peaks"];
    let [one, two] = [1, 2].map(|number| format!("{long}_rep{number}"));
    assert_eq!(told_apart(&[&one, &two]), ["liver_fr…or_H3K27ac_rep1", "liver_fr…or_H3K27ac_rep2"]);
    let [one, two] = [one, two].map(|name| format!("{name}_{tail}"));
    assert_eq!(told_apart(&[&one, &two]), [one.as_str(), &two]);
    assert_eq!(told_apart(&[long, "blood"]), ["liver_from_the_second_d…", "blood"]);
}
