//! `variants` as a set and in their places: the excess over matched ones, the ranked summary and its loci.

use crate::support::*;
use motifold::Results;
use motifold::internal::motifs::MotifFormat;
use motifold::internal::{RunFiles, random};
use rand::RngExt;
use serde_json::{Value, json};

const CTCF: &str = "GCCACCAGGGGGCGC";
const REVERSED: &str = "GCGCCCCCTGGTGGC";

fn library() -> String {
    let some = jaspar()
        .into_iter()
        .enumerate()
        .filter(|(at, motif)| at % 40 == 1 || motif.id == "MA0139.2");
    MotifFormat::Transfac.write(&Vec::from_iter(some.map(|one| one.1)))
}

fn scored(vcf: &str, files: &[(&str, &[u8])], mut options: Value) -> Results {
    files.iter().for_each(|(role, _)| options[role] = Value::from(*role));
    try_run("variants", format!("##fileformat=VCFv4.3\n{vcf}"), options, files).unwrap()
}

/// SNVs at these positions from 0, each to the letter that `change` gives.
fn snvs(
    chromosome: &str,
    letters: &str,
    places: impl Iterator<Item = usize>,
    change: impl Fn(&str) -> &'static str,
) -> String {
    let line = |at: usize| {
        format!(
            "{chromosome}\t{}\tv{at}\t{}\t{}\n",
            at + 1,
            &letters[at..=at],
            change(&letters[at..=at])
        )
    };
    places.map(line).collect()
}

fn transition(letter: &str) -> &'static str {
    ["G", "T", "A", "C"]["ACGT".find(letter).unwrap()]
}

fn findings(results: &Results) -> Vec<Row> {
    rows(results, "variant_excess.tsv").into_iter().filter(|row| row["finding"] == "yes").collect()
}

#[test]
fn variants_in_the_sites_of_anchors_lead_the_answer_and_the_ranking() {
    let (mut letters, random) = (random_dna(420_000, 3), &mut random(2, 0));
    let sites = Vec::from_iter((1..=40).map(|number| number * 10_000));
    for (number, &at) in sites.iter().enumerate() {
        letters.replace_range(at..at + CTCF.len(), [CTCF, REVERSED][number % 2]);
    }
    let anywhere = (0..500).map(|_| random.random_range(1000..419_000));
    let vcf = snvs("1", &letters, sites.iter().map(|at| at + 7).chain(anywhere), transition);
    let (genome, library) = (format!(">chr1\n{letters}\n"), library());
    let genes = "chr1\t.\tgene\t301001\t305000\t.\t+\t.\tgene_id \"FAR\";\nchr1\t.\tgene\t26001\t28000\t.\t+\t.\tgene_id \"NEAR\";\n";
    let files: [(&str, &[u8]); 5] = [
        ("genome", genome.as_bytes()),
        ("library", library.as_bytes()),
        (
            "peaks",
            b"chr1\t19900\t20100\nchr1\t49900\t50100\nchr1\t25900\t26100\nchr1\t300900\t301100\n",
        ),
        ("loops", b"chr1\t17500\t22500\tchr1\t300000\t305000\n"),
        ("genes", genes.as_bytes()),
    ];
    let results = scored(&vcf, &files, json!({}));
    let found = findings(&results);
    assert_eq!(Vec::from_iter(found.iter().map(|row| &row["motif_name"])), ["CTCF"]);
    let [changes, expected] =
        ["changes", "expected"].map(|column| found[0][column].parse::<f64>().unwrap());
    assert!((40.0..52.0).contains(&changes) && (1.0..9.0).contains(&expected), "{found:?}");
    let report = report_of(&results);
    assert!(
        report
            .view()
            .answer
            .sentence
            .starts_with(&format!("Of 540 SNVs, {changes} change a site of CTCF, against"))
    );

    let summary = rows(&results, "variant_summary.tsv");
    assert_eq!(summary.len(), 540);
    let cells = |rank: usize, columns: &str| {
        Vec::from_iter(columns.split(' ').map(|name| &*summary[rank][name])).join(" ")
    };
    assert_eq!(
        cells(0, "id change site_start site_end site_strand peak anchor gene route"),
        "v20007 breaks 20000 20015 - chr1:19900-20100 chr1:17500-22500 FAR loop"
    );
    let other = summary.iter().position(|row| row["id"] == "v50007").unwrap();
    assert_eq!(cells(other, "site_strand anchor gene route"), "+  NEAR link");
    // Both alleles' scores, from the matrix itself.
    let motif = jaspar().into_iter().find(|motif| motif.id == "MA0139.2").unwrap();
    for (column, word) in [("ref_score", CTCF), ("alt_score", "GCCACCAAGGGGCGC")] {
        let bits = |(letter, shares): (char, &[f64; 4])| {
            (4.0 * (shares["ACGT".find(letter).unwrap()] * motif.sites + 0.25)
                / (motif.sites + 1.0))
                .log2()
        };
        let expected: f64 = word.chars().zip(motif.matrix.columns()).map(bits).sum();
        assert!(
            (summary[other][column].parse::<f64>().unwrap() - expected).abs() < 0.02,
            "{column}: {expected}"
        );
    }
    assert!(
        rows(&results, "variants.tsv")
            .iter()
            .all(|row| row["delta"].parse::<f64>().unwrap().abs() >= 1.0)
    );

    let none = RunFiles { open: &|_, _| None, library: &[] };
    let locus = report
        .card_of_row("variant_summary", 0, &none)
        .unwrap()
        .unwrap()
        .figures
        .pop()
        .unwrap()
        .svg;
    let labels = ["Loops", "Peaks", "CTCF", "Variants", "FAR", "v20007"];
    assert!(labels.iter().all(|label| locus.contains(&format!(">{label}</text>"))));
    assert!(results.file("report.html").unwrap().contains(&locus));
    assert_eq!(
        report.card_of_row("variant_summary", 539, &none).unwrap().unwrap().lead.unwrap(),
        "It changes no site."
    );
}

/// All of them are transitions, and half are those of CpG.
fn assert_no_excess(genome: &[u8], chromosome: usize) {
    let chromosome = &motifold::sequences::read("genome", genome).unwrap().sequences[chromosome];
    let (letters, library) = (chromosome.to_string().to_uppercase(), library());
    for seed in 0..2 {
        let random = &mut random(seed, 0);
        let mut places = std::iter::repeat_with(|| random.random_range(100..letters.len() - 100))
            .filter(|at| !letters[at - 50..at + 50].contains('N'));
        let mut chosen = Vec::from_iter(places.by_ref().take(1000));
        chosen.extend(places.filter(|&at| &letters[at..at + 2] == "CG").take(1000));
        let vcf = snvs(chromosome.name(), &letters, chosen.into_iter(), transition);
        let results =
            scored(&vcf, &[("genome", genome), ("library", library.as_bytes())], json!({}));
        assert_eq!(findings(&results), []);
        assert!(
            results
                .file("report.html")
                .unwrap()
                .contains("clearly more often than matched variants")
        );
    }
}

#[test]
fn a_skewed_spectrum_of_mutations_gives_no_excess_in_yeast() {
    assert_no_excess(include_bytes!("../../assets/examples/sacCer3.2bit"), 3);
}

#[test]
#[ignore = "needs ../shared/data"]
fn a_skewed_spectrum_of_mutations_gives_no_excess_in_human_dna() {
    assert_no_excess(&data().read("human/hg19_chr20.2bit"), 0);
}
