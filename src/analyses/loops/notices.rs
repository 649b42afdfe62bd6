//! What may mislead in a search for loops.

use crate::formats::{counted, grouped};
use crate::hic::Bin;
use crate::job::input::contacts::size_name;

/// Most loops are lost in larger bins.
const COARSEST_FOR_LOOPS: u64 = 40_000;
const MOST_NAMED: usize = 10;

pub fn flat() -> String {
    "Its values do not fall with separation, as contacts do. If they are observed over expected, give the counts instead, which show more loops.".into()
}

pub fn rescaled() -> String {
    "Its values are not plain counts, or vary more than those would, so their noise was estimated from the map. If they were normalised, raw counts give surer calls.".into()
}

pub fn too_coarse(resolution: u64) -> Option<String> {
    (resolution > COARSEST_FOR_LOOPS).then(|| {
        format!("Bins of {} hide most loops, which need 25 kb or finer.", size_name(resolution))
    })
}

pub fn junctions(all: &[[Bin; 2]]) -> Option<String> {
    let place =
        |[a, b]: &[Bin; 2]| format!("{}:{} with {}", a.chrom, grouped(a.start), grouped(b.start));
    (!all.is_empty()).then(|| {
        format!(
            "Left out {} where a rearrangement or a fault of the assembly seems to join two places, which is no loop: {}{}.",
            counted(all.len(), "peak"),
            Vec::from_iter(all.iter().take(MOST_NAMED).map(place)).join(", "),
            if all.len() > MOST_NAMED { " and others" } else { "" }
        )
    })
}
