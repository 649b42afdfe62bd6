//! `variants`: its reading of VCF and tables, its p-values, and its ranking of motifs.

use crate::support::*;
use motifold::internal::motifs::MotifFormat;
use motifold::internal::settings::FileKind;
use motifold::internal::{alphabet, random};
use motifold::sequences::Sequence;
use motifold::{Error, Results};
use rand::RngExt;
use serde_json::{Value, json};

const EXAMPLE: &[u8] = include_bytes!("../../assets/examples/simulated_variants.tsv.gz");
const YEAST: &[u8] = include_bytes!("../../assets/examples/sacCer3.2bit");
const HEADER: &str = "##fileformat=VCFv4.3\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n";
/// An E-box at 21 to 26, and one letter short of another at 47 to 52.
const GENOME: &str =
    ">chr1\nATTGCATAGCTAGGATCCTACACGTGATTAGCTAAGCTTAGGACTACACGAGTTAGCATCGATCGGATACGATTACAGGCTA\n";

fn number(row: &Row, column: &str) -> f64 {
    row[column].parse().unwrap()
}

fn library_of(ids: &[&str]) -> String {
    let chosen: Vec<_> = jaspar().into_iter().filter(|motif| ids.contains(&&*motif.id)).collect();
    assert_eq!(chosen.len(), ids.len());
    MotifFormat::Transfac.write(&chosen)
}

/// One motif in so many of JASPAR's vertebrates.
fn some_motifs(step: usize) -> String {
    MotifFormat::Transfac.write(&jaspar().into_iter().step_by(step).collect::<Vec<_>>())
}

fn in_genome(records: &str, mut options: Value) -> Result<Results, Error> {
    (options["genome"], options["library"], options["pvalue"]) =
        (json!("g"), json!("CACGTG"), json!(1));
    try_run(
        "variants",
        format!("{HEADER}{}", records.replace(' ', "\t")),
        options,
        &[("g", GENOME.as_bytes())],
    )
}

fn with_library(input: impl AsRef<[u8]>, library: &str, pvalue: f64, genome: &[u8]) -> Results {
    let options = json!({"library": "l", "genome": "g", "pvalue": pvalue, "least-change": 0});
    try_run("variants", input, options, &[("l", library.as_bytes()), ("g", genome)]).unwrap()
}

#[test]
fn snvs_indels_and_several_alts_are_scored_and_the_rest_is_counted() {
    let records = "1 23 loss C T . PASS .\n1 51 . a T,G,<DEL>,* . q10 .\n1 22 deletion AC A . . .\n\
        1 50 insertion G GTG . . .\n1 23 padded CGTG TGTG . . .\n1 30 breakend A A]2:5] . . .\n\
        1 5 wrong G T . . .\n2 5 elsewhere C T . . .\n";
    let results = in_genome(records, json!({})).unwrap();
    let found = rows(&results, "variants.tsv");
    let ids: Vec<&str> = found.iter().map(|row| &*row["id"]).collect();
    assert_eq!(ids, ["loss", "1:51:a>T", "1:51:a>G", "deletion", "insertion", "padded"]);
    let deltas: Vec<f64> = found.iter().map(|row| number(row, "delta")).collect();
    assert!(deltas[0] < -4.0 && deltas[1] > 4.0 && deltas[2].abs() < 0.1, "{deltas:?}");
    assert!(deltas[3] < -4.0 && deltas[4] > 4.0 && deltas[5] == deltas[0], "{deltas:?}");
    assert!(number(&found[0], "pvalue") < 0.01 && number(&found[2], "pvalue") > 0.02);

    let notices = results.report().warnings.join("\n");
    for part in [
        "2 structural variants",
        "1 allele without",
        "1 record whose FILTER",
        "1 variant whose REF disagrees",
        "\"wrong\", with \"G\" for \"C\"",
        "lacks (such as \"2\")",
    ] {
        assert!(notices.contains(part), "{part}: {notices}");
    }
    let pictures = &results.report().variants.as_ref().unwrap().pictures;
    let lost = &pictures.iter().find(|picture| picture.variant == 0).unwrap().sites[0].1;
    assert_eq!([&lost.reference.letters, &lost.alternative.letters], ["TACACGTGAT", "TACATGTGAT"]);
    assert_eq!((lost.alternative.start, lost.alternative.end), (4, 5));
}

