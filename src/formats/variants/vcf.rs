//! The fixed columns of VCF 4.0 to 4.5, a line at a time.
//!
//! `noodles-vcf` needs a valid header and holds each whole line. Users' lists often have no header
//! or only five columns, and a cohort's genotypes, which are never needed, fill megabytes a line.

use super::{Context, Record, Tally, clipped, letters, place_name};
use crate::Result;
use crate::formats::table::NONE;
use crate::formats::{Text, counted, quoted};

const COLUMNS: &str = "Give CHROM, POS, ID, REF and ALT, with tabs between them";
/// Up to INFO.
const FIXED_COLUMNS: usize = 8;

/// The fixed columns, FORMAT and two samples. The second sample shows that there are several.
const SAMPLE_COLUMNS: usize = 11;

/// The specification asks for tabs, but a pasted list has spaces.
fn cells(line: &str) -> Vec<&str> {
    match line.contains('\t') {
        true => line
            .split('\t')
            .take(SAMPLE_COLUMNS)
            .map(|cell| cell.trim().trim_matches('"'))
            .collect(),
        false => line.split_whitespace().take(SAMPLE_COLUMNS).collect(),
    }
}

fn is_heading(cells: &[&str]) -> bool {
    let names = ["CHROM", "POS", "ID", "REF", "ALT"];
    let is_named =
        |(cell, name): (&&str, &str)| cell.trim_start_matches('#').eq_ignore_ascii_case(name);
    cells.len() >= names.len() && cells.iter().zip(names).all(is_named)
}

/// A symbolic allele such as `<DEL>`, or a breakend such as `G]17:198982]` or `.A`.
fn is_structural(allele: &str) -> bool {
    allele.contains(['<', '[', ']']) || allele.starts_with('.') || allele.ends_with('.')
}

/// No alternative, one that a deletion overlaps, or the placeholders of a gVCF.
fn is_absent(allele: &str) -> bool {
    [".", "*", "<*>", "<NON_REF>"].contains(&allele)
}

/// `lines` are the first that are no comment.
pub fn is_vcf(text: &Text, lines: &[String]) -> bool {
    let is_header = |line: String| {
        line.trim_start_matches('"').starts_with("##fileformat=VCF")
            || line.starts_with('#') && is_heading(&cells(&line))
    };
    // A number in the third column is the end of an interval.
    let is_record = |line: &String| match cells(line)[..] {
        [_, position, id, reference, alternatives, ..] => {
            let is_allele = |allele: &str| {
                is_absent(allele) || allele.contains(['<', '[', ']']) || is_bases(allele)
            };
            position.parse::<u64>().is_ok()
                && id.parse::<u64>().is_err()
                && is_bases(reference)
                && alternatives.split(',').all(is_allele)
        }
        _ => false,
    };
    let comments =
        || text.preview_lines().take_while(|line| line.trim_start_matches('"').starts_with('#'));
    // PLINK's tables begin as a VCF does, and go on with columns of their own.
    let is_table = |line: String| {
        let cells = cells(&line);
        is_heading(&cells)
            && cells
                .get(5)
                .is_some_and(|sixth| !sixth.is_empty() && !sixth.eq_ignore_ascii_case("QUAL"))
    };
    if comments().any(is_table) {
        return false;
    }
    comments().any(is_header) || !lines.is_empty() && lines.iter().take(10).all(is_record)
}

fn is_bases(cell: &str) -> bool {
    !cell.is_empty() && cell.bytes().all(|letter| b"ACGTNacgtn".contains(&letter))
}

pub struct Reader {
    pub(super) text: Text,
    /// The key in INFO or in FORMAT.
    effect: Option<String>,
    has_effects: bool,
    /// The rest of the latest line's alleles, the last first.
    waiting: Vec<Record>,
}

impl Reader {
    pub fn new(text: Text, effect: Option<&str>) -> Self {
        Self {
            text,
            effect: effect.filter(|key| *key != NONE).map(str::to_owned),
            has_effects: false,
            waiting: Vec::new(),
        }
    }

