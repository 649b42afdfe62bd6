//! Keeping a genome in the browser, and the list of those that are kept.

use super::{
    GENOME, hosted, is_part_of, size_name,
    store::{self, Kept, Space},
};
use crate::{
    Result,
    widgets::{button, paragraph},
    workspace::{self, Given},
};
use leptos::{prelude::*, task::spawn_local};
use motifold::internal::{input::Extent, settings::FileKind};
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

async fn keep(name: &str, assembly: Option<String>) -> Result<()> {
    let mut files = Vec::new();
    for given in workspace::get().files.get_untracked() {
        if is_part_of(name, &given.file.name()) {
            files.push(hosted::whole(given.file).await?);
        }
    }
    store::put(Kept { name: name.into(), assembly, files: files.clone() }).await?;
    // A hosted genome is read from the copy from now on, also with no network.
    workspace::get().files.update(|all| {
        for given in all {
            let copy = files.iter().find(|file| file.name() == given.file.name());
            copy.inspect(|copy| given.file = (*copy).clone());
        }
    });
    Ok(())
}

fn start_keeping(name: String, assembly: Option<String>) {
    spawn_local(async {
        let _ = store::persist().await;
        shelf().space.set(store::space().await);
    });
    shelf().copying.update(|names| names.push(name.clone()));
    spawn_local(async move {
        let failure = keep(&name, assembly).await.err();
        workspace::get().notice.set(failure.map(|error| format!("{name} was not kept: {error}")));
        refresh().await;
        shelf().copying.update(|names| names.retain(|other| *other != name));
    });
}

/// For the card of a file, where that is a genome.
pub fn keep_button(given: &Given) -> Option<AnyView> {
    let seen = given.seen.as_ref()?.as_ref().ok()?;
    let (is_genome, name, size) =
        (seen.kind == FileKind::Genome, given.file.name(), given.file.size());
    let assembly = if let Extent::Genome(id) = &seen.extent { id.clone() } else { None };
    if is_genome {
        spawn_local(refresh());
    }
    let state = move || {
        let workspace = workspace::get();
        if !is_genome && workspace.setting(GENOME).as_ref() != Some(&name) {
            return None;
        }
        // An index that was dropped later is worth keeping too.
        let parts = workspace
            .files
            .with(|all| all.iter().filter(|given| is_part_of(&name, &given.file.name())).count());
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
                "It may clear them if the disk runs low, so keep your own copy of each genome.",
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
