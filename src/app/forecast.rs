//! Says before a job is run that it would not fit in memory, and offers what would.

use crate::api::requests::Forecast;
use crate::app::engine;
use crate::app::widgets::{button, latest};
use crate::app::workspace::{self, DraftFile};
use crate::base::tasks::wire::Encoded;
use crate::job::input::Extents;
use crate::job::input::capacity::{Excess, Offer};
use js_sys::Array;
use leptos::prelude::*;

pub fn forecast() -> AnyView {
    let workspace = workspace::get();
    let answer = latest(move || {
        let extent =
            |file: &DraftFile| Some((file.name.clone(), file.content.inspected()?.extent.clone()));
        let extents = Extents(workspace.draft.read().files().iter().filter_map(extent).collect());
        let request =
            Forecast { job: workspace.plan.read().json(), extents: Encoded::new(&extents) };
        async move { engine::ask(request, &Array::new()).await }
    });
    let offer = move |Offer { label, setting, value }: Offer| {
        button(label, "small", move || workspace.set(&setting, &value))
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
