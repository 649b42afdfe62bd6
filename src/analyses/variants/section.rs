//! The section, the files and the citation of `variants`.

use super::{
    rows::{self, CHANGES},
    stored::{Allele, Change, Name, Picture, Ranked, Ranking, Site, Standing, Variant, Variants},
};
use crate::{
    Result,
    base::{seq::Strand, stats::Log10},
    formats::{counted, grouped},
    job::{Finding, OutputFile, RunFiles, Step, settings::Values},
    report::{
        answer::Headline,
        distinct_names, known_name,
        logo::Logo,
        percent,
        plot::{Axis, BLUE, Plot},
        rows::Rows,
        table::{Cell, Table},
        view::{Card, Detail, Figure, Listing, Opens, Section, fact},
    },
};

pub const COLUMNS: &str = "id motif_id motif_name delta pvalue chrom pos ref alt effect";
const ROWS_IN_DETAIL: usize = 30;
const LEADING_VARIANTS: usize = 8;
/// A smaller change than eightfold leaves much of a site.
const DECISIVE: f64 = 3.0;
const NAMES_OF_ALIKE: usize = 8;
/// How many of a motif's largest changes are checked for their direction.
const CHECKED_FOR_DIRECTION: usize = 50;

impl Finding for Variants {
    fn section(&self) -> Option<Section> {
        Some(section(self))
    }

    fn files(&self, _: &Values) -> Vec<OutputFile<'_>> {
        let ranking = self.ranking.iter().map(|ranking| {
            OutputFile::table("variant_motifs.tsv", move || ranking_table(self, ranking))
        });
        [OutputFile::new("variants.tsv", || tsv(self))].into_iter().chain(ranking).collect()
    }

    fn rows(&self, key: &str) -> Option<Rows<'_>> {
        (key == CHANGES).then(|| rows::changes(self))
    }

    fn card_of_row(&self, key: &str, row: usize, files: &RunFiles) -> Result<Option<Card>> {
        if key == CHANGES { rows::card(self, row, files) } else { Ok(None) }
    }

    fn methods(&self, _: &Values) -> Vec<Step<'_>> {
        let scoring = "Each variant was scored by the log2 ratio of its alleles' occupancy, the odds of a site summed over all windows that hold the change.";
        let ranking = "Motifs were ranked by the correlation of these changes with the ranks of the measured effects, given the change in GC, CpG and length, with neighbouring variants counted as one observation.";
        let steps =
            [Some((scoring, self.null.as_str())), self.ranking.as_ref().map(|_| (ranking, ""))];
        steps
            .into_iter()
            .flatten()
            .map(|(sentence, detail)| Step { sentence, detail, reference: None })
            .collect()
    }
}

fn label(motif: &Name) -> &str {
    if motif.name.is_empty() { &motif.id } else { &motif.name }
}

fn all_changes(found: &Variants) -> impl Iterator<Item = (&Variant, &Change)> {
    found
        .variants
        .iter()
        .flat_map(|variant| variant.changes.iter().map(move |change| (variant, change)))
}

/// With four digits that count, since even a small change has a direction.
fn delta_cell(delta: f64) -> Cell {
    let text = match delta.abs() {
        0.0 => "0".into(),
        ..0.1 => format!("{delta:.3e}"),
        _ => format!("{delta:.4}"),
    };
    Cell::Number(text, delta)
}

pub fn table<'a>(
    found: &Variants,
    changes: impl Iterator<Item = (&'a Variant, &'a Change)>,
) -> Table {
    let row = |(variant, change): (&Variant, &Change)| {
        let (motif, place) = (found.motifs.get(change.motif())?, variant.place.as_ref());
        Some(vec![
            Cell::text(&variant.id),
            Cell::text(&motif.id),
            Cell::text(&motif.name),
            delta_cell(change.delta()),
            Cell::chance(Log10::of(change.pvalue())),
            Cell::text(place.map_or("", |place| &place.chromosome)),
            place.map_or(Cell::text(""), |place| Cell::whole(place.position)),
            Cell::text(&variant.reference),
            Cell::text(&variant.alternative),
            variant
                .effect
                .map_or(Cell::text(""), |effect| Cell::Number(format!("{effect:?}"), effect)),
        ])
    };
    Table::new("variants", COLUMNS, changes.filter_map(row))
}

/// A variant at a time, as the cells of millions of rows would not fit in memory.
fn tsv(found: &Variants) -> String {
    let mut text = table(found, std::iter::empty()).tsv();
    let heading = text.len();
    for variant in &found.variants {
        text +=
            &table(found, variant.changes.iter().map(|change| (variant, change))).tsv()[heading..];
    }
    text
}

