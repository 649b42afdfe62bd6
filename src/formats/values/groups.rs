//! Tables whose rows are in groups: the markers of clusters, and long tables, which have a row for
//! each group and each gene or peak.

use super::{Cells, Column, Key, Labels, Layout};
use crate::Result;
use crate::formats::table::{Head, Holds};
use crate::formats::{counted, hits, limits};
use std::collections::{BTreeMap, BTreeSet};

/// In a long table, at least one row in this many is about the same thing as an earlier one.
const ROWS_PER_REPEAT: usize = 20;
/// A long table that has this share of all pairs of a subject and a group lists everything.
const COMPLETE: f64 = 0.9;

/// The columns that bear on groups, read whole.
pub struct Rows<'a> {
    pub head: &'a Head,
    pub layout: &'a Layout,
    pub measures: Option<&'a [Option<f64>]>,
    /// Nothing where the table has no test, or lists only what passed it.
    pub is_significant: Option<Vec<bool>>,
    /// For each row, the number of what it is about, and for each of those its first row.
    subjects: Vec<usize>,
    firsts: Vec<usize>,
}

/// A table with one row for each subject.
pub struct Reshaped {
    pub keys: Vec<Key>,
    pub columns: Vec<Column>,
    pub roles: Vec<(&'static str, usize)>,
    pub notice: Option<String>,
}

impl<'a> Rows<'a> {
    pub fn new(head: &'a Head, layout: &'a Layout, keys: &[Key]) -> Self {
        let (mut numbers, mut firsts) = (BTreeMap::new(), Vec::new());
        let subject = |(row, key): (usize, &Key)| {
            *numbers.entry(key.region.clone().or(key.name.clone()).ok_or(row)).or_insert_with(
                || {
                    firsts.push(row);
                    firsts.len() - 1
                },
            )
        };
        let subjects = keys.iter().enumerate().map(subject).collect();
        Self { head, layout, measures: None, is_significant: None, subjects, firsts }
    }

    fn repeats(&self) -> usize {
        self.subjects.len() - self.firsts.len()
    }

    /// Whether subjects come again, and these labels tell nearly all of their rows apart.
    pub fn is_long(&self, labels: &Labels) -> bool {
        if ROWS_PER_REPEAT * self.repeats() < self.subjects.len() {
            return false;
        }
        let pairs: BTreeSet<_> = self.subjects.iter().zip(&labels.rows).collect();
        10 * (self.subjects.len() - pairs.len()) <= self.repeats()
    }

    fn effects(&self) -> Option<&[Option<f64>]> {
        self.measures
            .filter(|_| self.layout.measure.is_some_and(|at| self.head.holds(at) == Holds::Effect))
    }

    /// Whether every group has rows that rise in it, as markers do, and "up" and "down" do not.
    fn rises_in_each(&self, labels: &Labels) -> bool {
        let effects = self.effects().unwrap_or_default().iter().zip(&labels.rows);
        let rising: BTreeSet<u32> =
            effects.filter(|row| *row.0 > Some(0.0)).filter_map(|row| *row.1).collect();
        rising.len() == labels.names.len()
    }

    /// Whether the table lists one group's markers after another's.
    fn lists_markers(&self, labels: &Labels) -> bool {
        labels.rows.chunk_by(|a, b| a == b).count() == labels.names.len()
            && self.rises_in_each(labels)
            && self.effects().is_some_and(|all| all.iter().flatten().all(|&effect| effect > 0.0))
    }

