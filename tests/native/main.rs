//! Whole jobs, through the library and the command line. One binary, so that it links once.

mod api;
mod capacity;
mod command_line;
mod comparison;
mod contact_files;
mod discovery;
mod enrichment;
mod fold_verdict;
mod folding;
mod grammar;
mod hostile;
mod independence;
mod layers;
mod lessons;
mod modules;
mod motif_files;
mod peaks;
mod priors;
mod real_dna;
mod scanning;
mod scores;
mod sequence_files;
mod stored;
mod support;
mod variants;
