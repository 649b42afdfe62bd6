//! Gathering the listed changes as they stream by.

use super::stored::{Allele, Change, ModelChange, Place, Site, Variant};
use crate::base::motif::Motif;
use crate::base::seq::Strand;
use crate::base::seq::alphabet::{N, along, decode};
use crate::formats::variants::{Context, Record};
use crate::formats::{grouped, limits};
use crate::motifs::variants::changes::{self, Cutoff};
use crate::motifs::variants::excess::Spectrum;
use crate::motifs::variants::occupancy::best_window;
use crate::motifs::variants::{Alleles, Variants};
use crate::{Error, Result};

/// The letters that a picture shows on either side of the site.
const MARGIN: usize = 2;

pub struct Listing<'a> {
    pub library: &'a [Motif],
    pub strand: Strand,
    /// That of a change to a site.
    pub cutoff: Cutoff,
    /// Those with a listed change, their letters, and where those begin from REF's first.
    pub variants: Vec<Variant>,
    pub letters: Variants,
    pub origins: Vec<i32>,
    /// The others, unless there are too many to hold.
    pub unchanged: Option<Vec<Variant>>,
    pub spectrum: Spectrum,
    /// For each motif, the SNVs among `variants` that change its sites, and how many of them are gains.
    pub hits: Vec<Vec<u32>>,
    pub gains: Vec<usize>,
    changes: u64,
}

pub fn too_many_changes(what: String) -> Error {
    Error::refused(what, "Lower the p-value, or give fewer motifs or variants")
}

impl<'a> Listing<'a> {
    pub fn new(
        library: &'a [Motif],
        (flank, strand): (usize, Strand),
        cutoff: Cutoff,
        holds_all: bool,
    ) -> Self {
        Self {
            library,
            strand,
            cutoff,
            variants: Vec::new(),
            letters: Variants::new(flank),
            origins: Vec::new(),
            unchanged: holds_all.then(Vec::new),
            spectrum: Spectrum::default(),
            hits: vec![Vec::new(); library.len()],
            gains: vec![0; library.len()],
            changes: 0,
        }
    }

    pub fn add(
        &mut self,
        record: &Record,
        (alleles, origin): (Alleles, i32),
        changes: &[changes::Change],
        model: Option<ModelChange>,
    ) -> Result<()> {
        let is_snv = self.spectrum.add(alleles);
        let mut changes: Vec<Change> =
            changes.iter().map(|one| Change::new(one.motif, one.delta, one.pvalue)).collect();
        changes.sort_by(Change::best_first);
        let list = match &mut self.unchanged {
            _ if !changes.is_empty() => &mut self.variants,
            Some(unchanged) => unchanged,
            None => return Ok(()),
        };
        self.changes += changes.len() as u64;
        if self.changes > limits::CHANGES || list.len() == limits::CHANGED_VARIANTS {
            let [changes, variants] = [grouped(limits::CHANGES), grouped(limits::CHANGED_VARIANTS)];
            let cause =
                format!("the list is over the limit of {changes} changes or {variants} variants");
            return Err(too_many_changes(cause));
        }
        for change in
            changes.iter().filter(|one| is_snv && self.cutoff.takes(one.delta(), one.pvalue()))
        {
            self.hits[change.motif()].push(list.len() as u32);
            self.gains[change.motif()] += usize::from(change.delta() > 0.0);
        }
        if !changes.is_empty() {
            self.letters.push_alleles(alleles);
            self.origins.push(origin);
        }
        let place = match &record.context {
            Context::Place { chromosome, position } => {
                Some(Place { chromosome: chromosome.clone(), position: *position })
            }
            Context::Flanks(_) => None,
        };
        let [reference, alternative] = record.alleles().map(decode);
        let (id, effect) = (record.id.clone(), record.effect);
        list.push(Variant { id, place, reference, alternative, effect, changes, model });
        Ok(())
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
