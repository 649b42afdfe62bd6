//! A split that is sent to each worker once, and masked there as motifs are found.

use crate::{discover::Split, scan::Matcher};
use serde::{Deserialize, Serialize};
use std::sync::{Arc, Mutex, PoisonError};

/// The split, and how many motifs have been hidden in this copy of it.
#[derive(Serialize, Deserialize)]
pub struct Masked(Mutex<(Arc<Split>, usize)>);

impl Masked {
    pub fn new(split: Split) -> Self {
        Self(Mutex::new((Arc::new(split), 0)))
    }

    /// The split with the sites of these motifs hidden. The list may only grow from call to call.
    pub fn hiding(&self, motifs: &[Matcher]) -> Arc<Split> {
        let (split, hidden) = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        for matcher in &motifs[*hidden..] {
            for corpus in Arc::make_mut(split).corpora_mut() {
                corpus.mask(corpus.sites(matcher), matcher.width());
            }
        }
        *hidden = motifs.len();
        split.clone()
    }
}
