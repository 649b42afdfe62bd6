//! Variants as association studies and annotators write them, and indels in repeats.

use crate::support::*;
use motifold::Error;
use serde_json::json;

const COUNT: usize = 24;

struct Snv {
    position: usize,
    reference: char,
    alternative: char,
    effect: f64,
    /// The allele that a study reports on, the other one, and the effect of the first.
    tested: (char, char, f64),
}

fn complement(letter: char) -> char {
    ['T', 'G', 'C', 'A']["ACGT".find(letter).unwrap()]
}

fn letters() -> String {
    random_dna(4000, 5)
}

fn table(header: &str, row: impl Fn(&Snv) -> String) -> String {
    let letters = letters();
    let line = |n: usize| {
        let (position, effect) = (200 + 150 * n, n as f64 - 11.5);
        let reference = letters.as_bytes()[position - 1] as char;
        let alternative = "ACGT".chars().filter(|&letter| letter != reference).nth(n % 3).unwrap();
        let tested = [(alternative, reference, effect), (reference, alternative, -effect)][n % 2];
        row(&Snv { position, reference, alternative, effect, tested }).replace(' ', "\t") + "\n"
    };
    header.replace(' ', "\t") + &(0..COUNT).map(line).collect::<String>()
}

fn scored(
    letters: &str,
    input: &str,
    columns: &str,
    wanted: &[&str],
) -> Result<Vec<Vec<String>>, Error> {
    let options = json!({"genome": "g", "library": "GGAAGGAA", "pvalue": 1, "columns": columns});
    let results =
        try_run("variants", input, options, &[("g", format!(">chr1\n{letters}\n").as_bytes())])?;
    Ok(rows(&results, "variants.tsv")
        .iter()
        .map(|row| wanted.iter().map(|&name| row[name].clone()).collect())
        .collect())
}

#[test]
fn an_effect_follows_its_allele_and_the_genome_tells_which_is_ref() {
    let read = |input: &str, columns: &str| {
        scored(&letters(), input, columns, &["pos", "ref", "alt", "delta", "effect"])
    };
    let plain = table("chrom pos ref alt effect\n", |v| {
        format!("1 {} {} {} {}", v.position, v.reference, v.alternative, v.effect)
    });
    let expected = read(&plain, "").unwrap();
    assert_eq!(expected.len(), COUNT);
    type Row = fn(&Snv) -> String;
    let shapes: [(&str, &str, Row); 8] = [
        ("#CHROM POS ID REF ALT A1 TEST BETA\n", "", |v| {
            let site =
                format!("1 {} . {} {} {}", v.position, v.reference, v.alternative, v.tested.0);
            format!("{site} ADD {}\n{site} AGE 99", v.tested.2)
        }),
        ("CHROM GENPOS ALLELE0 ALLELE1 A1FREQ BETA\n", "", |v| {
            format!("1 {} {} {} 0.2 {}", v.position, v.tested.1, v.tested.0, v.tested.2)
        }),
        ("CHR POS Allele1 Allele2 AF_Allele2 BETA\n", "", |v| {
            format!("1 {} {} {} 0.2 {}", v.position, v.tested.1, v.tested.0, v.tested.2)
        }),
        ("MarkerName Allele1 Allele2 Effect\n", "", |v| {
            format!("1:{} {} {} {}", v.position, v.tested.0, v.tested.1, v.tested.2).to_lowercase()
        }),
        ("CHR BP A1 A2 OR\n", "", |v| {
            format!("1 {} {} {} {:e}", v.position, v.tested.0, v.tested.1, v.tested.2.exp())
        }),
        ("variant_id slope\n", "effect=slope", |v| {
            format!("chr1_{}_{}_{}_b38 {}", v.position, v.reference, v.alternative, v.effect)
        }),
        ("chrom pos ref alt strand effect\n", "", |v| match v.tested.0 == v.reference {
            true => format!(
                "1 {} {} {} - {}",
                v.position,
                complement(v.reference),
                complement(v.alternative),
                v.effect
            ),
            false => format!("1 {} {} {} + {}", v.position, v.reference, v.alternative, v.effect),
        }),
        (
            "##fileformat=VCFv4.2\n#CHROM POS ID REF ALT QUAL FILTER INFO FORMAT trait\n",
            "effect=ES",
            |v| {
                format!(
                    "1 {} . {} {} . . . SE:ES 0.1:{}",
                    v.position, v.reference, v.alternative, v.effect
                )
            },
        ),
    ];
    for (header, columns, row) in shapes {
        assert_eq!(read(&table(header, row), columns).unwrap(), expected, "{header}");
    }

    let doubtful = table("chrom pos ref alt minor effect\n", |v| {
        format!("1 {} {} {} {} {}", v.position, v.reference, v.alternative, v.tested.0, v.tested.2)
    });
    assert_refused(read(&doubtful, ""), &["allele in minor", "effect_allele=5"]);
    assert_eq!(read(&doubtful, "effect_allele=minor").unwrap(), expected);
    let bracketed = table("chrom pos ref alt A1 beta\n", |v| {
        format!(
            "1 {} {} {} {2} {}",
            v.position,
            v.reference,
            v.alternative,
            if v.effect < 5.0 { "(1.5)" } else { "1.5" }
        )
    });
    assert_refused(read(&bracketed, ""), &["line 2", "no number"]);
    let turned = table("chrom pos ref alt\n", |v| {
        format!("1 {} {} {}", v.position, complement(v.reference), complement(v.alternative))
    });
    assert_refused(read(&turned, ""), &["minus strand"]);
}

