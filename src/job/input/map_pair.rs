//! Bringing several contact maps onto one grid, and refusing those of different chromosomes.

use super::band::Bands;
use super::contacts::{size_name, stored_for};
use crate::formats::contacts::Catalog;
use crate::formats::genome::{Assembly, Names};
use crate::formats::{base_name, counted, grouped};
use crate::hic::changes::register::{Mismatch, Register, mismatch};
use crate::{Error, Result};

/// Bins are made at most this many times as large, in search of a size that all maps have.
const MOST_MERGED: u64 = 50;
const MOST_NAMED: usize = 5;
/// Text ends at its last contact, so two maps of one chromosome may differ by this share of it.
const LENGTH_SLACK: f64 = 0.05;

/// Whether a name tells which chromosome it is, by a number, a numeral or a letter such as X. One
/// such as "unnamed" only stands in for a name.
pub fn is_telling(name: &str) -> bool {
    let name = name.to_uppercase();
    let bare = ["CHROMOSOME", "CHROM", "CHR"].iter().find_map(|prefix| name.strip_prefix(prefix));
    let bare = bare.unwrap_or(&name).trim_start_matches('_');
    bare.contains(|letter: char| letter.is_ascii_digit())
        || ["W", "Y", "Z", "M", "MT"].contains(&bare)
        || !bare.is_empty() && bare.chars().all(|letter| "IVX".contains(letter))
}

/// For each chromosome of `first`, the same one in `second`. Two single ones are taken to be the
/// same, unless both have names that tell otherwise.
fn counterparts(first: &Catalog, second: &Catalog) -> Vec<Option<usize>> {
    let names = Names::new(&second.chromosomes);
    let is_nameless = match (&first.chromosomes[..], &second.chromosomes[..]) {
        ([a], [b]) => !is_telling(&a.name) || !is_telling(&b.name),
        _ => false,
    };
    first.chromosomes.iter().map(|own| names.find(&own.name).or(is_nameless.then_some(0))).collect()
}

/// A chromosome whose lengths show that two maps are of different assemblies, in a phrase that names
/// both files.
pub fn other_assembly(maps: [(&str, &Catalog); 2]) -> Option<String> {
    let catalogs = maps.map(|map| map.1);
    if catalogs.iter().any(|catalog| catalog.lacks_positions) {
        return None;
    }
    let differs = |(own, other): (usize, Option<usize>)| {
        let lengths = [catalogs[0].chromosomes[own].length, catalogs[1].chromosomes[other?].length];
        // A last bin may overhang. Text that states no length may also end early.
        let exceeds = |long: usize, short: usize| {
            let is_rounded = !catalogs[long].states_lengths() || lengths[long].is_multiple_of(1000);
            let overhang = catalogs[long].resolutions.first().filter(|_| is_rounded);
            catalogs[short].states_lengths()
                && lengths[long] > lengths[short] + overhang.unwrap_or(&0)
        };
        (exceeds(0, 1) || exceeds(1, 0)).then_some((own, lengths))
    };
    let (own, lengths) =
        counterparts(catalogs[0], catalogs[1]).into_iter().enumerate().find_map(differs)?;
    let [first, second] = [0, 1].map(|at| {
        let assembly = Assembly::of(&catalogs[at].chromosomes);
        let label = assembly.map_or(String::new(), |found| format!(" ({})", found.label()));
        format!("{} bp in {}{label}", grouped(lengths[at]), base_name(maps[at].0))
    });
    Some(format!("{} has {first} and {second}", catalogs[0].chromosomes[own].name))
}

/// Whether two maps of a chromosome end too far apart for that to be their empty ends.
pub fn lengths_differ([first, second]: [u64; 2]) -> bool {
    first.abs_diff(second) as f64 > LENGTH_SLACK * first.max(second) as f64
}

/// Refuses two aligned maps whose data show them to be of different chromosomes or assemblies, and
/// returns notices where they may be. There is a register for each of their stretches.
pub fn check_register(maps: [(&str, &Bands); 2], registers: &[&Register]) -> Result<Vec<String>> {
    let differ = |at: usize| lengths_differ(maps.map(|map| map.1.chromosome_length(at)));
    let described = |at: usize, mismatch: &Mismatch| {
        let [first, second] = maps.map(|(name, bands)| {
            let length = grouped(bands.chromosome_length(at));
            format!("{} ({} of {length} bp)", base_name(name), bands.stretches[at].1)
        });
        match *mismatch {
            Mismatch::Shifted { shifted, stretches, bins } => format!(
                "in {shifted} of {stretches} stretches, the domains of {first} and {second} match only when shifted, by a median of {}",
                size_name(bins as u64 * maps[0].1.resolution())
            ),
            Mismatch::Unrelated { agreement, .. } => format!(
                "the domains of {first} and {second} do not match, with a rank correlation of {agreement:.2} in insulation"
            ),
        }
    };
    let doubt = |at: usize, mismatch: &Mismatch| {
        format!(
            "Check that the maps are of one chromosome and assembly: {}.",
            described(at, mismatch)
        )
    };
    let (kind, found) = match mismatch(registers, (0..registers.len()).all(differ)) {
        Some(found @ Mismatch::Shifted { .. }) => ("assemblies", found),
        Some(found @ Mismatch::Unrelated { is_sure: true, .. }) => {
            ("chromosomes or assemblies", found)
        }
        Some(found) => return Ok(vec![doubt(0, &found)]),
        // One chromosome among many may have the wrong name.
        None => {
            let of_one = |at: usize| {
                let found = mismatch(&registers[at..=at], false)?;
                let is_slight = matches!(found, Mismatch::Unrelated { is_sure: false, .. });
                (!is_slight).then(|| doubt(at, &found))
            };
            return Ok((0..registers.len()).filter_map(of_one).take(MOST_NAMED).collect());
        }
    };
    let cause = format!("the maps are of different {kind}: {}", described(0, &found));
    Err(Error::refused(cause, "Give maps of the same chromosomes and assembly"))
}

