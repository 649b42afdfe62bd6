//! The stages of word counting: all words, the exact test of the best, groups, and their matrices.

use super::{Family, Regions, Reweighting, Statistic, Unbound, Word};
use crate::Result;
use crate::base::motif::similarity::correlation;
use crate::base::motif::{ASSUMED_SITES, Matrix, Motif};
use crate::base::scan::by_sequence;
use crate::base::seq::{Cover, Sequences, Strand, shuffles};
use crate::base::stats::{Log10, Stream, TaskSeed};
use crate::base::tasks::{Device, Host, Shared, Task};
use crate::base::thresholds::SAME_MOTIF;
use crate::motifs::discover::judging::{Found, Offered, judge};
use crate::motifs::discover::xprime::Component;
use crate::motifs::discover::{Corpus, pvalue, seme, words};
use crate::motifs::enrich::seeds::exact_matcher;
use crate::motifs::select::{Design, Proposal, Selection, Verdict};
use serde::{Deserialize, Serialize};

const SHUFFLES: Stream = Stream::named("words shuffles");
const REFINEMENTS: Stream = Stream::named("words refinements");
/// Enough to hold several motifs, though the best has hundreds of spellings.
const MOST_WORDS: usize = 1500;
/// As many as a card's table shows.
const LISTED_PER_GROUP: usize = 8;
/// Regions times bound regions that the sum-of-products test of all listed words may cost.
const EXACT_WORK: f64 = 3e9;
/// A word joins a group if this share of its occurrences, beyond chance, touch the leader's.
const GROUP_OVERLAP: f64 = 0.2;
/// The usual width of a word, by which chance alone makes two occurrences touch.
const TOUCHING_REACH: usize = 7;
/// Longer words are so many that each first letter is a task.
const LONGEST_IN_FEW_TASKS: u32 = 7;
/// A refined matrix that is less like its word than this has wandered off to another motif.
const LEAST_LIKENESS: f64 = 0.5;
/// So has one that keeps less than this share of its word's log p-value against the control.
const LEAST_POWER: f64 = 0.8;
/// Bound regions are often few, and related, so a matrix that may widen freely learns one of them.
const MOST_ADDED_COLUMNS: usize = 8;
/// Columns at either end with less are noise.
const LEAST_EDGE_BITS: f64 = 0.25;

#[derive(Serialize, Deserialize)]
pub struct CountFamily(Family, Vec<u8>, Statistic);

impl Task for CountFamily {
    type Data = (Regions, Unbound);
    type Output = (Vec<Word>, u64);

    async fn run(self, (regions, unbound): &Self::Data, _: Option<&dyn Device>) -> Self::Output {
        let mut reweighting = Reweighting::new(regions, unbound, self.0.width());
        words::search(regions, self.0, &self.1, self.2, |holders| reweighting.pvalue(holders))
    }
}

#[derive(Serialize, Deserialize)]
pub struct SumOfProducts(Matrix, Strand);

impl Task for SumOfProducts {
    type Data = (Regions, Unbound);
    type Output = Log10;

    async fn run(self, (regions, _): &Self::Data, _: Option<&dyn Device>) -> Log10 {
        let Regions { sequences, bound } = regions;
        let mut holds = vec![false; sequences.count()];
        by_sequence(&exact_matcher(&self.0, self.1).scan(sequences), sequences)
            .for_each(|(region, _)| holds[region] = true);
        let lengths = |wanted: bool| {
            sequences
                .iter()
                .zip(&holds)
                .filter(|region| *region.1 == wanted)
                .map(|region| region.0.len() as f64)
                .collect::<Vec<_>>()
        };
        words::sum_of_products(
            holds[..*bound].iter().filter(|&&holds| holds).count(),
            *bound,
            &lengths(true),
            &lengths(false),
        )
    }
}

#[derive(Serialize, Deserialize)]
pub struct RefineWord {
    word: Matrix,
    max_width: usize,
    random: TaskSeed,
}

