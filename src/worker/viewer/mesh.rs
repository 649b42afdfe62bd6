//! A smooth tube through the loci, with rounded ends where the chain has a gap.

use crate::api::requests::Tube;
use nalgebra::Vector3;
use std::f32::consts::TAU;

type Vector = Vector3<f32>;

/// A position, a normal and a colour.
pub const FLOATS_PER_VERTEX: usize = 9;
/// Long chains get fewer rings for each locus, to stay near this many in all.
const RINGS: usize = 4000;

#[derive(Default)]
pub struct Mesh {
    pub vertices: Vec<f32>,
    pub indices: Vec<u32>,
}

/// Catmull-Rom, from the second of four points to the third.
fn spline([a, b, c, d]: [Vector; 4], t: f32) -> Vector {
    b + ((c - a) + ((a * 2.0 - b * 5.0 + c * 4.0 - d) + (b * 3.0 - a - c * 3.0 + d) * t) * t)
        * (0.5 * t)
}

impl Mesh {
    pub fn tube(Tube { points, joined, colours, radius }: &Tube) -> Self {
        let (steps, sides) =
            ((RINGS / colours.len()).clamp(1, 8), if colours.len() > 1000 { 6 } else { 10 });
        let (mut mesh, mut first) = (Self::default(), 0);
        for run in joined[..colours.len()].split_inclusive(|&runs_on| !runs_on) {
            let last = first + run.len() - 1;
            let at = |locus: usize| Vector::from(points[locus.clamp(first, last)]);
            let sample = |step: usize| {
                let (locus, t) = (first + step / steps, (step % steps) as f32 / steps as f32);
                (
                    spline([locus.saturating_sub(1), locus, locus + 1, locus + 2].map(at), t),
                    colours[locus + usize::from(t >= 0.5)],
                )
            };
            mesh.add_run(
                &(0..=(last - first) * steps).map(sample).collect::<Vec<_>>(),
                *radius,
                sides,
            );
            first = last + 1;
        }
        mesh
    }

    pub fn ball(colour: [u8; 3], radius: f32) -> Self {
        let mut mesh = Self::default();
        mesh.add_run(&[(Vector::zeros(), colour)], radius, 14);
        mesh
    }

    fn add_run(&mut self, samples: &[(Vector, [u8; 3])], radius: f32, sides: u32) {
        const CAP: [f32; 3] = [1.0, 0.87, 0.5];
        let last = samples.len() - 1;
        // Each ring is a sample, and how far it leans toward the tip of a cap.
        let rings = CAP
            .map(|lean| (0, -lean))
            .into_iter()
            .chain((0..=last).map(|at| (at, 0.0)))
            .chain(CAP.into_iter().rev().map(|lean| (last, lean)));
        let mut across = Vector::new(0.3, 0.5, 0.8);
        for (ring, (at, lean)) in rings.enumerate() {
            let along = (samples[last.min(at + 1)].0 - samples[at.saturating_sub(1)].0)
                .try_normalize(1e-9)
                .unwrap_or(Vector::x());
            // Carrying the last ring's direction along keeps the tube from twisting.
            across = (across - along * across.dot(&along))
                .try_normalize(1e-6)
                .unwrap_or_else(|| along.cross(&Vector::new(0.8, -0.5, 0.3)).normalize());
            let start = (self.vertices.len() / FLOATS_PER_VERTEX) as u32;
            for side in 0..sides {
                let (sin, cos) = (TAU * side as f32 / sides as f32).sin_cos();
                let normal = (across * cos + along.cross(&across) * sin)
                    * (1.0 - lean * lean).sqrt()
                    + along * lean;
                self.vertices.extend((samples[at].0 + normal * radius).iter().chain(&normal));
                self.vertices.extend(samples[at].1.map(|channel| f32::from(channel) / 255.0));
                if ring > 0 {
                    let (corner, next) = (start + side, start + (side + 1) % sides);
                    self.indices.extend([
                        corner - sides,
                        next - sides,
                        corner,
                        next - sides,
                        next,
                        corner,
                    ]);
                }
            }
        }
    }
}
