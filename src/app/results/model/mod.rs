//! The 3D view beside the contact map. Picking in either marks the same loci in the other.

mod camera;
mod painter;

use crate::{
    save,
    widgets::{button, figure, latest, next_frame, paragraph, select},
};
use camera::Camera;
use futures::future::OptionFuture;
use leptos::{ev, html, prelude::*, task::spawn_local};
use motifold::internal::model::Model;
use painter::{Painter, Pose};
use std::cell::Cell;
use wasm_bindgen::JsValue;
use web_sys::Element;

/// A pointer that moves less than this many pixels between down and up has clicked.
const CLICK_PIXELS: f32 = 4.0;
const PICK_PIXELS: f32 = 18.0;

// A draft gives way to the finished structure without losing the user's turn and zoom.
thread_local!(static CAMERA: Cell<Camera> = Cell::default());

/// One locus twice, or the two of a cell of the map.
type Picked = RwSignal<Option<[usize; 2]>>;

pub fn explorer(model: Model) -> AnyView {
    let (picked, colouring) = (Picked::new(None), RwSignal::new(0));
    let options = (0..)
        .zip(&model.colourings)
        .map(|(index, c): (usize, _)| (index.to_string(), c.name.clone()))
        .collect();
    let model = StoredValue::new(model);
    let readout = move || match picked.get() {
        None => {
            "Drag to turn; wheel or pinch to zoom; point at the tube or the map to pick.".to_owned()
        }
        Some([a, b]) if a == b => model.read_value().labels[a].clone(),
        Some([a, b]) => model.with_value(|model| {
            let apart: f32 =
                (0..3).map(|axis| (model.points[a][axis] - model.points[b][axis]).powi(2)).sum();
            format!(
                "{} and {}: {:.2} radii of gyration apart",
                model.labels[a],
                model.labels[b],
                apart.sqrt()
            )
        }),
    };
    let chosen = Signal::derive(move || colouring.get().to_string());
    view! {
        <div class="card explorer">
            <div class="scene">
                <div class="row toolbar">
                    <label class="row">"Colour by"{select("Colour by", options, chosen, move |index| colouring.set(index.parse().unwrap_or(0)))}</label>
                    <span class="legend grow" inner_html=move || model.read_value().colourings[colouring.get()].legend.clone()></span>
                </div>
                {scene(model, picked, colouring)}
                <p class="quiet readout" aria-live="polite">{readout}</p>
            </div>
            {heat_map(model, picked)}
        </div>
    }
    .into_any()
}

/// Where a pointer is within an element, in pixels, and the element's size.
fn within(element: &Element, event: &ev::MouseEvent) -> ([f32; 2], [f32; 2]) {
    let frame = element.get_bounding_client_rect();
    let place =
        [f64::from(event.client_x()) - frame.left(), f64::from(event.client_y()) - frame.top()];
    (place.map(|value| value as f32), [frame.width() as f32, frame.height() as f32])
}

