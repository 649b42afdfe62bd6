//! A corpus that is sent to each worker once, and masked there as motifs are found.

use crate::{base::scan::Matcher, motifs::discover::Corpus};
use serde::{Deserialize, Serialize};
use std::sync::{Arc, Mutex, PoisonError};

/// A corpus, and how many motifs have been hidden in this copy of it.
#[derive(Serialize, Deserialize)]
pub struct Part(Mutex<(Arc<Corpus>, usize)>);

impl Part {
    pub fn new(corpus: Corpus) -> Self {
        Self(Mutex::new((Arc::new(corpus), 0)))
    }

    /// The corpus with the sites of these motifs hidden. The list may only grow from call to call.
    pub fn hiding(&self, motifs: &[Matcher]) -> Arc<Corpus> {
        let (corpus, hidden) = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        for matcher in &motifs[*hidden..] {
            let sites = corpus.sites(matcher);
            Arc::make_mut(corpus).mask(sites, matcher.width());
        }
        *hidden = motifs.len();
        corpus.clone()
    }
}

/// A worker masks only the parts that its tasks ask for.
#[derive(Serialize, Deserialize)]
pub struct Masked {
    pub searched: Part,
    /// It is only fitted to, and so has no control.
    pub whole: Part,
    /// How many sequences are searched, and their length end to end.
    pub count: usize,
    pub letters: usize,
}

impl Masked {
    pub fn new(whole: Corpus) -> Self {
        let searched = whole.searched();
        let (letters, sets) = (searched.sets.bound.codes().len(), whole.sets.without_control());
        let count = searched.sets.bound.count();
        Self {
            count,
            searched: Part::new(searched),
            whole: Part::new(Corpus { sets, ..whole }),
            letters,
        }
    }
}
