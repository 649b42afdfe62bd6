//! The page's form as a value: files with ids and roles, a question, and options.
//!
//! A draft holds only what the user gave or chose. All else, such as the proposed analysis or one
//! strand for RNA, is worked out by [`Draft::plan`], and so cannot outlive its cause. A run keeps a
//! copy of its draft, from which every follow-up starts.

mod arrival;
mod file;
mod fit;
mod follow_up;
mod names;
pub mod origin;
mod plan;
mod role;
mod saved;

pub use role::{BOUND, CONTROL, GENOME, LIBRARY, OPEN, Role, VALUES};
#[cfg(test)]
mod tests;

pub use file::{DraftFile, FileId, Seen, Standing, choices_for};
pub use fit::misfit;
pub use follow_up::{Continued, Offer};
pub use names::is_part_of;
pub use plan::{Changed, Lack, Plan, Use};

use crate::analyses::{Analysis, all_settings, role_beside, roles_of};
use crate::job::input::{INPUT, SAMPLE};
use origin::Origin;
use std::collections::BTreeMap;

/// `T` is whatever holds a file's bytes.
#[derive(Clone, Debug, PartialEq)]
pub struct Draft<T> {
    /// In the order that they came.
    files: Vec<DraftFile<T>>,
    /// Nothing while the files decide.
    question: Option<Analysis>,
    /// As they were typed, by the names of their settings.
    options: BTreeMap<String, String>,
    /// The files of a saved run that were too large to be saved with it.
    missing: Vec<(String, Role)>,
    /// Set while the draft is a follow-up of another.
    origin: Option<Origin>,
    /// The id of the example, while the files are its alone.
    example: Option<&'static str>,
}

impl<T> Default for Draft<T> {
    fn default() -> Self {
        let (files, question, options, missing, origin, example) = Default::default();
        Self { files, question, options, missing, origin, example }
    }
}

impl<T: Clone> Draft<T> {
    pub fn files(&self) -> &[DraftFile<T>] {
        &self.files
    }

    pub fn file(&self, id: FileId) -> Option<&DraftFile<T>> {
        self.files.iter().find(|file| file.id == id)
    }

    pub fn file_mut(&mut self, id: FileId) -> Option<&mut DraftFile<T>> {
        self.files.iter_mut().find(|file| file.id == id)
    }

    fn holder(&self, role: Role) -> Option<&DraftFile<T>> {
        self.files.iter().find(|file| file.role == Some(role))
    }

    pub fn example(&self) -> Option<&'static str> {
        self.example
    }

    pub fn missing(&self) -> impl Iterator<Item = &str> {
        self.missing.iter().map(|file| file.0.as_str())
    }

    pub fn do_without(&mut self, name: &str) {
        self.missing.retain(|file| file.0 != name);
    }

    /// Says that the files so far are those of an example, which go when other input comes.
    pub fn mark_as_example(&mut self, id: &'static str) {
        self.example = Some(id);
        self.files.iter_mut().for_each(|file| file.is_example = true);
    }

    /// From now on, new input starts a clean draft.
    pub fn mark_as_run(&mut self) {
        self.files.iter_mut().for_each(|file| file.was_run = true);
    }

    /// What the user typed or chose for a setting.
    pub fn option(&self, name: &str) -> Option<&str> {
        self.options.get(name).map(String::as_str)
    }

    /// An empty value leaves the setting to its default. A file that had this role loses it.
    pub fn set(&mut self, name: &str, value: &str) {
        if let Some(id) = self.files.iter().find(|file| file.role == Some(name)).map(|file| file.id)
        {
            self.give_role(id, None);
        }
        let of_origin = self.origin.as_mut().map(|origin| &mut origin.options);
        for options in of_origin.into_iter().chain([&mut self.options]) {
            match value.is_empty() {
                true => drop(options.remove(name)),
                false => drop(options.insert(name.into(), value.into())),
            }
        }
    }

    /// What a follow-up brought goes when another question is picked.
    pub fn pick(&mut self, question: Analysis) {
        if self.plan().analysis != question {
            self.return_to_origin();
        }
        self.question = Some(question);
    }

    /// Sets the question, a file's role or an option, as a link or an example names them.
    pub fn apply(&mut self, name: &str, value: &str) {
        let file = self.files.iter().find(|file| file.name == value).map(|file| file.id);
        // The links of earlier releases write `sample:FILE=FILE`.
        match (name, file.zip(role_named(name.split(':').next().unwrap_or(name)))) {
            ("analysis", _) => self.question = Analysis::named(value).or(self.question),
            (_, Some((id, role))) => self.assign(id, Some(role)),
            _ => self.set(name, value),
        }
    }

    /// Gives a file the role that the user chose.
    pub fn assign(&mut self, id: FileId, role: Option<Role>) {
        let former = self.input().map(|input| input.id);
        self.origin.iter_mut().for_each(|origin| origin.roles.retain(|held| held.0 != id));
        self.give_role(id, role);
        self.file_mut(id).into_iter().for_each(|file| file.is_role_chosen = true);
        if former.is_some() && former != self.input().map(|input| input.id) {
            self.options.retain(|name, _| !is_per_input(name));
        }
    }

    /// Only samples share a role. A former input serves the new one if files of its kind usually do.
    fn give_role(&mut self, id: FileId, role: Option<Role>) {
        let Some(kind) = self.file(id).map(DraftFile::kind) else { return };
        // An annotation was carried over for the sake of its genome.
        if role == Some(GENOME) && self.holder(GENOME).is_some_and(|genome| genome.id != id) {
            self.set_carried_aside();
        }
        let former = role.filter(|&role| role != SAMPLE).and_then(|role| self.holder(role));
        let former = former.filter(|former| former.id != id).map(|former| {
            let serving =
                former.kind().zip(kind).filter(|_| role == Some(INPUT)).and_then(|(own, input)| {
                    let usual = roles_of(own).first().map(|role| role.0);
                    role_beside(own, input).or(usual).filter(|&role| role != INPUT)
                });
            (former.id, serving.filter(|&role| self.holder(role).is_none_or(|file| file.id == id)))
        });
        for (id, role) in former.into_iter().chain([(id, role)]) {
            self.file_mut(id).into_iter().for_each(|file| file.take_role(role));
        }
        self.missing.retain(|file| Some(file.1) != role || file.1 == SAMPLE);
    }

    pub fn remove(&mut self, id: FileId) {
        let Some(file) = self.file(id) else { return };
        if file.is_made {
            self.return_to_origin();
            return self.question = None;
        }
        let was_input = self.input().is_some_and(|input| input.id == id);
        self.files.retain(|file| file.id != id);
        self.example = None;
        match self.holder(SAMPLE).map(|sample| sample.id).filter(|_| was_input) {
            Some(sample) => self.give_role(sample, Some(INPUT)),
            None if was_input && self.origin.is_none() => self.options.clear(),
            None => {}
        }
        if self.files.is_empty() {
            *self = Self::default();
        }
    }
}

/// Whether a setting means nothing once the input is replaced.
fn is_per_input(name: &str) -> bool {
    all_settings().any(|setting| setting.is_per_input && setting.name == name)
}

fn role_named(name: &str) -> Option<Role> {
    let settings = all_settings().map(|setting| setting.name.as_str());
    [INPUT, SAMPLE].into_iter().chain(settings).find(|&role| role == name)
}
