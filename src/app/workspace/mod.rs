//! What the user has given and chosen, and the result on show. It outlives every screen.

mod addresses;
mod onward;
mod running;

pub use addresses::{Address, Form};

use crate::{Result, engine};
use js_sys::Array;
use leptos::prelude::*;
use motifold::internal::{
    Analysis, Dropped,
    input::{Choices, INPUT, Inspection, SAMPLE, TablePreview, strand::STRAND},
    key_of, propose,
    requests::{Inspect, ShowTable},
    samples_of,
    settings::{Accepts, COLUMNS, FileKind, METHOD, plain},
    view::View,
};
use serde_json::json;
use std::{collections::BTreeMap, sync::Arc};
use web_sys::File;

#[derive(Clone, PartialEq)]
pub struct Given {
    pub file: File,
    /// Nothing while a worker is still reading it.
    pub seen: Option<Result<Inspection>>,
    pub table: Option<TablePreview>,
}

impl Given {
    /// Nothing until it has been read, or if it cannot be.
    pub fn kind(&self) -> Option<FileKind> {
        self.dropped().map(|file| file.kind)
    }

    fn dropped(&self) -> Option<Dropped> {
        let seen = self.seen.as_ref()?.as_ref().ok()?;
        Some(Dropped {
            kind: seen.kind,
            records: seen.records.unwrap_or(0),
            has_conditions: seen.has_conditions,
        })
    }
}

#[derive(Clone, PartialEq)]
pub struct Progress {
    pub run: u32,
    pub stage: String,
    pub done: f64,
}

#[derive(Clone)]
pub struct Shown {
    pub view: Arc<View>,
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
    pub files: RwSignal<Vec<Given>, LocalStorage>,
    pub analysis: RwSignal<Analysis>,
    /// The settings that differ from their defaults, and the input.
    pub settings: RwSignal<BTreeMap<String, String>>,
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
    /// The id of the example, while the files are its alone.
    pub example: RwSignal<Option<&'static str>>,
}

pub fn get() -> Workspace {
    thread_local! {
        static WORKSPACE: Workspace = Workspace {
            files: RwSignal::new_local(Vec::new()),
            analysis: RwSignal::new(Analysis::Analyze),
            settings: RwSignal::default(),
            progress: RwSignal::default(),
            shown: RwSignal::new_local(None),
            address: RwSignal::default(),
            is_editing: RwSignal::default(),
            failure: RwSignal::default(),
            notice: RwSignal::default(),
            toast: RwSignal::default(),
            editor: RwSignal::default(),
            example: RwSignal::default(),
        };
    }
    WORKSPACE.with(|workspace| *workspace)
}

impl Workspace {
    pub fn setting(self, name: &str) -> Option<String> {
        self.settings.with(|settings| settings.get(name).cloned())
    }

    pub fn set(self, name: &str, value: Option<String>) {
        self.settings.update(|settings| match value.filter(|value| !value.is_empty()) {
            Some(value) => drop(settings.insert(name.into(), value)),
            None => drop(settings.remove(name)),
        });
    }

    /// Sets a setting, or the analysis.
    pub fn apply(self, name: &str, value: String) {
        if name == "analysis" { self.choose(&value) } else { self.set(name, Some(value)) }
    }

    /// The chosen method of the chosen analysis, or its default; empty if it has only one.
    pub fn method(self) -> String {
        let setting = self.analysis.get().settings().iter().find(|setting| setting.name == METHOD);
        setting
            .map(|setting| self.setting(METHOD).unwrap_or(plain(&setting.default)))
            .unwrap_or_default()
    }

    /// Gives a file one role, or none.
    pub fn assign(self, file: &str, role: &str) {
        self.settings.update(|settings| settings.retain(|_, value| value != file));
        if !role.is_empty() {
            self.set(&key_of(role, file), Some(file.into()));
        }
    }

    pub fn given(self, role: &str) -> Option<Given> {
        let name = self.setting(role)?;
        self.files.with(|files| files.iter().find(|given| given.file.name() == name).cloned())
    }

    pub fn input_kind(self) -> Option<FileKind> {
        self.given(INPUT)?.kind()
    }

    pub fn has(self, kind: FileKind) -> bool {
        self.files.with(|files| files.iter().any(|given| given.kind() == Some(kind)))
    }

    pub fn attachments(self) -> Array {
        self.files.with_untracked(|files| files.iter().map(|given| &given.file).collect())
    }

    /// The settings, of which a worker takes those that bear on reading a file.
    pub fn reading_settings(self) -> String {
        json!(self.settings.get_untracked()).to_string()
    }

