//! The figures of XPRIME: dependence between columns, the sampler's traces, credible intervals.

use super::stored::{Chain, Posterior};
use crate::base::motif::Matrix;
use crate::report::logo::GLYPHS;
use crate::report::plot::{Axis, BLUE, GREY, Plot, svg};
use crate::report::view::Figure;

/// The chains take these in turn. Orange marks the burn-in.
const CHAIN_COLOURS: [&str; 4] = [BLUE, "#009e73", "#cc79a7", GREY];

pub fn figures(matrix: &Matrix, posterior: &Posterior) -> Vec<Figure> {
    let sampled = posterior.chain.iter().flat_map(|chain| [trace(chain), intervals(matrix, chain)]);
    sampled.chain([dependence(&posterior.dependence, matrix.width())]).collect()
}

fn trace(chain: &Chain) -> Figure {
    let point = |&(sweep, sites): &(u32, u32)| (f64::from(sweep), f64::from(sites));
    let traces = [&chain.trace].into_iter().chain(&chain.other_traces);
    let lines: Vec<Vec<_>> = traces.map(|trace| trace.iter().map(point).collect()).collect();
    let (x, y) = (
        Axis::covering("sweep", lines.iter().flatten().map(|p| p.0)),
        Axis::covering("sites drawn", lines.iter().flatten().map(|p| p.1)),
    );
    (lines.iter().zip(CHAIN_COLOURS.iter().cycle()))
        .fold(Plot::new(x, y), |plot, (points, colour)| plot.line(points, colour))
        .marker(chain.burn_in as f64, "end of burn-in")
        .finish("Trace")
}

fn intervals(matrix: &Matrix, chain: &Chain) -> Figure {
    let mut plot = Plot::new(
        Axis { label: "position", range: 0.5..matrix.width() as f64 + 0.5 },
        Axis { label: "frequency", range: 0.0..1.0 },
    );
    for (at, base) in (0..matrix.width()).flat_map(|at| (0..4).map(move |base| (at, base))) {
        let (x, colour) = (at as f64 + 0.7 + 0.2 * base as f64, GLYPHS[base].1);
        plot = plot.line(&[(x, chain.lower[at][base]), (x, chain.upper[at][base])], colour).dots(
            &[(x, matrix.columns()[at][base])],
            2.0,
            colour,
        );
    }
    plot.finish("95% credible intervals")
}

/// `bits` has each column with each one before it.
fn dependence(bits: &[f32], width: usize) -> Figure {
    const SIDE: f64 = 110.0;
    let (cell, most) = (SIDE / width as f64, bits.iter().copied().fold(0.2, f32::max));
    let mut body = format!(
        r#"<text x="36" y="12" font-weight="600">Dependence</text><g font-size="10" opacity=".8"><text x="156" y="34">Mutual information;</text><text x="156" y="47">darkest is {most:.2} bits</text><g text-anchor="middle"><text x="91" y="157">position</text><text transform="translate(10 77) rotate(-90)">position</text>"#
    );
    for at in (0..width).step_by(width.div_ceil(8)) {
        let middle = (at as f64 + 0.5) * cell;
        body += &format!(
            r#"<text x="{:.1}" y="144">{label}</text><text x="27" y="{:.1}">{label}</text>"#,
            36.0 + middle,
            25.0 + middle,
            label = at + 1
        );
    }
    body += r#"</g></g><path d="M36 22V132H146" fill="none" stroke="currentColor" opacity=".45"/>"#;
    for ((row, column), value) in
        (0..width).flat_map(|row| (0..row).map(move |column| (row, column))).zip(bits)
    {
        let (x, y) = (36.0 + column as f64 * cell, 22.0 + row as f64 * cell);
        body += &format!(
            r#"<rect x="{x:.1}" y="{y:.1}" width="{cell:.1}" height="{cell:.1}" fill="{BLUE}" opacity="{:.2}"/>"#,
            0.04 + 0.96 * value / most
        );
    }
    Figure {
        title: "Dependence".into(),
        svg: svg(270.0, 160.0, "Dependence between columns", &body),
    }
}
