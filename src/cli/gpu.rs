//! The scanner's shader on the command line, through wgpu. All threads share one device.

use motifold::Error;
use motifold::internal::SHADER;
use motifold::internal::tasks::Device;
use motifold::internal::tasks::gpu::{Dispatch, Gpu, KERNELS, Limits, Pipeline, Reused};
use std::cell::OnceCell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock, mpsc};
use wgpu::{Buffer, BufferUsages};

static ADAPTER: OnceLock<Option<Adapter>> = OnceLock::new();
static HAS_FAILED: AtomicBool = AtomicBool::new(false);

struct Adapter {
    name: String,
    device: wgpu::Device,
    queue: wgpu::Queue,
    pipelines: [wgpu::ComputePipeline; KERNELS.len()],
}

impl Adapter {
    async fn open() -> Option<Self> {
        let instance =
            wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
        let power_preference = wgpu::PowerPreference::HighPerformance;
        let options = wgpu::RequestAdapterOptions { power_preference, ..Default::default() };
        let adapter = instance.request_adapter(&options).await.ok()?;
        let (device, queue) = adapter.request_device(&Default::default()).await.ok()?;
        device.on_uncaptured_error(Arc::new(|_| HAS_FAILED.store(true, Ordering::SeqCst)));
        let source = wgpu::ShaderSource::Wgsl(SHADER.into());
        let module =
            &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
        let pipelines = KERNELS.map(|kernel| {
            device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: None,
                layout: None,
                module,
                entry_point: Some(kernel),
                compilation_options: Default::default(),
                cache: None,
            })
        });
        let wgpu::AdapterInfo { mut name, device_type, .. } = adapter.get_info();
        if device_type == wgpu::DeviceType::Cpu {
            name += ", a software adapter";
        }
        Some(Self { name, device, queue, pipelines })
    }

    fn buffer(&self, bytes: usize, usage: BufferUsages) -> Option<Buffer> {
        let (size, usage) = (bytes as u64, usage | BufferUsages::COPY_DST);
        let descriptor =
            wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false };
        Some(self.device.create_buffer(&descriptor)).filter(|_| !HAS_FAILED.load(Ordering::SeqCst))
    }

    fn write(&self, buffer: &Buffer, values: &[u32]) {
        let bytes = Vec::from_iter(values.iter().map(|value| value.to_le_bytes()));
        self.queue.write_buffer(buffer, 0, bytes.as_flattened());
    }
}

/// One thread's buffers.
struct Lane {
    adapter: &'static Adapter,
    letters: Reused<Buffer>,
    found: Reused<Buffer>,
    readable: Reused<Buffer>,
}

impl Pipeline for Lane {
    type Table = Buffer;

    fn limits(&self) -> Limits {
        let limits = self.adapter.device.limits();
        Limits {
            buffer_bytes: limits.max_storage_buffer_binding_size.min(limits.max_buffer_size)
                as usize,
            workgroups: limits.max_compute_workgroups_per_dimension as usize,
        }
    }

    fn upload(&self, values: &[u32]) -> Option<Buffer> {
        let buffer = self.adapter.buffer(4 * values.len(), BufferUsages::STORAGE)?;
        self.adapter.write(&buffer, values);
        Some(buffer)
    }

    async fn run(&self, dispatch: Dispatch<'_, Buffer>) -> Option<Vec<u32>> {
        let Adapter { device, queue, pipelines, .. } = self.adapter;
        let pipeline = &pipelines[dispatch.kernel];
        let hold = |buffer: &Reused<Buffer>, values, usage| {
            buffer.holding(values, self.limits(), |bytes| self.adapter.buffer(bytes, usage))
        };
        let letters = hold(&self.letters, dispatch.letters.len(), BufferUsages::STORAGE)?;
        let found = hold(
            &self.found,
            dispatch.output_values,
            BufferUsages::STORAGE | BufferUsages::COPY_SRC,
        )?;
        let readable = hold(&self.readable, dispatch.output_values, BufferUsages::MAP_READ)?;
        self.adapter.write(&letters, dispatch.letters);
        self.adapter.write(&found, &dispatch.header);

        let entries = (0..).zip([&letters, dispatch.table, &found]).map(|(binding, buffer)| {
            wgpu::BindGroupEntry { binding, resource: buffer.as_entire_binding() }
        });
        let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &pipeline.get_bind_group_layout(0),
            entries: &Vec::from_iter(entries),
        });
        let mut encoder = device.create_command_encoder(&Default::default());
        let mut pass = encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, &group, &[]);
        pass.dispatch_workgroups(dispatch.workgroups as u32, 1, 1);
        drop(pass);
        let bytes = 4 * dispatch.output_values as u64;
        encoder.copy_buffer_to_buffer(&found, 0, &readable, 0, bytes);
        let (sender, mapped) = mpsc::channel();
        encoder.map_buffer_on_submit(&readable, wgpu::MapMode::Read, ..bytes, move |result| {
            drop(sender.send(result))
        });
        let submission_index = queue.submit([encoder.finish()]);
        device.poll(wgpu::PollType::Wait { submission_index, timeout: None }).ok()?;
        if HAS_FAILED.load(Ordering::SeqCst) {
            return None;
        }
        mapped.recv().ok()?.ok()?;
        let view = readable.get_mapped_range(..bytes).ok()?;
        let values = view.as_chunks().0.iter().map(|&value| u32::from_le_bytes(value)).collect();
        drop(view);
        readable.unmap();
        Some(values)
    }
}

/// Opens the device, and gives its name.
pub fn open() -> Result<&'static str, Error> {
    let adapter = ADAPTER.get_or_init(|| pollster::block_on(Adapter::open())).as_ref();
    adapter.map(|adapter| adapter.name.as_str()).ok_or_else(|| {
        Error::refused(
            "this computer offers no Vulkan or Metal adapter",
            "Install the GPU's driver, or set the back end to auto or cpu; the sites are the same",
        )
    })
}

/// Lends this thread's share of the device, if that is open.
pub fn with_device<T>(work: impl FnOnce(Option<&dyn Device>) -> T) -> T {
    thread_local!(static GPU: OnceCell<Gpu<Lane>> = const { OnceCell::new() });
    let Some(Some(adapter)) = ADAPTER.get() else { return work(None) };
    let [letters, found, readable] = Default::default();
    GPU.with(|gpu| {
        work(Some(gpu.get_or_init(|| Gpu::new(Lane { adapter, letters, found, readable }))))
    })
}
