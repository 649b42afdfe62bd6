//! One canvas of the 3D view, with its pointer and keys.

use super::Picked;
use super::camera::Camera;
use super::painter::{Painter, Pose};
use crate::app::save;
use crate::app::widgets::{button, figure, latest, next_frame, paragraph};
use crate::report::model::Model;
use futures::future::OptionFuture;
use leptos::prelude::*;
use leptos::task::spawn_local;
use leptos::{ev, html};
use wasm_bindgen::JsValue;
use web_sys::Element;

/// A pointer that moves less than this many pixels between down and up has clicked.
const CLICK_PIXELS: f32 = 4.0;
const PICK_PIXELS: f32 = 18.0;

/// What the consensus and the single cells beside it share.
#[derive(Clone, Copy)]
pub struct Stage {
    pub model: StoredValue<Model>,
    pub picked: Picked,
    pub colouring: RwSignal<usize>,
    pub camera: RwSignal<Camera>,
}

/// Where a pointer is within an element, in pixels, and the element's size.
pub fn within(element: &Element, event: &ev::MouseEvent) -> ([f32; 2], [f32; 2]) {
    let frame = element.get_bounding_client_rect();
    let place =
        [f64::from(event.client_x()) - frame.left(), f64::from(event.client_y()) - frame.top()];
    (place.map(|value| value as f32), [frame.width() as f32, frame.height() as f32])
}

/// With `cell` it shows that cell of the ensemble, and otherwise the structure.
pub fn scene(stage: Stage, cell: Option<RwSignal<usize>>) -> AnyView {
    let (Stage { model, picked, colouring, camera }, canvas) =
        (stage, NodeRef::<html::Canvas>::new());
    let (painter, is_busy) = (StoredValue::new_local(Painter::new()), RwSignal::new(true));
    let reach = model.read_value().reach(cell.is_some());
    // Nothing, once the view is gone.
    let paint = move |as_png: bool| {
        let pose = Pose {
            camera: camera.try_get_untracked()?,
            reach,
            colouring: colouring.try_get_untracked()?,
            cell: cell.and_then(|cell| cell.try_get_untracked()),
            picked: picked.try_get_untracked()?.loci.filter(|_| !as_png),
        };
        let (canvas, model) = (canvas.try_get_untracked()??, model.try_read_value()?);
        Some(painter.try_read_value()?.paint(&canvas, &model, pose, as_png))
    };
    let painted = latest(move || {
        canvas.track();
        colouring.track();
        picked.track();
        is_busy.set(true);
        camera.track();
        cell.inspect(|cell| cell.track());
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

    let nearest = move |event: &ev::MouseEvent| {
        let (place, size) = within(&event_target(event), event);
        model.with_value(|model| {
            camera.get_untracked().nearest(
                &model.shape(cell.map(|cell| cell.get_untracked()))[..model.labels.len()],
                reach,
                place,
                size,
                PICK_PIXELS,
            )
        })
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
            return nearest(&event).into_iter().for_each(|locus| picked.write().point(locus));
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
        if let Some(locus) = nearest(&event).filter(|_| travelled.get_value() < CLICK_PIXELS) {
            picked.write().click(locus, event.shift_key());
        }
    };
    let on_wheel = move |event: ev::WheelEvent| {
        event.prevent_default();
        camera.write().zoom_by((-event.delta_y() as f32 / 400.0).clamp(-0.5, 0.5).exp2());
    };
    let on_key = move |event: ev::KeyboardEvent| {
        let last = model.read_value().labels.len() - 1;
        // With Shift, the first locus stays where it is.
        let step = |by: isize| {
            let now = picked.get_untracked().loci;
            let next = now.map_or(0, |loci| loci[1].saturating_add_signed(by).min(last));
            picked
                .write()
                .fix([now.filter(|_| event.shift_key()).map_or(next, |loci| loci[0]), next])
        };
        match event.key().as_str() {
            "ArrowLeft" => camera.write().turn(-0.15, 0.0),
            "ArrowRight" => camera.write().turn(0.15, 0.0),
            "ArrowUp" => camera.write().turn(0.0, -0.15),
            "ArrowDown" => camera.write().turn(0.0, 0.15),
            "+" | "=" => camera.write().zoom_by(1.2),
            "-" => camera.write().zoom_by(1.0 / 1.2),
            "]" | "}" | "PageDown" => step(1),
            "[" | "{" | "PageUp" => step(-1),
            "Escape" => picked.set(Default::default()),
            _ => return,
        }
        event.prevent_default();
    };
    let save_png = move || {
        spawn_local(async move {
            match OptionFuture::from(paint(true)).await {
                Some(Ok(Some(png))) => {
                    let legend = model.try_with_value(|model| {
                        model.colourings[colouring.get_untracked()].legend.clone()
                    });
                    let name = cell.map_or("structure.png".into(), |cell| {
                        format!("cell_{}.png", cell.get_untracked() + 1)
                    });
                    save::png_with_legend(name, png, legend.unwrap_or_default());
                }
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
                aria-label="The structure in 3D. Arrow keys turn it, plus and minus zoom, and the square brackets step along the loci; with Shift they pick a second one."
                aria-busy=move || is_busy.get().to_string()
                hidden=is_unavailable
                on:pointerdown=on_down
                on:pointermove=on_move
                on:pointerup=on_up
                on:pointercancel=on_up
                on:pointerleave=move |_| picked.write().leave()
                on:wheel=on_wheel
                on:keydown=on_key
            ></canvas>
            <div class="save">
                {button("Reset view", "small", move || camera.set(Camera::default()))}
                {button("PNG", "small", save_png)}
            </div>
        </figure>
        {move || is_unavailable.get().then(|| {
            (paragraph("notice", "This browser cannot draw with WebGL 2 in a worker, so the structure is shown flat."), figure("", "structure", model.read_value().picture().svg))
        })}
    }
    .into_any()
}
