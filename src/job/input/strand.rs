//! Settling whether a job reads one strand or both, from its setting and from what its files say.

use super::Inputs;
use super::library::{LIBRARIES, read_library};
use super::settings::StrandChoice;
use crate::base::seq::Strand;
use crate::formats::motifs::Alphabet;
use crate::formats::peaks::Peak;
use crate::formats::sequences::Layout;
use crate::formats::sniff::{layout, sniff};
use crate::formats::{FileKind, Source, Text, base_name, counted, grouped, limits};
use crate::job::settings::{Choice, Values, plain};

pub const STRAND: &str = "strand";
/// The settings besides the library that may name motifs, as a file or as letters.
const MOTIF_SETTINGS: [&str; 2] = ["prior", "pair"];
const MODELS: &str = "models";
/// A title or a FASTQ file's qualities may hold a few T.
const U_PER_T: usize = 10;

/// Whether the first of these sequences are written with U.
pub fn is_written_with_u(source: &Source) -> bool {
    let (
        Ok(FileKind::Sequences),
        Some(layout @ (Layout::Fasta | Layout::OnePerLine | Layout::Fastq)),
    ) = (sniff(source), layout(source))
    else {
        return false;
    };
    let Ok(text) = Text::open(source, limits::GENOME_BYTES) else { return false };
    let (lines, _) = text.first_lines();
    let is_letters = |(number, line): &(usize, &String)| match layout {
        Layout::Fastq => number % 4 == 1,
        _ => !line.contains('>'),
    };
    let letters = lines.iter().enumerate().filter(is_letters).flat_map(|(_, line)| line.bytes());
    let count =
        |wanted: u8| letters.clone().filter(|letter| letter.eq_ignore_ascii_case(&wanted)).count();
    count(b'U') > U_PER_T * count(b'T')
}

/// The notice for peaks that are to be read along a strand which the file does not give.
pub(super) fn unstranded(peaks: &[Peak]) -> Option<String> {
    let count = peaks.iter().filter(|peak| peak.is_minus.is_none()).count();
    (count > 0).then(|| {
        format!(
            "The strand is missing for {} of {}, so the plus strand was read there. For RNA that is wrong about half the time.",
            grouped(count),
            counted(peaks.len(), "peak")
        )
    })
}

/// Whether a `report.json` is of a job on one strand.
fn is_of_one_strand(report: &Source) -> bool {
    #[derive(serde::Deserialize)]
    struct Earlier {
        settings: Values,
    }
    let earlier = report
        .head(limits::MOTIF_BYTES)
        .ok()
        .and_then(|json| serde_json::from_slice::<Earlier>(&json).ok());
    earlier.is_some_and(|earlier| stated(&earlier.settings).is_given())
}

/// That of a report with these settings.
pub fn stated(settings: &Values) -> Strand {
    Strand::given_if(settings.get(STRAND).is_some_and(|word| word == StrandChoice::Given.word()))
}

/// Sets the strand of `inputs`, and returns what the report must state for the run to be repeated.
/// A file that cannot be read says nothing here; its analysis refuses it.
pub async fn settle(inputs: &mut Inputs<'_>, values: &Values) -> Option<StrandChoice> {
    let choice = StrandChoice::named(values.get(STRAND)?.as_str()?)?;
    let given = |name: &str| values.get(name).filter(|value| !value.is_null()).map(plain);
    let input = inputs
        .files
        .open(inputs.input)
        .ok()
        .and_then(|source| Some((sniff(&source).ok()?, source)));
    let is_motifs = input.as_ref().is_some_and(|(kind, _)| *kind == FileKind::Motifs);
    let mut names = vec![inputs.library_name.to_owned()];
    names.extend(is_motifs.then(|| inputs.input.to_owned()));
    names.extend(MOTIF_SETTINGS.into_iter().filter_map(given));

    let (mut rna, mut plus_only) = (None, None);
    for name in names.into_iter().filter(|name| !LIBRARIES.contains(&name.as_str())) {
        // A name from the library, such as RUNX, may be spelt in IUPAC letters too.
        let is_name = name != inputs.library_name && inputs.files.open(&name).is_err();
        let found =
            read_library(inputs.files, &name, inputs.orientation).await.ok().filter(|_| !is_name);
        match found.map(|found| found.alphabet) {
            Some(Alphabet::Rna) => rna = Some(name),
            Some(Alphabet::DnaOnPlusStrand) => plus_only = Some(name),
            _ => {}
        }
    }
    let rna = rna.or(given(MODELS)
        .filter(|name| inputs.files.open(name).is_ok_and(|report| is_of_one_strand(&report))));
    let is_implied = choice == StrandChoice::Auto && rna.is_some();
    inputs.strand = Strand::given_if(is_implied || choice == StrandChoice::Given);

    let is_open = choice == StrandChoice::Auto && !is_implied;
    let has_u = is_open && input.is_some_and(|(_, source)| is_written_with_u(&source));
    let notices = [
        rna.as_ref().filter(|_| is_implied).map(|name| (name.as_str(), "These motifs are RNA, so only the given strand was read.")),
        plus_only.as_ref().filter(|_| is_open).map(|name| (name.as_str(), "It says \"strands: +\", but its motifs are DNA, so both strands were read. Set strand to given for one.")),
        has_u.then_some((inputs.input, "It is written with U, but both strands were read. For RNA, set strand to given.")),
    ];
    let notices: Vec<String> = notices
        .into_iter()
        .flatten()
        .map(|(name, notice)| format!("{}: {notice}", base_name(name)))
        .collect();
    notices.into_iter().for_each(|notice| inputs.warn(notice));
    match inputs.strand {
        Strand::Given => Some(StrandChoice::Given),
        Strand::Both => rna.map(|_| StrandChoice::Both),
    }
}
