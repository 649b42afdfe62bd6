//! From candidates to the report's pairs: adding the pairs of discovered motifs, naming the boxes,
//! and leaving out what only says the same again.

use super::partners::{MOST_DISCOVERED, Part, Partners, among_discovered, beside_main, discovered};
use super::search::Searched;
use super::stored::{Pair, PairBox, PairSite, Pairs};
use crate::Result;
use crate::analyses::discover::stored::Discovery;
use crate::base::motif::compare::{Match, Targets};
use crate::base::motif::similarity::correlation;
use crate::base::motif::{Matrix, Motif, naming};
use crate::base::seq::{Strand, central};
use crate::base::tasks::Host;
use crate::base::thresholds::{
    LEAST_AT_GAP, LEAST_PART_LIKENESS, SAME_MOTIF, SEVERAL_GAPS, SHORTEST_SPACER,
};
use crate::formats::{counted, grouped};
use crate::job::input::Study;
use crate::motifs::compare::closest;
use crate::motifs::modules::model::Model;
use crate::motifs::modules::placement::Rules;
use crate::motifs::modules::scoring::Scoring;
use crate::motifs::pairs::describe::{Description, FLANK, PatternSite};
use crate::motifs::pairs::sets::Candidate;
use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::sync::Arc;

/// The report keeps this many sites of each pattern, which bounds its size.
const LISTED_SITES: usize = 5000;
/// A box is compared with known motifs without the flanking columns that hold less than this.
const LEAST_EDGE_BITS: f64 = 0.25;

/// The known motif that covers most of every box, where one spacing holds many of the sites. Motifs
/// have many chance sites, so for them a preferred gap is enough.
fn spanning(
    found: &Description,
    is_motifs: bool,
    matches: &[Match],
    library: &[Motif],
) -> Option<Motif> {
    let (gaps, sites, matrix) = &found.mode;
    let is_preferred = is_motifs && !found.spacing.preferred.is_empty();
    let matches = matches.iter().filter(|known| known.evalue.is_significant());
    let mut spanning = matches.filter(|known| {
        let covered = known.placement.overlap(matrix.width(), library[known.target].matrix.width());
        let mut start = FLANK as usize;
        found.boxes.iter().zip(gaps.iter().chain([&0])).all(|(letters, &gap)| {
            let columns = start..start + letters.width() - 2 * FLANK as usize;
            start = columns.end + gap as usize;
            2 * columns.clone().filter(|column| covered.contains(column)).count() > columns.len()
        })
    });
    spanning
        .next()
        .filter(|_| *sites as f64 >= LEAST_AT_GAP * found.sites.len() as f64 || is_preferred)
        .map(|known| library[known.target].clone())
}

/// In genome coordinates, where the sequence has them.
fn placed(site: &PatternSite, step: usize, study: &Study) -> PairSite {
    let index = site.sequence * step;
    let record = &study.loaded.records[study.kept[index]];
    let trimmed = central(study.bound.span(index).len(), study.scopes[0].longest()).start;
    let (offset, width) = (trimmed as u64 + u64::from(site.span.start), site.span.len() as u64);
    let (sequence, start, flip) = match &record.locus {
        Some(locus) => (locus.chromosome.clone(), locus.start_of(offset, width), locus.reverse),
        None => (record.name.clone(), offset, false),
    };
    PairSite {
        sequence,
        start,
        end: start + width,
        reverse: site.reverse != flip,
        gaps: site.gaps.clone(),
    }
}