fn listed(names: &[&str]) -> String {
    let more = if names.len() > MOST_NAMED { " and others" } else { "" };
    names[..names.len().min(MOST_NAMED)].join(", ") + more
}

fn holds(name: &str, catalog: &Catalog) -> String {
    let occupied =
        catalog.chromosomes.iter().zip(&catalog.occupied_from).filter(|one| one.1.is_some());
    format!(
        "{} holds {}",
        base_name(name),
        listed(&Vec::from_iter(occupied.map(|one| one.0.name.as_str())))
    )
}

/// The finest size of bin that suits each of the maps, in bp.
fn common_resolution(all: &[Bands], names: &[&str]) -> Result<u64> {
    let coarsest = all.iter().map(Bands::resolution).max().unwrap_or(1);
    let multiples =
        all.iter().flat_map(|one| (1..=MOST_MERGED).map(|times| times * one.resolution()));
    let suits = |&size: &u64| {
        let has = |one: &Bands| {
            size.is_multiple_of(one.unit) && stored_for(one.file.catalog(), size / one.unit).is_ok()
        };
        size >= coarsest && all.iter().all(has)
    };
    let is_numbered = |one: &Bands| one.file.catalog().lacks_positions && one.unit == 1;
    if let Some(at) = all.iter().position(is_numbered).filter(|_| !all.iter().all(is_numbered)) {
        let remedy = "Set the resolution to the size of its bins, or give its table of bins";
        return Err(Error::refused("this map only numbers its bins", remedy).in_file(names[at]));
    }
    multiples.filter(suits).min().ok_or_else(|| {
        let sizes = all
            .iter()
            .zip(names)
            .map(|(one, name)| format!("{} in {}", size_name(one.resolution()), base_name(name)));
        let cause =
            format!("the maps have no size of bin in common: {}", Vec::from_iter(sizes).join(", "));
        Error::refused(cause, "Bin them alike")
    })
}

/// Keeps what all maps hold of each chromosome, in the first's order and at one resolution, and
/// returns notices of what that took.
pub fn align(all: &mut [Bands], names: &[&str]) -> Result<Vec<String>> {
    let (resolution, mut notices) = (common_resolution(all, names)?, Vec::new());
    let first = all[0].file.catalog();
    // For each of the first map's stretches: its name, its span in bp, and its chromosome in each map.
    let start = |((index, span), name): &((usize, std::ops::Range<u64>), String)| {
        (name.clone(), span.start * all[0].unit..span.end * all[0].unit, vec![*index])
    };
    let mut shared: Vec<_> = all[0].stretches.iter().map(start).collect();
    for (other, name) in all.iter().zip(names).skip(1) {
        let catalog = other.file.catalog();
        if let Some(lengths) = other_assembly([(names[0], first), (name, catalog)]) {
            let cause = format!("the maps are of different assemblies: {lengths}");
            return Err(Error::refused(cause, "Map both to one assembly"));
        }
        let counterparts = counterparts(first, catalog);
        shared.retain_mut(|(own_name, span, indices)| {
            let at = counterparts[indices[0]]
                .and_then(|index| other.stretches.binary_search_by_key(&index, |one| one.0.0).ok());
            let Some(((index, theirs), their_name)) = at.map(|at| &other.stretches[at]) else {
                return false;
            };
            *span =
                span.start.max(theirs.start * other.unit)..span.end.min(theirs.end * other.unit);
            indices.push(*index);
            if !is_telling(own_name) && is_telling(their_name) {
                own_name.clone_from(their_name);
            }
            !span.is_empty()
        });
        if shared.is_empty() {
            let [ours, theirs] = [holds(names[0], first), holds(name, catalog)];
            let cause =
                format!("the maps are of different chromosomes or regions: {ours}, and {theirs}");
            return Err(Error::refused(cause, "Give maps of the same region"));
        }
    }
    for (at, (one, name)) in all.iter_mut().zip(names).enumerate() {
        let kept: std::collections::BTreeSet<usize> = shared.iter().map(|one| one.2[at]).collect();
        let left = one.stretches.iter().filter(|own| !kept.contains(&own.0.0));
        let left: Vec<&str> = left.map(|own| own.1.as_str()).collect();
        if !left.is_empty() {
            let count = counted(left.len(), "chromosome");
            notices.push(format!(
                "Left out {count} of {} that another map lacks: {}.",
                base_name(name),
                listed(&left)
            ));
        }
        let compared: u64 = shared.iter().map(|one| one.1.end - one.1.start).sum();
        let own = one.stretches.iter().filter(|own| kept.contains(&own.0.0));
        let own = own.map(|((_, span), _)| (span.end - span.start) * one.unit).sum();
        if lengths_differ([own, compared]) {
            notices.push(format!(
                "Only {} of the {} bp of {} were compared, since another map lacks the rest.",
                grouped(compared),
                grouped(own),
                base_name(name)
            ));
        }
        if one.resolution() != resolution {
            let [own, common] = [one.resolution(), resolution].map(size_name);
            notices.push(format!("{} would allow bins of {own}, but the maps were compared at {common}, which suits them all.", base_name(name)));
        }
        let stretch = |(name, span, indices): &(String, std::ops::Range<u64>, Vec<usize>)| {
            ((indices[at], span.start / one.unit..span.end.div_ceil(one.unit)), name.clone())
        };
        (one.stretches, one.size) = (shared.iter().map(stretch).collect(), resolution / one.unit);
    }
    Ok(notices)
}
