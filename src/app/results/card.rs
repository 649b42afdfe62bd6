//! One finding of a report, with its evidence and what can be done with its motif.

use super::{editing, export, figures, table};
use crate::app::widgets::{button, facts, figure, folded, fresh, markup, motif_actions, paragraph};
use crate::app::workspace;
use crate::base::tasks::wire::Encoded;
use crate::report::html;
use crate::report::logo::Logo;
use crate::report::view::{Amendment, Card, Onward, Opens};
use leptos::prelude::*;
use leptos::task::spawn_local;

fn subset(next: Onward) -> AnyView {
    let (workspace, label) = (workspace::get(), next.label.clone());
    let save =
        untrack(|| workspace.complete()).map(|run| export::download(&run, "Save", &next.file));
    let analyse =
        button("Analyse", "small", move || spawn_local(workspace.go_onward(next.clone())));
    view! { <div class="row subset"><span>{label}</span>{save}{analyse}</div> }.into_any()
}

fn amend(amendment: Amendment) -> AnyView {
    let (text, label) = (RwSignal::new(amendment.value.clone()), amendment.label.clone());
    let run = move || {
        let value = text.get_untracked();
        spawn_local(workspace::get().amend(Amendment { value, ..amendment.clone() }))
    };
    view! {
        <label class="row">{label}<input type="text" size="9" bind:value=text /></label>
        {button("Run again", "small", run)}
    }
    .into_any()
}

/// One that is in no list has the number 0.
pub fn card(number: usize, card: Card) -> AnyView {
    let whole = StoredValue::new(card.clone());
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
        sample,
        onward,
        subsets,
        amendment,
        terms,
        editable,
        ..
    } = card;
    let (is_flipped, name) = (
        RwSignal::new(false),
        StoredValue::new(if number > 0 { format!("{number} {title}") } else { title.clone() }),
    );
    let logo_view = move |logo: Logo| {
        move || {
            let svg = if is_flipped.get() { logo.flipped().svg() } else { logo.svg() };
            figure("logo", "", svg)
        }
    };
    let strand = logo.strand;
    let spelt =
        |is_flipped| motif.as_ref().map(|motif| motif.matrix.oriented(is_flipped).consensus());
    let flipped = spelt(true).filter(|_| spelt(false).as_ref() == Some(&subtitle));
    let subtitle = move || flipped.clone().filter(|_| is_flipped.get()).unwrap_or(subtitle.clone());
    let has_figures = !logo.is_empty() || !plots.is_empty();
    let menu = has_figures.then(|| {
        export::menu(Box::new(move || {
            (move || {
                export::figures(
                    &name.get_value(),
                    &whole.read_value().all_figures(is_flipped.get()),
                )
            })
            .into_any()
        }))
    });
    let terms = (!terms.is_empty()).then(|| {
        fresh(move || {
            folded("What do these mean?", move || markup("", html::terms(&terms, Some("#/learn/"))))
        })
    });
    let actions = motif.map(|motif| {
        let oriented = Signal::derive(move || {
            let mut oriented = motif.clone();
            oriented.matrix = motif.matrix.oriented(is_flipped.get());
            oriented
        });
        let flip = (!strand.is_given())
            .then(|| button("Flip", "small", move || is_flipped.update(|is| *is = !*is)));
        flip.into_iter().chain(motif_actions(oriented, strand, sample)).collect::<Vec<_>>()
    });
    let onward = onward.into_iter().map(|next| {
        button(next.label.clone(), "small", move || {
            spawn_local(workspace::get().go_onward(next.clone()))
        })
    });
    let detail = (!detail.title.is_empty()).then(|| {
        fresh(move || {
            folded(detail.title.clone(), move || {
                let table = detail.table.clone().map(|rows| {
                    table::listed(
                        Encoded::new(&rows),
                        detail.whole.clone(),
                        Opens::Nothing,
                        Vec::new(),
                    )
                });
                (detail.logo.clone().map(logo_view), figures(&detail.figures, false), table)
                    .into_any()
            })
        })
    });
    let evidence = match editable {
        Some(letters) => fresh(move || editing::evidence(whole, letters)),
        None => view! {
            <div class="evidence">
                {(!logo.is_empty()).then(|| logo_view(logo))}
                {facts(&card_facts)}
                {figures(&plots, false)}
            </div>
        }
        .into_any(),
    };
    view! {
        <article class="card">
            <header>
                {(number > 0).then(|| view! { <span class="place">{number}</span> })}
                <h3>{title}</h3>
                <span class="subtitle">{subtitle}</span>
                {caveat.map(|text| view! { <span class="caveat">{text}</span> })}
                <div class="actions" role="group" aria-label=format!("Use result {number}")>
                    {amendment.map(amend)}
                    {actions}
                    {onward.collect_view()}
                    {menu}
                </div>
            </header>
            {lead.map(|text| paragraph("", text))}
            {evidence}
            {subsets.into_iter().map(subset).collect_view()}
            <div class="folds">{terms}{detail}</div>
        </article>
    }
    .into_any()
}
