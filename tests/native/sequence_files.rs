use crate::support::*;
use motifold::internal::random;
use motifold::internal::settings::FileKind;
use motifold::internal::simulate::planted;
use serde_json::json;

/// Every letter of every record, as a scan for any letter sees them.
fn letters(input: impl AsRef<[u8]>) -> Vec<(String, String)> {
    let results = try_run("scan", input, json!({"library": "N", "pvalue": 1}), &[]).unwrap();
    let mut records: Vec<(String, String)> = Vec::new();
    let mut last = usize::MAX;
    for site in rows(&results, "sites.tsv").iter().filter(|site| site["strand"] == "+") {
        let start: usize = site["start"].parse().unwrap();
        if start <= std::mem::replace(&mut last, start) {
            records.push((site["sequence_name"].clone(), String::new()));
        }
        let record = &mut records.last_mut().unwrap().1;
        *record = format!("{record:N<width$}{}", site["matched_sequence"], width = start - 1);
    }
    records
}

fn named(records: &[(&str, &str)]) -> Vec<(String, String)> {
    records.iter().map(|&(name, letters)| (name.into(), letters.into())).collect()
}

#[test]
fn reads_odd_headers_and_letters() {
    let input = ">12\nacgu\n>\nAC-G.T\n> spaced out\nARNxT\n>12\n  1 acgt acgt\n 9 gg\n";
    assert_eq!(
        letters(input),
        named(&[("12", "ACGT"), ("sequence_2", "ACGT"), ("spaced", "ANNNT"), ("12", "ACGTACGTGG")])
    );
    let warnings = inspect(input).unwrap().warnings.join(" ");
    assert!(warnings.contains("1 IUPAC letter") && warnings.contains("2 gap characters"));
}

#[test]
fn reads_fastq_bare_lines_and_genbank() {
    assert_eq!(
        letters("@a x\nAC\nGT\n+\n@@\n+I\n@b\nGG\n+b\nII\n"),
        named(&[("a", "ACGT"), ("b", "GG")])
    );
    let line = "ACGTTGCA".repeat(5);
    assert_eq!(
        letters(format!("{line}\n{line}\n")),
        named(&[("sequence_1", &line), ("sequence_2", &line)])
    );
    let body = "        1 gatcctccat atacaacggt\n       21 atctcc\n//\n";
    assert_eq!(letters(body), named(&[("sequence_1", "GATCCTCCATATACAACGGTATCTCC")]));
    assert_eq!(
        letters(format!("LOCUS       SCU49845  26 bp\nDEFINITION  yeast\nORIGIN\n{body}"))[0].0,
        "SCU49845"
    );
}

#[test]
fn however_it_is_saved_it_reads_the_same() {
    let line = "ACGTTGCA".repeat(5);
    for clean in [">a\nACGT\nTTGA\n>b c\nGGC\n".to_owned(), format!("{line}\n{line}A\n")] {
        for variant in saved_variously(&clean) {
            assert_eq!(letters(&variant), letters(&clean), "{}", String::from_utf8_lossy(&variant));
        }
    }
}

#[test]
fn ids_case_and_line_ends_do_not_change_what_is_found() {
    let clean = fasta(&planted(
        (100, 60),
        &pattern("TGASTCAGC"),
        |rank, _| Some(rank / 2),
        &mut random(1, 0),
    ));
    let untidy: String = clean
        .lines()
        .map(|l| if l.starts_with('>') { ">\r\n".into() } else { l.to_lowercase() + "\r\n" })
        .collect();
    let [clean, untidy] = [clean, untidy].map(|input| {
        let mut report = run("analyze", input, json!({}));
        let listed = report.discovery.as_mut().unwrap().peaks.as_mut().unwrap();
        listed.rows.iter_mut().for_each(|row| row.name.clear());
        report
    });
    assert!(clean.discovery.as_ref().unwrap().motifs[0].significant);
    assert_eq!((clean.discovery, clean.enrichment), (untidy.discovery, untidy.enrichment));
}

