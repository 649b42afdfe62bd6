//! Inspecting a contact map.

use super::contacts::{Selection, size_name};
use super::inspection::ContactFacts;
use super::settings::MapPart;
use super::{Extent, Inspection};
use crate::Result;
use crate::formats::contacts::ContactFile;
use crate::formats::counted;

pub(super) fn contacts(
    file: &dyn ContactFile,
    part: &MapPart,
    quick: bool,
    seen: Inspection,
) -> Result<Inspection> {
    let catalog = file.catalog();
    let occupied =
        catalog.chromosomes.iter().zip(&catalog.occupied_from).filter(|entry| entry.1.is_some());
    let chromosomes: Vec<String> = occupied.map(|entry| entry.0.name.clone()).collect();
    let sizes = match &catalog.resolutions[..] {
        _ if catalog.lacks_positions => "in numbered bins".into(),
        [] => "at any resolution".into(),
        [only] => format!("at {}", size_name(*only)),
        [finest, .., coarsest] => format!("at {} to {}", size_name(*finest), size_name(*coarsest)),
    };
    let place = if let [only] = &chromosomes[..] {
        only.clone()
    } else {
        counted(chromosomes.len(), "chromosome")
    };
    let (mut facts, mut warnings) = (
        ContactFacts {
            chromosomes,
            resolutions: catalog.resolutions.clone(),
            maps: catalog.maps.clone(),
            ..Default::default()
        },
        catalog.warnings.clone(),
    );
    if !quick {
        // A text matrix with no region is counted whole; the other kinds may be far too large.
        let is_whole = catalog.resolutions.len() == 1
            && !["cool", "hic"].iter().any(|kind| catalog.format.contains(kind));
        let region = part.region.as_deref().or(is_whole.then_some("all"));
        let selection = Selection::read(file, region, part.resolution.as_deref(), u32::MAX.into())?;
        let (pixels, weights) = (&selection.pixels, selection.stored_weights(file)?);
        let weighted = |factors: &[f64]| {
            pixels
                .iter()
                .map(|&(a, b, v)| v * factors[a as usize] * factors[b as usize])
                .filter(|v| v.is_finite())
                .sum()
        };
        warnings.extend(
            pixels
                .iter()
                .any(|pixel| pixel.2 < 0.0)
                .then_some("Some values are negative, so it cannot be folded."),
        );
        facts = ContactFacts {
            region: selection.region(),
            resolution: selection.resolution(),
            bins: selection.grid.size(),
            nonzero: pixels.iter().filter(|pixel| pixel.2 != 0.0).count() as u64,
            sum: pixels.iter().map(|pixel| pixel.2).sum(),
            weighted_sum: weights.as_ref().map(|weights| weighted(&weights.factors)),
            weights: weights.map(|weights| weights.name),
            ..facts
        };
    }
    let map = catalog.map.as_ref().map_or(String::new(), |map| format!(", in the map {map}"));
    let (format, records) = (catalog.format.into(), Some(catalog.records));
    Ok(Inspection {
        format,
        records,
        summary: format!("contacts on {place} {sizes}{map}"),
        columns: catalog.columns.clone(),
        warnings: warnings.texts(),
        contacts: Some(facts),
        extent: Extent::Contacts(catalog.clone()),
        ..seen
    })
}
