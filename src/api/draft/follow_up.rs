//! The drafts that follow from a run: of one of its motifs, of a region, or of a file that it wrote.

use super::origin::Origin;
use super::{
    CONTROL, Draft, DraftFile, FileId, GENOME, LIBRARY, Role, Seen, Standing, Use, is_part_of,
};
use crate::analyses::{Analysis, roles_of};
use crate::job::input::{GENES, INPUT, SAMPLE};
use crate::job::settings::FileKind;
use crate::job::{FollowUp, StartsFrom};

/// A follow-up, with the analysis that declares it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Offer {
    pub analysis: Analysis,
    pub follow_up: &'static FollowUp,
}

impl Offer {
    pub fn all() -> impl Iterator<Item = Self> {
        Analysis::ALL.iter().flat_map(|&analysis| {
            analysis.follow_ups().iter().map(move |follow_up| Self { analysis, follow_up })
        })
    }

    pub fn of_region() -> Option<Self> {
        Self::all().find(|offer| offer.follow_up.subject == StartsFrom::Region)
    }

    /// Whether the form can ask for its input, which most users have at hand.
    fn is_always_made(self) -> bool {
        self.follow_up.subject == StartsFrom::Motif(INPUT)
            || self.analysis.takes(FileKind::Sequences)
    }
}

pub struct Continued<T> {
    pub draft: Draft<T>,
    /// Whether nothing is left for the user to give or to choose.
    pub is_settled: bool,
}

impl<T: Clone> Draft<T> {
    pub(super) fn note_origin(&mut self) {
        let roles = self.files.iter().filter_map(|file| Some((file.id, file.role?))).collect();
        let (question, input) = (self.plan().analysis, self.input().map(|input| input.id));
        self.origin = Some(Origin { question, input, roles, options: self.options.clone() });
    }

    /// Takes back what a follow-up changed. A file that the user has added since keeps its role.
    pub(super) fn return_to_origin(&mut self) {
        let Some(origin) = self.origin.take() else { return };
        self.files.retain(|file| !file.is_made);
        let is_added = |file: &&DraftFile<T>| origin.role_of(file.id).is_none();
        let taken: Vec<Role> =
            self.files.iter().filter(is_added).filter_map(|file| file.role).collect();
        for file in &mut self.files {
            if let Some(role) = origin.role_of(file.id) {
                file.role = Some(role).filter(|role| *role == SAMPLE || !taken.contains(role));
            }
        }
        (self.question, self.options) = (Some(origin.question), origin.options);
    }

    /// The input that the run before this one had, if this analysis takes it.
    fn earlier_input(&self, analysis: Analysis) -> Option<&DraftFile<T>> {
        self.files.iter().find(|file| {
            matches!(file.standing, Standing::SetAside { role: Some(INPUT), .. })
                && file.kind().is_some_and(|kind| analysis.takes(kind))
        })
    }

    fn has_input_for(&self, analysis: Analysis) -> bool {
        // The files of a saved run are read after its result is shown.
        let usual = || self.question?.about().inputs.first().copied();
        let kind = self.input().and_then(|input| input.kind().or_else(usual));
        kind.is_some_and(|kind| analysis.takes(kind))
    }

    /// What can be done with a motif of this draft's run.
    pub fn offers(&self) -> Vec<Offer> {
        let mut first = self.clone();
        first.return_to_origin();
        let is_possible = |offer: &Offer| {
            offer.follow_up.subject != StartsFrom::Region
                && (offer.is_always_made()
                    || first.has_input_for(offer.analysis)
                    || first.earlier_input(offer.analysis).is_some())
        };
        Offer::all().filter(is_possible).collect()
    }

    /// The inputs and then the control, as `differential` orders its sets.
    fn sets(&self) -> Vec<FileId> {
        let of = |role| self.files.iter().filter(move |file| file.role == Some(role));
        [INPUT, SAMPLE, CONTROL].into_iter().flat_map(of).map(|file| file.id).collect()
    }

    /// Makes the files of the run before this one the draft's, and sets this run's aside.
    fn swap_with_earlier(&mut self) {
        let mut earlier = Vec::new();
        for file in &mut self.files {
            match file.standing {
                Standing::SetAside { role, .. } => earlier.push((file.id, role)),
                // It was the earlier run's too.
                Standing::Carried => {}
                _ => file.set_aside(None),
            }
        }
        earlier.into_iter().for_each(|(id, role)| self.give_role(id, role));
        self.options.clear();
    }

    fn ask(&mut self, Offer { analysis, follow_up }: Offer) {
        self.question = Some(analysis);
        self.example = None;
        let settings = follow_up.settings.iter().map(|&(name, value)| (name.into(), value.into()));
        self.options.extend(settings);
    }

