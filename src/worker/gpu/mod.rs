//! Scanning on WebGPU. Any failure ends the device's use, and the CPU takes over.

mod bindings;

use crate::api::requests::Adapter;
use crate::base::scan::packed::{self, PackedMotifs, TILE, WORDS_PER_HIT};
use crate::base::scan::{Hit, Matcher};
use crate::base::tasks::{Device, DeviceScan};
use crate::{Error, Result};
use bindings::{Buffer, COPY_DST, COPY_SRC, MAP_READ, STORAGE, object, property};
use js_sys::{Array, Promise, Uint32Array};
use std::cell::{Cell, OnceCell};
use std::collections::VecDeque;
use std::ops::Range;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

/// Motifs times letters in one dispatch: little enough that no driver takes it for a hang.
const WORK_PER_DISPATCH: usize = 1 << 26;
/// While one stretch is computed, the next is packed and uploaded.
const IN_FLIGHT: usize = 2;
const FIRST_CAPACITY: usize = 1 << 16;
/// The hit count and the number of letters, which come before the hits.
const HEADER_WORDS: usize = 2;

/// The worker's device, asked for when first needed.
#[derive(Default)]
pub struct Slot(OnceCell<Option<Gpu>>);

impl Slot {
    pub async fn get(&self) -> Option<&Gpu> {
        if self.0.get().is_none() {
            let _ = self.0.set(Gpu::open().await);
        }
        self.0.get()?.as_ref()
    }

    pub async fn require(&self) -> Result<&Gpu> {
        self.get().await.ok_or_else(|| {
            Error::refused(
                "this browser offers no WebGPU adapter",
                "Set the back end to auto or cpu; the sites are the same",
            )
        })
    }
}

pub struct Gpu {
    pub adapter: Adapter,
    device: bindings::Device,
    pipeline: bindings::Pipeline,
    most_hits: usize,
    most_tiles: usize,
    has_failed: Cell<bool>,
}

/// A buffer that is freed now, and not when the garbage collector gets to it.
struct Owned(Buffer);

impl Drop for Owned {
    fn drop(&mut self) {
        self.0.destroy();
    }
}

/// The windows that start in `span`, with room for so many hits.
struct Stretch {
    span: Range<usize>,
    capacity: usize,
}

struct Dispatched {
    stretch: Stretch,
    readable: Owned,
    /// The mapping of `readable`, then the errors that the dispatch raised.
    done: JsFuture,
    _buffers: [Owned; 2],
}

async fn settled(promise: Promise) -> Option<JsValue> {
    JsFuture::from(promise).await.ok().filter(|value| !value.is_null_or_undefined())
}

impl Gpu {
    async fn open() -> Option<Self> {
        let gpu: bindings::Gpu =
            property(&js_sys::global(), &["navigator", "gpu"])?.unchecked_into();
        let adapter = settled(
            gpu.request_adapter(&object(&[("powerPreference", &"high-performance".into())])),
        )
        .await?;
        let device: bindings::Device =
            settled(adapter.unchecked_ref::<bindings::Adapter>().request_device())
                .await?
                .unchecked_into();
        let module = device.create_shader_module(&object(&[("code", &packed::SHADER.into())]));
        let stage = object(&[("module", &module), ("entryPoint", &"scan".into())]);
        let pipeline =
            settled(device.create_compute_pipeline(&object(&[
                ("layout", &"auto".into()),
                ("compute", &stage),
            ])))
            .await?;

        let words = ["vendor", "architecture", "description"]
            .map(|key| property(&adapter, &["info", key])?.as_string());
        let name = words.into_iter().flatten().collect::<Vec<_>>().join(" ").trim().to_owned();
        let is_fallback =
            |path: &[&str]| property(&adapter, path).is_some_and(|flag| flag.is_truthy());
        let is_software = is_fallback(&["info", "isFallbackAdapter"])
            || is_fallback(&["isFallbackAdapter"])
            || ["swiftshader", "llvmpipe", "basic render"]
                .iter()
                .any(|known| name.to_lowercase().contains(known));
        let limit = |name: &str| Some(property(&device, &["limits", name])?.as_f64()? as usize);
        let most_bytes = limit("maxStorageBufferBindingSize")?.min(limit("maxBufferSize")?);
        Some(Self {
            adapter: Adapter { name, is_software },
            most_hits: (most_bytes / 4 - HEADER_WORDS) / WORDS_PER_HIT,
            // A stretch's letters take half a byte each, so one tile's worth fits in TILE bytes.
            most_tiles: limit("maxComputeWorkgroupsPerDimension")?.min(most_bytes / TILE),
            device,
            pipeline: pipeline.unchecked_into(),
            has_failed: Cell::new(false),
        })
    }

    fn buffer(&self, words: usize, usage: u32, content: &[u32]) -> Option<Owned> {
        let descriptor =
            object(&[("size", &(4 * words).into()), ("usage", &(usage | COPY_DST).into())]);
        let buffer = Owned(self.device.create_buffer(&descriptor).ok()?);
        self.device.queue().write_buffer(&buffer.0, 0, &Uint32Array::from(content)).ok()?;
        Some(buffer)
    }

