//! The scanner's shader in the browser. A device cannot pass between workers, so each opens its own.

mod bindings;

use crate::api::requests::Adapter;
use crate::base::scan::word_table::SHADER;
use crate::base::tasks::gpu::{Dispatch, Gpu, KERNELS, Limits, Pipeline, Reused};
use crate::{Error, Result};
use bindings::{Buffer, COPY_DST, COPY_SRC, MAP_READ, STORAGE, object, property};
use js_sys::{Array, Promise, Uint32Array};
use std::cell::OnceCell;
use std::rc::Rc;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

/// The worker's device, asked for when first needed.
#[derive(Default)]
pub struct Slot(OnceCell<Option<Gpu<WebGpu>>>);

impl Slot {
    pub async fn get(&self) -> Option<&Gpu<WebGpu>> {
        if self.0.get().is_none() {
            let _ = self.0.set(WebGpu::open().await.map(Gpu::new));
        }
        self.0.get()?.as_ref()
    }

    pub async fn require(&self) -> Result<&Gpu<WebGpu>> {
        self.get().await.ok_or_else(|| {
            Error::refused(
                "this browser offers no WebGPU adapter",
                "Set the back end to auto or cpu; the sites are the same",
            )
        })
    }
}

pub struct WebGpu {
    pub adapter: Adapter,
    device: bindings::Device,
    pipelines: Vec<bindings::Pipeline>,
    limits: Limits,
    letters: Reused<Rc<Owned>>,
    found: Reused<Rc<Owned>>,
    readable: Reused<Rc<Owned>>,
}

/// A buffer that is freed now, and not when the garbage collector gets to it.
pub struct Owned(Buffer);

impl Drop for Owned {
    fn drop(&mut self) {
        self.0.destroy();
    }
}

async fn settled(promise: Promise) -> Option<JsValue> {
    JsFuture::from(promise).await.ok().filter(|value| !value.is_null_or_undefined())
}

impl WebGpu {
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
        let module = device.create_shader_module(&object(&[("code", &SHADER.into())]));
        let mut pipelines = Vec::new();
        for kernel in KERNELS {
            let stage = object(&[("module", &module), ("entryPoint", &kernel.into())]);
            let descriptor = object(&[("layout", &"auto".into()), ("compute", &stage)]);
            pipelines
                .push(settled(device.create_compute_pipeline(&descriptor)).await?.unchecked_into());
        }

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
            limits: Limits {
                buffer_bytes: most_bytes,
                workgroups: limit("maxComputeWorkgroupsPerDimension")?,
            },
            device,
            pipelines,
            letters: Reused::default(),
            found: Reused::default(),
            readable: Reused::default(),
        })
    }

    fn buffer(&self, bytes: usize, usage: u32) -> Option<Owned> {
        let descriptor = object(&[("size", &bytes.into()), ("usage", &(usage | COPY_DST).into())]);
        self.device.create_buffer(&descriptor).ok().map(Owned)
    }

    fn write(&self, buffer: &Owned, values: &[u32]) -> Option<()> {
        self.device.queue().write_buffer(&buffer.0, 0, &Uint32Array::from(values)).ok()
    }
}

impl Pipeline for WebGpu {
    type Table = Owned;

    fn limits(&self) -> Limits {
        self.limits
    }

    fn upload(&self, values: &[u32]) -> Option<Owned> {
        self.buffer(4 * values.len(), STORAGE).filter(|buffer| self.write(buffer, values).is_some())
    }

    async fn run(&self, dispatch: Dispatch<'_, Owned>) -> Option<Vec<u32>> {
        const SCOPES: [&str; 3] = ["validation", "out-of-memory", "internal"];
        SCOPES.iter().for_each(|scope| self.device.push_error_scope(scope));
        let hold = |buffer: &Reused<Rc<Owned>>, values, usage| {
            buffer.holding(values, self.limits, |bytes| self.buffer(bytes, usage).map(Rc::new))
        };
        let letters = hold(&self.letters, dispatch.letters.len(), STORAGE)?;
        let found = hold(&self.found, dispatch.output_values, STORAGE | COPY_SRC)?;
        let readable = hold(&self.readable, dispatch.output_values, MAP_READ)?;
        self.write(&letters, dispatch.letters)?;
        self.write(&found, &dispatch.header)?;

        let entry = |(binding, buffer): (u32, &Owned)| {
            object(&[("binding", &binding.into()), ("resource", &object(&[("buffer", &buffer.0)]))])
        };
        let entries: Array = (0..).zip([&*letters, dispatch.table, &*found]).map(entry).collect();
        let pipeline = &self.pipelines[dispatch.kernel];
        let layout = pipeline.bind_group_layout(0);
        let encoder = self.device.create_command_encoder();
        let pass = encoder.begin_compute_pass();
        pass.set_pipeline(pipeline);
        pass.set_bind_group(
            0,
            &self.device.create_bind_group(&object(&[("layout", &layout), ("entries", &entries)])),
        );
        pass.dispatch(dispatch.workgroups);
        pass.end();
        let bytes = 4 * dispatch.output_values;
        encoder.copy(&found.0, 0, &readable.0, 0, bytes);
        self.device.queue().submit(&Array::of1(&encoder.finish()));

        let errors = SCOPES.map(|_| self.device.pop_error_scope());
        let waits: Array = [readable.0.map(MAP_READ, 0, bytes)].into_iter().chain(errors).collect();
        let errors: Array = settled(Promise::all(&waits)).await?.unchecked_into();
        if !errors.iter().all(|error| error.is_null_or_undefined()) {
            return None;
        }
        let values = Uint32Array::new(&readable.0.mapped_range(0, bytes).ok()?.into()).to_vec();
        readable.0.unmap();
        Some(values)
    }
}
