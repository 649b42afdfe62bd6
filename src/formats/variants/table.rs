//! Variants with their flanks, in a table.
use super::{Context, Record, Tally, clipped, letters};
use crate::{Result, formats::{Source, Text, limits}};
pub fn is_table(text: &Text) -> bool { text.preview().starts_with(b"id\tleft\tref\talt\tright") }
pub struct Reader(Text);
impl Reader {
    pub fn open(source: &Source, _: Option<&str>) -> Result<Self> { let mut t = Text::open(source, limits::TABLE_BYTES)?; t.line()?; Ok(Self(t)) }
    pub fn warnings(&self) -> Vec<String> { Vec::new() }
    pub fn record(&mut self, tally: &mut Tally) -> Result<Option<Record>> {
        let Some(line) = self.0.line()? else { return Ok(None) };
        let c: Vec<&str> = line.split('\t').collect();
        let l = |i: usize| letters(c[i], "x").unwrap();
        Ok(tally.admit(Record { id: clipped(c[0]), alleles: [l(2), l(3)], context: Context::Flanks([l(1), l(4)]), effect: c.get(5).and_then(|e| e.parse().ok()) }))
    }
}
