//! Discovery as a job: what is searched, and how the motifs of any method are described and named.

use super::{
    Run,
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
        Assessment, Corpus, Split, focus, matcher,
        preference::{Bins, Preference},
    },
    formats::grouped,
    motif::{Matrix, Motif, compare::Targets},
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
}

#[derive(Serialize, Deserialize)]
pub struct Describe(Matrix);

impl Task for Describe {
    type Data = Unmasked;
    type Output = (Assessment, Preference, Preference);

    async fn run(self, data: &Unmasked, _: Option<&dyn Device>) -> Self::Output {
        let assessment = Assessment::new(&self.0, &data.searched);
        let hits = matcher(&self.0, assessment.threshold, &data.searched.background)
            .scan(&data.full_length);
        // An odd number of bins has one at the summit.
        let sites = assessment.share * data.full_length.count() as f64;
        let (positions, ranks) = if sites < 100.0 { (9, 5) } else { (21, 10) };
        let (position, rank) =
            Bins::new(&data.full_length, self.0.width(), positions, ranks).preferences(&hits);
        (assessment, position, rank)
    }
}

/// Turns what a method finds, as it comes, into the report's list.
pub struct Presenter<'a> {
    data: Shared<Unmasked>,
    library: &'a [Motif],
    targets: Targets,
    /// Each with its own p-value.
    motifs: Vec<(Discovered, Log10)>,
}

impl<H: Host> Run<'_, H> {
    pub(super) async fn discover(
        &mut self,
        study: &Study,
        library: &[Motif],
    ) -> Result<SiteFiles<H::Spool>> {
        let width = self
            .job
            .search_width
            .map(|width| width as usize)
            .or_else(|| focus(&study.bound))
            .filter(|_| self.job.method != Method::Words);
        let narrowed = |set: &Sequences| set.centres(width.unwrap_or(usize::MAX));
        let split = Split::new(
            &narrowed(&study.bound),
            study.control.as_ref().map(narrowed).as_ref(),
            self.job.seed,
        );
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
        let mut presenter = Presenter {
            data: Shared::new(Unmasked { searched: split.whole.clone(), full_length }),
            library,
            targets: Targets::new(library.iter().map(|motif| &motif.matrix)),
            motifs: Vec::new(),
        };
        match self.job.method {
            Method::Seme => self.seme(split, &mut presenter).await?,
            Method::Words => self.words(study, split, &mut presenter).await?,
            Method::Xprime | Method::Gibbs => {
                let sites = self.xprime(study, split, narrowed, &mut presenter).await?;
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
        mut fresh: Vec<Found>,
        tests: usize,
    ) -> Result<()> {
        let mut all_matches = Vec::new();
        for found in &mut fresh {
            // Facing the way of its best match, a motif looks as it does in the literature.
            let flip = presenter
                .targets
                .compare(&found.matrix)
                .first()
                .is_some_and(|best| best.placement.reverse);
            // One with a posterior keeps the strand of its prior and of its figures.
            found.matrix =
                found.matrix.oriented(flip && !matches!(found.detail, Some(Detail::Xprime(_))));
            let matches = presenter.targets.compare(&found.matrix).into_iter().take(MATCHES_KEPT);
            all_matches.push(
                matches.map(|m| m.with_target(presenter.library[m.target].clone())).collect(),
            );
        }
        let tasks = fresh.iter().map(|found| Describe(found.matrix.clone())).collect();
        let described = self.host.stage("Describing motifs", &presenter.data, tasks).await?;
        for ((found, matches), (assessment, position, rank)) in
            fresh.into_iter().zip(all_matches).zip(described)
        {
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
