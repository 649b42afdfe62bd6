//! Pairs as a job: what is searched, and how the patterns are named and placed.

use super::{
    chosen::{SpaceMotifs, both_ways},
    flexible,
    report::{Pair, PairBox, PairSite, Pairs},
};
use crate::{
    Result,
    composite::{
        dfgp::{
            Joining,
            describe::{Description, FLANK, PatternSite},
        },
        model::{Component, Model},
        placement::Rules,
    },
    enrich::{balance::Balance, contrast::Contrast},
    formats::{counted, grouped},
    job::{
        Job, Run, capacity,
        compare::closest,
        host::{Host, Shared},
        input::Study,
        report::Discovered,
        settings::{Analysis, Repeats},
    },
    motif::{
        Matrix, Motif,
        compare::Match,
        naming,
        similarity::{correlation, periodicity},
    },
    repeats::pieces::{Context, LETTERS_PER_COMMON, Placed},
    seq::{Background, Sequences, central},
    stats::Log10,
};
use serde::{Deserialize, Serialize};

/// Beyond this the main job takes an even sample of the ranks, to stay quick.
const ANALYZE_LETTERS: usize = 3_000_000;
/// More letters of a control would tell little more.
const MOST_CONTROL_LETTERS: usize = 3_000_000;
/// So many of the discovered motifs are tried with each other.
const MOST_DISCOVERED: usize = 10;
/// A pattern whose commonest form is this periodic is a simple run, which pairs with itself.
const RUN_PERIODICITY: f64 = 0.55;
const LISTED_SITES: usize = 5000;
/// A pattern whose commonest form correlates this well with a discovered motif is that motif.
const SAME_MOTIF: f64 = 0.7;
/// Unless its boxes are so far apart that they are two sites.
const SHORTEST_SPACER: u32 = 3;

/// The searched part of the sequences. The control is empty unless there is one of real DNA.
#[derive(Serialize, Deserialize)]
pub struct Field {
    pub sets: Contrast,
    /// Of the bound sequences, unless repeats are to be searched like any DNA.
    pub context: Option<Context>,
}

impl Field {
    /// Whether a pattern's commonest form is a simple run, or a piece of a repeat.
    pub fn is_repeat(&self, Description { sites, mode, .. }: &Description) -> bool {
        let commonest = sites.iter().filter(|site| site.gaps == mode.0);
        let place = |site: &PatternSite| {
            (site.sequence, site.span.start as usize..site.span.end as usize, site.reverse)
        };
        let placed: Vec<Placed> = commonest.map(place).collect();
        let is_rare = sites.len() * LETTERS_PER_COMMON < self.sets.bound.letters();
        self.context.as_ref().is_some_and(|context| {
            periodicity(&mode.2) >= RUN_PERIODICITY
                || context.is_piece(&placed)
                || is_rare && context.is_leftover(&placed)
        })
    }

    /// The p-value that more of the bound sequences hold a pair, given both sets' holders in order.
    pub fn against_control(&self, mut holders: [Vec<usize>; 2]) -> Log10 {
        holders.iter_mut().for_each(Vec::dedup);
        match self.sets.is_real() {
            true => self.sets.pvalue(self.sets.holders(holders.map(Vec::into_iter))),
            false => Log10(f64::MIN),
        }
    }
}

/// A pattern before its boxes are named.
#[derive(Serialize, Deserialize)]
pub struct Candidate {
    pub components: Vec<Component>,
    pub fixed_gap: Option<u32>,
    pub any_orientation: bool,
    pub quorum: u32,
    pub expected: f64,
    pub evalue: Log10,
    pub description: Description,
}

pub(in crate::job) struct Searched {
    field: Shared<Field>,
    /// One in so many of the study's sequences is in the field.
    step: usize,
    candidates: Vec<Candidate>,
    how: String,
}

/// The known motif that covers most of every box, where one spacing holds many of the sites.
fn spanning(found: &Description, matches: &[Match], library: &[Motif]) -> Option<Motif> {
    let (gaps, sites, matrix) = &found.mode;
    let matches = matches.iter().filter(|own| own.evalue.is_significant());
    let mut spanning = matches.filter(|own| {
        let covered = own.placement.overlap(matrix.width(), library[own.target].matrix.width());
        let mut start = FLANK as usize;
        found.boxes.iter().zip(gaps.iter().chain([&0])).all(|(letters, &gap)| {
            let own = start..start + letters.width() - 2 * FLANK as usize;
            start = own.end + gap as usize;
            2 * own.clone().filter(|column| covered.contains(column)).count() > own.len()
        })
    });
    spanning
        .next()
        .filter(|_| 3 * sites >= found.sites.len())
        .map(|own| library[own.target].clone())
}

fn joining(job: &Job) -> Joining {
    Joining { max_gap: job.max_gap, complete: job.complete }
}

