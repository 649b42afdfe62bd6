//! The figure of one locus: its contact map, loops, links, peaks, sites, variants and genes on one axis.

use super::escape;
use super::grid::{RED, shortened};
use super::plot::{Axis, BLUE, GREY, ORANGE, svg};
use super::raster::{self, HEAT};
use super::view::Figure;
use crate::formats::grouped;
use crate::hic::Bin;
use std::ops::Range;

const LEFT: f64 = 78.0;
const WIDTH: f64 = 760.0;
const RIGHT: f64 = 70.0;
const MAP_HEIGHT: f64 = 190.0;
const ARC_HEIGHT: f64 = 54.0;
const BAR_HEIGHT: f64 = 32.0;
const ROW: f64 = 15.0;
const MOST_GENE_ROWS: usize = 6;
const GAP: f64 = 10.0;

/// A square of the contact map that spans the locus.
pub struct Map<'a> {
    /// By rows, as `raster::levels` gives them.
    pub levels: &'a [u8],
    pub side: usize,
    /// The contacts at the two ends of the colour scale.
    pub range: [f64; 2],
}

/// Something in one lane. What the figure is about is drawn in colour, and the rest in grey.
#[derive(Clone, Default)]
pub struct Mark {
    /// For an arc, its two ends.
    pub span: Range<u64>,
    /// From 0 to 1: the height of a bar, or the weight of an arc.
    pub size: f64,
    pub reverse: bool,
    pub label: String,
    pub is_chosen: bool,
}

/// A lane with no marks is left out.
pub struct Locus<'a> {
    pub title: String,
    pub place: Bin,
    pub map: Option<Map<'a>>,
    pub loops: Vec<Mark>,
    pub links: Vec<Mark>,
    pub peaks: Vec<Mark>,
    /// What the sites are of, and the sites.
    pub sites: (String, Vec<Mark>),
    pub variants: Vec<Mark>,
    pub genes: Vec<Mark>,
}

/// What is drawn in a lane, and its height.
type Lane = (String, f64);

