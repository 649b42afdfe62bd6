//! A report on screen.

mod card;
mod card_list;
mod chooser;
mod map_browser;
mod model;
mod site_map;
mod sites;
mod table;

use crate::{
    engine, save,
    widgets::{button, facts, figure, folded, fresh, paragraph},
    workspace::{self, Complete, Shown},
};
use leptos::{html, prelude::*, task::spawn_local};
use motifold::internal::view::{Figure, Listing, Section};

/// The rest of the downloads fold away.
const MAIN_FILES: [&str; 20] = [
    "report.html",
    "motifs.meme",
    "motifs.tsv",
    "peaks.tsv",
    "enrichment.tsv",
    "matches.tsv",
    "sites.tsv",
    "sites.bed",
    "structure.tsv",
    "structure.pdb",
    "pairs.tsv",
    "modules.tsv",
    "models.tsv",
    "scores.tsv",
    "activity.tsv",
    "variants.tsv",
    "distances.tsv",
    "ensemble.pdb",
    "loops.bedpe",
    "boundaries.bed",
];

#[component]
pub fn Results() -> impl IntoView {
    let (workspace, place) = (workspace::get(), NodeRef::<html::Div>::new());
    let is_shown = Memo::new(move |_| workspace.shown.with(Option::is_some));
    Effect::new(move |was_shown: Option<bool>| {
        if is_shown.get() && was_shown == Some(false) {
            request_animation_frame(move || {
                _ = place.try_get_untracked().flatten().map(|place| place.scroll_into_view())
            });
        }
        is_shown.get()
    });
    let part = move |build: fn(Shown) -> AnyView| {
        move || workspace.shown.get().map(|shown| fresh(move || build(shown)))
    };
    let titles = move || {
        let shown = workspace.shown.read();
        shown
            .iter()
            .flat_map(|shown| &shown.view.sections)
            .map(|shown| shown.title.clone())
            .collect::<Vec<_>>()
    };
    // What a later stage leaves as it was is not built again, and stays as the user set it.
    let kept = move |title: String| {
        let current = move |_: Option<&Section>| {
            let shown = workspace.shown.read();
            let mut all = shown.iter().flat_map(|shown| &shown.view.sections);
            all.find(|shown| shown.title == title).cloned().unwrap_or_default()
        };
        section(Memo::new(current).into(), true)
    };
    view! {
        <div class="results" node_ref=place>
            {part(opening)}
            <For each=titles key=String::clone children=kept />
            {part(closing)}
        </div>
    }
}

fn download(complete: &Complete, name: &str) -> AnyView {
    let (blobs, name) = (complete.blobs.clone(), name.to_owned());
    button(name.clone(), "small", move || {
        let (blobs, name, toast) = (blobs.clone(), name.clone(), workspace::get().toast);
        toast.set(Some(format!("Preparing {name}…")));
        spawn_local(async move {
            let saved = engine::export(&blobs, &name).await.map(|file| save::blob(&name, &file));
            toast.set(saved.err().map(|error| error.to_string()));
        });
    })
}

fn downloads(complete: &Complete, files: &[String]) -> AnyView {
    let is_main = |name: &&String| MAIN_FILES.contains(&name.as_str());
    let main = files.iter().filter(is_main).map(|name| download(complete, name)).collect_view();
    let others = files
        .iter()
        .filter(|name| !is_main(name))
        .map(|name| download(complete, name))
        .collect_view();
    view! {
        <div class="row downloads" role="group" aria-label="Downloads">
            <span class="quiet">"Save"</span>
            {main}
            <details><summary>"More formats"</summary><div class="row">{others}</div></details>
        </div>
    }
    .into_any()
}

