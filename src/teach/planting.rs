//! Sequences with planted motifs and pairs, and the lessons that run jobs on them.

use super::syllabus::WORDS;
use super::{Scene, drawn, pictures};
use crate::base::motif::{Matrix, Motif};
use crate::base::seq::alphabet::{decode, encode, reverse_complement};
use crate::base::stats::random;
use crate::formats::motifs::MotifFormat;
use crate::job::truth;
use crate::report::plot::{Axis, BLUE, GREY, ORANGE, Plot, ranking};
use crate::report::view::{Figure, Section};
use crate::teach::simulate::{plant, random_sequence, softened, word};
use rand::RngExt;
use serde_json::{Value, json};

const PAIR: [&str; 2] = ["ATGCAAAT", "CATTGTC"];
const INPUT: &str = "simulated.fa";
const LIBRARY: &str = "simulated_motifs.meme";
const DRAWN: usize = 30;
/// Of any motif at p = 1e-4, on both strands of the background lesson's 200,000 letters.
pub const CHANCE_SITES: u64 = 40;

type Record = (Vec<u8>, Vec<truth::Planted>);

pub fn fasta(records: impl Iterator<Item = Record>) -> String {
    let record = |(number, (letters, planted)): (usize, Record)| {
        format!("{}\n{}\n", truth::header(number, &planted), decode(&letters))
    };
    (1..).zip(records).map(record).collect()
}

struct Plan {
    count: usize,
    length: usize,
    gc: f64,
    word: &'static str,
    share: f64,
    purity: f64,
    spread: f64,
    rank_bias: f64,
    pair_share: f64,
    /// The shortest, and how much longer one may be.
    gaps: (f64, f64),
    seed: u64,
}

const PLAIN: Plan = Plan {
    count: 300,
    length: 200,
    gc: 0.5,
    word: WORDS[0],
    share: 0.0,
    purity: 0.97,
    spread: 500.0,
    rank_bias: 0.0,
    pair_share: 0.0,
    gaps: (5.0, 15.0),
    seed: 1,
};

impl Plan {
    fn records(&self) -> impl Iterator<Item = Record> {
        let record = move |rank: usize| {
            let random = &mut random(self.seed, rank as u64);
            let (mut letters, mut planted) =
                (random_sequence(self.length, |_| self.gc, random), Vec::new());
            let gap = (self.gaps.0 + random.random_range(0.0..self.gaps.1 + 1.0)) as usize;
            let weight = 1.0 + self.rank_bias * (1.0 - 2.0 * rank as f64 / self.count as f64);
            let pair =
                (PAIR.join("-"), PAIR.join(&"N".repeat(gap)), self.pair_share, self.length as f64);
            for (name, pattern, share, spread) in
                [(self.word.into(), self.word.into(), self.share, self.spread), pair]
            {
                let middle = (self.length - pattern.len()) as f64 / 2.0;
                let start = (middle + spread.min(middle) * random.random_range(-1.0..1.0)) as usize;
                let span = start..start + pattern.len();
                let is_free = planted.iter().all(|other: &truth::Planted| {
                    other.span.end <= start || span.end <= other.span.start
                });
                if random.random::<f64>() < share * weight && is_free {
                    plant(&mut letters, start, &softened(&word(&pattern), self.purity), random);
                    planted.push(truth::Planted { name, span });
                }
            }
            (letters, planted)
        };
        (0..self.count).map(record)
    }

    fn picture(&self) -> Figure {
        let boxes = |truth::Planted { name, span }: truth::Planted| match name == self.word {
            true => vec![(span, 0)],
            // A pair is planted on either strand, and its two words are about as long.
            false => vec![
                (span.start..span.start + PAIR[1].len(), 1),
                (span.end - PAIR[1].len()..span.end, 1),
            ],
        };
        let row = |(_, planted): Record| planted.into_iter().flat_map(boxes).collect();
        let mut rows: Vec<Vec<_>> = self.records().take(DRAWN).map(row).collect();
        let mut legend = vec![(BLUE, "the motif"), (ORANGE, "the two words of the pair")];
        legend.truncate(1 + usize::from(self.pair_share > 0.0));
        if self.share == 0.0 {
            legend.remove(0);
            rows.iter_mut().flatten().for_each(|site| site.1 = 0);
        }
        pictures::tracks(
            &format!("The first {DRAWN} of {} sequences", self.count),
            self.length,
            &rows,
            &legend,
        )
    }

    fn planted(&self) -> Section {
        drawn(
            "What was planted",
            "Each line is a sequence of random letters.",
            vec![self.picture()],
        )
    }

