//! What the results on contact maps store and draw alike: tracks along a chromosome, excerpts of a
//! map, and squares of observed over expected contacts.

mod stored;

use super::escape;
use super::plot::{Axis, BLUE, GREY, ORANGE, svg};
use super::raster::{self, DIVERGING};
use super::view::Figure;
use crate::hic::Bin;
use crate::hic::features::pictures;
pub use stored::{Excerpt, PileUp, Profile};

/// To three decimals, and nothing for NaN.
pub(crate) fn known(value: f64) -> Option<f64> {
    Some(rounded(value)).filter(|value| value.is_finite())
}

pub(crate) fn rounded(value: f64) -> f64 {
    (value * 1e3).round() / 1e3
}

pub(crate) fn known_rows(rows: Vec<Vec<f64>>) -> Vec<Vec<Option<f64>>> {
    rows.into_iter().map(|row| row.into_iter().map(known).collect()).collect()
}

/// Whether a stretch is one that a chromosome could have.
pub(crate) fn is_possible(place: &Bin) -> bool {
    place.start <= place.end && place.end < 1 << 48
}

impl Profile {
    /// A value for each bin of a region.
    pub(crate) fn of_bins(region: &Bin, step: u64, values: &[f32]) -> Self {
        let values = values.iter().map(|&value| known(value.into()).map(|value| value as f32));
        Self { place: region.clone(), step, values: values.collect() }
    }

    /// A value for the start of each bin, which stands for half a bin on either side.
    pub(crate) fn of_edges(region: &Bin, step: u64, values: &[f32]) -> Self {
        let place = Bin { start: region.end.min(region.start + step - step / 2), ..region.clone() };
        Self::of_bins(&place, step, values.get(1..).unwrap_or_default())
    }

    pub(crate) fn is_sound(&self) -> bool {
        is_possible(&self.place) && (1..1 << 32).contains(&self.step)
    }

    /// The start, the end and the value of each step that has one.
    pub(crate) fn steps(&self) -> impl Iterator<Item = (u64, u64, f32)> {
        let starts = (self.place.start..self.place.end).step_by(self.step as usize);
        let step = |(start, value): (u64, &Option<f32>)| {
            Some((start, self.place.end.min(start + self.step), (*value)?))
        };
        starts.zip(&self.values).filter_map(step)
    }
}

pub fn bedgraph<'a>(profiles: impl IntoIterator<Item = &'a Profile>) -> String {
    let lines = profiles.into_iter().flat_map(|profile| {
        let chrom = crate::formats::table::text_cell(&profile.place.chrom);
        profile
            .steps()
            .map(move |(start, end, value)| format!("{chrom}\t{start}\t{end}\t{value:.3}\n"))
    });
    lines.collect()
}

impl Excerpt {
    /// `found` counts its bins, which are of this size, from the start of the region.
    pub(crate) fn new(region: &Bin, resolution: u64, found: &pictures::Excerpt) -> Self {
        // Three significant digits are more than colours show.
        let short = |value: &f32| {
            format!("{value:.2e}").parse().ok().filter(|value: &f32| value.is_finite())
        };
        Self {
            chrom: region.chrom.clone(),
            start: region.start + found.bins.start as u64 * resolution,
            resolution: resolution * found.merged as u64,
            rows: found.rows.iter().map(|row| row.iter().map(short).collect()).collect(),
        }
    }

    pub(crate) fn place(&self) -> Bin {
        let end = self.start.saturating_add(self.resolution.saturating_mul(self.rows.len() as u64));
        Bin { chrom: self.chrom.clone(), start: self.start, end }
    }

    pub(crate) fn is_sound(&self) -> bool {
        let side = self.rows.len();
        let is_triangle = self.rows.iter().enumerate().all(|(at, row)| row.len() == side - at);
        side > 0 && self.resolution > 0 && is_triangle && is_possible(&self.place())
    }
}

impl PileUp {
    /// Nothing if no loop has data.
    pub(crate) fn of<'a>(surroundings: impl Iterator<Item = &'a Vec<f32>>) -> Option<Self> {
        let (loops, rows) = pictures::pile_up(surroundings);
        (loops > 0).then(|| Self { loops, rows: known_rows(rows) })
    }
}

/// Cuts a text to at most `letters` letters.
pub fn shortened(text: &str, letters: usize) -> String {
    match text.chars().count() > letters {
        true => text.chars().take(letters.saturating_sub(1)).chain(['…']).collect(),
        false => text.into(),
    }
}

/// A square of observed over expected contacts, under its title.
pub struct Panel<'a> {
    pub title: String,
    pub rows: &'a [Vec<Option<f64>>],
}

