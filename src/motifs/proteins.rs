//! Which protein of a family binds a motif's sites, going by its domain, its own matrix and its expression.
//!
//! A family is a group of like matrices, so it also holds factors that only resemble the others, and factors that
//! prefer a longer or another site. Of the rest, the most expressed one is the likely protein.

use crate::base::motif::similarity::correlation;
use crate::base::motif::{Matrix, Motif, naming};
use crate::base::seq::Strand;
use crate::base::stats::logistic::dot;
use std::collections::{BTreeMap, BTreeSet};

/// A member fits if its matrix correlates with the motif within this much of the best member's.
pub const AS_LIKE: f64 = 0.15;
/// Expression follows a motif's activity if it changes this many times, with this correlation.
pub const LEAST_FOLD: f64 = 2.0;
pub const LEAST_CORRELATION: f64 = 0.7;
/// In cells these bind with a small MAF, at its longer site. Alone in a test tube they bind that of AP-1.
const PARTNERS_OF_MAF: [&str; 5] = ["NFE2", "NFE2L1", "NFE2L2", "BACH1", "BACH2"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fit {
    Fits,
    OtherSite,
    OtherDomain,
}

pub struct Candidate {
    pub symbol: String,
    /// The correlation of its closest matrix with the motif; nothing for a part of a composite.
    pub likeness: Option<f64>,
    pub fit: Fit,
}

#[derive(Default)]
struct Member<'a> {
    symbol: &'a str,
    matrices: Vec<&'a Matrix>,
    /// The class of its DNA-binding domain, where the library has it.
    domain: Option<&'a str>,
}

/// The members of each family, by their symbols in upper case.
pub struct Catalogue<'a>(BTreeMap<String, BTreeMap<String, Member<'a>>>);

/// Other libraries write FOXA1_HUMAN.H11MO or FOXA1(Forkhead), but DOF2.5 is a gene.
fn symbol(name: &str) -> &str {
    name.split(['_', '(', '/']).next().unwrap_or(name)
}

impl<'a> Catalogue<'a> {
    /// Each known motif comes with the class of its domain, if that is known.
    pub fn new(known: &[(&'a Motif, Option<&'a str>)]) -> Self {
        let alone = known.iter().map(|one| one.0.label()).filter(|name| !name.contains("::"));
        let alone: BTreeSet<String> = alone.map(|name| symbol(name).to_uppercase()).collect();
        let mut families = BTreeMap::<String, BTreeMap<String, Member>>::new();
        // A dimer's matrix says nothing of a part that is at home in another family, so those come last.
        for is_dimer in [false, true] {
            for &(motif, domain) in
                known.iter().filter(|one| one.0.label().contains("::") == is_dimer)
            {
                let family = naming::family(motif);
                for (place, own) in motif.label().split("::").map(symbol).enumerate() {
                    // A dimer has one class for both parts, or one for each.
                    let domain = domain.map(|both| {
                        both.split("; ")
                            .nth(place)
                            .unwrap_or(both.split("; ").next().unwrap_or(both))
                    });
                    let key = own.to_uppercase();
                    let is_with_maf = PARTNERS_OF_MAF.contains(&key.as_str());
                    let members = families.entry(family.clone()).or_default();
                    let belongs = match is_with_maf {
                        true => family == "MAF",
                        false => !is_dimer || members.contains_key(&key) || !alone.contains(&key),
                    };
                    if belongs {
                        let member = members
                            .entry(key)
                            .or_insert(Member { symbol: own, ..Member::default() });
                        member.matrices.push(&motif.matrix);
                        member.domain = member.domain.or(domain);
                    }
                }
            }
        }
        Self(families)
    }

    /// One matrix may be trimmed, or from a test tube, so each member also gets those of a second library.
    pub fn add_matrices(&mut self, further: &'a [Motif]) {
        for motif in further {
            let member = self
                .0
                .get_mut(&naming::family(motif))
                .and_then(|all| all.get_mut(&motif.label().to_uppercase()));
            member.into_iter().for_each(|member| member.matrices.push(&motif.matrix));
        }
    }

    /// The members of a family, judged against a motif of it. A family that the library lacks is one factor.
    pub fn candidates(&self, family: &str, motif: Option<&Matrix>) -> Vec<Candidate> {
        let Some(members) = self.0.get(family).filter(|members| !members.is_empty()) else {
            return vec![Candidate {
                symbol: symbol(family).into(),
                likeness: None,
                fit: Fit::Fits,
            }];
        };
        let likeness = |member: &Member| {
            let motif = motif?;
            member
                .matrices
                .iter()
                .map(|own| correlation(motif, own, Strand::Both).0)
                .reduce(f64::max)
        };
        let sharing = |member: &Member| {
            members.values().filter(|other| other.domain == member.domain).count()
        };
        let commonest =
            members.values().filter(|one| one.domain.is_some()).map(sharing).max().unwrap_or(0);
        let candidate = |member: &Member| {
            let is_stranger = member.domain.is_some() && sharing(member) < commonest;
            let fit = if is_stranger { Fit::OtherDomain } else { Fit::Fits };
            Candidate { symbol: member.symbol.into(), likeness: likeness(member), fit }
        };
        let mut all: Vec<Candidate> = members.values().map(candidate).collect();
        let kin = || all.iter().filter(|one| one.fit == Fit::Fits);
        let least = kin().filter_map(|one| one.likeness).fold(0.0, f64::max) - AS_LIKE;
        for one in all.iter_mut().filter(|one| one.fit == Fit::Fits) {
            if one.likeness.is_some_and(|likeness| likeness < least) {
                one.fit = Fit::OtherSite;
            }
        }
        all
    }
}

