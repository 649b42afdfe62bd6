//! A row for each factor, which opens to its cards and to the peaks that hold it.

use super::card::card;
use super::listing;
use crate::app::widgets::{fold, markup};
use crate::report::html;
use crate::report::view::View;
use leptos::prelude::*;
use std::sync::Arc;

pub fn rows(view: Arc<View>) -> AnyView {
    let (rows, columns) = (&view.factors.rows, &view.factors.columns);
    let row = |at: usize| {
        let (cells, view) = (html::factor_cells(&rows[at], columns), view.clone());
        let evidence = move || {
            let (factor, sections) = (&view.factors.rows[at], &view.sections);
            let cards = factor.cards.iter().map(|&[section, at]| {
                let heading =
                    view! { <p class="quiet source">{sections[section].title.clone()}</p> };
                (heading, card(at + 1, sections[section].cards[at].clone())).into_any()
            });
            let tables =
                factor.tables.iter().filter_map(|&[section, at]| sections[section].tables.get(at));
            let all: Vec<AnyView> = tables.cloned().map(listing).chain(cards).collect();
            view! { <div class="opened">{all}</div> }.into_any()
        };
        fold(
            "",
            view! { <span class="factor" inner_html=cells></span> }.into_any(),
            Box::new(evidence),
        )
    };
    let list = || view! { <div class="factors">{markup("factor headings", html::factor_headings(columns))}{(0..rows.len()).map(row).collect_view()}</div> };
    (!rows.is_empty()).then(list).into_any()
}
