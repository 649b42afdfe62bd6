//! The stages of DFGP: boxes, their joins, the distinct patterns, and a last look at each of those.

use super::describe::Description;
use super::sets::{Candidate, PairSets};
use super::{BoxSearch, Joining, Pattern, Strands, boxes};
use crate::base::seq::alphabet::decode;
use crate::base::stats::Log10;
use crate::base::tasks::{Device, Host, Priority, Shared, Task};
use crate::motifs::modules::model::{Component, Shape};
use crate::{Error, Result};
use serde::{Deserialize, Serialize};

/// A quick search only tries the most enriched words, and names few patterns that miss significance.
const QUICK_REPRESENTATIVES: usize = 40;
const QUICK_WEAK: usize = 2;
/// Patterns beyond those that are wanted, in place of any that the last look rejects.
const SPARE: usize = 10;
/// Any genome has pairs from old repeats that are rarer than one in this many letters. Only a control
/// of real DNA could tell a pair that rare from those.
const LETTERS_PER_PAIR: f64 = 25_000.0;
/// Each task sweeps the whole text, so it takes many first boxes.
const FIRSTS_PER_TASK: usize = 256;
/// How many patterns are extended by a further box, and how many are sifted for distinct ones.
const BEAM: usize = 40;
const MOST_SIFTED: usize = 3000;
/// Boxes times letters: what the option of all maximal patterns may ask of a worker's memory.
const MOST_BOX_LETTERS: f64 = 2e10;

#[derive(Serialize, Deserialize)]
pub struct ChooseBoxes {
    most: Option<usize>,
    thresholds: boxes::Thresholds,
}

impl Task for ChooseBoxes {
    /// It has no boxes yet. A worker holds one data set of a type, so the next takes its place.
    type Data = BoxSearch;
    type Output = Vec<boxes::Word>;
    const PRIORITY: Priority = Priority::Second;

    async fn run(
        self,
        BoxSearch { strands, .. }: &BoxSearch,
        _: Option<&dyn Device>,
    ) -> Self::Output {
        boxes::choose(&strands.text, self.most, self.thresholds, strands.read)
    }
}

#[derive(Serialize, Deserialize)]
pub enum Join {
    Pairs(Vec<usize>),
    /// A longer pattern, and the number of joins that the whole step tried.
    Further(Pattern, f64),
}

impl Task for Join {
    type Data = BoxSearch;
    type Output = Vec<Pattern>;
    const PRIORITY: Priority = Priority::Second;

    async fn run(self, search: &BoxSearch, _: Option<&dyn Device>) -> Vec<Pattern> {
        match self {
            Self::Pairs(firsts) => search.pairs(&firsts),
            Self::Further(prefix, tests) => search.extend(&prefix, 0..search.long_boxes(), tests),
        }
    }
}

#[derive(Serialize, Deserialize)]
pub struct Sift(Vec<Pattern>, usize);

impl Task for Sift {
    type Data = BoxSearch;
    type Output = Vec<(Pattern, Description)>;
    const PRIORITY: Priority = Priority::Second;

    async fn run(self, search: &BoxSearch, _: Option<&dyn Device>) -> Self::Output {
        search
            .distinct(self.0, self.1)
            .into_iter()
            .map(|pattern| (pattern.clone(), search.describe(&pattern)))
            .collect()
    }
}

/// Drops a pattern that is a piece of a repeat, and tests the others against the control.
#[derive(Serialize, Deserialize)]
pub struct Vet {
    candidates: Vec<Candidate>,
    joining: Joining,
    /// How many that miss significance are worth naming.
    most_weak: usize,
}

impl Task for Vet {
    type Data = PairSets;
    type Output = Vec<Candidate>;
    const PRIORITY: Priority = Priority::Second;

    async fn run(self, searched: &PairSets, _: Option<&dyn Device>) -> Vec<Candidate> {
        let Self { mut candidates, joining, most_weak } = self;
        candidates.retain(|candidate| !searched.is_repeat(&candidate.description));
        if !searched.sets.is_real() {
            let least = searched.sets.bound.letters() as f64 / LETTERS_PER_PAIR;
            candidates
                .retain(|candidate| f64::from(candidate.quorum) - candidate.expected >= least);
        }
        let mut weak = 0;
        candidates.retain(|candidate| {
            weak += usize::from(!candidate.evalue.is_significant());
            candidate.evalue.is_significant() || weak <= most_weak
        });
        let (control, tests) =
            (Strands::new(searched.sets.control.iter(), searched.sets.strand), candidates.len());
        for candidate in candidates.iter_mut().filter(|candidate| candidate.evalue.is_significant())
        {
            let word = |component: &Component| match &component.shape {
                Shape::Word(word, _) => Some(word.clone()),
                _ => None,
            };
            let words: Vec<boxes::Word> = candidate.components.iter().filter_map(word).collect();
            let starts = boxes::locate(&words, control.codes());
            let parts = starts.iter().zip(&words).map(|(starts, word)| (&starts[..], word.width()));
            let whole =
                joining.chain(&control, parts, candidate.fixed_gap).pop().unwrap_or_default();
            let against = searched.against_control([
                candidate.description.sites.iter().map(|site| site.sequence).collect(),
                whole.iter().map(|found| control.sequence_of(found.start)).collect(),
            ]);
            candidate.evalue = Log10(candidate.evalue.0.max(against.times(tests as f64).0));
        }
        candidates
    }
}

