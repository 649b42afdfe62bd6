//! The section, the tables and the citation of `pairs`.

use super::stored::{Pair, PairBox, Pairs};
use crate::analyses::modules::stored::Shape;
use crate::base::motif::Motif;
use crate::base::motif::naming::family;
use crate::base::motif::similarity::Placement;
use crate::formats::{counted, grouped};
use crate::job::settings::Values;
use crate::job::{FactorList, Finding, OutputFile, Step};
use crate::motifs::pairs::chi;
use crate::motifs::pairs::spacing::ORIENTATIONS;
use crate::report::answer::Headline;
use crate::report::factors::{Claim, Kind};
use crate::report::logo::Logo;
use crate::report::plot::{Axis, BLUE, GREY, Plot};
use crate::report::rows::Rows;
use crate::report::stored::Member;
use crate::report::table::{Cell, Table};
use crate::report::view::{Card, Detail, FIRST_ROWS, Figure, Listing, Section, Whole, fact};
use crate::report::{known_name, percent};

const ZHUANG: &str = "Zhuang EH (2014). Discovery of flexible gap patterns from sequences. Thesis, University of Waterloo.";

impl Finding for Pairs {
    fn section(&self) -> Option<Section> {
        Some(section(self))
    }

    fn add_factors(&self, factors: &mut FactorList) {
        // Where no motif is significant, the pairs keep their own section in sight.
        if !factors.0.is_empty() {
            let significant = self.patterns.iter().enumerate().filter(|(_, pair)| pair.significant);
            significant.for_each(|(index, pair)| add_to_factors(pair, index, factors));
        }
    }

    fn files(&self, _: &Values) -> Vec<OutputFile<'_>> {
        vec![
            OutputFile::table("pairs.tsv", || table(self)),
            OutputFile::table("pair_sites.tsv", || site_table(self.patterns.iter())),
        ]
    }

    fn rows(&self, key: &str) -> Option<Rows<'_>> {
        let pair = self.patterns.iter().find(|pair| sites_key(pair) == key)?;
        Some(Rows::of(site_table([pair].into_iter())))
    }

    fn methods(&self, _: &Values) -> Vec<Step<'_>> {
        let sentence = "Spacing was analysed after Zhuang (2014).";
        let level = "A pattern was significant at an E-value below 0.05, by a binomial test against parts that lie independently.";
        vec![
            Step { sentence, detail: &self.summary, reference: Some(ZHUANG) },
            Step { sentence: level, detail: "", reference: None },
        ]
    }
}

fn listed(numbers: impl IntoIterator<Item = impl ToString>) -> String {
    numbers.into_iter().map(|number| number.to_string()).collect::<Vec<_>>().join(",")
}

/// Motifs that the user chose keep their names, and words are named for their known matches.
fn partners(pair: &Pair) -> Vec<String> {
    let named = pair.boxes.iter().zip(pair.model.components()).map(|(part, component)| {
        match (&part.name, &part.known, &component.shape) {
            (Some(name), ..) => name.clone(),
            (_, Some(known), Shape::Word { .. }) => family(&known.target),
            _ => component.name.clone(),
        }
    });
    named.collect()
}

fn preferred_gaps(pair: &Pair) -> impl Iterator<Item = usize> {
    pair.spacing.preferred.iter().filter(|best| best.orientation == 0).map(|best| best.gap)
}

fn table(pairs: &Pairs) -> Table {
    let row = |pair: &Pair| {
        vec![
            Cell::text(&pair.model.name),
            Cell::chance(pair.evalue),
            Cell::text(if pair.significant { "yes" } else { "no" }),
            Cell::whole(pair.quorum),
            Cell::fixed(pair.expected, 1),
            Cell::fixed(chi(pair.quorum, pair.expected), 1),
            Cell::text(&listed(pair.model.rules.first_gap)),
            Cell::text(&listed(&pair.mode_gaps)),
            Cell::text(&listed(preferred_gaps(pair))),
            Cell::text(&partners(pair).join(",")),
            Cell::text(pair.parts_of.as_ref().map_or("", Motif::label)),
            Cell::text(pair.composite.as_deref().unwrap_or_default()),
        ]
    };
    let columns = "pattern evalue significant quorum expected chi fixed_gap commonest_gaps preferred_gaps matches parts_of composite";
    Table::new("pairs", columns, pairs.patterns.iter().map(row))
}

fn sites_key(pair: &Pair) -> String {
    format!("{} sites of {}", pair.sites.len(), pair.model.name)
}

