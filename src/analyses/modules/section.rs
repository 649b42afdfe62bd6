//! The section, the table and the citation of `modules`.

use super::figures::{component_map, protein_logo};
use super::stored::{Model, Module, Modules, Shape};
use crate::base::motif::similarity::Placement;
use crate::formats::grouped;
use crate::job::settings::Values;
use crate::job::{Finding, OutputFile, Step};
use crate::report::answer::Headline;
use crate::report::logo::Logo;
use crate::report::percent;
use crate::report::plot::{Axis, BLUE, GREY, ORANGE, Plot};
use crate::report::table::{Cell, Table};
use crate::report::view::{Card, Detail, Figure, Listing, Section, fact};

const SANDVE: &str =
    "Sandve GK, Drabløs F (2005). Generalized composite motif discovery. KES 2005, Springer.";

const DISTANCE_BINS: u32 = 30;

impl Finding for Modules {
    fn section(&self) -> Option<Section> {
        Some(section(self))
    }

    fn files(&self, _: &Values) -> Vec<OutputFile<'_>> {
        vec![OutputFile::table("modules.tsv", || table(self))]
    }

    fn methods(&self, _: &Values) -> Vec<Step<'_>> {
        let sentence = "Modules were sought after Sandve and Drabløs (2005).";
        let level = "A module was significant at an E-value below 0.05, corrected for every combination of the single motifs.";
        vec![
            Step { sentence, detail: &self.summary, reference: Some(SANDVE) },
            Step { sentence: level, detail: "", reference: None },
        ]
    }
}

/// Strongest evidence first.
fn ranked(modules: &Modules) -> Vec<&Module> {
    let mut all: Vec<&Module> = modules.front.iter().collect();
    all.sort_by(|a, b| a.evalue.total_cmp(&b.evalue));
    all
}

fn precision(module: &Module) -> Option<f64> {
    module.control_support.map(|wrong| module.support as f64 / (module.support + wrong) as f64)
}

fn table(modules: &Modules) -> Table {
    let row = |module: &Module| {
        vec![
            Cell::text(&module.model.name),
            Cell::whole(module.support),
            Cell::fixed(module.bits, 2),
            Cell::chance(module.evalue),
            Cell::fixed(module.expected_from_parts, 1),
            Cell::chance(module.given_parts),
            Cell::fixed(module.support as f64 / modules.sequences as f64, 4),
            precision(module).map_or(Cell::text(""), |share| Cell::fixed(share, 4)),
        ]
    };
    let columns = "components support significance evalue expected_from_parts pvalue_given_parts recall precision";
    Table::new("modules", columns, ranked(modules).into_iter().map(row))
}

fn distance_step(module: &Module) -> Option<u32> {
    Some(module.distances.iter().max()? / DISTANCE_BINS + 1)
}

fn distances(module: &Module) -> Option<Figure> {
    let step = distance_step(module)?;
    let mut counts = [0.0; DISTANCE_BINS as usize];
    module.distances.iter().for_each(|distance| counts[(distance / step) as usize] += 1.0);
    let x =
        Axis { label: "letters between neighbours", range: 0.0..f64::from(step * DISTANCE_BINS) };
    Some(Plot::new(x, Axis::covering("count", counts)).bars(&counts, |_| BLUE).finish("Distances"))
}

/// What a gap adds to the score, over the range of the histogram.
fn distance_function(module: &Module) -> Option<Figure> {
    let (classes, longest) = (&module.model.distance_bits, distance_step(module)? * DISTANCE_BINS);
    let starts = [0].into_iter().chain(classes.iter().map(|&(end, _)| end));
    let shown = starts.zip(classes).filter(|&(start, _)| start < longest);
    let steps: Vec<(f64, f64)> = shown
        .flat_map(|(start, &(end, bits))| {
            [start, end.min(longest)].map(|gap| (gap.into(), bits.into()))
        })
        .collect();
    let x = Axis { label: "letters between neighbours", range: 0.0..longest.into() };
    let y = Axis::covering("bits", steps.iter().map(|step| step.1).chain([-1.0, 1.0]));
    (!steps.is_empty()).then(|| {
        Plot::new(x, y)
            .line(&[(0.0, 0.0), (longest.into(), 0.0)], GREY)
            .line(&steps, ORANGE)
            .finish("Distance function")
    })
}

