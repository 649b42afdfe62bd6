//! The section on the likely proteins, with its rule and its table.

use super::figure::{self, level_text};
use super::stored::{Protein, ProteinFamily, ProteinFit, Proteins};
use crate::job::input::library::{self, HOCOMOCO};
use crate::job::settings::Values;
use crate::job::{FactorList, Finding, OutputFile, Step};
use crate::motifs::proteins::{AS_LIKE, LEAST_CORRELATION, LEAST_FOLD};
use crate::report::answer::listed;
use crate::report::factors::{Claim, Kind};
use crate::report::logo::Logo;
use crate::report::stored::Member;
use crate::report::table::{Cell, Table};
use crate::report::view::{Card, Listing, Section, fact};

const LEADING: usize = 8;
/// A member with this share of the likely one's level may well bind too.
const RIVAL: f64 = 0.5;

impl Finding for Proteins {
    fn section(&self) -> Option<Section> {
        let mut summary = format!(
            "The likely protein is the most expressed member of the family, among those that have its kind of DNA-binding domain and whose own matrix is about as like the motif as any (within {AS_LIKE} in correlation). Silent members, with about 1 TPM or less, are grey."
        );
        if self.families.iter().any(|family| !family.activity.is_empty()) {
            summary += &format!(
                " Expression follows a motif's activity if it changes at least {LEAST_FOLD}-fold, with a correlation of {LEAST_CORRELATION} or more across the conditions. That is no test, and with few conditions many genes pass."
            );
        }
        summary += " This is a guess from RNA, which an antibody or a knock-down must confirm.";
        (!self.families.is_empty()).then(|| Section {
            title: "Which protein?".into(),
            summary,
            claims: Some(Kind::Protein),
            cards: self.families.iter().map(|family| self.card(family)).collect(),
            leading: LEADING,
            tables: vec![Listing::new("All members of these families", self.table())],
            ..Section::default()
        })
    }

    fn add_factors(&self, factors: &mut FactorList) {
        for (index, family) in self.families.iter().enumerate() {
            let has_it = |members: &[Member]| members.iter().any(|one| one.id == family.motif.id);
            let home = factors.0.iter_mut().find(|factor| has_it(&factor.members));
            home.into_iter().for_each(|home| {
                home.members.push(Member::new(Kind::Protein, index, &family.motif.id))
            });
        }
    }

    fn files(&self, _: &Values) -> Vec<OutputFile<'_>> {
        vec![OutputFile::table("proteins.tsv", || self.table())]
    }

    fn methods(&self, _: &Values) -> Vec<Step<'_>> {
        let sentence = "A motif's likely protein was the most expressed member of its family that has the family's class of DNA-binding domain and a matrix like the motif.";
        vec![Step {
            sentence,
            detail: "The members and their domains were those of JASPAR, and vertebrates' matrices also came from HOCOMOCO.",
            reference: library::reference_of(HOCOMOCO),
        }]
    }
}

impl Proteins {
    fn table(&self) -> Table {
        let mut rows = Vec::new();
        let optional =
            |value: Option<f32>| value.map_or(Cell::text(""), |value| Cell::fixed(value.into(), 2));
        for family in &self.families {
            for (place, sample) in self.samples.iter().enumerate() {
                for (at, member) in family.members.iter().enumerate() {
                    let status = match (member.levels[place], member.fit) {
                        _ if family.likely[place] == Some(at) => "likely",
                        (None, _) => "not-in-table",
                        (Some(level), _) if level < sample.silent_below => "silent",
                        (_, ProteinFit::Fits) => "expressed",
                        (_, ProteinFit::OtherSite) => "other-site",
                        (_, ProteinFit::OtherDomain) => "other-domain",
                    };
                    let names = [&family.name, &family.motif.id, &sample.name, &member.symbol];
                    let mut row = Vec::from(names.map(|name| Cell::text(name)));
                    let level =
                        member.levels[place].map_or(Cell::text(""), |level| Cell::fixed(level, 3));
                    row.extend([
                        level,
                        Cell::text(status),
                        optional(member.likeness),
                        optional(member.trend),
                    ]);
                    rows.push(row);
                }
            }
        }
        Table::new(
            "proteins",
            "family motif_id sample gene level status likeness trend",
            rows.into_iter(),
        )
    }

