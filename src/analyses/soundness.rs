//! Whether the parts of a stored report fit each other. A report comes from elsewhere, and a worker
//! cannot catch a panic, so every index is checked before anything follows it.

use super::Report;
use super::changes::stored::Changes;
use super::compare::stored::Comparison;
use super::compartments::stored::Compartments;
use super::differential::stored::Activity;
use super::enrich::stored::Enrichment;
use super::fold::stored::{Fold, Structure};
use super::loops::stored::Loops;
use super::modules::stored::Modules;
use super::pairs::stored::Pairs;
use super::predict::stored::Prediction;
use super::score::stored::Scores;
use super::variants::stored::Variants;
use crate::report::maps::{Excerpt, Profile, is_possible};

impl Report {
    pub(super) fn is_sound(&self) -> bool {
        self.comparison.as_ref().is_none_or(comparison)
            && self.activity.as_ref().is_none_or(activity)
            && self.enrichment.as_ref().is_none_or(enrichment)
            && self.fold.as_ref().is_none_or(fold)
            && self.loops.as_ref().is_none_or(loops)
            && self.compartments.as_ref().is_none_or(compartments)
            && self.changes.as_ref().is_none_or(changes)
            && self.modules.as_ref().is_none_or(modules)
            && self.pairs.as_ref().is_none_or(pairs)
            && self.learning.as_ref().is_none_or(|found| found.weights.unpacked().is_some())
            && self.prediction.as_ref().is_none_or(prediction)
            && self.proteins.as_ref().is_none_or(|found| found.is_sound())
            && self.scores.as_ref().is_none_or(scores)
            && self.survey.as_ref().is_none_or(|found| found.is_sound())
            && self.targets.as_ref().is_none_or(|found| found.is_sound())
            && self
                .variants
                .as_ref()
                .is_none_or(|found| variants(found) && found.is_summary_sound())
    }
}

fn are_in<T>(list: &[T], indices: impl IntoIterator<Item = usize>) -> bool {
    indices.into_iter().all(|index| index < list.len())
}

fn comparison(Comparison { queries, targets, .. }: &Comparison) -> bool {
    queries.iter().all(|query| {
        query.leader < queries.len() && are_in(targets, query.matches.iter().map(|one| one.target))
    })
}

fn activity(Activity { names, motifs, conditions, families, .. }: &Activity) -> bool {
    let are_tested = conditions.iter().all(|condition| {
        let named = condition
            .tests
            .iter()
            .flat_map(|test| [test.motif].into_iter().chain(test.explained_by));
        condition.tests.len() == motifs.len()
            && are_in(motifs, named)
            && are_in(names, condition.high.iter().chain(&condition.low).map(|&at| at as usize))
    });
    are_tested
        && families.iter().all(|family| {
            !family.members.is_empty()
                && are_in(motifs, family.members.iter().copied())
                && family.shares.len() == conditions.len()
                && are_in(names, family.sites.iter().map(|site| site.0 as usize))
        })
}

fn enrichment(Enrichment { motifs, families, standing, .. }: &Enrichment) -> bool {
    let mut groups = families.iter().chain(standing.iter().flatten());
    groups.all(|group| !group.members.is_empty() && are_in(motifs, group.members.iter().copied()))
        && are_in(families, motifs.iter().filter_map(|motif| motif.family))
}

fn fold(found: &Fold) -> bool {
    let bins = found.structure.bins.len();
    let is_whole = |one: &Structure| !one.bins.is_empty() && one.bins.len() == one.points.len();
    is_whole(&found.structure)
        && found.versus.iter().all(|versus| is_whole(&versus.structure))
        && [0, bins].contains(&found.compartments.len())
        && found.tracks.iter().all(|track| track.values.len() == bins)
        && found.fit.iter().all(|fit| {
            let (rows, row_of) = (&fit.heat_map.rows, &fit.heat_map.row_of);
            !fit.eigenvalues.is_empty()
                && row_of.len() == bins
                && are_in(rows, row_of.iter().copied())
                && rows.iter().all(|row| row.len() == rows.len())
        })
        && found.ensemble.iter().all(|ensemble| {
            let lengths = ensemble
                .cells
                .iter()
                .map(Vec::len)
                .chain([ensemble.agreement.len(), ensemble.spread.len()]);
            lengths.into_iter().all(|length| length == bins)
                && ensemble.mean_distances.len() == bins * (bins - 1) / 2
        })
}

fn loops(found: &Loops) -> bool {
    let mut places = found.regions.iter().chain(found.loops.iter().flat_map(|one| &one.anchors));
    !found.regions.is_empty()
        && found.resolution > 0
        && places.all(is_possible)
        && found.insulation.iter().all(Profile::is_sound)
        && found.excerpt.iter().all(Excerpt::is_sound)
}

fn compartments(found: &Compartments) -> bool {
    found.resolution > 0
        && found.chromosomes.iter().all(|one| one.track.is_sound())
        && found.excerpt.iter().all(Excerpt::is_sound)
}

fn changes(found: &Changes) -> bool {
    let mut places = found.regions.iter().chain(found.loops.iter().flat_map(|one| &one.anchors));
    let [first, second] = found
        .conditions
        .each_ref()
        .map(|one| one.excerpt.as_ref().map(|shown| (shown.place(), shown.resolution)));
    (1..1 << 32).contains(&found.resolution)
        && places.all(is_possible)
        && found.switches.iter().all(|one| is_possible(&one.place))
        && first == second
        && found.conditions.iter().all(|one| {
            compartments(&one.compartments)
                && one.insulation.iter().all(Profile::is_sound)
                && one.excerpt.iter().all(Excerpt::is_sound)
        })
}

fn modules(found: &Modules) -> bool {
    found.front.iter().all(|module| !module.model.alternatives.is_empty())
}

fn pairs(found: &Pairs) -> bool {
    found.patterns.iter().all(|pair| {
        let orientations = pair.spacing.preferred.iter().map(|gap| gap.orientation);
        !pair.model.alternatives.is_empty() && are_in(&pair.spacing.sequences, orientations)
    })
}

fn prediction(Prediction { sequences, shown, weights, .. }: &Prediction) -> bool {
    let mut starts = sequences.iter().filter_map(|one| Some(one.stretch.as_ref()?.start));
    weights.unpacked().is_some()
        && are_in(sequences, shown.iter().map(|one| one.index))
        && starts.all(|start| start < i32::MAX as usize)
}

fn scores(Scores { names, values, models, .. }: &Scores) -> bool {
    let mut lengths = models.iter().map(|model| model.scores.len()).chain([values.len()]);
    lengths.all(|length| length == 0 || length == names.len())
}

fn variants(Variants { motifs, variants, pictures, ranking, .. }: &Variants) -> bool {
    variants.iter().all(|one| {
        !one.changes.is_empty() && are_in(motifs, one.changes.iter().map(|change| change.motif()))
    }) && pictures.iter().all(|picture| {
        let shown = picture.sites.iter().map(|site| site.0);
        !picture.sites.is_empty()
            && variants.get(picture.variant).is_some_and(|one| are_in(&one.changes, shown))
    }) && ranking.iter().all(|ranking| {
        are_in(
            motifs,
            ranking.motifs.iter().flat_map(|one| [one.motif].into_iter().chain(one.explained_by)),
        ) && are_in(&ranking.motifs, ranking.standing.iter().map(|one| one.rank))
    })
}
