use std::{
    fs,
    path::Path,
    process::{Command, Output},
};

const CTCF: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/assets/examples/CTCF.fa.gz");

fn motifold(folder: &Path, arguments: &[&str]) -> Output {
    Command::new(env!("CARGO_BIN_EXE_motifold"))
        .current_dir(folder)
        .args(arguments)
        .output()
        .unwrap()
}

#[test]
fn analyze_writes_the_same_files_on_any_number_of_workers() {
    let folder = tempfile::tempdir().unwrap();
    for workers in ["1", "5"] {
        assert!(
            motifold(
                folder.path(),
                &["analyze", CTCF, "--out", workers, "--workers", workers, "--seed", "7"]
            )
            .status
            .success()
        );
    }
    let read = |workers: &str, name: &str| {
        fs::read_to_string(folder.path().join(workers).join(name)).unwrap()
    };
    for name in
        ["report.json", "report.html", "motifs.meme", "motifs.tsv", "enrichment.tsv", "sites.tsv"]
    {
        assert!(read("1", name) == read("5", name), "{name}");
    }
    assert!(read("1", "motifs.meme").contains(" CTCF-like\n"));
    let html = read("1", "report.html");
    let stated = [
        "CTCF.fa.gz",
        "--seed 7",
        "max-width 30",
        env!("CARGO_PKG_VERSION"),
        "JASPAR 2026 CORE",
        "<svg",
    ];
    assert!(
        stated.iter().all(|part| html.contains(part))
            && !html.contains("<script")
            && !html.contains("src=")
    );
}

#[test]
fn a_refusal_exits_with_2_and_one_message_and_writes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("p.fa"), ">a\nMEEPQ\n").unwrap();
    for (arguments, start) in [
        (&["discover", "p.fa", "--out", "o"][..], "motifold: p.fa, line 2: "),
        (&["inspect", "missing.fa"], "motifold: missing.fa: "),
        (&["scan", CTCF, "--out", "o", "--pvalue", "-1"], "motifold: pvalue cannot be"),
        (
            &["scan", CTCF, "--out", "o", "--library", "jaspar-fish"],
            "motifold: jaspar-fish: there is no such library",
        ),
    ] {
        let output = motifold(folder.path(), arguments);
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(
            output.status.code() == Some(2)
                && message.starts_with(start)
                && message.lines().count() == 1,
            "{message}"
        );
    }
    assert!(!folder.path().join("o").exists());
}

#[test]
fn results_never_overwrite_an_input() {
    let folder = tempfile::tempdir().unwrap();
    let converted = motifold(folder.path(), &["convert", "TGASTCA", "--to", "meme"]).stdout;
    fs::write(folder.path().join("motifs.meme"), &converted).unwrap();
    assert_eq!(
        motifold(folder.path(), &["discover", CTCF, "--library", "motifs.meme", "--out", "."])
            .status
            .code(),
        Some(2)
    );
    assert_eq!(fs::read(folder.path().join("motifs.meme")).unwrap(), converted);
}

#[test]
fn inspect_prints_json() {
    let seen: serde_json::Value =
        serde_json::from_slice(&motifold(Path::new("."), &["inspect", CTCF]).stdout).unwrap();
    assert_eq!((&seen["kind"], &seen["records"]), (&"sequences".into(), &500.into()));
    assert!(seen["warnings"][0].as_str().unwrap().contains("0-based"));
}
