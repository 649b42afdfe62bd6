//! Which columns of a table of contacts hold the two loci: by the user's word, by their names, or by
//! the layouts of known tools.

use super::dense::label;
use super::locus::{INTERVALS, JUICER, Locus, SPARSE, is_strand};
use super::value_column::{self, Value};
use crate::Result;
use crate::formats::table::{Chosen, Head, Roles, is_chromosome, number, signed, whole};

pub const ROLES: [&str; 7] = ["chrom1", "start1", "end1", "chrom2", "start2", "end2", "value"];

/// The names of the first six roles' columns, as `plain_name` spells them.
const NAMES: [&str; 6] = [
    "chrom1 chr1 chromosome1 seqnames1 chra chroma bin1chr bin1chromosome",
    "start1 pos1 position1 x1 starta posa bin1start fragmentmid1 region1 locus1 bin1id bin1 cbin1",
    "end1 x2 enda bin1end",
    "chrom2 chr2 chromosome2 seqnames2 chrb chromb bin2chr bin2chromosome",
    "start2 pos2 position2 y1 startb posb bin2start fragmentmid2 region2 locus2 bin2id bin2 cbin2",
    "end2 y2 endb bin2end",
];

/// Each tool's first columns. `c` is a chromosome, `p` a position, `e` an end, `s` a strand, `l` a
/// locus in one cell, `n` a whole number, and `_` anything.
const LAYOUTS: [(&str, &str); 10] = [
    (JUICER, "scpnscpn"),
    ("Juicer medium pairs", "_scpnscpn"),
    ("4DN pairs", "_cpcpss"),
    ("HiC-Pro pairs", "_cpscps"),
    ("read pairs", "cpscps"),
    (INTERVALS, "cpecpe"),
    (SPARSE, "cpcp"),
    ("read pairs", "_cpcp"),
    (SPARSE, "ll"),
    (SPARSE, "pp"),
];
/// Lower positions alone could be anything.
const TELLING_POSITION: u64 = 5000;
const FEWEST_TRIPLES: usize = 5;

#[derive(Clone, Debug)]
pub struct Columns {
    pub format: &'static str,
    pub loci: [Locus; 2],
    pub value: Value,
    /// Whether the table can be nothing else.
    pub is_evident: bool,
}

/// What pairtools, bedtools and SAM write for the chromosome of a read that did not map.
pub fn is_unmapped(chromosome: &str) -> bool {
    matches!(chromosome, "!" | "." | "*")
}

fn cell(row: &[String], column: usize) -> &str {
    row.get(column).map_or("", String::as_str)
}

/// Whether nearly every row passes. The others are refused at their lines.
fn most_rows(head: &Head, is: impl Fn(&[String]) -> bool) -> bool {
    head.rows.iter().filter(|row| !is(row)).count()
        <= head.rows.len().div_ceil(10).min(head.rows.len() / 3)
}

/// Unlike a gene's name such as NKX2-1, or a number such as 1e-05.
fn is_label(cell: &str) -> bool {
    number(cell).is_none()
        && label(cell).is_some_and(|(name, _)| is_chromosome(name) || cell.contains(':'))
}

fn reaches_far(head: &Head, loci: [Locus; 2]) -> bool {
    loci.iter()
        .flat_map(|locus| head.cells(locus.start))
        .any(|cell| whole(cell) > Some(TELLING_POSITION))
}

fn has_kind(head: &Head, column: usize, kind: char) -> bool {
    most_rows(head, |row| {
        let text = cell(row, column);
        match kind {
            'c' => {
                !text.is_empty()
                    && number(text)
                        .is_none_or(|_| whole(text).is_some_and(|n| (1..1000).contains(&n)))
            }
            'p' | 'n' => signed(text).is_some_and(|position| position >= -1),
            'e' => signed(text).is_some() && signed(text) >= signed(cell(row, column - 1)),
            's' => is_strand(text),
            'l' => is_label(text),
            _ => true,
        }
    })
}

