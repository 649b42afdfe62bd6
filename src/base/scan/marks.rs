//! The positions that are left to be scored exactly, as bits.

/// This many positions can be marked.
pub const MOST: usize = 64 * 64 * 64;

/// Few bits are set, so a second level says which words have any.
pub struct Marks {
    words: [u64; MOST / 64],
    filled: [u64; 64],
}

fn bits(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let at = (word != 0).then(|| word.trailing_zeros() as usize % 64);
        word &= word.wrapping_sub(1);
        at
    })
}

impl Marks {
    pub fn new() -> Self {
        Self { words: [0; _], filled: [0; _] }
    }

    /// Marks some of the 64 positions of a word. One past the last wraps around.
    #[inline(always)]
    pub fn add(&mut self, word: usize, mask: u64) {
        let word = word % self.words.len();
        self.words[word] |= mask;
        self.filled[word / 64] |= u64::from(mask != 0) << (word % 64);
    }

    /// Moves them into a list, in order.
    #[inline(never)]
    pub fn drain_into(&mut self, positions: &mut Vec<u32>) {
        positions.clear();
        for (group, filled) in self.filled.iter_mut().enumerate() {
            for word in bits(std::mem::take(filled)).map(|word| group * 64 + word) {
                for bit in bits(std::mem::take(&mut self.words[word])) {
                    positions.push((word * 64 + bit) as u32);
                }
            }
        }
    }
}
