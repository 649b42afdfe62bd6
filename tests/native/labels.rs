//! What a result shows is what its titles, lanes and lists say that it is.

use crate::support::*;
use motifold::Job;
use motifold::internal::Report;
use motifold::internal::map_browser::{MapBrowser, Showing, Window, stretch};
use motifold::internal::rows::RowQuery;
use motifold::internal::runtime::Memory;
use serde_json::{Value, json};

const MAP: &[u8] = include_bytes!("../../assets/examples/simulated_loops.bg2.gz");
const YEAST: &[u8] = include_bytes!("../../assets/examples/sacCer3.2bit");
const REGION: &str = "simulated:0-400kb";

#[test]
fn a_result_for_a_region_names_it() {
    for analysis in ["fold", "loops"] {
        let report = run(analysis, MAP, json!({"region": REGION}));
        assert!(report.inputs[0].summary.starts_with(REGION), "{}", report.inputs[0].summary);
        assert!(report.fold.is_none() || report.view().sections[0].title.starts_with(REGION));
    }
}

#[test]
fn a_broad_region_is_painted_on_all_its_bins_and_a_narrow_one_on_one() {
    let bed = b"simulated\t52000\t148000\nsimulated\t199900\t200300\n";
    let results = try_run("fold", MAP, json!({"region": REGION, "track": "t"}), &[("t", bed)]);
    let fold = report_of(&results.unwrap()).fold.unwrap();
    let bins = fold.structure.bins.iter().zip(&fold.tracks[0].values);
    let painted = bins.filter(|bin| *bin.1 == Some(1.0)).map(|bin| bin.0.start / 10_000);
    assert_eq!(Vec::from_iter(painted), Vec::from_iter((5..15).chain([20])));
}

#[test]
fn the_pdb_files_of_a_result_have_one_scale() {
    let options = json!({"region": REGION, "ensemble": 3, "versus-resolution": "20kb"});
    let results = try_run("fold", MAP, options, &[]).unwrap();
    let fold = report_of(&results).fold.unwrap();
    let scale = |file: &str, points: &[[f64; 3]]| {
        let text = results.file(file).unwrap();
        let atoms = text.lines().filter(|line| line.starts_with("ATOM")).take(points.len());
        let written: f64 =
            atoms.map(|line| line[30..38].trim().parse::<f64>().unwrap().abs()).sum();
        written / points.iter().map(|point| point[0].abs()).sum::<f64>()
    };
    let first = scale("structure.pdb", &fold.structure.points);
    for other in [
        scale("versus.pdb", &fold.versus.as_ref().unwrap().structure.points),
        scale("ensemble.pdb", &fold.ensemble.as_ref().unwrap().cells[0]),
    ] {
        assert!((other / first - 1.0).abs() < 1e-3, "{other} {first}");
    }
}

#[test]
fn a_small_error_of_a_verdict_keeps_its_digits() {
    let mut report = run("fold", MAP, json!({"region": REGION}));
    let evidence = report.fold.as_mut().unwrap().verdict_evidence.as_mut().unwrap();
    let left = evidence.left_by_decay.as_mut().unwrap();
    (left.variance, left.standard_error) = (0.0123, 0.00024);
    let facts = &report.view().sections[0].cards[0].facts;
    assert_eq!(facts[0].1, "0.01230 ± 0.00024 beyond noise");
}

#[test]
fn the_map_browser_draws_a_chromosome_and_a_lane_under_no_other_name() {
    let other = gunzip(MAP).replace("simulated", "chr22");
    let guide =
        run("fold", MAP, json!({"region": REGION})).view().sections[0].guide.clone().unwrap();
    let files = Memory::new(&[("a", MAP), ("b", MAP), ("c", other.as_bytes())]);
    let draw = |job: Value, chromosome: &str| {
        let place = stretch(chromosome, 0..400_000);
        let mut browser = MapBrowser::open(&files, job.as_object().unwrap(), guide.clone())?;
        browser.draw(&Window { place, showing: Showing::Contacts, width: 900.0 })
    };
    let both = draw(json!({"input": "a", "versus": "b"}), "simulated").unwrap();
    assert_eq!(both.panels.len(), 2);
    assert_eq!(both.figure.svg.to_lowercase().matches(">compartment").count(), 1);
    assert_refused(draw(json!({"input": "a"}), "chr5"), &["no contacts on"]);
    assert_refused(draw(json!({"input": "a", "versus": "c"}), "simulated"), &["no contacts on"]);
}

#[test]
fn a_module_that_is_rarer_than_chance_is_not_called_the_best() {
    let fixture = include_str!("../../src/analyses/modules/fixtures/format-1.json");
    let mut report = Report::from_json(fixture).unwrap();
    assert!(report.view().answer.sentence.starts_with("The best module is"));
    let front = &mut report.modules.as_mut().unwrap().front;
    front.iter_mut().for_each(|module| module.expected_from_parts = 2.0 * module.support as f64);
    assert!(report.view().answer.sentence.starts_with("No module is commoner than its parts"));
}

#[test]
fn a_cell_lists_all_its_peaks_by_their_own_names() {
    let job = json!({"analysis": "scan", "input": "g", "library": "TGACTCA", "pvalue": 1e-4});
    let sites = motifold::run(&Job::from_json(&job.to_string()).unwrap(), &[("g", YEAST)]).unwrap();
    let peaks = |shift: u64, name: &str| {
        let line = |(at, site): (usize, &Row)| {
            let start = site["start"].parse::<u64>().unwrap() + shift;
            (start > 100).then(|| format!("chrIV\t{}\t{}\t{name}{at}\n", start - 20, start + 20))
        };
        let mut all = rows(&sites, "sites.tsv");
        all.retain(|site| site["sequence_name"] == "chrIV");
        all.iter().enumerate().filter_map(line).collect::<String>()
    };
    let (bound, other) = (peaks(0, "bound"), peaks(700, "other"));
    let job = json!({"analysis": "differential", "input": ["a", "b"], "genome": "g", "library": "TGACTCA"});
    let files = [("a", bound.as_bytes()), ("b", other.as_bytes()), ("g", YEAST)];
    let results = motifold::run(&Job::from_json(&job.to_string()).unwrap(), &files).unwrap();
    let mut listed = rows(&results, "activity_peaks.tsv");
    listed.retain(|row| row["condition"] == "a");
    assert!(
        listed.len() > 50
            && listed.iter().filter(|row| row["peak"].starts_with("bound")).count() > 50
    );
    let report = report_of(&results);
    let whole = report.rows("cell 0 0").unwrap();
    assert_eq!(whole.count, listed.len());
    let filter = listed[listed.len() - 1]["peak"].clone();
    assert!(whole.chosen(&RowQuery { filter, order: None }).contains(&(whole.count - 1)));
}

#[test]
fn a_motif_lists_as_many_peaks_as_its_title_says() {
    let report =
        run("discover", include_bytes!("../../assets/examples/CTCF.fa.gz"), json!({"motifs": 1}));
    let listing = report.view().sections[0].tables[0].clone();
    let whole = report.rows(&listing.whole.as_ref().unwrap().key).unwrap();
    assert!(whole.count > listing.table().rows.len());
    assert!(listing.title.starts_with(&format!("{} peaks with", whole.count)), "{}", listing.title);
    assert_eq!(whole.head(usize::MAX).rows[..100], listing.table().rows);
}
