//! From a selection of raw pixels to the matrix that is folded: checks, balancing and gaps.

use super::settings::{Balance, Settings};
use super::stored::{Fold, Structure};
use crate::formats::contacts::{Catalog, ContactFile, Weights};
use crate::formats::counted;
use crate::hic::balance::{self, Effect};
use crate::hic::{Bin, Contacts};
use crate::job::input::Inputs;
use crate::job::input::contacts::{self, MOST_BINS, Selection, size_name};
use crate::{Error, Notices, Result};

/// Any four points fit in three dimensions.
const FEWEST_BINS: usize = 5;
/// Up to one bin in this many may be cut off from the rest, and is then left as a gap.
const BINS_PER_STRAY: usize = 20;

/// A matrix that can be folded.
pub struct Map {
    pub contacts: Contacts,
    pub bins: Vec<Bin>,
    /// Each bin's number among all of the region's, gaps included, and how many those are.
    pub places: (Vec<usize>, usize),
    pub region: String,
    pub resolution: u64,
    /// How it was normalised, in a phrase.
    pub balance: String,
    /// What each bin's values were multiplied by.
    pub weights: Vec<f64>,
    /// Whether the file holds whole counts.
    pub is_raw: bool,
    pub catalog: Catalog,
    pub warnings: Notices,
}

impl Map {
    pub fn read(
        inputs: &mut Inputs,
        settings: &Settings,
        role: &str,
        name: &str,
        resolution: Option<&str>,
    ) -> Result<Self> {
        let read = || {
            let file = contacts::open(inputs.files, name, &settings.part, name == inputs.input)?;
            let selection =
                Selection::read(&*file, settings.part.region.as_deref(), resolution, MOST_BINS)?;
            Ok((file.catalog().description(), Self::new(&*file, selection, settings)?))
        };
        let (format, mut map) = read().map_err(|error: Error| error.in_file(name))?;
        map.region = settings.part.stretch_name().unwrap_or(map.region);
        let gaps = Some(map.places.1 - map.bins.len()).filter(|&gaps| gaps > 0);
        let summary = format!(
            "{} at {} ({format}), {}: {}{}",
            map.region,
            size_name(map.resolution),
            map.balance,
            counted(map.bins.len(), "bin"),
            gaps.map_or(String::new(), |gaps| format!(
                ", and {gaps} empty or poorly covered that are left as gaps"
            )),
        );
        inputs.note(role, name, map.bins.len(), summary, &map.warnings);
        Ok(map)
    }

    /// A result with nothing but a structure yet.
    pub fn draft(&self, structure: Structure) -> Fold {
        Fold {
            region: self.region.clone(),
            resolution: self.resolution,
            balance: self.balance.clone(),
            structure,
            fit: None,
            compartments: Vec::new(),
            compartments_oriented: false,
            tracks: Vec::new(),
            versus: None,
            verdict: None,
            verdict_evidence: None,
            oriented_by_genes: false,
            ensemble: None,
            fingerprint: None,
        }
    }

    /// The values of some bins as the file has them.
    pub fn unbalanced(&self, loci: &[usize]) -> Contacts {
        Contacts::from_fn(loci.len(), |i, j| {
            let (i, j) = (loci[i], loci[j]);
            let value = self.contacts.get(i, j) / (self.weights[i] * self.weights[j]);
            if self.is_raw { value.round() } else { value }
        })
    }