fn logos(model: &Model) -> Logo {
    model.components().enumerate().fold(Logo::default(), |logo, (index, component)| {
        let weight = model
            .weights
            .get(index)
            .map_or(String::new(), |weight| format!(", weight {weight:.2}"));
        match &component.shape {
            Shape::Matrix { matrix, .. } => {
                logo.with(&(component.name.clone() + &weight), matrix, Placement::default())
            }
            _ => logo,
        }
    })
}

fn card(module: &Module, sequences: usize) -> Card {
    let names: Vec<&str> =
        module.model.components().map(|component| component.name.as_str()).collect();
    let of_proteins =
        names.iter().zip(&module.residues).map(|(name, columns)| protein_logo(name, columns));
    let facts = [
        fact("E-value", format!("{:.1}", module.evalue)),
        fact(
            "Support",
            format!(
                "{} sequences; recall {}",
                grouped(module.support),
                percent(module.support as f64 / sequences as f64)
            ),
        ),
        fact(
            "If its parts were apart",
            format!("{:.1} expected, p = {:.1}", module.expected_from_parts, module.given_parts),
        ),
        fact("Rarity", format!("{:.1} bits", module.bits)),
    ];
    Card {
        title: module.model.name.clone(),
        caveat: (!module.evalue.is_significant()).then(|| "not significant".into()),
        logo: logos(&module.model),
        facts: facts
            .into_iter()
            .chain(precision(module).map(|share| fact("Precision", percent(share))))
            .collect(),
        detail: module
            .refined
            .as_ref()
            .map(|refined| Detail {
                title: "Matrices and weights refined from its occurrences".into(),
                logo: Some(logos(refined)),
                ..Detail::default()
            })
            .unwrap_or_default(),
        figures: of_proteins
            .chain(distances(module))
            .chain(distance_function(module).filter(|_| module.evalue.is_significant()))
            .chain([component_map(&names, &module.map)])
            .collect(),
        ..Card::default()
    }
}

/// Such a module owes its significance to its parts alone.
fn is_rarer_than_chance(module: &Module) -> bool {
    module.model.components().count() > 1
        && (module.support as f64) < module.expected_from_parts.round()
}

fn section(modules: &Modules) -> Section {
    let mut all = ranked(modules);
    all.sort_by_key(|module| !module.evalue.is_significant() || is_rarer_than_chance(module));
    let point = |module: &Module| (module.support as f64, module.bits);
    let front: Vec<_> = modules.front.iter().map(point).collect();
    let x = Axis::covering("support, sequences", [modules.sequences as f64]);
    let plot = Plot::new(x, Axis::covering("rarity, bits", front.iter().map(|point| point.1)))
        .sized(560.0, 260.0)
        .line(&front, GREY);
    let choices = all
        .iter()
        .map(|module| (point(module), module.model.name.as_str(), module.evalue.is_significant()));
    let headline = all.first().filter(|best| best.evalue.is_significant()).map(|best| {
        Headline::of_first_card(format!(
            "{} {}: it is in {} of the {} sequences, where its parts alone would give {:.0}",
            match is_rarer_than_chance(best) {
                true => "No module is commoner than its parts make it, not even",
                false => "The best module is",
            },
            best.model.name,
            grouped(best.support),
            grouped(modules.sequences),
            best.expected_from_parts
        ))
    });
    Section {
        title: "Modules".into(),
        summary: modules.summary.clone(),
        verdict: headline.is_none().then(|| "No module is significant.".into()),
        headline,
        chooser: (!all.is_empty()).then(|| plot.choices(choices).finish("The Pareto front")),
        cards: all.iter().map(|module| card(module, modules.sequences)).collect(),
        leading: 1,
        tables: vec![Listing::new("All modules of the front", table(modules))],
        ..Section::default()
    }
}
