//! Forward selection: each motif is tested given the stronger ones of its condition.

use super::design::{Design, Profile, Spread};
use super::products::{place_of, product};
use crate::base::motif::{Motif, naming};
use crate::base::stats::{Adjustment, Log10, qvalues_of};
use crate::motifs::modules::regression::ALIKE_SCORES;
use std::collections::BTreeMap;

/// This many near misses are also told apart from their like, for a reader who looks further down.
const NEAR_MISSES: usize = 10;
/// A motif of whose variance the chosen ones leave less than this has nothing of its own to test.
const LEAST_OWN: f64 = 1e-3;

/// Among motifs of one family, chance decides between Z-scores that are within this ratio.
const NEARLY_AS_STRONG: f64 = 0.9;
/// A better known matrix of the same family may lead with this share of the Z-score, which is about
/// two thirds of what the family explains.
const MOST_OF_IT: f64 = 0.8;
/// It must rest on this many times the sites. A smaller difference only reflects the depth of an assay.
const FAR_MORE_SITES: f64 = 10.0;

/// What one motif does in one condition.
#[derive(Clone, Debug)]
pub struct Verdict {
    pub motif: usize,
    /// The correlation of its scores with the values, given the covariates.
    pub effect: f64,
    pub zscore: f64,
    /// The Z-score given the stronger motifs too; nothing for one that is explained.
    pub zscore_given: Option<f64>,
    pub qvalue: Log10,
    pub explained_by: Option<usize>,
}

impl Verdict {
    pub fn is_finding(&self) -> bool {
        self.explained_by.is_none() && self.qvalue.is_significant()
    }
}

/// The motifs' profiles, with the inner products that have been needed so far.
pub struct Candidates {
    profiles: Vec<Profile>,
    /// The name of each motif's family, and the number of sites that its matrix rests on.
    pedigrees: Vec<(String, f64)>,
    /// The product of every pair's scores, where they were worked out beforehand.
    products: Option<Vec<f64>>,
    overlaps: BTreeMap<usize, Vec<f64>>,
}

/// A motif as the selection goes on.
struct Contender {
    verdict: Verdict,
    /// Its product with the values and with itself, given the chosen motifs.
    product: f64,
    squares: f64,
    /// How far unequal spread, or the floor, raises the variance of that product.
    inflation: f64,
    /// Its coordinates along what each chosen motif added.
    along: Vec<f64>,
    /// The chosen motif that took the most from its product, and how much.
    rival: Option<(usize, f64)>,
}

impl Contender {
    fn new(motif: usize, profile: &Profile, condition: usize, design: &Design) -> Self {
        let Spread { left, floor, coverage } = design.spreads[condition];
        let (product, squares) = (profile.products[condition], profile.squares);
        let plain = squares * left / design.freedom();
        let ratio = |above: f64, below: f64| if below > 0.0 { above / below } else { 0.0 };
        let inflation = ratio(profile.squared_products[condition], plain).max(1.0);
        let verdict = Verdict {
            motif,
            effect: ratio(product, (coverage * squares * left.max(floor)).sqrt()).clamp(-1.0, 1.0),
            zscore: ratio(
                product,
                (inflation * squares * left.max(floor) / design.freedom()).sqrt(),
            ),
            zscore_given: None,
            qvalue: Log10::ONE,
            explained_by: None,
        };
        Self { verdict, product, squares, inflation, along: Vec::new(), rival: None }
    }

    /// The size of its Z-score where the values have this variance left. A motif gains nothing from
    /// standing in for what a chosen one gets wrong: it must also go with the values by itself.
    fn strength(&self, profile: &Profile, condition: usize, variance: f64) -> f64 {
        let alone = profile.products[condition];
        if self.squares <= LEAST_OWN * profile.squares || alone * self.product <= 0.0 {
            return 0.0;
        }
        let explained = (self.product.powi(2) / self.squares).min(alone.powi(2) / profile.squares);
        if variance > 0.0 { (explained / (self.inflation * variance)).sqrt() } else { 0.0 }
    }
}

