//! The section, the table and the citation of `enrich`.

use super::stored::{Enriched, Enrichment, Evidence, Family, Graphs, TestKind};
use crate::analyses::discover::section::ZHANG;
use crate::base::motif::naming;
use crate::base::stats::Log10;
use crate::formats::{counted, grouped};
use crate::job::settings::Values;
use crate::job::{FactorList, Finding, OutputFile, Step, repeats_section};
use crate::report::answer::Headline;
use crate::report::factors::{Claim, Kind};
use crate::report::logo::Logo;
use crate::report::plot::{Axis, BLUE, GREY, ORANGE, Plot};
use crate::report::stored::Member;
use crate::report::table::{Cell, Table};
use crate::report::view::{Card, Detail, Figure, Listing, Section, fact};
use crate::report::{distinct_names, known_name, percent};

const LEADING_FAMILIES: usize = 8;

impl Finding for Enrichment {
    fn section(&self) -> Option<Section> {
        (!self.motifs.is_empty()).then(|| section(self))
    }

    fn add_factors(&self, factors: &mut FactorList) {
        for (index, Family { motif, members }) in self.findings().iter().enumerate() {
            let explained_by = self.motifs[members[0]].discovered_as.clone();
            let home = explained_by.as_ref().and_then(|id| factors.with_motif(id));
            let member = Member { explained_by, ..Member::new(Kind::Known, index, &motif.id) };
            factors.add(home, &naming::family(motif), member);
        }
    }

    fn files(&self, _: &Values) -> Vec<OutputFile<'_>> {
        vec![OutputFile::table("enrichment.tsv", || table(self))]
    }

    fn methods(&self, _: &Values) -> Vec<Step<'_>> {
        let (sentence, reference) = match self.test {
            TestKind::Central => {
                ("Known motifs were tested by CENTDIST (Zhang 2013).", Some(ZHANG))
            }
            TestKind::Control => ("Known motifs were tested by Fisher's exact test.", None),
        };
        let correction = Step {
            sentence: "P-values were corrected for the cut-offs and windows that were tried, and then over the library to a false discovery rate of 0.05 (Benjamini and Hochberg 1995).",
            detail: "",
            reference: Some(crate::job::BENJAMINI),
        };
        let steps = [Step { sentence, detail: &self.summary, reference }, correction];
        let model = self.standing.iter().flat_map(|_| [crate::job::ONE_MODEL, crate::job::A_SITE]);
        steps.into_iter().chain(model).filter(|_| !self.motifs.is_empty()).collect()
    }
}

fn rows<'a>(enrichment: &Enrichment, motifs: impl Iterator<Item = &'a Enriched> + Clone) -> Table {
    let row = |motif: &Enriched| {
        let mut row = vec![
            Cell::text(&motif.id),
            Cell::text(&motif.name),
            Cell::chance(motif.qvalue),
            Cell::chance(motif.evidence.pvalue()),
            Cell::fixed(motif.evidence.score(), 1),
            motif.family.map_or(Cell::text(""), |family| Cell::whole(family + 1)),
            Cell::text(motif.family.map_or("", |family| enrichment.families[family].motif.label())),
        ];
        row.extend(match &motif.evidence {
            Evidence::Central(found) => vec![
                Cell::chance(Log10::of(found.site_pvalue)),
                Cell::fixed(found.share, 4),
                Cell::whole(found.window),
                Cell::fixed(found.frequency_z, 1),
                Cell::fixed(found.velocity_z, 1),
            ],
            Evidence::Control(found) => {
                let mut cells =
                    vec![Cell::chance(Log10::of(found.site_pvalue)), Cell::fixed(found.share, 4)];
                match enrichment.is_fallback {
                    true => cells.extend([""; 3].map(Cell::text)),
                    false => cells.push(Cell::fixed(found.control_share, 4)),
                }
                cells
            }
        });
        let leader = motif
            .explained_by
            .as_ref()
            .and_then(|id| enrichment.findings().iter().find(|family| family.motif.id == *id));
        row.extend([
            Cell::text(leader.map_or("", |family| &family.motif.id)),
            Cell::text(leader.map_or("", |family| &family.motif.name)),
            motif.given_stronger.map_or(Cell::text(""), Cell::chance),
        ]);
        if let (Evidence::Control(found), true) = (&motif.evidence, enrichment.is_fallback) {
            row.push(Cell::fixed(found.control_share, 4));
        }
        row
    };
    // A script that asked for no test finds the columns of the central one, whatever the data chose.
    let added = if enrichment.is_fallback { " control_share" } else { "" };
    let last = if enrichment.test == TestKind::Central || enrichment.is_fallback {
        "window frequency_z velocity_z"
    } else {
        "control_share"
    };
    let columns = format!(
        "motif_id motif_name qvalue pvalue score family family_leader site_pvalue share {last} explained_by explained_by_name qvalue_given_stronger{added}"
    );
    Table::new("enrichment", &columns, motifs.clone().map(row))
        .with_optional("likely_factor", motifs.map(|motif| motif.likely_factor.as_deref()))
}

fn table(enrichment: &Enrichment) -> Table {
    rows(enrichment, enrichment.motifs.iter())
}

