//! The contact map as SVG around a PNG, as a rectangle for each cell would be far larger.

use super::{colouring::shade, stored::HeatMap};
use crate::{
    hic::Bin,
    report::{
        escape,
        model::{Colour, Heat},
        plot::{Axis, svg},
        view::Figure,
    },
};
use base64::Engine;
use std::io::Write;

const RAMP: &[Colour] =
    &[[255, 252, 235], [253, 210, 110], [235, 110, 30], [165, 20, 30], [40, 5, 20]];
const NO_DATA: Colour = [222, 225, 229];
const LEFT: f64 = 52.0;
const TOP: f64 = 20.0;
const SIDE: f64 = 380.0;
const SIZE: (f64, f64) = (LEFT + SIDE + 10.0, TOP + SIDE + 36.0);

/// An 8-bit PNG with a palette.
fn png(rows: &[String]) -> Vec<u8> {
    let chunk = |kind: &[u8], data: &[u8]| {
        let mut sum = flate2::Crc::new();
        [kind, data].iter().for_each(|part| sum.update(part));
        [&(data.len() as u32).to_be_bytes(), kind, data, &sum.sum().to_be_bytes()].concat()
    };
    let shades = (0..HeatMap::LEVELS)
        .map(|level| shade(RAMP, f64::from(level) / f64::from(HeatMap::LEVELS - 1)));
    let palette: Vec<u8> = [NO_DATA].into_iter().chain(shades).flatten().collect();
    // Each row starts with the number of its filter, which is none.
    let pixels: Vec<u8> = rows
        .iter()
        .flat_map(|row| [0].into_iter().chain(row.bytes().map(|level| level.saturating_sub(b' '))))
        .collect();
    let mut packer = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    let packed =
        packer.write_all(&pixels).and_then(|()| packer.finish()).expect("memory takes any write");
    let side = (rows.len() as u32).to_be_bytes();
    let header = [&side[..], &side, &[8, 3, 0, 0, 0]].concat();
    [
        b"\x89PNG\r\n\x1A\n".to_vec(),
        chunk(b"IHDR", &header),
        chunk(b"PLTE", &palette),
        chunk(b"IDAT", &packed),
        chunk(b"IEND", &[]),
    ]
    .concat()
}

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
    let body = format!(
        r#"<text x="{LEFT}" y="12"><tspan font-weight="600">Contacts</tspan>: observed above, fitted below; darker is more</text><image x="{LEFT}" y="{TOP}" width="{SIDE}" height="{SIDE}" image-rendering="pixelated" href="data:image/png;base64,{}"/><g text-anchor="middle" font-size="10" opacity=".8">{}<text x="{}" y="{}">{name}</text><text transform="translate(10 {}) rotate(-90)">{name}</text></g>"#,
        base64::prelude::BASE64_STANDARD.encode(png(&map.rows)),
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
