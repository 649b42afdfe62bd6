//! A report on screen.

mod card;
mod card_list;
mod chooser;
mod contents;
mod editing;
pub mod export;
mod factors;
mod map_browser;
mod model;
mod site_map;
mod sites;
mod table;

use crate::app::widgets::{facts, figure, fold, fresh, markup, paragraph};
use crate::app::workspace::{self, Shown};
use crate::report::html;
use crate::report::view::{Figure, Listing, Section};
use leptos::prelude::*;

#[component]
pub fn Results() -> impl IntoView {
    let workspace = workspace::get();
    let part = move |build: fn(Shown) -> AnyView| {
        move || workspace.shown.get().map(|shown| fresh(move || build(shown)))
    };
    // Each section's title, and whether it folds away.
    let titles = move || {
        let shown = workspace.shown.read();
        let of = |Shown { view, .. }: &Shown| {
            view.sections
                .iter()
                .map(|part| (part.title.clone(), !view.factors.rows.is_empty() && !part.is_preface))
                .collect::<Vec<_>>()
        };
        shown.as_ref().map(of).unwrap_or_default()
    };
    // What a later stage leaves as it was is not built again, and stays as the user set it.
    let kept = move |(title, is_folded): (String, bool)| {
        let wanted = title.clone();
        let current = Memo::new(move |_: Option<&Section>| {
            let shown = workspace.shown.read();
            let mut all = shown.iter().flat_map(|shown| &shown.view.sections);
            all.find(|shown| shown.title == wanted).cloned().unwrap_or_default()
        });
        titled(title, is_folded, Box::new(move || section(current.into(), true)))
    };
    view! {
        <div class="results">
            {part(opening)}
            <For each=titles key=|title: &(String, bool)| title.clone() children=kept />
            {part(closing)}
        </div>
    }
}

/// A section that the bar of links can lead to.
pub fn titled(title: String, is_folded: bool, content: Box<dyn Fn() -> AnyView + Send>) -> AnyView {
    let heading = view! { <h2>{title}</h2> }.into_any();
    let inner = if is_folded { vec![fold("", heading, content)] } else { vec![heading, content()] };
    view! { <section class:folded=is_folded>{inner}</section> }.into_any()
}

fn opening(shown: Shown) -> AnyView {
    let parts = [
        contents::heading(&shown),
        contents::bar(&shown),
        markup("", html::answer(&shown.view)),
        factors::rows(shown.view),
    ];
    Vec::from(parts).into_any()
}

fn closing(Shown { view, complete, .. }: Shown) -> AnyView {
    let has_sites = view.site_count.is_some_and(|count| count > 0);
    let is_scan = view.files.iter().any(|name| name == "counts.tsv");
    let sites = complete.filter(|_| has_sites).map(|complete| {
        // The sites are those of the first section's motifs.
        let cards = view
            .sections
            .iter()
            .filter(|one| !one.is_preface)
            .take(1)
            .flat_map(|section| &section.cards);
        let candidates = cards
            .filter(|card| card.caveat.is_some())
            .filter_map(|card| Some(card.motif.as_ref()?.id.clone()));
        let (complete, candidates) =
            (StoredValue::new_local(complete), candidates.collect::<Vec<_>>());
        titled(
            contents::SITES.into(),
            !is_scan,
            Box::new(move || sites::browser(complete.get_value(), &candidates)),
        )
    });
    let provenance = view.provenance.clone();
    let has_ended = !provenance.is_empty();
    let made = has_ended
        .then(|| titled(contents::MADE.into(), true, Box::new(move || facts(&provenance))));
    view! { {sites}{made}<section inner_html=html::inputs(&view)></section> }.into_any()
}

/// Those of a card are saved from its menu, and need no buttons.
fn figures(figures: &[Figure], have_buttons: bool) -> AnyView {
    let one = |found: &Figure| {
        figure("", if have_buttons { &found.title } else { "" }, found.svg.clone())
    };
    view! { <div class="figures">{figures.iter().map(one).collect_view()}</div> }.into_any()
}

/// All of a section that comes before its cards.
fn heading(shown: &Section) -> AnyView {
    let key = shown.tables.first().and_then(|table| Some(table.whole.as_ref()?.key.clone()));
    view! {
        {paragraph("quiet", &shown.summary)}
        {shown.verdict.as_ref().map(|text| paragraph("verdict", text))}
        {figures(&shown.figures, true)}
        {shown.model.clone().map(|model| model::explorer(shown.title.clone(), model))}
        {shown.chooser.as_ref().map(|plot| chooser::one_of(plot, shown.cards.clone(), key))}
    }
    .into_any()
}

/// It needs the job's files, which a lesson or an unfinished job does not have.
fn browser(shown: &Section) -> AnyView {
    let guide = shown.guide.clone();
    let complete = Memo::new(|_| {
        workspace::get().shown.with(|shown| Some(shown.as_ref()?.complete.as_ref()?.run))
    });
    (move || {
        complete.track();
        let complete =
            workspace::get().shown.with_untracked(|shown| shown.as_ref()?.complete.clone())?;
        let guide = guide.clone()?;
        Some(fresh(move || map_browser::browser(guide, complete)))
    })
    .into_any()
}

fn listing(Listing { title, files, encoded, whole, opens }: Listing) -> AnyView {
    crate::app::widgets::folded(title, move || {
        table::listed(encoded.clone(), whole.clone(), opens, files.clone())
    })
}

fn tables(shown: &Section) -> AnyView {
    shown.tables.iter().cloned().map(listing).collect_view().into_any()
}

/// Without its title.
pub fn section(shown: Signal<Section>, is_of_result: bool) -> AnyView {
    let part = move |build: fn(&Section) -> AnyView| {
        move || {
            shown.track();
            fresh(move || shown.with(build))
        }
    };
    // The map leads, unless a structure does.
    let map = move |leads: bool| {
        (is_of_result && leads == shown.read_untracked().model.is_none()).then(|| part(browser))
    };
    let is_listed = shown.read_untracked().chooser.is_none();
    view! { {part(heading)}{map(true)}{is_listed.then(|| card_list::card_list(shown))}{map(false)}{part(tables)} }.into_any()
}