#[test]
fn a_table_gives_what_a_vcf_does_however_it_is_saved() {
    let letters = &GENOME[6..GENOME.len() - 1];
    let row = |id, at: usize, removed, added| {
        format!("{id}\t{}\t{removed}\t{added}\t{}\n", &letters[..at], &letters[at + 1..])
    };
    let table =
        format!("id\tleft\tref\talt\tright\n{}{}", row("a", 22, "C", "T"), row("b", 22, "C", "-"));
    let deltas = |results: Results| -> Vec<String> {
        rows(&results, "variants.tsv").iter().map(|row| row["delta"].clone()).collect()
    };
    let expected = deltas(in_genome("1 23 a C T\n1 22 b AC A\n", json!({})).unwrap());
    let placed = "rsid,chr,position,ref,alt\na,1,23,C,T\nb,1,23,C,-\n";
    let options = json!({"library": "CACGTG", "pvalue": 1, "genome": "g"});
    assert_eq!(
        deltas(try_run("variants", placed, options, &[("g", GENOME.as_bytes())]).unwrap()),
        expected
    );
    for saved in saved_variously(&table).into_iter().chain([table.replace('\t', ",").into()]) {
        assert_eq!(inspect(&saved).unwrap().kind, FileKind::Variants);
        let options = json!({"library": "CACGTG", "pvalue": 1});
        assert_eq!(deltas(try_run("variants", saved, options, &[]).unwrap()), expected);
    }
}

#[test]
fn a_vcf_needs_no_header_and_its_genotypes_may_be_of_any_length() {
    let bare = inspect("chr1\t23\trs1\tC\tT\nchr1\t51\t.\tA\tT,G\n").unwrap();
    assert_eq!((bare.kind, bare.records), (FileKind::Variants, Some(3)));
    let cohort =
        format!("{HEADER}1\t23\ta\tC\tT\t.\t.\t.\tGT{}\n1\t51\tb\tA\tT\n", "\t0|1".repeat(600_000));
    assert_eq!(inspect(cohort).unwrap().records, Some(2));
    assert_eq!(inspect("chr1\t22\t23\tC\tT\nchr1\t50\t51\tA\tT\n").unwrap().kind, FileKind::Peaks);
}

#[test]
fn faults_are_refused_with_their_cause() {
    let refused =
        |records: &str, words: &[&str]| assert_refused(in_genome(records, json!({})), words);
    refused("1 23 a C T\n1 x b C T\n", &["line 4", "POS is \"x\""]);
    refused("1 23 a C\n", &["line 3", "5 columns"]);
    refused("1 23 a C Z\n", &["line 3", "ALT is \"Z\""]);
    refused("1 23 a C <DUP>\n", &["no variant to score", "1 structural variant"]);
    refused(
        "1 23 a C T\n1 1 b G C\n1 2 c G C\n1 900 d G C\n",
        &["wrong assembly", "2 variants whose REF"],
    );
    refused("1 1 b G A\n1 2 c G T\n1 3 d G T\n", &["ALT where REF should be"]);
    refused("7 1 b A G\n", &["genome lacks every chromosome", "\"7\""]);
    let effect = || json!({"columns": "effect=BETA"});
    assert_refused(in_genome("1 51 a A T,G . . BETA=1\n", effect()), &["line 3", "for 2 ALTs"]);
    assert_refused(
        in_genome("1 51 a A T . . AF=1\n", effect()),
        &["no variant has a value of \"BETA\""],
    );
    assert_refused(
        try_run("variants", format!("{HEADER}1\t23\ta\tC\tT\n"), json!({}), &[]),
        &["need a genome"],
    );
    assert_refused(try_run("variants", GENOME, json!({}), &[]), &["not variants"]);
    assert_refused(
        try_run("variants", "id\tleft\tref\talt\tright\na\tACGT\tC\t7\tACGT\n", json!({}), &[]),
        &["line 2", "\"7\""],
    );
    let many = format!("{HEADER}{}", "1\t23\ta\tC\tT\n".repeat(6000));
    let job = json!({"genome": "g", "pvalue": 1});
    assert_refused(
        try_run("variants", many, job, &[("g", GENOME.as_bytes())]),
        &["6,114,000 changes", "Lower the p-value"],
    );
}