/// Rows of panels on one colour scale. `ends` label both ends of each axis.
pub fn enrichment(title: &str, panels: &[Vec<Panel>], side: f64, ends: [&str; 2]) -> Figure {
    const TITLE: f64 = 20.0;
    const GAP: f64 = 14.0;
    let values = panels.iter().flatten().flat_map(|panel| panel.rows).flatten().flatten();
    let most = values.fold(2.0, |most: f64, &value| value.max(most)).ceil().min(99.0);
    let share =
        |value: &Option<f64>| value.map(|value| 0.5 + libm::log(value) / libm::log(most) / 2.0);
    let (mut body, [low, high]) = (String::new(), ends.map(escape));
    for (row, panels) in (0..).zip(panels) {
        for (column, Panel { title, rows }) in (0..).zip(panels) {
            body += &format!(
                r#"<g transform="translate({} {})"><text y="12" font-weight="600">{}</text>{}</g>"#,
                f64::from(column) * (side + GAP),
                f64::from(row) * (side + TITLE + GAP / 2.0),
                escape(&shortened(title, (side / 7.0) as usize)),
                raster::image(
                    &raster::levels(rows.iter().flatten().map(share)),
                    rows.len(),
                    DIVERGING,
                    [0.0, TITLE, side]
                ),
            );
        }
    }
    let width = panels.iter().map(Vec::len).max().unwrap_or(1) as f64 * (side + GAP) - GAP;
    let height = panels.len() as f64 * (side + TITLE + GAP / 2.0) + GAP / 2.0;
    body += &format!(
        r#"<g font-size="10" fill-opacity=".8"><text y="{height}">{low}</text><text x="{side}" y="{height}" text-anchor="end">{high}</text></g>"#
    );
    let labels = [&format!("1/{most}"), "1", &format!("{most}×")];
    body +=
        &raster::colour_bar(DIVERGING, [width + 10.0, TITLE, side], labels, "observed / expected");
    Figure { title: title.into(), svg: svg(width + 75.0, height + 5.0, title, &body) }
}

/// Tracks of about ±2 on one axis, each with its label and whether it is sure enough to colour.
pub fn strips(title: &str, tracks: &[(String, &Profile, bool)]) -> Figure {
    const LEFT: f64 = 110.0;
    const WIDTH: f64 = 560.0;
    const TOP: f64 = 20.0;
    let row = if tracks.len() > 8 { 22.0 } else { 44.0 };
    let start = tracks.iter().map(|track| track.1.place.start).min().unwrap_or(0) as f64;
    let end =
        (tracks.iter().map(|track| track.1.place.end).max().unwrap_or(0) as f64).max(start + 1.0);
    let x = |at: f64| (at - start) / (end - start) * WIDTH;
    let mut body = format!(r#"<text x="{LEFT}" y="12" font-weight="600">{}</text>"#, escape(title));
    for (at, (label, profile, is_sure)) in (0..).zip(tracks) {
        // The mean in each pixel.
        let mut sums = vec![[0.0; 2]; WIDTH as usize + 1];
        for (start, end, value) in profile.steps() {
            let [left, right] = [start, end].map(|at| x(at as f64) as usize);
            for sum in &mut sums[left..right.max(left + 1)] {
                *sum = [sum[0] + f64::from(value), sum[1] + 1.0];
            }
        }
        let path = |sign: f64, colour: &str| {
            let means = sums
                .iter()
                .map(|sum| sum[0] / sum[1])
                .enumerate()
                .filter(|mean| mean.1 * sign > 0.0);
            let bars = means
                .map(|(x, mean)| format!("M{x}.5 0v{:.1}", -mean.clamp(-2.2, 2.2) * row / 4.6));
            let colour = if *is_sure { colour } else { GREY };
            format!(r#"<path d="{}" stroke="{colour}"/>"#, bars.collect::<String>())
        };
        body += &format!(
            r#"<g transform="translate({LEFT} {})"><text x="-6" y="3.5" text-anchor="end" font-size="10">{}</text>{}{}</g>"#,
            TOP + (f64::from(at) + 0.5) * row,
            escape(&shortened(label, 16)),
            path(1.0, BLUE),
            path(-1.0, ORANGE),
        );
    }
    let bottom = TOP + tracks.len() as f64 * row;
    for (at, label) in (Axis { label: "", range: start / 1e6..end / 1e6 }).ticks(8.0) {
        body += &format!(
            r#"<path d="M{x:.1} {bottom}v4" stroke="currentColor"/><text x="{x:.1}" y="{}" text-anchor="middle" font-size="10">{label} Mb</text>"#,
            bottom + 15.0,
            x = LEFT + x(at * 1e6),
        );
    }
    Figure { title: title.into(), svg: svg(LEFT + WIDTH + 24.0, bottom + 20.0, title, &body) }
}
