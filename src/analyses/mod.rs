//! The list of analyses. The commands, the forms, the roles of files, the workers' tasks and the
//! fields of `report.json` all follow from it.

mod archive;
mod execute;
mod figures;
mod job;
mod list;
mod output;
pub(crate) mod proteins;
mod provenance;
mod roles;
mod soundness;
#[cfg(test)]
mod tests;

mod analyze;
mod changes;
mod compare;
mod compartments;
mod differential;
mod discover;
mod enrich;
mod fold;
mod learn;
mod loops;
mod modules;
mod pairs;
mod predict;
mod scan;
mod score;
mod survey;
mod targets;
mod variants;

pub use execute::{Outcome, serve_task};
pub use job::Job;
pub use roles::{all_settings, proposed, role_beside, roles_of};

// Each is `folder::Definition`, with the field of the report that holds its stored result. This is
// the order of the commands, and of the sections in a report.
list::analyses! {
    analyze::Analyze;
    survey::Survey => survey: Survey;
    differential::Differential => activity: Activity;
    discover::Discover => discovery: Discovery;
    enrich::Enrich => enrichment: Enrichment;
    pairs::Pairs => pairs: Pairs;
    modules::Modules => modules: Modules;
    score::Score => scores: Scores;
    learn::Learn => learning: Learning;
    predict::Predict => prediction: Prediction;
    scan::Scan => scan: Scan;
    targets::Targets => targets: Targets;
    variants::Variants => variants: Variants;
    compare::Compare => comparison: Comparison;
    fold::Fold => fold: Fold;
    loops::Loops => loops: Loops;
    compartments::Compartments => compartments: Compartments;
    changes::Changes => changes: Changes;
}
