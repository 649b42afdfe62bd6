//! Reading a genome that lies beside the app, by ranges.

use crate::api::requests::hosted;
use crate::formats::{Lengths, ReadAhead, ReadAt, Source};
use crate::worker::files;
use js_sys::Uint8Array;
use std::io;
use wasm_bindgen::prelude::*;
use web_sys::File;

/// Less than for a file on disk, as every byte crosses the network.
const AHEAD: Lengths =
    Lengths { first: 256 << 10, least: 8 << 10, most: 256 << 10, round_trip: 8 << 10 };
const PARTIAL_CONTENT: u16 = 206;

// Readers do not wait, so this takes the one kind of request that blocks.
#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_name = XMLHttpRequest)]
    type Request;
    #[wasm_bindgen(constructor, js_class = XMLHttpRequest)]
    fn new() -> Request;
    #[wasm_bindgen(method, catch)]
    fn open(this: &Request, verb: &str, address: &str, waits: bool) -> Result<(), JsValue>;
    #[wasm_bindgen(method, js_name = setRequestHeader)]
    fn set_header(this: &Request, name: &str, value: &str);
    #[wasm_bindgen(method, setter, js_name = responseType)]
    fn set_response_type(this: &Request, kind: &str);
    #[wasm_bindgen(method, catch)]
    fn send(this: &Request) -> Result<(), JsValue>;
    #[wasm_bindgen(method, getter)]
    fn status(this: &Request) -> u16;
    #[wasm_bindgen(method, js_name = getResponseHeader)]
    fn header(this: &Request, name: &str) -> Option<String>;
    #[wasm_bindgen(method, getter)]
    fn response(this: &Request) -> JsValue;
}

struct Ranges {
    address: String,
    size: u64,
}

impl ReadAt for Ranges {
    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        if buffer.is_empty() {
            return Ok(());
        }
        let request = Request::new();
        let sent = request.open("GET", &self.address, false).and_then(|()| {
            request.set_response_type("arraybuffer");
            let last = offset + buffer.len() as u64 - 1;
            request.set_header("Range", &format!("bytes={offset}-{last}"));
            request.send()
        });
        sent.map_err(|_| io::Error::other("this site cannot be reached"))?;
        if request.status() != PARTIAL_CONTENT {
            let status = request.status();
            return Err(io::Error::other(format!("this site answered with status {status}")));
        }
        let size = request.header("Content-Range").and_then(|range| hosted::size_in_range(&range));
        let bytes = Uint8Array::new(&request.response());
        if size != Some(self.size) || bytes.length() as usize != buffer.len() {
            return Err(io::Error::other("this site now has another file under that name"));
        }
        bytes.copy_to(buffer);
        Ok(())
    }
}

/// A user's file, or else the hosted one that it stands in for.
pub fn open(file: &File) -> crate::worker::Result<Source> {
    let source = files::source(&file.name(), file.clone().into());
    if source.size > hosted::STAND_IN_BYTES {
        return Ok(source);
    }
    let Some(size) = hosted::size_behind(&source.head(source.size)?) else { return Ok(source) };
    let ranges = Ranges { address: hosted::address(&source.name), size };
    Ok(ReadAhead::source(&source.name, size, ranges, AHEAD))
}