impl Task for RefineWord {
    type Data = Corpus;
    /// The matrix and its number of sites.
    type Output = Option<(Matrix, f64)>;

    async fn run(self, corpus: &Corpus, _: Option<&dyn Device>) -> Self::Output {
        let random = &mut self.random.random();
        let seeded = Component::seeded(&self.word).matrix;
        let fits = [
            seme::grow(&self.word, corpus, self.max_width, random),
            Some(seme::refit(&seeded, corpus, random)),
        ];
        let bar = LEAST_POWER * pvalue(&seeded, corpus).0;
        let is_faithful = |fit: &seme::Fit| {
            correlation(&fit.matrix, &self.word, corpus.strand()).0 >= LEAST_LIKENESS
                && pvalue(&fit.matrix, corpus).0 <= bar
        };
        let fit = fits.into_iter().flatten().find(is_faithful)?;
        Some((fit.matrix.slice(fit.matrix.informative(LEAST_EDGE_BITS)), fit.sites))
    }
}

/// Words, given best first, that occur at the places of a better one are spellings of its motif.
fn groups(words: Vec<Word>, bound: &Sequences, wanted: usize, strand: Strand) -> Vec<Vec<Word>> {
    let mut groups: Vec<(Vec<Word>, Cover, f64)> = Vec::new();
    for word in words {
        let matrix = word.matrix();
        let hits = exact_matcher(&matrix, strand).scan(bound);
        let spans = || hits.iter().map(|hit| hit.span(matrix.width()));
        let joins = |(members, covered, chance): &&mut (Vec<Word>, Cover, f64)| {
            let touching =
                spans().filter(|span| covered.letters_within(span.clone()) > 0).count() as f64;
            touching > (GROUP_OVERLAP + chance) * hits.len() as f64
                || correlation(&members[0].matrix(), &matrix, strand).0 > SAME_MOTIF
        };
        if let Some((members, ..)) = groups.iter_mut().find(joins) {
            members.extend((members.len() < LISTED_PER_GROUP).then_some(word));
        } else if groups.len() < wanted {
            let mut covered = Cover::new(bound.codes().len());
            spans().for_each(|span| covered.add(span));
            groups.push((
                vec![word],
                covered,
                (hits.len() * (matrix.width() + TOUCHING_REACH)) as f64 / bound.letters() as f64,
            ));
        }
    }
    groups.into_iter().map(|group| group.0).collect()
}

/// The words to count, and how many motifs to make of them.
pub struct WordSearch {
    pub word_width: u32,
    pub wildcards: u32,
    pub word_gap: u32,
    pub statistic: Statistic,
    pub max_width: usize,
    pub most: usize,
    pub seed: u64,
}

pub struct Counted {
    /// Best first, each with its words.
    pub motifs: Vec<(Found, Vec<Word>)>,
    /// How many words were counted.
    pub tests: u64,
    pub unbound_regions: usize,
}

