//! Every listed change as a row, and the picture of any of them, from the run's own files.

use super::listing::site;
use super::placing::{Losses, Placer};
use super::stored::{Change, Picture, Variant, Variants};
use crate::base::seq::Strand;
use crate::base::seq::alphabet::decode;
use crate::base::stats::Log10;
use crate::formats::genome::Genome;
use crate::formats::variants::{Context, Reader};
use crate::job::RunFiles;
use crate::job::input::INPUT;
use crate::motifs::variants;
use crate::report::rows::Rows;
use crate::report::table::{Cell, Table};
use crate::{Error, Result};
use std::rc::Rc;

pub const CHANGES: &str = "changes";
const COLUMNS: &str = "id motif_id motif_name delta pvalue chrom pos ref alt effect";

/// With four digits that count, since even a small change has a direction.
fn delta_cell(delta: f64) -> Cell {
    let text = match delta.abs() {
        0.0 => "0".into(),
        ..0.1 => format!("{delta:.3e}"),
        _ => format!("{delta:.4}"),
    };
    Cell::Number(text, delta)
}

pub fn table<'a>(
    found: &Variants,
    changes: impl Iterator<Item = (&'a Variant, &'a Change)>,
) -> Table {
    let row = |(variant, change): (&Variant, &Change)| {
        let (motif, place) = (found.motifs.get(change.motif())?, variant.place.as_ref());
        Some(vec![
            Cell::text(&variant.id),
            Cell::text(&motif.id),
            Cell::text(&motif.name),
            delta_cell(change.delta()),
            Cell::chance(Log10::of(change.pvalue())),
            Cell::text(place.map_or("", |place| &place.chromosome)),
            place.map_or(Cell::text(""), |place| Cell::whole(place.position)),
            Cell::text(&variant.reference),
            Cell::text(&variant.alternative),
            variant
                .effect
                .map_or(Cell::text(""), |effect| Cell::Number(format!("{effect:?}"), effect)),
        ])
    };
    Table::new("variants", COLUMNS, changes.filter_map(row))
}

/// Of each row, the index of its variant and that of its change among the variant's.
fn places(found: &Variants) -> impl Iterator<Item = [u32; 2]> {
    let of = |(at, variant): (u32, &Variant)| {
        (0..variant.changes.len() as u32).map(move |own| [at, own])
    };
    (0..).zip(&found.variants).flat_map(of)
}

pub fn changes(found: &Variants) -> Rows<'_> {
    let places: Rc<[[u32; 2]]> = places(found).collect();
    let count = places.len();
    let change = move |row: usize| {
        let variant = &found.variants[places[row][0] as usize];
        (variant, &variant.changes[places[row][1] as usize])
    };
    let ranked = change.clone();
    let row = move |row| {
        let blank = || COLUMNS.split(' ').map(|_| Cell::text("")).collect();
        table(found, [change(row)].into_iter()).rows.pop().unwrap_or_else(blank)
    };
    Rows::new("variants", COLUMNS, count, row)
        .ranked(move |a, b| ranked(a).1.best_first(ranked(b).1))
}

pub fn place(found: &Variants, row: usize) -> Option<[usize; 2]> {
    places(found).nth(row).map(|place| place.map(|at| at as usize))
}

/// That of one change of one variant. A report holds the pictures of the first variants alone.
pub fn picture(found: &Variants, [at, own]: [usize; 2], files: &RunFiles) -> Result<Picture> {
    let (variant, change) = (&found.variants[at], found.variants[at].changes[own]);
    let is_it = |picture: &&Picture| picture.variant == at && picture.sites[0].0 == own;
    if let Some(picture) = found.pictures.iter().find(is_it) {
        return Ok(picture.clone());
    }
    let gone = |what: &str| {
        let cause = format!("the {what} of this run is no longer at hand");
        Error::refused(cause, "Add it and run again to see this picture")
    };
    let id = found.motifs.get(change.motif()).map(|motif| &motif.id);
    let motif = files.library.get(change.motif()).filter(|motif| Some(&motif.id) == id);
    let motif = motif.ok_or_else(|| gone("library"))?;
    let mut reader = Reader::open(&(files.open)(INPUT, "").ok_or_else(|| gone("input"))?)?;
    let open_genome = |_| {
        let source = (files.open)("genome", "").ok_or_else(|| gone("genome"))?;
        Genome::open(&source, |suffix: &str| (files.open)("genome", suffix), false)
    };
    let mut genome = variant.place.as_ref().map(open_genome).transpose()?;
    let strand = Strand::given_if(found.is_rna && genome.is_none());
    let flank = variants::Variants::flank_for(motif.matrix.width());
    let (mut placer, mut one) = (Placer::new(genome.as_mut()), variants::Variants::new(flank));
    while one.iter().next().is_none() {
        let mut records = [reader.record()?.ok_or_else(|| gone("input"))?];
        let is_there = match (&records[0].context, &variant.place) {
            (Context::Place { position, .. }, Some(place)) => *position == place.position,
            _ => true,
        };
        if records[0].id != variant.id || !is_there {
            continue;
        }
        let flanks = placer.flanks(&mut records, flank, &mut Losses::default())?.pop().flatten();
        let alleles = records[0].alleles();
        let is_it = alleles.map(decode) == [variant.reference.as_str(), &variant.alternative];
        if let Some([left, right]) = flanks.filter(|_| is_it) {
            one.push(&left, alleles, &right);
        }
    }
    let sites = one.iter().map(|alleles| (own, site(motif, alleles, change.delta() > 0.0, strand)));
    Ok(Picture { variant: at, sites: sites.collect() })
}
