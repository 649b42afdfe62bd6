use crate::support::*;
use motifold::internal::settings::FileKind;
use motifold::internal::simulate::random_sequence;
use motifold::internal::{alphabet, random};
use motifold::{Error, Results};
use rand::RngExt;
use serde_json::{Value, json};

const SITE: &str = "GATTACAGGCAT";
const GENES: usize = 120;
const SPACING: usize = 3000;
const LENGTH: usize = 900;
/// The first 40 genes have the site, which starts so far before them.
const WITH_SITE: usize = 40;
const BEFORE: usize = 200;

fn first_letter(gene: usize) -> usize {
    SPACING * (gene + 1)
}

fn is_minus(gene: usize) -> bool {
    gene % 2 == 1
}

/// The 0-based start of a gene's site on the genome.
fn site_start(gene: usize) -> usize {
    if is_minus(gene) {
        first_letter(gene) + BEFORE + 1 - SITE.len()
    } else {
        first_letter(gene) - BEFORE
    }
}

fn genome() -> String {
    let mut codes = random_sequence(SPACING * (GENES + 2), |_| 0.45, &mut random(3, 0));
    let site: Vec<u8> = SITE.bytes().filter_map(alphabet::encode).collect();
    for gene in 0..WITH_SITE {
        let letters =
            if is_minus(gene) { alphabet::reverse_complement(&site) } else { site.clone() };
        codes[site_start(gene)..][..site.len()].copy_from_slice(&letters);
    }
    format!(">chr1\n{}\n", alphabet::decode(&codes))
}

/// Each gene's number, 1-based start, end and strand.
fn annotation(row: impl Fn(usize, usize, usize, char) -> String) -> String {
    let gene = |gene: usize| match is_minus(gene) {
        true => row(gene, first_letter(gene) + 2 - LENGTH, first_letter(gene) + 1, '-'),
        false => row(gene, first_letter(gene) + 1, first_letter(gene) + LENGTH, '+'),
    };
    (0..GENES).map(gene).collect()
}

fn gtf() -> String {
    annotation(|n, start, end, strand| {
        let names = format!("gene_id \"ENSG{n:03}.7\"; gene_name \"Abc{n}\";");
        format!(
            "1\tme\tgene\t{start}\t{end}\t.\t{strand}\t.\t{names}\n1\tme\ttranscript\t{}\t{}\t.\t{strand}\t.\t{names} transcript_id \"T{n}\";\n",
            start + 50,
            end - 50
        )
    })
}

fn with_genes(
    analysis: &str,
    input: &str,
    genes: &str,
    mut options: Value,
) -> Result<Results, Error> {
    (options["genome"], options["genes"]) = (json!("g"), json!("a"));
    options.as_object_mut().unwrap().entry("library").or_insert(json!(SITE));
    try_run(analysis, input, options, &[("g", genome().as_bytes()), ("a", genes.as_bytes())])
}

fn site_columns<'a>(row: &'a Row, motif: &str) -> [&'a str; 3] {
    ["start", "strand", "offset"].map(|column| row[&format!("{motif}_{column}")].as_str())
}

