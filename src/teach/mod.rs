//! Lessons and simulators: data with a known truth, a few knobs, and the real engine.

mod chip;
mod contacts;
mod matrices;
mod outcomes;
mod pictures;
mod planting;
mod repeats;
mod scene;
pub mod simulate;
mod syllabus;
mod targets;
mod two_maps;
mod word_model;

pub use outcomes::outcome;
pub use scene::Scene;
use scene::drawn;
pub use syllabus::{Knob, LESSONS, Lesson};

use crate::base::seq::Strand;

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
        ("chip", &[share, open]) => chip::scene(share, open > 0.0),
        ("gaps", &[share, least, range]) => planting::gaps(share, least, range),
        ("pareto", &[share, purity]) => planting::pareto(share, purity),
        ("model", &[count, share, gc]) => word_model::scene(count as usize, share, gc),
        ("targets", &[site, is_looped, signal]) => {
            targets::scene(site > 0.0, is_looped > 0.0, signal)
        }
        ("fold", &[alpha, noise, mixture]) => contacts::scene(0, 60, [alpha, noise, mixture], 1),
        ("changes", &[lost, depth]) => two_maps::scene(lost as usize, depth),
        ("sequences", _) => planting::simulator(values.try_into().ok()?),
        ("contacts", &[shape, loci, alpha, noise, mixture, seed]) => {
            contacts::scene(shape as usize, loci as usize, [alpha, noise, mixture], seed as u64)
        }
        _ => return None,
    };
    let sections = scene.sections.into_iter().map(|section| section.finished(Strand::Both));
    Some(Scene { sections: sections.collect(), ..scene })
}
