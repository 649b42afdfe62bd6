//! Every number that decides what a motif report calls a finding, the same factor or an artefact.
//!
//! The searches have constants of their own. Those only decide what is proposed, and how quickly.

/// The error level: a finding is expected by chance in fewer reports than this.
pub const LEVEL: f64 = 0.05;

/// Spellings that differ in one column find nearly the same sites, so their count overstates a search.
/// With the full count, the best E-value in 72 small sets with nothing to find was 80, and in larger
/// sets it was higher still. The count is divided by this.
pub const OVERCOUNT: f64 = 100.0;

/// The least effect: how many times as dense a finding's sites are as in its control. Thousands of
/// peaks make any trace significant. Real DNA differs this much from its shuffles in many small
/// ways, so against shuffles it is also what the test must rule out.
pub const LEAST_FOLD: f64 = 1.5;

/// What a test against real DNA must rule out, since the covariates leave a little unexplained.
pub const REAL_MARGIN: f64 = 1.1;

/// The same inside a repeat that the peaks sit on. With summits anywhere in a repeat, its end pieces
/// are twice as dense at them as beside them.
pub const REPEAT_MARGIN: f64 = 2.5;

/// A matrix misses up to this share of its factor's sites, and any relative finds those. So a motif
/// that lies mostly on a finding's sites is a factor of its own only if it has more than that left.
pub const MOST_MISSED: f64 = 0.25;

/// The p-values of a match at which a motif is tested, loosest first. The loosest is also what a
/// finding hides from the later ones. They are few, as each test is corrected for all.
pub const CUTOFFS: [f64; 8] = [1e-3, 4e-4, 1.5e-4, 5e-5, 2e-5, 5e-6, 1e-6, 1e-7];

/// Summits are not placed more exactly than this many bp, so no narrower centre is tested.
pub const NARROWEST_CENTRE: usize = 25;

/// A control with less than this share of the peaks' length is short. Its sites' own letters then
/// sway its composition, which may count against a motif but never for it.
pub const SHORT_CONTROL: f64 = 0.5;

/// A matrix that matches itself this well when shifted is simple sequence.
pub const SIMPLE_PERIODICITY: f64 = 0.5;

/// Shuffles lack simple sequence. That of random human and yeast windows is under 3 times as dense as
/// in their shuffles, so a simple motif needs this fold.
pub const SIMPLE_FOLD: f64 = 3.5;

/// What masking leaves of any one repeat or tract is far rarer than once in this many letters.
pub const LETTERS_PER_COMMON: usize = 4_000;

/// A column of aligned sites is conserved if it adds this many bits to their composition.
pub const CONSERVED_BITS: f64 = 0.2;

/// No factor's site has more conserved columns than this. Sites that do are copies of a repeat.
pub const MOST_CONSERVED: usize = 32;

/// Chance matches the bundled repeats with this many bits once in a thousand motifs.
pub const KNOWN_REPEAT_BITS: f64 = 20.0;

/// Letters that score this many bits are a thousand times as likely under a motif as by chance, which
/// is even odds in a peak of 500 bp. A site's least score is halfway from here to the motif's own.
pub const SITE_BITS: f64 = 10.0;

/// A column with this many bits, half of the most, is a sure letter. Gaps are counted between those.
pub const SURE_BITS: f64 = 1.0;

/// A nearer box may be only the flank of a site. With this many bp between them, two boxes are two sites.
pub const SHORTEST_SPACER: u32 = 3;

/// Parts of one site keep to their gap. Weak matches blur that, so this share of the sites is enough.
pub const LEAST_AT_GAP: f64 = 1.0 / 3.0;

/// With this many preferred gaps, two halves of a known motif are a finding of their own.
pub const SEVERAL_GAPS: usize = 3;

/// Matrices that correlate this well are one motif. It serves where no sequences can tell: in
/// names, in families, and for a fit that must stay like its start.
pub const SAME_MOTIF: f64 = 0.8;

/// How much of a motif a known one must cover to name it. A perfect match to half of it gives 0.71.
pub const LEAST_COVERED: f64 = 0.75;

/// How like a part of a motif another must be, once their sites have tied the two together.
pub const LEAST_PART_LIKENESS: f64 = 0.6;

/// Correlations that differ by less than this cannot tell two factors apart.
pub const NEARLY_AS_LIKE: f64 = 0.06;

/// Known motifs that correlate this well share a number in the column `family` of `enrichment.tsv`.
/// It is loose, as that column gathers whole folds, and makes no finding.
pub const RELATED_MOTIFS: f64 = 0.65;
