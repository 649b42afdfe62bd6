//! The first screen: files in, a job, its result.

use crate::app::file_cards::FileCards;
use crate::app::form::Form;
use crate::app::inputs::DropZone;
use crate::app::results::Results;
use crate::app::widgets::{button, paragraph};
use crate::app::{focus, go_to, workspace};
use leptos::prelude::*;

#[component]
pub fn Home() -> impl IntoView {
    let workspace = workspace::get();
    let has_files = Memo::new(move |_| {
        let draft = workspace.draft.read();
        !draft.files().is_empty() || draft.missing().next().is_some()
    });
    let is_running = Memo::new(move |_| workspace.progress.with(Option::is_some));
    let has_result = move || is_running.get() || workspace.shown.with(Option::is_some);
    let is_shrunk = Memo::new(move |_| has_result() && !workspace.is_editing.get());
    let is_fresh = move || !has_files.get() && !has_result();
    view! {
        <div class="start" class:fresh=is_fresh class:shrunk=is_shrunk>
            <h1>"From peaks to motifs, and from Hi-C to 3D"</h1>
            <p class="lead quiet">
                "Motifold discovers DNA motifs, names them and their partners, and folds chromosomes. \
                 It all runs in this tab: nothing leaves your computer."
            </p>
            <DropZone />
        </div>
        <div hidden=is_shrunk>{move || has_files.get().then(|| view! { <FileCards /><Form /> })}</div>
        {move || is_shrunk.get().then(form_line)}
        {move || is_running.get().then(Progress)}
        {move || workspace.failure.get().map(|text| paragraph("fault", text))}
        {move || workspace.notice.get().map(|text| paragraph("notice", text))}
        <Results />
    }
}

/// What the form shrinks to.
fn form_line() -> AnyView {
    let workspace = workspace::get();
    let names = move || {
        let of_run = workspace.shown.read().as_ref().map(|shown| (*shown.draft).clone());
        let draft = of_run.unwrap_or_else(|| workspace.draft.get());
        let plan = draft.plan();
        let read = draft.files().iter().filter(|file| plan.use_of(file.id).is_read());
        read.map(|file| file.name.as_str()).collect::<Vec<_>>().join(", ")
    };
    let edit = move || {
        workspace.is_editing.set(true);
        focus::on(".drop input");
    };
    let back = move || {
        let (route, title) =
            workspace.way_back().filter(|_| workspace.progress.with(Option::is_none))?;
        Some(view! { <a href=route>{format!("← Back to {title}")}</a> })
    };
    let start_over = move || {
        workspace.cancel();
        workspace.leave();
        workspace.clear();
        go_to("#/");
    };
    view! {
        <div class="row form-line">
            {back}
            <span class="quiet grow">{names}</span>
            {button("Change files or options", "small", edit)}
            {button("New analysis", "small", start_over)}
        </div>
    }
    .into_any()
}

#[component]
fn Progress() -> impl IntoView {
    let workspace = workspace::get();
    let stage = Memo::new(move |_| workspace.progress.get().map(|progress| progress.stage));
    view! {
        <div class="progress">
            <span role="status">{stage}</span>
            <progress aria-label="Progress of this stage" max="1" value=move || workspace.progress.get().map(|progress| progress.done)></progress>
            {button("Cancel", "", move || workspace.cancel())}
        </div>
    }
}
