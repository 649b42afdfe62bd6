//! The heat map of families by condition, or along the ranking of a single column.

use super::{cells::Cell, stored::Activity};
use crate::{
    base::seq::Strand,
    report::{
        escape,
        logo::strip,
        plot::{BLUE, svg},
        view::Figure,
    },
};

/// With `BLUE`, from Okabe and Ito's colour-blind-safe palette.
const RED: &str = "#d55e00";
const ROW: f64 = 26.0;
/// Where the logos and the cells start.
const LOGOS: f64 = 178.0;
const LEFT: f64 = 330.0;
/// The cells share this width, within the bounds on each.
const GRID: f64 = 600.0;
const CELL_WIDTHS: (f64, f64) = (22.0, 120.0);
/// The width of a letter, near enough to lay out labels by.
const LETTER: f64 = 6.6;
const LONGEST_NAME: usize = 24;
/// Full colour along a ranking stands for so many doublings.
const MOST_DOUBLINGS: f64 = 1.5;
/// Added to both counts of a ratio, so that a few sites give a pale cell.
const PSEUDOCOUNT: f64 = 4.0;

fn shortened(text: &str, most: usize) -> String {
    match text.chars().count() > most {
        true => text.chars().take(most - 1).chain(['…']).collect(),
        false => text.to_owned(),
    }
}

/// `strength` runs from -1 to 1.
fn patch(x: f64, y: f64, width: f64, height: f64, strength: f64) -> String {
    let (colour, opacity) = (if strength > 0.0 { RED } else { BLUE }, strength.abs().min(1.0));
    format!(
        r#"<rect x="{x:.1}" y="{y}" width="{width:.1}" height="{height}" fill="{colour}" fill-opacity="{opacity:.2}"/>"#
    )
}

fn row_label(cell: &Cell, y: f64, strand: Strand) -> String {
    let (family, own) = (shortened(&cell.family_name(), 15), cell.family.motif.label());
    let room = LONGEST_NAME - family.chars().count();
    let member = if own.eq_ignore_ascii_case(&cell.family_name()) {
        String::new()
    } else {
        shortened(own, room)
    };
    format!(
        r#"<text y="{}" font-size="12"><tspan font-weight="600">{}</tspan> <tspan font-size="10" fill-opacity=".7">{}</tspan></text>{}"#,
        y + 17.0,
        escape(&family),
        escape(&member),
        strip(
            &cell.family.motif.matrix,
            (LOGOS, y + 2.0),
            (LEFT - LOGOS - 12.0, ROW - 5.0),
            strand
        ),
    )
}