    /// `motif` is a file's name, its content and what it holds. `sample` is the place among the
    /// compared sets of the one that the motif was shown for.
    pub fn with_motif(
        &self,
        offer: Offer,
        (name, content, seen): (&str, T, Seen),
        sample: Option<usize>,
    ) -> Continued<T> {
        let (mut next, analysis) = (self.clone(), offer.analysis);
        let role =
            if let StartsFrom::Motif(role) = offer.follow_up.subject { role } else { LIBRARY };
        // Painting the fold of a region keeps that region.
        if self.plan().analysis == analysis && role != INPUT && self.has_input_for(analysis) {
            next.files.retain(|file| !file.is_made);
        } else {
            next.return_to_origin();
        }
        if role != INPUT && !next.has_input_for(analysis) {
            match next.earlier_input(analysis).filter(|_| !offer.is_always_made()) {
                Some(_) => next.swap_with_earlier(),
                None => {
                    next.mark_as_run();
                    next.start_clean();
                }
            }
        }
        let sets = next.sets();
        let compares = next.plan().analysis.takes_several() && sets.len() > 1 && role != INPUT;
        if next.origin.is_none() {
            next.note_origin();
        }
        let sample = sample.and_then(|at| sets.get(at).copied()).filter(|_| compares);
        // What stood in for the input stays that, whichever other files are put away.
        let input = sample.or(next.input().map(|input| input.id)).filter(|_| role != INPUT);
        let former = next.input().map(|input| input.id);
        for file in &mut next.files {
            let is_other_set = sample.is_some() && matches!(file.role, Some(INPUT | SAMPLE));
            if Some(file.id) == input {
                file.role = Some(INPUT);
            } else if is_other_set || file.role == Some(role) || Some(file.id) == former {
                file.role = None;
            }
        }
        let mut made = DraftFile::new(&next.free_name(name), content);
        made.note_read(Some(seen));
        (made.role, made.is_role_chosen, made.is_made) = (Some(role), true, true);
        next.files.push(made);
        next.options.remove(role);
        next.ask(offer);
        let is_ambiguous = compares && sample.is_none();
        if !is_ambiguous {
            next.put_away_unasked();
        }
        Continued { is_settled: !is_ambiguous && next.plan().lack.is_none(), draft: next }
    }

    /// The files that only the origin has a use for need no notice.
    fn put_away_unasked(&mut self) {
        let plan = self.plan();
        let unasked = |file: &&mut DraftFile<T>| matches!(plan.use_of(file.id), Use::NotAsked(_));
        self.files.iter_mut().filter(unasked).for_each(|file| file.role = None);
    }

    /// `settings` name the region.
    pub fn with_region(&self, offer: Offer, settings: [(&str, String); 2]) -> Continued<T> {
        let mut next = self.clone();
        if next.origin.is_none() {
            next.note_origin();
        }
        next.options.extend(settings.map(|(name, value)| (name.into(), value)));
        next.ask(offer);
        next.put_away_unasked();
        Continued { is_settled: next.plan().lack.is_none(), draft: next }
    }

    /// The same job, with `key=value` in place of that key's entry in a setting's list.
    pub fn with_entry(&self, setting: &str, key: &str, value: &str) -> Continued<T> {
        let (mut next, start) = (self.clone(), format!("{key}="));
        let entry = start.clone() + &value.replace([',', '='], " ");
        let kept = self.option(setting).into_iter().flat_map(|list| list.split(','));
        let all = kept.filter(|old| !old.starts_with(&start)).chain([entry.as_str()]);
        next.set(setting, &Vec::from_iter(all).join(","));
        Continued { is_settled: next.plan().lack.is_none(), draft: next }
    }

    /// Makes a file that the run wrote the input of a clean draft, with the run's genome,
    /// annotation and library. A file that can be no input, such as a model, joins the run's own.
    /// `settings` include the analysis.
    pub fn with_output(
        &self,
        (name, content, seen): (&str, T, Seen),
        settings: &[(String, String)],
    ) -> Continued<T> {
        let roles = roles_of(seen.dropped.kind);
        let beside = roles.first().filter(|_| roles.iter().all(|role| role.0 != INPUT));
        let mut next = self.clone();
        next.return_to_origin();
        next.files.retain(|file| !file.is_set_aside());
        let genome = next.holder(GENOME).map_or(String::new(), |genome| genome.name.clone());
        for file in &mut next.files {
            let is_kept = matches!(file.role, Some(GENOME | GENES | LIBRARY))
                || beside.is_some() && file.role == Some(INPUT);
            if !is_kept && (genome.is_empty() || !is_part_of(&genome, &file.name)) {
                file.set_aside(None);
            }
        }
        next.options.retain(|name, _| name == LIBRARY || beside.is_some() && name != CONTROL);
        let mut input = DraftFile::new(&next.free_name(name), content);
        input.note_read(Some(seen));
        input.role = Some(beside.map_or(INPUT, |role| role.0));
        next.files.push(input);
        (next.example, next.missing) = (None, Vec::new());
        settings.iter().for_each(|(name, value)| next.apply(name, value));
        Continued { is_settled: next.plan().lack.is_none(), draft: next }
    }
}