pub async fn list(
    host: &dyn Host,
    searched: Searched<'_>,
    study: &Study,
    (library, targets): (&[Motif], Arc<Targets>),
    discovery: Option<&Discovery>,
    enriched: &[&Motif],
) -> Result<Pairs> {
    let Searched { settings, sets, step, candidates, how } = searched;
    let mut all = among_discovered(host, settings, discovery, &sets).await?;
    all.extend(beside_main(host, settings, discovery, enriched, &sets).await?);
    let leading = all.len();
    all.extend(candidates.into_iter().map(|candidate| Partners {
        candidate,
        parts: Vec::new(),
        composite: None,
    }));

    let core = |letters: &Matrix| letters.slice(letters.informative(LEAST_EDGE_BITS));
    let queries: Vec<Matrix> = (all.iter().map(|found| &found.candidate.description))
        .flat_map(|found| [found.mode.2.clone()].into_iter().chain(found.boxes.iter().map(core)))
        .collect();
    let matches = closest(host, "Naming the pairs", &queries, targets, naming::CANDIDATES).await?;
    let mut queried = queries.into_iter().zip(matches).map(|(matrix, matches)| {
        let matches = naming::ranked(&matrix, matches, library);
        (matrix, matches)
    });
    let pair = |Partners { candidate, parts, composite }| {
        let Candidate {
            components,
            fixed_gap,
            any_orientation,
            quorum,
            expected,
            evalue,
            description,
        } = candidate;
        let of_whole = queried.next().map(|whole| whole.1).unwrap_or_default();
        let parts_of = spanning(&description, !parts.is_empty(), &of_whole, library)
            .filter(|_| settings.pair.is_none());
        let Description { boxes, spacing, mode, sites } = description;
        let known_composite =
            parts_of.as_ref().map(naming::family).filter(|name| name.contains("::"));
        // Many families share a half-site, so a known composite is the better guide to whose it is.
        let is_overruled =
            composite.is_some() && known_composite.is_some() && composite != known_composite;
        let named = |(index, (matrix, matches)): (usize, (Matrix, Vec<Match>))| {
            let best = matches
                .first()
                .filter(|best| naming::gives_name(&matrix, best.evalue, &library[best.target]));
            let known = best.map(|best| best.with_target(library[best.target].clone()).into());
            let part = || naming::part_of(&matrix, parts_of.as_ref()?, library);
            let (motif, name) =
                parts.get(index).cloned().map(|Part { motif, title }| (motif, title)).unzip();
            let name = name.filter(|_| !is_overruled || motif != Some(None));
            let alike = || {
                let mut all = discovered(discovery).map(|(found, _)| &found.motif);
                all.find(|motif| correlation(&matrix, &motif.matrix, study.strand).0 >= SAME_MOTIF)
            };
            let motif = motif.unwrap_or_else(|| Some(alike()?.id.clone()));
            PairBox { name: name.or_else(part), motif, known, matrix }
        };
        let rules = Rules {
            needed: components.len(),
            ordered: !any_orientation,
            two_strands: !study.strand.is_given(),
            stranded: !any_orientation,
            max_distance: Some(settings.max_gap),
            first_gap: fixed_gap,
            window: None,
        };
        let name = components
            .iter()
            .map(|component| component.name.as_str())
            .collect::<Vec<_>>()
            .join("-");
        Pair {
            model: Model {
                name,
                alternatives: vec![components],
                rules,
                scoring: Scoring::default(),
            }
            .into(),
            quorum,
            expected,
            evalue,
            significant: evalue.is_significant(),
            boxes: queried.by_ref().take(boxes.len()).enumerate().map(named).collect(),
            spacing: spacing.into(),
            mode_gaps: mode.0,
            mode_sites: mode.1,
            mode: mode.2,
            composite: known_composite.or(composite),
            parts_of,
            site_count: sites.len(),
            sites: sites.iter().take(LISTED_SITES).map(|site| placed(site, step, study)).collect(),
        }
    };
    let mut patterns: Vec<Pair> = all.into_iter().map(pair).collect();
    let mut words = patterns.split_off(leading);
    // What a known motif spans is a part of the main motif, and no partner.
    patterns.retain(|pair| pair.composite.is_none() || !pair.is_one_motif());
    let leading = patterns.len();
    // The halves of one motif are no news, unless they also lie at other distances.
    let order = |pair: &Pair| (!pair.significant, pair.is_one_motif() && !has_several_gaps(pair));
    words.sort_by(|a, b| order(a).cmp(&order(b)).then(a.evalue.total_cmp(&b.evalue)));
    for pair in words {
        if patterns.len() < leading + settings.patterns as usize
            && !is_told(&pair, &patterns, discovery, study.strand)
        {
            patterns.push(pair);
        }
    }
    if discovery.is_some() {
        keep_one_of_each_element(&mut patterns);
    }
    patterns.sort_by_key(|pair| !pair.significant);

    let (scope, count) = (&study.scopes[0], sets.data.sets.bound.count());
    let tried = discovered(discovery).take(MOST_DISCOVERED).count();
    let summary = format!(
        "{}{how} in {}{}{} sequences, on {}, with gaps of 0 to {} bp.{}",
        if tried > 1 {
            format!("Every two of {} were tested. ", counted(tried, "discovered motif"))
        } else {
            String::new()
        },
        scope.width.map_or(String::new(), |width| format!("the central {width} bp of ")),
        if step > 1 { "an even sample of " } else { "" },
        grouped(count),
        study.strand.phrase(),
        settings.max_gap,
        if sets.data.sets.is_real() {
            format!(" A pair must also be commoner than in {}.", scope.control_name())
        } else {
            String::new()
        },
    );
    Ok(Pairs { summary, sequences: count, patterns })
}

