//! Values to paint on a structure: a track, peaks, or a motif's sites in the genome.

use super::map::Map;
use super::motif_counts::count_sites;
use super::settings::Settings;
use super::stored::{Structure, Track};
use crate::base::motif::Motif;
use crate::base::scan::Matcher;
use crate::base::seq::Background;
use crate::base::stats::Stream;
use crate::base::tasks::{Device, Shared, Task};
use crate::formats::base_name;
use crate::hic::Bin;
use crate::hic::clustering::{self, Clustering};
use crate::job::Run;
use crate::job::input::contacts::check_genome;
use crate::job::input::{GenomeSlot, Inputs, binned};
use crate::job::sites::Scanned;
use crate::{Error, Result};
use serde::{Deserialize, Serialize};

/// The unit of a painted motif.
pub const SITES: &str = "sites in a bin";
const SHIFTS: Stream = Stream::named("fold shifts");
/// Each gets a card and a test, so a whole library would bury the structure.
const MOST_PAINTED: usize = 6;

#[derive(Serialize, Deserialize)]
pub struct TestClustering {
    values: Vec<Option<f64>>,
    seed: u64,
}

impl Task for TestClustering {
    type Data = Structure;
    type Output = Option<Clustering>;

    async fn run(self, structure: &Structure, _: Option<&dyn Device>) -> Self::Output {
        let covered = (structure.bins.iter().zip(&structure.points).zip(self.values))
            .filter_map(|((b, p), v)| Some((b.clone(), (*p, v?))));
        let (bins, (points, values)): (Vec<Bin>, (Vec<_>, Vec<f64>)) = covered.unzip();
        clustering::test(&bins, &points, &values, &mut SHIFTS.random(self.seed))
    }
}

fn file_track(inputs: &mut Inputs, name: &str, bins: &[Bin]) -> Result<Track> {
    let (values, unit) = binned::track(inputs, "track", name, bins)?;
    Ok(Track { name: base_name(name).into(), unit: unit.into(), values, clustering: None })
}

async fn painted_motifs(inputs: &mut Inputs<'_>, wanted: &str) -> Result<Vec<Motif>> {
    let motifs = inputs.named_motifs("paint", wanted).await?;
    if motifs.len() > MOST_PAINTED {
        inputs.warn(format!("Only the first {MOST_PAINTED} motifs are painted."));
    }
    Ok(motifs.into_iter().take(MOST_PAINTED).collect())
}

/// The tracks to paint, and each bin's GC share if there is a genome.
pub async fn tracks(
    run: &mut Run<'_>,
    settings: &Settings,
    Map { bins, catalog, .. }: &Map,
) -> Result<(Vec<Track>, Option<Vec<f64>>)> {
    let mut tracks: Vec<Track> = settings
        .track
        .iter()
        .map(|name| file_track(&mut run.inputs, name, bins))
        .collect::<Result<_>>()?;
    let motifs = match &settings.paint {
        Some(wanted) => painted_motifs(&mut run.inputs, wanted).await?,
        None if settings.genome.is_some() => Vec::new(),
        None => return Ok((tracks, None)),
    };
    let matcher = |motif: &Motif| {
        // A motif too short for the p-value is counted by its best word.
        let Matcher { scores, threshold, .. } =
            Scanned::new(motif.clone(), &Background::UNIFORM, settings.pvalue).matcher;
        Matcher::new(scores.clone(), threshold.min(scores.best()), &Background::UNIFORM)
    };
    let mut slot = GenomeSlot::new(settings.genome.as_deref(), false);
    let genome = slot.get(&mut run.inputs, "paint")?;
    let in_genome = |error: Error| error.in_file(settings.genome.as_deref().unwrap_or_default());
    let doubt = check_genome(catalog, bins, &genome.chromosomes).map_err(in_genome)?;
    doubt.into_iter().for_each(|notice| run.inputs.warn(notice));
    let counted = count_sites(run, genome, bins, motifs.iter().map(matcher).collect()).await;
    let (gc, sites) = counted.map_err(in_genome)?;
    let track = |(motif, sites): (&Motif, Vec<f64>)| Track {
        name: motif.label().into(),
        unit: SITES.into(),
        values: sites
            .into_iter()
            .zip(&gc)
            .map(|(sites, gc)| gc.is_finite().then_some(sites))
            .collect(),
        clustering: None,
    };
    tracks.extend(motifs.iter().zip(sites).map(track));
    Ok((tracks, Some(gc)))
}

pub async fn test_clustering(
    run: &Run<'_>,
    structure: &Structure,
    tracks: &mut [Track],
) -> Result<()> {
    let tasks = tracks
        .iter()
        .map(|track| TestClustering { values: track.values.clone(), seed: run.seed })
        .collect();
    let found = run
        .host
        .stage("Testing for clustering in space", &Shared::new(structure.clone()), tasks)
        .await?;
    tracks
        .iter_mut()
        .zip(found)
        .for_each(|(track, clustering)| track.clustering = clustering.map(Into::into));
    Ok(())
}
