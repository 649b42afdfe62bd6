use crate::support::*;
use motifold::internal::input::ContactFacts;
use serde_json::{Value, json};

fn facts(options: Value, files: &[(&str, &[u8])]) -> ContactFacts {
    inspect_with(options, files)
        .unwrap()
        .contacts
        .unwrap_or_else(|| panic!("{} is not taken for contacts", files[0].0))
}

fn is_close(found: f64, expected: &Value) -> bool {
    // The expected sums have four decimals, and .hic keeps single precision.
    (found - expected.as_f64().unwrap()).abs() < 1e-4 + 1e-6 * found
}

#[test]
#[ignore = "needs ../shared/data"]
fn every_shared_file_has_its_expected_values() {
    let data = data();
    let all: serde_json::Map<String, Value> =
        serde_json::from_slice(&data.read("hic/expected.json")).unwrap();
    for (key, expected) in all {
        let name = key.split('@').next().unwrap();
        let found = facts(
            json!({"region": expected["chrom"], "resolution": expected["resolution"]}),
            &[(name, &data.read(&format!("hic/{name}")))],
        );
        assert!(
            found.nonzero == expected["nnz"] && is_close(found.sum, &expected["sum"]),
            "{key}: {found:?}"
        );
        if let Some(weights) = expected["weights"].as_array() {
            assert_eq!(
                (json!(found.resolutions), json!(found.bins)),
                (expected["resolutions"].clone(), expected["bins"].clone()),
                "{key}"
            );
            assert_eq!(found.weights.is_some(), !weights.is_empty(), "{key}");
        }
        if let Some((name, sum)) = found.weights.zip(found.weighted_sum) {
            assert!(is_close(sum, &expected[format!("sum_{name}")]), "{key}: {sum}");
        }
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn hic_and_mcool_agree_on_parts_and_across_chromosomes() {
    let data = data();
    for region in ["chr2L:5,000,000-9,000,000", "chr3R:20Mb-32Mb,chr2L", "all"] {
        let [hic, cool] = ["dm6_v9.hic", "dm6_v3.mcool"].map(|name| {
            facts(
                json!({"region": region, "resolution": "100kb"}),
                &[(name, &data.read(&format!("hic/formats/{name}")))],
            )
        });
        assert!(hic.nonzero > 0 && (hic.nonzero, hic.sum) == (cool.nonzero, cool.sum), "{region}");
    }
    // Version 8 has square blocks. A part must hold what the finer bins of the same part sum to.
    let file = data.read("hic/formats/chr22_v8.hic");
    let [fine, coarse] = ["5kb", "1Mb"]
        .map(|size| facts(json!({"region": "22:30Mb-45Mb", "resolution": size}), &[("x", &file)]));
    assert!(fine.sum > 1000.0 && fine.sum == coarse.sum);
}

#[test]
#[ignore = "needs ../shared/data"]
fn companions_beside_a_matrix_give_its_loci_and_weights() {
    let data = data();
    let beside = |names: [&str; 2], options| {
        let [first, second] = names.map(|name| data.read(&format!("hic/{name}")));
        facts(options, &[(names[0], &first), (names[1], &second)])
    };
    let hicpro = beside(["formats/hicpro.matrix.gz", "formats/hicpro_abs.bed.gz"], json!({}));
    assert_eq!(
        (hicpro.nonzero, hicpro.resolution, &hicpro.chromosomes[0][..]),
        (57_034, 1_000_000, "chr1")
    );
    let duan =
        beside(["large/yeast_duan_10kb.matrix.gz", "large/yeast_duan_10kb.bed.gz"], json!({}));
    assert_eq!((duan.nonzero, duan.resolution, duan.chromosomes.len()), (53_883, 10_000, 5));
    let tanay = beside(
        ["formats/mesc_chr13_40kb.n_contact.gz", "formats/mesc_chr13_40kb.cbins.gz"],
        json!({}),
    );
    // Its 138 bins leave one out.
    assert_eq!((tanay.bins, tanay.resolution, &tanay.region[..]), (139, 40_000, "13"));
    let juicer = beside(
        ["large/rao_chr20_50kb.RAWobserved.gz", "large/rao_chr20_50kb.KRnorm.gz"],
        json!({"region": "chr20:50000-100000"}),
    );
    assert!(
        (juicer.weighted_sum.unwrap() - 3522.0 / 0.720_176_102_995_727_4f64.powi(2)).abs() < 1e-6
    );
}

const SIZE: usize = 8;

fn value(i: usize, j: usize) -> f64 {
    if i.abs_diff(j) > 5 { 0.0 } else { 40.5 - 7.0 * i.abs_diff(j) as f64 + (i + j) as f64 }
}

pub fn layouts() -> Vec<String> {
    let row = |i: usize| (0..SIZE).map(|j| value(i, j).to_string()).collect::<Vec<_>>().join("\t");
    let dense = |label: &dyn Fn(usize) -> String| {
        (0..SIZE).map(|i| format!("{}{}\n", label(i), row(i))).collect::<String>()
    };
    let cells = || {
        (0..SIZE)
            .flat_map(|i| (i..SIZE).map(move |j| (i * 10_000, j * 10_000, value(i, j))))
            .filter(|cell| cell.2 > 0.0)
    };
    let name = |i: usize| format!("chr1:{}-{}\t", i * 10_000, (i + 1) * 10_000);
    vec![
        dense(&|_| String::new()),
        format!("\t{}\n{}", (0..SIZE).map(name).collect::<String>(), dense(&name)),
        dense(&|i| format!("chr1\t{}\t{}\t", i * 10_000, (i + 1) * 10_000)),
        cells().map(|(a, b, value)| format!("{a}\t{b}\t{value}\n")).collect(),
        cells()
            .map(|(a, b, value)| format!("{}\t{}\t{value}\n", b / 10_000 + 1, a / 10_000 + 1))
            .collect(),
        cells().map(|(a, b, value)| format!("1\t{}\t1\t{}\t{value}\n", a + 1, b + 1)).collect(),
        cells()
            .map(|(a, b, value)| {
                format!("chr1\t{a}\t{}\tchr1\t{b}\t{}\t{value}\n", a + 10_000, b + 10_000)
            })
            .collect(),
    ]
}

#[test]
fn every_text_layout_reads_the_same_however_it_is_saved() {
    for clean in layouts() {
        let spreadsheet = [
            clean.replace('\t', ","),
            clean.replace('\t', ";").replace('.', ","),
            clean.replace('\t', "  "),
        ];
        for variant in saved_variously(&clean).into_iter().chain(spreadsheet.map(Vec::from)) {
            let name = String::from_utf8_lossy(&variant);
            let found = facts(json!({}), &[(&name, &variant)]);
            assert_eq!(
                (found.bins, found.nonzero, found.sum),
                (8, 33, (0..SIZE).flat_map(|j| (0..=j).map(move |i| value(i, j))).sum()),
                "{name}"
            );
        }
    }
}

#[test]
fn faults_are_refused_at_their_line() {
    let read = |text: String| try_run("fold", text, json!({}), &[]);
    assert_refused(
        read(layouts().remove(3) + "0\t70000\tmany\n"),
        &["line 34", "\"many\" is not a number"],
    );
    let mut dense = layouts().remove(0);
    dense.truncate(dense.trim_end().rfind('\n').unwrap());
    assert!(read(dense.lines().take(3).collect::<Vec<_>>().join("\n")).unwrap_err().is_refusal());
}

#[test]
#[ignore = "needs ../shared/data"]
fn damaged_binary_files_are_refused_or_read() {
    let data = data();
    for name in [
        "hic/formats/gm12878_2mb_v3.cool",
        "hic/formats/no_norms_v8.hic",
        "hic/formats/chr22_v8.hic",
        "yeast/nucleosome_calls.bw",
    ] {
        let bytes = data.read(name);
        assert!(inspect(&bytes[..bytes.len() / 3]).unwrap_err().is_refusal(), "{name}");
        for step in 0..150 {
            let mut damaged = bytes.clone();
            // The headers and indexes lie at the two ends.
            let at = if step % 2 == 0 { 8 + step * 13 } else { bytes.len() - 1 - step * 41 };
            damaged[at] ^= [0xFF, 0x80, 0x01][step % 3];
            assert!(
                inspect(damaged).err().is_none_or(|error| error.is_refusal()),
                "{name} at {at}"
            );
        }
    }
}

#[test]
fn text_maps_are_not_misread_for_how_they_begin_or_group_their_digits() {
    // Every early row of a dense map starts at position 0.
    let row =
        |to: u32| format!("chr1\t0\t1,000,000\tchr1\t{},000,000\t{},000,000\t1,500\n", to, to + 1);
    let map: String = (1..9).map(row).collect();
    assert_eq!(inspect(&map).unwrap().contacts.unwrap().sum, 12_000.0);
    assert_refused(inspect(map.replacen("1,500", "#REF!", 1)), &["line 1", "#REF!"]);
}
