//! The section, the files and the citation of `compare`.

use super::stored::{Comparison, Match, Query};
use crate::base::motif::{Matrix, Motif};
use crate::base::seq::Strand;
use crate::formats::counted;
use crate::formats::motifs::MotifFormat;
use crate::job::settings::Values;
use crate::job::{Finding, OutputFile, Step};
use crate::report::answer::Headline;
use crate::report::known_name;
use crate::report::logo::Logo;
use crate::report::table::{Cell, Table};
use crate::report::view::{Card, Detail, Listing, Section, fact};

pub const GUPTA: &str = "Gupta S, Stamatoyannopoulos JA, Bailey TL, Noble WS (2007). Quantifying similarity between motifs. Genome Biology 8:R24.";

const LEADING_QUERIES: usize = 10;
/// The rest are in the table.
const MOST_CARDS: usize = 200;
const LOGOS_IN_DETAIL: usize = 5;

impl Finding for Comparison {
    fn section(&self) -> Option<Section> {
        Some(section(self))
    }

    fn files(&self, _: &Values) -> Vec<OutputFile<'_>> {
        let tables = [
            OutputFile::table("matches.tsv", || matches(self)),
            OutputFile::table("groups.tsv", || groups(self)),
        ];
        let leaders = MotifFormat::ALL.map(|format| {
            OutputFile::new(format!("nonredundant.{}", format.extension()), move || {
                format.write_on(&leaders(self), self.strand())
            })
        });
        tables.into_iter().chain(leaders).collect()
    }

    fn methods(&self, _: &Values) -> Vec<Step<'_>> {
        let sentence = match self.strand() {
            _ if self.targets.is_empty() => return Vec::new(),
            Strand::Both => {
                "Motifs were aligned at every offset on both strands (Gupta et al. 2007)."
            }
            Strand::Given => "Motifs were aligned at every offset (Gupta et al. 2007).",
        };
        let detail = "P-values are against random motifs made of the library's own columns, and an E-value is the p-value times the size of the library.";
        vec![Step { sentence, detail, reference: Some(GUPTA) }]
    }
}

impl Comparison {
    fn strand(&self) -> Strand {
        Strand::given_if(self.one_strand)
    }

    fn consensus(&self, matrix: &Matrix) -> String {
        self.strand().spell(&matrix.consensus())
    }
}

fn match_table<'a>(comparison: &Comparison, queries: impl Iterator<Item = &'a Query>) -> Table {
    let row = |query: &Query, consensus: &str, found: &Match<usize>| {
        let target = &comparison.targets[found.target];
        vec![
            Cell::text(&query.motif.id),
            Cell::text(&target.id),
            // Tomtom gives where the query starts along the target.
            Cell::whole(-found.placement.offset),
            Cell::chance(found.pvalue),
            Cell::chance(found.evalue),
            Cell::chance(found.qvalue),
            Cell::whole(found.overlap),
            Cell::text(consensus),
            Cell::text(&comparison.consensus(&target.matrix.oriented(found.placement.reverse))),
            Cell::strand(found.placement.reverse),
        ]
    };
    let columns = "Query_ID Target_ID Optimal_offset p-value E-value q-value Overlap Query_consensus Target_consensus Orientation";
    Table::new(
        "matches",
        columns,
        queries.flat_map(|query| {
            let consensus = comparison.consensus(&query.motif.matrix);
            query.matches.iter().map(move |found| row(query, &consensus, found))
        }),
    )
}

fn matches(comparison: &Comparison) -> Table {
    match_table(comparison, comparison.queries.iter())
}

fn leaders(comparison: &Comparison) -> Vec<Motif> {
    let leading =
        comparison.queries.iter().enumerate().filter(|(index, query)| query.leader == *index);
    leading.map(|(_, query)| query.motif.clone()).collect()
}

