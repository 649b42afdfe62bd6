//! Scoring the sequences by each model, and ranking the models by how well they explain the values.

use super::{
    models,
    modules::SeekModules,
    settings::Settings,
    stored::{Explanation, Fit, Logo, Scored, Scores},
    subjects::{ScoredSequences, Tested},
    values,
};
use crate::{
    Result,
    base::{
        stats::{Adjustment, Log10, logistic::dot, qvalues_of},
        tasks::{Device, Host, Shared, Task},
    },
    formats::{counted, grouped},
    job::{
        Run,
        input::{GenomeSlot, INPUT, Loaded, Record, load, openness, proteins},
    },
    motifs::modules::{
        model::{Combine, Model},
        regression::{self, ALIKE_SCORES},
    },
};
use serde::{Deserialize, Serialize};

/// Sequences times models in `scores.tsv`.
const MOST_SCORES: usize = 2_000_000;
/// So many of the best models keep their scores, as do so many of those that stand on their own.
const MOST_EXPLAINING: usize = 20;
/// The search for modules holds its candidates' scores, and so takes up to so many of each.
const MOST_CANDIDATES: usize = 200;
const MOST_CANDIDATE_SCORES: usize = 20_000_000;

/// Those of its distinct DNA components.
pub fn logos(model: &Model) -> Vec<Logo> {
    let of_dna = model
        .components()
        .filter_map(|part| Some(Logo { name: part.name.clone(), matrix: part.shape.matrix()? }));
    let mut logos: Vec<Logo> = of_dna.collect();
    logos.dedup();
    logos
}

#[derive(Serialize, Deserialize)]
pub struct ScoreModel {
    model: Model,
    keeps_scores: bool,
}

impl Task for ScoreModel {
    type Data = ScoredSequences;
    /// How many sequences have an occurrence, and the scores if they are kept.
    type Output = (usize, Vec<f32>);

    async fn run(self, subjects: &ScoredSequences, _: Option<&dyn Device>) -> Self::Output {
        let scores = subjects.scores(&self.model);
        (
            holders(&scores),
            scores.iter().filter(|_| self.keeps_scores).map(|&score| score as f32).collect(),
        )
    }
}

fn holders(scores: &[f64]) -> usize {
    scores.iter().filter(|&&score| score > 0.0).count()
}

#[derive(Serialize, Deserialize)]
pub struct TestModel(Model);

#[derive(Serialize, Deserialize)]
pub struct ModelTest {
    sequences: usize,
    fit: Fit,
    /// The size of its Z-score on the part that the search for modules may see.
    promise: f64,
}

impl Task for TestModel {
    type Data = Tested;
    type Output = ModelTest;

    async fn run(self, tested: &Tested, _: Option<&dyn Device>) -> ModelTest {
        let (scores, response) = (tested.subjects.scores(&self.0), &tested.response);
        let regression::Fit { intercept, slope, explained } =
            response.fit(&scores, tested.is_logistic);
        let pvalue = Adjustment::pvalue(response.zscore(&scores));
        let promise = tested
            .parts
            .as_ref()
            .map_or(0.0, |[fitted, _]| fitted.response.zscore(&fitted.of(&scores)).abs());
        ModelTest {
            sequences: holders(&scores),
            fit: Fit { intercept, slope, explained, pvalue },
            promise,
        }
    }
}

#[derive(Serialize, Deserialize)]
pub struct ListScores(Model);

impl Task for ListScores {
    type Data = Tested;
    type Output = Vec<f64>;

    async fn run(self, tested: &Tested, _: Option<&dyn Device>) -> Vec<f64> {
        tested.subjects.scores(&self.0)
    }
}

fn unscored(model: &Model, sequences: usize) -> Scored {
    let (fit, qvalue, explained_by, scores, logos) = Default::default();
    Scored { name: model.name.clone(), sequences, fit, qvalue, explained_by, scores, logos }
}

