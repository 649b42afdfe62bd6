//! Tables of results: clusters, long tables, significance, counts, and genes with coordinates.

use crate::support::*;
use motifold::Results;
use motifold::internal::Source;
use motifold::internal::input::Choices;
use motifold::internal::values::{self, Cells, Wanted};
use serde_json::{Value, json};

const PEAKS: usize = 600;
const GROUPS: [&str; 3] = ["B", "Mono", "NK"];

fn region(n: usize) -> String {
    format!("chr1:{}-{}", 1000 * n + 1001, 1000 * n + 1200)
}

fn bed(n: usize) -> String {
    format!("chr1\t{}\t{}", 1000 * n + 1000, 1000 * n + 1200)
}

/// The first 450 rows are of one group, so the top of the file shows no other.
fn group(n: usize) -> usize {
    n.saturating_sub(375) / 75
}

fn table(header: &str, rows: usize, row: impl Fn(usize) -> String) -> String {
    header.to_owned() + &(0..rows).map(|n| row(n) + "\n").collect::<String>()
}

fn read(text: &str, columns: &str) -> values::ValueTable {
    let mut source = Source::in_memory("v", text);
    source.choices = Choices::parse(columns).unwrap();
    values::read(&source, Wanted::All).unwrap()
}

fn numbers(column: &values::Column) -> Vec<f64> {
    let Cells::Numbers(all) = &column.cells else { panic!("{} holds labels", column.name) };
    all.iter().map(|value| value.unwrap()).collect()
}

#[test]
fn the_clusters_of_a_table_of_markers_are_its_conditions() {
    type Row = fn(usize) -> String;
    let shapes: [(&str, Row); 6] = [
        (",p_val,avg_log2FC,cluster,gene\n", |n| {
            format!("{0},0,1.{n},{1},{0}", region(n), group(n))
        }),
        ("seqnames\tstart\tend\tLog2FC\tFDR\tlineage\n", |n| {
            format!("{}\t1.{n}\t0.01\t{}", bed(n), GROUPS[group(n)])
        }),
        ("#chrom\tstart\tend\tthickStart\tkmeans\n", |n| {
            format!("{}\t{}\tc{}", bed(n), 1000 * n + 1000, group(n))
        }),
        ("chr\tstart\tend\tscore\tstate\n", |n| format!("{}\t{n}.5\t{}", bed(n), group(n))),
        ("", |n| format!("{}\t{}", bed(n), group(n) + 1)),
        ("", |n| format!("{}\tp{n}\t{n}\t.\tTopic{}", bed(n), group(n))),
    ];
    for (header, row) in shapes {
        let found = read(&table(header, PEAKS, row), "");
        let [values::Column { cells: Cells::Labels(labels), .. }] = &found.columns[..] else {
            panic!("{header}: {}", found.used)
        };
        let sizes = Vec::from_iter(labels.chunk_by(|a, b| a == b).map(<[_]>::len));
        assert_eq!(sizes, [450, 75, 75], "{header}");
    }
}

#[test]
fn a_files_card_shows_the_column_that_the_run_compares() {
    let text =
        table("peak,avg_log2FC,cluster\n", PEAKS, |n| format!("{},1.{n},{}", region(n), group(n)));
    let card = motifold::internal::input::preview(&Source::in_memory("v", text)).unwrap();
    assert_eq!(card.preview.roles, ["region", "", "value"]);
}

#[test]
fn a_row_that_falls_in_its_cluster_is_no_member() {
    // Each peak is a marker of one cluster, and falls in the next. R adds a suffix to its second row's name.
    let row = |at: usize| {
        let (n, again) = (at / 2, at % 2);
        format!(
            "{0}{1},{2},{3},{0}",
            region(n),
            ["", ".1"][again],
            [1.5, -1.5][again],
            (n + again) % 3
        )
    };
    let found = read(&table(",avg_log2FC,cluster,gene\n", 60, row), "");
    for (cluster, column) in found.columns.iter().enumerate() {
        assert_eq!(numbers(column), Vec::from_iter((0..30).map(|n| f64::from(n % 3 == cluster))));
    }
    assert!(found.columns.len() == 3 && found.warnings[0].text.contains("leaves out 30 rows"));

    let directions = table("gene\tlogFC\tpadj\tclass\n", 40, |n| {
        format!("g{n}\t{}\t0.01", ["1.5", "-1.5"][n % 2]) + ["\tup", "\tdown"][n % 2]
    });
    let kept = &read(&directions, "").columns[0];
    assert!((0..40).all(|row| kept.has_value(row)));
}

