//! The roles of the columns in a table of variants: by the user's word, by the words of their
//! headings, or by where positions and alleles stand beside each other.

use crate::Result;
use crate::formats::table::{
    Chosen, Head, Heading, Holds, Roles, is_chromosome, is_missing, number, whole,
};

pub const ROLES: [&str; 11] = [
    "id",
    "left",
    "ref",
    "alt",
    "right",
    "chrom",
    "start",
    "end",
    "strand",
    "effect",
    "effect_allele",
];

#[derive(Clone, Copy, PartialEq)]
pub enum Site {
    Flanks([usize; 2]),
    Columns {
        chromosome: usize,
        start: usize,
        end: Option<usize>,
    },
    /// One cell, such as `chr1:100` or `1_100_A_G_b38`.
    Cell(usize),
}

#[derive(Clone, Copy, PartialEq)]
pub enum AllelesIn {
    Columns([usize; 2]),
    /// One cell, such as `A/G`.
    Cell(usize),
    /// The cell that has the position.
    Site,
}

pub struct Columns {
    pub id: Option<usize>,
    pub site: Site,
    pub alleles: AllelesIn,
    /// Whether the first allele is REF. Otherwise the genome tells which is.
    pub is_ordered: bool,
    /// Whether starts count from 0, as in BED.
    pub is_zero_based: bool,
    pub strand: Option<usize>,
    pub effect: Option<usize>,
    pub effect_allele: Option<usize>,
}

fn is_allele(cell: &str) -> bool {
    cell == "-" || !cell.is_empty() && cell.bytes().all(|letter| b"ACGTNacgtn,".contains(&letter))
}

/// The chromosome, the position and any two alleles of a cell such as `chr1:100:A>G`.
pub fn spelt_site(cell: &str) -> Option<(&str, u64, Option<[&str; 2]>)> {
    let is_mark = |c: char| ":_-/>|[] ".contains(c);
    cell.match_indices(is_mark).find_map(|(at, _)| {
        // HGVS writes chr1:g.100A>G.
        let after = cell[at + 1..].trim_start_matches("g.");
        let (digits, rest) =
            after.split_at(after.find(|c: char| !c.is_ascii_digit()).unwrap_or(after.len()));
        let (chromosome, position) = (&cell[..at], digits.parse().ok()?);
        let mut rest = rest.split(is_mark).filter(|part| !part.is_empty());
        let (first, second) = (rest.next(), rest.next());
        let alleles = first
            .zip(second)
            .map(<[&str; 2]>::from)
            .filter(|both| both.iter().all(|one| is_allele(one)));
        (is_chromosome(chromosome) && (alleles.is_some() || first.is_none()))
            .then_some((chromosome, position, alleles))
    })
}

/// The two sides of `A/G` or `A>G`. Further alternatives stay with the second.
pub fn spelt_alleles(cell: &str) -> Option<[&str; 2]> {
    let (first, rest) = cell.split_once(['/', '>'])?;
    (is_allele(first) && rest.split('/').all(is_allele)).then_some([first, rest])
}

fn says_reference(heading: &Heading) -> bool {
    heading.has("ref reference") && !heading.has("non") || heading.is("refallele wt wildtype")
}

fn says_alternative(heading: &Heading) -> bool {
    heading.has("alt alternative alternate mut mutant variant var observed")
        || heading.is("altallele")
}

fn says_effect_allele(heading: &Heading) -> bool {
    (heading.has("effect ea tested test assessed coded risk counted")
        || heading.spells("effectallele"))
        && !heading.spells("non other")
}

/// The columns of alleles, also those that hold none but the empty one.
fn allele_columns(head: &Head) -> Vec<usize> {
    let holds_alleles = |&at: &usize| {
        let heading = head.heading(at);
        let is_said =
            says_reference(&heading) || says_alternative(&heading) || heading.spells("allele");
        match head.holds(at) {
            Holds::Allele => is_said || head.share(at, |cell| cell.len() <= 3) >= 0.5,
            Holds::Dna | Holds::Nothing => is_said && head.sampled(at).all(is_allele),
            _ => false,
        }
    };
    (0..head.width).filter(holds_alleles).collect()
}

fn site(head: &Head) -> Result<Option<Site>> {
    let column = |role: &str, names: &str| -> Result<_> {
        Ok(head.chosen(role)?.or_else(|| head.named(names)))
    };
    if let Some(flanks) =
        column("left", "left leftflank")?.zip(column("right", "right rightflank")?)
    {
        return Ok(Some(Site::Flanks(flanks.into())));
    }
    let is_whole = |at: usize| head.all(at, |cell| whole(cell).is_some());
    let all = || 0..head.width;
    let by_values = || {
        all()
            .take(3)
            .find(|&at| head.is_unnamed(at) && head.all(at, is_chromosome) && !head.counts_up(at))
    };
    let chromosome = head
        .chosen("chrom")?
        .or_else(|| all().find(|&at| head.heading(at).says_chromosome()).or_else(by_values));
    let is_start = |&at: &usize| {
        let heading = head.heading(at);
        heading.is("pos position")
            || is_whole(at)
                && (heading.says_position() || heading.is("genpos ps"))
                && !heading.has("end stop gene tss cds")
    };
    // A genetic distance, which may be 0 throughout, comes first in PLINK's .bim.
    let is_far =
        |&at: &usize| head.is_unnamed(at) && is_whole(at) && head.cells(at).any(|cell| cell != "0");
    let start = head.chosen("start")?.or_else(|| {
        all().find(is_start).or_else(|| (chromosome? + 1..head.width).take(3).find(is_far))
    });
    if let Some((chromosome, start)) = chromosome.zip(start) {
        let is_end =
            |&at: &usize| is_whole(at) && (head.is_unnamed(at) || head.heading(at).has("end stop"));
        let end = head.chosen("end")?.or_else(|| Some(start + 1).filter(is_end));
        return Ok(Some(Site::Columns { chromosome, start, end }));
    }
    Ok(spelt_in(head, true).or_else(|| spelt_in(head, false)).map(Site::Cell))
}

