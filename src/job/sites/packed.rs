//! One site in twelve bytes, as the spooled file holds it.

#[derive(Clone, Copy)]
pub struct PackedSite {
    /// The position, the motif and the strand, packed so that sites sort in that order.
    pub(super) key: u64,
    pub score: i32,
}

impl PackedSite {
    pub const BYTES: usize = 12;
    const MOTIF_BITS: u32 = 19;

    pub fn new(position: u64, motif: usize, reverse: bool, score: i32) -> Self {
        Self { key: (position << Self::MOTIF_BITS | motif as u64) << 1 | u64::from(reverse), score }
    }

    pub fn position(&self) -> u64 {
        self.key >> (Self::MOTIF_BITS + 1)
    }

    pub fn motif(&self) -> usize {
        (self.key >> 1 & ((1 << Self::MOTIF_BITS) - 1)) as usize
    }

    pub fn reverse(&self) -> bool {
        self.key & 1 == 1
    }

    /// In order, and each site once.
    pub fn encode(mut sites: Vec<Self>) -> Vec<u8> {
        sites.sort_unstable_by_key(|site| site.key);
        sites.dedup_by_key(|site| site.key);
        let mut bytes = Vec::with_capacity(Self::BYTES * sites.len());
        for site in sites {
            bytes.extend_from_slice(&site.key.to_le_bytes());
            bytes.extend_from_slice(&site.score.to_le_bytes());
        }
        bytes
    }

    pub fn all_in(bytes: &[u8]) -> impl Iterator<Item = Self> {
        bytes.as_chunks::<{ Self::BYTES }>().0.iter().map(
            |&[a, b, c, d, e, f, g, h, score @ ..]| Self {
                key: u64::from_le_bytes([a, b, c, d, e, f, g, h]),
                score: i32::from_le_bytes(score),
            },
        )
    }
}
