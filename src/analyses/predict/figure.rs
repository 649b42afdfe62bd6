//! A sequence as a logo of its letters' contributions, above its sites and the effect of every change.

use super::stored::NamedSite;
use crate::base::seq::Strand;
use crate::base::seq::alphabet::{N, decode};
use crate::motifs::word_model::explain::contribution;
use crate::report::escape;
use crate::report::logo::glyph;
use crate::report::plot::{BLUE, ORANGE, svg};
use crate::report::view::Figure;

/// Of a longer sequence, the highest scoring stretch is drawn.
pub const MOST_LETTERS: usize = 600;
const TITLE: &str = "Contribution";
const PER_LINE: usize = 100;
const STEP: f64 = 9.0;
const LEFT: f64 = 40.0;
/// The height of the letter that contributes most, either way.
const TALLEST: f64 = 56.0;
/// The room for the key, for the names of sites, and for the positions.
const KEY: f64 = 26.0;
const NAMES: f64 = 22.0;
const POSITIONS: f64 = 26.0;
const KEY_WIDTH: f64 = 640.0;

pub struct Letter {
    pub code: u8,
    /// Of the score, if it were A, C, G or T.
    pub changes: [f64; 4],
    pub is_edited: bool,
}

/// What the lines of one figure have in common.
struct Layout<'a> {
    /// The place of the first letter in its sequence.
    start: usize,
    sites: &'a [NamedSite],
    strand: Strand,
    /// The largest contribution and the largest change, by size.
    tallest: f64,
    largest: f64,
    /// The room for letters above and below the axis.
    above: f64,
    below: f64,
}

fn x_of(column: usize) -> f64 {
    LEFT + column as f64 * STEP
}

