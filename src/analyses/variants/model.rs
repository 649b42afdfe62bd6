//! `variants --weights`: each variant's change in the score of a model of words, as in deltaSVM.

use super::stored::{ModelChange, ModelScores};
use crate::base::stats::{Log10, Stream, spearman};
use crate::formats::variants::Record;
use crate::formats::{counted, grouped, limits};
use crate::job::input::Inputs;
use crate::job::input::word_weights::{self, LEE};
use crate::job::{OutputFile, Step};
use crate::motifs::variants::Alleles;
use crate::motifs::variants::null::{LengthCounts, Surroundings};
use crate::motifs::word_model::{AlleleScorer, Weights};
use crate::report::answer::Headline;
use crate::report::percent;
use crate::report::rows::Rows;
use crate::report::table::Cell;
use crate::report::view::{Listing, Section, fact};
use crate::{Error, Result};
use std::cmp::Reverse;

/// The name of its table.
pub const SCORES: &str = "variant_scores";
/// Those that it adds to the summary.
pub const COLUMNS: &str = "model_delta model_pvalue";
const RANDOM_CHANGES: Stream = Stream::named("random variants for a model");
/// A correlation of fewer would say nothing.
const FEWEST_EFFECTS: usize = 10;
/// The p-value up to which a delta speaks for its variant.
const LARGE: f32 = 0.05;

/// Nothing where the job names no weights.
pub fn read(inputs: &mut Inputs, name: Option<&str>, variants: u64) -> Result<Option<Weights>> {
    let Some(name) = name else { return Ok(None) };
    if variants > limits::RECORDS as u64 {
        let [count, most] = [variants, limits::RECORDS as u64].map(grouped);
        let cause = format!("{count} variants are over the limit of {most} that a model scores");
        return Err(Error::refused(cause, "Give them in parts").in_file(inputs.input));
    }
    word_weights::read(inputs, name).map(Some)
}

pub struct Scorer {
    scorer: AlleleScorer,
    scores: ModelScores,
    /// The deltas of the variants that have an effect, and those effects.
    measured: [Vec<f64>; 2],
}

impl Scorer {
    pub fn new(weights: Weights, null: (&Surroundings, &LengthCounts), seed: u64) -> Self {
        let scorer = AlleleScorer::new(weights, null, &mut RANDOM_CHANGES.random(seed));
        Self { scorer, scores: ModelScores::default(), measured: Default::default() }
    }

    pub fn add(&mut self, record: &Record, alleles: Alleles) -> ModelChange {
        let (delta, pvalue) = self.scorer.score(alleles);
        let change = ModelChange { delta, pvalue };
        self.scores.deltas.push((record.id.clone(), delta));
        self.scores.large += usize::from(change.is_large());
        if let Some(effect) = record.effect {
            self.measured[0].push(delta.into());
            self.measured[1].push(effect);
        }
        change
    }

    pub fn finish(self) -> ModelScores {
        let [deltas, effects] = &self.measured;
        let correlation = (effects.len() >= FEWEST_EFFECTS).then(|| spearman(deltas, effects));
        ModelScores { measured: effects.len(), correlation, ..self.scores }
    }
}

impl ModelChange {
    pub(super) fn is_large(self) -> bool {
        self.pvalue <= LARGE
    }

    /// Greater where this change and a site's are rarer together, which tells more than either alone.
    pub(super) fn rank(self, site_pvalue: f64) -> Reverse<u64> {
        // Floats without a sign are in the order of their bits.
        Reverse((f64::from(self.pvalue) * site_pvalue).to_bits())
    }
}

/// For [`COLUMNS`].
pub fn cells(change: Option<ModelChange>) -> [Cell; 2] {
    let filled =
        |one: ModelChange| [delta_cell(one.delta), Cell::chance(Log10::of(one.pvalue.into()))];
    change.map_or(["", ""].map(Cell::text), filled)
}

pub fn as_fact(ModelChange { delta, pvalue }: ModelChange) -> (String, String) {
    fact("Model delta", format!("{delta:+.3}, p = {:.1}", Log10::of(pvalue.into())))
}

fn delta_cell(delta: f32) -> Cell {
    Cell::fixed(delta.into(), 6)
}

impl ModelScores {
    fn all(&self) -> Rows<'_> {
        Rows::new(SCORES, "id delta", self.deltas.len(), |at| {
            vec![Cell::text(&self.deltas[at].0), delta_cell(self.deltas[at].1)]
        })
    }

    /// The largest changes first, up or down.
    pub(super) fn rows(&self) -> Rows<'_> {
        self.all().ranked(|a, b| self.deltas[b].1.abs().total_cmp(&self.deltas[a].1.abs()))
    }

    pub(super) fn file(&self) -> OutputFile<'_> {
        OutputFile::new(format!("{SCORES}.tsv"), || {
            let (mut text, order) = (Vec::new(), Vec::from_iter(0..self.deltas.len()));
            self.all().write_tsv(&order, &mut text).expect("memory takes any write");
            String::from_utf8(text).expect("cells are text")
        })
    }

    pub(super) fn step(&self) -> Step<'_> {
        let sentence = "Each variant was also scored by the change in the sum of its words' weights (Lee et al. 2015).";
        Step { sentence, detail: "", reference: Some(LEE) }
    }

    /// With no full stop.
    fn claim(&self) -> Option<String> {
        if let Some(correlation) = self.correlation {
            let count = counted(self.measured, "variant");
            return Some(format!(
                "The model's deltas have a rank correlation of {correlation:.2} with the effects of {count}"
            ));
        }
        let (id, delta) = self.deltas.iter().min_by(|a, b| b.1.abs().total_cmp(&a.1.abs()))?;
        let most = if self.deltas.len() > 1 { " most" } else { "" };
        Some(format!("The model's score moves{most} for {id}, by {delta:+.3}"))
    }

    pub(super) fn add_to(&self, section: &mut Section) {
        section.summary += &format!(
            " The model's delta is its score of ALT less that of REF, and a large one ranks a variant higher. It is large for {} of these variants, and for {} of random ones.",
            percent(self.large as f64 / self.deltas.len().max(1) as f64),
            percent(LARGE.into())
        );
        if let Some(clause) = self.claim() {
            match &mut section.headline {
                Some(headline) => headline.clause += &format!(". {clause}"),
                none => *none = Some(Headline::plain(clause)),
            }
        }
        section.tables.push(Listing::of_rows(
            "The model's delta for each variant",
            SCORES,
            &self.rows(),
        ));
    }
}
