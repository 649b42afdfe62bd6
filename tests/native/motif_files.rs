use crate::support::*;
use motifold::internal::motifs::MotifFormat;
use motifold::internal::settings::FileKind;
use motifold::internal::{Matrix, Motif};
use serde_json::json;

fn assert_close(found: &Matrix, expected: &Matrix, tolerance: f64) {
    assert_eq!(found.width(), expected.width());
    for (found, expected) in
        found.columns().as_flattened().iter().zip(expected.columns().as_flattened())
    {
        assert!((found - expected).abs() <= tolerance, "{found} against {expected}");
    }
}

const COUNTS: [[f64; 4]; 5] =
    [[1., 2., 3., 14.], [20., 0., 0., 0.], [0., 10., 10., 0.], [5., 5., 5., 5.], [0., 0., 19., 1.]];

fn written(row: impl Fn(&[f64; 4]) -> String) -> String {
    COUNTS.iter().map(|column| row(column) + "\n").collect()
}

fn joined(values: [f64; 4], separator: &str) -> String {
    values.map(|value| value.to_string()).join(separator)
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_shared_files_read_as_their_readme_says() {
    let data = data();
    // With the frequency of A in the first column, as the file has it.
    for (file, records, first, width, values, a) in [
        ("minimal.meme", 3, "KRP", 19, "frequencies", 0.0),
        ("jaspar_subset.meme", 12, "MA0039.1", 10, "frequencies", 0.367),
        ("meme4_dna.txt", 3, "TKTGANCNABNTCACAHWT", 19, "frequencies", 0.0),
        ("meme_full.txt", 3, "1", 15, "frequencies", 0.64),
        ("meme_INO.xml", 2, "GSKGCATGTGAAA", 13, "frequencies", 0.143),
        ("streme.txt", 8, "1-CGTGTAAT", 8, "frequencies", 0.006),
        ("dreme.txt", 3, "DGCARC", 6, "frequencies", 0.425),
        ("multi.jaspar", 5, "motif1", 10, "counts", 0.3),
        ("MA0001.1.pfm", 1, "MA0001.1", 10, "counts", 0.0),
        ("SRF.pfm", 1, "motif_1", 12, "counts", 2.0 / 46.0),
        ("Arnt.sites", 1, "MA0004", 6, "counts", 0.2),
        ("transfac.dat", 2, "motif1", 12, "counts", 0.2),
        ("MA0056.1.transfac", 1, "MA0056.1", 6, "counts", 0.15),
        ("rsat_Oct4.tf", 25, "MEME_ChIP_1", 7, "counts", 1.0),
        ("homerMotifs.all.motifs", 43, "1-CGCACCCATT", 10, "frequencies", 0.001),
        ("homer_short_header.motif", 5, "motif1", 10, "frequencies", 0.296),
        ("cisbp.txt", 2, "M2364_1.02", 21, "frequencies", 0.176),
        ("hocomoco_v11.pcm", 20, "AHR_HUMAN.H11MO.0.B", 9, "counts", 0.263),
        ("hocomoco_logodds.pwm", 1, "motif1", 10, "log-odds", 0.296),
        ("uniprobe.txt", 2, "Arid3a_primary", 17, "frequencies", 0.180),
    ] {
        let bytes = data.read(&format!("formats/{file}"));
        let seen = inspect(&bytes).unwrap();
        assert_eq!((seen.kind, seen.records), (FileKind::Motifs, Some(records)), "{file}");
        assert_eq!(
            (seen.first.as_deref(), seen.first_length),
            (Some(first), Some(width)),
            "{file}"
        );
        let found = read_motifs(&bytes).unwrap();
        assert!(
            found.values == values && (found.motifs[0].matrix.columns()[0][0] - a).abs() < 1e-3,
            "{file}"
        );
    }
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_bundled_library_is_jaspar_2026() {
    let published =
        read_motifs(data().read("motifs/JASPAR2026_CORE_vertebrates_nonredundant.jaspar"))
            .unwrap()
            .motifs;
    assert_eq!(published.len(), jaspar().len());
    for (ours, theirs) in jaspar().iter().zip(&published) {
        assert_eq!((&ours.id, &ours.name), (&theirs.id, &theirs.name));
        assert_close(&ours.matrix, &theirs.matrix, 1e-4);
    }
}

#[test]
fn every_bundled_taxon_loads() {
    for (taxon, motifs) in [
        ("plants", 927),
        ("insects", 296),
        ("fungi", 193),
        ("nematodes", 103),
        ("urochordates", 94),
        ("diatoms", 1),
    ] {
        let report = run("scan", ">a\nACGT\n", json!({"library": format!("jaspar-{taxon}")}));
        assert_eq!(report.scan.unwrap().motifs.len(), motifs);
    }
}

#[test]
fn every_export_reads_back_however_it_is_saved() {
    let mut motifs: Vec<Motif> = jaspar().into_iter().step_by(7).collect();
    motifs.extend(jaspar().into_iter().filter(|motif| motif.matrix.width() == 4));
    motifs.dedup_by(|a, b| a.id == b.id);
    motifs[0].name = "NF-kB p65/RelA::p50".into();
    for format in MotifFormat::ALL {
        let text = format.write(&motifs);
        for variant in saved_variously(&text) {
            assert_eq!(inspect(&variant).unwrap().records, Some(motifs.len() as u64), "{format:?}");
            for (found, motif) in read_motifs(&variant).unwrap().motifs.iter().zip(&motifs) {
                if format == MotifFormat::Homer {
                    assert!(found.id.starts_with(&format!("{}/{}", motif.name, motif.id)));
                    assert_close(&found.matrix, &motif.matrix, 0.004);
                } else {
                    assert!(
                        found.id.starts_with(&motif.id)
                            && found.name == motif.name
                            && (found.sites - motif.sites).abs() < 0.51
                    );
                    assert_close(&found.matrix, &motif.matrix, 2e-4);
                }
            }
        }
    }
}

#[test]
fn counts_frequencies_and_log_odds_in_any_layout_give_one_matrix() {
    let logs = |log: fn(f64) -> f64| written(|c| joined(c.map(|n| log((n + 1e-4) / 5.0)), "\t"));
    let by_letter = |separator: &str| {
        (0..4).map(|b| COUNTS.map(|c| c[b].to_string()).join(separator) + "\n").collect::<String>()
    };
    for (text, values) in [
        (written(|c| joined(*c, " ")), "counts"),
        (format!("A,C,G,T\n{}", written(|c| joined(*c, ","))), "counts"),
        (format!("T\tG\tC\tA\n{}", written(|&[a, c, g, t]| joined([t, g, c, a], "\t"))), "counts"),
        (by_letter(", "), "counts"),
        (written(|c| joined(c.map(|n| n / 20.0), ";").replace('.', ",")), "frequencies"),
        (logs(f64::log2), "log-odds"),
        (logs(f64::ln), "log-odds"),
        (logs(f64::log10), "log-odds"),
    ] {
        assert_eq!(inspect(&text).unwrap().kind, FileKind::Motifs, "{text}");
        let found = read_motifs(&text).unwrap();
        assert_eq!(found.values, values);
        assert_close(&found.motifs[0].matrix, &Matrix::from_counts(COUNTS), 1e-4);
    }
}

#[test]
fn odd_names_and_site_counts_are_kept() {
    let entry = format!(
        "MOTIF x AP-1 (bZIP)/Fos::Jun\nletter-probability matrix: alength= 4 w= 5 nsites= 1000.0\n{}",
        written(|c| joined(c.map(|n| n / 20.0), " "))
    );
    let found = read_motifs(format!("MEME version 4\n{entry}{entry}")).unwrap();
    let titles: Vec<_> = found
        .motifs
        .iter()
        .map(|motif| (motif.id.as_str(), motif.name.as_str(), motif.sites))
        .collect();
    assert_eq!(
        titles,
        [("x", "AP-1 (bZIP)/Fos::Jun", 1000.0), ("x_2", "AP-1 (bZIP)/Fos::Jun", 1000.0)]
    );
    assert!(found.warnings[0].text.contains("id of an earlier one"));
}

#[test]
fn an_ambiguous_square_matrix_waits_for_the_user() {
    let square = "0 9 0 0\n0 0 9 0\n9 0 0 0\n0 0 0 9\n";
    assert_refused(inspect(square), &["line 1", "ambiguous", "letter-rows"]);
    for (orientation, consensus) in [("letter-rows", "GACT"), ("position-rows", "CGAT")] {
        let results = try_run(
            "scan",
            ">a\nACGT\n",
            json!({"library": "m", "orientation": orientation}),
            &[("m", square.as_bytes())],
        );
        assert_eq!(report_of(&results.unwrap()).scan.unwrap().motifs[0].consensus, consensus);
    }
    let uneven = read_motifs("9 9 0 0\n0 0 9 0\n0 0 0 9\n0 0 0 0\n").unwrap();
    assert!(
        uneven.motifs[0].matrix.consensus() == "AACG"
            && uneven.warnings[0].text.contains("orientation")
    );
}

#[test]
fn faulty_matrices_are_refused_at_their_line() {
    assert_refused(
        inspect(">z\nA [0 0 0]\nC [0 0 0]\nG [0 0 0]\nT [0 0 0]\n"),
        &["line 1", "matrix of zeros"],
    );
    assert_refused(inspect("0 0 0 0\n".repeat(4)), &["matrix of zeros"]);
    assert_refused(
        read_motifs(">m\nA [1 2 3]\nC [1 2]\nG [1 2 3]\nT [1 2 3]\n"),
        &["line 3", "2 values"],
    );
    assert_refused(read_motifs(">m\nA [1 2 3]\nC [1 2 3]\nG [1 2 3]\n"), &["one row for each"]);
    assert_refused(read_motifs(">m\n1 2 3 4\n1 NaN 3 4\n1 2 3 4\n"), &["line 3", "not a number"]);
    assert_refused(
        read_motifs(">m\n1,234\t2\t3\t4\n1\t2\t3\t4\n"),
        &["line 2", "thousands or decimals"],
    );
    assert_refused(
        read_motifs("MEME version 4\nMOTIF a\nletter-probability matrix: w= 3\n1 0 0 0\n"),
        &["line 3", "w= 3"],
    );
    assert_refused(read_motifs("1 2 3 4\n".repeat(101)), &["wider than the limit"]);
}

#[test]
fn hocomoco_is_bundled_under_the_names_of_genes_and_credited() {
    let library = motifold::motifs::bundled("hocomoco").unwrap();
    assert_eq!(library.len(), 1611);
    for (entry, gene) in [
        ("ANDR", "AR"),
        ("PO5F1", "POU5F1"),
        ("TF65", "RELA"),
        ("ZN891", "ZNF891"),
        ("NKX63", "NKX6-3"),
        ("CTCF", "CTCF"),
    ] {
        let motif = library.iter().find(|motif| motif.id.starts_with(&format!("{entry}.H13")));
        assert_eq!(motif.unwrap().name, gene);
    }
    let options = serde_json::json!({"library": "hocomoco"});
    let results = try_run("compare", "CCACCAGGGGGCGC", options, &[]).unwrap();
    assert!(results.file("matches.tsv").unwrap().contains("CTCF.H13CORE"));
    let page = results.file("report.html").unwrap();
    assert!(page.contains("from HOCOMOCO 13 CORE") && !page.contains("from JASPAR"));
}
