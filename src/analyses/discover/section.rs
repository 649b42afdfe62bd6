//! The section, the files and the citations of `discover`.

use super::settings::Method;
use super::stored::{self, Discovered, Discovery, Excess, Preference};
use super::{peaks, xprime_figures};
use crate::analyses::compare::section::{GUPTA, aligned};
use crate::base::motif::similarity::Placement;
use crate::base::seq::Strand;
use crate::base::stats::Log10;
use crate::formats::grouped;
use crate::formats::motifs::{MotifFormat, write_meme};
use crate::job::settings::{Choice, Values, method_of};
use crate::job::{FactorList, Finding, OutputFile, Step, repeats_section};
use crate::report::answer::Headline;
use crate::report::factors::{Claim, Kind};
use crate::report::logo::Logo;
use crate::report::plot::{Axis, BLUE, GREY, Plot};
use crate::report::stored::Member;
use crate::report::table::{Cell, Table};
use crate::report::view::{Card, Detail, Figure, Listing, Section, fact};
use crate::report::{distinct_names, known_name, percent};

pub const ZHANG: &str = "Zhang Z (2013). Study of protein-DNA interaction using new generation data. Thesis, National University of Singapore.";
const ZHOU: &str = "Zhou W (2012). XPRIME-EM: eliciting expert prior information for motif exploration using the expectation-maximization algorithm. Thesis, Brigham Young University.";
const TAKUSAGAWA: &str = "Takusagawa K (2003). Negative information for motif discovery. Thesis, Massachusetts Institute of Technology.";
/// A bin with less than this share of the fullest one's positions is too noisy to scale up.
const LEAST_ROOM: f64 = 0.3;

impl Finding for Discovery {
    fn section(&self) -> Option<Section> {
        Some(section(self))
    }

    fn add_factors(&self, factors: &mut FactorList) {
        for (index, found) in self.motifs.iter().enumerate().filter(|(_, found)| found.significant)
        {
            let home = found.part_of.as_ref().and_then(|id| factors.with_motif(id));
            factors.add(home, found.name(), Member::new(Kind::Discovered, index, &found.motif.id));
        }
    }

    fn files(&self, settings: &Values) -> Vec<OutputFile<'_>> {
        let words = (method_of(settings) == Method::Words.word())
            .then(|| OutputFile::table("words.tsv", || word_table(self.motifs.iter())));
        let matrices = MotifFormat::ALL.map(|format| {
            OutputFile::new(format!("motifs.{}", format.extension()), move || motifs(self, format))
        });
        [OutputFile::table("motifs.tsv", || table(self))]
            .into_iter()
            .chain(words)
            .chain(matrices)
            .chain(peaks::files(self))
            .collect()
    }

    fn rows(&self, key: &str) -> Option<crate::report::rows::Rows<'_>> {
        peaks::rows(self, key)
    }

    fn methods(&self, settings: &Values) -> Vec<Step<'_>> {
        let (sentence, reference) = match Method::named(method_of(settings)) {
            Some(Method::Xprime) => ("Motifs were discovered by XPRIME's EM (Zhou 2012).", ZHOU),
            Some(Method::Gibbs) => {
                ("Motifs were discovered by XPRIME's Gibbs sampler (Zhou 2012).", ZHOU)
            }
            Some(Method::Words) => (
                "Motifs were discovered by counting words against negative regions (Takusagawa 2003).",
                TAKUSAGAWA,
            ),
            Some(Method::Seme) | None => ("Motifs were discovered by SEME (Zhang 2013).", ZHANG),
        };
        let naming = "Discovered motifs were named by comparison with known ones, at an E-value below 0.05 (Gupta et al. 2007).";
        let is_named =
            !self.one_strand || self.motifs.iter().any(|found| !found.matches.is_empty());
        let mut steps = vec![Step { sentence, detail: &self.summary, reference: Some(reference) }];
        steps.push(crate::job::ONE_MODEL);
        // XPRIME lists its sites by their posterior.
        let is_fitted =
            matches!(Method::named(method_of(settings)), Some(Method::Xprime | Method::Gibbs));
        steps.extend((!is_fitted).then_some(crate::job::A_SITE));
        steps.extend(is_named.then_some(Step {
            sentence: naming,
            detail: "",
            reference: Some(GUPTA),
        }));
        steps
    }
}

fn motifs(discovery: &Discovery, format: MotifFormat) -> String {
    let all = discovery.motifs.iter();
    match format {
        MotifFormat::Meme => write_meme(
            all.map(|found| (&found.motif, Some(found.evalue))),
            &discovery.background,
            Strand::given_if(discovery.one_strand),
        ),
        _ => format.write(&all.map(|found| found.motif.clone()).collect::<Vec<_>>()),
    }
}

