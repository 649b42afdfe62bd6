//! Keeping the keyboard's place when what had the focus goes away.

use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{Element, HtmlElement};

/// It does not scroll, as each screen does that for itself.
pub fn give(element: &Element) {
    let element: &HtmlElement = element.unchecked_ref();
    if element.tab_index() < 0 {
        element.set_tab_index(-1);
    }
    let (x, y) = (window().scroll_x(), window().scroll_y());
    _ = element.focus();
    window().scroll_to_with_x_and_y(x.unwrap_or(0.0), y.unwrap_or(0.0));
}

fn once_drawn(selector: String, is_wanted: fn() -> bool) {
    request_animation_frame(move || {
        let found = document().query_selector(&selector).ok().flatten();
        found.filter(|_| is_wanted()).inspect(give);
    });
}

/// Gives it to the first match, once the changes at hand are drawn.
pub fn on(selector: &str) {
    once_drawn(selector.into(), || true);
}

/// The same, unless the user has put it somewhere since.
pub fn rescue(selector: &str) {
    let is_lost = || {
        let active = document().active_element();
        active.is_none_or(|at| {
            at.tag_name() == "BODY" || at.get_bounding_client_rect().height() == 0.0
        })
    };
    once_drawn(selector.into(), is_lost);
}
