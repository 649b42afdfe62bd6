//! One strand: every sequence analysis keeps to it, and files that are RNA say so.

use crate::support::*;
use motifold::Results;
use motifold::internal::simulate::random_sequence;
use motifold::internal::{Matrix, alphabet, random};
use rand::RngExt;
use serde_json::{Value, json};

const EXAMPLE: &[u8] = include_bytes!("../../assets/examples/simulated_rna.fa.gz");
const SENSE_AND_ANTISENSE: &str =
    ">sense\nCCGCGCUGUAAAUAGCGCGC\n>antisense\nCCGCGCUAUUUACAGCGCGC\n";
const WORD: &str = "TGCATGAC";
const ANTISENSE: &str = "GTCATGCA";
const PARTNER: &str = "CCGTTAGA";

fn given(
    analysis: &str,
    input: impl AsRef<[u8]>,
    mut options: Value,
    others: &[(&str, &[u8])],
) -> Results {
    options["strand"] = json!("given");
    try_run(analysis, input, options, others).unwrap()
}

fn column(results: &Results, file: &str, name: &str) -> Vec<String> {
    rows(results, file).iter().map(|row| row[name].clone()).collect()
}

fn significant(results: &Results) -> Vec<String> {
    let found = results.report().discovery.as_ref().unwrap().motifs.iter();
    found.filter(|motif| motif.significant).map(|motif| motif.consensus.clone()).collect()
}

fn has_notice(results: &Results, part: &str) -> bool {
    results.report().warnings.iter().any(|notice| notice.contains(part))
}

