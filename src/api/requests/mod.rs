//! What the page asks of its workers, and a job of its pool. Each request has a type of answer, to
//! which the compiler holds both ends.

pub mod hosted;
mod payloads;

pub use payloads::*;

use crate::Result;
use crate::base::tasks::wire::Encoded;
use crate::formats::project::Entry;
use crate::hic::Bin;
use crate::job::input::assemblies::Offered;
use crate::job::input::capacity::Excess;
use crate::job::input::{Extents, Inspection, TablePreview};
use crate::job::map_browser::{Picture, Window};
use crate::job::runtime::connection::Connection;
use crate::job::runtime::messages::{Attached, Reply, WithObject};
use crate::job::sites::{SitePage, SiteQuery};
use crate::report::guide::Guide;
use crate::report::rows::{RowPage, RowQuery};
use crate::report::view::{Card, View};
use crate::teach::Scene;
use js_sys::{Array, Uint8Array};
use serde::{Deserialize, Serialize};
use std::ops::Range;
use web_sys::Blob;

#[expect(async_fn_in_trait, reason = "each future stays on the thread that made it")]
pub trait Request: Into<AnyRequest> {
    type Answer: Attached;

    async fn send(self, worker: &Connection, attachments: &Array) -> Result<Self::Answer> {
        Attached::detach(&worker.call(&self.into(), attachments, |_, _| {}).await?)
    }
}

#[expect(async_fn_in_trait, reason = "each future stays on the thread that made it")]
pub trait Serve<R: Request> {
    async fn serve(&mut self, request: R, attached: &Array) -> Result<R::Answer>;
}

macro_rules! requests {
    ($($(#[$note:meta])* $name:ident { $($field:ident: $type:ty),* } -> $answer:ty;)*) => {
        $(
            $(#[$note])*
            #[derive(Serialize, Deserialize)]
            pub struct $name { $(pub $field: $type),* }

            impl Request for $name {
                type Answer = $answer;
            }

            impl From<$name> for AnyRequest {
                fn from(request: $name) -> Self {
                    Self::$name(request)
                }
            }
        )*

        #[derive(Serialize, Deserialize)]
        pub enum AnyRequest { $($name($name)),* }

        impl AnyRequest {
            /// The attachments of its answer.
            pub async fn served_by<Worker>(self, worker: &mut Worker, attached: &Array) -> Result<Array>
            where
                $(Worker: Serve<$name>,)*
            {
                match self { $(Self::$name(request) => worker.serve(request, attached).await.map(Attached::attach)),* }
            }
        }
    };
}

// A `job` and `settings` are JSON, and come with the user's files attached. A result's blobs are its
// report, then its three site files if it has any. `result` tells one result from another.
requests! {
    /// Starts the pool ahead of a job.
    Warm {} -> ();
    /// Its answer comes with the result's blobs.
    Run { job: String } -> WithObject<Finished, Array>;
    /// Takes the task's bytes, then those of its data set if the worker lacks it. The output's bytes
    /// come with the size of the worker's memory.
    RunTask { kind: String, on_gpu: bool } -> WithObject<f64, Uint8Array>;
    Inspect { settings: String, name: String } -> Inspection;
    /// The common assemblies, with those first that the peaks of this file fit.
    ListAssemblies { settings: String, peaks: Option<String> } -> Vec<Offered>;
    /// Nothing for a file that is no table.
    ShowTable { settings: String, name: String } -> Option<TablePreview>;
    /// Why the second of these files cannot be the genome of the first, if it cannot.
    CheckGenome { settings: String, names: [String; 2] } -> Option<String>;
    Forecast { job: String, extents: Encoded<Extents> } -> Option<Excess>;
    /// Takes a result's blobs, as do the next four.
    LayOut {} -> View;
    /// The small logo and the sentence of its answer.
    Summarise {} -> [String; 2];
    Export { name: String } -> WithObject<(), Blob>;
    ListSites { result: u32, query: SiteQuery, rows: Range<usize> } -> SitePage;
    MapSites { result: u32, target: MapTarget, filter: String, width: f64 } -> DrawnMap;
    /// Takes the files of the job that made the result.
    BrowseMap { result: u32, job: String, guide: Encoded<Guide>, window: Window } -> Picture;
    /// The same, for a typed place or gene.
    FindPlace { result: u32, job: String, guide: Encoded<Guide>, text: String } -> Bin;
    /// The locus of a structure at a typed place.
    FindLocus { labels: Vec<String>, text: String } -> Option<usize>;
    /// Takes the report, if the table is one of its own.
    ListRows { table: TableRef, query: RowQuery, rows: Range<usize> } -> RowPage;
    /// The same. The file comes with the table's name.
    ExportRows { table: TableRef, query: RowQuery } -> WithObject<String, Blob>;
    /// Takes the report, then the files of its job.
    /// With letters, the row is that of an editable card.
    ShowRow { table: TableRef, row: usize, letters: Option<String> } -> Option<Card>;
    SearchLibrary { settings: String, name: String, text: String, rows: Range<usize> } -> LibraryPage;
    ParseMotifs { settings: String, text: String } -> ParsedMotifs;
    /// Takes the runs' parts, and makes a project file of them.
    Pack { runs: Vec<Entry> } -> WithObject<(), Blob>;
    /// Takes a project file. Its runs come with an array of parts for each.
    Unpack {} -> WithObject<Vec<Entry>, Array>;
    /// The scene includes the results of its job if that is to be `run`.
    ShowLesson { id: String, values: Vec<f64>, run: bool } -> Scene;
    /// The list of pages, and this one, as HTML.
    ShowManual { page: String } -> [String; 2];
    /// Takes the canvas itself the first time. The tube is given when it has changed.
    Draw { canvas: u32, shot: Shot, tube: Option<Encoded<Tube>> } -> ();
    /// The same, for a picture to save.
    Snapshot { frame: Draw } -> WithObject<(), Blob>;
    Erase { canvas: u32 } -> ();
    FindAdapter {} -> Option<Adapter>;
    /// Scans random letters for the JASPAR vertebrates.
    Time { engine: Engine, letters: usize } -> Timing;
    CheckBackends {} -> Vec<Agreement>;
}

/// What a worker says while it runs a job.
pub enum News {
    Progress { stage: String, done: f64 },
    Notice(String),
    Partial(PartialReport),
}

/// It is unpacked only if it comes to be shown.
pub struct PartialReport(Array);

impl PartialReport {
    pub fn reply(view: View) -> (Reply, Array) {
        (Reply::Partial, view.attach())
    }

    pub fn view(&self) -> Result<View> {
        View::detach(&self.0)
    }
}

impl Run {
    pub async fn follow(
        self,
        worker: &Connection,
        files: &Array,
        mut tell: impl FnMut(News),
    ) -> Result<<Self as Request>::Answer> {
        let meanwhile = |reply, attached| match reply {
            Reply::Progress { stage, done } => tell(News::Progress { stage, done }),
            Reply::Notice(text) => tell(News::Notice(text)),
            Reply::Partial => tell(News::Partial(PartialReport(attached))),
            _ => {}
        };
        Attached::detach(&worker.call(&AnyRequest::from(self), files, meanwhile).await?)
    }
}
