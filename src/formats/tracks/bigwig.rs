//! bigWig (Kent et al. 2010): a B+ tree of chromosomes, and an R-tree over blocks of intervals.

use crate::Result;
use crate::formats::Source;
use crate::formats::binary::Fields;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

const MAGIC: u32 = 0x888F_FC26;

/// Takes the intervals of a track. Positions are 0-based, and the end is not included.
pub trait Sink {
    /// Whether a stretch is worth reading, which lets a bigWig be read in part.
    fn wants(&mut self, chromosome: &str, span: Range<u64>) -> bool;

    fn add(&mut self, chromosome: &str, span: Range<u64>, value: f64);
}

pub fn is_bigwig(source: &Source) -> Result<bool> {
    Ok(source.head(4)? == MAGIC.to_le_bytes())
}

/// Visits a tree's nodes. `item` reads one entry, given whether it is a leaf's, and returns the
/// offset of a child to visit.
fn walk(
    source: &Source,
    root: u64,
    mut item: impl FnMut(&mut Fields, bool) -> Result<Option<u64>>,
) -> Result<()> {
    // No node is visited twice, so a damaged tree cannot loop.
    let (mut waiting, mut seen) = (vec![root], BTreeSet::new());
    while let Some(node) = waiting.pop() {
        let mut fields = Fields::at(source, node);
        let (is_leaf, _, count) = (fields.number(1)? != 0, fields.number(1)?, fields.number(2)?);
        for _ in 0..count {
            waiting.extend(item(&mut fields, is_leaf)?.filter(|&child| seen.insert(child)));
        }
    }
    Ok(())
}

pub fn read(source: &Source, sink: &mut impl Sink) -> Result<()> {
    let mut header = Fields::at(source, 8);
    let (names_at, _, index_at, _) =
        (header.number(8)?, header.number(8)?, header.number(8)?, header.bytes::<20>()?);
    let is_packed = header.number(4)? > 0;

    let (key_bytes, mut names) =
        (Fields::at(source, names_at.saturating_add(8)).number(4)?, BTreeMap::new());
    walk(source, names_at.saturating_add(32), |fields, is_leaf| {
        let key = (0..key_bytes.min(1000))
            .map(|_| Ok(fields.bytes::<1>()?[0]))
            .collect::<Result<Vec<u8>>>()?;
        // A leaf has the chromosome's id and then its length, where a branch has its child.
        let rest = fields.number(8)?;
        names.extend(is_leaf.then(|| {
            (rest & 0xFFFF_FFFF, String::from_utf8_lossy(&key).trim_end_matches('\0').to_owned())
        }));
        Ok((!is_leaf).then_some(rest))
    })?;

    let mut blocks = Vec::new();
    walk(source, index_at.saturating_add(48), |fields, is_leaf| {
        let (first, start, last, end) =
            (fields.number(4)?, fields.number(4)?, fields.number(4)?, fields.number(4)?);
        let (offset, bytes) = (fields.number(8)?, if is_leaf { fields.number(8)? } else { 0 });
        let is_wanted =
            first != last || names.get(&first).is_some_and(|name| sink.wants(name, start..end));
        blocks.extend((is_wanted && is_leaf).then_some((offset, bytes)));
        Ok((is_wanted && !is_leaf).then_some(offset))
    })?;

    blocks.sort_unstable();
    for (offset, bytes) in blocks {
        let mut fields = Fields::of_block(source, offset, bytes, is_packed)?;
        let (id, first, _, step, span) = (
            fields.number(4)?,
            fields.number(4)?,
            fields.number(4)?,
            fields.number(4)?,
            fields.number(4)?,
        );
        let (kind, _, count) = (fields.number(1)?, fields.number(1)?, fields.number(2)?);
        let name = names.get(&id).filter(|_| (1..=3).contains(&kind));
        let name = name.ok_or_else(|| {
            source.refuse("a block of the bigWig is damaged", "Download or copy it again")
        })?;
        for item in 0..count {
            // The kinds are bedGraph, variableStep and fixedStep.
            let start = if kind == 3 { first + item * step } else { fields.number(4)? };
            let (end, value) =
                (if kind == 1 { fields.number(4)? } else { start + span }, fields.real(4)?);
            if value.is_finite() && start < end {
                sink.add(name, start..end, value);
            }
        }
    }
    Ok(())
}
