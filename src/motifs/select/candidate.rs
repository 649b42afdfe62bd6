//! A proposed matrix as the model holds it: its sites in a design, and its test there.

use super::artefacts::{Artefact, is_piece, is_simple};
use super::comparison::{Control, Effect, Terms};
use super::design::{Design, Left};
use super::spelling::Spelling;
use crate::base::motif::{ASSUMED_SITES, Matrix, Motif};
use crate::base::scan::{CompactHits, Hit, Matcher, by_sequence, scan};
use crate::base::seq::Sequences;
use crate::base::stats::Log10;
use crate::base::thresholds::{LEAST_FOLD, LETTERS_PER_COMMON, REPEAT_MARGIN, SIMPLE_FOLD};
use crate::motifs::enrich::Cutoffs;
use serde::{Deserialize, Serialize};

/// A fitted matrix is spelt as if it rested on these shares of its sites, since a site adds less to a
/// test than to a likelihood.
const TRUSTS: [f64; 4] = [0.15, 0.05, 0.5, 1.5];
/// The logarithm of the price of a usual word.
const WORD_PRICE: f64 = 4.0;

/// A matrix that a method puts forward.
#[derive(Clone, Serialize, Deserialize)]
pub struct Proposal {
    pub motif: Motif,
    /// How many matrices could have been proposed in its place.
    pub tests: Log10,
}

impl Proposal {
    /// One of `count` motifs that were fixed before the sequences were seen.
    pub fn among(motif: Motif, count: usize) -> Self {
        Self { motif, tests: Log10::of(count.max(1) as f64) }
    }
}

/// A motif at its best comparison and cut-off.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) struct Evidence {
    pub evalue: Log10,
    pub comparison: usize,
    pub level: usize,
    pub effect: Effect,
    /// The narrowest scope in which it is significant, or else that of its best comparison.
    pub scope: usize,
    /// Set where it would be significant, but for what it is.
    pub artefact: Option<Artefact>,
}

/// A proposal with its sites in a design.
#[derive(Clone, Serialize, Deserialize)]
pub struct Candidate {
    matrix: Matrix,
    pub(super) cutoffs: Cutoffs,
    pub(super) sites: CompactHits,
    /// The width and the sites of the matrix that it is a spelling of.
    pub(super) fitted: Option<(usize, CompactHits)>,
    pub(super) tests: Log10,
    pub(super) is_simple: bool,
    pub(super) is_piece: bool,
    /// Whether most of its sites lie in the repeats that the peaks sit on.
    pub(super) is_in_copies: bool,
    /// Given no other motif.
    pub(super) alone: Option<Evidence>,
}

impl Candidate {
    pub(super) fn width(&self) -> usize {
        self.matrix.width()
    }

    /// With no cut-off that reaches the least effect, it is as good as any matrix of its search.
    pub(super) fn evalue_by(&self, evidence: Option<Evidence>) -> Log10 {
        evidence.map_or(self.tests, |found| found.evalue)
    }

    /// Given no other motif.
    pub fn evalue(&self) -> Log10 {
        self.evalue_by(self.alone)
    }

    /// The same without the price of its search.
    pub fn pvalue(&self) -> Log10 {
        Log10(self.evalue().0 - self.tests.0)
    }
}

impl Design {
    /// A matrix that was fitted to these very letters. It is tested in the spelling that leaves it the
    /// most evidence, which is a coarse one for a weak motif. Nothing if none has the least effect.
    pub fn scan_fitted(&self, matrix: &Matrix, sites: f64) -> Option<(Candidate, Matcher)> {
        let (mut best, mut tried) = (None::<Candidate>, Vec::new());
        for trust in TRUSTS {
            let Some(spelling) = Spelling::of(matrix, trust * sites, &self.background, self.strand)
            else {
                continue;
            };
            if tried.contains(&spelling.matrix) {
                continue;
            }
            tried.push(spelling.matrix.clone());
            let motif = Motif::new("", "", spelling.matrix, ASSUMED_SITES);
            let candidate = self.scan(&Proposal { motif, tests: spelling.tests }).0;
            // Another spelling gains or loses no more than about this one's price.
            let is_settled = candidate.evalue().0.abs() >= spelling.tests.0.max(WORD_PRICE);
            if candidate.alone.is_some() {
                best = best.filter(|best| best.evalue() <= candidate.evalue()).or(Some(candidate));
            }
            if is_settled {
                break;
            }
        }
        let (best, fitted) = (best?, Motif::new("", "", matrix.clone(), ASSUMED_SITES));
        let matcher = Cutoffs::new(&fitted, &self.background, self.strand).1;
        let mut taken = CompactHits::new(matcher.threshold);
        if best.evalue().0 < WORD_PRICE {
            taken.extend(&matcher.scan(&self.letters), 0);
        }
        Some((Candidate { fitted: Some((matrix.width(), taken)), ..best }, matcher))
    }