/// The most expressed of the members that fit, unless all of them are silent. `levels` has one for each member.
pub fn likely(
    members: &[Candidate],
    levels: impl Iterator<Item = Option<f64>>,
    silent_below: f64,
) -> Option<usize> {
    let expressed = levels.enumerate().filter_map(|(at, level)| {
        Some((at, level?)).filter(|one| members[at].fit == Fit::Fits && one.1 >= silent_below)
    });
    expressed.max_by(|a, b| a.1.total_cmp(&b.1)).map(|one| one.0)
}

/// One gene in one condition.
pub struct Point {
    pub activity: f64,
    pub level: f64,
    pub silent_below: f64,
}

/// How a gene's expression goes with a motif's activity across conditions.
#[derive(Clone, Copy)]
pub struct Trend {
    /// Of the activity with the logarithm of the level.
    pub correlation: f64,
    /// From its lowest level to its highest.
    pub rise: f64,
}

/// Nothing for a gene that is always silent, or that hardly changes. All silent levels count as the same.
pub fn trend(points: &[Point]) -> Option<Trend> {
    let centred = |values: Vec<f64>| {
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        Vec::from_iter(values.into_iter().map(|value| value - mean))
    };
    // As multiples of the limit of silence, which also evens out the samples' depths.
    let heights: Vec<f64> =
        points.iter().map(|one| (one.level / one.silent_below).max(1.0)).collect();
    let [low, high] = [f64::min, f64::max].map(|pick| heights.iter().copied().reduce(pick));
    let (low, high) = low.zip(high).filter(|(low, high)| *high >= LEAST_FOLD * low)?;
    let levels = centred(heights.into_iter().map(libm::log).collect());
    let activities = centred(points.iter().map(|one| one.activity).collect());
    let spread = (dot(&levels, &levels) * dot(&activities, &activities)).sqrt();
    (spread > 0.0)
        .then(|| Trend { correlation: dot(&levels, &activities) / spread, rise: high - low })
}

/// Of the members that fit and whose expression follows the activity, the one that rises most.
pub fn follower(members: &[Candidate], trends: &[Option<Trend>]) -> Option<usize> {
    let following = trends.iter().enumerate().filter_map(|(at, trend)| {
        trend
            .filter(|trend| members[at].fit == Fit::Fits && trend.correlation >= LEAST_CORRELATION)
            .map(|trend| (at, trend.rise))
    });
    following.max_by(|a, b| a.1.total_cmp(&b.1)).map(|one| one.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_kin_with_the_motifs_site_can_be_the_likely_protein() {
        let known = [
            ("ELF1", "CAGGAAGTG", "ETS"),
            ("ETS1", "CAGGAAGTA", "ETS"),
            ("Spi1", "AAAGAGGAAGTG", "ETS"),
            ("IKZF2", "CAGGAAGTG", "zinc finger"),
            ("FOXO1", "GTAAACA", "forkhead"),
        ]
        .map(|(name, letters, domain)| {
            (Motif::new("m", name, Matrix::from_pattern(letters).unwrap(), 20.0), domain)
        });
        let known = known.each_ref().map(|(motif, domain)| (motif, Some(*domain)));
        let catalogue = Catalogue::new(&known);
        let named = |letters: &str, levels: [f64; 4]| {
            let members = catalogue.candidates("ETS", Matrix::from_pattern(letters).as_ref());
            assert_eq!(
                Vec::from_iter(members.iter().map(|one| &one.symbol)),
                ["ELF1", "ETS1", "IKZF2", "Spi1"]
            );
            likely(&members, levels.into_iter().map(Some), 1.0).map(|at| members[at].symbol.clone())
        };
        assert_eq!(named("CAGGAAGTG", [5.0, 20.0, 150.0, 50.0]).unwrap(), "ETS1");
        assert_eq!(named("CACTTCCTCTTT", [50.0, 20.0, 150.0, 5.0]).unwrap(), "Spi1");
        assert_eq!(named("CAGGAAGTG", [0.9, 0.0, 150.0, 50.0]), None);
    }

    #[test]
    fn a_trend_is_a_correlation_of_logarithms_and_needs_a_change_above_silence() {
        let of = |levels: [f64; 3]| {
            let point = |at: usize| Point {
                activity: [-1.0, 0.0, 1.0][at],
                level: levels[at],
                silent_below: 1.0,
            };
            trend(&[0, 1, 2].map(point)).map(|trend| (trend.correlation * 1000.0).round())
        };
        assert_eq!(
            [[2.0, 8.0, 32.0], [32.0, 8.0, 2.0], [0.0, 0.5, 9.0]].map(of),
            [1000.0, -1000.0, 866.0].map(Some)
        );
        assert_eq!([[0.001, 0.03, 0.9], [10.0, 14.0, 19.0]].map(of), [None; 2]);
    }
}
