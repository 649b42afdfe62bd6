//! The card and the files of an ensemble.

use super::stored::{Ensemble, Fold, Verdict};
use crate::formats::table::text_cell;
use crate::formats::{counted, grouped, structure};
use crate::hic::Bin;
use crate::hic::ensemble::Population;
use crate::job::OutputFile;
use crate::report::percent;
use crate::report::plot::{Axis, BLUE, GREY, Plot};
use crate::report::view::{Card, fact};
use std::fmt::Write;

/// The consensus is taken to place a bin well where their agreement reaches this.
pub const LEAST_AGREEMENT: f64 = 0.5;
const MOST_NAMED: usize = 4;

pub fn files<'a>(fold: &'a Fold, ensemble: &'a Ensemble) -> [OutputFile<'a>; 2] {
    let bins = &fold.structure.bins;
    // Written straight, as a table of cells for a million pairs would take far more memory.
    let distances = move || {
        let mut text = "chrom1\tstart1\tchrom2\tstart2\tmean\tsd\n".to_owned();
        let names: Vec<_> =
            bins.iter().map(|bin| format!("{}\t{}", text_cell(&bin.chrom), bin.start)).collect();
        for (i, j) in (0..bins.len()).flat_map(|i| (i + 1..bins.len()).map(move |j| (i, j))) {
            let mean = ensemble.mean_distances.get(j * (j - 1) / 2 + i).unwrap_or(&f64::NAN);
            _ = writeln!(
                text,
                "{}\t{}\t{mean:.5}\t{:.5}",
                names[i],
                names[j],
                mean * Population::VARIATION
            );
        }
        text
    };
    [
        OutputFile::new("distances.tsv", distances),
        OutputFile::new("ensemble.pdb", || {
            structure::pdb_models(bins, &ensemble.cells, &ensemble.spread, pdb_scale(fold))
        }),
    ]
}

/// All PDB files of a result share it, so that they overlay in a viewer.
pub fn pdb_scale(fold: &Fold) -> f64 {
    let second = fold.versus.iter().map(|versus| &versus.structure.points);
    let cells = fold.ensemble.iter().flat_map(|ensemble| &ensemble.cells);
    let all = [&fold.structure.points].into_iter().chain(second).chain(cells);
    structure::pdb_scale(&Vec::from_iter(all.map(Vec::as_slice)))
}

/// The longest stretches of bins that the consensus places badly.
fn doubtful(bins: &[Bin], agreement: &[f64]) -> Vec<String> {
    let judged: Vec<(&Bin, bool)> =
        bins.iter().zip(agreement.iter().map(|&a| a < LEAST_AGREEMENT)).collect();
    let runs = judged.chunk_by(|a, b| a.1 == b.1 && a.0.chrom == b.0.chrom);
    let mut runs: Vec<_> = runs.filter(|run| run[0].1).collect();
    runs.sort_by_key(|run| std::cmp::Reverse(run.len()));
    let name = |run: &&[(&Bin, bool)]| {
        format!(
            "{}:{}-{}",
            run[0].0.chrom,
            grouped(run[0].0.start + 1),
            grouped(run[run.len() - 1].0.end)
        )
    };
    let more =
        runs.len().checked_sub(MOST_NAMED + 1).map(|more| format!("and {} shorter", more + 1));
    runs.iter().take(MOST_NAMED).map(name).chain(more).collect()
}

pub fn card(fold: &Fold, ensemble: &Ensemble) -> Card {
    let Ensemble { cells, agreement, spread, spearman, .. } = ensemble;
    let count = agreement.len() as f64;
    let trusted =
        agreement.iter().filter(|&&value| value >= LEAST_AGREEMENT).count() as f64 / count;
    let is_bare = matches!(fold.verdict, Some(Verdict::DecayOnly | Verdict::TooFewContacts));
    let lead = match is_bare {
        true => "The map shows no sure pattern beyond the decay of contacts with separation, so do not rely on any one part of the cells or of the consensus.".into(),
        false => format!(
            "For {} of the bins, the consensus and the cells agree on which other bins are near. Each cell is one possible shape, and not a measured one.",
            percent(trusted)
        ),
    };
    let doubtful = doubtful(&fold.structure.bins, agreement);
    let along = || Axis { label: "bin", range: 0.0..count };
    let trust =
        Plot::new(along(), Axis::covering("agreement", agreement.iter().copied().chain([1.0])))
            .bars(agreement, |at| if agreement[at] >= LEAST_AGREEMENT { BLUE } else { GREY });
    let scatter = Plot::new(along(), Axis::covering("radii of gyration", spread.iter().copied()));
    let facts = [
        Some(fact("Contacts reproduced", format!("Spearman {spearman:.3}, cells to map"))),
        Some(fact(
            "A locus in a cell",
            format!(
                "{:.2} radii of gyration from its place in the consensus",
                spread.iter().sum::<f64>() / count
            ),
        )),
        (!is_bare && !doubtful.is_empty()).then(|| fact("Do not rely on", doubtful.join(", "))),
    ];
    Card {
        title: "Which parts of the consensus can be trusted?".into(),
        subtitle: counted(cells.len(), "cell"),
        lead: Some(lead),
        facts: facts.into_iter().flatten().collect(),
        figures: vec![
            trust.finish("Consensus against cells"),
            scatter.bars(spread, |_| BLUE).finish("Spread among cells"),
        ],
        ..Card::default()
    }
}