fn site_table<'a>(pairs: impl Iterator<Item = &'a Pair>) -> Table {
    let rows = pairs.flat_map(|pair| {
        pair.sites.iter().map(|site| {
            let (start, stop) = (Cell::whole(site.start + 1), Cell::whole(site.end));
            vec![
                Cell::text(&pair.model.name),
                Cell::text(&site.sequence),
                start,
                stop,
                Cell::strand(site.reverse),
                Cell::text(&listed(&site.gaps)),
            ]
        })
    });
    Table::new("pair_sites", "pattern sequence_name start stop strand gaps", rows)
}

fn gap_histogram(pair: &Pair, orientation: usize) -> Figure {
    let all = &pair.spacing.sequences;
    let heights: Vec<f64> = all[orientation].iter().map(|&count| count.into()).collect();
    let x =
        Axis { label: "gap, bp; preferred ones in blue", range: -0.5..heights.len() as f64 - 0.5 };
    let is_preferred = |gap| {
        pair.spacing.preferred.iter().any(|best| (best.orientation, best.gap) == (orientation, gap))
    };
    Plot::new(x, Axis::covering("sequences", all.iter().flatten().map(|&count| count.into())))
        .bars(&heights, |gap| if is_preferred(gap) { BLUE } else { GREY })
        .finish(&format!("Second box {}", ORIENTATIONS[orientation]))
}

/// A search with a flexible gap may still find one gap in most sites.
fn gap(pair: &Pair) -> String {
    let best = pair
        .spacing
        .preferred
        .first()
        .filter(|best| 2 * pair.spacing.sequences[best.orientation][best.gap] > pair.quorum);
    match (pair.model.rules.first_gap, best) {
        (Some(gap), _) => format!("fixed at {gap} bp"),
        (None, Some(best)) => format!("mostly {} bp", best.gap),
        (None, None) if pair.model.rules.ordered => "flexible".into(),
        (None, None) => "flexible, in any orientation".into(),
    }
}

fn distance(pair: &Pair) -> String {
    match (pair.model.rules.first_gap, pair.spacing.preferred.first()) {
        (Some(gap), _) => format!("{gap} bp apart"),
        (None, Some(best)) => {
            let count = pair.spacing.sequences[best.orientation][best.gap];
            format!("{} bp apart in {}", best.gap, counted(count, "sequence"))
        }
        (None, None) => "at no one distance".into(),
    }
}

fn claim(pair: &Pair) -> Claim {
    let halves = if pair.is_one_motif() { "in two halves " } else { "" };
    Claim { kind: Kind::Pair, text: format!("{halves}{}", distance(pair)), table: None }
}

fn title(pair: &Pair) -> String {
    match &pair.parts_of {
        Some(known) if pair.is_one_motif() => format!("Halves of {}", family(known)),
        _ => pair.composite.clone().unwrap_or_else(|| partners(pair).join(" with ")),
    }
}

/// Lists a pair under the factor of each of its boxes. A composite element is a finding of its own, and
/// so is a pair of which no box has a factor.
fn add_to_factors(pair: &Pair, index: usize, factors: &mut FactorList) {
    let whole = pair.parts_of.as_ref().filter(|_| pair.is_one_motif()).map(family);
    let names = Vec::from_iter(partners(pair).iter().map(|name| {
        whole.clone().unwrap_or(name.split(" (motif ").next().unwrap_or_default().into())
    }));
    let home = |(part, name): (&PairBox, &String)| {
        part.motif.as_ref().and_then(|id| factors.with_motif(id)).or(factors.of_family(name))
    };
    let homes: Vec<Option<usize>> = pair.boxes.iter().zip(&names).map(home).collect();
    let member = |partner: String| Member {
        partner: Some(partner),
        ..Member::new(Kind::Pair, index, &pair.model.name)
    };
    if let Some(name) = &pair.composite {
        return factors.add(None, name, member("Its two parts".into()));
    }
    for (side, &home) in homes.iter().enumerate() {
        if home.is_some() && !homes[..side].contains(&home) {
            let others = homes.iter().zip(&names).filter(|(other, _)| **other != home);
            let others = Vec::from_iter(
                others.map(|(other, name)| other.map_or(name, |at| &factors.0[at].name).as_str()),
            );
            let partner = if others.is_empty() { "Itself".into() } else { others.join(" and ") };
            factors.add(home, "", member(partner));
        }
    }
    if homes.iter().all(Option::is_none) {
        factors.add(None, &title(pair), member("Each other".into()));
    }
}

