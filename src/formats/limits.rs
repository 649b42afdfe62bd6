//! How much input is accepted. `docs/formats.md` states the same figures.

/// Sequences that an analysis holds in memory. Scans stream, and are bound by `GENOME_BYTES`.
pub const LETTERS: u64 = 200_000_000;
/// The same for XPRIME and word counting, and for pairs and modules, which hold more for each letter.
pub const FITTED_LETTERS: u64 = 50_000_000;
pub const GRAMMAR_LETTERS: u64 = 20_000_000;
/// Those that `learn` takes of its input, and of its control.
pub const LEARNT_LETTERS: u64 = 30_000_000;
pub const RESIDUES: usize = 2_000_000;
pub const RECORDS: usize = 2_000_000;
/// The cells of a table of values.
pub const VALUES: usize = 20_000_000;
pub const TOO_MANY_VALUES: &str =
    "there are more than the limit of 2 million rows or 20 million values";
pub const MOTIFS: usize = 50_000;
/// The rows of a comparison.
pub const MATCHES: u64 = 2_000_000;
/// What `differential` holds: distinct sequences, those times the conditions, and those times the motifs.
pub const COMPARED: usize = 500_000;
pub const COMPARED_VALUES: usize = 20_000_000;
pub const COMPARED_SCORES: u64 = 550_000_000;
pub const CONDITIONS: usize = 400;
/// The letters of all its files, before the peaks that they share are merged.
pub const UNMERGED_LETTERS: u64 = 400_000_000;
/// What `survey` takes: files, and the peaks of them all.
pub const SAMPLES: usize = 200;
pub const SURVEYED: usize = 6_000_000;
/// Variants are streamed, so only their time is limited. Their listed changes are held in memory, as
/// are the variants that have one, and those with a measured effect.
pub const VARIANTS: u64 = 20_000_000;
pub const CHANGES: u64 = 6_000_000;
pub const CHANGED_VARIANTS: usize = 1_000_000;
pub const EFFECTS: usize = 500_000;
/// The motifs of `targets`, and those times its peaks.
pub const FACTORS: usize = 50;
pub const PREDICTIONS: usize = 3_000_000;
pub const LOOPS: usize = 200_000;
pub const NAME_BYTES: usize = 1000;
pub const LINE_BYTES: usize = 1 << 20;

/// Sizes of text, after decompression.
pub const SEQUENCE_BYTES: u64 = 1_000_000_000;
pub const TABLE_BYTES: u64 = 500_000_000;
pub const MOTIF_BYTES: u64 = 100_000_000;
pub const GENOME_BYTES: u64 = 64_000_000_000;

/// A gzip file that has yielded `BOMB_BYTES` at over `BOMB_RATIO` to 1 is no real data set. The
/// floor is above the longest run of N in any human chromosome.
pub const BOMB_BYTES: u64 = 100_000_000;
pub const BOMB_RATIO: u64 = 200;
