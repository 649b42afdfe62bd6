//! The site map's controls: wheel, drag, keys and buttons. A worker draws it.

use crate::api::requests::{DrawnMap, MapSites, MapTarget};
use crate::app::engine;
use crate::app::widgets::{button, figure, latest, paragraph};
use crate::app::workspace::Complete;
use crate::formats::grouped;
use crate::job::sites::Region;
use leptos::prelude::*;
use leptos::{ev, html};

pub fn map(complete: &Complete, target: RwSignal<MapTarget>, filter: Signal<String>) -> AnyView {
    let (frame, resized) = (NodeRef::<html::Div>::new(), Trigger::new());
    let listener = window_event_listener(ev::resize, move |_| resized.notify());
    on_cleanup(move || listener.remove());
    let width =
        move || frame.get().map_or(900.0, |frame| f64::from(frame.client_width())).max(280.0);
    let (result, blobs) = (complete.run, complete.blobs.clone());
    let answer = latest(move || {
        resized.track();
        let (request, blobs) = (
            MapSites { result, target: target.get(), filter: filter.get(), width: width() },
            blobs.clone(),
        );
        async move { engine::ask(request, &blobs).await }
    });
    // A place that is not found leaves the map as it was.
    let drawn = Memo::new(move |before: Option<&Option<DrawnMap>>| {
        answer.get().and_then(Result::ok).or_else(|| before.cloned().flatten())
    });
    let shown = move || drawn.get_untracked().map(|drawn| drawn.region).unwrap_or_default();

    // `anchor` and `shift` are shares of the width; the anchor stays put under a zoom.
    let move_from = move |Region { record, span }: Region, zoom: f64, anchor: f64, shift: f64| {
        let length = (span.end - span.start) as f64;
        let wanted = (length * zoom).max(20.0);
        let start = (span.start as f64 + (length - wanted) * anchor + length * shift)
            .round()
            .max(0.0) as u64;
        target
            .set(MapTarget::Region(Region { record, span: start..start + wanted.round() as u64 }));
    };
    let step = move |zoom, shift| move || move_from(shown(), zoom, 0.5, shift);
    let turn = move |by: isize| {
        move || {
            target.set(MapTarget::Region(Region {
                record: shown().record.saturating_add_signed(by),
                span: 0..u32::MAX.into(),
            }))
        }
    };
    let share = move |x: i32| {
        frame.get_untracked().map_or(0.5, |frame| {
            (f64::from(x) - frame.get_bounding_client_rect().left()) / untrack(width)
        })
    };
    let grip = StoredValue::new(None::<(i32, Region)>);
    let on_wheel = move |event: ev::WheelEvent| {
        if event.ctrl_key() || event.meta_key() {
            event.prevent_default();
            move_from(
                shown(),
                (event.delta_y() / 200.0).clamp(-1.0, 1.0).exp2(),
                share(event.client_x()),
                0.0,
            );
        }
    };
    let on_move = move |event: ev::PointerEvent| {
        if let Some((x, region)) = grip.get_value().filter(|_| event.buttons() == 1) {
            move_from(region, 1.0, 0.0, share(x) - share(event.client_x()));
        }
    };
    let on_key = move |event: ev::KeyboardEvent| {
        let (zoom, shift) = match event.key().as_str() {
            "+" | "=" | "ArrowUp" => (0.5, 0.0),
            "-" | "ArrowDown" => (2.0, 0.0),
            "ArrowLeft" => (1.0, -0.25),
            "ArrowRight" => (1.0, 0.25),
            _ => return,
        };
        event.prevent_default();
        step(zoom, shift)();
    };
    view! {
        <div class="row toolbar">
            <input type="search" aria-label="Go to a place" placeholder="Go to chr1:1000-2000" on:change=move |event| target.set(MapTarget::Named(event_target_value(&event))) />
            {button("Zoom in", "small", step(0.25, 0.0))}
            {button("Zoom out", "small", step(4.0, 0.0))}
            <span class="quiet grow">"Drag to move; double-click or Ctrl + wheel to zoom; click a row below to see its site."</span>
            <span class="quiet">{move || drawn.get().map(|map| format!("Sequence {} of {}", grouped(map.region.record + 1), grouped(map.records)))}</span>
            {button("Previous", "small", turn(-1))}
            {button("Next", "small", turn(1))}
        </div>
        {move || answer.get()?.err().map(|error| paragraph("fault", error.to_string()))}
        <div
            class="site-map"
            tabindex="0"
            role="group"
            aria-label="Site map. The arrow keys move and zoom it."
            node_ref=frame
            on:wheel=on_wheel
            on:pointerdown=move |event| grip.set_value(Some((event.client_x(), shown())))
            on:pointermove=on_move
            on:dblclick=move |event| move_from(shown(), 0.25, share(event.client_x()), 0.0)
            on:keydown=on_key
        >
            {move || drawn.get().map(|DrawnMap { figure: map, .. }| figure("", &map.title, map.svg))}
        </div>
    }
    .into_any()
}
