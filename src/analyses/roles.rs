//! Which role each dropped file takes, and which analysis suits them, from what the analyses declare.

use super::Analysis;
use crate::{
    framework::Dropped,
    input::{GENES, INPUT, SAMPLE},
    settings::{FileKind, METHOD, Setting},
};
use std::collections::BTreeMap;

/// Beside peaks or contacts, fewer sequences than this are a small genome.
const FEW_CHROMOSOMES: u64 = 100;
const GENOME: &str = "genome";
const CONTROL: &str = "control";
const LIBRARY: &str = "library";

/// The settings that differ from their defaults, and the input, as a form holds them.
type Form = BTreeMap<String, String>;

fn all_settings() -> impl Iterator<Item = &'static Setting> + Clone {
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
}

/// The roles that a file of this kind can take, each with its label. The likeliest is first.
pub fn roles_of(kind: FileKind) -> Vec<(&'static str, &'static str)> {
    let role = |setting: &'static Setting| (setting.name.as_str(), setting.label);
    let usual = all_settings().filter(|setting| setting.usual_files.contains(&kind)).map(role);
    let others = all_settings().filter(|setting| setting.other_files.contains(&kind)).map(role);
    let is_set = [FileKind::Sequences, FileKind::Peaks].contains(&kind);
    let others = is_set.then_some((SAMPLE, "Sample to compare")).into_iter().chain(others);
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

/// Where a form holds a file in this role. Any number of files can be samples.
pub fn key_of(role: &str, file: &str) -> String {
    if role == SAMPLE { format!("{SAMPLE}:{file}") } else { role.to_owned() }
}

/// The inputs after the first.
pub fn samples_of(form: &Form) -> Vec<String> {
    form.iter()
        .filter(|(key, file)| **key == key_of(SAMPLE, file))
        .map(|(_, file)| file.clone())
        .collect()
}

fn usual_role(kind: FileKind) -> Option<&'static str> {
    roles_of(kind).first().map(|&(role, _)| role)
}

fn is_control(name: &str) -> bool {
    ["control", "ctrl", "background", "negative", "shuffle", "unbound"]
        .iter()
        .any(|word| name.to_lowercase().contains(word))
}

/// What is already in place when a file is given its role.
struct Beside {
    input: Option<FileKind>,
    /// Whether that input was dropped together with the file.
    is_input_fresh: bool,
    has_genome: bool,
    /// Whether files of its kind are samples, and not an input with its control.
    is_among_samples: bool,
}

fn role_for(name: &str, file: Dropped, beside: Beside) -> Option<&'static str> {
    use FileKind::{Contacts, Motifs, Peaks, Protein, Sequences, Variants};
    match (file.kind, beside.input) {
        (Sequences, Some(Peaks | Contacts | Variants))
            if !beside.has_genome && file.records < FEW_CHROMOSOMES =>
        {
            Some(GENOME)
        }
        (Sequences | Peaks, Some(Sequences | Peaks))
            if beside.is_among_samples && !is_control(name) =>
        {
            Some(SAMPLE)
        }
        (Sequences | Peaks, Some(Sequences | Peaks)) | (Protein, Some(Protein))
            if beside.is_input_fresh || is_control(name) =>
        {
            Some(CONTROL)
        }
        (kind, Some(input)) if kind == input && beside.is_input_fresh => {
            roles_of(kind).into_iter().map(|(role, _)| role).find(|role| *role != INPUT)
        }
        (Motifs, None | Some(Motifs)) => Some(INPUT),
        (kind, input) => {
            let serves_input = |setting: &&Setting| {
                setting.takes(kind)
                    && input.is_some_and(|input| setting.usual_beside.contains(&input))
            };
            all_settings()
                .find(serves_input)
                .map(|setting| setting.name.as_str())
                .or(usual_role(kind))
        }
    }
}

