//! The lesson on why a failed ChIP still has a motif, and how open peaks show it up.

use super::planting::fasta;
use super::{Scene, drawn, pictures};
use crate::base::motif::Motif;
use crate::base::stats::random;
use crate::formats::motifs::MotifFormat;
use crate::report::plot::{BLUE, ORANGE};
use crate::teach::simulate::{plant, random_sequence, softened, word};
use rand::RngExt;
use serde_json::json;
use std::ops::Range;

const PEAKS: usize = 400;
const OPEN_PEAKS: usize = 1200;
const LENGTH: usize = 400;
const DRAWN: usize = 30;
const SITE: &str = "AGATAAGG";
const PURITY: f64 = 0.98;
/// The factor keeps much of this cell's chromatin open, so this share of open peaks has its site.
const IN_OPEN: f64 = 0.2;
const SPREAD: usize = 30;

/// Its letters, and its site with 0 if the ChIP pulled it down, or 1 if it came as any open peak.
fn peak(stream: u64, number: usize, bound_share: f64) -> (Vec<u8>, Vec<(Range<usize>, usize)>) {
    let random = &mut random(stream, number as u64);
    let mut letters = random_sequence(LENGTH, |_| 0.5, random);
    let start = LENGTH / 2 - SPREAD + random.random_range(0..2 * SPREAD - SITE.len());
    let (is_bound, is_open) = (random.random::<f64>() < bound_share, random.random_bool(IN_OPEN));
    let site = (is_bound || is_open).then(|| {
        plant(&mut letters, start, &softened(&word(SITE), PURITY), random);
        (start..start + SITE.len(), usize::from(!is_bound))
    });
    (letters, Vec::from_iter(site))
}

pub fn scene(bound_share: f64, has_open_peaks: bool) -> Scene {
    let (chip, rows): (Vec<_>, Vec<_>) = (0..PEAKS).map(|at| peak(1, at, bound_share)).unzip();
    let legend =
        [(BLUE, "a site that the antibody pulled down"), (ORANGE, "a site of any open peak")];
    let title = format!("The first {DRAWN} of {PEAKS} peaks");
    let picture = pictures::tracks(&title, LENGTH, &rows[..DRAWN], &legend);
    let summary = "A ChIP of GATA1. The peaks that it did not pull down are open chromatin.";

    let known = Motif::new("GATA1", "GATA1", softened(&word(SITE), PURITY), 100.0);
    let mut files = vec![
        ("GATA1.fa", fasta(chip.into_iter().map(|letters| (letters, Vec::new())))),
        ("simulated_motifs.meme", MotifFormat::Meme.write(&[known])),
    ];
    let mut job = json!({"analysis": "survey", "input": files[0].0, "library": files[1].0});
    if has_open_peaks {
        job["open"] = json!("open_peaks.fa");
        let open = (0..OPEN_PEAKS).map(|at| (peak(2, at, 0.0).0, Vec::new()));
        files.push(("open_peaks.fa", fasta(open)));
    }
    Scene::running(drawn("What was made", summary, vec![picture]), &job, files)
}
