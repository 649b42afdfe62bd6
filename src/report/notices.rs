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

/// Merging or trimming fewer of the sequences than this changes little.
const FEW_OVERLAPPING: f64 = 0.05;

/// `records` are those of the input.
pub fn is_routine(notice: &str, records: u64) -> bool {
    let after = |word: &str| {
        notice.rsplit_once(word)?.1.split(' ').next()?.replace(',', "").parse::<u64>().ok()
    };
    let touched = after("merged ").unwrap_or(0) + after("trimmed ").unwrap_or(0);
    let is_slight = notice.ends_with("Each letter counts once.")
        && (touched as f64) < FEW_OVERLAPPING * records as f64;
    is_slight || ROUTINE.iter().any(|words| notice.contains(words))
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_a_few_overlaps_are_routine() {
        let notice = "a.fa: merged 1,246 sequences into others, and trimmed 4 sequences. Each letter counts once.";
        assert!(super::is_routine(notice, 26_000) && !super::is_routine(notice, 25_000));
    }
}
