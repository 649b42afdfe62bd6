//! The map browser's controls: pointer, keys and buttons. A worker draws it.

use crate::api::draft::Offer;
use crate::api::requests::{BrowseMap, FindPlace};
use crate::app::engine;
use crate::app::widgets::{button, figure, latest, paragraph, select};
use crate::app::workspace::{self, Complete};
use crate::base::tasks::wire::Encoded;
use crate::formats::grouped;
use crate::hic::Bin;
use crate::job::input::contacts::size_name;
use crate::job::map_browser::{Panel, Picture, Showing, Window, stretch};
use crate::report::guide::Guide;
use leptos::prelude::*;
use leptos::task::spawn_local;
use leptos::{ev, html};
use std::sync::Arc;

const SHOWINGS: [(Showing, &str); 3] = [
    (Showing::Contacts, "contacts"),
    (Showing::OverExpected, "observed / expected"),
    (Showing::Ratio, "ratio of the two maps"),
];
/// Fewer bins than this cannot be folded.
const FEWEST_FOLDED: u64 = 8;
/// A pointer that moves less than this between down and up has clicked, and a ring this near it is meant.
const CLICK_PIXELS: f64 = 4.0;
const RING_PIXELS: f64 = 10.0;

/// Where a pointer is: its panel, and its shares of that panel's width and height.
type Pointer = (usize, [f64; 2]);

/// A drag under way: what was on show when it began, where, and whether it marks a region to fold.
#[derive(Clone)]
struct Grip {
    place: Bin,
    from: Pointer,
    marks: bool,
}

fn part_of(place: &Bin, [from, to]: [f64; 2]) -> Bin {
    let (mut part, length) = (place.clone(), (place.end - place.start) as f64);
    part.start = (place.start as f64 + from * length).max(0.0) as u64;
    part.end = part.start + ((to - from) * length) as u64;
    part
}

fn reading(picture: &Picture, (panel, [x, y]): Pointer) -> Option<String> {
    let Picture { place, resolution, panels, .. } = picture;
    let side = (place.end - place.start) / resolution;
    let [column, row] =
        [x, y].map(|share| (0.0..1.0).contains(&share).then_some((share * side as f64) as u64));
    let Panel { values, quantity, .. } = panels.get(panel)?;
    let [value, raw] = *values.get((row? * side + column?) as usize)?;
    let [first, second] = [row?, column?].map(|bin| grouped(place.start + bin * resolution + 1));
    let shown = if value.is_finite() {
        format!("{value:.3} ({quantity})")
    } else {
        "too little data".into()
    };
    Some(format!("{}:{first} with {second}: {shown}; the file has {raw}", place.chrom))
}

fn fold(place: &Bin, resolution: u64) {
    let workspace = workspace::get();
    if place.end - place.start < FEWEST_FOLDED * resolution {
        let least = size_name(FEWEST_FOLDED * resolution);
        return workspace.toast.set(Some(format!("Mark at least {least} to fold.")));
    }
    if let Some(offer) = Offer::of_region() {
        spawn_local(workspace.take_region(offer, place.clone(), resolution));
    }
}

/// A loop or a boundary, with enough on either side to see it stand out.
pub fn around([first, last]: &[Bin; 2]) -> Bin {
    let (start, end) = (first.start.min(last.start), first.end.max(last.end));
    let margin = ((end - start) / 2).max(15 * (first.end - first.start));
    stretch(&first.chrom, start.saturating_sub(margin)..end + margin)
}

/// The loop at a place of the picture, on either side of the diagonal.
fn loop_at<'a>(
    loops: &'a [[Bin; 2]],
    picture: &Picture,
    (panel, [x, y]): Pointer,
) -> Option<&'a [Bin; 2]> {
    let (Bin { chrom, start, end, .. }, side) =
        (&picture.place, picture.panels.get(panel)?.frame[2]);
    let length = (end - start) as f64;
    let off = |anchor: &Bin, at: f64| {
        side * ((anchor.start.midpoint(anchor.end) as f64 - *start as f64) / length - at)
    };
    let distance = |[a, b]: &[Bin; 2]| off(a, x.min(y)).hypot(off(b, x.max(y)));
    let reach = RING_PIXELS.max(1.6 * side * picture.resolution as f64 / length);
    let near = loops.iter().filter(|ends| ends[0].chrom == *chrom && distance(ends) <= reach);
    near.min_by(|a, b| distance(a).total_cmp(&distance(b)))
}

