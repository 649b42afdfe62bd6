//! Searching, sorting and saving a table in full, and the card that one of its rows opens.

use crate::analyses::Report;
use crate::api::requests::{ListRows, ShowRow, TableRef};
use crate::base::tasks::write_failed;
use crate::job::RunFiles;
use crate::job::input::library::read_library;
use crate::job::input::settings::Interpretation;
use crate::job::input::{Files, WithColumns};
use crate::job::runtime::messages::WithObject;
use crate::report::rows::{RowPage, RowQuery, Rows};
use crate::report::table::Table;
use crate::report::view::Card;
use crate::worker::files::{self, BlobWriter};
use crate::{Error, Result};
use js_sys::Array;
use wasm_bindgen::JsCast;
use web_sys::Blob;

/// What was opened last, since questions come in runs.
#[derive(Default)]
pub struct Tables {
    report: Option<(u32, Report)>,
    given: Option<(u32, Table)>,
    /// The table's id and key, and the rows that this query chose.
    chosen: Option<((u32, String, RowQuery), Vec<usize>)>,
}

fn report_in<'a>(
    held: &'a mut Option<(u32, Report)>,
    run: u32,
    blobs: &Array,
) -> Result<&'a Report> {
    let report = match held.take().filter(|held| held.0 == run) {
        Some((_, report)) => report,
        None => Report::from_json(
            files::source("the result", blobs.get(0).unchecked_into()).head(u64::MAX)?,
        )?,
    };
    Ok(&held.insert((run, report)).1)
}

impl Tables {
    fn with_rows<T>(
        &mut self,
        table: TableRef,
        query: RowQuery,
        blobs: &Array,
        work: impl FnOnce(&Rows, &[usize]) -> T,
    ) -> Result<T> {
        let (asked, rows) = match table {
            TableRef::Given(id, encoded) => {
                let held = self.given.take().filter(|held| held.0 == id);
                let table = &self.given.insert(held.unwrap_or_else(|| (id, encoded.get()))).1;
                ((id, String::new(), query), Rows::of(table))
            }
            TableRef::OfResult(run, key) => {
                let rows = report_in(&mut self.report, run, blobs)?.rows(&key);
                let gone = || Error::failed("the result has no such table", "Reload the page");
                ((run, key, query), rows.ok_or_else(gone)?)
            }
        };
        let held = self.chosen.take().filter(|held| held.0 == asked);
        let chosen = held.map_or_else(|| rows.chosen(&asked.2), |held| held.1);
        Ok(work(&rows, &self.chosen.insert((asked, chosen)).1))
    }

    pub fn page(
        &mut self,
        ListRows { table, query, rows: wanted }: ListRows,
        blobs: &Array,
    ) -> Result<RowPage> {
        self.with_rows(table, query, blobs, |rows, chosen| rows.page(chosen, wanted))
    }

    pub fn export(
        &mut self,
        table: TableRef,
        query: RowQuery,
        blobs: &Array,
    ) -> Result<WithObject<String, Blob>> {
        self.with_rows(table, query, blobs, |rows, chosen| {
            let mut file = BlobWriter::default();
            rows.write_tsv(chosen, &mut file).map_err(write_failed)?;
            Ok(WithObject(rows.name.clone(), file.finish()?))
        })?
    }

    pub async fn card(
        &mut self,
        files: &dyn Files,
        ShowRow { table, row, letters }: ShowRow,
        blobs: &Array,
    ) -> Result<Option<Card>> {
        let TableRef::OfResult(run, key) = table else { return Ok(None) };
        let report = report_in(&mut self.report, run, blobs)?;
        let Interpretation { columns, orientation, .. } = Interpretation::among(&report.settings)?;
        let files = WithColumns::new(files, columns.as_deref())?;
        let name = |role: &str| Some(&report.inputs.iter().find(|input| input.role == role)?.name);
        let library = match name("library") {
            Some(name) => read_library(&files, name, orientation).await.ok(),
            None => None,
        };
        let library = library.map(|library| library.motifs).unwrap_or_default();
        let open = |role: &str, suffix: &str| files.open(&format!("{}{suffix}", name(role)?)).ok();
        let files = RunFiles { open: &open, library: &library };
        match letters {
            Some(letters) => report.edited_card(row, &letters, &files),
            None => report.card_of_row(&key, row, &files),
        }
    }
}
