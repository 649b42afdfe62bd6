//! `survey`, the verdict of `analyze`, the figure of `differential`, and what a report gives a paper.

use crate::support::*;
use motifold::internal::{RunFiles, random, teach};
use motifold::results::Report;
use motifold::{Error, Job, Results};
use rand::seq::SliceRandom;
use serde_json::{Value, json};
use std::fs;
use std::ops::Range;
use std::path::Path;

const LIBRARY: &str = ">MA0035.5 GATA1
A [ 90 0 100 0 100 100 0 10 ]
C [ 0 0 0 0 0 0 5 10 ]
G [ 0 100 0 0 0 0 95 70 ]
T [ 10 0 0 100 0 0 0 10 ]
>MA0099.4 JUN
A [ 90 0 0 100 0 0 0 100 0 ]
C [ 0 0 0 0 50 0 100 0 10 ]
G [ 10 0 100 0 50 0 0 0 0 ]
T [ 0 100 0 0 0 100 0 0 90 ]
>MA0809.3 TEAD4
A [ 90 0 100 0 0 0 0 80 ]
C [ 0 100 0 0 0 100 100 0 ]
G [ 10 0 0 0 0 0 0 0 ]
T [ 0 0 0 100 100 0 0 20 ]
";
const SPACING: usize = 600;
/// Places of the genome. The first 2,000 are open, and some of those have a site.
const GATA: Range<usize> = 0..300;
const AP1: Range<usize> = 300..500;
const NOVEL: Range<usize> = 500..650;
const OPEN: Range<usize> = 0..2000;
const CLOSED: Range<usize> = 2000..2300;

fn genome() -> String {
    let mut letters = random_dna(SPACING * CLOSED.end, 7);
    for (places, site) in [(GATA, "AGATAAGG"), (AP1, "ATGACTCAT"), (NOVEL, "CCGTTACGC")] {
        for at in
            places.filter(|place| place % 4 > 0).map(|place| SPACING * place + 280 + place % 31)
        {
            letters.replace_range(at..at + site.len(), site);
        }
    }
    format!(">chr1\n{letters}\n")
}

fn bed(places: impl IntoIterator<Item = usize>) -> String {
    let line =
        |place: usize| format!("chr1\t{}\t{}\n", SPACING * place + 180, SPACING * place + 420);
    places.into_iter().map(line).collect()
}

fn drawn<T>(mut all: Vec<T>, count: usize, seed: u64) -> Vec<T> {
    all.shuffle(&mut random(seed, 0));
    all.split_off(all.len() - count)
}

/// Files whose names end in .bed are the input.
fn try_job(mut job: Value, files: &[(&str, String)]) -> Result<Results, Error> {
    let inputs = files.iter().map(|file| file.0).filter(|name| name.ends_with(".bed"));
    (job["input"], job["genome"]) = (json!(Vec::from_iter(inputs)), json!("g.fa"));
    job.as_object_mut().unwrap().entry("library").or_insert(json!("m"));
    job.as_object_mut().unwrap().entry("analysis").or_insert(json!("survey"));
    let common = [("g.fa", genome()), ("m", LIBRARY.into()), ("open", bed(OPEN))];
    let all =
        Vec::from_iter(files.iter().chain(&common).map(|(name, text)| (*name, text.as_bytes())));
    motifold::run(&Job::from_json(&job.to_string())?, &all)
}

fn column(results: &Results, name: &str) -> Vec<String> {
    rows(results, "samples.tsv").iter().map(|row| row[name].clone()).collect()
}

