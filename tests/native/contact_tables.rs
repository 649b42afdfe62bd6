//! Contacts as other tools write them: tables read by what their columns mean, and coolers in groups.

use crate::support::*;
use motifold::Error;
use motifold::internal::input::Inspection;
use serde_json::{Value, json};
use std::io::Read;

fn read(text: impl AsRef<[u8]>, options: Value) -> Result<Inspection, Error> {
    inspect_with(options, &[("x", text.as_ref())])
}

#[track_caller]
fn sum_with(text: impl AsRef<[u8]>, options: Value) -> f64 {
    let seen = read(text, options).unwrap();
    seen.contacts.unwrap_or_else(|| panic!("taken for {}", seen.summary)).sum
}

#[track_caller]
fn sum(text: impl AsRef<[u8]>) -> f64 {
    sum_with(text, json!({}))
}

fn notices(text: impl AsRef<[u8]>) -> String {
    inspect(text).unwrap().warnings.join(" ")
}

const TOTAL: f64 = 82_630.0;

/// The 21 pixels of six bins of 10 kb, in a pattern of words. A and B are the starts, Y and Z the
/// ends, I and J the bins, V the count, G the count with a comma, F a fraction and N the row's number.
fn pixels(pattern: &str) -> String {
    let cells = (0..6u32).flat_map(|i| (i..6).map(move |j| (i, j)));
    let row = |(number, (i, j)): (u32, (u32, u32))| {
        let count = 9000 / (1 + j - i) - 1140 * u32::from(j > i) - 310 * u32::from(j == i + 4);
        let word = |word: &str| match word {
            "A" | "Y" => ((i + u32::from(word == "Y")) * 10_000).to_string(),
            "B" | "Z" => ((j + u32::from(word == "Z")) * 10_000).to_string(),
            "I" => i.to_string(),
            "J" => j.to_string(),
            "V" => count.to_string(),
            "G" if count >= 1000 => format!("{},{:03}", count / 1000, count % 1000),
            "G" => count.to_string(),
            "F" => format!("{:.5}", f64::from(count) / 7e4),
            "N" => number.to_string(),
            "L" => format!("chr1:{}-{}", i * 10_000, i * 10_000 + 10_000),
            "M" => format!("chr1:{}-{}", j * 10_000, j * 10_000 + 10_000),
            other => other.into(),
        };
        pattern.split(' ').map(word).collect::<Vec<_>>().join("\t") + "\n"
    };
    (1..).zip(cells).map(row).collect()
}

fn headed(names: &str, pattern: &str) -> String {
    format!("{}\n{}", names.replace(' ', "\t"), pixels(pattern))
}

#[test]
fn the_count_is_found_among_names_ids_and_balanced_values() {
    for pattern in [
        "I J V",
        "I J V F",
        "I J V F F F",
        "N A B V",
        "L M V",
        "chr1 A Y chr1 B Z V F",
        "1 A Y 1 B Z V",
        "chr1 A Y chr1 B Z N V",
        "chr1 A Y chr1 B Z N V . .",
        "chr1 A Y chr1 B Z . V + -",
        "chr1 A A chr1 B B V",
        "N chr1 A Y chr1 B Z V",
        "0 chr1 A 0 0 chr1 B 1 V",
        "0 1 B 0 16 1 A 1 V",
        "chr1 A Y chr1 B Z G",
    ] {
        assert_eq!(sum(pixels(pattern)), TOTAL, "{pattern}");
    }
    for (names, pattern) in [
        ("bin1_id bin2_id count balanced", "I J V F"),
        (" x y counts", "N A B V"),
        ("x y counts", "N A B V"),
        ("chr region1 region2 IF", "chr1 A B V"),
        ("#chr1 x1 x2 chr2 y1 y2 name score color observed", "1 A Y 1 B Z . . 0 V"),
        ("balanced count chrom1 start1 chrom2 start2", "F V chr1 A chr1 B"),
        (
            "seqnames1 start1 end1 width1 seqnames2 start2 end2 width2 counts",
            "chr1 A Y 10000 chr1 B Z 10000 V",
        ),
    ] {
        let text = headed(names, pattern);
        for text in [text.replace('\t', ","), text.replace('\t', ";").replace('.', ","), text] {
            assert_eq!(sum(&text), TOTAL, "{text}");
        }
    }
    assert_eq!(sum(pixels("chr1 A Y chr1 B Z V") + "Total\t\t\t\t\t\t82630\n"), TOTAL);
}

