//! Limited-memory BFGS with a backtracking line search. It is written here because the objectives
//! give value and gradient in one pass, in single precision, which general crates do not use.

use std::collections::VecDeque;

/// The past steps that estimate the curvature. Each holds two vectors as long as `x`.
const MEMORY: usize = 8;
/// The step lengths that a line search tries before the descent gives up.
const MOST_BACKTRACKS: usize = 20;
/// Values that differ by this share may be equal but for rounding in single precision.
const ROUNDING: f64 = 1e-5;
/// Progress is judged over this many steps.
const PATIENCE: usize = 8;
/// With no curvature known yet, a step moves `x` by this share of its length.
const FIRST_STEP: f32 = 0.01;
/// The factor by which the line search shortens a step that fails.
const BACKTRACK: f32 = 0.3;
/// Armijo's condition: a step must gain this share of what its slope promises.
const SUFFICIENT_DECREASE: f64 = 1e-4;
/// Where the value is level, a step may end on an upward slope of this share of the first one.
const MOST_UPHILL: f64 = 0.8;
/// A step with less curvature is not remembered, since the update divides by it.
const LEAST_CURVATURE: f32 = 1e-30;

pub fn dot(a: &[f32], b: &[f32]) -> f32 {
    let mut lanes = [0.0; 8];
    for (a, b) in a.chunks(8).zip(b.chunks(8)) {
        match (a.first_chunk::<8>(), b.first_chunk::<8>()) {
            (Some(a), Some(b)) => {
                lanes = std::array::from_fn(|lane| lanes[lane] + a[lane] * b[lane])
            }
            _ => lanes[0] += a.iter().zip(b).map(|(a, b)| a * b).sum::<f32>(),
        }
    }
    lanes.iter().sum()
}

fn add(sum: &mut [f32], factor: f32, other: &[f32]) {
    sum.iter_mut().zip(other).for_each(|(sum, other)| *sum += factor * other);
}

/// Moves `x` downhill until a few steps together gain less than `least_gain` of the value reached
/// plus `floor`, or the steps run out. `objective` fills the gradient. Returns the value.
pub fn minimise(
    x: &mut Vec<f32>,
    objective: impl FnMut(&[f32], &mut [f32]) -> f64,
    steps: usize,
    enough: (f64, f64),
) -> f64 {
    minimise_with(None, x, objective, steps, enough)
}

/// The same, for an objective whose `curvature` may be roughly known before any step.
pub fn minimise_with(
    curvature: Option<f32>,
    x: &mut Vec<f32>,
    mut objective: impl FnMut(&[f32], &mut [f32]) -> f64,
    steps: usize,
    (least_gain, floor): (f64, f64),
) -> f64 {
    let mut gradient = vec![0.0; x.len()];
    let mut values = vec![objective(x, &mut gradient)];
    // Each step, the change in gradient over it, and their product.
    let mut history: VecDeque<(Vec<f32>, Vec<f32>, f32)> = VecDeque::new();
    for step in 0..steps {
        let mut direction: Vec<f32> = gradient.iter().map(|slope| -slope).collect();
        let mut shares = Vec::new();
        for (moved, changed, curvature) in history.iter().rev() {
            shares.push(dot(moved, &direction) / curvature);
            add(&mut direction, -shares[shares.len() - 1], changed);
        }
        let first = || match curvature {
            Some(curvature) => 1.0 / curvature,
            None => {
                FIRST_STEP * (dot(x, x) / dot(&gradient, &gradient).max(f32::MIN_POSITIVE)).sqrt()
            }
        };
        let scale = history
            .back()
            .map_or_else(first, |(_, changed, curvature)| curvature / dot(changed, changed));
        direction.iter_mut().for_each(|value| *value *= scale);
        for ((moved, changed, curvature), share) in history.iter().zip(shares.iter().rev()) {
            let factor = share - dot(changed, &direction) / curvature;
            add(&mut direction, factor, moved);
        }

        let (value, slope) = (values[step], f64::from(dot(&gradient, &direction)));
        let (mut next, mut next_gradient) = (x.clone(), vec![0.0; x.len()]);
        let mut lengths = std::iter::successors(Some(1f32), |length| Some(length * BACKTRACK))
            .take(MOST_BACKTRACKS);
        let Some(reached) = lengths.find_map(|length| {
            next.copy_from_slice(x);
            add(&mut next, length, &direction);
            let found = objective(&next, &mut next_gradient);
            // Near the minimum the value is lost in rounding, but the slope still tells a good step
            // (Hager and Zhang 2005).
            let is_level = found <= value + ROUNDING * value.abs()
                && f64::from(dot(&next_gradient, &direction)) <= -MOST_UPHILL * slope;
            (is_level || found <= value + SUFFICIENT_DECREASE * f64::from(length) * slope)
                .then_some(found)
        }) else {
            break;
        };
        let (mut moved, mut changed) = (next.clone(), next_gradient.clone());
        add(&mut moved, -1.0, x);
        add(&mut changed, -1.0, &gradient);
        let curvature = dot(&moved, &changed);
        if curvature > LEAST_CURVATURE {
            history.push_back((moved, changed, curvature));
            history.drain(..history.len().saturating_sub(MEMORY));
        }
        (*x, gradient) = (next, next_gradient);
        values.push(reached);
        if step >= PATIENCE
            && values[step - PATIENCE] - reached <= least_gain * (reached.abs() + floor)
        {
            break;
        }
    }
    values[values.len() - 1]
}

#[cfg(test)]
mod tests {
    #[test]
    fn descends_rosenbrocks_valley() {
        let mut x = vec![-1.2, 1.0];
        let valley = |x: &[f32], gradient: &mut [f32]| {
            let (off, bend) = (1.0 - x[0], x[1] - x[0] * x[0]);
            gradient.copy_from_slice(&[-2.0 * off - 400.0 * x[0] * bend, 200.0 * bend]);
            f64::from(off * off + 100.0 * bend * bend)
        };
        super::minimise(&mut x, valley, 2000, (0.0, 0.0));
        assert!((x[0] - 1.0).abs() < 1e-2 && (x[1] - 1.0).abs() < 1e-2, "{x:?}");
    }
}
