//! The Manual screen. A worker sets its pages, which are the files of `docs/`.

use crate::api::requests::ShowManual;
use crate::app::engine;
use crate::app::widgets::{latest, paragraph};
use js_sys::Array;
use leptos::prelude::*;

const FIRST_PAGE: &str = "walkthrough";

/// A route is `#/manual/PAGE#HEADING`, of which both parts may be missing.
pub fn manual(route: RwSignal<String>) -> AnyView {
    let part = move |at: usize| {
        let route = route.get();
        let part = route.strip_prefix("#/manual/").and_then(|rest| rest.split('#').nth(at));
        part.filter(|part| !part.is_empty()).map(str::to_owned)
    };
    let page = Memo::new(move |_| part(0).unwrap_or(FIRST_PAGE.into()));
    let answer = latest(move || {
        let request = ShowManual { page: page.get() };
        async move { engine::ask(request, &Array::new()).await }
    });
    Effect::new(move || {
        answer.track();
        let heading = part(1);
        crate::app::focus::rescue(".manual h1");
        request_animation_frame(move || {
            match heading.and_then(|id| document().get_element_by_id(&id)) {
                Some(heading) => {
                    heading.scroll_into_view();
                    crate::app::focus::give(&heading);
                }
                None => window().scroll_to_with_x_and_y(0.0, 0.0),
            }
        });
    });
    let shown = move || {
        match answer.get() {
        None => paragraph("quiet", "Opening the manual…"),
        Some(Err(error)) => paragraph("fault", error.to_string()),
        Some(Ok([contents, page])) => view! {
            <div class="manual"><nav aria-label="Manual" inner_html=contents></nav><article inner_html=page></article></div>
        }
        .into_any(),
    }
    };
    shown.into_any()
}
