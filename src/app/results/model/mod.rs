//! The 3D view beside the contact map. Picking in either marks the same loci in the other.

mod camera;
mod painter;
mod picking;
mod scene;

use crate::app::widgets::{button, figure, paragraph, select};
use crate::report::model::{Model, apart};
use camera::Camera;
use leptos::ev;
use leptos::prelude::*;
use picking::Picks;
use scene::{Stage, scene, within};
use std::cell::RefCell;
use std::time::Duration;

const PLAY_STEP: Duration = Duration::from_millis(700);

// A draft gives way to the finished structure of its region without losing the user's turn and zoom.
thread_local!(static CAMERA: RefCell<(String, Camera)> = RefCell::default());

type Picked = RwSignal<Picks>;

pub fn explorer(region: String, model: Model) -> AnyView {
    let (picked, colouring) = (Picked::default(), RwSignal::new(0));
    let kept = CAMERA.with_borrow(|(of, camera)| (*of == region).then_some(*camera));
    let camera = RwSignal::new(kept.unwrap_or_default());
    Effect::new(move || CAMERA.set((region.clone(), camera.get())));
    let options = (0..)
        .zip(&model.colourings)
        .map(|(index, c): (usize, _)| (index.to_string(), c.name.clone()))
        .collect();
    let (cells, model) =
        (model.cells.as_ref().map(|cells| cells.shapes.len()), StoredValue::new(model));
    let stage = Stage { model, picked, colouring, camera };
    let chosen = Signal::derive(move || colouring.get().to_string());
    view! {
        <div class="card explorer" class:with-cells=cells.is_some()>
            <div class="scene">
                <div class="row toolbar">
                    <label class="row">"Colour by"{select("Colour by", options, chosen, move |index| colouring.set(index.parse().unwrap_or(0)))}</label>
                    <span class="legend grow" inner_html=move || model.read_value().colourings[colouring.get()].legend.clone()></span>
                </div>
                {scene(stage, None)}
                {picking::controls(model, picked)}
            </div>
            {cells.map(|count| single_cells(stage, count))}
            {heat_map(model, picked)}
            {cells.map(|_| distances(stage))}
        </div>
    }
    .into_any()
}

fn single_cells(stage: Stage, count: usize) -> AnyView {
    let (cell, is_playing) = (RwSignal::new(0), RwSignal::new(false));
    let step = move |by: usize| cell.update(|cell| *cell = (*cell + by) % count);
    let timer = set_interval_with_handle(
        move || {
            if is_playing.get_untracked() {
                step(1)
            }
        },
        PLAY_STEP,
    )
    .ok();
    on_cleanup(move || timer.into_iter().for_each(|timer| timer.clear()));
    let play = move || {
        button(if is_playing.get() { "Pause" } else { "Play" }, "small", move || {
            is_playing.update(|is| *is = !*is)
        })
    };
    view! {
        <div class="scene cells">
            <div class="row toolbar">
                <b class="grow">{move || format!("Cell {} of {count}", cell.get() + 1)}</b>
                <span class="row">
                    {button("Previous cell", "small", move || step(count - 1))}
                    {play}
                    {button("Next cell", "small", move || step(1))}
                </span>
            </div>
            {scene(stage, Some(cell))}
            {paragraph("quiet caption", "One cell of the population, turned to fit the consensus.")}
        </div>
    }
    .into_any()
}

fn distances(Stage { model, picked, .. }: Stage) -> AnyView {
    let plot = move || {
        let (model, loci) = (model.read_value(), picked.get().loci.filter(|[a, b]| a != b)?);
        let plot = model.cells.as_ref()?.distribution(loci, apart(&model.points, loci));
        Some(figure("", &plot.title, plot.svg))
    };
    let hint = || {
        paragraph(
            "quiet",
            "Point at the map, or pick two loci, to see how the distance between two loci varies among cells.",
        )
    };
    view! { <div class="distances">{move || plot().unwrap_or_else(hint)}</div> }.into_any()
}

fn heat_map(model: StoredValue<Model>, picked: Picked) -> Option<impl IntoView> {
    let heat = model.read_value().heat.clone()?;
    let ([left, top, width, height], places) =
        (heat.frame.map(|share| 100.0 * share), StoredValue::new(heat.places));
    let loci = move |event: &ev::MouseEvent| {
        let (place, size) = within(&event_target(event), event);
        let nearest = |share: f32| {
            places.with_value(|all| {
                (0..all.len()).min_by_key(|&at| ((all[at] - f64::from(share)).abs() * 1e6) as u32)
            })
        };
        nearest(place[1] / size[1]).zip(nearest(place[0] / size[0])).map(<[usize; 2]>::from)
    };
    let line = move |end: usize, side: &'static str| {
        move || {
            picked.get().loci.map(|loci| view! { <i class=side style=(side, format!("{}%", 100.0 * places.read_value()[loci[end]]))></i> })
        }
    };
    Some(view! {
        <div class="heat">
            {figure("", &heat.figure.title, heat.figure.svg)}
            <div
                class="crosshair"
                style:left=format!("{left}%")
                style:top=format!("{top}%")
                style:width=format!("{width}%")
                style:height=format!("{height}%")
                on:pointermove=move |event| _ = loci(&event).map(|loci| picked.write().point_at_pair(loci))
                on:click=move |event| _ = loci(&event).map(|loci| picked.write().fix(loci))
            >
                {line(0, "top")}
                {line(1, "left")}
            </div>
        </div>
    })
}
