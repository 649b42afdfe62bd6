//! Lessons and simulators: data with a known truth, a few knobs, and the real engine.

mod contacts;
mod matrices;
mod outcomes;
mod pictures;
mod planting;
mod repeats;
pub mod simulate;
mod syllabus;

pub use outcomes::outcome;
pub use syllabus::LESSONS;

use crate::{
    base::seq::Strand,
    report::view::{Figure, Section},
};
use serde::{Deserialize, Serialize};
use serde_json::Value;

pub struct Lesson {
    /// Routes carry it, so it never changes.
    pub id: &'static str,
    pub title: &'static str,
    pub text: &'static str,
    pub question: &'static str,
    /// `tests/native/lessons.rs` holds each to what the lesson shows.
    pub answer: &'static str,
    pub knobs: &'static [Knob],
    pub is_simulator: bool,
}

pub struct Knob {
    pub label: &'static str,
    /// The least, the first shown, the most, and the step.
    pub range: [f64; 4],
    /// Where the values are choices, their names.
    pub choices: &'static [&'static str],
    /// Whether the page can play through it.
    pub plays: bool,
}

/// What a lesson shows at one setting of its knobs.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Scene {
    pub sections: Vec<Section>,
    /// Simulated files by name and content.
    pub files: Vec<(String, String)>,
    /// A job on those files, as JSON, whose `outcome` follows the sections.
    pub job: Option<String>,
}

impl Scene {
    fn running(planted: Section, job: &Value, files: Vec<(&str, String)>) -> Self {
        let files = files.into_iter().map(|(name, text)| (name.into(), text)).collect();
        Self { sections: vec![planted], files, job: Some(job.to_string()) }
    }
}

fn drawn(title: &str, summary: &str, figures: Vec<Figure>) -> Section {
    Section { title: title.into(), summary: summary.into(), figures, ..Section::default() }
}

/// It is kept apart from `LESSONS`, so that the page carries the words and only workers the code.
pub fn scene(id: &str, values: &[f64]) -> Option<Scene> {
    let lesson = LESSONS.iter().find(|lesson| lesson.id == id)?;
    let values: Vec<f64> = lesson
        .knobs
        .iter()
        .zip(values)
        .map(|(knob, value)| value.clamp(knob.range[0], knob.range[2]))
        .collect();
    let scene = match (id, &values[..]) {
        ("logo", &[sites, purity, cutoff]) => matrices::logo(sites as usize, purity, cutoff),
        ("em", &[step, start, purity]) => matrices::em(step as usize, start > 0.0, purity),
        ("background", &[gc, background]) => planting::background(gc, background > 0.0),
        ("centre", &[share, spread]) => planting::centre(share, spread),
        ("repeats", &[share, calls]) => repeats::scene(share, calls as usize),
        ("gaps", &[share, least, range]) => planting::gaps(share, least, range),
        ("pareto", &[share, purity]) => planting::pareto(share, purity),
        ("fold", &[alpha, noise, mixture]) => contacts::scene(0, 60, [alpha, noise, mixture], 1),
        ("sequences", _) => planting::simulator(values.try_into().ok()?),
        ("contacts", &[shape, loci, alpha, noise, mixture, seed]) => {
            contacts::scene(shape as usize, loci as usize, [alpha, noise, mixture], seed as u64)
        }
        _ => return None,
    };
    let sections = scene.sections.into_iter().map(|section| section.finished(Strand::Both));
    Some(Scene { sections: sections.collect(), ..scene })
}