#[test]
fn each_kind_of_sample_gets_its_verdict_and_a_bad_file_stops_no_other() {
    let files = [
        ("K562_Gata1_rep1.bed", bed(GATA)),
        ("K562_GATA-1_rep2.bed", bed(100..300)),
        ("TEAD4.bed", bed(0..200)),
        ("c-Jun.bed", bed(drawn(OPEN.collect(), 600, 1))),
        ("JUN_closed.bed", bed(CLOSED)),
        ("ZNF9999.bed", bed(NOVEL)),
        ("tiny.bed", bed(0..12)),
        ("elsewhere.bed", bed(2200..2310)),
        ("broken.bed", "chr1\t5\n".into()),
    ];
    let results = try_job(json!({"open": "open"}), &files).unwrap();
    let verdicts = [
        "direct",
        "direct",
        "indirect",
        "like-open-chromatin",
        "no-motif",
        "unknown-factor",
        "",
        "",
        "",
    ];
    assert_eq!(column(&results, "verdict"), verdicts);
    assert_eq!(column(&results, "factor")[..6], ["GATA1", "GATA1", "TEAD4", "JUN", "JUN", ""]);
    let (families, notes) = (column(&results, "main_family"), column(&results, "note"));
    assert_eq!(families[..5], ["GATA", "GATA", "GATA", "", ""]);
    assert!("CCGTTACGC GCGTAACGG".contains(&families[5]) && families[5].len() == 7, "{families:?}");
    assert!(
        notes[6].contains("too small")
            && notes[7].contains("another assembly")
            && !notes[8].is_empty()
    );
    assert_eq!(column(&results, "replicates")[..3], ["K562_GATA-1_rep2", "K562_Gata1_rep1", ""]);
    for row in &rows(&results, "samples.tsv")[..3] {
        let number = |name: &str| row[name].parse::<f64>().unwrap();
        assert!((0.75..0.85).contains(&number("share")), "{row:?}");
        assert!(
            (number("own_share") + number("other_share") + number("none_share") - 1.0).abs() < 1e-3
        );
    }

    let overlaps = rows(&results, "overlaps.tsv");
    let pair = overlaps
        .iter()
        .find(|row| row["sample"] == "TEAD4" && row["other"] == "K562_GATA-1_rep2")
        .unwrap();
    assert_eq!([&pair["share"], &pair["shared"], &pair["chance"]], ["0.5000", "100", "0.1000"]);
    let private = results.file("TEAD4_without_K562_GATA-1_rep2.narrowPeak").unwrap();
    let places = private
        .lines()
        .map(|line| line.splitn(4, '\t').take(3).collect::<Vec<_>>().join("\t") + "\n");
    assert_eq!(String::from_iter(places), bed(0..100));
    assert!(
        results
            .file("report.html")
            .unwrap()
            .contains("It shares its summits with K562_Gata1_rep1 (100%)")
    );
    assert!(notes[4].contains("may be of another assembly") && notes[3].is_empty());
    assert_eq!(&report_of(&results), results.report());
}

#[test]
fn open_peaks_pass_for_a_chip_only_where_the_report_says_that_it_cannot_tell() {
    let files = [("GATA1.bed", bed(drawn(OPEN.collect(), 700, 2)))];
    let answer = |job: Value| try_job(job, &files).unwrap().report().view().answer.sentence;
    let blind = answer(json!({"analysis": "analyze", "factor": "GATA1"}));
    assert!(
        blind.starts_with("GATA1 shows direct binding") && blind.contains("cannot be told"),
        "{blind}"
    );
    let informed = answer(json!({"analysis": "analyze", "open": "open"}));
    assert!(
        informed.starts_with("GATA1 looks like open chromatin") && !informed.contains("also stand"),
        "{informed}"
    );
}

#[test]
fn narrow_peaks_are_set_against_as_few_letters_and_their_sites_lie_at_the_summit() {
    let narrow =
        |place: usize| format!("chr1\t{}\t{}\n", SPACING * place + 270, SPACING * place + 330);
    let files = [("wide.bed", bed(AP1)), ("narrow.bed", AP1.map(narrow).collect())];
    // A word this short is in a tenth of all windows.
    let job = json!({"open": "open", "library": "TGACTC", "factor": "TGACTC"});
    let results = try_job(job, &files).unwrap();
    let samples = &results.report().survey.as_ref().unwrap().samples;
    let [wide, narrow] = [0, 1].map(|at| &samples[at].families[0]);
    assert!(narrow.expected < 0.5 * wide.expected, "{} {}", narrow.expected, wide.expected);
    assert!(wide.positions[11..14].iter().sum::<u32>() >= 150 && wide.positions[0] < 15);
}

