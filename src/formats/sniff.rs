//! Detection of a file's format from its first megabyte.

use super::{
    Source, Text,
    archive::{self, Container},
    background, contacts, genes, genome, limits, loops, motifs, names, peaks, project, protein,
    quoted, sequence_table,
    sequences::Layout,
    structure,
    table::{Head, Roles, Table, is_gff},
    tracks, values, variants,
};
use crate::{Result, base::seq::alphabet};

/// A few lines with a number in each are as likely prose.
const FEWEST_VALUES: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Sequences(Layout),
    /// FASTA whose records are as long as chromosomes.
    FastaGenome,
    TwoBit,
    Peaks,
    /// An annotation with exons.
    Genes,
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
    Loops,
    FastaIndex,
    GzipIndex,
}

impl Kind {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Sequences(_) => "sequences",
            Self::FastaGenome | Self::TwoBit => "genome",
            Self::Peaks => "peaks",
            Self::Genes => "genes",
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
            Self::Loops => "loops",
            Self::FastaIndex | Self::GzipIndex => "index",
        }
    }

    /// Genes, a track or a table of bins are intervals too, and may be meant as peaks.
    pub fn has_intervals(self) -> bool {
        matches!(self, Self::Peaks | Self::Genes | Self::Track | Self::Bins)
    }

    /// A table of values is a list of genes too.
    pub fn has_names(self) -> bool {
        matches!(self, Self::Names | Self::Values)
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

/// What a table holds, going by its columns, and whether it could be nothing else.
fn table_kind(head: &Head) -> Result<Option<(Kind, bool)>> {
    // BED with alleles is still BED, which `variants` reads too.
    let is_bed =
        |roles: &Roles| head.names.is_empty() && roles.0.iter().any(|role| role.0 == "end");
    if variants::roles(head)?.is_some_and(|roles| !is_bed(&roles)) {
        return Ok(Some((Kind::Variants, true)));
    } else if genes::is_annotation(head) {
        return Ok(Some((Kind::Genes, true)));
    } else if sequence_table::Layout::find(head)?.is_some() {
        return Ok(Some((Kind::Sequences(Layout::Table), true)));
    } else if let Some(columns) = peaks::Columns::find(head)? {
        return Ok(Some((Kind::Peaks, columns.is_evident)));
    }
    let values = values::Layout::find(head)?.filter(|_| head.rows.len() >= FEWEST_VALUES);
    let is_list = names::is_list(head) || head.source.choices.has("id");
    Ok(values
        .map(|layout| (Kind::Values, layout.is_evident))
        .or(is_list.then_some((Kind::Names, false))))
}

/// Whether lines with no header hold DNA. Gene names such as MYC and BAX are all IUPAC letters too.
fn is_bare_dna<'a>(lines: impl Iterator<Item = &'a str>) -> bool {
    let (mut letters, mut bases) = (0, 0);
    for line in lines.filter(|line| *line != "//") {
        let words =
            line.split([' ', '\t', '"', ',', ';']).filter(|word| word.parse::<u64>().is_err());
        let codes: Option<Vec<u8>> = words
            .flat_map(str::bytes)
            .filter(|byte| !b"-.".contains(byte))
            .map(alphabet::encode)
            .collect();
        let Some(codes) = codes.filter(|codes| !codes.is_empty()) else { return false };
        letters += codes.len();
        bases += line.bytes().filter(|byte| b"ACGTUNacgtun".contains(byte)).count();
    }
    4 * bases >= 3 * letters
}

