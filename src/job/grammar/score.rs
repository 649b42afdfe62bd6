//! Scoring sequences by motifs, pairs or modules, and ranking those by how well they explain values.

use super::report::{Scored, Scores};
use crate::{
    Error, Result,
    composite::{
        model::{Combine, Model, Shape},
        placement::ComponentSite,
        regression,
    },
    discover::xprime::occupancy::Openness,
    formats::{counted, grouped, limits, names::read_values},
    job::{
        Report, Run,
        host::{Device, Host, Shared, Task},
        input::{
            Loaded, Record,
            selection::{by_name, unmatched},
        },
        settings::Regression,
    },
    motif::Matrix,
    seq::{Background, Sequences},
    stats::qvalues_of,
};
use serde::{Deserialize, Serialize};

/// Sequences times models in `scores.tsv`.
const MOST_SCORES: usize = 2_000_000;
const FEWEST_VALUES: usize = 10;
const MOST_EXPLAINING: usize = 20;

#[derive(Serialize, Deserialize)]
pub struct Subjects {
    sequences: Sequences,
    openness: Option<Openness>,
    values: Vec<Option<f64>>,
    logistic: bool,
    combine: Combine,
}

/// With whether the scores themselves are wanted.
#[derive(Serialize, Deserialize)]
pub struct ScoreModel(Model, bool);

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
        let scores = self.0.scores(&data.sequences, data.combine, prior);
        let (x, y): (Vec<f64>, Vec<f64>) =
            scores.iter().zip(&data.values).filter_map(|(&x, &y)| Some((x, y?))).unzip();
        let regress = if data.logistic { regression::logistic } else { regression::linear };
        Scored {
            name: self.0.name,
            sequences: scores.iter().filter(|&&score| score > 0.0).count(),
            fit: (!y.is_empty()).then(|| regress(&x, &y)),
            qvalue: None,
            scores: scores.iter().filter(|_| self.1).map(|&score| score as f32).collect(),
        }
    }
}

