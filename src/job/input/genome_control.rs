//! Control windows from the genome: apart from the bound ones, with their GC and repeat content.

use super::records::{Loaded, describe};
use crate::Result;
use crate::base::seq::alphabet::{N, SOFT_MASKED, reverse_complement};
use crate::base::seq::{Sequences, Strand, central};
use crate::base::stats::{Random, Stream};
use crate::formats::genome::{Genome, Names, Region};
use rand::RngExt;
use rand::seq::SliceRandom;

const CONTROL_WINDOWS: Stream = Stream::CONTROL_WINDOWS;
/// The genome is sampled in blocks, since one read costs as much as many windows.
const BLOCK: u64 = 20_000;
/// Enough that windows as rare as CpG islands turn up in number.
pub const MOST_SAMPLED: usize = 200_000_000;
/// Windows are matched in steps of 2% GC.
const GC_CLASSES: usize = 51;
/// Windows are unique, partly repeat or mostly repeat.
const REPEAT_CLASSES: usize = 3;
/// Where a class runs out, a step in repeats is as bad as this many in GC.
const REPEAT_STEP: usize = 2;

/// Counts of letters.
#[derive(Clone, Copy, Default)]
struct Content {
    definite: usize,
    gc: usize,
    repeat: usize,
    /// Whether it has more T than A, as most of a transcript has.
    leans_to_t: bool,
}

impl Content {
    /// The codes may have their soft mask.
    fn of(codes: &[u8]) -> Self {
        let count = |is: fn(u8) -> bool| {
            let of_part = |part: &[u8]| part.iter().map(|&code| u8::from(is(code))).sum::<u8>();
            codes.chunks(255).map(|part| usize::from(of_part(part))).sum()
        };
        Self {
            definite: count(|code| code != N),
            gc: count(|code| (code ^ code >> 1) & 1 == 1),
            repeat: count(|code| code & SOFT_MASKED != 0),
            leans_to_t: count(|code| code & !SOFT_MASKED == 3)
                > count(|code| code & !SOFT_MASKED == 0),
        }
    }

    fn class(self) -> usize {
        let step = |count: usize, classes: usize| {
            (count as f64 / self.definite.max(1) as f64 * (classes - 1) as f64).round() as usize
        };
        step(self.gc, GC_CLASSES) * REPEAT_CLASSES + step(self.repeat, REPEAT_CLASSES)
    }

    fn percentages(all: &[Self]) -> [f64; 2] {
        let total = |of: fn(&Self) -> usize| all.iter().map(of).sum::<usize>() as f64;
        let counts = [total(|content| content.gc), total(|content| content.repeat)];
        counts.map(|count| 100.0 * count / total(|content| content.definite).max(1.0))
    }
}

/// The windows of one width that are being collected.
pub struct Order {
    width: usize,
    wanted: Vec<Content>,
    /// A reservoir for each class, with how many it has room for and has seen.
    pools: Vec<(Vec<Vec<u8>>, usize, u32)>,
}

impl Order {
    /// `count` windows like the central `width` letters of the sequences with these indices.
    pub fn new(loaded: &Loaded, kept: &[usize], width: usize, count: usize) -> Self {
        let content = |number: usize| {
            let index = kept[(number as u64 * kept.len() as u64 / count as u64) as usize];
            let part = central(loaded.sequences.span(index).len(), width);
            let within = |span: std::ops::Range<usize>| {
                (span.start.max(part.start)..span.end.min(part.end)).len()
            };
            let repeat = loaded.soft_mask.of(index).map(within).sum();
            Content { repeat, ..Content::of(&loaded.sequences.get(index)[part.clone()]) }
        };
        let wanted: Vec<Content> = (0..count).map(content).collect();
        // The room to spare stands in for rarer neighbours.
        let mut pools = vec![(Vec::new(), count / 50 + 1, 0); GC_CLASSES * REPEAT_CLASSES];
        wanted.iter().for_each(|content| pools[content.class()].1 += 1);
        Self { width, wanted, pools }
    }

    pub fn letters(&self) -> usize {
        self.width * self.wanted.len()
    }

    fn offer(&mut self, window: &[u8], random: &mut Random) {
        let content = Content::of(window);
        if 2 * content.definite >= window.len() {
            let (pool, room, seen) = &mut self.pools[content.class()];
            *seen += 1;
            if pool.len() < *room {
                pool.push(window.to_vec());
            } else if let Some(slot) = pool.get_mut(random.random_range(0..*seen) as usize) {
                slot.copy_from_slice(window);
            }
        }
    }