/// Positions have more digits than nearly any count of sites.
fn has_long_number(line: &str) -> bool {
    line.split(|c: char| !c.is_ascii_digit()).any(|digits| digits.len() > 3)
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
    if matches!(archive::container(source)?, Some(Container::Files))
        && motifs::holds_motifs(source)?
    {
        return Ok(Kind::Motifs);
    }
    let text = Text::open(source, limits::GENOME_BYTES)?;
    let (lines, is_whole_file) = text.first_lines();
    if variants::is_vcf(&text, &lines) {
        return Ok(Kind::Variants);
    }
    let top = || lines.iter().take(10).map(|line| line.trim_start_matches('"'));
    let is_fasta = top().take_while(|line| !is_gff(line)).any(|line| line.starts_with('>'));
    // A line of DNA may be longer than any row of a table.
    let is_no_table = is_fasta || top().any(|line| line.starts_with("MEME version "));
    let table = (!is_no_table).then(|| Table::open(source, limits::GENOME_BYTES)).transpose();
    let (head, fault) = match table {
        Ok(table) => (table.map(|table| table.head), None),
        Err(fault) => (None, Some(fault)),
    };
    if head.as_ref().is_some_and(loops::is_loops) {
        return Ok(Kind::Loops);
    }
    // The header of a pairs file may be longer than all that `lines` holds.
    if head.as_ref().map_or(Ok(false), contacts::is_evident)? {
        return Ok(Kind::Contacts);
    }
    let Some(first) = lines.first() else {
        return Err(
            source.refuse("the file is empty", "Give a file that holds sequences, peaks or motifs")
        );
    };
    // The first line may be a title.
    let body = || top().skip(usize::from(lines.len() > 1 && !is_bare_dna(top().take(1))));
    let table = head.as_ref().map_or(Ok(None), table_kind);
    // Four rows of counts may start like peaks on numbered chromosomes.
    let is_numbered_peaks = matches!(table, Ok(Some((Kind::Peaks, _))))
        && lines.len() > 4
        && lines[2..].iter().all(|line| has_long_number(line));
    let evident = table.as_ref().ok().copied().flatten().filter(|found| found.1);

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
    } else if names::are_numbered(&lines) {
        Kind::Names
    } else if contacts::is_vector(&lines) {
        Kind::Weights
    } else if let Some((kind, _)) =
        evident.filter(|_| !tracks::is_track(&lines) && !motifs::is_titled(&lines))
    {
        kind
    } else if contacts::is_contacts(head.as_ref(), &lines, is_whole_file) {
        Kind::Contacts
    } else if tracks::is_track(&lines) {
        Kind::Track
    } else if motifs::is_motifs(&lines) && (motifs::is_titled(&lines) || !is_numbered_peaks) {
        Kind::Motifs
    } else if protein::is_protein(&lines) {
        Kind::Protein
    } else if protein::is_patterns(&lines) && !is_bare_dna(body()) && !matches!(table, Ok(Some(_)))
    {
        Kind::Patterns
    } else if is_fasta {
        let headers = memchr::memchr_iter(b'>', text.preview()).count();
        match !text.is_all_buffered() && headers <= 10 {
            true => Kind::FastaGenome,
            false => Kind::Sequences(Layout::Fasta),
        }
    } else if let Some((kind, _)) = table.clone()?.filter(|found| found.0 == Kind::Peaks) {
        kind
    } else if is_bare_dna(body()) {
        let numbered =
            body().next().is_some_and(|line| line.starts_with(|c: char| c.is_ascii_digit()));
        Kind::Sequences(if numbered { Layout::Numbered } else { Layout::OnePerLine })
    } else if first.len() >= 20
        && body().all(|line| line.bytes().all(|b| b.is_ascii_alphabetic() || b == b'*'))
    {
        let cause = format!("{} is not DNA, and looks like protein", quoted(first));
        return Err(source.refuse(cause, "Give DNA or RNA, or give protein as FASTA to modules"));
    } else if let Some((kind, _)) = table? {
        kind
    } else if names::is_names(&lines) {
        Kind::Names
    } else if let Some(fault) = fault {
        return Err(fault);
    } else {
        return Err(source.refuse(
            format!("the format is not recognised; the text begins {}", quoted(first)),
            "Give sequences (FASTA, FASTQ), peaks (BED, narrowPeak, MACS), motifs (MEME, JASPAR, TRANSFAC, HOMER) or Hi-C contacts",
        ));
    })
}
