//! `--expression`: the likely protein of each motif. And `--library` by the names of factors.

use crate::support::*;
use motifold::{Error, Job, Results};
use serde_json::{Value, json};

const LIVER: &[u8] = include_bytes!("../../assets/examples/simulated_liver.fa.gz");
const BLOOD: &[u8] = include_bytes!("../../assets/examples/simulated_blood.fa.gz");
const LEVELS: &str = "gene\tblood\tliver\nGata1\t120\t0.1\nGata2\t18\t0\nGata3\t0.2\t0\nGata4\t0\t9\nHnf4a\t0.2\t70\n\
    Rxra\t9\t12\nActb\t2000\t1500\n";

fn enriched(table: impl AsRef<[u8]>, mut options: Value) -> Result<Results, Error> {
    (options["library"], options["expression"]) = (json!("GATA3"), json!("e"));
    let gtf = "1\t.\tgene\t1\t900\t.\t+\t.\tgene_id \"ENSG00000179348.11\"; gene_name \"GATA2\";\n";
    (options["test"], options["top"]) = (json!("control"), json!(150));
    try_run("enrich", BLOOD, options, &[("e", table.as_ref()), ("g", gtf.as_bytes())])
}

fn likely(results: Result<Results, Error>) -> String {
    rows(&results.unwrap(), "enrichment.tsv")[0]["likely_factor"].clone()
}

