//! Discovery as a job: what is searched, and how the motifs of any method are described and named.

use super::{
    Run, capacity,
    host::{Device, Host, Shared, Task},
    input::{Marks, Scope, Study, in_repeats},
    report::{Detail, Discovered, Discovery},
    scan::{Listing, Scanned},
    seme::{LEAST_FOLD, Role, Search},
    settings::Method,
    sites::{PackedSite, SiteFiles},
};
use crate::{
    Result,
    discover::{
        Assessment, Corpus, Split, loose_matcher, matcher, parts, preference::Bins, window,
    },
    formats::grouped,
    motif::{
        Matrix, Motif,
        compare::{Match, Targets},
        naming,
        similarity::likeness_to_part,
    },
    repeats::pieces::Context,
    scan::{Matcher, Tail, best_of, by_sequence},
    seq::Sequences,
    stats::Log10,
};
use serde::{Deserialize, Serialize};

const MATCHES_KEPT: usize = 5;
/// Position and rank plots rest on at most this many letters, spread over all ranks.
const MOST_PLOTTED: usize = 20_000_000;
/// The same for the share of sites that lie in repeats.
const MOST_MARKED: usize = 1_000_000;
/// A piece of another motif needs this E-value to be listed too, as Sox is beside Oct::Sox.
pub const SURE_ALONE: f64 = 1e-4;
const PIECE_LIKENESS: f64 = 0.72;
/// Loose matches cover a few letters in a hundred, so a motif of its own has far fewer sites on them.
const MOST_SHARED: f64 = 0.2;

/// What a method hands over.
#[derive(Serialize, Deserialize)]
pub struct Found {
    pub matrix: Matrix,
    pub sites: f64,
    /// Valid for this one motif, before the correction for how many were tested.
    pub pvalue: Log10,
    pub detail: Option<Detail>,
    /// The index of the search that found it.
    pub search: usize,
    /// The known motif that it was grown from. Its p-value is then corrected already.
    pub started_from: Option<String>,
}

impl Found {
    pub fn new(matrix: Matrix, sites: f64, pvalue: Log10) -> Self {
        Self { matrix, sites, pvalue, detail: None, search: 0, started_from: None }
    }
}

#[derive(Serialize, Deserialize)]
pub struct Unmasked {
    /// One for each search, with what the report says of it.
    pub searched: Vec<(Corpus, String)>,
    full_length: Sequences,
    is_ranked: bool,
    marks: Marks,
    targets: Targets,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Described {
    found: Discovered,
    /// Where its best site starts in each of a sample of the sequences, in order, and where its loose
    /// matches do.
    starts: [Vec<u32>; 2],
}

#[derive(Serialize, Deserialize)]
pub struct Describe(Found);

impl Task for Describe {
    type Data = Unmasked;
    /// The motif, turned to face its best match and not yet named, and the matches that may name it.
    type Output = (Described, Vec<Match>);

    async fn run(self, data: &Unmasked, _: Option<&dyn Device>) -> Self::Output {
        let Found { mut matrix, sites, pvalue, detail, search, started_from } = self.0;
        let mut matches = data.targets.compare(&matrix, naming::CANDIDATES);
        // Facing the way of its best match, a motif looks as it does in the literature. One with a
        // posterior keeps the strand of its prior and of its figures.
        if matches.first().is_some_and(|best| best.placement.reverse)
            && !matches!(detail, Some(Detail::Xprime(_)))
        {
            matrix = matrix.reverse_complement();
            matches = data.targets.compare(&matrix, naming::CANDIDATES);
        }
        let (corpus, scope) = &data.searched[search];
        let assessment = Assessment::new(&matrix, corpus);
        let matcher = matcher(&matrix, assessment.threshold, &corpus.background);
        // An odd number of bins has one at the summit.
        let holders = assessment.share * corpus.sets.bound.count() as f64;
        let (positions, ranks) = if holders < 100.0 { (9, 5) } else { (21, 10) };
        let bins = Bins::new(&data.full_length, matrix.width(), positions, ranks);
        let (position, mut rank) = bins.preferences(&matcher.scan(&data.full_length));
        if !data.is_ranked {
            (rank.pvalue, rank.significant) = (Log10::ONE, false);
        }
        let Marks { sequences, kinds } = &data.marks;
        let marked = matcher.scan(sequences);
        let best = by_sequence(&marked, sequences).filter_map(|own| best_of(own.1).copied());
        let best: Vec<_> = best.collect();
        let loose = loose_matcher(&matrix, &corpus.background).scan(sequences);
        let starts = [&best, &loose].map(|sites| sites.iter().map(|site| site.position).collect());
        let found = Discovered {
            in_repeats: in_repeats(kinds, best.into_iter(), matrix.width()),
            consensus: matrix.consensus(),
            motif: Motif::new("", "", matrix, sites.round().max(1.0)),
            evalue: pvalue,
            significant: false,
            assessment,
            position,
            rank,
            matches: Vec::new(),
            detail,
            scope: Some(scope.clone()),
            started_from,
        };
        (Described { found, starts }, matches)
    }
}

/// Turns what a method finds, as it comes, into the report's list.
pub struct Presenter<'a> {
    pub data: Shared<Unmasked>,
    pub library: &'a [Motif],
    /// Each with its own p-value in place of its E-value.
    motifs: Vec<Described>,
    /// How many have been tested for significance in all.
    pub tests: usize,
    /// Set where the method chooses its sites itself.
    sites: Option<Vec<PackedSite>>,
}

