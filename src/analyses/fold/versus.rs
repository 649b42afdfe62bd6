//! Superposing a second structure: one from a file, or folded from a second map or resolution.

use super::map::Map;
use super::settings::Settings;
use super::solve::{Drafts, solve, uncertified};
use super::stored::{Fold, Structure, Versus};
use super::{earlier, fit};
use crate::Result;
use crate::formats::contacts::is_binary_contacts;
use crate::formats::genome::{Chromosome, Names};
use crate::formats::sniff::sniff;
use crate::formats::{FileKind, base_name, counted, structure};
use crate::hic::{Bin, superpose};
use crate::job::Run;
use crate::job::input::map_pair::is_telling;

/// Three points can be laid on nearly any others.
const FEWEST_SHARED: usize = 4;

pub fn different_chromosomes(first: &str, file: &str, second: &str) -> String {
    format!(
        "These are different chromosomes: the input is {first}, and {file} is {second}. Their bins were paired by position alone, so the comparison means nothing unless both names stand for one chromosome."
    )
}

/// The second structure's bins under the first's names, and its chromosome if that is another one.
fn renamed(first: &[Bin], second: &[Bin]) -> (Vec<Bin>, Option<String>) {
    let [ours, theirs] = [first, second].map(|bins| {
        let chromosome = |bins: &[Bin]| Chromosome { name: bins[0].chrom.clone(), length: 0 };
        bins.chunk_by(|a, b| a.chrom == b.chrom).map(chromosome).collect::<Vec<_>>()
    });
    // Two single chromosomes are laid on each other, whatever each file calls its one.
    let (names, are_single) = (Names::new(&ours), ours.len() == 1 && theirs.len() == 1);
    let rename = |bin: &Bin| {
        let found = names.find(&bin.chrom).or(are_single.then_some(0));
        Bin { chrom: found.map_or(&bin.chrom, |at| &ours[at].name).clone(), ..*bin }
    };
    let differ = are_single
        && names.find(&theirs[0].name).is_none()
        && is_telling(&ours[0].name)
        && is_telling(&theirs[0].name);
    (second.iter().map(rename).collect(), differ.then(|| theirs[0].name.clone()))
}

pub async fn superposed(
    run: &mut Run<'_>,
    settings: &Settings,
    name: &str,
    fold: &Fold,
    earlier: Option<Versus>,
) -> Result<Versus> {
    let Fold { structure: first, resolution, .. } = fold;
    let (source, mut fingerprint) = (run.inputs.files.open(name)?, None);
    let mut second = if sniff(&source) == Ok(FileKind::Structure) {
        let (bins, points) = structure::read(&source)?;
        run.inputs.note("versus", name, bins.len(), counted(bins.len(), "bin"), &[]);
        Structure { bins, points }
    } else {
        let of_first = settings
            .part
            .resolution
            .clone()
            .or(is_binary_contacts(&source)?.then(|| resolution.to_string()));
        let resolution = settings.versus_resolution.as_deref().or(of_first.as_deref());
        let map = Map::read(&mut run.inputs, settings, "versus", name, resolution)?;
        fingerprint = Some(earlier::fingerprint(&map, settings, run.seed));
        let is_same = |earlier: &Versus| {
            earlier.fingerprint == fingerprint && earlier.other_chromosome.is_none()
        };
        if let Some(earlier) = earlier.filter(is_same) {
            return Ok(Versus { name: base_name(name).into(), ..earlier });
        }
        let (structure, fit) = solve(run, settings, &map, Drafts::Hidden).await?;
        if let Some(notice) = uncertified(&fit) {
            run.inputs.warn(notice);
            // It is folded again each time, so that the notice comes with it.
            fingerprint = None;
        }
        structure
    };
    let (bins, other_chromosome) = renamed(&first.bins, &second.bins);
    let pairs = superpose::shared_loci((&first.bins, &first.points), (&bins, &second.points));
    if pairs.len() < FEWEST_SHARED {
        return Err(source.refuse(
            "it shares almost no locus with the input",
            "Give a map or structure of the same region",
        ));
    }
    match &other_chromosome {
        Some(other) => run.inputs.warn(different_chromosomes(&fold.region, base_name(name), other)),
        None => second.bins = bins,
    }
    let found = superpose::superpose(&pairs, &second.points);
    second.points = found.moved.iter().map(|point| point.map(fit::rounded)).collect();
    Ok(Versus {
        name: base_name(name).into(),
        structure: second,
        loci: found.loci,
        rmsd: found.rmsd,
        spearman: found.spearman,
        other_chromosome,
        fingerprint,
    })
}
