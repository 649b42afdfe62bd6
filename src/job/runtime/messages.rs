//! Messages to and from a web worker. Each is a small body and attachments: files and blobs, and
//! byte arrays and canvases, which are transferred.

use crate::base::tasks::wire;
use crate::{Error, Result};
use js_sys::{Array, Uint8Array};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use wasm_bindgen::prelude::*;
use web_sys::{MessageEvent, OffscreenCanvas};

/// What a worker says. `Partial` and `Done` have their values attached.
#[derive(Serialize, Deserialize)]
pub enum Reply {
    Ready { lock: Option<String> },
    Progress { stage: String, done: f64 },
    Notice(String),

    Partial,
    Done,
    Failed(Error),
    Crashed(String),
}

#[wasm_bindgen]
extern "C" {
    /// A worker, or the scope inside one.
    type Port;

    #[wasm_bindgen(method, js_name = postMessage)]
    fn post_message(this: &Port, message: &Array, transfer: &Array);
}

pub fn post(port: &JsValue, body: &impl Serialize, attachments: &Array) {
    let body = serde_wasm_bindgen::to_value(body).expect("messages are plain data");
    let moved = attachments.iter().filter_map(|item| match item.dyn_into::<Uint8Array>() {
        Ok(bytes) => Some(bytes.buffer().into()),
        Err(item) => item.is_instance_of::<OffscreenCanvas>().then_some(item),
    });
    port.unchecked_ref::<Port>().post_message(&Array::of2(&body, attachments), &moved.collect());
}

pub fn unwrap<T: DeserializeOwned>(event: &MessageEvent) -> Option<(T, Array)> {
    let parts: Array = event.data().dyn_into().ok()?;
    Some((serde_wasm_bindgen::from_value(parts.get(0)).ok()?, parts.get(1).dyn_into().ok()?))
}

/// A value that travels as the attachments of a reply.
pub trait Attached: Sized {
    fn attach(self) -> Array;

    fn detach(attachments: &Array) -> Result<Self>;
}

impl<T: Serialize + DeserializeOwned> Attached for T {
    fn attach(self) -> Array {
        Array::of1(&Uint8Array::from(&wire::encode(&self)[..]))
    }

    fn detach(attachments: &Array) -> Result<Self> {
        wire::decode(&attachments.get(0).unchecked_into::<Uint8Array>().to_vec())
    }
}

/// A value, and an object of the browser's such as a blob.
pub struct WithObject<T, Object>(pub T, pub Object);

impl<T: Serialize + DeserializeOwned, Object: JsCast> Attached for WithObject<T, Object> {
    fn attach(self) -> Array {
        let attachments = self.0.attach();
        attachments.push(self.1.as_ref());
        attachments
    }

    fn detach(attachments: &Array) -> Result<Self> {
        let object = attachments.get(1).dyn_into().map_err(|_| wire::mismatch("no object"))?;
        Ok(Self(T::detach(attachments)?, object))
    }
}
