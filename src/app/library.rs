//! The Motifs screen: the editor, and the libraries to search.

use crate::api::requests::{LibraryPage, SearchLibrary};
use crate::app::editor::Editor;
use crate::app::widgets::{Pager, figure, latest, motif_actions, paragraph, search_box, select};
use crate::app::{engine, workspace};
use crate::base::motif::Motif;
use crate::base::seq::Strand;
use crate::job::input::library::{LIBRARIES, credit_of_bundled, title};
use crate::job::settings::FileKind;
use crate::report::logo::Logo;
use leptos::prelude::*;

fn tile(motif: Motif) -> impl IntoView {
    view! {
        <li class="card">
            <header><h3>{motif.label().to_owned()}</h3><span class="subtitle">{motif.id.clone()}</span></header>
            {paragraph("quiet family", &motif.family)}
            {figure("logo", motif.label(), Logo::new("", &motif.matrix).svg())}
            <div class="row">{motif_actions(Signal::stored(motif.clone()), Strand::Both, None)}</div>
        </li>
    }
}

#[component]
pub fn Motifs() -> impl IntoView {
    let workspace = workspace::get();
    let (library, text, pager) =
        (RwSignal::new(LIBRARIES[0].to_owned()), RwSignal::new(String::new()), Pager::new(24));
    pager.restart_on(move || (library.track(), text.track()).0);
    let found = latest(move || {
        let request = SearchLibrary {
            settings: workspace.reading_settings(),
            name: library.get(),
            text: text.get(),
            rows: pager.rows(),
        };
        async move { engine::ask(request, &workspace.attachments()).await }
    });
    let files = workspace.draft.read_untracked().files().to_vec();
    let dropped = files
        .into_iter()
        .filter(|file| file.kind() == Some(FileKind::Motifs))
        .map(|file| file.name);
    let bundled = LIBRARIES.iter().map(|name| (name.to_string(), title(name)));
    let options = bundled.chain(dropped.map(|name| (name.clone(), name))).collect();
    let tiles = move || match found.get()? {
        Ok(LibraryPage { matching: 0, .. }) => {
            Some(paragraph("verdict", "No motif has that name, family or consensus."))
        }
        Ok(LibraryPage { motifs, .. }) => Some(
            view! { <ul class="tiles">{motifs.into_iter().map(tile).collect_view()}</ul> }
                .into_any(),
        ),
        Err(error) => Some(paragraph("fault", error.to_string())),
    };
    view! {
        <h1>"Motifs"</h1>
        <Editor />
        <section class="library">
            <h2>"Library"</h2>
            <div class="row toolbar">
                {select("Library", options, library.into(), move |name| library.set(name))}
                {search_box("Name, family or consensus", text)}
                <span class="grow"></span>
                {pager.view(Signal::derive(move || found.with(|found| found.iter().flatten().next().map_or(0, |found| found.matching))))}
            </div>
            {tiles}
            {move || credit_of_bundled(&library.get()).map(|credit| paragraph("quiet", credit))}
        </section>
    }
}