#[test]
fn two_readings_are_a_question_that_columns_answers() {
    let two = pixels("chr1 A Y chr1 B Z I V");
    assert_refused(inspect(&two), &["column 7 or column 8", "value=7"]);
    assert_eq!(sum_with(&two, json!({"columns": "value=8"})), TOTAL);
    let samples = headed("chrom1 start1 chrom2 start2 wt mutant", "chr1 A chr1 B V I");
    assert_refused(inspect(&samples), &["wt or mutant"]);
    let report = run("fold", &samples, json!({"columns": "value=wt"}));
    assert!(report.inputs[0].summary.contains("start2 = start2, value = wt"));

    let unknown = headed("w here there what", "V A B x");
    assert_eq!(sum_with(&unknown, json!({"columns": "start1=here,start2=there,value=w"})), TOTAL);
    assert_refused(read(&unknown, json!({"columns": "start1=here"})), &["needs two positions"]);

    let doubtful = pixels("chr1 A Y chr1 B Z 1,500");
    assert_refused(inspect(&doubtful), &["line 1", "may be 1500 or 1.500"]);
    assert_eq!(sum_with(&doubtful, json!({"columns": "decimal=point"})), 21.0 * 1500.0);
    // The one cell that tells lies far below the others.
    assert_eq!(sum(doubtful.repeat(30) + "chr1\t0\t10000\tchr1\t0\t10000\t0,5\n"), 945.5);
    let dense: String = (0..6u32)
        .map(|i| (0..6).map(|j| if i == j { "1,200\t" } else { "30\t" }).collect::<String>() + "\n")
        .collect();
    assert_eq!(sum(dense), 6.0 * 1200.0 + 15.0 * 30.0);
}

/// Forty read pairs. P and Q are their positions, and X and Y 50 bp further.
fn reads(pattern: &str) -> String {
    let row = |n: u32| {
        let word = |word: &str| match word {
            "P" | "X" => (1001 + n * 997 + 50 * u32::from(word == "X")).to_string(),
            "Q" | "Y" => (50_003 + n * n * 31 + 50 * u32::from(word == "Y")).to_string(),
            "R" => format!("read{n}"),
            "N" => n.to_string(),
            other => other.into(),
        };
        pattern.split(' ').map(word).collect::<Vec<_>>().join("\t") + "\n"
    };
    (0..40).map(row).collect()
}

#[test]
fn a_read_pair_counts_once_whatever_comes_with_it() {
    for pattern in [
        "chr1 P X chr1 Q Y R 60 + -",
        "1 P X 1 Q Y N 60 + -",
        "chr1 P X chr1 Q Y R 60",
        "R 0 chr1 P 4 16 chr1 Q 9 60 60",
        "N 0 1 P 4 16 1 Q 9 60 60",
        "0 chr1 P 4 16 chr1 Q 9",
        "0 1 P 4 16 1 Q 9 60 50M ACGT 60 50M ACGT R R",
        "R 1 P + 1 Q - 312 HIC_1_4 HIC_1_9 42 42",
        "R chr1 P chr1 Q + - UU 60 60",
        "R chr1 P chr1 Q",
    ] {
        assert_eq!(sum(reads(pattern)), 40.0, "{pattern}");
    }
    assert!(
        notices(reads("chr1 P X chr1 Q Y R 60 + -")).contains("column 8 as its mapping quality")
    );
    for (unmapped, mapped) in [
        ("R ! 0 ! 0 - - NN", "R chr1 P chr1 Q + - UU"),
        (". -1 -1 . -1 -1 R 0 . .", "chr1 P X chr1 Q Y R 60 + -"),
        (". -1 -1 chr1 Q Y R 0 . +", "chr1 P X chr1 Q Y R 60 + -"),
    ] {
        let text = reads(unmapped).repeat(20) + &reads(mapped);
        assert_eq!(sum(&text), 40.0, "{unmapped}");
        assert!(notices(&text).contains("800 rows with an end that did not map"));
    }
}

#[test]
fn other_tables_with_such_columns_are_no_contacts() {
    for (header, pattern) in [
        ("chr start end bin1 bin2", "chr1 P X N N"),
        ("id bin1 bin2 bin3", "R N N N"),
        ("entrez length logFC pvalue", "P N 0.25 0.031"),
        ("p q n", "1e-05 2e-04 N"),
    ] {
        let text = format!("{}\n{}", header.replace(' ', "\t"), reads(pattern));
        assert!(inspect(text).ok().is_none_or(|seen| seen.contacts.is_none()), "{header}");
    }
}

#[test]
fn a_slip_in_a_spreadsheet_is_refused_or_stated() {
    let dense = crate::contact_files::layouts().remove(0).replace(".5", "");
    for slip in ["", "#DIV/0!", "about 40"] {
        assert_refused(inspect(dense.replacen("40", slip, 1)), &["not rising positions"]);
    }
    assert!(inspect(&pixels("A B V")[1..]).unwrap_err().is_refusal());
    assert_refused(inspect(headed("x y counts", "A B")), &["line 2", "number is missing"]);
    assert!(notices(pixels("chr1 A Y chr1 B Z")).contains("no column of values"));
    let retyped = pixels("chr1 A Y chr1 B Z V").replacen("chr1", "Chr1", 1);
    assert!(notices(retyped).contains("\"Chr1\" and \"chr1\" were taken as different"));
}

