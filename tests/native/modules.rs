//! Modules: whether parts come together more than they would apart, and what is learnt from them.

use crate::support::*;
use motifold::internal::simulate::{plant, random_sequence, softened};
use motifold::internal::{Random, Sequences, divergence, random};
use motifold::results::modules::{Module, Shape};
use rand::RngExt;
use serde_json::{Value, json};

/// 400 sequences of one length and GC content, which `change` may plant in.
fn sequences_with(
    length: usize,
    seed: u64,
    change: impl Fn(usize, &mut [u8], &mut Random),
) -> Sequences {
    let random = &mut random(seed, 0);
    let one = |index| {
        let mut letters = random_sequence(length, |_| 0.45, random);
        change(index, &mut letters, random);
        letters
    };
    (0..400).map(one).collect()
}

fn plant_anywhere(letters: &mut [u8], word: &str, random: &mut Random) {
    plant(letters, random.random_range(0..letters.len() - word.len()), &pattern(word), random);
}

fn plant_near(letters: &mut [u8], [first, second]: [&str; 2], random: &mut Random) {
    let gap = "N".repeat(random.random_range(4..12));
    plant_anywhere(letters, &format!("{first}{gap}{second}"), random);
}

/// The front, best first. It is never empty, so that a test of it can fail.
fn front(input: &Sequences, control: Option<&Sequences>, mut options: Value) -> Vec<Module> {
    options["control"] = json!(control.map(|_| "c"));
    let control = control.map(fasta).unwrap_or_default();
    let results = try_run("modules", fasta(input), options, &[("c", control.as_bytes())]).unwrap();
    let mut front = report_of(&results).modules.unwrap().front;
    front.sort_by(|a, b| a.evalue.total_cmp(&b.evalue));
    assert!(!front.is_empty());
    front
}

fn is_found(input: &Sequences, options: Value) -> bool {
    front(input, None, options)[0].evalue.is_significant()
}

#[test]
fn a_tight_module_is_found_by_its_distance_rules() {
    let input = sequences_with(1000, 1, |index, letters, random| {
        if index % 5 == 0 {
            plant_near(letters, ["TGACTC", "GATAAG"], random);
        }
    });
    for rule in [
        json!({"max-distance": 15}),
        json!({"window": 30}),
        json!({"max-distance": 15, "ordered": true}),
    ] {
        let mut options = rule.clone();
        options["library"] = json!("TGACTC,GATAAG,CACGTG");
        let best = front(&input, None, options).swap_remove(0);
        assert!(best.evalue.0 < -20.0 && best.expected_from_parts < 30.0, "{rule}");
        assert!(["TGACTC", "GATAAG"].iter().all(|word| best.model.name.contains(word)));
    }
}

#[test]
fn a_real_motif_or_pair_lends_nothing_to_a_chance_partner() {
    let library = "TGACTCAT,GATAA,CACGT,CCAAT";
    for seed in 1..4 {
        let single = sequences_with(300, seed, |index, letters, random| {
            if index % 2 == 0 {
                plant_anywhere(letters, "TGACTCAT", random);
            }
        });
        assert!(!is_found(&single, json!({"library": library})));
        assert!(!is_found(&single, json!({"library": library, "max-distance": 30})));
        assert!(!is_found(&single, json!({"library": library, "needed": 1})));
        assert!(is_found(&single, json!({"library": library, "components": 1})));
        let pair = sequences_with(300, seed, |index, letters, random| {
            if index % 2 == 0 {
                plant_near(letters, ["TGACTCAT", "GATAA"], random);
            }
        });
        assert!(is_found(&pair, json!({"library": library})));
        assert!(!is_found(&pair, json!({"library": library, "components": 3})));
        assert!(!is_found(&pair, json!({"library": library, "components": 3, "needed": 2})));
    }
}

