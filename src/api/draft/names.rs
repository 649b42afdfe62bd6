//! What the names of files say, and how two files of one name are told apart.

use super::{Draft, FileId};

const INDEXES: [&str; 2] = [".fai", ".gzi"];
const CONTROL_WORDS: [&str; 6] = ["control", "ctrl", "background", "shuffle", "unbound", "decoy"];
const OPEN_WORDS: [&str; 5] = ["dnase", "atac", "faire", "dhs", "open"];
const NEGATIVE_WORDS: [&str; 4] = ["neg", "negs", "negative", "negatives"];
/// Beside these, "negative" names the negative examples and not a kind of sample.
const PLAIN_WORDS: &str = "train training test testing val valid validation set seq seqs sequences \
    peaks regions sites data examples fa fasta fna bed narrowpeak txt tsv csv gz";

/// Whether a file is this genome or one of its indexes.
pub fn is_part_of(genome: &str, file: &str) -> bool {
    file.strip_prefix(genome).is_some_and(|rest| rest.is_empty() || INDEXES.contains(&rest))
}

/// `ER_negative.bed` is a sample, and `train_neg.fa` a control.
pub(super) fn is_control(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    let words = || name.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    let is_negative = |word: &str| NEGATIVE_WORDS.contains(&word);
    let is_plain = |word: &str| PLAIN_WORDS.split_whitespace().any(|plain| plain == word);
    CONTROL_WORDS.iter().any(|word| name.contains(word))
        || words().any(is_negative) && words().all(|word| is_negative(word) || is_plain(word))
}

pub(super) fn is_open_chromatin(name: &str) -> bool {
    OPEN_WORDS.iter().any(|word| name.to_ascii_lowercase().contains(word))
}

pub(super) fn is_activity(name: &str) -> bool {
    name.to_ascii_lowercase().contains("k27ac")
}

impl<T: Clone> Draft<T> {
    pub(super) fn is_taken(&self, name: &str) -> bool {
        self.files.iter().any(|file| file.name == name)
    }

    /// The name, or else it with a number before its endings, so that an index still follows its genome.
    pub(super) fn free_name(&self, name: &str) -> String {
        let (stem, endings) = name.split_at(name.find('.').unwrap_or(name.len()));
        let numbered = (2..).map(|number| format!("{stem} ({number}){endings}"));
        let mut names = [name.to_owned()].into_iter().chain(numbered);
        names.find(|name| !self.is_taken(name)).unwrap_or_default()
    }

    pub fn rename(&mut self, id: FileId, name: &str) {
        // A slash would make a folder of what stands before it.
        let name = name.trim().replace(['/', '\\'], "_");
        if !name.is_empty() && self.file(id).is_some_and(|file| file.name != name) {
            let name = self.free_name(&name);
            self.file_mut(id).into_iter().for_each(|file| file.name = name.clone());
        }
    }
}
