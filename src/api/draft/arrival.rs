//! Files that arrive: the role that each takes, and whether they start a clean draft.

use super::names::{is_activity, is_control, is_open_chromatin, is_part_of};
use super::{
    BOUND, CONTROL, Draft, DraftFile, FileId, GENOME, LIBRARY, OPEN, Role, Seen, Standing, VALUES,
    is_per_input,
};
use crate::analyses::{role_beside, roles_of};
use crate::job::input::{GENES, INPUT, SAMPLE};
use crate::job::settings::FileKind::{
    self, Contacts, Genes, Genome, Motifs, Names, Peaks, Protein, Sequences, Values, Variants,
};

/// Beside peaks or contacts, fewer sequences than this are a small genome.
const FEW_CHROMOSOMES: u64 = 100;

/// A file that has been read, and is still to be given a role.
struct Fresh {
    id: FileId,
    seen: Seen,
    kind: FileKind,
    is_control: bool,
    /// Whether it holds the open peaks beside a ChIP.
    is_open: bool,
    /// Whether its name on disk is that of a file which came before it.
    is_namesake: bool,
    /// Its role in linking open peaks to genes, where those came too.
    linking: Option<Role>,
}

impl<T: Clone> Draft<T> {
    /// Adds a file, which [`Self::place`] gives a role once it has been read. `is_same` tells
    /// whether a file of its name is this very one, which it then replaces.
    pub fn add(&mut self, name: &str, content: T, is_same: impl Fn(&T) -> bool) -> FileId {
        self.example = None;
        let is_outdated = |file: &DraftFile<T>| {
            let is_unreadable = file.is_read && file.seen.is_none();
            file.given_name == name && (is_unreadable || is_same(&file.content))
        };
        let former = self.files.iter().find(|file| is_outdated(file)).map(|file| file.id);
        if let Some(former) = former.and_then(|id| self.file_mut(id))
            && !former.was_run
            && former.role.is_some()
        {
            (former.content, former.is_read, former.standing) = (content, false, Standing::Given);
            return former.id;
        }
        let of_origin = self.origin.as_ref().and_then(|origin| origin.input);
        let inputs = [self.input().map(|input| input.id), of_origin];
        if former.is_some() && inputs.contains(&former) {
            self.start_clean();
        }
        self.files.retain(|file| Some(file.id) != former);
        let mut file = DraftFile { is_new: true, ..DraftFile::new(name, content) };
        // The file at hand keeps the name, and one that has had its run makes way.
        let free = self.free_name(name);
        match self.files.iter_mut().find(|other| other.name == name && other.was_run) {
            Some(earlier) => earlier.name = free,
            None => file.name = free,
        }
        if let Some(at) = self.missing.iter().position(|missing| missing.0 == name) {
            (file.role, file.is_new) = (Some(self.missing.remove(at).1), false);
        }
        let id = file.id;
        self.files.push(file);
        id
    }

    /// Gives roles to files that came together. If one of them is new input, all that belonged to
    /// the input before it goes: its options, and after a run its question and files too.
    pub fn place(&mut self, ids: &[FileId]) {
        let fresh = self.fresh(ids);
        self.files.iter_mut().filter(|file| ids.contains(&file.id)).for_each(|file| {
            if std::mem::take(&mut file.is_new) {
                file.take_role(None);
                file.was_run = false;
            }
        });
        let is_after_run = self.is_after_run();
        let mut placed = self.clone();
        placed.give_roles(&fresh, is_after_run);
        let has_new_input =
            placed.input().is_some_and(|input| fresh.iter().any(|file| file.id == input.id));
        if is_after_run && (has_new_input || self.is_left_for(&fresh)) {
            self.start_clean();
            self.give_roles(&fresh, false);
            return self.carry_over();
        }
        if has_new_input && self.holder(INPUT).is_some_and(|former| former.kind() != Some(Motifs)) {
            placed.return_to_origin();
            placed.options.clear();
            let is_outdated = |file: &&mut DraftFile<T>| {
                file.role.is_some_and(is_per_input) && !ids.contains(&file.id)
            };
            placed.files.iter_mut().filter(is_outdated).for_each(|file| file.take_role(None));
        }
        *self = placed;
        if has_new_input {
            self.carry_over();
        }
    }

    pub(super) fn is_after_run(&self) -> bool {
        self.files.iter().any(|file| file.was_run && !file.is_set_aside())
    }

