//! The figure of families by condition: dots for several sets, bars for two, and a heat map for values.

use super::cells::Cell;
use super::stored::Activity;
use crate::base::seq::Strand;
use crate::report::dots::{Dot, DotPlot, DotRow, doublings};
use crate::report::grid::{LEFT, ROW, choice, headings, note, patch, row_label, scale, told_apart};
use crate::report::plot::svg;
use crate::report::view::Figure;
use crate::report::{escape, percent};

/// The cells share this width, within the bounds on each.
const GRID: f64 = 600.0;
const CELL_WIDTHS: (f64, f64) = (22.0, 120.0);
/// The doublings that full colour stands for: along a ranking, and among sets.
const MOST_DOUBLINGS: (f64, f64) = (1.5, 2.0);
/// Added to both counts of a ratio, so that a few sites give a pale cell.
const PSEUDOCOUNT: f64 = 4.0;
/// Each side of the plot of two sets, and the room at its end for the two shares.
const SIDE: f64 = 270.0;
const SHARES: f64 = 84.0;

/// A cell with the place of its card.
type Carded<'a> = (usize, &'a Cell<'a>);

/// A row has every matrix of one family. Each column shows the one that does the most there.
struct Line<'a> {
    lead: &'a Cell<'a>,
    cells: Vec<Carded<'a>>,
}