/// Gives roles to the `fresh` ones among the files, which are listed in the order that they came. Of
/// two that come together, the second serves the first; one that comes later takes the place of its like.
pub fn propose(files: &[(String, Dropped)], fresh: &[String], form: &mut Form) -> Analysis {
    form.retain(|_, value| !fresh.contains(value));
    let of = |form: &Form, role: &str| files.iter().find(|(name, _)| form.get(role) == Some(name));
    let mut fresh: Vec<_> = files.iter().filter(|(name, _)| fresh.contains(name)).collect();
    fresh.sort_by_key(|(name, file)| {
        let needs_genome = matches!(file.kind, FileKind::Peaks | FileKind::Variants);
        (file.kind != FileKind::Contacts, !needs_genome, is_control(name))
    });

    // Two files of sequences are more often an input and its control.
    let are_samples = |kind: FileKind| {
        let alike = fresh.iter().filter(|(name, file)| file.kind == kind && !is_control(name));
        alike.count() >= if kind == FileKind::Peaks { 2 } else { 3 }
    };
    let mut is_input_fresh = false;
    for &(name, file) in &fresh {
        let input = of(form, INPUT);
        let beside = Beside {
            input: input.map(|(_, input)| input.kind),
            is_input_fresh,
            has_genome: of(form, GENOME).is_some(),
            is_among_samples: is_input_fresh && are_samples(file.kind)
                || !samples_of(form).is_empty(),
        };
        let Some(role) = role_for(name, *file, beside) else { continue };
        if let Some((former_name, former)) = input.filter(|_| role == INPUT) {
            form.retain(|name, _| {
                !all_settings().any(|setting| setting.is_per_input && setting.name == *name)
            });
            // A genome or motifs that were the input for want of anything else make way.
            let usual =
                usual_role(former.kind).filter(|usual| *usual != INPUT && former.kind != file.kind);
            form.extend(usual.map(|usual| (usual.to_owned(), former_name.clone())));
        }
        is_input_fresh |= role == INPUT;
        form.insert(key_of(role, name), name.clone());
    }
    // When the input is removed, a sample takes its place.
    if let Some(sample) = samples_of(form).into_iter().next().filter(|_| !form.contains_key(INPUT))
    {
        form.remove(&key_of(SAMPLE, &sample));
        form.insert(INPUT.into(), sample);
    }
    // With an annotation and no sequences, a list of genes stands for their promoters.
    let list =
        ["bound", "values"].into_iter().find_map(|role| Some((role, of(form, role)?.0.clone())));
    if let Some((role, list)) = list.filter(|_| {
        of(form, GENES).is_some()
            && of(form, INPUT).is_none_or(|(_, input)| input.kind == FileKind::Genome)
    }) {
        form.retain(|name, _| name != role || role == "values");
        let genome = form.insert(INPUT.into(), list);
        form.extend(genome.map(|genome| (GENOME.to_owned(), genome)));
        form.remove(METHOD);
    }
    // A genome with nothing to cut from it is there to be scanned.
    if let Some((genome, _)) = of(form, GENOME)
        .filter(|_| of(form, INPUT).is_none_or(|(_, input)| input.kind == FileKind::Motifs))
    {
        form.remove(GENOME);
        let motifs = form.insert(INPUT.into(), genome.clone());
        form.extend(motifs.map(|motifs| (LIBRARY.to_owned(), motifs)));
    }

    let sample = samples_of(form).pop().unwrap_or_default();
    let file = |role: &str| of(form, &key_of(role, &sample)).map(|&(_, file)| file);
    let proposals: Vec<_> =
        Analysis::ALL.iter().map(|&analysis| (analysis, analysis.proposal(&file))).collect();
    let fitting = proposals
        .iter()
        .filter(|(analysis, _)| file(INPUT).is_some_and(|input| analysis.takes(input.kind)));
    let best = fitting.rev().max_by_key(|(_, proposal)| proposal.suitability);
    let method = proposals.iter().find_map(|(_, proposal)| proposal.method);
    form.extend(method.map(|method| (METHOD.to_owned(), method.to_owned())));
    best.map_or(Analysis::ALL[0], |&(analysis, _)| analysis)
}
