use super::{
    percent,
    view::{Card, Section, fact},
};
use crate::{formats::grouped, job::truth::Recovery};

pub fn section(truth: &[Recovery]) -> Option<Section> {
    let card = |own: &Recovery| Card {
        title: format!("Planted {}", own.planted),
        subtitle: format!("{} sites", grouped(own.sites)),
        caveat: own.result.is_none().then(|| "not recovered".into()),
        facts: own
            .result
            .iter()
            .flat_map(|name| {
                [
                    fact("Closest result", name),
                    fact("Sensitivity", percent(own.sensitivity)),
                    fact("Precision", percent(own.precision)),
                ]
            })
            .collect(),
        ..Card::default()
    };
    (!truth.is_empty()).then(|| Section {
        title: "Against the truth".into(),
        summary: "A planted site counts as found if the result's best site in that sequence covers most of it.".into(),
        cards: truth.iter().map(card).collect(),
        leading: truth.len(),
        ..Section::default()
    })
}
