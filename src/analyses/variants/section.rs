//! The section, the files and the citation of `variants`.

use super::model::SCORES;
use super::overview::{self, LOCI, SUMMARY};
use super::rows::{self, CHANGES, table};
use super::stored::{
    Allele, Change, ModelScores, Name, Picture, Ranked, Ranking, Site, Standing, Summary, Variant,
    Variants,
};
use crate::Result;
use crate::base::seq::Strand;
use crate::base::stats::Log10;
use crate::formats::{counted, grouped};
use crate::job::landscape::LINKING;
use crate::job::settings::Values;
use crate::job::{BENJAMINI, Finding, OutputFile, Passage, RunFiles, Step};
use crate::report::answer::Headline;
use crate::report::logo::Logo;
use crate::report::plot::{Axis, BLUE, Plot};
use crate::report::rows::Rows;
use crate::report::table::{Cell, Table};
use crate::report::view::{Card, Detail, Figure, Listing, Opens, Section, fact};
use crate::report::{distinct_names, known_name, percent};

const ROWS_IN_DETAIL: usize = 30;
const LEADING_VARIANTS: usize = 8;
const NAMES_OF_ALIKE: usize = 8;
/// How many of a motif's largest changes are checked for their direction.
const CHECKED_FOR_DIRECTION: usize = 50;

impl Finding for Variants {
    fn section(&self) -> Option<Section> {
        let mut section = section(self);
        self.model.iter().for_each(|model| model.add_to(&mut section));
        Some(section)
    }

    fn files(&self, _: &Values) -> Vec<OutputFile<'_>> {
        let ranking = self.ranking.iter().map(|ranking| {
            OutputFile::table("variant_motifs.tsv", move || ranking_table(self, ranking))
        });
        let summary = self
            .summary
            .first()
            .map(|_| OutputFile::new("variant_summary.tsv", || overview::rows(self).tsv()));
        let excess = self.excess.iter().map(|excess| {
            OutputFile::table("variant_excess.tsv", move || overview::excess_table(self, excess))
        });
        let changes = OutputFile::new("variants.tsv", || tsv(self));
        [changes]
            .into_iter()
            .chain(ranking)
            .chain(summary)
            .chain(excess)
            .chain(self.model.as_ref().map(ModelScores::file))
            .collect()
    }

    fn rows(&self, key: &str) -> Option<Rows<'_>> {
        match key {
            CHANGES => Some(rows::changes(self)),
            SUMMARY => Some(overview::rows(self)),
            SCORES => self.model.as_ref().map(ModelScores::rows),
            _ => None,
        }
    }

    fn card_of_row(&self, key: &str, row: usize, files: &RunFiles) -> Result<Option<Card>> {
        let (ranked, change) = match key {
            CHANGES => {
                let Some([variant, change]) = rows::place(self, row) else { return Ok(None) };
                (
                    self.summary.iter().find(|ranked| ranked.variant == variant),
                    Some([variant, change]),
                )
            }
            SUMMARY => {
                let ranked = self.summary.get(row);
                (
                    ranked,
                    ranked.and_then(|ranked| Some([ranked.variant, ranked.site.as_ref()?.change])),
                )
            }
            _ => return Ok(None),
        };
        let picture = change.map(|change| rows::picture(self, change, files)).transpose()?;
        let card = picture.map_or_else(
            || {
                let title = self.variant(ranked?.variant).id.clone();
                let facts = overview::facts(self, ranked?);
                Some(Card {
                    title,
                    lead: Some("It changes no site.".into()),
                    facts,
                    ..Card::default()
                })
            },
            |picture| variant_card(self, &picture, ranked),
        );
        let locus = ranked.and_then(|ranked| overview::figure(self, ranked, Some(files)));
        Ok(card
            .map(|card| Card { figures: card.figures.into_iter().chain(locus).collect(), ..card }))
    }

    fn methods(&self, _: &Values) -> Vec<Step<'_>> {
        let scoring = "Each variant was scored by the log2 ratio of its alleles' occupancy, the odds of a site summed over all windows that hold the change.";
        let ranking = "Motifs were ranked by the correlation of these changes with the ranks of the measured effects, given the change in GC, CpG and length, with neighbouring variants counted as one observation.";
        let excess = "Each motif's changes among the SNVs were compared by Fisher's test with those of SNVs of the same letters and neighbouring letters, placed in the DNA around them.";
        let step = |sentence, detail| Step { sentence, detail, reference: None };
        let linked = self.landscape.as_ref().filter(|landscape| !landscape.links.is_empty());
        let steps = [
            Some(step(scoring, self.null.as_str())),
            self.excess.as_ref().map(|_| step(excess, "")),
            self.ranking.as_ref().map(|_| step(ranking, "")),
            linked.map(|landscape| Step { detail: &landscape.evidence, ..LINKING }),
            self.model.as_ref().map(ModelScores::step),
        ];
        steps.into_iter().flatten().collect()
    }

    fn passages(&self, _: &Values) -> Vec<Passage> {
        let listed = format!(
            "A change was listed at an uncorrected p ≤ {:.1e} and a log2 ratio of at least {} either way.",
            self.pvalue, self.least_change
        );
        let corrected = (self.excess.is_some() || self.ranking.is_some()).then(|| {
            let text = "The tests of motifs were corrected over the library to a false discovery rate of 0.05 (Benjamini and Hochberg 1995).";
            Passage(text.into(), Some(BENJAMINI))
        });
        [Passage(listed, None)].into_iter().chain(corrected).collect()
    }
}

