//! XPRIME and word counting.

use crate::support::*;
use motifold::internal::{Matrix, Sequences, alphabet, divergence, random, simulate};
use motifold::results::discover::{Detail, Discovered};
use rand::RngExt;
use serde_json::{Value, json};
use std::collections::{BTreeMap, BTreeSet};

fn motifs(results: &motifold::Results) -> Vec<Discovered> {
    report_of(results).discovery.unwrap().motifs
}

fn discover(input: &str, options: Value, others: &[(&str, &[u8])]) -> motifold::Results {
    try_run("discover", input, options, others).unwrap()
}

fn as_file(matrices: &[Matrix]) -> String {
    let named = |(index, matrix): (usize, &Matrix)| {
        motifold::internal::Motif::new(&format!("m{index}"), "", matrix.clone(), 1000.0)
    };
    motifold::internal::motifs::MotifFormat::Meme
        .write(&matrices.iter().enumerate().map(named).collect::<Vec<_>>())
}

#[derive(serde::Deserialize)]
struct Simulation {
    sequences: usize,
    length: usize,
    mixes: Vec<[usize; 3]>,
    counts: Vec<Vec<[f64; 4]>>,
}

impl Simulation {
    fn of_thesis() -> Self {
        serde_json::from_str(include_str!("../fixtures/xprime-simulation.json")).unwrap()
    }

    fn motifs(&self) -> Vec<Matrix> {
        self.counts.iter().cloned().map(Matrix::from_counts).collect()
    }

    /// With each site's sequence and start.
    fn draw(&self, mix: [usize; 3], seed: u64) -> (Sequences, Vec<(usize, usize)>) {
        let random = &mut random(seed, 0);
        let mut sequences: Vec<Vec<u8>> = (0..self.sequences)
            .map(|_| simulate::random_sequence(self.length, |_| 0.5, random))
            .collect();
        let mut sites = Vec::<(usize, usize)>::new();
        for (matrix, count) in self.motifs().iter().zip(mix) {
            let wanted = sites.len() + count;
            while sites.len() < wanted {
                let (sequence, start) = (
                    random.random_range(0..self.sequences),
                    random.random_range(0..=self.length - 8),
                );
                if sites.iter().all(|other| other.0 != sequence || other.1.abs_diff(start) >= 8) {
                    simulate::plant(&mut sequences[sequence], start, matrix, random);
                    sites.push((sequence, start));
                }
            }
        }
        (sequences.iter().collect(), sites)
    }
}

#[test]
fn known_priors_find_the_sites_that_their_matrices_can_tell() {
    let simulation = Simulation::of_thesis();
    let priors = as_file(&simulation.motifs());
    for (seed, &mix) in (0..).zip(&simulation.mixes) {
        let (sequences, sites) = simulation.draw(mix, seed);
        let (input, files) = (fasta(&sequences), [("p", priors.as_bytes())]);
        let places = |results| -> BTreeSet<(String, String)> {
            rows(&results, "sites.tsv")
                .into_iter()
                .map(|row| (row["sequence_name"].clone(), row["start"].clone()))
                .collect()
        };
        let clear = places(
            try_run("scan", &input, json!({"library": "p", "pvalue": 1e-3}), &files).unwrap(),
        );
        let found = places(discover(&input, json!({"prior": "p", "motifs": 3}), &files));
        let planted =
            sites.iter().map(|(sequence, start)| (format!("s{sequence}"), (start + 1).to_string()));
        let clear: Vec<_> = planted.filter(|site| clear.contains(site)).collect();
        let sensitivity =
            clear.iter().filter(|site| found.contains(site)).count() as f64 / clear.len() as f64;
        println!("{mix:?}: sensitivity {sensitivity:.3}");
        assert!(sensitivity >= 0.95, "{mix:?}: {sensitivity}");
    }
}

#[test]
fn gibbs_agrees_with_em_on_known_motifs() {
    let simulation = Simulation::of_thesis();
    let priors = as_file(&simulation.motifs());
    let input = fasta(&simulation.draw([100; 3], 1).0);
    let [em, gibbs] = ["xprime", "gibbs"].map(|method| {
        motifs(&discover(
            &input,
            json!({"method": method, "prior": "p", "motifs": 3}),
            &[("p", priors.as_bytes())],
        ))
    });
    for found in em {
        let closest = gibbs
            .iter()
            .map(|other| divergence(&found.motif.matrix, &other.motif.matrix))
            .fold(1.0, f64::min);
        assert!(closest < 0.08, "{}: {closest}", found.consensus);
    }
}

