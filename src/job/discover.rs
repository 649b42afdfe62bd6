//! Discovery as a job: what is searched, and how the motifs of any method are described and named.

use super::{
    Run, capacity,
    host::{Device, Host, Shared, Task},
    input::Study,
    report::{Detail, Discovered, Discovery},
    scan::Scanned,
    settings::Method,
    sites::SiteFiles,
};
use crate::{
    Result,
    discover::{
        Assessment, Corpus, Split, matcher,
        preference::{Bins, Preference},
    },
    formats::grouped,
    motif::{
        Matrix, Motif,
        compare::{Match, Targets},
    },
    scan::Tail,
    seq::Sequences,
    stats::Log10,
};
use serde::{Deserialize, Serialize};

const MATCHES_KEPT: usize = 5;
/// Position and rank plots rest on at most this many letters, spread over all ranks.
const MOST_PLOTTED: usize = 20_000_000;

/// What a method hands over.
#[derive(Serialize, Deserialize)]
pub struct Found {
    pub matrix: Matrix,
    pub sites: f64,
    /// Valid for this one motif, before the correction for how many were tested.
    pub pvalue: Log10,
    pub detail: Option<Detail>,
}

#[derive(Serialize, Deserialize)]
pub struct Unmasked {
    searched: Corpus,
    full_length: Sequences,
    targets: Targets,
}

#[derive(Serialize, Deserialize)]
pub struct Describe(Found);

impl Task for Describe {
    type Data = Unmasked;
    /// The motif, turned to face its best match, with its matches and its preferences.
    type Output = (Found, Vec<Match>, Assessment, [Preference; 2]);

    async fn run(self, data: &Unmasked, _: Option<&dyn Device>) -> Self::Output {
        let mut found = self.0;
        let mut matches = data.targets.compare(&found.matrix, MATCHES_KEPT);
        // Facing the way of its best match, a motif looks as it does in the literature. One with a
        // posterior keeps the strand of its prior and of its figures.
        if matches.first().is_some_and(|best| best.placement.reverse)
            && !matches!(found.detail, Some(Detail::Xprime(_)))
        {
            found.matrix = found.matrix.reverse_complement();
            matches = data.targets.compare(&found.matrix, MATCHES_KEPT);
        }
        let assessment = Assessment::new(&found.matrix, &data.searched);
        let hits = matcher(&found.matrix, assessment.threshold, &data.searched.background)
            .scan(&data.full_length);
        // An odd number of bins has one at the summit.
        let sites = assessment.share * data.full_length.count() as f64;
        let (positions, ranks) = if sites < 100.0 { (9, 5) } else { (21, 10) };
        let bins = Bins::new(&data.full_length, found.matrix.width(), positions, ranks);
        (found, matches, assessment, bins.preferences(&hits).into())
    }
}

/// Turns what a method finds, as it comes, into the report's list.
pub struct Presenter<'a> {
    data: Shared<Unmasked>,
    library: &'a [Motif],
    /// Each with its own p-value.
    motifs: Vec<(Discovered, Log10)>,
}

