//! Superposing a second structure: one from a file, or folded from a second map or resolution.

use super::{
    fit,
    map::Map,
    settings::Settings,
    solve::{Drafts, solve},
    stored::{Fold, Structure, Versus},
};
use crate::{
    Result,
    formats::{
        base_name,
        contacts::is_binary_contacts,
        counted,
        sniff::{Kind, sniff},
        structure,
    },
    framework::Run,
    hic::superpose,
    runtime::Host,
};

/// Three points can be laid on nearly any others.
const FEWEST_SHARED: usize = 4;

pub async fn superposed(
    run: &mut Run<'_, impl Host>,
    settings: &Settings,
    name: &str,
    fold: &Fold,
) -> Result<Versus> {
    let Fold { structure: first, resolution, .. } = fold;
    let source = run.host.open(name)?;
    let mut second = if sniff(&source) == Ok(Kind::Structure) {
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
        solve(run, settings, &map, Drafts::Hidden).await?.0
    };
    // One chromosome is the same in both, whatever each file calls it.
    let is_single = |structure: &Structure| {
        structure.bins.iter().all(|bin| bin.chrom == structure.bins[0].chrom)
    };
    if is_single(first) && is_single(&second) {
        second.bins.iter_mut().for_each(|bin| bin.chrom.clone_from(&first.bins[0].chrom));
    }
    let pairs =
        superpose::shared_loci((&first.bins, &first.points), (&second.bins, &second.points));
    if pairs.len() < FEWEST_SHARED {
        return Err(source.refuse(
            "it shares almost no locus with the input",
            "Give a map or structure of the same region",
        ));
    }
    let found = superpose::superpose(&pairs, &second.points);
    second.points = found.moved.iter().map(|point| point.map(fit::rounded)).collect();
    Ok(Versus {
        name: base_name(name).into(),
        structure: second,
        loci: found.loci,
        rmsd: found.rmsd,
        spearman: found.spearman,
    })
}