#[test]
fn enough_data_overrules_a_wrong_prior() {
    let truth = pattern("TGACGTCATC");
    let input = fasta(&simulate::planted(
        (400, 100),
        &truth,
        |_, random| Some(random.random_range(0..90)),
        &mut random(1, 0),
    ));
    let found = motifs(&discover(&input, json!({"prior": "TGACTACATC", "motifs": 1}), &[]));
    assert!(divergence(&found[0].motif.matrix, &truth) < 0.05, "{}", found[0].consensus);
}

#[test]
fn occupancy_helps_to_find_a_rare_motif_in_open_regions() {
    let (truth, mut recovered) = (pattern("GATCCTAG"), [0, 0]);
    for seed in 0..12 {
        let place = |rank: usize, random: &mut motifold::internal::Random| {
            (rank < 14).then(|| random.random_range(200..250))
        };
        let sequences = simulate::planted((100, 550), &truth, place, &mut random(seed, 0));
        let qualities: String =
            (0..550).map(|at| if (200..260).contains(&at) { '#' } else { 'I' }).collect();
        let read =
            |(index, codes)| format!("@s{index}\n{}\n+\n{qualities}\n", alphabet::decode(codes));
        let input: String = sequences.iter().enumerate().map(read).collect();
        for (count, occupancy) in recovered.iter_mut().zip([None, Some("input")]) {
            let found = motifs(&discover(
                &input,
                json!({"method": "xprime", "motifs": 1, "occupancy": occupancy}),
                &[],
            ));
            *count +=
                found.iter().filter(|found| divergence(&found.motif.matrix, &truth) < 0.18).count();
        }
    }
    println!("recovered without and with occupancy: {recovered:?}");
    assert!(recovered[1] > recovered[0], "{recovered:?}");
}

#[test]
fn a_track_that_misses_the_sequences_is_reported() {
    let sequences =
        simulate::planted((40, 100), &pattern("TGACGTCA"), |_, _| Some(40), &mut random(1, 0));
    let record = |(n, codes): (usize, _)| {
        format!(">chr1:{}-{}\n{}\n", 100 * n, 100 * n + 100, alphabet::decode(codes))
    };
    let input: String = sequences.iter().enumerate().map(record).collect();
    let with = |track: &str| {
        try_run(
            "discover",
            &input,
            json!({"occupancy": "t", "motifs": 1}),
            &[("t", format!("track type=bedGraph\n{track}").as_bytes())],
        )
    };
    assert_refused(with("chr2\t0\t500\t1\n"), &["covers none"]);
    let warnings = report_of(&with("chr1\t0\t500\t1\nchr1\t500\t1000\t0\n").unwrap()).warnings;
    assert!(warnings.iter().any(|warning| warning.contains("only 25.0%")), "{warnings:?}");
}

/// The thesis's distance (section 4.1.3): squared, on the best alignment, with uniform overhangs.
fn distance(a: &Matrix, b: &Matrix) -> f64 {
    let column = |matrix: &Matrix, at: i32| {
        usize::try_from(at)
            .ok()
            .and_then(|at| matrix.columns().get(at).copied())
            .unwrap_or([0.25; 4])
    };
    let aligned = |b: &Matrix, shift: i32| {
        (-60..60)
            .map(|at| {
                column(a, at)
                    .iter()
                    .zip(column(b, at - shift))
                    .map(|(x, y)| (x - y).powi(2))
                    .sum::<f64>()
            })
            .sum::<f64>()
    };
    [b.clone(), b.reverse_complement()]
        .iter()
        .flat_map(|b| (-30..30).map(|shift| aligned(b, shift)))
        .fold(f64::MAX, f64::min)
}

/// The rank of the first group whose leading word or matrix is the expected motif.
fn rank_of(expected: &str, groups: &[Discovered]) -> Option<usize> {
    groups.iter().position(|group| {
        let Some(Detail::Words(words)) = &group.detail else { panic!() };
        [&pattern(&words[0].word), &group.motif.matrix]
            .iter()
            .any(|found| distance(found, &pattern(expected)) < 2.083)
    })
}

