//! An archive or a folder of motif files, read as one library.

use super::{Motifs, Orientation, is_motifs, read_file};
use crate::formats::{Source, Text, archive, base_name, counted, grouped, limits, quoted};
use crate::{Notice, Result};
use std::collections::BTreeSet;

const MOST_WARNINGS: usize = 10;

fn is_motif_file(member: &Source) -> bool {
    let lines = Text::open_plain(member, limits::MOTIF_BYTES).map(|text| text.first_lines().0);
    lines.is_ok_and(|lines| !lines.is_empty() && is_motifs(&lines))
}

/// Whether an archive is a library, and not some files of which one happens to hold motifs.
pub fn holds_motifs(source: &Source) -> Result<bool> {
    let members = archive::members(source)?;
    // A library may come with two logos for each motif.
    let texts = members
        .iter()
        .filter(|member| Text::open_plain(member, limits::MOTIF_BYTES).is_ok())
        .count();
    let count = members.iter().filter(|member| is_motif_file(member)).count();
    Ok(count > 0 && 2 * count >= texts && (count > 1 || texts == 1))
}

pub fn read(source: &Source, orientation: Orientation) -> Result<Motifs> {
    let (files, others): (Vec<Source>, Vec<Source>) =
        archive::members(source)?.into_iter().partition(is_motif_file);
    let (mut all, mut ids) = (None::<Motifs>, BTreeSet::new());
    for file in &files {
        let mut found = read_file(file, orientation)?;
        let name = base_name(&file.name);
        let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
        let is_alone = found.motifs.len() == 1;
        for motif in &mut found.motifs {
            // A bare matrix has its name in that of its file.
            if is_alone && motif.id == "motif_1" {
                motif.id = stem.into();
            }
            while !ids.insert(motif.id.clone()) {
                motif.id = format!("{}_{stem}", motif.id);
            }
        }
        found.warnings = found.warnings.iter().map(|warning| warning.in_file(name)).collect();
        let Some(all) = &mut all else {
            all = Some(found);
            continue;
        };
        all.format = if all.format == found.format { all.format } else { "several formats" };
        all.values = if all.values == found.values { all.values } else { "mixed" };
        all.motifs.append(&mut found.motifs);
        all.warnings.extend(
            found.warnings.into_iter().take(MOST_WARNINGS.saturating_sub(all.warnings.len())),
        );
        if all.motifs.len() > limits::MOTIFS {
            let cause =
                format!("there are more than the limit of {} motifs", grouped(limits::MOTIFS));
            return Err(source.refuse(cause, "Split the library"));
        }
    }
    let mut all = all.ok_or_else(|| {
        source.refuse(
            "none of its files holds motifs",
            "Give motifs as MEME, JASPAR, TRANSFAC or HOMER",
        )
    })?;
    all.warnings.extend(others.first().map(|first| {
        Notice::routine(format!(
            "Skipped {} with no motifs, such as {}.",
            counted(others.len(), "file"),
            quoted(base_name(&first.name))
        ))
    }));
    Ok(all)
}
