//! From the job's files to the ranking of the models, and from that to the report.

use super::convert::{self, logos, unscored};
use super::settings::Settings;
use super::stored::{Scored, Scores};
use super::{models, sequences, values};
use crate::Result;
use crate::base::stats::Log10;
use crate::base::tasks::Shared;
use crate::formats::{counted, grouped};
use crate::job::Run;
use crate::job::input::{GenomeSlot, INPUT, Loaded, Record, load, openness, proteins};
use crate::motifs::modules::model::{Combine, Model};
use crate::motifs::modules::ranking::{ScoreModel, rank};

/// Sequences times models in `scores.tsv`.
const MOST_SCORES: usize = 2_000_000;
/// This many of the best models keep their scores, and as many of those that stand on their own.
const MOST_EXPLAINING: usize = 20;

pub async fn score(run: &mut Run<'_>, settings: &Settings) -> Result<Scores> {
    let (host, inputs, reading) = (run.host, &mut run.inputs, settings.reading());
    let (input, is_protein) = (inputs.input, proteins::is_input(inputs)?);
    let loaded = if is_protein {
        let (names, sequences) = proteins::load(inputs, INPUT, input, reading.top)?;
        let records =
            names.into_iter().map(|name| Record { name, alias: None, locus: None }).collect();
        Loaded { sequences, records, ..Loaded::default() }
    } else {
        load(inputs, INPUT, input, reading, &mut GenomeSlot::of(reading.windows))?
    };
    let models = models::read(inputs, settings, &loaded.sequences, is_protein).await?;
    let values = values::read(inputs, settings, &loaded)?;
    let levels = openness::levels(inputs, &settings.occupancy, &loaded)?;
    let tested = match &values {
        Some(values) => {
            sequences::prepare(run, settings, (&loaded, levels.as_ref()), values, !is_protein)
                .await?
        }
        None => None,
    };
    let is_tested = tested.is_some();
    let (mut ranked, explanation) = match tested {
        Some(tested) => {
            let sizes =
                tested.parts.as_ref().map(|parts| parts.each_ref().map(|part| part.members.len()));
            let (ranked, found) = rank(host, tested, models, settings.terms as usize).await?;
            (
                Vec::from_iter(ranked.into_iter().map(convert::scored)),
                sizes.map(|sizes| convert::explanation(sizes, found)),
            )
        }
        None => (models.into_iter().map(|model| (unscored(&model, 0), model)).collect(), None),
    };

    let room = (MOST_SCORES / loaded.records.len()).max(1);
    if !is_tested && room < ranked.len() {
        run.inputs.warn(format!(
            "scores.tsv has only the first {room} models, as it is limited to {} scores.",
            grouped(MOST_SCORES)
        ));
    }
    // Scoring these few again costs less than holding every model's scores.
    let (mut listed, mut standing) = (Vec::new(), 0);
    for (place, entry) in ranked.iter_mut().enumerate() {
        let stands =
            entry.0.explained_by.is_none() && entry.0.qvalue.is_some_and(Log10::is_significant);
        standing += usize::from(stands);
        if !is_tested || place < MOST_EXPLAINING || stands && standing <= MOST_EXPLAINING {
            listed.push(entry);
        }
    }
    listed.sort_by_key(|(scored, _)| scored.explained_by.is_some());
    let task = |(place, (_, model)): (usize, &&mut (Scored, Model))| ScoreModel {
        model: model.clone(),
        keeps_scores: place < room,
    };
    let tasks = listed.iter().enumerate().map(task).collect();
    let all = Shared::new(sequences::scored(loaded.sequences, levels, settings));
    for ((scored, model), (sequences, scores)) in
        listed.into_iter().zip(host.stage("Listing scores", &all, tasks).await?)
    {
        scored.scores = scores;
        if is_tested {
            scored.logos = logos(model);
        } else {
            scored.sequences = sequences;
        }
    }

    let logistic = values.as_ref().is_some_and(|values| values.is_logistic);
    let ranking = format!(
        " They are ranked by how well they explain the values, in a {} regression that allows for {}length.",
        if logistic { "logistic" } else { "linear" },
        if is_protein { "" } else { "GC content and " },
    );
    let summary = format!(
        "{} scored by the {} of {}, in bits.{}",
        counted(loaded.records.len(), "sequence"),
        match settings.combine {
            Combine::Best => "best occurrence",
            Combine::Sum => "summed occurrences",
            Combine::ExpSum => "summed odds of the occurrences",
        },
        counted(ranked.len(), "model"),
        if is_tested { &ranking } else { "" },
    );
    Ok(Scores {
        summary,
        names: loaded.records.into_iter().map(|record| record.name).collect(),
        values: values.map(|values| values.all).unwrap_or_default(),
        logistic,
        models: ranked.into_iter().map(|(scored, _)| scored).collect(),
        explanation,
    })
}