#[test]
#[ignore = "needs ../shared/data"]
fn words_find_the_motifs_of_yeast_factors() {
    let data = data();
    let expected = "Abf1 TCRNNNNNNACG Reb1 TTACCCG Rap1 AYCCRNNCA Cbf1 RTCACGTG Mcm1 CCNNWWNRGGWAA Fkh1 GTAAACAA Gcn4 TGASTCA \
        Ste12 TGAAACA Mbp1 ACGCGT Leu3 CCGNNNNCGG Gal4 CGGNNNNNNNNNNNCCG Hsf1 TTCNNGAA Rpn4 GGTGGCAA";
    let probes = gunzip(&data.read("yeast/probes_Young6k.fa.gz"));
    let rank = |pair: &[&str]| {
        let list = data.read(&format!("yeast/bound/{}.probes.txt", pair[0]));
        let groups = motifs(&discover(
            &probes,
            json!({"method": "words", "bound": "b", "motifs": 3, "library": "jaspar-fungi"}),
            &[("b", &list)],
        ));
        println!(
            "{pair:?}: {:?} {:?}",
            rank_of(pair[1], &groups),
            groups.iter().map(|g| &g.consensus).collect::<Vec<_>>()
        );
        rank_of(pair[1], &groups)
    };
    assert!(
        expected.split_whitespace().collect::<Vec<_>>().chunks(2).filter_map(rank).count() >= 11
    );
}

#[test]
#[ignore = "needs ../shared/data"]
fn random_sets_of_probes_seldom_have_a_significant_word() {
    let data = data();
    let probes: Sequences = sequences(&gunzip(&data.read("yeast/probes_Young6k.fa.gz")));
    let input = fasta(&probes);
    let is_significant = |&seed: &u64| {
        let (random, mut drawn) = (&mut random(seed, 0), BTreeSet::new());
        while drawn.len() < 10 + 2 * seed as usize {
            drawn
                .insert(format!("s{}", probes.locator()(random.random_range(0..probes.letters()))));
        }
        let list = Vec::from_iter(drawn).join("\n");
        motifs(&discover(
            &input,
            json!({"method": "words", "bound": "b", "motifs": 1, "library": "TGASTCA"}),
            &[("b", list.as_bytes())],
        ))
        .iter()
        .any(|found| found.significant)
    };
    let wrong = (0..125).filter(is_significant).count();
    println!("{wrong} of 125 random sets");
    assert!(wrong <= 10, "{wrong}");
}

#[test]
#[ignore = "needs ../shared/data"]
fn words_find_the_motifs_of_the_thesis_gene_modules() {
    let data = data();
    let Ok(thesis) = std::fs::read_to_string(data.0.join("../papers/002_ecd562f843643db5.txt"))
    else {
        return eprintln!("skipped, as the thesis is absent");
    };
    let consensus = "ABF1 TCRNNNNNNACG CBF1 RTCACRTG GAL4 CGGNNNNNNNNNNNCCG GCN4 TGACTCA GCR1 CTTCC HAP2 CCAATNA HAP3 CCAATNA HAP4 CCAATNA \
        HSF1 GAANNTTCNNGAA INO2 ATGTGAAA MATA1 TGATGTANNT MCM1 CCNNNWWRGG MIG1 WWWWSYGGGG PHO4 CACGTG RAP1 RMACCCANNCAYY REB1 CGGGTRR \
        STE12 TGAAACA SWI4 CACGAAA SWI6 CACGAAA YAP1 TTACTAA";
    let (mut modules, mut factor) = (BTreeMap::<String, BTreeSet<&str>>::new(), String::new());
    for word in thesis.rsplit("Gene Modules under YPD").next().unwrap().split_whitespace() {
        match word.trim_matches('*').strip_suffix(':') {
            Some(name) => factor = name.trim_matches('*').to_uppercase(),
            None if word.trim_matches('*').starts_with('Y') => {
                _ = modules.entry(factor.clone()).or_default().insert(word.trim_matches('*'))
            }
            None => {}
        }
    }
    let upstream = gunzip(&data.read("yeast/upstream_by_orf.fa.gz"));
    let rank = |pair: &[&str]| {
        let list = Vec::from_iter(modules.get(pair[0])?.iter().copied()).join("\n");
        let results = try_run(
            "discover",
            &upstream,
            json!({"method": "words", "bound": "b", "motifs": 10, "library": "jaspar-fungi"}),
            &[("b", list.as_bytes())],
        );
        Some(results.ok().and_then(|results| rank_of(pair[1], &motifs(&results))))
    };
    let ranks: Vec<_> =
        consensus.split_whitespace().collect::<Vec<_>>().chunks(2).filter_map(rank).collect();
    let (in_ten, first) =
        (ranks.iter().flatten().count(), ranks.iter().filter(|rank| **rank == Some(0)).count());
    println!("of {} modules, {in_ten} in the first ten and {first} first", ranks.len());
    // The text has lost the modules from GAL4 to INO2. On the ten that are left, Table 4.3 has 5 and 4.
    assert!(in_ten >= 5 && first >= 4, "{ranks:?}");
}
