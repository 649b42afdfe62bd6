//! Damaged and ill-meant files.

use crate::support::*;
use motifold::internal::motifs::MotifFormat;
use motifold::internal::simulate::planted;
use motifold::internal::{Motif, random};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;
use serde_json::json;

const GENOME: &[u8] = b">chr1\nACGTTGCAACGTTGCAACGT\nNNacgtTGCAACGTTGCAAC\n>chr2\nACGT\n";
const PEAKS: &[u8] =
    b"chr1\t2\t30\tp\t5\t.\t2.5\t-1\t-1\t10\nchr2\t1\t2\tq\t5\t.\t3.5\t-1\t-1\t0\n";
const FAI: &[u8] = b"chr1\t40\t6\t20\t21\nchr2\t4\t54\t4\t5\n";

fn two_bit() -> Vec<u8> {
    let words =
        |words: &[u32]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<u8>>();
    [
        words(&[0x1A41_2743, 0, 1, 0]),
        b"\x04chr1".into(),
        words(&[25, 40, 1, 20, 2, 1, 22, 4, 0]),
        vec![0x9C; 10],
    ]
    .concat()
}

fn samples() -> Vec<Vec<u8>> {
    let motifs = &jaspar()[..2];
    let texts = [
        "@a\nACGTACGT\n+\nIIIIIIII\n@b\nAC\n+\nII\n",
        "LOCUS x\nORIGIN\n 1 acgtacgtac gt\n//\n",
        "chr1:1-20\nchr2:1-3\n",
        "chr\tstart\tend\tlength\tsummit\tfold_enrichment\nchr1\t2\t30\t29\t4\t1,5\n",
        ">hg19_chr1_1_4_-\nACGT\n>chr1:1-5(-)\nACGT\n",
        ">MA0004 A 1\naCACGTGa\n>MA0004 A 2\nCACGTT\n",
        "TF Name\tX\nMotif\tM1\nPos\tA\tC\tG\tT\n1\t0.1\t0.2\t0.3\t0.4\n2\t1\t0\t0\t0\n",
        ">m\n0.2 -0.04 -0.7 0.3\n0.6 0.2 -1.1 -0.3\n",
        "fixedStep chrom=chr1 start=1 step=5 span=5\n1\n3\n7\n",
        "#chromsize: chr1 90000\n.\tchr1\t6000\tchr1\t70000\t+\t-\n.\tchr1\t9000\tchr1\t9100\t+\t-\n",
        "chrom\tstart\tend\tx\ty\tz\nchr1\t0\t10\t0.5\t1\t2\n",
        "A 0.3\nC 0.2\nG 0.2\nT 0.3\n",
        "<?xml version='1.0'?>\n<STREME><motif id='a' nsites='3'><pos A='1' C='0' G='0' T='0'/></motif></STREME>",
    ];
    let binary = [
        GENOME.into(),
        PEAKS.into(),
        FAI.into(),
        two_bit(),
        gzip(GENOME),
        [1u64, 30, 20].map(u64::to_le_bytes).concat(),
    ];
    (texts
        .map(Vec::from)
        .into_iter()
        .chain(MotifFormat::ALL.map(|format| format.write(motifs).into()))
        .chain(binary)
        .chain(crate::contact_files::layouts().into_iter().map(Vec::from)))
    .collect()
}

