use crate::support::*;
use motifold::internal::simulate::{plant, planted, random_sequence};
use motifold::internal::{Matrix, Random, divergence, random, shuffled};
use motifold::results::discover::Discovered;
use rand::RngExt;
use serde_json::{Value, json};

fn discover(input: impl AsRef<[u8]>, options: Value) -> Vec<Discovered> {
    run("discover", input, options).discovery.unwrap().motifs
}

fn has(found: &[Discovered], matrix: &Matrix) -> bool {
    found.iter().any(|found| found.significant && divergence(&found.motif.matrix, matrix) < 0.15)
}

fn anywhere(width: usize) -> impl FnMut(usize, &mut Random) -> Option<usize> {
    move |_, random| random.random_bool(0.5).then(|| random.random_range(0..=400 - width))
}

/// Section IV.3.1.3 of the thesis.
#[test]
fn recovers_planted_jaspar_motifs_and_reports_no_preference() {
    let wide: Vec<_> = jaspar().into_iter().filter(|motif| motif.matrix.width() > 9).collect();
    let (mut recovered, mut preferences) = (0, 0);
    for (index, truth) in wide.iter().step_by(wide.len() / 20).take(20).enumerate() {
        let sequences = planted(
            (1000, 400),
            &truth.matrix,
            anywhere(truth.matrix.width()),
            &mut random(1, index as u64),
        );
        let best = &discover(fasta(&sequences), json!({}))[0];
        let distance = divergence(&best.motif.matrix, &truth.matrix);
        println!(
            "{} {distance:.3} width {} of {}",
            truth.id,
            best.motif.matrix.width(),
            truth.matrix.width()
        );
        recovered += usize::from(distance < 0.12 && best.significant);
        preferences += usize::from(best.position.significant) + usize::from(best.rank.significant);
    }
    assert!(recovered >= 18, "{recovered} of 20");
    assert_eq!(preferences, 0);
}

#[test]
fn finds_each_planted_preference_alone() {
    let truth = known("MA0148.5");
    let preferences = |place: fn(usize, &mut Random) -> Option<usize>| {
        let found =
            discover(fasta(&planted((1000, 400), &truth, place, &mut random(2, 0))), json!({}));
        assert!(has(&found[..1], &truth));
        (found[0].position.significant, found[0].rank.significant)
    };
    assert_eq!(
        preferences(|_, r| r.random_bool(0.5).then(|| r.random_range(60..140))),
        (true, false)
    );
    assert_eq!(
        preferences(|rank, r| r
            .random_bool(1.0 - rank as f64 / 1000.0)
            .then(|| r.random_range(0..392))),
        (false, true)
    );
}

#[test]
fn crosses_a_long_gap() {
    let truth = pattern("CGGATNNNNNNNNNNNTCCGA");
    let found =
        discover(fasta(&planted((400, 400), &truth, anywhere(21), &mut random(3, 0))), json!({}));
    assert!(
        [&truth, &truth.reverse_complement()].map(Matrix::consensus).contains(&found[0].consensus)
    );
}

#[test]
fn every_significant_motif_is_reported_and_a_new_dimer_gets_no_name() {
    let words = [
        "TGACTCAT",
        "AGATAAGA",
        "CCAATCAG",
        "TGTGGTTT",
        "CACGTGAC",
        "TTGCGCAA",
        "ACAGGAAGT",
        "CTATTTATAG",
        "GGTCAAAGGNNNNNNNNCCGCTAGGT",
    ];
    let random = &mut random(6, 0);
    let peak = |rank: usize| {
        let mut codes = random_sequence(100, |_| 0.5, random);
        plant(&mut codes, random.random_range(0..90), &pattern(words[rank % words.len()]), random);
        codes
    };
    let found = discover(fasta(&(0..2700).map(peak).collect()), json!({}));
    assert!(words.iter().all(|word| has(&found, &pattern(word))));
    assert_eq!(found.iter().filter(|motif| motif.significant).count(), words.len());
    assert!(
        found
            .iter()
            .all(|motif| !motif.consensus.starts_with('N') && !motif.consensus.ends_with('N'))
    );
    let dimer = found.iter().find(|motif| motif.consensus.len() > 20).unwrap();
    assert!(
        dimer.motif.name.is_empty() && found.iter().any(|motif| motif.motif.name == "AP-1-like")
    );
}

