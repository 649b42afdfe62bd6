//! The draft that the user is making, and the result on show. They outlive every screen.

mod addresses;
mod files;
mod follow_up;
mod running;

pub use addresses::Address;
pub use files::{Draft, DraftFile, Given, attachments, draft_of, of_name, read_all};

use crate::api::draft::Plan;
use crate::hic::Bin;
use crate::report::view::View;
use js_sys::Array;
use leptos::prelude::*;
use std::rc::Rc;
use std::sync::Arc;

#[derive(Clone, PartialEq)]
pub struct Progress {
    pub run: u32,
    pub stage: String,
    pub done: f64,
}

/// A run, which owns its draft and so its files. Nothing that the form does later changes it.
#[derive(Clone)]
pub struct Shown {
    pub view: Arc<View>,
    pub draft: Rc<Draft>,
    /// Nothing while the job is still running, or if it stopped early.
    pub complete: Option<Complete>,
}

#[derive(Clone)]
pub struct Complete {
    pub run: u32,
    pub blobs: Array,
    /// The job as JSON, and the files that it was given.
    pub job: String,
    pub files: Array,
    /// Nothing for a saved result.
    pub seconds: Option<f64>,
    pub peak_bytes: u64,
}

#[derive(Clone, Copy)]
pub struct Workspace {
    pub draft: RwSignal<Draft, LocalStorage>,
    /// What the draft would run.
    pub plan: Memo<Plan>,
    pub progress: RwSignal<Option<Progress>>,
    pub shown: RwSignal<Option<Shown>, LocalStorage>,
    /// Of the result on show. A script's run has none.
    pub address: RwSignal<Option<Address>>,
    /// Whether the form stays open above a result.
    pub is_editing: RwSignal<bool>,
    pub failure: RwSignal<Option<String>>,
    pub notice: RwSignal<Option<String>>,
    pub toast: RwSignal<Option<String>>,
    pub editor: RwSignal<String>,
    /// Where a row of a table has asked the contact map to go.
    pub map_place: RwSignal<Option<Bin>>,
}

pub fn get() -> Workspace {
    thread_local! {
        static WORKSPACE: Workspace = {
            let draft = RwSignal::new_local(Draft::default());
            Workspace {
                draft,
                plan: Memo::new(move |_| draft.read().plan()),
                progress: RwSignal::default(),
                shown: RwSignal::new_local(None),
                address: RwSignal::default(),
                is_editing: RwSignal::default(),
                failure: RwSignal::default(),
                notice: RwSignal::default(),
                toast: RwSignal::default(),
                editor: RwSignal::default(),
                map_place: RwSignal::default(),
            }
        };
    }
    WORKSPACE.with(|workspace| *workspace)
}

impl Workspace {
    pub fn set(self, name: &str, value: &str) {
        self.draft.write().set(name, value);
    }

    /// The file that has this role in the job.
    pub fn holder(self, role: &'static str) -> Option<DraftFile> {
        self.draft.read().file(self.plan.read().holder(role)?).cloned()
    }

    /// The settings that bear on reading a file, as JSON.
    pub fn reading_settings(self) -> String {
        self.draft.read().reading_settings(None)
    }

    /// All files of the draft.
    pub fn attachments(self) -> Array {
        attachments(self.draft.read_untracked().files())
    }

    /// The finished run on show. A lesson's result is none.
    pub fn complete(self) -> Option<Complete> {
        let complete = self.shown.read().as_ref()?.complete.clone();
        complete.filter(|_| crate::app::screen() == crate::app::HOME)
    }

    pub fn clear(self) {
        self.draft.set(Draft::default());
        self.failure.set(None);
    }
}
