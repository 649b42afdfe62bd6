//! Between the models that scan and the stored ones.

use super::stored;
use crate::base::seq::Strand;
use crate::motifs::modules::model::{Component, Model, Shape};
use crate::motifs::modules::pattern::Pattern;
use crate::motifs::modules::placement::Rules;
use crate::motifs::modules::scoring::Scoring;
use crate::motifs::pairs::boxes::Word;

impl From<Model> for stored::Model {
    fn from(Model { name, alternatives, rules, scoring }: Model) -> Self {
        let Scoring { weights, distance_bits } = scoring;
        let members = |components: Vec<Component>| components.into_iter().map(Into::into).collect();
        Self {
            name,
            alternatives: alternatives.into_iter().map(members).collect(),
            rules: rules.into(),
            weights,
            distance_bits,
        }
    }
}

impl From<Component> for stored::Component {
    fn from(Component { name, shape }: Component) -> Self {
        let shape = match shape {
            Shape::Matrix { matrix, threshold, background, .. } => {
                stored::Shape::Matrix { matrix, threshold, background }
            }
            Shape::Word(Word { codes, mismatches }, _) => stored::Shape::Word { codes, mismatches },
            Shape::Protein { pattern, bits } => {
                stored::Shape::Protein { pattern: pattern.to_string(), bits }
            }
        };
        Self { name, shape }
    }
}

impl From<Rules> for stored::Rules {
    fn from(
        Rules { needed, ordered, two_strands, stranded, max_distance, first_gap, window }: Rules,
    ) -> Self {
        Self { needed, ordered, two_strands, stranded, max_distance, first_gap, window }
    }
}

impl From<stored::Rules> for Rules {
    fn from(
        stored::Rules { needed, ordered, two_strands, stranded, max_distance, first_gap, window }: stored::Rules,
    ) -> Self {
        Self { needed, ordered, two_strands, stranded, max_distance, first_gap, window }
    }
}

fn component(stored::Component { name, shape }: stored::Component) -> Option<Component> {
    let shape = match shape {
        stored::Shape::Matrix { matrix, threshold, background } => {
            Shape::Matrix { matrix, threshold, background, strand: Strand::Both }
        }
        stored::Shape::Word { codes, mismatches } => {
            Shape::Word(Word { codes, mismatches }, Strand::Both)
        }
        stored::Shape::Protein { pattern, bits } => {
            Shape::Protein { pattern: Pattern::parse(&pattern).ok()?, bits }
        }
    };
    Some(Component { name, shape })
}

impl stored::Model {
    /// The components of all its alternatives, in order.
    pub fn components(&self) -> impl Iterator<Item = &stored::Component> {
        self.alternatives.iter().flatten()
    }

    /// Nothing if it is damaged, as one from a file may be. It reads both strands until told otherwise.
    pub(crate) fn for_scanning(&self) -> Option<Model> {
        let members = |all: &Vec<stored::Component>| all.iter().cloned().map(component).collect();
        let alternatives = self.alternatives.iter().map(members).collect::<Option<_>>()?;
        let scoring =
            Scoring { weights: self.weights.clone(), distance_bits: self.distance_bits.clone() };
        Some(Model { name: self.name.clone(), alternatives, rules: self.rules.into(), scoring })
            .filter(Model::is_sound)
    }
}
