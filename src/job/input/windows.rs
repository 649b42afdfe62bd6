//! Loading sequences: from a file of them, or as windows of a genome around peaks.

use super::{
    Inputs, capacity,
    gene_names::GeneTable,
    placing::place,
    promoters::GeneList,
    records::{Loaded, Record, describe},
    settings::{Centre, PeakOrder, Reading, Windows},
    splicing,
    strand::unstranded,
};
use crate::{
    Error, Result,
    base::seq::{
        Locus, SoftMask,
        alphabet::{N, SOFT_MASKED, complement},
    },
    formats::{
        FileKind, Source, counted,
        genome::{Chromosome, Genome, Region},
        grouped, limits,
        peaks::{self, Peak, Peaks},
        sniff::sniff,
        table::not_used,
    },
};
use std::ops::Range;

/// A peak narrower than this is only a mark, and gets a window even where peaks are taken whole.
const NARROWEST_WHOLE: u64 = 20;

/// How many peaks stand for a file whose windows would not all fit in memory.
const SAMPLED_PEAKS: usize = 100_000;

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

/// The stretches of the genome that make up a peak's window: one, unless it crosses an intron.
fn pieces(peak: &Peak, reading: Reading) -> Vec<Range<i64>> {
    match peak.blocks.is_empty() {
        true => vec![window(peak, reading)],
        false => splicing::pieces(peak, (!reading.takes_whole()).then(|| reading.width())),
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
    let peaks = placed.iter().map(|&(peak, _)| peak.clone()).collect();
    Ok(Loaded { sequences, records, soft_mask, peaks, are_promoters: false, summary, warnings })
}
