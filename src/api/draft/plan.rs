//! What a draft would run, and all that the page shows of that beforehand.

use super::{BOUND, Draft, DraftFile, FileId, GENOME, LIBRARY, Role, Standing, VALUES, is_part_of};
use crate::analyses::{Analysis, all_settings, proposed};
use crate::job::OTHER_CHIP;
use crate::job::input::settings::{Interpretation, StrandChoice};
use crate::job::input::strand::STRAND;
use crate::job::input::{Choices, GENES, INPUT, SAMPLE};
use crate::job::settings::{
    Accepts, COLUMNS, Choice, FileKind, METHOD, Setting, Settings, Values, plain,
};
use serde_json::Value;

/// What the run would do with a file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Use {
    As(Role),
    /// It is read with the file that it belongs to, as an index is.
    Companion,
    /// The question has no use for a file in this role.
    NotAsked(Role),
    NoRole,
    /// It belongs to the run that this one follows up.
    OfOrigin,
    SetAside,
    /// It is being read, or cannot be.
    Unread,
}

impl Use {
    pub fn is_read(self) -> bool {
        matches!(self, Self::As(_) | Self::Companion)
    }

    pub fn role(self) -> Option<Role> {
        if let Self::As(role) | Self::NotAsked(role) = self { Some(role) } else { None }
    }
}

/// What keeps a draft from being run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lack {
    Reading,
    /// A file that a saved run did not keep.
    Missing,
    Input,
    /// There is a list of names, and nothing that they name.
    Sequences,
    Genome,
    Annotation,
}

/// A setting that is not left to its default, and names no file.
#[derive(Clone, Debug, PartialEq)]
pub struct Changed {
    pub setting: &'static Setting,
    pub value: String,
    /// Whether the files called for it, and not the user.
    pub is_proposed: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    pub analysis: Analysis,
    /// The questions that the input allows.
    pub questions: Vec<Analysis>,
    /// Empty where the analysis has only one.
    pub method: String,
    pub job: Values,
    pub input: Option<(FileId, Option<FileKind>)>,
    pub uses: Vec<(FileId, Use)>,
    pub changed: Vec<Changed>,
    pub lack: Option<Lack>,
}

impl Plan {
    pub fn use_of(&self, id: FileId) -> Use {
        self.uses.iter().find(|file| file.0 == id).map_or(Use::Unread, |file| file.1)
    }

    pub fn holder(&self, role: Role) -> Option<FileId> {
        self.uses.iter().find(|file| file.1 == Use::As(role)).map(|file| file.0)
    }

    pub fn input_kind(&self) -> Option<FileKind> {
        self.input?.1
    }

    pub fn json(&self) -> String {
        Value::from(self.job.clone()).to_string()
    }
}

impl<T: Clone> Draft<T> {
    /// The file that has that role, or else one that is analysed for want of it: a list of genes
    /// for their promoters, a genome to be scanned, or motifs to be compared.
    pub fn input(&self) -> Option<&DraftFile<T>> {
        let free = |role| self.holder(role).filter(|file| !file.is_role_chosen);
        let list = self.holder(BOUND).or(self.holder(VALUES));
        let stand_in = || match list {
            Some(list) => self.holder(GENES).or(self.holder(GENOME)).map(|_| list),
            None => free(GENOME)
                .filter(|genome| genome.standing == Standing::Given)
                .or(free(LIBRARY).filter(|file| file.kind() == Some(FileKind::Motifs))),
        };
        self.holder(INPUT).or_else(stand_in)
    }

    fn role_of(&self, file: &DraftFile<T>) -> Option<Role> {
        if self.input().is_some_and(|input| input.id == file.id) { Some(INPUT) } else { file.role }
    }

    /// The input, where it is also the table of values.
    fn own_values(&self) -> Option<&DraftFile<T>> {
        let is_value = |choice: &(String, String)| choice.0 == "value" && choice.1 != "none";
        let has_others = |input: &DraftFile<T>| {
            self.holder(VALUES).is_some_and(|values| values.id != input.id)
                || self.holder(SAMPLE).is_some()
                || self.options.contains_key(VALUES)
        };
        self.input().filter(|input| {
            (input.kind() == Some(FileKind::Values) || input.columns.iter().any(is_value))
                && !has_others(input)
        })
    }

