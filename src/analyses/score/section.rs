//! The section and the tables of `score`.

use super::stored::{self, Explanation, Scored, Scores, Term, ValueModule};
use crate::base::motif::similarity::Placement;
use crate::formats::grouped;
use crate::job::settings::Values;
use crate::job::{Finding, OutputFile, Step};
use crate::motifs::modules::regression::logistic_curve;
use crate::report::answer::{Headline, listed};
use crate::report::logo::Logo;
use crate::report::plot::{Axis, BLUE, ORANGE, Plot};
use crate::report::rows::Rows;
use crate::report::table::{Cell, Table};
use crate::report::view::{Card, Listing, Section, fact};
use crate::report::{distinct_names, percent};

/// More would only blacken the plot.
const MOST_DOTS: usize = 2000;
const SCORES: &str = "scores";
/// A card names this many of the models that it explains.
const MOST_NAMED: usize = 5;
/// This many single models are shown before the reader asks for more.
const LEADING_MODELS: usize = 5;

impl Finding for Scores {
    fn section(&self) -> Option<Section> {
        Some(section(self))
    }

    fn files(&self, _: &Values) -> Vec<OutputFile<'_>> {
        let tables = [
            OutputFile::table("models.tsv", || model_table(self)),
            OutputFile::table("scores.tsv", || score_rows(self).head(usize::MAX)),
        ];
        let modules = self
            .explanation
            .as_ref()
            .map(|found| OutputFile::table("value_modules.tsv", || module_table(found)));
        tables.into_iter().chain(modules).collect()
    }

    fn rows(&self, key: &str) -> Option<Rows<'_>> {
        (key == SCORES).then(|| score_rows(self))
    }

    fn methods(&self, _: &Values) -> Vec<Step<'_>> {
        let scoring = Step {
            sentence: "Sites were scored by log-odds.",
            detail: &self.summary,
            reference: None,
        };
        let sentence = "Modules were chosen by forward selection on two thirds of the sequences, and judged on the rest.";
        let search =
            self.explanation.as_ref().map(|_| Step { sentence, detail: "", reference: None });
        let correction = self.models.iter().any(|model| model.qvalue.is_some()).then_some(Step {
            sentence: "A model was significant at a false discovery rate below 0.05 over all models (Benjamini and Hochberg 1995), and was then tested given the stronger ones.",
            detail: "",
            reference: Some(crate::job::BENJAMINI),
        });
        [scoring].into_iter().chain(correction).chain(search).collect()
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
        [Cell::text(&model.name), Cell::whole(model.sequences)]
            .into_iter()
            .chain(fitted)
            .chain([Cell::text(model.explained_by.as_deref().unwrap_or_default())])
            .collect()
    };
    Table::new(
        "models",
        "model sequences intercept slope explained pvalue qvalue explained_by",
        scores.models.iter().map(row),
    )
}

fn score_rows(scores: &Scores) -> Rows<'_> {
    let listed = |model: &&super::stored::Scored| model.scores.len() == scores.names.len();
    let (models, names) = (Vec::from_iter(scores.models.iter().filter(listed)), &scores.names);
    Rows::new("scores", "model sequence_name score", models.len() * names.len(), move |at| {
        let (model, at) = (models[at / names.len()], at % names.len());
        vec![
            Cell::text(&model.name),
            Cell::text(&names[at]),
            Cell::fixed(model.scores[at].into(), 2),
        ]
    })
}

fn direction(module: &ValueModule) -> &'static str {
    if module.raises { "high" } else { "low" }
}

fn module_table(found: &Explanation) -> Table {
    let rows = found.modules.iter().flat_map(|module| {
        module.terms.iter().map(move |term| {
            vec![
                Cell::text(direction(module)),
                Cell::text(&term.name),
                Cell::fixed(term.weight, 4),
                Cell::chance(term.pvalue),
                Cell::text(if module.significant { "yes" } else { "no" }),
                Cell::chance(module.held_out.pvalue),
                Cell::fixed(module.held_out.explained, 4),
                Cell::fixed(module.best_single.explained, 4),
                Cell::text(&term.alike.join(",")),
            ]
        })
    });
    Table::new(
        "value_modules",
        "values term weight term_pvalue significant pvalue explained explained_by_best_single alike",
        rows,
    )
}

fn logo<'a>(parts: impl Iterator<Item = &'a stored::Logo>) -> Logo {
    let mut distinct = Vec::new();
    parts.for_each(|part| distinct.extend((!distinct.contains(&part)).then_some(part)));
    distinct.into_iter().fold(Logo::default(), |logo, part| {
        logo.with(&part.name, &part.matrix, Placement::default())
    })
}

/// To a tenth of a percent, as the shares to compare are often close.
fn explained(share: f64) -> String {
    format!("{:.1}%", 100.0 * share)
}