/// Whether two columns name the chromosomes of one genome: some contact lies within one, or all the
/// names are such as only chromosomes have.
fn are_chromosomes(head: &Head, [first, second]: [usize; 2]) -> bool {
    let is_plain = |name: &str| is_unmapped(name) || is_chromosome(name) && whole(name).is_none();
    head.rows.iter().any(|row| cell(row, first) == cell(row, second))
        || most_rows(head, |row| is_plain(cell(row, first)) && is_plain(cell(row, second)))
}

/// Whether the columns after two bins are a value, and then no more than `cooler dump` adds: a
/// balanced value and two weights.
fn are_pixels(head: &Head, value: usize) -> bool {
    let is_fraction = |column| {
        head.share(column, |cell| cell.parse::<u64>().is_ok()) < 0.5
            && head.all(column, |cell| number(cell).is_some())
    };
    (value + 1..=value + 4).contains(&head.width)
        && head.share(value, |cell| number(cell).is_some()) > 0.5
        && (value + 1..head.width).all(is_fraction)
        // A bin has many partners, whereas an id in a table of values has one row.
        && (head.width == 3 || 2 * head.distinct(value - 2) <= head.rows.len())
}

/// The loci, if the table has this layout from a column on.
fn fitting(head: &Head, first: usize, pattern: &str) -> Option<[Locus; 2]> {
    let kinds = || (first..).zip(pattern.chars());
    let nth = |wanted: &str, side| {
        kinds().filter(|kind| wanted.contains(kind.1)).nth(side).map(|kind| kind.0)
    };
    let after = first + pattern.len();
    if after > head.width || !kinds().all(|(column, kind)| has_kind(head, column, kind)) {
        return None;
    }
    let fits = match nth("c", 0).zip(nth("c", 1)) {
        Some(chromosomes) => {
            are_chromosomes(head, chromosomes.into())
                && (pattern.len() > 5 || head.width <= first + 5)
        }
        None => are_pixels(head, after),
    };
    let locus = |side| {
        Some(Locus { chromosome: nth("c", side), start: nth("pl", side)?, end: nth("e", side) })
    };
    Some([locus(0)?, locus(1)?]).filter(|_| fits)
}

fn by_layout(head: &Head) -> Option<(&'static str, [Locus; 2], bool)> {
    // R and pandas write the rows' numbers first.
    let firsts: &[usize] = match head.names.first() {
        Some(name) if name.is_empty() => &[1],
        _ if head.counts_up(0) => &[1, 0],
        _ => &[0],
    };
    firsts.iter().flat_map(|&first| LAYOUTS.map(|layout| (first, layout))).find_map(
        |(first, (format, pattern))| {
            let loci = fitting(head, first, pattern)?;
            let has_unmapped = |column| head.rows.iter().any(|row| is_unmapped(cell(row, column)));
            let is_evident = pattern.contains('s') && reaches_far(head, loci)
                || pattern == "ll"
                || loci[0].chromosome.is_some_and(has_unmapped);
            Some((format, loci, is_evident))
        },
    )
}

/// The columns of the first six roles, going by a header.
fn by_names(head: &Head) -> Option<Places> {
    let mut found = NAMES.map(|names| head.named(names));
    if found[1].or(found[4]).is_none() && head.named("count counts").is_some() {
        // As straw and sparse matrices of R name them.
        (found[1], found[4]) = (head.named("x i row"), head.named("y j col"));
    }
    if found[0].or(found[3]).is_none() {
        let shared = head.named("chrom chr chromosome");
        (found[0], found[3]) = (shared, shared);
    }
    let is_place = |column| head.all(column, |cell| signed(cell).is_some() || is_label(cell));
    // Peaks and genes may have values in columns called bin1, bin2 and so on.
    let has_one_subject = head.named("start chromstart bin3 region3 pos3 gene").is_some();
    (found[1].is_some_and(is_place) && found[4].is_some_and(is_place) && !has_one_subject)
        .then_some(found)
}