/// 300 sequences of 100 letters, with what `words` gives each near its middle.
fn with_words(seed: u64, words: impl Fn(usize) -> Vec<(usize, &'static str)>) -> String {
    let random = &mut random(seed, 0);
    let record = |index: usize| {
        let (mut letters, start) = (
            alphabet::decode(&random_sequence(100, |_| 0.45, random)),
            random.random_range(32..44),
        );
        for (at, word) in words(index) {
            letters.replace_range(start + at..start + at + word.len(), word);
        }
        format!(">s{index}\n{letters}\n")
    };
    (0..300).map(record).collect()
}

fn in_every_second(seed: u64, words: &[(usize, &'static str)]) -> String {
    with_words(seed, |index| if index % 2 == 0 { words.to_vec() } else { Vec::new() })
}

fn meme(head: &str) -> String {
    let row = |letter| {
        "ACGT"
            .chars()
            .map(|base| if base == letter { "0.97 " } else { "0.01 " })
            .collect::<String>()
            + "\n"
    };
    let rows: String = "TGTAAATA".chars().map(row).collect();
    format!(
        "MEME version 4\n\n{head}\n\nMOTIF PUM\nletter-probability matrix: alength= 4 w= 8 nsites= 100 E= 0\n{rows}"
    )
}

fn assert_alphabets_decide(input: &[u8], rna: &[u8], plus_only: &[u8]) {
    let scan = |library: &[u8], strand: &str| {
        try_run("scan", input, json!({"library": "l", "strand": strand}), &[("l", library)])
            .unwrap()
    };
    let strands = |results: &Results| column(results, "sites.tsv", "strand");
    let implied = scan(rna, "auto");
    assert_eq!(strands(&implied), ["+"]);
    assert_eq!(implied.report().settings["strand"], "given");
    assert_eq!(column(&implied, "counts.tsv", "consensus"), ["UGUAAAUA"]);
    assert_eq!(strands(&scan(rna, "both")), ["+", "-"]);
    let dna = scan(plus_only, "auto");
    assert_eq!(strands(&dna), ["+", "-"]);
    assert!(has_notice(&dna, "strands: +") && has_notice(&dna, "written with U"));
    assert_eq!(strands(&scan(plus_only, "given")), ["+"]);
}

#[test]
fn rna_motifs_imply_one_strand_and_dna_motifs_on_the_plus_strand_get_a_notice() {
    let [rna, plus_only] = ["ALPHABET= ACGU", "ALPHABET= ACGT\n\nstrands: +"].map(meme);
    assert_alphabets_decide(SENSE_AND_ANTISENSE.as_bytes(), rna.as_bytes(), plus_only.as_bytes());
    for (library, sites) in [("UGUAHAUA", 1), ("PUM2 TGTAHATA", 2)] {
        let results =
            try_run("scan", SENSE_AND_ANTISENSE, json!({"library": library}), &[]).unwrap();
        assert_eq!(results.report().site_count, Some(sites), "{library}");
    }
    assert!(
        inspect(SENSE_AND_ANTISENSE).unwrap().is_rna && !inspect(">U\nACGTACGT\n").unwrap().is_rna
    );
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_untidy_rna_motifs_give_their_sites() {
    let [input, rna, plus_only] = ["antisense_rna.fa", "m_rna.meme", "m_plus_only.meme"]
        .map(|name| data().read(&format!("untidy/{name}")));
    assert_alphabets_decide(&input, &rna, &plus_only);
}

#[test]
fn asking_for_both_strands_of_dna_changes_no_byte() {
    let input = in_every_second(1, &[(0, WORD)]);
    let [plain, both] = [json!({}), json!({"strand": "both"})].map(|options| {
        try_run("discover", &input, options, &[]).unwrap().file("report.json").unwrap()
    });
    assert!(plain == both && !plain.contains("strand"));
}

#[test]
fn a_scan_of_one_strand_has_the_plus_sites_of_both() {
    let (input, options) =
        (with_words(2, |_| Vec::new()), json!({"library": "jaspar-nematodes", "pvalue": 1e-3}));
    let sites = |results: Results| {
        let place = |row: &Row| {
            ["motif_id", "sequence_name", "start", "strand", "score", "p-value"]
                .map(|name| row[name].clone())
        };
        rows(&results, "sites.tsv").iter().map(place).collect::<Vec<_>>()
    };
    let mut expected = sites(try_run("scan", &input, options.clone(), &[]).unwrap());
    expected.retain(|site| site[3] == "+");
    assert!(expected.len() > 1000 && sites(given("scan", &input, options, &[])) == expected);
}

#[test]
fn peaks_are_read_along_their_strand_even_where_they_overlap() {
    let genome = format!(">chr1\n{0}{WORD}{0}{ANTISENSE}{0}\n", "ACCCA".repeat(8));
    let peaks = "chr1\t20\t120\tplus\t1\t+\nchr1\t20\t120\tminus\t1\t-\n";
    let scan = |peaks: &str| {
        given("scan", peaks, json!({"library": WORD, "genome": "g"}), &[("g", genome.as_bytes())])
    };
    let stranded = scan(peaks);
    assert_eq!(column(&stranded, "sites.tsv", "start"), ["41", "89"]);
    assert_eq!(column(&stranded, "sites.tsv", "strand"), ["+", "-"]);
    assert!(!has_notice(&stranded, "strand is missing"));
    assert!(has_notice(&scan("chr1\t20\t120\n"), "strand is missing for 1 of 1 peak"));
}

#[test]
fn every_method_tells_a_word_from_its_antisense() {
    // Neither is a weak site of the other, which would be masked with it.
    let input =
        with_words(3, |index| vec![(0, if index % 3 == 0 { "GTCCTTCA" } else { "TGAAGGAC" })]);
    for method in ["seme", "xprime", "gibbs", "words"] {
        let mut options = json!({"method": method, "motifs": 2});
        if method == "gibbs" {
            (options["chains"], options["sweeps"], options["burn-in"]) =
                (json!(1), json!(50), json!(20));
        }
        let results = given("discover", &input, options, &[]);
        let found = significant(&results);
        assert!(
            found.len() == 2 && found[0].contains("GAAGGA") && found[1].contains("UCCUUC"),
            "{method}: {found:?}"
        );
        assert!(
            column(&results, "sites.tsv", "strand").iter().all(|strand| strand == "+"),
            "{method}"
        );
    }
}

#[test]
fn known_motifs_are_not_found_through_their_antisense() {
    let (input, control) =
        (in_every_second(4, &[(0, WORD), (14, PARTNER)]), with_words(5, |_| Vec::new()));
    let library = format!("{WORD},{ANTISENSE},{PARTNER}");
    let values: String = (0..300)
        .map(|index| format!("s{index}\t{}\n", (index + 1) % 2 * 100 + index % 17))
        .collect();
    let others = [("c", control.as_bytes()), ("v", values.as_bytes())];
    for options in [json!({"library": library}), json!({"library": library, "control": "c"})] {
        let found = rows(&given("enrich", &input, options, &others), "enrichment.tsv");
        let is_found = |id: &str| {
            found
                .iter()
                .any(|row| row["motif_id"] == id && row["qvalue"].parse::<f64>().unwrap() < 0.05)
        };
        assert!(is_found(WORD) && !is_found(ANTISENSE));
    }
    let modules = given("modules", &input, json!({"library": library}), &[]);
    let best = modules
        .report()
        .modules
        .as_ref()
        .unwrap()
        .front
        .iter()
        .filter(|module| module.evalue.is_significant());
    let names: Vec<&str> =
        best.flat_map(|module| module.model.components()).map(|part| part.name.as_str()).collect();
    assert!(names.contains(&WORD) && !names.contains(&ANTISENSE), "{names:?}");

    let scores = rows(
        &given("score", &input, json!({"library": library, "values": "v"}), &others),
        "scores.tsv",
    );
    let holders = |id: &str| {
        let of_model = scores.iter().filter(|row| row["model"] == id);
        of_model.filter(|row| row["score"].parse::<f64>().unwrap() > 0.0).count()
    };
    assert!(holders(WORD) >= 150 && holders(ANTISENSE) < 10);

    let options = json!({"library": library, "control": "c"});
    let activity = given("differential", &input, options, &others);
    let tests = rows(&activity, "activity.tsv");
    let zscore = |id: &str| {
        let test = tests.iter().find(|row| row["motif_id"] == id && row["condition"] != "c");
        test.unwrap()["zscore"].parse::<f64>().unwrap()
    };
    assert!(zscore(WORD) > 8.0 && zscore(ANTISENSE).abs() < 3.0);

    let table = "id\tleft\tref\talt\tright\nv\tACCACACCATGC\tA\tC\tTGACACCACACCA\n";
    let changes = given("variants", table, json!({"library": library}), &[]);
    assert_eq!(column(&changes, "variants.tsv", "motif_id"), [WORD]);

    let compared = given(
        "compare",
        format!(">a\n{WORD}\n>b\n{ANTISENSE}\n"),
        json!({"library": library}),
        &[],
    );
    assert_eq!(column(&compared, "groups.tsv", "group"), ["1", "2"]);
    assert!(column(&compared, "matches.tsv", "Orientation").iter().all(|strand| strand == "+"));
}

#[test]
fn pairs_keep_their_order_and_strand() {
    let input = with_words(6, |index| {
        if index % 2 == 0 { vec![(0, WORD), (12 + index % 11, PARTNER)] } else { Vec::new() }
    });
    let best = |results: &Results| results.report().pairs.as_ref().unwrap().patterns[0].clone();
    let words = given("pairs", &input, json!({}), &[]);
    let boxes: Vec<String> =
        best(&words).boxes.iter().map(|part| part.matrix.consensus()).collect();
    assert!(
        best(&words).significant && boxes[0].contains("CATG") && boxes[1].contains("GTTA"),
        "{boxes:?}"
    );
    assert!(column(&words, "pair_sites.tsv", "strand").iter().all(|strand| strand == "+"));

    let chosen = best(&given("pairs", &input, json!({"pair": format!("{PARTNER},{WORD}")}), &[]));
    assert!(chosen.quorum >= 150 && chosen.spacing.preferred.is_empty());
    assert_eq!(chosen.model.name, format!("{WORD}-{PARTNER}"));
    assert!(
        best(&given("pairs", &input, json!({"pair": format!("{PARTNER},{ANTISENSE}")}), &[]))
            .quorum
            < 5
    );
}

#[test]
fn the_example_shows_u_and_is_not_compared_with_jaspar() {
    let results = given("analyze", EXAMPLE, json!({}), &[]);
    assert!(
        significant(&results).iter().any(|found| found.contains("UGUA") && found.ends_with("AUA"))
    );
    let report = results.report();
    assert!(report.discovery.as_ref().unwrap().motifs.iter().all(|found| found.matches.is_empty()));
    assert!(
        report.enrichment.as_ref().unwrap().motifs.is_empty() && has_notice(&results, "JASPAR")
    );
    assert!(results.file("report.html").unwrap().contains("Sequence logo: Discovered UGUA"));
    let motifs = results.file("motifs.meme").unwrap();
    let compared = try_run("compare", motifs, json!({}), &[]).unwrap();
    assert!(rows(&compared, "matches.tsv").is_empty() && has_notice(&compared, "JASPAR"));
}

#[test]
fn a_simple_run_is_a_motif_and_no_repeat() {
    let (input, control) =
        (in_every_second(7, &[(0, "TTTTTTTTTTTT")]), with_words(8, |_| Vec::new()));
    let results = given("discover", input, json!({"control": "c"}), &[("c", control.as_bytes())]);
    assert!(significant(&results)[0].contains("UUUUU"));
    assert!(results.report().repeats.as_ref().unwrap().kinds.iter().all(|kind| !kind.is_run));
}

#[test]
fn random_rna_that_is_rich_in_u_holds_nothing() {
    for seed in 0..4 {
        let random = &mut random(seed, 0);
        let mut letters = || {
            (0..100).map(|_| b"AACGGUUUUU"[random.random_range(0..10)] as char).collect::<String>()
        };
        let input: String = (0..400).map(|index| format!(">s{index}\n{}\n", letters())).collect();
        let results =
            given("analyze", input, json!({"library": "UUUUU,UGUAHAUA,UGUGU,AAAAA"}), &[]);
        let report = results.report();
        assert_eq!(significant(&results), [""; 0]);
        assert!(report.enrichment.as_ref().unwrap().motifs.iter().all(|motif| !motif.significant));
        assert!(report.pairs.as_ref().unwrap().patterns.iter().all(|pair| !pair.significant));
    }
}

/// The chance that a bound sequence's best site beats an unbound one's, as the peer was scored.
fn auc(matrix: &Matrix, sets: [String; 2]) -> f64 {
    let bits: Vec<[f64; 4]> =
        matrix.columns().iter().map(|column| column.map(|p| (p + 0.005).ln())).collect();
    let score = |window: &[u8]| {
        window
            .iter()
            .zip(&bits)
            .map(|(&code, column)| *column.get(code as usize).unwrap_or(&-10.0))
            .sum()
    };
    let best = |codes: &[u8]| codes.windows(bits.len()).map(score).fold(f64::MIN, f64::max);
    let [bound, unbound] = sets.map(|set| sequences(&set).iter().map(best).collect::<Vec<f64>>());
    let wins =
        bound.iter().flat_map(|a| unbound.iter().map(move |b| f64::from(a.total_cmp(b) as i8 + 1)));
    wins.sum::<f64>() / (2 * bound.len() * unbound.len()) as f64
}

#[test]
#[ignore = "needs ../shared/data"]
fn motifs_from_clip_sites_predict_as_well_as_stremes() {
    let peer = String::from_utf8(data().read("rna/streme.tsv")).unwrap();
    let gain = |line: &str| {
        let [set, theirs, _] = line.split('\t').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let part = |name: &str| data().read(&format!("rna/{set}/{name}.fa.gz"));
        let results = given(
            "discover",
            part("train_pos"),
            json!({"control": "c"}),
            &[("c", &part("train_neg"))],
        );
        let first = &results.report().discovery.as_ref().unwrap().motifs[0];
        let ours =
            auc(&first.motif.matrix, ["test_pos", "test_neg"].map(|name| gunzip(&part(name))));
        println!("{set}: {} with an AUC of {ours:.4}, against {theirs}", first.consensus);
        let is_pumilio = |columns: &[[f64; 4]]| {
            let allowed = pattern("UGUAHAUA");
            let fit = |(column, allowed): (&[f64; 4], &[f64; 4])| {
                (0..4).filter(|&base| allowed[base] > 0.0).map(|base| column[base]).sum::<f64>()
            };
            columns.iter().zip(allowed.columns()).all(|both| fit(both) > 0.5)
        };
        assert!(set != "PUM2" || first.motif.matrix.columns().windows(8).any(is_pumilio));
        let gain = ours - theirs.parse::<f64>().unwrap();
        // A bare UUUUUU is 0.025 behind on HNRNPC. HNRNPL has no significant motif.
        assert!(gain > -0.01 || !first.significant, "{set}");
        gain
    };
    let total: f64 = peer.lines().skip(1).map(gain).sum();
    assert!(total >= 0.0, "{total}");
}
