//! Keeping runs, taking them up again, and moving them between browsers as a project.

pub mod screen;
mod store;

pub use store::field;

use crate::{
    Result, engine, genomes, go_to, save,
    workspace::{self, Address, Complete, Form, Shown},
};
use js_sys::Array;
use leptos::prelude::*;
use motifold::Error;
use motifold::internal::{
    Analysis,
    project::Entry,
    requests::{LayOut, Pack, Request, Unpack},
    runtime::messages::WithObject,
};
use serde_json::{Value, json};
use std::sync::Arc;
use store::Saved;
use wasm_bindgen::prelude::*;
use web_sys::File;

pub const EXTENSION: &str = ".motifold";
/// A larger input, such as a genome, is not copied into the browser's storage.
const MOST_KEPT_BYTES: f64 = 50e6;

/// Runs a job from the form. It is stored before it starts, so that a crash leaves it to run again.
pub async fn run_and_keep(analysis: Analysis, job: Value, form: Form, origin: Option<String>) {
    let files = form.attachments();
    let (workspace, run) = (workspace::get(), engine::new_run());
    let (kept, left_out): (Vec<File>, Vec<File>) = files
        .iter()
        .map(JsCast::unchecked_into::<File>)
        .partition(|file| file.size() <= MOST_KEPT_BYTES);
    let entry = Entry {
        name: format!(
            "{}, {}",
            job["input"].as_str().or(job["input"][0].as_str()).unwrap_or_default(),
            analysis.name()
        ),
        created: js_sys::Date::now(),
        job: job.to_string(),
        files: kept.iter().map(File::name).collect(),
        results: 0,
        left_out: left_out.iter().map(|file| (file.name(), file.size() as u64)).collect(),
    };
    let saved = [Saved::new(entry, kept.iter().collect())];
    let (begun, outcome) = futures::future::join(
        store::add(&saved),
        workspace.run(run, job.to_string(), files, |_, _| {}),
    )
    .await;
    // The page already shows why a job failed.
    let Ok(blobs) = outcome else { return drop(store::remove(&saved[0].id).await) };
    workspace.arrive(Address { id: saved[0].id.clone(), origin }, form);
    let finished =
        async { store::amend(&saved[0].id, json!({"results": blobs.length()}), blobs).await };
    if let Err(error) = if begun.is_ok() { finished.await } else { begun } {
        workspace.notice.set(Some(format!("This run was not kept: {error}")));
    }
}

/// Puts a run's files and settings in place of the present ones, and shows its result at this
/// address. With none, it runs again.
async fn take_up(Saved { entry, parts, .. }: Saved, address: Option<Address>) -> Result<()> {
    let (workspace, results) =
        (workspace::get(), parts.slice(entry.files.len() as u32, parts.length()));
    let view = match entry.results > 0 && address.is_some() {
        true => Some(engine::ask(LayOut {}, &results).await?),
        false => None,
    };
    let file = |(name, part): (&String, JsValue)| {
        File::new_with_blob_sequence(&Array::of1(&part), name).ok()
    };
    let mut files: Vec<File> = entry.files.iter().zip(parts.iter()).filter_map(file).collect();
    files.extend(genomes::still_kept(&entry.left_out).await);
    // The user may have gone on while the run was read.
    let is_stale = || address.as_ref().is_some_and(|address| address.route() != crate::hash());
    if is_stale() {
        return Ok(());
    }
    workspace.cancel();
    workspace.restore(files, &entry.job).await;
    if is_stale() {
        return Ok(());
    }
    let complete = Some(Complete {
        run: engine::new_run(),
        blobs: results,
        job: entry.job,
        files: workspace.attachments(),
        seconds: None,
        peak_bytes: 0,
    });
    workspace.shown.set(view.map(|view| Shown { view: Arc::new(view), complete }));
    match address {
        Some(address) => workspace.arrive(address, workspace.form()),
        None => {
            workspace.address.set(None);
            go_to("#/");
            workspace.start();
        }
    }
    Ok(())
}

/// Opens a stored run by its address.
pub async fn open(address: Address) -> Result<()> {
    let run = store::all().await?.into_iter().find(|run| run.id == address.id).ok_or_else(|| {
        Error::failed(
            "this browser does not have that run",
            "A run's address only works in the browser that made it. To share a run, export a project from Saved",
        )
    })?;
    take_up(run, Some(address)).await
}

async fn export(runs: Vec<Saved>) -> Result<()> {
    let parts = runs.iter().flat_map(|run| run.parts.iter()).collect();
    let request = Pack { runs: runs.into_iter().map(|run| run.entry).collect() };
    let WithObject((), project) = request.send(&engine::spare_worker()?, &parts).await?;
    save::blob(&format!("project{EXTENSION}"), &project);
    Ok(())
}

/// Adds all of a project's runs to the stored ones, or none.
async fn import(file: File) -> Result<()> {
    let WithObject(entries, parts_by_run) =
        Unpack {}.send(&engine::spare_worker()?, &Array::of1(&file)).await?;
    let runs = entries
        .into_iter()
        .zip(parts_by_run.iter())
        .map(|(entry, parts)| Saved::new(entry, parts.unchecked_into()));
    store::add(&runs.collect::<Vec<_>>()).await
}
