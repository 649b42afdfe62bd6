//! Finding each peak's chromosome in a genome, and saying why where that fails.

use crate::{
    Error, Result,
    formats::{
        counted,
        genome::{Genome, Names},
        grouped,
        peaks::Peak,
        quoted,
    },
};
use std::collections::BTreeSet;

/// The peaks that lie on the genome, each with its chromosome's index.
pub fn place<'a>(
    peaks: &'a [Peak],
    genome: &Genome,
    warnings: &mut Vec<String>,
) -> Result<Vec<(&'a Peak, usize)>> {
    let names = Names::new(&genome.chromosomes);
    let (mut placed, mut missing, mut renamed) = (Vec::new(), BTreeSet::new(), None);
    let (mut off_genome, mut past_end) = (0, 0);
    for peak in peaks {
        match names.find(&peak.chromosome) {
            None => {
                missing.insert(&peak.chromosome);
                off_genome += 1;
            }
            Some(index) if peak.end > genome.chromosomes[index].length => past_end += 1,
            Some(index) => {
                let name = &genome.chromosomes[index].name;
                renamed =
                    renamed.or((*name != peak.chromosome).then_some((&peak.chromosome, name)));
                placed.push((peak, index));
            }
        }
    }
    let some_missing: Vec<String> = missing.iter().take(3).map(|name| quoted(name)).collect();
    let losses = [
        (off_genome > 0).then(|| {
            let more = if missing.len() > 3 { " and others" } else { "" };
            format!(
                "{} on chromosomes that the genome lacks ({}{more})",
                counted(off_genome, "peak"),
                some_missing.join(", ")
            )
        }),
        (past_end > 0)
            .then(|| format!("{} past the end of a chromosome", counted(past_end, "peak"))),
    ];
    let losses = losses.into_iter().flatten().collect::<Vec<_>>().join(" and ");
    if 2 * placed.len() < peaks.len() {
        return Err(Error::refused(
            format!(
                "the genome build is probably wrong: of {} there are {losses}",
                grouped(peaks.len())
            ),
            "Give the assembly that the reads were aligned to",
        ));
    }
    if let Some((theirs, ours)) = renamed {
        warnings.push(format!(
            "Chromosome names were matched to the genome's, such as {} to {}.",
            quoted(theirs),
            quoted(ours)
        ));
    }
    if !losses.is_empty() {
        let doubt =
            if past_end > 0 { " Check that the genome build is the right one." } else { "" };
        warnings.push(format!("Left out {losses}.{doubt}"));
    }
    Ok(placed)
}
