//! A job's file as sequences, whether it holds sequences, peaks or genes.

use super::gene_names::GeneTable;
use super::promoters::GeneList;
use super::records::Loaded;
use super::settings::{PeakOrder, Reading};
use super::strand::unstranded;
use super::windows::{GenomeSlot, extract, pieces};
use super::{Inputs, capacity};
use crate::Result;
use crate::formats::peaks::{self, Peak, Peaks};
use crate::formats::sniff::sniff;
use crate::formats::{FileKind, Source, grouped, limits};

/// How many peaks stand for a file whose windows would not all fit in memory.
const SAMPLED_PEAKS: usize = 100_000;

/// Sequences, the windows of peaks, or the promoters of genes, in memory.
pub fn load(
    inputs: &mut Inputs,
    role: &str,
    name: &str,
    reading: Reading,
    genome: &mut GenomeSlot,
) -> Result<Loaded> {
    load_with_list(inputs, role, name, reading, genome).map(|(loaded, _)| loaded)
}

/// The same, with the list if they are promoters.
pub(super) fn load_with_list(
    inputs: &mut Inputs,
    role: &str,
    name: &str,
    reading: Reading,
    genome: &mut GenomeSlot,
) -> Result<(Loaded, Option<GeneList>)> {
    let source = inputs.files.open_as_stage(name, "Reading the input")?;
    let kind = sniff(&source)?;
    let is_placed_by_user = ["region", "start"].iter().any(|role| source.choices.has(role));
    let may_be_genes = kind == FileKind::Peaks && reading.can_cut() && !is_placed_by_user;
    let table = may_be_genes.then(|| GeneTable::of(&source)).flatten();
    let list = match &table {
        _ if kind.has_names() => Some(GeneList::read(inputs, &source, reading)?),
        Some(table) => GeneList::of_table(inputs, &source, table, reading)?,
        None => None,
    };
    let loaded = match &list {
        Some(list) => list.promoters(inputs, name, reading, genome)?,
        None if kind.has_intervals() => {
            let (mut peaks, follows_strand) =
                (read_peaks(&source, reading)?, reading.windows.strand().is_given());
            if table.is_some_and(|table| table.is_likely) && !reading.takes_whole() {
                peaks.warnings.push("Its rows look like genes, but each window lies at the middle of its row. For their promoters, give an annotation that has them as genes.");
            }
            peaks.warnings.extend(unstranded(&peaks.peaks).filter(|_| follows_strand));
            extract(peaks, genome.get(inputs, name)?, reading, follows_strand)
                .map_err(|error| error.in_file(name))?
        }
        None => Loaded::read(&source, reading)?,
    };
    inputs.note(role, name, loaded.records.len(), loaded.summary.clone(), &loaded.warnings);
    Ok((loaded, list))
}

/// The top peaks, in order of rank.
fn read_peaks(source: &Source, reading: Reading) -> Result<Peaks> {
    let mut file =
        peaks::read_rows(source, reading.windows.coordinates.convention(), reading.only_hits)?;
    // Where each row counts, the reader of its values says what was used.
    file.unused.retain(|_| reading.only_hits);
    file.signal = file.signal.filter(|_| reading.windows.order == PeakOrder::Signal);
    if file.signal.is_some() {
        let strength = |peak: &Peak| peak.signal.unwrap_or(f64::MIN);
        file.peaks.sort_by(|a, b| strength(b).total_cmp(&strength(a)));
    }
    let (count, fitting) =
        (file.peaks.len(), (limits::LETTERS / u64::from(reading.width())) as usize);
    // Where the user has said neither how many nor how wide, the strongest stand for all.
    let is_open = reading.only_hits
        && reading.top == usize::MAX
        && reading.windows.width.is_none()
        && !reading.takes_whole();
    if is_open && count > fitting {
        let order =
            if file.signal.is_some() { "the strongest" } else { "spread evenly over the file" };
        file.warnings.push(format!(
            "Only {} of {} peaks, {order}, were taken, as more would not fit in memory. Set top or width to choose otherwise.",
            grouped(SAMPLED_PEAKS.min(fitting)),
            grouped(count)
        ));
        let (kept, step) = (
            SAMPLED_PEAKS.min(fitting),
            if file.signal.is_some() { SAMPLED_PEAKS.min(fitting) } else { count },
        );
        file.peaks = (0..kept as u64)
            .map(|at| file.peaks[(at * step as u64 / kept as u64) as usize].clone())
            .collect();
    } else if count > reading.top {
        file.warnings.push(format!(
            "Only the top {} of {} peaks were taken.",
            grouped(reading.top),
            grouped(count)
        ));
        file.peaks.truncate(reading.top);
    }
    let letters =
        file.peaks.iter().flat_map(|peak| pieces(peak, reading)).map(|w| (w.end - w.start) as u64);
    capacity::check_read(file.peaks.len(), letters.sum())
        .map_err(|error| error.in_file(&source.name))?;
    Ok(file)
}