fn headline(pair: &Pair, sequences: usize) -> Headline {
    let share = |count: f64| percent(count / sequences as f64);
    let subject = match pair.parts_of.as_ref().filter(|_| pair.is_one_motif()) {
        Some(known) => format!("The two halves of {}", family(known)),
        None => partners(pair).join(" and "),
    };
    let gap = pair.model.rules.first_gap.map_or(String::new(), |gap| format!(", {gap} bp apart,"));
    Headline::of_first_card(format!(
        "{subject} lie together{gap} in {} of the sequences, where chance gives {}",
        share(pair.quorum.into()),
        share(pair.expected)
    ))
}

fn card(pair: &Pair, sequences: usize) -> Card {
    let logo = pair.boxes.iter().zip(1..).fold(Logo::default(), |logo, (part, number)| {
        let like = part.known.as_ref().map_or("no known match".into(), |known| {
            format!("like {}, E = {:.0}", known_name(&known.target), known.evalue)
        });
        let like = part.name.clone().unwrap_or(like);
        logo.with(&format!("Box {number}: {like}"), &part.matrix, Placement::default())
    });
    let lead = pair.parts_of.as_ref().map(|known| match pair.is_one_motif() {
        true => {
            format!("These boxes are only the halves of one known motif, {}.", known_name(known))
        }
        false => format!(
            "At their commonest gap, these boxes form the known composite {}.",
            known_name(known)
        ),
    });
    let lead = lead.or_else(|| {
        let best = pair
            .spacing
            .preferred
            .first()
            .filter(|_| pair.significant && !pair.model.rules.ordered)?;
        let count = pair.spacing.sequences[best.orientation][best.gap];
        Some(format!(
            "They prefer a gap of {} bp, which {} sequences have.",
            best.gap,
            grouped(count)
        ))
    });
    let preferred = pair.spacing.preferred.iter().take(4).map(|best| {
        let side = if best.orientation == 0 {
            String::new()
        } else {
            format!(" {}", ORIENTATIONS[best.orientation])
        };
        format!("{} bp{side} (p = {:.0})", best.gap, best.pvalue)
    });
    let preferred = Some(preferred.collect::<Vec<_>>().join("; ")).filter(|text| !text.is_empty());
    let share = |count: f64| percent(count / sequences as f64);
    Card {
        title: title(pair),
        subtitle: pair.model.name.clone(),
        caveat: (!pair.significant).then(|| "not significant".into()),
        lead,
        logo,
        facts: vec![
            fact("E-value", format!("{:.1}", pair.evalue)),
            fact(
                "Sequences",
                format!("{} (by chance {})", share(pair.quorum.into()), share(pair.expected)),
            ),
            fact("Gap", gap(pair)),
            fact("Preferred gaps", preferred.unwrap_or("none".into())),
            fact("Sites", grouped(pair.site_count)),
        ],
        figures: vec![gap_histogram(pair, 0)],
        detail: Detail {
            title: "The major mode, other orientations, and sites".into(),
            logo: Some(Logo::new(
                &format!("{} sites with a gap of {}", pair.mode_sites, listed(&pair.mode_gaps)),
                &pair.mode,
            )),
            figures: (1..4).map(|orientation| gap_histogram(pair, orientation)).collect(),
            table: Some(Rows::of(site_table([pair].into_iter())).head(FIRST_ROWS)),
            whole: Some(Whole { key: sites_key(pair), count: pair.sites.len() }),
        },
        motif: (pair.mode_sites > 0)
            .then(|| Motif::new(&pair.model.name, "", pair.mode.clone(), pair.mode_sites as f64)),
        claim: pair.significant.then(|| claim(pair)),
        ..Card::default()
    }
}

fn section(pairs: &Pairs) -> Section {
    let significant = pairs.patterns.iter().filter(|pair| pair.significant).count();
    Section {
        title: "Partners and their spacing".into(),
        summary: pairs.summary.clone(),
        headline: pairs
            .patterns
            .first()
            .filter(|first| first.significant)
            .map(|first| headline(first, pairs.sequences)),
        claims: Some(Kind::Pair),
        verdict: (significant == 0).then(|| "No pair is significant.".into()),
        cards: pairs.patterns.iter().map(|pair| card(pair, pairs.sequences)).collect(),
        leading: if pairs.patterns.len() == 1 { 1 } else { significant.min(3) },
        tables: vec![Listing::new("All patterns", table(pairs))],
        ..Section::default()
    }
}
