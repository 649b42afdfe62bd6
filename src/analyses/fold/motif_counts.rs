//! Counting the sites of motifs, and the GC content, in each bin of a genome.

use crate::base::scan::{Matcher, scan};
use crate::base::seq::alphabet::gc_share;
use crate::base::tasks::{Device, Shared, Task};
use crate::formats::counted;
use crate::formats::genome::{Genome, Names, Region};
use crate::hic::Bin;
use crate::job::Run;
use crate::{Error, Result};
use serde::{Deserialize, Serialize};

/// What the leader holds of the genome at a time.
const LETTERS_PER_FETCH: u64 = 32_000_000;
/// A longer bin is fetched in pieces.
const PIECE: u64 = 1_000_000;

#[derive(Serialize, Deserialize)]
pub struct CountSites {
    bin: usize,
    /// Sites count if they start in the first `owned` letters; the rest begin the next piece.
    owned: usize,
    #[serde(with = "serde_bytes")]
    codes: Vec<u8>,
}

impl Task for CountSites {
    type Data = Vec<Matcher>;
    /// The bin, the piece's letters and how many are G or C, and each motif's sites.
    type Output = (usize, [f64; 2], Vec<usize>);

    async fn run(self, matchers: &Vec<Matcher>, _: Option<&dyn Device>) -> Self::Output {
        let letters = &self.codes[..self.owned];
        let places = |hits: Vec<crate::base::scan::Hit>| {
            hits.chunk_by(|a, b| a.position == b.position)
                .filter(|place| (place[0].position as usize) < self.owned)
                .count()
        };
        (
            self.bin,
            [1.0, gc_share(letters)].map(|share| share * letters.len() as f64),
            scan(&self.codes, matchers).into_iter().map(places).collect(),
        )
    }
}

/// Each bin's GC share, which is NaN if the genome lacks it, and the sites of each motif there.
pub async fn count_sites(
    run: &mut Run<'_>,
    genome: &mut Genome,
    bins: &[Bin],
    matchers: Vec<Matcher>,
) -> Result<(Vec<f64>, Vec<Vec<f64>>)> {
    let (names, mut pieces, mut lacking) =
        (Names::new(&genome.chromosomes), Vec::new(), Vec::new());
    let overlap = matchers.iter().map(Matcher::width).max().unwrap_or(1) as u64 - 1;
    for (at, bin) in bins.iter().enumerate() {
        let Some(index) =
            names.find(&bin.chrom).filter(|&index| bin.start < genome.chromosomes[index].length)
        else {
            lacking.push(bin);
            continue;
        };
        let length = genome.chromosomes[index].length;
        for start in (bin.start..bin.end.min(length)).step_by(PIECE as usize) {
            let end = (start + PIECE).min(bin.end).min(length);
            pieces.push((at, (end - start) as usize, (index, start..length.min(end + overlap))));
        }
    }
    if let Some(first) = lacking.first() {
        let loss = format!(
            "lacks {}, such as {}:{}",
            counted(lacking.len(), "bin"),
            first.chrom,
            first.start
        );
        if 2 * lacking.len() > bins.len() {
            let remedy = "Give the assembly of the map, and name the region if the map does not";
            return Err(Error::refused(
                format!("the genome build is probably wrong: it {loss}"),
                remedy,
            ));
        }
        run.inputs.warn(format!("The genome {loss}; they are not painted."));
    }
    let (mut letters, mut sites) =
        (vec![[0.0; 2]; bins.len()], vec![vec![0.0; bins.len()]; matchers.len()]);
    let (matchers, per_fetch) =
        (Shared::new(matchers), LETTERS_PER_FETCH as usize / pieces[0].1.max(1000));
    for (batch, number) in pieces.chunks(per_fetch).zip(0..) {
        let (regions, mut tasks): (Vec<Region>, _) =
            (batch.iter().map(|piece| piece.2.clone()).collect(), Vec::new());
        genome.fetch(&regions, |at, codes| {
            tasks.push(Ok(CountSites { bin: batch[at].0, owned: batch[at].1, codes }))
        })?;
        run.host.progress()(
            "Scanning the genome",
            (number * per_fetch) as f64 / pieces.len() as f64,
        );
        let add = |(bin, found, counts): (usize, [f64; 2], Vec<usize>)| {
            letters[bin] = [letters[bin][0] + found[0], letters[bin][1] + found[1]];
            sites.iter_mut().zip(counts).for_each(|(sites, count)| sites[bin] += count as f64);
            Ok(())
        };
        run.host.run(&matchers, tasks.into_iter(), add).await?;
    }
    Ok((letters.iter().map(|[all, gc]| gc / all).collect(), sites))
}
