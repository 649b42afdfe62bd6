//! Scanning with the shader, on whichever interface reaches the GPU: the browser's or wgpu.
//!
//! Any failure ends the device's use, and the CPU takes over.

use super::{Device, DeviceScan, TakeReduced};
use crate::base::motif::{MAX_WIDTH, ScoreMatrix};
use crate::base::scan::word_table::{self, Legend, MOST_LETTERS, TILE, WordTable};
use crate::base::scan::{Hit, Matcher, Reduction};
use crate::base::seq::{Sequences, Strand};
use futures::future::LocalBoxFuture;
use std::cell::Cell;

/// Candidates in one dispatch: few enough that no driver takes it for a hang.
const MOST_CANDIDATES: f64 = 3e8;
/// A larger table would fall out of the device's cache.
const MOST_TABLE_VALUES: usize = 1 << 22;
/// The first guess at the share of candidates that are sites.
const USUAL_YIELD: f64 = 0.02;
const LEAST_ROOM: usize = 1024;
/// A workgroup reduces a whole sequence, and the odds of a longer one could overflow its sums.
const LONGEST_REDUCED: usize = 1 << 14;
/// The values that one dispatch of a reduction reads back.
const MOST_REDUCED: usize = 1 << 21;
/// The values before the results in the shader's `Found`.
const HEADER: usize = 6;

/// The shader's entry points.
pub const KERNELS: [&str; 2] = ["scan", "reduce"];

#[derive(Clone, Copy)]
pub struct Limits {
    pub buffer_bytes: usize,
    pub workgroups: usize,
}

/// One run of the shader.
pub struct Dispatch<'a, Table> {
    /// An index into `KERNELS`.
    pub kernel: usize,
    pub table: &'a Table,
    pub letters: &'a [u32],
    /// The start of the output's buffer.
    pub header: [u32; HEADER],
    /// The length of that buffer, which is read back.
    pub output_values: usize,
    pub workgroups: usize,
}

/// A device with the shader's pipeline, and with buffers that it keeps from one dispatch to the next.
#[expect(async_fn_in_trait, reason = "each future stays on the thread that made it")]
pub trait Pipeline {
    type Table;

    fn limits(&self) -> Limits;

    fn upload(&self, values: &[u32]) -> Option<Self::Table>;

    async fn run(&self, dispatch: Dispatch<'_, Self::Table>) -> Option<Vec<u32>>;
}

/// The tables on the device, and the motifs that they were made for.
struct Loaded<Table> {
    motifs: Vec<(ScoreMatrix, i32, Strand)>,
    tables: Vec<(Table, Legend)>,
}

pub struct Gpu<P: Pipeline> {
    pub pipeline: P,
    loaded: Cell<Option<Loaded<P::Table>>>,
    latest_yield: Cell<f64>,
    has_failed: Cell<bool>,
}

impl<P: Pipeline> Gpu<P> {
    pub fn new(pipeline: P) -> Self {
        Self {
            pipeline,
            loaded: None.into(),
            latest_yield: USUAL_YIELD.into(),
            has_failed: false.into(),
        }
    }

    fn load(&self, matchers: &[Matcher]) -> Option<Loaded<P::Table>> {
        let motifs = Vec::from_iter(
            matchers.iter().map(|one| (one.scores.clone(), one.threshold, one.strand)),
        );
        if let Some(loaded) = self.loaded.take().filter(|loaded| loaded.motifs == motifs) {
            return Some(loaded);
        }
        let most_values = MOST_TABLE_VALUES.min(self.pipeline.limits().buffer_bytes / 4);
        let upload = |table: WordTable| Some((self.pipeline.upload(&table.values)?, table.legend));
        let tables = WordTable::all(matchers, most_values)?
            .into_iter()
            .map(upload)
            .collect::<Option<_>>()?;
        Some(Loaded { motifs, tables })
    }

    /// The most letters of one dispatch.
    fn length(&self, legend: &Legend) -> usize {
        let Limits { buffer_bytes, workgroups } = self.pipeline.limits();
        // A letter takes half a byte.
        let fitting = ((workgroups - 1) * TILE).min(buffer_bytes).min(MOST_LETTERS);
        ((MOST_CANDIDATES / legend.candidates) as usize).clamp(TILE, fitting)
    }

    async fn scan_table(
        &self,
        (table, legend): &(P::Table, Legend),
        codes: &[u8],
        mut take: impl FnMut(&[u32], usize),
    ) -> Option<()> {
        let most_room = (self.pipeline.limits().buffer_bytes / 4 - HEADER) / 2;
        let (mut length, mut start) = (self.length(legend), 0);
        while start < codes.len() {
            let owned = length.min(codes.len() - start);
            let (workgroups, candidates) =
                (word_table::tiles(owned), legend.candidates * owned as f64);
            let room = ((1.25 * self.latest_yield.get() * candidates) as usize)
                .clamp(LEAST_ROOM, most_room);
            let letters = &codes[start..codes.len().min(start + owned + MAX_WIDTH)];
            let dispatch = Dispatch {
                kernel: 0,
                table,
                letters: &word_table::pack_letters(letters, workgroups),
                header: [0, room as u32, owned as u32, 0, 0, 0],
                output_values: HEADER + 2 * room,
                workgroups,
            };
            let output = self.pipeline.run(dispatch).await?;
            let count = output[0] as usize;
            self.latest_yield.set(count as f64 / candidates);
            if count <= room {
                take(&output[HEADER..][..2 * count], start);
                start += owned;
            } else if count > most_room {
                length = Some(owned / 2).filter(|&half| half > 0)?;
            }
        }
        Some(())
    }

