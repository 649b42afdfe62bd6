//! Answers to the page's questions about libraries and finished results.

use crate::analyses::Report;
use crate::api::requests::{
    DrawnMap, LibraryPage, MapSites, MapTarget, ParsedMotifs, SearchLibrary,
};
use crate::base::motif::Motif;
use crate::base::tasks::wire::Encoded;
use crate::formats::Source;
use crate::formats::motifs::Orientation;
use crate::job::input::Files;
use crate::job::input::library::{LIBRARIES, read_library};
use crate::job::map_browser::MapBrowser;
use crate::job::sites::{SiteFiles, SiteStore};
use crate::report::guide::Guide;
use crate::report::view::View;
use crate::worker::files::{self, BlobWriter};
use crate::{Error, Result};
use js_sys::Array;
use wasm_bindgen::JsCast;
use web_sys::Blob;

/// What was opened last, since questions come in runs.
#[derive(Default)]
pub struct Opened {
    sites: Option<(u32, SiteStore)>,
    library: Option<(String, Vec<Motif>)>,
    map: Option<(u32, MapBrowser)>,
}

/// A result's blobs are its report, then its three site files.
fn open_sites(blobs: &Array) -> Result<SiteStore> {
    let files = SiteFiles { index: 1, sites: 2, letters: 3 };
    SiteStore::open(
        files.try_map(|at| Ok(files::source("the result", blobs.get(at).unchecked_into())))?,
    )
}

impl Opened {
    pub fn sites(&mut self, result: u32, blobs: &Array) -> Result<&mut SiteStore> {
        let store = match self.sites.take() {
            Some((held, store)) if held == result => store,
            _ => open_sites(blobs)?,
        };
        Ok(&mut self.sites.insert((result, store)).1)
    }

    pub fn map(
        &mut self,
        files: &dyn Files,
        result: u32,
        job: &str,
        guide: &Encoded<Guide>,
    ) -> Result<&mut MapBrowser> {
        let browser = match self.map.take() {
            Some((held, browser)) if held == result => browser,
            _ => MapBrowser::open(
                files,
                &serde_json::from_str(job).unwrap_or_default(),
                guide.get(),
            )?,
        };
        Ok(&mut self.map.insert((result, browser)).1)
    }

    pub async fn search(
        &mut self,
        files: &dyn Files,
        orientation: Orientation,
        SearchLibrary { name, text, rows, .. }: SearchLibrary,
    ) -> Result<LibraryPage> {
        // A user's file may change under the same name.
        let is_bundled = LIBRARIES.contains(&name.as_str());
        let library = match self.library.take() {
            Some((held, library)) if held == name && is_bundled => library,
            _ => read_library(files, &name, orientation).await?.motifs,
        };
        let found =
            crate::base::motif::search::search(&self.library.insert((name, library)).1, &text);
        let motifs =
            found.iter().skip(rows.start).take(rows.len()).map(|&motif| motif.clone()).collect();
        Ok(LibraryPage { matching: found.len(), motifs })
    }
}

pub fn parse(text: String, orientation: Orientation) -> Result<ParsedMotifs> {
    let found = crate::formats::motifs::read(&Source::in_memory("The text", text), orientation)?;
    let format = format!("{}, as {}", found.format, found.values);
    Ok(ParsedMotifs { motifs: found.motifs, format, warnings: found.warnings.texts() })
}

fn open_result(blobs: &Array) -> Result<(Report, Option<SiteStore>)> {
    let json = files::source("the result", blobs.get(0).unchecked_into()).head(u64::MAX)?;
    let report = Report::from_json(json)?;
    Ok((report, (blobs.length() > 1).then(|| open_sites(blobs)).transpose()?))
}

pub fn view(blobs: &Array) -> Result<View> {
    Ok(open_result(blobs)?.0.view())
}

pub fn export(name: &str, blobs: &Array) -> Result<Blob> {
    let (report, sites) = open_result(blobs)?;
    let mut file = BlobWriter::default();
    report.write_file(name, sites.as_ref(), &mut file)?;
    file.finish()
}

pub fn map(
    sites: &SiteStore,
    MapSites { target, filter, width, .. }: MapSites,
) -> Result<DrawnMap> {
    let region = match target {
        MapTarget::Region(region) => region,
        MapTarget::Named(name) => sites.find(name.trim()).ok_or_else(|| {
            Error::refused(
                "no scanned sequence lies there",
                "Give a sequence's name, or a place such as chr1:1000-2000",
            )
        })?,
    };
    let view = sites.view(&region, &filter)?;
    Ok(DrawnMap {
        figure: crate::job::sites::map::site_map(&view, width),
        region: view.region,
        records: view.records,
    })
}
