//! Sensitivity and precision on simulated sequences, whose headers say what was planted.

use super::Run;
use super::stored::Recovery;
use crate::Result;
use crate::base::motif::Motif;
use crate::base::seq::Background;
use crate::formats::{Source, Text, grouped, limits};
use crate::job::input::settings::Reading;
use crate::job::input::{Inputs, Loaded};
use crate::motifs::modules::model::{Model, Shape};
use crate::motifs::modules::placement::Placed;
use crate::report::percent;
use crate::report::view::{Card, Section, fact};
use std::collections::BTreeMap;
use std::ops::Range;

const MARK: &str = ">simulated_";
/// The first header of a simulated file shows its marks within this many bytes.
const MARKED_BYTES: u64 = 100;
/// Of each kind of result, only the first this many are tried.
pub const MOST_TRIED: usize = 10;
/// A result with a lower F1 than this meets the planted sites by chance.
const LEAST_F1: f64 = 0.1;

pub struct Planted {
    pub name: String,
    pub span: Range<usize>,
}

pub fn header(number: usize, planted: &[Planted]) -> String {
    let listed: Vec<String> = planted
        .iter()
        .map(|site| format!("{}@{}+{}", site.name, site.span.start, site.span.len()))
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
        let best = model.rules.best(sites, |placed: &Placed| {
            placed.iter().map(|(_, site)| f64::from(site.bits)).sum()
        });
        spans.extend(
            best.map(|best| {
                (sequence, best[0].1.start as usize..best[best.len() - 1].1.end as usize)
            }),
        );
    });
    spans
}

/// A known motif as a model to try.
pub fn known(motif: &Motif, pvalue: f64, background: Background) -> Model {
    Model::single(motif.label(), Shape::of_matrix(&motif.matrix, pvalue, background).0)
}

fn has_planted_sites(source: &Source) -> Result<bool> {
    let head = source.head(MARKED_BYTES)?;
    Ok(head.starts_with(MARK.as_bytes()) && String::from_utf8_lossy(&head).contains(" planted="))
}

/// Puts first among the warnings that the input is simulated, if it is.
pub fn warn_of_simulation(inputs: &mut Inputs) -> Result<()> {
    let Ok(source) = inputs.files.open(inputs.input) else { return Ok(()) };
    // A table's first row follows its header.
    let is_marked =
        |line: String| [MARK, "simulated\t", &MARK[1..]].iter().any(|mark| line.starts_with(mark));
    if Text::open_plain(&source, u64::MAX)
        .is_ok_and(|text| text.preview_lines().take(2).any(is_marked))
    {
        inputs.warnings.0.insert(0, "These data are simulated.".into());
    }
    Ok(())
}

/// If the input has planted sites, finds which of the significant `results` recovers each pattern.
pub fn score(
    run: &mut Run,
    reading: Reading,
    results: impl FnOnce(Background) -> Vec<Model>,
) -> Result<()> {
    let source = run.inputs.files.open(run.inputs.input)?;
    if !has_planted_sites(&source)? || source.size > limits::MOTIF_BYTES {
        return Ok(());
    }
    let loaded = Loaded::read(&source, reading)?;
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
            .for_each(|site| truth.entry(site.name).or_default().push((sequence, site.span)));
    }
    let strand = reading.windows.strand();
    let found: Vec<_> = results(Background::on(&loaded.sequences, strand))
        .into_iter()
        .map(|model| model.on(strand))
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
        let f1 = |spans: &BTreeMap<_, _>| 2.0 * hits(spans) / (spans.len() + sites.len()) as f64;
        let best = found
            .iter()
            .rev()
            .max_by(|a, b| f1(&a.0).total_cmp(&f1(&b.0)))
            .filter(|best| f1(&best.0) > LEAST_F1);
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
    run.truth = truth.into_iter().map(recovery).collect();
    Ok(())
}

pub fn section(truth: &[Recovery]) -> Option<Section> {
    let card = |recovery: &Recovery| Card {
        title: format!("Planted {}", recovery.planted),
        subtitle: format!("{} sites", grouped(recovery.sites)),
        caveat: recovery.result.is_none().then(|| "not recovered".into()),
        facts: recovery
            .result
            .iter()
            .flat_map(|name| {
                [
                    fact("Closest result", name),
                    fact("Sensitivity", percent(recovery.sensitivity)),
                    fact("Precision", percent(recovery.precision)),
                ]
            })
            .collect(),
        ..Card::default()
    };
    (!truth.is_empty()).then(|| Section {
        title: "Against the truth".into(),
        summary: "A planted site counts as found if the result's best site in that sequence covers most of it.".into(),
        cards: truth.iter().map(card).collect(),
        leading: truth.len(),
        ..Section::default()
    })
}
