//! Maps that are shallow, flattened, fine or rearranged, and lists of loops as other tools write them.

use crate::support::*;
use motifold::Error;
use motifold::internal::simulate::poisson;
use motifold::internal::{Report, random};
use serde_json::{Value, json};

const BINS: usize = 160;
const LOOPS: [[usize; 2]; 2] = [[20, 45], [90, 120]];

/// `stored` turns a pair of bins and its count into what the file holds.
fn triples(
    size: usize,
    seed: u64,
    expected: impl Fn(usize, usize) -> f64,
    stored: impl Fn(usize, usize, f64) -> f64,
) -> String {
    let random = &mut random(seed, 0);
    let pairs = (0..BINS).flat_map(|i| (i..BINS).map(move |j| (i, j)));
    let line = |(i, j): (usize, usize)| {
        format!("{}\t{}\t{}\n", i * size, j * size, stored(i, j, poisson(expected(i, j), random)))
    };
    pairs.map(line).collect()
}

fn decay(i: usize, j: usize) -> f64 {
    1000.0 / (1 + i.abs_diff(j)) as f64
}

fn with_loops(i: usize, j: usize) -> f64 {
    decay(i, j) * if LOOPS.contains(&[i, j]) { 4.0 } else { 1.0 }
}

fn counts(size: usize, expected: impl Fn(usize, usize) -> f64) -> String {
    triples(size, 1, expected, |_, _, count| count)
}

fn call(map: &str, mut options: Value, others: &[(&str, &[u8])]) -> Result<Report, Error> {
    options["region"] = json!("chr1");
    Ok(report_of(&try_run("loops", map, options, others)?))
}

fn called(map: &str) -> (Vec<[usize; 2]>, String) {
    let report = call(map, json!({}), &[]).unwrap();
    let found = report.loops.unwrap();
    let bins = found
        .loops
        .iter()
        .map(|one| one.anchors.each_ref().map(|at| (at.start / found.resolution) as usize));
    (bins.collect(), report.warnings.concat())
}

#[test]
fn a_shallow_balanced_map_has_no_false_loops() {
    let coverage = |bin: usize| 0.2 * 1.25f64.powi((bin * bin % 13) as i32);
    for (seed, scale) in (1..=4).zip([1e-3, 1.0, 1e-3, 1e3]) {
        let balanced = |i, j, count: f64| {
            let value = scale * count / coverage(i) / coverage(j);
            if scale > 1.0 { value.round() } else { value }
        };
        let map =
            triples(25_000, seed, |i, j| 0.008 * decay(i, j) * coverage(i) * coverage(j), balanced);
        assert!(called(&map).0.is_empty(), "seed {seed}");
    }
}

#[test]
fn loops_are_found_in_fine_bins_and_in_observed_over_expected() {
    assert_eq!(called(&counts(1000, with_loops)), (LOOPS.into(), String::new()));
    let (found, notices) =
        called(&triples(10_000, 1, with_loops, |i, j, count| count / decay(i, j)));
    assert!(found == LOOPS && notices.contains("do not fall with separation"), "{found:?}");
}

#[test]
fn the_junction_of_a_rearrangement_is_no_loop() {
    let deleted = |i: usize, j: usize| {
        let place = |bin: usize| {
            if bin < 60 { Some(bin) } else { bin.checked_sub(50).filter(|&at| at >= 60) }
        };
        (decay(i, j) + place(i).zip(place(j)).map_or(0.0, |(i, j)| decay(i, j))) / 2.0
    };
    let place = |bin: usize| if (50..110).contains(&bin) { 159 - bin } else { bin };
    for map in [counts(10_000, deleted), counts(10_000, |i, j| decay(place(i), place(j)))] {
        let (found, notices) = called(&map);
        assert!(found.is_empty() && !notices.contains("not plain counts"), "{found:?} {notices}");
    }
    assert!(called(&counts(10_000, deleted)).1.contains("rearrangement"));
}

