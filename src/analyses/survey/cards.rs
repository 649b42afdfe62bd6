//! A sample's verdict in words, and the card with its evidence.

use super::settings::FACTOR;
use super::sharing::Relation;
use super::stored::{Family, Sample, Survey, Verdict};
use crate::base::stats::{Log10, binomial_tail};
use crate::base::thresholds::{LEAST_FOLD, REAL_MARGIN};
use crate::formats::{counted, grouped};
use crate::report::answer::listed;
use crate::report::logo::Logo;
use crate::report::plot::{Axis, BLUE, GREY, ORANGE, Plot};
use crate::report::view::{Amendment, Card, Detail, Figure, fact};
use crate::report::{known_name, percent};

/// With fewer peaks, a verdict that finds nothing comes with a word of caution.
const FEW_PEAKS: u64 = 100;
/// The other families whose evidence a card gives. `families.tsv` has them all.
const MOST_LISTED: usize = 4;

/// Whether the plain count of sites, with nothing allowed for, would have made the family a finding.
fn is_hinted(sample: &Sample, family: &Family) -> bool {
    let (expected, null) = (family.expected, REAL_MARGIN * family.expected);
    sample.share_of(family.with_site) >= LEAST_FOLD * expected
        && null > 0.0
        && binomial_tail(family.with_site, sample.peaks, null).is_significant()
}

/// Where the sites of a family lie around the summits.
fn positions(sample: &Sample, family: &Family) -> Figure {
    let per_peak = |&count: &u32| 100.0 * f64::from(count) / sample.tested.max(1) as f64;
    let (heights, half) = (
        Vec::from_iter(family.positions.iter().map(per_peak)),
        f64::from(sample.window.max(2)) / 2.0,
    );
    let colour = if family.central.is_none() {
        GREY
    } else if family.is_own {
        BLUE
    } else {
        ORANGE
    };
    let x = Axis { label: "bp from the summit", range: -half..half };
    Plot::new(x, Axis::covering("sites in 100 peaks", heights.iter().copied()))
        .sized(220.0, 140.0)
        .bars(&heights, |_| colour)
        .finish(&format!("Position: {}", family.name))
}

