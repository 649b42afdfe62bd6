//! One finding of a report, with its evidence and what can be done with its motif.

use super::{figures, table};
use crate::{widgets::{button, facts, figure, folded, fresh, motif_actions, paragraph}, workspace};
use leptos::{prelude::*, task::spawn_local};
use motifold::internal::{logo::Logo, view::Card};

pub fn card(number: usize, card: Card) -> AnyView {
    let Card {
        title,
        subtitle,
        caveat,
        lead,
        logo,
        facts: card_facts,
        figures: plots,
        detail,
        motif,
        onward,
    } = card;
    let (is_flipped, name) = (RwSignal::new(false), StoredValue::new(format!("{number} {title}")));
    let logo_view = move |logo: Logo| {
        move || {
            let svg = if is_flipped.get() { logo.flipped().svg() } else { logo.svg() };
            figure("logo", &format!("{} logo", name.get_value()), svg)
        }
    };
    let strand = logo.strand;
    let actions = motif.map(|motif| {
        let oriented = Signal::derive(move || {
            let mut oriented = motif.clone();
            oriented.matrix = motif.matrix.oriented(is_flipped.get());
            oriented
        });
        view! {
            <span class="actions" role="group" aria-label=format!("Use motif {number}")>
                {(!strand.is_given()).then(|| button("Flip", "small", move || is_flipped.update(|is| *is = !*is)))}
                {Vec::from(motif_actions(oriented, strand))}
            </span>
        }
    });
    let onward = onward.into_iter().map(|next| {
        button(next.label.clone(), "small onward", move || spawn_local(workspace::get().go_onward(next.clone())))
    });
    let detail = (!detail.title.is_empty()).then(|| {
        fresh(move || {
            folded(detail.title.clone(), move || {
                let table = detail.table.clone().map(|rows| table::in_memory(rows, None));
                (
                    detail.logo.clone().map(logo_view),
                    figures(&name.get_value(), &detail.figures),
                    table,
                )
                    .into_any()
            })
        })
    });
    view! {
        <article class="card">
            <header>
                <span class="place">{number}</span>
                <h3>{title}</h3>
                <span class="subtitle">{subtitle}</span>
                {caveat.map(|text| view! { <span class="caveat">{text}</span> })}
                {actions}
                {onward.collect_view()}
            </header>
            {lead.map(|text| paragraph("", text))}
            <div class="evidence">
                {(!logo.is_empty()).then(|| logo_view(logo))}
                {facts(&card_facts)}
                {figures(&name.get_value(), &plots)}
            </div>
            {detail}
        </article>
    }
    .into_any()
}
