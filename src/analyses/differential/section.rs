//! The section and the tables of `differential`.

use super::cells::{Cell, SITE_COLUMNS, cells};
use super::heat_map;
use super::stored::{Activity, Condition, Test};
use crate::formats::grouped;
use crate::job::settings::Values;
use crate::job::{A_SITE, BENJAMINI, Finding, OutputFile, Step};
use crate::report::answer::Headline;
use crate::report::rows::Rows;
use crate::report::table::{Cell as Entry, Table};
use crate::report::view::{Listing, Section};

/// The cards hold this many sequences between them for `report.html`, and each at least the second number.
const LISTED_IN_ALL: usize = 30_000;
const FEWEST_LISTED: usize = 10;
/// The most families that the opening sentence names for a condition, and the most conditions.
const NAMED_FAMILIES: usize = 4;
const NAMED_CONDITIONS: usize = 6;

impl Finding for Activity {
    fn section(&self) -> Option<Section> {
        Some(section(self))
    }

    fn files(&self, _: &Values) -> Vec<OutputFile<'_>> {
        vec![
            OutputFile::table("activity.tsv", || activity_table(self, |_| true)),
            OutputFile::table("activity_peaks.tsv", || peak_table(self)),
        ]
    }

    fn rows(&self, key: &str) -> Option<Rows<'_>> {
        let cell = cells(self).into_iter().find(|cell| cell.key() == key)?;
        Some(cell.table(cell.sequences()))
    }

    fn methods(&self, settings: &Values) -> Vec<Step<'_>> {
        let step = |sentence, detail| Step { sentence, detail, reference: None };
        let is_masked = settings.get("repeats").is_none_or(|word| word == "auto");
        let [has_sets, has_values] =
            [true, false].map(|is| self.conditions.iter().any(|one| one.is_set == is));
        let steps = [
            Some(step("Overlapping sequences were counted once.", if is_masked { "Repeats were masked." } else { "" })),
            Some(step("Each sequence was scored by the summed odds of a motif's sites with p ≤ 1e-3, against uniform letters.", "")),
            has_sets.then(|| step("Each set was compared with the other sequences, and a sequence in several sets counted in part for each.", "")),
            has_values.then(|| step("Values were blended with their ranks, to limit the weight of extreme ones.", "")),
            Some(step("The conditions were regressed on the scores, with forward selection.", &self.summary)),
            Some(Step {
                sentence: "A motif was a finding at a false discovery rate below 0.05, corrected for all motifs and conditions (Benjamini and Hochberg 1995), unless a stronger one accounted for it.",
                detail: "",
                reference: Some(BENJAMINI),
            }),
            Some(A_SITE),
        ];
        steps.into_iter().flatten().collect()
    }
}

fn activity_table(activity: &Activity, is_wanted: fn(&Test) -> bool) -> Table {
    let row = |(condition, test): (&Condition, &Test)| {
        let id = |motif: usize| activity.motifs.get(motif).map_or("", |known| &known.id);
        vec![
            Entry::text(&condition.name),
            Entry::text(id(test.motif)),
            Entry::text(activity.label(test.motif)),
            Entry::fixed(test.effect.into(), 4),
            Entry::chance(test.qvalue),
            Entry::text(test.explained_by.map_or("", id)),
            Entry::text(test.explained_by.map_or("", |motif| activity.label(motif))),
            Entry::fixed(test.zscore.into(), 2),
            test.zscore_given.map_or(Entry::text(""), |zscore| Entry::fixed(zscore.into(), 2)),
        ]
    };
    let tests = (activity.conditions.iter())
        .flat_map(|condition| condition.tests.iter().map(move |test| (condition, test)))
        .filter(|(_, test)| is_wanted(test));
    let following =
        tests.clone().map(|(_, test)| activity.motifs[test.motif].following_factor.as_deref());
    Table::new(
        "activity",
        "condition motif_id motif_name effect qvalue explained_by explained_by_name zscore zscore_given",
        tests.clone().map(row),
    )
    .with_optional("likely_factor", tests.map(|(_, test)| test.likely_factor.as_deref()))
    .with_optional("following_factor", following)
}

