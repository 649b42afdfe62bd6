//! A gene, as any annotation gives it.

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Gene {
    pub id: String,
    /// Its symbol, or else its id.
    pub name: String,
    /// The ids of its transcripts, and its other names.
    pub aliases: Vec<String>,
    /// Such as "protein_coding"; empty if the file does not say.
    pub biotype: String,
    pub chromosome: String,
    /// 0-based, and the end is not included.
    pub start: u64,
    pub end: u64,
    pub is_minus: bool,
}

impl Gene {
    /// The position of its first transcribed letter, from 0.
    pub fn first_letter(&self) -> u64 {
        if self.is_minus { self.end.saturating_sub(1) } else { self.start }
    }
}