fn table(discovery: &Discovery) -> Table {
    let yes = |is: bool| Cell::text(if is { "yes" } else { "no" });
    let row = |found: &Discovered| {
        let (measures, best) = (&found.assessment, found.best_match());
        let excess = |of: fn(&Excess) -> f64| {
            measures.excess.as_ref().map_or(Cell::text(""), |all| Cell::fixed(of(all), 4))
        };
        vec![
            Cell::text(&found.motif.id),
            Cell::text(&found.consensus),
            Cell::whole(found.motif.matrix.width()),
            Cell::chance(found.evalue),
            yes(found.significant),
            Cell::fixed(found.motif.sites, 0),
            Cell::fixed(measures.share, 4),
            Cell::fixed(measures.control_share, 4),
            Cell::chance(Log10::of(measures.site_pvalue)),
            Cell::fixed(measures.auc, 4),
            Cell::fixed(measures.zscore, 1),
            yes(found.position.significant),
            Cell::chance(found.position.pvalue),
            yes(found.rank.significant),
            Cell::chance(found.rank.pvalue),
            Cell::text(best.map_or("", |best| &best.target.id)),
            Cell::text(best.map_or("", |best| &best.target.name)),
            best.map_or(Cell::text(""), |best| Cell::chance(best.evalue)),
            Cell::text(found.motif.name.trim_end_matches("-like")),
            Cell::text(found.scope.as_deref().unwrap_or_default()),
            Cell::text(found.started_from.as_deref().unwrap_or_default()),
            found
                .in_repeats
                .as_ref()
                .map_or(Cell::text(""), |repeats| Cell::fixed(repeats.share, 4)),
            Cell::text(
                found
                    .in_repeats
                    .as_ref()
                    .and_then(|repeats| repeats.mostly.as_deref())
                    .unwrap_or_default(),
            ),
            excess(|excess| excess.share),
            excess(|excess| excess.lower),
            excess(|excess| excess.upper),
        ]
    };
    let columns = "motif_id consensus width evalue significant sites share control_share site_pvalue auc zscore \
        position_preference position_pvalue rank_preference rank_pvalue match_id match_name match_evalue \
        family searched started_from repeat_share mostly_in excess excess_lower excess_upper";
    Table::new("motifs", columns, discovery.motifs.iter().map(row)).with_optional(
        "likely_factor",
        discovery.motifs.iter().map(|found| found.likely_factor.as_deref()),
    )
}

fn section(discovery: &Discovery) -> Section {
    let significant = discovery.motifs.iter().filter(|found| found.significant).count();
    Section {
        title: "Discovered motifs".into(),
        summary: discovery.summary.clone(),
        headline: discovery.motifs.first().filter(|first| first.significant).map(|first| headline(first, discovery)),
        claims: Some(Kind::Discovered),
        verdict: (significant == 0)
            .then(|| "No motif is significant. More sequences, or narrower windows around the summits, may help.".into()),
        cards: discovery.motifs.iter().enumerate().map(|(at, found)| card(found, at, discovery)).collect(),
        leading: significant,
        tables: peaks::listings(discovery).chain([Listing::new("All discovered motifs", table(discovery))]).collect(),
        ..Section::default()
    }
}

/// What a reader must know before quoting the motif.
fn lead(found: &Discovered) -> Option<String> {
    let origin = found.started_from.as_ref().map(|id| {
        format!("Not de novo: it was grown from the known motif {id}, whose enrichment gives its E-value.")
    });
    let lent = found
        .named_for
        .as_ref()
        .filter(|_| origin.is_none())
        .map(|id| format!("It is named for the known motif {id}, which marks the same sites."));
    let part =
        found.part_of.as_ref().map(|id| format!("It is a further part of the site of motif {id}."));
    let partial = found
        .matches
        .first()
        .filter(|best| best.evalue.is_significant() && found.motif.name.is_empty());
    let partial = partial.map(|best| {
        format!("Only a part of it is like a known motif, {}.", known_name(&best.target))
    });
    let unsettled = found.chain().filter(|chain| chain.disagrees()).map(|_| {
        "The sampler's chains disagree, so do not rely on this matrix or its intervals. Try a longer burn-in and more sweeps.".into()
    });
    let sentences: Vec<String> =
        [unsettled, origin, lent, part, partial, repeats_section::lead(found.in_repeats.as_ref())]
            .into_iter()
            .flatten()
            .collect();
    (!sentences.is_empty()).then(|| sentences.join(" "))
}

fn shares(found: &Discovered) -> [String; 2] {
    [found.assessment.share, found.assessment.control_share].map(percent)
}

