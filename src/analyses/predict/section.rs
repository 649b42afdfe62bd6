//! The section, the files and the citation of `predict`.

use super::card::families;
use super::stored::{Prediction, Shown};
use crate::Result;
use crate::base::seq::alphabet::decode;
use crate::formats::counted;
use crate::job::input::word_weights::LEE;
use crate::job::settings::Values;
use crate::job::{Finding, OutputFile, RunFiles, Step};
use crate::motifs::word_model::explain::contribution;
use crate::report::answer::{Headline, listed};
use crate::report::plot::{Axis, BLUE, Plot};
use crate::report::rows::Rows;
use crate::report::table::{Cell, Table};
use crate::report::view::{Card, Figure, Listing, Opens, Section};

const PREDICTIONS: &str = "predictions";
const BINS: usize = 30;

impl Finding for Prediction {
    fn section(&self) -> Option<Section> {
        let weights = self.weights.unpacked()?;
        let card = |Shown { index, sites }: &Shown| {
            Some(self.card(*index, &weights, self.sequences[*index].stretch.as_ref()?, sites))
        };
        let listing = Listing::of_rows("All scores", PREDICTIONS, &self.ranked());
        Some(Section {
            title: "What the model sees".into(),
            summary: format!(
                "A sequence's score is the sum of the weights of its words of {} letters. A letter is drawn as tall as the score would fall, on average, if it were changed. The rows below it show each single change.",
                self.weights.length
            ),
            headline: self.shown.first().map(|first| Headline::plain(self.claim(first))),
            figures: Vec::from_iter((self.sequences.len() >= BINS).then(|| self.histogram())),
            cards: self.shown.iter().filter_map(card).collect(),
            leading: self.shown.len(),
            tables: vec![listing.opening(Opens::Card)],
            ..Section::default()
        })
    }

    fn files(&self, _: &Values) -> Vec<OutputFile<'_>> {
        vec![
            OutputFile::table("predictions.tsv", || self.all().head(self.sequences.len())),
            OutputFile::table("mutagenesis.tsv", || self.mutagenesis()),
        ]
    }

    fn methods(&self, _: &Values) -> Vec<Step<'_>> {
        let sentence =
            "Each sequence was scored by the sum of its words' weights (Lee et al. 2015).";
        vec![Step { sentence, detail: "", reference: Some(LEE) }]
    }

    fn rows(&self, key: &str) -> Option<Rows<'_>> {
        (key == PREDICTIONS).then(|| self.ranked())
    }

    fn card_of_row(&self, key: &str, row: usize, files: &RunFiles) -> Result<Option<Card>> {
        if key == PREDICTIONS { self.opened(row, None, files.library) } else { Ok(None) }
    }

    fn edited_card(&self, row: usize, letters: &str, files: &RunFiles) -> Result<Option<Card>> {
        self.opened(row, Some(letters), files.library)
    }
}

impl Prediction {
    fn claim(&self, Shown { index, sites }: &Shown) -> String {
        let (first, count) = (&self.sequences[*index], self.sequences.len());
        let is_highest = self.sequences.iter().all(|other| other.score <= first.score);
        let scores = match is_highest && count > 1 {
            true => format!("Of {}, {} scores highest, at", counted(count, "sequence"), first.id),
            false => format!("The model gives {} a score of", first.id),
        };
        let sites = Some(listed(&families(sites))).filter(|names| !names.is_empty());
        let sites = sites.map(|names| format!(", with sites of {names}")).unwrap_or_default();
        format!("{scores} {:.2}{sites}", first.score)
    }

    fn all(&self) -> Rows<'_> {
        Rows::new(PREDICTIONS, "id score", self.sequences.len(), |at| {
            vec![Cell::text(&self.sequences[at].id), Cell::fixed(self.sequences[at].score, 6)]
        })
    }

    fn ranked(&self) -> Rows<'_> {
        self.all().ranked(|a, b| self.sequences[b].score.total_cmp(&self.sequences[a].score))
    }

    fn histogram(&self) -> Figure {
        let scores = || self.sequences.iter().map(|one| one.score);
        let (x, mut counts) = (Axis::covering("Score", scores()), [0.0; BINS]);
        let share = |score: f64| (score - x.range.start) / (x.range.end - x.range.start);
        scores()
            .for_each(|score| counts[((share(score) * BINS as f64) as usize).min(BINS - 1)] += 1.0);
        Plot::new(x, Axis::covering("Sequences", counts))
            .sized(400.0, 150.0)
            .bars(&counts, |_| BLUE)
            .finish("All scores")
    }

    /// Every change of the sequence that is shown first.
    fn mutagenesis(&self) -> Table {
        let rows = || {
            let scored = &self.sequences[self.shown.first()?.index];
            let stretch = scored.stretch.as_ref()?;
            let letters =
                stretch.read(&self.weights.unpacked()?).into_iter().zip(stretch.start + 1..);
            Some(letters.map(|(letter, position)| {
                let place = [
                    Cell::text(&scored.id),
                    Cell::whole(position),
                    Cell::text(&decode(&[letter.code])),
                ];
                let numbers =
                    [contribution(&letter.changes) + 0.0].into_iter().chain(letter.changes);
                place.into_iter().chain(numbers.map(|value| Cell::fixed(value, 6))).collect()
            }))
        };
        Table::new(
            "mutagenesis",
            "id position letter contribution A C G T",
            rows().into_iter().flatten(),
        )
    }
}
