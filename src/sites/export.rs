//! Sites as FIMO's table, BED and GFF3, in order of position.

use super::{SiteStore, stored::IndexedMotif};
use crate::{
    Result,
    formats::table::text_cell,
    motif::{MAX_WIDTH, SCORE_UNITS_PER_BIT},
    runtime::write_failed,
    seq::alphabet::{LETTERS, along},
};
use std::{io::Write, ops::Range};

/// Letters are read this many at a time.
const LETTER_BATCH: u64 = 1 << 20;

#[derive(Clone, Copy, PartialEq)]
pub enum SiteFormat {
    Tsv,
    Bed,
    Gff3,
}

impl SiteFormat {
    pub const ALL: [Self; 3] = [Self::Tsv, Self::Bed, Self::Gff3];

    pub fn file_name(self) -> &'static str {
        match self {
            Self::Tsv => "sites.tsv",
            Self::Bed => "sites.bed",
            Self::Gff3 => "sites.gff3",
        }
    }

    fn header(self, has_posteriors: bool) -> &'static str {
        match self {
            Self::Tsv if has_posteriors => {
                "motif_id\tmotif_alt_id\tsequence_name\tstart\tstop\tstrand\tscore\tp-value\tq-value\tmatched_sequence\tposterior\n"
            }
            Self::Tsv => {
                "motif_id\tmotif_alt_id\tsequence_name\tstart\tstop\tstrand\tscore\tp-value\tq-value\tmatched_sequence\n"
            }
            Self::Bed => "",
            Self::Gff3 => "##gff-version 3\n",
        }
    }

    fn escape(self, text: &str) -> String {
        // GFF3 allows only these in a sequence id; one that could start a formula is encoded too.
        let is_plain = |at: usize, b: u8| {
            b.is_ascii_alphanumeric() || b".:^*$!_?|".contains(&b) || at > 0 && b"@+-".contains(&b)
        };
        let encode =
            |(at, b)| if is_plain(at, b) { char::from(b).to_string() } else { format!("%{b:02X}") };
        match self {
            Self::Tsv => text_cell(text).into(),
            Self::Bed => text_cell(text).replace(' ', "_"),
            Self::Gff3 => text.bytes().enumerate().map(encode).collect(),
        }
    }
}

/// The parts of one motif's rows that recur, since printing numbers would take most of the time.
struct Printed {
    id: String,
    name: String,
    lowest: i32,
    /// For each score from the lowest up, where its two parts of a row begin and end in `text`.
    bounds: Vec<[u32; 3]>,
    text: String,
}

impl Printed {
    fn new(motif: &IndexedMotif, format: SiteFormat) -> Self {
        let [id, name] = [&motif.id, &motif.name].map(|text| format.escape(text));
        let lowest = motif.scores.first().map_or(0, |level| level.0);
        let (mut bounds, mut text, label) =
            (Vec::new(), String::new(), if name.is_empty() { &id } else { &name });
        for &(score, p, q) in &motif.scores {
            let bits = f64::from(score) / SCORE_UNITS_PER_BIT;
            // They stand before and after the strand.
            let [before, after] = match format {
                SiteFormat::Tsv => ["\t".into(), format!("\t{bits:.2}\t{p}\t{q}\t")],
                SiteFormat::Bed => {
                    [format!("\t{id}\t{:.0}\t", (0.0 - 10.0 * p.0).min(1000.0)), String::new()]
                }
                SiteFormat::Gff3 => [
                    format!("\t{bits:.2}\t"),
                    format!("\t.\tName={label};Alias={id};pvalue={p};qvalue={q};sequence="),
                ],
            };
            bounds.resize((score - lowest) as usize, [0; 3]);
            bounds.push(
                [0, before.len(), before.len() + after.len()]
                    .map(|length| (text.len() + length) as u32),
            );
            text.extend([before, after]);
        }
        Self { id, name, lowest, bounds, text }
    }

    fn around_strand(&self, score: i32) -> [&[u8]; 2] {
        let [start, middle, end] =
            self.bounds[(score - self.lowest) as usize].map(|at| at as usize);
        [start..middle, middle..end].map(|span: Range<usize>| &self.text.as_bytes()[span])
    }
}

impl SiteStore {
    pub fn export(&self, format: SiteFormat, out: &mut impl Write) -> Result<()> {
        let printed: Vec<Printed> =
            self.motifs.iter().map(|motif| Printed::new(motif, format)).collect();
        let (mut codes, mut codes_start) = (Vec::new(), 0);
        let (mut sequence, mut sequence_of) = (String::new(), usize::MAX);
        let mut text = format.header(self.posteriors.is_some()).as_bytes().to_vec();
        let (total, mut number) = (self.starts.last().copied().unwrap_or(0), itoa::Buffer::new());
        let mut posteriors = self.posteriors.iter().flatten().filter(|_| format == SiteFormat::Tsv);

        for batch in self.batches(0..self.count()) {
            for site in batch? {
                let (motif, width, located) =
                    (&printed[site.motif()], self.motifs[site.motif()].width, self.locate(&site));
                if located.record != std::mem::replace(&mut sequence_of, located.record) {
                    let source = if format == SiteFormat::Gff3 {
                        "motifold\tnucleotide_motif\t"
                    } else {
                        ""
                    };
                    sequence = format!("{}\t{source}", format.escape(located.sequence));
                }
                for cell in
                    [&motif.id, &motif.name].into_iter().filter(|_| format == SiteFormat::Tsv)
                {
                    text.extend_from_slice(cell.as_bytes());
                    text.push(b'\t');
                }
                text.extend_from_slice(sequence.as_bytes());
                text.extend_from_slice(
                    number.format(located.start + u64::from(format != SiteFormat::Bed)).as_bytes(),
                );
                text.push(b'\t');
                text.extend_from_slice(number.format(located.start + width as u64).as_bytes());
                let [before, after] = motif.around_strand(site.score);
                text.extend_from_slice(before);
                text.push(if located.reverse { b'-' } else { b'+' });
                text.extend_from_slice(after);
                if format != SiteFormat::Bed {
                    if site.position() + width as u64 > codes_start + codes.len() as u64 {
                        codes_start = site.position();
                        codes = self.codes(
                            codes_start..total.min(codes_start + LETTER_BATCH + MAX_WIDTH as u64),
                        )?;
                    }
                    let word = &codes[(site.position() - codes_start) as usize..][..width];
                    text.extend(along(word, site.reverse()).map(|code| LETTERS[code as usize]));
                }
                if let Some(chance) = posteriors.next() {
                    text.extend_from_slice(format!("\t{chance:.3}").as_bytes());
                }
                text.push(b'\n');
            }
            out.write_all(&text).map_err(write_failed)?;
            text.clear();
        }
        out.write_all(&text).and_then(|()| out.flush()).map_err(write_failed)
    }
}
