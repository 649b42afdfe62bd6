//! A plot whose points each open a card.

use super::card::card;
use crate::Result;
use crate::api::requests::{ShowRow, TableRef};
use crate::app::widgets::{figure, fresh, paragraph, select};
use crate::app::{engine, workspace};
use crate::report::view::{Card, Figure};
use js_sys::Array;
use leptos::html;
use leptos::prelude::*;
use leptos::task::spawn_local;
use web_sys::Element;

async fn card_of_row(key: String, row: usize) -> Result<Option<Card>> {
    let Some(complete) = untrack(|| workspace::get().complete()) else { return Ok(None) };
    let request = ShowRow { table: TableRef::OfResult(complete.run, key), row, letters: None };
    engine::ask(request, &Array::of1(&complete.blobs.get(0)).concat(&complete.files)).await
}

/// A point with no card at hand names a row of the table with this key, whose card a worker makes.
pub fn one_of(plot: &Figure, cards: Vec<Card>, key: Option<String>) -> AnyView {
    let (chosen, place) = (RwSignal::new("0".to_owned()), NodeRef::<html::Div>::new());
    let opened = RwSignal::new(None::<(usize, Result<Option<Card>>)>);
    let options = (0..)
        .zip(&cards)
        .map(|(index, card): (usize, _)| {
            (index.to_string(), format!("{}. {}", index + 1, card.title))
        })
        .collect();
    let choose = move |index: String| {
        opened.set(None);
        chosen.set(index);
    };
    let click = move |event: leptos::ev::MouseEvent| {
        let point: Element = event_target(&event);
        point.get_attribute("data-choice").into_iter().for_each(choose);
        let row = point.get_attribute("data-row").and_then(|row| row.parse().ok());
        if let Some((row, key)) = row.zip(key.clone()) {
            spawn_local(
                async move { _ = opened.try_set(Some((row, card_of_row(key, row).await))) },
            );
        }
    };
    Effect::new(move |_: Option<Option<()>>| {
        let selector = match &*opened.read() {
            Some((row, _)) => format!("[data-row='{row}']"),
            None => format!("[data-choice='{}']", chosen.get()),
        };
        let place = place.get()?;
        place
            .query_selector(".chosen")
            .ok()?
            .inspect(|former| _ = former.remove_attribute("class"));
        place.query_selector(&selector).ok()??.set_attribute("class", "chosen").ok()
    });
    let shown = move || {
        let (number, found) = match opened.get() {
            Some((_, Err(error))) => return Some(paragraph("fault", error.to_string())),
            Some((_, Ok(found))) => (0, found?),
            None => {
                let index: usize = chosen.get().parse().ok()?;
                (index + 1, cards.get(index)?.clone())
            }
        };
        Some(fresh(move || card(number, found)))
    };
    let (prompt, label) = match plot.svg.contains("<a data-card=") {
        true => ("Click a cell, or choose", "Cell"),
        false => ("Click a point, or choose", "Module"),
    };
    view! {
        <div class="chooser" node_ref=place on:click=click>{figure("", &plot.title, plot.svg.clone())}</div>
        <label class="row">{prompt}{select(label, options, chosen.into(), choose)}</label>
        {shown}
    }
    .into_any()
}