fn colour(mark: &Mark, chosen: &'static str) -> &'static str {
    if mark.is_chosen { chosen } else { GREY }
}

/// The chosen ones last, so that they lie on top.
fn layered(marks: &[Mark], draw: impl Fn(&Mark) -> String) -> String {
    let layer = |is_chosen: bool| marks.iter().filter(move |mark| mark.is_chosen == is_chosen);
    layer(false).chain(layer(true)).map(draw).collect()
}

impl Locus<'_> {
    fn x(&self, at: u64) -> f64 {
        let Bin { start, end, .. } = self.place;
        (at.clamp(start, end) - start) as f64 / (end - start).max(1) as f64 * WIDTH
    }

    fn middle(&self, mark: &Mark) -> f64 {
        self.x(mark.span.start.midpoint(mark.span.end))
    }

    /// The half above the diagonal, turned so that the diagonal lies along the axis.
    fn map(&self, Map { levels, side, range }: &Map) -> Lane {
        let edge = WIDTH / std::f64::consts::SQRT_2;
        // Several figures share a page, so each has an id of its own.
        let id = format!(
            "map-{:x}",
            self.title
                .bytes()
                .fold(self.place.start, |sum, byte| sum.wrapping_mul(31).wrapping_add(byte.into()))
        );
        let labels = [range[0], (range[0] * range[1]).sqrt(), range[1]].map(|value| {
            format!("{value:.*}", (1.0 - libm::log10(value).floor()).clamp(0.0, 5.0) as usize)
        });
        let drawn = format!(
            r#"<g transform="translate(0 {MAP_HEIGHT}) scale(1 {}) rotate(-45)"><clipPath id="{id}"><path d="M0 0H{edge:.1}V{edge:.1}z"/></clipPath><g clip-path="url(#{id})">{}</g></g>{}"#,
            2.0 * MAP_HEIGHT / WIDTH,
            raster::image(levels, *side, HEAT, [0.0, 0.0, edge]),
            raster::colour_bar(
                HEAT,
                [WIDTH - 4.0, 10.0, 110.0],
                labels.each_ref().map(String::as_str),
                "contacts"
            )
        );
        let ring = |mark: &Mark| {
            let [left, right] = [mark.span.start, mark.span.end].map(|at| self.x(at));
            let y = MAP_HEIGHT * (1.0 - (right - left) / WIDTH);
            format!(
                r##"<circle cx="{:.1}" cy="{y:.1}" r="6" fill="none" stroke="#0b3fa8"/>"##,
                left.midpoint(right)
            )
        };
        (drawn + &layered(&self.loops, ring), MAP_HEIGHT)
    }

    fn arcs(&self, marks: &[Mark], chosen: &'static str, height: f64) -> Lane {
        let arc = |mark: &Mark| {
            let [left, right] = [mark.span.start, mark.span.end].map(|at| self.x(at));
            let rise = height * ((right - left) / WIDTH).sqrt().max(0.12);
            format!(
                r#"<path d="M{left:.1} {height}Q{:.1} {:.1} {right:.1} {height}" fill="none" stroke="{}" stroke-width="{:.1}" stroke-opacity="{}"/>"#,
                left.midpoint(right),
                height - 2.0 * rise,
                colour(mark, chosen),
                0.6 + 2.4 * mark.size,
                if mark.is_chosen { 0.9 } else { 0.45 }
            )
        };
        (layered(marks, arc), height)
    }

    fn bars(&self) -> Lane {
        let bar = |mark: &Mark| {
            let width = (self.x(mark.span.end) - self.x(mark.span.start)).max(if mark.is_chosen {
                2.5
            } else {
                1.2
            });
            let height = (BAR_HEIGHT * mark.size).max(2.0);
            format!(
                r#"<path d="M{:.1} {BAR_HEIGHT}v-{height:.1}h{width:.1}v{height:.1}z" fill="{}"/>"#,
                self.middle(mark) - width / 2.0,
                colour(mark, BLUE)
            )
        };
        let base = format!(
            r#"<path d="M0 {BAR_HEIGHT}H{WIDTH}" stroke="currentColor" stroke-opacity=".25"/>"#
        );
        (base + &layered(&self.peaks, bar), BAR_HEIGHT)
    }

    /// Each points along its strand.
    fn sites(&self) -> Lane {
        let arrow = |mark: &Mark| {
            let (half, length) = if mark.reverse { (4.0, -8) } else { (-4.0, 8) };
            format!(
                r#"<path d="M{:.1} 2v11l{length} -5.5z" fill="{}"/>"#,
                self.middle(mark) + half,
                colour(mark, ORANGE)
            )
        };
        (layered(&self.sites.1, arrow), ROW)
    }

    fn variants(&self) -> Lane {
        let pin = |mark: &Mark| {
            let (x, colour) = (self.middle(mark), colour(mark, RED));
            let (beside, anchor) =
                if x > 0.8 * WIDTH { (x - 7.0, "end") } else { (x + 7.0, "start") };
            let label = format!(
                r#"<text x="{beside:.1}" y="8" text-anchor="{anchor}" font-size="10">{}</text>"#,
                escape(&shortened(&mark.label, 28))
            );
            let (top, label) = if mark.is_chosen { (4, label.as_str()) } else { (14, "") };
            format!(
                r#"<path d="M{x:.1} 22V{top}" stroke="{colour}"/><circle cx="{x:.1}" cy="{top}" r="2.6" fill="{colour}"/>{label}"#
            )
        };
        (layered(&self.variants, pin), 22.0)
    }

    /// Each in the first row that has room for it and its name. The chosen ones are placed first.
    fn genes(&self) -> Lane {
        let mut sorted: Vec<&Mark> = self.genes.iter().collect();
        sorted.sort_by_key(|gene| (!gene.is_chosen, gene.span.start));
        let (mut rows, mut drawn, mut hidden) = (Vec::<Vec<Range<f64>>>::new(), String::new(), 0);
        for gene in sorted {
            let (left, name) = (self.x(gene.span.start), shortened(&gene.label, 16));
            let (right, room) =
                (self.x(gene.span.end).max(left + 1.0), 6.6 * name.chars().count() as f64 + 10.0);
            let is_left = right + room > WIDTH + RIGHT;
            let taken = if is_left { left - room..right + 6.0 } else { left - 6.0..right + room };
            let is_free = |row: &Vec<Range<f64>>| {
                row.iter().all(|other| other.end <= taken.start || taken.end <= other.start)
            };
            let row = rows.iter().position(is_free).unwrap_or(rows.len());
            if row == MOST_GENE_ROWS {
                hidden += 1;
                continue;
            }
            rows.resize(rows.len().max(row + 1), Vec::new());
            rows[row].push(taken);
            let (y, colour) = ((row as f64 + 0.6) * ROW, colour(gene, BLUE));
            let (start, on) = if gene.reverse { (gene.span.end, -6) } else { (gene.span.start, 6) };
            // The flag stands at the gene's start, and points the way that it is read.
            let flag = format!("M{:.1} {y:.1}v-8l{on} 3l{} 3z", self.x(start), -on);
            let flag = if (self.place.start..=self.place.end).contains(&start) {
                flag.as_str()
            } else {
                ""
            };
            let (beside, anchor) =
                if is_left { (left - 7.0, "end") } else { (right + 7.0, "start") };
            drawn += &format!(
                r#"<path d="M{left:.1} {:.1}H{right:.1}v3H{left:.1}z{flag}" fill="{colour}"/><text x="{beside:.1}" y="{:.1}" text-anchor="{anchor}" font-size="10" font-style="italic" {}>{}</text>"#,
                y - 1.5,
                y + 3.5,
                if gene.is_chosen { r#"font-weight="700""# } else { r#"fill-opacity=".75""# },
                escape(&name)
            );
        }
        let mut height = rows.len() as f64 * ROW;
        if hidden > 0 {
            height += ROW;
            drawn += &format!(
                r#"<text y="{}" font-size="10" fill-opacity=".75">and {hidden} more</text>"#,
                height - 3.0
            );
        }
        (drawn, height)
    }

    fn ruler(&self) -> Lane {
        let axis =
            Axis { label: "", range: self.place.start as f64 / 1e6..self.place.end as f64 / 1e6 };
        let tick = |(at, label): (f64, String)| {
            let x = self.x((at * 1e6).round() as u64);
            format!(
                r#"<path d="M{x:.1} 0v4" stroke="currentColor"/><text x="{x:.1}" y="15" text-anchor="middle" font-size="10">{label} Mb</text>"#
            )
        };
        let line =
            format!(r#"<path d="M0 0H{WIDTH}" stroke="currentColor" stroke-opacity=".45"/>"#);
        (line + &axis.ticks(8.0).map(tick).collect::<String>(), 16.0)
    }

    pub fn figure(&self) -> Figure {
        let Bin { chrom, start, end } = &self.place;
        let with = |marks: &[Mark], lane: Lane| (!marks.is_empty()).then_some(lane);
        let lanes = [
            ("Hi-C", self.map.as_ref().map(|map| self.map(map))),
            ("Loops", with(&self.loops, self.arcs(&self.loops, RED, 0.7 * ARC_HEIGHT))),
            ("Links", with(&self.links, self.arcs(&self.links, BLUE, ARC_HEIGHT))),
            ("Peaks", with(&self.peaks, self.bars())),
            (self.sites.0.as_str(), with(&self.sites.1, self.sites())),
            ("Variants", with(&self.variants, self.variants())),
            ("Genes", with(&self.genes, self.genes())),
            ("", Some(self.ruler())),
        ];
        let place = format!("{chrom}:{}-{}", grouped(start + 1), grouped(*end));
        let mut body = format!(
            r#"<text x="{LEFT}" y="13"><tspan font-weight="600">{}</tspan><tspan dx="10" fill-opacity=".75">{}</tspan></text>"#,
            escape(&shortened(&self.title, 80)),
            escape(&place)
        );
        let mut top = 24.0;
        for (name, (drawn, height)) in lanes.into_iter().filter_map(|lane| Some((lane.0, lane.1?)))
        {
            body += &format!(
                r#"<g transform="translate({LEFT} {top})"><text x="-14" y="{}" text-anchor="end" font-size="10" fill-opacity=".75">{}</text>{drawn}</g>"#,
                if name == "Genes" { 12.0 } else { height - 2.0 },
                escape(&shortened(name, 11))
            );
            top += height + GAP;
        }
        let svg = svg(LEFT + WIDTH + RIGHT, top, &format!("{}, {place}", self.title), &body);
        Figure { title: self.title.clone(), svg }
    }
}
