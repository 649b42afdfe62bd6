//! The list of saved runs.

use super::store::{self, Saved};
use crate::{
    Result, engine, go_to,
    widgets::{button, paragraph},
    workspace::Address,
};
use js_sys::{Array, Date};
use leptos::{prelude::*, task::spawn_local};
use motifold::internal::requests::Summarise;
use serde_json::json;
use std::{collections::BTreeMap, pin::Pin};
use wasm_bindgen::JsValue;
use web_sys::{File, HtmlInputElement};

#[derive(Clone, Copy)]
struct List {
    runs: RwSignal<Option<Vec<Saved>>, LocalStorage>,
    fault: RwSignal<Option<String>>,
    /// Each run's small logo and answer, by its id.
    answers: RwSignal<BTreeMap<String, [String; 2]>>,
}

/// It outlives the screen, since a project can be dropped on any.
pub fn prepare() {
    list();
}

fn list() -> List {
    thread_local!(static LIST: List = List { runs: RwSignal::new_local(None), fault: RwSignal::default(), answers: RwSignal::default() });
    LIST.with(|list| *list)
}

/// Does something, says if it failed, and reads the store again, which another tab may have changed.
fn act(action: Pin<Box<dyn Future<Output = Result<()>>>>) {
    spawn_local(async move {
        let (outcome, runs) = (action.await, store::all().await);
        if let Some(error) = outcome.err().or(runs.clone().err()) {
            list().fault.set(Some(error.to_string()));
        }
        list().runs.set(runs.clone().ok());
        summarise(runs.unwrap_or_default()).await;
    });
}

/// One at a time and only while the list is on show, so that no other question waits for long.
async fn summarise(runs: Vec<Saved>) {
    for Saved { id, entry, parts } in runs.into_iter().filter(|run| run.entry.results > 0) {
        if crate::hash() == "#/saved" && !list().answers.read_untracked().contains_key(&id) {
            let report = Array::of1(&parts.get(entry.files.len() as u32));
            let answer = engine::ask(Summarise {}, &report).await;
            list().answers.write().insert(id, answer.unwrap_or_default());
        }
    }
}

pub fn import(file: File) {
    go_to("#/saved");
    list().fault.set(None);
    act(Box::pin(super::import(file)));
}

fn row(run: Saved) -> AnyView {
    let when = String::from(
        Date::new(&run.entry.created.into()).to_locale_string("default", &JsValue::UNDEFINED),
    );
    let (name, is_finished, run) =
        (run.entry.name.clone(), run.entry.results > 0, StoredValue::new_local(run));
    let rename = move |event| {
        let (id, name) = (run.get_value().id, event_target_value(&event));
        // Reading the list again would take the focus away.
        spawn_local(async move {
            let outcome = store::amend(&id, json!({ "name": name }), Array::new()).await;
            list().fault.set(outcome.err().map(|error| error.to_string()));
        });
    };
    let is_sure = RwSignal::new(false);
    let delete = move |_| {
        let id = run.get_value().id;
        if is_sure.get_untracked() {
            act(Box::pin(async move { store::remove(&id).await }))
        } else {
            is_sure.set(true)
        }
    };
    let answer = move |part: usize| {
        move || {
            list()
                .answers
                .read()
                .get(&run.read_value().id)
                .map(|answer| answer[part].clone())
                .unwrap_or_default()
        }
    };
    view! {
        <li class="file row run">
            <input type="text" class="grow" aria-label="Name of the run" value=name on:change=rename />
            <span class="quiet">{when}{(!is_finished).then_some(", not finished")}</span>
            {button("Open", "small", move || go_to(&Address { id: run.get_value().id, origin: None }.route()))}
            {button("Run again", "small", move || act(Box::pin(super::take_up(run.get_value(), None))))}
            <button type="button" class="small" on:click=delete on:blur=move |_| _ = is_sure.try_set(false)>
                {move || if is_sure.get() { "Delete for good" } else { "Delete" }}
            </button>
            <div class="row summary"><span inner_html=answer(0)></span><span class="grow">{answer(1)}</span></div>
        </li>
    }
    .into_any()
}

#[component]
pub fn SavedRuns() -> impl IntoView {
    act(Box::pin(async { Ok(()) }));
    on_cleanup(|| list().fault.set(None));
    let chosen = |event| {
        let input: HtmlInputElement = event_target(&event);
        input.files().and_then(|files| files.get(0)).into_iter().for_each(import);
        input.set_value("");
    };
    let export = || act(Box::pin(async { super::export(store::all().await?).await }));
    let runs = move || match list().runs.get() {
        Some(runs) if runs.is_empty() => {
            paragraph("verdict", "Nothing is saved yet. Each analysis that you run is kept here.")
        }
        runs => {
            view! { <ul class="files">{runs.into_iter().flatten().map(row).collect_view()}</ul> }
                .into_any()
        }
    };
    view! {
        <h1>"Saved runs"</h1>
        {paragraph("quiet", "They are kept in this browser alone, with their settings and with input files of up to 50 MB. Clearing site data removes them, so export what matters.")}
        <div class="row">
            {button("Export project", "", export)}
            <label class="row">"Import a project"<input type="file" accept=super::EXTENSION on:change=chosen /></label>
        </div>
        {move || list().fault.get().map(|text| paragraph("fault", text))}
        {runs}
        <crate::genomes::KeptGenomes />
    }
}
