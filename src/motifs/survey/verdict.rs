//! The tests of one sample: which families stand out against open chromatin, which gather at its
//! summits, and whether its own factor's is among them.

use super::factor::{Factor, is_composite};
use super::open::evenly;
use super::words;
use crate::base::motif::similarity::likeness_to_part;
use crate::base::motif::{Motif, naming};
use crate::base::scan::by_sequence;
use crate::base::seq::{Background, Sequences, Strand, central, own_shuffles};
use crate::base::stats::Log10;
use crate::base::thresholds::LEAST_PART_LIKENESS;
use crate::motifs::enrich::site_matcher;
use crate::motifs::repeats::census::Census;
use crate::motifs::repeats::overlaps::Common;
use crate::motifs::repeats::{Finder, Kind, Stretch, hide};
use crate::motifs::select::{self, Control, Design, Proposal, Selection};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;
use std::ops::Range;

/// The bp around a summit in which a site counts. They and their central half meet the open peaks.
pub const CENTRE: usize = 200;
/// The tests take an even sample of this many peaks. With more, the least effect decides alone.
pub const MOST_TESTED: usize = 3000;
/// The motifs that are scanned for at once, which bounds the memory of their sites.
const BATCH: usize = 256;
const SHUFFLED_LETTERS: usize = 600_000;
/// The bins of a window. Their number is odd, so that the summit lies within one.
const BINS: usize = 25;
/// Peaks with no motif are like open chromatin only if this share of them lie in it.
const MOSTLY_OPEN: f64 = 0.5;

