//! The sequences of a job that tests something: independent, cleared of repeats, with controls.

use super::{
    Loaded,
    genome_control::{self, MOST_SAMPLED, Order},
    repeats::{account, find_repeats},
};
use crate::{
    Error, Result,
    discover::window::{self, AMPLE_CONTROL, CENTRE, LONG, MOST_WIDE, WIDE},
    formats::{base_name, genome::Genome, grouped},
    job::{
        Job, Run,
        host::{Host, Shared},
        options::{GC_MATCHED, SHUFFLED},
        settings::{Analysis, Method, Repeats, Test},
        sites::Doubles,
    },
    repeats::{Finder, Kind, Stretch, census::Census, hide},
    seq::{Sequences, alphabet::gc_share, centre},
};
use std::collections::BTreeSet;

/// A control from the genome has up to so many windows for each peak, and so many letters.
const MOST_COPIES: usize = 10;
const MOST_CONTROL_LETTERS: usize = 2_500_000;
const FEWEST_MATCHED: usize = 2_000;
/// Letters of the genome that are read for each letter of a default control.
const SAMPLED_PER_LETTER: usize = 24;
/// A control that differs from the input by more than these gets a notice.
const GC_GAP: f64 = 0.02;
const LENGTH_RATIO: f64 = 1.2;
/// A file is sorted by position if this share of its records follow the one before.
const IN_GENOME_ORDER: f64 = 0.9;

pub enum Control {
    Shuffles,
    /// The study's own.
    Given,
    Genome(Sequences),
    Flanks(Sequences),
}

/// A part of the windows to search, and what to set it against.
pub struct Scope {
    /// Of the centre; nothing for whole sequences.
    pub width: Option<usize>,
    pub control: Control,
}

pub struct Study {
    /// As given, for reporting sites.
    pub loaded: Loaded,
    pub doubles: Doubles,
    /// Those that count as evidence, in order of rank, with N for the repeats that are set apart.
    pub bound: Sequences,
    /// The index of each of those among the loaded ones.
    pub kept: Vec<usize>,
    /// The one that the user gave or asked for.
    pub control: Option<Sequences>,
    /// At least one, the narrowest first.
    pub scopes: Vec<Scope>,
    pub(super) repeats: Vec<Stretch>,
    /// The interspersed repeats that the peaks sit on. They are set apart, and searched on their own.
    pub(super) sat_on: BTreeSet<Kind>,
}

impl Scope {
    pub fn longest(&self) -> usize {
        self.width.unwrap_or(usize::MAX)
    }

    pub fn control_name(&self) -> &'static str {
        match self.control {
            Control::Shuffles => "shuffles that keep their 3-mers",
            Control::Given => "the control",
            Control::Genome(_) => "matched windows of the genome",
            Control::Flanks(_) => "their flanks",
        }
    }
}

impl Study {
    /// Nothing for shuffles.
    pub fn control_of<'a>(&'a self, scope: &'a Scope) -> Option<&'a Sequences> {
        match &scope.control {
            Control::Shuffles => None,
            Control::Given => self.control.as_ref(),
            Control::Genome(own) | Control::Flanks(own) => Some(own),
        }
    }

    /// The central letters of one bound sequence in so many, with nothing hidden.
    pub fn as_given(&self, step: usize, width: usize) -> impl Iterator<Item = &[u8]> + Clone {
        self.kept
            .iter()
            .step_by(step)
            .map(move |&index| centre(self.loaded.sequences.get(index), width))
    }

    /// False where the sequences are merely in the order of the genome.
    pub fn is_ranked(&self) -> bool {
        let loci = || self.loaded.records.iter().filter_map(|record| record.locus.as_ref());
        let ascending = loci()
            .zip(loci().skip(1))
            .filter(|(a, b)| a.chromosome == b.chromosome && a.start <= b.start);
        (ascending.count() as f64) < IN_GENOME_ORDER * self.loaded.records.len() as f64
    }

    pub fn sits_on_repeats(&self) -> bool {
        !self.sat_on.is_empty()
    }
}

