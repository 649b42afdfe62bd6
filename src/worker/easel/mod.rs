//! Draws structures on canvases that the page has handed over. WebGL waits for its driver, which
//! without a GPU would hold up the page for tenths of a second.

mod mesh;
mod renderer;

use crate::Result;
use js_sys::Array;
use motifold::{
    Error,
    internal::link::{self, Shot, Tube},
};
use renderer::Renderer;
use std::collections::BTreeMap;
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::JsFuture;

#[derive(Default)]
pub struct Easel(BTreeMap<u32, Renderer>);

fn unavailable() -> Error {
    Error::failed("this browser has no WebGL 2 in its workers", "Try a later one")
}

impl Easel {
    pub async fn draw(&mut self, canvas: u32, shot: &Shot, attached: &Array) -> Result<Array> {
        if let Ok(handed_over) = attached.get(1).dyn_into() {
            self.0.insert(canvas, Renderer::new(handed_over).ok_or_else(unavailable)?);
        }
        let renderer = self.0.get_mut(&canvas).ok_or_else(unavailable)?;
        link::answer::<Option<Tube>>(attached)?.inspect(|tube| renderer.load(tube));
        renderer.draw(shot);
        if !shot.as_png {
            return Ok(Array::new());
        }
        let png = renderer.canvas.convert_to_blob().map_err(|_| unavailable())?;
        Ok(Array::of1(&JsFuture::from(png).await.map_err(|_| unavailable())?))
    }

    pub fn erase(&mut self, canvas: u32) {
        self.0.remove(&canvas);
    }
}
