//! The first screen: files in, a job, its result.

use crate::{
    form::Form,
    inputs::{DropZone, FileCards},
    results::Results,
    widgets::{button, paragraph},
    workspace,
};
use leptos::prelude::*;

#[component]
pub fn Home() -> impl IntoView {
    let workspace = workspace::get();
    let has_files = Memo::new(move |_| workspace.files.with(|files| !files.is_empty()));
    let is_running = Memo::new(move |_| workspace.progress.with(Option::is_some));
    let is_fresh =
        move || !has_files.get() && !is_running.get() && workspace.shown.with(Option::is_none);
    view! {
        <div class="start" class:fresh=is_fresh>
            <h1>"From peaks to motifs, and from Hi-C to 3D"</h1>
            <p class="lead quiet">
                "Motifold discovers DNA motifs, names them and their partners, and folds chromosomes. \
                 It all runs in this tab: nothing leaves your computer."
            </p>
            <DropZone />
        </div>
        {move || has_files.get().then(|| view! { <FileCards /><Form /> })}
        {move || is_running.get().then(Progress)}
        {move || workspace.failure.get().map(|text| paragraph("fault", text))}
        {move || workspace.notice.get().map(|text| paragraph("notice", text))}
        <Results />
    }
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
