use crate::support::*;
use motifold::internal::Source;
use motifold::internal::input::{Choices, preview};
use motifold::internal::settings::FileKind;
use motifold::internal::values::{Cells, Wanted, read as read_values};
use serde_json::{Value, json};
use std::io::{Cursor, Write};

/// Twelve peaks on three chromosomes, each with its row number, start, end and summit offset.
fn peaks(row: impl Fn(u64, &str, u64, u64, u64) -> String) -> String {
    let line = |n: u64| {
        let start = 20_000 + 7_919 * n % 50_000;
        row(n, ["7", "12", "2"][n as usize % 3], start, start + 300 + 10 * n, 40 + 13 * n) + "\n"
    };
    (1..=12).map(line).collect()
}

/// The first peak, and the roles of the columns.
#[track_caller]
fn read(table: &str, options: Value) -> (String, String) {
    let seen = inspect_with(options, &[("x", table.as_bytes())]).unwrap();
    assert_eq!((seen.kind, seen.records), (FileKind::Peaks, Some(12)), "{table}");
    (seen.first.unwrap(), seen.columns.unwrap())
}

fn zip(members: &[(&str, impl AsRef<[u8]>)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in members {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_ref()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let cell = |cell: &str| match cell.parse::<f64>() {
        Ok(_) => format!("<c><v>{cell}</v></c>"),
        Err(_) if cell.starts_with('=') => format!("<c r=\"D1\"><f>{}</f></c>", &cell[1..]),
        Err(_) if cell.starts_with('#') => format!("<c t=\"e\"><v>{cell}</v></c>"),
        Err(_) => format!("<c t=\"inlineStr\"><is><t>{cell}</t></is></c>"),
    };
    // A line that begins with a tilde is hidden.
    let row = |(at, line): (usize, &str)| {
        let cells: String = line.trim_start_matches('~').split('\t').map(cell).collect();
        format!(
            "<row r=\"{}\" hidden=\"{}\">{cells}</row>",
            at + 1,
            u8::from(line.starts_with('~'))
        )
    };
    let (mut members, mut listed, mut links) = (Vec::new(), String::new(), String::new());
    let kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    for (at, (name, table)) in sheets.iter().enumerate() {
        let rows: String = table.lines().enumerate().map(row).collect();
        members.push((
            format!("xl/worksheets/s{at}.xml"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        ));
        listed += &format!("<sheet name=\"{name}\" sheetId=\"{}\" r:id=\"r{at}\"/>", at + 1);
        links += &format!(
            "<Relationship Id=\"r{at}\" Type=\"{kinds}/worksheet\" Target=\"worksheets/s{at}.xml\"/>"
        );
    }
    members.extend([
        ("[Content_Types].xml".into(), "<Types/>".into()),
        ("_rels/.rels".into(), format!("<Relationships><Relationship Id=\"r\" Type=\"{kinds}/officeDocument\" Target=\"xl/workbook.xml\"/></Relationships>")),
        ("xl/workbook.xml".into(), format!("<workbook xmlns:r=\"{kinds}\"><sheets>{listed}</sheets></workbook>")),
        ("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{links}</Relationships>")),
    ]);
    zip(&members.iter().map(|(name, text)| (name.as_str(), text.as_str())).collect::<Vec<_>>())
}

#[test]
fn every_layout_gives_the_same_interval_and_only_a_true_summit() {
    type Row = fn(u64, &str, u64, u64, u64) -> String;
    let layouts: [(&str, Row, Option<&str>); 20] = [
        ("", |_, c, s, e, _| format!("{c}\t{s}\t{e}"), None),
        ("", |n, c, s, e, _| format!("{n}\t{c}\t{s}\t{e}"), None),
        (",0,1,2\n", |n, c, s, e, _| format!("{n},{c},{s},{e}"), None),
        ("\"chr\" \"start\" \"end\"\n", |n, c, s, e, _| format!("\"{n}\" {c} {s} {e}"), None),
        ("", |n, c, s, e, _| format!("p{n}\t{c}\t{}\t{e}\t+", s + 1), None),
        (
            "Geneid\tChr\tStart\tEnd\tStrand\tLength\ta.bam\n",
            |n, c, s, e, o| format!("p{n}\t{c}\t{}\t{e}\t+\t{}\t{o}", s + 1, e - s),
            None,
        ),
        ("gene,to,from,where\n", |n, c, s, e, _| format!("g{n},x,y,{c}:{}-{e}", s + 1), None),
        ("p_val\tavg_log2FC\n", |n, c, s, e, _| format!("{c}-{}-{e}\t0.{n}\t1.{n}", s + 1), None),
        ("", |n, c, s, e, o| format!("{c}\t{s}\t{e}\tp{n}\t{o}\t{n}\t{o}\t{n}\t{o}\t{o}"), None),
        // BED6 and four counts, the last of which happens to fit within every peak.
        (
            "",
            |n, c, s, e, o| {
                format!("{c}\t{s}\t{e}\tp{n}\t0\t.\t{o}\t{}\t{}\t{o}", n * 7 % 5, n % 4)
            },
            None,
        ),
        (
            "",
            |n, c, s, e, _| format!("{c}\t{s}\t{e}\tp{n}\t0\t+\t{}\t{}\t0,0,0", s + 20, e - 20),
            None,
        ),
        ("", |_, c, s, e, _| format!("{c}\t{s}\t{e}\t{c}\t{}\t{}\t30", s + 20, e + 20), None),
        ("peak\tchr\tstart\tend\n", |n, c, s, e, _| format!("{n}\t{c}\t{s}\t{e}"), None),
        (
            "##gff-version 3\n",
            |n, c, s, e, _| format!("{c}\tme\tpeak\t{}\t{e}\t.\t.\t.\tID=p{n}", s + 1),
            None,
        ),
        (
            "",
            |n, c, s, e, o| format!("{c}\t{s}\t{e}\tp{n}\t9\t.\t{n}\t{}\t{n}\t{o}", n + 1),
            Some("column 10"),
        ),
        (
            "",
            |n, c, s, e, o| format!("{c}\t{s}\t{e}\t.\t9\t.\t{n}.5\t-1\t-1\t{o}\t2.4\t2.7"),
            Some("column 10"),
        ),
        (
            "",
            |n, c, s, e, o| format!("585\t{c}\t{s}\t{e}\tp{n}\t9\t.\t{n}.5\t-1\t-1\t{o}"),
            Some("column 11"),
        ),
        ("", |n, c, s, e, o| format!("{c}\t{s}\t{e}\tp{n}\t{}", s + o), Some("column 5")),
        (
            "",
            |n, c, s, e, o| {
                format!("{c}\t{s}\t{e}\t9{n}.5\t{n}.5\t{c}:{}-{}", s + o - 5, s + o + 5)
            },
            Some("column 6"),
        ),
        (
            "seqnames\tstart\tend\twidth\tsignalValue\tpeak\n",
            |n, c, s, e, o| format!("{c}\t{}\t{e}\t{}\t{n}\t{o}", s + 1, e - s),
            Some("peak"),
        ),
    ];
    for (header, row, summit) in layouts {
        for prefix in ["", "chr"] {
            let table = header.to_owned()
                + &peaks(|n, c, s, e, o| row(n, &format!("{prefix}{c}"), s, e, o));
            let (first, columns) = read(&table, json!({}));
            assert_eq!(first, format!("{prefix}12 27919 28229"), "{table}");
            let found = columns.split(", ").find_map(|role| role.strip_prefix("summit = "));
            assert_eq!(found, summit, "{table}");
        }
    }
}

#[test]
fn the_user_can_say_which_column_is_which() {
    let table =
        "b\ta\tk\ttop\n".to_owned() + &peaks(|_, c, s, e, o| format!("{e}\t{s}\tchr{c}\t{o}"));
    let expected = "chrom = k, start = a, end = b, summit = top";
    for columns in
        ["chrom=k,start=a,end=b,summit=top", "x:chr=3, start=2, end=B, x:summit=4, y:summit=1"]
    {
        assert_eq!(
            read(&table, json!({"columns": columns})),
            ("chr12 27919 28229".into(), expected.into())
        );
    }
    let with =
        |columns: &str| inspect_with(json!({"columns": columns}), &[("x", table.as_bytes())]);
    assert_refused(with("chrom=k,start=a,end=stop"), &["no column \"stop\"", "b, a, k, top"]);
    assert_refused(with("peek=1"), &["not a role", "summit"]);
    assert_refused(with("summit"), &["ROLE=NAME"]);

    let amended = Choices::amended(
        "summit=3,\"a,b\":start=1,\"a,b\":end=2",
        "a,b",
        &[("start".into(), "4".into())],
    );
    assert_eq!(amended, "summit=3,\"a,b\":end=2,\"a,b\":start=4");
}

#[test]
fn a_doubt_that_would_change_the_result_is_a_question() {
    let few = "chr1\t100\t900\ta\t0\t.\t5\t9\t7\t30\nchr1\t2000\t2900\tb\t0\t.\t6\t8\t2\t70\n";
    let error = inspect(few).unwrap_err();
    assert_eq!(Vec::from_iter(error.answers().iter().map(|answer| &*answer.word)), ["10", "none"]);
    let seen = inspect_with(json!({"columns": "summit=10"}), &[("x", few.as_bytes())]).unwrap();
    assert!(seen.summary.contains("with summits"));
    assert_refused(
        try_run("discover", "", json!({"prior-strength": "1,000", "method": "xprime"}), &[]),
        &["1000 or 1.000"],
    );
}

/// The values that `score` takes for the sequences g1 to g12, and how the report describes them.
fn scored(
    table: impl AsRef<[u8]>,
    columns: &str,
) -> Result<(Vec<Option<f64>>, String), motifold::Error> {
    let fasta: String =
        (1..=12).map(|n| format!(">g{n}\n{}\n", "ACGTTGCATC".repeat(n + 2))).collect();
    let options =
        json!({"values": "v", "library": "TGCATC", "columns": columns, "repeats": "keep"});
    let results = try_run("score", fasta, options, &[("v", table.as_ref())])?;
    let report = report_of(&results);
    let values = report.inputs.iter().find(|input| input.role == "values").unwrap();
    let mut source = Source::in_memory("v", table.as_ref());
    source.choices = Choices::parse(columns)?;
    let Cells::Numbers(taken) = read_values(&source, Wanted::One)?.columns.remove(0).cells else {
        panic!("no numbers")
    };
    Ok((taken, format!("{} {}", values.summary, report.warnings.join(" "))))
}

fn values(header: &str, row: impl Fn(usize) -> String) -> String {
    header.to_owned() + &(1..=12).map(|n| row(n) + "\n").collect::<String>()
}

#[test]
fn values_are_taken_by_meaning() {
    let expected = scored(values("", |n| format!("g{n}\t-{n}.5")), "").unwrap().0;
    assert_eq!(expected[1], Some(-2.5));
    for (table, column) in [
        (
            values("baseMean\tlog2FoldChange\tpadj\n", |n| format!("g{n}\t{n}0\t-{n}.5\t0.0{n}")),
            "log2FoldChange",
        ),
        (
            values("\"\",\"gene\",\"expr\",\"PValue\"\n", |n| {
                format!("\"{n}\",\"G{n}\",-{n}.5,0.{n}")
            }),
            "expr",
        ),
        (
            values("Table S2;;\n;;\nid;note;logFC\n", |n| format!("g{n};a, b;−{n},5"))
                + "Total;;-84\n",
            "logFC",
        ),
        (values("#gene\t15\n", |n| format!("g{n}.3\t-{n}.5")), "15"),
        (values("", |n| format!("g{n}\t-{n}.5\t{n}")), "column 2"),
        (values("gene,note,x\n", |n| format!("g{n},\"two\nlines\",-{n}.5")), "x"),
        (values("gene\t15\n", |n| format!("g{n}|ABC\t-{n}.5")), "15"),
        (values("", |n| format!("{n} g{n} -{n},5")), "column 3"),
    ] {
        for saved in saved_variously(&table).into_iter().step_by(4).chain([table.clone().into()]) {
            let (taken, said) = scored(&saved, "").unwrap();
            assert_eq!(taken, expected, "{table}");
            assert!(said.contains(&format!("value = {column}")), "{said}");
        }
    }
    let two = values("gene\twt\tko\n", |n| format!("g{n}\t{n}\t-{n}.5"));
    assert_refused(scored(&two, ""), &["2 columns could be the values: wt, ko", "value=2"]);
    assert_eq!(scored(&two, "value=ko").unwrap().0, expected);
    assert!(
        scored(&two, "value=ko,summit=3").unwrap().1.contains("No table had a use for summit=3")
    );
    assert_eq!(preview(&Source::in_memory("v", two)).unwrap().doubt.unwrap().answers().len(), 2);
}

#[test]
fn cells_without_a_number_are_skipped_with_a_notice() {
    for mark in ["Inf", "-Inf", "n/a", "#DIV/0!", "#N/A", "NaN", ""] {
        let table = values("gene\tx\n", |n| {
            format!("g{n}\t{}", if n == 1 { mark.into() } else { n.to_string() })
        }) + "Total\t77\n";
        for file in [table.clone().into(), workbook(&[("Sheet1", &table)])] {
            let said = scored(file, "").unwrap().1;
            assert!(
                ["for 11 of", "Skipped 1 cell", "1 row of totals"]
                    .iter()
                    .all(|part| said.contains(part)),
                "{said}"
            );
        }
    }
    let dated = values("gene\tx\n", |n| {
        format!("g{n}\t{}", if n == 3 { "1-Mar".into() } else { n.to_string() })
    });
    assert_refused(scored(dated.replace("g1\t1\n", "g1\tsome\n"), ""), &["line 2", "\"some\""]);
    assert_refused(scored(dated, ""), &["line 4", "\"1-Mar\" in x is not a number"]);
}

#[test]
fn thousands_are_told_from_decimals_by_the_whole_column() {
    let first = |others: fn(usize) -> String, columns: &str| {
        let table = values("gene;x\n", |n| {
            format!("g{n};{}", if n == 1 { "89,854".into() } else { others(n) })
        });
        scored(table, columns).map(|(values, _)| values[0].unwrap())
    };
    assert_eq!(first(|n| format!("{n},5"), ""), Ok(89.854));
    assert_eq!(first(|n| format!("{n},000,000"), ""), Ok(89854.0));
    assert_eq!(first(|n| format!("{n}.25"), ""), Ok(89854.0));
    assert_eq!(first(|n| format!("{n}"), ""), Ok(89854.0));
    assert_refused(
        first(|n| format!("{n},123"), ""),
        &["line 2", "89854 or 89.854", "decimal=point"],
    );
    assert_eq!(first(|n| format!("{n},123"), "decimal=comma"), Ok(89.854));
    assert_eq!(first(|n| format!("{n},123"), "decimal=point"), Ok(89854.0));
}

#[test]
fn a_workbook_of_several_sheets_asks_which() {
    let table = peaks(|_, c, s, e, _| format!("chr{c}\t{s}\t{e}"));
    let book = workbook(&[("Read me", "These are the peaks."), ("Empty", ""), ("Peaks", &table)]);
    assert_refused(inspect(&book), &["2 sheets", "sheet=Read me or sheet=Peaks"]);
    let seen = inspect_with(json!({"columns": "sheet=peaks"}), &[("x", &book)]).unwrap();
    assert_eq!(seen.first.unwrap(), "chr12 27919 28229");
    assert_eq!(
        inspect(zip(&[("a/peaks.bed", &*table), ("__MACOSX/._x", "?")])).unwrap().records,
        Some(12)
    );
    assert_refused(inspect(zip(&[("a.bed", &table), ("b.bed", &table)])), &["2 files"]);
    assert_refused(inspect(&book[..book.len() / 2]), &["zip"]);
}

#[test]
fn what_a_workbook_does_not_show_is_not_taken_in_silence() {
    let table = peaks(|n, c, s, e, _| format!("{}chr{c}\t{s}\t{e}", if n > 4 { "~" } else { "" }));
    let book = zip(&[("book.xlsx", workbook(&[("Peaks", &table)]))]);
    assert_refused(inspect(&book), &["8 hidden rows", "hidden=skip"]);
    for (columns, count) in [("hidden=skip", 4), ("hidden=keep", 12)] {
        assert_eq!(
            inspect_with(json!({"columns": columns}), &[("x", &book)]).unwrap().records,
            Some(count)
        );
    }
    assert_refused(inspect(workbook(&[("Peaks", "chr1\t100\t900\t=B1+50")])), &["formulas", "D1"]);
}

#[test]
fn an_archive_of_motif_files_is_one_library() {
    let bare = "9 0 0 1 0\n0 9 0 1 0\n0 0 9 1 0\n0 0 0 6 9\n";
    let titled = format!(">MA1 First\n{bare}");
    let library = read_motifs(zip(&[
        ("m/b.pfm", bare),
        ("m/a.jaspar", &titled),
        ("m/README", "Dear reader, hello."),
    ]))
    .unwrap();
    assert_eq!(Vec::from_iter(library.motifs.iter().map(|motif| &*motif.id)), ["MA1", "b"]);
    assert_eq!(library.warnings.texts(), ["Skipped 1 file with no motifs, such as \"README\"."]);
    let faulty = zip(&[("a.jaspar", &titled), ("b.jaspar", &titled.replace("6 9", "6"))]);
    assert_refused(read_motifs(faulty), &["m.txt/b.jaspar, line 5"]);
}

#[test]
fn lists_of_genes_are_never_dna() {
    for (list, count) in [
        ("TP53\nMYC\nCDKN1A\nMDM2\nBAX\nGADD45A\n", 6),
        ("MYC\nBAX\nATM\nBAD\nKRAS\nNRAS\nMAX\n", 7),
        ("GATA1\nGATA2\nGATA3\nTAT\nCAT\nACTA2\n", 6),
        ("Sox2, Nanog, Pou5f1, Klf4\n", 4),
        ("gene\nwingless\nhedgehog\nengrailed\n", 3),
    ] {
        let seen = inspect(list).unwrap();
        assert_eq!((seen.kind, seen.records), (FileKind::Names, Some(count)), "{list}");
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn untidy_peaks_are_read_as_their_references() {
    let data = data();
    let genome = data.read("yeast/sacCer3.2bit");
    let library = data.read("untidy/ref.meme");
    let run = |analysis: &str, file: &str, mut options: Value| {
        options["genome"] = json!("g");
        try_run(
            analysis,
            data.read(&format!("untidy/{file}")),
            options,
            &[("g", &genome), ("m", &library)],
        )
        .unwrap()
    };
    // The sites of a pattern that is everywhere show each window to the letter.
    let windows = |file: &str| {
        let results = run(
            "scan",
            file,
            json!({"library": "AAT", "pvalue": 0.02, "width": 60, "order": "file"}),
        );
        results.file("sites.bed").unwrap()
    };
    let with_summits = "idr20.txt seacr.stringent.bed chipseeker.csv ucsc_table_browser.txt";
    let without = "multicov10.bed homer_peaks.txt homer_min.txt bed_R_rownames.txt peaks.gff3 promoters.gtf signac_ids.txt \
        regions_counts.tsv deseq2_regions.csv bedtools_wawb6.bed peaks.xlsx";
    for (reference, files) in [("ref.narrowPeak", with_summits), ("ref.bed", without)] {
        let expected = windows(reference);
        assert!(expected.lines().count() > 40);
        for file in files.split(' ') {
            assert!(windows(file) == expected, "{file}");
            let first = inspect(data.read(&format!("untidy/{file}"))).unwrap().first;
            assert_eq!(
                first,
                inspect(data.read(&format!("untidy/{reference}"))).unwrap().first,
                "{file}"
            );
        }
    }
    let best =
        &rows(&run("enrich", "idr20.txt", json!({"library": "jaspar-fungi"})), "enrichment.tsv")[0];
    assert!(
        best["motif_name"] == "CBF1" && best["qvalue"].parse::<f64>().unwrap() < 1e-30,
        "{best:?}"
    );
    assert_eq!(
        rows(&run("scan", "subsummits.narrowPeak", json!({"library": "m"})), "sites.tsv").len(),
        7
    );
    let clipped = report_of(&run("scan", "negative_start.bed", json!({"library": "m"})));
    assert!(
        clipped.inputs[0].records == 41
            && clipped.warnings.iter().any(|text| text.contains("Clipped 1 row"))
    );
}

#[test]
#[ignore = "needs ../shared/data"]
fn other_untidy_files_are_read_as_their_readme_says() {
    let data = data();
    let file = |name: &str| data.read(&format!("untidy/{name}"));
    for (name, kind, records, first_length, notices) in [
        ("R_rownames_numeric_chr.bed", FileKind::Peaks, 16, Some(200), 0),
        ("human_genes.txt", FileKind::Names, 6, None, 0),
        ("biomart_unavailable.fa", FileKind::Sequences, 7, Some(200), 1),
        ("getfasta_tab.tsv", FileKind::Sequences, 10, Some(200), 1),
        ("jaspar.zip", FileKind::Motifs, 2, Some(10), 0),
        ("m_encode.txt", FileKind::Motifs, 1, Some(10), 0),
        ("m_empty_motif.meme", FileKind::Motifs, 2, Some(10), 1),
    ] {
        let seen = inspect(file(name)).unwrap();
        assert_eq!(
            (seen.kind, seen.records, seen.first_length, seen.warnings.len()),
            (kind, Some(records), first_length, notices),
            "{name}"
        );
    }
    let sites =
        try_run("scan", file("ensembl.fa"), json!({"library": "m"}), &[("m", &file("ref.meme"))])
            .unwrap();
    assert!(
        rows(&sites, "sites.tsv")
            .iter()
            .any(|site| site["sequence_name"] == "VII" && site["start"] == "719602")
    );

    let score = |values: &str| {
        try_run(
            "score",
            file("prom.fa.gz"),
            json!({"values": "v", "library": "jaspar-fungi", "terms": 0}),
            &[("v", &file(values))],
        )
        .unwrap()
    };
    let [expected, deseq] = ["values.tsv", "deseq2.csv"].map(score);
    assert_eq!(rows(&deseq, "models.tsv"), rows(&expected, "models.tsv"));
    assert_eq!(rows(&score("values_rownum.csv"), "models.tsv"), rows(&expected, "models.tsv"));
    assert!(deseq.file("report.html").unwrap().contains("value = log2FoldChange"));
    assert!(rows(&deseq, "models.tsv")[0].values().any(|cell| cell.contains("TYE7")));

    let genome = data.read("yeast/sacCer3.2bit");
    for input in ["prom_getfasta.fa.gz", "prom.bed"] {
        let options = json!({"bound": "b", "library": "TCACGTGA", "genome": "g"});
        let report = report_of(
            &try_run("enrich", file(input), options, &[("b", &file("genes.txt")), ("g", &genome)])
                .unwrap(),
        );
        assert_eq!(
            report.inputs.iter().find(|input| input.role == "bound").unwrap().records,
            20,
            "{input}"
        );
    }
}
