//! Loading sequences: from a file of them, or as windows of a genome around peaks.

use super::placing::{beyond_ends, place};
use super::records::{Loaded, Record, describe};
use super::settings::{Centre, Reading, Windows};
use super::{Inputs, splicing};
use crate::base::seq::alphabet::{N, SOFT_MASKED, complement};
use crate::base::seq::{Locus, SoftMask};
use crate::formats::counted;
use crate::formats::genome::{Chromosome, Genome, Region};
use crate::formats::peaks::{Peak, Peaks};
use crate::formats::table::not_used;
use crate::{Error, Result};
use std::ops::Range;

/// A peak narrower than this is only a mark, and gets a window even where peaks are taken whole.
pub const NARROWEST_WHOLE: u64 = 20;

/// It may reach past either end of the chromosome.
pub fn window(peak: &Peak, reading: Reading) -> Range<i64> {
    if reading.takes_whole() && peak.end - peak.start >= NARROWEST_WHOLE {
        return peak.start as i64..peak.end as i64;
    }
    let width = i64::from(reading.width());
    let summit = peak.summit.filter(|_| reading.windows.centre == Centre::Summit);
    let start = summit.unwrap_or((peak.start + peak.end) / 2) as i64 - width / 2;
    start..start + width
}

/// The stretches of the genome that make up a peak's window: one, unless it crosses an intron.
pub fn pieces(peak: &Peak, reading: Reading) -> Vec<Range<i64>> {
    match peak.blocks.is_empty() {
        true => vec![window(peak, reading)],
        false => splicing::pieces(peak, (!reading.takes_whole()).then(|| reading.width())),
    }
}

/// A job's genome, which is opened on first use.
pub struct GenomeSlot<'a> {
    name: Option<&'a str>,
    mask_lowercase: bool,
    opened: Option<Genome>,
}

impl<'a> GenomeSlot<'a> {
    pub fn new(name: Option<&'a str>, mask_lowercase: bool) -> Self {
        Self { name, mask_lowercase, opened: None }
    }

    pub fn of(windows: &'a Windows) -> Self {
        Self::new(windows.genome.as_deref(), windows.mask_lowercase)
    }

    pub fn is_open(&self) -> bool {
        self.opened.is_some()
    }

    /// None unless it is open.
    pub fn chromosomes(&self) -> &[Chromosome] {
        self.opened.as_ref().map_or(&[], |genome| &genome.chromosomes)
    }

    /// `needed_by` is the file or setting that wants it.
    pub fn get(&mut self, inputs: &mut Inputs, needed_by: &str) -> Result<&mut Genome> {
        let genome = match (self.opened.take(), self.name) {
            (Some(genome), _) => genome,
            (None, None) => {
                let remedy = "Give the genome too, as 2bit or FASTA";
                return Err(Error::refused("positions need a genome to take letters from", remedy)
                    .in_file(needed_by));
            }
            (None, Some(name)) => {
                let source = inputs.files.open_as_stage(name, "Reading the genome")?;
                let beside = |suffix: &str| inputs.files.open(&format!("{name}{suffix}")).ok();
                let genome = Genome::open(&source, beside, self.mask_lowercase)?;
                let count = genome.chromosomes.len();
                let summary = format!(
                    "{}, {}{}",
                    counted(count, "sequence"),
                    genome.format,
                    genome.assembly_note()
                );
                inputs.note("genome", name, count, summary, &genome.warnings);
                inputs.suit_library_to(&genome.chromosomes);
                genome
            }
        };
        Ok(self.opened.insert(genome))
    }
}

