//! Tables that sort, filter and page. A worker holds all rows, and the document one page of them.

use super::card::card;
use crate::Result;
use crate::api::requests::{ExportRows, ListRows, Request, ShowRow, TableRef};
use crate::app::widgets::{Pager, button, fresh, latest_with_busy, paragraph, search_box};
use crate::app::workspace::{self, Complete};
use crate::app::{engine, focus, save};
use crate::base::tasks::wire::Encoded;
use crate::formats::grouped;
use crate::hic::Bin;
use crate::job::map_browser::stretch;
use crate::job::runtime::messages::WithObject;
use crate::report::rows::{RowPage, RowQuery};
use crate::report::table::{Cell, Table};
use crate::report::view::{Card, Opens, Whole};
use js_sys::Array;
use leptos::prelude::*;
use leptos::task::spawn_local;

/// What the reader has asked of a table.
#[derive(Clone, Copy)]
pub struct Controls {
    pub filter: RwSignal<String>,
    /// A column, and whether it falls.
    pub order: RwSignal<Option<(usize, bool)>>,
    pub pager: Pager,
    /// Is given the place on the page of a row that the reader opens.
    open: Option<Callback<usize>>,
}

impl Controls {
    pub fn new() -> Self {
        let (filter, order) = Default::default();
        let controls = Self { filter, order, pager: Pager::new(20), open: None };
        controls.pager.restart_on(move || (controls.filter.track(), controls.order.track()).0);
        controls
    }

    pub fn toolbar(self, total: Signal<usize>, extra: AnyView) -> AnyView {
        view! { <div class="row toolbar">{search_box("Filter", self.filter)}{extra}<span class="grow"></span>{self.pager.view(total)}</div> }
            .into_any()
    }

    /// The first `sortable` columns sort. `rows` is the current page.
    pub fn view(
        self,
        columns: &[String],
        sortable: usize,
        rows: Signal<Vec<Vec<Cell>>>,
    ) -> AnyView {
        let class = move |is_number: bool| is_number.then_some("number");
        let heading = move |(index, name): (usize, &String)| {
            let falls =
                move || self.order.get().filter(|order| order.0 == index).map(|order| order.1);
            let sort = move || self.order.set(Some((index, untrack(falls) == Some(false))));
            let is_number = move || {
                rows.with(|rows| {
                    matches!(rows.first().and_then(|row| row.get(index)), Some(Cell::Number(..)))
                })
            };
            view! {
                <th scope="col" class=move || class(is_number()) aria-sort=move || falls().map(|falls| if falls { "descending" } else { "ascending" })>
                    {if index < sortable { button(name, "sort", sort) } else { name.clone().into_any() }}
                </th>
            }
        };
        let cell = move |cell: Cell| view! { <td class=class(matches!(cell, Cell::Number(..)))>{cell.shown().to_owned()}</td> };
        // The button is for the keyboard, and its click reaches the row.
        let row = move |(at, row): (usize, Vec<Cell>)| {
            let show = self
                .open
                .map(|_| view! { <td><button type="button" class="link">"Show"</button></td> });
            view! { <tr on:click=move |_| _ = self.open.map(|open| open.run(at))>{show}{row.into_iter().map(cell).collect_view()}</tr> }
        };
        view! {
            <div class="scroll" class:opens=self.open.is_some() tabindex="0" role="group" aria-label="Table">
                <table>
                    <thead><tr>{self.open.map(|_| view! { <td></td> })}{columns.iter().enumerate().map(heading).collect_view()}</tr></thead>
                    <tbody>{move || rows.get().into_iter().enumerate().map(row).collect_view()}</tbody>
                </table>
            </div>
        }
        .into_any()
    }
}

/// From the row's first start to its last end.
fn place_of(columns: &[String], row: &[Cell]) -> Option<[Bin; 2]> {
    let number = |at: usize| row.get(at)?.shown().parse().ok();
    let chromosome = row.get(columns.iter().position(|name| name.starts_with("chrom"))?)?.shown();
    let bin = |at: usize| Some(stretch(chromosome, number(at)?..number(at + 1)?));
    let is_start = |name: &String| name.starts_with("start");
    Some([bin(columns.iter().position(is_start)?)?, bin(columns.iter().rposition(is_start)?)?])
}

async fn export(table: TableRef, query: RowQuery, blobs: Array) -> Result<()> {
    let part = if query.filter.trim().is_empty() { "" } else { "_filtered" };
    let WithObject(name, file) =
        ExportRows { table, query }.send(&engine::spare_worker()?, &blobs).await?;
    save::blob(&format!("{name}{part}.tsv"), &file);
    Ok(())
}