impl Candidates {
    pub fn new(library: &[Motif], profiles: Vec<Profile>, products: Option<Vec<f64>>) -> Self {
        let pedigrees =
            library.iter().map(|motif| (naming::stand_in_name(motif), motif.sites)).collect();
        Self { profiles, pedigrees, products, overlaps: BTreeMap::new() }
    }

    /// Computed when first asked for, since a selection soon leaves most pairs aside.
    fn overlap(&mut self, chosen: usize, other: usize) -> f64 {
        let all = &self.profiles;
        if let Some(products) = &self.products {
            return all[chosen].overlap(&all[other], products[place_of(chosen, other)]);
        }
        let known = &mut self.overlaps.entry(chosen).or_insert_with(|| vec![f64::NAN; all.len()]);
        if known[other].is_nan() {
            let (chosen, other_profile) = (&all[chosen], &all[other]);
            known[other] =
                chosen.overlap(other_profile, product(&chosen.scores, &other_profile.scores));
        }
        known[other]
    }

    fn correlation(&mut self, chosen: usize, other: usize) -> f64 {
        let both = self.profiles[chosen].squares * self.profiles[other].squares;
        if both > 0.0 { self.overlap(chosen, other) / both.sqrt() } else { 0.0 }
    }

    /// Whether two motifs mostly match the same sites.
    pub fn are_alike(&mut self, chosen: usize, other: usize) -> bool {
        self.correlation(chosen, other) >= ALIKE_SCORES
    }

    /// Of the motifs that are like the strongest and nearly as strong, the one whose test says most of
    /// the whole family: its squared Z-score times its summed squared correlations with the members.
    fn most_typical(&mut self, best: usize, open: &[Contender], strengths: &[f64]) -> usize {
        let motif = |at: usize| open[at].verdict.motif;
        let is_member = |&at: &usize| self.are_alike(motif(best), motif(at));
        let family: Vec<usize> = (0..open.len()).filter(is_member).collect();
        let mut merit = |one: usize| {
            let shared = |&other: &usize| self.correlation(motif(one), motif(other)).powi(2);
            strengths[one].powi(2) * family.iter().map(shared).sum::<f64>()
        };
        let near = family.iter().filter(|&&at| strengths[at] >= NEARLY_AS_STRONG * strengths[best]);
        near.map(|&at| (at, merit(at))).fold((best, 0.0), |a, b| if b.1 > a.1 { b } else { a }).0
    }

    /// Sequence cannot tell the factors of a family apart. So the chosen motif gives way to a strong
    /// one that is like it, has its family's name, and rests on far more sites.
    fn best_known(
        &mut self,
        chosen: usize,
        open: &[Contender],
        is_strong: impl Fn(usize) -> bool,
    ) -> usize {
        let motif = |at: usize| open[at].verdict.motif;
        (0..open.len()).filter(|&at| is_strong(at)).fold(chosen, |best, at| {
            let [own, so_far, other] = [chosen, best, at].map(|at| &self.pedigrees[motif(at)]);
            let is_better = other.0 == own.0 && other.1 > so_far.1.max(FAR_MORE_SITES * own.1);
            if is_better && self.are_alike(motif(chosen), motif(at)) { at } else { best }
        })
    }

    /// Takes the chosen motif out of the others, and marks those that are like it, under the name
    /// of the motif that is credited.
    fn condition_on(&mut self, chosen: &Contender, credited: usize, others: &mut [Contender]) {
        let (leader, length) = (chosen.verdict.motif, chosen.squares.sqrt());
        for other in others {
            let motif = other.verdict.motif;
            let earlier: f64 = chosen.along.iter().zip(&other.along).map(|(a, b)| a * b).sum();
            let along = (self.overlap(leader, motif) - earlier) / length;
            let taken = along * chosen.product / length;
            (other.product, other.squares) = (other.product - taken, other.squares - along * along);
            other.along.push(along);
            let loss = taken * other.verdict.zscore.signum();
            if loss > other.rival.map_or(0.0, |rival| rival.1) {
                other.rival = Some((credited, loss));
            }
            other.verdict.explained_by = self.are_alike(leader, motif).then_some(credited);
        }
    }

