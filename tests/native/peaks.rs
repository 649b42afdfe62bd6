use crate::support::*;
use motifold::internal::simulate::random_sequence;
use motifold::internal::{alphabet, divergence, random};
use motifold::{Error, Results};
use serde_json::{Value, json};

const SITE: &str = "GATTACAGGCAT";

/// Two chromosomes of 20 kb, in lower case, with the site starting at base 5,001 of each.
fn genome() -> (String, String) {
    let (mut text, mut index) = (String::new(), String::new());
    for (number, name) in ["chrI", "chrM"].into_iter().enumerate() {
        let mut letters =
            alphabet::decode(&random_sequence(20_000, |_| 0.4, &mut random(1, number as u64)));
        letters.replace_range(5000..5012, SITE);
        text += &format!(">{name} test\n");
        index += &format!("{name}\t20000\t{}\t70\t71\n", text.len());
        letters
            .to_lowercase()
            .as_bytes()
            .chunks(70)
            .for_each(|line| text += &(String::from_utf8_lossy(line) + "\n"));
    }
    (text, index)
}

fn scan(peaks: impl AsRef<[u8]>, mut options: Value) -> Result<Results, Error> {
    (options["genome"], options["library"], options["pvalue"]) = (json!("g"), json!("N"), json!(1));
    try_run("scan", peaks, options, &[("g", genome().0.as_bytes())])
}

/// The stretches that were taken, in order, as 0-based intervals.
fn windows(peaks: impl AsRef<[u8]>, options: Value) -> Vec<String> {
    let mut spans: Vec<(String, u64, u64)> = Vec::new();
    for site in rows(&scan(peaks, options).unwrap(), "sites.tsv")
        .iter()
        .filter(|site| site["strand"] == "+")
    {
        let stop: u64 = site["stop"].parse().unwrap();
        match spans.last_mut().filter(|span| span.0 == site["sequence_name"] && span.2 + 1 == stop)
        {
            Some(span) => span.2 = stop,
            None => spans.push((site["sequence_name"].clone(), stop - 1, stop)),
        }
    }
    spans.iter().map(|(name, start, end)| format!("{name}:{start}-{end}")).collect()
}

const NARROW: &str =
    "chrI\t1000\t1400\ta\t9\t.\t2.5\t-1\t-1\t100\nchrI\t15000\t15050\tb\t1\t.\t10.25\t-1\t-1\t7\n";
const AROUND_SUMMITS: [&str; 2] = ["chrI:14997-15017", "chrI:1090-1110"];

#[test]
fn every_format_gives_the_same_summits_in_order_of_signal() {
    let tables = [
        NARROW,
        "chrI\t1100\t1101\ta\t2.5\nchrI\t15007\t15008\tb\t10.25\n",
        "# MACS 2\n\nchr\tstart\tend\tlength\tabs_summit\tpileup\t-log10(pvalue)\tfold_enrichment\t-log10(qvalue)\tname\n\
         chrI\t1001\t1400\t400\t1101\t9\t3\t2.5\t2\ta\nchrI\t15001\t15050\t50\t15008\t5\t3\t10.25\t2\tb\n",
        "# MACS 1.4\nchr\tstart\tend\tlength\tsummit\ttags\t-10*log10(pvalue)\tfold_enrichment\tFDR(%)\n\
         chrI\t1001\t1400\t400\t101\t9\t30\t2.5\t1\nchrI\t15001\t15050\t50\t8\t5\t30\t10.25\t1\n",
        "name,chromosome,start,end,summit,signal\na,chrI,1000,1400,1100,2.5\nb,chrI,15000,15050,15007,10.25\n",
    ];
    for table in tables {
        let spreadsheet = [
            table.replace('\t', ","),
            table.replace(['\t', ','], ";").replace("2.5", "2,5").replace("10.25", "10,25")
                + ";;;\n",
            table.replace('\t', "   ").replace("15000", "1.5E+04"),
            table
                .replace(['\t', ','], "\",\"")
                .lines()
                .map(|line| format!("\"{line}\"\n"))
                .collect::<String>()
                .replace("15050", "15,050"),
            format!("track name=\"my peaks\"\nbrowser position chrI:1-100\n{table}"),
        ];
        for variant in saved_variously(table).into_iter().chain(spreadsheet.map(Vec::from)) {
            assert_eq!(
                windows(&variant, json!({"width": 20})),
                AROUND_SUMMITS,
                "{}",
                String::from_utf8_lossy(&variant)
            );
        }
    }
}

#[test]
fn the_user_can_change_centre_order_and_width() {
    assert_eq!(
        windows(NARROW, json!({"width": 10, "centre": "midpoint", "order": "file"})),
        ["chrI:1195-1205", "chrI:15020-15030"]
    );
    let mixed = "chrI\t100\t150\nchrI\t7000\t13000\nchrI\t500\t501\n";
    assert_eq!(windows(mixed, json!({})), ["chrI:100-150", "chrI:7000-13000", "chrI:400-600"]);
    assert_eq!(
        windows("chrI\t2\t3\nchrI\t19998\t19999\n", json!({"width": 20})),
        ["chrI:0-12", "chrI:19988-20000"]
    );
}

#[test]
fn region_lists_state_their_convention() {
    let list = "chrI:1,001-1,100\nchrM:201-300 second\n";
    assert_eq!(windows(list, json!({})), ["chrI:1000-1100", "chrM:200-300"]);
    assert_eq!(windows(list, json!({"coordinates": "0-based"}))[0], "chrI:1001-1100");
    assert!(inspect(list).unwrap().warnings[0].contains("1-based"));
}