#[test]
fn a_control_removes_what_both_sets_share_and_seeds_steer() {
    let (shared, specific, random) =
        (pattern("GGTCAAAGGTCA"), pattern("TTGCGCAAC"), &mut random(4, 0));
    let control = planted((600, 100), &shared, |_, _| Some(10), random);
    let with_own = |(index, codes): (usize, &[u8])| {
        let mut codes = codes.to_vec();
        (index % 3 == 0).then(|| plant(&mut codes, 40 + index % 50, &specific, random));
        codes
    };
    let bound = fasta(
        &planted((600, 100), &shared, |_, _| Some(10), &mut motifold::internal::random(4, 1))
            .iter()
            .enumerate()
            .map(with_own)
            .collect(),
    );

    let alone = discover(&bound, json!({"rank-by": "zscore"}));
    assert!(has(&alone[..1], &shared) && has(&alone[1..2], &specific));
    let results =
        try_run("discover", &bound, json!({"control": "c"}), &[("c", fasta(&control).as_bytes())])
            .unwrap();
    let contrasted = report_of(&results).discovery.unwrap().motifs;
    assert!(has(&contrasted[..1], &specific) && !has(&contrasted, &shared));
    let seeded = discover(&bound, json!({"seeds": "TGCGCA"}));
    assert!(seeded.len() == 1 && has(&seeded, &specific));
}

#[test]
fn shuffled_peaks_give_no_motif_and_no_enrichment() {
    let examples = [
        &include_bytes!("../../assets/examples/CTCF.fa.gz")[..],
        include_bytes!("../../assets/examples/TP73.fa.gz"),
    ];
    assert_null(&examples.map(gunzip));
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_shared_sets_shuffled_give_no_motif_and_no_enrichment() {
    let data = data();
    let sets = [
        "SP1_GM12878_101bp",
        "Oct4_mESC",
        "GATA2_mouse",
        "YY1_H1-hESC_2001bp",
        "Klf1_erythroid_500bp",
    ];
    assert_null(&sets.map(|set| gunzip(&data.peaks(set))));
}

fn assert_null(sets: &[String]) {
    let (mut discovered, mut enriched) = (0, 0);
    for (index, set) in sets.iter().cycle().take(20).enumerate() {
        let report = run(
            "analyze",
            fasta(&shuffled(&sequences(set), 2, &mut random(5, index as u64))),
            json!({}),
        );
        discovered +=
            usize::from(report.discovery.unwrap().motifs.iter().any(|found| found.significant));
        enriched +=
            usize::from(report.enrichment.unwrap().motifs.iter().any(|found| found.significant));
    }
    println!(
        "of 20 shuffled sets, {discovered} gave a discovered motif and {enriched} an enriched one"
    );
    assert!(discovered <= 2 && enriched <= 2, "{discovered} discovered, {enriched} enriched");
}

#[test]
#[ignore = "needs ../shared/data"]
fn finds_the_known_cofactors() {
    let data = data();
    for (set, expected) in [
        ("SP1_GM12878_101bp", vec![known("MA0079.5"), known("MA0060.4")]),
        ("Klf1_erythroid_500bp", vec![pattern("CCMCRCCC"), pattern("WGATAAG")]),
        ("Oct4_mESC", vec![known("MA0142.1")]),
    ] {
        let found = discover(data.peaks(set), json!({}));
        assert!(expected.iter().all(|matrix| has(&found, matrix)), "{set}");
        if set == "Oct4_mESC" {
            assert_eq!(found[0].best_match().unwrap().target.name, "Pou5f1::Sox2");
        }
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn long_windows_lead_with_the_factor_and_not_with_repeats() {
    let found = discover(data().peaks("FOXA1_HepG2_2001bp"), json!({}));
    assert!(has(&found[..1], &known("MA0148.5")) && found[0].position.significant);
}
