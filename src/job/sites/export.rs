//! Sites as FIMO's table, BED and GFF3, in order of position.

use super::store::{Places, Printing};
use super::stored::IndexedMotif;
use super::{PackedSite, SiteStore};
use crate::Result;
use crate::base::motif::{MAX_WIDTH, SCORE_UNITS_PER_BIT};
use crate::base::seq::alphabet::{LETTERS, along};
use crate::base::tasks::write_failed;
use crate::formats::table::text_cell;
use flate2::Compression;
use flate2::write::GzEncoder;
use std::io::Write;
use std::ops::Range;

/// Sites are printed in pieces, which can go to several cores. These limit a piece's sites and letters.
const PIECE_SITES: usize = 1 << 12;
const PIECE_LETTERS: u64 = 1 << 20;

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
    width: usize,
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
        Self { id, name, width: motif.width, lowest, bounds, text }
    }

    fn around_strand(&self, score: i32) -> [&[u8]; 2] {
        let [start, middle, end] =
            self.bounds[(score - self.lowest) as usize].map(|at| at as usize);
        [start..middle, middle..end].map(|span: Range<usize>| &self.text.as_bytes()[span])
    }
}

/// Sites with all that must be read for their rows.
struct Piece<'a> {
    sites: Vec<PackedSite>,
    /// From the first site's on.
    letters: Vec<u8>,
    /// Empty where the rows have none.
    posteriors: &'a [f32],
}

fn print(piece: &Piece, places: Places, motifs: &[Printed], format: SiteFormat) -> Vec<u8> {
    let Piece { sites, letters, posteriors } = piece;
    let (mut text, mut number) = (Vec::with_capacity(160 * sites.len()), itoa::Buffer::new());
    let (mut sequence, mut sequence_of) = (String::new(), usize::MAX);
    // Looked up and touched in loops of their own, in which the waits for memory overlap.
    let parts: Vec<_> =
        sites.iter().map(|site| motifs[site.motif()].around_strand(site.score)).collect();
    let ends = parts.iter().flat_map(|[before, after]| [before.first(), after.last()]);
    std::hint::black_box(ends.fold(0, |any, byte| any | byte.unwrap_or(&0)));
    for (at, (site, [before, after])) in sites.iter().zip(parts).enumerate() {
        let located = places.locate(site);
        let Printed { id, name, width, .. } = &motifs[site.motif()];
        if located.record != std::mem::replace(&mut sequence_of, located.record) {
            let source =
                if format == SiteFormat::Gff3 { "motifold\tnucleotide_motif\t" } else { "" };
            sequence = format!("{}\t{source}", format.escape(located.sequence));
        }
        for cell in [id, name].into_iter().filter(|_| format == SiteFormat::Tsv) {
            text.extend_from_slice(cell.as_bytes());
            text.push(b'\t');
        }
        text.extend_from_slice(sequence.as_bytes());
        text.extend_from_slice(
            number.format(located.start + u64::from(format != SiteFormat::Bed)).as_bytes(),
        );
        text.push(b'\t');
        text.extend_from_slice(number.format(located.start + *width as u64).as_bytes());
        text.extend_from_slice(before);
        text.push(if located.reverse { b'-' } else { b'+' });
        text.extend_from_slice(after);
        if format != SiteFormat::Bed {
            let word = &letters[(site.position() - sites[0].position()) as usize..][..*width];
            text.extend(along(word, site.reverse()).map(|code| LETTERS[code as usize]));
        }
        if let Some(chance) = posteriors.get(at) {
            text.extend_from_slice(format!("\t{chance:.3}").as_bytes());
        }
        text.push(b'\n');
    }
    text
}

/// A gzip file may be a series of such members.
fn packed(text: &[u8]) -> Vec<u8> {
    // Level 1 has fixed codes, which suit text of so few different letters badly.
    let mut member = GzEncoder::new(Vec::new(), Compression::new(2));
    member.write_all(text).and_then(|()| member.finish()).expect("memory can be written to")
}

impl SiteStore {
    pub fn export(&self, format: SiteFormat, gzip: bool, out: &mut impl Write) -> Result<()> {
        let motifs: Vec<Printed> =
            self.motifs.iter().map(|motif| Printed::new(motif, format)).collect();
        let finish = |text: Vec<u8>| if gzip { packed(&text) } else { text };
        out.write_all(&finish(format.header(self.posteriors.is_some()).into()))
            .map_err(write_failed)?;
        let (places, total) = (self.places(), self.starts.last().copied().unwrap_or(0));
        let mut posteriors =
            self.posteriors.as_deref().filter(|_| format == SiteFormat::Tsv).unwrap_or_default();
        let (motifs, finish) = (&motifs, &finish);
        let printing = |sites: Result<Vec<PackedSite>>| -> Result<Printing> {
            let sites = sites?;
            let end = total.min(sites[sites.len() - 1].position() + MAX_WIDTH as u64);
            let letters = match format {
                SiteFormat::Bed => Vec::new(),
                _ => self.codes(sites[0].position()..end)?,
            };
            let posteriors = posteriors.split_off(..sites.len()).unwrap_or_default();
            let piece = Piece { sites, letters, posteriors };
            Ok(Box::new(move || finish(print(&piece, places, motifs, format))))
        };
        let pieces = self.batches(0..self.count()).flat_map(|batch| match batch {
            Ok(sites) => cut_up(&sites).into_iter().map(Ok).collect(),
            Err(error) => vec![Err(error)],
        });
        (self.spread)(&mut pieces.map(printing), &mut |text| {
            out.write_all(&text).map_err(write_failed)
        })?;
        out.flush().map_err(write_failed)
    }
}

fn cut_up(mut sites: &[PackedSite]) -> Vec<Vec<PackedSite>> {
    let mut pieces = Vec::new();
    while let Some(first) = sites.first() {
        let near = sites.partition_point(|site| site.position() < first.position() + PIECE_LETTERS);
        pieces.extend(sites.split_off(..near.min(PIECE_SITES)).map(<[_]>::to_vec));
    }
    pieces
}
