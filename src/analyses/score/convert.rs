//! From the working types of the ranking to the stored ones.

use super::stored::{Explanation, Fit, Judgement, Logo, Scored, Term, ValueModule};
use crate::motifs::modules::model::Model;
use crate::motifs::modules::ranking::Ranked;
use crate::motifs::modules::{explain, regression};

/// Those of its distinct DNA components.
pub fn logos(model: &Model) -> Vec<Logo> {
    let of_dna = model
        .components()
        .filter_map(|part| Some(Logo { name: part.name.clone(), matrix: part.shape.matrix()? }));
    let mut logos: Vec<Logo> = of_dna.collect();
    logos.dedup();
    logos
}

pub fn unscored(model: &Model, sequences: usize) -> Scored {
    let (fit, qvalue, explained_by, scores, logos) = Default::default();
    Scored { name: model.name.clone(), sequences, fit, qvalue, explained_by, scores, logos }
}

pub fn scored(Ranked { model, test, qvalue, explained_by }: Ranked) -> (Scored, Model) {
    let regression::Fit { intercept, slope, explained } = test.fit;
    let (fit, qvalue) =
        (Some(Fit { intercept, slope, explained, pvalue: test.pvalue }), Some(qvalue));
    (Scored { fit, qvalue, explained_by, ..unscored(&model, test.sequences) }, model)
}

impl From<explain::Judgement> for Judgement {
    fn from(explain::Judgement { explained, pvalue }: explain::Judgement) -> Self {
        Self { explained, pvalue }
    }
}

/// Given the numbers of fitted and of held-out sequences.
pub fn explanation(
    [fitted, held_out]: [usize; 2],
    found: Option<explain::Explanation>,
) -> Explanation {
    let modules = |found: &explain::Explanation| {
        let module = |(raises, direction): (bool, &Option<explain::Direction>)| {
            let explain::Direction { whole, best_single: (name, single) } = direction.as_ref()?;
            let terms = found.terms.iter().filter(|term| (term.weight > 0.0) == raises);
            let term = |term: &explain::Term| Term {
                name: term.model.name.clone(),
                logos: logos(&term.model),
                alike: term.alike.clone(),
                weight: term.weight,
                pvalue: term.held_out_pvalue,
            };
            let significant = whole.pvalue.corrected_for(2).is_significant();
            Some(ValueModule {
                raises,
                terms: terms.map(term).collect(),
                significant,
                held_out: (*whole).into(),
                best_single_name: name.clone(),
                best_single: (*single).into(),
            })
        };
        [true, false].into_iter().zip(&found.directions).filter_map(module).collect()
    };
    Explanation {
        fitted,
        held_out,
        modules: found.as_ref().map(modules).unwrap_or_default(),
        together: found.as_ref().map(|found| found.whole.into()),
        best_single: found.map(|found| found.best_single.into()),
    }
}