impl<H: Host> Run<'_, H> {
    pub(super) async fn discover(
        &mut self,
        study: &Study,
        library: &[Motif],
    ) -> Result<SiteFiles<H::Spool>> {
        capacity::check_searched(self.job, study.bound.letters())?;
        let width = self
            .job
            .search_width
            .map(|width| width as usize)
            .or_else(|| study.focus())
            .filter(|_| self.job.method != Method::Words);
        let longest = width.unwrap_or(usize::MAX);
        let split = Split::new(&study.bound, study.control.as_ref(), longest, self.job.seed);
        let background = split.whole.background;
        let summary = format!(
            "{} searched {}{} sequences against {}. E-values come from {} others, held out of the search.",
            if self.job.method == Method::Seme { "SEME" } else { "XPRIME" },
            width.map_or(String::new(), |width| format!("the central {width} bp of ")),
            grouped(split.searched.sets.bound.count()),
            if study.control.is_some() { "the control" } else { "shuffles that keep their 3-mers" },
            grouped(split.held_out.sets.bound.count()),
        );
        let length = study.bound.median_length();
        self.report.discovery = Some(Discovery { summary, background, length, motifs: Vec::new() });

        let full_length =
            study.bound.iter().step_by(study.bound.letters().div_ceil(MOST_PLOTTED)).collect();
        let targets = Targets::new(library);
        let data = Shared::new(Unmasked { searched: split.whole.clone(), full_length, targets });
        let mut presenter = Presenter { data, library, motifs: Vec::new() };
        match self.job.method {
            Method::Seme => self.seme(split, &mut presenter).await?,
            Method::Words => self.words(study, split, &mut presenter).await?,
            Method::Xprime | Method::Gibbs => {
                let sites = self.xprime(study, split, longest, &mut presenter).await?;
                let motifs = self.report.discovery.iter().flat_map(|discovery| &discovery.motifs);
                return self.spool_listed(
                    &study.loaded,
                    motifs.map(|found| found.motif.clone()).collect(),
                    &background,
                    sites,
                );
            }
        }

        let scanned = |found: &Discovered| {
            let matcher = matcher(&found.motif.matrix, found.assessment.threshold, &background);
            let tail = Tail::new(
                &matcher.scores,
                &background,
                found.assessment.site_pvalue * (1.0 + 1e-9),
            );
            Scanned { motif: found.motif.clone(), matcher, tail }
        };
        let motifs = self
            .report
            .discovery
            .iter()
            .flat_map(|discovery| &discovery.motifs)
            .map(scanned)
            .collect();
        Ok(self
            .spool_sites(
                &mut study.loaded.stream(),
                motifs,
                study.loaded.sequences.letters() as u64,
            )
            .await?
            .files)
    }

    /// Adds motifs to the report. `tests` is how many have been tested for significance in all.
    pub(super) async fn present(
        &mut self,
        presenter: &mut Presenter<'_>,
        fresh: Vec<Found>,
        tests: usize,
    ) -> Result<()> {
        let tasks = fresh.into_iter().map(Describe).collect();
        let described = self.host.stage("Describing motifs", &presenter.data, tasks).await?;
        for (found, matches, assessment, [position, rank]) in described {
            let known = |own: &Match| own.with_target(presenter.library[own.target].clone());
            let matches = matches.iter().map(known).collect();
            let Found { matrix, sites, pvalue, detail } = found;
            let (consensus, motif) =
                (matrix.consensus(), Motif::new("", "", matrix, sites.round().max(1.0)));
            let discovered = Discovered {
                motif,
                consensus,
                evalue: pvalue,
                significant: false,
                assessment,
                position,
                rank,
                matches,
                detail,
            };
            presenter.motifs.push((discovered, pvalue));
        }

        let corrected = |(motif, pvalue): &(Discovered, Log10)| {
            let evalue = pvalue.times(tests as f64);
            Discovered { evalue, significant: evalue.is_significant(), ..motif.clone() }
        };
        let mut motifs: Vec<Discovered> = presenter.motifs.iter().map(corrected).collect();
        let by_evalue = self.job.method == Method::Words;
        let merit = |motif: &Discovered| {
            if by_evalue { -motif.evalue.0 } else { motif.assessment.merit(self.job.rank_by) }
        };
        motifs
            .sort_by(|a, b| b.significant.cmp(&a.significant).then(merit(b).total_cmp(&merit(a))));
        motifs.truncate(if self.job.method == Method::Seme {
            self.job.motifs as usize
        } else {
            usize::MAX
        });
        for (index, found) in motifs.iter_mut().enumerate() {
            found.motif.id = format!("{}-{}", index + 1, found.consensus);
            found.motif.name = found
                .best_match()
                .map_or(String::new(), |best| format!("{}-like", best.target.label()));
        }
        if let Some(discovery) = &mut self.report.discovery {
            discovery.motifs = motifs;
        }
        self.show_partial();
        Ok(())
    }
}
