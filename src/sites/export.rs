//! Sites as FIMO's table, BED and GFF3, in order of position.

use super::SiteStore;
use crate::{
    Result,
    formats::table::text_cell,
    motif::{MAX_WIDTH, SCORE_UNITS_PER_BIT},
    runtime::write_failed,
    seq::alphabet::{LETTERS, along},
};
use std::{fmt::Write as _, io::Write};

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

impl SiteStore {
    pub fn export(&self, format: SiteFormat, out: &mut impl Write) -> Result<()> {
        let names: Vec<_> =
            self.motifs.iter().map(|m| [&m.id, &m.name].map(|text| format.escape(text))).collect();
        // Printing numbers takes most of the time, and a motif's scores recur.
        let mut printed: Vec<Vec<Option<[String; 3]>>> =
            self.motifs.iter().map(|_| Vec::new()).collect();
        let (mut codes, mut codes_start) = (Vec::new(), 0);
        let (mut sequence, mut sequence_of) = (String::new(), usize::MAX);
        let (mut text, mut letters) =
            (format.header(self.posteriors.is_some()).to_owned(), String::new());
        let total = self.starts.last().copied().unwrap_or(0);
        let mut posteriors = self.posteriors.iter().flatten();

        for batch in self.batches(0..self.count()) {
            for site in batch? {
                let (motif, located) = (&self.motifs[site.motif()], self.locate(&site));
                if located.record != std::mem::replace(&mut sequence_of, located.record) {
                    sequence = format.escape(located.sequence);
                }
                if site.position() + motif.width as u64 > codes_start + codes.len() as u64 {
                    codes_start = site.position();
                    codes = self.codes(
                        codes_start..total.min(codes_start + LETTER_BATCH + MAX_WIDTH as u64),
                    )?;
                }
                let word = &codes[(site.position() - codes_start) as usize..][..motif.width];
                letters.clear();
                letters
                    .extend(along(word, site.reverse()).map(|code| LETTERS[code as usize] as char));

                let level = motif.level_of(site.score);
                let (_, pvalue, qvalue) = motif.scores[level];
                printed[site.motif()].resize(motif.scores.len(), None);
                let [score, p, q] = printed[site.motif()][level].get_or_insert_with(|| {
                    let score = match format {
                        SiteFormat::Bed => format!("{:.0}", (0.0 - 10.0 * pvalue.0).min(1000.0)),
                        _ => format!("{:.2}", f64::from(site.score) / SCORE_UNITS_PER_BIT),
                    };
                    [score, pvalue.to_string(), qvalue.to_string()]
                });
                let ([id, name], strand) =
                    (&names[site.motif()], if located.reverse { '-' } else { '+' });
                let (start, stop) = (located.start + 1, located.start + motif.width as u64);
                let label = if name.is_empty() { id } else { name };
                let _ = match format {
                    SiteFormat::Tsv => {
                        let last = posteriors
                            .next()
                            .map_or(String::new(), |chance| format!("\t{chance:.3}"));
                        writeln!(
                            text,
                            "{id}\t{name}\t{sequence}\t{start}\t{stop}\t{strand}\t{score}\t{p}\t{q}\t{letters}{last}"
                        )
                    }
                    SiteFormat::Bed => writeln!(
                        text,
                        "{sequence}\t{}\t{stop}\t{id}\t{score}\t{strand}",
                        located.start
                    ),
                    SiteFormat::Gff3 => writeln!(
                        text,
                        "{sequence}\tmotifold\tnucleotide_motif\t{start}\t{stop}\t{score}\t{strand}\t.\t\
                         Name={label};Alias={id};pvalue={p};qvalue={q};sequence={letters}"
                    ),
                };
            }
            out.write_all(text.as_bytes()).map_err(write_failed)?;
            text.clear();
        }
        out.write_all(text.as_bytes()).and_then(|()| out.flush()).map_err(write_failed)
    }
}
