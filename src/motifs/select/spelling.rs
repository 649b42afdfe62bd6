//! The price of a fitted matrix: how many matrices a search could have put in its place.
//!
//! Each column is rounded to one of a few shapes, and the result is spelt in a prefix code. The chances
//! of all spellings sum to at most 1, so a p-value divided by its spelling's chance is Bonferroni's
//! bound over every matrix there is. It holds however the search went, so no sequence needs holding
//! out. The bound is loose, and is tightened by one factor that was measured on null sets.

use crate::base::motif::{Column, Matrix};
use crate::base::seq::{Background, Strand};
use crate::base::stats::Log10;
use crate::base::thresholds::OVERCOUNT;
use std::sync::LazyLock;

/// The frequencies of each shape, and its weight before any column is spelt. The code learns as it
/// goes, so a word of sure letters costs little more than two bits for each.
const SHAPES: [(Column, f64); 6] = [
    ([0.25; 4], 1.5),
    ([0.94, 0.02, 0.02, 0.02], 2.0),
    ([0.7, 0.1, 0.1, 0.1], 1.0),
    ([0.46, 0.46, 0.04, 0.04], 0.7),
    ([0.68, 0.26, 0.03, 0.03], 0.5),
    ([0.37, 0.37, 0.13, 0.13], 0.3),
];
/// The shape that stands for the background.
const ANY: usize = 0;
/// The chance that a spelling ends after any one column.
const END: f64 = 0.125;
/// The share of the code that goes to palindromes, of which only one half is spelt.
const PALINDROMES: f64 = 0.125;

/// For each shape, the distinct ways to give its frequencies to the four letters.
static FORMS: LazyLock<[Vec<Column>; SHAPES.len()]> = LazyLock::new(|| {
    SHAPES.map(|(shape, _)| {
        let orders = (0..256usize).map(|code| [0, 2, 4, 6].map(|shift| code >> shift & 3));
        let mut forms: Vec<Column> = Vec::new();
        for order in orders.filter(|order| (0..4).all(|rank| order.contains(&rank))) {
            let form = order.map(|rank| shape[rank]);
            forms.extend((!forms.contains(&form)).then_some(form));
        }
        forms
    })
});

/// A matrix as it is tested.
pub struct Spelling {
    pub matrix: Matrix,
    /// How many independent matrices it stands for.
    pub tests: Log10,
}

/// Rounded columns, with the logarithm of their chance in the code and of the counts' likelihood ratio.
struct Rounded {
    columns: Vec<Column>,
    chance: f64,
    fit: f64,
}

/// The logarithm of the chance of these shapes, each with its letters.
fn chance_of(shapes: &[usize]) -> f64 {
    let (mut weights, mut chance) = (SHAPES.map(|shape| shape.1), libm::log(END / (1.0 - END)));
    for &shape in shapes {
        let share = weights[shape] / weights.iter().sum::<f64>();
        chance += libm::log((1.0 - END) * share / FORMS[shape].len() as f64);
        weights[shape] += 1.0;
    }
    chance
}

/// The shapes that best trade fit against price. Any choice would be valid.
fn round(counts: &[Column], background: &Background, trims_end: bool) -> Option<Rounded> {
    let best_forms = |counts: &Column| -> [(f64, Column); SHAPES.len()] {
        std::array::from_fn(|shape| {
            let fit = |form: &Column| -> f64 {
                (0..4).map(|base| counts[base] * libm::log(form[base] / background.0[base])).sum()
            };
            let forms = if shape == ANY { &[background.0][..] } else { &FORMS[shape] };
            let fitted = forms.iter().map(|form| (fit(form), *form));
            fitted.max_by(|a, b| a.0.total_cmp(&b.0)).expect("a shape has a form")
        })
    };
    let options: Vec<_> = counts.iter().map(best_forms).collect();
    let (mut shapes, mut weights) = (Vec::new(), SHAPES.map(|shape| shape.1));
    // The second pass knows which shapes the first made cheap.
    for _ in 0..2 {
        let choose = |forms: &[(f64, Column); SHAPES.len()]| {
            let merit = |&shape: &usize| {
                forms[shape].0 + libm::log(weights[shape] / FORMS[shape].len() as f64)
            };
            (0..SHAPES.len()).max_by(|a, b| merit(a).total_cmp(&merit(b))).unwrap_or(ANY)
        };
        shapes = options.iter().map(choose).collect();
        shapes.iter().for_each(|&shape| weights[shape] += 1.0);
    }
    let first = shapes.iter().position(|&shape| shape != ANY)?;
    let last = shapes.iter().rposition(|&shape| !trims_end || shape != ANY)?;
    let chosen = || (first..=last).map(|at| options[at][shapes[at]]);
    Some(Rounded {
        columns: chosen().map(|form| form.1).collect(),
        chance: chance_of(&shapes[first..=last]),
        fit: chosen().map(|form| form.0).sum(),
    })
}