impl Described {
    /// Whether it is only a piece or another form of a surer motif. With evidence enough it stays,
    /// as Sox does beside Oct::Sox, unless it has no name and lies on the other's very sites.
    fn is_piece_of(&self, surer: &Self) -> bool {
        let (own, other) = (&self.found.motif, &surer.found.motif);
        let is_weak = self.found.evalue > Log10::of(SURE_ALONE);
        let is_on_other = |start: &&u32| {
            let middle = **start + own.matrix.width() as u32 / 2;
            let before = &surer.starts[1][..surer.starts[1].partition_point(|&at| at <= middle)];
            before.last().is_some_and(|&at| middle < at + other.matrix.width() as u32)
        };
        let shared = self.starts[0].iter().filter(is_on_other).count() as f64;
        let is_alike = match own.name.is_empty() {
            true => {
                shared > MOST_SHARED * self.starts[0].len() as f64
                    || is_weak && likeness_to_part(&own.matrix, &other.matrix) >= PIECE_LIKENESS
            }
            false => is_weak && own.name == other.name,
        };
        surer.found.significant && surer.found.evalue < self.found.evalue && is_alike
    }
}

fn scope_phrase(scope: &Scope) -> String {
    let part = scope.width.map_or("whole sequences".into(), |width| format!("central {width} bp"));
    format!("{part}, against {}", scope.control_name())
}

impl Discovery {
    pub(super) fn matcher(&self, found: &Discovered) -> Matcher {
        matcher(&found.motif.matrix, found.assessment.threshold, &self.background)
    }
}

