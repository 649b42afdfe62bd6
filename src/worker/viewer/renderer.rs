//! Drawing with WebGL 2.

use super::mesh::{FLOATS_PER_VERTEX, Mesh};
use crate::api::requests::{Shot, Tube};
use js_sys::{Float32Array, Uint32Array};
use wasm_bindgen::JsCast;
use web_sys::{
    OffscreenCanvas, WebGl2RenderingContext as Gl, WebGlBuffer, WebGlProgram, WebglLoseContext,
};

/// Light is worked out for each vertex, which keeps large models fluid without a GPU too.
const VERTEX_SHADER: &str = "#version 300 es
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec3 colour;
uniform mat3 rotation;
uniform vec3 shift;
uniform vec4 view; // The scale in x and in y, 1 / reach, and the perspective.
out vec3 lit;
void main() {
    vec3 turned = rotation * (position + shift) * view.z;
    vec3 facing = rotation * normal;
    float diffuse = max(dot(facing, vec3(-0.36, 0.48, 0.8)), 0.0);
    float gleam = pow(max(dot(facing, vec3(-0.19, 0.253, 0.949)), 0.0), 24.0);
    lit = (colour * (0.42 + 0.66 * diffuse) + 0.22 * gleam) * (0.86 + 0.16 * turned.z);
    float w = 1.0 - view.w * turned.z;
    gl_Position = vec4(turned.xy * view.xy, -0.5 * turned.z, w);
}";
const FRAGMENT_SHADER: &str = "#version 300 es
precision mediump float;
in vec3 lit;
out vec4 pixel;
void main() { pixel = vec4(lit, 1.0); }";
const MARK_COLOUR: [u8; 3] = [235, 30, 170];

/// A mesh's vertices and indices on the GPU, and the number of indices.
type Loaded = ([WebGlBuffer; 2], i32);

pub struct Renderer {
    canvas: OffscreenCanvas,
    gl: Gl,
    program: WebGlProgram,
    tube: Loaded,
    mark: Loaded,
}

impl Renderer {
    pub fn new(canvas: OffscreenCanvas) -> Option<Self> {
        let gl: Gl = canvas.get_context("webgl2").ok()??.unchecked_into();
        let program = gl.create_program()?;
        for (kind, source) in
            [(Gl::VERTEX_SHADER, VERTEX_SHADER), (Gl::FRAGMENT_SHADER, FRAGMENT_SHADER)]
        {
            let shader = gl.create_shader(kind)?;
            gl.shader_source(&shader, source);
            gl.compile_shader(&shader);
            gl.attach_shader(&program, &shader);
        }
        gl.link_program(&program);
        gl.use_program(Some(&program));
        [Gl::DEPTH_TEST, Gl::CULL_FACE].into_iter().for_each(|capability| gl.enable(capability));
        let empty = || Some(([gl.create_buffer()?, gl.create_buffer()?], 0));
        Some(Self { tube: empty()?, mark: empty()?, canvas, program, gl })
    }

    fn bind(&self, [vertices, indices]: &[WebGlBuffer; 2]) {
        self.gl.bind_buffer(Gl::ARRAY_BUFFER, Some(vertices));
        self.gl.bind_buffer(Gl::ELEMENT_ARRAY_BUFFER, Some(indices));
    }

    fn upload(&self, buffers: &[WebGlBuffer; 2], mesh: &Mesh) -> i32 {
        self.bind(buffers);
        self.gl.buffer_data_with_array_buffer_view(
            Gl::ARRAY_BUFFER,
            &Float32Array::from(&mesh.vertices[..]),
            Gl::STATIC_DRAW,
        );
        self.gl.buffer_data_with_array_buffer_view(
            Gl::ELEMENT_ARRAY_BUFFER,
            &Uint32Array::from(&mesh.indices[..]),
            Gl::STATIC_DRAW,
        );
        mesh.indices.len() as i32
    }

    pub fn load(&mut self, tube: &Tube) {
        self.tube.1 = self.upload(&self.tube.0, &Mesh::tube(tube));
        self.mark.1 =
            self.upload(&self.mark.0, &Mesh::ball(MARK_COLOUR, 0.035 + 1.2 * tube.radius));
    }

    pub fn draw(&self, shot: &Shot) {
        let (gl, canvas, [width, height]) = (&self.gl, &self.canvas, shot.size);
        if (canvas.width(), canvas.height()) != (width, height) {
            canvas.set_width(width);
            canvas.set_height(height);
        }
        gl.viewport(0, 0, width as i32, height as i32);
        gl.clear(Gl::COLOR_BUFFER_BIT | Gl::DEPTH_BUFFER_BIT);
        let uniform = |name| gl.get_uniform_location(&self.program, name);
        let [x, y] = [width, height].map(|side| shot.zoom * width.min(height) as f32 / side as f32);
        gl.uniform4f(uniform("view").as_ref(), x, y, 1.0 / shot.reach, shot.perspective);
        gl.uniform_matrix3fv_with_f32_array(
            uniform("rotation").as_ref(),
            false,
            shot.rotation.as_flattened(),
        );
        for ((buffers, count), shift) in [(&self.tube, [0.0; 3])]
            .into_iter()
            .chain(shot.marks.into_iter().flatten().map(|at| (&self.mark, at)))
        {
            self.bind(buffers);
            for attribute in 0..3 {
                gl.enable_vertex_attrib_array(attribute);
                gl.vertex_attrib_pointer_with_i32(
                    attribute,
                    3,
                    Gl::FLOAT,
                    false,
                    4 * FLOATS_PER_VERTEX as i32,
                    12 * attribute as i32,
                );
            }
            gl.uniform3fv_with_f32_array(uniform("shift").as_ref(), &shift);
            gl.draw_elements_with_i32(Gl::TRIANGLES, *count, Gl::UNSIGNED_INT, 0);
        }
    }

    /// A browser allows only a few contexts at a time, and is slow to collect them.
    pub fn release(&self) {
        if let Ok(Some(extension)) = self.gl.get_extension("WEBGL_lose_context") {
            extension.unchecked_into::<WebglLoseContext>().lose_context();
        }
    }
}
