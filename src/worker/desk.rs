//! Answers to the page's questions about files, libraries and finished results.

use crate::{
    Result, encoded,
    files::{self, BlobWriter},
    leader::Browser,
};
use js_sys::Array;
use motifold::{
    Error,
    internal::{
        self, Motif, Report, Source,
        link::MapTarget,
        sites::{SiteFiles, SiteStore},
        view::View,
    },
};
use std::ops::Range;
use wasm_bindgen::JsCast;

/// What was opened last, since questions come in runs.
#[derive(Default)]
pub struct Desk {
    sites: Option<(u32, SiteStore)>,
    library: Option<(String, Vec<Motif>)>,
}

/// A result's blobs are its report, then its three site files.
fn open_sites(blobs: &Array) -> Result<SiteStore> {
    let files = SiteFiles { index: 1, sites: 2, letters: 3 };
    SiteStore::open(
        files.try_map(|at| Ok(files::source("the result", blobs.get(at).unchecked_into())))?,
    )
}

impl Desk {
    pub fn sites(&mut self, result: u32, blobs: &Array) -> Result<&mut SiteStore> {
        let store = match self.sites.take() {
            Some((held, store)) if held == result => store,
            _ => open_sites(blobs)?,
        };
        Ok(&mut self.sites.insert((result, store)).1)
    }

    pub async fn search(
        &mut self,
        host: &Browser<'_>,
        name: &str,
        text: &str,
        rows: Range<usize>,
    ) -> Result<Array> {
        // A user's file may change under the same name.
        let is_bundled = internal::options::LIBRARIES.contains(&name);
        let library = match self.library.take() {
            Some((held, library)) if held == name && is_bundled => library,
            _ => internal::read_library(host, name, &host.job).await?.motifs,
        };
        let found = internal::search(&self.library.insert((name.into(), library)).1, text);
        Ok(encoded(&(
            found.len(),
            found.iter().skip(rows.start).take(rows.len()).collect::<Vec<_>>(),
        )))
    }
}

pub fn inspect(host: &Browser, name: &str) -> Result<Array> {
    Ok(encoded(&internal::inspect(host, name, &host.job, true)?))
}

pub fn parse(host: &Browser, text: String) -> Result<Array> {
    let found =
        internal::motifs::read(&Source::in_memory("The text", text), host.job.orientation())?;
    Ok(encoded(&(found.motifs, format!("{}, as {}", found.format, found.values), found.warnings)))
}

fn open_result(blobs: &Array) -> Result<(Report, Option<SiteStore>)> {
    let json = files::source("the result", blobs.get(0).unchecked_into()).head(u64::MAX)?;
    let report = serde_json::from_slice(&json).map_err(|error| {
        Error::failed(format!("the report is damaged ({error})"), "Run the job again")
    })?;
    Ok((report, (blobs.length() > 1).then(|| open_sites(blobs)).transpose()?))
}

pub fn view(blobs: &Array) -> Result<View> {
    Ok(View::of(&open_result(blobs)?.0))
}

pub fn export(name: &str, blobs: &Array) -> Result<Array> {
    let (report, sites) = open_result(blobs)?;
    let mut file = BlobWriter::default();
    internal::write_file(name, &report, sites.as_ref(), &mut file)?;
    Ok(Array::of1(&file.finish()?.into()))
}

/// Answers the figure, the region that it shows, its record's length, and the number of records.
pub fn map(sites: &SiteStore, target: MapTarget, filter: &str, width: f64) -> Result<Array> {
    let region = match target {
        MapTarget::Region(region) => region,
        MapTarget::Named(name) => sites.find(name.trim()).ok_or_else(|| {
            Error::refused(
                "no scanned sequence lies there",
                "Give a sequence's name, or a place such as chr1:1000-2000",
            )
        })?,
    };
    let view = sites.view(&region, filter)?;
    Ok(encoded(&(internal::site_map(&view, width), &view.region, view.length, view.records)))
}
