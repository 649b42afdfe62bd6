//! The roles of a peak table's columns: by the user's word, by their names, or by their values.

use super::blocks::{BLOCK_COUNT, has_blocks};
use super::layouts;
use super::place::{Columns, Place, Summit, is_strand};
use crate::Result;
use crate::base::seq::Convention;
use crate::formats::choices::{BLOCKS, NONE};
use crate::formats::table::{
    Chosen, Head, Holds, Roles, is_chromosome, number, plain_name, region, signed,
};

pub const ROLES: [&str; 8] =
    ["chrom", "start", "end", "region", "summit", "signal", "strand", "name"];

/// Names of columns, the most telling first.
const CHROMOSOME: &str = "chr chrom chromosome seqnames seqname seqid contig chrname chromosomename chromosomescaffoldname peakchr peakchrom";
const START: &str =
    "start chromstart peakstart startposition startpos chrstart regionstart begin startbp";
const END: &str = "end chromend peakend endposition endpos chrend regionend stop endbp";
const SUMMIT: &str =
    "abssummit summit peaksummit summitposition summitpos summitoffset pointsource";
const SIGNALS: &str = "signalvalue signal foldenrichment enrichment log10pvalue 10log10pvalue pileup normalizedtagcount score peakscore";
const NAME: &str = "name peakid peakname id peak interval regionid";
/// Row numbers, ids and UCSC's bin come before the chromosome, in at most this many columns.
const MOST_LEADING: usize = 3;
/// No genome has more numbered chromosomes.
const MOST_CHROMOSOMES: i64 = 99;

impl Place {
    /// A row's chromosome, start and end, as they are written.
    pub fn of(self, row: &[impl AsRef<str>]) -> Option<(&str, i64, i64)> {
        let cell = |column: usize| row.get(column).map(AsRef::as_ref);
        match self {
            Self::Columns { chromosome, start, end } => {
                Some((cell(chromosome)?, signed(cell(start)?)?, signed(cell(end)?)?))
            }
            Self::Region(column) => {
                region(cell(column)?).map(|(name, start, end, _)| (name, start as i64, end as i64))
            }
        }
    }

    /// The share of the rows in which a cell passes a test, given the row's start and end.
    pub fn share(self, head: &Head, column: usize, is: impl Fn(&str, i64, i64) -> bool) -> f64 {
        let passes = |row: &&Vec<String>| {
            self.of(row)
                .zip(row.get(column))
                .is_some_and(|((_, start, end), cell)| is(cell, start, end))
        };
        let placed = head.rows.iter().filter(|row| self.of(row).is_some()).count();
        head.rows.iter().filter(passes).count() as f64 / placed.max(1) as f64
    }

    pub fn holds_positions(self, head: &Head, column: usize) -> bool {
        self.share(head, column, |cell, start, end| {
            signed(cell).is_some_and(|at| (start..=end).contains(&at))
        }) == 1.0
    }

    pub fn offset_share(self, head: &Head, column: usize) -> f64 {
        self.share(head, column, |cell, start, end| {
            signed(cell).is_some_and(|at| (-1..=end - start + 1).contains(&at))
        })
    }

    pub fn uses(self, column: usize) -> bool {
        match self {
            Self::Columns { chromosome, start, end } => [chromosome, start, end].contains(&column),
            Self::Region(region) => region == column,
        }
    }

    fn three_from(chromosome: usize) -> Self {
        Self::Columns { chromosome, start: chromosome + 1, end: chromosome + 2 }
    }

