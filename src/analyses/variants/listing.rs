//! Gathering the listed changes as they stream by.

use super::stored::{Allele, Change, ModelChange, Place, Site, Variant};
use crate::base::motif::Motif;
use crate::base::seq::Strand;
use crate::base::seq::alphabet::decode;
use crate::formats::variants::{Context, Record};
use crate::formats::{grouped, limits};
use crate::motifs::variants::changes::{self, Cutoff};
use crate::motifs::variants::excess::Spectrum;
use crate::motifs::variants::site::{self, MARGIN, Stretch};
use crate::motifs::variants::{Alleles, Variants};
use crate::{Error, Result};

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
    let found = site::Site::find(motif, alleles, is_gain, strand);
    let [reference, alternative] = found.alleles.map(|Stretch { letters, changed, .. }| Allele {
        letters: decode(&letters),
        start: changed.start,
        end: changed.end,
    });
    Site { motif: motif.clone(), reverse: found.reverse, margin: MARGIN, reference, alternative }
}
