//! A split that is sent to each worker once, and masked there as motifs are found.

use crate::{
    discover::{Corpus, Split},
    enrich::contrast::Contrast,
    repeats::pieces::Context,
    scan::Matcher,
    seq::Sequences,
};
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
    pub held_out: Part,
    /// It is only fitted to, and so has no control.
    pub whole: Part,
    pub context: Option<Context>,
}

impl Masked {
    pub fn new(Split { searched, held_out, mut whole, context }: Split) -> Self {
        whole.sets = Contrast::new(whole.sets.bound, Sequences::default()).on(whole.sets.strand);
        let [searched, held_out, whole] = [searched, held_out, whole].map(Part::new);
        Self { searched, held_out, whole, context }
    }
}