#[test]
fn length_gc_content_and_a_shared_summit_bring_no_parts_together() {
    for seed in 1..4 {
        let random = &mut random(seed, 0);
        let mut unequal =
            |lengths: std::ops::Range<usize>, gc: std::ops::Range<f64>| -> Sequences {
                let one = |_| {
                    let (length, gc) =
                        (random.random_range(lengths.clone()), random.random_range(gc.clone()));
                    random_sequence(length, |_| gc, random)
                };
                (0..1500).map(one).collect()
            };
        let library = json!({"library": "GCCGCG,CGGGCC,ATTAAT,TAAATA"});
        assert!(!is_found(&unequal(20..1500, 0.5..0.51), library.clone()));
        assert!(!is_found(&unequal(300..301, 0.2..0.8), library));
        let central = sequences_with(400, seed, |_, letters, random| {
            for word in ["TGACTCAT", "AGATAAGA"] {
                if random.random() {
                    plant_anywhere(&mut letters[170..230], word, random);
                }
            }
        });
        assert!(!is_found(&central, json!({"library": "TGACTCAT,AGATAAGA", "max-distance": 30})));
    }
}

#[test]
fn a_module_that_the_control_has_as_often_is_no_finding() {
    let draw = |seed, every| {
        sequences_with(200, seed, move |index, letters, random| {
            if index % every == 0 {
                plant_near(letters, ["TGACTC", "GATAAG"], random);
            }
        })
    };
    let evalue =
        |control| front(&draw(1, 4), Some(&control), json!({"library": "TGACTC,GATAAG"}))[0].evalue;
    assert!(!evalue(draw(2, 4)).is_significant() && evalue(draw(2, 100)).0 < -5.0);
}

#[test]
fn copies_of_one_motif_are_a_module_only_where_they_come_together() {
    let copies = sequences_with(300, 1, |index, letters, random| {
        if index % 2 == 0 {
            plant_near(letters, ["AGATAAGA"; 2], random);
        }
    });
    let best = front(&copies, None, json!({"library": "AGATAAGA"})).swap_remove(0);
    assert!(best.model.name == "AGATAAGA & AGATAAGA" && best.evalue.0 < -20.0);
    let scattered = sequences_with(300, 1, |_, letters, random| {
        for _ in 0..10 {
            if random.random_bool(0.1) {
                plant_anywhere(letters, "AGATAAGA", random);
            }
        }
    });
    assert!(!is_found(&scattered, json!({"library": "AGATAAGA"})));
}

#[test]
fn distances_matrices_and_weights_are_learnt_and_then_score() {
    // The library's second word is wrong in one column, where the sites have A or T.
    let truth = [softened(&pattern("TGACTCAT"), 0.97), softened(&pattern("CWGATAAG"), 0.88)];
    let input = sequences_with(200, 1, |index, letters, random| {
        let at = random.random_range(0..160);
        for (matrix, offset) in
            truth.iter().zip([0, random.random_range(20..24)]).filter(|_| index % 2 == 0)
        {
            plant(letters, at + offset, matrix, random);
        }
    });
    let results =
        try_run("modules", fasta(&input), json!({"library": "TGACTCAT,CAGATAAG"}), &[]).unwrap();
    let front = report_of(&results).modules.unwrap().front;
    let refined = front.iter().find_map(|module| module.refined.as_ref()).unwrap();
    let bits = |gap| refined.distance_bits.iter().find(|&&(end, _)| gap < end).unwrap().1;
    assert!(bits(13) > 2.0 && bits(3) < 0.0 && bits(80) < 0.0, "{:?}", refined.distance_bits);
    for component in refined.components() {
        let Shape::Matrix { matrix, .. } = &component.shape else { panic!() };
        let is_wrong = component.name == "CAGATAAG";
        let truth = &truth[usize::from(is_wrong)];
        assert!(!is_wrong || divergence(&pattern(&component.name), truth) > 0.1);
        assert!(divergence(matrix, truth) < 0.05, "{}", component.name);
    }
    assert!(refined.weights.len() == 2 && (refined.weights.iter().sum::<f32>() - 2.0).abs() < 0.1);

    let spaced = |gap: usize| {
        format!(">gap{gap}\nTGACTCAT{}CTGATAAG\n", &"GCTACGTTAGCCGATCAGGCTTACG".repeat(4)[..gap])
    };
    let models = results.file("report.json").unwrap();
    let scored = try_run(
        "score",
        spaced(13) + &spaced(80),
        json!({"models": "m"}),
        &[("m", models.as_bytes())],
    )
    .unwrap();
    let scores = report_of(&scored)
        .scores
        .unwrap()
        .models
        .into_iter()
        .find(|model| model.name == refined.name)
        .unwrap()
        .scores;
    assert!((scores[0] - scores[1] - (bits(13) - bits(80))).abs() < 0.01, "{scores:?}");
}
