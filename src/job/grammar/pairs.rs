//! The stages of DFGP, and how its patterns are named and placed.

use super::{
    chosen::spaced,
    report::{Pair, PairBox, PairSite, Pairs},
};
use crate::{
    Error, Result,
    composite::{
        dfgp::{
            Joining, Pattern, Search, Strands, boxes,
            describe::{Description, FLANK},
        },
        model::{Component, Model, Shape},
        placement::Rules,
    },
    formats::grouped,
    job::{
        Job, capacity,
        compare::closest,
        host::{Device, Host, Priority, Shared, Task},
        input::Study,
        settings::Analysis,
    },
    motif::{Matrix, Motif, compare::Match},
    seq::{Sequences, alphabet::decode, centre},
    stats::Log10,
};
use serde::{Deserialize, Serialize};

/// The main job looks for partners in the first sequences alone, to stay quick.
const ANALYZE_LETTERS: usize = 250_000;
const FIRSTS_PER_TASK: usize = 256;
/// How many patterns are extended by a further box, and how many are sifted for distinct ones.
const BEAM: usize = 40;
const MOST_SIFTED: usize = 3000;
const LISTED_SITES: usize = 5000;
/// Boxes times letters: what the option of all maximal patterns may ask of a worker's memory.
const MOST_BOX_LETTERS: f64 = 2e10;

#[derive(Serialize, Deserialize)]
pub struct ChooseBoxes {
    all_maximal: bool,
}

impl Task for ChooseBoxes {
    type Data = Sequences;
    type Output = Vec<boxes::Word>;
    const PRIORITY: Priority = Priority::Second;

    async fn run(self, text: &Sequences, _: Option<&dyn Device>) -> Self::Output {
        boxes::choose(text, self.all_maximal)
    }
}

#[derive(Serialize, Deserialize)]
pub enum Join {
    Pairs(Vec<usize>),
    /// With the number of joins tried in the whole step.
    Further(Pattern, f64),
}

impl Task for Join {
    type Data = Search;
    type Output = Vec<Pattern>;
    const PRIORITY: Priority = Priority::Second;

    async fn run(self, search: &Search, _: Option<&dyn Device>) -> Vec<Pattern> {
        match self {
            Self::Pairs(firsts) => search.pairs(&firsts),
            Self::Further(prefix, tests) => search.extend(&prefix, 0..search.long_boxes(), tests),
        }
    }
}

#[derive(Serialize, Deserialize)]
pub struct Sift(Vec<Pattern>, usize);

impl Task for Sift {
    type Data = Search;
    type Output = Vec<(Pattern, Description)>;
    const PRIORITY: Priority = Priority::Second;

    async fn run(self, search: &Search, _: Option<&dyn Device>) -> Self::Output {
        search
            .distinct(self.0, self.1)
            .into_iter()
            .map(|pattern| (pattern.clone(), search.describe(&pattern)))
            .collect()
    }
}

