//! Shows news no faster than it can be read, which also leaves the cores to the job.

use leptos::prelude::set_timeout;
use std::cell::Cell;
use std::rc::Rc;
use std::time::Duration;

/// Shows a value at once, or else the latest one when its pause is over. Dropping it ends that.
pub struct Paced<T> {
    pause: Duration,
    show: Box<dyn Fn(T)>,
    is_pausing: Cell<bool>,
    waiting: Cell<Option<T>>,
}

impl<T: 'static> Paced<T> {
    pub fn new(pause: Duration, show: impl Fn(T) + 'static) -> Rc<Self> {
        Rc::new(Self {
            pause,
            show: Box::new(show),
            is_pausing: Cell::new(false),
            waiting: Cell::new(None),
        })
    }

    pub fn offer(self: &Rc<Self>, value: T) {
        if self.is_pausing.replace(true) {
            return self.waiting.set(Some(value));
        }
        (self.show)(value);
        let later = Rc::downgrade(self);
        let resume = move || {
            let paced = later.upgrade()?;
            paced.is_pausing.set(false);
            paced.waiting.take().map(|latest| paced.offer(latest))
        };
        set_timeout(move || _ = resume(), self.pause);
    }
}