impl<H: Host> Run<'_, H> {
    /// Those of an earlier report, or else the library's.
    async fn models(&mut self, sequences: &Sequences, is_protein: bool) -> Result<Vec<Model>> {
        let (job, remedy) =
            (self.job, "Give the report.json of discover, pairs or modules as models");
        let background = if is_protein { Background::UNIFORM } else { Background::of(sequences) };
        let single = |name: &str, matrix: &Matrix| {
            Model::single(name, Shape::of_matrix(matrix, job.site_pvalue, background).0)
        };
        let Some(name) = &job.models else {
            if !is_protein {
                return Ok(self
                    .library()
                    .await?
                    .iter()
                    .map(|motif| single(motif.label(), &motif.matrix))
                    .collect());
            }
            let patterns = self.protein_patterns(sequences)?.ok_or_else(|| {
                Error::refused("proteins need patterns or modules to be scored by", remedy)
            })?;
            return Ok(patterns
                .into_iter()
                .map(|(own, _)| Model::single(&own.name, own.shape))
                .collect());
        };
        let source = self.host.open(name)?;
        let report: Report =
            serde_json::from_slice(&source.head(limits::MOTIF_BYTES)?).map_err(|error| {
                source.refuse(format!("this is not a Motifold report ({error})"), remedy)
            })?;
        let motifs =
            report.discovery.iter().flat_map(|found| &found.motifs).map(|found| &found.motif);
        let mut models: Vec<Model> = report
            .pairs
            .into_iter()
            .flat_map(|found| found.patterns)
            .map(|pair| pair.model)
            .collect();
        models.extend(
            report.modules.into_iter().flat_map(|found| found.front).map(|module| module.model),
        );
        if !models.iter().all(Model::is_sound)
            || !motifs.clone().all(|motif| motif.matrix.is_sound())
        {
            return Err(source.refuse("a model in this report is damaged", remedy));
        }
        models.extend(motifs.filter(|_| !is_protein).map(|motif| single(&motif.id, &motif.matrix)));
        if models.is_empty()
            || models
                .iter()
                .flat_map(Model::components)
                .any(|own| own.shape.is_protein() != is_protein)
        {
            return Err(source.refuse(
                format!(
                    "this report has no models for {}",
                    if is_protein { "protein" } else { "DNA" }
                ),
                remedy,
            ));
        }
        self.note_input("models", name, models.len(), counted(models.len(), "model"), &[]);
        Ok(models)
    }

    /// A value for each record, and whether the regression is logistic.
    fn values(&mut self, records: &[Record]) -> Result<(Vec<Option<f64>>, bool)> {
        let Some(name) = &self.job.values else { return Ok((Vec::new(), false)) };
        let source = self.host.open(name)?;
        let (table, indices) = (read_values(&source)?, by_name(records));
        let (mut values, mut missing, mut repeats) = (vec![None; records.len()], Vec::new(), 0);
        for (name, value) in &table {
            match indices.get(&name.to_lowercase()) {
                Some(own) if values[own[0]].is_some() => repeats += 1,
                Some(own) => own.iter().for_each(|&index| values[index] = Some(*value)),
                None => missing.push(name.as_str()),
            }
        }
        let mut distinct: Vec<f64> = values.iter().flatten().copied().collect();
        let known = distinct.len();
        distinct.sort_by(f64::total_cmp);
        distinct.dedup();
        if known < FEWEST_VALUES {
            let cause = format!("only {known} sequences have a value, of {FEWEST_VALUES} needed");
            return Err(
                source.refuse(cause, "Name the sequences in the first column as their headers do")
            );
        }
        let logistic = match self.job.regression {
            Regression::Logistic if distinct.len() != 2 => {
                return Err(source.refuse(
                    format!("logistic regression needs two classes, not {}", distinct.len()),
                    "Give values of 0 and 1",
                ));
            }
            chosen => chosen != Regression::Linear && distinct.len() == 2,
        };
        if logistic {
            values.iter_mut().flatten().for_each(|value| *value = f64::from(*value == distinct[1]));
        }
        let repeated = (repeats > 0).then(|| {
            format!("{} came again, and the first value was kept.", counted(repeats, "name"))
        });
        let warnings: Vec<String> = unmatched(&missing).into_iter().chain(repeated).collect();
        self.note_input(
            "values",
            name,
            table.len(),
            format!("values for {} of the sequences", grouped(known)),
            &warnings,
        );
        Ok((values, logistic))
    }

    pub(in crate::job) async fn score(&mut self) -> Result<()> {
        let (job, host, is_protein) = (self.job, self.host, self.input_is_protein()?);
        let loaded = if is_protein {
            let (names, sequences) = self.proteins("input", &job.input)?;
            Loaded {
                sequences,
                records: names
                    .into_iter()
                    .map(|name| Record { name, alias: None, locus: None })
                    .collect(),
                ..Loaded::default()
            }
        } else {
            self.load("input", &job.input, &mut None)?
        };
        let models = self.models(&loaded.sequences, is_protein).await?;
        let (values, logistic) = self.values(&loaded.records)?;
        let openness =
            self.openness(&loaded)?.map(|levels| Openness::new(levels, job.occupancy_strength));
        let data = Shared::new(Subjects {
            sequences: loaded.sequences,
            openness,
            values: values.clone(),
            logistic,
            combine: job.combine,
        });

        let tasks = models.iter().map(|model| ScoreModel(model.clone(), false)).collect();
        let mut ranked: Vec<_> =
            host.stage("Scoring", &data, tasks).await?.into_iter().zip(models).collect();
        let qvalues = qvalues_of(ranked.iter().filter_map(|own| Some(own.0.fit?.pvalue)));
        ranked.iter_mut().zip(qvalues).for_each(|(own, qvalue)| own.0.qvalue = Some(qvalue));
        ranked.sort_by(|a, b| {
            a.0.fit
                .zip(b.0.fit)
                .map_or(std::cmp::Ordering::Equal, |(a, b)| a.pvalue.total_cmp(&b.pvalue))
        });
        let kept = (MOST_SCORES / loaded.records.len())
            .clamp(1, if values.is_empty() { usize::MAX } else { MOST_EXPLAINING });
        if values.is_empty() && kept < ranked.len() {
            self.warn(format!(
                "scores.tsv has only the first {kept} models, as it is limited to {} scores.",
                grouped(MOST_SCORES)
            ));
        }
        // Scoring these few again costs less than holding every model's scores.
        let tasks = ranked.iter().take(kept).map(|own| ScoreModel(own.1.clone(), true)).collect();
        ranked
            .iter_mut()
            .zip(host.stage("Listing scores", &data, tasks).await?)
            .for_each(|(own, full)| own.0.scores = full.scores);

        let summary = format!(
            "{} scored by the {} of {}, in bits.{}",
            counted(loaded.records.len(), "sequence"),
            if job.combine == Combine::Best { "best occurrence" } else { "summed occurrences" },
            counted(ranked.len(), "model"),
            [
                " They are ranked by linear regression on the values.",
                " They are ranked by logistic regression on the values.",
                ""
            ][if values.is_empty() { 2 } else { logistic.into() }],
        );
        let names = loaded.records.into_iter().map(|record| record.name).collect();
        self.report.scores = Some(Scores {
            summary,
            names,
            values,
            logistic,
            models: ranked.into_iter().map(|own| own.0).collect(),
        });
        Ok(())
    }
}
