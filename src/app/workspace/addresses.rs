//! Each run has an address, so that Back, Forward and Reload lead to its result.

use super::{Shown, Workspace};
use crate::app::{HOME, go_to, hash, saved, screen};
use leptos::prelude::*;
use leptos::task::spawn_local;
use std::cell::RefCell;

const RUN: &str = "#/run/";
const FROM: &str = "?from=";
/// This many runs are held with their files, which storage may have had no room for.
const MOST_HELD: usize = 10;

#[derive(Clone, PartialEq)]
pub struct Address {
    /// That of the saved run.
    pub id: String,
    /// The id of the run that led to it.
    pub origin: Option<String>,
}

impl Address {
    pub fn route(&self) -> String {
        let origin = self.origin.as_ref().map(|origin| format!("{FROM}{origin}"));
        format!("{RUN}{}{}", self.id, origin.unwrap_or_default())
    }

    fn of(route: &str) -> Option<Self> {
        let mut parts = route.strip_prefix(RUN)?.split(FROM).map(str::to_owned);
        Some(Self { id: parts.next()?, origin: parts.next() })
    }
}

#[derive(Clone)]
struct Held {
    address: Address,
    shown: Shown,
}

thread_local!(static HELD: RefCell<Vec<Held>> = RefCell::default());

fn held(id: &str) -> Option<Held> {
    HELD.with_borrow(|all| all.iter().rfind(|run| run.address.id == id).cloned())
}

impl Workspace {
    /// The route of the first screen with whatever result it has.
    pub fn home(self) -> String {
        self.address.get().map_or("#/".into(), |address| address.route())
    }

    pub fn go_home(self) {
        go_to(&untrack(|| self.home()));
    }

    /// The id of the run that the user is looking at.
    pub fn origin(self) -> Option<String> {
        Address::of(&hash()).map(|address| address.id)
    }

    /// The route and the name of the result that led to the one on show.
    pub fn way_back(self) -> Option<(String, String)> {
        let id = self.address.get()?.origin?;
        Some(match held(&id) {
            Some(Held { address, shown }) => (address.route(), format!("“{}”", shown.view.title)),
            None => (Address { id, origin: None }.route(), "the result that this came from".into()),
        })
    }

    /// Gives the result on show its address. A user who is on another screen stays there.
    /// With `replaces`, Back skips the address at which the run was awaited.
    pub fn arrive(self, address: Address, replaces: bool) {
        self.address.set(Some(address.clone()));
        let Some(shown) = self.shown.get_untracked() else {
            return self
                .notice
                .set(Some("This run did not finish. Press Run to start it again.".into()));
        };
        HELD.with_borrow_mut(|all| {
            all.push(Held { address, shown });
            all.drain(..all.len().saturating_sub(MOST_HELD));
        });
        match screen() {
            HOME if replaces => _ = window().location().replace(&untrack(|| self.home())),
            HOME => self.go_home(),
            _ => {}
        }
    }

    /// Takes the result off the screen. It stays among the saved runs.
    pub fn leave(self) {
        self.address.set(None);
        self.shown.set(None);
        self.notice.set(None);
    }

    /// Shows what a route stands for, unless it is on show.
    pub fn follow(self, route: &str) {
        let (wanted, current) = (Address::of(route), self.address.get());
        let is_start = ["", "#", "#/"].contains(&route);
        if wanted == current || wanted.is_none() && !is_start {
            return;
        }
        if self.progress.read().as_ref().is_some_and(|progress| progress.run != 0) {
            self.toast.set(Some("The job that was running has been stopped.".into()));
        }
        self.cancel();
        self.leave();
        self.failure.set(None);
        let Some(address) = wanted else {
            let example = self.draft.read().example();
            return example.into_iter().for_each(|_| self.clear());
        };
        window().scroll_to_with_x_and_y(0.0, 0.0);
        if let Some(Held { shown, .. }) = held(&address.id) {
            self.take_on((*shown.draft).clone());
            self.shown.set(Some(shown));
            self.is_editing.set(false);
            return self.address.set(Some(address));
        }
        self.progress.set(Some(super::Progress {
            run: 0,
            stage: "Opening the run".into(),
            done: 0.0,
        }));
        spawn_local(async move {
            let opened = saved::open(address).await;
            self.progress.update(|progress| drop(progress.take_if(|progress| progress.run == 0)));
            self.failure.set(opened.err().map(|error| error.to_string()));
        });
    }
}
