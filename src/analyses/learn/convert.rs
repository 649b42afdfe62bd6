//! From a validation to its stored result, with the motifs named.

use super::stored::{
    Accuracy, BestMotif, Learning, Learnt, LearntMotif, Measure, Verdict, WordWeights,
};
use crate::base::motif::compare::Targets;
use crate::base::motif::similarity::likeness_to_part;
use crate::base::motif::{Motif, naming};
use crate::base::thresholds::LEAST_COVERED;
use crate::motifs::word_model::validation::{self, Confirmed, Problem, Validation};
use crate::motifs::word_model::{self};

impl From<Measure> for word_model::Measure {
    fn from(measure: Measure) -> Self {
        match measure {
            Measure::Auc => Self::Auc,
            Measure::Spearman => Self::Spearman,
        }
    }
}

impl From<validation::Verdict> for Verdict {
    fn from(verdict: validation::Verdict) -> Self {
        match verdict {
            validation::Verdict::Model => Self::Model,
            validation::Verdict::RepeatsAlone => Self::RepeatsAlone,
            validation::Verdict::AnyDna => Self::AnyDna,
            validation::Verdict::CompositionAlone => Self::CompositionAlone,
            validation::Verdict::Nothing => Self::Nothing,
        }
    }
}

impl From<validation::Accuracy> for Accuracy {
    fn from(validation::Accuracy { value, interval, points }: validation::Accuracy) -> Self {
        let single = |value: f64| (value as f32).clamp(f32::MIN, f32::MAX);
        Self {
            value,
            interval,
            points: points.into_iter().map(|point| point.map(single)).collect(),
        }
    }
}

/// Two forms of one family's site are one motif, and the commoner stands for both. So it does
/// for a piece of itself that has no name.
fn named(
    confirmed: Vec<Confirmed>,
    Problem { library, examples, .. }: &Problem,
) -> Vec<LearntMotif> {
    let targets = (!confirmed.is_empty() && !library.is_empty())
        .then(|| Targets::new(library, examples.strand));
    let mut all = Vec::<LearntMotif>::new();
    for Confirmed { matrix, sites, raises, shares, pvalue } in confirmed {
        let matches = targets.iter().flat_map(|all| all.compare(&matrix, naming::CANDIDATES));
        let best = naming::ranked(&matrix, matches.collect(), library).into_iter().next();
        let best =
            best.filter(|best| naming::gives_name(&matrix, best.evalue, &library[best.target]));
        let known = best.map(|best| best.with_target(library[best.target].clone()));
        let name = known
            .as_ref()
            .map_or(String::new(), |best| format!("{}-like", naming::family(&best.target)));
        let stands_for_it = |other: &LearntMotif| match name.is_empty() {
            true => {
                likeness_to_part(&matrix, &other.motif.matrix, examples.strand) >= LEAST_COVERED
            }
            false => other.motif.name == name,
        };
        if !all.iter().any(|other| other.raises == raises && stands_for_it(other)) {
            let motif =
                Motif::new(&format!("learnt_{}", all.len() + 1), &name, matrix, sites as f64);
            all.push(LearntMotif { motif, raises, shares, pvalue, known: known.map(Into::into) });
        }
    }
    all
}

pub fn learning(
    validation: Validation,
    problem: &Problem,
    learnt: Learnt,
    weights: WordWeights,
) -> Learning {
    Learning {
        learnt,
        verdict: validation.verdict.into(),
        held_out: problem.is_held_out.iter().filter(|&&is| is).count(),
        hidden_copies: validation.hidden_copies,
        model: validation.model.into(),
        pvalue: validation.pvalue,
        outside_repeats: validation.outside_repeats,
        composition: validation.composition.into(),
        best_motif: validation
            .best_motif
            .map(|(motif, accuracy)| BestMotif { motif, accuracy: accuracy.into() }),
        motifs: named(validation.motifs, problem),
        weights,
    }
}
