//! Loading sequences: from a file of them, or as windows of a genome around peaks.

use super::{
    Files, Inputs, capacity,
    placing::place,
    promoters::GeneList,
    records::{Loaded, Record, describe},
    settings::{Centre, PeakOrder, Reading, Windows},
    strand::unstranded,
};
use crate::{
    Error, Result,
    formats::{
        Source, counted,
        genome::{Chromosome, Genome, Region},
        grouped,
        peaks::{self, Peak, Peaks},
        sniff::sniff,
    },
    seq::{
        Locus, SoftMask,
        alphabet::{N, SOFT_MASKED, complement},
    },
};
use std::ops::Range;

/// A peak narrower than this is only a mark, and gets a window even where peaks are taken whole.
const NARROWEST_WHOLE: u64 = 20;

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
    pub fn get(&mut self, inputs: &mut Inputs<impl Files>, needed_by: &str) -> Result<&mut Genome> {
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

/// Sequences, the windows of peaks, or the promoters of genes, in memory.
pub fn load(
    inputs: &mut Inputs<impl Files>,
    role: &str,
    name: &str,
    reading: Reading,
    genome: &mut GenomeSlot,
) -> Result<Loaded> {
    load_with_list(inputs, role, name, reading, genome).map(|(loaded, _)| loaded)
}

/// The same, with the list if they are promoters.
pub(super) fn load_with_list(
    inputs: &mut Inputs<impl Files>,
    role: &str,
    name: &str,
    reading: Reading,
    genome: &mut GenomeSlot,
) -> Result<(Loaded, Option<GeneList>)> {
    let source = inputs.files.open_as_stage(name, "Reading the input")?;
    let kind = sniff(&source)?;
    let list = kind.has_names().then(|| GeneList::read(inputs, &source, reading)).transpose()?;
    let loaded = match &list {
        Some(list) => list.promoters(inputs, name, reading, genome)?,
        None if kind.has_intervals() => {
            let (mut peaks, follows_strand) =
                (read_peaks(&source, reading)?, reading.windows.strand().is_given());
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
    let most = reading.top;
    let mut file = peaks::read(source, reading.windows.coordinates.convention())?;
    file.signal = file.signal.filter(|_| reading.windows.order == PeakOrder::Signal);
    if file.signal.is_some() {
        let strength = |peak: &Peak| peak.signal.unwrap_or(f64::MIN);
        file.peaks.sort_by(|a, b| strength(b).total_cmp(&strength(a)));
    }
    if file.peaks.len() > most {
        file.warnings.push(format!(
            "Only the top {} of {} peaks were taken.",
            grouped(most),
            grouped(file.peaks.len())
        ));
        file.peaks.truncate(most);
    }
    let letters =
        file.peaks.iter().map(|peak| window(peak, reading)).map(|w| (w.end - w.start) as u64);
    capacity::check_read(file.peaks.len(), letters.sum())
        .map_err(|error| error.in_file(&source.name))?;
    Ok(file)
}

/// It may reach past either end of the chromosome.
fn window(peak: &Peak, reading: Reading) -> Range<i64> {
    if reading.takes_whole() && peak.end - peak.start >= NARROWEST_WHOLE {
        return peak.start as i64..peak.end as i64;
    }
    let width = i64::from(reading.width());
    let summit = peak.summit.filter(|_| reading.windows.centre == Centre::Summit);
    let start = summit.unwrap_or((peak.start + peak.end) / 2) as i64 - width / 2;
    start..start + width
}

/// With `follows_strand`, a window on the minus strand is read along that one.
pub(super) fn extract(
    file: Peaks,
    genome: &mut Genome,
    reading: Reading,
    follows_strand: bool,
) -> Result<Loaded> {
    let Peaks { format, peaks, signal, columns, mut warnings, .. } = file;
    let placed = place(&peaks, genome, &mut warnings)?;

    let (mut records, mut regions) = (Vec::new(), Vec::<Region>::new());
    for &(peak, index) in &placed {
        let (chromosome, Range { start, end }) =
            (&genome.chromosomes[index], window(peak, reading));
        let reverse = follows_strand && peak.is_minus == Some(true);
        // The summit of an even window is the first letter of its second half, on either strand.
        let shift = i64::from(
            reverse
                && peak.summit.is_some_and(|at| at as i64 - start == end - at as i64)
                && (start, end) != (peak.start as i64, peak.end as i64),
        );
        let (start, end) = (start + shift, end + shift);
        let span = start.max(0) as u64..chromosome.length.min(end as u64);
        records.push(Record {
            name: format!("{}:{}-{}", chromosome.name, span.start, span.end),
            alias: None,
            locus: Some(Locus {
                chromosome: chromosome.name.clone(),
                start,
                length: (end - start) as u64,
                reverse,
            }),
        });
        regions.push((index, span));
    }
    let mut letters = vec![Vec::new(); regions.len()];
    genome.fetch_marked(&regions, |index, codes| letters[index] = codes)?;
    let mut soft_mask = SoftMask::default();
    // N in place of what lies beyond a chromosome keeps the summit in the middle.
    let padded = |(mut codes, record): (Vec<u8>, &Record)| {
        if let Some(locus) = &record.locus {
            codes.splice(..0, std::iter::repeat_n(N, (-locus.start).max(0) as usize));
            codes.resize(locus.length as usize, N);
            if locus.reverse {
                codes.reverse();
                codes.iter_mut().for_each(|code| {
                    *code = *code & SOFT_MASKED | complement(*code & !SOFT_MASKED)
                });
            }
        }
        soft_mask.take_from(&mut codes);
        codes
    };
    let sequences = letters.into_iter().zip(&records).map(padded).collect();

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
    let summary =
        format!("{}, {centring}, {order} ({format}: {columns})", describe(&sequences, "peak"));
    let peaks = placed.iter().map(|&(peak, _)| peak.clone()).collect();
    Ok(Loaded { sequences, records, soft_mask, peaks, are_promoters: false, summary, warnings })
}