/// Long names lose their ends, or else their middles, or stay whole, so that no two become the same.
fn told_apart(names: &[&str]) -> Vec<String> {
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

/// The names over the columns, and the height that they take.
fn headings(names: &[&str], width: f64) -> (String, f64) {
    let names = told_apart(names);
    let longest = LETTER * names.iter().map(|name| name.chars().count()).max().unwrap_or(0) as f64;
    let is_slanted = longest > width - 4.0;
    let top = if is_slanted { (0.72 * longest + 16.0).round() } else { 22.0 };
    let turn = if is_slanted { r#" rotate(-45)""# } else { r#"" text-anchor="middle""# };
    let heading = |(column, name): (usize, &String)| {
        let (x, y) = (LEFT + (column as f64 + 0.5) * width, top - 7.0);
        format!(
            r#"<text font-weight="600" transform="translate({x:.1} {y}){turn}>{}</text>"#,
            escape(name)
        )
    };
    (names.iter().enumerate().map(heading).collect(), top)
}

fn legend(y: f64, ends: [String; 2], note: &str) -> String {
    let step =
        |at: i32| patch(LOGOS + 10.0 * f64::from(at + 5), y, 10.0, 10.0, f64::from(at) / 5.0);
    let ([low, high], base) = (ends, y + 9.0);
    format!(
        r#"{}<g font-size="10" fill-opacity=".8"><text x="{}" y="{base}" text-anchor="end">{low}</text><text x="{}" y="{base}">{high}</text><text y="{}">{note}</text></g>"#,
        (-5..=5).map(step).collect::<String>(),
        LOGOS - 5.0,
        LOGOS + 115.0,
        base + 17.0,
    )
}

/// The cells come in the order of their cards.
pub fn figure(activity: &Activity, cells: &[Cell]) -> Figure {
    let is_ranking = matches!(&activity.conditions[..], [only] if !only.is_set);
    let names: Vec<&str> = activity.conditions.iter().map(|one| one.name.as_str()).collect();
    let width = match is_ranking {
        true => GRID * 0.7,
        false => (GRID / names.len() as f64).clamp(CELL_WIDTHS.0, CELL_WIDTHS.1),
    };
    let (mut body, top) = headings(&names, width);
    let right = LEFT + width * names.len() as f64;
    let largest = cells.iter().map(|cell| f64::from(cell.test.effect.abs())).fold(0.01, f64::max);

    // Rows gather under the condition that they mark most, which draws a diagonal.
    let signed = |cell: &&Cell| (cell.test.is_finding(), cell.test.effect);
    let best_of = |row: usize| {
        let own = cells.iter().filter(|cell| cell.row == row);
        own.max_by(|a, b| signed(a).0.cmp(&signed(b).0).then(signed(a).1.total_cmp(&signed(b).1)))
    };
    let mut rows: Vec<&Cell> = (0..activity.families.len()).filter_map(best_of).collect();
    rows.sort_by(|a, b| a.column.cmp(&b.column).then(b.test.effect.total_cmp(&a.test.effect)));
    for (place, best) in rows.iter().enumerate() {
        let y = top + place as f64 * ROW;
        body += &row_label(best, y, Strand::given_if(activity.is_one_strand));
        for (card, cell) in cells.iter().enumerate().filter(|(_, cell)| cell.row == best.row) {
            let (x, height) = (LEFT + cell.column as f64 * width, ROW - 2.0);
            if is_ranking {
                let step = (width - 2.0) / cell.shares().len() as f64;
                for (bin, part) in cell.shares().iter().enumerate() {
                    let ratio = (f64::from(part.with_site) + PSEUDOCOUNT)
                        / (f64::from(part.expected) + PSEUDOCOUNT);
                    let strength = libm::log2(ratio) / MOST_DOUBLINGS;
                    body += &patch(x + bin as f64 * step, y, step, height, strength);
                }
            } else {
                body += &patch(x, y, width - 2.0, height, f64::from(cell.test.effect) / largest);
                if cell.test.is_finding() {
                    let (x, y) = (x + width / 2.0 - 1.0, y + height / 2.0);
                    body += &format!(r#"<circle cx="{x:.1}" cy="{y}" r="2.5"/>"#);
                }
            }
            body += &format!(
                r#"<a data-card="{card}"><rect data-choice="{card}" x="{x:.1}" y="{y}" width="{:.1}" height="{height}" fill-opacity=".04"><title>{} in {}: effect {:+.2}, q = {:.0}</title></rect></a>"#,
                width - 2.0,
                escape(&cell.family_name()),
                escape(&cell.condition.name),
                cell.test.effect,
                cell.test.qvalue,
            );
        }
    }
    let bottom = top + rows.len() as f64 * ROW + 10.0;
    let title = if is_ranking {
        body += &format!(
            r#"<g font-size="10" fill-opacity=".8"><text x="{LEFT}" y="15">lowest tenth</text><text x="{}" y="15" text-anchor="end">highest tenth</text></g>"#,
            right - 2.0
        );
        let fold = libm::exp2(MOST_DOUBLINGS);
        let note = "Sequences with a site in each tenth of the ranking, against what their composition predicts.";
        body += &legend(
            bottom,
            [format!("{fold:.1} times fewer"), format!("{fold:.1} times more")],
            note,
        );
        "Motifs along the ranking"
    } else {
        let note = "Colour is the effect, as a correlation. A dot marks q &lt; 0.05, given the stronger motifs.";
        body += &legend(
            bottom,
            [format!("rarer, or low: −{largest:.2}"), format!("+{largest:.2}: commoner, or high")],
            note,
        );
        "Motif families by condition"
    };
    // Slanted headings reach past the last column by about their height.
    Figure { title: title.into(), svg: svg((right + top).max(GRID), bottom + 32.0, title, &body) }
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
