//! A draft as a saved run holds it, which is as a job and the files that the job names.

use super::{Draft, DraftFile, Role, role_named};
use crate::analyses::Analysis;
use crate::job::input::strand::STRAND;
use crate::job::input::{Choices, INPUT, SAMPLE};
use crate::job::settings::{COLUMNS, METHOD, Setting, Values, plain};
use serde_json::Value;

impl<T: Clone> Draft<T> {
    /// The job of the run that this one follows up.
    pub fn origin_job(&self) -> Option<String> {
        let mut first = self.origin.as_ref().map(|_| self.clone())?;
        first.return_to_origin();
        first.input().map(|_| first.plan().json())
    }

    /// The files that the run reads, and those that its own follow-ups would.
    pub fn to_save(&self) -> Vec<&DraftFile<T>> {
        let mut first = self.clone();
        first.return_to_origin();
        let plans = [self.plan(), first.plan()];
        let is_read =
            |file: &&DraftFile<T>| plans.iter().any(|plan| plan.use_of(file.id).is_read());
        self.files.iter().filter(is_read).collect()
    }

    /// The draft of a job, whose files are still to be read. `left_out` are the names of those
    /// that it may have had beside them.
    pub fn of_job(
        job: &str,
        origin_job: Option<&str>,
        files: Vec<(String, T)>,
        left_out: &[String],
    ) -> Self {
        let files = files.into_iter().map(|(name, content)| DraftFile::new(&name, content));
        let mut draft = Self { files: files.collect(), ..Self::default() };
        if let Some(origin_job) = origin_job {
            draft.take_on(origin_job, left_out);
            draft.note_origin();
        }
        draft.take_on(job, left_out);
        if let Some(origin) = &draft.origin {
            // The job of a follow-up names one file at most that its origin's does not.
            let is_motif = |role| draft.question.is_some_and(|one| one.takes_motif_as(role));
            for file in &mut draft.files {
                file.is_made = file.role.is_some_and(is_motif) && origin.role_of(file.id).is_none();
            }
        }
        draft.mark_as_run();
        draft
    }

    fn take_on(&mut self, job: &str, left_out: &[String]) {
        self.files.iter_mut().for_each(|file| file.role = None);
        (self.options, self.missing) = Default::default();
        let job: Values = serde_json::from_str(job).unwrap_or_default();
        // The input comes first, as it may also be the table of values.
        let inputs = match job.get(INPUT) {
            Some(Value::Array(all)) => all.iter().collect(),
            one => Vec::from_iter(one),
        };
        for (at, name) in inputs.into_iter().enumerate() {
            self.take_file(if at == 0 { INPUT } else { SAMPLE }, &plain(name), left_out);
        }
        for (name, value) in job.iter().filter(|(name, value)| *name != INPUT && !value.is_null()) {
            let value = plain(value);
            if name == "analysis" {
                self.question = Analysis::named(&value);
            } else if name == COLUMNS {
                self.take_columns(&value);
            } else if !role_named(name).is_some_and(|role| self.take_file(role, &value, left_out)) {
                self.options.insert(name.clone(), value);
            }
        }
        // Where the job did without what its files would propose, so does the draft.
        let settings = self.question.map_or(&[][..], Analysis::settings);
        let implies_method =
            settings.iter().any(|one| one.implies_method && job.contains_key(&one.name));
        for Setting { name, default, .. } in settings {
            if name == STRAND || name == METHOD && !implies_method {
                self.options.entry(name.clone()).or_insert_with(|| plain(default));
            }
        }
    }

    /// Says whether the name is a file's.
    fn take_file(&mut self, role: Role, name: &str, left_out: &[String]) -> bool {
        if let Some(file) = self.files.iter_mut().find(|file| file.name == name) {
            (file.role, file.is_role_chosen) = (file.role.or(Some(role)), true);
            return true;
        }
        let is_missing = left_out.iter().any(|file| file == name);
        self.missing.extend(is_missing.then(|| (name.to_owned(), role)));
        is_missing
    }

    /// The choices for one file go to that file, and the rest stay an option.
    fn take_columns(&mut self, text: &str) {
        let mut in_quotes = false;
        let parts = text.split(|c: char| {
            in_quotes ^= c == '"';
            c == ',' && !in_quotes
        });
        let mut general = Vec::new();
        for part in parts {
            let is_own =
                |file: &&mut DraftFile<T>| Choices::amended(part, &file.name, &[]).is_empty();
            let choice = part.rsplit_once('=').and_then(|(key, column)| {
                Some((key.rsplit_once(':')?.1.trim().to_owned(), column.to_owned()))
            });
            match self.files.iter_mut().find(is_own).zip(choice) {
                Some((file, choice)) if !file.columns.contains(&choice) => {
                    file.columns.push(choice)
                }
                Some(_) => {}
                None => general.push(part),
            }
        }
        self.options.extend((!general.is_empty()).then(|| (COLUMNS.into(), general.join(","))));
    }
}