#[test]
fn a_given_loop_is_one_loop_however_it_is_written() {
    let map = counts(10_000, with_loops);
    type Row = fn(usize, usize) -> String;
    let shapes: [(&str, Row); 6] = [
        ("", |a, b| {
            format!(
                "chr1 {a} {} chr1 {b} {} mine{a}\nchr1 {b} {1} chr1 {a} {0} back{a}",
                a + 10_000,
                b + 10_000
            )
        }),
        ("", |a, b| format!("chr1 {a} {} chr1 {b} {} mine{a}", a + 30_000, b + 30_000)),
        ("", |a, b| format!("chr1 {a} {} chr1:{b}-{},5", a + 10_000, b + 10_000)),
        ("chr1 fragmentMid1 chr2 fragmentMid2 q-value\n", |a, b| {
            format!("chr1 {} chr1 {} 1e-9", a + 5000, b + 5000)
        }),
        ("bait_chr bait_start bait_end bait_name oe_chr oe_start oe_end\n", |a, b| {
            format!("chr1 {a} {} g chr1 {b} {}", a + 10_000, b + 10_000)
        }),
        ("", |a, b| {
            format!(
                "chr1 {a} {1} x 0 5 . 0 chr1 {a} {} . . chr1 {b} {} . .",
                a + 10_000,
                b + 10_000
            )
        }),
    ];
    for (header, row) in shapes {
        let list = (header.to_owned()
            + &LOOPS.map(|[i, j]| row(10_000 * i, 10_000 * j) + "\n").concat())
            .replace(' ', "\t");
        let found = call(&map, json!({"loops": "l"}), &[("l", list.as_bytes())])
            .unwrap()
            .loops
            .unwrap()
            .loops;
        assert!(
            found.len() == 2 && found.iter().all(|one| one.qvalue.unwrap().value() < 1e-5),
            "{list}"
        );
        assert!(found.iter().all(|one| one.anchors[0].end < one.anchors[1].start), "{list}");
        assert_eq!(found[0].name.as_deref(), list.contains("mine").then_some("mine200000"));
    }
}

#[test]
fn what_the_map_refutes_is_refused() {
    let genome = format!(">chr1\n{}\n", random_dna(100_000, 1));
    let map = counts(1000, decay);
    assert_refused(
        call(&map, json!({"genome": "g"}), &[("g", genome.as_bytes())]),
        &["160,000 bp in the map", "100,000"],
    );
    assert!(
        call(&counts(10_000, |i, j| f64::from(i == j)), json!({}), &[])
            .is_err_and(|error| error.to_string().contains("no contacts"))
    );

    let bins = |region: &str| {
        Ok::<_, Error>(
            inspect_with(json!({"region": region}), &[("x", map.as_bytes())])?
                .contacts
                .unwrap()
                .bins,
        )
    };
    for region in ["20kb-50kb", "chr1:20–50kb", "chr1:20,000..50,000"] {
        assert_eq!(bins(region), Ok(30), "{region}");
    }
    for region in ["chr1:5000", "chr1:banana"] {
        assert_refused(bins(region), &["is not a region"]);
    }
}

#[test]
fn weights_must_balance_their_map() {
    let bias = |bin: usize| 1.0 + (bin * bin % 7) as f64 / 2.0;
    let map = counts(10_000, |i, j| decay(i, j) * bias(i) * bias(j));
    let fold = |weight: &dyn Fn(usize) -> f64| {
        let weights: String = (0..BINS).map(|bin| format!("{:.4}\n", weight(bin))).collect();
        let options = json!({"weights": "w", "region": "0-300kb"});
        report_of(&try_run("fold", &map, options, &[("w", weights.as_bytes())]).unwrap())
    };
    let [right, inverted, foreign] =
        [fold(&bias), fold(&|bin| 1.0 / bias(bin)), fold(&|bin| 3f64.powi((bin % 3) as i32))];
    assert!(!right.warnings.concat().contains("weights"));
    assert!(inverted.warnings.concat().contains("only when inverted"));
    assert!(foreign.warnings.concat().contains("do not balance"));
    let [right, inverted] = [right, inverted].map(|report| report.fold.unwrap().fit.unwrap().alpha);
    assert!((right - inverted).abs() < 0.01);
}

#[test]
fn the_numbers_that_pandas_gives_rows_and_columns_are_no_contacts() {
    let row = |i: usize| {
        format!(
            "{i},{}\n",
            Vec::from_iter((0..8usize).map(|j| (90 - i.abs_diff(j)).to_string())).join(",")
        )
    };
    let text = ",0,1,2,3,4,5,6,7\n".to_owned() + &(0..8).map(row).collect::<String>();
    let facts = inspect(text).unwrap().contacts.unwrap();
    assert_eq!((facts.bins, facts.sum), (8, 36.0 * 90.0 - 84.0));
}

#[test]
fn a_report_whose_parts_do_not_fit_is_damaged() {
    let mut report =
        serde_json::to_value(call(&counts(10_000, decay), json!({}), &[]).unwrap()).unwrap();
    report["loops"]["regions"] = json!([]);
    assert_refused(Report::from_json(report.to_string()), &["damaged"]);
}

#[test]
#[ignore = "needs ../shared/data"]
fn damaged_projects_are_refused() {
    for name in ["enrich", "fold", "loops"] {
        let project = data().read(&format!("dialects/projects/{name}.motifold"));
        let report = project.splitn(4, |&byte| byte == b'\n').last().unwrap();
        assert_refused(Report::from_json(report), &["damaged"]);
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn a_whole_map_has_more_loops_than_a_part_of_its_reads() {
    let [whole, part] = ["", "_repB"].map(|name| {
        called(&gunzip(&data().read(&format!("hic/conditions/GM12878{name}.chr20.25kb.tsv.gz"))))
    });
    assert!(whole.0.len() > part.0.len() && whole.1.is_empty(), "{}", whole.1);
}
