//! Sequences with planted motifs and pairs, and the lessons that run jobs on them.

use super::{Scene, syllabus::WORDS};
use crate::{
    formats::motifs::MotifFormat,
    framework::truth,
    motif::Motif,
    seq::alphabet::decode,
    simulate::{plant, random_sequence, softened, word},
    stats::random,
};
use rand::RngExt;
use serde_json::{Value, json};

const PAIR: [&str; 2] = ["ATGCAAAT", "CATTGTC"];
const INPUT: &str = "simulated.fa";
const LIBRARY: &str = "simulated_motifs.meme";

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
    fn fasta(&self) -> String {
        let record = |rank: usize| {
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
            format!("{}\n{}\n", truth::header(rank + 1, &planted), decode(&letters))
        };
        (0..self.count).map(record).collect()
    }

    /// Runs a job on the sequences, with these words as the known motifs.
    fn scene(&self, mut job: Value, words: &[&str]) -> Scene {
        let motif = |letters: &&str| Motif::new(letters, "", softened(&word(letters), 0.9), 100.0);
        (job["input"], job["library"]) = (INPUT.into(), LIBRARY.into());
        let library = MotifFormat::Meme.write(&words.iter().map(motif).collect::<Vec<_>>());
        Scene::running(&job, vec![(INPUT, self.fasta()), (LIBRARY, library)])
    }
}

pub fn background(gc: f64, from_input: bool) -> Scene {
    let job =
        json!({"analysis": "scan", "background": if from_input { "input" } else { "uniform" }});
    Plan { count: 200, length: 1000, gc, ..PLAIN }
        .scene(job, &["GGGGCGGGGC", "TGACGTCATC", "TATAAATATT"])
}

pub fn centre(share: f64, spread: f64) -> Scene {
    Plan { length: 500, share, spread, ..PLAIN }
        .scene(json!({"analysis": "enrich", "test": "central"}), &[WORDS[0], PAIR[0], "GGGGCGGG"])
}

pub fn gaps(pair_share: f64, least: f64, range: f64) -> Scene {
    Plan { pair_share, gaps: (least, range), ..PLAIN }
        .scene(json!({"analysis": "pairs", "patterns": 1}), &PAIR)
}

pub fn pareto(pair_share: f64, purity: f64) -> Scene {
    let job = json!({"analysis": "modules", "site-pvalue": 0.005});
    Plan { count: 100, pair_share, purity, ..PLAIN }
        .scene(job, &[PAIR[0], PAIR[1], WORDS[0], WORDS[3], "GATAA"])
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
    Scene::running(&json!({"analysis": "analyze", "input": INPUT}), vec![(INPUT, plan.fasta())])
}