fn groups(comparison: &Comparison) -> Table {
    let mut queries: Vec<&Query> = comparison.queries.iter().collect();
    queries.sort_by_key(|query| query.leader);
    let numbered = (1..).zip(queries.chunk_by(|a, b| a.leader == b.leader));
    let rows = numbered.flat_map(|(group, members): (usize, _)| {
        members.iter().map(move |query: &&Query| {
            vec![
                Cell::whole(group),
                Cell::text(&comparison.queries[query.leader].motif.id),
                Cell::text(&query.motif.id),
                Cell::text(&query.motif.name),
                Cell::text(&comparison.consensus(&query.motif.matrix)),
                Cell::whole(query.placement.offset),
                Cell::strand(query.placement.reverse),
            ]
        })
    });
    Table::new("groups", "group leader_id motif_id motif_name consensus offset orientation", rows)
}

fn headline(comparison: &Comparison) -> Headline {
    let best =
        |query: &Query| query.matches.first().filter(|best| best.evalue.is_significant()).cloned();
    let groups = counted(leaders(comparison).len(), "group");
    match &comparison.queries[..] {
        all if comparison.targets.is_empty() => Headline::plain(format!(
            "The {} fall into {groups} of alike ones",
            counted(all.len(), "motif")
        )),
        [one] => Headline::of_first_card(match best(one) {
            Some(best) => format!(
                "{} is most like {}",
                one.motif.label(),
                known_name(&comparison.targets[best.target])
            ),
            None => format!("{} is like no known motif", one.motif.label()),
        }),
        all => Headline::plain(format!(
            "A known motif matches {} of the {}, which fall into {groups} of alike ones",
            all.iter().filter_map(best).count(),
            counted(all.len(), "motif")
        )),
    }
}

fn section(comparison: &Comparison) -> Section {
    Section {
        title: "Closest known motifs".into(),
        headline: Some(headline(comparison)),
        summary: format!(
            "{}The {} fall into {} of alike ones.",
            match comparison.targets.is_empty() {
                true => String::new(),
                false => format!(
                    "Each motif was aligned with the library at all offsets and on {}. ",
                    comparison.strand().phrase()
                ),
            },
            counted(comparison.queries.len(), "motif"),
            counted(leaders(comparison).len(), "group")
        ),
        cards: comparison
            .queries
            .iter()
            .take(MOST_CARDS)
            .map(|query| card(query, comparison))
            .collect(),
        leading: LEADING_QUERIES,
        tables: vec![
            Listing::new("All matches", matches(comparison)),
            Listing::new("Groups of alike motifs", groups(comparison)),
        ],
        ..Section::default()
    }
}

fn card(query: &Query, comparison: &Comparison) -> Card {
    let matches = || query.matches.iter().map(|found| (&comparison.targets[found.target], found));
    let logo = |count: usize| aligned(query.motif.label(), &query.motif, matches().take(count));
    let mut facts: Vec<_> = (matches().take(1))
        .flat_map(|(target, best)| {
            let values =
                [("p-value", best.pvalue), ("E-value", best.evalue), ("q-value", best.qvalue)];
            [fact("Best match", known_name(target))]
                .into_iter()
                .chain(values.map(|(label, v)| fact(label, format!("{v:.1}"))))
        })
        .collect();
    let leader = &comparison.queries[query.leader].motif;
    facts.extend((leader.id != query.motif.id).then(|| fact("Grouped with", known_name(leader))));
    Card {
        title: known_name(&query.motif),
        subtitle: comparison.consensus(&query.motif.matrix),
        caveat: matches()
            .next()
            .is_some_and(|(_, best)| !best.evalue.is_significant())
            .then(|| "no known match".into()),
        logo: logo(1),
        facts,
        detail: Detail {
            title: "Further matches".into(),
            logo: Some(logo(LOGOS_IN_DETAIL)),
            table: Some(match_table(comparison, [query].into_iter())),
            ..Detail::default()
        },
        motif: Some(query.motif.clone()),
        ..Card::default()
    }
}

/// A motif above its matches, each labelled with how good it is.
pub fn aligned<'a, Target: 'a>(
    label: &str,
    motif: &Motif,
    matches: impl Iterator<Item = (&'a Motif, &'a Match<Target>)>,
) -> Logo {
    matches.fold(Logo::new(label, &motif.matrix), |logo, (target, found)| {
        logo.with(
            &format!("{}, E = {:.1}", known_name(target), found.evalue),
            &target.matrix,
            found.placement.into(),
        )
    })
}
