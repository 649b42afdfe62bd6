//! Ranking the variants, each by the one site that it is most likely to matter for.

use super::listing::{Listing, site};
use super::stored::{
    Excess, ModelChange, MotifExcess, Picture, Ranking, SiteChange, Summary, Variant,
};
use crate::job::landscape::Locator;
use crate::job::landscape::stored::Landscape;
use crate::motifs::variants::excess;
use crate::motifs::variants::priority::{Evidence, chosen};
use crate::motifs::variants::site::Site;

const PICTURES: usize = 100;

pub fn stored_excess(found: excess::Excess, snvs: u64, listing: &Listing) -> Excess {
    let stored = |test: excess::MotifExcess| MotifExcess {
        motif: test.motif,
        lost: (listing.hits[test.motif].len() - listing.gains[test.motif]) as u64,
        gained: listing.gains[test.motif] as u64,
        expected: test.expected,
        pvalue: test.pvalue,
        qvalue: test.qvalue,
        explained_by: test.explained_by,
        standing: test.stands.then(|| listing.library[test.motif].clone()),
    };
    Excess {
        snvs,
        matched: found.matched as u64,
        changing_share: found.changing_share,
        motifs: found.motifs.into_iter().map(stored).collect(),
    }
}

/// The motifs that the set as a whole points to, the strongest first.
pub fn implicated(excess: Option<&Excess>, ranking: Option<&Ranking>) -> Vec<usize> {
    let by_effects = ranking
        .into_iter()
        .flat_map(|all| all.standing.iter().map(|one| all.motifs[one.rank].motif));
    let in_excess =
        excess.into_iter().flat_map(|all| &all.motifs).filter(|test| test.standing.is_some());
    by_effects.chain(in_excess.map(|test| test.motif)).collect()
}

impl Listing<'_> {
    fn site_change(&self, variant: usize, change: usize) -> SiteChange {
        let (own, alleles) = (self.variants[variant].changes[change], self.letters.get(variant));
        let Site { reverse, span, alleles } =
            Site::find(&self.library[own.motif()], alleles, own.delta() > 0.0, self.strand);
        SiteChange {
            change,
            span: [span.start, span.end].map(|at| at as i32 + self.origins[variant]),
            reverse,
            bits: alleles.map(|allele| ((allele.bits * 100.0).round() / 100.0) as f32),
        }
    }

    /// First by how much speaks for a variant: a change to a site, of an implicated motif, in a peak, in an anchor.
    /// A large change in a model's score counts too. Then by the rarity of both changes, and by the site's size.
    pub fn summary(&self, implicated: &[usize], landscape: Option<&Landscape>) -> Vec<Summary> {
        let locator = landscape.map(Locator::new);
        let row = |(at, variant): (usize, &Variant)| {
            let locate = || {
                let (place, locator) = variant.place.as_ref().zip(locator.as_ref())?;
                locator.locate(
                    &place.chromosome,
                    place.position - 1
                        ..place.position + variant.reference.len().saturating_sub(1) as u64,
                )
            };
            let changes =
                variant.changes.iter().map(|one| (one.motif(), one.delta(), one.pvalue()));
            let leaning =
                variant.model.filter(|one| one.is_large()).map_or(0.0, |one| one.delta.into());
            let site = chosen(changes, self.cutoff, implicated, leaning)
                .map(|change| self.site_change(at, change));
            Summary { variant: at, site, setting: locate() }
        };
        let mut rows: Vec<Summary> = self
            .variants
            .iter()
            .chain(self.unchanged.iter().flatten())
            .enumerate()
            .map(row)
            .collect();
        let change = |row: &Summary| {
            row.site.as_ref().map(|site| &self.variants[row.variant].changes[site.change])
        };
        let model = |row: &Summary| {
            let unchanged = || self.unchanged.as_ref()?.get(row.variant - self.variants.len());
            self.variants.get(row.variant).or_else(unchanged)?.model
        };
        let evidence = |row: &Summary| {
            let evidence = Evidence {
                changes_site: row.site.is_some(),
                is_implicated: change(row)
                    .is_some_and(|change| implicated.contains(&change.motif())),
                in_peak: row.setting.as_ref().is_some_and(|setting| setting.peak.is_some()),
                in_anchor: row.setting.as_ref().is_some_and(|setting| setting.anchor.is_some()),
                moves_model: model(row).is_some_and(ModelChange::is_large),
            };
            let of_site = change(row).map_or(1.0, |change| change.pvalue());
            (evidence.weight(), model(row).map(|one| one.rank(of_site)), evidence.is_implicated)
        };
        rows.sort_by(|a, b| {
            let by_change = || {
                change(a).zip(change(b)).map_or(std::cmp::Ordering::Equal, |(a, b)| a.best_first(b))
            };
            evidence(b).cmp(&evidence(a)).then_with(by_change)
        });
        rows
    }

    /// For the first rows: the chosen site, and the best change in the other direction.
    pub fn pictures(&self, summary: &[Summary]) -> Vec<Picture> {
        let picture = |row: &Summary| {
            let (own, changes) = (row.site.as_ref()?.change, &self.variants[row.variant].changes);
            let opposite = changes.iter().position(|other| {
                other.delta() * changes[own].delta() < 0.0
                    && self.cutoff.takes(other.delta(), other.pvalue())
            });
            let shown = |at: usize| {
                let motif = &self.library[changes[at].motif()];
                (
                    at,
                    site(
                        motif,
                        self.letters.get(row.variant),
                        changes[at].delta() > 0.0,
                        self.strand,
                    ),
                )
            };
            Some(Picture {
                variant: row.variant,
                sites: [own].into_iter().chain(opposite).map(shown).collect(),
            })
        };
        summary.iter().filter_map(picture).take(PICTURES).collect()
    }
}
