//! The parts that the columns of a table of values play: what a row is about, what was measured,
//! and which group the row belongs to.

use crate::formats::sequence_table::sequence_columns;
use crate::formats::table::{Chosen, Head, Holds, Roles, number};
use crate::formats::{counted, hits, peaks};
use crate::{Error, Result};

pub const ROLES: [&str; 4] = ["id", "value", "group", hits::ROLE];

/// With more columns of few numbers, the table is a sparse matrix.
const MOST_STEPS: usize = 3;

pub struct Layout {
    pub(super) id: Option<usize>,
    pub(super) place: Option<peaks::Place>,
    /// What is compared, unless the rows turn out to be in groups.
    pub(super) values: Vec<usize>,
    /// The columns of labels that could be those groups.
    pub(super) groups: Vec<usize>,
    /// The number that goes with a group's row, such as a marker's fold change.
    pub(super) measure: Option<usize>,
    pub(super) test: Option<usize>,
    /// The columns that the table has as peaks or as sequences.
    pub(super) taken: Roles,
    pub(super) is_plain_bed: bool,
    /// Whether the header or the user says that this is a table of values.
    pub is_evident: bool,
}

pub(super) fn is_numeric(head: &Head, column: usize) -> bool {
    head.holds(column) == Holds::Effect || head.share(column, |cell| number(cell).is_some()) >= 0.5
}

impl Layout {
    /// Nothing if the table has no ids, or nothing beside them.
    pub fn find(head: &Head) -> Result<Option<Self>> {
        let peaks = peaks::Columns::find(head).ok().flatten();
        let (place, sequences) =
            (peaks.as_ref().map(|columns| columns.place), sequence_columns(head));
        let mut taken = peaks.as_ref().map_or(Roles::default(), |columns| columns.roles(None));
        taken.0.retain(|role| role.0 != "name");
        taken.0.extend(sequences.iter().map(|&column| ("sequence", column)));
        let free = || (0..head.width).filter(|&column| !taken.has(column));
        let found = || match &peaks {
            Some(columns) => columns.name.filter(|&name| head.holds(name) != Holds::Label),
            None => {
                let first = free()
                    .next()
                    .filter(|&at| at == 0 && (sequences.is_empty() || !is_numeric(head, 0)));
                head.subjects().into_iter().find(|&at| !taken.has(at)).or(first)
            }
        };
        let role = if head.source.choices.has("id") { "id" } else { "name" };
        let id = head.chosen(role)?.or_else(found);
        if id.is_none() && place.is_none() && sequences.is_empty() {
            return Ok(None);
        }

        let is_bookkeeping = |at: usize| {
            head.is_unnamed(at) && Some(at) < id
                || head.names_subjects(at)
                || place.is_some_and(|place| {
                    place.holds_positions(head, at) && head.holds(at) != Holds::Label
                })
        };
        let others: Vec<usize> =
            free().filter(|&at| Some(at) != id && !is_bookkeeping(at)).collect();
        let keep = |is: &dyn Fn(usize, Holds) -> bool| {
            Some(Vec::from_iter(others.iter().copied().filter(|&at| is(at, head.holds(at)))))
                .filter(|kept| !kept.is_empty())
        };
        let effects = keep(&|_, holds| holds == Holds::Effect);
        let measured = keep(&|at, holds| {
            matches!(holds, Holds::Count | Holds::Number) && head.variety(at) > 1
        });
        let labels = keep(&|at, holds| {
            holds == Holds::Label && (head.variety(at) > 1 || head.heading(at).says_group())
        });
        let named_labels =
            || keep(&|at, holds| holds == Holds::Label && head.heading(at).says_group());
        let any_numbers = || {
            keep(&|at, holds| {
                is_numeric(head, at)
                    && (place.is_none() || head.variety(at) > 1 && holds != Holds::Position)
            })
        };
        let chosen = head.all_chosen("value")?;
        let is_evident = !head.names.is_empty()
            && (effects.is_some() || id.is_some_and(|id| head.names_subjects(id)));
        // A peak's own score is no condition, where there is anything else to compare.
        let is_signal = |at: &usize| {
            peaks.as_ref().is_some_and(|peaks| peaks.signals.iter().any(|signal| signal.0 == *at))
        };
        let is_plain_bed = peaks.as_ref().is_some_and(|peaks| peaks.format == "BED");
        let has_bed_score =
            is_plain_bed && peaks.as_ref().is_some_and(|peaks| peaks.strand.is_some());
        let measured = measured
            .map(|all| {
                Vec::from_iter(
                    all.iter()
                        .copied()
                        .filter(|at| !(has_bed_score && is_signal(at) && all.len() > 2)),
                )
            })
            .filter(|all| labels.is_none() || !all.iter().all(is_signal));
        // Times and doses may be the groups of a long table.
        let steps = keep(&|at, holds| {
            matches!(holds, Holds::Count | Holds::Number) && head.has_few_values(at)
        });
        let steps = steps.filter(|all| all.len() <= MOST_STEPS).unwrap_or_default();
        let numbers = effects.or(measured);
        let values = (chosen.clone().or(numbers.clone()))
            .or_else(named_labels)
            .or_else(|| {
                labels
                    .clone()
                    .filter(|all| place.is_some() || all.iter().any(|&at| is_numeric(head, at)))
            })
            .or_else(any_numbers)
            .or(labels.clone());
        let Some(values) = values else { return Ok(None) };

        let is_label = |&at: &usize| head.holds(at) == Holds::Label || !is_numeric(head, at);
        let groups = match (head.chosen("group")?, chosen.as_deref()) {
            (Chosen::Column(column), _) => vec![column],
            (Chosen::None, _) | (_, Some([_, _, ..])) => Vec::new(),
            (_, Some([only])) if is_label(only) => vec![*only],
            _ => [labels.unwrap_or_default(), steps.clone()].concat(),
        };
        let measures = values.iter().filter(|at| !is_label(at)).chain(numbers.iter().flatten());
        let measure = measures.min_by_key(|at| steps.contains(at)).copied();
        let test = hits::columns(head)?.first().copied();
        Ok(Some(Self { id, place, values, groups, measure, test, taken, is_plain_bed, is_evident }))
    }

    pub fn roles(&self) -> Roles {
        let values = self.values.iter().map(|&column| ("value", column));
        Roles(self.id.map(|id| ("id", id)).into_iter().chain(values).collect())
    }

    /// Whether this is the plain layout with no header, in which the value follows the name.
    pub(super) fn is_name_then_value(&self, head: &Head) -> bool {
        head.names.is_empty()
            && self.place.is_none()
            && self.id == Some(0)
            && is_numeric(head, 1)
            && !head.source.choices.has("value")
    }

    /// The question to ask where one column is wanted and there are several.
    pub fn doubt(&self, head: &Head) -> Option<Error> {
        let labels: Vec<String> = self.values.iter().take(8).map(|&at| head.label(at)).collect();
        let more = if self.values.len() > labels.len() { ", …" } else { "" };
        let cause = format!(
            "{} could be the values: {}{more}",
            counted(self.values.len(), "column"),
            labels.join(", ")
        );
        let answers =
            self.values.iter().map(|&at| (head.label(at), (at + 1).to_string())).collect();
        (self.values.len() > 1).then(|| head.ask(cause, "value", answers))
    }
}