    fn fresh(&self, ids: &[FileId]) -> Vec<Fresh> {
        let new = self.files.iter().filter(|file| file.is_new && ids.contains(&file.id));
        let described = new.filter_map(|file| {
            let is_namesake = self.files.iter().any(|other| {
                other.id != file.id && other.given_name == file.given_name && !other.was_run
            });
            let (seen, kind) = (file.seen?, file.kind()?);
            let is_open = kind == Peaks && seen.factor.is_none() && is_open_chromatin(&file.name);
            Some(Fresh {
                id: file.id,
                seen,
                kind,
                is_control: is_control(&file.name),
                is_open,
                is_namesake,
                linking: None,
            })
        });
        let mut fresh: Vec<Fresh> = described.collect();
        // With no ChIP beside them, or where there are several, open peaks are samples themselves.
        let held = self.holder(INPUT).filter(|_| fresh.iter().all(|file| file.is_open));
        let mut all = fresh.iter().map(|file| file.seen).chain(held.and_then(|input| input.seen));
        if !all.any(|seen| seen.factor.is_some())
            || fresh.iter().filter(|file| file.is_open).count() > 1
        {
            fresh.iter_mut().for_each(|file| file.is_open = false);
        }
        // Several controls are samples like any others, as a job has only one.
        for kind in [Sequences, Peaks] {
            if fresh.iter().filter(|file| file.kind == kind && file.is_control).count() > 1 {
                let alike = fresh.iter_mut().filter(|file| file.kind == kind);
                alike.for_each(|file| (file.is_control, file.is_namesake) = (false, true));
            }
        }
        self.note_linking(&mut fresh);
        let rank = |file: &Fresh| match file.kind {
            _ if file.linking.is_some() => 4,
            Contacts | Variants => 0,
            Peaks => 1 + u8::from(file.is_control || file.is_open),
            _ => 3 + u8::from(file.is_control),
        };
        let mut ranked = Vec::new();
        for wanted in 0..5 {
            ranked.extend(fresh.extract_if(.., |file| rank(file) == wanted));
        }
        ranked
    }

    /// Beside genes and one set of open peaks, a map and H3K27ac serve to link the two.
    fn note_linking(&self, fresh: &mut [Fresh]) {
        let name = |id: FileId| self.file(id).map_or("", |file| &file.name);
        let held = self.holder(INPUT).and_then(|input| Some((input.id, input.kind()?)));
        let all = Vec::from_iter(
            fresh
                .iter()
                .map(|file| (file.id, file.kind))
                .chain(held.filter(|_| !self.is_after_run())),
        );
        let count = |kind: FileKind| all.iter().filter(|file| file.1 == kind).count();
        let mut peaks = all.iter().filter(|file| file.1 == Peaks && !is_activity(name(file.0)));
        let is_one_open = peaks.next().is_some_and(|file| is_open_chromatin(name(file.0)))
            && peaks.next().is_none();
        let has_genes = count(Genes) > 0 || self.holder(GENES).is_some();
        for file in fresh.iter_mut().filter(|_| is_one_open && has_genes) {
            file.linking = match file.kind {
                Contacts if count(Contacts) == 1 => Some("contacts"),
                Peaks | FileKind::Track if is_activity(name(file.id)) => Some("activity"),
                _ => None,
            };
        }
    }

    /// Whether these files are the start of other work, though they could serve the last run's input.
    fn is_left_for(&self, fresh: &[Fresh]) -> bool {
        let has = |kinds: &[FileKind]| fresh.iter().any(|file| kinds.contains(&file.kind));
        match self.input() {
            Some(input) if input.is_example => has(&[Sequences, Peaks, Protein, Names, Values]),
            Some(input) if input.kind() == Some(Contacts) => has(&[Peaks]) && has(&[Genome]),
            Some(input) if input.kind() == Some(Variants) => has(&[Peaks]),
            _ => false,
        }
    }

    /// Of two files that come together, the second serves the first. One that comes later takes
    /// the place of its like.
    fn give_roles(&mut self, fresh: &[Fresh], is_after_run: bool) {
        let mut is_input_fresh = false;
        for file in fresh {
            let former = self.holder(INPUT).filter(|former| {
                former.kind() == Some(file.kind) && !former.was_run && is_control(&former.name)
            });
            let control = former.map(|former| former.id);
            let role = self.role_for(file, fresh, is_input_fresh, is_after_run);
            self.give_role(file.id, role);
            is_input_fresh |= role == Some(INPUT);
            // A control that came first was the input for want of another.
            if let Some(control) = control.filter(|_| role == Some(INPUT)) {
                self.give_role(control, Some(CONTROL));
            }
        }
    }

