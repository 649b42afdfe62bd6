//! Whether the genome of the last run suits new input.

use crate::Result;
use crate::formats::genome::{Chromosome, Genome, Names, is_two_bit};
use crate::formats::sniff::sniff;
use crate::formats::{FileKind, counted, grouped, peaks, quoted};
use crate::job::input::settings::Interpretation;
use crate::job::input::{Files, WithColumns, contacts};

/// A larger FASTA file with no index would take long to list.
const MOST_LISTED_BYTES: u64 = 50_000_000;

/// Why the genome cannot be that of the input, if its chromosomes show that. Variants and lists of
/// genes are checked by their runs, against the letters and the annotation.
pub fn misfit(
    files: &dyn Files,
    [input, genome]: [&str; 2],
    settings: &Interpretation,
) -> Result<Option<String>> {
    let files = &WithColumns::new(files, settings.columns.as_deref())?;
    let (source, beside) =
        (files.open(genome)?, |suffix: &str| files.open(&format!("{genome}{suffix}")).ok());
    let kind = sniff(&files.open(input)?)?;
    if !matches!(kind, FileKind::Peaks | FileKind::Contacts) {
        return Ok(None);
    }
    if !is_two_bit(&source)? && source.size > MOST_LISTED_BYTES && beside(".fai").is_none() {
        return Ok(Some("it has no index, so it was not checked against the new input".into()));
    }
    let chromosomes = Genome::open(&source, beside, false)?.chromosomes;
    let names = Names::new(&chromosomes);
    let length = |name: &str| names.find_as_numbered(name).map(|at| chromosomes[at].length);
    if kind == FileKind::Contacts {
        let map = contacts::open(files, input, &settings.map, true)?;
        let listed = &map.catalog().chromosomes;
        let is_known = |one: &Chromosome| length(&one.name).is_some();
        let lacking = listed.first().filter(|_| !listed.iter().any(is_known));
        return Ok(lacking.map(|one| format!("it lacks the map's {}", quoted(&one.name))));
    }
    let peaks = peaks::read(&files.open(input)?, settings.coordinates.convention())?.peaks;
    let placed = || peaks.iter().filter_map(|peak| Some((peak.end, length(&peak.chromosome)?)));
    let inside = placed().filter(|(end, length)| end <= length).count();
    let fits = inside == placed().count() && 2 * inside > peaks.len();
    let outside = grouped(peaks.len() - inside);
    Ok((!fits)
        .then(|| format!("it has no place for {outside} of the {}", counted(peaks.len(), "peak"))))
}
