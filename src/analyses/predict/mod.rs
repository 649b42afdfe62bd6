//! `predict`: each sequence's score by a model of word weights, and the letters that it rests on.

mod card;
mod figure;
mod section;
pub mod stored;

use crate::analyses::learn::stored::WordWeights;
use crate::base::seq::alphabet::decode;
use crate::base::tasks::tasks;
use crate::formats::{counted, quoted};
use crate::job::input::capacity::{self, Excess};
use crate::job::input::settings::{NARROW_WINDOW, Reading, Sample};
use crate::job::input::word_weights::{self, WEIGHTS};
use crate::job::input::{Extent, Extents, GenomeSlot, INPUT, Inputs, Loaded, load};
use crate::job::settings::{FileKind, Topic, group, settings, text};
use crate::job::{About, Definition, Dropped, Proposal, Run, SEQUENCES, Suitability};
use crate::motifs::word_model::explain;
use crate::{Error, Result};
use stored::{Prediction, Scored, Shown, Stretch};

/// This many get a card of their own. Any other opens from the table.
const SHOWN: usize = 4;
/// The report keeps the letters of the highest scoring sequences, up to this many in all.
const KEPT_LETTERS: usize = 5_000_000;
/// A sum over words means another thing where sequences differ in length by more than this.
const LENGTH_RATIO: f64 = 1.5;
const LACKS_WEIGHTS: &str = "Add a table of weights, such as the weights.tsv that learn writes";

settings! {
    pub struct Settings {
        weights: Option<String> = word_weights::setting(),
        show: Option<String> = text("Show first",
            "The id of the sequence whose every change is listed; by default the highest scoring one")
            .under(Topic::Main)
            .per_input(),
        sample: Sample = group(),
    }
}

impl Settings {
    fn reading(&self) -> Reading<'_> {
        self.sample.reading(NARROW_WINDOW).every_row()
    }
}

pub struct Predict;

// A score is one lookup for each letter, which is less work than sending the letter to a worker.
tasks! { Predict: }

impl Definition for Predict {
    const ABOUT: About = About {
        question: "What does a model see in my sequences?",
        method: "Scores by word weights, letter by letter",
        inputs: SEQUENCES,
        prominent: &[],
    };
    type Settings = Settings;
    type Found = Prediction;

    fn propose(file: &dyn Fn(&str) -> Option<Dropped>) -> Proposal {
        let is_needed = file(WEIGHTS).is_some_and(|table| table.kind == FileKind::WordWeights);
        let suitability = if is_needed { Suitability::Needed } else { Suitability::Possible };
        Proposal { suitability, method: None }
    }

    async fn excess(
        settings: &Settings,
        inputs: &mut Inputs<'_>,
        extents: &Extents,
    ) -> Result<Option<Excess>> {
        let extent = extents.of(inputs.input);
        let ask = || Excess { cause: format!("{LACKS_WEIGHTS}."), offers: Vec::new() };
        let lacks_weights = settings.weights.is_none() && *extent != Extent::Unknown;
        Ok(capacity::of_reading(settings.reading(), extent).or(lacks_weights.then(ask)))
    }

    async fn run(run: &mut Run<'_>, settings: &Settings) -> Result<Prediction> {
        let name = settings.weights.as_deref();
        let name =
            name.ok_or_else(|| Error::refused("there is no model to predict with", LACKS_WEIGHTS))?;
        let (inputs, reading) = (&mut run.inputs, settings.reading());
        let (weights, input) = (word_weights::read(inputs, name)?, inputs.input);
        let loaded = load(inputs, INPUT, input, reading, &mut GenomeSlot::of(reading.windows))?;
        warn_of_lengths(inputs, &loaded, weights.length());
        let scored = loaded.records.iter().zip(loaded.sequences.iter()).map(|(record, codes)| {
            Scored { id: record.name.clone(), score: weights.score(codes), stretch: None }
        });
        let mut sequences: Vec<Scored> = scored.collect();

        let mut order = Vec::from_iter(0..sequences.len());
        order.sort_by(|&a, &b| sequences[b].score.total_cmp(&sequences[a].score));
        if let Some(id) = &settings.show {
            let place =
                order.iter().position(|&index| sequences[index].id == *id).ok_or_else(|| {
                    let cause = format!("no sequence has the id {}", quoted(id));
                    Error::refused(cause, "Give one as predictions.tsv spells it").in_file(input)
                })?;
            order[..=place].rotate_right(1);
        }
        let (library, mut shown, mut kept) = (inputs.known_motifs().await?, Vec::new(), 0);
        for index in order {
            let whole = loaded.sequences.get(index);
            let (span, flank) =
                (explain::strongest(&weights, whole, figure::MOST_LETTERS), weights.length() - 1);
            let stretch = Stretch {
                start: span.start,
                left: decode(&whole[span.start.saturating_sub(flank)..span.start]),
                right: decode(&whole[span.end..whole.len().min(span.end + flank)]),
                letters: decode(&whole[span]),
            };
            if shown.len() < SHOWN {
                shown.push(Shown {
                    index,
                    sites: card::sites(&weights, &stretch, &library, inputs.strand),
                });
            }
            kept += stretch.letters.len();
            sequences[index].stretch = Some(stretch);
            if kept >= KEPT_LETTERS {
                break;
            }
        }
        let one_strand = inputs.strand.is_given();
        Ok(Prediction { sequences, shown, one_strand, weights: WordWeights::new(&weights) })
    }
}

fn warn_of_lengths(inputs: &mut Inputs, loaded: &Loaded, word: usize) {
    let all = &loaded.sequences;
    let wordless = (0..all.count()).filter(|&at| all.runs(at).all(|run| run.len() < word)).count();
    if wordless > 0 {
        let count = counted(wordless, "sequence");
        inputs.warn(format!(
            "There is no word of {word} letters without an N in {count}, so the score there is 0."
        ));
    }
    let lengths = || all.iter().map(<[u8]>::len).filter(|&length| length >= word);
    if lengths().max().unwrap_or(0) as f64 > LENGTH_RATIO * lengths().min().unwrap_or(0) as f64 {
        inputs.warn("The sequences differ in length. A score is a sum over words, so long ones score further from 0.");
    }
}