    /// Three columns side by side whose values are a chromosome, a start and an end.
    fn by_values(head: &Head) -> Option<Self> {
        let fits = |&first: &usize| {
            let rows = || head.rows.iter().filter_map(|row| Self::three_from(first).of(row));
            let share = |count: usize| count as f64 / head.rows.len().max(1) as f64;
            let ordered = share(rows().filter(|&(_, start, end)| start <= end).count());
            let is_numeric = head.all(first, |cell| number(cell).is_some());
            let has_repeats = head.distinct(first) < head.rows.len();
            let is_plain = |column| head.all(column, |cell| !cell.contains(['.', ',']));
            let is_bare = (first + 1..first + 3).all(|column| head.is_unnamed(column));
            let name = head.names.get(first + 1).map(|name| plain_name(name)).unwrap_or_default();
            let says_start = ["start", "begin", "from"].iter().any(|word| name.contains(word));
            match head.all(first, is_chromosome) {
                _ if head.named(START).is_some_and(|start| start != first + 1) => false,
                _ if head.all(first, |cell| region(cell).is_some()) => false,
                // Faulty rows are refused at their lines.
                true if !is_numeric => share(rows().count()) >= 0.5,
                true => {
                    ordered >= 0.9
                        && (is_bare || says_start || first == 0 && !head.names_subjects(0))
                }
                // Contigs and transcripts may be called anything, as may the genes of a table of counts.
                false if is_numeric || ordered < 0.9 => false,
                false => {
                    says_start || is_bare && (has_repeats || is_plain(first + 1) && ordered == 1.0)
                }
            }
        };
        let is_shadowed = |&first: &usize| {
            fits(&(first + 1))
                && head.all(first + 1, |cell| signed(cell).is_some_and(|n| n <= MOST_CHROMOSOMES))
        };
        let fitting = || (0..=MOST_LEADING).filter(fits).filter(|first| !is_shadowed(first));
        let on_chromosomes = fitting().find(|&first| head.all(first, is_chromosome));
        let first = on_chromosomes.or_else(|| fitting().next())?;
        // UCSC's genePred and StringTie put the strand behind the chromosome.
        let chromosome = first - usize::from(first > 0 && is_strand(head, first));
        Some(Self::Columns { chromosome, start: first + 1, end: first + 2 })
    }

    /// The flag is true if the user or the header named the columns.
    fn find(head: &Head) -> Result<Option<(Self, bool)>> {
        let chosen = [head.chosen("chrom")?, head.chosen("start")?, head.chosen("end")?];
        let chosen_region = head.chosen("region")?;
        if let Chosen::Column(column) = chosen_region {
            return Ok(Some((Self::Region(column), true)));
        }
        let named = [CHROMOSOME, START, END].map(|names| head.named(names));
        let has_numbers = |column| head.share(column, |cell| signed(cell).is_some()) >= 0.5;
        let is_named = matches!(named, [Some(_), Some(start), Some(end)] if has_numbers(start) || has_numbers(end));
        // A table of summits alone.
        let point = named[0]
            .zip(head.named(SUMMIT).or(head.named("position pos")))
            .filter(|_| named[1].is_none() && head.named("ref alt chr2 chrom2").is_none());
        let found = match (Self::by_values(head), point) {
            _ if is_named => named,
            (_, Some((chromosome, at))) if has_numbers(at) => [chromosome, at, at].map(Some),
            (Some(Self::Columns { chromosome, start, end }), _) => {
                [chromosome, start, end].map(Some)
            }
            _ if chosen != [Chosen::Unsaid; 3] => named,
            _ => [None; 3],
        };
        let is_said = is_named || chosen != [Chosen::Unsaid; 3];
        let is_regions = |&column: &usize| {
            head.share(column, |cell| region(cell).is_some()) >= 0.5
                && !head.repeats_as_row_names(column)
        };
        Ok(match [0, 1, 2].map(|at| chosen[at].or_else(|| found[at])) {
            [Some(chromosome), Some(start), Some(end)] => {
                Some((Self::Columns { chromosome, start, end }, is_said))
            }
            _ => chosen_region
                .or_else(|| (0..head.width).find(is_regions))
                .map(|column| (Self::Region(column), false)),
        })
    }
}

