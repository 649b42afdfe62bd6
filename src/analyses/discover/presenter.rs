//! Turning what a method finds, as it comes, into the report's list of named and ranked motifs.

use super::{
    describe::{Describe, Described, Found, Unmasked},
    peaks::BestSites,
    settings::{Method, SearchSettings},
    stored::{Discovered, Discovery},
};
use crate::seq::Strand;
use crate::{
    Result,
    analyses::scan::spool::{Listing, Watcher, spool_listed, spool_sites},
    discover::matcher,
    framework::Run,
    input::{Nearest, Placer, Study, settings::Windows},
    motif::{Motif, compare::Match, naming},
    runtime::{Host, Shared},
    scan::Tail,
    sites::{PackedSite, Scanned},
};

/// As many as a card has room to align.
const MATCHES_KEPT: usize = 5;
/// A motif whose sites are not this many times as dense as in the control is no finding at any size.
pub const LEAST_FOLD: f64 = 1.4;

pub struct Presenter<'a> {
    pub discovery: Discovery,
    pub data: Shared<Unmasked>,
    pub settings: &'a SearchSettings,
    library: &'a [Motif],
    /// Each with its p-value in place of its E-value.
    motifs: Vec<Described>,
    /// How many have been tested for significance in all.
    pub tests: usize,
    /// Set where the method chooses its sites itself, each with its posterior.
    pub sites: Option<Vec<(PackedSite, f32)>>,
}

impl<'a> Presenter<'a> {
    pub fn new(
        discovery: Discovery,
        data: Unmasked,
        settings: &'a SearchSettings,
        library: &'a [Motif],
    ) -> Self {
        let data = Shared::new(data);
        Self { discovery, data, settings, library, motifs: Vec::new(), tests: 1, sites: None }
    }

    /// Adds motifs to the report. `tests` is how many have been tested for significance in all.
    pub async fn present(
        &mut self,
        run: &Run<'_, impl Host>,
        fresh: Vec<Found>,
        tests: usize,
    ) -> Result<()> {
        let (library, tasks) = (self.library, fresh.into_iter().map(Describe).collect());
        for (mut described, matches) in
            run.host.stage("Describing motifs", &self.data, tasks).await?
        {
            let found = &mut described.found;
            let matches = naming::ranked(&found.motif.matrix, matches, library);
            let known = |best: &Match| best.with_target(library[best.target].clone()).into();
            found.matches = matches.iter().take(MATCHES_KEPT).map(known).collect();
            let family = found.best_match().map(|best| naming::family(&best.target));
            found.motif.name = family.map_or(String::new(), |family| format!("{family}-like"));
            self.motifs.push(described);
        }
        self.tests = tests;
        self.discovery.motifs = self.listed();
        run.show_partial(&self.discovery);
        Ok(())
    }

    /// The motifs that the report lists, best first, with their E-values and ids.
    fn listed(&self) -> Vec<Discovered> {
        let (SearchSettings { method, rank_by, .. }, mut all) =
            (self.settings, self.motifs.clone());
        for Described { found, .. } in &mut all {
            found.evalue = found.evalue.times(if found.started_from.is_some() {
                1.0
            } else {
                self.tests as f64
            });
            found.significant = found.evalue.is_significant();
        }
        let is_listed = |described: &&Described| {
            let Described { found, assessment, .. } = described;
            *method != Method::Seme
                || (assessment.fold() >= LEAST_FOLD || !found.significant)
                    && (found.started_from.is_none() || found.best_match().is_some())
                    && !all.iter().any(|other| {
                        described.is_piece_of(other, Strand::given_if(self.discovery.one_strand))
                    })
        };
        let merit = |Described { found, assessment, .. }: &Described| match method {
            Method::Words => -found.evalue.0,
            _ => assessment.merit(*rank_by),
        };
        let mut listed: Vec<&Described> = all.iter().filter(is_listed).collect();
        listed.sort_by(|a, b| {
            b.found.significant.cmp(&a.found.significant).then(merit(b).total_cmp(&merit(a)))
        });
        if *method == Method::Seme {
            listed.truncate(self.settings.most_motifs());
        }
        let numbered = |(described, place): (&Described, usize)| {
            let mut found = described.found.clone();
            found.motif.id = format!("{place}-{}", found.consensus);
            found
        };
        listed.into_iter().zip(1..).map(numbered).collect()
    }

    /// Spools the sites of the listed motifs, and lists each peak's best.
    pub async fn finish(
        self,
        run: &mut Run<'_, impl Host>,
        study: &Study,
        windows: &Windows,
        nearest: &[Option<Nearest>],
    ) -> Result<Discovery> {
        let motifs = &self.discovery.motifs;
        let mut best = BestSites::new(
            &study.loaded.sequences,
            motifs.partition_point(|found| found.significant),
        );
        Self::spool(&self.discovery, self.sites, run, study, windows, &mut |sites| {
            best.offer(sites)
        })
        .await?;
        Ok(Discovery { peaks: Some(best.list(&study.loaded, motifs, nearest)), ..self.discovery })
    }

    async fn spool(
        Discovery { motifs, background, .. }: &Discovery,
        chosen: Option<Vec<(PackedSite, f32)>>,
        run: &mut Run<'_, impl Host>,
        study: &Study,
        windows: &Windows,
        watch: Watcher<'_>,
    ) -> Result<()> {
        if let Some(sites) = chosen {
            let motifs = motifs.iter().map(|found| found.motif.clone()).collect();
            return spool_listed(run, study, motifs, background, sites, watch);
        }
        let scanned = |Discovered { motif, assessment, .. }: &Discovered| {
            let matcher = matcher(&motif.matrix, assessment.threshold, background, study.strand);
            // Rounding must not put the threshold itself outside the tail.
            let tail =
                Tail::new(&matcher.scores, background, assessment.site_pvalue * (1.0 + 1e-9));
            Scanned { motif: motif.clone(), matcher, tail }
        };
        let (motifs, Study { loaded, doubles, .. }) = (motifs.iter().map(scanned).collect(), study);
        let (placer, letters) =
            (Placer::new(windows.coordinates), loaded.sequences.letters() as u64);
        let listing = Listing { doubles, both_strands: false };
        spool_sites(run, &mut loaded.stream(), placer, motifs, letters, listing, watch)
            .await
            .map(drop)
    }
}