#[test]
fn the_most_expressed_member_is_named_and_the_silent_ones_are_grey() {
    let results = enriched(LEVELS, json!({"columns": "expression=blood"})).unwrap();
    let members = rows(&results, "proteins.tsv");
    let status = |gene: &str| &members.iter().find(|row| row["gene"] == gene).unwrap()["status"];
    assert_eq!(
        ["Gata1", "Gata2", "Gata3", "TRPS1"].map(status),
        ["likely", "expressed", "silent", "not-in-table"]
    );
    let html = results.file("report.html").unwrap();
    assert!(
        html.contains("the likely GATA protein is Gata1.")
            && html.contains("the most expressed member")
    );
    assert!(
        html.split(r#"class="silent""#)
            .nth(1)
            .unwrap()
            .split("</g>")
            .next()
            .unwrap()
            .contains("Gata3, Gata4")
    );
    assert_eq!(report_of(&results), *results.report());
    assert_eq!(likely(Ok(results)), "Gata1");
    assert_eq!(likely(enriched(LEVELS, json!({"columns": "expression=liver"}))), "Gata4");
    assert_eq!(
        likely(enriched("gene\tTPM\nGATA1\t0.2\nGATA2\t0\nACTB\t900\nMYC\t4\n", json!({}))),
        ""
    );
}

#[test]
fn tables_are_read_as_their_tools_write_them() {
    let plain = "gene\tTPM\nGATA1\t7.5\nGATA2\t40.25\nACTB\t900\nMYC\t4\n";
    let others = [
        "Geneid\tChr\tStart\tEnd\tStrand\tLength\tk562.bam\nGATA1\tchrX\t900\t9900\t+\t9000\t70\nGATA2\tchr3\t10\t20\t-\t10\t400\n\
            ACTB\tchr7\t50\t90\t-\t40\t9000\nMYC\tchr8\t5\t9\t+\t4\t40\n",
        "symbol,entrez_id,count,FPKM\nGATA1,2623,900,7\nGATA2,2624,10,40\nACTB,60,9000,900\nMYC,4609,3,4\n",
        "gene\tcell_rep1\tcell_rep2\nGATA1\t30\t10\nGATA2\t20\t60\nACTB\t900\t800\nMYC\t4\tNA\n",
    ];
    for table in saved_variously(plain).into_iter().chain(others.map(Vec::from)) {
        assert_eq!(
            likely(enriched(&table, json!({}))),
            "GATA2",
            "{}",
            String::from_utf8_lossy(&table)
        );
    }
    let ids = "gene_id\tTPM\nENSG00000179348.9\t40\nENSG00000075624.1\t900\nENSG00000136997.2\t4\nENSG00000000003.1\t1\n";
    assert_eq!(likely(enriched(ids, json!({"genes": "g"}))), "GATA2");
    assert_refused(enriched(ids, json!({})), &["no symbols", "annotation"]);
    assert_refused(
        enriched(plain.replace("40.25", "high"), json!({})),
        &["line 3", "not a number"],
    );
    assert_refused(enriched(LEVELS, json!({})), &["2 columns of expression", "blood"]);
    assert_refused(
        enriched(plain.replace("TPM", "log2FoldChange"), json!({})),
        &["no column holds levels"],
    );
}

#[test]
fn a_comparison_shows_whose_expression_follows_each_motif() {
    let job = json!({"analysis": "differential", "input": ["liver.fa", "blood.fa"], "library": "GATA3,HNF4A", "expression": "e"});
    let files = [("liver.fa", LIVER), ("blood.fa", BLOOD), ("e", LEVELS.as_bytes())];
    let results = motifold::run(&Job::from_json(&job.to_string()).unwrap(), &files).unwrap();
    let tests = rows(&results, "activity.tsv");
    let named = tests.iter().filter(|row| !row["effect"].starts_with('-'));
    let named = named
        .map(|row| ["condition", "likely_factor", "following_factor"].map(|column| &*row[column]));
    assert_eq!(Vec::from_iter(named), [["liver", "Hnf4a", "Hnf4a"], ["blood", "Gata1", "Gata1"]]);
}

#[test]
fn a_survey_names_the_protein_of_a_samples_main_family() {
    let peaks = include_bytes!("../../assets/examples/simulated_Reb1_rep2.bed.gz");
    let files: [(&str, &[u8]); 2] = [
        ("g", include_bytes!("../../assets/examples/sacCer3.2bit")),
        ("e", b"gene\tTPM\nREB1\t40\nNSI1\t5\nABF1\t30\nACT1\t900\n"),
    ];
    let results =
        try_run("survey", peaks, json!({"genome": "g", "expression": "e"}), &files).unwrap();
    for file in ["samples.tsv", "families.tsv"] {
        assert_eq!(rows(&results, file)[0]["likely_factor"], "REB1");
    }
}

#[test]
fn a_library_may_name_factors_and_letters_stay_letters() {
    let scanned =
        |library: &str| try_run("scan", ">a\nACGTTGACTCATTGCA\n", json!({"library": library}), &[]);
    let ids = |library: &str| {
        let results = scanned(library).unwrap();
        let ids = results.report().scan.as_ref().unwrap().motifs.iter().map(|one| one.id.as_str());
        (Vec::from_iter(ids).join(" "), results.report().warnings.join(" "))
    };
    assert_eq!(ids("CTCF, gata1,MA0080,TGASTCA,MA0139.2").0, "MA0139.2 MA0035.5 MA0080.7 TGASTCA");
    assert_eq!(ids("JUN").0, "MA0489.3");
    let [letters, dimer, yeast] = ["MYC", "TAL1", "REB1"].map(ids);
    assert!(letters.0 == "MYC" && letters.1.contains("For the factor, give MA0147"), "{letters:?}");
    assert!(dimer.1.contains("TAL1::TCF3") && dimer.1.contains("GATA1::TAL1"), "{dimer:?}");
    assert!(yeast.0.starts_with("MA0363") && yeast.1.contains("fungi"), "{yeast:?}");
    assert!(
        scanned("CTCF").unwrap().file("report.html").unwrap().contains("JASPAR 2026: expansion")
    );
    assert_refused(scanned("CTCF,GATA9000"), &["\"GATA9000\" is no file, and no factor"]);
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_proteins_of_b_cells_are_named_in_the_peaks_of_irf4() {
    let files = ["human/hg19_chr20.2bit", "cells/expression.tsv.gz"].map(|path| data().read(path));
    let options = json!({"genome": "g", "expression": "e", "columns": "expression=GM12878"});
    let peaks = data().read("cells/GM12878/IRF4.narrowPeak.gz");
    let motifs = rows(
        &try_run("discover", peaks, options, &[("g", &files[0]), ("e", &files[1])]).unwrap(),
        "motifs.tsv",
    );
    let of =
        |family: &str| &motifs.iter().find(|row| row["family"] == family).unwrap()["likely_factor"];
    assert_eq!(["ETS", "AP-1"].map(of), ["SPIB", "BATF"]);
}
