//! The section, the files and the citations of `compartments`.

use super::stored::{Compartments, Eigenvector, Reference, Shows};
use crate::formats::counted;
use crate::hic::Bin;
use crate::job::input::contacts::size_name;
use crate::job::settings::Values;
use crate::job::{Finding, IMAKAEV, OutputFile, Passage, map_browser};
use crate::report::answer::{Headline, listed};
use crate::report::guide::{Guide, Layer};
use crate::report::maps::{self, Panel, Profile};
use crate::report::percent;
use crate::report::table::{Cell, Table};
use crate::report::view::{Card, Figure, Listing, Opens, Section, fact};

const LIEBERMAN_AIDEN: &str = "Lieberman-Aiden E et al. (2009) Comprehensive mapping of long-range interactions reveals folding principles of the human genome. Science 326:289.";
/// The figure of tracks holds this many chromosomes.
pub const MOST_DRAWN: usize = 30;

impl Finding for Compartments {
    fn section(&self) -> Option<Section> {
        let regions: Vec<Bin> =
            self.chromosomes.iter().map(|one| one.track.place.clone()).collect();
        let first =
            self.excerpt.as_ref().map(|shown| shown.place()).or(regions.first().cloned())?;
        let layer = Layer { profiles: Vec::from_iter(profile(self)), ..Layer::default() };
        let guide = Guide { regions, first, layers: vec![layer] };
        let cards: Vec<Card> =
            [track_card(self, &guide), saddle_card(self)].into_iter().flatten().collect();
        Some(Section {
            title: format!("Compartments at {}", size_name(self.resolution)),
            summary: "Active chromatin (A) touches other active chromatin, and silent chromatin (B) its own kind, however far apart they lie.".into(),
            headline: Some(Headline::plain(headline(self))),
            guide: Some(guide),
            leading: cards.len(),
            cards,
            tables: vec![Listing::new("All chromosomes", table(self)).opening(Opens::Place)],
            ..Section::default()
        })
    }

    fn files(&self, _: &Values) -> Vec<OutputFile<'_>> {
        vec![
            OutputFile::new("compartments.bedgraph", || bedgraph(self)),
            OutputFile::table("chromosomes.tsv", || table(self)),
            OutputFile::table("saddle.tsv", || saddle_table(self)),
        ]
    }

    fn passages(&self, _: &Values) -> Vec<Passage> {
        methods(self)
    }
}

pub fn methods(found: &Compartments) -> Vec<Passage> {
    let mut by: Vec<&str> =
        found.chromosomes.iter().filter_map(|one| one.turned_by).map(name).collect();
    by.sort_unstable();
    by.dedup();
    let mut turned = match by.is_empty() {
        true => "Its sign is arbitrary.".to_owned(),
        false => format!(
            "It was chosen among the first three, and turned so that A is positive, by its rank correlation with {}.",
            by.join(" or ")
        ),
    };
    if let Some(names) = by_arm(found) {
        turned += &format!(" On {names} it followed the arms, so each arm was taken alone.");
    }
    vec![
        Passage(format!("Compartments were called for each chromosome at {}, without the first two diagonals. The track is a leading eigenvector of observed over expected contacts, clipped at the 99.9th percentile, less 1 (Lieberman-Aiden et al. 2009), with weights that fall linearly with separation. Expected contacts came from a Poisson fit of each bin's coverage and of the decay with separation. {turned}", size_name(found.resolution)), Some(LIEBERMAN_AIDEN)),
        Passage("Compartment strength is (AA + BB) / 2 AB, between the top and bottom fifths of the bins in the saddle plot (Imakaev et al. 2012).".into(), Some(IMAKAEV)),
    ]
}

/// The chromosomes whose arms were taken alone.
fn by_arm(found: &Compartments) -> Option<String> {
    let split = found.chromosomes.iter().filter(|one| one.arms_from.is_some());
    let names = Vec::from_iter(split.map(|one| one.track.place.chrom.as_str()));
    (!names.is_empty()).then(|| listed(&names))
}

fn name(reference: Reference) -> &'static str {
    match reference {
        Reference::Track => "the given track",
        Reference::Gc => "GC content",
        Reference::Genes => "gene density",
    }
}

fn sure(found: &Compartments) -> impl Iterator<Item = &Eigenvector> + Clone {
    found.chromosomes.iter().filter(|one| one.shows == Shows::Compartments)
}

