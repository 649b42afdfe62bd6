//! A connection to a web worker, used by the page for its workers and by a job for its pool.

use super::messages::{Reply, post, unwrap};
use crate::{Error, Result};
use futures::StreamExt;
use futures::channel::mpsc;
use futures::lock::Mutex;
use js_sys::{Array, Function, Promise, Reflect};
use serde::Serialize;
use std::cell::Cell;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Event, MessageEvent, Worker};

/// A worker whose memory has grown past this is replaced after its job, as nothing else frees it.
pub const KEPT_BYTES: u64 = 256_000_000;

type Envelope = (Reply, Array);

pub struct Connection {
    worker: Worker,
    sender: mpsc::UnboundedSender<Envelope>,
    /// The worker's messages, and whether it is ready. Holding the lock makes calls take turns.
    inbox: Mutex<(mpsc::UnboundedReceiver<Envelope>, bool)>,
    is_dead: Cell<bool>,
    _handlers: [Closure<dyn FnMut(Event)>; 2],
}

/// `navigator.locks.request`, which exists only on HTTPS and localhost, and is refused where site
/// data is blocked.
pub fn request_lock(name: &str, on_granted: &JsValue, on_refused: fn()) {
    let get = |object: &JsValue, key: &str| Reflect::get(object, &key.into()).ok();
    let request = || {
        let locks = get(&get(&js_sys::global(), "navigator")?, "locks")?;
        get(&locks, "request")?
            .dyn_into::<Function>()
            .ok()?
            .call2(&locks, &name.into(), on_granted)
            .ok()?
            .dyn_into::<Promise>()
            .ok()
    };
    let Some(request) = request() else { return on_refused() };
    let outcome = JsFuture::from(request);
    wasm_bindgen_futures::spawn_local(async move {
        if outcome.await.is_err() {
            on_refused();
        }
    });
}

impl Connection {
    /// `program` is the compiled module, or null if the worker is to load it.
    pub fn spawn(url: &str, program: &JsValue) -> Result<Self> {
        let cannot_start = |_| {
            Error::failed(
                "the browser would not start a worker",
                "Reload the page, or try another browser",
            )
        };
        let worker = Worker::new(url).map_err(cannot_start)?;
        // A browser that cannot pass a module on leaves the worker to compile its own.
        let sent = worker.post_message(&Array::of1(program));
        sent.or_else(|_| worker.post_message(&Array::new())).map_err(cannot_start)?;
        let (sender, receiver) = mpsc::unbounded();
        let [to_inbox, on_failure] = [sender.clone(), sender.clone()];
        let on_message = Closure::new(move |event: Event| {
            let envelope = unwrap(&event.unchecked_into::<MessageEvent>());
            let _ = to_inbox
                .unbounded_send(envelope.unwrap_or_else(|| crashed("it sent a damaged message")));
        });
        let on_error = Closure::new(move |event: Event| {
            event.prevent_default();
            let message = Reflect::get(&event, &"message".into())
                .ok()
                .and_then(|message| message.as_string());
            let _ = on_failure.unbounded_send(crashed(
                &message.unwrap_or_else(|| "it could not be loaded".into()),
            ));
        });
        worker.set_onmessage(Some(on_message.as_ref().unchecked_ref()));
        worker.set_onerror(Some(on_error.as_ref().unchecked_ref()));
        let inbox = Mutex::new((receiver, false));
        Ok(Self {
            worker,
            sender,
            inbox,
            is_dead: Cell::new(false),
            _handlers: [on_message, on_error],
        })
    }

    pub fn is_dead(&self) -> bool {
        self.is_dead.get()
    }

    /// Ends the worker and its own workers at once. A call under way fails.
    pub fn terminate(&self) {
        self.worker.terminate();
        self.is_dead.set(true);
        let _ = self.sender.unbounded_send(crashed("it was ended"));
    }

    /// Sends a request and waits for its end, passing on what the worker says in the meantime.
    pub async fn call(
        &self,
        request: &impl Serialize,
        attachments: &Array,
        mut meanwhile: impl FnMut(Reply, Array),
    ) -> Result<Array> {
        let (receiver, is_ready) = &mut *self.inbox.lock().await;
        let (mut is_sent, mut cause) = (false, "it had ended".to_owned());
        while !self.is_dead() {
            if *is_ready && !std::mem::replace(&mut is_sent, true) {
                post(&self.worker, request, attachments);
            }
            match receiver.next().await.unwrap_or_else(|| crashed("it is gone")) {
                (Reply::Ready { lock }, _) => {
                    *is_ready = true;
                    // A worker that is killed raises no event, but the lock that it held comes free.
                    let sender = self.sender.clone();
                    let on_freed =
                        move || drop(sender.unbounded_send(crashed("the browser ended it")));
                    if let Some(lock) = lock {
                        request_lock(&lock, &Closure::once_into_js(on_freed), || {});
                    }
                }
                (Reply::Done, attachments) => return Ok(attachments),
                (Reply::Failed(error), _) => return Err(error),
                (Reply::Crashed(why), _) => {
                    cause = why;
                    self.terminate();
                }
                (reply, attachments) => meanwhile(reply, attachments),
            }
        }
        Err(Error::failed(
            format!("a worker stopped ({cause})"),
            "Run again, which starts a new one. If it stops again it may lack memory, so give less input",
        ))
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        self.worker.set_onmessage(None);
        self.worker.set_onerror(None);
        self.worker.terminate();
    }
}

fn crashed(why: &str) -> Envelope {
    (Reply::Crashed(why.to_owned()), Array::new())
}
