//! All of a job's files and figures as one zip.

use super::Report;
use crate::Result;
use crate::base::tasks::write_failed;
use crate::job::sites::SiteStore;
use std::io::Write;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

/// Of each section, as in `report.html`.
const MOST_CARDS: usize = 30;

pub fn write(report: &Report, sites: Option<&SiteStore>, out: &mut impl Write) -> Result<()> {
    let mut zip = ZipWriter::new_stream(out);
    let options = SimpleFileOptions::default().compression_level(Some(2));
    let failed = |error: zip::result::ZipError| write_failed(error.into());
    for name in report.own_file_names() {
        // Only the sites can pass 4 GB, and old programs cannot open an entry that is marked as large.
        let is_large = name.starts_with("sites.") && report.site_count > Some(10_000_000);
        zip.start_file(&name, options.large_file(is_large)).map_err(failed)?;
        report.write_own_file(&name, sites, &mut zip)?;
    }
    let asked = Some(report.figure_files()).filter(|all| !all.is_empty());
    for (name, svg) in asked.unwrap_or_else(|| report.figures(MOST_CARDS)) {
        zip.start_file(name, options).map_err(failed)?;
        zip.write_all(svg.as_bytes()).map_err(write_failed)?;
    }
    zip.finish().map_err(failed)?.flush().map_err(write_failed)
}
