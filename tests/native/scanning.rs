use crate::support::*;
use motifold::internal::simulate::random_sequence;
use motifold::internal::{Sequences, random};
use serde_json::json;

fn places(sites: &[Row]) -> Vec<String> {
    sites
        .iter()
        .map(|site| {
            format!(
                "{} {} {} {}",
                site["sequence_name"], site["start"], site["stop"], site["strand"]
            )
        })
        .collect()
}

#[test]
fn no_site_is_lost_or_doubled_at_a_seam() {
    // A p-value this loose makes chunks short, and puts a site on nearly every seam.
    let random = &mut random(1, 0);
    let set: Sequences = [300_000, 3, 0, 70_001, 12]
        .map(|length| random_sequence(length, |_| 0.5, random))
        .into_iter()
        .collect();
    let results =
        try_run("scan", fasta(&set), json!({"library": "RNNNNNNNNNNR", "pvalue": 0.3}), &[])
            .unwrap();
    let mut expected = Vec::new();
    for (index, codes) in set.iter().enumerate() {
        for (at, window) in codes.windows(12).enumerate() {
            let strand = [[0, 2], [1, 3]]
                .iter()
                .position(|pair| pair.contains(&window[0]) && pair.contains(&window[11]));
            expected.extend(
                strand.map(|strand| {
                    format!("s{index} {} {} {}", at + 1, at + 12, ["+", "-"][strand])
                }),
            );
        }
    }
    assert!(places(&rows(&results, "sites.tsv")) == expected);
    assert_eq!(report_of(&results).site_count, Some(expected.len() as u64));
}

#[test]
fn scores_pvalues_and_qvalues_match_a_worked_example() {
    let results =
        try_run("scan", ">a\nTTGATTACANNTGTAATC\n", json!({"library": "GATTACA"}), &[]).unwrap();
    // Each column scores log2((20 + 0.025) / 20.1 / 0.25) = 1.99 bits, and p = 4^-7. There are 4
    // windows without N, so 8 tests, of which 2 give this p.
    let expected = "GATTACA\t\ta\t3\t9\t+\t13.93\t6.10e-05\t2.44e-04\tGATTACA\nGATTACA\t\ta\t12\t18\t-\t13.93\t6.10e-05\t2.44e-04\tGATTACA\n";
    assert_eq!(results.file("sites.tsv").unwrap().split_once('\n').unwrap().1, expected);
    assert_eq!(
        results.file("sites.bed").unwrap(),
        "a\t2\t9\tGATTACA\t42\t+\na\t11\t18\tGATTACA\t42\t-\n"
    );
    assert!(results.file("sites.gff3").unwrap().starts_with(
        "##gff-version 3\na\tmotifold\tnucleotide_motif\t3\t9\t13.93\t+\t.\tName=GATTACA;"
    ));
}

#[test]
fn a_palindrome_counts_once_and_a_short_motif_is_reported() {
    let report = run("scan", ">a\nAATGACGTCAGG\n", json!({"library": "TGACGTCA,CACG"}));
    let counts = report.scan.unwrap().motifs;
    assert_eq!((report.site_count, counts[0].sites, counts[1].reachable), (Some(2), 1, false));
    assert!(report.warnings.iter().any(|warning| warning.contains("1 motif cannot reach")));
}

#[test]
fn one_background_serves_every_chromosome() {
    let input =
        format!(">at\n{}GATTACAGC\n>gc\n{}GATTACAGC\n", "AT".repeat(3000), "GC".repeat(1000));
    let score = |background: &str| {
        let options = json!({"library": "GATTACAGC", "background": background});
        let sites = rows(
            &try_run(
                "scan",
                &input,
                options,
                &[("bg", b"# order 0\nA 0.1\nC 0.4\nG 0.4\nT 0.1\n")],
            )
            .unwrap(),
            "sites.tsv",
        );
        assert_eq!((sites.len(), &sites[0]["score"]), (2, &sites[1]["score"]));
        sites[0]["score"].clone()
    };
    assert!(score("uniform") != score("input") && score("uniform") != score("bg"));
}

#[test]
fn sites_come_back_in_genome_coordinates_from_headers() {
    let input = ">chr1:100-112\nCCGATTACACCC\n>chr1:101-112\nCCGATTACACCC\n>x::chr2:100-112(-)\nCCGATTACACCC\n>chr3:1-500\nCCGATTACACCC\n";
    let scan = |coordinates| {
        try_run("scan", input, json!({"library": "GATTACA", "coordinates": coordinates}), &[])
            .unwrap()
    };
    let results = scan("auto");
    assert_eq!(
        places(&rows(&results, "sites.tsv")),
        ["chr1 103 109 +", "chr1 103 109 +", "chr2 104 110 -", "chr3:1-500 3 9 +"]
    );
    assert!(report_of(&results).warnings[0].contains("0-based or 1-based"));
    assert_eq!(places(&rows(&scan("none"), "sites.tsv"))[0], "chr1:100-112 3 9 +");
}

#[test]
fn the_gpu_is_refused_where_there_is_none() {
    assert_refused(
        try_run("scan", ">a\nACGT\n", json!({"backend": "gpu"}), &[]),
        &["WebGPU", "auto or cpu"],
    );
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_yeast_genome_gives_the_same_sites_from_2bit_and_bgzip() {
    let data = data();
    let scan = |file| {
        try_run("scan", data.read(file), json!({"library": "jaspar-fungi", "pvalue": 1e-6}), &[])
            .unwrap()
    };
    let sites = scan("yeast/sacCer3.2bit").file("sites.tsv").unwrap();
    assert!(
        sites.lines().count() > 1000
            && sites == scan("yeast/sacCer3.fa.gz").file("sites.tsv").unwrap()
    );
}
