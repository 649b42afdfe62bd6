//! The lesson on a model of words, and on what its accuracy can rest.

use super::planting::fasta;
use super::simulate::{plant, random_sequence, softened, word};
use super::{Scene, drawn, pictures};
use crate::base::stats::random;
use crate::report::plot::{BLUE, GREY, ORANGE};
use rand::RngExt;
use serde_json::json;

const LENGTH: usize = 100;
const CONTROL_GC: f64 = 0.42;
const PURITY: f64 = 0.97;
const DRAWN: usize = 30;
/// Each with its colour and its name.
const FACTORS: [(&str, &str, &str); 3] =
    [("ATGACTCAT", BLUE, "AP-1"), ("AGATAAGAA", ORANGE, "GATA"), ("ACCGGAAGT", GREY, "ETS")];

pub fn scene(count: usize, share: f64, extra_gc: f64) -> Scene {
    let (mut peaks, mut control, mut rows) = (Vec::new(), Vec::new(), Vec::new());
    for index in 0..count {
        let random = &mut random(1, index as u64);
        control.push((random_sequence(LENGTH, |_| CONTROL_GC, random), Vec::new()));
        let mut letters = random_sequence(LENGTH, |_| CONTROL_GC + extra_gc, random);
        let factor = index % FACTORS.len();
        let matrix = softened(&word(FACTORS[factor].0), PURITY);
        let at = random.random_range(0..(LENGTH - matrix.width()) as u32) as usize;
        let site = random.random_bool(share).then(|| (at..at + matrix.width(), factor));
        if site.is_some() {
            plant(&mut letters, at, &matrix, random);
        }
        rows.push(Vec::from_iter(site));
        peaks.push((letters, Vec::new()));
    }
    let legend = FACTORS.map(|(_, colour, name)| (colour, name));
    let title = format!("The first {DRAWN} of {count} peaks");
    let picture = pictures::tracks(&title, LENGTH, &rows[..DRAWN], &legend);
    let summary = "A peak has at most one site, of one of three factors. The control has none.";
    let job =
        json!({"analysis": "learn", "input": "simulated.fa", "control": "simulated_control.fa"});
    let [peaks, control] = [peaks, control].map(|set| fasta(set.into_iter()));
    let files = vec![("simulated.fa", peaks), ("simulated_control.fa", control)];
    Scene::running(drawn("What was made", summary, vec![picture]), &job, files)
}