#[test]
fn a_table_needs_no_header_where_alleles_follow_their_position() {
    let read =
        |input: String| scored(&letters(), &input, "", &["pos", "ref", "alt", "delta"]).unwrap();
    let expected =
        read(table("", |v| format!("1 {} . {} {}", v.position, v.reference, v.alternative)));
    let shapes: [fn(&Snv) -> String; 5] = [
        |v| format!("chr1 {} {} {} v{0}", v.position, v.reference, v.alternative),
        |v| format!("chr1 {} {} {} {}", v.position - 1, v.position, v.reference, v.alternative),
        |v| format!("1 {0} {0} {1}/{2} +", v.position, v.reference, v.alternative),
        |v| format!("1 rs{0} 0 {0} {1} {2}", v.position, v.tested.0, v.tested.1),
        |v| format!("chr1:g.{}{}>{}", v.position, v.reference, v.alternative),
    ];
    for (number, row) in shapes.into_iter().enumerate() {
        assert_eq!(read(table("", row)), expected, "shape {number}");
    }
}

#[test]
fn an_indel_has_one_score_anywhere_in_its_repeat() {
    // Twenty units, at 301 to 380, hold 19 sites.
    let letters = format!("{}C{}T{}", random_dna(299, 1), "GGAA".repeat(20), random_dna(300, 2));
    let vcf = "1\t300\t.\tCGGAA\tC\n1\t341\t.\tGGAAG\tG\n1\t376\t.\tAGGAA\tA\n";
    let maf = "Chromosome\tStart_Position\tEnd_Position\tReference_Allele\tTumor_Seq_Allele2\n1\t321\t324\tGGAA\t-\n1\t320\t321\t-\tGGAA\n";
    let deltas =
        [vcf, maf].map(|input| scored(&letters, input, "", &["delta"]).unwrap()).concat().concat();
    let sites = [18.0, 18.0, 18.0, 18.0, 20.0f64];
    assert_eq!(deltas.len(), sites.len());
    for (delta, sites) in deltas.iter().zip(sites) {
        assert!(
            (delta.parse::<f64>().unwrap() - (sites / 19.0).log2()).abs() < 0.002,
            "{deltas:?}"
        );
    }
}

#[test]
fn a_bgzip_file_needs_its_last_block() {
    let block = |text: &str| {
        let mut encoder = flate2::GzBuilder::new()
            .extra(*b"BC\x02\0\0\0")
            .write(Vec::new(), flate2::Compression::default());
        std::io::Write::write_all(&mut encoder, text.as_bytes()).unwrap();
        encoder.finish().unwrap()
    };
    let cut = block("chr1\t23\trs1\tC\tT\n");
    let end = b"\x1F\x8B\x08\x04\0\0\0\0\0\xFF\x06\0BC\x02\0\x1B\0\x03\0\0\0\0\0\0\0\0\0";
    assert_eq!(inspect([&cut[..], end].concat()).unwrap().records, Some(1));
    assert_refused(inspect(cut), &["truncated", "bgzip"]);
    assert_refused(inspect(gzip(b"BCF\x02\x02\0\0")), &["BCF", "bcftools view"]);
}