#[test]
fn effects_come_from_an_info_field_and_names_stay_text() {
    let results =
        in_genome("1 51 <b>=x A T,G . . XBETA=9;BETA=0.5,.\n", json!({"columns": "effect=BETA"}))
            .unwrap();
    let effects: Vec<String> =
        rows(&results, "variants.tsv").iter().map(|row| row["effect"].clone()).collect();
    assert_eq!(effects, ["0.5", ""]);
    assert!(results.report().warnings.iter().any(|notice| notice.contains("not ranked")));
    assert!(!results.file("report.html").unwrap().contains("<b>=x"));
}

/// Random SNVs, or deletions of up to `longest` letters, as a VCF and as a table.
fn random_variants(chromosome: &Sequence, count: usize, longest: usize) -> [String; 2] {
    let (letters, random) = (chromosome.to_string().to_uppercase(), &mut random(7, 0));
    let mut files = [HEADER.to_owned(), "id\tleft\tref\talt\tright\n".into()];
    let places = std::iter::repeat_with(|| {
        (
            random.random_range(50..letters.len() - 100),
            random.random_range(1..4u8),
            random.random_range(0..=longest),
        )
    });
    for (at, step, removed) in
        places.filter(|(at, ..)| !letters[at - 50..at + 100].contains('N')).take(count)
    {
        let other =
            alphabet::decode(&[(alphabet::encode(letters.as_bytes()[at]).unwrap() + step) % 4]);
        let (end, alternative) =
            (at + 1 + removed, if removed == 0 { &other } else { &letters[at..=at] });
        let (left, reference, right) =
            (&letters[at - 50..at], &letters[at..end], &letters[end..end + 50]);
        files[0] += &format!("{}\t{}\t.\t{reference}\t{alternative}\n", chromosome.name(), at + 1);
        files[1] += &format!("v\t{left}\t{reference}\t{alternative}\t{right}\n");
    }
    files
}

/// Holds the listed changes to their expected number: in all, and for the worst motif.
fn assert_calibrated(genome: &[u8], chromosome: usize) {
    let chromosome = &motifold::sequences::read("genome", genome).unwrap().sequences[chromosome];
    let library = some_motifs(16);
    for (count, longest) in [(10_000, 0), (10_000, 8)] {
        for input in random_variants(chromosome, count, longest) {
            let results = with_library(input, &library, 0.01, genome);
            let found = results.report().variants.as_ref().unwrap();
            let changes = || found.variants.iter().flat_map(|variant| &variant.changes);
            for level in [0.01, 0.001] {
                let listed = changes().filter(|change| change.pvalue() <= level).count();
                let ratio = listed as f64 / (level * (count * found.motifs.len()) as f64);
                println!(
                    "{}, deletions to {longest}, p ≤ {level}: {ratio:.2} times the expected",
                    results.report().inputs[0].summary
                );
                assert!((0.8..1.2).contains(&ratio), "{ratio}");
            }
            let of_motif = |motif| changes().filter(|change| change.motif() == motif).count();
            let most = (0..found.motifs.len()).map(of_motif).max().unwrap();
            assert!(most < 150, "{most} where 100 are expected");
        }
    }
}

#[test]
fn pvalues_are_calibrated_on_random_variants_in_yeast() {
    assert_calibrated(YEAST, 3);
}

#[test]
#[ignore = "needs ../shared/data"]
fn pvalues_are_calibrated_on_random_variants_in_human_dna() {
    assert_calibrated(&data().read("human/hg19_chr20.2bit"), 0);
}

fn standing(results: &Results) -> Vec<String> {
    let ranked = rows(results, "variant_motifs.tsv");
    let stands = |row: &&Row| number(row, "qvalue") < 0.05 && row["explained_by"].is_empty();
    ranked.iter().filter(stands).map(|row| row["motif_name"].clone()).collect()
}

#[test]
fn the_example_is_explained_by_its_motif_alone() {
    let results = try_run("variants", EXAMPLE, json!({}), &[]).unwrap();
    assert_eq!(standing(&results), ["CTCF"]);
}