pub fn browser(guide: Guide, complete: Complete) -> AnyView {
    let (frame, resized) = (NodeRef::<html::Div>::new(), Trigger::new());
    let listener = window_event_listener(ev::resize, move |_| resized.notify());
    on_cleanup(move || listener.remove());
    let (place, showing) = (RwSignal::new(guide.first.clone()), RwSignal::new("0".to_owned()));
    let (encoded, complete) =
        (StoredValue::new(Encoded::new(&guide)), StoredValue::new_local(complete));
    let loops = Vec::from_iter(guide.layers.into_iter().flat_map(|layer| layer.loops));
    let (regions, loops) = (StoredValue::new(guide.regions), StoredValue::new(loops));
    let go_there = move |asked: &Option<Bin>, _: Option<&Option<Bin>>, _| {
        let (asked, frame) = asked.clone().zip(frame.get_untracked())?;
        place.set(asked);
        crate::app::focus::give(&frame);
        frame.parent_element().map(|card| card.scroll_into_view())
    };
    Effect::watch(|| workspace::get().map_place.get(), go_there, false);
    let answer = latest(move || {
        resized.track();
        let window = Window {
            place: place.get(),
            showing: SHOWINGS[showing.get().parse().unwrap_or(0)].0,
            width: frame.get().map_or(900.0, |frame| frame.client_width().into()),
        };
        let Complete { run, job, files, .. } = complete.get_value();
        let request = BrowseMap { result: run, job, guide: encoded.get_value(), window };
        async move { engine::ask(request, &files).await.map(Arc::new) }
    });
    // A place that cannot be drawn leaves the map as it was.
    let drawn = Memo::new(move |before: Option<&Option<Arc<Picture>>>| {
        answer.get().and_then(Result::ok).or_else(|| before.cloned().flatten())
    });
    let (pointer, grip) = (RwSignal::new(None::<Pointer>), RwSignal::new(None::<Grip>));
    let drags = RwSignal::new("move".to_owned());

    let show = move |part: [f64; 2]| {
        drawn.get_untracked().inspect(|now| place.set(part_of(&now.place, part)))
    };
    let zoom =
        move |factor: f64, at: f64| _ = show([at * (1.0 - factor), at + (1.0 - at) * factor]);
    // Within one panel, or else the nearest.
    let locate = move |event: &ev::MouseEvent, within: Option<usize>| -> Option<Pointer> {
        let (corner, picture) =
            (frame.get_untracked()?.get_bounding_client_rect(), drawn.get_untracked()?);
        let (x, y) = (
            f64::from(event.client_x()) - corner.left(),
            f64::from(event.client_y()) - corner.top(),
        );
        let panel = within.or(picture.panels.iter().rposition(|panel| panel.frame[0] <= x))?;
        let [left, top, side] = picture.panels.get(panel)?.frame;
        Some((panel, [(x - left) / side, (y - top) / side]))
    };
    let marked = move || {
        let (Grip { place, from, .. }, to) =
            (grip.get().filter(|grip| grip.marks)?, pointer.get()?);
        let ends = [from.1[0].min(to.1[0]), from.1[0].max(to.1[0])].map(|end| end.clamp(0.0, 1.0));
        Some((part_of(&place, ends), from.0, ends))
    };
    let on_down = move |event: ev::PointerEvent| {
        let from = locate(&event, None).filter(|from| from.1[0] <= 1.0 && event.button() == 0);
        let marks = event.shift_key() || drags.get_untracked() == "fold";
        grip.set(from.zip(drawn.get_untracked()).map(|(from, now)| Grip {
            place: now.place.clone(),
            from,
            marks,
        }));
        pointer.set(from);
    };
    let on_move = move |event: ev::PointerEvent| {
        let held = grip.get_untracked().filter(|_| event.buttons() == 1);
        let now = locate(&event, held.as_ref().map(|grip| grip.from.0));
        pointer.set(now);
        if let Some((Grip { place: then, from, marks }, (_, [x, _]))) = held.zip(now) {
            // The figure under the pointer is replaced as it moves.
            frame
                .get_untracked()
                .inspect(|frame| _ = frame.set_pointer_capture(event.pointer_id()));
            if !marks {
                place.set(part_of(&then, [from.1[0] - x, 1.0 + from.1[0] - x]));
            }
        }
    };
    let on_up = move |event: ev::PointerEvent| {
        let marked = untrack(marked).filter(|marked| marked.0.end > marked.0.start);
        let clicked = || {
            let (from, now) = (grip.get_untracked()?.from, drawn.get_untracked()?);
            let ([x, y], side) =
                (locate(&event, Some(from.0))?.1, now.panels.get(from.0)?.frame[2]);
            let is_click = side * (x - from.1[0]).hypot(y - from.1[1]) < CLICK_PIXELS;
            loop_at(&loops.read_value(), &now, from).filter(|_| is_click).map(around)
        };
        if let Some(found) = clicked() {
            place.set(found);
            return grip.set(None);
        }
        grip.set(None);
        marked.zip(drawn.get_untracked()).inspect(|(marked, now)| fold(&marked.0, now.resolution));
    };
    let zoom_at = move |event: &ev::MouseEvent, factor: f64| {
        event.prevent_default();
        zoom(factor, locate(event, None).map_or(0.5, |at| at.1[0].clamp(0.0, 1.0)));
    };
    let on_wheel = move |event: ev::WheelEvent| {
        if event.ctrl_key() || event.meta_key() {
            zoom_at(&event, if event.delta_y() < 0.0 { 0.8 } else { 1.25 });
        }
    };
    let on_key = move |event: ev::KeyboardEvent| {
        match event.key().as_str() {
            "+" | "=" | "ArrowUp" => zoom(0.5, 0.5),
            "-" | "ArrowDown" => zoom(2.0, 0.5),
            "ArrowLeft" => _ = show([-0.25, 0.75]),
            "ArrowRight" => _ = show([0.25, 1.25]),
            _ => return,
        }
        event.prevent_default();
    };
    let not_found = RwSignal::new(None::<String>);
    Effect::new(move || (place.track(), not_found.set(None)).0);
    let go = move |text: String| {
        let Complete { run, job, files, .. } = complete.get_value();
        let request = FindPlace { result: run, job, guide: encoded.get_value(), text };
        if request.text.trim().is_empty() {
            return not_found.set(None);
        }
        spawn_local(async move {
            match engine::ask(request, &files).await {
                Ok(found) => _ = place.try_set(found),
                Err(error) => _ = not_found.try_set(Some(error.to_string())),
            }
        })
    };

    let has_second = Memo::new(move |_| drawn.get().is_some_and(|now| now.has_second_map));
    let showings = move || {
        let offered = SHOWINGS.iter().take(2 + usize::from(has_second.get()));
        let options =
            (0..).zip(offered).map(|(at, offer): (u8, _)| (at.to_string(), offer.1.into()));
        select("Show", options.collect(), showing.into(), move |chosen| showing.set(chosen))
    };
    let chromosomes: Vec<_> =
        regions.read_value().iter().map(|at| (at.chrom.clone(), at.chrom.clone())).collect();
    let chromosomes = (chromosomes.len() > 1)
        .then(|| select("Chromosome", chromosomes, Signal::derive(move || place.get().chrom), go));
    let ways =
        [("move", "moves the map"), ("fold", "folds a region")].map(|(a, b)| (a.into(), b.into()));
    let band = move || {
        let ((_, panel, [from, to]), picture) = (marked()?, drawn.get()?);
        let [left, _, side] = picture.panels.get(panel)?.frame;
        Some(format!("left: {}px; width: {}px", left + from * side, (to - from) * side))
    };
    let readout = move || {
        match (marked(), drawn.get()) {
        (Some((Bin { chrom, start, end, .. }, ..)), _) => {
            format!("Let go to fold {chrom}:{}-{}", grouped(start + 1), grouped(end))
        }
        (_, now) => now.zip(pointer.get()).and_then(|(now, at)| reading(&now, at)).unwrap_or(
            "Point at the map for its values. Double-click or Ctrl + wheel to zoom; Shift + drag to fold a region.".into(),
        ),
    }
    };
    view! {
        <div class="card map-browser" aria-busy=move || answer.with(Option::is_none).then_some("true")>
            <div class="row toolbar">
                <b role="status">{move || drawn.get().map(|now| now.figure.title.clone())}</b>
                <span class="grow"></span>
                {chromosomes}
                <input type="search" aria-label="Go to a place on the map" placeholder="Go to a gene, or chr2:8Mb-12Mb" on:change=move |event| go(event_target_value(&event)) />
                {button("Zoom in", "small", move || zoom(0.5, 0.5))}
                {button("Zoom out", "small", move || zoom(2.0, 0.5))}
            </div>
            <div class="row toolbar">
                <label class="row">"Show"{showings}</label>
                <label class="row">"Dragging"{select("Dragging", ways.into(), drags.into(), move |way| drags.set(way))}</label>
                {Offer::of_region().map(|offer| button(offer.follow_up.label, "small", move || _ = drawn.get_untracked().inspect(|now| fold(&now.place, now.resolution))))}
            </div>
            {move || answer.get()?.err().map(|error| paragraph("notice", error.to_string()))}
            {move || not_found.get().map(|text| paragraph("fault", text))}
            <div
                class="contacts"
                tabindex="0"
                role="group"
                aria-label="Contact map. The arrow keys move and zoom it."
                node_ref=frame
                on:pointerdown=on_down
                on:pointermove=on_move
                on:pointerup=on_up
                on:pointercancel=move |_| grip.set(None)
                on:dblclick=move |event| zoom_at(&event, 0.4)
                on:wheel=on_wheel
                on:keydown=on_key
            >
                {move || drawn.get().map(|now| figure("", &now.figure.title, now.figure.svg.clone()))}
                <i class="marked" hidden=move || band().is_none() style=band></i>
            </div>
            <p class="quiet map-readout">{readout}</p>
        </div>
    }
    .into_any()
}
