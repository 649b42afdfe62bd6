//! What counts as a gene in GFF3 and GTF, and what it may be called.

use crate::support::*;
use motifold::internal::settings::FileKind;
use serde_json::json;

/// Each row is a type, a start, an end, a strand and the attributes.
fn annotation(rows: &[&str]) -> String {
    let line = |row: &&str| {
        let [kind, start, end, strand, rest] = row.splitn(5, ' ').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        format!("chr1\tme\t{kind}\t{start}\t{end}\t.\t{strand}\t.\t{rest}\n")
    };
    rows.iter().map(line).collect()
}

/// Where the genes of a name start, from 1.
fn starts(annotation: &str, name: &str) -> Result<Vec<u64>, motifold::Error> {
    let genome = format!(">chr1\n{}\n", "A".repeat(9000));
    let options = json!({"genome": "g", "genes": "a", "library": "AAAAAAAAAA", "width": 10, "pvalue": 1e-5, "background": "uniform"});
    let results = try_run(
        "scan",
        format!("gene\n{name}\n"),
        options,
        &[("g", genome.as_bytes()), ("a", annotation.as_bytes())],
    )?;
    // The one site fills the window, whose sixth letter along the gene is the gene's first.
    let middle = |site: &Row| site["start"].parse::<u64>().unwrap() + 5;
    Ok(rows(&results, "sites.tsv").iter().map(middle).collect())
}

#[test]
fn only_genes_and_their_transcripts_count_in_any_order() {
    let mut rows = [
        "operon 1000 3900 + ID=op",
        "gene 1000 1900 + ID=Gene:G1;Parent=op;locus=abc-1;Alias=one,uno",
        "CDS 1100 1800 + ID=c1;Parent=t1",
        "mRNA 1000 1900 + ID=t1;Parent=Gene:G1",
        "stop_codon_redefined_as_selenocysteine 1500 1502 + ID=s;Parent=c1",
        "gene 3000 3900 + ID=G2;Parent=op;Name=two;Dbxref=FLYBASE:x,GeneID:42",
        "centromere 5000 5100 + ID=CEN1",
        "centromere_DNA_Element_I 5000 5010 + Parent=CEN1",
        "match_part 6000 6100 + ID=hsp;Parent=hit",
        "tRNA 7000 7070 + ID=lone",
    ];
    for _ in 0..2 {
        let text = annotation(&rows) + ">chr1\nACGT\n";
        let seen = inspect(&text).unwrap();
        assert_eq!((seen.kind, seen.records), (FileKind::Genes, Some(3)));
        for (name, start) in [
            ("G1", 1000),
            ("abc-1", 1000),
            ("uno", 1000),
            ("t1", 1000),
            ("two", 3000),
            ("lone", 7000),
        ] {
            assert_eq!(starts(&text, name).unwrap(), [start], "{name}");
        }
        assert_refused(starts(&text, "CEN1"), &["no name on the list"]);
        rows.reverse();
    }
}

#[test]
fn gtf_keeps_copies_semicolons_and_letter_case_apart() {
    let text = annotation(&[
        r#"gene 1000 1900 + gene_id "A"; transcript_id ""; gene_symbol "dl";"#,
        r#"exon 1200 1900 + gene_id "A"; transcript_id "A.1";"#,
        r#"exon 2000 2900 + gene_id "B"; transcript_id "B.1"; gene_name "Dl";"#,
        r#"exon 3000 3400 + gene_id "C"; transcript_id "C.1"; gene_name "PIP1;3";"#,
        r#"exon 4200 4400 + gene_id "D"; transcript_id "D.1";"#,
        r#"exon 4000 4300 + gene_id "D"; transcript_id "D.2";"#,
        r#"exon 8000 8400 + gene_id "D"; transcript_id "D.3";"#,
    ]);
    for (name, expected) in
        [("dl", &[1000][..]), ("Dl", &[2000]), ("PIP1;3", &[3000]), ("D", &[4000, 8000])]
    {
        assert_eq!(starts(&text, name).unwrap(), expected, "{name}");
    }
    let beyond = ["X", "Y", "Z"]
        .map(|id| annotation(&[&format!("gene 9500 9900 + gene_id \"{id}\";")]))
        .concat();
    assert_refused(starts(&(text + &beyond), "dl"), &["3 genes end beyond"]);
}

#[test]
fn a_first_row_is_no_header_for_spelling_its_chromosome_otherwise() {
    let genes = ["G1", "G2", "G3"].map(|name| format!("gene 1000 1900 + gene_id \"{name}\";"));
    let mixed = annotation(&genes.each_ref().map(String::as_str)).replace("\nchr1", "\n1");
    assert_eq!(starts(&mixed, "G1").unwrap(), [1000]);
}