fn has_promoters(discovery: &Discovery) -> bool {
    discovery.peaks.as_ref().is_some_and(|list| list.are_promoters)
}

fn headline(found: &Discovered, discovery: &Discovery) -> Headline {
    let [share, control] = shares(found);
    let noun = if has_promoters(discovery) { "promoters" } else { "sequences" };
    let repeats = found.in_repeats.as_ref().and_then(|repeats| repeats.mostly.as_ref());
    Headline::of_first_card(format!(
        "The main motif is {}: it is in {share} of the {noun}, against {control} of the control{}",
        found.name(),
        repeats.map_or(String::new(), |kind| format!(", but mostly within {kind}")),
    ))
}

fn claim(found: &Discovered, table: Option<usize>) -> Claim {
    let [share, control] = shares(found);
    let text = format!("{share} (control {control}), E = {:.0}", found.evalue);
    Claim { kind: Kind::Discovered, text, table }
}

/// In points of the share, with its 95% interval.
fn excess(&Excess { share, lower, upper }: &Excess) -> String {
    let decimals = usize::from(upper < 0.1);
    let [share, lower, upper] = [share, lower, upper].map(|share| 100.0 * share);
    format!("{share:.decimals$} points ({lower:.decimals$} to {upper:.decimals$})")
}

/// Names the third with the most sites for its room. The fourth name is for both outer thirds.
fn preferred<'a>(preference: &Preference, names: [&'a str; 4]) -> &'a str {
    let (mut sums, count) = ([[1.0; 2]; 3], preference.observed.len());
    for (bin, (seen, room)) in preference.observed.iter().zip(&preference.expected).enumerate() {
        let sum = &mut sums[(2 * bin + 1) * 3 / (2 * count)];
        *sum = [sum[0] + seen, sum[1] + room];
    }
    let [first, middle, last] = sums.map(|[seen, room]| seen / room);
    let (high, low) = (first.max(last) - middle, first.min(last) - middle);
    match () {
        _ if high <= 0.0 => names[1],
        _ if low >= high / 3.0 => names[3],
        _ => names[if first > last { 0 } else { 2 }],
    }
}

fn card(found: &Discovered, at: usize, discovery: &Discovery) -> Card {
    let (measures, best) = (&found.assessment, found.best_match());
    let logo = |matches: usize| {
        aligned(
            "Discovered",
            &found.motif,
            found.matches.iter().take(matches).map(|known| (&known.target, known)),
        )
    };
    let further = found.matches.iter().skip(1).filter(|other| other.qvalue.is_significant());
    let also = distinct_names(
        best.map_or("", |best| best.target.label()),
        further.map(|other| other.target.label()),
    );
    let half = discovery.length as f64 / 2.0;
    let (origin, sides) = match has_promoters(discovery) {
        true => (
            "bp from the gene's start",
            [
                "before the gene",
                "near the gene's start",
                "within the gene",
                "on both sides of the gene's start",
            ],
        ),
        false => (
            "bp from the centre",
            ["left of centre", "central", "right of centre", "on both sides of the centre"],
        ),
    };
    let place = |preference: &Preference, names| match preference.significant {
        true => format!("{}, p = {:.0}", preferred(preference, names), preference.pvalue),
        false => "no preference".into(),
    };
    let card = Card {
        title: Some(found.motif.name.clone()).filter(|name| !name.is_empty()).unwrap_or(
            if found.matches.is_empty() { "Unnamed motif" } else { "No known match" }.into(),
        ),
        subtitle: found.consensus.clone(),
        caveat: (!found.significant).then(|| "not significant".into()),
        lead: lead(found),
        logo: logo(usize::from(best.is_some())),
        facts: vec![
            fact("E-value", format!("{:.1}", found.evalue)),
            fact(
                "Sequences",
                format!(
                    "{} (control {})",
                    percent(measures.share),
                    percent(measures.control_share)
                ),
            ),
            fact("Position", place(&found.position, sides)),
            fact(
                "Rank",
                place(&found.rank, ["top ranks", "middle ranks", "low ranks", "top and low ranks"]),
            ),
            fact("AUC", format!("{:.3}", measures.auc)),
        ]
        .into_iter()
        .chain(measures.excess.iter().map(|all| fact("Excess", excess(all))))
        .chain(found.scope.iter().map(|scope| fact("Measured in", scope)))
        .chain((!also.is_empty()).then(|| fact("Also like", also.join(", "))))
        .collect(),
        figures: vec![
            histogram("Position", &found.position, Axis { label: origin, range: -half..half }),
            histogram(
                "Rank",
                &found.rank,
                Axis { label: "rank, % from the first", range: 0.0..100.0 },
            ),
        ],
        detail: Detail {
            title: if found.matches.is_empty() { "" } else { "Closest known motifs" }.into(),
            logo: Some(logo(usize::MAX)),
            ..Detail::default()
        },
        motif: Some(found.motif.clone()),
        claim: found.significant.then(|| claim(found, discovery.peaks.as_ref().map(|_| at))),
        ..Card::default()
    };
    with_detail(card, found)
}