    pub fn record(&mut self, tally: &mut Tally) -> Result<Option<Record>> {
        while self.waiting.is_empty() {
            let Some(piece) = self.text.piece()? else { break };
            if !piece.starts_line {
                continue;
            }
            let bytes = self.text.bytes(&piece);
            let wanted = if self.effect.is_some() { SAMPLE_COLUMNS } else { FIXED_COLUMNS };
            let end = memchr::memchr_iter(b'\t', bytes).nth(wanted - 1);
            let line = String::from_utf8_lossy(&bytes[..end.unwrap_or(bytes.len())]);
            let cells = cells(line.trim_start_matches('\u{FEFF}'));
            if cells.iter().all(|cell| cell.is_empty()) || cells[0].starts_with('#') {
                continue;
            }
            // Only the spelt-out alleles of a structural variant fill the buffer.
            if self.text.is_in_line() && end.is_none() && cells.len() >= 4 && cells.len() <= 5 {
                tally.structural += 1;
                continue;
            }
            self.waiting = self.parse(&cells, tally)?;
            self.waiting.reverse();
            self.has_effects |= self.waiting.iter().any(|record| record.effect.is_some());
        }
        if let Some(key) =
            self.effect.as_ref().filter(|_| self.waiting.is_empty() && !self.has_effects)
        {
            let cause = format!("no variant has a value of {} in INFO or FORMAT", quoted(key));
            return Err(self.text.refuse(cause, "Check the name of the effect"));
        }
        Ok(self.waiting.pop())
    }

    fn parse(&self, cells: &[&str], tally: &mut Tally) -> Result<Vec<Record>> {
        let refuse = |cause: String| self.text.refuse(cause, COLUMNS);
        let &[chromosome, position, id, reference, alternatives, ref rest @ ..] = cells else {
            return Err(refuse(format!("a variant needs 5 columns, and this has {}", cells.len())));
        };
        let position: u64 = (position.parse().ok().filter(|&position| position < 1 << 40))
            .ok_or_else(|| refuse(format!("POS is {}, which is no position", quoted(position))))?;
        let alternatives: Vec<&str> = alternatives.split(',').collect();
        let effects = self.effects(rest.get(2..).unwrap_or_default(), alternatives.len())?;
        let mut records = Vec::new();
        for (alternative, effect) in alternatives.into_iter().zip(effects) {
            if is_absent(alternative) {
                tally.without_letters += 1;
            } else if is_structural(alternative) {
                tally.structural += 1;
            } else if reference.is_empty() || alternative.is_empty() {
                return Err(refuse("REF or ALT is empty".into()));
            } else {
                let id = match id {
                    "." | "" => place_name(chromosome, position, [reference, alternative]),
                    _ => clipped(id),
                };
                let alleles = [
                    letters(reference, "REF").map_err(refuse)?,
                    letters(alternative, "ALT").map_err(refuse)?,
                ];
                let context = Context::Place { chromosome: clipped(chromosome), position };
                records.extend(tally.admit(Record {
                    id,
                    alleles,
                    context,
                    effect,
                    is_unordered: false,
                    is_minus: false,
                }));
            }
        }
        let is_filtered = rest.get(1).is_some_and(|filter| !["PASS", ".", ""].contains(filter));
        tally.filtered += u64::from(is_filtered && !records.is_empty());
        Ok(records)
    }

    /// One for each ALT. `cells` begin with INFO.
    fn effects(&self, cells: &[&str], count: usize) -> Result<Vec<Option<f64>>> {
        let Some(key) = self.effect.as_deref() else { return Ok(vec![None; count]) };
        let mut info = cells.first().into_iter().flat_map(|info| info.split(';'));
        let in_info = info.find_map(|field| field.strip_prefix(key)?.strip_prefix('='));
        let field = cells.get(1).and_then(|format| format.split(':').position(|name| name == key));
        if in_info.is_none()
            && field.is_some()
            && cells.get(3).is_some_and(|second| !second.is_empty())
        {
            let cause = format!("{} is given for each of several samples or traits", quoted(key));
            return Err(self.text.refuse(cause, "Keep one of them, as bcftools view -s does"));
        }
        let value = in_info.or_else(|| cells.get(2)?.split(':').nth(field?));
        let Some(value) = value.filter(|value| *value != ".") else {
            return Ok(vec![None; count]);
        };
        let number = |cell: &str| match cell {
            "." => Some(None),
            _ => cell.parse().ok().filter(|number: &f64| number.is_finite()).map(Some),
        };
        let effects: Option<Vec<_>> = value.split(',').map(number).collect();
        effects.filter(|effects| effects.len() == count).ok_or_else(|| {
            let cause = format!("the effect is {}, for {}", quoted(value), counted(count, "ALT"));
            self.text.refuse(cause, "Name an INFO field that has one number for each ALT")
        })
    }
}
