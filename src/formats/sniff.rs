//! Detection of a file's format from its first megabyte.

use super::{
    Source, Text, background, contacts, genome, limits, motifs, names, peaks, project, protein,
    quoted, sequences::Layout, structure, tracks, variants,
};
use crate::{Result, seq::alphabet};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Sequences(Layout),
    /// FASTA whose records are as long as chromosomes.
    FastaGenome,
    TwoBit,
    Peaks,
    Motifs,
    Background,
    Contacts,
    /// The table of a sparse matrix's bins.
    Bins,
    /// One of Juicer's normalisation vectors.
    Weights,
    Structure,
    Track,
    /// Ids or gene names.
    Names,
    /// A number for each name.
    Values,
    Protein,
    /// Protein patterns.
    Patterns,
    /// The `report.json` of an earlier job.
    Report,
    Variants,
    FastaIndex,
    GzipIndex,
}

impl Kind {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Sequences(_) => "sequences",
            Self::FastaGenome | Self::TwoBit => "genome",
            Self::Peaks => "peaks",
            Self::Motifs => "motifs",
            Self::Background => "background",
            Self::Contacts => "contacts",
            Self::Bins => "bins",
            Self::Weights => "weights",
            Self::Structure => "structure",
            Self::Track => "track",
            Self::Names => "names",
            Self::Values => "values",
            Self::Protein => "protein",
            Self::Patterns => "patterns",
            Self::Report => "report",
            Self::Variants => "variants",
            Self::FastaIndex | Self::GzipIndex => "index",
        }
    }

    /// A track or a table of bins is intervals too, and may be meant as peaks.
    pub fn has_intervals(self) -> bool {
        matches!(self, Self::Peaks | Self::Track | Self::Bins)
    }

    /// How its sequences are laid out, if it holds them as text.
    pub fn layout(self) -> Option<Layout> {
        match self {
            Self::Sequences(layout) => Some(layout),
            // Read as DNA, protein is refused with its line.
            Self::FastaGenome | Self::Protein => Some(Layout::Fasta),
            _ => None,
        }
    }
}

pub fn sniff(source: &Source) -> Result<Kind> {
    if genome::is_two_bit(source)? {
        return Ok(Kind::TwoBit);
    }
    if genome::is_gzip_index(source)? {
        return Ok(Kind::GzipIndex);
    }
    if contacts::is_binary_contacts(source)? {
        return Ok(Kind::Contacts);
    }
    if tracks::is_bigwig(source)? {
        return Ok(Kind::Track);
    }
    if source.head(100)?.starts_with(project::MAGIC.as_bytes()) {
        return Err(
            source.refuse("this is a Motifold project", "Import it on the page, under Saved")
        );
    }
    if source.head(11)? == br#"{"version":"# {
        return Ok(Kind::Report);
    }
    let text = Text::open(source, limits::GENOME_BYTES)?;
    let (lines, is_whole_file) = text.first_lines();
    if variants::is_variants(&text, &lines) {
        return Ok(Kind::Variants);
    }
    let Some(first) = lines.first() else {
        return Err(
            source.refuse("the file is empty", "Give a file that holds sequences, peaks or motifs")
        );
    };
    let top = || lines.iter().take(10).map(|line| line.trim_start_matches('"'));
    let is_letters = |line: &str| {
        let mut letters =
            line.bytes().filter(|byte| !b" \t\",;-.0123456789".contains(byte)).peekable();
        letters.peek().is_some() && letters.all(|letter| alphabet::encode(letter).is_some())
    };
    // Names such as s1 would pass for letters among digits.
    let is_numbered_name = |line: &str| {
        names::words(line).take(1).any(|name| name.ends_with(|c: char| c.is_ascii_digit()))
    };
    // The first line may be a title.
    let body = || top().skip(usize::from(lines.len() > 1 && !is_letters(first)));

    Ok(if first.starts_with("@HD\t") || first.starts_with("@SQ\t") {
        let remedy = "Call peaks first, for example with MACS3, and give those with a genome";
        return Err(source.refuse("this is a SAM file of aligned reads", remedy));
    } else if top().take(3).any(|line| line.starts_with('@'))
        && lines.iter().any(|l| l.starts_with('+'))
    {
        Kind::Sequences(Layout::Fastq)
    } else if first.starts_with("LOCUS") || first.starts_with("ORIGIN") {
        Kind::Sequences(Layout::GenBank)
    } else if genome::is_fasta_index(&lines) {
        Kind::FastaIndex
    } else if background::is_background(&lines) {
        Kind::Background
    } else if structure::is_structure(&lines) {
        Kind::Structure
    } else if contacts::is_bin_table(&lines) {
        Kind::Bins
    } else if contacts::is_vector(&lines) {
        Kind::Weights
    } else if contacts::is_contacts(&lines, is_whole_file) {
        Kind::Contacts
    } else if tracks::is_track(&lines) {
        Kind::Track
    } else if motifs::is_motifs(&lines) {
        Kind::Motifs
    } else if protein::is_protein(&lines) {
        Kind::Protein
    } else if protein::is_patterns(&lines) && !body().all(is_letters) {
        Kind::Patterns
    } else if top().any(|line| line.starts_with('>')) {
        let headers = memchr::memchr_iter(b'>', text.preview()).count();
        match !text.is_all_buffered() && headers <= 10 {
            true => Kind::FastaGenome,
            false => Kind::Sequences(Layout::Fasta),
        }
    } else if peaks::is_peaks(&lines) {
        Kind::Peaks
    } else if names::is_values(&lines) && body().all(is_numbered_name) {
        Kind::Values
    } else if body().all(|line| line == "//" || is_letters(line)) {
        let numbered =
            body().next().is_some_and(|line| line.starts_with(|c: char| c.is_ascii_digit()));
        Kind::Sequences(if numbered { Layout::Numbered } else { Layout::OnePerLine })
    } else if first.len() >= 10
        && body().all(|line| line.bytes().all(|b| b.is_ascii_alphabetic() || b == b'*'))
    {
        let cause = format!("{} is not DNA, and looks like protein", quoted(first));
        return Err(source.refuse(cause, "Give DNA or RNA, or give protein as FASTA to modules"));
    } else if names::is_values(&lines) {
        Kind::Values
    } else if names::is_names(&lines) {
        Kind::Names
    } else {
        return Err(source.refuse(
            format!("the format is not recognised; the text begins {}", quoted(first)),
            "Give sequences (FASTA, FASTQ), peaks (BED, narrowPeak, MACS), motifs (MEME, JASPAR, TRANSFAC, HOMER) or Hi-C contacts",
        ));
    })
}
