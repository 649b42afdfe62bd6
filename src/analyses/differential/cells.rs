//! A cell of the heat map, which is one family in one condition: its card and its sequences.

use super::stored::{Activity, Condition, Family, Share, Test};
use crate::base::motif::naming;
use crate::formats::{counted, grouped};
use crate::report::logo::Logo;
use crate::report::plot::{Axis, BLUE, Plot};
use crate::report::rows::Rows;
use crate::report::table::{Cell as Entry, Table};
use crate::report::view::{Card, Detail, Figure, Whole, fact};
use crate::report::{distinct_names, known_name, percent};

pub const SITE_COLUMNS: &str = "sequence_name rank site_start strand score peak";
/// A card names this many of the motifs that its own accounts for.
const MOST_NAMED: usize = 8;

#[derive(Clone, Copy)]
pub struct Cell<'a> {
    activity: &'a Activity,
    pub row: usize,
    pub column: usize,
    pub family: &'a Family,
    pub condition: &'a Condition,
    /// That of the member that is a finding here, or else of the family's first.
    pub test: &'a Test,
    /// How many `sequences` it has.
    count: usize,
}

/// Row by row.
pub fn cells(activity: &Activity) -> Vec<Cell<'_>> {
    let mut cells = Vec::new();
    for (row, family) in activity.families.iter().enumerate() {
        let mut has_site = vec![false; activity.names.len()];
        for site in &family.sites {
            has_site.get_mut(site.0 as usize).into_iter().for_each(|has| *has = true);
        }
        let has_site = |index: &&u32| has_site.get(**index as usize) == Some(&true);
        for (column, condition) in activity.conditions.iter().enumerate() {
            let own = || condition.tests.iter().filter(|test| family.members.contains(&test.motif));
            let first = || own().find(|test| test.motif == family.members[0]);
            let test = own().find(|test| test.is_finding()).or_else(first);
            let Some(test) = test else { continue };
            let cell = Cell { activity, row, column, family, condition, test, count: 0 };
            cells.push(Cell { count: cell.members().iter().filter(has_site).count(), ..cell });
        }
    }
    cells
}

impl Activity {
    /// For each sequence, how many of the sets have it.
    pub(super) fn memberships(&self) -> Vec<usize> {
        let mut counts = vec![0; self.names.len()];
        let members = self.conditions.iter().filter(|one| one.is_set).flat_map(|set| &set.high);
        members
            .for_each(|&at| counts.get_mut(at as usize).into_iter().for_each(|count| *count += 1));
        counts
    }

    /// Whether there are just two sets, so that what one lacks is what the other has.
    pub(super) fn is_pair(&self) -> bool {
        matches!(&self.conditions[..], [a, b] if a.is_set && b.is_set)
            && !self.memberships().contains(&0)
    }

    pub(super) fn label(&self, motif: usize) -> &str {
        let known = self.motifs.get(motif);
        known.map_or("", |known| if known.name.is_empty() { &known.id } else { &known.name })
    }
}

impl Share {
    pub(super) fn of_all(&self, count: impl Into<f64>) -> f64 {
        count.into() / f64::from(self.sequences.max(1))
    }

    fn sentence(&self) -> String {
        let (seen, expected) = (self.of_all(self.with_site), self.of_all(self.expected));
        format!("{} have a site; {} expected", percent(seen), percent(expected))
    }
}