fn section(enrichment: &Enrichment) -> Section {
    let is_central = enrichment.test == TestKind::Central;
    let significant = enrichment.motifs.iter().filter(|motif| motif.significant).count();
    Section {
        title: if is_central {
            "Known motifs at the summit"
        } else {
            "Known motifs against the control"
        }
        .into(),
        summary: format!(
            "{} At q < 0.05: {} of {}{}.",
            enrichment.summary,
            grouped(significant),
            counted(enrichment.motifs.len(), "motif"),
            match enrichment.standing.as_ref().map(Vec::len) {
                None => ", grouped by likeness".into(),
                Some(standing) if standing == significant => String::new(),
                Some(standing) => format!(
                    ". The list has the {standing} that {} enriched once the sites of stronger ones are hidden",
                    if standing == 1 { "stays" } else { "stay" }
                ),
            }
        ),
        headline: enrichment.findings().first().map(|first| headline(first, enrichment)),
        claims: Some(Kind::Known),
        verdict: (significant == 0).then(|| "No known motif is enriched.".into()),
        cards: enrichment.findings().iter().map(|family| card(family, enrichment)).collect(),
        leading: LEADING_FAMILIES,
        tables: vec![Listing::new("All known motifs", table(enrichment))],
        ..Section::default()
    }
}

fn headline(family: &Family, enrichment: &Enrichment) -> Headline {
    let best = &enrichment.motifs[family.members[0]];
    let evidence = match &best.evidence {
        Evidence::Central(found) => format!(
            "{} of the sequences have a site within {} bp of the summit",
            percent(found.share),
            found.window
        ),
        Evidence::Control(found) => format!(
            "it is in {} of the sequences, against {} of the control",
            percent(found.share),
            percent(found.control_share)
        ),
    };
    let repeats = best.in_repeats.as_ref().and_then(|repeats| repeats.mostly.as_ref());
    Headline::of_first_card(format!(
        "The strongest known motif is {}: {evidence}{}",
        naming::family(&family.motif),
        repeats.map_or(String::new(), |kind| format!(", but mostly within {kind}")),
    ))
}

/// It quotes the test given the stronger motifs, where there are any.
fn claim(family: &Family, best: &Enriched, given: Option<Log10>) -> Claim {
    let place = match &best.evidence {
        Evidence::Central(found) => format!("within ±{} bp", found.window),
        Evidence::Control(found) => {
            format!("in {} (control {})", percent(found.share), percent(found.control_share))
        }
    };
    Claim {
        kind: Kind::Known,
        text: format!("{} {place}, q = {:.0}", family.motif.label(), given.unwrap_or(best.qvalue)),
        table: None,
    }
}

fn card(family: &Family, enrichment: &Enrichment) -> Card {
    let best = &enrichment.motifs[family.members[0]];
    let members = || family.members.iter().map(|&index| &enrichment.motifs[index]);
    let mut facts = vec![fact("q-value", format!("{:.1}", best.qvalue))];
    let given = best.given_stronger.filter(|_| enrichment.findings().first() != Some(family));
    facts.extend(given.map(|qvalue| fact("Given the stronger", format!("{qvalue:.1}"))));
    let mut figures = Vec::new();
    match &best.evidence {
        Evidence::Central(found) => {
            facts.push(fact("Window", format!("±{} bp", found.window)));
            facts.push(fact("Sequences", format!("{} in the window", percent(found.share))));
            facts.push(fact(
                "Z-scores",
                format!("frequency {:.1}, velocity {:.1}", found.frequency_z, found.velocity_z),
            ));
            figures.extend(found.graphs.iter().flat_map(|all| graphs(all, found.window)));
        }
        Evidence::Control(found) => {
            facts.push(fact(
                "Sequences",
                format!("{} (control {})", percent(found.share), percent(found.control_share)),
            ));
        }
    }
    let names = members()
        .map(|member| if member.name.is_empty() { &member.id } else { &member.name }.as_str());
    let others = distinct_names(family.motif.label(), names);
    if !others.is_empty() {
        let more = if others.len() > 3 { ", …" } else { "" };
        facts.push(fact(
            if enrichment.standing.is_some() { "Explains" } else { "Alike" },
            others[..others.len().min(3)].join(", ") + more,
        ));
    }
    Card {
        title: naming::family(&family.motif),
        lead: repeats_section::lead(best.in_repeats.as_ref()),
        subtitle: family.motif.family.clone(),
        logo: Logo::new(&known_name(&family.motif), &family.motif.matrix),
        facts,
        figures,
        detail: Detail {
            title: format!("{} with these sites", counted(family.members.len(), "known motif")),
            table: Some(rows(enrichment, members())),
            ..Detail::default()
        },
        motif: Some(family.motif.clone()),
        claim: Some(claim(family, best, given)),
        ..Card::default()
    }
}

fn graphs(graphs: &Graphs, window: usize) -> [Figure; 2] {
    let x = |bins: usize| Axis {
        label: "bp from the summit",
        range: 0.0..(bins.max(1) * graphs.bin_width) as f64,
    };
    let is_inside = |bin: usize| bin * graphs.bin_width < window;
    let sites = Axis::covering("sites", graphs.frequency.iter().chain(&graphs.expected).copied());
    let frequency = Plot::new(x(graphs.frequency.len()), sites)
        .bars(&graphs.frequency, |bin| if is_inside(bin) { BLUE } else { GREY })
        .reference(&graphs.expected, "from composition");
    let velocity = Plot::new(
        x(graphs.velocity.len()),
        Axis::covering("fall in sites per bin", graphs.velocity.iter().copied()),
    )
    .bars(&graphs.velocity, |bin| {
        if is_inside(bin) == (graphs.velocity[bin] > 0.0) { BLUE } else { ORANGE }
    });
    [frequency.finish("Frequency"), velocity.finish("Velocity: how fast sites thin out")]
}
