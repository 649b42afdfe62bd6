//! The few calls of WebGPU that a compute pipeline needs. web-sys keeps them behind a compiler
//! flag, and wgpu would double the size of the worker.

use js_sys::{Array, ArrayBuffer, Object, Promise, Reflect, Uint32Array};
use wasm_bindgen::prelude::*;

pub const MAP_READ: u32 = 1;
pub const COPY_SRC: u32 = 4;
pub const COPY_DST: u32 = 8;
pub const STORAGE: u32 = 128;

#[wasm_bindgen]
extern "C" {
    pub type Gpu;
    #[wasm_bindgen(method, js_name = requestAdapter)]
    pub fn request_adapter(this: &Gpu, options: &Object) -> Promise;

    pub type Adapter;
    #[wasm_bindgen(method, js_name = requestDevice)]
    pub fn request_device(this: &Adapter) -> Promise;

    pub type Device;
    #[wasm_bindgen(method, getter)]
    pub fn queue(this: &Device) -> Queue;
    #[wasm_bindgen(method, js_name = createShaderModule)]
    pub fn create_shader_module(this: &Device, descriptor: &Object) -> JsValue;
    #[wasm_bindgen(method, js_name = createComputePipelineAsync)]
    pub fn create_compute_pipeline(this: &Device, descriptor: &Object) -> Promise;
    #[wasm_bindgen(method, catch, js_name = createBuffer)]
    pub fn create_buffer(this: &Device, descriptor: &Object) -> Result<Buffer, JsValue>;
    #[wasm_bindgen(method, js_name = createBindGroup)]
    pub fn create_bind_group(this: &Device, descriptor: &Object) -> JsValue;
    #[wasm_bindgen(method, js_name = createCommandEncoder)]
    pub fn create_command_encoder(this: &Device) -> Encoder;
    #[wasm_bindgen(method, js_name = pushErrorScope)]
    pub fn push_error_scope(this: &Device, filter: &str);
    #[wasm_bindgen(method, js_name = popErrorScope)]
    pub fn pop_error_scope(this: &Device) -> Promise;

    pub type Pipeline;
    #[wasm_bindgen(method, js_name = getBindGroupLayout)]
    pub fn bind_group_layout(this: &Pipeline, index: u32) -> JsValue;

    pub type Queue;
    #[wasm_bindgen(method, catch, js_name = writeBuffer)]
    pub fn write_buffer(
        this: &Queue,
        buffer: &Buffer,
        offset: u32,
        words: &Uint32Array,
    ) -> Result<(), JsValue>;
    #[wasm_bindgen(method)]
    pub fn submit(this: &Queue, commands: &Array);

    pub type Buffer;
    #[wasm_bindgen(method, js_name = mapAsync)]
    pub fn map(this: &Buffer, mode: u32, offset: u32, bytes: usize) -> Promise;
    #[wasm_bindgen(method, catch, js_name = getMappedRange)]
    pub fn mapped_range(this: &Buffer, offset: u32, bytes: usize) -> Result<ArrayBuffer, JsValue>;
    #[wasm_bindgen(method)]
    pub fn unmap(this: &Buffer);
    #[wasm_bindgen(method)]
    pub fn destroy(this: &Buffer);

    pub type Encoder;
    #[wasm_bindgen(method, js_name = beginComputePass)]
    pub fn begin_compute_pass(this: &Encoder) -> Pass;
    #[wasm_bindgen(method, js_name = copyBufferToBuffer)]
    pub fn copy(
        this: &Encoder,
        from: &Buffer,
        from_offset: u32,
        to: &Buffer,
        to_offset: u32,
        bytes: usize,
    );
    #[wasm_bindgen(method)]
    pub fn finish(this: &Encoder) -> JsValue;

    pub type Pass;
    #[wasm_bindgen(method, js_name = setPipeline)]
    pub fn set_pipeline(this: &Pass, pipeline: &Pipeline);
    #[wasm_bindgen(method, js_name = setBindGroup)]
    pub fn set_bind_group(this: &Pass, index: u32, group: &JsValue);
    #[wasm_bindgen(method, js_name = dispatchWorkgroups)]
    pub fn dispatch(this: &Pass, workgroups: usize);
    #[wasm_bindgen(method)]
    pub fn end(this: &Pass);
}

pub fn object(entries: &[(&str, &JsValue)]) -> Object {
    let object = Object::new();
    entries.iter().for_each(|(key, value)| drop(Reflect::set(&object, &(*key).into(), value)));
    object
}

/// A nested property, unless it is null or missing.
pub fn property(root: &JsValue, path: &[&str]) -> Option<JsValue> {
    let step = |object: JsValue, key: &&str| {
        Reflect::get(&object, &(*key).into()).ok().filter(|v| !v.is_null_or_undefined())
    };
    path.iter().try_fold(root.clone(), step)
}
