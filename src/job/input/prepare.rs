//! From a job's files to a `Study`: merging overlaps, masking repeats, and choosing what to search.

use super::{
    GenomeSlot, INPUT, Inputs, Loaded, Scope, SharedStretches, Study,
    bound::part_by_list,
    control::{Bound, ControlSource},
    evidence::evidence_beside,
    repeats::account,
    settings::{Reading, Repeats, StudySettings},
    stored::RepeatReport,
    study::Control,
    windows::load_with_list,
};
use crate::{
    Result,
    base::{
        seq::{Sequences, Strand},
        tasks::Host,
    },
    formats::{counted, grouped},
    motifs::{
        enrich::window::{self, CENTRE, LONG, WIDE},
        repeats::{
            Kind, census::Census, fixed::Fixed, hide, overlaps::Common, search::RepeatSearch,
        },
    },
};
use std::collections::BTreeSet;

/// The part of each sequence that a method searches.
#[derive(Clone, Copy, PartialEq)]
pub enum Focus {
    Whole,
    /// So many central letters, as the user asked.
    Given(usize),
    /// The centre, where the data show that sites gather there.
    Centre,
    /// The same, and then a wider part for the partners.
    CentreThenWide,
}

impl Focus {
    pub fn unless_given(self, width: Option<u32>) -> Self {
        width.map_or(self, |width| Self::Given(width as usize))
    }

    /// The widths of the centres to search; nothing stands for whole sequences.
    fn widths(self, bound: &Sequences, are_peaks: bool, strand: Strand) -> Vec<Option<usize>> {
        let length = bound.median_length();
        // Peaks that are too few or too weak to show it are still centred on their sites.
        let centre =
            || window::focus(bound, strand).or((are_peaks && length >= LONG).then_some(CENTRE));
        match self {
            Self::Whole => vec![None],
            Self::Given(width) => vec![Some(width)],
            Self::Centre => vec![centre()],
            Self::CentreThenWide => match centre() {
                None => vec![None],
                centre => vec![centre, (length > WIDE).then_some(WIDE)],
            },
        }
    }
}

/// What an analysis wants of its study.
#[derive(Clone, Copy)]
pub struct Plan<'a> {
    pub settings: &'a StudySettings,
    /// The window around each peak, unless the user sets one.
    pub usual_width: u32,
    pub focus: Focus,
    /// Whether a centre that the data chose may have its flanks as its control.
    pub takes_flanks: bool,
    /// Whether a genome is to supply a control where the user names none.
    pub draws_control: bool,
}

impl<'a> Plan<'a> {
    pub fn reading(&self) -> Reading<'a> {
        let reading = self.settings.sample.reading(self.usual_width);
        if self.settings.bound.is_some() { reading.every_row() } else { reading }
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
        source.by_default(inputs, masked, &widths)?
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
