//! The section and the table of `scan`.

use super::stored::{Scan, SiteCount};
use crate::formats::{counted, grouped};
use crate::job::settings::Values;
use crate::job::{Finding, OutputFile, Step};
use crate::report::answer::Headline;
use crate::report::plot::ranking;
use crate::report::table::{Cell, Table};
use crate::report::view::{Listing, Section};

const PLOTTED: usize = 12;

impl Finding for Scan {
    fn section(&self) -> Option<Section> {
        Some(section(self))
    }

    fn files(&self, _: &Values) -> Vec<OutputFile<'_>> {
        vec![OutputFile::table("counts.tsv", || table(self))]
    }

    fn methods(&self, _: &Values) -> Vec<Step<'_>> {
        let sentence = "Sites were scored by log-odds, with exact p-values.";
        let correction = Step {
            sentence: "A q-value is a false discovery rate over all positions (Benjamini and Hochberg 1995).",
            detail: "",
            reference: Some(crate::job::BENJAMINI),
        };
        vec![Step { sentence, detail: &self.summary, reference: None }, correction]
    }
}

fn by_count(scan: &Scan) -> Vec<&SiteCount> {
    let mut counts: Vec<&SiteCount> = scan.motifs.iter().collect();
    counts.sort_by_key(|count| std::cmp::Reverse(count.sites));
    counts
}

fn table(scan: &Scan) -> Table {
    let row = |count: &SiteCount| {
        vec![
            Cell::text(&count.id),
            Cell::text(&count.name),
            Cell::text(&count.consensus),
            Cell::whole(count.sites),
            Cell::whole(count.sequences),
            Cell::text(if count.reachable { "yes" } else { "no" }),
        ]
    };
    Table::new(
        "counts",
        "motif_id motif_name consensus sites sequences reaches_pvalue",
        by_count(scan).into_iter().map(row),
    )
}

fn section(scan: &Scan) -> Section {
    let sites: u64 = scan.motifs.iter().map(|count| count.sites).sum();
    let commonest = by_count(scan).into_iter().take(PLOTTED).filter(|count| count.sites > 0);
    let bars: Vec<(&str, u64)> = commonest
        .map(|c| (if c.name.is_empty() { &c.id } else { &c.name }.as_str(), c.sites))
        .collect();
    let headline = bars.first().map(|(name, most)| match bars.len() {
        1 => format!("{name} has {} in {} bp", counted(*most, "site"), grouped(scan.letters)),
        _ => format!(
            "There are {} in {} bp, and {name} has the most",
            counted(sites, "site"),
            grouped(scan.letters)
        ),
    });
    Section {
        title: "Counts of sites".into(),
        headline: headline.map(Headline::plain),
        summary: format!(
            "{}{}",
            scan.summary,
            if scan.one_strand {
                ""
            } else {
                " A match on both strands counts once here, and has two rows among the sites."
            }
        ),
        verdict: (sites == 0).then(|| {
            "No site was found. A larger p-value lets weaker and shorter matches through.".into()
        }),
        figures: (bars.len() > 1).then(|| ranking("Sites by motif", &bars)).into_iter().collect(),
        tables: vec![Listing::new("Counts by motif", table(scan))],
        ..Section::default()
    }
}