fn opening(Shown { view, complete }: Shown) -> AnyView {
    let status = match &complete {
        Some(Complete { seconds, peak_bytes, .. }) => {
            let text = seconds
                .map_or("Saved result".into(), |seconds| format!("Finished in {seconds:.1} s"));
            view! { <span class="quiet finished" role="status" data-peak-bytes=*peak_bytes>{text}</span> }.into_any()
        }
        None => view! { <span class="quiet">"So far"</span> }.into_any(),
    };
    view! {
        <header class="row"><h2 class="question">{view.title.clone()}</h2>{status}</header>
        {facts(&view.inputs)}
        {view.warnings.iter().map(|warning| paragraph("notice", warning)).collect_view()}
        {complete.as_ref().map(|complete| downloads(complete, &view.files))}
    }
    .into_any()
}

fn closing(Shown { view, complete }: Shown) -> AnyView {
    let has_sites = view.site_count.is_some_and(|count| count > 0);
    let is_scan = view.files.iter().any(|name| name == "counts.tsv");
    let sites = complete.filter(|_| has_sites).map(|complete| {
        // The sites are those of the first section's motifs.
        let cards = view.sections.iter().take(1).flat_map(|section| &section.cards);
        let candidates = cards
            .filter(|card| card.caveat.is_some())
            .filter_map(|card| Some(card.motif.as_ref()?.id.clone()));
        let (complete, candidates) =
            (StoredValue::new_local(complete), StoredValue::new(candidates.collect::<Vec<_>>()));
        let browser = move || sites::browser(complete.get_value(), &candidates.get_value());
        let content = if is_scan {
            browser()
        } else {
            folded("Map and table of the discovered motifs' sites", browser)
        };
        view! { <section><h2>"Sites"</h2>{content}</section> }
    });
    let provenance = view.provenance.clone();
    let has_ended = !provenance.is_empty();
    let made = has_ended.then(
        || view! { <section>{folded("How this was made", move || facts(&provenance))}</section> },
    );
    view! { {sites}{made} }.into_any()
}

fn figures(owner: &str, figures: &[Figure]) -> AnyView {
    let one = |found: &Figure| figure("", &format!("{owner} {}", found.title), found.svg.clone());
    view! { <div class="figures">{figures.iter().map(one).collect_view()}</div> }.into_any()
}

/// All of a section that comes before its cards.
fn heading(shown: &Section) -> AnyView {
    view! {
        <h2>{shown.title.clone()}</h2>
        {paragraph("quiet", &shown.summary)}
        {shown.verdict.as_ref().map(|text| paragraph("verdict", text))}
        {figures("", &shown.figures)}
        {shown.model.clone().map(|model| model::explorer(shown.title.clone(), model))}
        {shown.chooser.as_ref().map(|plot| chooser::one_of(plot, shown.cards.clone()))}
    }
    .into_any()
}

/// It needs the job's files, which a lesson or an unfinished job does not have.
fn browser(shown: &Section) -> AnyView {
    let guide = shown.guide.clone();
    let complete = Memo::new(|_| workspace::get().shown.with(|shown| Some(shown.as_ref()?.complete.as_ref()?.run)));
    (move || {
        complete.track();
        let complete = workspace::get().shown.with_untracked(|shown| shown.as_ref()?.complete.clone())?;
        let guide = guide.clone()?;
        Some(fresh(move || map_browser::browser(guide, complete)))
    })
    .into_any()
}

fn tables(shown: &Section) -> AnyView {
    let one = |listing: Listing| {
        folded(listing.title.clone(), move || {
            let complete = workspace::get().shown.with(|shown| shown.as_ref()?.complete.clone());
            let buttons = complete.filter(|_| !listing.files.is_empty()).map(|complete| {
                listing.files.iter().map(|name| download(&complete, name)).collect_view().into_any()
            });
            table::in_memory(listing.table(), buttons)
        })
    };
    shown.tables.iter().cloned().map(one).collect_view().into_any()
}

pub fn section(shown: Signal<Section>, is_of_result: bool) -> AnyView {
    let part = move |build: fn(&Section) -> AnyView| {
        move || {
            shown.track();
            fresh(move || shown.with(build))
        }
    };
    let is_listed = shown.read_untracked().chooser.is_none();
    view! { <section>{part(heading)}{is_listed.then(|| card_list::card_list(shown))}{is_of_result.then(|| part(browser))}{part(tables)}</section> }.into_any()
}
