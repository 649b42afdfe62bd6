//! The lessons on what a matrix is, and on how EM finds one.

use super::pictures::{self, Guessed};
use super::syllabus::WORDS;
use super::{Scene, drawn};
use crate::base::motif::similarity::{Placement, correlation};
use crate::base::motif::{Matrix, SCORE_UNITS_PER_BIT, ScoreMatrix};
use crate::base::scan::Tail;
use crate::base::seq::{Background, Strand};
use crate::base::stats::{Random, random};
use crate::formats::grouped;
use crate::motifs::discover::Corpus;
use crate::motifs::discover::xprime::{Component, Evidence, Mixture, WeightedSite};
use crate::report::logo::Logo;
use crate::report::plot::{Axis, BLUE, GREY, ORANGE, Plot};
use crate::report::table::{Cell, Table};
use crate::report::view::{Card, Figure, Listing, Section, fact};
use crate::teach::simulate::{planted, site, softened, word};
use rand::RngExt;

/// This many sites or sequences are spelt out.
const SPELT: usize = 10;

fn one_card(summary: &str, picture: Figure, mut card: Card, tables: Vec<Listing>) -> Scene {
    card.figures.insert(0, picture);
    let section = Section {
        cards: vec![card],
        leading: 1,
        tables,
        ..drawn("What was planted", summary, Vec::new())
    };
    Scene { sections: vec![section], ..Scene::default() }
}

pub fn logo(count: usize, purity: f64, cutoff: f64) -> Scene {
    let (truth, random) = (softened(&word(WORDS[0]), purity), &mut random(1, 0));
    let sites: Vec<Vec<u8>> = (0..count).map(|_| site(&truth, random)).collect();
    let counts: Vec<[f64; 4]> = (0..truth.width())
        .map(|at| {
            [0, 1, 2, 3].map(|code| sites.iter().filter(|site| site[at] == code).count() as f64)
        })
        .collect();
    let matrix = Matrix::from_counts(counts.clone());
    let scores = ScoreMatrix::new(&matrix, count as f64, &Background::UNIFORM);
    let tail = Tail::new(&scores, &Background::UNIFORM, 1.0);
    let units = |bits: f64| (bits * SCORE_UNITS_PER_BIT) as i32;
    let pvalue =
        |bits: f64| if units(bits) > scores.best() { 0.0 } else { tail.pvalue(units(bits)) };
    let curve: Vec<_> = (0..=64)
        .map(|step| f64::from(step) / 4.0)
        .filter(|&bits| pvalue(bits) > 0.0)
        .map(|bits| (bits, -libm::log10(pvalue(bits))))
        .collect();
    let plot = Plot::new(Axis::covering("score, bits", [16.0]), Axis::covering("-log10 p", [5.0]))
        .line(&curve, BLUE)
        .marker(cutoff, "cut-off");
    let bits = |matrix: &Matrix| matrix.information().sum::<f64>();
    let kept = sites.iter().filter(|site| scores.of(site, false) >= units(cutoff)).count();
    let card = Card {
        title: "The matrix of these sites".into(),
        subtitle: matrix.consensus(),
        logo: Logo::new("Counted", &matrix).with("True", &truth, Placement::default()),
        facts: vec![
            fact(
                "Information",
                format!("{:.1} bits counted; {:.1} true", bits(&matrix), bits(&truth)),
            ),
            fact("P-value at the cut-off", format!("{:.1e}", pvalue(cutoff))),
            fact("True sites that pass", format!("{kept} of {count}")),
            fact("Chance sites in 3 Gb", grouped((6e9 * pvalue(cutoff)) as u64)),
        ],
        figures: vec![plot.finish("Score and p-value")],
        ..Card::default()
    };
    let row = |(position, column): (usize, &[f64; 4])| {
        [Cell::whole(position)]
            .into_iter()
            .chain(column.map(|count| Cell::fixed(count, 0)))
            .collect()
    };
    let first = &sites[..count.min(SPELT)];
    let table = Table::new("counts", "position A C G T", (1..).zip(&counts).map(row));
    one_card(
        "Each column of the sites is counted, and gives one stack of the logo.",
        pictures::stacked(&format!("{} of {count} sites", first.len()), first),
        card,
        vec![Listing::new("The counts", table)],
    )
}

pub fn em(step: usize, is_bad_start: bool, purity: f64) -> Scene {
    const LAST_STEP: usize = 25;
    const FAINTEST: f64 = 0.02;
    let truth = softened(&word(WORDS[0]), purity);
    let mut starts = Vec::new();
    let place = |_, random: &mut Random| {
        starts.push(random.random_range(0..52));
        starts.last().copied()
    };
    let sequences = planted((80, 60), &truth, place, &mut random(1, 0));
    let evidence = Evidence { corpus: Corpus::alone(sequences, Strand::Both), openness: None };
    let start = Component::seeded(&word(if is_bad_start { "AAAGGGCC" } else { "NNACTNNN" }));
    let (mut mixture, mut path) = (Mixture::default().with(start, &evidence), Vec::new());
    let mut shown = mixture.clone();
    for done in 0..=LAST_STEP {
        if done == step {
            shown = mixture.clone();
        }
        mixture.fit(&evidence, 0, 1);
        path.push((done as f64, mixture.log_likelihood));
    }
    let (matrix, sites) = (&shown.components[0].matrix, shown.sites(&evidence));
    let sequences = &evidence.corpus.sets.bound;
    let row = |index: usize| {
        let own = sites.iter().filter(|site| site.sequence == index && site.weight >= FAINTEST);
        let guess = |site: &WeightedSite| {
            let start = site.hit.position as usize - sequences.span(index).start;
            (start..start + matrix.width(), site.weight)
        };
        let planted = starts[index]..starts[index] + truth.width();
        Guessed { letters: sequences.get(index), planted, guesses: own.map(guess).collect() }
    };
    let rows: Vec<Guessed> = (0..SPELT).map(row).collect();
    let (likeness, placement) = correlation(matrix, &truth, Strand::Both);
    let y = Axis::covering("against background", path.iter().map(|point| point.1).chain([100.0]));
    let plot = Plot::new(Axis::covering("step", [LAST_STEP as f64]), y)
        .line(&path[..=step], GREY)
        .dots(&path[step..=step], 4.0, ORANGE);
    let card = Card {
        title: format!("Step {step}"),
        subtitle: matrix.consensus(),
        logo: Logo::new("Estimate", matrix).with(
            "True",
            &truth,
            if likeness > 0.7 { placement } else { Placement::default() },
        ),
        facts: vec![
            fact(
                "Expected sites",
                format!("{:.0} of 80 planted", sites.iter().map(|site| site.weight).sum::<f64>()),
            ),
            fact("Correlation with the truth", format!("{likeness:.2}")),
        ],
        figures: vec![plot.finish("Log-likelihood")],
        ..Card::default()
    };
    let picture = pictures::guesses(&format!("The first {SPELT} sequences at step {step}"), &rows);
    one_card(
        "These are 80 random sequences of 60 bp, each with one site on either strand.",
        picture,
        card,
        Vec::new(),
    )
}
