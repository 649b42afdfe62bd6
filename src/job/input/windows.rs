//! From peaks and a genome to sequences.

use super::records::{Loaded, Record, describe};
use crate::{
    Error, Result,
    formats::{
        Source, counted,
        genome::{Genome, Names, Region},
        grouped,
        peaks::{self, Peak, Peaks},
        quoted,
    },
    job::{
        Job, capacity,
        settings::{Analysis, Centre, PeakOrder},
    },
    seq::{Locus, SoftMask, alphabet::N},
};
use std::{collections::BTreeSet, ops::Range};

/// A peak narrower than this is only a mark, and gets a window even where peaks are taken whole.
const NARROWEST_WHOLE: u64 = 20;

/// The first `most` peaks, in order of rank.
pub fn read_peaks(source: &Source, most: usize, job: &Job) -> Result<Peaks> {
    let mut file = peaks::read(source, job.coordinates.convention())?;
    file.signal = file.signal.filter(|_| job.order == PeakOrder::Signal);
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
    let letters = file.peaks.iter().map(|peak| window(peak, job)).map(|w| (w.end - w.start) as u64);
    capacity::check_read(file.peaks.len(), letters.sum())
        .map_err(|error| error.in_file(&source.name))?;
    Ok(file)
}

/// Whether setting a width would have any effect.
pub fn can_cut(job: &Job) -> bool {
    job.centre != Centre::Whole
}

fn takes_whole(job: &Job) -> bool {
    !can_cut(job) || job.analysis == Analysis::Scan && job.width.is_none()
}

fn cut_width(job: &Job) -> u32 {
    let usual =
        if matches!(job.analysis, Analysis::Analyze | Analysis::Enrich) { 500 } else { 200 };
    job.width.unwrap_or(usual)
}

/// That of every window; nothing where peaks are taken whole.
pub fn width(job: &Job) -> Option<u64> {
    (!takes_whole(job)).then(|| cut_width(job).into())
}

/// It may reach past either end of the chromosome.
fn window(peak: &Peak, job: &Job) -> Range<i64> {
    if takes_whole(job) && peak.end - peak.start >= NARROWEST_WHOLE {
        return peak.start as i64..peak.end as i64;
    }
    let width = i64::from(cut_width(job));
    let summit = peak.summit.filter(|_| job.centre == Centre::Summit);
    let start = summit.unwrap_or((peak.start + peak.end) / 2) as i64 - width / 2;
    start..start + width
}

pub fn extract(file: Peaks, genome: &mut Genome, job: &Job) -> Result<Loaded> {
    let Peaks { format, peaks, signal, mut warnings } = file;
    let placed = place(&peaks, genome, &mut warnings)?;

    let (mut records, mut regions) = (Vec::new(), Vec::<Region>::new());
    for &(peak, index) in &placed {
        let (chromosome, Range { start, end }) = (&genome.chromosomes[index], window(peak, job));
        let span = start.max(0) as u64..chromosome.length.min(end as u64);
        records.push(Record {
            name: format!("{}:{}-{}", chromosome.name, span.start, span.end),
            alias: None,
            locus: Some(Locus {
                chromosome: chromosome.name.clone(),
                start,
                length: (end - start) as u64,
                reverse: false,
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
        }
        soft_mask.take_from(&mut codes);
        codes
    };
    let sequences = letters.into_iter().zip(&records).map(padded).collect();

    let has_summits =
        job.centre == Centre::Summit && peaks.iter().any(|peak| peak.summit.is_some());
    let is_whole =
        takes_whole(job) && peaks.iter().any(|peak| peak.end - peak.start >= NARROWEST_WHOLE);
    let centring = match (is_whole, has_summits) {
        (true, _) => "taken whole",
        (false, true) => "centred on summits",
        (false, false) => "centred on midpoints",
    };
    let order = signal.map_or("in file order".into(), |column| format!("ranked by {column}"));
    let summary = format!("{}, {centring}, {order} ({format})", describe(&sequences, "peak"));
    Ok(Loaded { sequences, records, soft_mask, summary, warnings })
}

/// The peaks that lie on the genome, each with its chromosome's index.
fn place<'a>(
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
