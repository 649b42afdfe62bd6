//! The run that a follow-up starts from.

use super::{FileId, Role};
use crate::analyses::Analysis;
use std::collections::BTreeMap;

/// What a draft was before a follow-up changed it.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Origin {
    pub question: Analysis,
    pub input: Option<FileId>,
    pub roles: Vec<(FileId, Role)>,
    pub options: BTreeMap<String, String>,
}

impl Origin {
    pub fn role_of(&self, id: FileId) -> Option<Role> {
        self.roles.iter().find(|held| held.0 == id).map(|held| held.1)
    }
}
