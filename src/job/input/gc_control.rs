//! Control windows from the genome, with the GC content of the bound ones and apart from them.

use super::records::{Record, describe};
use crate::{
    Error, Result,
    formats::genome::{Genome, Names, Region},
    seq::{
        Sequences,
        alphabet::{N, gc_share},
    },
    stats::random,
};
use rand::{RngExt, seq::SliceRandom};

/// The genome is sampled in blocks, since one read costs as much as many windows.
const BLOCK: u64 = 20_000;
/// Enough that windows as rare as CpG islands turn up in number.
const LETTERS_SAMPLED: u64 = 200_000_000;
const FEWEST_WINDOWS: usize = 2_000;
const GC_CLASSES: usize = 51;

fn class_of(codes: &[u8]) -> usize {
    (gc_share(codes) * (GC_CLASSES - 1) as f64).round() as usize
}

/// The windows, and a phrase on how well they match.
pub fn draw(
    bound: &Sequences,
    records: &[Record],
    genome: &mut Genome,
    seed: u64,
) -> Result<(Sequences, String)> {
    let random = &mut random(seed, 1);
    let width = bound.median_length() as u64;
    let block = BLOCK.next_multiple_of(width);
    let mut blocks: Vec<Region> = (genome.chromosomes.iter().enumerate())
        .flat_map(|(index, chromosome)| {
            let starts = (0..chromosome.length.div_ceil(block)).map(move |number| number * block);
            starts.map(move |start| (index, start..chromosome.length.min(start + block)))
        })
        .collect();
    blocks.shuffle(random);
    blocks.truncate((LETTERS_SAMPLED / block) as usize);

    let names = Names::new(&genome.chromosomes);
    let loci = records.iter().filter_map(|record| record.locus.as_ref());
    let mut taken: Vec<(usize, i64, i64)> = loci
        .filter_map(|l| Some((names.find(&l.chromosome)?, l.start, l.start + l.length as i64)))
        .collect();
    taken.sort_unstable();
    let longest = taken.iter().map(|(_, start, end)| end - start).max().unwrap_or(0);
    let is_free = |chromosome: usize, start: i64| {
        let near = &taken
            [taken.partition_point(|peak| (peak.0, peak.1) < (chromosome, start - longest))..];
        let mut before_end =
            near.iter().take_while(|peak| (peak.0, peak.1) < (chromosome, start + width as i64));
        before_end.all(|peak| peak.2 <= start)
    };

    let copies = (FEWEST_WINDOWS / bound.count()).clamp(1, 10);
    let wanted: Vec<usize> = (0..copies).flat_map(|_| bound.iter().map(class_of)).collect();
    // A reservoir for each class, with room to stand in for rarer neighbours.
    let mut room = [wanted.len() / 20 + 1; GC_CLASSES];
    wanted.iter().for_each(|&class| room[class] += 1);
    let (mut pools, mut seen) = (vec![Vec::new(); GC_CLASSES], [0u32; GC_CLASSES]);
    genome.fetch(&blocks, |index, codes| {
        let (chromosome, span) = &blocks[index];
        for (number, window) in codes.chunks_exact(width as usize).enumerate() {
            let unknown = memchr::memchr_iter(N, window).count();
            if 2 * unknown <= window.len()
                && is_free(*chromosome, (span.start + number as u64 * width) as i64)
            {
                let class = class_of(window);
                seen[class] += 1;
                if pools[class].len() < room[class] {
                    pools[class].push(window.to_vec());
                } else if let Some(slot) =
                    pools[class].get_mut(random.random_range(0..seen[class]) as usize)
                {
                    *slot = window.to_vec();
                }
            }
        }
    })?;

    pools.iter_mut().for_each(|pool| pool.shuffle(random));
    let nearest = |&class: &usize| {
        let filled = (0..GC_CLASSES).filter(|&other| !pools[other].is_empty());
        let closest = filled.min_by_key(|other| other.abs_diff(class))?;
        pools[closest].pop()
    };
    let control: Sequences = wanted.iter().filter_map(nearest).collect();
    if control.count() == 0 {
        let cause = "the genome has no room for control windows outside the peaks";
        return Err(Error::refused(cause, "Give a control file, or none"));
    }
    let [theirs, ours] = [&control, bound].map(|set| 100.0 * gc_share(set.codes()));
    let summary = format!(
        "{} from the genome, {theirs:.1}% GC against {ours:.1}%",
        describe(&control, "window")
    );
    Ok((control, summary))
}
