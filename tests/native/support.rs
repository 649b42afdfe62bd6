use motifold::internal::input::settings::Interpretation;
use motifold::internal::input::{self, Inspection};
use motifold::internal::runtime::Memory;
use motifold::internal::simulate::random_sequence;
use motifold::internal::{Matrix, Motif, Report, Sequences, Source, alphabet, motifs, random};
use motifold::{Error, Job, Results};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::io::{Read, Write};
use std::path::PathBuf;

/// The folder of real data. A test that reads it is marked `#[ignore]`, and `scripts/test` includes
/// those where the folder is there.
pub fn data() -> Data {
    let folder = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../shared/data");
    assert!(folder.is_dir(), "this test needs ../shared/data");
    Data(folder)
}

pub struct Data(pub PathBuf);

impl Data {
    pub fn read(&self, path: &str) -> Vec<u8> {
        std::fs::read(self.0.join(path)).unwrap()
    }

    pub fn peaks(&self, set: &str) -> Vec<u8> {
        self.read(&format!("chipseq/{set}.fa.gz"))
    }
}

pub fn gunzip(bytes: &[u8]) -> String {
    let mut text = String::new();
    flate2::read::MultiGzDecoder::new(bytes).read_to_string(&mut text).unwrap();
    text
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn fasta(sequences: &Sequences) -> String {
    sequences
        .iter()
        .enumerate()
        .map(|(index, codes)| format!(">s{index}\n{}\n", alphabet::decode(codes)))
        .collect()
}

/// One chromosome of random letters, without a header.
pub fn random_dna(length: usize, seed: u64) -> String {
    alphabet::decode(&random_sequence(length, |_| 0.5, &mut random(seed, 0)))
}

pub fn sequences(fasta: &str) -> Sequences {
    let letters = |record: &str| {
        record.lines().skip(1).flat_map(str::bytes).filter_map(alphabet::encode).collect::<Vec<_>>()
    };
    fasta.split('>').skip(1).map(letters).collect()
}

pub fn pattern(letters: &str) -> Matrix {
    Matrix::from_pattern(letters).unwrap()
}

pub fn jaspar() -> Vec<Motif> {
    read_motifs(include_bytes!("../../assets/libraries/jaspar-vertebrates.transfac.gz"))
        .unwrap()
        .motifs
}

pub fn known(id: &str) -> Matrix {
    jaspar().into_iter().find(|motif| motif.id == id).unwrap().matrix
}

pub fn read_motifs(bytes: impl AsRef<[u8]>) -> Result<motifs::Motifs, Error> {
    motifs::read(&Source::in_memory("m.txt", bytes.as_ref()), motifs::Orientation::Auto)
}

pub fn inspect(bytes: impl AsRef<[u8]>) -> Result<Inspection, Error> {
    inspect_with(json!({}), &[("x.dat", bytes.as_ref())])
}

/// Inspects the first of the files.
pub fn inspect_with(options: Value, files: &[(&str, &[u8])]) -> Result<Inspection, Error> {
    let settings = Interpretation::among(options.as_object().unwrap())?;
    input::inspect(&Memory::new(files), files[0].0, &settings, false)
}

/// Runs an analysis on `input`, which the job knows as "in".
pub fn try_run(
    analysis: &str,
    input: impl AsRef<[u8]>,
    mut options: Value,
    others: &[(&str, &[u8])],
) -> Result<Results, Error> {
    (options["analysis"], options["input"]) = (json!(analysis), json!("in"));
    motifold::run(
        &Job::from_json(&options.to_string())?,
        &[&[("in", input.as_ref())], others].concat(),
    )
}

pub fn report_of(results: &Results) -> Report {
    Report::from_json(results.file("report.json").unwrap()).unwrap()
}

pub fn run(analysis: &str, input: impl AsRef<[u8]>, options: Value) -> Report {
    report_of(&try_run(analysis, input, options, &[]).unwrap())
}

pub type Row = BTreeMap<String, String>;

pub fn rows(results: &Results, file: &str) -> Vec<Row> {
    let text = results.file(file).unwrap();
    let mut lines = text.lines().map(|line| line.split('\t').map(str::to_owned));
    let header = lines.next().unwrap();
    lines.map(|cells| header.clone().zip(cells).collect()).collect()
}

#[track_caller]
pub fn assert_refused<T: std::fmt::Debug>(result: Result<T, Error>, words: &[&str]) {
    let error = result.unwrap_err();
    assert!(
        error.is_refusal() && words.iter().all(|word| error.to_string().contains(word)),
        "{error}"
    );
}

/// The ways that editors save a text.
pub fn saved_variously(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
    vec![
        text.replace('\n', "\r").into(),
        text.trim_end().into(),
        format!("\n\n{}", text.replace('\n', " \n\n")).into(),
        format!("# a comment\n{text}").into(),
        format!("My experiment, second try\n{text}").into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        gzip(marked.as_bytes()),
        marked.into(),
    ]
}
