//! Which notices are routine. A report stores only their words, so those are what tells them apart.

/// These say how a file was read, and change no conclusion. Any other notice stays in sight.
const ROUTINE: [&str; 10] = [
    "Sites are in genome coordinates, from the headers.",
    "Chromosome names were matched to the genome's",
    "Text above the first sequence was skipped.",
    "(such as R or Y) read as N.",
    "The text is not UTF-8",
    "Its bins are those of ",
    " of totals.",
    " with no motifs, such as ",
    "had the id of an earlier one",
    "The GPU failed during the job",
];

pub fn is_routine(notice: &str) -> bool {
    ROUTINE.iter().any(|words| notice.contains(words))
}
