//! The list of a report's factors, to which each result adds its findings in turn.

use crate::report::stored::{Factor, Kind, Member};

impl Member {
    pub(crate) fn new(kind: Kind, index: usize, id: &str) -> Self {
        Self { kind, index, id: id.into(), explained_by: None, partner: None }
    }
}

#[derive(Default)]
pub struct FactorList(pub Vec<Factor>);

impl FactorList {
    /// The factor of the discovered motif with this id.
    pub fn with_motif(&self, id: &str) -> Option<usize> {
        let is_it = |member: &Member| member.kind == Kind::Discovered && member.id == id;
        self.0.iter().position(|factor| factor.members.iter().any(is_it))
    }

    pub fn of_family(&self, name: &str) -> Option<usize> {
        let family = |name: &str| name.trim_end_matches("-like").to_owned();
        self.0.iter().position(|factor| family(&factor.name) == family(name))
    }

    /// Adds a finding to the factor that the model gave it, or else to that of its family: two forms
    /// of one family's site are one row.
    pub fn add(&mut self, home: Option<usize>, name: &str, member: Member) {
        match home.or(self.of_family(name)) {
            Some(home) => self.0[home].members.push(member),
            None => self.0.push(Factor { name: name.into(), members: vec![member] }),
        }
    }
}
