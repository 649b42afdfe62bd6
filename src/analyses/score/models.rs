//! The models that `score` ranks: those of an earlier report, or else the library's motifs.

use super::settings::Settings;
use crate::analyses::discover::stored::Discovery;
use crate::analyses::modules::stored::Modules;
use crate::analyses::pairs::stored::Pairs;
use crate::base::motif::Matrix;
use crate::base::seq::{Background, Sequences};
use crate::formats::{counted, limits};
use crate::job::input::{Inputs, proteins};
use crate::job::read_report;
use crate::motifs::modules::model::{Model, Shape};
use crate::{Error, Result};
use serde::Deserialize;

/// The parts of a `report.json` that hold models.
#[derive(Deserialize)]
struct Earlier {
    discovery: Option<Discovery>,
    pairs: Option<Pairs>,
    modules: Option<Modules>,
}

pub async fn read(
    inputs: &mut Inputs<'_>,
    settings: &Settings,
    sequences: &Sequences,
    is_protein: bool,
) -> Result<Vec<Model>> {
    let remedy = "Give the report.json of discover, pairs or modules as models";
    let strand = inputs.strand;
    let background =
        if is_protein { Background::UNIFORM } else { Background::on(sequences, strand) };
    let single = |name: &str, matrix: &Matrix| {
        Model::single(name, Shape::of_matrix(matrix, settings.site_pvalue, background).0.on(strand))
    };
    let Some(name) = &settings.models else {
        if !is_protein {
            return Ok(inputs
                .library()
                .await?
                .iter()
                .map(|motif| single(motif.label(), &motif.matrix))
                .collect());
        }
        let patterns = proteins::patterns(inputs, sequences)?.ok_or_else(|| {
            Error::refused("proteins need patterns or modules to be scored by", remedy)
        })?;
        return Ok(patterns
            .into_iter()
            .map(|(component, _)| Model::single(&component.name, component.shape))
            .collect());
    };
    let source = inputs.files.open(name)?;
    let report: Earlier = read_report(&source.head(limits::MOTIF_BYTES)?, remedy)
        .map_err(|error| error.in_file(name))?;
    let motifs = report.discovery.iter().flat_map(|found| &found.motifs).map(|found| &found.motif);
    let pairs = report.pairs.iter().flat_map(|found| &found.patterns).map(|pair| &pair.model);
    let modules = report
        .modules
        .iter()
        .flat_map(|found| &found.front)
        .map(|module| module.refined.as_ref().unwrap_or(&module.model));
    let models: Option<Vec<Model>> =
        pairs.chain(modules).map(|model| Some(model.for_scanning()?.on(strand))).collect();
    let mut models = models
        .filter(|_| motifs.clone().all(|motif| motif.matrix.is_sound()))
        .ok_or_else(|| source.refuse("a model in this report is damaged", remedy))?;
    models.extend(motifs.filter(|_| !is_protein).map(|motif| single(&motif.id, &motif.matrix)));
    if models.is_empty()
        || models
            .iter()
            .flat_map(Model::components)
            .any(|component| component.shape.is_protein() != is_protein)
    {
        return Err(source.refuse(
            format!("this report has no models for {}", if is_protein { "protein" } else { "DNA" }),
            remedy,
        ));
    }
    inputs.note("models", name, models.len(), counted(models.len(), "model"), &[]);
    Ok(models)
}
