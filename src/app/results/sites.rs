//! The table of sites. They stay with the worker, which sends a page at a time.

use super::export::download;
use super::site_map;
use super::table::Controls;
use crate::api::requests::{ListSites, MapTarget};
use crate::app::engine;
use crate::app::widgets::{latest, paragraph};
use crate::app::workspace::Complete;
use crate::formats::{counted, grouped};
use crate::job::sites::{Region, SiteOrder, SitePage, SiteQuery, SiteRow};
use crate::report::table::Cell;
use leptos::prelude::*;
use wasm_bindgen::JsCast;

/// Only some methods give the last.
const COLUMNS: [(&str, SiteOrder); 10] = [
    ("motif", SiteOrder::Motif),
    ("id", SiteOrder::Motif),
    ("sequence", SiteOrder::Position),
    ("start", SiteOrder::Position),
    ("stop", SiteOrder::Position),
    ("strand", SiteOrder::Strand),
    ("score", SiteOrder::Score),
    ("p-value", SiteOrder::Pvalue),
    ("q-value", SiteOrder::Qvalue),
    ("posterior", SiteOrder::Posterior),
];
/// Letters to each side of a site that is picked in the table.
const CONTEXT: u64 = 30;

fn cells(site: &SiteRow) -> Vec<Cell> {
    let mut cells = vec![
        Cell::text(&site.motif_name),
        Cell::text(&site.motif_id),
        Cell::text(&site.sequence),
        Cell::whole(site.start),
        Cell::whole(site.stop),
        Cell::strand(site.reverse),
        Cell::fixed(site.bits, 2),
        Cell::chance(site.pvalue),
        Cell::chance(site.qvalue),
    ];
    cells.extend(site.posterior.map(|posterior| Cell::fixed(f64::from(posterior), 3)));
    cells.push(Cell::text(&site.letters));
    cells
}

/// `candidates` are the ids of the motifs that are not significant, whose sites are shown on request.
pub fn browser(complete: Complete, candidates: &[String]) -> AnyView {
    let (controls, shows_all) = (Controls::new(), RwSignal::new(false));
    let left_out: String = candidates.iter().map(|id| format!(" !{id}")).collect();
    let filter =
        Memo::new(move |_| controls.filter.get() + if shows_all.get() { "" } else { &left_out });
    controls.pager.restart_on(move || shows_all.track());
    let offer = (!candidates.is_empty()).then(|| {
        let label = format!("Also show the sites of {} that did not reach significance", counted(candidates.len(), "motif"));
        view! { <label class="row quiet"><input type="checkbox" bind:checked=shows_all />{label}</label> }
    });
    let target = RwSignal::new(MapTarget::Region(Region { record: 0, span: 0..u32::MAX.into() }));
    let (result, blobs) = (complete.run, complete.blobs.clone());
    let answer = latest(move || {
        let (column, descending) = controls.order.get().unwrap_or((2, false));
        let query = SiteQuery { filter: filter.get(), order: COLUMNS[column].1, descending };
        let (request, blobs) =
            (ListSites { result, query, rows: controls.pager.rows() }, blobs.clone());
        async move { engine::ask(request, &blobs).await }
    });
    let page = Memo::new(move |_| answer.get().and_then(Result::ok).unwrap_or_default());

    let pick = move |event: leptos::ev::MouseEvent| {
        let row = event_target::<web_sys::Element>(&event).closest("tbody tr").ok().flatten();
        let index = row.map(|row| {
            row.unchecked_into::<web_sys::HtmlTableRowElement>().section_row_index() as usize
        });
        if let Some(site) = index.and_then(|index| page.read_untracked().rows.get(index).cloned()) {
            let (record, offset) = site.place;
            let span = offset.saturating_sub(CONTEXT)..offset + site.letters.len() as u64 + CONTEXT;
            target.set(MapTarget::Region(Region { record, span }));
        }
    };
    let note = move || {
        match answer.get()? {
        Err(error) => Some(paragraph("fault", error.to_string())),
        Ok(SitePage { matching, reachable: reached, .. }) => (matching > reached as u64).then(|| {
            paragraph("quiet", format!("The table reaches the first {} of {} in this order. The downloads hold them all.", grouped(reached), grouped(matching)))
        }),
    }
    };
    let rows = Signal::derive(move || page.read().rows.iter().map(cells).collect());
    let total = Signal::derive(move || page.read().reachable);
    // A memo, so that the table is laid out anew only when the first answer adds a column.
    let has_posteriors = Memo::new(move |_| page.read().has_posteriors);
    let toolbar = controls.toolbar(total, download(&complete, "sites.tsv", "sites.tsv"));
    let table = move || {
        let sortable = &COLUMNS[..COLUMNS.len() - usize::from(!has_posteriors.get())];
        let columns: Vec<String> =
            sortable.iter().map(|column| column.0).chain(["letters"]).map(str::to_owned).collect();
        untrack(|| controls.view(&columns, sortable.len(), rows))
    };
    view! {
        {offer}
        <div class="card">{site_map::map(&complete, target, filter.into())}</div>
        <div class="card site-table" on:click=pick>{toolbar}{table}{note}</div>
    }
    .into_any()
}
