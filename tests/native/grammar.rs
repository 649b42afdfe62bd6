//! Pairs, protein modules, and scoring by a report.

use crate::support::*;
use motifold::internal::settings::FileKind;
use motifold::internal::{Random, Sequences, alphabet, random, shuffled, simulate};
use motifold::results::pairs::Pair;
use rand::RngExt;
use rand::seq::SliceRandom;
use serde_json::{Value, json};

/// A strong single motif in most sequences, and a pair in every tenth.
fn with_a_pair(seed: u64) -> Sequences {
    let random = &mut random(seed, 0);
    let sequence = |rank: usize| {
        let mut letters = simulate::random_sequence(200, |_| 0.5, random);
        if !rank.is_multiple_of(3) {
            simulate::plant(
                &mut letters,
                random.random_range(0..190),
                &pattern("CCGCTAGGTGGC"),
                random,
            );
        }
        if rank.is_multiple_of(10) {
            let pair = format!("ATGCAAAT{}CATTGT", "N".repeat(random.random_range(5..=20)));
            simulate::plant(&mut letters, random.random_range(0..160), &pattern(&pair), random);
        }
        letters
    };
    (0..500).map(sequence).collect()
}

fn pairs(input: impl AsRef<[u8]>, options: Value) -> Vec<Pair> {
    run("pairs", input, options).pairs.unwrap().patterns
}

fn mirror(word: &str) -> String {
    alphabet::decode(&alphabet::reverse_complement(sequences(&format!(">\n{word}")).get(0)))
}

/// Whether two different boxes hold the two words, on either strand.
fn joins(pair: &Pair, words: [&[&str]; 2]) -> bool {
    let holds = |letters: &str, words: &[&str]| {
        words.iter().any(|word| letters.contains(word) || letters.contains(&mirror(word)))
    };
    let boxes: Vec<&str> = pair.model.name.split('-').collect();
    pair.significant
        && (0..boxes.len()).any(|a| {
            (0..boxes.len())
                .any(|b| a != b && holds(boxes[a], words[0]) && holds(boxes[b], words[1]))
        })
}

fn names(found: &[Pair]) -> Vec<String> {
    found
        .iter()
        .map(|pair| {
            format!("{} {:?} {:.0}", pair.model.name, pair.model.rules.first_gap, pair.evalue)
        })
        .collect()
}

#[test]
fn a_rare_pair_is_among_the_first_three_beside_a_stronger_motif() {
    for (seed, options) in (0..).zip([
        json!({}),
        json!({}),
        json!({}),
        json!({"complete": true}),
        json!({"all-maximal": true}),
    ]) {
        let found = pairs(fasta(&with_a_pair(seed)), options);
        assert!(
            found
                .iter()
                .take(3)
                .any(|pair| joins(pair, [&["GCAAA", "ATGCA"], &["ATTGT", "CATTG"]])),
            "{seed}: {:?}",
            names(&found)
        );
    }
}

#[test]
fn three_boxes_are_found_in_their_order() {
    let random = &mut random(1, 0);
    let sequence = |rank: usize| {
        let mut letters = simulate::random_sequence(200, |_| 0.5, random);
        let mut gap = || "N".repeat(random.random_range(3..15));
        let triple = pattern(&format!("ATGCAAAT{}CATTGTC{}GGACGTA", gap(), gap()));
        if rank.is_multiple_of(4) {
            simulate::plant(&mut letters, 60, &triple, random);
        }
        letters
    };
    let found = pairs(fasta(&(0..300).map(sequence).collect()), json!({"boxes": 3}));
    assert!(
        joins(&found[0], [&["GCAAA"], &["GACGT"]]) && joins(&found[0], [&["ATTGT"], &["GACGT"]]),
        "{:?}",
        names(&found)
    );
}

