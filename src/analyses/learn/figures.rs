//! The accuracy of a model beside that of simpler predictors, as bars and as curves.

use super::stored::{Accuracy, Learning, Measure};
use crate::report::escape;
use crate::report::plot::{Axis, BLUE, GREY, ORANGE, Plot, svg};
use crate::report::view::Figure;

pub struct Predictor<'a> {
    /// As `accuracy.tsv` has it.
    pub key: &'static str,
    pub label: String,
    pub accuracy: &'a Accuracy,
    colour: &'static str,
}

pub fn predictors(found: &Learning) -> Vec<Predictor<'_>> {
    let one = |key, label: &str, accuracy, colour| Predictor {
        key,
        label: label.into(),
        accuracy,
        colour,
    };
    let motif = found.best_motif.as_ref().map(|best| {
        let name: String = best.motif.label().chars().take(14).collect();
        one("best_motif", &format!("Best motif, {name}"), &best.accuracy, ORANGE)
    });
    let composition = one("composition", "Composition", &found.composition, GREY);
    [one("model", "The model", &found.model, BLUE)]
        .into_iter()
        .chain(motif)
        .chain([composition])
        .collect()
}

/// Each bar starts at what chance gives, and has its 95% interval.
pub fn bars(found: &Learning) -> Figure {
    const LEFT: f64 = 150.0;
    const WIDTH: f64 = 230.0;
    const ROW: f64 = 30.0;
    let (title, chance) = match found.learnt.measure {
        Measure::Auc => ("Held-out AUC", 0.5),
        Measure::Spearman => ("Held-out correlation", 0.0),
    };
    let x_of = |value: f64| LEFT + WIDTH * ((value - chance) / (1.0 - chance)).clamp(0.0, 1.0);
    let (mut body, mut y) =
        (format!(r#"<text x="{LEFT}" y="12" font-weight="600">{title}</text>"#), 26.0);
    for Predictor { label, accuracy, colour, .. } in predictors(found) {
        let ([low, high], middle) = (accuracy.interval.map(x_of), y + 10.0);
        body += &format!(
            r#"<text x="{}" y="{text}" text-anchor="end">{}</text><path d="M{LEFT} {y}H{:.1}v20H{LEFT}z" fill="{colour}"/><path d="M{low:.1} {middle}H{high:.1}" stroke="currentColor"/><text x="{:.1}" y="{text}">{:.2}</text>"#,
            LEFT - 6.0,
            escape(&label),
            x_of(accuracy.value),
            high + 5.0,
            accuracy.value,
            text = middle + 4.0,
        );
        y += ROW;
    }
    body += &format!(
        r#"<path d="M{LEFT} 22V{y}h{WIDTH}v3" fill="none" stroke="currentColor" stroke-opacity=".45"/><g text-anchor="middle" font-size="10" fill-opacity=".8"><text x="{LEFT}" y="{text}">{chance}, chance</text><text x="{}" y="{text}">1, perfect</text></g>"#,
        LEFT + WIDTH,
        text = y + 15.0
    );
    Figure { title: title.into(), svg: svg(LEFT + WIDTH + 34.0, y + 22.0, title, &body) }
}

/// The ROC curves in the colours of the bars, or else the values against the model's scores.
pub fn curves(found: &Learning) -> Figure {
    let points = |accuracy: &Accuracy| -> Vec<(f64, f64)> {
        accuracy.points.iter().map(|&[x, y]| (x.into(), y.into())).collect()
    };
    if found.learnt.measure == Measure::Spearman {
        let dots = points(&found.model);
        let x = Axis::covering("Score", dots.iter().map(|dot| dot.0));
        let y = Axis::covering("Value", dots.iter().map(|dot| dot.1));
        return Plot::new(x, y)
            .sized(270.0, 200.0)
            .dots(&dots, 1.5, BLUE)
            .finish("Held-out sequences");
    }
    let [x, y] =
        ["False positive rate", "True positive rate"].map(|label| Axis { label, range: 0.0..1.0 });
    let drawn = |plot: Plot, one: &Predictor| plot.line(&points(one.accuracy), one.colour);
    predictors(found)
        .iter()
        .rev()
        .fold(Plot::new(x, y).sized(230.0, 220.0), drawn)
        .finish("ROC curve")
}