#[test]
fn unusable_input_is_refused_with_its_cause() {
    let analyze = |input: &[u8]| try_run("analyze", input, json!({}), &[]);
    assert_refused(analyze(b""), &["in: ", "empty"]);
    assert_refused(analyze(b">a\n>b\n"), &["empty"]);
    assert_refused(analyze(b">a\nACGT\n>p53\nMEEPQSDPSVEPPLSQ\n"), &["in, line 4", "protein"]);
    assert_refused(
        analyze(b"MEEPQSDPSVEPPLSQETFSDLWKLLPENNVLSPLPSQAMDDLMLSPDDIEQWF\n"),
        &["protein"],
    );
    assert_refused(analyze(b">a\nACGTACGTAGCTAGCTAGC\n>b\nACGTACGTAGCTAGCTAGG\n"), &["too few"]);
    assert_refused(analyze(">a\nACGTA\n".repeat(50).as_bytes()), &["too short"]);
    assert_refused(analyze(b">a\nACGT>b\nACGT\n"), &["line 2", "middle of a line"]);
    assert_refused(analyze(b"@a\nACGT\n+\nII\n"), &["line 4", "2 quality values"]);
}

#[test]
fn other_kinds_of_file_are_named() {
    let packed =
        gzip(fasta(&planted((500, 100), &pattern("A"), |_, _| None, &mut random(1, 0))).as_bytes());
    assert_refused(inspect(&packed[..packed.len() / 2]), &["x.dat", "truncated"]);
    assert_refused(inspect(&packed[..packed.len() - 3]), &["truncated"]);
    assert_refused(inspect(gzip(b"BAM\x01\x20\0\0\0@HD")), &["BAM", "Call peaks"]);
    assert_refused(inspect(b"PK\x03\x04\x14\0\x06\0word/document.xml"), &["Word", "plain text"]);
    assert_refused(inspect(b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1\0\0"), &["Word"]);
    assert_refused(inspect(b"Dear colleague,\nhere are the peaks.\n"), &["not recognised"]);
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_shared_files_read_as_their_readme_says() {
    let data = data();
    for (file, records, first, length) in [
        ("example.fastq", 3, "EAS54_6_R1_2_1_413_324", 25),
        ("example_dos.fastq", 3, "EAS54_6_R1_2_1_413_324", 25),
        ("example.fastq.bgz", 3, "EAS54_6_R1_2_1_413_324", 25),
        ("sequence.fa", 6, "seq11111", 480),
        ("sequence.littleendian.2bit", 6, "seq11111", 480),
        ("sequence.bigendian.2bit", 6, "seq11111", 480),
        ("crp0.fa", 18, "ce1cg", 105),
    ] {
        let seen = inspect(data.read(&format!("formats/{file}"))).unwrap();
        assert_eq!(
            (seen.records, seen.first.as_deref(), seen.first_length),
            (Some(records), Some(first), Some(length)),
            "{file}"
        );
    }
    for mask in [false, true] {
        let options = json!({"library": "A", "pvalue": 0.3, "mask-lowercase": mask});
        let sites = |file| {
            try_run("scan", data.read(file), options.clone(), &[])
                .unwrap()
                .file("sites.bed")
                .unwrap()
        };
        assert_eq!(sites("formats/sequence.bigendian.2bit"), sites("formats/sequence.fa"));
        assert_eq!(sites("formats/sequence.littleendian.2bit"), sites("formats/sequence.fa"));
    }
}

#[test]
fn values_of_names_that_look_like_letters_are_no_sequences() {
    let table: String = (1..=12).map(|at| format!("s{at}\t{at}.5\n")).collect();
    let seen = inspect(table).unwrap();
    assert_eq!((seen.kind, seen.records), (FileKind::Values, Some(12)));
}
