//! The rotation, zoom and perspective of the 3D view.

use nalgebra::{Rotation3, Vector3};

/// How strongly nearer parts are enlarged, for a structure that reaches 1.
pub const PERSPECTIVE: f32 = 0.22;

#[derive(Clone, Copy)]
pub struct Camera {
    pub rotation: Rotation3<f32>,
    pub zoom: f32,
}

impl Default for Camera {
    fn default() -> Self {
        Self { rotation: Rotation3::identity(), zoom: 1.0 }
    }
}

impl Camera {
    /// In radians, about the screen's own axes.
    pub fn turn(&mut self, rightward: f32, downward: f32) {
        self.rotation = Rotation3::new(Vector3::new(downward, rightward, 0.0)) * self.rotation;
    }

    pub fn zoom_by(&mut self, factor: f32) {
        self.zoom = (self.zoom * factor).clamp(0.3, 12.0);
    }

    /// The point that shows nearest to a place on a canvas, if any is within reach. Of those that
    /// overlap there, the one in front wins.
    pub fn nearest(
        &self,
        points: &[[f32; 3]],
        reach: f32,
        place: [f32; 2],
        size: [f32; 2],
        pixels: f32,
    ) -> Option<usize> {
        let cost = |point: &[f32; 3]| {
            let turned = self.rotation * Vector3::from(*point) / reach;
            let scale = self.zoom * size[0].min(size[1]) / 2.0 / (1.0 - PERSPECTIVE * turned.z);
            let off = (size[0] / 2.0 + turned.x * scale - place[0])
                .hypot(size[1] / 2.0 - turned.y * scale - place[1]);
            (off <= pixels).then_some(off - 0.5 * pixels * turned.z)
        };
        let costs =
            points.iter().enumerate().filter_map(|(index, point)| Some((index, cost(point)?)));
        costs.min_by(|a, b| a.1.total_cmp(&b.1)).map(|best| best.0)
    }
}
