//! What the report says of the variants as a set and of each in its place: the excess, the summary and the loci.

use super::model;
use super::stored::{Excess, MotifExcess, Summary, Variant, Variants};
use super::summary::implicated;
use crate::base::stats::Log10;
use crate::formats::{counted, grouped};
use crate::job::RunFiles;
use crate::job::landscape::locus::{Added, Focus};
use crate::job::landscape::stored::{Landscape, Route, Setting};
use crate::report::known_name;
use crate::report::locus::Mark;
use crate::report::logo::Logo;
use crate::report::plot::ranking;
use crate::report::rows::Rows;
use crate::report::table::{Cell, Table};
use crate::report::view::{Card, Figure, fact};
use std::ops::Range;

pub const SUMMARY: &str = "variant_summary";
/// The first rows whose loci are in the report.
pub const LOCI: usize = 5;
/// A smaller change than eightfold leaves much of a site.
const DECISIVE: f64 = 3.0;
const COLUMNS: &str = "rank id chrom pos ref alt motif_id motif_name change delta pvalue site_start site_end site_strand \
    ref_score alt_score implicated peak anchor gene route linked_gene effect";

pub fn verb(delta: f64) -> &'static str {
    match delta {
        DECISIVE.. => "makes",
        0.0.. => "strengthens",
        delta if delta > -DECISIVE => "weakens",
        _ => "breaks",
    }
}

/// With one decimal while that matters.
fn about(count: f64) -> String {
    if count < 9.95 { format!("{count:.1}") } else { grouped(count.round() as u64) }
}

impl Variants {
    /// Those with a listed change come first, and then the others.
    pub(super) fn variant(&self, index: usize) -> &Variant {
        self.variants.get(index).unwrap_or_else(|| &self.unchanged[index - self.variants.len()])
    }

    /// Where a row's site lies, from 0. Without a place, it counts from REF's first letter.
    fn site_span(&self, row: &Summary) -> Option<[i64; 2]> {
        let first = self
            .variant(row.variant)
            .place
            .as_ref()
            .map_or(0, |place| (place.position as i64).saturating_sub(1));
        Some(row.site.as_ref()?.span.map(|at| first.saturating_add(at.into())))
    }

    fn placed<'a>(&'a self, row: &'a Summary) -> Option<(&'a Landscape, &'a Setting)> {
        self.landscape.as_ref().zip(row.setting.as_ref())
    }
}

fn anchor_label(landscape: &Landscape, (at, is_upper): (usize, bool)) -> String {
    let one = &landscape.loops[at];
    let Range { start, end } = one.anchors[usize::from(is_upper)];
    format!("{}:{start}-{end}", landscape.name_of(one.chromosome))
}

pub fn rows(found: &Variants) -> Rows<'_> {
    let implicated = implicated(found.excess.as_ref(), found.ranking.as_ref());
    let row = move |rank: usize| {
        let (row, blank) = (&found.summary[rank], || Cell::text(""));
        let variant = found.variant(row.variant);
        let mut cells = vec![
            Cell::whole(rank + 1),
            Cell::text(&variant.id),
            Cell::text(variant.place.as_ref().map_or("", |place| &place.chromosome)),
            variant.place.as_ref().map_or_else(blank, |place| Cell::whole(place.position)),
            Cell::text(&variant.reference),
            Cell::text(&variant.alternative),
        ];
        cells.extend(match row.site.as_ref().zip(found.site_span(row)) {
            None => ["", "", "none", "", "", "", "", "", "", "", ""].map(Cell::text),
            Some((site, [start, end])) => {
                let (change, motif) = (
                    variant.changes[site.change],
                    &found.motifs[variant.changes[site.change].motif()],
                );
                [
                    Cell::text(&motif.id),
                    Cell::text(&motif.name),
                    Cell::text(verb(change.delta())),
                    Cell::fixed(change.delta(), 4),
                    Cell::chance(Log10::of(change.pvalue())),
                    Cell::whole(start),
                    Cell::whole(end),
                    Cell::strand(site.reverse),
                    Cell::fixed(site.bits[0].into(), 2),
                    Cell::fixed(site.bits[1].into(), 2),
                    Cell::text(if implicated.contains(&change.motif()) { "yes" } else { "no" }),
                ]
            }
        });
        let setting = found.placed(row).map(|(landscape, setting)| {
            let name = |gene: usize| landscape.genes[gene].name.clone();
            [
                setting.peak.map(|peak| landscape.label(peak)),
                setting.anchor.map(|anchor| anchor_label(landscape, anchor)),
                setting.gene.map(|gene| name(gene.0)),
                setting.gene.map(|gene| gene.1.word().to_owned()),
                setting
                    .peak
                    .and_then(|peak| landscape.links_of(peak).first())
                    .map(|link| name(link.gene())),
            ]
        });
        cells.extend(setting.unwrap_or_default().map(|text| Cell::Text(text.unwrap_or_default())));
        cells.push(
            variant.effect.map_or_else(blank, |effect| Cell::Number(format!("{effect:?}"), effect)),
        );
        cells.extend(found.model.iter().flat_map(|_| model::cells(variant.model)));
        cells
    };
    let columns =
        Vec::from_iter([COLUMNS].into_iter().chain(found.model.as_ref().map(|_| model::COLUMNS)));
    Rows::new(SUMMARY, &columns.join(" "), found.summary.len(), row)
}

