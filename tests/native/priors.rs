//! XPRIME, word counting, and the thresholds of DFGP.

use crate::support::*;
use motifold::internal::{Matrix, Random, Sequences, alphabet, divergence, random, simulate};
use motifold::results::discover::{Chain, Detail, Discovered};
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

#[derive(Debug)]
struct Accuracy {
    sensitivity: f64,
    precision: f64,
}

impl Accuracy {
    fn f1(&self) -> f64 {
        2.0 / (self.sensitivity.recip() + self.precision.recip())
    }
}

/// Whether a row of `sites.tsv` covers most of a planted site.
fn covers(row: &Row, (sequence, start): (usize, usize)) -> bool {
    row["sequence_name"] == format!("s{sequence}")
        && row["start"].parse::<usize>().unwrap().abs_diff(start + 1) < 4
}

fn accuracy(results: &motifold::Results, planted: &[(usize, usize)]) -> Accuracy {
    let listed = rows(results, "sites.tsv");
    let right = planted.iter().filter(|&&site| listed.iter().any(|row| covers(row, site))).count();
    Accuracy {
        sensitivity: right as f64 / planted.len() as f64,
        precision: right as f64 / listed.len() as f64,
    }
}

#[test]
fn a_true_prior_lists_better_sites_and_their_posteriors_are_chances() {
    let simulation = Simulation::of_thesis();
    let priors = as_file(&simulation.motifs());
    let (mut gain, mut expected, mut right) = (0.0, 0.0, 0.0);
    for (seed, &mix) in (0..3).zip(&simulation.mixes) {
        let (sequences, sites) = simulation.draw(mix, seed);
        let [with, without] = [Some("p"), None].map(|prior| {
            let options = json!({"method": "xprime", "prior": prior, "motifs": 3});
            discover(&fasta(&sequences), options, &[("p", priors.as_bytes())])
        });
        for row in rows(&with, "sites.tsv") {
            expected += row["posterior"].parse::<f64>().unwrap();
            right += f64::from(sites.iter().any(|&site| covers(&row, site)));
        }
        let [with, without] = [with, without].map(|results| accuracy(&results, &sites));
        println!("{mix:?}: with a prior {with:.3?}, without {without:.3?}");
        assert!(with.precision > 0.65, "{with:?}");
        gain += with.f1() - without.f1();
    }
    assert!(gain > 0.0, "{gain}");
    assert!((expected / right - 1.0).abs() < 0.1, "{expected} expected, {right} right");
}

#[test]
fn a_palindrome_is_listed_once_with_the_posterior_of_both_strands() {
    let place = |_, _: &mut _| Some(40);
    let input =
        fasta(&simulate::planted((60, 100), &pattern("TGACGTCA"), place, &mut random(1, 0)));
    let results =
        discover(&input, json!({"prior": "TGACGTCA", "motifs": 1, "posterior": 0.9}), &[]);
    assert_eq!(rows(&results, "sites.tsv").iter().filter(|row| row["start"] == "41").count(), 60);
    let header = |results: motifold::Results| {
        results.file("sites.tsv").unwrap().lines().next().unwrap().to_owned()
    };
    let scanned = try_run("scan", &input, json!({"library": "TGACGTCA"}), &[]).unwrap();
    assert_eq!(header(results), header(scanned) + "\tposterior");
}

/// One site in each of 100 sequences, sampled with a prior that only fixes the strand and the frame.
fn sampled(truth: &Matrix, mut options: Value, seed: u64) -> (Chain, motifold::Results) {
    let place = |_, random: &mut Random| Some(random.random_range(0..70));
    let input = fasta(&simulate::planted((100, 80), truth, place, &mut random(seed, 0)));
    (options["method"], options["motifs"]) = (json!("gibbs"), json!(1));
    (options["prior"], options["prior-strength"]) = (json!("p"), json!(1));
    let results =
        discover(&input, options, &[("p", as_file(std::slice::from_ref(truth)).as_bytes())]);
    let Some(Detail::Xprime(posterior)) = motifs(&results).remove(0).detail else { panic!() };
    (posterior.chain.unwrap(), results)
}

#[test]
fn credible_intervals_cover_the_planted_matrix() {
    // ETS1 has letters that never or always occur.
    let truths = [
        Simulation::of_thesis().motifs().remove(0),
        simulate::softened(&pattern("GATCCTAGAC"), 0.85),
    ];
    let mut covered = Vec::new();
    for (truth, seed) in truths.iter().cycle().zip(0..10) {
        let (chain, _) = sampled(truth, json!({"sweeps": 300, "burn-in": 100}), seed);
        assert!(chain.other_traces.len() == 3 && chain.r_hat.unwrap() < 1.1, "{:?}", chain.r_hat);
        let ends = chain.lower.iter().flatten().zip(chain.upper.iter().flatten());
        let cells = ends.zip(truth.columns().iter().flatten());
        covered.extend(cells.map(|((lower, upper), truth)| (lower..=upper).contains(&truth)));
    }
    let coverage = covered.iter().filter(|&&is| is).count() as f64 / covered.len() as f64;
    println!("coverage {coverage:.3}");
    assert!((0.92..0.99).contains(&coverage), "{coverage}");
}

