//! Cutting a stream of records into overlapping chunks, without holding more than one of them.

use super::chunk::Chunk;
use crate::base::seq::alphabet::N;
use crate::base::tasks::write_failed;
use crate::formats::records::Records;
use crate::formats::{grouped, limits};
use crate::job::input::Placer;
use crate::job::sites::SiteWriter;
use crate::{Error, Result};

pub struct Feed<'a> {
    pub records: &'a mut dyn Records,
    pub placer: Placer,
    /// That of the record being read, with where it starts.
    header: Option<(String, u64)>,
    /// The letters from `start` on that have been read.
    pending: Vec<u8>,
    pub start: u64,
}

impl<'a> Feed<'a> {
    pub fn new(records: &'a mut dyn Records, placer: Placer) -> Self {
        Self { records, placer, header: None, pending: Vec::new(), start: 0 }
    }

    pub fn chunk(
        &mut self,
        length: usize,
        overlap: usize,
        writer: &mut SiteWriter<impl std::io::Write>,
    ) -> Result<Option<Chunk>> {
        while self.pending.len() < length + overlap {
            let position = self.start + self.pending.len() as u64;
            if self.header.is_none() {
                let Some(header) = self.records.next_header()? else { break };
                if writer.record_count() == limits::RECORDS {
                    let cause = format!(
                        "there are more than the limit of {} sequences",
                        grouped(limits::RECORDS)
                    );
                    return Err(Error::refused(cause, "Scan them in parts"));
                }
                writer.begin_record(position);
                self.header = Some((header, position));
            }
            if !self.records.read(&mut self.pending)?
                && let Some((header, first)) = self.header.take()
            {
                let length = self.start + self.pending.len() as u64 - first;
                let mut record = self.placer.record(&header, length);
                record.locus = self.records.locus().or(record.locus);
                writer.end_record(record);
                self.pending.push(N);
            }
        }
        let owned = length.min(self.pending.len());
        let chunk = Chunk {
            start: self.start,
            owned,
            codes: self.pending[..self.pending.len().min(owned + overlap)].to_vec(),
        };
        writer.add_letters(&chunk.codes[..owned]).map_err(write_failed)?;
        self.pending.drain(..owned);
        self.start += owned as u64;
        Ok((owned > 0).then_some(chunk))
    }
}
