//! The window of a peak that has exons, which runs along the spliced RNA.

use crate::formats::peaks::Peak;
use std::ops::Range;

/// The stretches of the genome that make up a window of `width` letters around the middle of the exons,
/// or the exons whole. Beyond the first and the last exon, it goes on along the genome.
pub fn pieces(peak: &Peak, width: Option<u32>) -> Vec<Range<i64>> {
    let exons: Vec<Range<i64>> =
        peak.blocks.iter().map(|at| at.start as i64..at.end as i64).collect();
    let Some(width) = width.map(i64::from) else { return exons };
    let start = exons.iter().map(|exon| exon.end - exon.start).sum::<i64>() / 2 - width / 2;
    let (mut pieces, mut passed) = (Vec::new(), 0);
    for (number, exon) in exons.iter().enumerate() {
        let length = exon.end - exon.start;
        let from = if number == 0 { start } else { (start - passed).max(0) };
        let to = start + width - passed;
        let to = if number + 1 == exons.len() { to } else { to.min(length) };
        pieces.extend((from < to).then_some(exon.start + from..exon.start + to));
        passed += length;
    }
    pieces
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_window_skips_the_introns() {
        let peak = Peak { blocks: [100..110, 200..220, 300..310].into(), ..Peak::default() };
        assert_eq!(pieces(&peak, None), [100..110, 200..220, 300..310]);
        assert_eq!(pieces(&peak, Some(30)), [105..110, 200..220, 300..305]);
        assert_eq!(pieces(&peak, Some(50)), [95..110, 200..220, 300..315]);
        assert_eq!(pieces(&peak, Some(10)).as_slice(), std::slice::from_ref(&(205..215)));
    }
}
