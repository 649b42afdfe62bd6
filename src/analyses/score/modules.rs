//! The task that searches for the modules which explain the values.

use super::{
    ranking::logos,
    stored::{Explanation, Judgement, Term, ValueModule},
    subjects::Tested,
};
use crate::{
    base::tasks::{Device, Task},
    motifs::modules::{
        explain::{self, Stepwise},
        model::Model,
    },
};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub struct SeekModules {
    /// The models that do best on the fitted part alone.
    pub candidates: Vec<Model>,
    /// How many they were picked from.
    pub tests: usize,
    pub most_terms: usize,
}

impl From<explain::Judgement> for Judgement {
    fn from(explain::Judgement { explained, pvalue }: explain::Judgement) -> Self {
        Self { explained, pvalue }
    }
}

impl Task for SeekModules {
    type Data = Tested;
    type Output = Option<Explanation>;

    async fn run(
        self,
        Tested { subjects, parts, .. }: &Tested,
        _: Option<&dyn Device>,
    ) -> Self::Output {
        let ([fitted, held_out], Self { candidates, tests, most_terms }) = (parts.as_ref()?, self);
        let found = Stepwise { fitted, held_out, most_terms, tests }
            .run(candidates, |model| subjects.scores(model));
        let modules = |found: &explain::Explanation| {
            let module = |(raises, direction): (bool, &Option<explain::Direction>)| {
                let explain::Direction { whole, best_single: (name, single) } =
                    direction.as_ref()?;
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
        Some(Explanation {
            fitted: fitted.members.len(),
            held_out: held_out.members.len(),
            modules: found.as_ref().map(modules).unwrap_or_default(),
            together: found.as_ref().map(|found| found.whole.into()),
            best_single: found.map(|found| found.best_single.into()),
        })
    }
}
