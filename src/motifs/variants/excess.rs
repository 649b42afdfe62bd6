//! Whether the given SNVs change a motif's sites more often than matched ones do.
//!
//! A matched SNV has the same two letters and the same letter on either side, and lies in the DNA around the given
//! ones. So neither the many mutations of CpG nor the composition of peaks makes an excess.

use super::changes::{Calibrated, Cutoff, ScoreVariants};
use super::effects::neighbourhoods;
use super::null::OWN_SITE;
use super::{Alleles, Variants};
use crate::Result;
use crate::base::seq::alphabet::N;
use crate::base::stats::{Log10, Random, fisher_tail, qvalues_of};
use crate::base::tasks::{Host, Shared};
use rand::RngExt;
use rand::seq::SliceRandom;

/// Fewer SNVs than this could show no excess.
const FEWEST_GIVEN: u64 = 20;
const MATCHED_FOR_EACH: u64 = 10;
const MATCHED: [u64; 2] = [5000, 50_000];
/// A rare context, such as CpG, takes many draws to find.
const DRAWS_FOR_EACH: usize = 300;
/// Wider contexts than three letters also shape mutation, so among many variants a slight excess means nothing.
const LEAST_FOLD: f64 = 1.5;
const MOST_STANDING: usize = 12;

/// The DNA around one given variant: its left flank, REF and its right flank.
pub type Around = [Vec<u8>; 3];

/// How many SNVs have each three letters of REF, and each ALT.
pub struct Spectrum([[u64; 4]; 64]);

fn context(letters: &[u8]) -> Option<usize> {
    (!letters.contains(&N))
        .then(|| letters.iter().fold(0, |word, &code| 4 * word + usize::from(code)))
}

impl Default for Spectrum {
    fn default() -> Self {
        Self([[0; 4]; 64])
    }
}

impl Spectrum {
    /// Says whether it is an SNV that can be matched.
    pub fn add(&mut self, Alleles { letters: [reference, alternative], flank }: Alleles) -> bool {
        let is_snv = [reference.len(), alternative.len()] == [2 * flank + 1; 2];
        let own =
            context(&reference[flank - 1..flank + 2]).filter(|_| is_snv && alternative[flank] != N);
        own.inspect(|&own| self.0[own][usize::from(alternative[flank])] += 1).is_some()
    }

    pub fn count(&self) -> u64 {
        self.0.as_flattened().iter().sum()
    }
}

pub struct Matched {
    variants: Variants,
    /// The widest motif for which they have whole flanks.
    widest: usize,
}

impl Matched {
    /// Nothing where there are too few SNVs, or too little DNA around them.
    pub fn draw(
        spectrum: &Spectrum,
        around: &[Around],
        flank: usize,
        random: &mut Random,
    ) -> Option<Self> {
        let given = Some(spectrum.count()).filter(|&count| count >= FEWEST_GIVEN)?;
        let mut sides: Vec<usize> =
            around.iter().map(|[left, _, right]| left.len().min(right.len())).collect();
        sides.sort_unstable();
        let margin = flank.min(sides.get(sides.len() / 2)? / 2).max(1);
        let letters: Vec<Vec<u8>> = around.iter().map(|parts| parts.concat()).collect();
        let places: usize =
            letters.iter().map(|all| all.len().saturating_sub(2 * (margin + OWN_SITE))).sum();
        let count = (MATCHED_FOR_EACH * given).clamp(MATCHED[0], MATCHED[1]).min(places as u64);

        // Each context has its share of them, and rounding is carried on to the next.
        let (mut passed, mut taken) = (0, 0);
        let mut wanted: Vec<Vec<u8>> = vec![Vec::new(); spectrum.0.len()];
        for (alternatives, counts) in wanted.iter_mut().zip(&spectrum.0) {
            for (alternative, own) in (0..).zip(counts) {
                passed += own;
                alternatives.extend((taken..passed * count / given).map(|_| alternative));
                taken = passed * count / given;
            }
            alternatives.shuffle(random);
        }
        let mut variants = Variants::new(flank);
        for _ in 0..DRAWS_FOR_EACH * count as usize {
            if variants.count() as u64 == count {
                break;
            }
            let index = random.random_range(0..letters.len() as u32) as usize;
            let (all, own) = (&letters[index], around[index][0].len());
            let at = random.random_range(0..all.len().max(1) as u32) as usize;
            let is_free = at >= margin && at + margin < all.len() && at.abs_diff(own) > OWN_SITE;
            let found = is_free.then(|| wanted[context(&all[at - 1..at + 2])?].pop());
            if let Some(alternative) = found.flatten() {
                let (left, right) = (&all[at.saturating_sub(flank)..at], &all[at + 1..]);
                variants.push(left, [&all[at..=at], &[alternative]], right);
            }
        }
        let is_whole = count >= FEWEST_GIVEN && 100 * variants.count() as u64 >= 98 * count;
        is_whole.then_some(Self { variants, widest: margin + 1 })
    }
}

