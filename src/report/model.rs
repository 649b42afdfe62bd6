//! A chain of loci as the 3D view draws it, and a flat picture of it for the HTML report.

use super::plot::{Axis, BLUE, Plot, svg};
use super::view::Figure;
use serde::{Deserialize, Serialize};

pub type Colour = [u8; 3];

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Model {
    /// The loci of the structure, then those of a second one if there is one.
    pub points: Vec<[f32; 3]>,
    /// For each locus, whether the chain runs on to the next with no gap.
    pub joined: Vec<bool>,
    pub labels: Vec<String>,
    /// The one to start with comes first.
    pub colourings: Vec<Colouring>,
    pub heat: Option<Heat>,
    pub cells: Option<Cells>,
}

/// Single cells of an ensemble, each laid on the structure.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Cells {
    pub shapes: Vec<Vec<[f32; 3]>>,
    /// In the whole population: of each locus from every one before it, row after row.
    pub mean_distances: Vec<f32>,
}

pub fn apart(points: &[[f32; 3]], [a, b]: [usize; 2]) -> f32 {
    (0..3).map(|axis| (points[a][axis] - points[b][axis]).powi(2)).sum::<f32>().sqrt()
}

impl Cells {
    /// Of the distance between two different loci: bars for these cells, and a curve for the population.
    pub fn distribution(&self, loci: [usize; 2], consensus: f32) -> Figure {
        const BARS: usize = 24;
        let (near, far) = (loci[0].min(loci[1]), loci[0].max(loci[1]));
        let mean = f64::from(self.mean_distances[far * (far - 1) / 2 + near]);
        let end = f64::max(2.6 * mean, 1.05 * f64::from(consensus)).max(1e-6);
        let (step, mut shares) = (end / BARS as f64, [0.0; BARS]);
        for shape in &self.shapes {
            let bar = ((f64::from(apart(shape, loci)) / step) as usize).min(BARS - 1);
            shares[bar] += 100.0 / self.shapes.len() as f64;
        }
        // Maxwell's density, which is that of the length of a Gaussian vector.
        let density = |bar: usize| {
            let (x, pi) = ((bar as f64 + 0.5) * step / mean, std::f64::consts::PI);
            100.0 * step / mean * 32.0 / (pi * pi) * x * x * libm::exp(-4.0 * x * x / pi)
        };
        let curve: [f64; BARS] = std::array::from_fn(density);
        let x = Axis { label: "distance, in radii of gyration", range: 0.0..end };
        Plot::new(x, Axis::covering("% of cells", shares.into_iter().chain(curve)))
            .sized(340.0, 160.0)
            .bars(&shares, |_| BLUE)
            .reference(&curve, "")
            .marker(consensus.into(), "consensus")
            .finish(&format!("Across cells: mean {mean:.2}"))
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Colouring {
    pub name: String,
    /// One for each locus that it shows, which may leave out the second structure.
    pub colours: Vec<Colour>,
    /// SVG.
    pub legend: String,
}

pub fn css([red, green, blue]: Colour) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// The contact map beside the model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Heat {
    pub figure: Figure,
    /// The map's left, top, width and height, as shares of the figure's.
    pub frame: [f64; 4],
    /// Where along the map's side each locus lies, from 0 to 1.
    pub places: Vec<f64>,
}

impl Model {
    /// The points of a cell, or else of the structure.
    pub fn shape(&self, cell: Option<usize>) -> &[[f32; 3]] {
        self.cells.as_ref().zip(cell).map_or(&self.points, |(cells, cell)| &cells.shapes[cell])
    }

    pub fn tube_radius(&self) -> f32 {
        (0.45 / (self.labels.len() as f32).sqrt()).clamp(0.008, 0.06)
    }

    /// The radius of a view that holds the structure, or every cell, however it is turned.
    pub fn reach(&self, of_cells: bool) -> f32 {
        /// Perspective enlarges the outline by up to 2.5%, and the rest is a margin.
        const ROOM: f32 = 1.06;
        let cells =
            self.cells.iter().filter(|_| of_cells).flat_map(|cells| cells.shapes.iter().flatten());
        let length = |point: &[f32; 3]| point.iter().map(|v| v * v).sum::<f32>().sqrt();
        ROOM * (cells.chain(&self.points).map(length).fold(1e-3, f32::max) + self.tube_radius())
    }

    /// Along the third principal axis, with nearer parts drawn over farther ones.
    pub fn picture(&self) -> Figure {
        const SIZE: f32 = 440.0;
        let Colouring { colours, legend, name } = &self.colourings[0];
        let scale = 0.47 * SIZE
            / self
                .points
                .iter()
                .fold(1e-6, |most, point| point[0].abs().max(point[1].abs()).max(most));
        let mut links: Vec<usize> = (0..colours.len()).collect();
        links.sort_by(|&a, &b| self.points[a][2].total_cmp(&self.points[b][2]));
        let link = |at: usize| {
            let [[x, y, _], [next_x, next_y, _]] = [at, at + usize::from(self.joined[at])]
                .map(|end| self.points[end].map(|value| value * scale));
            format!(
                r#"<path d="M{x:.1} {:.1}L{next_x:.1} {:.1}" stroke="{}"/>"#,
                -y,
                -next_y,
                css(colours[at])
            )
        };
        let (links, width): (String, _) = (
            links.into_iter().map(link).collect(),
            (60.0 / (colours.len() as f32).sqrt()).clamp(1.5, 6.0),
        );
        let title = format!("Structure, by {name}");
        let body = format!(
            r#"<g transform="translate({0} {0})" stroke-width="{width:.1}" stroke-linecap="round">{links}</g>{legend}"#,
            SIZE / 2.0
        );
        Figure { svg: svg(SIZE.into(), SIZE.into(), &title, &body), title }
    }
}