/// The first column of sites in one cell, with or without their alleles.
fn spelt_in(head: &Head, has_alleles: bool) -> Option<usize> {
    (0..head.width).find(|&at| {
        head.all(at, |cell| spelt_site(cell).is_some_and(|site| site.2.is_some() == has_alleles))
    })
}

/// The share of the rows in which two columns differ.
fn differing(head: &Head, [a, b]: [usize; 2]) -> f64 {
    let rows = head.sampled(a).zip(head.sampled(b));
    rows.clone().filter(|(a, b)| !a.eq_ignore_ascii_case(b)).count() as f64
        / rows.count().max(1) as f64
}

/// Of A1 and A2, the first, unless a column of frequencies is named for the second alone, as SAIGE's is.
fn numbered_effect_allele(head: &Head, alleles: &[usize]) -> Option<usize> {
    let numbered = |names: &str| alleles.iter().copied().find(|&at| head.heading(at).is(names));
    let has_frequency = |names: &str| {
        let is_frequency =
            |heading: Heading| heading.spells(names) && heading.spells("af frq freq");
        (0..head.width).any(|at| is_frequency(head.heading(at)))
    };
    match has_frequency("a2 allele2") && !has_frequency("a1 allele1") {
        true => numbered("a2 allele2"),
        false => numbered("a1 allele1"),
    }
}

impl Columns {
    /// Nothing if the table has no sites with two alleles.
    pub fn find(head: &Head) -> Result<Option<Self>> {
        let Some(mut site) = site(head)? else { return Ok(None) };
        let all = allele_columns(head);
        let said = |is: fn(&Heading) -> bool| all.iter().copied().find(|&at| is(&head.heading(at)));
        let reference = head.chosen("ref")?.or_else(|| {
            head.named("ref reference refallele referenceallele").or_else(|| said(says_reference))
        });
        let partner = |first: usize| {
            let others = all.iter().copied().filter(|&at| at != first).rev();
            others.max_by(|&a, &b| {
                differing(head, [first, a]).total_cmp(&differing(head, [first, b]))
            })
        };
        let alternative = head.chosen("alt")?.or_else(|| {
            let named = head.named("alt alternative alternate altallele alternativeallele");
            named.or_else(|| said(says_alternative)).or_else(|| partner(reference?))
        });
        let effect_allele = head
            .chosen("effect_allele")?
            .or_else(|| said(says_effect_allele).or_else(|| numbered_effect_allele(head, &all)));
        let unnamed_pair = || {
            all.first()
                .and_then(|&first| Some([first, partner(first)?]))
                .filter(|&pair| differing(head, pair) >= 0.9)
        };
        let in_one_cell =
            || (0..head.width).find(|&at| head.all(at, |cell| spelt_alleles(cell).is_some()));
        let has_flanks = matches!(site, Site::Flanks(_));
        let (alleles, is_ordered) = match (
            reference.zip(alternative),
            spelt_in(head, true).filter(|_| !has_flanks),
            unnamed_pair(),
        ) {
            (Some((reference, alternative)), ..) if reference != alternative => {
                (AllelesIn::Columns([reference, alternative]), true)
            }
            // With no header, alleles right behind their position are REF and ALT.
            (_, _, Some(pair)) if !has_flanks => {
                let is_plain = matches!(site, Site::Columns { chromosome, start, .. } if start == chromosome + 1);
                (AllelesIn::Columns(pair), is_plain && head.is_unnamed(pair[0]))
            }
            (_, Some(column), _) => {
                site = Site::Cell(column);
                (AllelesIn::Site, true)
            }
            _ => match in_one_cell() {
                Some(column) => (AllelesIn::Cell(column), true),
                None => return Ok(None),
            },
        };
        let named_id =
            || head.named("id variant variantid rsid rs snp name snpid markername markerid");
        let is_free = |&at: &usize| {
            site != Site::Cell(at) && alleles != AllelesIn::Cell(at) && head.is_unnamed(at)
        };
        let own_id = if let Site::Cell(column) = site { Some(column) } else { None };
        let id = head
            .chosen("id")?
            .or_else(|| named_id().or_else(|| head.holding(Holds::Name).find(is_free)).or(own_id));
        let is_own =
            |&at: &usize| !head.heading(at).says_gene() && !head.heading(at).has("motif feature");
        let strand = head
            .chosen("strand")?
            .or_else(|| head.holding(Holds::Strand).find(is_own).filter(|_| !has_flanks));
        // A beta or a fold change may be that of either allele, so it is only taken where the table says which.
        let effect = head.chosen("effect")?.or_else(|| {
            let is_numeric = |&at: &usize| head.cells(at).any(|cell| number(cell).is_some());
            let effects = Vec::from_iter(head.holding(Holds::Effect));
            let only =
                effects.first().copied().filter(|_| effects.len() == 1 && effect_allele.is_some());
            head.named("effect").filter(is_numeric).or(only)
        });
        let mut columns = Self {
            id,
            site,
            alleles,
            is_ordered,
            is_zero_based: false,
            strand,
            effect,
            effect_allele,
        };
        Ok(columns.settle_extent(head).then_some(columns))
    }