    /// Where the motif is spelt with at most one wrong letter, be it planted or not.
    fn histogram(&self) -> Figure {
        const BARS: usize = 25;
        let spelling: Vec<u8> = self.word.bytes().filter_map(encode).collect();
        let (spellings, mut counts) = ([reverse_complement(&spelling), spelling], [0.0; BARS]);
        for (letters, _) in self.records() {
            for (at, window) in letters.windows(self.word.len()).enumerate() {
                let is_near =
                    |word: &Vec<u8>| word.iter().zip(window).filter(|(a, b)| a != b).count() <= 1;
                counts[(at + self.word.len() / 2) * BARS / self.length] +=
                    f64::from(spellings.iter().any(is_near));
            }
        }
        let (half, total) = (self.length as f64 / 2.0, counts.iter().sum::<f64>());
        // The axis stays as it is while the spread changes, unless the bars outgrow it.
        let y = Axis::covering("matches", counts.into_iter().chain([50.0]));
        Plot::new(Axis { label: "bp from the centre", range: -half..half }, y)
            .sized(380.0, 220.0)
            .bars(&counts, |_| GREY)
            .reference(&[total / BARS as f64; BARS], "if spread evenly")
            .finish(&format!("All {total} matches"))
    }

    fn scene(&self, shown: Section, mut job: Value, library: &[Motif]) -> Scene {
        (job["input"], job["library"]) = (INPUT.into(), LIBRARY.into());
        let files =
            vec![(INPUT, fasta(self.records())), (LIBRARY, MotifFormat::Meme.write(library))];
        Scene::running(shown, &job, files)
    }
}

fn known(words: &[&str]) -> Vec<Motif> {
    words
        .iter()
        .map(|letters| Motif::new(letters, "", softened(&word(letters), 0.9), 100.0))
        .collect()
}

/// Its columns differ in purity, as a real motif's do. With equal ones, scores come in so few steps
/// that no cut-off has the p-value that is asked for.
fn graded(name: &str, letters: &str) -> Motif {
    let random = &mut random(1, 0);
    let blur = |column: &[f64; 4]| column.map(|share| share + random.random_range(0.01..0.15));
    Motif::new(letters, name, Matrix::from_counts(word(letters).columns().iter().map(blur)), 100.0)
}

pub fn background(gc: f64, from_input: bool) -> Scene {
    let job =
        json!({"analysis": "scan", "background": if from_input { "input" } else { "uniform" }});
    let plan = Plan { count: 200, length: 1000, gc, ..PLAIN };
    let library = [
        ("GC-rich motif", "GGGGCGGGCC"),
        ("even motif", "TGACCTAAGC"),
        ("AT-rich motif", "TATAAATAAT"),
    ];
    let shares = |title: &str, gc: f64| {
        let [strong, weak] = [gc, 1.0 - gc].map(|share| (100.0 * share).round() as u64);
        ranking(title, &[("G or C", strong), ("A or T", weak)])
    };
    let figures = vec![
        shares("In the sequences, %", gc),
        shares("In the background, %", if from_input { gc } else { 0.5 }),
    ];
    plan.scene(
        drawn("What the scan assumes", "", figures),
        job,
        &library.map(|(name, letters)| graded(name, letters)),
    )
}

pub fn centre(share: f64, spread: f64) -> Scene {
    let plan = Plan { length: 500, share, spread, ..PLAIN };
    let mut shown = plan.planted();
    shown.figures.push(plan.histogram());
    plan.scene(
        shown,
        json!({"analysis": "enrich", "test": "central"}),
        &known(&[WORDS[0], PAIR[0], "GGGGCGGG"]),
    )
}

pub fn gaps(pair_share: f64, least: f64, range: f64) -> Scene {
    let plan = Plan { pair_share, gaps: (least, range), ..PLAIN };
    plan.scene(plan.planted(), json!({"analysis": "pairs", "patterns": 1}), &known(&PAIR))
}

pub fn pareto(pair_share: f64, purity: f64) -> Scene {
    let job = json!({"analysis": "modules", "site-pvalue": 0.005, "max-distance": 25});
    let plan = Plan { count: 100, pair_share, purity, ..PLAIN };
    plan.scene(plan.planted(), job, &known(&[PAIR[0], PAIR[1], WORDS[0], WORDS[3], "GATAA"]))
}

pub fn simulator(
    [count, length, gc, word, share, purity, spread, rank_bias, pair_share, least, range, seed]: [f64; 12],
) -> Scene {
    let (count, length, word, seed) =
        (count as usize, length as usize, WORDS[word as usize], seed as u64);
    let plan = Plan {
        count,
        length,
        gc,
        word,
        share,
        purity,
        spread,
        rank_bias,
        pair_share,
        gaps: (least, range),
        seed,
    };
    let job = json!({"analysis": "analyze", "input": INPUT});
    Scene::running(plan.planted(), &job, vec![(INPUT, fasta(plan.records()))])
}