pub fn is_named(one: &Eigenvector) -> bool {
    one.shows == Shows::Compartments && one.turned_by.is_some()
}

pub fn bedgraph(found: &Compartments) -> String {
    maps::bedgraph(found.chromosomes.iter().map(|one| &one.track))
}

/// For the map browser, if there is any.
pub fn profile(found: &Compartments) -> Option<(String, Vec<Profile>)> {
    let drawn = || found.chromosomes.iter().filter(|one| !one.track.values.is_empty());
    let name = if drawn().all(is_named) { "A above, B below" } else { "Eigenvector" };
    drawn().next().map(|_| (name.into(), drawn().map(|one| one.track.clone()).collect()))
}

/// Why some chromosomes have no track, or one that may mislead.
pub fn doubts(found: &Compartments, has_references: bool) -> Vec<String> {
    let names = |is: &dyn Fn(&Eigenvector) -> bool| {
        let all = found
            .chromosomes
            .iter()
            .filter(|one| is(one))
            .map(|one| one.track.place.chrom.as_str());
        Some(listed(&Vec::from_iter(all))).filter(|names| !names.is_empty())
    };
    let showing = |shows: Shows| names(&|one| one.shows == shows);
    let cut = found.chromosomes.iter().filter(|one| one.shows == Shows::CutMap);
    let reach = size_name(cut.map(|one| one.reach).max().unwrap_or(0));
    let unnamed = names(&|one| one.shows == Shows::Compartments && one.turned_by.is_none());
    let doubts = [
        showing(Shows::CutMap).map(|names| format!("The map of {names} is cut at {reach} from the diagonal, too near to tell compartments. Give the contacts at all distances.")),
        showing(Shows::Arms).map(|names| format!("On {names} the eigenvector follows the arms, and may not show compartments. Give a genome, genes or a track, or take one arm as the region.")),
        showing(Shows::Noise).map(|names| format!("On {names} no pattern of compartments stands out from noise. A shallow map may show one at a coarser resolution.")),
        unnamed.map(|names| match has_references {
            true => format!("On {names} the two sides hardly differ in GC, genes or the track that you gave, so positive may be A or B."),
            false => "Nothing tells A from B, so positive may be either, on each chromosome. Give the genome, genes or a track of open chromatin.".into(),
        }),
    ];
    doubts.into_iter().flatten().collect()
}

/// Of the bins on the chromosomes whose sides have names.
fn share_of_a(found: &Compartments) -> Option<f64> {
    let named = found.chromosomes.iter().filter(|one| is_named(one));
    let values: Vec<&f32> = named.flat_map(|one| &one.track.values).flatten().collect();
    (!values.is_empty())
        .then(|| values.iter().filter(|value| ***value > 0.0).count() as f64 / values.len() as f64)
}

fn headline(found: &Compartments) -> String {
    let (count, all) = (sure(found).count(), found.chromosomes.len());
    let has = |shows: Shows| found.chromosomes.iter().any(|one| one.shows == shows);
    let (Some(strength), Some(first)) = (found.strength, sure(found).next()) else {
        return match () {
            () if has(Shows::CutMap) => "The map is cut too near its diagonal to tell compartments",
            () if has(Shows::Arms) => {
                "The map's main pattern follows the arms, so it does not tell compartments"
            }
            () if has(Shows::Noise) => "The map shows no compartments",
            () => "The map has too few bins to tell compartments",
        }
        .into();
    };
    let place = match (count, all) {
        (_, 1) => format!("{} has", first.track.place.chrom),
        _ if count == all => format!("All {all} chromosomes have"),
        (1, _) => format!("One of {all} chromosomes has"),
        _ => format!("{count} of {all} chromosomes have"),
    };
    let share = share_of_a(found)
        .map_or(String::new(), |share| format!(", with {} of the bins in A", percent(share)));
    format!("{place} compartments{share}; like touches like {strength:.1} times as often as unlike")
}

