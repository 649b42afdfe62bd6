//! Which roles a file can take, and which analysis suits the files, from what the analyses declare.

use super::Analysis;
use crate::job::input::{INPUT, SAMPLE};
use crate::job::settings::{FileKind, Setting};
use crate::job::{Dropped, StartsFrom};

pub fn all_settings() -> impl Iterator<Item = &'static Setting> + Clone {
    Analysis::ALL.iter().flat_map(|analysis| analysis.settings())
}

fn can_be_input(kind: FileKind) -> bool {
    Analysis::ALL.iter().any(|analysis| analysis.about().inputs.contains(&kind))
}

impl Analysis {
    /// Other tables of intervals are read as peaks, where a job names one as its input.
    #[doc(hidden)]
    pub fn takes(self, input: FileKind) -> bool {
        self.about().inputs.contains(&if can_be_input(input) { input } else { FileKind::Peaks })
    }

    /// Whether one of its follow-ups gives a motif this role.
    pub(crate) fn takes_motif_as(self, role: &'static str) -> bool {
        self.follow_ups().iter().any(|follow_up| follow_up.subject == StartsFrom::Motif(role))
    }
}

/// The roles that a file of this kind can take, each with its label. The likeliest is first.
pub fn roles_of(kind: FileKind) -> Vec<(&'static str, &'static str)> {
    let role = |setting: &'static Setting| (setting.name.as_str(), setting.label);
    let usual = all_settings().filter(|setting| setting.usual_files.contains(&kind)).map(role);
    let others = all_settings().filter(|setting| setting.other_files.contains(&kind)).map(role);
    let is_set = [FileKind::Sequences, FileKind::Peaks].contains(&kind);
    let others = is_set.then_some((SAMPLE, "Sample to compare")).into_iter().chain(others);
    let others =
        others.chain((kind == FileKind::Contacts).then_some((SAMPLE, "Sample to compare")));
    let mut roles = Vec::new();
    // Genes may be meant as peaks, and names as the promoters of genes.
    let is_input =
        can_be_input(kind) || [FileKind::Genes, FileKind::Names, FileKind::Values].contains(&kind);
    for role in usual.chain(is_input.then_some((INPUT, "Input"))).chain(others) {
        if !roles.contains(&role) {
            roles.push(role);
        }
    }
    roles
}

/// The role in which a file usually serves an input of another kind, as peaks do beside a map.
pub fn role_beside(kind: FileKind, input: FileKind) -> Option<&'static str> {
    let serves = |setting: &&Setting| setting.takes(kind) && setting.usual_beside.contains(&input);
    all_settings().find(serves).map(|setting| setting.name.as_str())
}

/// The analysis that best suits the files, which are given by their roles, and the method that they call for.
pub fn proposed(file: &dyn Fn(&str) -> Option<Dropped>) -> (Analysis, Option<&'static str>) {
    let proposals: Vec<_> =
        Analysis::ALL.iter().map(|&analysis| (analysis, analysis.proposal(file))).collect();
    let fitting = proposals
        .iter()
        .filter(|(analysis, _)| file(INPUT).is_some_and(|input| analysis.takes(input.kind)));
    let best = fitting.rev().max_by_key(|(_, proposal)| proposal.suitability);
    let method = proposals.iter().find_map(|(_, proposal)| proposal.method);
    (best.map_or(Analysis::ALL[0], |&(analysis, _)| analysis), method)
}
