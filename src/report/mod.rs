//! A report as people read it: figures, tables, cards, and the files that a job writes.
//!
//! `View` is what both the page and `report.html` show, so the two cannot drift apart.

mod comparison;
mod discovery;
mod enrichment;
pub mod fold;
mod grammar;
mod html;
pub mod logo;
mod methods;
pub mod plot;
mod provenance;
mod repeats;
mod scan;
pub mod site_map;
pub mod table;
mod truth;
pub mod view;
mod xprime;

pub use provenance::JASPAR_CREDIT;

use crate::{
    Error, Result,
    formats::{motifs::MotifFormat, quoted},
    job::{
        Report,
        host::write_failed,
        sites::{SiteFormat, SiteStore},
    },
};
use std::io::Write;

/// Text that stays text within HTML or SVG, attributes included.
pub fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\'' => escaped.push_str("&#39;"),
            // XML allows none of these.
            _ if c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}') => escaped.push(' '),
            _ => escaped.push(c),
        }
    }
    escaped
}

/// A user's text as part of a file name.
pub fn file_stem(text: &str) -> String {
    let plain = |c: char| if c.is_ascii_alphanumeric() || c == '-' { c } else { '_' };
    let stem: String = text.chars().take(60).map(plain).collect();
    Some(stem.trim_matches(['_', '-']))
        .filter(|stem| !stem.is_empty())
        .unwrap_or("motifold")
        .to_owned()
}

fn percent(share: f64) -> String {
    format!("{:.*}%", usize::from(share < 0.095), 100.0 * share)
}

type Writer<'a> = Box<dyn Fn() -> String + 'a>;

/// The files that follow from the report alone.
fn text_files(report: &Report) -> Vec<(String, Writer<'_>)> {
    let mut files: Vec<(String, Writer)> = vec![
        ("report.html".into(), Box::new(|| html::document(report))),
        (
            "report.json".into(),
            Box::new(|| serde_json::to_string(report).expect("a report is plain data") + "\n"),
        ),
    ];
    if let Some(found) = &report.discovery {
        files.push(("motifs.tsv".into(), Box::new(|| discovery::table(found).tsv())));
        if report.settings.get("method").is_some_and(|method| method == "words") {
            files.push((
                "words.tsv".into(),
                Box::new(|| discovery::word_table(found.motifs.iter()).tsv()),
            ));
        }
        for format in MotifFormat::ALL {
            files.push((
                format!("motifs.{}", format.extension()),
                Box::new(move || discovery::motifs(found, format)),
            ));
        }
    }
    if let Some(found) = &report.enrichment {
        files.push(("enrichment.tsv".into(), Box::new(|| enrichment::table(found).tsv())));
    }
    if let Some(found) = &report.scan {
        files.push(("counts.tsv".into(), Box::new(|| scan::table(found).tsv())));
    }
    if let Some(found) = &report.comparison {
        files.push(("matches.tsv".into(), Box::new(|| comparison::matches(found).tsv())));
        files.push(("groups.tsv".into(), Box::new(|| comparison::groups(found).tsv())));
        for format in MotifFormat::ALL {
            let name = format!("nonredundant.{}", format.extension());
            files.push((name, Box::new(move || format.write(&comparison::leaders(found)))));
        }
    }
    if let Some(found) = &report.pairs {
        files.push(("pairs.tsv".into(), Box::new(|| grammar::pairs::table(found).tsv())));
        files.push((
            "pair_sites.tsv".into(),
            Box::new(|| grammar::pairs::site_table(found.patterns.iter(), usize::MAX).tsv()),
        ));
    }
    if let Some(found) = &report.repeats {
        files.push(("repeats.tsv".into(), Box::new(|| repeats::table(found).tsv())));
    }
    if let Some(found) = &report.modules {
        files.push(("modules.tsv".into(), Box::new(|| grammar::modules::table(found).tsv())));
    }
    if let Some(found) = &report.scores {
        files.push(("models.tsv".into(), Box::new(|| grammar::scores::model_table(found).tsv())));
        files.push(("scores.tsv".into(), Box::new(|| grammar::scores::score_table(found).tsv())));
    }
    if let Some(found) = &report.fold {
        let second = found.versus.iter().map(|versus| ("versus", &versus.structure));
        for (name, structure) in [("structure", &found.structure)].into_iter().chain(second) {
            files.push((
                format!("{name}.tsv"),
                Box::new(|| fold::structure_table(name, structure).tsv()),
            ));
            files.push((format!("{name}.pdb"), Box::new(|| fold::pdb(found, structure))));
        }
        files.push(("tracks.tsv".into(), Box::new(|| fold::track_table(found).tsv())));
    }
    files
}

pub fn file_names(report: &Report) -> Vec<String> {
    let sites = SiteFormat::ALL.iter().filter(|_| report.site_count.is_some());
    text_files(report)
        .into_iter()
        .map(|file| file.0)
        .chain(sites.map(|format| format.file_name().into()))
        .collect()
}

pub fn write_file(
    name: &str,
    report: &Report,
    sites: Option<&SiteStore>,
    out: &mut impl Write,
) -> Result<()> {
    if let Some((_, write)) = text_files(report).iter().find(|file| file.0 == name) {
        return out.write_all(write().as_bytes()).and_then(|()| out.flush()).map_err(write_failed);
    }
    match sites.zip(SiteFormat::ALL.into_iter().find(|format| format.file_name() == name)) {
        Some((sites, format)) => sites.export(format, out),
        None => Err(Error::refused(
            format!("this job has no file {}", quoted(name)),
            format!("Ask for one of {}", file_names(report).join(", ")),
        )),
    }
}
