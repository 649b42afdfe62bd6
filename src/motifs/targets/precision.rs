//! Precision and recall of scores against known answers.

/// The recall and the precision at each distinct score, from the highest down.
pub fn curve(scores: &[f64], is_true: &[bool]) -> Vec<[f64; 2]> {
    let mut order: Vec<usize> = (0..scores.len()).collect();
    order.sort_by(|&a, &b| scores[b].total_cmp(&scores[a]));
    let all = is_true.iter().filter(|&&is| is).count().max(1) as f64;
    let (mut taken, mut right) = (0.0, 0.0);
    let point = |tied: &[usize]| {
        taken += tied.len() as f64;
        right += tied.iter().filter(|&&at| is_true[at]).count() as f64;
        [right / all, right / taken]
    };
    order.chunk_by(|&a, &b| scores[a] == scores[b]).map(point).collect()
}

/// The mean precision at which the true cases are found.
pub fn average(curve: &[[f64; 2]]) -> f64 {
    let before = [0.0].into_iter().chain(curve.iter().map(|point| point[0]));
    curve
        .iter()
        .zip(before)
        .map(|([recall, precision], before)| (recall - before) * precision)
        .sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_scores_share_one_threshold() {
        let points = curve(&[0.9, 0.5, 0.5, 0.1], &[true, false, true, false]);
        assert_eq!(points, [[0.5, 1.0], [1.0, 2.0 / 3.0], [1.0, 0.5]]);
        assert!((average(&points) - 5.0 / 6.0).abs() < 1e-12);
    }
}