/// Adds what only the motif's own method gives.
fn with_detail(mut card: Card, found: &Discovered) -> Card {
    match &found.detail {
        None => {}
        Some(stored::Detail::Xprime(posterior)) => {
            if let Some(prior) = &posterior.prior {
                card.logo = Logo::new("Posterior", &found.motif.matrix).with(
                    "Prior",
                    prior,
                    Placement::default(),
                );
            }
            card.facts.insert(
                1,
                fact(
                    "Sites",
                    format!(
                        "{:.0}; 1 window in {}",
                        posterior.expected_sites,
                        grouped(posterior.proportion.recip() as u64)
                    ),
                ),
            );
            if let Some(chain @ stored::Chain { r_hat: Some(r_hat), .. }) = &posterior.chain {
                let verdict = if chain.disagrees() { "disagree" } else { "agree" };
                let chains = match chain.other_traces.len() {
                    0 => "the halves of one".into(),
                    others => (others + 1).to_string(),
                };
                card.facts
                    .insert(2, fact("Chains", format!("{chains} {verdict}; R-hat {r_hat:.2}")));
            }
            card.detail.figures = xprime_figures::figures(&found.motif.matrix, posterior);
            if posterior.chain.is_some() {
                // The sampler's own figures are why it was chosen, so they lead.
                card.figures.swap_with_slice(&mut card.detail.figures[..2]);
            }
            card.detail.title = "Dependence between columns, and closest known motifs".into();
        }
        Some(stored::Detail::Words(words)) => {
            card.facts.insert(
                0,
                fact(
                    "Best word",
                    format!(
                        "{}, in {} bound of {}",
                        words[0].word,
                        grouped(words[0].bound),
                        grouped(words[0].all)
                    ),
                ),
            );
            card.detail.table = Some(word_table([found].into_iter()));
            card.detail.title = "The words of this group, and closest known motifs".into();
        }
    }
    card
}

/// The p-values are before the correction for the number of words.
fn word_table<'a>(motifs: impl Iterator<Item = &'a Discovered>) -> Table {
    let rows = motifs.flat_map(|found| {
        let words =
            if let Some(stored::Detail::Words(words)) = &found.detail { &words[..] } else { &[] };
        words.iter().map(|word| {
            let optional = [word.sum_of_products, word.reweighted];
            let counts = [word.bound, word.all].map(Cell::whole);
            [Cell::text(&found.motif.id), Cell::text(&word.word)]
                .into_iter()
                .chain(counts)
                .chain([word.binomial, word.hypergeometric].map(Cell::chance))
                .chain(optional.map(|pvalue| pvalue.map_or(Cell::text(""), Cell::chance)))
                .collect()
        })
    });
    Table::new(
        "words",
        "motif_id word bound_regions all_regions binomial hypergeometric sum_of_products reweighted",
        rows,
    )
}

/// Bins differ in how many positions they offer, so each is scaled to the room of the fullest.
fn histogram(title: &str, preference: &Preference, x: Axis) -> Figure {
    let fullest = preference.expected.iter().copied().fold(0.0, f64::max);
    let scaled = |(seen, &room): (&f64, &f64)| {
        if room > LEAST_ROOM * fullest { seen * fullest / room } else { 0.0 }
    };
    let heights: Vec<f64> =
        preference.observed.iter().zip(&preference.expected).map(scaled).collect();
    let y = Axis::covering("sequences", heights.iter().copied().chain([fullest]));
    let colour = if preference.significant { BLUE } else { GREY };
    Plot::new(x, y)
        .bars(&heights, |_| colour)
        .reference(&vec![fullest; heights.len()], "no preference")
        .finish(title)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_histogram_is_named_for_its_whole_shape() {
        for (observed, expected) in [
            ([41., 20., 10., 10., 20., 40.], "both"),
            ([30., 15., 10., 10., 20., 44.], "both"),
            ([40., 20., 10., 10., 11., 12.], "left"),
            ([10., 10., 10., 10., 20., 40.], "right"),
            ([10., 20., 40., 40., 20., 10.], "central"),
        ] {
            let preference = Preference {
                observed: observed.into(),
                expected: vec![20.0; 6],
                pvalue: Log10::ONE,
                significant: true,
            };
            assert_eq!(preferred(&preference, ["left", "central", "right", "both"]), expected);
        }
    }
}
