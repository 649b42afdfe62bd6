//! The DNA and IUPAC alphabets. Bases are coded A = 0, C = 1, G = 2, T = 3, so a complement is `3 -
//! code`.

/// Any letter that is not one definite base. It matches nothing.
pub const N: u8 = 4;
/// Added to the code of a base in lower case, by a reader that is asked to keep the soft mask.
pub const SOFT_MASKED: u8 = 8;
pub const LETTERS: [u8; 5] = *b"ACGTN";

/// IUPAC letters, indexed by the set of bases that they stand for (bit 0 is A).
const IUPAC: [u8; 16] = *b"NACMGRSVTWYHKDBN";

pub fn complement(code: u8) -> u8 {
    if code < N { 3 - code } else { N }
}

/// The set of bases of an IUPAC letter in either case, with U for T and X for N.
pub const fn bases_of(letter: u8) -> Option<u8> {
    let letter = match letter.to_ascii_uppercase() {
        b'U' => b'T',
        b'X' => b'N',
        other => other,
    };
    let mut set = 1;
    while set < IUPAC.len() {
        if IUPAC[set] == letter {
            return Some(set as u8);
        }
        set += 1;
    }
    None
}

pub fn letter_of(bases: u8) -> char {
    IUPAC[bases as usize] as char
}

pub const fn encode(letter: u8) -> Option<u8> {
    match bases_of(letter) {
        Some(set) if set.is_power_of_two() => Some(set.trailing_zeros() as u8),
        Some(_) => Some(N),
        None => None,
    }
}

pub fn decode(codes: &[u8]) -> String {
    codes.iter().map(|&code| LETTERS[code as usize] as char).collect()
}

pub fn reverse_complement(codes: &[u8]) -> Vec<u8> {
    codes.iter().rev().map(|&code| complement(code)).collect()
}

/// The share of G and C among the definite bases, or a half where there are none.
pub fn gc_share(codes: &[u8]) -> f64 {
    let definite = codes.iter().filter(|&&code| code < N).count();
    let gc = codes.iter().filter(|&&code| code == 1 || code == 2).count();
    if definite == 0 { 0.5 } else { gc as f64 / definite as f64 }
}

/// A word's letters as they read along one strand.
pub fn along(word: &[u8], reverse: bool) -> impl Iterator<Item = u8> {
    (0..word.len())
        .map(move |at| if reverse { complement(word[word.len() - 1 - at]) } else { word[at] })
}