    /// The windows, and a phrase on how well they match.
    fn filled(mut self, strand: Strand, random: &mut Random) -> (Sequences, String) {
        self.pools.iter_mut().for_each(|pool| pool.0.shuffle(random));
        // Or the top ranks would take all of the rare windows.
        self.wanted.shuffle(random);
        let (mut control, mut contents) = (Sequences::default(), Vec::new());
        for wanted in &self.wanted {
            let class = wanted.class();
            let distance = |other: &usize| {
                (other / REPEAT_CLASSES).abs_diff(class / REPEAT_CLASSES)
                    + REPEAT_STEP * (other % REPEAT_CLASSES).abs_diff(class % REPEAT_CLASSES)
            };
            let stocked = (0..self.pools.len()).filter(|&other| !self.pools[other].0.is_empty());
            let nearest = stocked.min_by_key(distance);
            let Some(mut window) = nearest.and_then(|class| self.pools[class].0.pop()) else {
                break;
            };
            let content = Content::of(&window);
            contents.push(content);
            window.iter_mut().for_each(|code| *code &= !SOFT_MASKED);
            if strand.is_given() && content.leans_to_t != wanted.leans_to_t {
                window = reverse_complement(&window);
            }
            control.push(&window);
        }
        let ([gc, repeats], [input_gc, input_repeats]) =
            (Content::percentages(&contents), Content::percentages(&self.wanted));
        let mut summary = format!(
            "{} from the genome, {gc:.1}% GC against {input_gc:.1}%",
            describe(&control, "window")
        );
        if (0.5..99.5).contains(&repeats) {
            summary += &format!(", and {repeats:.0}% repeats against {input_repeats:.0}%");
        }
        (control, summary)
    }
}

/// Where the input's windows lie, by chromosome and start.
struct Taken {
    windows: Vec<(usize, i64, i64)>,
    longest: i64,
}

impl Taken {
    fn new(loaded: &Loaded, genome: &Genome) -> Self {
        let names = Names::new(&genome.chromosomes);
        let loci = loaded.records.iter().filter_map(|record| record.locus.as_ref());
        let mut windows: Vec<(usize, i64, i64)> = loci
            .filter_map(|l| Some((names.find(&l.chromosome)?, l.start, l.start + l.length as i64)))
            .collect();
        windows.sort_unstable();
        Self {
            longest: windows.iter().map(|window| window.2 - window.1).max().unwrap_or(0),
            windows,
        }
    }

    fn meets(&self, (chromosome, span): &Region) -> bool {
        let (start, end) = (span.start as i64, span.end as i64);
        let from = self
            .windows
            .partition_point(|window| (window.0, window.1) < (*chromosome, start - self.longest));
        let mut near = self.windows[from..]
            .iter()
            .take_while(|window| (window.0, window.1) < (*chromosome, end));
        near.any(|window| window.2 > start)
    }
}

/// Fills the orders in one pass over a part of the genome.
pub fn draw(
    mut orders: Vec<Order>,
    letters: usize,
    loaded: &Loaded,
    genome: &mut Genome,
    strand: Strand,
    seed: u64,
) -> Result<Vec<(Sequences, String)>> {
    let (random, taken) = (&mut CONTROL_WINDOWS.random(seed), Taken::new(loaded, genome));
    let block =
        BLOCK.next_multiple_of(orders.iter().map(|order| order.width).max().unwrap_or(1) as u64);
    let mut blocks: Vec<Region> = (genome.chromosomes.iter().enumerate())
        .flat_map(|(index, chromosome)| {
            let starts = (0..chromosome.length.div_ceil(block)).map(move |number| number * block);
            starts.map(move |start| (index, start..chromosome.length.min(start + block)))
        })
        .collect();
    blocks.shuffle(random);
    // DNA like that of the peaks is commonest around them, so up to half of the blocks hold one.
    let (count, mut around) = ((letters as u64).div_ceil(block) as usize, 0);
    blocks.sort_by_cached_key(|region| {
        let is_around = 2 * around < count && taken.meets(region);
        around += usize::from(is_around);
        !is_around
    });
    blocks.truncate(count);

    genome.fetch_marked(&blocks, |index, codes| {
        let (chromosome, span) = &blocks[index];
        for order in &mut orders {
            let starts = (span.start..).step_by(order.width);
            for (window, start) in codes.chunks_exact(order.width).zip(starts) {
                if !taken.meets(&(*chromosome, start..start + window.len() as u64)) {
                    order.offer(window, random);
                }
            }
        }
    })?;
    Ok(orders.into_iter().map(|order| order.filled(strand, random)).collect())
}