/// Such as "A, B, C, D, E and 3 more"; nothing if there is none but the `named` one.
fn some_names<'a>(named: &'a str, names: impl Iterator<Item = &'a str>) -> Option<String> {
    let names = distinct_names(named, names);
    let (listed, rest) = names.split_at(names.len().min(MOST_NAMED));
    let more = if rest.is_empty() { String::new() } else { format!(" and {} more", rest.len()) };
    (!listed.is_empty()).then(|| listed.join(", ") + &more)
}

fn module_card(module: &ValueModule) -> Card {
    let names: Vec<&str> = module.terms.iter().map(|term| term.name.as_str()).collect();
    let alone = match names == [&module.best_single_name] {
        true => String::new(),
        false => format!(
            ", against {} for the best single model, {}",
            explained(module.best_single.explained),
            module.best_single_name
        ),
    };
    let term = |term: &Term| {
        let doubt = if term.pvalue.is_significant() { "" } else { ", not confirmed" };
        let alike = some_names(&term.name, term.alike.iter().map(String::as_str));
        let alike = alike.map_or(String::new(), |names| format!("; like {names}"));
        fact(&term.name, format!("{:+.3} a bit, p = {:.0}{doubt}{alike}", term.weight, term.pvalue))
    };
    Card {
        title: format!("Module of {} values", direction(module)),
        subtitle: names.join("; "),
        caveat: (!module.significant).then(|| "not significant".into()),
        lead: Some(format!(
            "On held-out sequences it explains {} of the variance (p = {:.0}){alone}.",
            explained(module.held_out.explained),
            module.held_out.pvalue
        )),
        logo: logo(module.terms.iter().flat_map(|term| &term.logos)),
        facts: module.terms.iter().map(term).collect(),
        ..Card::default()
    }
}

/// What the search for modules did, as sentences.
fn search_summary(found: &Explanation) -> String {
    let outcome = match found.together.zip(found.best_single) {
        Some((together, single)) => format!(
            "There they explain {} of the variance, and the best single model {}.",
            explained(together.explained),
            explained(single.explained)
        ),
        None => "None was found.".into(),
    };
    format!(
        " Modules were sought in {} sequences, and {} others were held out to judge them. {outcome}",
        grouped(found.fitted),
        grouped(found.held_out)
    )
}

fn card(model: &Scored, scores: &Scores) -> Option<Card> {
    let has_card = !model.scores.is_empty() && model.explained_by.is_none();
    let (fit, qvalue) = model.fit.zip(model.qvalue).filter(|_| has_card)?;
    let echoes =
        scores.models.iter().filter(|other| other.explained_by.as_ref() == Some(&model.name));
    let explains = some_names(&model.name, echoes.map(|other| other.name.as_str()))
        .map(|names| fact("Accounts for", names));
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
        subtitle: format!("goes with {} values", if fit.slope > 0.0 { "high" } else { "low" }),
        logo: logo(model.logos.iter()),
        facts: [
            fact("q-value", format!("{qvalue:.1}")),
            fact("Explained", percent(fit.explained)),
            fact("Slope", format!("{:+.3} a bit", fit.slope)),
            fact("Sequences with it", grouped(model.sequences)),
        ]
        .into_iter()
        .chain(explains)
        .collect(),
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
    let modules = || scores.explanation.iter().flat_map(|found| &found.modules);
    let singles = scores.models.iter().filter_map(|model| card(model, scores));
    let (found, doubtful): (Vec<Card>, Vec<Card>) =
        modules().map(module_card).chain(singles).partition(|card| card.caveat.is_none());
    let leading =
        found.len().min(modules().filter(|module| module.significant).count() + LEADING_MODELS);
    let verdict = match scores.values.is_empty() {
        true => Some("Give values, such as expression, to learn which motifs explain them."),
        false if scores.models.iter().all(|model| model.fit.is_none()) => {
            Some("The values could not be tested.")
        }
        false => found.is_empty().then_some("No model explains the values."),
    };
    let headline = match modules().find(|module| module.significant) {
        Some(module) => {
            let parts = module.terms.iter().flat_map(|term| match term.logos.is_empty() {
                true => vec![term.name.as_str()],
                false => term.logos.iter().map(|part| part.name.as_str()).collect(),
            });
            Some(format!(
                "The {} values go with the sites of {}, which explain {} of the variance in held-out sequences",
                direction(module),
                listed(&distinct_names("", parts)),
                explained(module.held_out.explained)
            ))
        }
        None => found
            .first()
            .map(|card| format!("The best model is {}, which {}", card.title, card.subtitle)),
    };
    Section {
        title: "Scores".into(),
        summary: scores.summary.clone()
            + &scores.explanation.as_ref().map(search_summary).unwrap_or_default(),
        headline: headline.map(Headline::of_first_card),
        verdict: verdict.map(str::to_owned),
        cards: found.into_iter().chain(doubtful).collect(),
        leading,
        tables: [Listing::new("All models", model_table(scores))]
            .into_iter()
            .chain([Listing::of_rows("Each sequence's scores", SCORES, &score_rows(scores))])
            .chain(
                scores
                    .explanation
                    .iter()
                    .map(|found| Listing::new("The terms of the modules", module_table(found))),
            )
            .collect(),
        ..Section::default()
    }
}