fn all_changes(found: &Variants) -> impl Iterator<Item = (&Variant, &Change)> {
    found
        .variants
        .iter()
        .flat_map(|variant| variant.changes.iter().map(move |change| (variant, change)))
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

/// How the listed changes compare with chance.
fn summary(found: &Variants) -> String {
    let listed = all_changes(found).count();
    let size = match found.least_change {
        0.0 => String::new(),
        least => format!(" and a change of at least {least} in log2"),
    };
    let by_chance = found.excess.as_ref().map_or(
        "Random variants often change some site too".into(),
        |excess| {
            format!(
                "Of {} matched SNVs, {} change some site too",
                grouped(excess.matched),
                percent(excess.changing_share)
            )
        },
    );
    let order = match found.landscape {
        _ if found.summary.is_empty() => "",
        Some(_) => {
            " Variants rank higher if they change a site of a motif that the set points to, lie in a peak, or lie at a loop's anchor. Their genes are predictions."
        }
        None => {
            " Variants rank higher if they change a site of a motif that the set points to. Add peaks, loops and genes to rank them by where they lie."
        }
    };
    format!(
        "At p ≤ {}{size}, {} listed for {} of the {}. {by_chance}, so one change says what a variant could do, and not that it matters in a cell.{order}",
        found.pvalue,
        if listed == 1 { "1 change is".into() } else { format!("{} changes are", grouped(listed)) },
        grouped(found.variants.len()),
        counted(found.scored, "variant"),
    )
}

/// The answer where no measured effects give one.
fn headline(found: &Variants, first_card: usize) -> Option<Headline> {
    if let Some(excess) = &found.excess {
        let none = || {
            let snvs = counted(excess.snvs, "SNV");
            Headline::plain(format!(
                "The {snvs} change no motif's sites clearly more often than matched variants do"
            ))
        };
        return Some(
            overview::excess_clause(excess)
                .map_or_else(none, |clause| Headline { clause, card: Some(first_card) }),
        );
    }
    let is_first =
        |picture: &&Picture| found.summary.first().is_none_or(|row| row.variant == picture.variant);
    let picture = found.pictures.first().filter(is_first)?;
    let (variant, (change, site)) = (&found.variants[picture.variant], picture.sites.first()?);
    let which = if found.scored == 1 {
        variant.id.clone()
    } else {
        format!("Of {}, {} ranks first: it", counted(found.scored, "variant"), variant.id)
    };
    let verb = overview::verb(variant.changes[*change].delta());
    let clause = format!(
        "{which} {verb} a match to {}, though a random variant often changes some match too",
        site.motif.label()
    );
    Some(Headline { clause, card: Some(first_card) })
}

fn section(found: &Variants) -> Section {
    let (mut cards, mut tables) = (Vec::new(), Vec::new());
    let (mut by_effects, mut verdicts) = (None, Vec::new());
    if let Some(ranking) = &found.ranking {
        cards.extend(ranking.standing.iter().filter_map(|one| motif_card(found, ranking, one)));
        tables.push(Listing::new(
            "Motifs by how well they explain the effects",
            ranking_table(found, ranking),
        ));
        let names: Vec<&str> =
            ranking.standing.iter().take(5).map(|one| one.site.motif.label()).collect();
        let measured = format!(
            "{} in {}",
            counted(ranking.variants, "variant"),
            counted(ranking.places, "separate place")
        );
        if names.is_empty() {
            verdicts
                .push(format!("No motif's changes follow the measured effects of the {measured}."));
        } else {
            let clause = format!(
                "The measured effects of {measured} follow the sites of {}",
                names.join(", ")
            );
            by_effects = Some(Headline::of_first_card(clause));
        }
    }
    if found.variants.is_empty() || found.pictures.is_empty() && !found.summary.is_empty() {
        verdicts.push(
            "No variant makes or breaks a site. A p-value of 1 lists the smaller changes too."
                .into(),
        );
    }
    let headline = by_effects.or_else(|| headline(found, cards.len()));
    if !found.summary.is_empty() {
        tables.push(
            Listing::of_rows("All variants, ranked", SUMMARY, &overview::rows(found))
                .opening(Opens::Card),
        );
    }
    if let Some(excess) = &found.excess {
        cards.extend(overview::excess_cards(excess));
        tables.push(Listing::new(
            "Motifs by their excess of changes",
            overview::excess_table(found, excess),
        ));
    }
    tables.push(
        Listing::of_rows("All changes, the largest first", CHANGES, &rows::changes(found))
            .opening(Opens::Card),
    );

    let leading = cards.len() + LEADING_VARIANTS;
    for picture in &found.pictures {
        let rank = found
            .summary
            .iter()
            .position(|row| row.variant == picture.variant)
            .unwrap_or(usize::MAX);
        let ranked = found.summary.get(rank);
        let locus =
            ranked.filter(|_| rank < LOCI).and_then(|ranked| overview::figure(found, ranked, None));
        let card = variant_card(found, picture, ranked);
        cards.extend(
            card.map(|card| Card {
                figures: card.figures.into_iter().chain(locus).collect(),
                ..card
            }),
        );
    }
    Section {
        title: "Sites made and broken".into(),
        headline,
        summary: summary(found),
        verdict: (!verdicts.is_empty()).then(|| verdicts.join(" ")),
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
        alike.filter_map(|other| found.motifs.get(other.motif)).map(Name::label),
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

fn variant_card(found: &Variants, picture: &Picture, ranked: Option<&Summary>) -> Option<Card> {
    let variant = found.variants.get(picture.variant)?;
    let (change, site) = picture.sites.first()?;
    let best = variant.changes.get(*change)?;
    let motif = &site.motif;
    let phrase = |(change, site): &(usize, Site)| {
        let verb = overview::verb(variant.changes.get(*change)?.delta());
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
            changes.filter_map(|change| found.motifs.get(change.motif())).map(Name::label),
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
    ];
    // The scores of a ranked row are those of its own site.
    let own = |row: &Summary| Summary {
        site: row.site.clone().filter(|site| site.change == *change),
        ..row.clone()
    };
    let placed = ranked.into_iter().flat_map(|row| overview::facts(found, &own(row)));
    let facts = facts.into_iter().flatten().chain(placed).chain(others(true)).chain(others(false));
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
        facts: facts.collect(),
        detail: Detail {
            title: "Its largest changes".into(),
            table: Some(table(found, rows)),
            ..Detail::default()
        },
        motif: Some(motif.clone()),
        ..Card::default()
    })
}
