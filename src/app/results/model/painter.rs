//! Keeps the viewer worker's picture of one canvas up to date.

use super::camera::{Camera, PERSPECTIVE};
use crate::api::requests::{Draw, Erase, Shot, Snapshot, Tube};
use crate::app::engine;
use crate::base::tasks::wire::Encoded;
use crate::job::runtime::messages::WithObject;
use crate::report::model::Model;
use crate::{Error, Result};
use js_sys::Array;
use leptos::prelude::*;
use leptos::task::spawn_local;
use std::cell::Cell;
use web_sys::{Blob, HtmlCanvasElement};

/// What the user has chosen to see.
#[derive(Clone, Copy)]
pub struct Pose {
    pub camera: Camera,
    pub reach: f32,
    pub colouring: usize,
    pub cell: Option<usize>,
    pub picked: Option<[usize; 2]>,
}

pub struct Painter {
    id: u32,
    /// The colouring and the cell that the worker holds, once it has the canvas.
    loaded: Cell<Option<(usize, Option<usize>)>>,
}

impl Painter {
    pub fn new() -> Self {
        thread_local!(static LAST_ID: Cell<u32> = Cell::default());
        LAST_ID.set(LAST_ID.get() + 1);
        Self { id: LAST_ID.get(), loaded: Cell::new(None) }
    }

    /// The request is made at once, so that the model may go away while it is under way.
    /// Only a frame `as_png` comes back.
    pub fn paint(
        &self,
        canvas: &HtmlCanvasElement,
        model: &Model,
        Pose { camera, reach, colouring, cell, picked }: Pose,
        as_png: bool,
    ) -> impl Future<Output = Result<Option<Blob>>> + use<> {
        let scale = if as_png { 3.0 } else { window().device_pixel_ratio().min(2.0) };
        let points = model.shape(cell);
        let shot = Shot {
            rotation: camera.rotation.matrix().data.0,
            zoom: camera.zoom,
            reach,
            perspective: PERSPECTIVE,
            marks: picked.map(|loci| loci.map(|locus| points[locus])),
            size: [canvas.client_width(), canvas.client_height()]
                .map(|side| (f64::from(side) * scale).max(1.0) as u32),
        };
        let before = self.loaded.replace(Some((colouring, cell)));
        let tube = (before != Some((colouring, cell))).then(|| {
            Encoded::new(&Tube {
                points: points.to_vec(),
                joined: model.joined.clone(),
                colours: model.colourings[colouring]
                    .colours
                    .iter()
                    .take(points.len())
                    .copied()
                    .collect(),
                radius: model.tube_radius(),
            })
        });
        let handed_over = before.is_none().then(|| canvas.transfer_control_to_offscreen());
        let frame = Draw { canvas: self.id, shot, tube };
        async move {
            let refused =
                |_| Error::failed("this browser draws on the page alone", "Try a later one");
            let attached: Array = handed_over.transpose().map_err(refused)?.into_iter().collect();
            match as_png {
                true => engine::ask_viewer(Snapshot { frame }, &attached)
                    .await
                    .map(|WithObject((), png)| Some(png)),
                false => engine::ask_viewer(frame, &attached).await.map(|()| None),
            }
        }
    }
}

impl Drop for Painter {
    fn drop(&mut self) {
        let request = Erase { canvas: self.id };
        if self.loaded.get().is_some() {
            spawn_local(async { drop(engine::ask_viewer(request, &Array::new()).await) });
        }
    }
}
