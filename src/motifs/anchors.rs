//! The site that holds a loop's anchor. An anchor is judged alone, never by the direction that its
//! loop would favour, so that the share of loops whose motifs face each other is a fair test.

use crate::base::motif::SCORE_UNITS_PER_BIT;
use crate::base::scan::Hit;

/// With nothing to say which sites are bound, only close matches count.
pub const STRONG_PVALUE: f64 = 3e-6;
pub const BOUND_PVALUE: f64 = 2e-4;
/// A bound site lies within this many bp of its peak's summit.
const SUMMIT_REACH: u64 = 50;
/// A direction is clear where it has this share of the weight of an anchor's sites.
const CLEAR_SHARE: f64 = 0.8;

/// Each site, weighted by its odds.
pub fn strong(hits: &[Hit]) -> Vec<(Hit, f64)> {
    hits.iter().map(|hit| (*hit, libm::exp2(f64::from(hit.score) / SCORE_UNITS_PER_BIT))).collect()
}

/// The best site at each summit, weighted by the signal there. The motif is of this `width`.
pub fn bound(
    hits: &[Hit],
    width: u64,
    summits: impl Iterator<Item = (u64, f64)>,
) -> Vec<(Hit, f64)> {
    let best = |(summit, signal): (u64, f64)| {
        let is_near =
            |hit: &&Hit| (u64::from(hit.position) + width / 2).abs_diff(summit) <= SUMMIT_REACH;
        Some((
            *hits.iter().filter(is_near).max_by_key(|hit| hit.score)?,
            signal.max(f64::MIN_POSITIVE),
        ))
    };
    summits.filter_map(best).collect()
}

/// The heaviest of some sites, if its direction is clear.
pub fn leading<Site: Copy>(
    sites: &[(Site, f64)],
    is_reverse: impl Fn(&Site) -> bool,
) -> Option<Site> {
    let best = sites.iter().max_by(|a, b| a.1.total_cmp(&b.1))?.0;
    let with = sites.iter().filter(|site| is_reverse(&site.0) == is_reverse(&best));
    let all: f64 = sites.iter().map(|site| site.1).sum();
    (with.map(|site| site.1).sum::<f64>() >= CLEAR_SHARE * all).then_some(best)
}
