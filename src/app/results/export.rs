//! The menus that save a result's files and a card's figures.

use crate::app::widgets::{button, fold, fresh, save_buttons};
use crate::app::workspace::{self, Complete};
use crate::app::{engine, save};
use crate::report::view::{ARCHIVE, Figure, View};
use leptos::ev;
use leptos::prelude::*;
use leptos::task::spawn_local;
use std::sync::Arc;
use web_sys::Element;

/// A click elsewhere, or Escape, closes the open menu.
pub fn close_menus_when_left() {
    let close = |within: Option<Element>| {
        let open = document().query_selector(".menu[open]").ok().flatten();
        open.filter(|menu| !menu.contains(within.as_deref()))
            .inspect(|menu| _ = menu.remove_attribute("open"))
    };
    window_event_listener(ev::pointerdown, move |event| _ = close(Some(event_target(&event))));
    window_event_listener(ev::keydown, move |event| {
        if event.key() == "Escape" {
            close(None)
                .and_then(|menu| menu.first_element_child())
                .inspect(crate::app::focus::give);
        }
    });
}

pub fn menu(content: Box<dyn Fn() -> AnyView + Send>) -> AnyView {
    fresh(|| {
        fold(
            "menu",
            "Export".into_any(),
            Box::new(move || view! { <div class="panel">{content()}</div> }.into_any()),
        )
    })
}

pub fn figures(owner: &str, figures: &[Figure]) -> AnyView {
    let row = |Figure { title, svg }: &Figure| {
        view! { <div class="entry"><span>{title.clone()}</span>{save_buttons(&format!("{owner} {title}"), svg)}</div> }
    };
    figures.iter().map(row).collect_view().into_any()
}

pub fn download(complete: &Complete, label: &str, name: &str) -> AnyView {
    let (blobs, name) = (complete.blobs.clone(), name.to_owned());
    button(label, if name == ARCHIVE { "primary" } else { "small" }, move || {
        let (blobs, name, toast) = (blobs.clone(), name.clone(), workspace::get().toast);
        toast.set(Some(format!("Preparing {name}…")));
        spawn_local(async move {
            let saved = engine::export(&blobs, &name).await.map(|file| save::blob(&name, &file));
            toast.set(saved.err().map(|error| error.to_string()));
        });
    })
}

pub fn of_result(complete: Complete, view: Arc<View>) -> AnyView {
    let complete = StoredValue::new_local(complete);
    menu(Box::new(move || {
        let complete = complete.read_value();
        // The files of each motif's peaks are with its table.
        let files = view.files.iter().filter(|name| !name.contains("_with_"));
        view! {
            {download(&complete, "All results and figures, as one zip", ARCHIVE)}
            {(!view.answer.figures.is_empty()).then(|| view! { <b>"The answer's logo"</b> })}
            {figures("answer", &view.answer.figures)}
            <b>"Single files"</b>
            <div class="row">{files.map(|name| download(&complete, name, name)).collect_view()}</div>
        }
        .into_any()
    }))
}
