//! Detection of a file's format from its first megabyte.

use super::archive::{self, Container};
use super::sequences::Layout;
use super::table::{Head, Roles, Table, is_gff};
use super::{
    FileKind, Source, Text, background, contacts, genes, genome, limits, loops, motifs, names,
    peaks, project, protein, quoted, sequence_table, structure, tracks, values, variants,
};
use crate::Result;
use crate::base::seq::alphabet;

/// A few lines with a number in each are as likely prose.
const FEWEST_VALUES: usize = 4;

/// What a table holds, going by its columns, and whether it could be nothing else.
fn table_kind(head: &Head) -> Result<Option<(FileKind, bool)>> {
    // BED with alleles is still BED, which `variants` reads too.
    let is_bed =
        |roles: &Roles| head.names.is_empty() && roles.0.iter().any(|role| role.0 == "end");
    if variants::roles(head)?.is_some_and(|roles| !is_bed(&roles)) {
        return Ok(Some((FileKind::Variants, true)));
    } else if genes::is_annotation(head) {
        return Ok(Some((FileKind::Genes, true)));
    } else if sequence_table::Layout::find(head)?.is_some() {
        return Ok(Some((FileKind::Sequences, true)));
    } else if let Some(columns) = peaks::Columns::find(head)? {
        return Ok(Some((FileKind::Peaks, columns.is_evident)));
    }
    if super::sample_sheet::is_sample_sheet(head) {
        return Ok(Some((FileKind::SampleSheet, true)));
    }
    let values = values::Layout::find(head)?.filter(|_| head.rows.len() >= FEWEST_VALUES);
    let is_list = names::is_list(head) || head.source.choices.has("id");
    Ok(values
        .map(|layout| (FileKind::Values, layout.is_evident))
        .or(is_list.then_some((FileKind::Names, false))))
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

pub fn sniff(source: &Source) -> Result<FileKind> {
    Ok(sniffed(source)?.0)
}

/// How its sequences are laid out, if it holds them as text.
pub fn layout(source: &Source) -> Option<Layout> {
    sniffed(source).ok()?.1
}

fn sniffed(source: &Source) -> Result<(FileKind, Option<Layout>)> {
    let once = || {
        let mut layout = None;
        detect(source, &mut layout).map(|kind| (kind, layout))
    };
    source.sniffed.get_or_init(once).clone()
}

fn detect(source: &Source, layout: &mut Option<Layout>) -> Result<FileKind> {
    if genome::is_two_bit(source)? {
        return Ok(FileKind::Genome);
    }
    if genome::is_gzip_index(source)? {
        return Ok(FileKind::Index);
    }
    if contacts::is_binary_contacts(source)? {
        return Ok(FileKind::Contacts);
    }
    if tracks::is_bigwig(source)? {
        return Ok(FileKind::Track);
    }
    if source.head(100)?.starts_with(project::MAGIC.as_bytes()) {
        return Err(
            source.refuse("this is a Motifold project", "Import it on the page, under Saved")
        );
    }
    if source.head(11)? == br#"{"version":"# {
        return Ok(FileKind::Report);
    }
    if matches!(archive::container(source)?, Some(Container::Files))
        && motifs::holds_motifs(source)?
    {
        return Ok(FileKind::Motifs);
    }
    let text = Text::open(source, limits::GENOME_BYTES)?;
    let (lines, is_whole_file) = text.first_lines();
    if variants::is_vcf(&text, &lines) {
        return Ok(FileKind::Variants);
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
        return Ok(FileKind::Loops);
    }
    if head.as_ref().is_some_and(super::word_weights::is_word_weights) {
        return Ok(FileKind::WordWeights);
    }
    // The header of a pairs file may be longer than all that `lines` holds.
    if head.as_ref().map_or(Ok(false), contacts::is_evident)? {
        return Ok(FileKind::Contacts);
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
    let is_numbered_peaks = matches!(table, Ok(Some((FileKind::Peaks, _))))
        && lines.len() > 4
        && lines[2..].iter().all(|line| has_long_number(line));
    let evident = table.as_ref().ok().copied().flatten().filter(|found| found.1);

    let mut laid_out = |kind: FileKind, found: Layout| {
        *layout = Some(found);
        kind
    };
    let kind = if first.starts_with("@HD\t") || first.starts_with("@SQ\t") {
        let remedy = "Call peaks first, for example with MACS3, and give those with a genome";
        return Err(source.refuse("this is a SAM file of aligned reads", remedy));
    } else if top().take(3).any(|line| line.starts_with('@'))
        && lines.iter().any(|l| l.starts_with('+'))
    {
        laid_out(FileKind::Sequences, Layout::Fastq)
    } else if first.starts_with("LOCUS") || first.starts_with("ORIGIN") {
        laid_out(FileKind::Sequences, Layout::GenBank)
    } else if genome::is_fasta_index(&lines) {
        FileKind::Index
    } else if background::is_background(&lines) {
        FileKind::Background
    } else if structure::is_structure(&lines) {
        FileKind::Structure
    } else if contacts::is_bin_table(&lines) {
        FileKind::Bins
    } else if names::are_numbered(&lines) {
        FileKind::Names
    } else if contacts::is_vector(&lines) {
        FileKind::Weights
    } else if let Some((kind, _)) =
        evident.filter(|_| !tracks::is_track(&lines) && !motifs::is_titled(&lines))
    {
        kind
    } else if contacts::is_contacts(head.as_ref(), &lines, is_whole_file) {
        FileKind::Contacts
    } else if tracks::is_track(&lines) {
        FileKind::Track
    } else if motifs::is_motifs(&lines) && (motifs::is_titled(&lines) || !is_numbered_peaks) {
        FileKind::Motifs
    } else if protein::is_protein(&lines) {
        // Read as DNA, protein is refused with its line.
        laid_out(FileKind::Protein, Layout::Fasta)
    } else if protein::is_patterns(&lines) && !is_bare_dna(body()) && !matches!(table, Ok(Some(_)))
    {
        FileKind::Patterns
    } else if is_fasta {
        let headers = memchr::memchr_iter(b'>', text.preview()).count();
        let is_genome = !text.is_all_buffered() && headers <= 10;
        laid_out(if is_genome { FileKind::Genome } else { FileKind::Sequences }, Layout::Fasta)
    } else if let Some((kind, _)) = table.clone()?.filter(|found| found.0 == FileKind::Peaks) {
        kind
    } else if is_bare_dna(body()) {
        let numbered =
            body().next().is_some_and(|line| line.starts_with(|c: char| c.is_ascii_digit()));
        laid_out(FileKind::Sequences, if numbered { Layout::Numbered } else { Layout::OnePerLine })
    } else if first.len() >= 20
        && body().all(|line| line.bytes().all(|b| b.is_ascii_alphabetic() || b == b'*'))
    {
        let cause = format!("{} is not DNA, and looks like protein", quoted(first));
        return Err(source.refuse(cause, "Give DNA or RNA, or give protein as FASTA to modules"));
    } else if let Some((kind, _)) = table? {
        kind
    } else if names::is_names(&lines) {
        FileKind::Names
    } else if let Some(fault) = fault {
        return Err(fault);
    } else {
        return Err(source.refuse(
            format!("the format is not recognised; the text begins {}", quoted(first)),
            "Give sequences (FASTA, FASTQ), peaks (BED, narrowPeak, MACS), motifs (MEME, JASPAR, TRANSFAC, HOMER) or Hi-C contacts",
        ));
    };
    if kind == FileKind::Sequences {
        layout.get_or_insert(Layout::Table);
    }
    Ok(kind)
}
