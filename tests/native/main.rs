//! Whole jobs, through the library and the command line. One binary, so that it links once.

mod command_line;
mod comparison;
mod discovery;
mod enrichment;
mod hostile;
mod motif_files;
mod peaks;
mod scanning;
mod sequence_files;
mod support;