fn mutated() -> impl Strategy<Value = Vec<u8>> {
    let tokens = [
        "\n",
        "\t",
        " ",
        ">",
        "-",
        ",",
        "0",
        "é",
        "\"",
        "1e308",
        "99999999999",
        "18446744073709551615",
        "//",
        "\0",
        ":",
    ];
    let insert = prop_oneof![
        prop::sample::select(tokens.to_vec()).prop_map(Vec::from),
        prop::collection::vec(any::<u8>(), 0..3)
    ];
    let edits = prop::collection::vec(
        (any::<Index>(), prop_oneof![4 => 0usize..3, 1 => 0usize..400], insert),
        1..4,
    );
    (prop::sample::select(samples()), edits).prop_map(|(mut bytes, edits)| {
        for (place, removed, inserted) in edits {
            let at = place.index(bytes.len() + 1);
            bytes.splice(at..bytes.len().min(at + removed), inserted);
        }
        bytes
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]
    #[test]
    fn a_mutated_file_in_any_role_is_read_or_refused(file in mutated()) {
        let scan = |input: &[u8], library: &str, files: &[(&str, &[u8])]| {
            let options = json!({"genome": "g", "library": library, "pvalue": 0.3, "mask-lowercase": true});
            // As a file, since typed letters are first sought among the names of JASPAR.
            let motif: &[u8] = b">m\nA [9 0]\nC [0 9]\nG [0 0]\nT [0 0]\n";
            let files = [files, &[("AC", motif)]].concat();
            try_run("scan", input, options, &files).and_then(|results| results.file("sites.gff3")).err()
        };
        let errors = [
            inspect(&file).err(),
            scan(&file, "AC", &[("g", GENOME)]),
            scan(PEAKS, "AC", &[("g", &file)]),
            scan(PEAKS, "AC", &[("g", GENOME), ("g.fai", &file)]),
            scan(GENOME, "m", &[("m", &file)]),
        ];
        for error in errors.into_iter().flatten() {
            prop_assert!(error.is_refusal() && error.to_string().contains(": "), "{}", error);
        }
    }
}

#[test]
fn the_samples_are_sound_before_they_are_mutated() {
    samples().iter().for_each(|sample| assert!(inspect(sample).unwrap().records > Some(0)));
}

#[test]
fn bombs_and_oversized_requests_are_refused() {
    let member = gzip(&vec![b'A'; 1 << 20]);
    let bomb = [gzip(b">a\n"), member.repeat(5000)].concat();
    assert_refused(try_run("analyze", &bomb, json!({}), &[]), &["times its size"]);
    assert_refused(inspect(&bomb), &["times its size"]);
    let wide = "chr1\t0\t90000000\n".repeat(3);
    assert_refused(
        try_run("scan", wide, json!({"genome": "never opened"}), &[]),
        &["limit", "200,000,000 letters"],
    );
    let mut huge_count = two_bit();
    huge_count[8..12].fill(0xFF);
    assert_refused(inspect(huge_count), &["limit"]);
    assert_refused(
        read_motifs("<!DOCTYPE MEME [<!ENTITY a 'aaaa'>]>\n<MEME>&a;</MEME>"),
        &["entities"],
    );
}

#[test]
fn names_stay_text_in_every_output() {
    let (markup, formula) = ("<img src=x onerror=alert(1)>", "=1+1");
    let matrix = pattern("TGACTCAGCA");
    let library = MotifFormat::Jaspar.write(&[Motif::new(formula, markup, matrix.clone(), 20.0)]);
    let input = fasta(&planted((100, 100), &matrix, |_, _| Some(45), &mut random(1, 0)))
        .replace(">s", ">@SUM(A1)<b>");
    for (analysis, input) in [("analyze", &input), ("scan", &input), ("compare", &library)] {
        let results = try_run(
            analysis,
            input,
            json!({"library": "<b>.txt"}),
            &[("<b>.txt", library.as_bytes())],
        )
        .unwrap();
        let html = results.file("report.html").unwrap();
        assert!(!html.contains("<img") && !html.contains("<b>") && html.contains("&lt;img src=x"));
        for name in results
            .file_names()
            .iter()
            .filter(|name| [".tsv", ".bed", ".gff3"].iter().any(|kind| name.ends_with(kind)))
        {
            let text = results.file(name).unwrap();
            assert!(text.split(['\t', '\n']).all(|cell| !cell.starts_with(['=', '@'])), "{name}");
        }
    }
}