/// Words, discovered motifs and half-sites may all describe one element, each with a gap of its own.
/// Of the pairs whose sites at their preferred gap mostly coincide, the best named one stays.
fn keep_one_of_each_element(patterns: &mut Vec<Pair>) {
    fn at_gap(pair: &Pair) -> impl Iterator<Item = &PairSite> {
        let is_kept = pair.significant && !pair.spacing.preferred.is_empty();
        pair.sites.iter().filter(move |site| is_kept && site.gaps == pair.mode_gaps)
    }
    let merit = |pair: &Pair| {
        (pair.composite.is_some() && pair.parts_of.is_some(), pair.composite.is_some())
    };
    let mut order = Vec::from_iter(0..patterns.len());
    order.sort_by_key(|&at| Reverse(merit(&patterns[at])));
    let (mut taken, mut is_kept) = (BTreeSet::new(), vec![true; patterns.len()]);
    for at in order {
        let is_taken = |site: &&PairSite| {
            let (name, reach) = (site.sequence.as_str(), (site.end - site.start) / 2);
            let middle = site.start + reach;
            taken.range((name, middle - reach / 2)..=(name, middle + reach / 2)).next().is_some()
        };
        is_kept[at] =
            2 * at_gap(&patterns[at]).filter(is_taken).count() <= at_gap(&patterns[at]).count();
        if is_kept[at] && patterns[at].composite.is_some() {
            taken.extend(
                patterns[at]
                    .sites
                    .iter()
                    .map(|site| (site.sequence.as_str(), site.start.midpoint(site.end))),
            );
        }
    }
    let mut is_kept = is_kept.into_iter();
    patterns.retain(|_| is_kept.next().unwrap_or(true));
}

/// Whether a pattern of words only says again what a discovered motif or a listed pair has said.
fn is_told(words: &Pair, listed: &[Pair], discovery: Option<&Discovery>, strand: Strand) -> bool {
    let are_alike = |a: &Matrix, b: &Matrix| correlation(a, b, strand).0 >= SAME_MOTIF;
    let is_same_pair = |other: &Pair| {
        let has = |ours: &PairBox| {
            other.boxes.iter().any(|theirs| are_alike(&ours.matrix, &theirs.matrix))
        };
        let spanned = |pair: &Pair| pair.parts_of.as_ref().map(naming::family);
        !other.model.rules.ordered && words.boxes.iter().all(has)
            || words.parts_of.is_some() && spanned(words) == spanned(other)
    };
    // A gap whose letters are alike from site to site is no spacer.
    let has_spacer = words.mode_gaps.iter().any(|&gap| gap >= SHORTEST_SPACER)
        && words.mode.consensus().trim_matches('N').contains(&"N".repeat(SHORTEST_SPACER as usize));
    let is_unbroken = words.parts_of.is_none() && !has_spacer;
    // Words give one spelling of a site, which is far sharper than its matrix.
    let spells =
        |motif: &Motif| correlation(&words.mode, &motif.matrix, strand).0 >= LEAST_PART_LIKENESS;
    let is_motif = words.is_one_motif()
        || is_unbroken && discovered(discovery).any(|(found, _)| spells(&found.motif));
    let is_news = words.composite.is_some() && listed.iter().all(|other| other.parts_of.is_none());
    discovery.is_some()
        && !is_news
        && (listed.iter().any(is_same_pair) || is_motif && !has_several_gaps(words))
}

fn has_several_gaps(pair: &Pair) -> bool {
    pair.spacing.preferred.len() >= SEVERAL_GAPS
}