#[test]
fn every_cell_of_the_matrix_opens_its_own_pair() {
    let names = Vec::from_iter((0..12).map(|at| format!("s_{at}.bed")));
    let file = |at: usize| (names[at].as_str(), bed(20 * at..20 * at + 25 + at));
    let results = try_job(json!({}), &Vec::from_iter((0..12).map(file))).unwrap();
    let (report, files) = (results.report(), RunFiles { open: &|_, _| None, library: &[] });
    let section = report.view().sections.remove(1);
    let matrix = roxmltree::Document::parse(&section.chooser.as_ref().unwrap().svg).unwrap();
    let number =
        |cell: roxmltree::Node, name| cell.attribute(name).map(|at| at.parse::<usize>().unwrap());
    let mut opened = [0, 0];
    for title in matrix.descendants().filter(|node| node.has_tag_name("title")) {
        let cell = title.parent().unwrap();
        let card = match (number(cell, "data-choice"), number(cell, "data-row")) {
            (Some(card), _) => section.cards[card].clone(),
            (_, row) => report.card_of_row("overlaps", row.unwrap(), &files).unwrap().unwrap(),
        };
        let words = Vec::from_iter(title.text().unwrap().split(' '));
        assert!(card.title.split(" and ").all(|name| words.contains(&name)), "{words:?}");
        opened[usize::from(cell.has_attribute("data-row"))] += 1;
    }
    assert_eq!(opened, [90, 42]);
    // Numbered files need not be replicates, so none is said to disagree.
    assert!(rows(&results, "overlaps.tsv").iter().all(|row| row["relation"].is_empty()));
}

#[test]
fn only_open_peaks_show_that_the_lessons_chip_has_failed() {
    let verdict = |values: [f64; 2]| {
        let scene = teach::scene("chip", &values).unwrap();
        let files = scene.files.iter().map(|(name, text)| (name.as_str(), text.as_bytes()));
        let job = Job::from_json(scene.job.as_ref().unwrap()).unwrap();
        column(&motifold::run(&job, &Vec::from_iter(files)).unwrap(), "verdict").remove(0)
    };
    let verdicts = [[0.0, 0.0], [0.0, 1.0], [0.3, 1.0]].map(verdict);
    assert_eq!(verdicts, ["direct", "like-open-chromatin", "direct"]);
}

#[test]
fn a_sheet_names_the_factors_and_a_setting_overrides_it() {
    let with = |sheet: &str, factor: Value| {
        let files = [("a.bed", bed(0..60)), ("b.bed", bed(300..360)), ("sheet", sheet.into())];
        try_job(json!({"factors": "sheet", "factor": factor}), &files)
            .map(|all| column(&all, "factor"))
    };
    for sheet in [
        "a\tGATA1\nb\tJUN\n",
        "sample\tfactor\nb.bed\tjun\nA\tGata1\n",
        "sample,factor,replicate\na,GATA1,\nb,JUN,1\n",
        "sample,antibody,replicate\na,GATA1,pooled\nb,JUN,1\n",
        "SampleID,Tissue,Factor,Replicate,Peaks\ns1,K562,GATA1,1,peaks/a.bed\ns2,K562,JUN-human,1,peaks/b.bed\n",
    ] {
        assert_eq!(with(sheet, Value::Null).unwrap(), ["GATA1", "JUN"], "{sheet}");
    }
    assert_eq!(with("a\tGATA1\nb\tJUN\n", json!("b=x,b=TEAD4")).unwrap(), ["GATA1", "TEAD4"]);
    assert_refused(with("a\tGATA1\nb\tJUN\na\tJUN\n", Value::Null), &["line 3", "two factors"]);
    assert_refused(with("x\tGATA1\ny\tJUN\n", Value::Null), &["no row names"]);
    assert_refused(with("a\tGATA1\n", json!("c=JUN")), &["\"c\"", "a and b"]);
}

/// The radius and the opacity of each dot of the first row.
fn dots(svg: &str, count: usize) -> Vec<[f64; 2]> {
    let number = |dot: &str, name: &str| {
        dot.split(name).nth(1).unwrap().split('"').nth(1).unwrap().parse().unwrap()
    };
    svg.split("<circle")
        .skip(1)
        .take(count)
        .map(|dot| [number(dot, " r="), number(dot, "fill-opacity=")])
        .collect()
}

