//! Says before a job is run that it would not fit in memory, and offers what would.

use crate::{
    engine,
    widgets::{button, latest},
    workspace,
};
use leptos::prelude::*;
use motifold::internal::{
    capacity::{Excess, Offer},
    link::{self, Request},
    settings::Analysis,
};

pub fn forecast() -> AnyView {
    let workspace = workspace::get();
    let answer = latest(move || {
        let request = Request::Forecast { job: workspace.job().to_string() };
        let seen = |role| workspace.given(role)?.seen?.ok();
        let other =
            if workspace.analysis.get() == Analysis::Compare { "library" } else { "control" };
        let extents =
            ["input", other].map(|role| seen(role).map(|seen| seen.extent).unwrap_or_default());
        async move { engine::ask(request, &link::encoded(&extents)).await }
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