impl Cell<'_> {
    pub fn shares(&self) -> &[Share] {
        self.family.shares.get(self.column).map_or(&[], Vec::as_slice)
    }

    pub fn family_name(&self) -> String {
        naming::family(&self.family.motif)
    }

    fn is_low(&self) -> bool {
        !self.condition.is_set && self.test.effect < 0.0
    }

    /// The sequences of the set, or of the end of the ranking that the motif goes with.
    fn members(&self) -> &[u32] {
        if self.is_low() { &self.condition.low } else { &self.condition.high }
    }

    /// Those of them that have a site.
    pub fn sequences(&self) -> impl Iterator<Item = Vec<Entry>> {
        let sites = &self.family.sites;
        let row = move |(rank, index): (usize, &u32)| {
            let (_, start, reverse, bits) =
                sites[sites.binary_search_by_key(index, |site| site.0).ok()?];
            Some(vec![
                Entry::text(self.activity.names.get(*index as usize)?),
                Entry::whole(rank),
                Entry::whole(u64::from(start) + 1),
                Entry::strand(reverse),
                Entry::fixed(bits.into(), 2),
                Entry::text(self.activity.peaks.get(*index as usize).map_or("", String::as_str)),
            ])
        };
        (1..).zip(self.members()).filter_map(row)
    }

    fn along_ranking(&self) -> Figure {
        let percents = |count: fn(&Share) -> f64| {
            Vec::from_iter(self.shares().iter().map(|part| 100.0 * part.of_all(count(part))))
        };
        let seen = percents(|part| part.with_site.into());
        let expected = percents(|part| part.expected.into());
        let x = Axis { label: "percentile of the values", range: 0.0..100.0 };
        Plot::new(x, Axis::covering("% with a site", seen.iter().chain(&expected).copied()))
            .sized(280.0, 160.0)
            .bars(&seen, |_| BLUE)
            .reference(&expected, "expected")
            .finish("Along the ranking")
    }

    /// With no column of peaks where the sequences are none.
    pub fn table(&self, rows: impl Iterator<Item = Vec<Entry>>) -> Rows<'static> {
        let rows = Rows::of(Table::new("sequences", SITE_COLUMNS, rows));
        let last = rows.columns.len() - 1;
        if self.activity.peaks.is_empty() { rows.without(last..last + 1) } else { rows }
    }

    pub fn key(&self) -> String {
        format!("cell {} {}", self.row, self.column)
    }

    fn detail(&self, most_rows: usize) -> Detail {
        let (rows, name) = (self.sequences(), &self.condition.name);
        let table = self.table(rows.take(most_rows)).head(most_rows);
        let listed = table.rows.len();
        let place = match (self.condition.is_set, self.is_low()) {
            (true, _) => format!("in {name}"),
            (_, true) => format!("among the {} lowest", grouped(self.condition.low.len())),
            _ => format!("among the {} highest", grouped(self.condition.high.len())),
        };
        let title = format!("{} with a site {place}", counted(self.count, "sequence"));
        let whole = (listed < self.count).then(|| Whole { key: self.key(), count: self.count });
        if listed == 0 {
            Detail::default()
        } else {
            Detail { title, table: Some(table), whole, ..Detail::default() }
        }
    }

    pub fn card(&self, most_rows: usize) -> Card {
        let (Self { activity, family, condition, test, .. }, name) = (*self, &self.condition.name);
        let own = activity.label(test.motif);
        let echoes = condition.tests.iter().filter(|other| other.explained_by == Some(test.motif));
        let echoes = distinct_names(own, echoes.map(|other| activity.label(other.motif)));
        let (named, rest) = echoes.split_at(echoes.len().min(MOST_NAMED));
        let more =
            if rest.is_empty() { String::new() } else { format!(" and {} more", rest.len()) };
        let mut facts = vec![
            fact("Effect", format!("{:+.2}, as a correlation", test.effect)),
            fact("q-value", format!("{:.1}", test.qvalue)),
        ];
        let likely =
            test.likely_factor.as_ref().filter(|name| !name.is_empty() && test.effect > 0.0);
        facts.extend(likely.map(|name| fact("Likely protein", name)));
        facts.extend((test.motif != family.members[0]).then(|| fact("Tested as", own)));
        if let [first, .., last] = self.shares() {
            let labels = match condition.is_set {
                true => ["This set", "The others"],
                false => ["Top tenth", "Bottom tenth"],
            };
            facts.extend([fact(labels[0], last.sentence()), fact(labels[1], first.sentence())]);
        }
        facts.extend((!named.is_empty()).then(|| fact("Accounts for", named.join(", ") + &more)));
        let caveat = match test.explained_by.filter(|_| test.qvalue.is_significant()) {
            Some(stronger) => Some(format!("explained by {}", activity.label(stronger))),
            None => (!test.is_finding()).then(|| "not significant".into()),
        };
        let trend = match (condition.is_set, test.effect > 0.0) {
            (true, true) => format!("are commoner in {name} than in the others"),
            (true, false) => format!("are rarer in {name} than in the others"),
            (false, true) => format!("go with high values of {name}"),
            (false, false) => format!("go with low values of {name}"),
        };
        Card {
            title: format!("{} in {name}", self.family_name()),
            subtitle: known_name(&family.motif),
            lead: caveat.is_none().then(|| {
                format!(
                    "Its sites {trend}, beyond what composition and the stronger motifs explain."
                )
            }),
            caveat,
            logo: Logo::new(&self.family_name(), &family.motif.matrix),
            facts,
            figures: Vec::from_iter((!condition.is_set).then(|| self.along_ranking())),
            detail: self.detail(most_rows),
            motif: Some(family.motif.clone()),
            sample: condition.is_set.then_some(self.column),
            ..Card::default()
        }
    }
}
