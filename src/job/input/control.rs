//! The control of a study: a file, the sequences off a list, or matched windows of the genome.

use super::evidence::evidence;
use super::genome_control::{self, MOST_SAMPLED, Order};
use super::settings::{GC_MATCHED, Reading, SHUFFLED, StudySettings};
use super::{GenomeSlot, Inputs, Loaded, load};
use crate::base::seq::Sequences;
use crate::base::seq::alphabet::gc_share;
use crate::formats::{base_name, grouped};
use crate::motifs::enrich::window::{AMPLE_CONTROL, MOST_WIDE};
use crate::{Error, Result};

const ROLE: &str = "control";
/// The most windows that a control from the genome has for each peak, and its most letters.
const MOST_COPIES: usize = 10;
const MOST_CONTROL_LETTERS: usize = 2_500_000;
/// A test counts windows, so a control of very wide ones may pass those letters to have this many.
const FEWEST_WIDE: usize = 400;
/// A small input that asks for a matched control gets about this many windows, to keep its power.
const FEWEST_MATCHED: usize = 2_000;
/// Letters of the genome that are read for each letter of a default control.
const SAMPLED_PER_LETTER: usize = 24;
/// A control that differs from the input by more than these gets a notice.
const GC_GAP: f64 = 0.02;
const LENGTH_RATIO: f64 = 1.2;

/// The bound sequences, and the index of each among the loaded ones.
#[derive(Clone, Copy)]
pub struct Bound<'a> {
    pub loaded: &'a Loaded,
    pub kept: &'a [usize],
    pub sequences: &'a Sequences,
}

pub struct ControlSource<'a> {
    pub settings: &'a StudySettings,
    pub reading: Reading<'a>,
    pub genome: GenomeSlot<'a>,
    pub seed: u64,
}

impl ControlSource<'_> {
    /// The one that the user gave or asked for. `rest` are the sequences off the list of bound ones.
    pub fn given(
        &mut self,
        inputs: &mut Inputs,
        Bound { loaded, kept, sequences }: Bound,
        rest: Option<Loaded>,
    ) -> Result<Option<Sequences>> {
        let (name, unbound) = match (self.settings.control.as_deref(), rest) {
            (Some(SHUFFLED), _) | (None, None) => return Ok(None),
            (None, Some(rest)) => ("the sequences off the list", rest),
            (Some(GC_MATCHED), _) => {
                let count = kept.len() * (FEWEST_MATCHED / kept.len()).clamp(1, MOST_COPIES);
                let order = Order::new(loaded, kept, sequences.median_length().max(1), count);
                let drawn = self.draw(inputs, vec![order], MOST_SAMPLED, loaded)?.pop();
                return drawn.map(Some).ok_or_else(|| {
                    let cause = "the genome has no room for control windows outside the peaks";
                    Error::refused(cause, "Give a control file, or none")
                });
            }
            (Some(name), _) => {
                (name, load(inputs, ROLE, name, self.reading.uncut(), &mut self.genome)?)
            }
        };
        let (control, _) = evidence(inputs, name, &unbound, self.reading.windows)?;
        if let Some(notice) = mismatch([&control, sequences]) {
            inputs.warn(format!("{}: {notice}", base_name(name)));
        }
        Ok(Some(control))
    }

    /// One for each width, if the job has a genome and names no control.
    pub fn by_default(
        &mut self,
        inputs: &mut Inputs,
        Bound { loaded, kept, sequences: bound }: Bound,
        widths: &[Option<usize>],
        most: Option<usize>,
    ) -> Result<Vec<Sequences>> {
        let is_named = self.settings.control.is_some() || self.settings.bound.is_some();
        if is_named || self.reading.windows.genome.is_none() {
            return Ok(Vec::new());
        }
        let order = |(width, most): (&Option<usize>, usize)| {
            let width = width.unwrap_or(usize::MAX).min(bound.median_length()).max(1);
            let count = (AMPLE_CONTROL / width).clamp(kept.len(), MOST_COPIES * kept.len());
            Order::new(loaded, kept, width, count.min(most / width).max(1))
        };
        let width = widths[0].unwrap_or(usize::MAX).min(bound.median_length());
        let usual = MOST_CONTROL_LETTERS.max(width * FEWEST_WIDE.min(kept.len()));
        let orders: Vec<Order> =
            widths.iter().zip([most.unwrap_or(usual), MOST_WIDE]).map(order).collect();
        let letters = (SAMPLED_PER_LETTER * orders[0].letters()).min(MOST_SAMPLED);
        self.draw(inputs, orders, letters, loaded)
    }

    /// Nothing, unless the genome has windows for every order.
    fn draw(
        &mut self,
        inputs: &mut Inputs,
        orders: Vec<Order>,
        letters: usize,
        loaded: &Loaded,
    ) -> Result<Vec<Sequences>> {
        let genome = self.genome.get(inputs, GC_MATCHED)?;
        let drawn = genome_control::draw(
            orders,
            letters,
            loaded,
            genome,
            self.reading.windows.strand(),
            self.seed,
        )?;
        if drawn.iter().any(|(windows, _)| windows.count() < MOST_COPIES) {
            return Ok(Vec::new());
        }
        inputs.note(ROLE, GC_MATCHED, drawn[0].0.count(), drawn[0].1.clone(), &[]);
        Ok(drawn.into_iter().map(|(windows, _)| windows).collect())
    }
}

/// The notice for a control, given first, that is unlike the input.
fn mismatch(sets: [&Sequences; 2]) -> Option<String> {
    let (gc, lengths) = (sets.map(|set| gc_share(set.codes())), sets.map(Sequences::median_length));
    let ratio = lengths[0].max(lengths[1]) as f64 / lengths[0].min(lengths[1]) as f64;
    let gaps = [
        ((gc[0] - gc[1]).abs() >= GC_GAP)
            .then(|| format!("{:.0}% GC against the input's {:.0}%", 100.0 * gc[0], 100.0 * gc[1])),
        (ratio >= LENGTH_RATIO).then(|| {
            let [theirs, ours] = lengths.map(grouped);
            format!("a median length of {theirs} bp against the input's {ours}")
        }),
    ];
    let gaps = gaps.into_iter().flatten().collect::<Vec<_>>().join(", and ");
    let remedy = "The tests allow for that. A better matched control would find weaker motifs.";
    (!gaps.is_empty()).then(|| format!("the control has {gaps}. {remedy}"))
}
