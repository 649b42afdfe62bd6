//! From windows to the sites that a user is given: each place once, with the chance of a site there.

use super::{Evidence, Mixture, WeightedSite};

impl Mixture {
    /// The places whose posterior reaches `least`, each as its likeliest window.
    ///
    /// The strands of a palindrome, or the shifts of a periodic motif, share one site's posterior, so
    /// that none of them need reach a cut-off. Windows of a motif that start less than half its
    /// width from the best all overlap each other, so at most one is a site and their posteriors add.
    pub fn places(&self, evidence: &Evidence, least: f64) -> Vec<WeightedSite> {
        let mut windows = self.sites(evidence);
        windows.sort_by_key(|window| (window.component, window.hit.position));
        let mut best_first: Vec<usize> = (0..windows.len()).collect();
        best_first.sort_by(|&a, &b| windows[b].weight.total_cmp(&windows[a].weight));
        let mut places = Vec::new();
        for index in best_first {
            let best = windows[index];
            if best.weight == 0.0 {
                continue;
            }
            let reach = (self.components[best.component].matrix.width() as u32 - 1) / 2;
            let is_near = |other: &&mut WeightedSite| {
                other.component == best.component
                    && other.hit.position.abs_diff(best.hit.position) <= reach
            };
            let (before, from) = windows.split_at_mut(index);
            let near = before
                .iter_mut()
                .rev()
                .take_while(is_near)
                .chain(from.iter_mut().take_while(is_near));
            let weight =
                near.map(|window| std::mem::take(&mut window.weight)).sum::<f64>().min(1.0);
            places.extend((weight >= least).then_some(WeightedSite { weight, ..best }));
        }
        places
    }
}
