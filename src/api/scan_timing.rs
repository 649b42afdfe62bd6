//! Work for timing the scanner's back ends and for holding them to each other.

use crate::Result;
use crate::base::motif::{Matrix, Motif, ScoreMatrix};
use crate::base::scan::{Matcher, Tail};
use crate::base::seq::Background;
use crate::base::seq::alphabet::N;
use crate::base::stats::Stream;
use crate::formats::Source;
use crate::job::input::Loaded;
use crate::job::input::settings::{NARROW_WINDOW, Sample};
use crate::job::settings::Settings;
use crate::teach::simulate::{random_matrix, random_sequence};

const LETTERS: Stream = Stream::named("timed letters");
const MATRICES: Stream = Stream::named("timed matrices");

/// What a scan costs on this computer, in seconds.
#[derive(Clone, Copy)]
pub struct Speeds {
    /// For one motif and one letter, on one core.
    pub cpu: f64,
    /// The same on the GPU, with the handling of its hits.
    pub gpu: f64,
    /// For each dispatch, however small.
    pub wait: f64,
}

impl Speeds {
    pub fn is_gpu_faster(self, motif_letters: f64, workers: usize) -> bool {
        /// About a megabase for a usual library.
        const WORK_PER_DISPATCH: f64 = 1e9;
        let waits = (motif_letters / WORK_PER_DISPATCH / workers as f64).ceil();
        waits * self.wait + motif_letters * self.gpu < motif_letters * self.cpu / workers as f64
    }
}

fn matcher(matrix: &Matrix, sites: f64, pvalue: f64) -> Matcher {
    let scores = ScoreMatrix::new(matrix, sites, &Background::UNIFORM);
    let threshold = Tail::new(&scores, &Background::UNIFORM, pvalue).threshold();
    Matcher::new(scores, threshold, &Background::UNIFORM)
}

/// At the default p-value of a scan.
pub fn matchers(motifs: &[Motif]) -> Vec<Matcher> {
    motifs.iter().map(|motif| matcher(&motif.matrix, motif.sites, 1e-4)).collect()
}

pub fn letters(count: usize) -> Vec<u8> {
    random_sequence(count, |_| 0.5, &mut LETTERS.random(1))
}

pub fn first_letters(source: &Source, count: usize) -> Result<Vec<u8>> {
    let loaded = Loaded::read(source, Sample::defaults().reading(NARROW_WINDOW))?;
    Ok(loaded.sequences.codes().iter().copied().take(count).collect())
}

/// Inputs on which a back end is most likely to go wrong: each one's name, letters and motifs.
pub fn hard_cases() -> Vec<(&'static str, Vec<u8>, Vec<Matcher>)> {
    let random = &mut MATRICES.random(2);
    let widths: Vec<Matcher> =
        (4..=50).map(|width| matcher(&random_matrix(width, random), 50.0, 5e-3)).collect();
    let masked = |is_hidden: fn(usize) -> bool| {
        letters(20_000)
            .into_iter()
            .enumerate()
            .map(|(at, code)| if is_hidden(at) { N } else { code })
            .collect()
    };
    let poly_a = Matrix::from_counts([[9.0, 1.0, 1.0, 3.0]; 10]);
    vec![
        ("Widths from 4 to 50", letters(20_001), widths.clone()),
        ("Runs of N", masked(|at| at % 1021 < at / 40), widths.clone()),
        (
            "Sequences shorter than the motif",
            masked(|at| at % 23 == 0 || at % 31 == 0),
            widths.clone(),
        ),
        ("Seven letters in all", letters(7), widths),
        (
            "More sites than the GPU's buffer holds",
            vec![0; 300_000],
            vec![matcher(&poly_a, 50.0, 1e-2); 2],
        ),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fast_gpu_with_a_long_wait_is_chosen_only_for_a_large_job() {
        let speeds = Speeds { cpu: 2e-10, gpu: 5e-12, wait: 0.1 };
        assert!(!speeds.is_gpu_faster(2e9, 8) && speeds.is_gpu_faster(5e10, 8));
        assert!(!Speeds { gpu: 3e-11, ..speeds }.is_gpu_faster(5e12, 8));
    }
}