    /// What finds a proposal's sites.
    pub fn matcher(&self, proposal: &Proposal) -> (Cutoffs, Matcher) {
        Cutoffs::new(&proposal.motif, &self.background, self.strand)
    }

    pub fn scan(&self, proposal: &Proposal) -> (Candidate, Matcher) {
        let (cutoffs, matcher) = self.matcher(proposal);
        (self.candidate(proposal, cutoffs, matcher.scan(&self.letters)), matcher)
    }

    pub fn scan_all(&self, proposals: &[Proposal]) -> Vec<Candidate> {
        let (cutoffs, matchers): (Vec<_>, Vec<_>) =
            proposals.iter().map(|one| self.matcher(one)).unzip();
        let all = proposals.iter().zip(cutoffs).zip(scan(self.letters.codes(), &matchers));
        all.map(|((proposal, cutoffs), sites)| self.candidate(proposal, cutoffs, sites)).collect()
    }

    /// The same from its sites in the sets that were added, where those have been scanned already.
    pub fn take_over<'a>(
        &self,
        proposal: &Proposal,
        cutoffs: Cutoffs,
        scanned: impl Iterator<Item = (&'a Sequences, &'a Vec<Hit>)>,
    ) -> Candidate {
        let mut sites = Vec::new();
        for (number, (set, hits)) in scanned.enumerate() {
            for (index, hits) in by_sequence(hits, set) {
                let Some(origin) = self.origin(number, index) else { continue };
                let moved = |hit: &Hit| hit.position - set.span(index).start as u32 + origin as u32;
                sites.extend(hits.iter().map(|hit| Hit { position: moved(hit), ..*hit }));
            }
        }
        self.candidate(proposal, cutoffs, sites)
    }

    /// The same from its sites in the design's own letters.
    pub fn candidate(&self, proposal: &Proposal, cutoffs: Cutoffs, sites: Vec<Hit>) -> Candidate {
        let (matrix, mut compact) = (&proposal.motif.matrix, CompactHits::new(cutoffs.score(0)));
        compact.extend(&sites, 0);
        let is_checked = self.rejects_artefacts;
        let mut candidate = Candidate {
            matrix: matrix.clone(),
            cutoffs,
            sites: compact,
            fitted: None,
            tests: proposal.tests,
            // Many proteins bind RNA at just such tracts.
            is_simple: is_checked && !self.strand.is_given() && is_simple(matrix),
            is_piece: false,
            is_in_copies: false,
            alone: None,
        };
        candidate.alone = self.test(&candidate, &sites, self.whole());
        let is_live = |alone: &Evidence| alone.evalue.is_significant() || alone.artefact.is_some();
        if let Some(alone) = candidate.alone.filter(is_live) {
            let best = self.best_sites(&candidate, &sites, &alone);
            let inside = best.iter().filter(|site| self.is_in_copy(site)).count();
            candidate.is_in_copies = 2 * inside > best.len();
            candidate.is_piece =
                is_checked && !candidate.is_in_copies && is_piece(matrix, &best, &self.letters);
            if candidate.is_in_copies || candidate.is_piece {
                candidate.alone = self.test(&candidate, &sites, self.whole());
            }
        }
        candidate
    }

    fn is_in_copy(&self, site: &Hit) -> bool {
        let at = site.position as usize;
        self.copies[..self.copies.partition_point(|copy| copy.start <= at)]
            .last()
            .is_some_and(|copy| at < copy.end)
    }

    pub fn sites_beyond_chance(&self, candidate: &Candidate) -> Vec<Hit> {
        let sites = candidate.sites.to_vec();
        candidate.alone.map_or(Vec::new(), |alone| self.best_sites(candidate, &sites, &alone))
    }

    /// The peaks' sites beyond chance, which are taken to be the best ones.
    pub(super) fn best_sites(&self, of: &Candidate, sites: &[Hit], at: &Evidence) -> Vec<Hit> {
        let least = of.cutoffs.score(at.level);
        let mut best = self.comparisons[at.comparison].peak_sites(sites, of.width(), least);
        best.sort_by_key(|site| std::cmp::Reverse(site.score));
        best.truncate(at.effect.excess.ceil() as usize);
        best
    }

    fn terms(&self, candidate: &Candidate, number: usize, left: &Left) -> Terms {
        let comparison = &self.comparisons[number];
        let tilt = |[peaks, control]: [usize; 2]| {
            let odds = |left: &Left| {
                left.chains[peaks].over(&left.chains[control]).odds(&candidate.matrix)
            };
            (odds(left) / odds(self.whole())).max(1.0)
        };
        Terms {
            rooms: left.rooms[number].each_ref().map(|rooms| rooms.for_width(candidate.width())),
            margin: comparison.control.margin().max(if candidate.is_in_copies {
                REPEAT_MARGIN
            } else {
                1.0
            }),
            tilt: comparison.sets.map_or(1.0, tilt),
            // Where composition alone tells a centre from its flanks, it would seem to explain any site
            // there. It can only do what the letters favour, or twice that where the peaks differ.
            most_odds: (comparison.gradient.as_ref())
                .map_or(f64::INFINITY, |gradient| gradient.odds(&candidate.matrix).powi(2)),
        }
    }

    /// What these sites do at the comparison and the cut-off of an earlier test.
    pub(super) fn effect_as_in(
        &self,
        earlier: &Evidence,
        candidate: &Candidate,
        sites: &[Hit],
        left: &Left,
    ) -> Effect {
        let comparison = &self.comparisons[earlier.comparison];
        let holders = comparison.tally(sites, candidate.width(), &candidate.cutoffs)[earlier.level];
        comparison.effect(holders, &self.terms(candidate, earlier.comparison, left))
    }

    /// The best of all comparisons and cut-offs, corrected for their number and for the search.
    /// Nothing if none reaches the least effect.
    pub(super) fn test(
        &self,
        candidate: &Candidate,
        sites: &[Hit],
        left: &Left,
    ) -> Option<Evidence> {
        let Candidate { cutoffs, tests, .. } = candidate;
        let price = tests.times((self.comparisons.len() * cutoffs.count()) as f64);
        let (mut sound, mut suspect) = (Vec::<Evidence>::new(), Vec::<Evidence>::new());
        for (number, comparison) in self.comparisons.iter().enumerate() {
            let terms = self.terms(candidate, number, left);
            let tally = comparison.tally(sites, candidate.width(), cutoffs);
            let best_with = |fold: f64| {
                let promise = |level| (comparison.promise(tally[level], &terms, fold), level);
                let (promise, level) =
                    (0..cutoffs.count()).map(promise).max_by(|a, b| a.0.total_cmp(&b.0))?;
                let effect = (promise > 0.0).then(|| comparison.effect(tally[level], &terms))?;
                let (evalue, scope) = (Log10(effect.pvalue.0 + price.0), comparison.scope);
                Some(Evidence { evalue, comparison: number, level, effect, scope, artefact: None })
            };
            let is_tract = candidate.is_simple && comparison.control == Control::Shuffles;
            let artefact = (candidate.is_piece.then_some(Artefact::Piece))
                .or(is_tract.then_some(Artefact::Tract));
            let Some(artefact) = artefact else {
                sound.extend(best_with(LEAST_FOLD));
                continue;
            };
            // A factor may bind such DNA, but then it is far commoner than in any genome.
            let is_common = |found: &Evidence| {
                found.effect.excess * LETTERS_PER_COMMON as f64 >= terms.rooms[0].places()
            };
            sound.extend(best_with(SIMPLE_FOLD).filter(is_common));
            let marked = |found| Evidence { artefact: Some(artefact), ..found };
            suspect.extend(best_with(LEAST_FOLD).map(marked));
        }
        let best =
            |all: &[Evidence]| all.iter().copied().min_by(|a, b| a.evalue.total_cmp(&b.evalue));
        let passed = sound.iter().filter(|found| found.evalue.is_significant());
        match passed.map(|found| found.scope).min() {
            Some(scope) => best(&sound).map(|best| Evidence { scope, ..best }),
            None => best(&suspect).filter(|found| found.evalue.is_significant()).or(best(&sound)),
        }
    }
}
