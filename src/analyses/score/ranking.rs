//! Scoring the sequences by each model, and ranking the models by how well they explain the values.

use super::{
    models,
    settings::Settings,
    stored::{Fit, Scored, Scores},
    values,
};
use crate::{
    Result,
    composite::{
        model::{Combine, Model},
        placement::ComponentSite,
        regression,
    },
    discover::xprime::occupancy::Openness,
    formats::{counted, grouped},
    framework::Run,
    input::{GenomeSlot, INPUT, Loaded, Record, load, openness, proteins},
    runtime::{Device, Host, Shared, Task},
    seq::Sequences,
    stats::qvalues_of,
};
use serde::{Deserialize, Serialize};

/// Sequences times models in `scores.tsv`.
const MOST_SCORES: usize = 2_000_000;
/// So many of the best models keep their scores, and get a card.
const MOST_EXPLAINING: usize = 20;

impl From<regression::Fit> for Fit {
    fn from(regression::Fit { intercept, slope, explained, pvalue }: regression::Fit) -> Self {
        Self { intercept, slope, explained, pvalue }
    }
}

#[derive(Serialize, Deserialize)]
pub struct Subjects {
    sequences: Sequences,
    openness: Option<Openness>,
    values: Vec<Option<f64>>,
    logistic: bool,
    combine: Combine,
}

#[derive(Serialize, Deserialize)]
pub struct ScoreModel {
    model: Model,
    keeps_scores: bool,
}

impl Task for ScoreModel {
    type Data = Subjects;
    type Output = Scored;

    async fn run(self, data: &Subjects, _: Option<&dyn Device>) -> Scored {
        let prior = |sequence: usize, site: &ComponentSite| {
            let origin = data.sequences.span(sequence).start;
            data.openness.as_ref().map_or(0.0, |open| {
                libm::log2(open.odds(origin + site.start as usize..origin + site.end as usize))
            })
        };
        let scores = self.model.scores(&data.sequences, data.combine, prior);
        let (x, y): (Vec<f64>, Vec<f64>) =
            scores.iter().zip(&data.values).filter_map(|(&x, &y)| Some((x, y?))).unzip();
        let regress = if data.logistic { regression::logistic } else { regression::linear };
        Scored {
            name: self.model.name,
            sequences: scores.iter().filter(|&&score| score > 0.0).count(),
            fit: (!y.is_empty()).then(|| regress(&x, &y).into()),
            qvalue: None,
            scores: scores
                .iter()
                .filter(|_| self.keeps_scores)
                .map(|&score| score as f32)
                .collect(),
        }
    }
}

pub async fn score(run: &mut Run<'_, impl Host>, settings: &Settings) -> Result<Scores> {
    let (host, inputs, reading) = (run.host, &mut run.inputs, settings.reading());
    let (input, is_protein) = (inputs.input, proteins::is_input(inputs)?);
    let loaded = if is_protein {
        let (names, sequences) = proteins::load(inputs, INPUT, input, reading.top)?;
        Loaded {
            sequences,
            records: names
                .into_iter()
                .map(|name| Record { name, alias: None, locus: None })
                .collect(),
            ..Loaded::default()
        }
    } else {
        load(inputs, INPUT, input, reading, &mut GenomeSlot::of(reading.windows))?
    };
    let models = models::read(inputs, settings, &loaded.sequences, is_protein).await?;
    let (values, logistic) = values::read(inputs, settings, &loaded.records)?;
    let openness = openness::levels(inputs, &settings.occupancy, &loaded)?
        .map(|levels| Openness::new(levels, settings.occupancy.occupancy_strength));
    let data = Shared::new(Subjects {
        sequences: loaded.sequences,
        openness,
        values: values.clone(),
        logistic,
        combine: settings.combine,
    });

    let tasks = models
        .iter()
        .map(|model| ScoreModel { model: model.clone(), keeps_scores: false })
        .collect();
    let mut ranked: Vec<_> =
        host.stage("Scoring", &data, tasks).await?.into_iter().zip(models).collect();
    let qvalues = qvalues_of(ranked.iter().filter_map(|(scored, _)| Some(scored.fit?.pvalue)));
    ranked.iter_mut().zip(qvalues).for_each(|((scored, _), qvalue)| scored.qvalue = Some(qvalue));
    ranked.sort_by(|a, b| {
        a.0.fit
            .zip(b.0.fit)
            .map_or(std::cmp::Ordering::Equal, |(a, b)| a.pvalue.total_cmp(&b.pvalue))
    });
    let kept = (MOST_SCORES / loaded.records.len())
        .clamp(1, if values.is_empty() { usize::MAX } else { MOST_EXPLAINING });
    if values.is_empty() && kept < ranked.len() {
        inputs.warn(format!(
            "scores.tsv has only the first {kept} models, as it is limited to {} scores.",
            grouped(MOST_SCORES)
        ));
    }
    // Scoring these few again costs less than holding every model's scores.
    let tasks = ranked
        .iter()
        .take(kept)
        .map(|(_, model)| ScoreModel { model: model.clone(), keeps_scores: true })
        .collect();
    ranked
        .iter_mut()
        .zip(host.stage("Listing scores", &data, tasks).await?)
        .for_each(|((scored, _), full)| scored.scores = full.scores);

    let summary = format!(
        "{} scored by the {} of {}, in bits.{}",
        counted(loaded.records.len(), "sequence"),
        if settings.combine == Combine::Best { "best occurrence" } else { "summed occurrences" },
        counted(ranked.len(), "model"),
        [
            " They are ranked by linear regression on the values.",
            " They are ranked by logistic regression on the values.",
            ""
        ][if values.is_empty() { 2 } else { logistic.into() }],
    );
    let names = loaded.records.into_iter().map(|record| record.name).collect();
    Ok(Scores {
        summary,
        names,
        values,
        logistic,
        models: ranked.into_iter().map(|(scored, _)| scored).collect(),
    })
}
