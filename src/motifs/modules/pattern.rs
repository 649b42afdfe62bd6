//! Protein patterns in the syntax of PROSITE, such as `[HY]-x-D-{P}-x(2,4)-K`.

use serde::{Deserialize, Serialize};
use std::fmt;

pub const RESIDUES: &[u8; 20] = b"ACDEFGHIKLMNPQRSTVWY";
/// One bit for each letter from A to Z.
const ANY: u32 = (1 << 26) - 1;
/// The largest repeat count of an element, which bounds the work of matching a user's pattern.
const LONGEST: u32 = 1000;
/// Bounds the length of a user's pattern, and so the work of matching it.
const MOST_ELEMENTS: usize = 200;

pub fn bit(letter: u8) -> u32 {
    if letter.is_ascii_uppercase() { 1 << (letter - b'A') } else { 0 }
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Element {
    letters: u32,
    least: u32,
    most: u32,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Pattern {
    elements: Vec<Element>,
    at_start: bool,
    at_end: bool,
}

impl Pattern {
    /// A pattern of these sets of letters at rising offsets, with wildcards between them.
    pub fn spaced(sets: impl Iterator<Item = (u32, u32)>) -> Self {
        let (mut pattern, mut next) = (Self::default(), 0);
        for (offset, letters) in sets {
            pattern.elements.extend((offset > next).then_some(Element {
                letters: ANY,
                least: offset - next,
                most: offset - next,
            }));
            pattern.elements.push(Element { letters, least: 1, most: 1 });
            next = offset + 1;
        }
        pattern
    }

    pub fn parse(text: &str) -> Result<Self, String> {
        let text = text.trim().trim_end_matches('.');
        let (at_start, at_end) = (text.starts_with('<'), text.ends_with('>'));
        let mut elements = Vec::new();
        for word in text.trim_start_matches('<').trim_end_matches('>').split('-') {
            let wrong = || {
                format!(
                    "{:?} is no residue, class or wildcard",
                    word.chars().take(30).collect::<String>()
                )
            };
            let (set, times) = word.split_once('(').unwrap_or((word, "1)"));
            let times = times.strip_suffix(')').ok_or_else(wrong)?;
            let (least, most) = times.split_once(',').unwrap_or((times, times));
            let number = |text: &str| {
                text.trim().parse::<u32>().ok().filter(|&n| n <= LONGEST).ok_or_else(wrong)
            };
            let union = |letters: &[u8]| {
                letters
                    .iter()
                    .all(u8::is_ascii_uppercase)
                    .then(|| letters.iter().fold(0, |all, &l| all | bit(l)))
            };
            let (mut least, most) = (number(least)?, number(most)?);
            let letters = match set.as_bytes() {
                [b'x' | b'X'] => Some(ANY),
                // "Or the end of the sequence" is taken as "or nothing".
                [b'[', letters @ .., b'>', b']'] => union(letters).inspect(|_| least = 0),
                [b'[', letters @ .., b']'] => union(letters),
                [b'{', letters @ .., b'}'] => union(letters).map(|excluded| ANY & !excluded),
                [_] => union(set.as_bytes()),
                _ => None,
            };
            let letters =
                letters.filter(|&letters| letters != 0 && least <= most).ok_or_else(wrong)?;
            elements.push(Element { letters, least, most });
        }
        if elements.len() > MOST_ELEMENTS
            || elements.iter().all(|element| element.least == 0 || element.letters == ANY)
        {
            return Err(format!(
                "a pattern needs a residue, and has at most {MOST_ELEMENTS} elements"
            ));
        }
        Ok(Self { elements, at_start, at_end })
    }

    /// The end of the shortest match that starts here.
    pub fn match_at(&self, sequence: &[u8], start: usize) -> Option<usize> {
        let first = self.elements[0];
        if (self.at_start && start > 0)
            || (first.least > 0 && bit(sequence[start]) & first.letters == 0)
        {
            return None;
        }
        let mut ends = vec![start];
        for Element { letters, least, most } in &self.elements {
            let further = |&at: &usize| {
                let run = sequence[at..]
                    .iter()
                    .take(*most as usize)
                    .take_while(|&&l| bit(l) & letters != 0)
                    .count();
                at + *least as usize..at + run + 1
            };
            ends = ends.iter().flat_map(further).collect();
            ends.sort_unstable();
            ends.dedup();
            ends.first()?;
        }
        ends.into_iter().find(|&end| !self.at_end || end == sequence.len())
    }

    /// The chance of a match at one place, given the share of each letter from A to Z.
    pub fn chance(&self, shares: &[f64; 26]) -> f64 {
        let chance = |element: &Element| {
            let share: f64 = (0..26)
                .filter(|letter| element.letters >> letter & 1 == 1)
                .map(|letter| shares[letter])
                .sum();
            (element.least..=element.most).map(|times| libm::pow(share, times.into())).sum::<f64>()
        };
        self.elements.iter().map(chance).product::<f64>().clamp(1e-60, 1.0)
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let listed = |set: u32| {
            (b'A'..=b'Z')
                .filter(|&letter| bit(letter) & set != 0)
                .map(char::from)
                .collect::<String>()
        };
        let word = |&Element { letters, least, most }: &Element| {
            let set = match letters.count_ones() {
                26 => "x".into(),
                1 => listed(letters),
                ..=15 => format!("[{}]", listed(letters)),
                _ => format!("{{{}}}", listed(!letters)),
            };
            match (least, most) {
                (1, 1) => set,
                _ if least == most => format!("{set}({most})"),
                _ => format!("{set}({least},{most})"),
            }
        };
        let words: Vec<String> = self.elements.iter().map(word).collect();
        write!(
            out,
            "{}{}{}",
            if self.at_start { "<" } else { "" },
            words.join("-"),
            if self.at_end { ">" } else { "" }
        )
    }
}

impl From<Pattern> for String {
    fn from(pattern: Pattern) -> Self {
        pattern.to_string()
    }
}

impl TryFrom<String> for Pattern {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        Self::parse(&text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_syntax_of_prosite() {
        let pattern = Pattern::parse("<[AC]-x(2,4)-{ED}-V(2).").unwrap();
        assert_eq!(pattern.to_string(), "<[AC]-x(2,4)-{DE}-V(2)");
        assert_eq!(pattern.match_at(b"AKKEKVVV", 0), Some(7));
        assert_eq!(pattern.match_at(b"AKKEVV", 0), None);
        assert_eq!(pattern.match_at(b"MAKKKVV", 1), None);
        assert_eq!(Pattern::parse("K-D-x>").unwrap().match_at(b"KDELKDE", 0), None);
        for wrong in ["", "x(3)", "A-[]", "A-x(4,2)", "AB-C", "A-x(99999999999)"] {
            assert!(Pattern::parse(wrong).is_err(), "{wrong}");
        }
    }
}
