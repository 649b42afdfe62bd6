//! The section, the files and the citation of `targets`.

use super::cards::{self, Centre};
use super::stored::Targets;
use super::tables::{self, BOUND, LINKS, TARGETS, UNLINKED};
use crate::Result;
use crate::formats::{counted, grouped};
use crate::job::landscape::LINKING;
use crate::job::settings::Values;
use crate::job::{Finding, OutputFile, RunFiles, Step};
use crate::motifs::targets::links::LIKELY;
use crate::report::answer::Headline;
use crate::report::rows::Rows;
use crate::report::view::{Card, Listing, Opens, Section};

impl Finding for Targets {
    fn section(&self) -> Option<Section> {
        Some(section(self))
    }

    fn files(&self, _: &Values) -> Vec<OutputFile<'_>> {
        let file = |(key, _)| {
            OutputFile::new(format!("{key}.tsv"), move || {
                tables::rows(self, key).map(|rows| rows.tsv()).unwrap_or_default()
            })
        };
        tables::keys(self).map(file).collect()
    }

    fn rows(&self, key: &str) -> Option<Rows<'_>> {
        tables::rows(self, key)
    }

    fn card_of_row(&self, key: &str, row: usize, files: &RunFiles) -> Result<Option<Card>> {
        let subject = match key {
            _ if self.rows(key).is_none_or(|rows| row >= rows.count) => None,
            LINKS => Some(Centre::Link(row)),
            BOUND => Some(Centre::Bound(tables::bound_row(self, row))),
            TARGETS => tables::target_row(&self.factors, row).map(Centre::Target),
            UNLINKED => Some(Centre::Gene(tables::unlinked_genes(&self.landscape)[row])),
            _ => None,
        };
        Ok(subject.map(|subject| subject.card(self, Some(files))))
    }

    fn methods(&self, _: &Values) -> Vec<Step<'_>> {
        let step = |sentence| Step { sentence, detail: "", reference: None };
        let (has_genes, has_factors) = (!self.landscape.genes.is_empty(), !self.factors.is_empty());
        let steps = [
            has_factors.then(|| step("Binding was predicted by a logistic model of each peak's sites, signal, GC content, neighbours and other motifs, whose weights were fitted on ChIP-seq in K562 and GM12878.")),
            has_genes.then(|| Step { detail: &self.landscape.evidence, ..LINKING }),
            (has_genes && has_factors).then(|| step("Genes were ranked by the expected number of bound peaks that regulate them.")),
        ];
        steps.into_iter().flatten().collect()
    }
}

fn clause(found: &Targets) -> String {
    let landscape = &found.landscape;
    let peaks = counted(landscape.peaks.len(), "peak");
    let Some(factor) = found.factors.first() else {
        let likely = || landscape.links.iter().filter(|link| link.score() >= LIKELY);
        let distinct = |mut all: Vec<usize>| {
            all.sort_unstable();
            all.dedup();
            all.len()
        };
        return format!(
            "Of {peaks}, {} are predicted to reach a gene, with likely links to {}",
            grouped(distinct(likely().map(|link| link.peak()).collect())),
            counted(distinct(likely().map(|link| link.gene()).collect()), "gene")
        );
    };
    let (name, bound) = (factor.motif.label(), grouped(cards::bound_count(factor)));
    let targets = match cards::best_genes(found, factor) {
        none if none.is_empty() => none,
        genes => format!(", and to act most on {genes}"),
    };
    let doubt = cards::doubt(factor)
        .map_or(String::new(), |why| format!(", if it binds here at all: {why}"));
    format!("{name} is predicted to bind {bound} of the {peaks}{targets}{doubt}")
}

fn section(found: &Targets) -> Section {
    let mut summary = "These are predictions, which an experiment must test.".to_owned();
    if found.factors.iter().any(|factor| !factor.genes.is_empty()) {
        summary += " A target's score is the expected number of bound peaks that regulate it.";
    }
    if !found.landscape.genes.is_empty() {
        summary += &format!(
            " {} A link counts as likely from a score of {LIKELY}: in K562, CRISPR confirmed two in five of the likely links that it tested. In each figure, the gene and the peaks behind it are blue.",
            found.landscape.evidence
        );
    }
    let loci = cards::leading(found);
    let factors = found.factors.iter().map(|factor| cards::of_factor(found, factor));
    let listing = |(key, title)| {
        Some(Listing::of_rows(title, key, &tables::rows(found, key)?).opening(Opens::Card))
    };
    Section {
        title: if found.factors.is_empty() {
            "Peaks and their genes"
        } else {
            "Bound peaks and target genes"
        }
        .into(),
        headline: Some(Headline::plain(clause(found))),
        summary,
        figures: loci.first().map(|subject| subject.figure(found, None)).into_iter().collect(),
        cards: factors
            .chain(loci.iter().skip(1).map(|subject| subject.card(found, None)))
            .collect(),
        leading: found.factors.len() + 2,
        tables: tables::keys(found).filter_map(listing).collect(),
        ..Section::default()
    }
}