    /// A file takes the place of any with its name.
    pub async fn keep(self, files: Vec<File>) {
        self.example.set(None);
        self.is_editing.set(true);
        self.failure.set(None);
        self.files.update(|all| {
            all.retain(|given| files.iter().all(|file| file.name() != given.file.name()));
            all.extend(files.iter().map(|file| Given {
                file: file.clone(),
                seen: None,
                table: None,
            }));
        });
        engine::warm_up();
        for file in files {
            self.read(&file).await;
        }
    }

    async fn read(self, file: &File) {
        let (settings, name, files) = (self.reading_settings(), file.name(), self.attachments());
        let seen =
            engine::ask(Inspect { settings: settings.clone(), name: name.clone() }, &files).await;
        let table = engine::ask(ShowTable { settings, name }, &files).await.ok().flatten();
        let read = Given { file: file.clone(), seen: Some(seen), table };
        self.files.update(|all| {
            all.iter_mut()
                .filter(|given| given.file == *file)
                .for_each(|given| *given = read.clone())
        });
    }

    /// After the user has chosen its columns. It keeps its role unless it is now of another kind.
    pub async fn read_again(self, name: &str) {
        let find = || {
            self.files
                .with_untracked(|all| all.iter().find(|given| given.file.name() == name).cloned())
        };
        let Some(before) = find() else { return };
        self.failure.set(None);
        self.read(&before.file).await;
        if find().and_then(|given| given.kind()).is_some_and(|kind| Some(kind) != before.kind()) {
            self.propose(&[name.to_owned()]);
        }
    }

    pub async fn add(self, files: Vec<File>) {
        let names: Vec<String> = files.iter().map(File::name).collect();
        self.keep(files).await;
        self.propose(&names);
    }

    pub fn remove(self, name: &str) {
        self.files.update(|files| files.retain(|given| given.file.name() != name));
        self.assign(name, "");
        let chosen = untrack(|| self.setting(COLUMNS));
        self.set(COLUMNS, chosen.map(|chosen| Choices::amended(&chosen, name, &[])));
        self.propose(&[]);
    }

    pub fn clear(self) {
        self.files.set(Vec::new());
        self.settings.set(BTreeMap::new());
        self.failure.set(None);
    }

    /// Takes on the analysis and settings of a job, given as JSON, with these files alone.
    pub async fn restore(self, files: Vec<File>, job: &str) {
        self.clear();
        let job: BTreeMap<String, serde_json::Value> =
            serde_json::from_str(job).unwrap_or_default();
        job.iter()
            .filter(|(name, _)| *name != "analysis")
            .for_each(|(name, value)| self.set(name, Some(plain(value))));
        let inputs = job.get(INPUT).and_then(|input| input.as_array()).into_iter().flatten();
        for (at, name) in inputs.map(plain).enumerate() {
            self.set(&key_of(if at == 0 { INPUT } else { SAMPLE }, &name), Some(name));
        }
        self.keep(files).await;
        job.get("analysis").inspect(|name| self.choose(&plain(name)));
    }

    pub fn choose(self, analysis: &str) {
        Analysis::named(analysis).inspect(|&analysis| self.analysis.set(analysis));
    }

    fn propose(self, fresh: &[String]) {
        let mut settings = self.settings.get_untracked();
        let named = |given: &Given| Some((given.file.name(), given.dropped()?));
        let files: Vec<_> = self.files.with_untracked(|all| all.iter().filter_map(named).collect());
        self.analysis.set(propose(&files, fresh, &mut settings));
        self.settings.set(settings);
        let input =
            untrack(|| self.given(INPUT)).filter(|given| fresh.contains(&given.file.name()));
        if input.and_then(|given| given.seen?.ok()).is_some_and(|seen| seen.is_rna) {
            self.set(STRAND, Some("given".into()));
        }
    }

    /// What the form describes.
    pub fn job(self) -> serde_json::Value {
        let analysis = self.analysis.get();
        let mut job = json!({ "analysis": analysis });
        for (name, value) in self.settings.get() {
            let setting = analysis
                .settings()
                .iter()
                .find(|setting| setting.name == name && setting.bears_on(&self.method()));
            if name == INPUT
                || setting.is_some_and(|s| s.accepts != Accepts::Flag || value == "true")
            {
                job[name] = value.into();
            }
        }
        let samples = self.settings.with(samples_of);
        if analysis.takes_several() && !samples.is_empty() {
            job[INPUT] = self.setting(INPUT).into_iter().chain(samples).collect();
        }
        job
    }
}
