//! Tables that sort, filter and page, so that only one page of rows is ever in the document.

use crate::{
    save,
    widgets::{Pager, button, search_box},
};
use leptos::prelude::*;
use motifold::internal::table::{Cell, Table};
use std::cmp::Ordering;

/// What the reader has asked of a table.
#[derive(Clone, Copy)]
pub struct Controls {
    pub filter: RwSignal<String>,
    /// A column, and whether it falls.
    pub order: RwSignal<Option<(usize, bool)>>,
    pub pager: Pager,
}

impl Controls {
    pub fn new() -> Self {
        let controls =
            Self { filter: RwSignal::default(), order: RwSignal::new(None), pager: Pager::new(20) };
        controls.pager.restart_on(move || (controls.filter.track(), controls.order.track()).0);
        controls
    }

    /// The first `sortable` columns sort. `rows` is the current page of `total`.
    pub fn view(
        self,
        columns: &[String],
        sortable: usize,
        rows: Signal<Vec<Vec<Cell>>>,
        total: Signal<usize>,
        extra: AnyView,
    ) -> AnyView {
        let class = move |is_number: bool| is_number.then_some("number");
        let heading = move |(index, name): (usize, &String)| {
            let falls =
                move || self.order.get().filter(|order| order.0 == index).map(|order| order.1);
            let sort = move || self.order.set(Some((index, untrack(falls) == Some(false))));
            let is_number = move || {
                rows.with(|rows| {
                    matches!(rows.first().map(|row| &row[index]), Some(Cell::Number(..)))
                })
            };
            view! {
                <th scope="col" class=move || class(is_number()) aria-sort=move || falls().map(|falls| if falls { "descending" } else { "ascending" })>
                    {if index < sortable { button(name, "sort", sort) } else { name.clone().into_any() }}
                </th>
            }
        };
        let cell = move |cell: Cell| view! { <td class=class(matches!(cell, Cell::Number(..)))>{cell.shown().to_owned()}</td> };
        let row =
            move |row: Vec<Cell>| view! { <tr>{row.into_iter().map(cell).collect_view()}</tr> };
        view! {
            <div class="row toolbar">{search_box("Filter", self.filter)}{extra}<span class="grow"></span>{self.pager.view(total)}</div>
            <div class="scroll" tabindex="0" role="group" aria-label="Table">
                <table>
                    <thead><tr>{columns.iter().enumerate().map(heading).collect_view()}</tr></thead>
                    <tbody>{move || rows.get().into_iter().map(row).collect_view()}</tbody>
                </table>
            </div>
        }
        .into_any()
    }
}

fn compare(a: &Cell, b: &Cell) -> Ordering {
    match (a, b) {
        (Cell::Number(_, a), Cell::Number(_, b)) => a.total_cmp(b),
        (Cell::Text(a), Cell::Text(b)) => {
            a.bytes().map(|c| c.to_ascii_lowercase()).cmp(b.bytes().map(|c| c.to_ascii_lowercase()))
        }
        (Cell::Number(..), Cell::Text(_)) => Ordering::Less,
        (Cell::Text(_), Cell::Number(..)) => Ordering::Greater,
    }
}

/// `downloads` take the place of the button that saves the table as it is shown.
pub fn in_memory(table: Table, downloads: Option<AnyView>) -> AnyView {
    let (controls, columns, table) =
        (Controls::new(), table.columns.clone(), StoredValue::new(table));
    let chosen = Memo::new(move |_| {
        let (rows, filter) =
            (&table.read_value().rows, controls.filter.get().trim().to_lowercase());
        let has_text =
            |cell: &Cell| matches!(cell, Cell::Text(text) if text.to_lowercase().contains(&filter));
        let mut chosen: Vec<usize> = (0..rows.len())
            .filter(|&at| filter.is_empty() || rows[at].iter().any(has_text))
            .collect();
        if let Some((column, falls)) = controls.order.get() {
            chosen.sort_by(|&a, &b| {
                compare(
                    &rows[if falls { b } else { a }][column],
                    &rows[if falls { a } else { b }][column],
                )
            });
        }
        chosen
    });
    let rows_at = move |skip: usize, take: usize| -> Vec<Vec<Cell>> {
        chosen
            .read()
            .iter()
            .skip(skip)
            .take(take)
            .map(|&at| table.read_value().rows[at].clone())
            .collect()
    };
    let save = button("Save as TSV", "small", move || {
        let (name, columns) = table.with_value(|table| (table.name.clone(), table.columns.clone()));
        save::text(
            &format!("{name}.tsv"),
            &Table { name, columns, rows: untrack(|| rows_at(0, usize::MAX)) }.tsv(),
        );
    });
    let page =
        Memo::new(move |_| rows_at(controls.pager.rows().start, controls.pager.rows().len()));
    controls.view(
        &columns,
        usize::MAX,
        page.into(),
        Signal::derive(move || chosen.read().len()),
        downloads.unwrap_or(save),
    )
}
