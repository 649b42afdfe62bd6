//! A card whose letters the reader can change, by typing or by a click in its figure.

use super::figures;
use crate::api::requests::{ShowRow, TableRef};
use crate::app::widgets::{button, facts, latest_with_busy, paragraph};
use crate::app::{engine, workspace};
use crate::report::view::{Card, Editable};
use js_sys::Array;
use leptos::ev::MouseEvent;
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::Element;

/// The facts and the figures of the card, or of its latest edit.
pub fn evidence(given: StoredValue<Card>, Editable { row, letters }: Editable) -> AnyView {
    let (text, own) = (RwSignal::new(letters.clone()), StoredValue::new(letters));
    let (answer, is_busy) = latest_with_busy(move || {
        let letters = Some(text.get()).filter(|typed| *typed != own.get_value());
        let complete = untrack(|| workspace::get().complete()).filter(|_| letters.is_some());
        async move {
            let Some(complete) = complete else { return Ok(None) };
            let table = TableRef::OfResult(complete.run, String::new());
            let attached = Array::of1(&complete.blobs.get(0)).concat(&complete.files);
            engine::ask(ShowRow { table, row, letters }, &attached).await
        }
    });
    let shown = move || {
        let card = match answer.get() {
            Some(Err(error)) => return paragraph("fault", error.to_string()),
            edited => edited.and_then(Result::ok).flatten().unwrap_or_else(|| given.get_value()),
        };
        vec![facts(&card.facts), figures(&card.figures, false)].into_any()
    };
    let click = move |event: MouseEvent| {
        let edit = event.target()?.unchecked_into::<Element>().get_attribute("data-edit")?;
        let (letter, at) = edit.split_at_checked(1)?;
        let (at, mut letters): (usize, _) = (at.parse().ok()?, text.get_untracked());
        letters.retain(|letter| letter.is_ascii_graphic());
        letters.get(at..=at)?;
        letters.replace_range(at..=at, letter);
        text.set(letters);
        Some(())
    };
    view! {
        <div class="evidence" aria-busy=move || is_busy.get().then_some("true") on:click=move |event| _ = click(event)>{shown}</div>
        <label class="field editing">
            <span>"Click a cell above, or edit the letters, to see the score move"</span>
            <textarea rows="2" spellcheck="false" bind:value=text />
        </label>
        {button("Undo the edits", "small", move || text.set(own.get_value()))}
    }
    .into_any()
}
