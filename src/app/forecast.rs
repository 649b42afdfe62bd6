//! Says before a job is run that it would not fit in memory, and offers what would.

use crate::{
    engine,
    widgets::{button, latest},
    workspace::{self, Given},
};
use js_sys::Array;
use leptos::prelude::*;
use motifold::internal::{
    input::{
        Extents,
        capacity::{Excess, Offer},
    },
    requests::Forecast,
    runtime::wire::Encoded,
};

pub fn forecast() -> AnyView {
    let workspace = workspace::get();
    let answer = latest(move || {
        let extent = |given: Given| Some((given.file.name(), given.seen?.ok()?.extent));
        let extents = Extents(workspace.files.get().into_iter().filter_map(extent).collect());
        let request =
            Forecast { job: workspace.job().to_string(), extents: Encoded::new(&extents) };
        async move { engine::ask(request, &Array::new()).await }
    });
    let offer = move |Offer { label, setting, value }| {
        button(label, "small", move || workspace.set(&setting, Some(value.clone())))
    };
    // Faulty settings are named when the job is run.
    let excess = Memo::new(move |_| answer.get().and_then(Result::ok).flatten());
    let show = move |Excess { cause, offers }| {
        view! {
            <div class="notice forecast" role="status">
                <p>{cause}</p>
                <div class="row">{offers.into_iter().map(offer).collect_view()}</div>
            </div>
        }
    };
    (move || excess.get().map(show)).into_any()
}