    /// The answer for one sample, and what the factor's row says.
    fn of_one(&self, family: &ProteinFamily) -> [String; 2] {
        let (sample, level) =
            (&self.samples[0], |member: &Protein| member.levels[0].unwrap_or(0.0));
        let fitting = || family.members.iter().filter(|member| member.fit == ProteinFit::Fits);
        let Some(likely) = family.likely[0].map(|at| &family.members[at]) else {
            return match fitting().all(|member| member.levels[0].is_none()) {
                true => [
                    "The table has none of the members that fit this motif.".into(),
                    "not in your table".into(),
                ],
                false => [
                    format!("No member that fits this motif is expressed in {}.", sample.name),
                    "none, as all are silent".into(),
                ],
            };
        };
        let least = sample.silent_below.max(RIVAL * level(likely));
        let mut rivals =
            Vec::from_iter(fitting().filter(|other| *other != likely && level(other) >= least));
        rivals.sort_by(|a, b| level(b).total_cmp(&level(a)));
        let rivals = Vec::from_iter(rivals.iter().map(|member| member.symbol.as_str()));
        let lead = format!(
            "The likely protein is {}, with a level of {} in {}.",
            likely.symbol,
            level_text(level(likely)),
            sample.name
        );
        match rivals.len() {
            0 => [lead, likely.symbol.clone()],
            count => [
                format!(
                    "{lead} {} {} at least half as much, and may bind too.",
                    listed(&rivals),
                    if count == 1 { "has" } else { "have" }
                ),
                format!(
                    "{} or {}{}",
                    likely.symbol,
                    rivals[0],
                    if count > 1 { ", among others" } else { "" }
                ),
            ],
        }
    }

    fn of_several(&self, family: &ProteinFamily) -> Option<String> {
        let across = |member: &Protein| match self.samples.len() {
            2 => "it is higher where the motif is more active".into(),
            count => format!(
                "their correlation across {count} conditions is {:.2}",
                member.trend.unwrap_or_default()
            ),
        };
        family.activity.first().map(|_| match family.follower.map(|at| &family.members[at]) {
            Some(member) => format!("The expression of {} follows the motif's activity: {}.", member.symbol, across(member)),
            None => "No member's expression follows the motif's activity. The factor may be switched on as a protein, or act through a partner.".into(),
        })
    }

    fn card(&self, family: &ProteinFamily) -> Card {
        let mut card = Card {
            title: family.name.clone(),
            subtitle: "which protein".into(),
            logo: Logo::new(&family.name, &family.motif.matrix),
            ..Card::default()
        };
        if self.samples.len() == 1 {
            let [lead, text] = self.of_one(family);
            let claim = Some(Claim { kind: Kind::Protein, text, table: None });
            return Card {
                lead: Some(lead),
                claim,
                figures: vec![figure::bars(&self.samples[0], family)],
                ..card
            };
        }
        let where_likely = |(at, member): (usize, &Protein)| {
            let own = self.samples.iter().zip(&family.likely).filter(|one| *one.1 == Some(at));
            let names = Vec::from_iter(own.map(|one| one.0.name.as_str()));
            names.first().map(|_| format!("{} in {}", member.symbol, listed(&names)))
        };
        let likely = Vec::from_iter(family.members.iter().enumerate().filter_map(where_likely));
        card.facts.extend(likely.first().map(|_| fact("Likely protein", likely.join("; "))));
        for (label, sign) in [("Also follow", 1.0), ("Run against it", -1.0)] {
            let goes = |(at, member): &(usize, &Protein)| {
                let is_strong =
                    member.trend.is_some_and(|trend| sign * f64::from(trend) >= LEAST_CORRELATION);
                is_strong && member.fit == ProteinFit::Fits && family.follower != Some(*at)
            };
            let names = Vec::from_iter(
                family.members.iter().enumerate().filter(goes).map(|one| one.1.symbol.as_str()),
            );
            card.facts.extend(names.first().map(|_| fact(label, listed(&names))));
        }
        Card {
            lead: self.of_several(family),
            figures: vec![figure::grid(&self.samples, family)],
            ..card
        }
    }
}
