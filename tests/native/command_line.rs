use std::fs;
use std::path::Path;
use std::process::{Command, Output};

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

#[test]
fn a_scan_writes_only_the_formats_that_are_asked_for() {
    let folder = tempfile::tempdir().unwrap();
    let scan = |out: &str, more: &[&str]| {
        motifold(
            folder.path(),
            &[&["scan", CTCF, "--library", "CCASYAGRKGGC", "--out", out], more].concat(),
        )
    };
    assert!(
        scan("all", &[]).status.success()
            && scan("some", &["--formats", "bed,tsv", "--gzip"]).status.success()
    );
    let read = |name: &str| fs::read(folder.path().join(name));
    for name in ["sites.bed", "sites.tsv"] {
        let packed = read(&format!("some/{name}.gz")).unwrap();
        assert_eq!(
            crate::support::gunzip(&packed).as_bytes(),
            read(&format!("all/{name}")).unwrap()
        );
    }
    assert!(read("some/sites.bed").is_err() && read("some/sites.gff3.gz").is_err());
    let refused = scan("none", &["--formats", "bam"]);
    assert!(
        refused.status.code() == Some(2)
            && String::from_utf8_lossy(&refused.stderr).contains("\"bam\" is no format")
    );
}

#[test]
fn a_large_output_is_announced_with_its_size() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("gap.fa"), format!(">a\nACGT{}\n", "N".repeat(1_000_000)))
        .unwrap();
    let said = motifold(
        folder.path(),
        &["scan", "gap.fa", "--library", "jaspar-fungi", "--pvalue", "0.01", "--out", "o"],
    )
    .stderr;
    assert!(
        String::from_utf8_lossy(&said)
            .starts_with("note: Chance alone gives about 4 million sites, which take 0."),
        "{}",
        String::from_utf8_lossy(&said)
    );
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_gives_a_message_and_leaves_no_file() {
    let folder = tempfile::tempdir().unwrap();
    std::os::unix::fs::symlink("/dev/full", folder.path().join("sites.bed.partial")).unwrap();
    let failed =
        motifold(folder.path(), &["scan", CTCF, "--library", "CCASYAGRKGGC", "--out", "."]);
    let said = String::from_utf8_lossy(&failed.stderr);
    assert!(
        failed.status.code() == Some(1)
            && said.contains("sites.bed")
            && said.contains("Free some disk space"),
        "{said}"
    );
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[test]
fn a_folder_that_is_used_again_holds_one_run_and_its_command_runs_again() {
    let folder = tempfile::tempdir().unwrap();
    let at = |name: &str| folder.path().join(name);
    for (seed, set) in [(1, "wt"), (2, "ko")] {
        let record =
            |n: u64| format!(">{set}{n}\n{}\n", crate::support::random_dna(60, 100 * seed + n));
        fs::create_dir(at(set)).unwrap();
        fs::write(at(set).join("peaks.fa"), (0..20).map(record).collect::<String>()).unwrap();
    }
    let run = |command: &str| motifold(folder.path(), &Vec::from_iter(command.split(' ')));
    let refusal = run("scan missing.fa --out wt/peaks.fa/results").stderr;
    assert!(String::from_utf8_lossy(&refusal).contains("cannot be written here"));

    assert!(run("scan wt/peaks.fa --library TGACTCA --out results").status.success());
    fs::write(at("results/notes.tsv"), "mine").unwrap();
    let command = "differential wt/peaks.fa ko/peaks.fa --out results --library TGACTCA";
    assert!(run(command).status.success());
    assert!(!at("results/sites.tsv").exists() && at("results/notes.tsv").exists());
    assert!(fs::read_to_string(at("results/report.html")).unwrap().contains(command));
    assert!(
        fs::read_to_string(at("results/report.json")).unwrap().contains(r#""name":"ko/peaks.fa""#)
    );
}

#[test]
#[cfg(feature = "gpu")]
fn the_gpu_gives_the_sites_and_the_tests_of_the_cpu() {
    let folder = tempfile::tempdir().unwrap();
    const TP73: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/assets/examples/TP73.fa.gz");
    // The last is too long for a workgroup to reduce.
    let lengths = (0..60).map(|at| 20 + 7 * at).chain([20_000]);
    let uneven = (0..)
        .zip(lengths)
        .map(|(at, length)| format!(">{at}\n{}\n", crate::support::random_dna(length, at)));
    fs::write(folder.path().join("uneven.fa"), uneven.collect::<String>()).unwrap();
    let jobs: [(&[&str], &str); 6] = [
        (&["scan", CTCF], "sites.tsv"),
        (&["enrich", CTCF], "enrichment.tsv"),
        (&["enrich", CTCF, "--control", TP73], "enrichment.tsv"),
        (&["enrich", CTCF, "--control", "uneven.fa"], "enrichment.tsv"),
        (&["differential", CTCF, TP73], "activity.tsv"),
        (&["differential", CTCF, TP73, "--strand", "given"], "activity.tsv"),
    ];
    for (job, table) in jobs {
        let [gpu, cpu] = ["gpu", "cpu"].map(|backend| {
            let done =
                motifold(folder.path(), &[job, &["--backend", backend, "--out", backend]].concat());
            assert!(done.status.success(), "{}", String::from_utf8_lossy(&done.stderr));
            let read =
                |name: &str| fs::read_to_string(folder.path().join(backend).join(name)).unwrap();
            assert!(read("report.json").contains(&format!(r#""backend":"{backend}""#)));
            read(table)
        });
        assert!(gpu.lines().count() > 1000 && gpu == cpu, "{job:?}");
    }
}
