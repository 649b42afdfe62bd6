//! A chain of loci as the 3D view draws it, and a flat picture of it for the HTML report.

use super::{plot::svg, view::Figure};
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
