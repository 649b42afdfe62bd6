//! Which summits two samples share, and average-linkage clustering of the samples by that.

use std::collections::BTreeMap;

/// Summits at most this many bp apart coincide.
pub const SAME_SUMMIT: u32 = 100;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Peak {
    pub start: u32,
    pub end: u32,
    pub summit: u32,
}

/// By chromosome, in order of their summits.
#[derive(Default)]
pub struct Peaks(pub BTreeMap<String, Vec<Peak>>);

impl<'a> FromIterator<(&'a str, Peak)> for Peaks {
    fn from_iter<I: IntoIterator<Item = (&'a str, Peak)>>(peaks: I) -> Self {
        let mut all = BTreeMap::<&str, Vec<Peak>>::new();
        peaks.into_iter().for_each(|(name, peak)| all.entry(name).or_default().push(peak));
        all.values_mut().for_each(|peaks| peaks.sort_by_key(|peak| peak.summit));
        Self(all.into_iter().map(|(name, peaks)| (name.into(), peaks)).collect())
    }
}

impl Peaks {
    pub fn count(&self) -> usize {
        self.0.values().map(Vec::len).sum()
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, Peak)> {
        self.0.iter().flat_map(|(name, peaks)| peaks.iter().map(move |&peak| (&name[..], peak)))
    }

    /// For each peak in turn, whether the other sample has its summit too. Time is linear.
    pub fn are_shared<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = bool> {
        self.0.iter().flat_map(|(name, ours)| {
            let mut theirs = other.0.get(name).map_or(&[][..], Vec::as_slice);
            ours.iter().map(move |peak| {
                let first = peak.summit.saturating_sub(SAME_SUMMIT);
                theirs = &theirs[theirs.iter().take_while(|one| one.summit < first).count()..];
                theirs.first().is_some_and(|one| one.summit.abs_diff(peak.summit) <= SAME_SUMMIT)
            })
        })
    }
}

/// Two clusters that were joined. The samples are the first clusters, and each join is the next.
pub struct Join {
    pub clusters: [usize; 2],
    pub likeness: f64,
}

/// The joins, closest first, and the samples in an order in which no branches cross.
pub fn cluster(count: usize, likeness: impl Fn(usize, usize) -> f64) -> (Vec<Join>, Vec<usize>) {
    let mut means =
        Vec::from_iter((0..count).map(|a| Vec::from_iter((0..count).map(|b| likeness(a, b)))));
    // A cluster keeps the row of its first sample.
    let mut clusters = Vec::from_iter((0..count).map(|sample| (sample, vec![sample])));
    let mut joins = Vec::new();
    loop {
        let row = |at: usize| clusters[at].1[0];
        let pairs = (0..clusters.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
        let mean = |&(a, b): &(usize, usize)| means[row(a)][row(b)];
        let Some((a, b)) = pairs.min_by(|x, y| mean(y).total_cmp(&mean(x))) else { break };
        joins.push(Join { clusters: [clusters[a].0, clusters[b].0], likeness: mean(&(a, b)) });
        let ([first, second], [n, m]) =
            ([a, b].map(row), [a, b].map(|at| clusters[at].1.len() as f64));
        let joined = |other: usize| (n * means[first][other] + m * means[second][other]) / (n + m);
        for (other, mean) in Vec::from_iter((0..count).map(joined)).into_iter().enumerate() {
            (means[first][other], means[other][first]) = (mean, mean);
        }
        let (_, members) = clusters.remove(b);
        clusters[a].0 = count + joins.len() - 1;
        clusters[a].1.extend(members);
    }
    (joins, clusters.pop().map(|root| root.1).unwrap_or_default())
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::base::stats::property_config(100))]
        #[test]
        fn sharing_equals_comparing_every_pair(
            sets in prop::array::uniform2(prop::collection::vec((0usize..3, 0u32..3000), 0..40)),
        ) {
            let peak = |(at, summit): (usize, u32)| (["a", "b", "c"][at], Peak { start: 0, end: 3000, summit });
            let [ours, theirs] = sets.map(|set| Peaks::from_iter(set.into_iter().map(peak)));
            let slowly = ours.iter().map(|(name, peak)| {
                theirs.iter().any(|other| other.0 == name && other.1.summit.abs_diff(peak.summit) <= 100)
            });
            prop_assert!(ours.are_shared(&theirs).eq(slowly));
        }
    }

    #[test]
    fn neighbours_on_a_line_join_first_and_at_their_mean_distance() {
        let places = [0.0f64, 10.0, 1.0, 12.0];
        let (joins, order) = cluster(4, |a, b| -(places[a] - places[b]).abs());
        let joins = Vec::from_iter(joins.iter().map(|join| (join.clusters, join.likeness)));
        assert_eq!(joins, [([0, 2], -1.0), ([1, 3], -2.0), ([4, 5], -10.5)]);
        assert_eq!(order, [0, 2, 1, 3]);
    }
}
