//! Superposing a second structure: one from a file, or folded from a second map or resolution.

use super::map::Map;
use super::settings::Settings;
use super::solve::{Drafts, solve, uncertified};
use super::stored::{Fold, Structure, Verdict, Versus};
use super::{earlier, fit};
use crate::Result;
use crate::formats::contacts::is_binary_contacts;
use crate::formats::genome::{Chromosome, Names};
use crate::formats::sniff::sniff;
use crate::formats::{FileKind, base_name, counted, grouped, structure};
use crate::hic::{Bin, superpose};
use crate::job::Run;
use crate::job::input::map_pair::{is_telling, lengths_differ, other_assembly};

/// Three points can be laid on nearly any others.
const FEWEST_SHARED: usize = 4;
/// Two maps of one chromosome are more alike than this beyond their decay, whatever their cells.
const LEAST_LIKENESS: f64 = 0.1;
/// Fewer bins do not tell that.
const FEWEST_COMPARED: usize = 20;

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

/// What shows, whatever their names, that two maps are not of one chromosome and assembly.
fn mismatch(
    [(name, first), (other_name, second)]: [(&str, &Map); 2],
    fold: &Fold,
) -> Option<String> {
    let (bins, None) = renamed(&first.bins, &second.bins) else { return None };
    let catalogs = [(name, &first.catalog), (other_name, &second.catalog)];
    let by_data = || {
        let shared = |(at, bin): (usize, &Bin)| {
            let is_same = |own: &Bin| own.start == bin.start && own.chrom == bin.chrom;
            Some((first.bins.iter().position(is_same)?, at))
        };
        let (ours, theirs): (Vec<usize>, Vec<usize>) =
            bins.iter().enumerate().filter_map(shared).unzip();
        let has_pattern = matches!(fold.verdict, Some(Verdict::OneStructure | Verdict::Mixture));
        let ends = [first, second].map(|map| map.bins[map.bins.len() - 1].end);
        if first.resolution != second.resolution
            || ours.len() < FEWEST_COMPARED
            || !(has_pattern || lengths_differ(ends))
        {
            return None;
        }
        let bins: Vec<Bin> = ours.iter().map(|&at| first.bins[at].clone()).collect();
        let likeness =
            first.contacts.select(&ours).likeness(&second.contacts.select(&theirs), &bins);
        let ([name, other_name], [end, other_end]) =
            ([name, other_name].map(base_name), ends.map(grouped));
        (likeness < LEAST_LIKENESS).then(|| {
            format!("beyond their decay, {name} (to {end} bp) and {other_name} (to {other_end} bp) have a rank correlation of only {likeness:.2}")
        })
    };
    let finding = other_assembly(catalogs).or_else(by_data)?;
    Some(format!("Check that the maps are of one chromosome and assembly: {finding}."))
}

pub async fn superposed(
    run: &mut Run<'_>,
    settings: &Settings,
    name: &str,
    (first_map, fold): (&Map, &Fold),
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
        let doubt = mismatch([(run.inputs.input, first_map), (name, &map)], fold);
        doubt.into_iter().for_each(|notice| run.inputs.warn(notice));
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