/// The roles that the user has given, which may not yet be enough.
pub fn chosen_roles(head: &Head) -> Roles {
    let column = |role| head.chosen(role).ok()?.or_else(|| None);
    Roles(ROLES[..6].iter().filter_map(|&role| Some((role, column(role)?))).collect())
}

type Places = [Option<usize>; 6];

fn flat((_, [a, b], _): (&str, [Locus; 2], bool)) -> Places {
    [a.chromosome, Some(a.start), a.end, b.chromosome, Some(b.start), b.end]
}

/// With the user's choices in place of what was found, and whether there were any.
fn with_choices(head: &Head, found: Option<Places>) -> Result<(Places, bool)> {
    let (mut found, mut is_said) = (found.unwrap_or_default(), false);
    for (role, column) in ROLES.iter().zip(&mut found) {
        let chosen = head.chosen(role)?;
        is_said |= chosen != Chosen::Unsaid;
        *column = chosen.or_else(|| *column);
    }
    Ok((found, is_said))
}

/// The columns of the first six roles, whatever the others hold.
pub fn locus_columns(head: &Head) -> Result<Places> {
    if head.rows.is_empty() {
        return Ok(Places::default());
    }
    Ok(with_choices(head, by_names(head).or_else(|| by_layout(head).map(flat)))?.0)
}

impl Columns {
    /// Nothing if the table holds no two loci.
    pub fn find(head: &Head) -> Result<Option<Self>> {
        if head.rows.is_empty() {
            return Ok(None);
        }
        let (named, laid_out) = (by_names(head), by_layout(head));
        let (found, is_said) = with_choices(head, named.or(laid_out.map(flat)))?;
        let [chrom1, Some(start1), end1, chrom2, Some(start2), end2] = found else {
            let remedy =
                "Choose the columns start1 and start2, and chrom1 and chrom2 if it has them";
            return if is_said {
                Err(head.source.refuse("a contact needs two positions", remedy))
            } else {
                Ok(None)
            };
        };
        let loci = [
            Locus { chromosome: chrom1.or(chrom2), start: start1, end: end1 },
            Locus { chromosome: chrom2.or(chrom1), start: start2, end: end2 },
        ];
        let known = laid_out.filter(|&layout| flat(layout) == found);
        let format =
            known.map_or(if end1.is_some() { INTERVALS } else { SPARSE }, |layout| layout.0);
        let value = value_column::find(head, format, loci)?;
        let format =
            if format == SPARSE && matches!(value, Value::One(_)) { "read pairs" } else { format };
        let is_evident = is_said || named.is_some() || known.is_some_and(|layout| layout.2);
        Ok(Some(Self { format, loci, value, is_evident }))
    }

    /// Stricter than `find`, since peaks on numbered chromosomes and motifs are numbers too.
    pub fn are_likely(&self, head: &Head) -> bool {
        let [first, second] = self.loci.map(|locus| locus.start);
        let is_peak = |row: &Vec<String>| {
            whole(cell(row, first)).is_some_and(|n| (1..100).contains(&n))
                && whole(cell(row, second + 1)) > whole(cell(row, second))
        };
        match self.loci[0].chromosome {
            Some(_) => reaches_far(head, self.loci),
            None => head.rows.len() >= FEWEST_TRIPLES && !head.rows.iter().all(is_peak),
        }
    }

    pub fn roles(&self) -> Roles {
        let value = if let Value::Column(column) = self.value { Some(column) } else { None };
        let [a, b] = self.loci;
        let columns =
            [a.chromosome, Some(a.start), a.end, b.chromosome, Some(b.start), b.end, value];
        Roles::from(std::array::from_fn::<_, 7, _>(|at| (ROLES[at], columns[at])))
    }
}
