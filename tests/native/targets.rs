//! `targets`: bound peaks, links to genes, target genes, and the figure of a locus.

use crate::support::*;
use motifold::internal::{RunFiles, Source, random};
use motifold::{Error, Results};
use rand::RngExt;
use serde_json::{Value, json};
use std::collections::BTreeMap;

const PEAKS: &[u8] = include_bytes!("../../assets/examples/simulated_DNase.narrowPeak.gz");
const MAP: &[u8] = include_bytes!("../../assets/examples/simulated_enhancers.bg2.gz");
const EXAMPLE: [(&str, &[u8]); 4] = [
    ("genome", include_bytes!("../../assets/examples/simulated_enhancers.fa.gz")),
    ("genes", include_bytes!("../../assets/examples/simulated_genes.gtf.gz")),
    ("loops", include_bytes!("../../assets/examples/simulated_enhancers.bedpe.gz")),
    ("contacts", MAP),
];

/// Each file is named for its role.
fn with(
    peaks: impl AsRef<[u8]>,
    library: Option<&str>,
    files: &[(&str, &[u8])],
) -> Result<Results, Error> {
    let mut options = json!({"library": library});
    files.iter().for_each(|(role, _)| options[role] = Value::from(*role));
    try_run("targets", peaks, options, files)
}

fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

fn peak(centre: u64, signal: f64) -> String {
    format!("chr1\t{}\t{}\t.\t0\t.\t{signal}\t-1\t-1\t100\n", centre - 100, centre + 100)
}

fn gene(name: &str, chromosome: &str, start: u64, kind: &str) -> String {
    format!(
        "{chromosome}\t.\tgene\t{start}\t{}\t.\t+\t.\tgene_id \"{name}\"; gene_type \"{kind}\";\n",
        start + 2000
    )
}

fn link_score(results: &Results, start: u64, gene: &str) -> f64 {
    let links = rows(results, "links.tsv");
    let found = links.iter().find(|row| row["start"] == start.to_string() && row["gene"] == gene);
    found.map_or(0.0, |row| number(row, "score"))
}

#[test]
fn the_peaks_with_planted_sites_are_the_likeliest_and_are_behind_the_targets() {
    let genome = gunzip(EXAMPLE[0].1).lines().skip(1).collect::<String>();
    let is_planted = |row: &Row| {
        let middle = &genome[number(row, "start") as usize + 80..][..38];
        ["CTTATCTG", "CAGATAAG", "CTTATCAG", "GAGATAAG"].iter().any(|site| middle.contains(site))
    };
    let results = with(PEAKS, Some("GATA1,CTCF"), &EXAMPLE[..3]).unwrap();
    let mut bound = rows(&results, "bound.tsv");
    assert_eq!(bound.len(), 2 * gunzip(PEAKS).lines().count());
    bound.retain(|row| row["motif_name"] == "GATA1");
    let chip: String = bound
        .iter()
        .filter(|row| is_planted(row))
        .map(|row| format!("simulated\t{}\t{}\n", row["start"], row["end"]))
        .collect();
    let called = Vec::from_iter(bound.iter().filter(|row| number(row, "probability") >= 0.5));
    assert!(called.len() > 10 && called.iter().all(|row| is_planted(row)));
    for row in &called {
        let site = &genome[number(row, "site_start") as usize..][..7];
        let spellings =
            if row["site_strand"] == "+" { ["CTTATCT", "CTAATCT"] } else { ["AGATAAG", "AGATTAG"] };
        assert!(spellings.contains(&site), "{row:?}");
    }
    let factors = &results.report().targets.as_ref().unwrap().factors;
    assert!(factors[0].is_enriched && !factors[1].is_enriched);

    // The best target's score, from the two other tables.
    let (best, links) = (&rows(&results, "targets.tsv")[0], rows(&results, "links.tsv"));
    let term = |link: &Row| {
        let probability =
            number(bound.iter().find(|row| row["start"] == link["start"]).unwrap(), "probability");
        if probability < 0.15 { 0.0 } else { probability / (1.0 + 0.007 / number(link, "score")) }
    };
    let sum: f64 = links.iter().filter(|link| link["gene"] == best["gene"]).map(term).sum();
    assert!((sum / number(best, "score") - 1.0).abs() < 1e-3, "{sum} {best:?}");

    // ChIP peaks check the prediction, and do not shape it.
    let checked =
        with(PEAKS, Some("GATA1,CTCF"), &[&EXAMPLE[..3], &[("chip", chip.as_bytes())]].concat())
            .unwrap();
    assert!(checked.file("bound.tsv").unwrap() == results.file("bound.tsv").unwrap());
    let check = checked.report().targets.as_ref().unwrap().factors[0].check.as_ref().unwrap();
    assert_eq!(
        [check.bound, check.predicted, check.agreeing].map(|count| count as usize),
        [chip.lines().count(), called.len(), called.len()]
    );
    assert!(check.average_precision > 0.8, "{check:?}");
}

