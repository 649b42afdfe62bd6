//! Names for motifs, from the transcription factor family of the closest known motif.

use super::{
    Matrix, Motif,
    compare::Match,
    similarity::{correlation, likeness_to_part},
};
use crate::seq::Strand;
use crate::stats::Log10;
use std::cmp::Ordering;

/// How many of the best matches may give the name.
pub const CANDIDATES: usize = 20;
/// Correlations that differ by less than this cannot tell two factors apart.
const NEARLY_AS_LIKE: f64 = 0.06;
/// Beyond this, more matrices only say that a family is large.
const MOST_VOTES: usize = 2;
/// A perfect match to half of a motif correlates with it at 0.71.
const LEAST_COVERED: f64 = 0.75;
/// Low, since only the two factors of a composite compete.
const LEAST_PART_LIKENESS: f64 = 0.6;

/// Factors whose sites cannot be told apart, by their symbols in upper case. A symbol that ends in
/// `#` stands for those with a digit there, and one that ends in `*` for any ending.
const FAMILIES: &[(&str, &str)] = &[
    ("AP-1", "FOS* JUN* BATF* ATF3 JDP2 BNC2"),
    ("AP-2", "TFAP2*"),
    ("AR/GR/PR", "AR PGR NR3C#"),
    ("C/EBP", "CEBP* DDIT3"),
    ("CREB/ATF", "CREB* CREM ATF1 ATF2 ATF6 ATF7 XBP1"),
    ("CTCF", "CTCF*"),
    ("MYC/MAX", "MYC MYCN MAX MXI1 MNT MLX* CLOCK NPAS2 ARNTL BHLHE4#"),
    ("MYOD/ASCL", "MYOD1 MYOG MYF# ASCL# TCF3 TCF4 TCF12 TCF21 NHLH# MSC TFAP4 PTF1A FIGLA"),
    ("NEUROD/OLIG", "NEUROD# NEUROG# ATOH# OLIG# BHLHA15 BHLHE2# TWIST# HAND#"),
    ("USF/MITF", "USF# MITF TFE3 TFEB TFEC"),
    ("E2F", "E2F# TFDP#"),
    ("EBF", "EBF#"),
    ("EGR", "EGR#"),
    ("ER", "ESR#"),
    ("ERR/NR5A", "ESRR* NR5A#"),
    ("ETS", "ETS# ETV# ELK# ELF# ERG ERF FLI1 FEV GABPA EHF SPDEF IKZF# ZBTB2 ZBTB11"),
    ("FOX", "FOX*"),
    ("GATA", "GATA# TRPS1"),
    ("GLI", "GLI#"),
    ("GRHL", "GRHL# TFCP2*"),
    ("HIF", "HIF#"),
    ("HNF1", "HNF1*"),
    ("HNF4", "HNF4*"),
    ("HOX", "HOX* CDX#"),
    ("HSF", "HSF#"),
    ("IRF", "IRF# STAT2"),
    ("MAF", "MAF* NRL"),
    ("MEF2", "MEF2*"),
    ("MEIS/PBX", "MEIS# PBX# PKNOX# TGIF#"),
    ("NF-kB", "NFKB# REL RELA RELB"),
    ("NFAT", "NFAT*"),
    ("NFE2/BACH", "NFE2* BACH#"),
    ("NFI", "NFIA NFIB NFIC NFIX"),
    ("NFY", "NFYA NFYB NFYC"),
    ("NKX", "NKX#"),
    ("NRF1", "NRF1"),
    ("Nuclear-receptor", "RXR* PPAR* RAR* ROR* THR* VDR NR1* NR2C# NR2F# NR4A#"),
    ("OCT", "POU#"),
    ("ONECUT", "ONECUT# CUX#"),
    ("p53", "TP53 TP63 TP73"),
    ("DBP/HLF", "DBP HLF TEF NFIL3"),
    ("PAX", "PAX#"),
    ("PU.1", "SPI1 SPIB SPIC"),
    ("RFX", "RFX#"),
    ("RUNX", "RUNX# BCL11B"),
    ("SIX", "SIX#"),
    ("SMAD", "SMAD#"),
    ("SOX", "SOX# SRY"),
    ("SP/KLF", "SP1 SP2 SP3 SP4 SP5 SP8 SP9 KLF#"),
    ("STAT", "STAT#"),
    ("T-box", "TBX* TBR1 EOMES MGA"),
    ("TCF/LEF", "TCF7* LEF1"),
    ("TEAD", "TEAD#"),
    ("YY1", "YY1 YY2 ZFP42"),
    ("ZEB/SNAI", "ZEB# SNAI#"),
    ("ZIC", "ZIC#"),
    ("ZNF143", "ZNF143 ZNF76 THAP11"),
];

/// Where a family's matrix is more like another's site than its own: the family, its own site, the
/// other site, and the family that binds that.
const BORROWED_SITES: [[&str; 4]; 3] = [
    // These also have matrices for the CRE, which is one letter longer than their own site.
    ["AP-1", "TGASTCA", "TGACGTCA", "CREB/ATF"],
    ["NFE2/BACH", "TGASTCA", "TGACGTCA", "CREB/ATF"],
    // The protein of TCF7 shares its old name, TCF-1, with HNF1A.
    ["HNF1", "GTTAATNATTAAC", "CTTTGAT", "TCF/LEF"],
];

