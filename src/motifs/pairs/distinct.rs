//! Removal of redundant patterns, since one motif or pair has many spellings and many pieces.

use super::boxes::{WIDTHS, are_neighbours};
use super::occurrences::boxes_of;
use super::{BoxSearch, Pattern};

/// A pattern repeats a better one if it lies on that one's letters in this share of the sequences
/// that it has beyond chance.
const MOST_SHARED: f64 = 0.3;
/// Letters beside a box that count as its own.
const MARGIN: u32 = 2;
/// Of two spellings that are about as significant, the one with whole boxes is kept.
const LETTER_BONUS: f64 = 0.03;
/// Each kept pattern takes one bit of the cover.
const MOST_KEPT: usize = u64::BITS as usize;
/// This share of a pattern's chance occurrences may lie on another's letters besides.
const SHARED_BY_CHANCE: f64 = 0.05;
/// A repeat shows more of its host's sites only at this many times its expected quorum.
const LEAST_MARKING_FOLD: f64 = 3.0;

/// For each letter, a bit for each kept pattern whose boxes, or those of its repeats, lie there.
/// A letter and its opposite share their bits, and each eight patterns have a layer of bytes.
#[derive(Default)]
struct Cover(Vec<Vec<u8>>);

impl Cover {
    fn at(&self, place: usize) -> u64 {
        self.0.iter().rev().fold(0, |bits, layer| bits << 8 | u64::from(layer[place]))
    }
}

impl BoxSearch {
    fn is_spelling_of(&self, pattern: &Pattern, other: &Pattern) -> bool {
        let are_alike =
            |(&a, &b): (&usize, &usize)| are_neighbours(&self.boxes[a].codes, &self.boxes[b].codes);
        [&other.boxes, &other.mirrored().boxes]
            .iter()
            .take(self.strands.read.sides().len())
            .any(|boxes| pattern.boxes.iter().zip(*boxes).all(are_alike))
    }

    /// The kept pattern on whose letters this one lies, if any.
    fn host_of(
        &self,
        pattern: &Pattern,
        sites: &[Vec<u32>],
        cover: &Cover,
        kept: usize,
    ) -> Option<usize> {
        let hosts = |site: &Vec<u32>| {
            let middles = site
                .iter()
                .zip(&pattern.boxes)
                .map(|(start, &index)| start + self.width(index) / 2);
            (
                site[0],
                middles.fold(u64::MAX, |all, at| all & cover.at(self.strands.on_first_strand(at))),
            )
        };
        let shared: Vec<(u32, u64)> = sites.iter().map(hosts).filter(|site| site.1 != 0).collect();
        (0..kept).find(|bit| {
            let on_it = shared.iter().filter(|site| site.1 >> bit & 1 == 1).map(|site| site.0);
            f64::from(self.strands.quorum(on_it))
                > MOST_SHARED * (f64::from(pattern.quorum) - pattern.expected)
                    + SHARED_BY_CHANCE * pattern.expected
        })
    }

    fn mark(&self, pattern: &Pattern, sites: &[Vec<u32>], cover: &mut Cover, bit: usize) {
        if bit / 8 == cover.0.len() {
            cover.0.push(vec![0; self.strands.codes().len() / self.strands.read.sides().len()]);
        }
        for (start, &index) in sites.iter().flat_map(|site| site.iter().zip(&pattern.boxes)) {
            let span = self.strands.span_at(*start);
            for at in start.saturating_sub(MARGIN).max(span.start)
                ..(start + self.width(index) + MARGIN).min(span.end)
            {
                cover.0[bit / 8][self.strands.on_first_strand(at)] |= 1 << (bit % 8);
            }
        }
    }

    /// Of patterns given best first, those that are neither spelt like a better one nor lie where it does.
    pub fn distinct(&self, mut patterns: Vec<Pattern>, wanted: usize) -> Vec<Pattern> {
        // Of the spellings of one pair, a free gap tells most, and a box of three letters least.
        let is_vague = |pattern: &Pattern| {
            pattern.boxes.iter().any(|&index| self.boxes[index].codes.len() < *WIDTHS.start())
        };
        let is_free =
            |pattern: &Pattern| pattern.fixed_gap.is_none() && pattern.evalue.is_significant();
        let merit = |pattern: &Pattern| {
            if is_vague(pattern) {
                (pattern.evalue.0 / 2.0).max(pattern.evalue.0)
            } else {
                let letters: u32 = pattern.boxes.iter().map(|&index| self.width(index)).sum();
                pattern.evalue.0.min(pattern.evalue.0 * (1.0 + LETTER_BONUS * f64::from(letters)))
            }
        };
        patterns.sort_by(|a, b| is_free(b).cmp(&is_free(a)).then(merit(a).total_cmp(&merit(b))));
        let (mut cover, mut kept) = (Cover::default(), Vec::<Pattern>::new());
        for pattern in patterns {
            if kept.len() == wanted.min(MOST_KEPT) {
                break;
            }
            let sites = boxes_of(&self.occurrences(&pattern.boxes, pattern.fixed_gap));
            let spelt_like = kept.iter().position(|other| self.is_spelling_of(&pattern, other));
            match spelt_like.or_else(|| self.host_of(&pattern, &sites, &cover, kept.len())) {
                // Only a repeat that is seldom there by chance shows more of its host's sites.
                Some(host) if f64::from(pattern.quorum) > LEAST_MARKING_FOLD * pattern.expected => {
                    self.mark(&pattern, &sites, &mut cover, host)
                }
                Some(_) => {}
                None => {
                    self.mark(&pattern, &sites, &mut cover, kept.len());
                    kept.push(pattern);
                }
            }
        }
        kept.sort_by(|a, b| a.evalue.total_cmp(&b.evalue));
        kept
    }
}
