//! The figures of a module: amino-acid logos, and where its components lie.

use super::stored::MapRow;
use crate::report::escape;
use crate::report::plot::svg;
use crate::report::view::Figure;
use std::collections::BTreeMap;

/// Okabe and Ito's palette, without its black and yellow.
const COLOURS: [&str; 6] = ["#1f7fc4", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9"];

fn colour_of(residue: char) -> &'static str {
    let class =
        ["KRH", "FWY", "STNQ", "GPC", "DE"].iter().position(|class| class.contains(residue));
    class.map_or("currentColor", |class| COLOURS[class])
}

/// Each column lists the residues that were seen there.
pub fn protein_logo(title: &str, columns: &[String]) -> Figure {
    const MOST_BITS: f64 = 4.32;
    // A capital letter of this size is about 14 high.
    let (font_size, capital) = (20, 14.4);
    let mut body = format!(
        r#"<text x="32" y="12">{}</text><path d="M29 22h3V82h-3" fill="none" stroke="currentColor" stroke-opacity=".45"/><g text-anchor="end" font-size="10" fill-opacity=".8"><text x="26" y="27">4.3</text><text x="26" y="84">0</text><text transform="translate(11 46) rotate(-90)">bits</text></g><g font-size="{font_size}" font-weight="700" text-anchor="middle">"#,
        escape(&title.chars().take(48).collect::<String>())
    );
    for (column, x) in columns.iter().zip((45..).step_by(19)) {
        let mut counts = BTreeMap::<char, f64>::new();
        column
            .chars()
            .filter(char::is_ascii_uppercase)
            .for_each(|letter| *counts.entry(letter).or_default() += 1.0 / column.len() as f64);
        let bits = MOST_BITS + counts.values().map(|share| share * libm::log2(*share)).sum::<f64>();
        let (mut stack, mut base) = (Vec::from_iter(counts), 82.0);
        stack.sort_by(|a, b| a.1.total_cmp(&b.1));
        for (letter, share) in stack {
            let height = share * bits.max(0.0) / MOST_BITS * 60.0;
            if height >= 0.5 {
                body += &format!(
                    r#"<text transform="matrix(1 0 0 {:.2} {x} {base:.1})" fill="{}">{letter}</text>"#,
                    height / capital,
                    colour_of(letter)
                );
            }
            base -= height;
        }
    }
    let width = (38 + 19 * columns.len()).max(36 + 7 * title.len().min(48));
    Figure {
        title: title.into(),
        svg: svg(width as f64, 88.0, &format!("Sequence logo: {title}"), &(body + "</g>")),
    }
}

pub fn component_map(names: &[&str], rows: &[MapRow]) -> Figure {
    const TITLE: &str = "Where the components lie";
    let (longest, top) =
        (rows.iter().map(|row| row.length).max().unwrap_or(1), 24 + 14 * names.len());
    let x_of = |at: usize| 130.0 + 420.0 * at as f64 / longest as f64;
    let cut = |text: &str, most| escape(&text.chars().take(most).collect::<String>());
    let mut body =
        format!(r#"<text x="130" y="12" font-weight="600">{TITLE}</text><g font-size="10">"#);
    for ((name, colour), y) in names.iter().zip(COLOURS.iter().cycle()).zip((18..).step_by(14)) {
        body += &format!(
            r#"<rect x="130" y="{y}" width="9" height="9" fill="{colour}"/><text x="144" y="{}">{}</text>"#,
            y + 8,
            cut(name, 60)
        );
    }
    for (row, y) in rows.iter().zip((top..).step_by(11)) {
        body += &format!(
            r#"<text x="124" y="{}" text-anchor="end" font-size="9">{}</text><path d="M130 {}H{:.1}" stroke="currentColor" stroke-opacity=".3"/>"#,
            y + 7,
            cut(&row.name, 22),
            y + 4,
            x_of(row.length)
        );
        for &(component, start, end) in &row.sites {
            let (left, colour) = (x_of(start as usize), COLOURS[component % COLOURS.len()]);
            body += &format!(
                r#"<rect x="{left:.1}" y="{y}" width="{:.1}" height="8" fill="{colour}"/>"#,
                (x_of(end as usize) - left).max(2.5)
            );
        }
    }
    let bottom = top + 11 * rows.len() + 12;
    body += &format!(
        r#"<text x="130" y="{bottom}">1</text><g text-anchor="end"><text x="370" y="{bottom}">position</text><text x="550" y="{bottom}">{longest}</text></g></g>"#
    );
    Figure { title: TITLE.into(), svg: svg(560.0, bottom as f64 + 6.0, TITLE, &body) }
}
