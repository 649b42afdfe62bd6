//! The typed public interface, as a program that imports the crate sees it.

use crate::support::{assert_refused, rows, try_run};
use motifold::contacts::ContactFile;
use motifold::internal::simulate::random_sequence;
use motifold::internal::{alphabet, random};
use motifold::motifs::{self, Matrix, Motif, MotifFormat, Orientation};
use motifold::scanner::{Background, Scanner, Strand};
use motifold::sequences::{self, Sequence};
use serde_json::json;
use std::io::Cursor;

#[test]
fn the_scanner_finds_the_sites_of_a_scan_also_across_its_pieces() {
    let mut letters = alphabet::decode(&random_sequence(600_000, |_| 0.5, &mut random(1, 0)));
    letters.replace_range((1 << 18) - 4..(1 << 18) + 4, "TGTTTACA");
    letters.replace_range(1 << 19..(1 << 19) + 8, "TGTAAACA");
    letters.replace_range(1000..1500, &"N".repeat(500));
    let sequence = Sequence::new("s", &letters).unwrap();
    let mut library = motifs::bundled("jaspar-fungi").unwrap()[..12].to_vec();
    library.push(Motif::new("fox", "", Matrix::from_pattern("TGTTTACA").unwrap(), 20.0));
    let text = MotifFormat::Jaspar.write(&library);
    let library = motifs::read("l", text.as_str()).unwrap().motifs;

    let sites = Scanner::new(&library, Background::UNIFORM, 1e-4).unwrap().scan(&sequence);
    let fasta = sequences::write_fasta(&[sequence]);
    let results =
        try_run("scan", fasta, json!({"library": "l"}), &[("l", text.as_bytes())]).unwrap();
    let expected = rows(&results, "sites.tsv");
    assert_eq!(sites.len(), expected.len());
    for (site, row) in sites.iter().zip(expected) {
        assert_eq!(library[site.motif].id, row["motif_id"]);
        assert_eq!(
            format!("{} {}", site.span.start + 1, site.span.end),
            format!("{} {}", row["start"], row["stop"])
        );
        assert_eq!(site.strand == Strand::Forward, row["strand"] == "+");
        assert_eq!(format!("{:.2}", site.bits), row["score"]);
        assert!((site.pvalue / row["p-value"].parse::<f64>().unwrap() - 1.0).abs() < 0.01);
    }
    for start in [(1 << 18) - 4, 1 << 19] {
        assert!(sites.iter().any(|site| site.motif == 12 && site.span.start == start));
    }
}

#[test]
fn the_scanner_refuses_what_it_cannot_score() {
    let scanner = |counts: Vec<[f64; 4]>, sites, gc, pvalue| {
        Scanner::new(
            &[Motif::new("m", "", Matrix::from_counts(counts), sites)],
            Background::with_gc(gc),
            pvalue,
        )
    };
    let column = [9.0, 1.0, 0.0, 0.0];
    for counts in [vec![], vec![column; 101], vec![[9.0, -1.0, 0.0, 0.0]], vec![[f64::INFINITY; 4]]]
    {
        assert_refused(scanner(counts, 10.0, 0.5, 0.01), &["\"m\" cannot be scored"]);
    }
    for sites in [0.0, f64::NAN, 1e300] {
        assert_refused(scanner(vec![column], sites, 0.5, 0.01), &["number of sites"]);
    }
    assert_refused(scanner(vec![column], 10.0, f64::NAN, 0.01), &["background"]);
    assert_refused(scanner(vec![column], 10.0, 0.5, 0.0), &["p-value"]);
    let (scanner, empty) =
        (scanner(vec![column], 10.0, 0.5, 1.0).unwrap(), Sequence::new("e", "").unwrap());
    assert!(scanner.scan(&empty).is_empty());
    assert_eq!(scanner.scan(&Sequence::new("a", "ANc").unwrap()).len(), 4);
}

#[test]
fn sequences_read_back_as_they_were_written() {
    let written = [("a", "ACGTN".repeat(50)), ("chr1:0-3", "ggu".into())]
        .map(|(name, letters)| Sequence::new(name, &letters).unwrap());
    assert_eq!(sequences::read("x", sequences::write_fasta(&written)).unwrap().sequences, written);
    assert_eq!(written[1].to_string(), "GGT");
    assert_refused(Sequence::new("a", "AC-é"), &["\"-\" at position 3"]);
    assert_refused(sequences::read("x.fa", ">a\nACGTACGTACGTACGT\nAC?T\n"), &["x.fa, line 3"]);
}

#[test]
fn motifs_read_back_in_every_format_and_a_doubtful_matrix_is_refused() {
    let known = &motifs::bundled("jaspar-plants").unwrap()[..20];
    for format in
        [MotifFormat::Meme, MotifFormat::Jaspar, MotifFormat::Transfac, MotifFormat::Homer]
    {
        let read = motifs::read("x", format.write(known)).unwrap().motifs;
        let cells = |all: &[Motif]| {
            all.iter().flat_map(|motif| motif.matrix.columns().concat()).collect::<Vec<_>>()
        };
        let (before, after) = (cells(known), cells(&read));
        assert_eq!(before.len(), after.len());
        assert!(before.iter().zip(after).all(|(a, b)| (a - b).abs() < 0.005), "{format:?}");
    }
    let square = "0 9 0 0\n0 0 9 0\n0 0 0 9\n9 0 0 0\n";
    assert_refused(motifs::read("x", square), &["4 x 4"]);
    let consensus =
        |way| motifs::read_oriented("x", square, way).unwrap().motifs[0].matrix.consensus();
    assert_eq!(
        [Orientation::PositionRows, Orientation::LetterRows].map(consensus),
        ["CGTA", "TACG"]
    );
    assert_refused(motifs::bundled("TGASTCA"), &["jaspar-vertebrates"]);
}

#[test]
fn a_contact_map_has_the_values_of_its_file_at_any_multiple_of_its_resolution() {
    let value = |a: usize, b: usize| if (a + b) % 5 == 4 { 0.0 } else { (1 + a + 10 * b) as f64 };
    let pairs =
        (0..8).rev().flat_map(|b| (0..=b).map(move |a| (a, b))).filter(|&(a, b)| value(a, b) > 0.0);
    let line = |(a, b): (usize, usize)| {
        format!(
            "c\t{}\t{}\tc\t{}\t{}\t{}\n",
            a * 1000,
            a * 1000 + 1000,
            b * 1000,
            b * 1000 + 1000,
            value(a, b)
        )
    };
    let file = ContactFile::open("m.bg2", Cursor::new(pairs.clone().map(line).collect::<String>()))
        .unwrap();
    assert_eq!(
        (file.chromosomes().collect::<Vec<_>>(), file.resolutions()),
        (vec!["c"], &[1000][..])
    );

    let fine = file.region("c", 1000).unwrap();
    assert!((0..8).all(|b| (0..=b).all(|a| fine.get(b, a) == value(a, b))));
    assert_eq!((fine.pixels().count(), fine.weights()), (pairs.count(), None));
    let coarse = file.region("c:4kb-8kb", 2000).unwrap();
    assert_eq!(coarse.bins().iter().map(|bin| bin.start).collect::<Vec<_>>(), [4000, 6000]);
    assert_eq!(coarse.get(0, 1), value(4, 6) + value(4, 7) + value(5, 6) + value(5, 7));
    assert_refused(file.region("c", 1500), &["m.bg2", "no resolution of 1.5 kb"]);
    assert_refused(file.region("d", 1000), &["m.bg2", "no contacts on \"d\""]);
}