impl Survey {
    pub(super) fn baseline(&self) -> &'static str {
        if self.open.is_some() { "other open peaks" } else { "shuffles" }
    }

    /// Such as "58% of its peaks have one, against 14% of other open peaks".
    fn shares(&self, sample: &Sample, family: &Family) -> String {
        let [own, expected] = [sample.share_of(family.with_site), family.expected].map(percent);
        format!("{own} of its peaks have one, against {expected} of {}", self.baseline())
    }

    /// The samples that have many of this one's summits, each with its share, the greatest first.
    fn sharers(&self, at: usize) -> Vec<String> {
        let mut pairs = Vec::from_iter(self.pairs_of(at));
        pairs.retain(|pair| pair.is_notable() && pair.relation() != Some(Relation::Replicates));
        pairs.sort_by(|a, b| b.share().total_cmp(&a.share()));
        pairs
            .iter()
            .map(|pair| format!("{} ({})", pair.samples()[1].name, percent(pair.share())))
            .collect()
    }

    pub(super) fn related(&self, at: usize, relation: Relation) -> Vec<&str> {
        let pairs = self.pairs_of(at).filter(|pair| pair.relation() == Some(relation));
        pairs.map(|pair| pair.samples()[1].name.as_str()).collect()
    }

    /// The verdict with its reasons. The last sentence has no full stop.
    pub(super) fn statement(&self, at: usize) -> String {
        let sample = &self.samples[at];
        let Sample { name, factor, .. } = sample;
        let Some(verdict) = sample.verdict else {
            let fault = sample.fault.as_deref().unwrap_or_default();
            return format!("{name} was not judged. {}", fault.trim_end_matches('.'));
        };
        let (main, own) = (sample.standing().next(), sample.own());
        let binder = if name.eq_ignore_ascii_case(factor) { "its factor" } else { factor };
        let gathers = |family: &Family| {
            let (name, shares) = (&family.name, self.shares(sample, family));
            // A family's name need not show that the factor is in it.
            let sites = match family.is_own && !factor.to_uppercase().contains(&name.to_uppercase())
            {
                true => format!("sites of its family, {name},"),
                false => format!("{name} sites"),
            };
            format!("{sites} gather at the summits, and {shares}")
        };
        let nothing = match self.open {
            Some(_) => "no motif both stands out against open peaks and gathers at the summits",
            None => "no motif gathers at the summits",
        };
        let mut sentences = vec![match (verdict, main, own) {
            (Verdict::Direct, _, Some(own)) => {
                format!("{name} shows direct binding by {binder}: {}", gathers(own))
            }
            (Verdict::Indirect, Some(main), _) => format!(
                "{name} shows no direct binding by {binder}, which may bind through another factor: {}",
                gathers(main)
            ),
            (Verdict::LikeOpenChromatin, ..) => format!(
                "{name} looks like open chromatin, as a failed ChIP does: no motif stands out against the cell's other open peaks"
            ),
            (Verdict::UnknownFactor, ..) => {
                let reason = match factor.is_empty() {
                    true => format!("{name} is not named for a factor with a known motif"),
                    false => {
                        format!("{name} cannot be checked, as the library has no motif of {factor}")
                    }
                };
                format!("{reason}; {}", main.map_or(nothing.into(), gathers))
            }
            _ => format!("{name} shows no sign of binding by {binder}: {nothing}"),
        }];
        if let Some(main) = main.filter(|main| verdict == Verdict::Direct && !main.is_own) {
            sentences.push(format!(
                "{} sites stand out more: {}",
                main.name,
                self.shares(sample, main)
            ));
        }
        match own.filter(|own| own.central.is_none()) {
            Some(Family { name, beyond_open: Some(_), .. }) => sentences.push(format!(
                "{name} sites are commoner than in open peaks, but not at the summits"
            )),
            Some(own) if verdict == Verdict::Indirect && is_hinted(sample, own) => {
                sentences.push(format!(
                    "{} sites fail the tests, yet {}, so weak direct binding is not ruled out",
                    own.name,
                    self.shares(sample, own)
                ))
            }
            _ => {}
        }
        if verdict == Verdict::LikeOpenChromatin && self.is_of_analyze() {
            sentences.push("Any motifs below are those of the cell's open chromatin".into());
        }
        let sharers = self.sharers(at);
        if verdict == Verdict::Indirect && !sharers.is_empty() {
            let sharers = Vec::from_iter(sharers.iter().map(String::as_str));
            sentences.push(format!("It shares its summits with {}", listed(&sharers)));
        }
        match &sample.doubt {
            Some(doubt) => sentences.push(format!("It {doubt}")),
            None if main.is_none() && self.open.is_none() => {
                sentences.push("Peaks of another assembly would look the same".into())
            }
            None => {}
        }
        if verdict != Verdict::Direct && sample.tested < FEW_PEAKS {
            sentences.push(format!(
                "With only {}, a weak motif may be missed",
                counted(sample.tested, "peak")
            ));
        }
        if self.open.is_none() && main.is_some() {
            sentences.push("Without the cell's open peaks, it cannot be told whether any open chromatin would show the same".into());
        }
        sentences.join(". ")
    }

    fn evidence(&self, sample: &Sample, family: &Family) -> (String, String) {
        let test = |evalue: Option<Log10>, what: &str| match evalue {
            Some(evalue) => format!("{what} (E\u{a0}=\u{a0}{evalue:.0})"),
            None => format!("not {what}"),
        };
        let tests = match (self.open, family.beyond_open) {
            (None, _) => test(family.central, "central"),
            (_, None) => test(None, "enriched"),
            _ => format!(
                "{}, {}",
                test(family.beyond_open, "enriched"),
                test(family.central, "central")
            ),
        };
        let [own, expected] = [sample.share_of(family.with_site), family.expected].map(percent);
        let label =
            format!("{} family: {}", if family.is_own { "Own" } else { "Other" }, family.name);
        (label, format!("{own} against {expected}; {tests}"))
    }

    /// `is_stated` is whether the report's answer has its statement already.
    pub(super) fn card(&self, at: usize, is_stated: bool) -> Card {
        let sample = &self.samples[at];
        let source = if sample.is_factor_given { "as given" } else { "from the name" };
        let mut facts = vec![match sample.factor.as_str() {
            "" => fact("Factor", "none known"),
            factor => fact("Factor", format!("{factor}, {source}")),
        }];
        let in_open = sample.in_open.map(|share| format!(", {} in open peaks", percent(share)));
        facts.push(fact("Peaks", grouped(sample.peaks) + &in_open.unwrap_or_default()));
        let own = sample.families.iter().filter(|family| family.is_own);
        let others = || sample.standing().filter(|family| !family.is_own);
        let families = own.chain(others().take(MOST_LISTED));
        facts.extend(families.map(|family| self.evidence(sample, family)));
        let rest = Vec::from_iter(others().skip(MOST_LISTED).map(|one| one.name.as_str()));
        facts.extend((!rest.is_empty()).then(|| fact("Further families", listed(&rest))));
        let [own, other, none] = sample.by_site().map(percent);
        let by_site = match (sample.own(), sample.standing().next()) {
            (Some(_), _) => Some(format!("{own} its own, {other} only another's, {none} none")),
            (_, Some(_)) => Some(format!("{other} one of these families', {none} none")),
            _ => None,
        };
        facts.extend(by_site.map(|shares| fact("Peaks by site", shares)));
        let sharers = self.sharers(at);
        let lists = [
            ("Replicates", self.related(at, Relation::Replicates)),
            ("Same factor, other peaks", self.related(at, Relation::Discordant)),
            ("Shares summits with", sharers.iter().map(String::as_str).collect()),
        ];
        facts.extend(
            lists
                .iter()
                .filter(|list| !list.1.is_empty())
                .map(|(label, names)| fact(label, listed(names))),
        );

        // The factor's own motif is drawn only where the peaks have it.
        let own = sample.own().filter(|own| own.central.is_some());
        let other = sample.standing().next().filter(|main| !main.is_own);
        let shown = Vec::from_iter(own.into_iter().chain(other));
        let logo = |family: &&Family| Logo::new(&known_name(&family.motif), &family.motif.matrix);
        let first = shown.first().copied().or(sample.own());
        let is_second = |family: &&Family| Some(*family) != first;
        let detail = other.into_iter().chain(sample.own()).find(is_second).map(|second| Detail {
            title: format!("The sites of {}", second.name),
            logo: Some(logo(&second)),
            figures: vec![positions(sample, second)],
            ..Detail::default()
        });
        let key =
            if sample.name.contains(',') { (at + 1).to_string() } else { sample.name.clone() };
        let verdict = sample.verdict.map_or("not judged", Verdict::word).replace('-', " ");
        let is_direct = sample.verdict == Some(Verdict::Direct);
        Card {
            title: sample.name.clone(),
            subtitle: if is_direct { verdict.clone() } else { String::new() },
            caveat: (!is_direct).then_some(verdict),
            lead: (!is_stated).then(|| self.statement(at) + "."),
            logo: shown.first().map(logo).unwrap_or_default(),
            facts,
            figures: Vec::from_iter(first.map(|family| positions(sample, family))),
            detail: detail.unwrap_or_default(),
            motif: shown.first().map(|family| family.motif.clone()),
            sample: (!is_stated).then_some(at),
            amendment: Some(Amendment {
                label: "Factor".into(),
                setting: FACTOR.into(),
                key,
                value: sample.factor.clone(),
            }),
            ..Card::default()
        }
    }
}