pub(in crate::job) async fn search(
    job: &Job,
    host: &impl Host,
    study: &Study,
    chosen: Option<[Motif; 2]>,
) -> Result<Searched> {
    let scope = &study.scopes[0];
    let sample = |all: &Sequences, most: usize| all.sample(scope.longest(), most);
    let is_main = job.analysis == Analysis::Analyze;
    let (bound, step) = sample(&study.bound, if is_main { ANALYZE_LETTERS } else { usize::MAX });
    capacity::check_searched(job, bound.letters())?;
    let sets = match study.control_of(scope).map(|all| sample(all, MOST_CONTROL_LETTERS).0) {
        Some(control) => {
            let balance = Balance::fit(&bound, &control);
            Contrast::with_real(bound, control, &balance)
        }
        None => Contrast::new(bound, Sequences::default()),
    };
    let context = || Context::new(&study.as_given(step, scope.longest()).collect(), &sets.bound);
    let field = Shared::new(Field { context: (job.repeats == Repeats::Auto).then(context), sets });
    let (candidates, how) = match chosen {
        Some(motifs) => {
            let background = Background::of(&field.data.sets.bound);
            let oriented =
                |own: Motif| (both_ways(&own, job.site_pvalue, background), own.matrix.width());
            let task = SpaceMotifs { motifs: motifs.map(oriented).into(), joining: joining(job) };
            let found = host.stage("Measuring gaps", &field, vec![task]).await?.swap_remove(0);
            (found.into_iter().map(|own| own.1).collect(), "The two motifs were sought".into())
        }
        None => flexible::patterns(job, host, &field, joining(job)).await?,
    };
    Ok(Searched { field, step, candidates, how })
}

/// In genome coordinates, where the sequence has them.
fn placed(site: &PatternSite, step: usize, study: &Study) -> PairSite {
    let index = site.sequence * step;
    let record = &study.loaded.records[study.kept[index]];
    let trimmed = central(study.bound.span(index).len(), study.scopes[0].longest()).start;
    let (offset, width) = (trimmed as u64 + u64::from(site.span.start), site.span.len() as u64);
    let (sequence, start, flip) = match &record.locus {
        Some(locus) => (locus.chromosome.clone(), locus.start_of(offset, width), locus.reverse),
        None => (record.name.clone(), offset, false),
    };
    PairSite {
        sequence,
        start,
        end: start + width,
        reverse: site.reverse != flip,
        gaps: site.gaps.clone(),
    }
}

/// Such as "FOX-like (motif 1)".
fn title((found, place): (&Discovered, usize)) -> String {
    let name = if found.motif.name.is_empty() { &found.consensus } else { &found.motif.name };
    format!("{name} (motif {place})")
}