/// With no control, the bound regions are set against their shuffles.
pub async fn search(
    host: &dyn Host,
    WordSearch { word_width, wildcards, word_gap, statistic, max_width, most, seed }: WordSearch,
    (bound, control): (&Sequences, Option<&Sequences>),
    corpus: Corpus,
    design: &Shared<Design>,
) -> Result<Counted> {
    let strand = corpus.strand();
    let with = |unbound: &Sequences| Regions {
        sequences: bound.iter().chain(unbound.iter()).collect(),
        bound: bound.count(),
    };
    let regions = Shared::new(match control {
        Some(control) => (with(control), Unbound::real(bound, control)),
        None => (with(&shuffles(bound, &mut SHUFFLES.random(seed))), Unbound::Shuffles),
    });
    let all_regions = regions.data.0.sequences.count();
    let (plain, wildcards) =
        (Family::plain(word_width as usize, wildcards as usize), wildcards.min(1) as usize);
    let parts = Family::FIRSTS
        .chunks(if word_width > LONGEST_IN_FEW_TASKS { 1 } else { 2 })
        .map(|firsts| (plain, firsts));
    let spaced =
        (1..=word_gap as usize).map(|gap| (Family::spaced(gap, wildcards), &Family::FIRSTS[..]));
    let tasks = parts
        .chain(spaced)
        .map(|(family, firsts)| CountFamily(family.on(strand), firsts.to_vec(), statistic))
        .collect();
    let counted = host.stage("Counting words", &regions, tasks).await?;
    let tests: u64 = counted.iter().map(|part| part.1).sum();
    let mut best: Vec<Word> = counted.into_iter().flat_map(|part| part.0).collect();
    words::keep_best(&mut best, statistic, MOST_WORDS);

    let mut groups = groups(best, bound, 2 * most + 2, strand);
    groups.iter_mut().flatten().for_each(|word| word.word = strand.spell(&word.word));
    let affordable = EXACT_WORK / (all_regions as f64 * bound.count() as f64);
    let per_group = (affordable as usize / groups.len().max(1))
        .max(usize::from(statistic == Statistic::SumOfProducts));
    let tasks = groups
        .iter()
        .flat_map(|group| group.iter().take(per_group))
        .map(|word| SumOfProducts(word.matrix(), strand))
        .collect();
    let exact = host.stage("Testing the best words", &regions, tasks).await?;
    groups
        .iter_mut()
        .flat_map(|group| group.iter_mut().take(per_group))
        .zip(exact)
        .for_each(|(word, p)| word.sum_of_products = Some(p));

    let refine = |(group, index): (&Vec<Word>, u64)| RefineWord {
        word: group[0].matrix(),
        max_width: (group[0].word.len() + MOST_ADDED_COLUMNS).min(max_width),
        random: REFINEMENTS.task(seed, index),
    };
    let refined = host
        .stage("Refining words", &Shared::new(corpus), groups.iter().zip(0..).map(refine).collect())
        .await?;
    // A word has paid for the search in its own test, so the model need only say what it adds.
    let offer = |group: &Vec<Word>| {
        Offered::Fixed(Proposal::among(Motif::new("", "", group[0].matrix(), ASSUMED_SITES), 1))
    };
    let (offered, mut selection) =
        (groups.iter().map(offer).collect(), Selection::new(&design.data));
    let (mut found, mut findings) = (Vec::<(Found, Vec<Word>)>::new(), Vec::new());
    for (judged, _) in
        judge(host, "Testing each given the stronger", design, &mut selection, offered).await?
    {
        let group = &groups[judged.index];
        let (matrix, sites) = refined[judged.index].clone().unwrap_or_else(|| {
            (Component::seeded(&group[0].matrix()).matrix, group[0].bound.into())
        });
        // Words with no letter in common may still be refined into one matrix.
        let same = match judged.verdict {
            Verdict::ExplainedBy(finding) => Some(findings[finding]),
            _ => found.iter().position(|(earlier, _)| {
                correlation(&earlier.matrix, &matrix, strand).0 >= SAME_MOTIF
            }),
        };
        findings.extend(
            matches!(judged.verdict, Verdict::Finding(_)).then_some(same.unwrap_or(found.len())),
        );
        let listed = group.iter().cloned();
        if let Some(at) = same {
            found[at].1.extend(listed.take(2));
        } else {
            let own = group[0].pvalue(statistic).times(tests as f64);
            let evalue = Log10(own.0.max(judged.own_evalue().0));
            found.push((Found::new(matrix, sites, evalue), listed.collect()));
        }
    }
    found.sort_by(|a, b| a.0.evalue.total_cmp(&b.0.evalue));
    found.truncate(most);
    Ok(Counted { motifs: found, tests, unbound_regions: all_regions - bound.count() })
}
