//! Colour ramps, and squares of coloured cells as a PNG within SVG, since a rectangle for each cell
//! would be far larger.

use super::escape;
use super::model::{Colour, css};
use base64::Engine;
use std::io::Write;

pub const HEAT: &[Colour] =
    &[[255, 252, 235], [253, 210, 110], [235, 110, 30], [165, 20, 30], [40, 5, 20]];
pub const DIVERGING: &[Colour] =
    &[[20, 70, 140], [110, 165, 215], [248, 248, 246], [235, 140, 80], [150, 25, 25]];
const NO_DATA: Colour = [222, 225, 229];
const LEVELS: u8 = 64;

pub fn shade(ramp: &[Colour], share: f64) -> Colour {
    let along = share.clamp(0.0, 1.0) * (ramp.len() - 1) as f64;
    let stop = (along as usize).min(ramp.len() - 2);
    let rest = along - stop as f64;
    [0, 1, 2].map(|channel| {
        (f64::from(ramp[stop][channel]) * (1.0 - rest) + f64::from(ramp[stop + 1][channel]) * rest)
            as u8
    })
}

/// From 1 up for places along a ramp, and 0 for no data.
pub fn levels(shares: impl Iterator<Item = Option<f64>>) -> Vec<u8> {
    let level = |share: f64| 1 + (share.clamp(0.0, 1.0) * f64::from(LEVELS - 1)).round() as u8;
    shares.map(|share| share.filter(|share| !share.is_nan()).map_or(0, level)).collect()
}

/// An 8-bit PNG with a palette.
fn png(levels: &[u8], side: usize, ramp: &[Colour]) -> Vec<u8> {
    let chunk = |kind: &[u8], data: &[u8]| {
        let mut sum = flate2::Crc::new();
        [kind, data].iter().for_each(|part| sum.update(part));
        [&(data.len() as u32).to_be_bytes(), kind, data, &sum.sum().to_be_bytes()].concat()
    };
    let shades = (0..LEVELS).map(|level| shade(ramp, f64::from(level) / f64::from(LEVELS - 1)));
    let palette: Vec<u8> = [NO_DATA].into_iter().chain(shades).flatten().collect();
    // Each row starts with the number of its filter, which is none.
    let pixels: Vec<u8> = levels.chunks(side.max(1)).flat_map(|row| [&[0], row].concat()).collect();
    let mut packer = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
    let packed =
        packer.write_all(&pixels).and_then(|()| packer.finish()).expect("memory takes any write");
    let side = (side as u32).to_be_bytes();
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

/// `levels` are by rows of `side` cells. The place is the left, the top and the length of a side.
pub fn image(levels: &[u8], side: usize, ramp: &[Colour], [x, y, size]: [f64; 3]) -> String {
    format!(
        r#"<image x="{x}" y="{y}" width="{size}" height="{size}" image-rendering="pixelated" href="data:image/png;base64,{}"/>"#,
        base64::prelude::BASE64_STANDARD.encode(png(levels, side, ramp))
    )
}

/// An upright bar, with labels for its bottom, middle and top. With its title it is 65 wide.
pub fn colour_bar(
    ramp: &[Colour],
    [x, y, height]: [f64; 3],
    labels: [&str; 3],
    title: &str,
) -> String {
    const STEPS: u32 = 32;
    let step = height / f64::from(STEPS);
    let bands = (0..STEPS).map(|at| {
        let colour = css(shade(ramp, 1.0 - f64::from(at) / f64::from(STEPS - 1)));
        format!(
            r#"<rect y="{:.1}" width="10" height="{:.1}" fill="{colour}"/>"#,
            f64::from(at) * step,
            step + 0.5
        )
    });
    let texts = [height, height / 2.0 + 3.5, 8.0].into_iter().zip(labels);
    let texts =
        texts.map(|(y, label)| format!(r#"<text x="13" y="{y:.1}">{}</text>"#, escape(label)));
    format!(
        r#"<g transform="translate({x} {y})" font-size="10">{}<text transform="translate(60 {}) rotate(-90)" text-anchor="middle">{}</text></g>"#,
        bands.chain(texts).collect::<String>(),
        height / 2.0,
        escape(title)
    )
}
