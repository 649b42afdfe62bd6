//! Peaks on genomes: the common assemblies, accessions, and what is said where the two disagree.

use crate::support::*;
use motifold::internal::input::assemblies::offered;
use motifold::internal::input::settings::Interpretation;
use motifold::internal::runtime::Memory;
use motifold::{Error, Results};
use serde_json::json;

const YEAST: &[u8] = include_bytes!("../../assets/examples/sacCer3.2bit");

fn scan(peaks: &str, genome: &[u8]) -> Result<Results, Error> {
    let options = json!({"genome": "g", "library": "TGASTCA", "pvalue": 1e-3});
    try_run("scan", peaks, options, &[("g", genome)])
}

/// Chromosomes of nothing but T, as 2bit. They share their letters, which keeps the file small.
fn two_bit(chromosomes: &[(&str, u32)]) -> Vec<u8> {
    let words = |words: [u32; 4]| words.into_iter().flat_map(u32::to_le_bytes);
    let mut file: Vec<u8> = words([0x1A41_2743, 0, chromosomes.len() as u32, 0]).collect();
    let first = 16 + chromosomes.iter().map(|(name, _)| name.len() as u32 + 5).sum::<u32>();
    for (index, (name, _)) in (0..).zip(chromosomes) {
        file.push(name.len() as u8);
        file.extend(name.bytes().chain((first + 16 * index).to_le_bytes()));
    }
    file.extend(chromosomes.iter().flat_map(|&(_, length)| words([length, 0, 0, 0])));
    let longest = chromosomes.iter().map(|chromosome| chromosome.1).max().unwrap();
    file.resize(file.len() + longest as usize / 4 + 1, 0);
    file
}

fn fitting(peaks: &str) -> Vec<String> {
    let settings = Interpretation::among(&Default::default()).unwrap();
    let all = offered(&Memory::new(&[("p", peaks.as_bytes())]), Some("p"), &settings).unwrap();
    assert_eq!(all.len(), 13);
    all.into_iter().take_while(|one| one.misfits.is_none()).map(|one| one.id).collect()
}

#[test]
fn the_assemblies_that_hold_the_peaks_come_first() {
    for (peaks, expected) in [
        ("chr1\t249000000\t249000100\nchr22\t100\t200\n", &["hg19"][..]),
        ("17\t83000000\t83000100\n22\t100\t200\n", &["hg38", "hs1"]),
        ("chr1\t196000000\t196000100\nchr17\t95000000\t95000100\n", &["mm9"]),
        ("chr1\t270000000\t270000100\n", &["rn6"]),
        ("chr25\t100\t200\n", &["danRer11"]),
        ("2L\t100\t200\nX\t100\t200\n", &["dm6"]),
        ("Chr1\t100\t200\nChrC\t100\t200\n", &["TAIR10"]),
        ("NC_000001.10\t100\t200\n", &["hg19"]),
        ("CM000663.2\t100\t200\n", &["hg38"]),
        ("scaffold_9\t100\t200\n", &[]),
    ] {
        assert_eq!(fitting(peaks), expected, "{peaks}");
    }
    assert_eq!(fitting("chrXVI\t100\t200\nchrIV\t1500000\t1500100\n")[0], "sacCer3");
    assert_eq!(fitting("V\t20000000\t20000100\nII\t100\t200\n")[0], "ce11");
}

#[test]
fn accessions_stand_for_their_chromosomes_on_either_side() {
    let sites = |peaks: &str| scan(peaks, YEAST).unwrap().file("sites.tsv").unwrap();
    let named = sites("chrVII\t100000\t140000\nchrXII\t100000\t140000\n");
    assert!(named.contains("chrVII") && named.contains("chrXII"));
    for [seven, twelve] in [["NC_001139.9", "NC_001144.5"], ["BK006941.2", "ref|NC_001144|"]] {
        assert_eq!(sites(&format!("{seven}\t100000\t140000\n{twelve}\t100000\t140000\n")), named);
    }
    let genome = two_bit(&[("NC_003070.9", 30_427_671)]);
    assert!(inspect(&genome).unwrap().summary.ends_with("Arabidopsis TAIR10"));
    let warnings = report_of(&scan("Chr1\t100\t200\n", &genome).unwrap()).warnings.join(" ");
    assert!(warnings.contains("\"Chr1\" to \"NC_003070.9\""), "{warnings}");
}