#[test]
fn every_format_of_annotation_gives_the_same_promoters() {
    let gff3 = "##gff-version 3\n1\tme\tchromosome\t1\t9000\t.\t.\t.\tID=chromosome:1\n".to_owned()
        + &annotation(|n, start, end, strand| {
            let place = format!("{start}\t{end}\t.\t{strand}\t.");
            format!(
                "1\tme\tgene\t{place}\tID=gene:ENSG{n:03};Name=Abc{n}\n1\tme\tmRNA\t{place}\tID=transcript:T{n};Parent=gene:ENSG{n:03}\n1\tme\texon\t{place}\tParent=transcript:T{n}\n"
            )
        })
        + "##FASTA\n>1\nACGT\n";
    let exons_only = annotation(|n, start, end, strand| {
        let exon = |start, end| {
            format!(
                "chr1\tme\texon\t{start}\t{end}\t.\t{strand}\t.\tgene_id \"Abc{n}\"; transcript_id \"T{n}\";\n"
            )
        };
        exon(start, start + 99) + &exon(end - 99, end)
    });
    let bed12 = annotation(|n, start, end, strand| {
        format!(
            "chr1\t{}\t{end}\tAbc{n}\t0\t{strand}\t{start}\t{end}\t0\t2\t100,100,\t0,{},\n",
            start - 1,
            LENGTH - 100
        )
    });
    let expected = format!(
        "chr1\t{}\t{}\t{SITE}\t72\t-\nchr1\t{}\t{}\t{SITE}\t72\t+\n",
        site_start(5),
        site_start(5) + 12,
        site_start(2),
        site_start(2) + 12
    );
    let scan = |list: &str, genes: &str| {
        with_genes("scan", list, genes, json!({"pvalue": 1e-7})).unwrap().file("sites.bed").unwrap()
    };
    for genes in [gtf(), gff3, exons_only, bed12] {
        let seen = inspect(&genes).unwrap();
        assert_eq!(
            (seen.kind, seen.records),
            (FileKind::Genes, Some(GENES as u64)),
            "{}",
            &genes[..200]
        );
        assert_eq!(scan("ABC5\nAbc2\nAbc77\n", &genes), expected);
    }
    for list in
        ["ENSG005\nENSG002.9\nABC5\n", "T5\nx|Abc2\n", "gene,logFC\nAbc5,1\nAbc2,2\nQ1,3\nQ2,4\n"]
    {
        assert_eq!(scan(list, &gtf()), expected, "{list}");
    }
}

#[test]
fn a_gene_list_runs_on_promoters_against_the_other_genes() {
    let list: String =
        (0..WITH_SITE).map(|gene| format!("Abc{gene}\n")).collect::<String>() + "Xyz1\n2-Sep\n";
    let results = with_genes("analyze", &list, &gtf(), json!({"motifs": 1})).unwrap();
    let (report, motif) = (report_of(&results), &rows(&results, "motifs.tsv")[0]);
    assert_eq!(report.inputs.iter().find(|input| input.role == "control").unwrap().records, 80);
    assert!(
        report
            .warnings
            .iter()
            .any(|text| text.contains("2 names match no gene") && text.contains("dates"))
    );
    assert!(motif["significant"] == "yes" && motif["position_preference"] == "yes", "{motif:?}");
    let html = results.file("report.html").unwrap();
    assert!(html.contains("before the gene") && html.contains("bp from the gene"));

    let peaks = rows(&results, "peaks.tsv");
    assert_eq!(peaks.len(), WITH_SITE);
    for (gene, row) in peaks.iter().enumerate() {
        assert_eq!(
            [&row["peak"], &row["nearest_gene"], &row["gene_distance"]],
            [&format!("Abc{gene}"), &format!("Abc{gene}"), "0"]
        );
        // The motif that is found may be a letter or two wider than the site.
        let offset: i64 = site_columns(row, &motif["motif_id"])[2].parse().unwrap();
        assert!((offset + BEFORE as i64 - 6).abs() <= 2, "{row:?}");
    }
    let unrelated: String = (WITH_SITE..80).map(|gene| format!("Abc{gene}\n")).collect();
    let results = with_genes("discover", &unrelated, &gtf(), json!({})).unwrap();
    assert!(rows(&results, "motifs.tsv").iter().all(|motif| motif["significant"] == "no"));
}

