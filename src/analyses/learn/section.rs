//! The section, the files and the citations of `learn`.

use super::figures::{bars, curves, predictors};
use super::stored::{Learning, LearntMotif, Measure, Verdict};
use crate::analyses::compare::section::aligned;
use crate::base::motif::Motif;
use crate::base::seq::Strand;
use crate::formats::motifs::MotifFormat;
use crate::formats::{counted, grouped, word_weights};
use crate::job::settings::Values;
use crate::job::{Finding, OutputFile, Step};
use crate::report::answer::{Headline, listed};
use crate::report::table::{Cell, Table};
use crate::report::view::{Card, Listing, Onward, Section, fact};
use crate::report::{known_name, percent};

const GHANDI: &str = "Ghandi M, Lee D, Mohammad-Noori M, Beer MA (2014). Enhanced regulatory sequence prediction using gapped k-mer features. PLoS Computational Biology 10:e1003711.";
const WEIGHTS_FILE: &str = "weights.tsv";
const LEADING_MOTIFS: usize = 8;

impl Finding for Learning {
    fn section(&self) -> Option<Section> {
        let motifs = self.motifs.iter().map(|found| self.motif_card(found));
        let is_model = self.verdict == Verdict::Model;
        Some(Section {
            title: "The model, and what it learnt".into(),
            summary: self.summary(),
            headline: is_model.then(|| Headline {
                clause: self.claim(),
                card: (!self.motifs.is_empty()).then_some(1),
            }),
            verdict: (!is_model).then(|| self.claim() + "."),
            cards: [self.model_card()].into_iter().chain(motifs).collect(),
            leading: 1 + LEADING_MOTIFS,
            tables: vec![Listing::new("Accuracy on the held-out sequences", self.accuracy_table())],
            ..Section::default()
        })
    }

    fn files(&self, _: &Values) -> Vec<OutputFile<'_>> {
        let weights =
            || self.weights.unpacked().as_ref().map(word_weights::write).unwrap_or_default();
        let motifs =
            MotifFormat::ALL.into_iter().filter(|_| !self.motifs.is_empty()).map(|format| {
                OutputFile::new(format!("motifs.{}", format.extension()), move || {
                    let all: Vec<Motif> =
                        self.motifs.iter().map(|found| found.motif.clone()).collect();
                    format.write_on(&all, self.strand())
                })
            });
        let tables = [
            OutputFile::new(WEIGHTS_FILE, weights),
            OutputFile::table("accuracy.tsv", || self.accuracy_table()),
            OutputFile::table("learnt_motifs.tsv", || self.motif_table()),
        ];
        tables.into_iter().chain(motifs).collect()
    }

    fn methods(&self, _: &Values) -> Vec<Step<'_>> {
        vec![Step {
            sentence: "A weight for each 10-mer was learnt by ridge regression with a gapped k-mer kernel (Ghandi et al. 2014).",
            detail: match self.best_motif {
                Some(_) => {
                    "The known motifs served as a prior. Accuracy was measured on held-out sequences."
                }
                None => "Accuracy was measured on held-out sequences.",
            },
            reference: Some(GHANDI),
        }]
    }
}

impl Learning {
    fn strand(&self) -> Strand {
        Strand::given_if(!self.weights.symmetric)
    }

    fn are_classes(&self) -> bool {
        self.learnt.measure == Measure::Auc
    }

    /// The answer, with no full stop.
    fn claim(&self) -> String {
        let (what, model, composition) =
            (&self.learnt.what, self.model.value, self.composition.value);
        let (does, measure) = match self.are_classes() {
            true => (format!("tells {what}"), "an AUC"),
            false => (format!("predicts {what}"), "a correlation"),
        };
        let reaches = format!("{measure} of {model:.2} on held-out sequences");
        match self.verdict {
            Verdict::Model => {
                let motif = self.best_motif.as_ref().map(|best| {
                    format!("{:.2} for the best single motif and ", best.accuracy.value)
                });
                let raising = self.motifs.iter().filter(|found| found.raises);
                let names: Vec<String> =
                    raising.map(|found| self.short_name(&found.motif)).collect();
                let names: Vec<&str> = names.iter().map(String::as_str).collect();
                let rests = (!names.is_empty())
                    .then(|| format!(". It has learnt sites of {}", listed(&names)));
                format!(
                    "A model of words {does} with {reaches}, against {}{composition:.2} for composition alone{}",
                    motif.unwrap_or_default(),
                    rests.unwrap_or_default()
                )
            }
            Verdict::RepeatsAlone => format!(
                "No model of binding was learnt. Words reach {reaches}, but outside repeats they are no better than composition"
            ),
            Verdict::AnyDna => format!(
                "No model of binding was learnt. Words reach {reaches}, but any real DNA can be told from its shuffles, and no motif stands out"
            ),
            Verdict::CompositionAlone => format!(
                "No model was learnt, as words are no better than composition. They reach {reaches}, and GC content, pairs of letters and length alone reach {composition:.2}"
            ),
            Verdict::Nothing => format!(
                "No model was learnt. Words reach {reaches}, which is not shown to be better than chance or than composition, at {composition:.2}"
            ),
        }
    }