/// Rows gather under the condition that they mark most, which draws a diagonal.
fn lines<'a>(cells: &'a [Cell<'a>], columns: usize) -> Vec<Line<'a>> {
    let names = Vec::from_iter(cells.iter().map(Cell::family_name));
    let merit = |cell: &Cell| {
        let effect = cell.test.effect;
        (cell.test.is_finding(), if columns == 1 { effect.abs() } else { effect })
    };
    let by_merit = |a: &Carded, b: &Carded| {
        let ((a_is, a_effect), (b_is, b_effect)) = (merit(a.1), merit(b.1));
        a_is.cmp(&b_is).then(a_effect.total_cmp(&b_effect))
    };
    let line = |first: usize| {
        let own =
            Vec::from_iter(cells.iter().enumerate().filter(|one| names[one.0] == names[first]));
        let lead = own.iter().copied().max_by(by_merit)?.1;
        let shown = |column: usize| {
            let here = own.iter().copied().filter(|one| one.1.column == column);
            let best = here.clone().filter(|one| one.1.test.is_finding()).max_by(by_merit);
            best.or(here.into_iter().find(|one| one.1.row == lead.row))
        };
        Some(Line { lead, cells: (0..columns).filter_map(shown).collect() })
    };
    let firsts = (0..cells.len()).filter(|&at| !names[..at].contains(&names[at]));
    let mut lines = Vec::from_iter(firsts.filter_map(line));
    lines.sort_by(|Line { lead: a, .. }, Line { lead: b, .. }| {
        a.column.cmp(&b.column).then(b.test.effect.total_cmp(&a.test.effect))
    });
    lines
}

fn tooltip(cell: &Cell) -> String {
    let (name, test) = (&cell.condition.name, cell.test);
    format!("{} in {name}: effect {:+.2}, q = {:.0}", cell.family_name(), test.effect, test.qvalue)
}

/// The share of a set that has a site, and the share that its composition predicts.
fn shares(cell: &Cell, column: usize) -> [f64; 2] {
    let own = cell.family.shares.get(column).and_then(|parts| parts.last());
    own.map_or([0.0; 2], |own| [own.of_all(own.with_site), own.of_all(own.expected)])
}

fn label(Line { lead, .. }: &Line, y: f64, strand: Strand) -> String {
    row_label(&lead.family_name(), &lead.family.motif, y, strand)
}

fn dots(names: Vec<&str>, lines: &[Line], strand: Strand) -> Figure {
    let dot = |&(card, cell): &Carded| {
        let beyond_composition = |column: usize| {
            let [share, expected] = shares(cell, column);
            doublings(share, expected)
        };
        // Each set counts once, whatever its size.
        let usual = (0..names.len()).map(beyond_composition).sum::<f64>() / names.len() as f64;
        let share = shares(cell, cell.column)[0];
        Some(Dot {
            share,
            doublings: beyond_composition(cell.column) - usual,
            is_finding: cell.test.is_finding(),
            is_framed: false,
            title: format!("{}; {} have a site", tooltip(cell), percent(share)),
            card: Some(card),
        })
    };
    let rows = lines.iter().map(|Line { lead, cells }| DotRow {
        name: lead.family_name(),
        motif: &lead.family.motif,
        dots: cells.iter().map(dot).collect(),
    });
    DotPlot {
        title: "Motif families by condition",
        rows: rows.collect(),
        columns: names.clone(),
        tags: Vec::new(),
        most_doublings: MOST_DOUBLINGS.1,
        size: "Sequences with a site",
        colour: "Sites against the average set, allowing for composition",
        note: "A ring marks q < 0.05, given the stronger motifs.",
        strand,
    }
    .draw()
}

/// A bar points to the set in which a family is commoner.
fn diverging(names: &[&str], lines: &[Line], strand: Strand) -> Figure {
    let lean = |cell: &Cell| {
        let [[own, ours], [other, theirs]] =
            [cell.column, 1 - cell.column].map(|at| shares(cell, at));
        (doublings(own, ours) - doublings(other, theirs)).max(0.0)
    };
    let has_bar = |one: &&Carded| one.1.test.is_finding() && one.1.test.effect > 0.0;
    let bars = lines.iter().flat_map(|line| line.cells.iter().filter(has_bar));
    let most = bars.map(|bar| lean(bar.1)).fold(1.0, f64::max).ceil();
    let (middle, step, top) = (LEFT + SIDE, (SIDE - SHARES) / most, 22.0);
    let mut lines = Vec::from_iter(lines);
    let signed = |line: &Line| lean(line.lead) * if line.lead.column == 0 { -1.0 } else { 1.0 };
    lines.sort_by(|a, b| signed(a).total_cmp(&signed(b)));

    let [first, second] = [0, 1].map(|at| escape(&told_apart(names)[at]));
    let mut body = format!(
        r#"<g font-weight="600"><text x="{}" y="15" text-anchor="end">Commoner in {first}</text><text x="{}" y="15">Commoner in {second}</text></g>"#,
        middle - 8.0,
        middle + 8.0
    );
    for (place, line) in lines.iter().enumerate() {
        let y = top + place as f64 * ROW;
        body += &label(line, y, strand);
        for &(card, cell) in line.cells.iter().filter(has_bar) {
            let (length, is_left) = ((step * lean(cell)).max(1.0), cell.column == 0);
            let (side, anchor) = if is_left { (-1.0, "end") } else { (1.0, "start") };
            body += &patch(
                middle.min(middle + side * length),
                y + 4.0,
                length,
                ROW - 10.0,
                0.85 * side,
            );
            let [own, other] =
                [cell.column, 1 - cell.column].map(|at| percent(shares(cell, at)[0]));
            body += &format!(
                r#"<text x="{:.1}" y="{}" text-anchor="{anchor}" font-size="10" fill-opacity=".8">{own} vs {other}</text>"#,
                middle + side * (length + 5.0),
                y + 15.5
            );
            body += &choice(
                Some(card),
                [middle.min(middle + side * SIDE), y, SIDE, ROW - 2.0],
                &tooltip(cell),
            );
        }
    }
    let bottom = top + lines.len() as f64 * ROW;
    let (mut axis, mut ticks) = (
        format!("M{middle} {top}V{bottom}M{} {bottom}h{}", middle - most * step, 2.0 * most * step),
        String::new(),
    );
    for doubling in -most as i32..=most as i32 {
        let x = middle + f64::from(doubling) * step;
        axis += &format!("M{x:.1} {bottom}v3");
        ticks += &format!(
            r#"<text x="{x:.1}" y="{}">{:.0}</text>"#,
            bottom + 14.0,
            libm::exp2(doubling.abs().into())
        );
    }
    body += &format!(
        r#"<path d="{axis}" fill="none" stroke="currentColor" stroke-opacity=".45"/><g text-anchor="middle" font-size="10" fill-opacity=".8">{ticks}<text x="{middle}" y="{}">times as dense, allowing for composition</text></g>"#,
        bottom + 28.0
    );
    body += &note(
        bottom + 46.0,
        "Each bar has q < 0.05, given the stronger motifs. Beside it are the shares with a site, in that set and in the other.",
    );
    let title = "Motif families in the two conditions";
    Figure { title: title.into(), svg: svg(middle + SIDE, bottom + 52.0, title, &body) }
}

fn heat_map(names: &[&str], lines: &[Line], is_ranking: bool, strand: Strand) -> Figure {
    let width = match is_ranking {
        true => GRID * 0.7,
        false => (GRID / names.len() as f64).clamp(CELL_WIDTHS.0, CELL_WIDTHS.1),
    };
    let (mut body, top) = headings(names, LEFT, width);
    let right = LEFT + width * names.len() as f64;
    let effects = lines.iter().flat_map(|line| &line.cells).map(|one| one.1.test.effect.abs());
    let largest = f64::from(effects.fold(0.01, f32::max));
    for (place, line) in lines.iter().enumerate() {
        let y = top + place as f64 * ROW;
        body += &label(line, y, strand);
        for &(card, cell) in &line.cells {
            let (x, height) = (LEFT + cell.column as f64 * width, ROW - 2.0);
            if is_ranking {
                let step = (width - 2.0) / cell.shares().len() as f64;
                for (bin, part) in cell.shares().iter().enumerate() {
                    let ratio = (f64::from(part.with_site) + PSEUDOCOUNT)
                        / (f64::from(part.expected) + PSEUDOCOUNT);
                    let strength = libm::log2(ratio) / MOST_DOUBLINGS.0;
                    body += &patch(x + bin as f64 * step, y, step, height, strength);
                }
            } else {
                body += &patch(x, y, width - 2.0, height, f64::from(cell.test.effect) / largest);
                if cell.test.is_finding() {
                    let (x, y) = (x + width / 2.0 - 1.0, y + height / 2.0);
                    body += &format!(r#"<circle cx="{x:.1}" cy="{y}" r="2.5"/>"#);
                }
            }
            body += &choice(Some(card), [x, y, width - 2.0, height], &tooltip(cell));
        }
    }
    let y = top + lines.len() as f64 * ROW + 16.0;
    let (title, heading, ends, text) = if is_ranking {
        body += &format!(
            r#"<g font-size="10" fill-opacity=".8"><text x="{LEFT}" y="15">lowest tenth</text><text x="{}" y="15" text-anchor="end">highest tenth</text></g>"#,
            right - 2.0
        );
        let fold = libm::exp2(MOST_DOUBLINGS.0);
        let ends = ["fewer", "more"].map(|word| format!("{fold:.1} times {word}"));
        let text = "Each tenth of the ranking is set against what its composition predicts.";
        ("Motifs along the ranking", "Sequences with a site", ends, text)
    } else {
        let ends = [format!("low: −{largest:.2}"), format!("+{largest:.2}: high")];
        let text = "A dot marks q < 0.05, given the stronger motifs.";
        ("Motif families by condition", "Effect, as a correlation", ends, text)
    };
    body += &(scale((0.0, y), heading, ends, -1.0..1.0) + &note(y + 34.0, text));
    // Slanted headings reach past the last column by about their height.
    Figure { title: title.into(), svg: svg((right + top).max(GRID), y + 40.0, title, &body) }
}

/// The cells come in the order of their cards.
pub fn figure(activity: &Activity, cells: &[Cell]) -> Figure {
    let names = Vec::from_iter(activity.conditions.iter().map(|one| one.name.as_str()));
    let (lines, strand) = (lines(cells, names.len()), Strand::given_if(activity.is_one_strand));
    match (activity.conditions.iter().all(|one| one.is_set), names.len()) {
        (true, 2) if activity.is_pair() => diverging(&names, &lines, strand),
        (true, _) => dots(names, &lines, strand),
        (false, count) => heat_map(&names, &lines, count == 1, strand),
    }
}
