//! Ranking motifs and modules by how well their scores explain a value of each sequence.

use super::explain::{Explanation, Part, Stepwise};
use super::model::{Combine, Model};
use super::placement::ComponentSite;
use super::regression::{ALIKE_SCORES, Fit, Response};
use crate::Result;
use crate::base::seq::Sequences;
use crate::base::stats::logistic::dot;
use crate::base::stats::{Adjustment, Log10, qvalues_of};
use crate::base::tasks::{Device, Host, Shared, Task};
use crate::motifs::discover::xprime::occupancy::Openness;
use serde::{Deserialize, Serialize};

/// The search for modules holds its candidates' scores, and so takes up to this many of each.
const MOST_CANDIDATES: usize = 200;
const MOST_CANDIDATE_SCORES: usize = 20_000_000;

#[derive(Serialize, Deserialize)]
pub struct ScoredSequences {
    pub sequences: Sequences,
    pub openness: Option<Openness>,
    pub combine: Combine,
}

impl ScoredSequences {
    pub fn scores(&self, model: &Model) -> Vec<f64> {
        let prior = |sequence: usize, site: &ComponentSite| {
            let origin = self.sequences.span(sequence).start;
            self.openness.as_ref().map_or(0.0, |open| {
                libm::log2(open.odds(origin + site.start as usize..origin + site.end as usize))
            })
        };
        model.scores(&self.sequences, self.combine, prior)
    }
}

/// The sequences that have a value, with each letter once and the repeats hidden.
#[derive(Serialize, Deserialize)]
pub struct Tested {
    pub scored: ScoredSequences,
    pub response: Response,
    pub is_logistic: bool,
    /// For the search for modules: the part that it fits, and the part that is held out.
    pub parts: Option<[Part; 2]>,
}

#[derive(Serialize, Deserialize)]
pub struct ScoreModel {
    pub model: Model,
    pub keeps_scores: bool,
}

impl Task for ScoreModel {
    type Data = ScoredSequences;
    /// How many sequences have an occurrence, and the scores if they are kept.
    type Output = (usize, Vec<f32>);

    async fn run(self, scored: &ScoredSequences, _: Option<&dyn Device>) -> Self::Output {
        let scores = scored.scores(&self.model);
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
    /// How many have an occurrence.
    pub sequences: usize,
    pub fit: Fit,
    pub pvalue: Log10,
    /// The size of its Z-score on the part that the search for modules may see.
    promise: f64,
}

impl Task for TestModel {
    type Data = Tested;
    type Output = ModelTest;

    async fn run(self, tested: &Tested, _: Option<&dyn Device>) -> ModelTest {
        let (scores, response) = (tested.scored.scores(&self.0), &tested.response);
        let fit = response.fit(&scores, tested.is_logistic);
        let pvalue = Adjustment::pvalue(response.zscore(&scores));
        let promise = tested
            .parts
            .as_ref()
            .map_or(0.0, |[fitted, _]| fitted.response.zscore(&fitted.of(&scores)).abs());
        ModelTest { sequences: holders(&scores), fit, pvalue, promise }
    }
}

#[derive(Serialize, Deserialize)]
pub struct ListScores(Model);

impl Task for ListScores {
    type Data = Tested;
    type Output = Vec<f64>;

    async fn run(self, tested: &Tested, _: Option<&dyn Device>) -> Vec<f64> {
        tested.scored.scores(&self.0)
    }
}

#[derive(Serialize, Deserialize)]
pub struct SeekModules {
    /// The models that do best on the fitted part alone.
    candidates: Vec<Model>,
    /// How many they were picked from.
    tests: usize,
    most_terms: usize,
}

impl Task for SeekModules {
    type Data = Tested;
    type Output = Option<Explanation>;

    async fn run(self, tested: &Tested, _: Option<&dyn Device>) -> Self::Output {
        let ([fitted, held_out], Self { candidates, tests, most_terms }) =
            (tested.parts.as_ref()?, self);
        Stepwise { fitted, held_out, most_terms, tests }
            .run(candidates, |model| tested.scored.scores(model))
    }
}

pub struct Ranked {
    pub model: Model,
    pub test: ModelTest,
    pub qvalue: Log10,
    /// The name of a better model.
    pub explained_by: Option<String>,
}

/// Tests each significant model, best first, given the earlier ones that stand on their own. One that
/// fails, or that mostly matches the sites of one of them, is explained by the one that it is most like.
async fn group(host: &dyn Host, tested: &Shared<Tested>, ranked: &mut [Ranked]) -> Result<()> {
    let tests = ranked.len();
    let significant = ranked.iter().take_while(|one| one.qvalue.is_significant());
    let tasks: Vec<_> = significant.map(|one| Ok(ListScores(one.model.clone()))).collect();
    let (alone, mut given) = (&tested.data.response, tested.data.response.clone());
    let (mut waiting, mut leaders) = (ranked.iter_mut(), Vec::<(String, Vec<f64>)>::new());
    let judge = |scores: Vec<f64>| {
        let Some(one) = waiting.next() else { return Ok(()) };
        let (direction, zscore) = (alone.direction(&scores), given.zscore(&scores));
        let adds = zscore * alone.zscore(&scores) > 0.0
            && Adjustment::pvalue(zscore).corrected_for(tests).is_significant();
        let likeness = leaders.iter().map(|(name, other)| (name, dot(other, &direction).abs()));
        match likeness.max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((name, likeness)) if !adds || likeness >= ALIKE_SCORES => {
                one.explained_by = Some(name.clone())
            }
            _ => {
                given.condition_on(&scores);
                leaders.push((one.model.name.clone(), direction));
            }
        }
        Ok(())
    };
    host.run(tested, tasks.into_iter(), judge).await
}

/// The models, best first, and the modules of up to `most_terms` of them that explain the values.
pub async fn rank(
    host: &dyn Host,
    tested: Tested,
    models: Vec<Model>,
    most_terms: usize,
) -> Result<(Vec<Ranked>, Option<Explanation>)> {
    let tested = Shared::new(tested);
    let tests =
        host.stage("Scoring", &tested, models.iter().cloned().map(TestModel).collect()).await?;

    let mut by_promise: Vec<usize> = (0..models.len()).collect();
    by_promise.sort_by(|&a, &b| tests[b].promise.total_cmp(&tests[a].promise));
    by_promise.truncate(
        (MOST_CANDIDATE_SCORES / tested.data.scored.sequences.count()).min(MOST_CANDIDATES),
    );
    let candidates = by_promise.into_iter().map(|index| models[index].clone()).collect();
    let search = SeekModules { candidates, tests: models.len(), most_terms };
    let explanation = host.stage("Seeking modules", &tested, vec![search]).await?.swap_remove(0);

    let qvalues = qvalues_of(tests.iter().map(|test| test.pvalue));
    let all = tests.into_iter().zip(qvalues).zip(models);
    let mut ranked = Vec::from_iter(all.map(|((test, qvalue), model)| Ranked {
        model,
        test,
        qvalue,
        explained_by: None,
    }));
    ranked.sort_by(|a, b| a.test.pvalue.total_cmp(&b.test.pvalue));
    group(host, &tested, &mut ranked).await?;
    Ok((ranked, explanation))
}
