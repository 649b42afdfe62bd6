//! The browser's side of a draft's files: their bytes, and having a worker read them.

use super::Workspace;
use crate::Result;
use crate::api::draft::{self, FileId, Seen};
use crate::api::requests::{CheckGenome, Inspect, ShowTable};
use crate::app::saved::field;
use crate::app::{engine, save};
use crate::job::input::{Inspection, TablePreview};
use js_sys::Array;
use leptos::prelude::*;
use std::rc::Rc;
use web_sys::File;

pub type Draft = draft::Draft<Rc<Given>>;
pub type DraftFile = draft::DraftFile<Rc<Given>>;

#[derive(Clone, PartialEq)]
pub struct Given {
    pub file: File,
    /// Nothing while a worker is still reading it.
    pub inspection: Option<Result<Inspection>>,
    pub table: Option<TablePreview>,
    /// It differs after each reading.
    pub revision: u32,
}

impl Given {
    fn unread(file: File) -> Rc<Self> {
        Rc::new(Self { file, inspection: None, table: None, revision: 0 })
    }

    pub fn inspected(&self) -> Option<&Inspection> {
        self.inspection.as_ref()?.as_ref().ok()
    }

    pub(super) fn seen(&self) -> Option<Seen> {
        Some(Seen::new(self.inspected()?, self.table.as_ref()))
    }

    pub(super) async fn read(file: File, name: String, settings: String, beside: &Array) -> Self {
        let request = Inspect { settings: settings.clone(), name: name.clone() };
        let inspection = Some(engine::ask(request, beside).await);
        let table = engine::ask(ShowTable { settings, name }, beside).await.ok().flatten();
        Self { file, inspection, table, revision: engine::new_id() }
    }
}

/// Its bytes under the name that the job knows it by.
pub fn of_name(DraftFile { name, content, .. }: &DraftFile) -> File {
    if content.file.name() == *name {
        content.file.clone()
    } else {
        save::named(name, &content.file)
    }
}

pub fn attachments<'a>(files: impl IntoIterator<Item = &'a DraftFile>) -> Array {
    files.into_iter().map(of_name).collect()
}

/// See `Draft::of_job`.
pub fn draft_of(job: &str, origin: Option<&str>, files: Vec<File>, left_out: &[String]) -> Draft {
    let files = files.into_iter().map(|file| (file.name(), Given::unread(file)));
    Draft::of_job(job, origin, files.collect(), left_out)
}

async fn reading(draft: &Draft, id: FileId) -> Option<Given> {
    let (file, beside) = (draft.file(id)?, attachments(draft.files()));
    let (name, settings) = (file.name.clone(), draft.reading_settings(Some(id)));
    Some(Given::read(file.content.file.clone(), name, settings, &beside).await)
}

fn note(draft: &mut Draft, id: FileId, given: Option<Given>) {
    if let Some((file, given)) = draft.file_mut(id).zip(given) {
        file.note_read(given.seen());
        file.content = Rc::new(given);
    }
}

fn unread(draft: &Draft) -> Vec<FileId> {
    draft.files().iter().filter(|file| !file.is_read).map(|file| file.id).collect()
}

pub async fn read_all(mut draft: Draft) -> Draft {
    for id in unread(&draft) {
        let given = reading(&draft, id).await;
        note(&mut draft, id, given);
    }
    draft
}

impl Workspace {
    /// A file that is removed meanwhile stays so.
    async fn read(self, ids: &[FileId]) {
        for &id in ids {
            let given = reading(&self.draft.get_untracked(), id).await;
            note(&mut self.draft.write(), id, given);
        }
    }

    /// Puts a run's draft in the form.
    pub fn take_on(self, draft: Draft) {
        let ids = unread(&draft);
        self.draft.set(draft);
        leptos::task::spawn_local(async move { self.read(&ids).await });
    }

    /// `is_same` tells whether a file that is there already, and has this one's name, is this one.
    pub fn take_in(self, files: Vec<File>, is_same: fn(&File, &File) -> bool) -> Vec<FileId> {
        self.is_editing.set(true);
        self.failure.set(None);
        engine::warm_up();
        let mut draft = self.draft.write();
        let names: Vec<String> = files.iter().map(File::name).collect();
        let add = |file: File| {
            // `folders.js` says which folder a file came in.
            let is_shared = names.iter().filter(|name| **name == file.name()).count() > 1;
            let folder = field(&file, "folder").as_string().filter(|_| is_shared);
            let name = folder.map_or(file.name(), |folder| format!("{folder}_{}", file.name()));
            let is_it =
                |given: &Rc<Given>| given.inspection.is_some() && is_same(&given.file, &file);
            draft.add(&name, Given::unread(file.clone()), is_it)
        };
        files.into_iter().map(add).collect()
    }

    /// Reads these files, and gives a role to those that need one.
    pub async fn settle(self, ids: &[FileId]) {
        let settings = || {
            let draft = self.draft.read_untracked();
            Vec::from_iter(ids.iter().map(|&id| draft.reading_settings(Some(id))))
        };
        let before = settings();
        self.read(ids).await;
        self.draft.write().place(ids);
        // Their roles have settled which of the options hold for them.
        if settings() != before {
            self.read(ids).await;
            self.draft.write().place(ids);
        }
        self.check_genome().await;
    }

    async fn check_genome(self) {
        let pending = || {
            let draft = self.draft.read_untracked();
            draft.to_check().map(|files| files.map(|file| file.name.clone()))
        };
        let (asked, mut misfit) = (pending(), None);
        if let Some(names) = asked.clone() {
            let request = CheckGenome { settings: untrack(|| self.reading_settings()), names };
            let answer = engine::ask(request, &self.attachments()).await;
            misfit = answer.unwrap_or(Some("it could not be checked against the new input".into()));
        }
        // Input that came meanwhile has a check of its own.
        if pending().is_none_or(|now| Some(now) == asked) {
            self.draft.write().note_fit(misfit);
        }
    }

    pub async fn add(self, files: Vec<File>) {
        let is_same =
            |a: &File, b: &File| (a.size(), a.last_modified()) == (b.size(), b.last_modified());
        self.settle(&self.take_in(files, is_same)).await;
    }

    /// With no choices, the file is read as it first was.
    pub async fn choose_columns(self, id: FileId, choices: Vec<(String, String)>) {
        self.failure.set(None);
        self.draft
            .write()
            .file_mut(id)
            .into_iter()
            .for_each(|file| file.choose_columns(choices.clone()));
        self.settle(&[id]).await;
    }
}