#[test]
fn chains_that_have_not_settled_are_reported() {
    let truth = simulate::softened(&pattern("GATCCTAGAC"), 0.85);
    for (burn_in, sweeps, disagree) in [(0, 10, true), (100, 300, false)] {
        let (_, results) = sampled(&truth, json!({"burn-in": burn_in, "sweeps": sweeps}), 1);
        let warnings = report_of(&results).warnings;
        assert_eq!(warnings.iter().any(|warning| warning.contains("chains disagree")), disagree);
        assert_eq!(results.file("report.html").unwrap().contains("4 agree; R-hat"), !disagree);
    }
}

/// How many regions, their range of lengths, and their mean GC content.
type Design = (usize, std::ops::Range<usize>, f64);

/// The significant motifs, where the first `planted` bound regions have AP-1's site.
fn words_of(designs: &[Design; 2], planted: usize, seed: u64) -> Vec<Discovered> {
    let random = &mut random(seed, 0);
    let [bound, control] = [0, 1].map(|set| {
        let (count, lengths, gc) = &designs[set];
        let region = |rank: usize| {
            let gc = gc + random.random_range(-0.12..0.12);
            let length = random.random_range(lengths.clone());
            let mut codes = simulate::random_sequence(length, |_| gc, random);
            if set == 0 && rank < planted {
                simulate::plant(&mut codes, 5, &pattern("TGACTCA"), random);
            }
            codes
        };
        fasta(&(0..*count).map(region).collect()).replace(">s", [">s", ">c"][set])
    });
    let options = json!({"method": "words", "control": "c", "wildcards": 1, "motifs": 2, "library": "TGASTCA"});
    let found = motifs(&discover(&bound, options, &[("c", control.as_bytes())]));
    found.into_iter().filter(|found| found.significant).collect()
}

#[test]
fn a_control_of_another_length_or_composition_makes_no_word_and_hides_none() {
    let designs = [
        [(300, 300..301, 0.42), (1500, 150..151, 0.42)],
        [(1000, 20..21, 0.42), (300, 300..301, 0.42)],
        [(300, 300..301, 0.42), (3000, 25..26, 0.42)],
        [(300, 100..700, 0.42), (1000, 30..400, 0.42)],
        [(500, 200..201, 0.56), (1500, 200..201, 0.44)],
        [(400, 300..301, 0.56), (1500, 100..101, 0.44)],
    ];
    for (design, seed) in designs.iter().zip(0..) {
        assert!(words_of(design, 0, seed).is_empty(), "{design:?}");
        let found = words_of(design, design[0].0 * 2 / 3, seed);
        assert_eq!(rank_of("TGACTCA", &found), Some(0), "{design:?}");
    }
}

#[test]
fn the_thresholds_of_pairs_choose_its_words_and_patterns() {
    let place = |rank: usize, random: &mut Random| (rank < 45).then(|| random.random_range(0..60));
    let pair = pattern("TGACTCNNNNNNNNGATAAG");
    let input = fasta(&simulate::planted((300, 100), &pair, place, &mut random(1, 0)));
    let search = |mut options: Value| {
        options["library"] = json!("TGASTCA");
        let pairs = run("pairs", &input, options).pairs.unwrap();
        let tried =
            pairs.summary.split(' ').nth(2).unwrap().replace(',', "").parse::<u64>().unwrap();
        (tried, pairs.patterns.iter().any(|pattern| pattern.significant))
    };
    let (usual, is_found) = search(json!({}));
    assert!(is_found && search(json!({"min-frequency": 0.1})).1);
    let (tried, is_found) = search(json!({"min-frequency": 0.3}));
    assert!(tried < usual && !is_found, "{tried}");
    assert_eq!(search(json!({"min-frequency": 1})), (0, false));
    assert!(search(json!({"similarity": 0.6})).0 < usual);
    assert!(search(json!({"similarity": 1})).0 > usual);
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
        let options = json!({"prior": "p", "motifs": 3, "posterior": 0.03});
        let results = discover(&input, options, &files);
        let precision = accuracy(&results, &sites).precision;
        let found = places(results);
        let planted =
            sites.iter().map(|(sequence, start)| (format!("s{sequence}"), (start + 1).to_string()));
        let clear: Vec<_> = planted.filter(|site| clear.contains(site)).collect();
        let sensitivity =
            clear.iter().filter(|site| found.contains(site)).count() as f64 / clear.len() as f64;
        println!("{mix:?}: sensitivity {sensitivity:.3}, precision {precision:.3}");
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
#[ignore = "needs ../shared/data and the thesis in ../shared/papers"]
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
    // The benchmark's case `priors` runs all 125 sizes.
    let wrong = (0..125).step_by(10).filter(is_significant).count();
    assert!(wrong <= 1, "{wrong} of 13");
}

#[test]
#[ignore = "needs ../shared/data and the thesis in ../shared/papers"]
fn words_find_the_motifs_of_the_thesis_gene_modules() {
    let data = data();
    let thesis = std::fs::read_to_string(data.0.join("../papers/002_ecd562f843643db5.txt"));
    let thesis = thesis.expect("this test needs the thesis");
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
