//! The heading of a result, and its bar of links, which stays in sight.

use super::export;
use crate::app::widgets::button;
use crate::app::workspace::{self, Complete, Shown};
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{Element, File};

pub const SITES: &str = "Sites";
pub const MADE: &str = "How this was made";

pub fn heading(Shown { view, complete, .. }: &Shown) -> AnyView {
    let (class, text, bytes) = match complete {
        Some(Complete { seconds: Some(seconds), peak_bytes, .. }) => {
            ("quiet finished", format!("Finished in {seconds:.1} s"), *peak_bytes)
        }
        Some(_) => ("quiet finished", "Saved result".into(), 0),
        None => ("quiet", "So far".into(), 0),
    };
    // The form above may hold other files by now.
    let files = complete.iter().flat_map(|complete| complete.files.iter());
    let names = Vec::from_iter(files.map(|file| file.unchecked_into::<File>().name())).join(", ");
    let is_editing = workspace::get().is_editing;
    let names = move || if is_editing.get() { names.clone() } else { String::new() };
    view! {
        <header class="row">
            <h2 class="question">{view.title.clone()}</h2>
            <span class=class role="status" data-peak-bytes=bytes>{text}</span>
            <span class="quiet ran-on">{names}</span>
        </header>
    }
    .into_any()
}

/// The address is the run's, so a link to a section cannot be one to an anchor.
fn show(title: &str) -> Option<()> {
    let headings = document().query_selector_all(".results > section h2").ok()?;
    let mut all =
        (0..headings.length()).filter_map(|at| headings.get(at)?.dyn_into::<Element>().ok());
    let heading = all.find(|heading| heading.text_content().as_deref() == Some(title))?;
    heading.closest("details").ok()?.inspect(|fold| _ = fold.set_attribute("open", ""));
    let section = heading.closest("section").ok()??;
    // An opened section needs a moment to be built, before which there is nowhere to scroll to.
    section.scroll_into_view();
    crate::app::focus::give(&section);
    set_timeout(move || section.scroll_into_view(), std::time::Duration::from_millis(120));
    Some(())
}

pub fn bar(Shown { view, complete, .. }: &Shown) -> AnyView {
    let has_sites = view.site_count.is_some_and(|count| count > 0);
    let closing = [has_sites.then_some(SITES), complete.as_ref().map(|_| MADE), Some("Files")];
    let titles = view
        .sections
        .iter()
        .map(|section| section.title.as_str())
        .chain(closing.into_iter().flatten());
    let link = |title: &str| {
        let title = title.to_owned();
        button(title.clone(), "link", move || _ = show(&title))
    };
    view! {
        <div class="bar">
            <nav class="contents" aria-label="Sections">
                {button("Answer", "link", || window().scroll_to_with_x_and_y(0.0, 0.0))}
                {titles.map(link).collect_view()}
            </nav>
            {complete.clone().map(|complete| export::of_result(complete, view.clone()))}
        </div>
    }
    .into_any()
}