#[test]
fn a_pairs_header_may_be_of_any_size() {
    let scaffolds: String =
        (0..50_000).map(|n| format!("#chromsize: scaffold_{n} 5000\n")).collect();
    let text = format!("## pairs format v1.0\n{scaffolds}#chromsize: chr1 700000\n");
    let seen = read(text + &reads("R chr1 P chr1 Q + -"), json!({"resolution": "10kb"})).unwrap();
    assert_eq!(seen.contacts.map(|facts| (facts.sum, facts.bins)), Some((40.0, 70)));
}

#[test]
fn numbered_bins_state_where_they_were_taken_to_start() {
    let from = |first: u32| -> String {
        let row = |i: u32| {
            (i..first + 8).map(|j| format!("{i}\t{j}\t{}\n", 90 / (1 + j - i))).collect::<String>()
        };
        (first..first + 8).map(row).collect()
    };
    let first_start = |text: String| {
        let results = try_run("fold", text, json!({"resolution": "100kb"}), &[]).unwrap();
        let stated = report_of(&results).warnings.join(" ").contains("taken to count from");
        (rows(&results, "structure.tsv")[0]["start"].clone(), stated)
    };
    assert_eq!(first_start(from(0)), ("0".into(), false));
    assert_eq!(first_start(from(1)), ("0".into(), true));
    assert_eq!(first_start(from(3)), ("300000".into(), true));
    assert_eq!(
        first_start(format!("bin1_id\tbin2_id\tcount\n{}", from(1))),
        ("100000".into(), false)
    );

    let bin =
        |n: u32| format!("chr{}\t{}\t{}\t0.0031\n", 1 + n / 3, n % 3 * 5000, n % 3 * 5000 + 5000);
    let (map, bins) = (pixels("I J V"), (0..6).map(bin).collect::<String>());
    let files = [("x", map.as_bytes()), ("bins", bins.as_bytes())];
    let facts = inspect_with(json!({"bins": "bins"}), &files).unwrap().contacts.unwrap();
    assert_eq!((facts.chromosomes.len(), facts.resolution, facts.sum), (2, 5000, TOTAL));
}

/// The fixture was written by cooler 0.11.0. Every pixel is 1 in `/a` at 10 kb, 2 at 20 kb and 3 in
/// `/b`. `/skew` is a square that is not symmetric, `/lzf` is packed with LZF, `/alias` is a soft
/// link and `/far/away` leads to another file.
#[test]
fn coolers_are_found_in_any_group_and_beside_links() {
    let mut file = Vec::new();
    let packed = &include_bytes!("../fixtures/linked.cool.gz")[..];
    flate2::read::GzDecoder::new(packed).read_to_end(&mut file).unwrap();
    assert!(notices(&file).contains("holds 4 maps (\"/a\", \"/b\""), "{}", notices(&file));
    assert_eq!(sum_with(&file, json!({"resolution": "10kb"})), 36.0);
    assert_eq!(sum_with(&file, json!({"map": "a", "resolution": "20kb"})), 20.0);
    assert_eq!(sum_with(&file, json!({"map": "/b"})), 108.0);
    assert_eq!(sum_with(&file, json!({"map": "lzf"})), 36.0);
    assert_refused(read(&file, json!({"map": "skew"})), &["not symmetric"]);
    assert_refused(read(&file, json!({"map": "c"})), &["Choose from \"/a\", \"/b\""]);
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_untidy_contact_files_have_their_sums() {
    let data = data();
    let file = |name: &str| data.read(&format!("untidy/{name}"));
    for (names, expected) in [
        (
            "c_dense.txt c_thousands.tsv c_bedpe_numname.bedpe c_straw_R.csv c_zero_len.bed",
            3_448_894.0,
        ),
        ("p_reads.bedpe p_juicer_medium.txt p_hicpro_ensembl.allValidPairs", 700.0),
        ("p_unmapped_mate.bedpe p_unmapped_first.pairs", 700.0),
        ("p_juicer_score.txt", 3493.0),
    ] {
        names.split(' ').for_each(|name| assert_eq!(sum(file(name)), expected, "{name}"));
    }
    let options = |map: Option<&str>| json!({"resolution": "100kb", "map": map});
    for name in ["one_bin_level.mcool", "nested.cool", "square.cool", "cells.scool"] {
        assert_eq!(sum_with(file(name), options(None)), 16_184.0, "{name}");
    }
    assert_eq!(sum_with(file("cells.scool"), options(Some("b"))), 16_184.0);
    assert!(notices(file("cells.scool")).contains("holds 2 maps"));
    assert!(
        notices(file("c_dump_from_bin_3.txt"))
            .contains("number 3, and bins were taken to count from 0")
    );
    assert_eq!(inspect(file("mixed.wig")).unwrap().summary, "5 intervals");
}