#[test]
fn a_small_set_is_drawn_as_strongly_as_a_large_one_and_two_sets_get_one_plot() {
    let files = [("few.bed", bed(0..40)), ("many.bed", bed(40..300)), ("none.bed", bed(700..1500))];
    let job = json!({"analysis": "differential", "figures": "svg"});
    let figure = |results: &Results| {
        let name = results.file_names().into_iter().find(|name| name.contains("Motif_families"));
        results.file(&name.unwrap()).unwrap()
    };
    let [few, many, _] = dots(&figure(&try_job(job.clone(), &files).unwrap()), 3)[..] else {
        panic!()
    };
    assert!(
        (few[0] / many[0] - 1.0).abs() < 0.1 && (few[1] - many[1]).abs() < 0.15,
        "{few:?} {many:?}"
    );

    let two = try_job(job, &[("a.bed", bed(0..320)), ("b.bed", bed(290..500))]).unwrap();
    assert_eq!(figure(&two).matches("data-choice").count(), 2);
    assert!(two.file("report.html").unwrap().contains("Of the sequences, 30 are in both sets"));
}

#[test]
fn figures_are_files_on_request_and_the_methods_name_what_was_used() {
    let files = [("GATA1.bed", bed(GATA)), ("<J&UN>.bed", bed(AP1))];
    let svgs = |all: &Results| {
        Vec::from_iter(all.file_names().into_iter().filter(|name| name.ends_with(".svg")))
    };
    assert!(svgs(&try_job(json!({}), &files).unwrap()).is_empty());
    let results = try_job(json!({"figures": "svg", "open": "open"}), &files).unwrap();
    let html = results.file("report.html").unwrap();
    assert!(svgs(&results).len() >= 4);
    for name in svgs(&results) {
        let text = results.file(&name).unwrap();
        assert!(
            roxmltree::Document::parse(&text)
                .unwrap()
                .descendants()
                .any(|node| node.has_tag_name("text"))
        );
        assert!(!name.contains("by_sample") || html.contains(&text), "{name}");
    }
    for words in [
        "300 peaks of 500 bp",
        "The open peaks were open (2,000 peaks",
        "m (3 motifs",
        "E-value below 0.05",
    ] {
        assert!(results.report().view().provenance[0].1.contains(words), "{words}");
    }
}

#[test]
fn the_methods_of_every_stored_report_cite_what_they_name() {
    let authors =
        ["Benjamini", "Crane", "Gupta", "Imakaev", "Rao", "Sandve", "Zhang", "Zhou", "Zhuang"];
    let analyses =
        fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("src/analyses")).unwrap();
    let folders =
        analyses.filter_map(|one| fs::read_dir(one.unwrap().path().join("fixtures")).ok());
    for fixture in folders.flatten().map(|one| one.unwrap().path()) {
        let report = Report::from_json(fs::read(&fixture).unwrap()).unwrap();
        let facts = report.view().provenance;
        let (methods, cited) = (&facts[0].1, &facts[1].1);
        for author in authors {
            assert_eq!(methods.contains(author), cited.contains(author), "{author} in {fixture:?}");
        }
        if report.fold.is_some() {
            assert!(methods.contains(" kb, without") && methods.contains("balanced by ICE"));
        }
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn real_chips_are_direct_and_draws_of_open_peaks_are_not() {
    let (data, factors) = (data(), ["GATA1", "NFE2", "TAL1", "TEAD4", "GATA2", "MAFK"]);
    let mut files = Vec::from_iter(
        factors
            .map(|name| (name.to_owned(), data.read(&format!("cells/K562/{name}.narrowPeak.gz")))),
    );
    let open = gunzip(&data.read("cells/K562/DNase.narrowPeak.gz"));
    for (seed, name) in (0..).zip(["GATA1", "CTCF", "JUND"]) {
        files.push((
            format!("{name}_failed"),
            drawn(open.lines().collect(), 700, seed).join("\n").into(),
        ));
    }
    let input = Vec::from_iter(files.iter().map(|file| file.0.clone()));
    let job = json!({"analysis": "survey", "input": input, "genome": "g", "open": "open"});
    files.extend([("g".into(), data.read("human/hg19_chr20.2bit")), ("open".into(), open.into())]);
    let files = Vec::from_iter(files.iter().map(|(name, bytes)| (name.as_str(), &bytes[..])));
    let results = motifold::run(&Job::from_json(&job.to_string()).unwrap(), &files).unwrap();
    assert_eq!(
        column(&results, "verdict"),
        [&["direct"; 6][..], &["like-open-chromatin"; 3]].concat()
    );
    let overlaps = results.file("overlaps.tsv").unwrap();
    assert!(overlaps.contains("GATA2\tTAL1\t0.8052") && overlaps.contains("NFE2\tMAFK\t0.8281"));
}
