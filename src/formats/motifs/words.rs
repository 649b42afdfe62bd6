//! Motifs given as letters: IUPAC patterns, or aligned sites under FASTA headers.

use super::{Draft, Line, refuse};
use crate::Result;
use crate::base::motif::Matrix;
use crate::formats::quoted;

/// JASPAR repeats the matrix's id in the header of each of its sites.
pub fn is_jaspar_sites(lines: &[Line]) -> bool {
    let ids =
        lines.iter().filter_map(|(_, line)| line.strip_prefix('>')?.split_whitespace().next());
    let ids: Vec<&str> = ids.collect();
    let is_jaspar = |id: &str| {
        id.starts_with("MA") && id.bytes().skip(2).take(4).filter(u8::is_ascii_digit).count() == 4
    };
    ids.len() > 1 && is_jaspar(ids[0]) && ids.iter().all(|id| *id == ids[0])
}

/// A few short words are motifs; many or long ones are sequences.
pub fn is_degenerate_patterns(lines: &[Line]) -> bool {
    let short = |line: &Line| pattern(line.1).is_some_and(|(matrix, _)| matrix.width() <= 30);
    let is_degenerate = |line: &Line| {
        pattern(line.1).is_some_and(|(matrix, _)| matrix.columns().iter().any(|c| c.contains(&0.5)))
    };
    // Short names of genes, such as MYC and BAX, are IUPAC letters too, but few of those are bases.
    let letters = || lines.iter().flat_map(|line| line.1.bytes());
    let are_genes = lines.len() > 1
        && lines.iter().all(|line| line.1.len() <= 5)
        && 3 * letters().filter(|letter| b"ACGTUacgtu".contains(letter)).count()
            < 2 * letters().count();
    !are_genes && lines.iter().all(short) && (lines.len() < 5 || lines.iter().any(is_degenerate))
}

/// A pattern, with a name before or after it.
fn pattern(line: &str) -> Option<(Matrix, String)> {
    let words: Vec<&str> = line.split_whitespace().collect();
    let (letters, name) = match words[..] {
        [letters] => (letters, letters),
        [first, second] => {
            let length = |word: &str| Matrix::from_pattern(word).map_or(0, |matrix| matrix.width());
            if length(first) > length(second) { (first, second) } else { (second, first) }
        }
        _ => return None,
    };
    let is_numbered = words.len() == 2 && words.iter().any(|word| word.parse::<f64>().is_ok());
    Some((Matrix::from_pattern(letters).filter(|_| !is_numbered)?, name.to_owned()))
}

/// Whether the patterns are written with U, and none with T.
pub fn have_u(lines: &[Line]) -> bool {
    let parts =
        lines.iter().filter(|line| !line.1.starts_with('>')).flat_map(|line| line.1.split(','));
    let letters = |part: &str| {
        let name = pattern(part).map(|found| found.1).unwrap_or_default();
        part.split_whitespace().find(|word| *word != name).unwrap_or(part).to_uppercase()
    };
    let all: String = parts.map(letters).collect();
    all.contains('U') && !all.contains('T')
}

pub fn read(lines: &[Line]) -> Result<(&'static str, Vec<Draft>)> {
    let not_letters = |&(number, line): &Line| {
        let cause = format!("{} is neither a matrix nor an IUPAC string", quoted(line));
        refuse(
            number,
            cause,
            "Give motifs as MEME, JASPAR, TRANSFAC or HOMER, or as letters such as TGASTCA",
        )
    };
    let draft = |id: &str, matrix: Matrix, line| Draft {
        id: id.into(),
        columns: matrix.columns().to_vec(),
        line,
        ..Draft::default()
    };
    let Some(title) = lines.first().and_then(|line| line.1.strip_prefix('>')) else {
        let parts = lines.iter().flat_map(|&(n, line)| line.split(',').map(move |part| (n, part)));
        let one = |line: Line| {
            pattern(line.1).map(|(m, id)| draft(&id, m, line.0)).ok_or_else(|| not_letters(&line))
        };
        return Ok(("IUPAC", parts.map(one).collect::<Result<_>>()?));
    };

    let is_sites = is_jaspar_sites(lines);
    let mut drafts = Vec::new();
    let mut id = "";
    for line in lines {
        if let Some(header) = line.1.strip_prefix('>') {
            id = header.trim();
            continue;
        }
        // JASPAR writes a site in capitals between flanks in lower case.
        let site = if is_sites { line.1.trim_matches(|c: char| c.is_lowercase()) } else { line.1 };
        drafts.push(draft(
            id,
            Matrix::from_pattern(site).ok_or_else(|| not_letters(line))?,
            line.0,
        ));
    }
    let Some(first) = drafts.first().filter(|_| is_sites) else { return Ok(("IUPAC", drafts)) };

    let mut words = title.split_whitespace().map(str::to_owned);
    let (id, name) = (words.next().unwrap_or_default(), words.next().unwrap_or_default());
    let mut columns = vec![[0.0; 4]; first.columns.len()];
    for site in &drafts {
        if site.columns.len() != columns.len() {
            return Err(refuse(
                site.line,
                "the sites differ in length",
                "Give every site as many capitals",
            ));
        }
        let shares = site.columns.as_flattened();
        columns
            .as_flattened_mut()
            .iter_mut()
            .zip(shares)
            .for_each(|(count, share)| *count += share);
    }
    Ok(("JASPAR sites", vec![Draft { id, name, columns, line: first.line, ..Draft::default() }]))
}
