//! The tables of `targets`, a row at a time.

use super::stored::{Binding, BoundPeak, Target, Targets};
use crate::job::landscape::stored::{Landscape, Link};
use crate::motifs::targets::links::REACH;
use crate::report::rows::Rows;
use crate::report::table::Cell;

pub const LINKS: &str = "links";
pub const BOUND: &str = "bound";
pub const TARGETS: &str = "targets";
pub const UNLINKED: &str = "unlinked_genes";

/// With four digits that count, since the scores span many powers of ten.
fn small(value: f64) -> Cell {
    let text = if value >= 0.1 { format!("{value:.4}") } else { format!("{value:.3e}") };
    Cell::Number(text, value)
}

fn place(landscape: &Landscape, peak: usize) -> Vec<Cell> {
    let peak = &landscape.peaks[peak];
    vec![
        Cell::text(landscape.name_of(peak.chromosome)),
        Cell::whole(peak.start),
        Cell::whole(peak.end),
    ]
}

/// Whether the peak is the gene's own promoter.
pub fn is_promoter(landscape: &Landscape, link: &Link) -> bool {
    landscape.peaks[link.peak()].is_promoter_of(landscape.genes[link.gene()].first_letter())
}

pub fn links<'a>(landscape: &'a Landscape, links: &'a [Link]) -> Rows<'a> {
    let row = move |at: usize| {
        let (link, mut row) = (&links[at], place(landscape, links[at].peak()));
        let gene = &landscape.genes[link.gene()];
        row.extend([
            Cell::text(&gene.name),
            small(link.score()),
            Cell::whole(gene.distance_to(landscape.peaks[link.peak()].centre)),
            Cell::text(if is_promoter(landscape, link) { "promoter" } else { "distal" }),
            Cell::text(&gene.id),
        ]);
        row
    };
    Rows::new(LINKS, "chrom start end gene score distance kind gene_id", links.len(), row)
        .ranked(move |a, b| links[b].score().total_cmp(&links[a].score()))
}

/// The index of the factor and that of the peak.
pub fn bound_row(found: &Targets, row: usize) -> [usize; 2] {
    let peaks = found.landscape.peaks.len().max(1);
    [row / peaks, row % peaks]
}

fn bound(found: &Targets) -> Rows<'_> {
    let landscape = &found.landscape;
    let row = move |row: usize| {
        let [factor, peak] = bound_row(found, row);
        let (Binding { motif, peaks, .. }, mut row) =
            (&found.factors[factor], place(landscape, peak));
        let BoundPeak(probability, start, reverse, bits) = peaks[peak];
        let gene =
            landscape.links_of(peak).first().map_or("", |link| &landscape.genes[link.gene()].name);
        row.extend([
            Cell::text(&motif.id),
            Cell::fixed(probability.into(), 6),
            Cell::text(&motif.name),
            Cell::whole(start),
            Cell::strand(reverse),
            Cell::fixed(bits.into(), 2),
            Cell::text(gene),
        ]);
        row
    };
    let probability = move |row: usize| {
        let [factor, peak] = bound_row(found, row);
        found.factors[factor].peaks[peak].0
    };
    let columns =
        "chrom start end motif_id probability motif_name site_start site_strand site_score gene";
    Rows::new(BOUND, columns, found.factors.len() * landscape.peaks.len(), row)
        .ranked(move |a, b| probability(b).total_cmp(&probability(a)))
}

/// The index of the factor, and the gene's place in its ranking.
pub fn target_row(factors: &[Binding], mut row: usize) -> Option<[usize; 2]> {
    for (at, factor) in factors.iter().enumerate() {
        match row.checked_sub(factor.genes.len()) {
            Some(later) => row = later,
            None => return Some([at, row]),
        }
    }
    None
}

pub fn targets<'a>(landscape: &'a Landscape, factors: &'a [Binding]) -> Rows<'a> {
    let row = move |row: usize| {
        let [factor, rank] = target_row(factors, row).unwrap_or_default();
        let (motif, Target { gene, score, peaks }) =
            (&factors[factor].motif, &factors[factor].genes[rank]);
        let peaks: Vec<String> = peaks.iter().map(|&peak| landscape.label(peak)).collect();
        vec![
            Cell::text(&landscape.genes[*gene].name),
            Cell::text(&motif.id),
            small((*score).into()),
            Cell::text(&motif.name),
            Cell::whole(rank + 1),
            Cell::Text(peaks.join(",")),
            Cell::text(&landscape.genes[*gene].id),
        ]
    };
    let count = factors.iter().map(|factor| factor.genes.len()).sum();
    Rows::new(TARGETS, "gene motif_id score motif_name rank peaks gene_id", count, row)
}

pub fn unlinked_genes(landscape: &Landscape) -> Vec<usize> {
    let mut is_linked = vec![false; landscape.genes.len()];
    landscape.links.iter().for_each(|link| is_linked[link.gene()] = true);
    (0..is_linked.len()).filter(|&gene| !is_linked[gene]).collect()
}

fn unlinked(landscape: &Landscape) -> Rows<'_> {
    let genes = unlinked_genes(landscape);
    let count = genes.len();
    let row = move |row: usize| {
        let gene = &landscape.genes[genes[row]];
        let (peaks, first) =
            (&landscape.peaks[landscape.peaks_on(gene.chromosome)], gene.first_letter());
        let next = peaks.get(peaks.partition_point(|peak| peak.centre + REACH < first));
        let reason = match next {
            _ if peaks.is_empty() => "no peak on its chromosome",
            Some(peak) if peak.centre <= first + REACH => "the peaks in reach go to other genes",
            _ => "no peak within 2 Mb",
        };
        let place = [
            Cell::text(landscape.name_of(gene.chromosome)),
            Cell::whole(gene.start),
            Cell::whole(gene.end),
        ];
        [Cell::text(&gene.name)]
            .into_iter()
            .chain(place)
            .chain([reason, &gene.id].map(Cell::text))
            .collect()
    };
    Rows::new(UNLINKED, "gene chrom start end reason gene_id", count, row)
}

/// The keys of the tables that this result has, each with its title.
pub fn keys(found: &Targets) -> impl Iterator<Item = (&'static str, &'static str)> {
    let (has_genes, has_factors) = (!found.landscape.genes.is_empty(), !found.factors.is_empty());
    let all = [
        (has_genes && has_factors, TARGETS, "Predicted target genes"),
        (has_factors, BOUND, "Peaks by their probability of being bound"),
        (has_genes, LINKS, "Links from peaks to genes"),
        (has_genes, UNLINKED, "Genes with no link"),
    ];
    all.into_iter().filter(|table| table.0).map(|table| (table.1, table.2))
}

pub fn rows<'a>(found: &'a Targets, key: &str) -> Option<Rows<'a>> {
    Some(match key {
        LINKS => links(&found.landscape, &found.landscape.links),
        BOUND => bound(found),
        TARGETS => targets(&found.landscape, &found.factors),
        UNLINKED => unlinked(&found.landscape),
        _ => return None,
    })
}
