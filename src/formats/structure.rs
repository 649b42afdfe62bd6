//! 3D chromosome structures as a table of loci, and as PDB.

use super::table::{self, Separator};
use super::{Source, Text, limits, quoted};
use crate::Result;
use crate::hic::{Bin, Point, distance};

pub const COLUMNS: [&str; 6] = ["chrom", "start", "end", "x", "y", "z"];
/// The distance between the alpha carbons of a protein, in angstroms, which viewers are tuned for.
const USUAL_STEP: f64 = 3.8;
const HEADER: &str = "HEADER    CHROMOSOME STRUCTURE FROM MOTIFOLD\n";
const CHAINS: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789";

fn separator_of(heading: &str) -> Option<Separator> {
    Separator::ALL.into_iter().find(|separator| separator.split(heading).starts_with(&COLUMNS))
}

pub fn is_structure(lines: &[String]) -> bool {
    separator_of(&lines[0]).is_some()
}

pub fn read(source: &Source) -> Result<(Vec<Bin>, Vec<Point>)> {
    let (mut text, mut separator, mut loci) =
        (Text::open(source, limits::LINE_BYTES as u64 * 5)?, None, Vec::new());
    while let Some(line) = text.line()? {
        let Some(cells) = separator.map(|separator: Separator| separator.split(&line)) else {
            separator = separator_of(&line);
            continue;
        };
        let locus = || {
            let [chrom, start, end, x, y, z, ..] = cells[..] else { return None };
            let bin =
                Bin { chrom: chrom.into(), start: table::whole(start)?, end: table::whole(end)? };
            let point = [table::decimal(x)?, table::decimal(y)?, table::decimal(z)?];
            Some((bin, point)).filter(|(bin, point)| {
                bin.start < bin.end && point.iter().all(|value| value.abs() < 1e15)
            })
        };
        if !cells.is_empty() {
            loci.push(locus().ok_or_else(|| {
                text.refuse(
                    format!("{} is not a locus", quoted(&line)),
                    "Give chrom, start, end, x, y and z",
                )
            })?);
        }
    }
    Ok(loci.into_iter().unzip())
}

/// One alpha carbon for each locus and one chain for each chromosome, with bonds between bins that
/// abut. `values` fill the B-factor column, scaled from 0 to 99.
pub fn pdb(bins: &[Bin], points: &[Point], values: &[f64], scale: f64) -> String {
    format!("{HEADER}{}{}", atoms(bins, points, values, scale), bonds(bins))
}

/// The same for several structures of the same loci, each as a model.
pub fn pdb_models(bins: &[Bin], models: &[Vec<Point>], values: &[f64], scale: f64) -> String {
    let model = |(number, points): (u32, &Vec<Point>)| {
        format!("MODEL     {number:>4}\n{}ENDMDL\n", atoms(bins, points, values, scale))
    };
    format!("{HEADER}{}{}", (1..).zip(models).map(model).collect::<String>(), bonds(bins))
}

/// One for all of these, at which the first has the usual step.
pub fn pdb_scale(models: &[&[Point]]) -> f64 {
    let links = models.iter().take(1).flat_map(|points| points.windows(2));
    let mut steps: Vec<f64> = links.map(|pair| distance(&pair[0], &pair[1])).collect();
    steps.sort_by(f64::total_cmp);
    let all = models.iter().flat_map(|points| points.as_flattened());
    let farthest = all.fold(1e-9, |most, value| value.abs().max(most));
    // A coordinate has eight characters.
    (USUAL_STEP / steps.get(steps.len() / 2).map_or(1.0, |&step| step.max(1e-9)))
        .min(999.0 / farthest)
}

fn atoms(bins: &[Bin], points: &[Point], values: &[f64], scale: f64) -> String {
    let (low, high) = values
        .iter()
        .fold((f64::MAX, f64::MIN), |(low, high), &value| (value.min(low), value.max(high)));

    let (mut text, mut serial) = (String::new(), 0);
    for (chromosome, &chain) in bins.chunk_by(|a, b| a.chrom == b.chrom).zip(CHAINS.iter().cycle())
    {
        for residue in 1..=chromosome.len() {
            let ([x, y, z], shade) = (
                points[serial].map(|value| value * scale),
                99.0 * (values[serial] - low) / (high - low).max(1e-300),
            );
            serial += 1;
            text += &format!(
                "ATOM  {serial:>5}  CA  GLY {}{residue:>4}    {x:>8.3}{y:>8.3}{z:>8.3}  1.00{shade:>6.2}           C  \n",
                chain as char
            );
        }
    }
    text
}

/// The bonds between neighbouring bins, and the line that ends the file.
fn bonds(bins: &[Bin]) -> String {
    let mut text = String::new();
    for (serial, pair) in (1..).zip(bins.windows(2)) {
        if pair[0].chrom == pair[1].chrom && pair[0].end == pair[1].start {
            text += &format!("CONECT{serial:>5}{:>5}\n", serial + 1);
        }
    }
    text + "END\n"
}
