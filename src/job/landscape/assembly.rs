//! Whether peaks and genes are of one assembly, which no file states.

use super::stored::Landscape;
use crate::formats::genome::Assembly;
use crate::formats::grouped;
use crate::formats::peaks::Peak;
use crate::job::input::assemblies::ranked;
use crate::motifs::targets::links::at_gene_starts;
use crate::{Error, Result};

/// With fewer genes than this at a peak by chance, the count says too little.
const TELLING_GENES: f64 = 30.0;
/// Between these multiples of chance, peaks neither gather at the genes' starts nor were cleared from them. Open
/// chromatin has five times as many, and the ChIP peaks of a factor that binds far from genes about twice.
const LIKE_CHANCE: [f64; 2] = [0.5, 1.4];
const REMEDY: &str = "Give the annotation of the assembly that the reads were aligned to, or set trust-assembly if it is that one";

fn fitting(
    places: impl Iterator<Item = (u32, u64)>,
    landscape: &Landscape,
) -> Vec<&'static Assembly> {
    let peak = |(chromosome, end)| Peak {
        chromosome: landscape.name_of(chromosome).into(),
        end,
        ..Peak::default()
    };
    let fits = ranked(&places.map(peak).collect::<Vec<_>>());
    fits.into_iter().filter(|fit| fit.fits()).map(|fit| fit.assembly).collect()
}

pub fn check(landscape: &Landscape) -> Result<()> {
    let of_peaks =
        fitting(landscape.peaks.iter().map(|peak| (peak.chromosome, peak.end)), landscape);
    let of_genes =
        fitting(landscape.genes.iter().map(|gene| (gene.chromosome, gene.end)), landscape);
    if let Some((peaks, genes)) = of_peaks.first().zip(of_genes.first())
        && !of_peaks.iter().any(|assembly| of_genes.contains(assembly))
    {
        let cause = format!(
            "the genes are of another assembly than the peaks: they fit {}, and the peaks fit {}",
            genes.label(),
            peaks.label()
        );
        return Err(Error::refused(cause, REMEDY));
    }
    let counts = |chromosome: u32| {
        let peaks = &landscape.peaks[landscape.peaks_on(chromosome)];
        let (mut starts, mut ends): (Vec<u64>, Vec<u64>) =
            peaks.iter().map(|peak| (peak.start, peak.end)).unzip();
        starts.sort_unstable();
        ends.sort_unstable();
        let genes =
            landscape.genes[landscape.genes_on(chromosome)].iter().map(|gene| gene.first_letter());
        at_gene_starts(&starts, &ends, &genes.collect::<Vec<_>>())
    };
    let [seen, by_chance] = (0..landscape.chromosomes.len() as u32)
        .map(counts)
        .fold([0.0; 2], |sum, one| [sum[0] + one[0], sum[1] + one[1]]);
    if by_chance >= TELLING_GENES && (LIKE_CHANCE[0]..LIKE_CHANCE[1]).contains(&(seen / by_chance))
    {
        let [seen, by_chance] = [seen, by_chance].map(|count| grouped(count.round() as u64));
        let cause = format!(
            "the genes are probably of another assembly than the peaks: {seen} start at a peak, and chance alone gives {by_chance}"
        );
        return Err(Error::refused(cause, REMEDY));
    }
    Ok(())
}
