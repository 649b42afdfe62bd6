//! Access to regions of a reference genome in FASTA or 2bit, which is never held in memory whole.

pub mod accessions;
mod assemblies;
mod bgzf;
mod chromosome;
mod faidx;
mod names;
mod twobit;

pub use assemblies::{ASSEMBLIES, Assembly};
pub use bgzf::is_gzip_index;
pub use chromosome::{Chromosome, Region};
pub use faidx::is_fasta_index;
pub use names::Names;
pub use twobit::{TwoBit, is_two_bit};

use super::sequences::{Layout, SequenceReader};
use super::sniff::{layout, sniff};
use super::{Source, header, limits};
use crate::base::seq::alphabet::SOFT_MASKED;
use crate::formats::records::{LowerCase, Records};
use crate::{Notices, Result};
use chromosome::check_count;
use faidx::IndexedFasta;

enum Access {
    TwoBit(TwoBit),
    Indexed(Box<IndexedFasta>),
    /// With no index, each request for regions is one pass over the file.
    Streamed(Source, Layout),
}

pub struct Genome {
    pub format: &'static str,
    pub chromosomes: Vec<Chromosome>,
    pub warnings: Notices,
    access: Access,
    lower_case: LowerCase,
}

impl Genome {
    /// `beside` looks for a file of the genome's name with a suffix added. `mask` turns lower-case
    /// letters into N.
    pub fn open(
        source: &Source,
        beside: impl Fn(&str) -> Option<Source>,
        mask: bool,
    ) -> Result<Self> {
        let lower_case = if mask { LowerCase::Hidden } else { LowerCase::Marked };
        let genome = |format, chromosomes, access| Self {
            format,
            chromosomes,
            access,
            lower_case,
            warnings: Notices::default(),
        };
        let kind = sniff(source)?;
        if is_two_bit(source)? {
            let file = TwoBit::open(source, lower_case)?;
            return Ok(genome("2bit", file.chromosomes.clone(), Access::TwoBit(file)));
        }
        let Some(layout) = layout(source) else {
            let cause = format!("this holds {}, not a genome", kind.noun());
            return Err(source.refuse(cause, "Give the genome as FASTA or 2bit"));
        };
        if let Some((file, chromosomes)) =
            IndexedFasta::open(source, beside(".fai"), beside(".gzi"), lower_case)?
        {
            return Ok(genome("indexed FASTA", chromosomes, Access::Indexed(Box::new(file))));
        }
        let mut reader = SequenceReader::open(source, layout, limits::GENOME_BYTES, lower_case)?;
        let mut chromosomes = Vec::new();
        while let Some(header) = reader.next_header()? {
            let length = reader.skip()?;
            chromosomes
                .push(Chromosome { name: header::name(&header, chromosomes.len() as u64), length });
            check_count(source, chromosomes.len())?;
        }
        let access = Access::Streamed(source.clone(), layout);
        Ok(Self { warnings: reader.warnings(), ..genome(layout.name(), chromosomes, access) })
    }

    /// The common assembly that it is, as the end of a summary.
    pub fn assembly_note(&self) -> String {
        Assembly::of(&self.chromosomes)
            .map_or(String::new(), |found| format!(", {}", found.label()))
    }

    /// Calls `each` with the index and the letters of every region, in order of their ends.
    pub fn fetch(
        &mut self,
        regions: &[Region],
        mut each: impl FnMut(usize, Vec<u8>),
    ) -> Result<()> {
        self.fetch_marked(regions, |index, mut codes| {
            codes.iter_mut().for_each(|code| *code &= !SOFT_MASKED);
            each(index, codes)
        })
    }

    /// Like `fetch`, with the soft mask left in the codes.
    pub fn fetch_marked(
        &mut self,
        regions: &[Region],
        mut each: impl FnMut(usize, Vec<u8>),
    ) -> Result<()> {
        let mut order: Vec<usize> = (0..regions.len()).collect();
        order.sort_by_key(|&index| (regions[index].0, regions[index].1.end));
        match &mut self.access {
            Access::TwoBit(file) => order
                .iter()
                .try_for_each(|&at| file.letters(&regions[at]).map(|codes| each(at, codes))),
            Access::Indexed(file) => order
                .iter()
                .try_for_each(|&at| file.letters(&regions[at]).map(|codes| each(at, codes))),
            Access::Streamed(source, layout) => {
                let reader =
                    SequenceReader::open(source, *layout, limits::GENOME_BYTES, self.lower_case)?;
                stream(reader, regions, &order, each)
            }
        }
    }
}

/// Keeps only as many of the latest letters as the longest region needs.
fn stream(
    mut reader: impl Records,
    regions: &[Region],
    order: &[usize],
    mut each: impl FnMut(usize, Vec<u8>),
) -> Result<()> {
    let longest = regions.iter().map(|(_, span)| span.end - span.start).max().unwrap_or(0) as usize;
    let mut waiting = order.iter().peekable();
    let mut chromosome = 0;
    while waiting.peek().is_some() && reader.next_header()?.is_some() {
        let (mut recent, mut start, mut more) = (Vec::new(), 0, true);
        while more {
            more = reader.read(&mut recent)?;
            let end = start + recent.len() as u64;
            let is_ready =
                |&&index: &&usize| regions[index].0 == chromosome && regions[index].1.end <= end;
            while let Some(&index) = waiting.next_if(is_ready) {
                let span = &regions[index].1;
                each(
                    index,
                    recent[(span.start - start) as usize..(span.end - start) as usize].to_vec(),
                );
            }
            if recent.len() > 2 * longest {
                start += recent.drain(..recent.len() - longest).len() as u64;
            }
        }
        chromosome += 1;
    }
    Ok(())
}
