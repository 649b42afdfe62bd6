//! Simulated sequences say so in their headers, with what was planted. Results are scored against that.

use super::{Run, host::Host, input::Loaded, settings::Analysis};
use crate::{
    Result,
    composite::{
        model::{Model, Shape},
        placement::Placed,
    },
    formats::limits,
    seq::Background,
};
use serde::{Deserialize, Serialize};
use std::{collections::BTreeMap, ops::Range};

const MARK: &str = ">simulated_";
/// Of each kind of result, only the first so many are tried.
const MOST_TRIED: usize = 10;

pub struct Planted {
    pub name: String,
    pub span: Range<usize>,
}

/// The result that recovers one planted pattern best.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Recovery {
    pub planted: String,
    pub sites: usize,
    pub result: Option<String>,
    /// Judged on the result's best site in each sequence.
    pub sensitivity: f64,
    pub precision: f64,
}

pub fn header(number: usize, planted: &[Planted]) -> String {
    let listed: Vec<String> = planted
        .iter()
        .map(|own| format!("{}@{}+{}", own.name, own.span.start, own.span.len()))
        .collect();
    format!("{MARK}{number} planted={}", listed.join(","))
}

fn parse(listed: &str) -> Option<Planted> {
    let (name, place) = listed.split_once('@')?;
    let (start, length) = place.split_once('+')?;
    let start: usize = start.parse().ok()?;
    Some(Planted { name: name.into(), span: start..start.checked_add(length.parse().ok()?)? })
}

fn best_spans(model: &Model, loaded: &Loaded) -> BTreeMap<usize, Range<usize>> {
    let mut spans = BTreeMap::new();
    model.visit(&loaded.sequences, |sequence, _, sites| {
        let best = model
            .rules
            .best(sites, |placed: &Placed| placed.iter().map(|own| f64::from(own.1.bits)).sum());
        spans.extend(
            best.map(|best| {
                (sequence, best[0].1.start as usize..best[best.len() - 1].1.end as usize)
            }),
        );
    });
    spans
}

impl<H: Host> Run<'_, H> {
    /// The significant results, as models.
    fn findings(&self, background: Background) -> Vec<Model> {
        let (report, job) = (&self.report, self.job);
        let known = |motif: &crate::motif::Motif, pvalue| {
            Model::single(motif.label(), Shape::of_matrix(&motif.matrix, pvalue, background).0)
        };
        let discovered = report
            .discovery
            .iter()
            .flat_map(|own| &own.motifs)
            .filter(|own| own.significant)
            .take(MOST_TRIED)
            .map(|own| {
                Model::single(
                    &own.motif.id,
                    Shape::Matrix {
                        matrix: own.motif.matrix.clone(),
                        threshold: own.assessment.threshold,
                        background,
                    },
                )
            });
        let enriched = report
            .enrichment
            .iter()
            .flat_map(|own| own.findings())
            .take(MOST_TRIED)
            .map(|own| known(&own.motif, job.site_pvalue));
        let scanned = self
            .library
            .iter()
            .filter(|_| job.analysis == Analysis::Scan)
            .map(|motif| known(motif, job.pvalue));
        let pairs = report
            .pairs
            .iter()
            .flat_map(|own| &own.patterns)
            .filter(|own| own.significant)
            .map(|own| own.model.clone());
        let modules = report
            .modules
            .iter()
            .flat_map(|own| &own.front)
            .filter(|own| own.evalue.is_significant())
            .map(|own| own.model.clone());
        discovered.chain(enriched).chain(scanned).chain(pairs).chain(modules).collect()
    }

    pub(super) fn score_against_truth(&mut self) -> Result<()> {
        let Ok(source) = self.host.open(&self.job.input) else { return Ok(()) };
        let head = source.head(100)?;
        let is_sequences = head.starts_with(MARK.as_bytes())
            && String::from_utf8_lossy(&head).contains(" planted=");
        if is_sequences || head.starts_with(b"simulated\t") {
            self.report.warnings.insert(0, "These data are simulated.".into());
        }
        if !is_sequences
            || self.job.analysis == Analysis::Score
            || source.size > limits::MOTIF_BYTES
        {
            return Ok(());
        }
        let loaded = Loaded::read(&source, self.top("input"), self.job)?;
        let mut truth = BTreeMap::<String, Vec<(usize, Range<usize>)>>::new();
        for (sequence, record) in loaded.records.iter().enumerate() {
            let listed = record
                .alias
                .as_deref()
                .and_then(|word| word.strip_prefix("planted="))
                .unwrap_or_default();
            listed
                .split(',')
                .filter_map(parse)
                .for_each(|own| truth.entry(own.name).or_default().push((sequence, own.span)));
        }
        let found: Vec<_> = self
            .findings(Background::of(&loaded.sequences))
            .into_iter()
            .map(|model| (best_spans(&model, &loaded), model.name))
            .collect();
        let recovery = |(planted, sites): (String, Vec<(usize, Range<usize>)>)| {
            let hits = |spans: &BTreeMap<usize, Range<usize>>| {
                let meets = |a: &Range<usize>, b: &Range<usize>| {
                    2 * (a.start.max(b.start)..a.end.min(b.end)).len() > a.len()
                };
                sites
                    .iter()
                    .filter(|(sequence, span)| {
                        spans.get(sequence).is_some_and(|found| meets(span, found))
                    })
                    .count() as f64
            };
            let f1 =
                |spans: &BTreeMap<_, _>| 2.0 * hits(spans) / (spans.len() + sites.len()) as f64;
            let best = found
                .iter()
                .rev()
                .max_by(|a, b| f1(&a.0).total_cmp(&f1(&b.0)))
                .filter(|best| f1(&best.0) > 0.1);
            let (sensitivity, precision) = best.map_or((0.0, 0.0), |(spans, _)| {
                (hits(spans) / sites.len() as f64, hits(spans) / spans.len() as f64)
            });
            Recovery {
                planted,
                sites: sites.len(),
                result: best.map(|best| best.1.clone()),
                sensitivity,
                precision,
            }
        };
        self.report.truth = truth.into_iter().map(recovery).collect();
        Ok(())
    }
}
