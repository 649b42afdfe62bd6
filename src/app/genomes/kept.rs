//! Keeping a genome in the browser, and the list of those that are kept.

use super::store::{self, Kept, Space};
use super::{GENOME, hosted, is_part_of, size_name};
use crate::Result;
use crate::app::widgets::{button, paragraph};
use crate::app::workspace::{self, DraftFile, Given};
use crate::job::input::Extent;
use crate::job::settings::FileKind;
use leptos::prelude::*;
use leptos::task::spawn_local;
use std::rc::Rc;
use web_sys::File;

#[derive(Clone, Copy)]
pub(super) struct Shelf {
    pub genomes: RwSignal<Vec<Kept>, LocalStorage>,
    space: RwSignal<Option<Space>>,
    /// The names of those that are being copied.
    copying: RwSignal<Vec<String>>,
}

pub(super) fn shelf() -> Shelf {
    thread_local!(static SHELF: Shelf = Shelf {
        genomes: RwSignal::new_local(Vec::new()),
        space: RwSignal::default(),
        copying: RwSignal::default(),
    });
    SHELF.with(|shelf| *shelf)
}

/// The shelf outlives every screen, so it is made outside them.
pub fn prepare() {
    shelf();
}

/// Another tab, or a browser short of space, may have changed the store.
pub(super) async fn refresh() {
    shelf().genomes.set(store::all().await);
    shelf().space.set(store::space().await);
}

/// The kept files that have these names and sizes.
pub async fn still_kept(wanted: &[(String, u64)]) -> Vec<File> {
    let files = store::all().await.into_iter().flat_map(|kept| kept.files);
    files.filter(|file| wanted.contains(&(file.name(), file.size() as u64))).collect()
}

/// The genome of this name and its indexes, in the form.
fn parts_of(name: &str) -> Vec<DraftFile> {
    let draft = workspace::get().draft.read();
    draft.files().iter().filter(|file| is_part_of(name, &file.name)).cloned().collect()
}

async fn keep(name: &str, assembly: Option<String>) -> Result<()> {
    let (parts, mut files) = (untrack(|| parts_of(name)), Vec::new());
    for part in &parts {
        files.push(hosted::whole(workspace::of_name(part)).await?);
    }
    store::put(Kept { name: name.into(), assembly, files: files.clone() }).await?;
    // A hosted genome is read from the copy from now on, also with no network.
    let workspace = workspace::get();
    let mut draft = workspace.draft.write();
    for (part, file) in parts.iter().zip(files) {
        if let Some(part) = draft.file_mut(part.id) {
            part.content = Rc::new(Given {
                file,
                revision: crate::app::engine::new_id(),
                ..(*part.content).clone()
            });
        }
    }
    Ok(())
}

/// The browser may ask the user, and refuse.
pub fn ask_to_persist() {
    spawn_local(async {
        let _ = store::persist().await;
        shelf().space.set(store::space().await);
    });
}

fn start_keeping(name: String, assembly: Option<String>) {
    ask_to_persist();
    shelf().copying.update(|names| names.push(name.clone()));
    spawn_local(async move {
        let failure = keep(&name, assembly).await.err();
        workspace::get().notice.set(failure.map(|error| format!("{name} was not kept: {error}")));
        refresh().await;
        shelf().copying.update(|names| names.retain(|other| *other != name));
    });
}

/// For the card of a file, where that is a genome.
pub fn keep_button(file: &DraftFile) -> Option<AnyView> {
    let (seen, id) = (file.content.inspected()?, file.id);
    let (is_genome, name, size) =
        (seen.kind == FileKind::Genome, file.name.clone(), file.content.file.size());
    let assembly = if let Extent::Genome(id) = &seen.extent { id.clone() } else { None };
    if is_genome {
        spawn_local(refresh());
    }
    let state = move || {
        if !is_genome && workspace::get().plan.read().holder(GENOME) != Some(id) {
            return None;
        }
        // An index that was dropped later is worth keeping too.
        let parts = parts_of(&name).len();
        let is_it = |kept: &Kept| {
            kept.name == name
                && kept.files.len() >= parts
                && kept.files.iter().any(|file| file.size() == size)
        };
        let status = |text| view! { <span class="tag" role="status">{text}</span> }.into_any();
        Some(if shelf().copying.with(|names| names.contains(&name)) {
            status("Copying…")
        } else if shelf().genomes.with(|all| all.iter().any(is_it)) {
            status("Kept in this browser")
        } else {
            let (name, assembly) = (name.clone(), assembly.clone());
            button("Keep in this browser", "small", move || {
                start_keeping(name.clone(), assembly.clone())
            })
        })
    };
    Some(state.into_any())
}

fn row(kept: Kept) -> AnyView {
    let facts: Vec<String> =
        kept.assembly.iter().cloned().chain([size_name(kept.bytes())]).collect();
    let name = kept.name.clone();
    let forget = move || {
        let name = name.clone();
        spawn_local(async move {
            workspace::get()
                .toast
                .set(store::remove(&name).await.err().map(|error| error.to_string()));
            refresh().await;
        });
    };
    view! {
        <li class="genome row">
            <b>{kept.name}</b>
            <span class="quiet grow">{facts.join(" · ")}</span>
            {button("Forget", "small", forget)}
        </li>
    }
    .into_any()
}

fn space_text(Space { used, allowed, is_persistent }: Space) -> String {
    format!(
        "Genomes, runs and the app take {} of the {} that this browser allows. {}",
        size_name(used),
        size_name(allowed),
        match is_persistent {
            true => "It has agreed to keep them until you clear the site's data.",
            false =>
                "It has not agreed to keep them, and may clear them unasked, so export your runs and keep your own copy of each genome.",
        }
    )
}

#[component]
pub fn KeptGenomes() -> impl IntoView {
    spawn_local(refresh());
    let list = move || {
        match shelf().genomes.get() {
        none if none.is_empty() => paragraph(
            "quiet",
            "No genome is kept. Drop one and press “Keep in this browser”, and you can choose it by name from then on.",
        ),
        all => view! { <ul class="files" aria-label="Kept genomes">{all.into_iter().map(row).collect_view()}</ul> }.into_any(),
    }
    };
    view! {
        <section>
            <h2>"Kept genomes"</h2>
            {list}
            {move || shelf().space.get().map(|space| paragraph("quiet", space_text(space)))}
        </section>
    }
}
