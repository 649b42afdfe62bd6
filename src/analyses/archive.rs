//! All of a job's files and figures as one zip.

use super::Report;
use crate::{Result, base::tasks::write_failed, job::sites::SiteStore, report::file_stem};
use std::io::Write;
use zip::{ZipWriter, write::SimpleFileOptions};

/// Of each section, as in `report.html`.
const MOST_CARDS: usize = 30;

pub fn write(report: &Report, sites: Option<&SiteStore>, out: &mut impl Write) -> Result<()> {
    let mut zip = ZipWriter::new_stream(out);
    let options = SimpleFileOptions::default().compression_level(Some(2));
    let failed = |error: zip::result::ZipError| write_failed(error.into());
    for name in report.file_names() {
        // Only the sites can pass 4 GB, and old programs cannot open an entry that is marked as large.
        let is_large = name.starts_with("sites.") && report.site_count > Some(10_000_000);
        zip.start_file(&name, options.large_file(is_large)).map_err(failed)?;
        report.write_own_file(&name, sites, &mut zip)?;
    }
    for (number, section) in (1..).zip(report.view().sections) {
        let whole = section.all_figures().into_iter().map(|figure| (String::new(), figure));
        let of_cards =
            (1..).zip(section.cards.iter().take(MOST_CARDS)).flat_map(|(place, card)| {
                let owner = file_stem(&format!("{place} {}", card.title)) + "/";
                card.all_figures(false).into_iter().map(move |figure| (owner.clone(), figure))
            });
        let (folder, mut taken) = (file_stem(&format!("{number} {}", section.title)), Vec::new());
        for (owner, figure) in whole.chain(of_cards) {
            let stem = format!("figures/{folder}/{owner}{}", file_stem(&figure.title));
            let copies = taken.iter().filter(|other| **other == stem).count();
            let name =
                if copies == 0 { format!("{stem}.svg") } else { format!("{stem}.{copies}.svg") };
            zip.start_file(name, options).map_err(failed)?;
            zip.write_all(figure.svg.as_bytes()).map_err(write_failed)?;
            taken.push(stem);
        }
    }
    zip.finish().map_err(failed)?.flush().map_err(write_failed)
}