#[test]
fn a_long_table_gives_a_column_for_each_group() {
    let value = |gene: usize, group: usize| (gene * 7 % 11) as f64 - 5.25 + group as f64;
    for (header, labels) in [
        ("names,group,logfoldchanges\n", GROUPS),
        ("feature,tissue,lfc\n", GROUPS),
        ("symbol,hours,estimate\n", ["2", "6", "24"]),
    ] {
        let by_group = |at: usize| (at % 500, at / 500);
        for order in [by_group, |at: usize| (at / 3, at % 3)] {
            let text = table(header, 1500, |at| {
                let (gene, group) = order(at);
                format!("g{gene},{},{}", labels[group], value(gene, group))
            });
            let found = read(&text, "");
            assert_eq!(Vec::from_iter(found.columns.iter().map(|column| &*column.name)), labels);
            assert_eq!(
                numbers(&found.columns[2]),
                Vec::from_iter((0..500).map(|gene| value(gene, 2)))
            );
            assert_refused(
                values::read(&Source::in_memory("v", text), Wanted::One),
                &["rows for each"],
            );
        }
    }
}

#[test]
fn counts_are_scaled_to_one_depth_and_centred() {
    // The second sample is sequenced twice as deeply, and has four times as much of the first row.
    let counts = table("gene\ta\tb\n", 40, |n| {
        format!("g{n}\t{}\t{}", 1000 * (n + 1), if n == 0 { 8000 } else { 2000 * (n + 1) })
    });
    let found = numbers(&read(&counts, "").columns[1]);
    assert!(
        (found[0] - 1.0).abs() < 0.01 && found[1..].iter().all(|value| value.abs() < 1e-9),
        "{found:?}"
    );
    assert_eq!(numbers(&read(&counts, "centring=none").columns[1])[0], 8000.0);
}

#[test]
fn a_sample_may_have_any_name() {
    let names = ["alpha", "beta", "T", "B", "STAT1_KO", "P7", "CD4_pos", "Condition_A"];
    let row = |n: usize| {
        (1..=names.len())
            .fold(format!("g{n}"), |row, at| format!("{row},0.{}", n * at * 37 % 89 + 10))
    };
    let found = read(&table(&format!("gene,{}\n", names.join(",")), 80, row), "");
    assert_eq!(Vec::from_iter(found.columns.iter().map(|column| &*column.name)), names);
}

#[test]
fn an_unused_column_is_named_with_its_type() {
    let seen = inspect(table("gene\tlogFC\tSE\tFDR\tbiotype\n", 40, |n| {
        format!("g{n}\t{}.5\t0.{n}\t0.001\t{}", n as i64 - 20, ["coding", "lncRNA"][n % 2])
    }))
    .unwrap();
    assert_eq!(seen.unused, ["SE (statistic)", "FDR (adjusted p-value)", "biotype (label)"]);
    assert!(seen.warnings[0].contains("The labels in biotype were not used"));
}

#[test]
fn the_values_beside_sequences_are_conditions_or_are_named_as_unused() {
    let text = table("id\tliver\tblood\tsequence\n", 40, |n| {
        let (start, letters) = (1000 * n, random_dna(50, n as u64));
        format!("chr1:{start}-{}\t{}.5\t0.{n}\t{letters}", start + 50, n as i64 - 20)
    });
    let seen = inspect(&text).unwrap();
    assert!(seen.has_conditions && seen.unused.len() == 2, "{seen:?}");
    let summary =
        |analysis| run(analysis, &text, json!({"library": "GATA"})).inputs.remove(0).summary;
    assert!(summary("enrich").contains("not used: liver"));
    assert!(!summary("differential").contains("not used"));
}

/// 60 genes on alternate strands, of which every fifth is a hit.
fn gene(n: usize) -> (usize, usize, char) {
    (5000 * n + 2001, 5000 * n + 3200 + 20 * n, ['+', '-'][n % 2])
}