/// The test of one motif.
pub struct MotifExcess {
    pub motif: usize,
    /// How many SNVs would change its sites if they were like the matched ones.
    pub expected: f64,
    pub pvalue: Log10,
    pub qvalue: Log10,
    /// Whether it has an excess without the variants of the stronger motifs, corrected for all motifs.
    pub stands: bool,
    /// The stronger motif that has most of its variants.
    pub explained_by: Option<usize>,
}

pub struct Excess {
    pub matched: usize,
    /// The share of the matched SNVs that change some site.
    pub changing_share: f64,
    /// The best first. Motifs that are too wide for the flanks are left out.
    pub motifs: Vec<MotifExcess>,
}

/// The given SNVs.
pub struct Observed<'a> {
    pub count: u64,
    /// At least those that change a site.
    pub variants: &'a Variants,
    /// For each motif, those that change its sites, as indices into `variants`.
    pub hits: &'a [Vec<u32>],
}

impl Observed<'_> {
    /// Fisher's test, in which the variants of one site count once, as do those of a repeat's copies.
    fn pvalue(&self, hits: &[u32], matched_hits: usize, matched: usize) -> Log10 {
        let test = |hits: usize, all: u64| {
            fisher_tail(hits as u64, all.max(hits as u64), matched_hits as u64, matched as u64)
        };
        let plain = test(hits.len(), self.count);
        if !plain.is_significant() {
            return plain;
        }
        // The first few show how they cluster.
        let (mut own, some) = (Variants::new(self.variants.flank()), &hits[..hits.len().min(2000)]);
        some.iter().for_each(|&at| own.push_alleles(self.variants.get(at as usize)));
        let places =
            neighbourhoods(&own).into_iter().zip(0..).filter(|(first, at)| first == at).count();
        let share = places as f64 / some.len() as f64;
        test(
            (hits.len() as f64 * share).round() as usize,
            (self.count as f64 * share).round() as u64,
        )
    }
}

/// `widths` are those of the library's motifs.
pub async fn test(
    host: &dyn Host,
    (calibrated, cutoff): (&Shared<Vec<Calibrated>>, Cutoff),
    widths: &[usize],
    observed: Observed<'_>,
    Matched { variants, widest }: Matched,
) -> Result<Excess> {
    let (matched, size) = (variants.count(), ScoreVariants::size(widths.len()));
    let part = |first: usize| {
        let mut some = Variants::new(variants.flank());
        (first..matched.min(first + size)).for_each(|at| some.push_alleles(variants.get(at)));
        ScoreVariants(some, cutoff)
    };
    let tasks = (0..matched).step_by(size).map(part).collect();
    let changes = host.stage("Scoring matched variants", calibrated, tasks).await?.concat();
    let mut by_chance = vec![Vec::new(); widths.len()];
    for (at, own) in (0u32..).zip(&changes) {
        own.iter().for_each(|change| by_chance[change.motif].push(at));
    }
    let expected = |hits: usize| hits as f64 / matched as f64 * observed.count as f64;
    let tested = (0..widths.len()).filter(|&motif| widths[motif] <= widest);
    let mut pvalues: Vec<(usize, Log10)> = tested
        .map(|motif| {
            (motif, observed.pvalue(&observed.hits[motif], by_chance[motif].len(), matched))
        })
        .collect();
    pvalues.sort_by(|a, b| a.1.total_cmp(&b.1));

    // Of each variant, the standing motif that has claimed it.
    let mut owners = [observed.variants.count(), matched].map(|count| vec![None::<usize>; count]);
    let (mut motifs, mut standing) = (Vec::new(), Vec::new());
    for (&(motif, pvalue), qvalue) in
        pvalues.iter().zip(qvalues_of(pvalues.iter().map(|test| test.1)))
    {
        let all = [&observed.hits[motif], &by_chance[motif]];
        let [own, chance]: [Vec<u32>; 2] = [0, 1].map(|set| {
            all[set].iter().copied().filter(|&at| owners[set][at as usize].is_none()).collect()
        });
        let stands = qvalue.is_significant()
            && standing.len() < MOST_STANDING
            && own.len() as f64 >= LEAST_FOLD * expected(chance.len())
            && observed
                .pvalue(&own, chance.len(), matched)
                .corrected_for(pvalues.len())
                .is_significant();
        let shared = |other: &usize| {
            all[0].iter().filter(|&&at| owners[0][at as usize] == Some(*other)).count()
        };
        let stronger = standing
            .iter()
            .copied()
            .filter(|_| qvalue.is_significant() && !stands)
            .max_by_key(shared);
        let explained_by = stronger.filter(|other| shared(other) > 0);
        if stands {
            for (owners, hits) in owners.iter_mut().zip([own, chance]) {
                hits.into_iter().for_each(|at| owners[at as usize] = Some(motif));
            }
            standing.push(motif);
        }
        motifs.push(MotifExcess {
            motif,
            expected: expected(all[1].len()),
            pvalue,
            qvalue,
            stands,
            explained_by,
        });
    }
    let changing = changes.iter().filter(|own| !own.is_empty()).count();
    Ok(Excess { matched, changing_share: changing as f64 / matched as f64, motifs })
}
