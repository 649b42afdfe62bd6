//! The factor that a sample is named for, and the known motifs that count as its own.

use crate::base::motif::similarity::correlation;
use crate::base::motif::{Motif, naming};
use crate::base::seq::Strand;
use crate::base::thresholds::{RELATED_MOTIFS, SAME_MOTIF};
use serde::{Deserialize, Serialize};
use std::collections::BTreeSet;

/// What antibodies and papers call some factors, without punctuation, and their symbols.
const ALIASES: &str = "PU1=SPI1 NRSF=REST CMYC=MYC NMYC=MYCN CJUN=JUN CFOS=FOS CMYB=MYB CREL=REL \
    P53=TP53 P63=TP63 P73=TP73 P65=RELA NFKB=RELA OCT1=POU2F1 OCT2=POU2F2 OCT4=POU5F1 SCL=TAL1 \
    ER=ESR1 ERA=ESR1 ERALPHA=ESR1 ERBETA=ESR2 GR=NR3C1 PR=PGR GABP=GABPA EBF=EBF1 E2A=TCF3 \
    FRA1=FOSL1 FRA2=FOSL2 TBET=TBX21 BLIMP1=PRDM1 BMAL1=ARNTL EKLF=KLF1 TR4=NR2C2 COUPTFII=NR2F2 \
    HNF3A=FOXA1 HNF3B=FOXA2 AP2ALPHA=TFAP2A AP2GAMMA=TFAP2C AML1=RUNX1 MYOD=MYOD1 CREB=CREB1 \
    BORIS=CTCFL IKAROS=IKZF1 BRACHYURY=TBXT CEBPALPHA=CEBPA CEBPBETA=CEBPB HNF4ALPHA=HNF4A \
    PPARGAMMA=PPARG RXRALPHA=RXRA HIF1ALPHA=HIF1A NRF2=NFE2L2 STAT5=STAT5A HEB=TCF12 \
    SREBP1=SREBF1 SREBP2=SREBF2 ERRA=ESRRA AP2A=TFAP2A AP2G=TFAP2C LRH1=NR5A2";
/// A symbol is written in at most this many words, as in NKX2-5 or c-Myc.
const MOST_WORDS: usize = 3;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Factor {
    pub symbol: String,
    /// The places in the library of the matrices that bear its name.
    pub matrices: Vec<usize>,
    /// Those of all that count as its own: these, their families, and whatever looks like them.
    pub own: Vec<usize>,
}

fn plain(name: &str) -> impl Iterator<Item = char> {
    name.chars().filter(|c| c.is_alphanumeric()).map(|c| c.to_ascii_uppercase())
}

/// Other libraries write FOXA1.H13CORE.0, FOXA1_HUMAN or FOXA1(Forkhead).
fn symbols(motif: &Motif) -> impl Iterator<Item = &str> {
    motif.label().split("::").filter_map(|part| part.split(['.', '_', '(', '/']).next())
}

pub fn symbols_of(library: &[Motif]) -> Vec<&str> {
    library.iter().flat_map(symbols).collect()
}

/// The spelling that a symbol or an alias has among the known ones.
fn symbol_for<'a>(name: &str, known: &[&'a str]) -> Option<&'a str> {
    let spelt = |name: &str| {
        let all = known.iter().copied().filter(|symbol| plain(symbol).eq(name.chars()));
        // Capitals come first.
        all.min().filter(|_| !name.is_empty())
    };
    let (name, mut aliases) =
        (String::from_iter(plain(name)), ALIASES.split(' ').filter_map(|a| a.split_once('=')));
    spelt(&name).or_else(|| spelt(aliases.find(|alias| alias.0 == name)?.1))
}

/// A name's words end at punctuation, and where a capital opens a word in lower case.
fn words(name: &str) -> Vec<&str> {
    let mut words = Vec::new();
    for part in name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|part| !part.is_empty()) {
        let bytes = part.as_bytes();
        let opens = |&at: &usize| {
            bytes[at].is_ascii_uppercase()
                && bytes.get(at + 1).is_some_and(u8::is_ascii_lowercase)
                && !bytes[at - 1].is_ascii_uppercase()
                || bytes[at..].starts_with(b"rep") && !bytes[at - 1].is_ascii_lowercase()
        };
        let mut start = 0;
        for end in (1..part.len()).filter(opens).chain([part.len()]) {
            words.push(&part[std::mem::replace(&mut start, end)..end]);
        }
    }
    words
}

/// What is left of a name that marks a replicate, as by "rep2". A bare number may count anything.
pub fn without_replicate(name: &str) -> Option<String> {
    let is_mark = |word: &&str| {
        let rest = word.trim_end_matches(|c: char| c.is_ascii_digit()).to_ascii_lowercase();
        ["r", "rep", "repl", "replicate"].contains(&rest.as_str())
    };
    let mut words = words(name);
    let at = words.iter().position(is_mark)?;
    let is_number = |word: &&str| word.bytes().all(|letter| letter.is_ascii_digit());
    words.drain(at..=at + usize::from(words.get(at + 1).is_some_and(is_number)));
    Some(words.join(" ").to_ascii_uppercase())
}