/// `first` is all of it, unless it is part of a `whole`. `downloads` save it in other layouts.
pub fn listed(
    first: Encoded<Table>,
    whole: Option<Whole>,
    opens: Opens,
    downloads: Vec<String>,
) -> AnyView {
    let (workspace, id) = (workspace::get(), engine::new_id());
    let run = Memo::new(move |_| workspace.complete().map(|complete| complete.run));
    let build = move || {
        run.with(|_| ());
        let (complete, whole) = (untrack(|| workspace.complete()), whole.clone());
        let table = match complete.as_ref().zip(whole.clone()) {
            Some((complete, whole)) => TableRef::OfResult(complete.run, whole.key),
            None => TableRef::Given(id, first.clone()),
        };
        let count = whole.filter(|_| complete.is_none()).map(|whole| whole.count);
        let (opens, downloads) =
            (if complete.is_some() { opens } else { Opens::Nothing }, downloads.clone());
        fresh(move || rows(table, complete, opens, &downloads, count))
    };
    build.into_any()
}

/// `count` is that of all rows, where only the first are to be had.
fn rows(
    table: TableRef,
    complete: Option<Complete>,
    opens: Opens,
    downloads: &[String],
    count: Option<usize>,
) -> AnyView {
    let (mut controls, workspace) = (Controls::new(), workspace::get());
    let download = |name: &String| Some(super::export::download(complete.as_ref()?, name, name));
    let downloads: Vec<AnyView> = downloads.iter().filter_map(download).collect();
    let (table, complete) = (StoredValue::new(table), StoredValue::new_local(complete));
    let report =
        move || complete.read_value().iter().map(|run| run.blobs.get(0)).collect::<Array>();
    let query = move || RowQuery { filter: controls.filter.get(), order: controls.order.get() };
    let (answer, is_busy) = latest_with_busy(move || {
        let request =
            ListRows { table: table.get_value(), query: query(), rows: controls.pager.rows() };
        let report = report();
        async move { engine::ask(request, &report).await }
    });
    let page = Memo::new(move |_| answer.get().and_then(Result::ok).unwrap_or_default());

    let opened = RwSignal::new(None::<Result<Option<Card>>>);
    let open = move |at: usize| {
        let RowPage { columns, rows, .. } = page.get_untracked();
        let (row, cells) = rows.get(at)?;
        if opens == Opens::Place {
            workspace
                .map_place
                .set(place_of(&columns, cells).map(|ends| super::map_browser::around(&ends)));
            return None;
        }
        let attached = report().concat(&complete.get_value()?.files);
        let request = ShowRow { table: table.get_value(), row: *row, letters: None };
        spawn_local(async move {
            opened.try_set(Some(engine::ask(request, &attached).await));
            focus::on(".opened-row");
            request_animation_frame(|| {
                _ = document()
                    .query_selector(".opened-row")
                    .map(|found| found.map(|card| card.scroll_into_view_with_bool(false)))
            });
        });
        Some(())
    };
    controls.open = (opens != Opens::Nothing).then(|| Callback::new(move |at| _ = open(at)));
    let picture = move || {
        let shown = match opened.get()? {
            Ok(found) => fresh(|| found.map(|found| card(0, found)).into_any()),
            Err(error) => paragraph("fault", error.to_string()),
        };
        Some(view! { <div class="opened-row">{shown}</div> })
    };
    let save = button("Save as TSV", "small", move || {
        let saving = export(table.get_value(), untrack(query), report());
        spawn_local(async move {
            workspace.toast.set(saving.await.err().map(|error| error.to_string()))
        });
    });
    // Until the job has ended, a long table is neither searched nor saved.
    let first_only = move || {
        count.filter(|&count| count > page.read().matching && controls.filter.read().is_empty())
    };
    let is_cut = Memo::new(move |was: Option<&bool>| {
        was == Some(&true) || !page.read().columns.is_empty() && first_only().is_some()
    });
    let cut = move || {
        let text = format!(
            "These are the first rows of {}. A finished run lists them all.",
            grouped(count?)
        );
        is_cut.get().then(|| paragraph("quiet", text))
    };
    let columns = Memo::new(move |_| page.read().columns.clone());
    let cells = Signal::derive(move || page.read().rows.iter().map(|row| row.1.clone()).collect());
    let body = move || {
        let columns = columns.get();
        (!columns.is_empty()).then(|| untrack(|| controls.view(&columns, usize::MAX, cells)))
    };
    let total = Signal::derive(move || page.read().matching);
    view! {
        <div class="listing" aria-busy=move || is_busy.get().then_some("true")>
            <div hidden=is_cut>{controls.toolbar(total, (save, downloads).into_any())}</div>
            {move || answer.get()?.err().map(|error| paragraph("fault", error.to_string()))}
            {body}
            {cut}
        </div>
        {picture}
    }
    .into_any()
}