    /// Every motif's verdict, best first. The q-values correct for `conditions` times the motifs.
    pub fn select(&mut self, design: &Design, condition: usize, conditions: usize) -> Vec<Verdict> {
        let new = |(motif, profile)| Contender::new(motif, profile, condition, design);
        let mut open: Vec<Contender> = self.profiles.iter().enumerate().map(new).collect();
        let alone = qvalues_of(open.iter().map(|one| Adjustment::pvalue(one.verdict.zscore)));
        let (tests, Spread { mut left, floor, .. }) =
            (open.len() * conditions, design.spreads[condition]);
        let (mut standing, mut explained) = (Vec::<Verdict>::new(), Vec::<Verdict>::new());
        let (mut qvalues, mut misses, mut chosen) = (vec![Log10::ONE; open.len()], 0, 0);
        while !open.is_empty() {
            let variance = left.max(floor) / (design.freedom() - chosen as f64).max(1.0);
            let strengths = (open.iter())
                .map(|one| one.strength(&self.profiles[one.verdict.motif], condition, variance));
            let strengths: Vec<f64> = strengths.collect();
            let mut best =
                (0..open.len()).fold(0, |a, b| if strengths[b] > strengths[a] { b } else { a });
            // Benjamini and Hochberg's bound, stepping down, among the motifs that stand on their own.
            let bound = |at: usize| {
                Adjustment::pvalue(strengths[at]).times(tests as f64 / (standing.len() + 1) as f64)
            };
            let mut lead = best;
            if misses <= NEAR_MISSES && strengths[best] > 0.0 {
                best = self.most_typical(best, &open, &strengths);
                let is_strong = |at: usize| {
                    strengths[at] >= MOST_OF_IT * strengths[best]
                        && bound(at).is_significant() == bound(best).is_significant()
                };
                lead = self.best_known(best, &open, is_strong);
            }
            let (strength, bound, credited) =
                (strengths[lead], bound(lead), open[lead].verdict.motif);
            let former = standing.last().map_or(f64::MIN, |verdict| verdict.qvalue.0);
            let qvalue = Log10(bound.0.max(former)).min(Log10::ONE);
            if !qvalue.is_significant() && misses == 0 {
                misses = 1;
                // These would have been findings but for the chosen ones.
                for one in &mut open {
                    let pvalue = Adjustment::pvalue(one.verdict.zscore).corrected_for(tests);
                    // A partner loses a little to a stronger motif by chance, and an echo most of it.
                    let alone = self.profiles[one.verdict.motif].products[condition].abs();
                    let rival =
                        one.rival.filter(|rival| pvalue.is_significant() && 2.0 * rival.1 > alone);
                    one.verdict.explained_by = rival.map(|rival| rival.0);
                }
            } else {
                let mut leader = open.remove(best);
                if misses <= NEAR_MISSES && strength > 0.0 {
                    self.condition_on(&leader, credited, &mut open);
                    // The others are tested given the typical motif, which then joins the explained.
                    if let Some(known) = open.iter_mut().find(|one| one.verdict.motif == credited) {
                        std::mem::swap(&mut leader.verdict, &mut known.verdict);
                        std::mem::swap(
                            &mut leader.verdict.explained_by,
                            &mut known.verdict.explained_by,
                        );
                    }
                    (left, chosen) = (left - leader.product.powi(2) / leader.squares, chosen + 1);
                }
                misses += usize::from(misses > 0);
                leader.verdict.zscore_given = Some(strength.copysign(leader.verdict.zscore));
                qvalues[leader.verdict.motif] = qvalue;
                standing.push(Verdict { qvalue, ..leader.verdict });
            }
            let echoes = open.extract_if(.., |one| one.verdict.explained_by.is_some());
            explained.extend(echoes.map(|one| one.verdict));
        }
        explained.sort_by(|a, b| b.zscore.abs().total_cmp(&a.zscore.abs()));
        for echo in &mut explained {
            let leader = echo.explained_by.map_or(Log10::ONE, |leader| qvalues[leader]);
            echo.qvalue = Log10(alone[echo.motif].corrected_for(conditions).0.max(leader.0));
        }
        standing.append(&mut explained);
        standing.sort_by(|a, b| a.qvalue.total_cmp(&b.qvalue));
        standing
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::stats::{random, ranks};
    use crate::motifs::differential::products::all_products;
    use crate::motifs::modules::regression::Response;
    use rand::RngExt;

    fn known(name: &str, sites: f64) -> Motif {
        Motif::new("", name, crate::teach::simulate::word("TGTTTAC"), sites)
    }

    #[test]
    fn the_best_known_of_a_family_leads_if_it_has_most_of_the_signal() {
        let random = &mut random(1, 0);
        let cause: Vec<f64> = (0..4000).map(|_| 100.0 * random.random::<f64>()).collect();
        let mut blurred =
            |by: f64| Vec::from_iter(cause.iter().map(|cause| cause + by * random.random::<f64>()));
        let values = blurred(400.0).into_iter().map(Some).collect();
        let design = Design::new(&Adjustment::new(cause.len(), []), [values].into_iter());
        let scores =
            [0.0, 55.0, 40.0, 125.0].map(|by| Vec::from_iter(blurred(by).iter().map(|&x| x as u8)));
        // The third is of another family, and the fourth fits too poorly.
        let library = [("FOXL1", 1e2), ("FOXA1", 1e4), ("SOX2", 1e5), ("FOXO3", 1e6)];
        let library = library.map(|(name, sites)| known(name, sites));
        let all = all_products(&scores.each_ref().map(Vec::as_slice));
        for products in [None, Some(all.into_iter().map(f64::from).collect())] {
            let mut candidates =
                Candidates::new(&library, design.profiles(scores.to_vec()), products);
            let verdicts = candidates.select(&design, 0, 1);
            let leaders = Vec::from_iter(verdicts.iter().map(|one| (one.motif, one.explained_by)));
            assert_eq!(leaders, [(1, None), (0, Some(1)), (2, Some(1)), (3, Some(1))]);
            assert!((verdicts[0].zscore_given.unwrap() - verdicts[0].zscore).abs() < 1e-6);
        }
    }

    /// `Response` works on whole residuals, and knows nothing of inner products.
    #[test]
    fn both_tests_agree_with_the_regression_of_score() {
        for seed in 0..5 {
            let (random, count) = (&mut random(seed, 0), 3000);
            let gc: Vec<f64> = (0..count).map(|_| random.random()).collect();
            let mut noise = |gc: &f64| (30.0 * gc + 60.0 * random.random::<f64>()) as u8;
            let mut scores: Vec<Vec<u8>> =
                (0..4).map(|_| gc.iter().map(&mut noise).collect()).collect();
            // The third is a copy of the first, and the second shares a little with it.
            for (at, first) in scores[0].clone().into_iter().enumerate() {
                scores[2][at] = first + scores[2][at] / 2;
                scores[1][at] += first / 4;
            }
            let real = |motif: usize| Vec::from_iter(scores[motif].iter().map(|&x| f64::from(x)));
            let (first, second) = (real(0), real(1));
            let value =
                |at: usize| first[at] - second[at] + 300.0 * (gc[at] + random.random::<f64>());
            let values = ranks(&(0..count).map(value).collect::<Vec<_>>());

            let column = values.iter().copied().map(Some).collect();
            let design = Design::new(&Adjustment::new(count, [gc.clone()]), [column].into_iter());
            let library = ["A", "B", "C", "D"].map(|name| known(name, 20.0));
            let verdicts = Candidates::new(&library, design.profiles(scores.clone()), None)
                .select(&design, 0, 1);
            let mut response = Response::new(values, [gc]);
            for verdict in &verdicts {
                assert!((verdict.zscore - response.zscore(&real(verdict.motif))).abs() < 1e-3);
            }
            let found: Vec<&Verdict> = verdicts.iter().filter(|one| one.is_finding()).collect();
            assert_eq!(found.len(), 2, "{seed}");
            assert_eq!(verdicts.iter().filter(|one| one.explained_by.is_some()).count(), 1);
            response.condition_on(&real(found[0].motif));
            let given = response.zscore(&real(found[1].motif));
            let ours = found[1].zscore_given.unwrap();
            assert!(ours.abs() <= 1.05 * given.abs() && ours / found[1].zscore > 0.95, "{seed}");
        }
    }
}
