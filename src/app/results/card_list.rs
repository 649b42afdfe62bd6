//! A section's cards. They are drawn one by one, since laying out many would hold up the page.

use super::card::card;
use crate::app::widgets::button;
use crate::formats::counted;
use crate::report::view::{Card, Section};
use leptos::prelude::*;
use std::time::Duration;

const MORE_CARDS: usize = 10;
/// Long enough for a frame to come between two cards.
const PAUSE: Duration = Duration::from_millis(25);

pub fn card_list(section: Signal<Section>) -> AnyView {
    let asked = RwSignal::new(0);
    let wanted = move || section.with(|shown| shown.cards.len().min(shown.leading + asked.get()));
    // The cards on show, and how many of them are those of the section as it now is.
    let (drawn, current) = (RwSignal::new(Vec::<Card>::new()), RwSignal::new(0));
    let is_behind = move || current.get() < wanted();
    let draw_next = move || {
        let at = current.try_get_untracked().filter(|_| untrack(is_behind))?;
        let next = section.read_untracked().cards[at].clone();
        current.set(at + 1);
        drawn.try_update(|all| match all.get_mut(at) {
            Some(place) => *place = next,
            None => all.push(next),
        })
    };
    draw_next();
    Effect::watch(move || section.track(), move |(), _, _| current.set(0), false);
    Effect::new(move |earlier: Option<Option<TimeoutHandle>>| {
        earlier.flatten().inspect(|timer| timer.clear());
        is_behind().then(|| set_timeout_with_handle(move || _ = draw_next(), PAUSE).ok())?
    });
    // A card that changes is patched, so the figures that stay are not laid out again.
    let place = move |at: usize| {
        let finding = Memo::new(move |_| drawn.read()[at].clone());
        move || card(at + 1, finding.get())
    };
    let more = move || {
        let (wanted, shown) = (wanted(), section.read());
        let left = shown.cards.len() - wanted;
        let label = match shown.cards.iter().skip(shown.leading).all(|card| card.caveat.is_some()) {
            true => format!("Show {}", counted(left, "weaker candidate")),
            false => format!("Show more ({left} left)"),
        };
        (left > 0).then(|| button(label, "more", move || *asked.write() += MORE_CARDS))
    };
    view! {
        <div class="cards" aria-busy=move || is_behind().then_some("true")>
            <For each=move || 0..wanted().min(drawn.read().len()) key=|at| *at children=place />
        </div>
        {more}
    }
    .into_any()
}
