//! The browser's files and blobs, read in slices and written in parts.

use crate::base::tasks::write_failed;
use crate::formats::{Lengths, ReadAhead, ReadAt, Source};
use crate::worker::scope;
use crate::{Error, Result};
use js_sys::{Array, ArrayBuffer, Reflect, Uint8Array};
use std::cell::Cell;
use std::io::{self, Write};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, FileReaderSync, Response};

const PART_BYTES: usize = 4 << 20;
/// Each read is a round trip to the browser's own process, and the longer it is the less a byte costs.
const ON_DISK: Lengths =
    Lengths { first: 1 << 20, least: 32 << 10, most: 8 << 20, round_trip: 256 << 10 };

fn io_error(error: JsValue) -> io::Error {
    let message =
        Reflect::get(&error, &"message".into()).ok().and_then(|message| message.as_string());
    io::Error::other(message.unwrap_or_else(|| "the browser refused".into()))
}

/// What was read is freed only by a garbage collection, which Chromium puts off for over a gigabyte
/// in a worker that never pauses. A larger buffer brings that forward, and as it is never touched it
/// takes no memory itself.
fn hasten_collection(read: usize) {
    const EVERY: usize = 4 << 20;
    thread_local!(static SINCE: Cell<usize> = Cell::default());
    SINCE.set(SINCE.get() + read);
    if SINCE.get() >= EVERY {
        SINCE.set(0);
        ArrayBuffer::new(8 * EVERY as u32);
    }
}

fn read(blob: &Blob, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
    let slice = blob.slice_with_f64_and_f64(offset as f64, offset as f64 + buffer.len() as f64);
    let read = slice
        .and_then(|slice| FileReaderSync::new()?.read_as_array_buffer(&slice))
        .map_err(io_error)?;
    if read.byte_length() as usize != buffer.len() {
        return Err(io::ErrorKind::UnexpectedEof.into());
    }
    Uint8Array::new(&read).copy_to(buffer);
    hasten_collection(buffer.len());
    Ok(())
}

struct InBrowser(Blob);

impl ReadAt for InBrowser {
    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        read(&self.0, offset, buffer)
    }
}

pub fn source(name: &str, blob: Blob) -> Source {
    ReadAhead::source(name, blob.size() as u64, InBrowser(blob), ON_DISK)
}

/// Hands what is written to the browser's blob store, which pages to disk.
#[derive(Default)]
pub struct BlobWriter {
    parts: Array,
    pending: Vec<u8>,
    buffer: Option<Uint8Array>,
}

impl Write for BlobWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.pending.extend_from_slice(bytes);
        if self.pending.len() >= PART_BYTES {
            self.flush()?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        // A new array for each part would pile up until the next garbage collection.
        let length = self.pending.len() as u32;
        let buffer = self.buffer.take().filter(|buffer| buffer.length() >= length);
        let bytes = self
            .buffer
            .insert(buffer.unwrap_or_else(|| Uint8Array::new_with_length(length + length / 4)))
            .subarray(0, length);
        bytes.copy_from(&self.pending);
        let part = Blob::new_with_u8_array_sequence(&Array::of1(&bytes)).map_err(io_error)?;
        // Reading a byte back waits until the store has the part, and fails if it is full.
        read(&part, 0, &mut [0][..self.pending.len().min(1)])?;
        self.parts.push(&part);
        self.pending.clear();
        Ok(())
    }
}

impl BlobWriter {
    pub fn finish(mut self) -> Result<Blob> {
        self.flush()
            .and_then(|()| Blob::new_with_blob_sequence(&self.parts).map_err(io_error))
            .map_err(write_failed)
    }
}

/// One of the app's own files.
pub async fn fetch(path: &str) -> Result<Vec<u8>> {
    let bytes = async {
        let response: Response =
            JsFuture::from(scope().fetch_with_str(path)).await.ok()?.unchecked_into();
        let body =
            JsFuture::from(response.array_buffer().ok().filter(|_| response.ok())?).await.ok()?;
        Some(Uint8Array::new(&body).to_vec())
    };
    bytes.await.ok_or_else(|| {
        Error::failed(format!("{path} could not be loaded"), "Check the connection, and run again")
    })
}
