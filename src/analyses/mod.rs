//! The list of analyses. The commands, the forms, the roles of files, the workers' tasks and the
//! fields of `report.json` all follow from it.

mod archive;
mod execute;
mod job;
mod list;
mod output;
mod provenance;
mod roles;
mod soundness;
#[cfg(test)]
mod tests;

mod analyze;
mod compare;
mod differential;
mod discover;
mod enrich;
mod fold;
mod loops;
mod modules;
mod pairs;
mod scan;
mod score;
mod variants;

pub use execute::{Outcome, serve_task};
pub use job::Job;
pub use roles::{all_settings, proposed, role_beside, roles_of};

// Each is `folder::Definition`, with the field of the report that holds its stored result. This is
// the order of the commands, and of the sections in a report.
list::analyses! {
    analyze::Analyze;
    differential::Differential => activity: Activity;
    discover::Discover => discovery: Discovery;
    enrich::Enrich => enrichment: Enrichment;
    pairs::Pairs => pairs: Pairs;
    modules::Modules => modules: Modules;
    score::Score => scores: Scores;
    scan::Scan => scan: Scan;
    variants::Variants => variants: Variants;
    compare::Compare => comparison: Comparison;
    fold::Fold => fold: Fold;
    loops::Loops => loops: Loops;
}