/// A pattern before its boxes are named.
pub(super) struct Candidate {
    pub components: Vec<Component>,
    pub fixed_gap: Option<u32>,
    pub quorum: u32,
    pub expected: f64,
    pub evalue: Log10,
    pub description: Description,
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

pub(in crate::job) async fn search(
    job: &Job,
    host: &impl Host,
    study: &Study,
    library: &[Motif],
    chosen: Option<[Motif; 2]>,
) -> Result<Pairs> {
    let width = job
        .search_width
        .map(|width| width as usize)
        .or_else(|| job.pair.is_none().then(|| study.focus())?);
    let longest = width.unwrap_or(usize::MAX);
    let centres = || study.bound.iter().map(|sequence| centre(sequence, longest));
    let mut count = study.bound.count();
    if job.analysis == Analysis::Analyze {
        let mut letters = 0;
        count = centres()
            .take_while(|own| {
                letters += own.len() + 1;
                letters <= ANALYZE_LETTERS + 1
            })
            .count();
    } else {
        capacity::check_searched(job, centres().map(<[u8]>::len).sum())?;
    }
    let (strands, joining) = (
        Strands::new(centres().take(count)),
        Joining { max_gap: job.max_gap, complete: job.complete },
    );
    let (candidates, how) = match &chosen {
        Some(motifs) => (
            vec![spaced(motifs, job.site_pvalue, &strands, joining)],
            "The two motifs were sought".into(),
        ),
        None => flexible_patterns(job, host, strands, joining).await?,
    };

    let core = |letters: &Matrix| letters.slice(letters.informative(0.25));
    let queries: Vec<Matrix> = (candidates.iter().map(|own| &own.description))
        .flat_map(|own| [own.mode.2.clone()].into_iter().chain(own.boxes.iter().map(core)))
        .collect();
    let matches = closest(host, "Naming the pairs", &queries, library, 3).await?;
    let mut queried = queries.into_iter().zip(matches);
    let pair = |Candidate { components, fixed_gap, quorum, expected, evalue, description }| {
        let of_whole = queried.next().map(|whole| whole.1).unwrap_or_default();
        let parts_of = spanning(&description, &of_whole, library).filter(|_| job.pair.is_none());
        let Description { boxes, spacing, mode, sites } = description;
        let named = |(matrix, matches): (Matrix, Vec<Match>)| {
            let best = matches.first().filter(|best| best.evalue.0 < 0.5);
            PairBox {
                known: best.map(|best| best.with_target(library[best.target].clone())),
                matrix,
            }
        };
        let placed = sites.iter().take(LISTED_SITES).map(|site| {
            let record = &study.loaded.records[study.kept[site.sequence]];
            let trimmed = study.bound.get(site.sequence).len().saturating_sub(longest) / 2;
            let (offset, width) =
                (trimmed as u64 + u64::from(site.span.start), site.span.len() as u64);
            let (sequence, start, flip) = match &record.locus {
                Some(locus) => {
                    (locus.chromosome.clone(), locus.start_of(offset, width), locus.reverse)
                }
                None => (record.name.clone(), offset, false),
            };
            PairSite {
                sequence,
                start,
                end: start + width,
                reverse: site.reverse != flip,
                gaps: site.gaps.clone(),
            }
        });
        let rules = Rules {
            needed: components.len(),
            ordered: true,
            two_strands: true,
            stranded: true,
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
            boxes: queried.by_ref().take(boxes.len()).map(named).collect(),
            spacing,
            mode_gaps: mode.0,
            mode_sites: mode.1,
            mode: mode.2,
            parts_of,
            site_count: sites.len(),
            sites: placed.collect(),
        }
    };
    let mut patterns: Vec<Pair> = candidates.into_iter().map(pair).collect();
    // The halves of one motif are no news, unless they also lie at other distances.
    patterns.sort_by_key(|pair| {
        (!pair.significant, pair.is_one_motif() && pair.spacing.preferred.len() < 3)
    });
    let centre = width.map_or(String::new(), |width| format!("the central {width} bp of "));
    let which = if count < study.bound.count() { "the first " } else { "" };
    let summary = format!(
        "{how} in {centre}{which}{} sequences, on both strands, with gaps of 0 to {} bp.",
        grouped(count),
        job.max_gap
    );
    Ok(Pairs { summary, sequences: count, patterns })
}

async fn flexible_patterns(
    job: &Job,
    host: &impl Host,
    strands: Strands,
    joining: Joining,
) -> Result<(Vec<Candidate>, String)> {
    let task = vec![ChooseBoxes { all_maximal: job.all_maximal }];
    let words =
        host.stage("Choosing boxes", &Shared::new(strands.text.clone()), task).await?.concat();
    if words.len() > u16::MAX.into()
        || words.len() as f64 * strands.codes().len() as f64 > MOST_BOX_LETTERS
    {
        let cause = format!(
            "{} maximal patterns are too many for an input of this size",
            grouped(words.len() / 2)
        );
        return Err(Error::refused(cause, "Leave out all-maximal, or give fewer sequences")
            .in_file(&job.input));
    }
    let search = Shared::new(Search::new(strands, words, joining));
    let (long, tried) = (search.data.long_boxes(), search.data.pairs_tried());
    let parts = long.div_ceil(FIRSTS_PER_TASK).max(2);
    let mut tasks: Vec<Join> =
        (0..parts).map(|part| Join::Pairs((part..long).step_by(parts).collect())).collect();
    let mut found = Vec::new();
    for boxes in 2..=job.boxes {
        let mut joined =
            host.stage(&format!("Joining {boxes} boxes"), &search, tasks).await?.concat();
        joined.sort_by(|a, b| a.evalue.total_cmp(&b.evalue));
        joined.truncate(MOST_SIFTED);
        let wanted = if boxes < job.boxes { BEAM } else { job.patterns as usize };
        found = host
            .stage("Keeping the distinct patterns", &search, vec![Sift(joined, wanted)])
            .await?
            .concat();
        let prefixes = found.iter().flat_map(|(pattern, _)| [pattern.clone(), pattern.mirrored()]);
        tasks = prefixes.map(|prefix| Join::Further(prefix, (2 * BEAM * long) as f64)).collect();
    }
    let candidate = |(Pattern { boxes, fixed_gap, quorum, expected, evalue }, description)| {
        let component = |&index: &usize| {
            let word = &search.data.boxes[index];
            Component { name: decode(&word.codes), shape: Shape::Word(word.clone()) }
        };
        Candidate {
            components: boxes.iter().map(component).collect(),
            fixed_gap,
            quorum,
            expected,
            evalue,
            description,
        }
    };
    Ok((
        found.into_iter().map(candidate).collect(),
        format!(
            "DFGP tried {} pairs of words, which its E-values correct for,",
            grouped(tried as u64)
        ),
    ))
}

impl Pair {
    /// JASPAR names a composite of two factors with "::".
    pub fn is_one_motif(&self) -> bool {
        self.parts_of.as_ref().is_some_and(|known| !known.name.contains("::"))
    }
}