    fn short_name(&self, motif: &Motif) -> String {
        match motif.name.strip_suffix("-like") {
            Some(family) => family.into(),
            None => self.strand().spell(&motif.matrix.consensus()),
        }
    }

    fn summary(&self) -> String {
        let all = self.learnt.counts[0].saturating_add(self.learnt.counts[1]);
        let sentences = [
            self.learnt.centre.map(|width| format!("The central {width} bp of each sequence were taken.")),
            Some(format!(
                "Of {}, {} were held out, and a model that was fitted to the rest was tested on them.",
                counted(all, "sequence"),
                grouped(self.held_out)
            )),
            (self.hidden_copies >= 0.001).then(|| {
                format!("Stretches that align with them or with their copies, {} of the rest, were hidden from it.", percent(self.hidden_copies))
            }),
            Some(format!("The weights in {WEIGHTS_FILE} were then fitted to all of them.")),
            Some(match self.verdict {
                Verdict::Model if self.motifs.is_empty() => "No single motif of the model holds in the held-out sequences.",
                Verdict::Model => "The motifs are aligned from the strongest words, and each holds in the held-out sequences.",
                _ => "Do not read them as a model of binding.",
            }.into()),
        ];
        sentences.into_iter().flatten().collect::<Vec<_>>().join(" ")
    }

    fn model_card(&self) -> Card {
        let ([low, high], [first, second]) = (self.model.interval, self.learnt.counts.map(grouped));
        let facts = [
            Some(fact(
                if self.are_classes() { "AUC" } else { "Rank correlation" },
                format!("{:.3} (95% interval {low:.2} to {high:.2})", self.model.value),
            )),
            self.outside_repeats.map(|value| fact("Outside repeats", format!("{value:.3}"))),
            self.best_motif.as_ref().map(|best| {
                fact(
                    "Best single motif",
                    format!("{:.3}, {}", best.accuracy.value, known_name(&best.motif)),
                )
            }),
            Some(fact("Composition", format!("{:.3}", self.composition.value))),
            Some(fact("Beyond composition", format!("p = {:.1}", self.pvalue))),
            Some(fact(
                "Sequences",
                if self.are_classes() { format!("{first} against {second}") } else { first },
            )),
        ];
        let is_model = self.verdict == Verdict::Model;
        let onward = Onward {
            label: "Read the sequences with it".into(),
            file: WEIGHTS_FILE.into(),
            settings: vec![("analysis".into(), "predict".into())],
        };
        Card {
            title: "The model".into(),
            subtitle: format!("a weight for each word of {} letters", self.weights.length),
            caveat: (!is_model).then(|| "no model of binding".into()),
            facts: facts.into_iter().flatten().collect(),
            figures: vec![bars(self), curves(self)],
            onward: Vec::from_iter(is_model.then_some(onward)),
            ..Card::default()
        }
    }

    fn motif_card(&self, found: &LearntMotif) -> Card {
        let LearntMotif { motif, raises, shares, pvalue, known } = found;
        let ([high, low], consensus) =
            (shares.map(percent), self.strand().spell(&motif.matrix.consensus()));
        let shares = match self.are_classes() {
            true => format!("{high}, against {low} of the others"),
            false => format!("{high} of the upper half, {low} of the lower"),
        };
        let facts = [
            Some(fact("Its sites", if *raises { "raise the score" } else { "lower the score" })),
            Some(fact("Held out: with a site", shares)),
            Some(fact("Corrected p-value", format!("{pvalue:.1}"))),
            known.as_ref().map(|best| fact("Best match", known_name(&best.target))),
        ];
        Card {
            title: if motif.name.is_empty() { "No known motif".into() } else { motif.name.clone() },
            subtitle: consensus,
            logo: aligned("Learnt", motif, known.iter().map(|best| (&best.target, best))),
            facts: facts.into_iter().flatten().collect(),
            motif: Some(motif.clone()),
            ..Card::default()
        }
    }

    fn accuracy_table(&self) -> Table {
        let measure = if self.are_classes() { "auc" } else { "spearman" };
        let rows = predictors(self).into_iter().map(|one| {
            let numbers = [one.accuracy.value].into_iter().chain(one.accuracy.interval);
            [Cell::text(one.key), Cell::text(measure)]
                .into_iter()
                .chain(numbers.map(|value| Cell::fixed(value, 4)))
                .collect()
        });
        Table::new("accuracy", "predictor measure value low high", rows)
    }

    fn motif_table(&self) -> Table {
        let row = |LearntMotif { motif, raises, shares, pvalue, known }: &LearntMotif| {
            vec![
                Cell::text(&motif.id),
                Cell::text(&motif.name),
                Cell::text(&self.strand().spell(&motif.matrix.consensus())),
                Cell::text(if *raises { "up" } else { "down" }),
                Cell::fixed(shares[0], 4),
                Cell::fixed(shares[1], 4),
                Cell::chance(*pvalue),
                Cell::text(known.as_ref().map_or("", |best| &best.target.id)),
            ]
        };
        let columns = "motif_id motif_name consensus direction share other_share pvalue match_id";
        Table::new("learnt_motifs", columns, self.motifs.iter().map(row))
    }
}