fn ranking_table(found: &Variants, ranking: &Ranking) -> Table {
    let row = |ranked: &Ranked| {
        let motif = found.motifs.get(ranked.motif)?;
        let stronger = ranked.explained_by.and_then(|stronger| found.motifs.get(stronger));
        Some(vec![
            Cell::text(&motif.id),
            Cell::text(&motif.name),
            Cell::fixed(ranked.correlation, 4),
            Cell::fixed(ranked.zscore, 2),
            Cell::chance(ranked.pvalue),
            Cell::chance(ranked.qvalue),
            Cell::text(stronger.map_or("", |stronger| &stronger.id)),
        ])
    };
    let columns = "motif_id motif_name correlation zscore pvalue qvalue explained_by";
    Table::new("variant_motifs", columns, ranking.motifs.iter().filter_map(row))
}

fn section(found: &Variants) -> Section {
    let listed = all_changes(found).count();
    let by_chance = found.scored as f64 * found.motifs.len() as f64 * found.pvalue;
    let summary = format!(
        "At p ≤ {}, {} listed for {} of the {}. Random variants would give about {}, so a change says what a variant could do, and not that it matters in a cell. {}",
        found.pvalue,
        if listed == 1 { "1 change is".into() } else { format!("{} changes are", grouped(listed)) },
        grouped(found.variants.len()),
        counted(found.scored, "variant"),
        if by_chance < 10.0 {
            format!("{by_chance:.1e}").parse::<f64>().unwrap_or(0.0).to_string()
        } else {
            grouped(by_chance.round() as u64)
        },
        found.null
    );
    let mut verdict = (listed == 0).then(|| {
        "No variant makes or breaks a site. A larger p-value lets smaller changes through."
            .to_owned()
    });
    let mut clause = (listed > 0).then(|| {
        format!(
            "Of {}, {} could make or break a site, which random variants often do too",
            counted(found.scored, "variant"),
            grouped(found.variants.len())
        )
    });
    let all = Listing::of_rows("All changes, the largest first", CHANGES, &rows::changes(found));
    let (mut cards, mut tables) = (Vec::new(), vec![all.opening(Opens::Card)]);
    if let Some(ranking) = &found.ranking {
        cards.extend(ranking.standing.iter().filter_map(|one| motif_card(found, ranking, one)));
        tables.insert(
            0,
            Listing::new(
                "Motifs by how well they explain the effects",
                ranking_table(found, ranking),
            ),
        );
        let names: Vec<&str> =
            ranking.standing.iter().take(5).map(|one| one.site.motif.label()).collect();
        let measured = format!(
            "{} in {}",
            counted(ranking.variants, "variant"),
            counted(ranking.places, "separate place")
        );
        match names.is_empty() {
            true => {
                verdict = Some(
                    format!(
                        "No motif's changes follow the measured effects of the {measured}. {}",
                        verdict.unwrap_or_default()
                    )
                    .trim()
                    .into(),
                )
            }
            false => {
                clause = Some(format!(
                    "The measured effects of {measured} follow the sites of {}",
                    names.join(", ")
                ))
            }
        }
    }
    let leading = cards.len() + LEADING_VARIANTS;
    cards.extend(found.pictures.iter().filter_map(|picture| variant_card(found, picture)));
    Section {
        title: "Sites made and broken".into(),
        headline: clause.map(Headline::of_first_card),
        summary,
        verdict,
        cards,
        leading,
        tables,
        ..Section::default()
    }
}

fn logo(label: &str, site: &Site) -> Logo {
    let under = |logo: Logo, (label, allele): (&str, &Allele)| {
        logo.with_letters(label, &allele.letters, -(site.margin as i32), allele.start..allele.end)
    };
    let strand = if site.reverse { ", minus strand" } else { "" };
    let logo = Logo::new(&format!("{label}{strand}"), &site.motif.matrix);
    [("REF", &site.reference), ("ALT", &site.alternative)].into_iter().fold(logo, under)
}