#[test]
fn effects_that_follow_gc_or_are_measured_many_times_explain_nothing() {
    let (text, library) = (gunzip(EXAMPLE), some_motifs(16));
    let findings = (0..8).filter(|&seed| {
        let (random, mut table) =
            (&mut random(seed, 0), "id\tleft\tref\talt\tright\teffect\n".to_owned());
        for line in text.lines().skip(1) {
            let cells: Vec<&str> = line.split('\t').collect();
            let strong = |cell: &str| f64::from(u8::from("GC".contains(cell)));
            let effect = strong(cells[3]) - strong(cells[2]) + random.random::<f64>();
            table += &format!("{}\t{effect}\n", cells[..5].join("\t")).repeat(6);
        }
        !standing(&with_library(table, &library, 1e-3, b"")).is_empty()
    });
    assert!(findings.count() <= 1);
}

/// The chance that a variant with a positive effect has a larger delta than one with a negative.
fn auroc(found: &[Row]) -> f64 {
    let deltas = |sign: f64| -> Vec<f64> {
        found
            .iter()
            .filter(|row| sign * number(row, "effect") > 0.0)
            .map(|row| number(row, "delta"))
            .collect()
    };
    let (up, down) = (deltas(1.0), deltas(-1.0));
    let wins =
        up.iter().flat_map(|a| down.iter().map(move |b| f64::from(a.total_cmp(b) as i8 + 1)));
    wins.sum::<f64>() / (2 * up.len() * down.len()) as f64
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_direction_of_strain_differences_is_told_as_well_as_by_plain_occupancy() {
    for (set, motif, peer) in [("SPI1", "MA0080.7", 0.719), ("CEBPB", "MA0466.4", 0.652)] {
        let input = data().read(&format!("variants/{set}_mouse_strains.tsv.gz"));
        let found =
            auroc(&rows(&with_library(input, &library_of(&[motif]), 1.0, b""), "variants.tsv"));
        println!("{set}: AUROC {found:.4}");
        // The peer's figure has three decimals.
        assert!(found >= peer - 0.0005, "{set}: {found}");
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn ctcf_and_ets_explain_dnase_qtls_and_the_tert_mutations_gain_an_ets_site() {
    let is_ets = |name: &str| {
        ["ET", "EL", "GABP", "SPI", "ERG", "FLI", "FEV", "ERF"]
            .iter()
            .any(|start| name.to_uppercase().starts_with(start))
    };
    let qtls =
        try_run("variants", data().read("variants/dsQTL_LCL.tsv.gz"), json!({}), &[]).unwrap();
    let first = standing(&qtls);
    assert!(first[0] == "CTCF" && first[..5].iter().any(|name| is_ets(name)), "{first:?}");

    let all = gunzip(&data().read("variants/satmut_MPRA.tsv.gz"));
    let is_kept = |line: &&str| line.starts_with("id") || line.starts_with("TERT-GBM:");
    let tert = try_run(
        "variants",
        all.lines().filter(is_kept).collect::<Vec<_>>().join("\n"),
        json!({}),
        &[],
    )
    .unwrap();
    let found = rows(&tert, "variants.tsv");
    for id in ["TERT-GBM:125:G>A", "TERT-GBM:147:G>A"] {
        let gain = found.iter().find(|row| row["id"] == id && number(row, "delta") > 0.0).unwrap();
        assert!(is_ets(&gain["motif_name"]), "{gain:?}");
    }
}

/// The damaged last row would be refused if the job got that far.
#[test]
fn a_list_that_would_be_too_long_is_refused_by_the_first_variants() {
    let letters = random_dna(1_000_000, 1);
    let row = |at: usize| {
        let around = &letters[at % 999_000..][..21];
        let other = if &around[10..11] == "A" { "C" } else { "A" };
        format!("{at}\t{}\t{}\t{other}\t{}\n", &around[..10], &around[10..11], &around[11..])
    };
    let rows: String = (0..2_000_000).map(row).collect();
    let table = format!("id\tleft\tref\talt\tright\n{rows}last\tAC\t?\n");
    let options = json!({"library": "l", "pvalue": 0.5, "least-change": 0});
    let refused = try_run("variants", table, options, &[("l", some_motifs(100).as_bytes())]);
    assert_refused(refused, &["variants would be listed", "--pvalue 0.01 would fit"]);
}
