//! From the settings and the input to GCMD, and from its front to the report.

use super::settings::Settings;
use super::stored::{MapRow, Module, Modules};
use crate::base::seq::Sequences;
use crate::formats::{counted, grouped, limits};
use crate::job::Run;
use crate::job::input::{INPUT, capacity, proteins};
use crate::motifs::enrich::contrast::Contrast;
use crate::motifs::modules::describe;
use crate::motifs::modules::front::{self, ModuleSearch};
use crate::motifs::modules::model::Model;
use crate::motifs::modules::placement::Rules;
use crate::motifs::modules::singles::{self, Singles};
use crate::{Error, Result};

async fn of_protein(run: &mut Run<'_>, settings: &Settings) -> Result<Singles> {
    let (name, top) = (run.inputs.input, settings.plan().reading().top);
    let (names, input) = proteins::load(&mut run.inputs, INPUT, name, top)?;
    if input.count() < 2 {
        return Err(Error::refused(
            "one protein has nothing to share a module with",
            "Give its whole family",
        )
        .in_file(name));
    }
    let control = settings
        .study
        .control
        .as_ref()
        .map(|name| proteins::load(&mut run.inputs, "control", name, usize::MAX))
        .transpose()?
        .map(|control| control.1);
    let given = proteins::patterns(&mut run.inputs, &input)?;
    singles::of_protein(run.host, (names, input, control), given, settings.min_support).await
}

async fn of_dna(run: &mut Run<'_>, settings: &Settings) -> Result<Singles> {
    let (study, library) = (run.study(settings.plan()).await?, run.inputs.library().await?);
    capacity::check_searched(run.inputs.input, &study.bound, limits::GRAMMAR_LETTERS)?;
    let names = study.kept.iter().map(|&index| study.loaded.records[index].name.clone()).collect();
    let contrast = match study.control {
        Some(control) => Contrast::with_real(study.bound, control),
        None => Contrast::new(study.bound, Sequences::default()),
    };
    let (sets, motifs) = ((names, contrast.on(study.strand)), (&library[..], settings.site_pvalue));
    singles::of_dna(run.host, sets, motifs, settings.min_support, run.seed).await
}

fn stored((module, refined): (describe::Module, Option<Model>)) -> Module {
    let describe::Module { support, bits, evalue, expected_from_parts, given_parts, .. } = module;
    let row = |(name, length, sites)| MapRow { name, length, sites };
    Module {
        model: module.model.into(),
        support,
        bits,
        evalue,
        expected_from_parts,
        given_parts,
        control_support: module.control_support,
        residues: module.residues,
        map: module.map.into_iter().map(row).collect(),
        distances: module.distances,
        refined: refined.map(Into::into),
    }
}

pub async fn search(run: &mut Run<'_>, settings: &Settings) -> Result<Modules> {
    let (host, is_protein) = (run.host, proteins::is_input(&run.inputs)?);
    let (components, needed) =
        (settings.components as usize, settings.needed.unwrap_or(settings.components) as usize);
    if needed > components {
        return Err(Error::refused(
            format!("{needed} components are needed of only {components}"),
            "Lower needed, or raise components",
        ));
    }
    let rules = Rules {
        needed,
        ordered: settings.ordered,
        two_strands: !is_protein && !run.inputs.strand.is_given(),
        max_distance: settings.max_distance,
        window: settings.window,
        ..Rules::default()
    };
    let singles =
        if is_protein { of_protein(run, settings).await? } else { of_dna(run, settings).await? };
    let (least_support, [sequences, controls]) =
        (singles.least_support, singles.sets.data.contrast.sets().map(Sequences::count));
    let Settings { measure, subfamilies, site_pvalue, .. } = *settings;
    let search = ModuleSearch { components, rules, measure, subfamilies, site_pvalue };
    let front::Modules { front, singles, pruned, unproven } =
        front::search(host, search, singles).await?;
    if unproven > 0 {
        run.inputs.warn(format!(
            "The search ran out of steps at {}, so a more significant module may exist there. Fewer components or a higher least support would let it finish.",
            counted(unproven, "support")
        ));
    }

    let test = match (needed, is_protein) {
        (1, _) => "each part is commoner than by chance",
        (_, true) => "each part is commoner beside the others than by chance",
        (_, false) => {
            "its parts come together more often than they would apart, in sequences of like length and GC content"
        }
    };
    let against =
        if controls > 0 { ", and whether it is commoner than in the control" } else { "" };
    let summary = format!(
        "GCMD combined {} into modules of {components}, in {} sequences. Each is the rarest combination with its support, of {least_support} or more. Its E-value tests whether {test}{against}.",
        counted(singles, "single motif"),
        grouped(sequences),
    );
    let front = front.into_iter().map(stored).collect();
    Ok(Modules { summary, sequences, singles, pruned, exact: unproven == 0, front })
}