impl<H: Host> Run<'_, H> {
    fn discovered(&self) -> impl Iterator<Item = (&Discovered, usize)> {
        let all = self.report.discovery.iter().flat_map(|discovery| &discovery.motifs);
        all.zip(1..).filter(|own| own.0.significant)
    }

    /// The significant pairs of discovered motifs, or else the best one, each with the two's titles.
    async fn among_discovered(
        &self,
        field: &Shared<Field>,
    ) -> Result<Vec<(Candidate, Vec<String>)>> {
        let motifs: Vec<_> = self.discovered().take(MOST_DISCOVERED).collect();
        let background = Background::of(&field.data.sets.bound);
        let oriented = |(found, _): &(&Discovered, usize)| {
            let motif = Motif { name: found.consensus.clone(), ..found.motif.clone() };
            (
                both_ways(
                    &motif,
                    found.assessment.site_pvalue.max(self.job.site_pvalue),
                    background,
                ),
                motif.matrix.width(),
            )
        };
        let task = SpaceMotifs {
            motifs: motifs.iter().map(oriented).collect(),
            joining: joining(self.job),
        };
        let tasks = Vec::from_iter((motifs.len() > 1).then_some(task));
        let found: Vec<_> =
            self.host.stage("Measuring gaps", field, tasks).await?.into_iter().flatten().collect();
        let titled =
            |(two, candidate): ([usize; 2], _)| (candidate, two.map(|at| title(motifs[at])).into());
        Ok(found.into_iter().map(titled).collect())
    }

    pub(in crate::job) async fn pairs(
        &self,
        found: Searched,
        study: &Study,
        library: &[Motif],
    ) -> Result<Pairs> {
        let (job, Searched { field, step, candidates, how }) = (self.job, found);
        let mut all = self.among_discovered(&field).await?;
        let leading = all.len();
        all.extend(candidates.into_iter().map(|own| (own, Vec::new())));

        let core = |letters: &Matrix| letters.slice(letters.informative(0.25));
        let queries: Vec<Matrix> = (all.iter().map(|own| &own.0.description))
            .flat_map(|own| [own.mode.2.clone()].into_iter().chain(own.boxes.iter().map(core)))
            .collect();
        let matches =
            closest(self.host, "Naming the pairs", &queries, library, naming::CANDIDATES).await?;
        let mut queried = queries.into_iter().zip(matches).map(|(matrix, matches)| {
            let matches = naming::ranked(&matrix, matches, library);
            (matrix, matches)
        });
        let pair = |(candidate, titles): (Candidate, Vec<String>)| {
            let Candidate {
                components,
                fixed_gap,
                any_orientation,
                quorum,
                expected,
                evalue,
                description,
            } = candidate;
            let of_whole = queried.next().map(|whole| whole.1).unwrap_or_default();
            let parts_of =
                spanning(&description, &of_whole, library).filter(|_| job.pair.is_none());
            let Description { boxes, spacing, mode, sites } = description;
            let named = |(index, (matrix, matches)): (usize, (Matrix, Vec<Match>))| {
                let best = matches
                    .first()
                    .filter(|best| naming::gives_name(&matrix, best, &library[best.target]));
                let known = best.map(|best| best.with_target(library[best.target].clone()));
                let part = || naming::part_of(&matrix, parts_of.as_ref()?, library);
                PairBox { name: titles.get(index).cloned().or_else(part), known, matrix }
            };
            let rules = Rules {
                needed: components.len(),
                ordered: !any_orientation,
                two_strands: true,
                stranded: !any_orientation,
                max_distance: Some(job.max_gap),
                first_gap: fixed_gap,
                window: None,
            };
            let name = components.iter().map(|own| own.name.as_str()).collect::<Vec<_>>().join("-");
            Pair {
                model: Model { name, alternatives: vec![components], rules },
                quorum,
                expected,
                evalue,
                significant: evalue.is_significant(),
                boxes: queried.by_ref().take(boxes.len()).enumerate().map(named).collect(),
                spacing,
                mode_gaps: mode.0,
                mode_sites: mode.1,
                mode: mode.2,
                parts_of,
                site_count: sites.len(),
                sites: sites
                    .iter()
                    .take(LISTED_SITES)
                    .map(|site| placed(site, step, study))
                    .collect(),
            }
        };
        let mut patterns: Vec<Pair> = all.into_iter().map(pair).collect();
        let mut words = patterns.split_off(leading);
        // The halves of one motif are no news, unless they also lie at other distances.
        let order =
            |pair: &Pair| (!pair.significant, pair.is_one_motif() && !pair.has_several_gaps());
        words.sort_by(|a, b| order(a).cmp(&order(b)).then(a.evalue.total_cmp(&b.evalue)));
        for pair in words {
            if patterns.len() < leading + job.patterns as usize && !self.is_told(&pair, &patterns) {
                patterns.push(pair);
            }
        }
        patterns.sort_by_key(|pair| !pair.significant);

        let (scope, count) = (&study.scopes[0], field.data.sets.bound.count());
        let tried = self.discovered().take(MOST_DISCOVERED).count();
        let summary = format!(
            "{}{how} in {}{}{} sequences, on both strands, with gaps of 0 to {} bp.{}",
            if tried > 1 {
                format!("Every two of {} were tested. ", counted(tried, "discovered motif"))
            } else {
                String::new()
            },
            scope.width.map_or(String::new(), |width| format!("the central {width} bp of ")),
            if step > 1 { "an even sample of " } else { "" },
            grouped(count),
            job.max_gap,
            if field.data.sets.is_real() {
                format!(" A pair must also be commoner than in {}.", scope.control_name())
            } else {
                String::new()
            },
        );
        Ok(Pairs { summary, sequences: count, patterns })
    }

    /// Whether a pattern of words only says again what a discovered motif or a listed pair has said.
    fn is_told(&self, words: &Pair, listed: &[Pair]) -> bool {
        let are_alike = |a: &Matrix, b: &Matrix| correlation(a, b).0 >= SAME_MOTIF;
        let is_same_pair = |other: &Pair| {
            let has = |own: &PairBox| {
                other.boxes.iter().any(|theirs| are_alike(&own.matrix, &theirs.matrix))
            };
            let spanned = |pair: &Pair| pair.parts_of.as_ref().map(naming::family);
            !other.model.rules.ordered && words.boxes.iter().all(has)
                || words.parts_of.is_some() && spanned(words) == spanned(other)
        };
        let is_unbroken =
            words.parts_of.is_none() && words.mode_gaps.iter().all(|&gap| gap < SHORTEST_SPACER);
        let is_motif = words.is_one_motif()
            || is_unbroken
                && self.discovered().any(|own| are_alike(&words.mode, &own.0.motif.matrix));
        self.report.discovery.is_some()
            && (listed.iter().any(is_same_pair) || is_motif && !words.has_several_gaps())
    }
}

impl Pair {
    fn has_several_gaps(&self) -> bool {
        self.spacing.preferred.len() >= 3
    }

    /// JASPAR names a composite of two factors with "::".
    pub fn is_one_motif(&self) -> bool {
        self.parts_of.as_ref().is_some_and(|known| !naming::family(known).contains("::"))
    }
}