/// Tests each significant model, best first, given the earlier ones that stand on their own. One that
/// fails, or that mostly matches the sites of one of them, is explained by the one that it is most like.
async fn group(
    host: &dyn Host,
    tested: &Shared<Tested>,
    ranked: &mut [(Scored, Model)],
) -> Result<()> {
    let tests = ranked.len();
    let significant =
        ranked.iter().take_while(|(scored, _)| scored.qvalue.is_some_and(Log10::is_significant));
    let tasks: Vec<_> = significant.map(|(_, model)| Ok(ListScores(model.clone()))).collect();
    let (alone, mut given) = (&tested.data.response, tested.data.response.clone());
    let (mut waiting, mut leaders) = (ranked.iter_mut(), Vec::<(String, Vec<f64>)>::new());
    let judge = |scores: Vec<f64>| {
        let Some((scored, _)) = waiting.next() else { return Ok(()) };
        let (direction, zscore) = (alone.direction(&scores), given.zscore(&scores));
        let adds = zscore * alone.zscore(&scores) > 0.0
            && Adjustment::pvalue(zscore).corrected_for(tests).is_significant();
        let likeness = leaders.iter().map(|(name, other)| (name, dot(other, &direction).abs()));
        match likeness.max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((name, likeness)) if !adds || likeness >= ALIKE_SCORES => {
                scored.explained_by = Some(name.clone())
            }
            _ => {
                given.condition_on(&scores);
                leaders.push((scored.name.clone(), direction));
            }
        }
        Ok(())
    };
    host.run(tested, tasks.into_iter(), judge).await
}

/// The models, best first, and the modules of them that explain the values.
async fn test(
    host: &dyn Host,
    settings: &Settings,
    tested: Tested,
    models: Vec<Model>,
) -> Result<(Vec<(Scored, Model)>, Option<Explanation>)> {
    let tested = Shared::new(tested);
    let trials =
        host.stage("Scoring", &tested, models.iter().cloned().map(TestModel).collect()).await?;

    let mut by_promise: Vec<usize> = (0..models.len()).collect();
    by_promise.sort_by(|&a, &b| trials[b].promise.total_cmp(&trials[a].promise));
    by_promise.truncate(
        (MOST_CANDIDATE_SCORES / tested.data.subjects.sequences.count()).min(MOST_CANDIDATES),
    );
    let candidates = by_promise.into_iter().map(|index| models[index].clone()).collect();
    let search =
        SeekModules { candidates, tests: models.len(), most_terms: settings.terms as usize };
    let explanation = host.stage("Seeking modules", &tested, vec![search]).await?.swap_remove(0);

    let qvalues = qvalues_of(trials.iter().map(|trial| trial.fit.pvalue));
    let mut all: Vec<_> = trials.into_iter().zip(qvalues).zip(models).collect();
    all.sort_by(|((a, _), _), ((b, _), _)| a.fit.pvalue.total_cmp(&b.fit.pvalue));
    let scored = |((trial, qvalue), model): ((ModelTest, Log10), Model)| {
        (
            Scored {
                fit: Some(trial.fit),
                qvalue: Some(qvalue),
                ..unscored(&model, trial.sequences)
            },
            model,
        )
    };
    let mut ranked: Vec<_> = all.into_iter().map(scored).collect();
    group(host, &tested, &mut ranked).await?;
    Ok((ranked, explanation))
}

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
            Tested::prepare(run, settings, (&loaded, levels.as_ref()), values, !is_protein).await?
        }
        None => None,
    };
    let is_tested = tested.is_some();
    let (mut ranked, explanation) = match tested {
        Some(tested) => test(host, settings, tested, models).await?,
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
    let subjects = Shared::new(ScoredSequences::new(loaded.sequences, levels, settings));
    for ((scored, model), (sequences, scores)) in
        listed.into_iter().zip(host.stage("Listing scores", &subjects, tasks).await?)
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