/// What all samples are judged by.
#[derive(Serialize, Deserialize)]
pub struct Reference {
    pub library: Vec<Motif>,
    pub strand: Strand,
    pub sets_repeats_apart: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Sample {
    /// Distinct windows around summits, which are tested.
    pub tested: Sequences,
    /// For every peak, the letters in which a site counts.
    pub counted: Sequences,
    /// The centres of the open peaks that it is set against.
    pub open: Option<Sequences>,
    /// The share of its summits that lie in open peaks, where that is known.
    pub in_open: Option<f64>,
    pub factor: Option<Factor>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Verdict {
    Direct,
    Indirect,
    LikeOpenChromatin,
    NoMotif,
    UnknownFactor,
}

/// A family of motifs in one sample. Each E-value is set only where it is significant.
#[derive(Serialize, Deserialize)]
pub struct Family {
    pub name: String,
    /// The member whose sites best tell the peaks from their baseline.
    pub motif: Motif,
    pub is_own: bool,
    /// Against the flanks. It is given the stronger motifs where there are no open peaks.
    pub central: Option<Log10>,
    /// Against the open peaks, given the stronger motifs.
    pub beyond_open: Option<Log10>,
    pub with_site: u64,
    /// The share of the open peaks, or else of shuffles, that have a site.
    pub expected: f64,
    /// The sites of the tested peaks, in equal bins along their windows.
    pub positions: Vec<u32>,
}

#[derive(Serialize, Deserialize)]
pub struct Judgement {
    pub verdict: Verdict,
    /// Those that pass a test, the strongest first, and then the factor's own if it passes none.
    pub families: Vec<Family>,
    /// The peaks with a site of the factor's own family, and those with only another's that stands.
    pub with_own: u64,
    pub with_other: u64,
}

/// A motif that the model takes for a factor, with the motifs that it accounts for.
struct Finding {
    /// Places among the proposals, its own first, each with its p-value given no other.
    members: Vec<(usize, Log10)>,
    evalue: Log10,
}

impl Finding {
    fn leader(&self) -> usize {
        self.members[0].0
    }

    /// Whether it is of the factor's family, or a matrix of the factor spells its sites about as well.
    /// Which of two such matrices is the stronger is chance, and a mere part would be far weaker.
    fn is_of(&self, factor: &Factor, proposals: &[Proposal]) -> bool {
        let ((leader, strength), matrix) =
            (self.members[0], |at: usize| &proposals[at].motif.matrix);
        let is_rival = |&(at, pvalue): &(usize, Log10)| {
            factor.matrices.contains(&at)
                && 2.0 * pvalue.0 < strength.0
                && likeness_to_part(matrix(at), matrix(leader), Strand::Both) >= LEAST_PART_LIKENESS
        };
        factor.own.contains(&leader) || self.members.iter().any(is_rival)
    }
}

/// Of the proposals at these places.
fn findings(design: &Design, proposals: &[Proposal], places: &[usize]) -> Vec<Finding> {
    let scan = |batch: &[usize]| {
        design.scan_all(&Vec::from_iter(batch.iter().map(|&at| proposals[at].clone())))
    };
    let all = places.iter().zip(places.chunks(BATCH).flat_map(scan));
    let (places, candidates): (Vec<usize>, Vec<_>) =
        all.filter(|(_, candidate)| candidate.evalue().is_significant()).unzip();
    let mut findings = Vec::new();
    for judged in Selection::new(design).offer(candidates) {
        let member = (places[judged.index], judged.candidate.pvalue());
        match judged.verdict {
            select::Verdict::Finding(_) => {
                findings.push(Finding { members: vec![member], evalue: judged.evalue })
            }
            select::Verdict::ExplainedBy(number) => findings[number].members.push(member),
            _ => {}
        }
    }
    findings
}

/// How well a site tells peaks from their baseline: the relative entropy of the two shares, signed.
fn contrast(share: f64, expected: f64) -> f64 {
    /// Keeps a site that the baseline happens to lack from winning by that alone.
    const PSEUDO_SHARE: f64 = 0.02;
    let [p, q] = [share, expected].map(|share| (share + PSEUDO_SHARE) / (1.0 + 2.0 * PSEUDO_SHARE));
    (p * libm::log(p / q) + (1.0 - p) * libm::log((1.0 - p) / (1.0 - q))).copysign(p - q)
}

/// Hides the repeats of both sets alike, but for those that the peaks sit on, which it returns.
fn hide_repeats(
    peaks: &mut Sequences,
    open: Option<&mut Sequences>,
    strand: Strand,
) -> Vec<(usize, Range<usize>)> {
    let finder = Finder::new(peaks, strand);
    let find = |set: &Sequences, common: &Common| -> Vec<Stretch> {
        let of = |(index, codes)| {
            let twins = common.twins.get(&index).into_iter().flatten().copied();
            finder.find(index, finder.earliest(twins).unwrap_or(index), codes)
        };
        set.iter().enumerate().flat_map(of).collect()
    };
    let ours = find(peaks, &Common::default());
    let theirs = open.map(|open| (find(open, &Common::of(peaks, open, strand)), open));
    let census = Census::new(peaks, &ours, CENTRE);
    let control = theirs.as_ref().map(|(found, open)| Census::new(open, found, CENTRE));
    let bound: BTreeSet<&Kind> =
        census.kinds.keys().filter(|kind| census.is_bound(kind, control.as_ref())).collect();
    let is_hidden = |stretch: &&Stretch| !bound.contains(&stretch.kind);
    let copies = ours.iter().filter(|one| !is_hidden(one) && !matches!(one.kind, Kind::Run(_)));
    let copies = copies.map(|one| (one.sequence as usize, one.within(peaks))).collect();
    hide(peaks, ours.iter().filter(is_hidden));
    theirs.into_iter().for_each(|(found, open)| hide(open, found.iter().filter(is_hidden)));
    copies
}

/// The indices of the sequences that have a site. A site is the same in every sample.
fn holders(motif: &Motif, set: &Sequences, strand: Strand) -> Vec<usize> {
    let sites = site_matcher(motif, &Background::UNIFORM, strand).0.scan(set);
    by_sequence(&sites, set).filter(|(_, sites)| !sites.is_empty()).map(|one| one.0).collect()
}

/// How many sites lie in each bin of the usual window, whose middle is that of each sequence.
fn positions(motif: &Motif, windows: &Sequences, strand: Strand) -> Vec<u32> {
    let sites = site_matcher(motif, &Background::UNIFORM, strand).0.scan(windows);
    let (mut counts, width) = (vec![0; BINS], windows.median_length() as f64);
    for (index, sites) in by_sequence(&sites, windows) {
        let span = windows.span(index);
        let middle = |span: Range<usize>| (span.start + span.end) as f64 / 2.0;
        for site in sites {
            let offset = middle(site.span(motif.matrix.width())) - middle(span.clone());
            let bin = (offset / width + 0.5) * BINS as f64;
            counts.get_mut(bin as usize).filter(|_| bin >= 0.0).into_iter().for_each(|n| *n += 1);
        }
    }
    counts
}

pub fn share_with_site(motif: &Motif, set: &Sequences, strand: Strand) -> f64 {
    holders(motif, set, strand).len() as f64 / set.count().max(1) as f64
}

/// What says how many of these centres would have a site anyway: open peaks, or else shuffles. A narrow
/// peak has less room for a site, so the open peaks are cut to the same lengths.
pub fn baseline(centres: &Sequences, open: Option<&Sequences>) -> Sequences {
    let Some(open) = open else { return own_shuffles(centres, SHUFFLED_LETTERS) };
    let cut = |index: usize| {
        let (codes, like) = (open.get(index), index * centres.count() / open.count());
        &codes[central(codes.len(), centres.span(like).len())]
    };
    (0..open.count()).map(cut).collect()
}

/// A sample's two tests, on its letters without their repeats.
struct Designs {
    at_summits: Design,
    against_open: Option<Design>,
    /// The centres of the peaks, and those of the open peaks.
    centres: (Sequences, Option<Sequences>),
}

impl Designs {
    fn new(sample: &Sample, &Reference { strand, sets_repeats_apart, .. }: &Reference) -> Self {
        let (mut peaks, mut open) = (sample.tested.clone(), sample.open.clone());
        let copies = match sets_repeats_apart {
            true => hide_repeats(&mut peaks, open.as_mut(), strand),
            false => Vec::new(),
        };
        let design = || Design::new(Background::on(&peaks, strand), strand, sets_repeats_apart);
        let mut at_summits = design();
        at_summits.add_flanks(&peaks, copies);
        // Open peaks have their sites at the middle too, so both sides are cut alike.
        let against = |open: &Sequences| {
            let (mut design, whole) = (design(), peaks.median_length().min(CENTRE));
            for width in [whole, whole / 2] {
                let sets = [&peaks.centres(width), &open.centres(width)];
                design.add_control(0, sets, (Control::Real, 0.0), false);
            }
            design
        };
        let against_open = open.as_ref().map(against);
        Self { at_summits, against_open, centres: (peaks.centres(CENTRE), open) }
    }
}

impl Sample {
    fn families(&self, reference: &Reference) -> Vec<Family> {
        let (Reference { library, strand, .. }, designs) =
            (reference, Designs::new(self, reference));
        let deciding = designs.against_open.as_ref().unwrap_or(&designs.at_summits);
        // The factor was named beforehand, so its motifs pay only for each other.
        let own = self.factor.as_ref().map_or(&[][..], |factor| &factor.own);
        let propose = |(at, motif): (usize, &Motif)| {
            let rivals = if own.contains(&at) { own.len() } else { library.len() };
            Proposal::among(motif.clone(), rivals)
        };
        let mut proposals = Vec::from_iter(library.iter().enumerate().map(propose));
        let is_tried = |at: &usize| own.contains(at) || !is_composite(&library[*at]);
        let mut found =
            findings(deciding, &proposals, &Vec::from_iter((0..library.len()).filter(is_tried)));
        let centres = evenly(self.counted.count(), MOST_TESTED).map(|at| self.counted.get(at));
        let centres: Sequences = centres.collect();
        let baseline = baseline(&centres, self.open.as_ref());
        if found.is_empty() {
            let (peaks, open) = &designs.centres;
            let words = words::propose([peaks, open.as_ref().unwrap_or(&baseline)], *strand);
            proposals.extend(words);
            found = findings(deciding, &proposals, &Vec::from_iter(library.len()..proposals.len()));
            // The words of one new motif would pass for several.
            found.truncate(1);
        }

        let name = |at: usize| naming::family(&proposals[at].motif);
        let described = |members: &[usize], is_own: bool| {
            let shares = members.iter().map(|&at| {
                let share = |set| share_with_site(&proposals[at].motif, set, *strand);
                (at, share(&centres), share(&baseline))
            });
            let best = shares.min_by(|a, b| contrast(b.1, b.2).total_cmp(&contrast(a.1, a.2)));
            let (at, share, expected) = best.expect("a family has a member");
            let (motif, central, beyond_open) = (proposals[at].motif.clone(), None, None);
            let (name, positions) = (name(at), positions(&motif, &self.tested, *strand));
            let with_site = 0;
            (
                Family {
                    name,
                    motif,
                    is_own,
                    central,
                    beyond_open,
                    with_site,
                    expected,
                    positions,
                },
                share,
            )
        };
        let mut families = Vec::<Family>::new();
        for (place, first) in found.iter().enumerate() {
            // A family has one row, however many of its matrices are findings.
            let family = name(first.leader());
            let is_kin = |other: &&Finding| name(other.leader()) == family;
            if found[..place].iter().any(|earlier| is_kin(&earlier)) {
                continue;
            }
            let members = found
                .iter()
                .filter(is_kin)
                .flat_map(|one| one.members.iter().map(|member| member.0));
            let members = Vec::from_iter(members.filter(|&at| name(at) == family));
            let is_of =
                |factor| found.iter().filter(is_kin).any(|one| one.is_of(factor, &proposals));
            let is_own = self.factor.as_ref().is_some_and(is_of);
            let at_summits = || {
                let tried = Vec::from_iter(members.iter().map(|&at| proposals[at].clone()));
                let evalues =
                    designs.at_summits.scan_all(&tried).into_iter().map(|one| one.evalue());
                evalues.min_by(Log10::total_cmp).filter(|evalue| evalue.is_significant())
            };
            let (central, beyond_open) = match self.open {
                Some(_) => (at_summits(), Some(first.evalue)),
                None => (Some(first.evalue), None),
            };
            // Weak matches and reweighting may pass a family whose sites are no commoner than usual.
            let (family, share) = described(&members, is_own);
            families.extend((share > family.expected).then_some(Family {
                central,
                beyond_open,
                ..family
            }));
        }
        let is_absent = |_: &&Factor| !families.iter().any(|family| family.is_own);
        // With nothing to choose by, the factor's first matrix stands for it.
        let absent = self.factor.as_ref().filter(is_absent);
        families.extend(absent.map(|factor| described(&factor.matrices[..1], true).0));
        families
    }

    fn verdict(&self, families: &[Family]) -> Verdict {
        let mut standing = families.iter().filter(|family| family.central.is_some());
        let is_like_open = self.open.is_some()
            && families.iter().all(|family| family.beyond_open.is_none())
            && self.in_open.is_none_or(|share| share >= MOSTLY_OPEN);
        match standing.clone().next() {
            _ if is_like_open => Verdict::LikeOpenChromatin,
            _ if self.factor.is_none() => Verdict::UnknownFactor,
            None => Verdict::NoMotif,
            Some(_) if standing.any(|family| family.is_own) => Verdict::Direct,
            Some(_) => Verdict::Indirect,
        }
    }

    pub fn judge(&self, reference: &Reference) -> Judgement {
        let mut families = self.families(reference);
        // For each peak, whether it has the factor's own site, and another's.
        let mut has = vec![[false; 2]; self.counted.count()];
        for family in &mut families {
            let holders = holders(&family.motif, &self.counted, reference.strand);
            family.with_site = holders.len() as u64;
            if family.is_own || family.central.is_some() {
                holders.into_iter().for_each(|at| has[at][usize::from(!family.is_own)] = true);
            }
        }
        Judgement {
            verdict: self.verdict(&families),
            families,
            with_own: has.iter().filter(|has| has[0]).count() as u64,
            with_other: has.iter().filter(|has| **has == [false, true]).count() as u64,
        }
    }
}
