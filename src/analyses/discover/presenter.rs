//! Turning what a method finds, as it comes, into the report's list of named and ranked motifs.

use super::counting::Counting;
use super::describe::{Describe, Described, SearchedSets};
use super::peaks::BestSites;
use super::settings::{Method, SearchSettings};
use super::stored::{Detail, Discovered, Discovery};
use crate::Result;
use crate::analyses::scan::spool::{Listing, Watcher, spool_listed, spool_sites};
use crate::base::motif::compare::Match;
use crate::base::motif::similarity::{correlation, likeness_to_part};
use crate::base::motif::{Matrix, Motif, naming};
use crate::base::scan::{Matcher, Tail};
use crate::base::seq::Strand;
use crate::base::tasks::Shared;
use crate::base::thresholds::{LEAST_FOLD, SAME_MOTIF};
use crate::job::Run;
use crate::job::input::settings::Windows;
use crate::job::input::{Nearest, Placer, Study};
use crate::job::sites::{PackedSite, Scanned};
use crate::motifs::discover::judging::Found;
use crate::motifs::discover::known::{self, Passed};
use crate::motifs::discover::{loose_matcher, matcher};

/// As many as a card has room to align.
const MATCHES_KEPT: usize = 5;

pub struct Presenter<'a> {
    pub discovery: Discovery,
    pub data: Shared<SearchedSets>,
    pub settings: &'a SearchSettings,
    pub library: &'a [Motif],
    /// Known motifs that have passed, and wait to be grown.
    pub passed: Vec<Passed>,
    /// Best first.
    motifs: Vec<Described>,
    /// Set where the method chooses its sites itself, each with its posterior.
    pub sites: Option<Vec<(PackedSite, f32)>>,
}

impl<'a> Presenter<'a> {
    pub fn new(
        discovery: Discovery,
        data: SearchedSets,
        settings: &'a SearchSettings,
        library: &'a [Motif],
    ) -> Self {
        let data = Shared::new(data);
        Self {
            discovery,
            data,
            settings,
            library,
            passed: Vec::new(),
            motifs: Vec::new(),
            sites: None,
        }
    }

    fn strand(&self) -> Strand {
        Strand::given_if(self.discovery.one_strand)
    }

    /// What hides the sites of the significant motifs from a search.
    pub fn matchers(&self) -> Vec<Matcher> {
        let significant = self.discovery.motifs.iter().filter(|found| found.significant);
        let background = &self.discovery.background;
        significant
            .map(|found| loose_matcher(&found.motif.matrix, background, self.strand()))
            .collect()
    }

    /// Adds motifs to the report.
    pub async fn present(&mut self, run: &Run<'_>, fresh: Vec<Found>) -> Result<()> {
        self.present_with_details(run, fresh.into_iter().map(|found| (found, None)).collect()).await
    }

    pub async fn present_with_details(
        &mut self,
        run: &Run<'_>,
        fresh: Vec<(Found, Option<Detail>)>,
    ) -> Result<()> {
        let library = self.library;
        let tasks = fresh.into_iter().map(|(found, detail)| Describe(found, detail)).collect();
        for (mut described, matches) in
            run.host.stage("Describing motifs", &self.data, tasks).await?
        {
            let found = &mut described.found;
            // It passed on what masking had left of a repeat, and all the letters speak against it.
            let is_refuted = LEAST_FOLD * found.assessment.share < found.assessment.control_share;
            if is_refuted && found.significant && self.settings.method == Method::Seme {
                continue;
            }
            let matches = naming::ranked(&found.motif.matrix, matches, library);
            let known = |best: &Match| best.with_target(library[best.target].clone()).into();
            found.matches = matches.iter().take(MATCHES_KEPT).map(known).collect();
            let family = found.best_match().map(|best| naming::family(&best.target));
            found.motif.name = family.map_or(String::new(), |family| format!("{family}-like"));
            self.motifs.push(described);
        }
        self.list();
        run.show_partial(&self.discovery);
        Ok(())
    }

    /// Adds known motifs that have passed, each fitted to the sequences and under its family's name.
    pub async fn present_known(&mut self, run: &Run<'_>, passed: Vec<Passed>) -> Result<()> {
        let grown =
            known::grow(run.host, &self.data.data.searched[0].0, passed, &self.matchers()).await?;
        let names = Vec::from_iter(
            grown.iter().map(|(found, known)| (found.matrix.clone(), known.clone())),
        );
        self.present(run, grown.into_iter().map(|one| one.0).collect()).await?;
        names.iter().for_each(|(matrix, known)| self.name_for(matrix, known));
        Ok(())
    }

    /// Adds the best motifs that miss significance, each unlike those before it.
    pub async fn present_weak(
        &mut self,
        run: &Run<'_>,
        weak: Vec<Found>,
        most: usize,
    ) -> Result<()> {
        let mut shown = Vec::<Found>::new();
        for found in weak {
            let listed = self.discovery.motifs.iter().map(|other| &other.motif.matrix);
            let is_new = (listed.chain(shown.iter().map(|other| &other.matrix)))
                .all(|other| correlation(other, &found.matrix, self.strand()).0 < SAME_MOTIF);
            if is_new && shown.len() < most {
                shown.push(Found { matrix: found.matrix.trimmed(), ..found });
            }
        }
        self.present(run, shown).await
    }