/// `analyze` has the discovered motifs too, and so searches less.
#[derive(Clone, Copy, PartialEq)]
pub enum Depth {
    Quick,
    Full,
}

pub struct PatternSearch {
    pub depth: Depth,
    /// How many words a pattern has, and how many patterns are wanted.
    pub boxes: u32,
    pub patterns: u32,
    pub all_maximal: bool,
    pub joining: Joining,
    pub thresholds: boxes::Thresholds,
    /// Whether a pattern must be as frequent as its words.
    pub must_be_frequent: bool,
}

/// The patterns, and the number of pairs of words that were tried.
pub async fn patterns(
    host: &dyn Host,
    settings: PatternSearch,
    searched: &Shared<PairSets>,
) -> Result<(Vec<Candidate>, u64)> {
    let PatternSearch { depth, joining, thresholds, .. } = settings;
    let strand = searched.data.sets.strand;
    let strands = Strands::new(searched.data.sets.bound.iter(), strand);
    let most =
        if depth == Depth::Quick { QUICK_REPRESENTATIVES } else { boxes::MOST_REPRESENTATIVES };
    let task = vec![ChooseBoxes { most: (!settings.all_maximal).then_some(most), thresholds }];
    let bare = Shared::new(BoxSearch::new(strands, Vec::new(), joining));
    let words = host.stage("Choosing boxes", &bare, task).await?.concat();
    let strands = bare.into_data().strands;
    if words.len() > u16::MAX.into()
        || words.len() as f64 * strands.codes().len() as f64 > MOST_BOX_LETTERS
    {
        let cause = format!(
            "{} maximal patterns are too many for an input of this size",
            words.len() / strand.sides().len()
        );
        return Err(Error::refused(cause, "Leave out all-maximal, or give fewer sequences"));
    }
    let search = Shared::new(BoxSearch::new(strands, words, joining));
    let (long, tried) = (search.data.long_boxes(), search.data.pairs_tried());
    let parts = long.div_ceil(FIRSTS_PER_TASK).max(2);
    let mut tasks: Vec<Join> =
        (0..parts).map(|part| Join::Pairs((part..long).step_by(parts).collect())).collect();
    // Algorithm 5.1 asks the same frequency of a pattern as of its words. That loses rare pairs whose
    // E-value is sound, so it holds only where the user names a frequency.
    let least_quorum = if settings.must_be_frequent {
        thresholds.least_count(searched.data.sets.bound.count())
    } else {
        0
    };
    let mut found = Vec::new();
    for boxes in 2..=settings.boxes {
        let mut joined =
            host.stage(&format!("Joining {boxes} boxes"), &search, tasks).await?.concat();
        joined.retain(|pattern| pattern.quorum as usize >= least_quorum);
        joined.sort_by(|a, b| a.evalue.total_cmp(&b.evalue));
        joined.truncate(MOST_SIFTED);
        let wanted = if boxes < settings.boxes { BEAM } else { settings.patterns as usize + SPARE };
        found = host
            .stage("Keeping the distinct patterns", &search, vec![Sift(joined, wanted)])
            .await?
            .concat();
        let prefixes = found.iter().flat_map(|(pattern, _)| {
            [pattern.clone(), pattern.mirrored()].into_iter().take(strand.sides().len())
        });
        tasks = prefixes.map(|prefix| Join::Further(prefix, (2 * BEAM * long) as f64)).collect();
    }
    let candidate = |(Pattern { boxes, fixed_gap, quorum, expected, evalue }, description)| {
        let component = |&index: &usize| {
            let word = &search.data.boxes[index];
            Component {
                name: strand.spell(&decode(&word.codes)),
                shape: Shape::Word(word.clone(), strand),
            }
        };
        Candidate {
            components: boxes.iter().map(component).collect(),
            fixed_gap,
            any_orientation: false,
            quorum,
            expected,
            evalue,
            description,
        }
    };
    let most_weak = if depth == Depth::Quick { QUICK_WEAK } else { settings.patterns as usize };
    let task =
        vec![Vet { candidates: found.into_iter().map(candidate).collect(), joining, most_weak }];
    let vetted = host.stage("Checking the patterns", searched, task).await?.swap_remove(0);
    Ok((vetted, tried as u64))
}