pub fn excess_table(found: &Variants, excess: &Excess) -> Table {
    let row = |test: &MotifExcess| {
        vec![
            Cell::text(&found.motifs[test.motif].id),
            Cell::text(&found.motifs[test.motif].name),
            Cell::whole(test.changes()),
            Cell::fixed(test.expected, 1),
            Cell::whole(test.lost),
            Cell::whole(test.gained),
            Cell::chance(test.pvalue),
            Cell::chance(test.qvalue),
            Cell::text(if test.standing.is_some() { "yes" } else { "no" }),
            Cell::text(test.explained_by.map_or("", |stronger| &found.motifs[stronger].id)),
        ]
    };
    let columns =
        "motif_id motif_name changes expected lost gained pvalue qvalue finding explained_by";
    Table::new("variant_excess", columns, excess.motifs.iter().map(row))
}

/// The strongest excess, if there is one.
pub fn excess_clause(excess: &Excess) -> Option<String> {
    let (test, motif) =
        excess.motifs.iter().find_map(|test| Some((test, test.standing.as_ref()?)))?;
    Some(format!(
        "Of {}, {} change a site of {}, against {} expected from matched variants",
        counted(excess.snvs, "SNV"),
        grouped(test.changes()),
        motif.label(),
        about(test.expected)
    ))
}

pub fn excess_cards(excess: &Excess) -> impl Iterator<Item = Card> {
    excess.motifs.iter().filter_map(|test| {
        let motif = test.standing.as_ref()?;
        let bars = [("your SNVs", test.changes()), ("matched SNVs", test.expected.round() as u64)];
        Some(Card {
            title: known_name(motif),
            subtitle: "changed in excess".into(),
            logo: Logo::new(&known_name(motif), &motif.matrix),
            facts: vec![
                fact(
                    "Sites changed",
                    format!("{} lost and {} gained", grouped(test.lost), grouped(test.gained)),
                ),
                fact("Expected", about(test.expected)),
                fact("q-value", format!("{:.1}", test.qvalue)),
            ],
            figures: vec![ranking(&format!("Changes for {}", counted(excess.snvs, "SNV")), &bars)],
            motif: Some(motif.clone()),
            ..Card::default()
        })
    })
}

/// Where a row's site is, what it lies in, and its gene.
pub fn facts(found: &Variants, row: &Summary) -> Vec<(String, String)> {
    let scores = row.site.as_ref().map(|site| {
        fact("Site, bits", format!("REF {:.1}, ALT {:.1}", site.bits[0], site.bits[1]))
    });
    let setting = found.placed(row).map(|(landscape, setting)| {
        let gene = setting.gene.map(|(gene, route)| {
            let how = match route {
                Route::Promoter => "in whose promoter it lies",
                Route::Loop => "at the loop's other end",
                Route::Link => "by its peak's best link",
                Route::Nearest => "which is only the nearest",
            };
            fact("Gene", format!("{}, {how}", landscape.genes[gene].name))
        });
        [
            setting.peak.map(|peak| fact("In the peak", landscape.label(peak))),
            setting.anchor.map(|anchor| fact("At the anchor", anchor_label(landscape, anchor))),
            gene,
        ]
    });
    [scores, found.variant(row.variant).model.map(model::as_fact)]
        .into_iter()
        .chain(setting.unwrap_or_default())
        .flatten()
        .collect()
}

pub fn focus(found: &Variants, row: &Summary) -> Option<Focus> {
    let ((landscape, setting), variant) = (found.placed(row)?, found.variant(row.variant));
    let mut focus = setting.peak.map(|peak| landscape.focus_on_peak(peak)).unwrap_or_default();
    (focus.title, focus.chromosome) = (format!("Around {}", variant.id), setting.chromosome);
    focus.genes.extend(setting.gene.map(|gene| gene.0));
    focus.loops.extend(setting.anchor.map(|anchor| anchor.0));
    focus.positions.push(variant.place.as_ref()?.position);
    Some(focus)
}

/// With the other variants there that change a site.
pub fn figure(found: &Variants, row: &Summary, files: Option<&RunFiles>) -> Option<Figure> {
    let (landscape, focus) = (found.landscape.as_ref()?, focus(found, row)?);
    let added = |shown: &Range<u64>| {
        let pin = |other: &Summary| {
            let (variant, is_chosen) = (found.variant(other.variant), other.variant == row.variant);
            let at = variant.place.as_ref()?.position.saturating_sub(1);
            let is_here =
                other.setting.as_ref()?.chromosome == focus.chromosome && shown.contains(&at);
            (is_here && (is_chosen || other.site.is_some())).then(|| Mark {
                span: at..at + 1,
                label: variant.id.clone(),
                is_chosen,
                ..Mark::default()
            })
        };
        let site = row.site.as_ref().zip(found.site_span(row)).map(|(site, [start, end])| {
            let motif = &found.motifs[found.variant(row.variant).changes[site.change].motif()];
            let mark = Mark {
                span: start.max(0) as u64..end.max(0) as u64,
                reverse: site.reverse,
                is_chosen: true,
                ..Mark::default()
            };
            (motif.label().to_owned(), vec![mark])
        });
        Added {
            sites: site.unwrap_or_default(),
            variants: found.summary.iter().filter_map(pin).collect(),
        }
    };
    Some(landscape.figure(&focus, files, added))
}