#[test]
fn names_are_matched_and_losses_are_reported() {
    let peaks = "1\t100\t200\nMT\t100\t200\nchr1\t300\t400\nchrZ\t1\t90\n1\t19990\t20001\n";
    assert_eq!(windows(peaks, json!({})), ["chrI:100-200", "chrM:100-200", "chrI:300-400"]);
    let warnings = report_of(&scan(peaks, json!({})).unwrap()).warnings.join(" ");
    assert!(
        ["\"1\" to \"chrI\"", "1 peak on chromosomes", "\"chrZ\"", "1 peak past the end"]
            .iter()
            .all(|part| warnings.contains(part))
    );
    assert_refused(
        scan("chrI\t90000\t90100\nchr7\t1\t90\nchrI\t1\t90\n", json!({})),
        &["genome build is probably wrong"],
    );
    assert_refused(try_run("analyze", NARROW, json!({}), &[]), &["need a genome"]);
}

#[test]
fn faulty_rows_are_refused_at_their_line() {
    assert_refused(inspect("chrI\t1\t90\nchrI\t500\t400\n"), &["line 2", "not after its start"]);
    assert_refused(
        inspect("chrI\t1\t90\n\nchrI\tabc\t400\n"),
        &["line 3", "\"abc\" is not a position"],
    );
    assert_refused(inspect("chrI\tx5\t90\nchrI\t1\t90\n"), &["line 1"]);
    assert_refused(inspect("chr1;1.5E+07;1.5E+07\n"), &["rounded"]);
    assert_refused(inspect(NARROW.replace("\t7\n", "\t700\n")), &["line 2", "summit"]);
}

#[test]
fn an_index_gives_the_same_sites_and_a_stale_one_is_caught() {
    let (text, index) = genome();
    let find = |files: &[(&str, &[u8])]| {
        let results = try_run(
            "scan",
            "chrM\t4000\t6000\n1\t5000\t5030\n",
            json!({"genome": "g", "library": SITE, "pvalue": 1e-7}),
            files,
        )?;
        results.file("sites.bed")
    };
    let expected = format!("chrM\t5000\t5012\t{SITE}\t72\t+\nchrI\t5000\t5012\t{SITE}\t72\t+\n");
    assert_eq!(find(&[("g", text.as_bytes())]).unwrap(), expected);
    assert_eq!(find(&[("g", text.as_bytes()), ("g.fai", index.as_bytes())]).unwrap(), expected);
    assert_eq!(
        find(&[("g", &gzip(text.as_bytes())), ("g.fai", index.as_bytes())]).unwrap(),
        expected
    );
    assert_refused(
        find(&[("g", text.replace(" test", "").as_bytes()), ("g.fai", index.as_bytes())]),
        &["g.fai", "does not fit"],
    );
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_shared_files_read_as_their_readme_says() {
    let data = data();
    for (file, format, records, first) in [
        ("macs3.narrowPeak", "narrowPeak", 730, "chr22 17255466 17255847"),
        ("macs3_summits.bed", "BED", 730, "chr22 17255632 17255633"),
        ("macs3.broadPeak", "broadPeak", 746, "chr22 17255466 17255847"),
        // The file counts from 1, and says 9920.
        ("macs2_peaks.xls", "MACS table", 500, "1 9919 10342"),
        ("encode_ATF3.narrowPeak.gz", "narrowPeak", 6580, "chr17 66015744 66016297"),
        ("commented.bed", "narrowPeak", 500, "chr1 231337796 231338065"),
    ] {
        let seen = inspect(data.read(&format!("formats/{file}"))).unwrap();
        assert_eq!(
            (seen.format.as_str(), seen.records, seen.first.as_deref()),
            (format, Some(records), Some(first))
        );
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn yeast_peaks_give_reb1_from_every_kind_of_genome() {
    let data = data();
    let [two_bit, bgzip, fai, gzi] = ["2bit", "fa.gz", "fa.gz.fai", "fa.gz.gzi"]
        .map(|kind| data.read(&format!("yeast/sacCer3.{kind}")));
    let discover = |files: &[(&str, &[u8])]| {
        let options =
            json!({"genome": "g", "control": "gc-matched", "library": "jaspar-fungi", "motifs": 1});
        report_of(&try_run("discover", data.read("yeast/peaks/Reb1.bed"), options, files).unwrap())
    };
    let report = discover(&[("g", &two_bit)]);
    let best = &report.discovery.as_ref().unwrap().motifs[0];
    assert!(
        best.significant
            && best.position.significant
            && divergence(&best.motif.matrix, &pattern("TTACCCG")) < 0.2
    );
    let control = &report.inputs.iter().find(|input| input.role == "control").unwrap().summary;
    let shares: Vec<f64> =
        control.split(' ').filter_map(|word| word.strip_suffix('%')?.parse().ok()).collect();
    assert!((shares[0] - shares[1]).abs() < 0.5, "{control}");
    assert_eq!(discover(&[("g", &bgzip)]).discovery, report.discovery);
    let indexed = discover(&[("g", &bgzip), ("g.fai", &fai), ("g.gzi", &gzi)]);
    assert!(indexed.discovery == report.discovery && indexed.inputs[1].summary.contains("indexed"));
}

#[test]
#[ignore = "needs ../shared/data"]
fn a_control_can_be_peaks() {
    let data = data();
    let files =
        [("g", &data.read("yeast/sacCer3.2bit")[..]), ("c", &data.read("yeast/peaks/Reb1.bed"))];
    let results = try_run(
        "enrich",
        data.read("yeast/peaks/Abf1.bed"),
        json!({"genome": "g", "control": "c", "library": "jaspar-fungi"}),
        &files,
    );
    assert_eq!(rows(&results.unwrap(), "enrichment.tsv")[0]["motif_name"], "ABF1");
}