#[test]
fn each_peak_has_its_best_site_and_its_nearest_gene() {
    let mut random = random(5, 0);
    let centres: Vec<usize> = (0..60)
        .map(|gene| {
            if gene < WITH_SITE {
                site_start(gene) + random.random_range(0..30) - 10
            } else {
                first_letter(gene) + random.random_range(0..SPACING)
            }
        })
        .collect();
    let peak = |(n, centre): (usize, &usize)| {
        format!("chr1\t{}\t{}\tmy peak {n}\t{n}\n", centre - 80, centre + 80)
    };
    let bed: String = centres.iter().enumerate().map(peak).collect();
    for method in ["seme", "xprime"] {
        let results =
            with_genes("discover", &bed, &gtf(), json!({"method": method, "motifs": 1})).unwrap();
        let (motif, sites) =
            (&rows(&results, "motifs.tsv")[0]["motif_id"], rows(&results, "sites.tsv"));
        let (peaks, mut holders) = (rows(&results, "peaks.tsv"), Vec::new());
        assert_eq!(peaks.len(), centres.len());
        for (n, (row, &centre)) in peaks.iter().zip(&centres).enumerate() {
            let gene = (0..GENES).min_by_key(|&gene| first_letter(gene).abs_diff(centre)).unwrap();
            let distance =
                (centre as i64 - first_letter(gene) as i64) * if is_minus(gene) { -1 } else { 1 };
            let expected = [
                format!("my peak {n}"),
                (centre - 80).to_string(),
                format!("Abc{gene}"),
                distance.to_string(),
            ];
            assert_eq!(
                ["peak", "start", "nearest_gene", "gene_distance"]
                    .map(|column| row[column].clone()),
                expected
            );

            let number = |site: &Row, column: &str| site[column].parse::<f64>().unwrap();
            let near = sites.iter().filter(|site| {
                site["motif_id"] == *motif && (number(site, "start") - centre as f64).abs() <= 100.0
            });
            let best = near.max_by(|a, b| number(a, "score").total_cmp(&number(b, "score")));
            let expected = best.map_or([String::new(), String::new()], |site| {
                [(number(site, "start") - 1.0).to_string(), site["strand"].clone()]
            });
            assert_eq!(site_columns(row, motif)[..2], expected, "{method} {row:?}");
            assert!(best.is_some() || n >= WITH_SITE);
            holders.extend(best.map(|_| row));
        }
        let bed = results.file(&format!("peaks_with_{motif}.bed")).unwrap();
        assert_eq!(
            Vec::from_iter(bed.lines().map(|line| line.split('\t').nth(3).unwrap())),
            Vec::from_iter(holders.iter().map(|row| &row["peak"]))
        );
        assert!(
            results
                .file(&format!("genes_with_{motif}.txt"))
                .unwrap()
                .starts_with("Abc0\nAbc1\nAbc2\n")
        );
    }
}

#[test]
fn genes_that_do_not_fit_are_refused() {
    let peaks: String = (0..20)
        .map(|gene| format!("chr1\t{}\t{}\n", first_letter(gene), first_letter(gene) + 100))
        .collect();
    let longer = annotation(|n, start, end, strand| {
        format!(
            "1\tme\tgene\t{}\t{}\t.\t{strand}\t.\tgene_id \"G{n}\";\n",
            start + 50_000,
            end + 50_000
        )
    });
    assert_refused(with_genes("discover", &peaks, &longer, json!({})), &["a: ", "same assembly"]);
    assert_refused(
        with_genes("discover", &peaks, &gtf().replace("1\tme", "7\tme"), json!({})),
        &["no gene lies on"],
    );
    assert_refused(
        with_genes("discover", &peaks, &peaks, json!({})),
        &["line 1", "a name and a strand"],
    );
    assert_refused(
        with_genes("discover", "Xyz1\nXyz2\n", &gtf(), json!({})),
        &["no name on the list", "Abc0"],
    );
    assert_refused(try_run("discover", "Abc1\nAbc2\n", json!({}), &[]), &["names", "GTF"]);
    let unused = report_of(&with_genes("enrich", &peaks, &gtf(), json!({})).unwrap());
    assert!(unused.warnings.iter().any(|text| text.contains("genes were not used")));
}

#[test]
#[ignore = "needs ../shared/data"]
fn real_promoters_show_nothing_that_all_promoters_have() {
    let data = data();
    let files =
        [("g", &data.read("human/hg19_chr20.2bit")[..]), ("a", &data.read("human/genes.gtf.gz"))];
    let annotation = gunzip(files[1].1);
    let coding = annotation
        .lines()
        .filter(|line| line.contains("\tgene\t") && line.contains("protein_coding"));
    let list: String =
        coding.step_by(4).map(|line| line.rsplit('"').nth(1).unwrap().to_owned() + "\n").collect();
    let results = try_run("analyze", list, json!({"genome": "g", "genes": "a"}), &files).unwrap();
    assert_eq!(rows(&results, "peaks.tsv").len(), 140);
    let report = report_of(&results);
    assert!(report.discovery.unwrap().motifs.iter().all(|found| !found.significant));
    assert!(report.enrichment.unwrap().motifs.iter().all(|found| !found.significant));
}