#[test]
fn a_map_or_a_loop_strengthens_its_link_and_any_row_opens_its_locus() {
    let score = |files: &[usize]| {
        let files = Vec::from_iter(files.iter().map(|&at| EXAMPLE[at]));
        link_score(&with(PEAKS, None, &files).unwrap(), 204_900, "GENE4")
    };
    let [plain, looped, mapped] = [score(&[1]), score(&[1, 2]), score(&[1, 3])];
    assert!(looped > 4.0 * plain && mapped > 4.0 * plain, "{plain} {looped} {mapped}");

    let results = with(PEAKS, Some("GATA1"), &EXAMPLE).unwrap();
    let lanes =
        ["Hi-C", "Loops", "Links", "Peaks", "GATA1", "Genes"].map(|lane| format!(">{lane}</text>"));
    let html = results.file("report.html").unwrap();
    assert!(lanes.iter().all(|lane| html.contains(lane)) && html.contains("These are predictions"));
    let files = RunFiles { open: &|_, _| Some(Source::in_memory("contacts", MAP)), library: &[] };
    let report = report_of(&results);
    for key in ["links", "bound", "targets"] {
        let count = report.rows(key).unwrap().count;
        for row in [0, count / 2, count - 1] {
            let card = report.card_of_row(key, row, &files).unwrap().unwrap();
            assert!(
                [0, 3, 5].iter().all(|&lane| card.figures[0].svg.contains(&lanes[lane])),
                "{key} {row}"
            );
        }
        assert_eq!(report.card_of_row(key, count, &files).unwrap(), None);
    }
}

#[test]
fn activity_expression_and_the_kind_of_gene_count_and_genes_without_links_are_listed() {
    let peaks = [100_000, 140_000, 160_000, 200_000].map(|centre| peak(centre, 10.0)).concat();
    let genes = |kind: &str| {
        [
            gene("LEFT", "chr1", 100_000, kind),
            gene("RIGHT", "chr1", 200_000, "protein_coding"),
            gene("<b>LONE", "chr2", 9000, ""),
        ]
        .concat()
    };
    let run = |kind: &str, more: &[(&str, &[u8])]| {
        with(&peaks, None, &[&[("genes", genes(kind).as_bytes())], more].concat()).unwrap()
    };
    let goes_left = |results: &Results| {
        link_score(results, 139_900, "LEFT") > link_score(results, 139_900, "RIGHT")
    };
    let plain = run("protein_coding", &[]);
    assert!(plain.file("links.tsv").unwrap().starts_with("chrom\tstart\tend\tgene\tscore\t"));
    assert!(goes_left(&plain) && !goes_left(&run("processed_pseudogene", &[])));
    let lone = &rows(&plain, "unlinked_genes.tsv")[0];
    assert_eq!([&lone["gene"], &lone["reason"]], ["<b>LONE", "no peak on its chromosome"]);
    assert!(!plain.file("report.html").unwrap().contains("<b>LONE"));

    let silenced = run(
        "protein_coding",
        &[("expression", b"gene\tTPM\nLEFT\t0.1\nRIGHT\t30\nSTRAY\t4\nOTHER\t900\n")],
    );
    assert!(
        !goes_left(&silenced)
            && silenced.report().warnings.join(" ").contains("match no gene: \"STRAY\", \"OTHER\"")
    );
    let marks = [peak(100_000, 5.0), peak(140_000, 50.0), peak(200_000, 5.0)].concat();
    let marked = run("protein_coding", &[("activity", marks.as_bytes())]);
    let gain = |start| link_score(&marked, start, "RIGHT") / link_score(&plain, start, "RIGHT");
    assert!(gain(139_900) > 2.0 && gain(159_900) < 0.5, "{} {}", gain(139_900), gain(159_900));
}