    fn new(file: &dyn ContactFile, selection: Selection, settings: &Settings) -> Result<Self> {
        let (wanted, are_chosen) = (settings.balance, settings.part.weights.is_some());
        let (all, mut warnings) = (selection.bins(), file.catalog().warnings.clone());
        if let Some(&(a, b, value)) =
            selection.pixels.iter().find(|pixel| !(0.0..1e30).contains(&pixel.2))
        {
            let [a, b] =
                [a, b].map(|at| format!("{}:{}", all[at as usize].chrom, all[at as usize].start));
            return Err(Error::refused(
                format!(
                    "the map holds negative or unbounded values, such as {value} between {a} and {b}, so these are no contacts"
                ),
                "Give counts or balanced counts, not correlations or log ratios",
            ));
        }
        if file.catalog().lacks_positions && selection.unit == 1 {
            warnings.push("The file only numbers its bins, so positions count bins. Set the resolution, or give the table of bins.");
        }
        let is_raw = selection.pixels.iter().all(|pixel| pixel.2.fract() == 0.0);
        let stored = if wanted == Balance::Auto { selection.stored_weights(file)? } else { None };
        let stored =
            stored.and_then(|weights| checked(weights, are_chosen, &selection, &mut warnings));
        let uses_ice = wanted == Balance::Ice
            || wanted == Balance::Auto && stored.is_none() && (is_raw || selection.is_merged);
        let factor =
            |bin: u32| stored.as_ref().map_or(1.0, |weights| weights.factors[bin as usize]);
        let mut contacts = Contacts::from_fn(all.len(), |_, _| 0.0);
        for &(a, b, value) in &selection.pixels {
            contacts.add(
                a as usize,
                b as usize,
                Some(value * factor(a) * factor(b))
                    .filter(|v| (1e-30..1e30).contains(v))
                    .unwrap_or(0.0),
            );
        }
        let (region, resolution) = (selection.region(), selection.resolution());
        drop(selection);

        let covered = balance::covered(&contacts, uses_ice);
        let mut parts = contacts.select(&covered).components().into_iter();
        let kept: Vec<usize> =
            parts.next().unwrap_or_default().into_iter().map(|at| covered[at]).collect();
        if kept.len() < FEWEST_BINS {
            let cause = format!("only {} have enough contacts", counted(kept.len(), "bin"));
            return Err(Error::refused(
                cause,
                "Choose a coarser resolution if the map is sparse, or a larger region",
            ));
        } else if BINS_PER_STRAY * (covered.len() - kept.len()) > covered.len() {
            let [largest, other] = [kept[0], covered[parts.next().unwrap_or_default()[0]]]
                .map(|at| format!("{}:{}", all[at].chrom, all[at].start));
            return Err(Error::refused(
                format!(
                    "the map is disconnected: no contact links the part from {largest} to the part from {other}"
                ),
                "Fold each part as a region of its own, or choose a coarser resolution",
            ));
        }
        contacts = contacts.select(&kept);
        let farthest = contacts.observed().map(|(i, j, _)| j - i).max().unwrap_or(0);
        if 2 * farthest < kept.len() {
            warnings.push(format!("No contact spans more than {farthest} bins, so the data does not fix how distant parts lie to each other."));
        }
        let mut weights: Vec<f64> = kept.iter().map(|&at| factor(at as u32)).collect();
        let balance = if uses_ice {
            let converged;
            (weights, converged) = balance::ice(&contacts);
            warnings.extend(
                (!converged).then_some("ICE did not fully converge, as happens with sparse maps."),
            );
            contacts =
                Contacts::from_fn(kept.len(), |i, j| contacts.get(i, j) * weights[i] * weights[j]);
            "balanced by ICE".into()
        } else if let Some(weights) = stored {
            format!("balanced by the stored weights ({})", weights.name)
        } else {
            format!("used as given{}", if is_raw { "" } else { ", being normalised already" })
        };
        let bins = kept.iter().map(|&at| all[at].clone()).collect();
        Ok(Self {
            contacts,
            bins,
            places: (kept, all.len()),
            region,
            resolution,
            balance,
            weights,
            is_raw,
            catalog: file.catalog().clone(),
            warnings,
        })
    }
}

/// The stored weights as they should be used, if they should.
fn checked(
    mut weights: Weights,
    are_chosen: bool,
    selection: &Selection,
    warnings: &mut Notices,
) -> Option<Weights> {
    let name = &weights.name;
    match balance::effect(&selection.pixels, &weights.factors) {
        Effect::Balances => {}
        Effect::BalancesInverted => {
            warnings.push(format!(
                "The stored weights ({name}) balance the map only when inverted, so they were."
            ));
            weights.factors.iter_mut().for_each(|factor| *factor = factor.recip());
        }
        Effect::Unbalances if are_chosen => warnings.push("The weights that you gave do not balance the map, and may be another map's. Set balance to ice to do without them."),
        Effect::Unbalances => {
            warnings.push(format!(
                "The stored weights ({name}) do not balance the map, so they were not used."
            ));
            return None;
        }
    }
    Some(weights)
}
