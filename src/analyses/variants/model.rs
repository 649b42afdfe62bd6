//! `variants --weights`: each variant's change in the score of a model of words, as in deltaSVM.

use crate::base::stats::spearman;
use crate::formats::variants::Record;
use crate::formats::{counted, grouped, limits};
use crate::job::input::Inputs;
use crate::job::input::word_weights::{self, LEE};
use crate::job::{OutputFile, Step};
use crate::motifs::variants::Alleles;
use crate::motifs::word_model::Weights;
use crate::report::rows::Rows;
use crate::report::table::Cell;
use crate::report::view::{Listing, Section};
use crate::{Error, Result};
use serde::{Deserialize, Serialize};

/// The name of its table.
pub const SCORES: &str = "variant_scores";
/// A correlation of fewer would say nothing.
const FEWEST_EFFECTS: usize = 10;

/// What a model of words says of each variant.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct ModelScores {
    /// Each scored variant's id, and the score of ALT less that of REF, in the order of the input.
    pub deltas: Vec<(String, f32)>,
    /// How many of them have a measured effect.
    pub measured: usize,
    /// Spearman's, of their deltas with those effects.
    pub correlation: Option<f64>,
}

pub struct Scorer {
    weights: Weights,
    deltas: Vec<(String, f32)>,
    /// The deltas of the variants that have an effect, and those effects.
    measured: [Vec<f64>; 2],
}

impl Scorer {
    /// Nothing where the job names no weights.
    pub fn read(inputs: &mut Inputs, name: Option<&str>, variants: u64) -> Result<Option<Self>> {
        let Some(name) = name else { return Ok(None) };
        if variants > limits::RECORDS as u64 {
            let [count, most] = [variants, limits::RECORDS as u64].map(grouped);
            let cause =
                format!("{count} variants are over the limit of {most} that a model scores");
            return Err(Error::refused(cause, "Give them in parts").in_file(inputs.input));
        }
        let weights = word_weights::read(inputs, name)?;
        Ok(Some(Self { weights, deltas: Vec::new(), measured: Default::default() }))
    }

    /// Both alleles have the same flanks, which are longer than any word.
    pub fn add(&mut self, record: &Record, alleles: Alleles) {
        let [reference, alternative] = alleles.letters.map(|codes| self.weights.score(codes));
        self.deltas.push((record.id.clone(), (alternative - reference) as f32));
        if let Some(effect) = record.effect {
            self.measured[0].push(alternative - reference);
            self.measured[1].push(effect);
        }
    }

    pub fn finish(self) -> ModelScores {
        let [deltas, effects] = &self.measured;
        let correlation = (effects.len() >= FEWEST_EFFECTS).then(|| spearman(deltas, effects));
        ModelScores { deltas: self.deltas, measured: effects.len(), correlation }
    }
}

pub fn delta_cell(delta: f32) -> Cell {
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

    pub(super) fn add_to(&self, section: &mut Section) {
        section.summary += " The model's delta is its score of ALT less that of REF.";
        if let Some(correlation) = self.correlation {
            let count = counted(self.measured, "variant");
            section.summary += &format!(
                " Its rank correlation with the measured effects of {count} is {correlation:.2}."
            );
        }
        section.tables.push(Listing::of_rows(
            "The model's delta for each variant",
            SCORES,
            &self.rows(),
        ));
    }
}