impl Layout<'_> {
    fn logo(&self, letters: &[Letter], axis: f64) -> String {
        let (top, scale) = (axis - self.above, self.above / TALLEST * self.tallest);
        let mut body = format!(
            r#"<path d="M{} {top:.1}h3V{axis:.1}H{}" fill="none" stroke="currentColor" stroke-opacity=".45"/><g text-anchor="end" font-size="9" fill-opacity=".8"><text x="{x}" y="{:.1}">{scale:.2}</text><text x="{x}" y="{:.1}">0</text></g>"#,
            LEFT - 4.0,
            x_of(letters.len()),
            top + 3.0,
            axis + 3.0,
            x = LEFT - 6.0
        );
        for (column, letter) in letters.iter().enumerate().filter(|one| one.1.code < N) {
            let height = contribution(&letter.changes) / self.tallest * TALLEST;
            let corner = (x_of(column), axis - height.max(0.0));
            body.extend(glyph(letter.code.into(), corner, (STEP - 0.5, height.abs()), self.strand));
        }
        body
    }

    /// Those on the line that begins with letter `first`. A site is named where most of it lies.
    fn sites(&self, first: usize, y: f64) -> String {
        let column = |at: usize| at.clamp(first, first + PER_LINE) - first;
        let drawn = |site: &NamedSite| {
            let [left, right] = [site.start, site.end].map(|at| x_of(column(at)));
            let is_named = site.start.midpoint(site.end) / PER_LINE == first / PER_LINE;
            let name: String = site.family.chars().take(if is_named { 16 } else { 0 }).collect();
            (left < right).then(|| {
                format!(
                    r#"<path d="M{} {y:.1}H{}" stroke="currentColor" stroke-width="2"/><text x="{}" y="{:.1}" text-anchor="middle" font-weight="600">{}</text>"#,
                    left + 1.0,
                    right - 1.0,
                    left.midpoint(right),
                    y + 13.0,
                    escape(&name)
                )
            })
        };
        self.sites.iter().filter_map(drawn).collect()
    }

    /// A cell for each letter that each position could have. The page makes the edit that one names.
    fn changes(&self, letters: &[Letter], first: usize, top: f64) -> String {
        let (mut body, mut own, size) = (String::new(), String::new(), STEP - 1.0);
        for code in 0..N {
            let (y, name) = (top + f64::from(code) * STEP, self.strand.spell(&decode(&[code])));
            body += &format!(
                r#"<text x="{}" y="{}" text-anchor="middle" font-size="9" fill-opacity=".8">{name}</text>"#,
                LEFT - 9.0,
                y + 7.0
            );
            for (column, letter) in letters.iter().enumerate() {
                let (x, change) = (x_of(column), letter.changes[usize::from(code)]);
                body += &format!(
                    r#"<rect data-edit="{name}{}" x="{x}" y="{y}" width="{size}" height="{size}" fill="{}" fill-opacity="{:.2}"><title>{} to {name}: {change:+.3}</title></rect>"#,
                    first + column,
                    if change < 0.0 { BLUE } else { ORANGE },
                    change.abs() / self.largest,
                    self.start + first + column + 1
                );
                if letter.code == code {
                    own += &format!("M{} {}h0", x + size / 2.0, y + size / 2.0);
                }
            }
        }
        for (column, letter) in letters.iter().enumerate() {
            let (x, position) = (x_of(column), self.start + first + column + 1);
            if letter.is_edited {
                body += &format!(
                    r#"<path d="M{} {}h{STEP}v{}h-{STEP}z" fill="none" stroke="currentColor"/>"#,
                    x - 0.5,
                    top - 0.5,
                    4.0 * STEP
                );
            }
            if position.is_multiple_of(10) {
                body += &format!(
                    r#"<text x="{}" y="{}" text-anchor="middle" font-size="9" fill-opacity=".8">{position}</text>"#,
                    x + size / 2.0,
                    top + 4.0 * STEP + 10.0
                );
            }
        }
        body + &format!(
            r#"<path d="{own}" stroke="currentColor" stroke-opacity=".55" stroke-width="2.5" stroke-linecap="round" pointer-events="none"/>"#
        )
    }

    fn key(&self) -> String {
        format!(
            r#"<text x="{LEFT}" y="12" font-weight="600">{TITLE} of each letter</text><g transform="translate(70)"><g font-size="10" fill-opacity=".8"><text x="290" y="12" text-anchor="end">Effect of a change:</text><text x="310" y="12">{:.2}</text><text x="370" y="12">{:+.2}</text><text x="430" y="12">the letter that is there</text></g><path d="M298 4h8v8h-8z" fill="{BLUE}"/><path d="M358 4h8v8h-8z" fill="{ORANGE}"/><circle cx="422" cy="8" r="1.3" fill-opacity=".55"/></g>"#,
            -self.largest, self.largest
        )
    }
}

/// `start` is the place of the first letter in its sequence.
pub fn draw(letters: &[Letter], start: usize, sites: &[NamedSite], strand: Strand) -> Figure {
    let most = |sign: f64| {
        letters.iter().map(|one| sign * contribution(&one.changes)).fold(1e-9, f64::max)
    };
    let (tallest, sizes) =
        (most(1.0).max(most(-1.0)), letters.iter().flat_map(|one| one.changes).map(f64::abs));
    let [above, below] = [1.0, -1.0].map(|sign| (most(sign) / tallest * TALLEST).ceil());
    let layout = Layout {
        start,
        sites,
        strand,
        tallest,
        largest: sizes.fold(1e-9, f64::max),
        above: above.max(14.0),
        below,
    };
    let (mut body, mut y) = (layout.key(), KEY);
    for (line, first) in letters.chunks(PER_LINE).zip((0..).step_by(PER_LINE)) {
        y += layout.above;
        body += &layout.logo(line, y);
        y += layout.below + 3.0;
        body += &layout.sites(first, y);
        y += NAMES - 3.0;
        body += &layout.changes(line, first, y);
        y += 4.0 * STEP + POSITIONS;
    }
    let width = (x_of(letters.len().min(PER_LINE)) + 12.0).max(KEY_WIDTH);
    let described = "The contribution of each letter, and the effect of each change";
    Figure { title: TITLE.into(), svg: svg(width, y - 10.0, described, &body) }
}
