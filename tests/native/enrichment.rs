use crate::support::*;
use motifold::internal::simulate::{plant, planted, random_sequence};
use motifold::internal::{Sequences, random};
use motifold::results::enrich::{Enrichment, TestKind};
use rand::RngExt;
use serde_json::json;

fn enrich(input: impl AsRef<[u8]>) -> Enrichment {
    run("enrich", input, json!({})).enrichment.unwrap()
}

fn family_of(enrichment: &Enrichment, id: &str) -> Option<usize> {
    enrichment.motifs.iter().find(|motif| motif.id == id).unwrap().family
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_expected_family_is_among_the_first_three() {
    let data = data();
    for (set, id) in [
        ("FOXA1_HepG2_2001bp", "MA0148.5"),
        ("YY1_H1-hESC_2001bp", "MA0095.4"),
        ("REST_GM12878_2001bp", "MA0138.3"),
        ("ATF3_A549_1001bp", "MA1988.2"),
        ("MYC_H1-hESC_101bp", "MA0147.4"),
        ("GATA2_mouse", "MA0036.4"),
    ] {
        let family = family_of(&enrich(data.peaks(set)), id);
        assert!(family.is_some_and(|family| family < 3), "{set}: {family:?}");
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn sp_nfy_and_ets_are_all_central_in_the_sp1_peaks() {
    let enrichment = enrich(data().peaks("SP1_GM12878_2001bp"));
    let families =
        ["MA0079.5", "MA0060.4", "MA0062.4"].map(|id| family_of(&enrichment, id).expect(id));
    assert!(families[0] != families[1] && families[1] != families[2] && families[0] != families[2]);
}

#[test]
#[ignore = "needs ../shared/data"]
fn echoes_of_the_main_motif_are_explained_and_true_partners_are_not() {
    let data = data();
    for (set, prefix, is_echo) in [
        ("MAFK_205bp", "MEIS", true),
        ("REST_GM12878_101bp", "MYOD", true),
        ("SP1_GM12878_2001bp", "NFY", false),
        ("SP1_GM12878_101bp", "NFY", false),
        ("FOXA1_HepG2_2001bp", "HNF4", false),
    ] {
        let all =
            rows(&try_run("enrich", data.peaks(set), json!({}), &[]).unwrap(), "enrichment.tsv");
        let is_enriched = |row: &&Row| {
            row["motif_name"].starts_with(prefix) && row["qvalue"].parse::<f64>().unwrap() < 0.05
        };
        let explainers: Vec<&str> =
            all.iter().filter(is_enriched).map(|row| &*row["explained_by_name"]).collect();
        let is_foreign = |name: &&str| !name.is_empty() && !name.starts_with(prefix);
        assert!(!explainers.is_empty(), "{set}");
        assert_eq!(explainers.iter().all(is_foreign), is_echo, "{set}: {explainers:?}");
        assert_eq!(explainers.contains(&""), !is_echo, "{set}: {explainers:?}");
    }
}

#[test]
fn a_half_site_is_an_echo_unless_it_has_sites_of_its_own() {
    let (whole, half, random) = (pattern("TGCTGACTCAGCA"), pattern("TGCTGAC"), &mut random(3, 0));
    for (alone_in, expected) in [(0, "TGCTGACTCAGCA"), (700, "")] {
        let peak = |rank: usize| {
            let mut peak = random_sequence(300, |_| 0.5, random);
            (rank < 900).then(|| plant(&mut peak, random.random_range(130..160), &whole, random));
            (rank >= 2000 - alone_in)
                .then(|| plant(&mut peak, random.random_range(110..180), &half, random));
            peak
        };
        let (peaks, options) = (fasta(&(0..2000).map(peak).collect()), json!({"library": "l"}));
        let results =
            try_run("enrich", peaks, options, &[("l", b"TGCTGAC\nTGCTGACTCAGCA\n")]).unwrap();
        let all = rows(&results, "enrichment.tsv");
        let of = |id: &str| {
            all.iter().find(|row| row["motif_id"] == id).unwrap()["explained_by"].clone()
        };
        assert_eq!(of("TGCTGAC"), expected, "{all:?}");
    }
}

#[test]
fn a_gc_gradient_does_not_outrank_a_planted_motif() {
    let (truth, random) = (known("MA0036.4"), &mut random(1, 0));
    let gc = |at: usize| 0.65 - 0.25 * (at as f64 - 1000.0).abs() / 1000.0;
    let peak = |index| {
        let mut peak = random_sequence(2001, gc, random);
        (index % 6 == 0).then(|| plant(&mut peak, random.random_range(950..1050), &truth, random));
        peak
    };
    let enrichment = enrich(fasta(&(0..1500).map(peak).collect::<Sequences>()));
    assert_eq!(family_of(&enrichment, "MA0036.4"), Some(0));
    assert_eq!(family_of(&enrichment, "MA0079.5"), None, "the GC box is explained by the gradient");
}

#[test]
fn promoters_are_tested_against_a_control_and_the_report_says_so() {
    let (truth, random) = (known("MA0506.3"), &mut random(2, 0));
    let promoters = fasta(&planted(
        (300, 600),
        &truth,
        |rank, r| (rank % 2 == 0).then(|| r.random_range(0..590)),
        random,
    ));
    let control = fasta(&planted((500, 900), &truth, |_, _| None, random));
    let central = run("enrich", &promoters, json!({"test": "central"})).enrichment.unwrap();
    assert_eq!((central.test, family_of(&central, "MA0506.3")), (TestKind::Central, None));
    for options in [json!({"control": "c"}), json!({"test": "control"}), json!({})] {
        let results = try_run("enrich", &promoters, options, &[("c", control.as_bytes())]).unwrap();
        assert_eq!(report_of(&results).enrichment.unwrap().test, TestKind::Control);
        let best = &rows(&results, "enrichment.tsv")[0];
        assert!(
            best["motif_id"] == "MA0506.3" && best["qvalue"].parse::<f64>().unwrap() < 1e-20,
            "{best:?}"
        );
    }
}

#[test]
fn a_control_too_short_for_wide_motifs_does_not_make_them_enriched() {
    let random = &mut random(1, 0);
    let mut draw = |count: usize, length| {
        fasta(&(0..count).map(|_| random_sequence(length, |_| 0.42, random)).collect())
    };
    for lengths in [[300, 25], [300, 50], [25, 300]] {
        let [input, control] =
            lengths.map(|length| draw(if length == 300 { 300 } else { 3000 }, length));
        let results =
            try_run("enrich", input, json!({"control": "c"}), &[("c", control.as_bytes())])
                .unwrap();
        assert!(report_of(&results).enrichment.unwrap().findings().is_empty(), "{lengths:?}");
    }
}