fn peak_table(activity: &Activity) -> Table {
    let cells = cells(activity);
    let rows = cells.iter().filter(|cell| cell.test.is_finding()).flat_map(|cell| {
        let motif = &cell.family.motif;
        let start = [&cell.condition.name, &motif.id, motif.label()].map(Entry::text);
        cell.sequences().map(move |row| start.iter().cloned().chain(row).collect())
    });
    Table::new("activity_peaks", &format!("condition motif_id motif_name {SITE_COLUMNS}"), rows)
}

/// The answer in a sentence, from the cells that are findings, best first.
fn answer(activity: &Activity, findings: &[Cell]) -> String {
    let clause = |column: usize, is_high: bool| {
        let own = findings.iter().filter(|cell| cell.column == column);
        let mut names = Vec::new();
        for name in own.filter(|cell| (cell.test.effect > 0.0) == is_high).map(Cell::family_name) {
            names.extend((names.len() < NAMED_FAMILIES && !names.contains(&name)).then_some(name));
        }
        let Condition { name, is_set, .. } = &activity.conditions[column];
        let side = match (is_set, is_high) {
            (true, true) => "",
            (true, false) => "the sequences outside ",
            (false, true) => "high ",
            (false, false) => "low ",
        };
        (!names.is_empty()).then(|| format!("{side}{name} with {}", names.join(", ")))
    };
    let count = activity.conditions.len();
    let of_column = |column| [clause(column, true), clause(column, false).filter(|_| count == 1)];
    let mut clauses: Vec<String> = (0..count).flat_map(of_column).flatten().collect();
    if clauses.is_empty() {
        clauses.extend((0..count).filter_map(|column| clause(column, false)));
    }
    let more = if clauses.len() > NAMED_CONDITIONS { "; and more below" } else { "" };
    clauses.truncate(NAMED_CONDITIONS);
    match clauses.is_empty() {
        true => {
            "No known motif sets the conditions apart, beyond their GC content, length and repeats"
                .into()
        }
        false => format!("The motifs that stand out: {}{more}", clauses.join("; ")),
    }
}

/// How many of the distinct sequences several sets have, as a sentence that follows another.
fn sharing(activity: &Activity) -> String {
    let shared = activity.memberships().into_iter().filter(|&sets| sets > 1).count();
    let which = match activity.conditions.iter().filter(|one| one.is_set).count() {
        0 | 1 => return String::new(),
        2 => "both sets",
        _ => "several sets",
    };
    match shared {
        0 => format!(" None of the sequences is in {which}."),
        1 => format!(" One of the sequences is in {which}, and counts in part for each."),
        _ => format!(
            " Of the sequences, {} are in {which}, and count in part for each.",
            grouped(shared)
        ),
    }
}

fn section(activity: &Activity) -> Section {
    let mut cells = cells(activity);
    let is_pair = activity.is_pair();
    let leads = |cell: &Cell| cell.test.is_finding() && !(is_pair && cell.test.effect < 0.0);
    cells.sort_by(|a, b| leads(b).cmp(&leads(a)).then(a.test.qvalue.total_cmp(&b.test.qvalue)));
    let findings: Vec<Cell> = cells.iter().copied().filter(|cell| cell.test.is_finding()).collect();
    let most_rows = (LISTED_IN_ALL / cells.len().max(1)).max(FEWEST_LISTED);
    Section {
        title: "Motif activity".into(),
        summary: activity.summary.clone()
            + &sharing(activity)
            + " Factors of one family bind the same sites, so a name stands for its family.",
        headline: Some(Headline {
            clause: answer(activity, &findings),
            card: cells.first().filter(|first| leads(first)).map(|_| 0),
        }),
        chooser: (!cells.is_empty()).then(|| heat_map::figure(activity, &cells)),
        cards: cells.iter().map(|cell| cell.card(most_rows)).collect(),
        leading: cells.partition_point(leads),
        tables: vec![
            Listing::new(
                "The motifs that stand on their own",
                activity_table(activity, Test::is_finding),
            ),
            Listing::new("All motifs in all conditions", activity_table(activity, |_| true)),
        ],
        ..Section::default()
    }
}