fn motif_card(found: &Variants, ranking: &Ranking, standing: &Standing) -> Option<Card> {
    let (test, motif) = (ranking.motifs.get(standing.rank)?, &standing.site.motif);
    let points: Vec<(f64, f64)> =
        standing.points.iter().map(|&[delta, effect]| (delta.into(), effect.into())).collect();
    let plot = Plot::new(
        Axis::covering("change in occupancy, log2", points.iter().map(|point| point.0)),
        Axis::covering("measured effect", points.iter().map(|point| point.1)),
    );
    let largest = &points[..points.len().min(CHECKED_FOR_DIRECTION)];
    let agreeing =
        largest.iter().filter(|(delta, effect)| delta * effect * test.zscore > 0.0).count();
    let alike = ranking.motifs.iter().filter(|other| other.explained_by == Some(test.motif));
    let alike = distinct_names(
        motif.label(),
        alike.filter_map(|other| found.motifs.get(other.motif)).map(label),
    );
    let more = if alike.len() > NAMES_OF_ALIKE {
        format!(" and {} more", alike.len() - NAMES_OF_ALIKE)
    } else {
        String::new()
    };
    let facts = [
        Some(fact("q-value", format!("{:.1}", test.qvalue))),
        Some(fact("Correlation", format!("{:.2}", test.correlation))),
        Some(fact(
            "That direction",
            format!(
                "{} of its {} largest changes",
                percent(agreeing as f64 / largest.len().max(1) as f64),
                largest.len()
            ),
        )),
        (!alike.is_empty()).then(|| {
            fact("Accounts for", alike[..alike.len().min(NAMES_OF_ALIKE)].join(", ") + &more)
        }),
    ];
    Some(Card {
        title: known_name(motif),
        subtitle: "explains effects".into(),
        lead: Some(format!(
            "The allele with the better site has the {} measured effect.",
            if test.zscore > 0.0 { "higher" } else { "lower" }
        )),
        logo: logo(&format!("For example, {}", standing.example), &standing.site),
        facts: facts.into_iter().flatten().collect(),
        figures: vec![plot.dots(&points, 1.9, BLUE).finish("Its largest changes")],
        motif: Some(motif.clone()),
        ..Card::default()
    })
}

pub fn variant_card(found: &Variants, picture: &Picture) -> Option<Card> {
    let variant = found.variants.get(picture.variant)?;
    let (change, site) = picture.sites.first()?;
    let best = variant.changes.get(*change)?;
    let motif = &site.motif;
    let phrase = |(change, site): &(usize, Site)| {
        let verb = match variant.changes.get(*change)?.delta() {
            DECISIVE.. => "makes",
            0.0.. => "strengthens",
            delta if delta > -DECISIVE => "weakens",
            _ => "breaks",
        };
        Some(format!("{verb} a match to {}", site.motif.label()))
    };
    let phrases: Vec<String> = picture.sites.iter().filter_map(phrase).collect();
    let opposite = picture.sites[1..].iter().map(|(_, site)| {
        let mut logo = logo(&known_name(&site.motif), site);
        logo.strand = Strand::given_if(found.is_rna);
        Figure { title: site.motif.label().into(), svg: logo.svg() }
    });
    let others = |is_gain: bool| {
        let changes = variant
            .changes
            .iter()
            .take(ROWS_IN_DETAIL)
            .filter(|change| (change.delta() > 0.0) == is_gain);
        let names = distinct_names(
            motif.label(),
            changes.filter_map(|change| found.motifs.get(change.motif())).map(label),
        );
        let title = if is_gain { "Also gains" } else { "Also loses" };
        (!names.is_empty())
            .then(|| fact(title, names[..names.len().min(NAMES_OF_ALIKE)].join(", ")))
    };
    let facts = [
        variant.place.as_ref().map(|place| {
            fact("Location", format!("{}:{}", place.chromosome, grouped(place.position)))
        }),
        Some(fact("Change, log2", format!("{:+.1}", best.delta()))),
        Some(fact("p-value", format!("{:.1}", Log10::of(best.pvalue())))),
        variant.effect.map(|effect| fact("Measured effect", effect)),
        others(true),
        others(false),
    ];
    let spelt = |allele: &str| {
        if allele.is_empty() { "–".to_owned() } else { allele.chars().take(20).collect() }
    };
    let rows = variant.changes.iter().take(ROWS_IN_DETAIL).map(|change| (variant, change));
    Some(Card {
        title: variant.id.clone(),
        subtitle: format!("{} > {}", spelt(&variant.reference), spelt(&variant.alternative)),
        lead: Some(format!("ALT {}.", phrases.join(", and "))),
        logo: logo(&known_name(motif), site),
        figures: opposite.collect(),
        facts: facts.into_iter().flatten().collect(),
        detail: Detail {
            title: "Its largest changes".into(),
            table: Some(table(found, rows)),
            ..Detail::default()
        },
        motif: Some(motif.clone()),
        ..Card::default()
    })
}