#[test]
fn other_names_are_told_from_another_assembly() {
    assert_refused(
        scan("contig_1\t100\t200\n", YEAST),
        &["chromosome names differ", "\"contig_1\"", "the genome has \"chrI\"", "Rename"],
    );
    assert_refused(
        scan("chr1\t249000000\t249000100\nchr22\t100\t200\n", YEAST),
        &["build is probably wrong", "genome is yeast sacCer3", "would fit human hg19."],
    );
    assert_refused(scan("chr2L\t100\t200\n", YEAST), &["build is probably wrong", "fit fly dm6"]);
    // The positions would fit, and only the accession tells.
    assert_refused(scan("NC_003279.8\t100\t200\n", YEAST), &["another assembly", "fit worm ce11"]);
    let chr21 = two_bit(&[("chr21", 46_709_983)]);
    assert!(scan("NC_000021.9\t100\t200\n", &chr21).is_ok());
    assert_refused(
        scan("NC_000021.8\t100\t200\n", &chr21),
        &["genome is human hg38", "would fit human hg19"],
    );
    assert_refused(scan("chr3\t100\t200\n", &chr21), &["only a part of its assembly"]);
    assert_refused(scan("chrIII\t100\t200\n", &chr21), &["chromosome names differ", "aligned to"]);
}

#[test]
fn peaks_of_a_smaller_genome_do_not_pass_without_a_word() {
    let names = ["chrI", "chrII", "chrIII", "chrIV", "chrV"];
    let lengths = [15_072_434, 15_279_421, 13_783_801, 17_493_829, 20_924_180];
    let worm = two_bit(&names.into_iter().zip(lengths).collect::<Vec<_>>());
    let warnings = |start: u32| {
        let peaks = names.map(|name| format!("{name}\t{start}\t{}\n", start + 100)).concat();
        report_of(&scan(&peaks, &worm).unwrap()).warnings.join(" ")
    };
    assert!(warnings(200_000).contains("The genome is worm ce11. The peaks would fit yeast"));
    assert!(!warnings(9_000_000).contains("would fit"));
}

#[test]
#[ignore = "needs ../shared/data"]
fn real_peaks_find_their_assembly() {
    let data = data();
    let text = |path: &str| String::from_utf8(data.read(path)).unwrap();
    let sites = |path| scan(&text(path), YEAST).unwrap().file("sites.tsv").unwrap();
    assert_eq!(sites("untidy/ncbi_chr.bed"), sites("untidy/ref.bed"));
    assert_eq!(fitting(&text("untidy/ref.bed"))[0], "sacCer3");
    assert_eq!(fitting(&gunzip(&data.read("human/CTCF.bed.gz")))[0], "hg19");
    assert!(inspect(data.read("human/hg19_chr20.2bit")).unwrap().summary.ends_with("human hg19"));
}

#[test]
fn pyfaidx_may_index_a_fasta_with_no_final_newline() {
    let (fasta, index) = (">a\nACGTACGT\nACG\n>b\nTGACTCA", "a\t11\t3\t8\t9\nb\t7\t19\t7\t7\n");
    assert_eq!(inspect(index).unwrap().format, "FASTA index");
    let options = json!({"genome": "g", "library": "TGACTCA", "pvalue": 1e-4, "width": 10});
    let files = [("g", fasta.as_bytes()), ("g.fai", index.as_bytes())];
    let results = try_run("scan", "b\t0\t7\n", options, &files).unwrap();
    assert!(report_of(&results).inputs[1].summary.contains("indexed FASTA"));
    assert_eq!(rows(&results, "sites.tsv")[0]["matched_sequence"], "TGACTCA");
}