fn on_genes(analysis: &str, input: &str, mut options: Value) -> Result<Results, motifold::Error> {
    let annotation = table("", 60, |n| {
        let (start, end, strand) = gene(n);
        format!(
            "chr1\tme\tgene\t{start}\t{end}\t.\t{strand}\t.\tgene_id \"ID{n}\"; gene_name \"Sym{n}\"; db_xref \"GeneID:{}\";",
            700 + 3 * n
        )
    });
    let genome = format!(">chr1\n{}\n", random_dna(310_000, 1));
    (options["genome"], options["genes"], options["library"]) =
        (json!("g"), json!("a"), json!("TGACTCA"));
    try_run(analysis, input, options, &[("g", genome.as_bytes()), ("a", annotation.as_bytes())])
}

#[test]
fn a_table_of_all_genes_stands_for_its_hits_and_coordinates_for_promoters() {
    fn hit(n: usize, yes: &str, no: &str) -> String {
        (if n.is_multiple_of(5) { yes } else { no }).into()
    }
    let enriched = |input: &str| {
        let results = on_genes("enrich", input, json!({})).unwrap();
        (report_of(&results).inputs[0].records, rows(&results, "enrichment.tsv"))
    };
    let expected = enriched(&table("", 12, |n| format!("Sym{}", 5 * n)));
    assert_eq!(expected.0, 12);
    type Row = fn(usize) -> String;
    let shapes: [(&str, usize, Row); 10] = [
        ("logFC\tP.Value\tadj.P.Val\n", 60, |n| {
            format!("Sym{n}\t1.{n}\t0.001\t{}", hit(n, "0.01", "0.2"))
        }),
        ("target_id,b,se_b,pval\n", 60, |n| {
            format!("ID{n},1.{n},0.1,{}", hit(n, "1e-6", if n == 1 { "0.04" } else { "0.7" }))
        }),
        ("gene,lfc,-log10(q)\n", 60, |n| format!("Sym{n},1.{n},{}", hit(n, "4.5", "0.3"))),
        ("gene,lfc,significant\n", 60, |n| format!("Sym{n},1.{n},{}", hit(n, "yes", "no"))),
        ("test_id\tgene\tlocus\tq_value\n", 60, |n| {
            format!("XLOC_{n}\tSym{n}\tchr1:{}-{}\t{}", gene(n).0, gene(n).1, hit(n, "0", "1"))
        }),
        ("Gene ID\tReference\tStrand\tStart\tEnd\n", 12, |n| {
            format!(
                "ID{0}\tchr1\t{3}\t{1}\t{2}",
                5 * n,
                gene(5 * n).0,
                gene(5 * n).1,
                gene(5 * n).2
            )
        }),
        ("\"\",\"x\"\n", 12, |n| format!("\"{}\",\"Sym{}\"", n + 1, 5 * n)),
        ("", 12, |n| format!("{}", 700 + 15 * n)),
        ("", 12, |n| format!("ID{0}_Sym{0}", 5 * n)),
        ("", 12, |n| format!("Sym{0} (ID{0})", 5 * n)),
    ];
    for (header, count, row) in shapes {
        assert_eq!(enriched(&table(header, count, row)), expected, "{header}{}", row(0));
    }

    let dull = table("gene,padj\n", 60, |n| format!("Sym{n},0.5"));
    assert_refused(on_genes("enrich", &dull, json!({})), &["none of its 60 rows", "padj"]);
    let all =
        report_of(&on_genes("enrich", &dull, json!({"columns": "significance=none"})).unwrap());
    assert!(
        all.inputs[0].records == 60
            && all.warnings.concat().contains("most genes of the annotation")
    );

    let peaks = table("chr\tstart\tend\tgene\n", 60, |n| {
        format!("chr1\t{}\t{}\tSym{n}", gene(n).0, gene(n).0 + 200 + n)
    });
    assert!(
        report_of(&on_genes("enrich", &peaks, json!({})).unwrap()).inputs[0]
            .summary
            .contains("60 peaks")
    );
}