impl<H: Host> Run<'_, H> {
    /// The study's scopes, then the repeats that the peaks sit on. All score against one background.
    fn searches(&self, study: &Study, on_repeats: Option<&Sequences>) -> Vec<(Search, String)> {
        let (seed, max_width) = (self.job.seed, self.job.max_width as usize);
        let of_scope = |(number, scope): (usize, &Scope)| {
            let most = if number == 0 { usize::MAX } else { window::MOST_WIDE };
            let (width, step) = (scope.longest(), study.bound.step_for(scope.longest(), most));
            let split =
                Split::new(study.bound.iter().step_by(step), study.control_of(scope), width, seed);
            let [given, ..] = parts(study.as_given(step, width), width);
            let split =
                Split { context: Some(Context::new(&given, &split.searched.sets.bound)), ..split };
            (
                Search {
                    split,
                    max_width,
                    role: Role::Plain { allows_pieces: !study.sits_on_repeats() },
                },
                scope_phrase(scope),
            )
        };
        let mut searches: Vec<_> = study.scopes.iter().enumerate().map(of_scope).collect();
        if let Some((split, width)) = on_repeats.and_then(|all| {
            let spans = study.spans_sat_on(all);
            window::within_repeats(all, spans.into_iter())
        }) {
            let search =
                Search { split, max_width: max_width.min(width / 2), role: Role::InRepeats };
            searches.push((
                search,
                format!("central {width} bp of the repeats, against what lies beside"),
            ));
        }
        let background = searches[0].0.split.whole.background;
        let corpora = searches.iter_mut().flat_map(|own| own.0.split.corpora_mut());
        corpora.for_each(|corpus| corpus.background = background);
        searches
    }

    pub(super) async fn discover<'a>(
        &mut self,
        study: &Study,
        library: &'a [Motif],
    ) -> Result<Presenter<'a>> {
        capacity::check_searched(self.job, study.bound.letters())?;
        let (method, scope) = (self.job.method, &study.scopes[0]);
        let on_repeats = study.with_repeats_sat_on().filter(|_| method == Method::Seme);
        let (mut searches, phrases): (Vec<Search>, Vec<String>) =
            self.searches(study, on_repeats.as_ref()).into_iter().unzip();
        let Split { searched, held_out, whole, .. } = &searches[0].split;
        let then = study.scopes[1..].iter().map(|own| format!(", then the {}", scope_phrase(own)));
        let summary = format!(
            "{} searched {}{} sequences against {}{}. E-values come from {} others, held out of the search.",
            if method == Method::Seme { "SEME" } else { "XPRIME" },
            scope.width.map_or(String::new(), |width| format!("the central {width} bp of ")),
            grouped(searched.sets.bound.count()),
            scope.control_name(),
            then.collect::<String>(),
            grouped(held_out.sets.bound.count()),
        );
        let (background, length) = (whole.background, study.bound.median_length());
        self.report.discovery = Some(Discovery { summary, background, length, motifs: Vec::new() });

        let (count, plotted) = (study.bound.count(), on_repeats.as_ref().unwrap_or(&study.bound));
        let mut searched: Vec<Corpus> =
            searches.iter().map(|own| own.split.whole.clone()).collect();
        // A motif from the repeats is measured on all sequences, as the others are.
        if let Some(corpus) = searched.get_mut(study.scopes.len()) {
            *corpus =
                Split::new(plotted.iter(), study.control_of(scope), scope.longest(), self.job.seed)
                    .whole;
            corpus.background = background;
        }
        let marked = study.bound.step_for(scope.longest(), MOST_MARKED);
        let data = Shared::new(Unmasked {
            searched: searched.into_iter().zip(phrases).collect(),
            full_length: plotted.sample(usize::MAX, MOST_PLOTTED).0,
            marks: Marks {
                sequences: study.as_given(marked, scope.longest()).collect(),
                kinds: study.kinds((0..count).step_by(marked), scope.longest()),
            },
            is_ranked: study.is_ranked(),
            targets: Targets::new(library),
        });
        let mut presenter = Presenter { data, library, motifs: Vec::new(), tests: 1, sites: None };
        match method {
            Method::Seme => self.seme(searches, &mut presenter).await?,
            Method::Words => {
                self.words(study, searches.swap_remove(0).split, &mut presenter).await?
            }
            Method::Xprime | Method::Gibbs => {
                let split = searches.swap_remove(0).split;
                presenter.sites =
                    Some(self.xprime(study, split, scope.longest(), &mut presenter).await?);
            }
        }
        Ok(presenter)
    }

    pub(super) async fn discovered_sites(
        &mut self,
        study: &Study,
        presenter: Presenter<'_>,
    ) -> Result<SiteFiles<H::Spool>> {
        let discovery = self.report.discovery.as_ref().expect("discovery has run");
        let background = discovery.background;
        if let Some(sites) = presenter.sites {
            let motifs = discovery.motifs.iter().map(|found| found.motif.clone()).collect();
            return self.spool_listed(study, motifs, &background, sites);
        }
        let scanned = |found: &Discovered| {
            let (matcher, loosest) = (discovery.matcher(found), found.assessment.site_pvalue);
            let tail = Tail::new(&matcher.scores, &background, loosest * (1.0 + 1e-9));
            Scanned { motif: found.motif.clone(), matcher, tail }
        };
        let (motifs, Study { loaded, doubles, .. }) =
            (discovery.motifs.iter().map(scanned).collect(), study);
        let (letters, listing) =
            (loaded.sequences.letters(), Listing { doubles, both_strands: false });
        Ok(self.spool_sites(&mut loaded.stream(), motifs, letters as u64, listing).await?.files)
    }

    /// Adds motifs to the report. `tests` is how many have been tested for significance in all.
    pub(super) async fn present(
        &mut self,
        presenter: &mut Presenter<'_>,
        fresh: Vec<Found>,
        tests: usize,
    ) -> Result<()> {
        let (job, library) = (self.job, presenter.library);
        let tasks = fresh.into_iter().map(Describe).collect();
        for (Described { mut found, starts }, matches) in
            self.host.stage("Describing motifs", &presenter.data, tasks).await?
        {
            let matches = naming::ranked(&found.motif.matrix, matches, library);
            let known = |own: &Match| own.with_target(library[own.target].clone());
            found.matches = matches.iter().take(MATCHES_KEPT).map(known).collect();
            let family = found.best_match().map(|best| naming::family(&best.target));
            found.motif.name = family.map_or(String::new(), |family| format!("{family}-like"));
            presenter.motifs.push(Described { found, starts });
        }
        presenter.tests = tests;

        let mut all = presenter.motifs.clone();
        for Described { found, .. } in &mut all {
            found.evalue =
                found.evalue.times(if found.started_from.is_some() { 1.0 } else { tests as f64 });
            found.significant = found.evalue.is_significant();
        }
        let is_listed = |own: &&Described| {
            let found = &own.found;
            job.method != Method::Seme
                || (found.assessment.fold() >= LEAST_FOLD || !found.significant)
                    && (found.started_from.is_none() || found.best_match().is_some())
                    && !all.iter().any(|other| own.is_piece_of(other))
        };
        let mut motifs: Vec<Discovered> =
            all.iter().filter(is_listed).map(|own| own.found.clone()).collect();
        let merit = |found: &Discovered| match job.method {
            Method::Words => -found.evalue.0,
            _ => found.assessment.merit(job.rank_by),
        };
        motifs
            .sort_by(|a, b| b.significant.cmp(&a.significant).then(merit(b).total_cmp(&merit(a))));
        motifs.truncate(if job.method == Method::Seme { job.most_motifs() } else { usize::MAX });
        for (found, place) in motifs.iter_mut().zip(1..) {
            found.motif.id = format!("{place}-{}", found.consensus);
        }
        if let Some(discovery) = &mut self.report.discovery {
            discovery.motifs = motifs;
        }
        self.show_partial();
        Ok(())
    }
}
