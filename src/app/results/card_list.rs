//! A section's cards. They are drawn one by one, since laying out many would hold up the page.

use super::card::card;
use crate::widgets::button;
use leptos::prelude::*;
use motifold::internal::{
    counted,
    view::{Card, Section},
};
use std::time::Duration;

const MORE_CARDS: usize = 10;
/// Long enough for a frame to come between two cards.
const PAUSE: Duration = Duration::from_millis(25);

pub fn card_list(section: Signal<Section>) -> AnyView {
    let asked = RwSignal::new(0);
    let wanted = move || section.with(|own| own.cards.len().min(own.leading + asked.get()));
    let drawn = RwSignal::new(Vec::<Card>::new());
    let outdated = Memo::new(move |_| {
        let (wanted, section, drawn) = (wanted(), section.read(), drawn.read());
        (0..wanted).find(|&at| drawn.get(at) != section.cards.get(at))
    });
    let draw_next = move || {
        let at = outdated.try_get_untracked()??;
        let next = section.read_untracked().cards[at].clone();
        drawn.try_update(|all| match all.get_mut(at) {
            Some(place) => *place = next,
            None => all.push(next),
        })
    };
    draw_next();
    Effect::new(move || {
        section.track();
        if outdated.get().is_some() {
            set_timeout(move || _ = draw_next(), PAUSE);
        }
    });
    // A card that changes is patched, so the figures that stay are not laid out again.
    let place = move |at: usize| {
        let own = Memo::new(move |_| drawn.read()[at].clone());
        move || card(at + 1, own.get())
    };
    let more = move || {
        let (wanted, own) = (wanted(), section.read());
        let left = own.cards.len() - wanted;
        let label = match own.cards.iter().skip(own.leading).all(|card| card.caveat.is_some()) {
            true => format!("Show {}", counted(left, "weaker candidate")),
            false => format!("Show more ({left} left)"),
        };
        (left > 0).then(|| button(label, "more", move || *asked.write() += MORE_CARDS))
    };
    view! {
        <div class="cards" aria-busy=move || outdated.get().map(|_| "true")>
            <For each=move || 0..wanted().min(drawn.read().len()) key=|at| *at children=place />
        </div>
        {more}
    }
    .into_any()
}
