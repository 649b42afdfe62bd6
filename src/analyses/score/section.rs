//! The section and the tables of `score`.

use super::stored::{Scored, Scores};
use crate::{
    composite::regression::logistic_curve,
    formats::grouped,
    framework::{Finding, OutputFile, Step},
    report::{
        percent,
        plot::{Axis, BLUE, ORANGE, Plot},
        table::{Cell, Table},
        view::{Card, Listing, Section, fact},
    },
    settings::Values,
    stats::Log10,
};

/// More would only blacken the plot.
const MOST_DOTS: usize = 2000;
/// A larger table is only written to `scores.tsv`.
const MOST_SHOWN_SCORES: usize = 100_000;

impl Finding for Scores {
    fn section(&self) -> Option<Section> {
        Some(section(self))
    }

    fn files(&self, _: &Values) -> Vec<OutputFile<'_>> {
        vec![
            OutputFile::table("models.tsv", || model_table(self)),
            OutputFile::table("scores.tsv", || score_table(self)),
        ]
    }

    fn methods(&self, _: &Values) -> Vec<Step<'_>> {
        vec![Step {
            sentence: "Sites were scored by log-odds.",
            detail: &self.summary,
            reference: None,
        }]
    }
}

fn model_table(scores: &Scores) -> Table {
    let row = |model: &Scored| {
        let fitted = model.fit.zip(model.qvalue).map_or(
            [(); 5].map(|()| Cell::text("")),
            |(fit, qvalue)| {
                [
                    Cell::fixed(fit.intercept, 4),
                    Cell::fixed(fit.slope, 4),
                    Cell::fixed(fit.explained, 4),
                    Cell::chance(fit.pvalue),
                    Cell::chance(qvalue),
                ]
            },
        );
        [Cell::text(&model.name), Cell::whole(model.sequences)].into_iter().chain(fitted).collect()
    };
    Table::new(
        "models",
        "model sequences intercept slope explained pvalue qvalue",
        scores.models.iter().map(row),
    )
}

fn score_table(scores: &Scores) -> Table {
    let rows = scores.models.iter().flat_map(|model| {
        scores.names.iter().zip(&model.scores).map(|(name, &score)| {
            vec![Cell::text(&model.name), Cell::text(name), Cell::fixed(score.into(), 2)]
        })
    });
    Table::new("scores", "model sequence_name score", rows)
}

fn card(model: &Scored, scores: &Scores) -> Option<Card> {
    let (fit, qvalue) = model.fit.zip(model.qvalue).filter(|_| !model.scores.is_empty())?;
    let points: Vec<(f64, f64)> = model
        .scores
        .iter()
        .zip(&scores.values)
        .filter_map(|(&x, &y)| Some((x.into(), y?)))
        .collect();
    let x = Axis::covering("score, bits", points.iter().map(|point| point.0));
    let predicted = |step: i32| {
        let at = x.range.end / 1.05 * f64::from(step) / 30.0;
        let line = fit.intercept + fit.slope * at;
        (at, if scores.logistic { logistic_curve(line) } else { line })
    };
    let curve: Vec<_> = (0..=30).map(predicted).collect();
    let y = Axis::covering("value", points.iter().chain(&curve).map(|point| point.1));
    let dots: Vec<_> = points.iter().copied().step_by(points.len().div_ceil(MOST_DOTS)).collect();
    Some(Card {
        title: model.name.clone(),
        caveat: (!qvalue.is_significant()).then(|| "not significant".into()),
        facts: vec![
            fact("q-value", format!("{qvalue:.1}")),
            fact("Explained", percent(fit.explained)),
            fact("Slope", format!("{:+.3} a bit", fit.slope)),
            fact("Sequences with it", grouped(model.sequences)),
        ],
        figures: vec![
            Plot::new(x, y)
                .sized(360.0, 200.0)
                .dots(&dots, 1.5, BLUE)
                .line(&curve, ORANGE)
                .finish("Value against score"),
        ],
        ..Card::default()
    })
}

fn section(scores: &Scores) -> Section {
    let significant = scores
        .models
        .iter()
        .filter(|model| model.qvalue.is_some_and(Log10::is_significant))
        .count();
    let is_small =
        scores.models.iter().map(|model| model.scores.len()).sum::<usize>() <= MOST_SHOWN_SCORES;
    Section {
        title: "Scores".into(),
        summary: scores.summary.clone(),
        verdict: (significant == 0 && !scores.values.is_empty())
            .then(|| "No model explains the values.".into()),
        cards: scores.models.iter().filter_map(|model| card(model, scores)).collect(),
        leading: significant.min(5),
        tables: [Listing::new("All models", model_table(scores))]
            .into_iter()
            .chain(is_small.then(|| Listing::new("Each sequence's scores", score_table(scores))))
            .collect(),
        ..Section::default()
    }
}