    fn role_for(
        &self,
        file: &Fresh,
        fresh: &[Fresh],
        is_input_fresh: bool,
        is_after_run: bool,
    ) -> Option<Role> {
        let alike = fresh
            .iter()
            .filter(|other| other.kind == file.kind && !other.is_control && !other.is_open);
        // Two files of sequences are more often an input and its control.
        let are_samples = is_input_fresh && alike.count() >= if file.kind == Peaks { 2 } else { 3 };
        let joins_samples = !is_after_run && (self.holder(SAMPLE).is_some() || file.is_namesake);
        let is_chromosomes = file.seen.dropped.records < FEW_CHROMOSOMES
            && (file.seen.is_long || !is_after_run || is_input_fresh);
        let has_genome = self.holder(GENOME).is_some_and(|genome| {
            !is_input_fresh || !genome.was_run && genome.standing == Standing::Given
        });
        let roles = roles_of(file.kind).into_iter().map(|role| role.0);
        match (file.kind, self.holder(INPUT).and_then(DraftFile::kind)) {
            _ if file.linking.is_some() => file.linking,
            (Values, Some(Peaks)) if file.seen.is_expression => Some("expression"),
            (Peaks, Some(Peaks)) if file.is_open => Some(OPEN),
            (Sequences, Some(Peaks | Contacts | Variants)) if !has_genome && is_chromosomes => {
                Some(GENOME)
            }
            (Contacts, Some(Contacts))
                if are_samples || self.holder(SAMPLE).is_some() && !is_after_run =>
            {
                Some(SAMPLE)
            }
            (Sequences | Peaks, Some(Sequences | Peaks))
                if (are_samples || joins_samples) && !file.is_control =>
            {
                Some(SAMPLE)
            }
            (Sequences | Peaks, Some(Sequences | Peaks)) | (Protein, Some(Protein))
                if is_input_fresh || file.is_control =>
            {
                Some(CONTROL)
            }
            (kind, Some(input))
                if kind == input && (is_input_fresh || file.is_namesake && !is_after_run) =>
            {
                // A map has other roles too, but those are beside peaks or variants.
                let is_second =
                    |role| if kind == Contacts { role == "versus" } else { role != INPUT };
                roles.into_iter().find(|&role| is_second(role))
            }
            (Motifs, None | Some(Motifs)) if self.holder(GENOME).is_none() => {
                let is_pair = fresh.iter().filter(|other| other.kind == Motifs).count() > 1;
                let is_input = is_pair || self.holder(INPUT).is_some();
                Some(if is_input { INPUT } else { LIBRARY })
            }
            (kind, input) => {
                input.and_then(|input| role_beside(kind, input)).or(roles.into_iter().next())
            }
        }
    }

    /// Sets the last run's files aside, and lets go of older ones and of an example's.
    pub(super) fn start_clean(&mut self) {
        self.files.retain(|file| !file.is_set_aside() && !file.is_example);
        let origin = self.origin.take();
        for file in self.files.iter_mut().filter(|file| file.was_run) {
            file.role =
                file.role.filter(|_| !file.is_made).or_else(|| origin.as_ref()?.role_of(file.id));
            file.set_aside(None);
        }
        *self = Self { files: std::mem::take(&mut self.files), ..Self::default() };
    }

    /// Input that is read against a genome takes the last run's, with its indexes and annotation.
    fn carry_over(&mut self) {
        self.set_carried_aside();
        let needs_genome = match self.holder(INPUT) {
            Some(input) => matches!(input.kind(), Some(Peaks | Variants | Contacts)),
            None => self.holder(BOUND).or(self.holder(VALUES)).is_some(),
        };
        let had = |file: &DraftFile<T>, had: Role| matches!(file.standing, Standing::SetAside { role, .. } if role == Some(had));
        let genome = self.files.iter().find(|file| had(file, GENOME));
        let Some(genome) = genome.filter(|_| needs_genome && self.holder(GENOME).is_none()) else {
            return;
        };
        let (name, has_genes) = (genome.name.clone(), self.holder(GENES).is_some());
        for file in &mut self.files {
            let role = [GENOME, GENES].into_iter().find(|&role| had(file, role));
            if is_part_of(&name, &file.name) || role == Some(GENES) && !has_genes {
                (file.role, file.standing, file.was_run) = (role, Standing::Unchecked, false);
            }
        }
    }

    pub(super) fn set_carried_aside(&mut self) {
        let is_carried = |file: &&mut DraftFile<T>| {
            !file.was_run && matches!(file.standing, Standing::Carried | Standing::Unchecked)
        };
        self.files.iter_mut().filter(is_carried).for_each(|file| file.set_aside(None));
    }

    /// The input and the carried genome, if that is still to be checked against it.
    pub fn to_check(&self) -> Option<[&DraftFile<T>; 2]> {
        let genome = self.holder(GENOME).filter(|genome| genome.standing == Standing::Unchecked)?;
        Some([self.input()?, genome])
    }

    /// Takes the outcome of that check, which is why the genome does not fit, if it does not.
    pub fn note_fit(&mut self, misfit: Option<String>) {
        for file in self.files.iter_mut().filter(|file| file.standing == Standing::Unchecked) {
            match &misfit {
                None => file.standing = Standing::Carried,
                Some(why) => file.set_aside((file.role == Some(GENOME)).then(|| why.clone())),
            }
        }
    }
}
