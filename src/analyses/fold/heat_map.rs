//! The observed and the fitted contacts, in one square.

use super::stored::HeatMap;
use crate::hic::Bin;
use crate::report::escape;
use crate::report::model::Heat;
use crate::report::plot::{Axis, svg};
use crate::report::raster::{self, HEAT};
use crate::report::view::Figure;

const LEFT: f64 = 52.0;
const TOP: f64 = 20.0;
const SIDE: f64 = 380.0;
const SIZE: (f64, f64) = (LEFT + SIDE + 10.0, TOP + SIDE + 36.0);

pub fn draw(map: &HeatMap, bins: &[Bin]) -> Heat {
    let places: Vec<f64> =
        map.row_of.iter().map(|&row| (row as f64 + 0.5) / map.rows.len() as f64).collect();
    let (last, mut first) = (bins.len() - 1, 0);
    let is_single = bins[0].chrom == bins[last].chrom;
    let ticks: Vec<(f64, String)> = if is_single {
        let [start, end] = [0, last].map(|at| bins[at].start.midpoint(bins[at].end) as f64);
        let place =
            |value: f64| places[0] + (value - start) / (end - start) * (places[last] - places[0]);
        Axis { label: "", range: start..end }
            .ticks(7.0)
            .map(|(value, label)| (place(value), label))
            .collect()
    } else {
        let middles = bins.chunk_by(|a, b| a.chrom == b.chrom).filter_map(|chromosome| {
            let [start, end] = [first, first + chromosome.len() - 1].map(|at| places[at]);
            first += chromosome.len();
            let name: String =
                chromosome[0].chrom.trim_start_matches("chr").chars().take(5).collect();
            ((end - start) * SIDE > 6.0 * name.len() as f64)
                .then(|| (start.midpoint(end), escape(&name)))
        });
        middles.collect()
    };
    let label = |(place, label): &(f64, String)| {
        let (x, y) = (LEFT + place * SIDE, TOP + place * SIDE + 3.0);
        format!(
            r#"<text x="{x:.1}" y="{}">{label}</text><text x="{}" y="{y:.1}" text-anchor="end">{label}</text>"#,
            TOP + SIDE + 13.0,
            LEFT - 4.0
        )
    };
    let levels: Vec<u8> =
        map.rows.concat().bytes().map(|level| level.saturating_sub(b' ')).collect();
    let body = format!(
        r#"<text x="{LEFT}" y="12"><tspan font-weight="600">Contacts</tspan>: observed above, fitted below; darker is more</text>{}<g text-anchor="middle" font-size="10" opacity=".8">{}<text x="{}" y="{}">{name}</text><text transform="translate(10 {}) rotate(-90)">{name}</text></g>"#,
        raster::image(&levels, map.rows.len(), HEAT, [LEFT, TOP, SIDE]),
        ticks.iter().map(label).collect::<String>(),
        LEFT + SIDE / 2.0,
        TOP + SIDE + 29.0,
        TOP + SIDE / 2.0,
        name = if is_single { "position (bp)" } else { "chromosome" },
    );
    let figure =
        Figure { title: "Contact map".into(), svg: svg(SIZE.0, SIZE.1, "Contact map", &body) };
    Heat { figure, frame: [LEFT / SIZE.0, TOP / SIZE.1, SIDE / SIZE.0, SIDE / SIZE.1], places }
}