fn family_of(symbol: &str) -> &str {
    // Other libraries write FOXA1.H13CORE.0, FOXA1_HUMAN or FOXA1(Forkhead).
    let upper = symbol.split(['.', '_', '(']).next().unwrap_or(symbol).to_ascii_uppercase();
    let fits = |pattern: &str| match (pattern.strip_suffix('#'), pattern.strip_suffix('*')) {
        (Some(stem), _) => upper
            .strip_prefix(stem)
            .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit())),
        (_, Some(stem)) => upper.starts_with(stem),
        _ => upper == pattern,
    };
    FAMILIES.iter().find(|family| family.1.split(' ').any(fits)).map_or(symbol, |family| family.0)
}

/// The name of a known motif's family, such as "FOX" for FOXC2, and "OCT::SOX" for a composite. A
/// factor of no listed family keeps its own name.
pub fn family(known: &Motif) -> String {
    let mut parts: Vec<&str> = known.label().split("::").map(family_of).collect();
    parts.dedup();
    let likeness = |site| {
        Matrix::from_pattern(site)
            .map(|pattern| correlation(&pattern, &known.matrix, Strand::Both).0)
    };
    let borrowed = BORROWED_SITES
        .into_iter()
        .find(|&[family, own, other, _]| parts == [family] && likeness(other) > likeness(own));
    match (borrowed, &parts[..]) {
        (Some([.., binder]), _) => binder.into(),
        // STAT1 with STAT2 binds the interferon response element, through IRF9.
        (_, ["STAT", "IRF"]) => "IRF".into(),
        _ => parts.join("::"),
    }
}

/// Whether a match with this E-value is good enough to name a motif. One half of a dimer does not name the dimer.
pub fn gives_name(query: &Matrix, evalue: Log10, known: &Motif) -> bool {
    evalue.is_significant() && likeness_to_part(query, &known.matrix, Strand::Both) >= LEAST_COVERED
}

/// Which of the factors of a composite, such as Pou5f1::Sox2, a piece of it is the site of.
pub fn part_of(piece: &Matrix, composite: &Motif, library: &[Motif]) -> Option<String> {
    let parts: Vec<&str> = composite.name.split("::").map(family_of).collect();
    let is_part = |known: &&Motif| {
        parts.len() > 1 && !known.name.contains("::") && parts.contains(&family_of(&known.name))
    };
    let likeness = |known: &Motif| correlation(piece, &known.matrix, Strand::Both).0;
    let best = library.iter().filter(is_part).max_by(|a, b| likeness(a).total_cmp(&likeness(b)))?;
    (likeness(best) >= LEAST_PART_LIKENESS).then(|| family(best))
}

/// Puts first the match that names the motif: of the significant ones that are nearly the most like
/// it as a whole, the likest of the commonest family. By p-value alone, a long known motif wins over
/// the short one that is the motif itself, and one stray zinc finger over a whole family.
pub fn ranked(query: &Matrix, mut matches: Vec<Match>, library: &[Motif]) -> Vec<Match> {
    let significant = matches.iter().take_while(|found| found.evalue.is_significant());
    let described = |found: &Match| {
        let known = &library[found.target];
        (correlation(query, &known.matrix, Strand::Both).0, family(known))
    };
    let all: Vec<(f64, String)> = significant.map(described).collect();
    let least = all.iter().map(|&(likeness, _)| likeness).fold(0.0, f64::max) - NEARLY_AS_LIKE;
    let merit = |&index: &usize| {
        let kin = all.iter().filter(|other| other.0 >= least && other.1 == all[index].1);
        (kin.count().min(MOST_VOTES), all[index].0)
    };
    let by_merit =
        |a: &usize, b: &usize| merit(a).partial_cmp(&merit(b)).unwrap_or(Ordering::Equal);
    if let Some(best) = (0..all.len()).rev().max_by(by_merit) {
        matches[..=best].rotate_right(1);
    }
    matches
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn factors_are_named_by_their_family_and_strangers_by_themselves() {
        let named =
            |name, site| family(&Motif::new("id", name, Matrix::from_pattern(site).unwrap(), 20.0));
        for (name, expected) in [
            ("FOXC2", "FOX"),
            ("Klf8", "SP/KLF"),
            ("SP140L", "SP140L"),
            ("SP1_HUMAN.H11MO", "SP/KLF"),
            ("Pou5f1::Sox2", "OCT::SOX"),
            ("FOS::JUND", "AP-1"),
            ("RAP1", "RAP1"),
            ("", "id"),
        ] {
            assert_eq!(named(name, "TGASTCA"), expected);
        }
        for (name, site, expected) in [
            ("FOS::JUND", "TGACGTCA", "CREB/ATF"),
            ("BACH2", "AAAGCATGACGTCATGATT", "CREB/ATF"),
            ("BACH2", "TGCTGAGTCA", "NFE2/BACH"),
            ("Hnf1A", "CCTTTGATCT", "TCF/LEF"),
            ("HNF1A", "GTTAATGATTAAC", "HNF1"),
        ] {
            assert_eq!(named(name, site), expected);
        }
    }
}
