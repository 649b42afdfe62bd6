//! A canvas that draws itself again when the browser gives back a WebGL context that it took away.

use super::renderer::Renderer;
use crate::api::requests::{Shot, Tube};
use std::cell::RefCell;
use std::rc::Rc;
use wasm_bindgen::prelude::*;
use web_sys::{Event, OffscreenCanvas};

const EVENTS: [&str; 2] = ["webglcontextlost", "webglcontextrestored"];

struct State {
    renderer: Renderer,
    tube: Option<Tube>,
    shot: Option<Shot>,
}

pub struct Surface {
    pub canvas: OffscreenCanvas,
    state: Rc<RefCell<State>>,
    listener: Closure<dyn Fn(Event)>,
}

impl Surface {
    pub fn new(canvas: OffscreenCanvas) -> Option<Self> {
        let renderer = Renderer::new(canvas.clone())?;
        let state = Rc::new(RefCell::new(State { renderer, tube: None, shot: None }));
        let (kept, own) = (state.clone(), canvas.clone());
        let listener = Closure::<dyn Fn(Event)>::new(move |event: Event| {
            // Only a loss that is answered so is ever restored.
            event.prevent_default();
            let restored = (event.type_() == EVENTS[1]).then(|| Renderer::new(own.clone()));
            if let Some(fresh) = restored.flatten() {
                let State { renderer, tube, shot } = &mut *kept.borrow_mut();
                *renderer = fresh;
                tube.iter().for_each(|tube| renderer.load(tube));
                shot.iter().for_each(|shot| renderer.draw(shot));
            }
        });
        for event in EVENTS {
            canvas
                .add_event_listener_with_callback(event, listener.as_ref().unchecked_ref())
                .ok()?;
        }
        Some(Self { canvas, state, listener })
    }

    /// The tube is given when it has changed.
    pub fn draw(&self, tube: Option<Tube>, shot: Shot) {
        let state = &mut *self.state.borrow_mut();
        if let Some(tube) = tube {
            state.renderer.load(state.tube.insert(tube));
        }
        state.renderer.draw(state.shot.insert(shot));
    }
}

impl Drop for Surface {
    fn drop(&mut self) {
        for event in EVENTS {
            let listener = self.listener.as_ref().unchecked_ref();
            _ = self.canvas.remove_event_listener_with_callback(event, listener);
        }
        self.state.borrow().renderer.release();
    }
}
