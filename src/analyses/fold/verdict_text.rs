//! The verdict and its evidence, in the words of the card.

use super::stored::{Excess, Fold, Noise, Verdict, VerdictEvidence};
use crate::formats::grouped;
use crate::report::view::fact;

/// Below this correlation, the structure that is drawn is not the one that earned the verdict.
const LEAST_AGREEMENT: f64 = 0.9;

pub fn title(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::OneStructure => "One structure",
        Verdict::Mixture => "A mixture of structures",
        Verdict::DecayOnly => "Only decay with separation",
        Verdict::TooFewContacts => "Too few contacts to tell",
    }
}

pub fn clause(verdict: Verdict, region: &str) -> String {
    match verdict {
        Verdict::OneStructure => format!("One structure explains the contacts of {region}"),
        Verdict::Mixture => format!(
            "No single structure explains the contacts of {region}, so read the model as an average of several"
        ),
        Verdict::DecayOnly => format!(
            "The contacts of {region} only fall with separation, so the model's shape is no finding"
        ),
        Verdict::TooFewContacts => format!(
            "There are too few contacts in {region} to tell its structure, so do not rely on the model"
        ),
    }
}

pub fn lead(verdict: Verdict, evidence: &VerdictEvidence) -> String {
    let answer = match verdict {
        Verdict::OneStructure => {
            "One structure explains these contacts within their noise, or nearly so, and decay with separation alone does not. That does not prove that every cell folds this way."
        }
        Verdict::Mixture => {
            "No single structure explains these contacts: the best one found leaves more than noise would. Read the model as an average of several."
        }
        Verdict::DecayOnly => {
            "These contacts show no structure beyond their decay with separation. The model's shape reflects that decay, and is no finding."
        }
        Verdict::TooFewContacts if evidence.left_by_decay.is_none() => {
            "Too few pairs of bins have contacts to tell whether one structure explains them, as almost any would fit. Do not rely on the model."
        }
        Verdict::TooFewContacts => {
            "There are too few contacts, for their noise, to tell whether one structure explains them. Do not rely on the model; a coarser resolution may decide it."
        }
    };
    let is_drawn_poorly = verdict == Verdict::OneStructure
        && evidence.agreement.is_some_and(|agreement| agreement < LEAST_AGREEMENT);
    let drawn = is_drawn_poorly.then_some(
        "The model drawn here follows that structure only roughly, as noise and balancing bend it.",
    );
    let assumed = match (evidence.noise, evidence.contacts) {
        (Noise::Counting, _) => None,
        (Noise::Estimated, Some(_)) => Some(
            "The counts vary more than counting explains, so noise is assumed to be whatever neighbouring pairs do not share.",
        ),
        (Noise::Estimated, None) => Some(
            "The values are not raw counts, so noise is assumed to be whatever neighbouring pairs do not share.",
        ),
    };
    [Some(answer), drawn, assumed].into_iter().flatten().collect::<Vec<_>>().join(" ")
}

pub fn facts(fold: &Fold, evidence: &VerdictEvidence) -> Vec<(String, String)> {
    let excess = |Excess { variance, standard_error }: Excess| {
        // The error keeps two digits, however small it is.
        let decimals = (1.0 - libm::log10(standard_error).floor()).clamp(3.0, 9.0) as usize;
        format!("{variance:.decimals$} ± {standard_error:.decimals$} beyond noise")
    };
    let judged = format!(
        "{} of {} bins{}",
        grouped(evidence.bins),
        grouped(fold.structure.bins.len()),
        evidence.contacts.map_or(String::new(), |sum| format!(", {} contacts", grouped(sum)))
    );
    let agreement = evidence.agreement.filter(|_| fold.verdict == Some(Verdict::OneStructure));
    [
        evidence.left_by_decay.map(|left| fact("Decay leaves", excess(left))),
        evidence.left_by_structure.map(|left| fact("One structure leaves", excess(left))),
        agreement
            .map(|value| fact("Model drawn", format!("Spearman {value:.2} with that structure"))),
        Some(fact("Judged on", judged)),
    ]
    .into_iter()
    .flatten()
    .collect()
}