#[test]
fn values_too_large_to_square_are_refused() {
    let values = table("gene\tx\n", 60, |n| {
        format!("Sym{n}\t1.{n}e308").replace("1.8", "1.1").replace("1.9", "1.2")
    });
    assert_refused(on_genes("score", &values, json!({"values": "in"})), &["too large"]);
}

#[test]
fn blocks_are_spliced_and_a_strand_is_found_in_any_column() {
    let mut letters = "C".repeat(3000);
    for (at, part) in [(1096, "TGTA"), (2000, "AATA"), (2500, "TATTTACA")] {
        letters.replace_range(at..at + part.len(), part);
    }
    let genome = format!(">chr1\n{letters}\n");
    let sites = |peaks: &str, columns: &str| {
        let options = json!({"genome": "g", "library": "TGTAAATA", "strand": "given", "pvalue": 2e-5, "background": "uniform", "columns": columns});
        let results = try_run("scan", peaks, options, &[("g", genome.as_bytes())]).unwrap();
        Vec::from_iter(
            rows(&results, "sites.tsv")
                .iter()
                .map(|site| format!("{} {}", site["sequence_name"], site["start"])),
        )
    };
    let spliced = "chr1\t1000\t2050\tp\t0\t+\t1000\t2050\t0\t2\t100,50,\t0,1000,\n";
    assert_eq!(sites(spliced, ""), ["chr1:1000-2050_spliced 97"]);
    assert!(sites(spliced, "blocks=none").is_empty());
    assert_eq!(sites("chr1\t2450\t2550\t-\nchr1\t100\t200\t+\n", ""), ["chr1 2501"]);
}

#[test]
fn many_files_are_limited_by_their_distinct_peaks() {
    let genome = format!(">chr1\n{}\n", random_dna(62_000, 2));
    let files = Vec::from_iter(
        (0..300).map(|file| (format!("s{file}.bed"), table("", 30, |n| bed((file + n) % 60)))),
    );
    let job = json!({"analysis": "differential", "input": Vec::from_iter(files.iter().map(|file| &file.0)), "genome": "g", "library": "TGACTCA"});
    let mut given =
        Vec::from_iter(files.iter().map(|(name, text)| (name.as_str(), text.as_bytes())));
    given.push(("g", genome.as_bytes()));
    let results =
        motifold::run(&motifold::Job::from_json(&job.to_string()).unwrap(), &given).unwrap();
    let activity = report_of(&results).activity.unwrap();
    assert_eq!((activity.names.len(), activity.conditions.len()), (60, 300));
}

#[test]
fn a_spreadsheets_own_encoding_keeps_numbers_and_positions() {
    let first = |bytes: &[u8]| inspect(bytes).unwrap().first.unwrap();
    assert_eq!(
        first(b"chr;start;end;name\nchr1;1\xA0200\xA0000;1\xA0200\xA0300;prot\xE9ine\n"),
        "chr1 1200000 1200300"
    );
    assert_eq!(first(b"chr1:101\x96200\xA0\nchr1:301\x96400\n"), "chr1 100 200");
    assert_refused(
        inspect(Vec::from_iter("chr1\t1\t9\n".encode_utf16().flat_map(u16::to_le_bytes))),
        &["byte-order mark"],
    );
    let long = format!("chr1\t1\t9\ta\nchr1\t11\t19\t{}\n", "b".repeat(1 << 20));
    assert_refused(inspect(long), &["line 2", "limit of 1 MB"]);
}

#[test]
fn a_nearly_flat_matrix_matches_nothing() {
    let rows = "0.26 0.25 0.25 0.24\n0.24 0.26 0.25 0.25\n".repeat(6);
    let report = run(
        "compare",
        format!(
            "MEME version 5\n\nMOTIF flat\nletter-probability matrix: alength= 4 w= 12\n{rows}"
        ),
        json!({}),
    );
    assert!(
        report.warnings[0].contains("nearly flat")
            && report.comparison.unwrap().queries[0].matches.is_empty()
    );
}

#[test]
fn too_few_sequences_are_said_to_be_merged_ones() {
    let amplicons = table("", 40, |n| format!(">read{n}\n{}", random_dna(150, 1)));
    assert_refused(
        try_run("enrich", amplicons, json!({}), &[]),
        &["1 distinct", "40 overlapping or near-identical"],
    );
}
