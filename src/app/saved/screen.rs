//! The list of saved runs.

use super::store::{self, Saved};
use crate::Result;
use crate::api::requests::Summarise;
use crate::app::widgets::{button, paragraph};
use crate::app::workspace::{self, Address};
use crate::app::{engine, focus, genomes, go_to};
use js_sys::{Array, Date};
use leptos::prelude::*;
use leptos::task::spawn_local;
use std::collections::BTreeMap;
use std::pin::Pin;
use wasm_bindgen::JsValue;
use web_sys::{File, HtmlInputElement};

#[derive(Clone, Copy)]
struct List {
    runs: RwSignal<Option<Vec<Saved>>, LocalStorage>,
    fault: RwSignal<Option<String>>,
    /// What the last import did.
    news: RwSignal<Option<String>>,
    /// Each run's small logo and answer, by its id.
    answers: RwSignal<BTreeMap<String, [String; 2]>>,
}

/// It outlives the screen, since a project can be dropped on any.
pub fn prepare() {
    list();
}

fn list() -> List {
    thread_local!(static LIST: List = List { runs: RwSignal::new_local(None), fault: RwSignal::default(), news: RwSignal::default(), answers: RwSignal::default() });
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
        if crate::app::hash() == "#/saved" && !list().answers.read_untracked().contains_key(&id) {
            let report = Array::of1(&parts.get(entry.files.len() as u32));
            let answer = engine::ask(Summarise {}, &report).await;
            list().answers.write().insert(id, answer.unwrap_or_default());
        }
    }
}

pub fn import(file: File) {
    go_to("#/saved");
    list().fault.set(None);
    list().news.set(None);
    act(Box::pin(async { super::import(file).await.map(|news| list().news.set(Some(news))) }));
}

/// What a row asks before it acts.
#[derive(Clone, Copy, PartialEq)]
enum Action {
    Open,
    RunAgain,
    Delete,
}

fn actions(run: StoredValue<Saved, LocalStorage>) -> AnyView {
    let asked = RwSignal::new(None::<Action>);
    let perform = move |action| {
        let (run, workspace) = (run.get_value(), workspace::get());
        match action {
            Action::Open => {
                workspace.cancel();
                go_to(&Address { id: run.id, origin: None }.route());
            }
            Action::RunAgain => spawn_local(super::run_again(run)),
            Action::Delete => {
                act(Box::pin(async move { store::remove(&run.id).await }));
                focus::on("main h1");
            }
        }
    };
    let offer = move |label, action| {
        button(label, "small", move || {
            if action != Action::Delete && workspace::get().progress.read_untracked().is_none() {
                return perform(action);
            }
            asked.set(Some(action));
            focus::on(&format!("[data-run='{}'] .asking button:last-child", run.read_value().id));
        })
    };
    // The question has a line of its own, so the second click of a double click cannot answer it.
    let question = move || {
        let action = asked.get()?;
        let (text, yes) = match action {
            Action::Delete => {
                ("Delete this run, with its files and its result?", "Delete for good")
            }
            _ => ("A job is still running, and would be stopped.", "Stop it and go on"),
        };
        let refuse = move || {
            asked.set(None);
            focus::on(&format!("[data-run='{}'] input", run.read_value().id));
        };
        Some(
            view! { <div class="row notice asking" role="alert">{text}{button(yes, "small", move || perform(action))}{button("Cancel", "small", refuse)}</div> },
        )
    };
    let buttons =
        [("Open", Action::Open), ("Run again", Action::RunAgain), ("Delete", Action::Delete)];
    view! { {Vec::from(buttons.map(|(label, action)| offer(label, action)))}{question} }.into_any()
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
            let outcome = store::rename(&id, &name).await;
            list().fault.set(outcome.err().map(|error| error.to_string()));
        });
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
        <li class="file row run" data-run=run.read_value().id.clone()>
            <input type="text" class="grow" aria-label="Name of the run" value=name on:change=rename />
            <span class="quiet">{when}{(!is_finished).then_some(", not finished")}</span>
            {actions(run)}
            <div class="row summary"><span inner_html=answer(0)></span><span class="grow">{answer(1)}</span></div>
        </li>
    }
    .into_any()
}

#[component]
pub fn SavedRuns() -> impl IntoView {
    act(Box::pin(async { Ok(()) }));
    on_cleanup(|| [list().fault, list().news].iter().for_each(|text| text.set(None)));
    let chosen = |event| {
        let input: HtmlInputElement = event_target(&event);
        input.files().and_then(|files| files.get(0)).into_iter().for_each(import);
        input.set_value("");
    };
    let export = || act(Box::pin(async { super::export(store::all().await?).await }));
    let is_empty = Memo::new(|_| list().runs.read().as_ref().map(Vec::is_empty));
    // Safari deletes what a site has stored after seven days without a visit, unless it agrees to this.
    Effect::new(move || _ = (is_empty.get() == Some(false)).then(genomes::ask_to_persist));
    // Each row is tied to its run, since a field would otherwise keep the text of another.
    let runs = move || match is_empty.get() {
        Some(true) => {
            paragraph("verdict", "Nothing is saved yet. Each analysis that you run is kept here.")
        }
        _ => {
            let (all, key) = (
                || list().runs.get().unwrap_or_default(),
                |run: &Saved| (run.id.clone(), run.entry.results, run.entry.name.clone()),
            );
            view! { <ul class="files"><For each=all key=key children=row /></ul> }.into_any()
        }
    };
    view! {
        <h1>"Saved runs"</h1>
        {paragraph("quiet", "They are kept in this browser alone, with their settings and with input files of up to 50 MB. Clearing site data removes them, and Safari may do so after seven days without a visit, so export what matters.")}
        <div class="row">
            {button("Export project", "", export)}
            <label class="row">"Import a project"<input type="file" on:change=chosen /></label>
        </div>
        {move || list().fault.get().map(|text| paragraph("fault", text))}
        <div role="status">{move || list().news.get().map(|news| paragraph("verdict", news))}</div>
        {runs}
        <crate::app::genomes::KeptGenomes />
    }
}