    /// A start and an end span REF, which shows how they count. If they span more, they are a peak.
    fn settle_extent(&mut self, head: &Head) -> bool {
        let Site::Columns { chromosome, start, end: Some(end) } = self.site else { return true };
        let surplus = |row: &Vec<String>| {
            let row: Vec<&str> = row.iter().map(String::as_str).collect();
            let reference = self.alleles_of(&row)?[0];
            let length = whole(row.get(end)?)? as i64 - whole(row.get(start)?)? as i64;
            (!is_missing(reference)).then_some(length - reference.len() as i64)
        };
        let all: Vec<i64> = head.rows.iter().filter_map(surplus).collect();
        let mostly = |wanted: i64| 2 * all.iter().filter(|&&one| one == wanted).count() > all.len();
        self.is_zero_based = mostly(0);
        if all.is_empty() || mostly(0) || mostly(-1) {
            return true;
        }
        self.site = Site::Columns { chromosome, start, end: None };
        head.source.choices.has("start") || head.heading(start).is("pos position")
    }

    /// A row's two alleles as they are written. The second may list several.
    pub fn alleles_of<'a>(&self, row: &[&'a str]) -> Option<[&'a str; 2]> {
        let cell = |column: usize| row.get(column).copied().unwrap_or_default();
        match (self.alleles, self.site) {
            (AllelesIn::Columns(both), _) => Some(both.map(cell)),
            (AllelesIn::Cell(column), _) => spelt_alleles(cell(column)),
            (AllelesIn::Site, Site::Cell(column)) => spelt_site(cell(column))?.2,
            (AllelesIn::Site, _) => None,
        }
    }

    /// A further column of alleles may be the one that the effect belongs to, so it is asked about.
    pub fn check_effect_allele(&self, head: &Head) -> Result<()> {
        if self.effect.is_none()
            || self.effect_allele.is_some()
            || head.chosen("effect_allele")? != Chosen::Unsaid && self.is_ordered
        {
            return Ok(());
        }
        let roles = self.roles();
        let is_doubtful = |&at: &usize| match self.alleles {
            AllelesIn::Columns(pair) if !self.is_ordered => pair.contains(&at),
            AllelesIn::Columns([_, second]) => {
                !roles.has(at) && differing(head, [second, at]) > 0.0
            }
            _ => !roles.has(at),
        };
        let doubtful: Vec<usize> = allele_columns(head).into_iter().filter(is_doubtful).collect();
        if doubtful.is_empty() {
            return Ok(());
        }
        let answers = doubtful.iter().map(|&at| (head.label(at), (at + 1).to_string()));
        let answers =
            answers.chain(self.is_ordered.then(|| ("ALT".into(), "none".into()))).collect();
        let cause = format!(
            "the effect may be that of the allele in {}, and no heading says so",
            head.label(doubtful[0])
        );
        Err(head.ask(cause, "effect_allele", answers))
    }

    pub fn roles(&self) -> Roles {
        let mut roles = Roles::from([("id", self.id)]);
        match self.site {
            Site::Flanks([left, right]) => roles.0.extend([("left", left), ("right", right)]),
            Site::Columns { chromosome, start, end } => roles.0.extend(
                [("chrom", chromosome), ("start", start)]
                    .into_iter()
                    .chain(end.map(|at| ("end", at))),
            ),
            Site::Cell(column) => roles.0.push(("start", column)),
        }
        match self.alleles {
            AllelesIn::Columns([first, second]) => {
                roles.0.extend([("ref", first), ("alt", second)])
            }
            AllelesIn::Cell(column) => roles.0.extend([("ref", column), ("alt", column)]),
            AllelesIn::Site => {}
        }
        let effect_allele = self.effect_allele.filter(|_| self.effect.is_some());
        roles.0.extend(
            Roles::from([
                ("strand", self.strand),
                ("effect", self.effect),
                ("effect_allele", effect_allele),
            ])
            .0,
        );
        roles
    }
}

/// The roles of its columns, if it is a table of variants.
pub fn roles(head: &Head) -> Result<Option<Roles>> {
    Ok(Columns::find(head)?.map(|columns| columns.roles()))
}
