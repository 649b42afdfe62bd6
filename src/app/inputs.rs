//! Getting files in: dropping, choosing and pasting.

use crate::api::requests::Inspect;
use crate::app::widgets::{button, folded};
use crate::app::{engine, save, saved, workspace};
use crate::job::settings::FileKind;
use js_sys::{Array, Promise};
use leptos::ev;
use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{DataTransfer, File, FileList, HtmlInputElement};

/// A folder that is no library of motifs gives a card for each of its files, up to this many.
const MOST_FROM_FOLDER: usize = 60;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = motifoldFolders)]
    fn dropped(data: &DataTransfer) -> Promise;
}

/// `items` are as `folders.js` gives them.
async fn add_dropped(items: Promise) {
    let Ok(items) = JsFuture::from(items).await else {
        return workspace::get()
            .toast
            .set(Some("The folder cannot be listed. Drop its files, or a zip of them.".into()));
    };
    let mut files = Vec::new();
    for item in Array::from(&items) {
        let mut inner: Vec<File> =
            Array::from(&item).iter().filter_map(|file| file.dyn_into().ok()).collect();
        if (2..=MOST_FROM_FOLDER + 1).contains(&inner.len()) {
            let request = Inspect { settings: "{}".into(), name: inner[0].name() };
            let seen = engine::ask(request, &Array::of1(&inner[0])).await;
            if !seen.is_ok_and(|seen| seen.kind == FileKind::Motifs) {
                files.extend(inner.drain(1..));
                continue;
            }
        }
        files.extend(inner.into_iter().next());
    }
    add_files(files);
}

fn add_files(files: Vec<File>) {
    let (projects, files): (Vec<_>, Vec<_>) =
        files.into_iter().partition(|file| file.name().ends_with(saved::EXTENSION));
    projects.into_iter().for_each(saved::screen::import);
    if !files.is_empty() {
        workspace::get().go_home();
        spawn_local(workspace::get().add(files));
    }
}

fn listed(list: Option<FileList>) -> Vec<File> {
    list.iter().flat_map(|list| (0..list.length()).filter_map(|index| list.get(index))).collect()
}

fn add_text(text: &str) {
    let is_free = |name: &String| {
        workspace::get().draft.read_untracked().files().iter().all(|file| file.name != *name)
    };
    let name = (1..).map(|number| format!("pasted-{number}.txt")).find(is_free).unwrap_or_default();
    add_files(vec![save::text_file(&name, text)]);
}

/// A drop that misses the zone would otherwise make the browser leave the page.
pub fn accept_drops_and_pastes() {
    let mark = |is_over: bool| {
        _ = document().body().map(|body| body.set_class_name(if is_over { "dragging" } else { "" }))
    };
    window_event_listener(ev::dragover, move |event| {
        event.prevent_default();
        mark(true);
        engine::rehearse();
    });
    window_event_listener(ev::dragleave, move |_| mark(false));
    window_event_listener(ev::drop, move |event| {
        event.prevent_default();
        mark(false);
        event.data_transfer().inspect(|data| spawn_local(add_dropped(dropped(data))));
    });
    window_event_listener(ev::paste, |event| {
        let is_field = ["INPUT", "TEXTAREA"]
            .contains(&event_target::<web_sys::Element>(&event).tag_name().as_str());
        let Some(data) = event.clipboard_data().filter(|_| !is_field) else { return };
        match (listed(data.files()), data.get_data("text/plain").unwrap_or_default()) {
            (files, text) if files.is_empty() && !text.is_empty() => add_text(&text),
            (files, _) => add_files(files),
        }
    });
}

#[component]
pub fn DropZone() -> impl IntoView {
    let chosen = |event| {
        let input: HtmlInputElement = event_target(&event);
        add_files(listed(input.files()));
        // Or choosing the same file again would raise no event.
        input.set_value("");
    };
    let paste_box = || {
        let text = RwSignal::new(String::new());
        view! {
            <textarea rows="6" spellcheck="false" aria-label="Sequences, peaks or motifs" placeholder=">peak_1\nACGT…" bind:value=text />
            {button("Use this text", "", move || add_text(&text.get_untracked()))}
        }
        .into_any()
    };
    view! {
            <div class="drop">
                <label>
                    <input type="file" multiple on:click=|_| engine::rehearse() on:change=chosen />
                    <strong>"Drop files here, or "<u>"choose them"</u></strong>
                    <span class="quiet">"Sequences (FASTA), peaks (BED, narrowPeak, any table) with a genome, a gene list with an annotation, motifs, or Hi-C contacts (.hic, .cool, text). Plain, gzip or Excel."</span>
                </label>
                {folded("Paste text", paste_box)}
            </div>
            <crate::app::examples::Examples />
    }
}
