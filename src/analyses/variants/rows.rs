//! Every listed change as a row, and the picture of any of them, from the run's own files.

use super::{
    listing::site,
    placing::{Losses, Placer},
    section::{COLUMNS, table, variant_card},
    stored::{Picture, Variant, Variants},
};
use crate::{
    Error, Result,
    base::seq::{Strand, alphabet::decode},
    formats::{
        genome::Genome,
        variants::{Context, Reader},
    },
    job::{RunFiles, input::INPUT},
    motifs::variants,
    report::{rows::Rows, table::Cell, view::Card},
};
use std::rc::Rc;

pub const CHANGES: &str = "changes";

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

/// A report holds the pictures of the largest changes alone.
pub fn card(found: &Variants, row: usize, files: &RunFiles) -> Result<Option<Card>> {
    let Some([at, own]) = places(found).nth(row).map(|place| place.map(|at| at as usize)) else {
        return Ok(None);
    };
    let (variant, change) = (&found.variants[at], found.variants[at].changes[own]);
    let stored = found.pictures.iter().find(|picture| picture.variant == at && own == 0);
    if let Some(picture) = stored {
        return Ok(variant_card(found, picture));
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
    Ok(variant_card(found, &Picture { variant: at, sites: sites.collect() }))
}
