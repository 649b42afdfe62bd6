//! Each run has an address, so that Back, Forward and Reload lead to its result.

use super::{Given, Shown, Workspace};
use crate::{go_to, hash, saved, screen_of};
use js_sys::Array;
use leptos::{prelude::*, task::spawn_local};
use motifold::internal::Analysis;
use std::{cell::RefCell, collections::BTreeMap};

const RUN: &str = "#/run/";
const FROM: &str = "?from=";
/// So many runs are held with their files, which storage may have had no room for.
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

/// The form as it stood for a run.
#[derive(Clone)]
pub struct Form {
    files: Vec<Given>,
    analysis: Analysis,
    settings: BTreeMap<String, String>,
    example: Option<&'static str>,
}

impl Form {
    pub fn attachments(&self) -> Array {
        self.files.iter().map(|given| &given.file).collect()
    }
}

#[derive(Clone)]
struct Held {
    address: Address,
    form: Form,
    shown: Shown,
}

thread_local!(static HELD: RefCell<Vec<Held>> = RefCell::default());

fn held(id: &str) -> Option<Held> {
    HELD.with_borrow(|all| all.iter().rfind(|run| run.address.id == id).cloned())
}

impl Workspace {
    pub fn form(self) -> Form {
        untrack(|| Form {
            files: self.files.get(),
            analysis: self.analysis.get(),
            settings: self.settings.get(),
            example: self.example.get(),
        })
    }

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
            Some(Held { address, shown, .. }) => {
                (address.route(), format!("“{}”", shown.view.title))
            }
            None => (Address { id, origin: None }.route(), "the result that this came from".into()),
        })
    }

    /// Gives the result on show its address. A user who is on another screen stays there.
    pub fn arrive(self, address: Address, form: Form) {
        self.address.set(Some(address.clone()));
        let Some(shown) = self.shown.get_untracked() else {
            return self
                .notice
                .set(Some("This run did not finish. Press Run to start it again.".into()));
        };
        self.is_editing.set(false);
        HELD.with_borrow_mut(|all| {
            all.push(Held { address, form, shown });
            all.drain(..all.len().saturating_sub(MOST_HELD));
        });
        if screen_of(&hash()) == "#/" {
            self.go_home();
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
        self.cancel();
        self.leave();
        self.failure.set(None);
        let Some(address) = wanted else {
            return self.example.get().into_iter().for_each(|_| self.clear());
        };
        window().scroll_to_with_x_and_y(0.0, 0.0);
        if let Some(Held { form, shown, .. }) = held(&address.id) {
            self.files.set(form.files);
            self.settings.set(form.settings);
            self.analysis.set(form.analysis);
            self.example.set(form.example);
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