fn track_card(found: &Compartments, guide: &Guide) -> Option<Card> {
    let drawn = found.chromosomes.iter().filter(|one| !one.track.values.is_empty());
    let strip = |one: &'_ Eigenvector| (one.track.place.chrom.clone(), is_named(one));
    let strips: Vec<_> =
        drawn.take(MOST_DRAWN).map(|one| (strip(one).0, &one.track, strip(one).1)).collect();
    let mut turned: Vec<(f64, Reference)> =
        sure(found).filter_map(|one| one.correlation.zip(one.turned_by)).collect();
    turned.sort_by(|a, b| a.0.total_cmp(&b.0));
    let later = sure(found).filter(|one| one.rank > 1).count();
    let facts = [
        share_of_a(found).map(|share| fact("Bins in A", percent(share))),
        turned.get(turned.len() / 2).map(|(correlation, by)| {
            let of = if turned.len() > 1 { " on the median chromosome" } else { "" };
            fact(
                "Turned by",
                format!("{}, with a rank correlation of {correlation:.2}{of}", name(*by)),
            )
        }),
        by_arm(found).map(|names| {
            fact("Each arm alone", format!("on {names}, where the eigenvector followed the arms"))
        }),
        (later > 0).then(|| {
            fact("A later eigenvector was taken", format!("on {}", counted(later, "chromosome")))
        }),
    ];
    let map = found.excerpt.as_ref().and_then(|shown| {
        map_browser::still(&[shown], &["Map"], guide, map_browser::Showing::OverExpected)
    });
    let title =
        if turned.is_empty() { "Eigenvector, of arbitrary sign" } else { "A above, B below" };
    (!strips.is_empty()).then(|| Card {
        title: "Compartments".into(),
        lead: Some(match turned.is_empty() {
            true => "Bins on the same side of the track touch each other more. Which side is A is not known.",
            false => "Bins on the same side of the track touch each other more, which makes the map's checkerboard.",
        }.into()),
        facts: facts.into_iter().flatten().collect(),
        figures: map.into_iter().chain((strips.len() > 1 || found.excerpt.is_none()).then(|| maps::strips(title, &strips))).collect(),
        ..Card::default()
    })
}

/// One panel for each map that has a saddle.
pub fn saddles(maps: &[(&str, &Compartments)]) -> Option<Figure> {
    let panel = |&(title, found): &(&str, &'_ Compartments)| {
        (!found.saddle.is_empty()).then(|| title.to_owned())
    };
    let panels =
        maps.iter().filter_map(|map| Some(Panel { title: panel(map)?, rows: &map.1.saddle }));
    let are_named = maps.iter().all(|map| sure(map.1).all(is_named));
    let (panels, ends) =
        (Vec::from_iter(panels), if are_named { ["B", "A"] } else { ["one side", "the other"] });
    (!panels.is_empty()).then(|| maps::enrichment("Saddle plot", &[panels], 160.0, ends))
}

fn saddle_card(found: &Compartments) -> Option<Card> {
    let strength = found.strength?;
    Some(Card {
        title: "Saddle plot".into(),
        lead: Some(format!(
            "Among the fifth of the bins at either end of the track, like touches like {strength:.2} times as often as unlike, at the same separation."
        )),
        facts: vec![fact("Compartment strength", format!("{strength:.2}"))],
        figures: Vec::from_iter(saddles(&[("Bins by their track", found)])),
        ..Card::default()
    })
}

fn table(found: &Compartments) -> Table {
    let word = |value: serde_json::Value| Cell::text(value.as_str().unwrap_or("."));
    let number = |value: Option<f64>| value.map_or(Cell::text("."), |value| Cell::fixed(value, 3));
    let row = |one: &Eigenvector| {
        let Bin { chrom, start, end } = &one.track.place;
        vec![
            Cell::text(chrom),
            Cell::whole(*start),
            Cell::whole(*end),
            word(serde_json::json!(one.shows)),
            Cell::whole(one.rank),
            word(serde_json::json!(one.turned_by)),
            number(one.correlation),
            number(one.strength),
        ]
    };
    let columns = "chrom start end shows eigenvector turned_by correlation strength";
    Table::new("chromosomes", columns, found.chromosomes.iter().map(row))
}

fn saddle_table(found: &Compartments) -> Table {
    let cells = (1..).zip(&found.saddle).flat_map(|(first, row): (usize, _)| {
        (1..).zip(row).filter_map(move |(second, value): (usize, _)| {
            Some(vec![Cell::whole(first), Cell::whole(second), Cell::fixed((*value)?, 3)])
        })
    });
    Table::new("saddle", "group1 group2 observed_over_expected", cells)
}