fn scene(model: StoredValue<Model>, picked: Picked, colouring: RwSignal<usize>) -> impl IntoView {
    let (canvas, camera) = (NodeRef::<html::Canvas>::new(), RwSignal::new(CAMERA.get()));
    let (painter, is_busy) = (StoredValue::new_local(Painter::new()), RwSignal::new(true));
    let reach = model.with_value(|model| {
        model
            .points
            .iter()
            .map(|p| p.iter().map(|v| v * v).sum::<f32>().sqrt())
            .fold(1e-3, f32::max)
    });
    // Nothing, once the view is gone.
    let paint = move |as_png: bool| {
        let pose = Pose {
            camera: camera.try_get_untracked()?,
            reach,
            colouring: colouring.try_get_untracked()?,
            picked: picked.try_get_untracked()?,
        };
        let (canvas, model) = (canvas.try_get_untracked()??, model.try_read_value()?);
        Some(painter.try_read_value()?.paint(&canvas, &model, pose, as_png))
    };
    let painted = latest(move || {
        canvas.track();
        colouring.track();
        picked.track();
        is_busy.set(true);
        CAMERA.set(camera.get());
        async move {
            next_frame().await;
            let painted = OptionFuture::from(paint(false)).await.transpose();
            is_busy.try_set(false);
            painted.map(drop)
        }
    });
    let is_unavailable =
        Memo::new(move |_| painted.with(|painted| matches!(painted, Some(Err(_)))));
    let resizing = window_event_listener(ev::resize, move |_| camera.notify());
    on_cleanup(move || resizing.remove());

    let pick = move |event: &ev::MouseEvent| {
        let (place, size) = within(&event_target(event), event);
        let found = model.with_value(|model| {
            camera.get_untracked().nearest(
                &model.points[..model.labels.len()],
                reach,
                place,
                size,
                PICK_PIXELS,
            )
        });
        if found.is_some() {
            picked.set(found.map(|locus| [locus; 2]));
        }
    };
    // The pointers that are down, each with where it is, and how far they have moved in all.
    let (pointers, travelled) =
        (StoredValue::new(Vec::<(i32, [f32; 2])>::new()), StoredValue::new(0.0));
    let on_down = move |event: ev::PointerEvent| {
        let _ = event_target::<Element>(&event).set_pointer_capture(event.pointer_id());
        pointers.write_value().push((event.pointer_id(), within(&event_target(&event), &event).0));
        travelled.set_value(0.0);
    };
    let on_move = move |event: ev::PointerEvent| {
        let (now, mut down) = (within(&event_target(&event), &event).0, pointers.write_value());
        let Some(index) = down.iter().position(|pointer| pointer.0 == event.pointer_id()) else {
            return pick(&event);
        };
        let before = std::mem::replace(&mut down[index].1, now);
        let apart = |a: [f32; 2], b: [f32; 2]| (a[0] - b[0]).hypot(a[1] - b[1]);
        *travelled.write_value() += apart(before, now);
        match down.iter().find(|pointer| pointer.0 != event.pointer_id()) {
            Some(&(_, other)) => {
                camera.write().zoom_by(apart(now, other) / apart(before, other).max(1.0))
            }
            None => camera.write().turn((now[0] - before[0]) / 120.0, (now[1] - before[1]) / 120.0),
        }
    };
    let on_up = move |event: ev::PointerEvent| {
        pointers.write_value().retain(|pointer| pointer.0 != event.pointer_id());
        if travelled.get_value() < CLICK_PIXELS {
            pick(&event);
        }
    };
    let on_wheel = move |event: ev::WheelEvent| {
        event.prevent_default();
        camera.write().zoom_by((-event.delta_y() as f32 / 400.0).clamp(-0.5, 0.5).exp2());
    };
    let on_key = move |event: ev::KeyboardEvent| {
        let last = model.read_value().labels.len() - 1;
        let step = |by: isize| {
            picked.set(Some(
                [picked
                    .get_untracked()
                    .map_or(0, |loci| loci[0].saturating_add_signed(by).min(last));
                    2],
            ))
        };
        match event.key().as_str() {
            "ArrowLeft" => camera.write().turn(-0.15, 0.0),
            "ArrowRight" => camera.write().turn(0.15, 0.0),
            "ArrowUp" => camera.write().turn(0.0, -0.15),
            "ArrowDown" => camera.write().turn(0.0, 0.15),
            "+" | "=" => camera.write().zoom_by(1.2),
            "-" => camera.write().zoom_by(1.0 / 1.2),
            "]" | "PageDown" => step(1),
            "[" | "PageUp" => step(-1),
            "Escape" => picked.set(None),
            _ => return,
        }
        event.prevent_default();
    };
    let save_png = move || {
        spawn_local(async move {
            match OptionFuture::from(paint(true)).await {
                Some(Ok(Some(png))) => save::blob("structure.png", &png),
                _ => save::report(Err(JsValue::NULL)),
            }
            camera.try_update(|_| {});
        });
    };
    view! {
        <figure>
            <canvas
                node_ref=canvas
                tabindex="0"
                role="application"
                aria-label="The structure in 3D. Arrow keys turn it, plus and minus zoom, and the square brackets step along the loci."
                aria-busy=move || is_busy.get().to_string()
                hidden=is_unavailable
                on:pointerdown=on_down
                on:pointermove=on_move
                on:pointerup=on_up
                on:pointercancel=on_up
                on:wheel=on_wheel
                on:keydown=on_key
            ></canvas>
            <div class="save shown">
                {button("Reset view", "small", move || camera.set(Camera::default()))}
                {button("PNG", "small", save_png)}
            </div>
        </figure>
        {move || is_unavailable.get().then(|| {
            (paragraph("notice", "This browser cannot draw with WebGL 2 in a worker, so the structure is shown flat."), figure("", "structure", model.read_value().picture().svg))
        })}
    }
}

fn heat_map(model: StoredValue<Model>, picked: Picked) -> Option<impl IntoView> {
    let heat = model.read_value().heat.clone()?;
    let ([left, top, width, height], places) =
        (heat.frame.map(|share| 100.0 * share), StoredValue::new(heat.places));
    let pick = move |event: ev::PointerEvent| {
        let (place, size) = within(&event_target(&event), &event);
        let nearest = |share: f32| {
            places.with_value(|all| {
                (0..all.len()).min_by_key(|&at| ((all[at] - f64::from(share)).abs() * 1e6) as u32)
            })
        };
        picked.set(
            nearest(place[1] / size[1]).zip(nearest(place[0] / size[0])).map(<[usize; 2]>::from),
        );
    };
    let line = move |end: usize, side: &'static str| {
        move || {
            picked.get().map(|loci| view! { <i class=side style=(side, format!("{}%", 100.0 * places.read_value()[loci[end]]))></i> })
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
                on:pointermove=pick
                on:pointerdown=pick
            >
                {line(0, "top")}
                {line(1, "left")}
            </div>
        </div>
    })
}