/// The known factors that a sample's name mentions, in order.
pub fn mentioned<'a>(name: &str, known: &[&'a str]) -> Vec<&'a str> {
    let (words, mut found, mut at) = (words(name), Vec::new(), 0);
    while at < words.len() {
        let spelt = |count: usize| {
            let parts = words.get(at..at + count)?;
            let symbol = symbol_for(&parts.concat(), known)?;
            // KLF1_2 is a replicate of KLF1 and not KLF12, but NKX2_5 is NKX2-5.
            let joins_numbers = parts.windows(2).any(|two| {
                two[0].ends_with(|c: char| c.is_ascii_digit())
                    && two[1].starts_with(|c: char| c.is_ascii_digit())
            });
            (!joins_numbers || symbol.contains(['-', '.'])).then_some((count, symbol))
        };
        let longest = (1..=MOST_WORDS).rev().find_map(spelt);
        found.extend(longest.map(|one| one.1).filter(|symbol| !found.contains(symbol)));
        at += longest.map_or(1, |one| one.0);
    }
    found
}

impl Factor {
    /// By its symbol, an alias, or the id of a matrix. Nothing if the library has no motif of it.
    pub fn named(name: &str, library: &[Motif]) -> Option<Self> {
        let by_id = library.iter().position(|motif| motif.id.eq_ignore_ascii_case(name));
        let (symbol, matrices) = match symbol_for(name, &symbols_of(library)) {
            Some(symbol) => (symbol, matrices_of(symbol, library)),
            None => (library[by_id?].label(), vec![by_id?]),
        };
        let families = BTreeSet::from_iter(matrices.iter().map(|&at| naming::family(&library[at])));
        let is_own = |&at: &usize| {
            families.contains(&naming::family(&library[at]))
                || !is_composite(&library[at])
                    && matrices
                        .iter()
                        .any(|&named| likeness(&library[named], &library[at]) >= SAME_MOTIF)
        };
        let own = (0..library.len()).filter(is_own).collect();
        Some(Self { symbol: symbol.into(), matrices, own })
    }
}

fn likeness(a: &Motif, b: &Motif) -> f64 {
    correlation(&a.matrix, &b.matrix, Strand::Both).0
}

/// Whether it holds the sites of two families, as GATA1::TAL1 does. Either alone would enrich it.
pub fn is_composite(motif: &Motif) -> bool {
    naming::family(motif).contains("::")
}

/// A dimer's matrix may be mostly the partner's site. So it counts only if it is like one of the
/// factor alone, where there is one.
fn matrices_of(symbol: &str, library: &[Motif]) -> Vec<usize> {
    let bears = |&at: &usize| symbols(&library[at]).any(|own| own.eq_ignore_ascii_case(symbol));
    let (dimers, alone): (Vec<usize>, Vec<usize>) =
        (0..library.len()).filter(bears).partition(|&at| library[at].label().contains("::"));
    let counts = |&dimer: &usize| {
        let is_like = |&at: &usize| likeness(&library[at], &library[dimer]) >= RELATED_MOTIFS;
        !is_composite(&library[dimer]) && (alone.is_empty() || alone.iter().any(is_like))
    };
    let all = Vec::from_iter(alone.iter().copied().chain(dimers.iter().copied().filter(counts)));
    if all.is_empty() { dimers } else { all }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::motif::Matrix;

    fn library() -> Vec<Motif> {
        let motifs = "GATA1=WGATAAG GATA1::TAL1=CTGNNNNNNNNWGATAAG TAL1::TCF3=AMCATCTGKT Spi1=AGAGGAAGTG \
            NKX2-5=CACTCAA MYC=CCACGTGG JUN=TGASTCA JUND=TGASTCAT REST=CAGCACCNNGGACAG \
            KLF1=CCMCRCCC KLF12=GGGCGKGG";
        let motif =
            |(name, letters)| Motif::new(name, name, Matrix::from_pattern(letters).unwrap(), 20.0);
        motifs.split(' ').filter_map(|one| one.split_once('=')).map(motif).collect()
    }

    #[test]
    fn a_factor_is_found_in_the_names_that_people_give_their_files() {
        let library = library();
        for (name, expected) in [
            ("K562_gata1_rep2_peaks", &["GATA1"][..]),
            ("wgEncodeAwgTfbsSydhK562Gata1UcdUniPk", &["GATA1"]),
            ("wgEncodeAwgTfbsHaibK562JundPcr1xUniPk", &["JUND"]),
            ("GM12878.PU.1", &["Spi1"]),
            ("heart Nkx2.5", &["NKX2-5"]),
            ("c-Myc-1", &["MYC"]),
            ("JunD", &["JUND"]),
            ("KLF1_2", &["KLF1"]),
            ("KLF-12", &["KLF12"]),
            ("TAL1rep1_in_GATA1-KO", &["TAL1", "GATA1"]),
            ("forest_GATA12_resting", &[]),
        ] {
            assert_eq!(mentioned(name, &symbols_of(&library)), expected, "{name}");
        }
        for name in ["Pol2_rep1", "pol2-R2", "Pol2 replicate 3"] {
            assert_eq!(without_replicate(name).as_deref(), Some("POL2"));
        }
        assert_eq!(["H3K4me1", "sample_2"].map(without_replicate), [None, None]);
    }
}
