//! Draws structures on canvases that the page has handed over. WebGL waits for its driver, which
//! without a GPU would hold up the page for tenths of a second.

mod mesh;
mod renderer;
mod surface;

use crate::api::requests::Draw;
use crate::{Error, Result};
use js_sys::Array;
use std::collections::BTreeMap;
use surface::Surface;
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::JsFuture;
use web_sys::Blob;

#[derive(Default)]
pub struct Viewer(BTreeMap<u32, Surface>);

fn unavailable() -> Error {
    Error::failed("this browser has no WebGL 2 in its workers", "Try a later one")
}

impl Viewer {
    pub fn draw(
        &mut self,
        Draw { canvas, shot, tube }: Draw,
        attached: &Array,
    ) -> Result<&Surface> {
        if let Ok(handed_over) = attached.get(0).dyn_into() {
            self.0.insert(canvas, Surface::new(handed_over).ok_or_else(unavailable)?);
        }
        let surface = self.0.get(&canvas).ok_or_else(unavailable)?;
        surface.draw(tube.map(|tube| tube.get()), shot);
        Ok(surface)
    }

    /// The frame as a PNG.
    pub async fn snapshot(&mut self, frame: Draw, attached: &Array) -> Result<Blob> {
        let png =
            self.draw(frame, attached)?.canvas.convert_to_blob().map_err(|_| unavailable())?;
        Ok(JsFuture::from(png).await.map_err(|_| unavailable())?.unchecked_into())
    }

    pub fn erase(&mut self, canvas: u32) {
        self.0.remove(&canvas);
    }
}
