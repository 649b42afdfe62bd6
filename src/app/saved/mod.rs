//! Keeping runs, taking them up again, and moving them between browsers as a project.

pub mod screen;
mod store;

pub use store::field;

use crate::api::requests::{LayOut, Pack, Request, Unpack};
use crate::app::workspace::{self, Address, Complete, Draft, Shown, attachments, of_name};
use crate::app::{engine, genomes, save};
use crate::formats::counted;
use crate::formats::project::Entry;
use crate::job::runtime::messages::WithObject;
use crate::job::settings::plain;
use crate::{Error, Result};
use js_sys::Array;
use leptos::prelude::*;
use std::rc::Rc;
use std::sync::Arc;
use store::Saved;
use wasm_bindgen::prelude::*;
use web_sys::File;

pub const EXTENSION: &str = ".motifold";
/// A larger input, such as a genome, is not copied into the browser's storage.
const MOST_KEPT_BYTES: f64 = 50e6;

/// Runs a job from the form. It is stored before it starts, so that a crash leaves it to run again.
pub async fn run_and_keep(draft: Rc<Draft>, origin: Option<String>, is_from_elsewhere: bool) {
    let (workspace, run, plan) = (workspace::get(), engine::new_run(), draft.plan());
    let files = attachments(draft.files().iter().filter(|file| plan.use_of(file.id).is_read()));
    let (kept, left_out): (Vec<File>, Vec<File>) =
        draft.to_save().into_iter().map(of_name).partition(|file| file.size() <= MOST_KEPT_BYTES);
    let input = draft.input().map_or("", |input| &input.name);
    let region = plan.job.get("region").map(|region| format!(" of {}", plain(region)));
    let entry = Entry {
        name: format!("{input}, {}{}", plan.analysis.name(), region.unwrap_or_default()),
        created: js_sys::Date::now(),
        job: plan.json(),
        origin: draft.origin_job(),
        files: kept.iter().map(File::name).collect(),
        results: 0,
        left_out: left_out.iter().map(|file| (file.name(), file.size() as u64)).collect(),
    };
    let mut saved = [Saved::new(entry, kept.iter().collect())];
    let running = workspace.run(run, plan.json(), files, draft, |_, _| {});
    let (begun, outcome) = futures::future::join(store::add(&saved), running).await;
    let [saved] = &mut saved;
    // The page already shows why a job failed.
    let Ok(blobs) = outcome else { return drop(store::remove(&saved.id).await) };
    workspace.arrive(Address { id: saved.id.clone(), origin }, is_from_elsewhere);
    (saved.entry.results, saved.parts) = (blobs.length() as usize, saved.parts.concat(&blobs));
    if let Err(error) = if begun.is_ok() { store::replace(saved).await } else { begun } {
        workspace.notice.set(Some(format!("This run was not kept: {error}")));
    }
}

/// Its files are still to be read.
async fn draft_of(Saved { entry, parts, .. }: &Saved) -> Draft {
    let named = entry.files.iter().zip(parts.iter()).map(|(name, part)| save::named(name, &part));
    let mut files: Vec<File> = named.collect();
    files.extend(genomes::still_kept(&entry.left_out).await);
    let left_out = Vec::from_iter(entry.left_out.iter().map(|file| file.0.clone()));
    workspace::draft_of(&entry.job, entry.origin.as_deref(), files, &left_out)
}

async fn run_again(run: Saved) {
    let (workspace, draft) = (workspace::get(), workspace::read_all(draft_of(&run).await).await);
    workspace.cancel();
    workspace.leave();
    workspace.draft.set(draft);
    workspace.start();
}

/// Opens a stored run by its address.
pub async fn open(address: Address) -> Result<()> {
    let run = store::all().await?.into_iter().find(|run| run.id == address.id).ok_or_else(|| {
        Error::failed(
            "this browser does not have that run",
            "A run's address only works in the browser that made it. To share a run, export a project from Saved",
        )
    })?;
    let results = run.parts.slice(run.entry.files.len() as u32, run.parts.length());
    let view = match run.entry.results > 0 {
        true => Some(engine::ask(LayOut {}, &results).await?),
        false => None,
    };
    let (workspace, draft) = (workspace::get(), draft_of(&run).await);
    // The user may have gone on while the run was read.
    if address.route() != crate::app::hash() {
        return Ok(());
    }
    let complete = Some(Complete {
        run: engine::new_id(),
        blobs: results,
        job: run.entry.job,
        files: attachments(draft.files()),
        seconds: None,
        peak_bytes: 0,
    });
    workspace.take_on(draft.clone());
    workspace.is_editing.set(view.is_none());
    workspace.shown.set(view.map(|view| Shown {
        view: Arc::new(view),
        draft: draft.into(),
        complete,
    }));
    workspace.arrive(address, false);
    Ok(())
}

async fn export(runs: Vec<Saved>) -> Result<()> {
    let parts = runs.iter().flat_map(|run| run.parts.iter()).collect();
    let request = Pack { runs: runs.into_iter().map(|run| run.entry).collect() };
    let WithObject((), project) = request.send(&engine::spare_worker()?, &parts).await?;
    save::blob(&format!("project{EXTENSION}"), &project);
    Ok(())
}

/// Adds all of a project's new runs to the stored ones, or none, and says what it did.
async fn import(file: File) -> Result<String> {
    let WithObject(entries, parts_by_run) =
        Unpack {}.send(&engine::spare_worker()?, &Array::of1(&file)).await?;
    let (stored, count) = (store::all().await?, entries.len());
    // A run that was renamed is still the same run.
    let is_new = |Saved { entry, .. }: &Saved| {
        let is_same = |other: &Entry| {
            (other.created, &other.job) == (entry.created, &entry.job)
                && other.results >= entry.results
        };
        !stored.iter().any(|other| is_same(&other.entry))
    };
    let runs = entries.into_iter().zip(parts_by_run.iter());
    let runs = runs.map(|(entry, parts)| Saved::new(entry, parts.unchecked_into()));
    let runs: Vec<Saved> = runs.filter(is_new).collect();
    store::add(&runs).await?;
    let known = match count - runs.len() {
        0 => String::new(),
        1 => " 1 was here already.".into(),
        known => format!(" {known} were here already."),
    };
    Ok(format!("Added {} from {}.{known}", counted(runs.len(), "run"), file.name()))
}