/// With `follows_strand`, a window on the minus strand is read along that one.
pub(super) fn extract(
    file: Peaks,
    genome: &mut Genome,
    reading: Reading,
    follows_strand: bool,
) -> Result<Loaded> {
    let Peaks { format, peaks, signal, columns, unused, mut warnings, .. } = file;
    let placed = place(&peaks, genome, &mut warnings)?;

    let (mut records, mut regions) = (Vec::new(), Vec::<Region>::new());
    // For each record: its regions, the letters that lie before the chromosome, its length and its strand.
    let mut windows = Vec::new();
    for &(peak, index) in &placed {
        let (chromosome, mut pieces) = (&genome.chromosomes[index], pieces(peak, reading));
        let reverse = follows_strand && peak.is_minus == Some(true);
        // The summit of an even window is the first letter of its second half, on either strand.
        if let [Range { start, end }] = &mut pieces[..]
            && reverse
            && peak.summit.is_some_and(|at| at as i64 - *start == *end - at as i64)
            && (*start, *end) != (peak.start as i64, peak.end as i64)
        {
            (*start, *end) = (*start + 1, *end + 1);
        }
        let (first, start) = (regions.len(), pieces[0].start);
        let length = pieces.iter().map(|piece| (piece.end - piece.start) as u64).sum();
        regions.extend(
            pieces
                .iter()
                .map(|at| (index, at.start.max(0) as u64..chromosome.length.min(at.end as u64))),
        );
        let span = regions[first].1.start..regions[regions.len() - 1].1.end;
        let is_spliced = pieces.len() > 1;
        let ending = if is_spliced { "_spliced" } else { "" };
        records.push(Record {
            name: format!("{}:{}-{}{ending}", chromosome.name, span.start, span.end),
            alias: None,
            locus: (!is_spliced).then(|| Locus {
                chromosome: chromosome.name.clone(),
                start,
                length,
                reverse,
            }),
        });
        windows.push((pieces.len(), (-start).max(0) as usize, length as usize, reverse));
    }
    let mut letters = vec![Vec::new(); regions.len()];
    genome.fetch_marked(&regions, |index, codes| letters[index] = codes)?;
    let (mut soft_mask, mut letters) = (SoftMask::default(), letters.into_iter());
    let joined = |(pieces, before, length, reverse): (usize, usize, usize, bool)| {
        // N in place of what lies beyond a chromosome keeps the summit in the middle.
        let mut codes = vec![N; before];
        letters.by_ref().take(pieces).for_each(|piece| codes.extend(piece));
        codes.resize(length, N);
        if reverse {
            codes.reverse();
            codes
                .iter_mut()
                .for_each(|code| *code = *code & SOFT_MASKED | complement(*code & !SOFT_MASKED));
        }
        soft_mask.take_from(&mut codes);
        codes
    };
    let sequences = windows.into_iter().map(joined).collect();
    let spliced = records.iter().filter(|record| record.locus.is_none()).count();
    warnings.extend((spliced > 0).then(|| {
        format!("The blocks of {} were spliced, so their sites are counted along the window and not along the genome. Set columns to blocks=none to keep the introns.", counted(spliced, "peak"))
    }));

    let has_summits =
        reading.windows.centre == Centre::Summit && peaks.iter().any(|peak| peak.summit.is_some());
    let is_whole =
        reading.takes_whole() && peaks.iter().any(|peak| peak.end - peak.start >= NARROWEST_WHOLE);
    let centring = match (is_whole, has_summits) {
        (true, _) => "taken whole",
        (false, true) => "centred on summits",
        (false, false) => "centred on midpoints",
    };
    let order = signal.map_or("in file order".into(), |column| format!("ranked by {column}"));
    let summary = format!(
        "{}, {centring}, {order} ({format}: {columns}{})",
        describe(&sequences, "peak"),
        not_used(&unused)
    );
    let beyond_ends = if placed.len() < peaks.len() { beyond_ends(&peaks, genome) } else { 0 };
    let peaks = placed.iter().map(|&(peak, _)| peak.clone()).collect();
    Ok(Loaded {
        sequences,
        records,
        soft_mask,
        peaks,
        are_promoters: false,
        beyond_ends,
        summary,
        warnings,
    })
}