    async fn try_scan(&self, codes: &[u8], matchers: &[Matcher]) -> Option<Vec<Vec<Hit>>> {
        let (loaded, mut hits) = (self.load(matchers)?, vec![Vec::new(); matchers.len()]);
        for table in &loaded.tables {
            let take = |words: &[u32], start| table.1.unpack(words, start, matchers, &mut hits);
            self.scan_table(table, codes, take).await?;
        }
        self.loaded.set(Some(loaded));
        Some(hits)
    }

    async fn reduce_table(
        &self,
        (table, legend): &(P::Table, Legend),
        sequences: &Sequences,
        reduction: Reduction,
        take: TakeReduced<'_>,
    ) -> Option<()> {
        let Limits { buffer_bytes, workgroups } = self.pipeline.limits();
        let (motifs, rows) = (legend.motifs.len(), legend.motifs.len().div_ceil(2));
        // The spans may take a quarter of the letters' buffer.
        let most_values = MOST_REDUCED.min(buffer_bytes / 32);
        let (most, mut first) = ((most_values / rows).min(workgroups), 0);
        while first < sequences.count() {
            let start = sequences.span(first).start;
            let spans = (first..sequences.count().min(first + most)).map(|at| sequences.span(at));
            let spans = spans.take_while(|span| span.start - start < self.length(legend));
            let spans = Vec::from_iter(
                spans.map(|span| [span.start, span.end].map(|at| (at - start) as u32)),
            );
            let codes = &sequences.codes()[start..][..spans.last()?[1] as usize];
            let mut letters = word_table::pack_letters(codes, word_table::tiles(codes.len()));
            let (blocks, is_summed) = (letters.len() as u32 / 2, reduction == Reduction::Occupancy);
            letters.extend(spans.as_flattened());
            let dispatch = Dispatch {
                kernel: 1,
                table,
                letters: &letters,
                header: [0, 0, 0, motifs as u32, blocks, is_summed.into()],
                output_values: HEADER + rows * spans.len(),
                workgroups: spans.len(),
            };
            let output = self.pipeline.run(dispatch).await?;
            for (at, motif) in legend.motifs.clone().enumerate() {
                let row = output[HEADER + at / 2 * spans.len()..][..spans.len()].iter();
                take(motif, first, &Vec::from_iter(row.map(|both| (both >> (at % 2 * 16)) as u16)));
            }
            first += spans.len();
        }
        Some(())
    }
}

impl<P: Pipeline> Device for Gpu<P> {
    fn scan<'a>(&'a self, codes: &'a [u8], matchers: &'a [Matcher]) -> DeviceScan<'a> {
        Box::pin(async move {
            let hits =
                if self.has_failed.get() { None } else { self.try_scan(codes, matchers).await };
            self.has_failed.set(hits.is_none());
            hits
        })
    }

    fn reduce<'a>(
        &'a self,
        sequences: &'a Sequences,
        matchers: &'a [Matcher],
        reduction: Reduction,
        take: TakeReduced<'a>,
    ) -> LocalBoxFuture<'a, Option<()>> {
        Box::pin(async move {
            let overflows = |one: &Matcher| one.budget() >= Some(u16::MAX.into());
            let is_unsuited = sequences.iter().any(|codes| codes.len() > LONGEST_REDUCED)
                || reduction == Reduction::Best && matchers.iter().any(overflows);
            // It counts as failed until it has ended well.
            if is_unsuited || self.has_failed.replace(true) {
                return None;
            }
            let loaded = self.load(matchers)?;
            for table in &loaded.tables {
                self.reduce_table(table, sequences, reduction, take).await?;
            }
            self.loaded.set(Some(loaded));
            self.has_failed.set(false);
            Some(())
        })
    }
}

/// A buffer that is replaced only by a larger one.
pub struct Reused<Buffer>(Cell<Option<(Buffer, usize)>>);

impl<Buffer> Default for Reused<Buffer> {
    fn default() -> Self {
        Self(Cell::new(None))
    }
}

impl<Buffer: Clone> Reused<Buffer> {
    /// `make` is given a size in bytes, with room to grow where the limits allow it.
    pub fn holding(
        &self,
        values: usize,
        limits: Limits,
        make: impl FnOnce(usize) -> Option<Buffer>,
    ) -> Option<Buffer> {
        let bytes = (4 * values).next_power_of_two().min(limits.buffer_bytes / 8 * 8);
        let kept = self.0.take().filter(|(_, size)| *size >= bytes);
        let (buffer, size) = kept.or_else(|| Some((make(bytes)?, bytes)))?;
        self.0.set(Some((buffer.clone(), size)));
        Some(buffer)
    }
}
