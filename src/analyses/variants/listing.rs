//! Gathering the listed changes as they stream by, with pictures of the largest.

use super::{
    scoring::too_many_changes,
    stored::{Allele, Change, Picture, Place, Site, Variant},
};
use crate::{
    Result,
    base::{
        motif::Motif,
        seq::{
            Strand,
            alphabet::{N, along, decode},
        },
    },
    formats::{
        grouped, limits,
        variants::{Context, Record},
    },
    motifs::variants::{Alleles, occupancy::best_window},
};

const PICTURES: usize = 100;
/// The letters that a picture shows on either side of the site.
const MARGIN: usize = 2;

pub struct Listing<'a> {
    library: &'a [Motif],
    strand: Strand,
    variants: Vec<Variant>,
    changes: u64,
    /// Best first.
    pictures: Vec<(Change, Picture)>,
}

impl<'a> Listing<'a> {
    pub fn new(library: &'a [Motif], strand: Strand) -> Self {
        Self { library, strand, variants: Vec::new(), changes: 0, pictures: Vec::new() }
    }

    /// `changes` are best first.
    pub fn add(
        &mut self,
        record: &Record,
        alleles: Alleles,
        mut changes: Vec<Change>,
    ) -> Result<()> {
        let Some(&best) = changes.first() else { return Ok(()) };
        self.changes += changes.len() as u64;
        if self.changes > limits::CHANGES || self.variants.len() == limits::CHANGED_VARIANTS {
            let [changes, variants] = [grouped(limits::CHANGES), grouped(limits::CHANGED_VARIANTS)];
            let cause =
                format!("the list is over the limit of {changes} changes or {variants} variants");
            return Err(too_many_changes(cause));
        }
        let rank = self.pictures.partition_point(|(other, _)| other.best_first(&best).is_le());
        if rank < PICTURES && best.delta() != 0.0 {
            let opposite = changes.iter().position(|other| other.delta() * best.delta() < 0.0);
            let sites = [0].into_iter().chain(opposite).map(|at| {
                (
                    at,
                    site(
                        &self.library[changes[at].motif()],
                        alleles,
                        changes[at].delta() > 0.0,
                        self.strand,
                    ),
                )
            });
            let picture = Picture { variant: self.variants.len(), sites: sites.collect() };
            self.pictures.insert(rank, (best, picture));
            self.pictures.truncate(PICTURES);
        }
        let place = match &record.context {
            Context::Place { chromosome, position } => {
                Some(Place { chromosome: chromosome.clone(), position: *position })
            }
            Context::Flanks(_) => None,
        };
        let [reference, alternative] = record.alleles().map(decode);
        changes.shrink_to_fit();
        let (id, effect) = (record.id.clone(), record.effect);
        self.variants.push(Variant { id, place, reference, alternative, effect, changes });
        Ok(())
    }

    pub fn count(&self) -> usize {
        self.variants.len()
    }

    pub fn finish(self) -> (Vec<Variant>, Vec<Picture>) {
        (self.variants, self.pictures.into_iter().map(|(_, picture)| picture).collect())
    }
}

/// The best site of the allele that binds more, and the same stretch of the other.
pub fn site(motif: &Motif, alleles: Alleles, is_gain: bool, strand: Strand) -> Site {
    let (bound, width) = (usize::from(is_gain), motif.matrix.width());
    let site = best_window(motif, alleles, bound, strand);
    let changed = alleles.changed(bound);
    // Beside an indel only one flank can line up, which is the one that holds more of the site.
    let keeps_left = changed.start.saturating_sub(site.start)
        >= (site.start + width).saturating_sub(changed.end);
    let shown = |allele: usize| {
        let own = alleles.changed(allele);
        let slide = if keeps_left { 0 } else { own.len() as isize - changed.len() as isize };
        let (first, length) = (site.start as isize + slide - MARGIN as isize, width + 2 * MARGIN);
        let letter =
            |at: isize| usize::try_from(at).ok().and_then(|at| alleles.letters[allele].get(at));
        let letters: Vec<u8> = (first..).take(length).map(|at| *letter(at).unwrap_or(&N)).collect();
        let [start, end] =
            [own.start, own.end].map(|at| (at as isize - first).clamp(0, length as isize) as usize);
        let (start, end) = if site.reverse { (length - end, length - start) } else { (start, end) };
        Allele { letters: decode(&along(&letters, site.reverse).collect::<Vec<_>>()), start, end }
    };
    Site {
        motif: motif.clone(),
        reverse: site.reverse,
        margin: MARGIN,
        reference: shown(0),
        alternative: shown(1),
    }
}