impl Columns {
    pub(super) fn new(format: &'static str, place: Place, convention: Convention) -> Self {
        let (summit, signals, name, strand, blocks, assumption, is_evident) = Default::default();
        Self {
            format,
            place,
            summit,
            signals,
            name,
            strand,
            blocks,
            convention,
            assumption,
            is_evident,
        }
    }

    /// Nothing if the table holds no intervals.
    pub fn find(head: &Head) -> Result<Option<Self>> {
        let says_place = ROLES[..4].iter().any(|role| head.source.choices.has(role));
        let mut columns = match layouts::gff(head).filter(|_| !says_place) {
            Some(columns) => columns,
            None => match Place::find(head)? {
                None => return Ok(None),
                Some((place, is_said)) => Self::around(head, place, is_said)?,
            },
        };
        let place = columns.place;
        columns.summit = match head.chosen("summit")? {
            Chosen::Unsaid => columns.summit,
            Chosen::None => None,
            Chosen::Column(column) => Some((column, columns.summit_kind(head, column))),
        };
        match head.chosen("signal")? {
            Chosen::Unsaid => {}
            chosen => {
                columns.signals =
                    Vec::from_iter(chosen.or_else(|| None).map(|at| (at, head.label(at))))
            }
        }
        columns.strand = head.chosen("strand")?.or_else(|| columns.strand);
        columns.name =
            head.chosen("name")?.or_else(|| columns.name.filter(|&name| !place.uses(name)));
        if let Place::Columns { chromosome, .. } = place
            && has_blocks(head, chromosome)
            && head.source.choices.word(BLOCKS) != Some(NONE)
        {
            columns.blocks = Some(chromosome + BLOCK_COUNT);
        }
        columns.is_evident |= says_place;
        Ok(Some(columns))
    }

    fn summit_kind(&self, head: &Head, column: usize) -> Summit {
        // MACS 1 counts its summits from 1, like its starts; narrowPeak's stay as they are in any table.
        let is_macs = self.convention == Convention::OneBased && head.is_named(column, "summit");
        match self.place.offset_share(head, column) {
            _ if head.all(column, |cell| region(cell).is_some()) => Summit::Region,
            _ if head.is_named(column, "abssummit") || self.place.holds_positions(head, column) => {
                Summit::Absolute
            }
            share if share >= 0.5 => Summit::FromStart(is_macs.into()),
            _ => Summit::Absolute,
        }
    }

    /// The other roles, once the place is known.
    fn around(head: &Head, place: Place, is_said: bool) -> Result<Self> {
        let mut columns = match place {
            Place::Columns { chromosome, start, .. }
                if head.is_unnamed(start) || !is_said && head.named(CHROMOSOME).is_none() =>
            {
                layouts::without_names(head, place, chromosome)?
            }
            Place::Columns { start, end, .. } => Self::with_names(head, place, start == end)?,
            Place::Region(_) => Self {
                assumption: Some(
                    "Regions like chr1:101-200 were taken as 1-based with both ends included, as genome \
                     browsers write them. Set coordinates to 0-based if they come from bedtools.",
                ),
                // A dense contact map has regions or numbers for the names of its columns too.
                is_evident: (1..head.width).any(|at| !head.is_unnamed(at))
                    && !head.names.iter().skip(2).any(|name| {
                        name.contains(|c: char| c.is_ascii_digit()) && name.contains([':', '|'])
                            || name.starts_with("chr")
                    }),
                ..Self::new("region list", place, Convention::OneBased)
            },
        };
        let is_offset =
            |&column: &usize| place.offset_share(head, column) == 1.0 && !head.counts_up(column);
        let summit = head.named(SUMMIT).or(head.named("peak").filter(is_offset));
        let summit = summit.filter(|&at| {
            !place.uses(at)
                && head.share(at, |cell| number(cell).is_some() || region(cell).is_some()) >= 0.5
        });
        columns.summit = summit.map(|at| (at, columns.summit_kind(head, at))).or(columns.summit);
        let signals = SIGNALS.split(' ').filter_map(|name| head.named(name));
        columns.signals.splice(..0, signals.map(|at| (at, head.label(at))));
        let is_name = |&at: &usize| Some(at) != summit && head.distinct(at) > 0;
        let by_name = NAME.split(' ').filter_map(|name| head.named(name)).find(is_name);
        let is_text = |at: usize| {
            !place.uses(at)
                && head.distinct(at) == head.rows.len()
                && !head.all(at, |cell| number(cell).is_some())
                && !head.repeats_as_row_names(at)
        };
        columns.name =
            by_name.or(columns.name).or(is_text(0).then_some(0)).or(head.named("geneid gene"));
        // The strand of a nearby gene, or of a site that some peaks have, is not the peak's.
        let is_own = |&at: &usize| {
            !head.is_unnamed(at)
                && head.sampled(at).all(|cell| !cell.is_empty())
                && !head.heading(at).says_gene()
                && !head.heading(at).has("feature motif")
        };
        columns.strand = head
            .named("strand")
            .or(columns.strand)
            .or_else(|| head.holding(Holds::Strand).find(is_own));
        Ok(columns)
    }