#[test]
#[ignore = "needs ../shared/data"]
fn known_partners_are_among_the_first_ten() {
    let data = data();
    let cases: [(&str, [&[&str]; 2]); 3] = [
        ("Oct4_mESC", [&["ATGC", "GCAAA"], &["TTGT"]]),
        ("GATA2_mouse", [&["GATA"], &["CTG"]]),
        ("SP1_GM12878_101bp", [&["CCAAT"], &["GGCGG", "GGGCG"]]),
    ];
    let missed = cases.iter().filter(|(set, words)| {
        let found = pairs(data.peaks(set), json!({}));
        println!("{set}: {:?}", names(&found));
        !found.iter().any(|pair| joins(pair, *words))
    });
    assert_eq!(missed.count(), 0);
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_half_sites_of_rest_show_both_their_spacings() {
    let found = pairs(data().peaks("REST_GM12878_101bp"), json!({}));
    println!("{:?}", names(&found));
    let halves = found.iter().find(|pair| joins(pair, [&["AGCAC"], &["GACAG"]])).unwrap();
    assert_eq!(halves.parts_of.as_ref().unwrap().name, "REST");
    let gaps: Vec<usize> = halves
        .spacing
        .preferred
        .iter()
        .filter(|best| best.orientation == 0)
        .map(|best| best.gap)
        .collect();
    assert!(gaps.iter().any(|gap| (gaps[0] + 5..gaps[0] + 11).contains(gap)), "{gaps:?}");
}

#[test]
#[ignore = "needs ../shared/data"]
fn shuffled_peaks_seldom_have_a_significant_pair() {
    let data = data();
    let sets = ["Oct4_mESC", "GATA2_mouse", "SP1_GM12878_101bp", "Klf1_erythroid_500bp"]
        .map(|set| sequences(&gunzip(&data.peaks(set))).iter().take(500).collect::<Sequences>());
    let is_fooled = |&seed: &u64| {
        pairs(fasta(&shuffled(&sets[seed as usize % 4], 2, &mut random(seed, 0))), json!({}))
            .iter()
            .any(|pair| pair.significant)
    };
    let fooled = (0..20).filter(is_fooled).count();
    println!("{fooled} of 20 shuffled sets");
    assert!(fooled <= 2);
}

#[test]
fn the_preferred_gap_of_two_chosen_motifs_is_found_in_any_orientation() {
    let input = fasta(&simulate::planted(
        (200, 150),
        &pattern("GATAAGANNNNNNNCCAGCTT"),
        |_, random| Some(random.random_range(0..120)),
        &mut random(1, 0),
    ));
    for chosen in ["GATAAGA,CCAGCTT", "AAGCTGG,GATAAGA", "TCTTATC,CCAGCTT", "CCAGCTT,GATAAGA"] {
        let found = &pairs(&input, json!({"pair": chosen}))[0];
        assert_eq!(
            found
                .spacing
                .preferred
                .iter()
                .map(|best| (best.orientation, best.gap))
                .collect::<Vec<_>>(),
            [(0, 7)],
            "{chosen}"
        );
        assert_eq!(found.quorum, 200);
    }
    assert!(!pairs(fasta(&with_a_pair(1)), json!({"pair": "GATAA,CCAGC"}))[0].significant);
}

/// Two sites in every fifth sequence: 3 to 20 bp apart on any strands, or each near the middle.
fn with_two_sites(words: [&str; 2], are_partners: bool, seed: u64) -> String {
    let random = &mut random(seed, 0);
    let sequence = |rank: usize| {
        let mut letters = simulate::random_sequence(200, |_| 0.42, random);
        let first = random.random_range(if are_partners { 0..160 } else { 60..130 });
        let second = if are_partners {
            first + words[0].len() + random.random_range(3..=20)
        } else {
            random.random_range(60..130)
        };
        for (word, at) in words.into_iter().zip([first, second]).filter(|_| rank.is_multiple_of(5))
        {
            simulate::plant(&mut letters, at, &pattern(word), random);
        }
        letters
    };
    fasta(&(0..1500).map(sequence).collect())
}

#[test]
fn two_plain_words_pair_up_in_any_orientation_unless_the_control_has_them_too() {
    let words = ["TGACTC", "GATAAG"];
    let (input, control) = (with_two_sites(words, true, 1), with_two_sites(words, true, 2));
    assert!(joins(&pairs(&input, json!({}))[0], [&["TGACTC"], &["GATAAG"]]));
    let chosen = &pairs(&input, json!({"pair": "TGACTC,GATAAG"}))[0];
    assert!(chosen.evalue.value() < 1e-30 && chosen.quorum >= 300 && chosen.site_count >= 300);
    assert!(
        !pairs(with_two_sites(words, false, 3), json!({"pair": "TGACTC,GATAAG"}))[0].significant
    );
    for options in [json!({"control": "c"}), json!({"control": "c", "pair": "TGACTC,GATAAG"})] {
        let results = try_run("pairs", &input, options, &[("c", control.as_bytes())]).unwrap();
        assert!(report_of(&results).pairs.unwrap().patterns.iter().all(|pair| !pair.significant));
    }
}

#[test]
fn the_main_job_leads_with_the_pair_of_its_discovered_motifs_in_all_peaks() {
    let results =
        try_run("analyze", with_two_sites(["TGACTCAT", "AGATAAGA"], true, 1), json!({}), &[])
            .unwrap();
    let found = rows(&results, "pairs.tsv");
    assert!(
        ["AP-1-like (motif", "GATA-like (motif"]
            .iter()
            .all(|name| found[0]["matches"].contains(name))
    );
    assert_eq!(found.iter().filter(|row| row["significant"] == "yes").count(), 1);
    assert_eq!(report_of(&results).pairs.unwrap().sequences, 1500);
}

#[test]
#[ignore = "needs ../shared/data"]
fn oct4_peaks_show_sox_beside_oct_as_whole_boxes() {
    let peaks = data().peaks("Oct4_mESC");
    for analysis in ["analyze", "pairs"] {
        let first =
            rows(&try_run(analysis, &peaks, json!({}), &[]).unwrap(), "pairs.tsv").swap_remove(0);
        assert!(["SOX,OCT", "OCT,SOX"].contains(&&*first["matches"]), "{first:?}");
        assert!(
            first["significant"] == "yes"
                && first["pattern"].split('-').all(|word| word.len() >= 5)
        );
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn protein_families_give_their_blocks() {
    let data = data();
    for (family, blocks) in [
        ("kinases", [["D-[ILMV]-K", "D-L-K", "D-x-K"], ["D-F-G", "D-[FY]-G", "D-x-G"]]),
        ("adh", [["G-x-G", "G-[ILMV]-G", "G-x(3)-G"], ["Y-x(3)-K", "-[ST]-K", "-S-K"]]),
    ] {
        let report = run("modules", data.read(&format!("protein/{family}.fa.gz")), json!({}))
            .modules
            .unwrap();
        let best = report.front.iter().min_by(|a, b| a.evalue.total_cmp(&b.evalue)).unwrap();
        let all: Vec<_> =
            report.front.iter().map(|module| (module.support, &module.model.name)).collect();
        println!("{family}: {} singles, best {}, {all:?}", report.singles, best.model.name);
        let has_both = |name: &str| {
            blocks.iter().all(|spellings| spellings.iter().any(|spelling| name.contains(spelling)))
        };
        assert!(
            report.exact
                && all
                    .iter()
                    .any(|&(support, name)| has_both(name) && 2 * support > report.sequences)
        );
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn prosite_patterns_match_as_published() {
    let data = data();
    let (kinases, entry) =
        (data.read("protein/kinases.fa.gz"), data.read("protein/prosite_PS00107.dat"));
    let support = |library: &str| {
        let results = try_run(
            "modules",
            &kinases,
            json!({"library": library, "components": 1, "control": "c"}),
            &[("p", &entry), ("c", &data.read("protein/adh.fa.gz"))],
        );
        let row = &rows(&results.unwrap(), "modules.tsv")[0];
        assert!(row["precision"].parse::<f64>().unwrap() > 0.85);
        row["support"].clone()
    };
    assert_eq!([support("p"), support("[HY]-x-D-[LIVM]-K")], ["29", "48"]);
    assert_eq!(inspect(entry.clone()).unwrap().kind, FileKind::Patterns);
    assert_refused(
        try_run("modules", &kinases, json!({"library": "p"}), &[("p", b"D-F-G\nD-[F-G\n")]),
        &["p, line 2"],
    );
}

#[test]
fn a_planted_effect_is_recovered_and_permuted_values_give_nothing() {
    let models = try_run("pairs", fasta(&with_a_pair(1)), json!({}), &[])
        .unwrap()
        .file("report.json")
        .unwrap();
    let (input, random) = (fasta(&with_a_pair(2)), &mut random(1, 0));
    let effects: [fn(bool, &mut Random) -> f64; 2] = [
        |has, random| f64::from(has) + 2.0 * random.random::<f64>(),
        |has, random| random.random_bool(if has { 0.85 } else { 0.2 }).into(),
    ];
    for (effect, combine) in effects.into_iter().zip(["best", "sum"]) {
        let best = |values: &[f64]| {
            let table: String = values
                .iter()
                .enumerate()
                .map(|(rank, value)| format!("S{rank}\t{value}\n"))
                .collect();
            let files = [("m", models.as_bytes()), ("v", table.as_bytes())];
            report_of(
                &try_run(
                    "score",
                    &input,
                    json!({"models": "m", "values": "v", "combine": combine}),
                    &files,
                )
                .unwrap(),
            )
            .scores
            .unwrap()
            .models
            .swap_remove(0)
        };
        let mut values: Vec<f64> = (0..500).map(|rank| effect(rank % 10 == 0, random)).collect();
        let found = best(&values);
        assert!(
            ["ATTGT", "ACAAT"].iter().any(|word| found.name.contains(word))
                && found.qvalue.unwrap().0 < -4.0
                && found.fit.unwrap().slope > 0.0,
            "{}",
            found.name
        );
        values.shuffle(random);
        assert!(!best(&values).qvalue.unwrap().is_significant());
    }
    let damaged = models.replace("\"needed\":2", "\"needed\":0");
    assert_refused(
        try_run("score", &input, json!({"models": "m"}), &[("m", damaged.as_bytes())]),
        &["damaged"],
    );
}