#[test]
fn genes_of_another_assembly_are_refused_and_so_is_a_job_that_lacks_its_parts() {
    let random = &mut random(1, 0);
    let starts = Vec::from_iter((0..600).map(|_| random.random_range(100_000..9_000_000u64)));
    let others = (0..1500).map(|_| random.random_range(100_000..9_000_000));
    let peaks: String =
        starts.iter().copied().step_by(2).chain(others).map(|at| peak(at, 5.0)).collect();
    let run = |shift: u64, options: Value| {
        let genes: String =
            starts.iter().map(|at| gene(&format!("G{at}"), "chr1", at + shift, "")).collect();
        try_run("targets", &peaks, options, &[("g", genes.as_bytes())])
    };
    assert!(run(0, json!({"genes": "g"})).is_ok());
    assert_refused(run(64_620, json!({"genes": "g"})), &["another assembly", "chance alone"]);
    assert!(run(64_620, json!({"genes": "g", "trust-assembly": true})).is_ok());

    assert_refused(with(PEAKS, None, &[]), &["no genes", "no factor"]);
    assert_refused(with(PEAKS, Some("GATA1"), &EXAMPLE[1..2]), &["genome"]);
    assert_refused(with(PEAKS, Some("jaspar-fungi"), &EXAMPLE[..1]), &["limit of 50 motifs"]);
    assert_refused(with(&peaks, None, &EXAMPLE[1..2]), &["no gene lies on the chromosomes"]);
}

/// Equal scores share one threshold.
fn average_precision(mut cases: Vec<(f64, bool)>) -> f64 {
    cases.sort_by(|a, b| b.0.total_cmp(&a.0));
    let (mut seen, mut right, mut sum) = (0.0, 0.0, 0.0);
    for tied in cases.chunk_by(|a, b| a.0 == b.0) {
        let hits = tied.iter().filter(|case| case.1).count() as f64;
        (seen, right) = (seen + tied.len() as f64, right + hits);
        sum += hits * right / seen;
    }
    sum / right
}

#[test]
#[ignore = "needs ../shared/data"]
fn bound_peaks_are_predicted_better_than_by_summed_odds_times_signal() {
    let (genome, peers) = (data().read("human/hg19_chr20.2bit"), data().read("cells/peers.tsv"));
    let peers = String::from_utf8(peers).unwrap();
    let mut precisions = Vec::new();
    for cell in ["K562", "GM12878"] {
        let own = peers.lines().filter(|line| line.contains("\tsummed_odds_x_signal\t"));
        let sets = Vec::from_iter(own.filter_map(|line| {
            line.split('\t').nth(1)?.strip_prefix(cell)?.trim().split_once(' ')
        }));
        let library = Vec::from_iter(sets.iter().map(|set| set.1)).join(",");
        let open = data().read(&format!("cells/{cell}/DNase.narrowPeak.gz"));
        let bound = rows(&with(open, Some(&library), &[("genome", &genome)]).unwrap(), "bound.tsv");
        for (factor, id) in sets {
            let chip = gunzip(&data().read(&format!("cells/{cell}/{factor}.narrowPeak.gz")));
            let summit = |line: &str| {
                [1, 9]
                    .map(|at| line.split('\t').nth(at).unwrap().parse::<f64>().unwrap())
                    .iter()
                    .sum()
            };
            let summits: Vec<f64> = chip.lines().map(summit).collect();
            let case = |row: &Row| {
                let middle = number(row, "start").midpoint(number(row, "end"));
                (
                    number(row, "probability"),
                    summits.iter().any(|summit| (summit - middle).abs() <= 100.0),
                )
            };
            precisions.push(average_precision(
                bound.iter().filter(|row| row["motif_id"] == id).map(case).collect(),
            ));
        }
    }
    assert!(
        precisions.len() == 17 && precisions.iter().sum::<f64>() / 17.0 >= 0.42,
        "{precisions:?}"
    );
}

#[test]
#[ignore = "needs ../shared/data"]
fn links_agree_with_crispr_better_than_a_plain_abc_score() {
    let [peaks, genes, pairs] = ["K562_DNase.narrowPeak", "genes.gtf", "K562_crispr_pairs.tsv"]
        .map(|name| data().read(&format!("cells/enhancers/{name}.gz")));
    let results = with(peaks, None, &[("genes", &genes)]).unwrap();
    let landscape = &results.report().targets.as_ref().unwrap().landscape;
    let mut of_genes = BTreeMap::<&str, Vec<_>>::new();
    for link in &landscape.links {
        of_genes
            .entry(&landscape.genes[link.gene()].name)
            .or_default()
            .push((&landscape.peaks[link.peak()], link.score()));
    }
    let case = |line: &str| {
        let cells = Vec::from_iter(line.split('\t'));
        let [start, end] = [1, 2].map(|at| cells[at].parse::<u64>().unwrap());
        let own = of_genes
            .get(cells[3])
            .into_iter()
            .flatten()
            .filter(|(peak, _)| peak.start < end && start < peak.end);
        (own.fold(0.0, |sum, link| sum + link.1), cells[6] == "1")
    };
    let precision = average_precision(gunzip(&pairs).lines().skip(1).map(case).collect());
    assert!(landscape.peaks.len() == 202_266 && precision >= 0.46, "{precision}");
}
