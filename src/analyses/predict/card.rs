//! The card of one sequence, as it was given or as a user has edited it.

use super::figure::{self, Letter, MOST_LETTERS};
use super::stored::{NamedSite, Prediction, Scored, Stretch};
use crate::base::motif::Motif;
use crate::base::seq::Strand;
use crate::base::seq::alphabet::{N, decode, encode};
use crate::formats::{grouped, quoted};
use crate::motifs::word_model::{Weights, explain};
use crate::report::view::{Card, Editable, fact};
use crate::{Error, Result};

impl Stretch {
    /// With its flanks.
    fn codes(&self) -> Vec<u8> {
        let letters =
            [&self.left, &self.letters, &self.right].into_iter().flat_map(|part| part.bytes());
        letters.map(|letter| encode(letter).unwrap_or(N)).collect()
    }

    pub(super) fn read(&self, weights: &Weights) -> Vec<Letter> {
        let codes = self.codes();
        let all = codes.iter().zip(weights.changes(&codes)).skip(self.left.len());
        let letter = |(&code, changes)| Letter { code, changes, is_edited: false };
        all.take(self.letters.len()).map(letter).collect()
    }

    fn with_letters(&self, typed: &str) -> Result<Self> {
        let code = |letter: char| {
            u8::try_from(letter).ok().and_then(encode).ok_or_else(|| {
                Error::refused(
                    format!("{} is no letter of DNA", quoted(&letter.to_string())),
                    "Type A, C, G, T or N",
                )
            })
        };
        let codes: Vec<u8> =
            typed.chars().filter(|c| !c.is_whitespace()).map(code).collect::<Result<_>>()?;
        if codes.len() > 2 * MOST_LETTERS {
            let cause = format!("more than {} letters cannot be drawn", grouped(2 * MOST_LETTERS));
            return Err(Error::refused(cause, "Give a longer sequence as the input"));
        }
        Ok(Self { letters: decode(&codes), ..self.clone() })
    }
}

pub fn sites(
    weights: &Weights,
    stretch: &Stretch,
    library: &[Motif],
    strand: Strand,
) -> Vec<NamedSite> {
    let within = |at: usize| at.saturating_sub(stretch.left.len()).min(stretch.letters.len());
    let named = |explain::Site { span, family }| NamedSite {
        start: within(span.start),
        end: within(span.end),
        family,
    };
    let all = explain::sites(weights, &stretch.codes(), library, strand).into_iter().map(named);
    all.filter(|site| site.start < site.end).collect()
}

/// Each family once, from left to right.
pub fn families(sites: &[NamedSite]) -> Vec<&str> {
    let is_first = |&at: &usize| sites[..at].iter().all(|other| other.family != sites[at].family);
    (0..sites.len()).filter(is_first).map(|at| sites[at].family.as_str()).collect()
}

impl Prediction {
    pub(super) fn strand(&self) -> Strand {
        Strand::given_if(self.one_strand)
    }

    /// `stretch` is the sequence's own, or an edit of it.
    pub(super) fn card(
        &self,
        row: usize,
        weights: &Weights,
        stretch: &Stretch,
        sites: &[NamedSite],
    ) -> Card {
        let Scored { id, score: given, stretch: own } = &self.sequences[row];
        let (own, mut letters) = (own.as_ref().unwrap_or(stretch), stretch.read(weights));
        if own.letters.len() == letters.len() {
            let pairs = own.letters.bytes().zip(stretch.letters.bytes());
            letters
                .iter_mut()
                .zip(pairs)
                .for_each(|(letter, (was, is))| letter.is_edited = was != is);
        }
        let change = weights.score(&stretch.codes()) - weights.score(&own.codes());
        let score = given + change;
        let others = self.sequences.iter().enumerate().filter(|other| other.0 != row);
        let rank = 1 + others.filter(|other| other.1.score > score).count();
        let edit = if own == stretch {
            String::new()
        } else {
            format!(", which is {change:+.3} from {given:.3}")
        };
        let is_part = !(own.left.is_empty() && own.right.is_empty());
        let facts = [
            Some(fact("Model score", format!("{score:.3}{edit}"))),
            Some(fact(
                "Place by score",
                format!("{} of {}", grouped(rank), grouped(self.sequences.len())),
            )),
            Some(fact(
                "Sites",
                Some(families(sites).join(", "))
                    .filter(|all| !all.is_empty())
                    .unwrap_or("none of a known motif".into()),
            )),
            is_part.then(|| {
                fact("Drawn", format!("the highest scoring {} letters", own.letters.len()))
            }),
        ];
        Card {
            title: id.clone(),
            facts: facts.into_iter().flatten().collect(),
            figures: vec![figure::draw(&letters, stretch.start, sites, self.strand())],
            editable: Some(Editable { row, letters: self.strand().spell(&stretch.letters) }),
            ..Card::default()
        }
    }

    /// That of any row, with these letters in place of its own if they are given.
    pub(super) fn opened(
        &self,
        row: usize,
        typed: Option<&str>,
        library: &[Motif],
    ) -> Result<Option<Card>> {
        let Some((scored, weights)) = self.sequences.get(row).zip(self.weights.unpacked()) else {
            return Ok(None);
        };
        let own = scored.stretch.as_ref().ok_or_else(|| {
            let cause =
                "a report of so many sequences keeps the letters of the highest scoring alone";
            Error::refused(cause, "Put this id under Show first, and run again")
        })?;
        let stretch = typed.map_or(Ok(own.clone()), |typed| own.with_letters(typed))?;
        let sites = sites(&weights, &stretch, library, self.strand());
        Ok(Some(self.card(row, &weights, &stretch, &sites)))
    }
}