/// The widths of the centres to search; nothing stands for whole sequences.
fn widths(job: &Job, bound: &Sequences, are_peaks: bool) -> Vec<Option<usize>> {
    let length = bound.median_length();
    let searches = match job.analysis {
        Analysis::Analyze | Analysis::Discover => job.method != Method::Words,
        Analysis::Pairs => job.pair.is_none(),
        _ => false,
    };
    if job.search_width.is_some() || !searches {
        return vec![job.search_width.map(|width| width as usize)];
    }
    // Peaks that are too few or too weak to show it are still centred on their sites.
    let focus = window::focus(bound).or((are_peaks && length >= LONG).then_some(CENTRE));
    let goes_on = focus.is_some() && job.analysis != Analysis::Pairs && job.method == Method::Seme;
    [focus].into_iter().chain(goes_on.then_some((length > WIDE).then_some(WIDE))).collect()
}

impl<H: Host> Run<'_, H> {
    pub(in crate::job) async fn study(&mut self) -> Result<Study> {
        let (job, host, mut genome) = (self.job, self.host, None);
        let (mut loaded, mut rest) = (self.load("input", &job.input, &mut genome)?, None);
        let are_peaks = genome.is_some();
        if let Some(list) = &job.bound {
            let parts = self.part_by_list(&loaded, list)?;
            (loaded, rest) = (parts.0, Some(parts.1));
        }
        let (mut bound, overlaps) = self.evidence(&job.input, &loaded)?;
        let (doubles, kept) = (Doubles::of(&loaded, &overlaps.repeated), overlaps.kept);
        let mut control = self.given_control((&loaded, &kept, &bound), rest, &mut genome)?;

        let finder = Shared::new(Finder::new(&bound));
        let repeats = find_repeats(host, &finder, &bound).await?;
        if job.repeats == Repeats::Auto {
            hide(&mut bound, &repeats);
        }
        let widths = widths(job, &bound, are_peaks);
        let mut drawn = self.default_controls((&loaded, &kept, &bound), &widths, &mut genome)?;
        let mut controls = Vec::new();
        for set in control.iter_mut().chain(&mut drawn) {
            controls.push((find_repeats(host, &finder, set).await?, set));
        }

        let first = widths[0].unwrap_or(usize::MAX);
        let theirs = controls.first().map(|(found, set)| Census::new(set, found, first));
        let census = Census::new(&bound, &repeats, first);
        let is_bound = |kind: &&Kind| census.is_bound(kind, theirs.as_ref());
        let bound_kinds: BTreeSet<Kind> = census.kinds.keys().filter(is_bound).cloned().collect();
        // A simple run that the factor binds is a motif like any other.
        let is_searched = |kind: &Kind| {
            job.repeats == Repeats::Keep
                || matches!(kind, Kind::Run(_)) && bound_kinds.contains(kind)
        };
        for (found, set) in controls {
            hide(set, found.iter().filter(|own| !is_searched(&own.kind)));
        }
        let sat_on = bound_kinds.iter().filter(|kind| !is_searched(kind)).cloned().collect();
        let mut study =
            Study { loaded, doubles, bound, kept, control, scopes: Vec::new(), repeats, sat_on };
        let mut bound = std::mem::take(&mut study.bound);
        study.restore(&mut bound, is_searched);
        study.bound = bound;
        self.report.repeats =
            Some(account(&study, [Some(&census), theirs.as_ref()], &bound_kinds, job));

        let mut drawn = drawn.into_iter();
        for (number, width) in widths.into_iter().enumerate() {
            let has_flanks = number == 0
                && job.control.is_none()
                && job.search_width.is_none()
                && job.method == Method::Seme;
            let control = match (&study.control, drawn.next(), width) {
                (Some(_), ..) => Control::Given,
                (_, Some(windows), _) => Control::Genome(windows),
                (.., Some(width)) if has_flanks => {
                    Control::Flanks(window::flanks(&study.bound, width))
                }
                _ => Control::Shuffles,
            };
            study.scopes.push(Scope { width, control });
        }
        Ok(study)
    }

    /// `rest` are the sequences that are not on the list of bound ones.
    fn given_control(
        &mut self,
        (loaded, kept, bound): (&Loaded, &[usize], &Sequences),
        rest: Option<Loaded>,
        genome: &mut Option<Genome>,
    ) -> Result<Option<Sequences>> {
        let job = self.job;
        let (name, unbound) = match (job.control.as_deref(), rest) {
            (Some(SHUFFLED), _) | (None, None) => return Ok(None),
            (None, Some(rest)) => (job.input.as_str(), rest),
            (Some(GC_MATCHED), _) => {
                let count = kept.len() * (FEWEST_MATCHED / kept.len()).clamp(1, MOST_COPIES);
                let order = Order::new(loaded, kept, bound.median_length().max(1), count);
                let genome = self.genome(genome, GC_MATCHED)?;
                let drawn = self.draw(vec![order], MOST_SAMPLED, loaded, genome)?.pop();
                return drawn.map(Some).ok_or_else(|| {
                    let cause = "the genome has no room for control windows outside the peaks";
                    Error::refused(cause, "Give a control file, or none")
                });
            }
            (Some(name), _) => {
                let control = self.load("control", name, genome)?;
                (name, self.unbound(loaded, &control))
            }
        };
        let control = self.evidence(name, &unbound)?.0;
        self.note_gap(name, [&control, bound]);
        Ok(Some(control))
    }

    fn note_gap(&mut self, name: &str, sets: [&Sequences; 2]) {
        let (gc, lengths) =
            (sets.map(|set| gc_share(set.codes())), sets.map(Sequences::median_length));
        let ratio = lengths[0].max(lengths[1]) as f64 / lengths[0].min(lengths[1]) as f64;
        let gaps = [
            ((gc[0] - gc[1]).abs() >= GC_GAP).then(|| {
                format!("{:.0}% GC against the input's {:.0}%", 100.0 * gc[0], 100.0 * gc[1])
            }),
            (ratio >= LENGTH_RATIO).then(|| {
                let [theirs, ours] = lengths.map(grouped);
                format!("a median length of {theirs} bp against the input's {ours}")
            }),
        ];
        let gaps = gaps.into_iter().flatten().collect::<Vec<_>>().join(", and ");
        let remedy = match self.job.analysis == Analysis::Modules
            || self.job.method == Method::Words
        {
            true => "This method does not correct for that, so a better matched control is safer.",
            false => {
                "It was reweighted to match. A better matched control would find weaker motifs."
            }
        };
        if !gaps.is_empty() {
            self.warn(format!("{}: the control has {gaps}. {remedy}", base_name(name)));
        }
    }

    /// One for each width, if the job has a genome, has use for a control and names none.
    fn default_controls(
        &mut self,
        (loaded, kept, bound): (&Loaded, &[usize], &Sequences),
        widths: &[Option<usize>],
        genome: &mut Option<Genome>,
    ) -> Result<Vec<Sequences>> {
        let job = self.job;
        let has_use = match job.analysis {
            Analysis::Enrich => job.test == Test::Control,
            other => other != Analysis::Modules,
        };
        if !has_use || job.genome.is_none() || job.control.is_some() || job.bound.is_some() {
            return Ok(Vec::new());
        }
        let order = |(width, most): (&Option<usize>, usize)| {
            let width = width.unwrap_or(usize::MAX).min(bound.median_length()).max(1);
            let count = (AMPLE_CONTROL / width).clamp(kept.len(), MOST_COPIES * kept.len());
            Order::new(loaded, kept, width, count.min(most / width).max(1))
        };
        let orders: Vec<Order> =
            widths.iter().zip([MOST_CONTROL_LETTERS, MOST_WIDE]).map(order).collect();
        let letters = SAMPLED_PER_LETTER * orders[0].letters();
        let genome = self.genome(genome, GC_MATCHED)?;
        self.draw(orders, letters, loaded, genome)
    }

    /// Nothing, unless the genome has windows for every order.
    fn draw(
        &mut self,
        orders: Vec<Order>,
        letters: usize,
        loaded: &Loaded,
        genome: &mut Genome,
    ) -> Result<Vec<Sequences>> {
        let drawn = genome_control::draw(orders, letters, loaded, genome, self.job.seed)?;
        if drawn.iter().any(|own| own.0.count() < MOST_COPIES) {
            return Ok(Vec::new());
        }
        self.note_input("control", GC_MATCHED, drawn[0].0.count(), drawn[0].1.clone(), &[]);
        Ok(drawn.into_iter().map(|own| own.0).collect())
    }
}