    /// The option `columns` with the choices on the cards of these files.
    fn columns<'a>(&self, files: impl Iterator<Item = &'a DraftFile<T>>) -> String
    where
        T: 'a,
    {
        let typed = self.option(COLUMNS).unwrap_or_default().to_owned();
        let chosen = files.filter(|file| !file.columns.is_empty());
        chosen.fold(typed, |text, file| Choices::amended(&text, &file.name, &file.columns))
    }

    /// The settings that bear on reading a file, as JSON. The last run's do not hold for a file
    /// that may turn out to be new input.
    pub fn reading_settings(&self, of: Option<FileId>) -> String {
        if of.and_then(|id| self.file(id)).is_some_and(|file| file.is_new && self.is_after_run()) {
            return "{}".into();
        }
        let value = |name: &str| match self.files.iter().find(|file| file.role == Some(name)) {
            _ if name == COLUMNS => Some(self.columns(self.files.iter())),
            Some(file) => Some(file.name.clone()),
            None => self.option(name).map(str::to_owned),
        };
        let mut settings = Values::new();
        for Setting { name, .. } in Interpretation::declared() {
            let value = value(&name).filter(|value| !value.is_empty());
            settings.extend(value.map(|value| (name, value.into())));
        }
        Value::from(settings).to_string()
    }

    /// The picked question if it takes the input, or else the proposed one; and the method that
    /// the files call for.
    fn analysis(&self) -> (Analysis, Option<&'static str>) {
        let samples = self.files.iter().filter(|file| matches!(file.role, Some(INPUT | SAMPLE)));
        let mut chips = samples.filter_map(|file| file.seen.filter(|seen| seen.factor.is_some()));
        let other_chip =
            chips.next().and_then(|first| chips.find(|other| other.factor != first.factor));
        let file = |role: &str| {
            if role == OTHER_CHIP {
                return other_chip.map(|seen| seen.dropped);
            }
            let held = self.files.iter().find(|file| self.role_of(file) == Some(role));
            Some(held.or(self.own_values().filter(|_| role == VALUES))?.seen?.dropped)
        };
        let ((best, method), kind) = (proposed(&file), self.input().and_then(DraftFile::kind));
        let picked = self.question.filter(|picked| kind.is_none_or(|kind| picked.takes(kind)));
        (picked.unwrap_or(best), method)
    }

    fn method(&self, analysis: Analysis, proposed: Option<&str>) -> String {
        let settings = analysis.settings();
        let is_given = |name: &str| {
            self.options.contains_key(name) || self.files.iter().any(|file| file.role == Some(name))
        };
        let implying = settings.iter().find(|one| one.implies_method && is_given(&one.name));
        let implied = implying.and_then(|setting| setting.methods.first().copied());
        let method = self.option(METHOD).or(implied).or(proposed).map(str::to_owned);
        let setting = settings.iter().find(|setting| setting.name == METHOD);
        setting.map(|setting| method.unwrap_or(plain(&setting.default))).unwrap_or_default()
    }

    fn uses(&self, analysis: Analysis, settings: &[&'static Setting]) -> Vec<(FileId, Use)> {
        let input_kind = self.input().and_then(DraftFile::kind);
        let is_asked = |role: Role| match role {
            INPUT => true,
            SAMPLE => analysis.takes_several(),
            role => settings.iter().any(|setting| setting.name == role),
        };
        // Peaks beside a map are a track to one question, and CTCF's peaks to another.
        let other_role = |file: &DraftFile<T>| {
            let (kind, input) = (file.kind().filter(|_| !file.is_role_chosen)?, input_kind?);
            let serves = |setting: &&&'static Setting| {
                setting.takes(kind)
                    && setting.usual_beside.contains(&input)
                    && self.holder(setting.name.as_str()).is_none()
            };
            settings.iter().find(serves).map(|setting| setting.name.as_str())
        };
        let own = |file: &DraftFile<T>| match self.role_of(file) {
            _ if file.is_new || file.is_read && file.seen.is_none() => Use::Unread,
            Some(role) if is_asked(role) => Use::As(role),
            Some(role) => other_role(file).map_or(Use::NotAsked(role), Use::As),
            None if file.is_set_aside() => Use::SetAside,
            None => match self.origin.as_ref().and_then(|origin| origin.role_of(file.id)) {
                Some(_) => Use::OfOrigin,
                None => Use::NoRole,
            },
        };
        let with_companions = |file: &DraftFile<T>| {
            let owner = self.files.iter().find(|other| {
                other.id != file.id && other.role.is_some() && is_part_of(&other.name, &file.name)
            });
            // The readers of a second map find its bins and weights by their names.
            let is_of_map = matches!(file.kind(), Some(FileKind::Bins | FileKind::Weights))
                && input_kind == Some(FileKind::Contacts)
                && !file.is_role_chosen;
            match own(file) {
                Use::NoRole if is_of_map || owner.is_some_and(|owner| own(owner).is_read()) => {
                    Use::Companion
                }
                own => own,
            }
        };
        self.files.iter().map(|file| (file.id, with_companions(file))).collect()
    }

    fn lack(&self, job: &Values) -> Option<Lack> {
        use FileKind::{Genes, Names, Peaks, Values};
        let is_pending = |file: &DraftFile<T>| {
            file.is_new || !file.is_read || file.standing == Standing::Unchecked
        };
        let has_list = self.holder(BOUND).or(self.holder(VALUES)).is_some();
        match self.input().and_then(DraftFile::kind) {
            _ if self.files.iter().any(is_pending) => Some(Lack::Reading),
            // Links need genes, and no letters.
            Some(Peaks)
                if job["analysis"] == Analysis::Targets.name() && !job.contains_key(LIBRARY) =>
            {
                (!job.contains_key(GENES))
                    .then_some(Lack::Annotation)
                    .or((!self.missing.is_empty()).then_some(Lack::Missing))
            }
            Some(Peaks | Genes | Names | Values) if !job.contains_key(GENOME) => Some(Lack::Genome),
            _ if !self.missing.is_empty() => Some(Lack::Missing),
            None if has_list => Some(Lack::Sequences),
            None => Some(Lack::Input),
            Some(Names | Values) if !job.contains_key(GENES) => Some(Lack::Annotation),
            Some(_) => None,
        }
    }

    /// Any other question than a follow-up's own is asked of its origin's input.
    fn questions(&self, current: Analysis) -> Vec<Analysis> {
        let mut first = self.clone();
        first.return_to_origin();
        let [own, kind] = [self, &first].map(|draft| draft.input()?.kind());
        let is_allowed = |one: &Analysis| {
            if *one == current { own } else { kind }.is_some_and(|kind| one.takes(kind))
        };
        Analysis::ALL.iter().copied().filter(is_allowed).collect()
    }

    pub fn plan(&self) -> Plan {
        let (analysis, proposed_method) = self.analysis();
        let method = self.method(analysis, proposed_method);
        let settings: Vec<&'static Setting> =
            analysis.settings().iter().filter(|setting| setting.bears_on(&method)).collect();
        let uses = self.uses(analysis, &settings);
        let used = || self.files.iter().zip(&uses).filter(|(_, used)| used.1.is_read());
        let named = |role| used().filter(move |(_, used)| used.1 == Use::As(role));
        let name = |(file, _): (&DraftFile<T>, _)| Value::from(file.name.as_str());

        let mut job = Values::new();
        job.insert("analysis".into(), analysis.name().into());
        let mut inputs: Vec<Value> = named(INPUT).chain(named(SAMPLE)).map(name).collect();
        let inputs = if inputs.len() > 1 { Some(inputs.into()) } else { inputs.pop() };
        job.extend(inputs.map(|inputs| (INPUT.to_owned(), inputs)));

        let is_rna = self.input().and_then(|input| input.seen).is_some_and(|seen| seen.is_rna);
        let mut changed = Vec::new();
        for setting in settings {
            let (key, default) = (setting.name.as_str(), plain(&setting.default));
            let own = self.own_values().filter(|_| key == VALUES).map(|file| file.name.as_str());
            if let Some(file) = named(key).map(name).next().or(own.map(Value::from)) {
                job.insert(key.into(), file);
                continue;
            }
            let chosen = self.option(key).filter(|value| suits(setting, value));
            let proposed = match key {
                METHOD => Some(method.as_str()).filter(|&method| method != default),
                STRAND => is_rna.then_some(StrandChoice::Given.word()),
                _ => None,
            };
            // A choice of the default library keeps a job from taking one that suits its genome.
            let value = chosen.or(proposed).filter(|&value| value != default || key == LIBRARY);
            let Some(value) = value else { continue };
            job.insert(key.into(), value.into());
            changed.push(Changed { setting, value: value.into(), is_proposed: chosen.is_none() });
        }
        let columns = self.columns(used().map(|(file, _)| file));
        job.extend((!columns.is_empty()).then(|| (COLUMNS.to_owned(), columns.into())));

        let (questions, lack) = (self.questions(analysis), self.lack(&job));
        let input = self.input().map(|input| (input.id, input.kind()));
        Plan { analysis, questions, method, job, input, uses, changed, lack }
    }
}

/// A word such as "shuffled" means something to one analysis, and would be a file's name to another.
fn suits(setting: &Setting, value: &str) -> bool {
    let knows =
        |one: &Setting| matches!(one.accepts, Accepts::File(words) if words.contains(&value));
    knows(setting) || !all_settings().any(|other| other.name == setting.name && knows(other))
}