    fn with_names(head: &Head, place: Place, is_point: bool) -> Result<Self> {
        // A column of lengths shows how the starts are counted.
        let counts_from = |first: i64| {
            let fits = |at| {
                place.share(head, at, |cell, start, end| signed(cell) == Some(end - start + first))
                    >= 0.9
            };
            head.named("length width size").is_some_and(fits)
        };
        // HOMER and Bioconductor count from 1, and UCSC from 0.
        let is_homer = head.names.first().is_some_and(|name| name.starts_with("PeakID"));
        let is_zero_based = counts_from(0) || !counts_from(1) && head.named("chromstart").is_some();
        let is_one_based = !is_zero_based
            && (counts_from(1) || is_homer || is_point || head.named("seqnames peakid").is_some());
        let is_macs = counts_from(1) && head.named("foldenrichment").is_some();
        let mut columns = Columns::new(
            if is_macs { "MACS table" } else { "peak table" },
            place,
            if is_one_based { Convention::OneBased } else { Convention::ZeroBased },
        );
        columns.assumption = match is_point {
            true => Some("Positions were taken as 1-based. Set coordinates to 0-based if they are not."),
            false => (!is_one_based && !is_zero_based).then_some(
                "Starts were taken as 0-based, as in BED. Set coordinates to 1-based if they are not.",
            ),
        };
        let chromosomes = (0..head.width).filter(|&at| {
            head.is_named(at, CHROMOSOME)
                || head.is_named(at, "chr2 chrom2 chromosome2 seqnames1 seqnames2 chr1 chrom1")
        });
        columns.is_evident =
            chromosomes.count() == 1 && !is_point || layouts::has_overlapping_partner(head, place);
        // R keeps the numbers of a BED file's further columns, as V4, V5 and so on.
        layouts::take_bed_fields(&mut columns, head, &|field| {
            head.named(&format!("v{0} x{0}", field + 1))
        })?;
        Ok(columns)
    }

    /// `signal` is the one of `signals` that was usable.
    pub fn roles(&self, signal: Option<usize>) -> Roles {
        let (three, region) = match self.place {
            Place::Columns { chromosome, start, end } => ([chromosome, start, end].map(Some), None),
            Place::Region(column) => ([None; 3], Some(column)),
        };
        let columns = [
            three[0],
            three[1],
            three[2],
            region,
            self.summit.map(|summit| summit.0),
            signal,
            self.strand,
            self.name,
        ];
        let mut roles = Roles::from(std::array::from_fn::<_, 8, _>(|at| (ROLES[at], columns[at])));
        roles.0.extend(
            self.blocks.into_iter().flat_map(|first| first..first + 3).map(|at| (BLOCKS, at)),
        );
        roles
    }
}