    /// The motif with this matrix, whichever way it has been turned.
    fn with_matrix(&mut self, matrix: &Matrix) -> Option<&mut Discovered> {
        let both = [matrix, &matrix.reverse_complement()];
        self.motifs
            .iter_mut()
            .map(|one| &mut one.found)
            .find(|found| both.contains(&&found.motif.matrix))
    }

    /// Names a motif for a known one that marks the same sites.
    pub fn name_for(&mut self, matrix: &Matrix, known: &Motif) {
        let (name, Some(found)) =
            (format!("{}-like", naming::family(known)), self.with_matrix(matrix))
        else {
            return;
        };
        if found.motif.name != name {
            let place = found.matches.iter().position(|one| one.target.id == known.id);
            place.into_iter().for_each(|place| found.matches[..=place].rotate_right(1));
            let is_shown = place.is_some() && found.best_match().is_some();
            (found.motif.name, found.named_for) = (name, (!is_shown).then(|| known.id.clone()));
        }
        self.list();
    }

    pub fn withdraw(&mut self, matrix: &Matrix) {
        self.motifs.retain(|one| one.found.motif.matrix != *matrix);
        self.list();
    }

    /// Lists a motif as a further part of another one's site, under that one's name.
    pub fn join(&mut self, part: &Discovered, whole: &Discovered) {
        if let Some(found) = self.with_matrix(&part.motif.matrix) {
            (found.motif.name, found.named_for) = (whole.motif.name.clone(), None);
            found.part_of = Some(whole.motif.id.clone());
        }
        self.list();
    }

    /// A motif with no name that spells a part of a better one, as a half-site does, is listed with it.
    /// This comes last, as it takes the ids as they stand.
    pub fn join_pieces(&mut self) {
        let (motifs, strand) = (self.discovery.motifs.clone(), self.strand());
        for (at, piece) in motifs
            .iter()
            .enumerate()
            .filter(|(_, one)| one.significant && one.motif.name.is_empty())
        {
            let holds = |whole: &&Discovered| {
                likeness_to_part(&piece.motif.matrix, &whole.motif.matrix, strand) >= SAME_MOTIF
            };
            motifs[..at].iter().find(holds).into_iter().for_each(|whole| self.join(piece, whole));
        }
    }

    /// Puts the best motifs in the report, with their ids.
    fn list(&mut self) {
        let SearchSettings { method, rank_by, .. } = self.settings;
        let merit = |Described { found, assessment, .. }: &Described| match method {
            Method::Words => -found.evalue.0,
            _ => assessment.merit(*rank_by),
        };
        self.motifs.sort_by(|a, b| {
            b.found.significant.cmp(&a.found.significant).then(merit(b).total_cmp(&merit(a)))
        });
        if *method == Method::Seme {
            self.motifs.truncate(self.settings.most_motifs());
        }
        let numbered = |(described, place): (&Described, usize)| {
            let mut found = described.found.clone();
            found.motif.id = format!("{place}-{}", found.consensus);
            found
        };
        self.discovery.motifs = self.motifs.iter().zip(1..).map(numbered).collect();
    }

    /// Spools the sites of the listed motifs, lists each peak's best, and counts the shares from that list.
    pub async fn finish(
        mut self,
        run: &mut Run<'_>,
        study: &Study,
        windows: &Windows,
        nearest: &[Option<Nearest>],
    ) -> Result<Discovery> {
        self.join_pieces();
        let counting =
            |one: &Described| Counting::new(study, one.scope, one.found.motif.matrix.width());
        let countings: Vec<Counting> = self.motifs.iter().map(counting).collect();
        let counts = |site: &PackedSite| countings[site.motif()].holds(site);
        let mut best = BestSites::new(&study.loaded.sequences, self.motifs.len());
        let mut chosen = self.sites.take();
        chosen.iter_mut().for_each(|sites| sites.retain(|(site, _)| counts(site)));
        let listing = Listing {
            shared_stretches: &study.shared_stretches,
            both_strands: false,
            counts: Some(&counts),
        };
        Self::spool(&self.discovery, chosen, run, study, (windows, listing), &mut |sites| {
            best.offer(sites)
        })
        .await?;
        for (at, found) in self.discovery.motifs.iter_mut().enumerate() {
            let measured = &self.data.data.searched[self.motifs[at].scope].0;
            countings[at].restate(&mut found.assessment, best.holders(at), measured);
        }
        let peaks = best.list(&study.loaded, &self.discovery.motifs, nearest);
        Ok(Discovery { peaks: Some(peaks), ..self.discovery })
    }

    async fn spool(
        Discovery { motifs, background, .. }: &Discovery,
        chosen: Option<Vec<(PackedSite, f32)>>,
        run: &mut Run<'_>,
        study: &Study,
        (windows, listing): (&Windows, Listing<'_>),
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
        let (motifs, Study { loaded, .. }) = (motifs.iter().map(scanned).collect(), study);
        let (placer, letters) =
            (Placer::new(windows.coordinates), loaded.sequences.letters() as u64);
        spool_sites(run, &mut loaded.stream(), placer, motifs, letters, listing, watch)
            .await
            .map(drop)
    }
}
