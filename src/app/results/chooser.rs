//! A plot whose points each open a card.

use super::card::card;
use crate::app::widgets::{figure, select};
use crate::report::view::{Card, Figure};
use leptos::html;
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::Element;

pub fn one_of(plot: &Figure, cards: Vec<Card>) -> AnyView {
    let (chosen, place) = (RwSignal::new("0".to_owned()), NodeRef::<html::Div>::new());
    let options = (0..)
        .zip(&cards)
        .map(|(index, card): (usize, _)| {
            (index.to_string(), format!("{}. {}", index + 1, card.title))
        })
        .collect();
    let click = move |event: leptos::ev::MouseEvent| {
        let point = event.target().and_then(|target| target.dyn_into::<Element>().ok());
        point
            .and_then(|point| point.get_attribute("data-choice"))
            .into_iter()
            .for_each(|index| chosen.set(index));
    };
    Effect::new(move |_: Option<Option<()>>| {
        let (selector, place) = (format!("[data-choice='{}']", chosen.get()), place.get()?);
        place
            .query_selector(".chosen")
            .ok()?
            .inspect(|former| _ = former.remove_attribute("class"));
        place.query_selector(&selector).ok()??.set_attribute("class", "chosen").ok()
    });
    let shown =
        move || {
            chosen.get().parse().ok().and_then(|index: usize| {
                cards.get(index).map(|chosen| card(index + 1, chosen.clone()))
            })
        };
    let (prompt, label) = match plot.svg.contains("<a data-card=") {
        true => ("Click a cell, or choose", "Cell"),
        false => ("Click a point, or choose", "Module"),
    };
    view! {
        <div class="chooser" node_ref=place on:click=click>{figure("", &plot.title, plot.svg.clone())}</div>
        <label class="row">{prompt}{select(label, options, chosen.into(), move |index| chosen.set(index))}</label>
        {shown}
    }
    .into_any()
}
