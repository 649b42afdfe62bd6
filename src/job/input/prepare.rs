//! From a job's files to a `Study`: merging overlaps, masking repeats, and choosing what to search.

use super::bound::part_by_list;
use super::control::{Bound, ControlSource};
use super::evidence::{evidence_beside, has_room};
use super::loading::load_with_list;
use super::plan::{Focus, Plan};
use super::repeats::account;
use super::settings::Repeats;
use super::stored::RepeatReport;
use super::study::Control;
use super::{GenomeSlot, INPUT, Inputs, Loaded, Scope, SharedStretches, Study, capacity};
use crate::Result;
use crate::base::tasks::Host;
use crate::formats::{counted, grouped};
use crate::motifs::enrich::window::{self};
use crate::motifs::repeats::census::Census;
use crate::motifs::repeats::fixed::Fixed;
use crate::motifs::repeats::overlaps::{Common, Overlaps};
use crate::motifs::repeats::search::RepeatSearch;
use crate::motifs::repeats::{Kind, hide};
use std::collections::BTreeSet;

/// Refuses too many letters before the work. Merging never removes an earlier sequence, so the first ones can show
/// that too many letters would be left.
fn check_loaded(input: &str, loaded: &Loaded, plan: &Plan, focus: Focus) -> Result<()> {
    /// The first sequences have this many times the limit, as some of them will be merged.
    const SLACK: f64 = 1.25;
    let (all, most) = (&loaded.sequences, plan.most_searched);
    let width = focus.narrowest(all.median_length());
    let searched = |index: usize| all.span(index).len().min(width) as u64;
    let letters: u64 = (0..all.count()).map(searched).sum();
    let count = (SLACK * all.count() as f64 * most as f64 / letters.max(1) as f64) as usize;
    if count >= all.count() {
        return Ok(());
    }
    let loci = Vec::from_iter(loaded.records.iter().map(|record| record.locus.as_ref()));
    let first = Vec::from_iter((0..count).filter(|&index| has_room(all, index)));
    let kept = Overlaps::among(all, &loci, &first, plan.reading().windows.strand()).kept;
    match kept.into_iter().map(searched).sum::<u64>() > most {
        true => Err(capacity::too_much(input, all.count(), letters, most)),
        false => Ok(()),
    }
}

/// `parted` takes the place of the job's input and control.
pub async fn prepare(
    inputs: &mut Inputs<'_>,
    plan: Plan<'_>,
    parted: Option<(Loaded, Loaded)>,
    seed: u64,
    host: &dyn Host,
) -> Result<(Study, RepeatReport)> {
    let (settings, reading, input) = (plan.settings, plan.reading(), inputs.input);
    let (sets_repeats_apart, strand) =
        (settings.repeats == Repeats::Auto, reading.windows.strand());
    let mut genome = GenomeSlot::of(reading.windows);
    let ((mut loaded, genes), mut rest) = match parted {
        Some((loaded, rest)) => ((loaded, None), Some(rest)),
        None => (load_with_list(inputs, INPUT, input, reading, &mut genome)?, None),
    };
    let are_peaks = genome.is_open();
    let chromosomes = genome.chromosomes().to_vec();
    if let Some(list) = &settings.bound {
        let (listed, unlisted) = part_by_list(inputs, &loaded, list)?;
        (loaded, rest) = (listed, Some(unlisted));
    } else if let Some(genes) = genes.filter(|_| settings.control.is_none()) {
        rest = genes.unlisted(inputs, input, reading, &mut genome)?;
    }
    // A promoter's sites lie anywhere along it.
    let focus = if loaded.are_promoters && !matches!(plan.focus, Focus::Given(_)) {
        Focus::Whole
    } else {
        plan.focus
    };
    check_loaded(input, &loaded, &plan, focus)?;
    let has_control = rest.is_some();
    let fixed = Fixed::of(&loaded.sequences);
    let (mut bound, overlaps) = evidence_beside(&fixed, inputs, input, &loaded, reading.windows)?;
    let (shared_stretches, kept) =
        (SharedStretches::of(&loaded, &overlaps.repeated, strand), overlaps.kept);
    let mut source = ControlSource { settings, reading, genome, seed };
    let unmasked = Bound { loaded: &loaded, kept: &kept, sequences: &bound };
    let mut control = source.given(inputs, unmasked, rest)?;
    let common = control.as_ref().map(|all| Common::of(&bound, all, strand)).unwrap_or_default();
    if common.letters > 0 && !has_control {
        inputs.warn(format!(
            "The control overlaps {} of the input's {}. What they share counts on both sides.",
            grouped(common.count()),
            counted(bound.count(), "sequence")
        ));
    }
    let shared = common.letters as f64 / bound.letters() as f64;

    let search = RepeatSearch::new(host, &bound, strand);
    let repeats = search.find(&bound, &Common::default()).await?;
    if sets_repeats_apart {
        hide(&mut bound, &repeats);
    }
    let widths = focus.widths(&bound, are_peaks, strand);
    let masked = Bound { loaded: &loaded, kept: &kept, sequences: &bound };
    let mut drawn = if plan.draws_control && !has_control {
        source.by_default(inputs, masked, &widths, plan.most_drawn)?
    } else {
        Vec::new()
    };
    let mut controls = Vec::new();
    for set in control.iter_mut().chain(&mut drawn) {
        controls.push((search.find(set, &common).await?, set));
    }

    let first = widths[0].unwrap_or(usize::MAX);
    let theirs = controls.first().map(|(found, set)| Census::new(set, found, first));
    let census = Census::new(&bound, &repeats, first);
    let is_bound = |kind: &&Kind| census.is_bound(kind, theirs.as_ref());
    let bound_kinds: BTreeSet<Kind> = census.kinds.keys().filter(is_bound).cloned().collect();
    // A simple run that the factor binds is a motif like any other.
    let is_searched = |kind: &Kind| {
        !sets_repeats_apart || matches!(kind, Kind::Run(_)) && bound_kinds.contains(kind)
    };
    for (found, set) in controls {
        hide(set, found.iter().filter(|stretch| !is_searched(&stretch.kind)));
    }
    let bound_repeats = bound_kinds.iter().filter(|kind| !is_searched(kind)).cloned().collect();
    let mut study = Study {
        loaded,
        chromosomes,
        shared_stretches,
        bound,
        kept,
        control,
        shared,
        fixed,
        scopes: Vec::new(),
        sets_repeats_apart,
        repeats,
        bound_repeats,
        strand,
    };
    let mut bound = std::mem::take(&mut study.bound);
    study.restore(&mut bound, is_searched);
    study.bound = bound;
    let report = account(&study, [Some(&census), theirs.as_ref()], &bound_kinds);

    let mut drawn = drawn.into_iter();
    for (number, width) in widths.into_iter().enumerate() {
        let has_flanks = number == 0
            && plan.takes_flanks
            && settings.control.is_none()
            && !matches!(plan.focus, Focus::Given(_));
        let control = match (&study.control, drawn.next(), width) {
            (Some(_), ..) => Control::Given,
            (_, Some(windows), _) => Control::Genome(windows),
            (.., Some(width)) if has_flanks => Control::Flanks(window::flanks(&study.bound, width)),
            _ => Control::Shuffles,
        };
        study.scopes.push(Scope { width, control });
    }
    Ok((study, report))
}