/// The palindrome in which the columns whose numbers sum to `axis` mirror each other.
fn palindrome(counts: &[Column], axis: usize, background: &Background) -> Option<Rounded> {
    let mirrored = |[a, c, g, t]: Column| [t, g, c, a];
    let at = |index: isize| counts.get(index as usize).copied().unwrap_or([0.0; 4]);
    let both = |left: isize| {
        let (ours, theirs) = (at(left), mirrored(at(axis as isize - left)));
        std::array::from_fn(|base| ours[base] + theirs[base])
    };
    let first = (axis as isize + 1 - counts.len() as isize).min(0);
    let half: Vec<Column> = (first..axis.div_ceil(2) as isize).map(both).collect();
    let Rounded { columns, chance, fit } = round(&half, background, false)?;
    let middle = axis.is_multiple_of(2).then_some(background.0);
    let other_half = columns.iter().rev().copied().map(mirrored);
    let columns = columns.iter().copied().chain(middle).chain(other_half).collect();
    // Whether it has a middle column takes one more bit.
    Some(Rounded { columns, chance: chance + libm::log(PALINDROMES / 2.0), fit })
}

impl Spelling {
    /// Nothing if so few `sites` support no column.
    pub fn of(
        matrix: &Matrix,
        sites: f64,
        background: &Background,
        strand: Strand,
    ) -> Option<Self> {
        let counts: Vec<Column> =
            matrix.columns().iter().map(|column| column.map(|share| sites * share)).collect();
        // On both strands, a spelling and its reverse complement are one test.
        let share = libm::log((1.0 - PALINDROMES) * strand.count());
        let plain = round(&counts, background, true)
            .map(|plain| Rounded { chance: plain.chance + share, ..plain });
        let axes = (counts.len() / 2..3 * counts.len() / 2).filter(|_| !strand.is_given());
        let all = axes.filter_map(|axis| palindrome(&counts, axis, background)).chain(plain);
        let best = all.max_by(|a, b| (a.fit + a.chance).total_cmp(&(b.fit + b.chance)))?;
        Some(Self {
            matrix: Matrix::from_counts(best.columns),
            tests: Log10::from_ln((-best.chance - libm::log(OVERCOUNT)).max(0.0)),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spelt(pattern: &str, strand: Strand) -> (String, f64) {
        let matrix = Matrix::from_pattern(pattern).unwrap();
        let spelling = Spelling::of(&matrix, 50.0, &Background::UNIFORM, strand).unwrap();
        (spelling.matrix.consensus(), (OVERCOUNT * spelling.tests.value()).log2())
    }

    /// Kraft's inequality, on which every E-value of a discovered motif rests.
    #[test]
    fn the_chances_of_all_spellings_of_a_width_sum_to_that_of_the_width() {
        for width in 1..=5u32 {
            let total: f64 = (0..SHAPES.len().pow(width))
                .map(|code| {
                    let shape = |at| code / SHAPES.len().pow(at) % SHAPES.len();
                    let shapes = Vec::from_iter((0..width).map(shape));
                    let forms: usize = shapes.iter().map(|&shape| FORMS[shape].len()).product();
                    forms as f64 * chance_of(&shapes).exp()
                })
                .sum();
            assert!((total - END * (1.0 - END).powi(width as i32 - 1)).abs() < 1e-9);
        }
    }

    #[test]
    fn a_word_costs_at_least_its_letters_and_a_palindrome_only_half() {
        let (word, bits) = spelt("NNGATTACARNN", Strand::Both);
        // By hand: 16.58 bits for the letters, 10.85 for the shapes, 4.35 for the width, less 0.81 for the strand.
        assert!(word == "GATTACAR" && (bits - 30.97).abs() < 0.02, "{word} {bits}");
        for dimer in ["TGTGANNNNNNTCACA", "TGTGANNNNNTCACA"] {
            let [both, given] = [Strand::Both, Strand::Given].map(|strand| spelt(dimer, strand));
            assert!(both.0 == dimer && given.0 == dimer && both.1 < given.1 - 10.0);
        }
    }
}
