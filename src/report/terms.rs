//! The terms of a card with their meanings, which are those of the manual's glossary.

use serde::{Deserialize, Serialize};

const GLOSSARY: &str = include_str!("../../docs/glossary.md");

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Term {
    pub name: String,
    pub meaning: String,
    /// The id of the lesson that shows it; empty if none does.
    pub lesson: String,
}

/// Each row of the glossary is a term in bold, its meaning, and its lesson in backticks.
pub fn glossary() -> impl Iterator<Item = Term> {
    GLOSSARY.lines().filter_map(|line| {
        let (name, rest) = line.strip_prefix("| **")?.split_once("** |")?;
        let (meaning, lesson) = rest.split_once('|')?;
        let lesson = lesson.trim_matches([' ', '`', '|']);
        Some(Term { name: name.into(), meaning: meaning.trim().into(), lesson: lesson.into() })
    })
}