    /// Which of the columns of labels holds the groups, if any does.
    pub fn grouping<'b>(&self, candidates: &'b [(usize, Labels)]) -> Option<&'b (usize, Labels)> {
        let (head, values) = (self.head, &self.layout.values);
        let is_label = |column: usize| {
            head.holds(column) == Holds::Label || !super::layout::is_numeric(head, column)
        };
        let is_said = |column: usize| {
            head.source.choices.has("group") || values[..] == [column] && is_label(column)
        };
        // Several columns of measurements are the conditions themselves.
        let is_wide = values.len() > 1 && (self.layout.test.is_none() || self.effects().is_some())
            || head.source.choices.has("value");
        // A reporter assay's classes are only bins of what it measured for each sequence.
        let is_assay = self.layout.test.is_none()
            && self.layout.taken.0.iter().any(|role| role.0 == "sequence");
        let is_wide = is_wide || is_assay && values.iter().any(|&at| !is_label(at));
        let fitting = candidates.iter().filter(|(column, labels)| {
            let is_named = head.heading(*column).says_group();
            (2..=limits::CONDITIONS).contains(&labels.names.len())
                && (is_said(*column)
                    || self.is_long(labels) && self.layout.measure != Some(*column)
                    || !is_wide && is_label(*column) && (is_named || self.lists_markers(labels)))
        });
        // Of a group's number and its name, the name reads better.
        fitting.min_by_key(|(column, labels)| {
            let is_numbered = super::layout::is_numeric(head, *column);
            (!self.is_long(labels), !head.heading(*column).says_group(), is_numbered)
        })
    }

    pub fn reshape(&self, keys: &[Key], column: usize, labels: &Labels) -> Result<Reshaped> {
        let (rows, group) = (self.subjects.len(), self.head.label(column));
        let cells = self.firsts.len() * labels.names.len();
        let is_long = self.is_long(labels);
        let hits =
            self.is_significant.as_ref().map_or(rows, |all| all.iter().filter(|&&is| is).count());
        let lists_all = rows as f64 >= COMPLETE * cells as f64 || 2 * hits < rows;
        let mut roles = vec![("group", column)];
        let (values, notice) = match self.layout.measure.zip(self.measures) {
            Some((measure, values)) if is_long && lists_all => {
                roles.push(("value", measure));
                let notice = format!(
                    "It has rows for each {group}, so each of the {} is a condition, with the values of {}.",
                    labels.names.len(),
                    self.head.label(measure)
                );
                (Some(values), Some(notice))
            }
            _ => (None, None),
        };
        let (is_member, notice) = match values {
            Some(_) => (vec![true; rows], notice),
            None => self.members(labels, &mut roles),
        };
        if values.is_none() && self.repeats() == 0 {
            let label =
                |(row, &is): (usize, &bool)| labels.name(row).filter(|_| is).map(str::to_owned);
            let cells = Cells::Labels(is_member.iter().enumerate().map(label).collect());
            return Ok(Reshaped {
                keys: keys.to_vec(),
                columns: vec![Column { name: group, cells }],
                roles,
                notice,
            });
        } else if cells > limits::VALUES {
            return Err(self
                .head
                .source
                .refuse(limits::TOO_MANY_VALUES, "Give fewer rows or groups"));
        }
        let mut table = vec![vec![None; self.firsts.len()]; labels.names.len()];
        // The first of two rows for one pair counts.
        for row in (0..rows).rev().filter(|&row| is_member[row]) {
            let (subject, Some(label)) = (self.subjects[row], labels.rows[row]) else { continue };
            if values.is_none() {
                table.iter_mut().for_each(|of_group| _ = of_group[subject].get_or_insert(0.0));
            }
            table[label as usize][subject] = values.map_or(Some(1.0), |all| all[row]);
        }
        let column = |(name, cells): (&String, _)| Column {
            name: name.clone(),
            cells: Cells::Numbers(cells),
        };
        let mut columns: Vec<Column> = labels.names.iter().zip(table).map(column).collect();
        columns.sort_by(|a, b| super::label_order(&a.name).cmp(&super::label_order(&b.name)));
        Ok(Reshaped {
            keys: self.firsts.iter().map(|&row| keys[row].clone()).collect(),
            columns,
            roles,
            notice,
        })
    }

    /// In a table of markers, a row that falls in its group, or is not significant, is no member of it.
    fn members(
        &self,
        labels: &Labels,
        roles: &mut Vec<(&'static str, usize)>,
    ) -> (Vec<bool>, Option<String>) {
        let (mut is_member, mut reasons) = (vec![true; self.subjects.len()], Vec::new());
        let (Some(effects), Some(measure)) = (self.effects(), self.layout.measure) else {
            return (is_member, None);
        };
        let are_markers = self.is_long(labels) || self.layout.test.is_some();
        if !are_markers || !self.rises_in_each(labels) {
            return (is_member, None);
        }
        if effects.iter().flatten().any(|&effect| effect <= 0.0) {
            is_member.iter_mut().zip(effects).for_each(|(is, effect)| *is &= *effect > Some(0.0));
            reasons.push(format!("{} above 0", self.head.label(measure)));
            roles.push(("effect", measure));
        }
        if let Some((passes, test)) = self.is_significant.as_ref().zip(self.layout.test) {
            is_member.iter_mut().zip(passes).for_each(|(is, passes)| *is &= passes);
            reasons.push(hits::criterion(self.head, test));
            roles.push((hits::ROLE, test));
        }
        let others = is_member.iter().filter(|&&is| !is).count();
        let notice = (others > 0).then(|| {
            format!(
                "A marker of a group needs {}, which leaves out {}.",
                reasons.join(" and "),
                counted(others, "row")
            )
        });
        (is_member, notice)
    }
}