    fn dispatch(
        &self,
        stretch: Stretch,
        letters: &[u8],
        motifs: &[Owned; 3],
        groups: usize,
    ) -> Option<Dispatched> {
        const SCOPES: [&str; 3] = ["validation", "out-of-memory", "internal"];
        SCOPES.iter().for_each(|scope| self.device.push_error_scope(scope));
        let (letters, words) =
            (packed::pack_letters(letters), HEADER_WORDS + WORDS_PER_HIT * stretch.capacity);
        let letters = self.buffer(letters.len(), STORAGE, &letters)?;
        let found = self.buffer(words, STORAGE | COPY_SRC, &[0, stretch.span.len() as u32])?;
        let readable = self.buffer(words, MAP_READ, &[])?;

        let entry = |(binding, buffer): (u32, &Owned)| {
            object(&[("binding", &binding.into()), ("resource", &object(&[("buffer", &buffer.0)]))])
        };
        let entries: Array =
            (0..).zip([&letters].into_iter().chain(motifs).chain([&found])).map(entry).collect();
        let layout = self.pipeline.bind_group_layout(0);
        let encoder = self.device.create_command_encoder();
        let pass = encoder.begin_compute_pass();
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(
            0,
            &self.device.create_bind_group(&object(&[("layout", &layout), ("entries", &entries)])),
        );
        pass.dispatch(stretch.span.len().div_ceil(TILE), groups);
        pass.end();
        encoder.copy(&found.0, 0, &readable.0, 0, 4 * words);
        self.device.queue().submit(&Array::of1(&encoder.finish()));

        let waits: Array = [readable.0.map(MAP_READ)]
            .into_iter()
            .chain(SCOPES.map(|_| self.device.pop_error_scope()))
            .collect();
        Some(Dispatched {
            stretch,
            readable,
            done: Promise::all(&waits).into(),
            _buffers: [letters, found],
        })
    }

    async fn try_scan(&self, codes: &[u8], matchers: &[Matcher]) -> Option<Vec<Vec<Hit>>> {
        let mut hits = vec![Vec::new(); matchers.len()];
        let PackedMotifs { columns, motifs, groups } = PackedMotifs::new(matchers);
        if groups.is_empty() {
            return Some(hits);
        }
        let upload = |words: &[u32]| self.buffer(words.len(), STORAGE, words);
        let on_device = [upload(&columns)?, upload(&motifs)?, upload(&groups)?];
        let overlap = matchers.iter().map(Matcher::width).max()? - 1;
        let length = TILE * (WORK_PER_DISPATCH / matchers.len() / TILE).clamp(1, self.most_tiles);
        let first = |start| Stretch {
            span: start..codes.len().min(start + length),
            capacity: FIRST_CAPACITY.min(self.most_hits),
        };
        let mut waiting: VecDeque<Stretch> = (0..codes.len()).step_by(length).map(first).collect();

        let mut in_flight = VecDeque::new();
        loop {
            while in_flight.len() < IN_FLIGHT
                && let Some(stretch) = waiting.pop_front()
            {
                let letters =
                    &codes[stretch.span.start..codes.len().min(stretch.span.end + overlap)];
                in_flight.push_back(self.dispatch(
                    stretch,
                    letters,
                    &on_device,
                    groups.len() / 4,
                )?);
            }
            let Some(Dispatched { stretch: Stretch { span, capacity }, readable, done, _buffers }) =
                in_flight.pop_front()
            else {
                break;
            };
            if !done
                .await
                .ok()?
                .unchecked_into::<Array>()
                .iter()
                .all(|error| error.is_null_or_undefined())
            {
                return None;
            }
            let words = Uint32Array::new(&readable.0.mapped_range().ok()?.into());
            let count = words.get_index(0) as usize;
            if count <= capacity {
                let found = words
                    .subarray(HEADER_WORDS as u32, (HEADER_WORDS + WORDS_PER_HIT * count) as u32);
                packed::unpack_hits(&found.to_vec(), span.start, matchers, &mut hits);
            } else if count <= self.most_hits {
                waiting.push_front(Stretch { span, capacity: count });
            } else if span.len() > 1 {
                let middle = span.start.midpoint(span.end);
                waiting.extend(
                    [span.start..middle, middle..span.end].map(|span| Stretch { span, capacity }),
                );
            } else {
                return None;
            }
        }
        hits.iter_mut().for_each(|hits: &mut Vec<Hit>| hits.sort_unstable());
        Some(hits)
    }
}

impl Device for Gpu {
    fn scan<'a>(&'a self, codes: &'a [u8], matchers: &'a [Matcher]) -> DeviceScan<'a> {
        Box::pin(async move {
            let hits =
                if self.has_failed.get() { None } else { self.try_scan(codes, matchers).await };
            self.has_failed.set(hits.is_none());
            hits
        })
    }
}
