//! Motifs as MEME, JASPAR, TRANSFAC and HOMER text.

use crate::base::motif::{Column, Motif};
use crate::base::seq::{Background, Strand};
use crate::base::stats::Log10;

/// A format that motifs can be written in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MotifFormat {
    /// The MEME Suite's minimal format.
    #[default]
    Meme,
    /// JASPAR's counts.
    Jaspar,
    /// TRANSFAC's counts.
    Transfac,
    /// HOMER's frequencies.
    Homer,
}

impl MotifFormat {
    #[doc(hidden)]
    pub const ALL: [Self; 4] = [Self::Meme, Self::Jaspar, Self::Transfac, Self::Homer];

    /// The usual end of a file name, without its dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Meme => "meme",
            Self::Jaspar => "jaspar",
            Self::Transfac => "transfac",
            Self::Homer => "homer",
        }
    }

    /// The text of a file with these motifs.
    pub fn write(self, motifs: &[Motif]) -> String {
        self.write_on(motifs, Strand::Both)
    }

    /// Only MEME's format has an alphabet, which for one strand is that of RNA.
    #[doc(hidden)]
    pub fn write_on(self, motifs: &[Motif], strand: Strand) -> String {
        match self {
            Self::Meme => {
                write_meme(motifs.iter().map(|motif| (motif, None)), &Background::UNIFORM, strand)
            }
            Self::Jaspar => motifs.iter().map(jaspar).collect(),
            Self::Transfac => motifs.iter().map(transfac).collect(),
            Self::Homer => motifs.iter().map(homer).collect(),
        }
    }
}

/// The id as one word and the name as one line, which is all that these formats can hold.
fn titles(motif: &Motif) -> (String, String) {
    (motif.id.replace(char::is_whitespace, "_"), motif.name.replace(char::is_control, " "))
}

fn rows(motif: &Motif, row: impl Fn(usize, &Column) -> String) -> String {
    motif.matrix.columns().iter().enumerate().map(|(at, column)| row(at, column) + "\n").collect()
}

/// Up to three decimals, and none for a whole count.
fn count(motif: &Motif, frequency: f64) -> String {
    let text = format!("{:.3}", frequency * motif.sites);
    text.trim_end_matches('0').trim_end_matches('.').to_owned()
}

pub fn write_meme<'a>(
    motifs: impl Iterator<Item = (&'a Motif, Option<Log10>)>,
    background: &Background,
    strand: Strand,
) -> String {
    let [a, c, g, t] = background.0;
    let (last, strands) = if strand.is_given() { ('U', "+") } else { ('T', "+ -") };
    let head = format!(
        "MEME version 5\n\nALPHABET= ACG{last}\n\nstrands: {strands}\n\n\
         Background letter frequencies\nA {a:.4} C {c:.4} G {g:.4} {last} {t:.4}\n"
    );
    let entry = |(motif, evalue): (&Motif, Option<Log10>)| {
        let (id, name) = titles(motif);
        format!(
            "\n{}\nletter-probability matrix: alength= 4 w= {} nsites= {:.0} E= {}\n{}",
            format!("MOTIF {id} {name}").trim_end(),
            motif.matrix.width(),
            motif.sites,
            evalue.map_or("0".into(), |evalue| format!("{evalue:.1}")),
            rows(motif, |_, column| column.map(|p| format!(" {p:.6}")).concat())
        )
    };
    head + &motifs.map(entry).collect::<String>()
}

fn jaspar(motif: &Motif) -> String {
    let (id, name) = titles(motif);
    let row = |(base, letter): (usize, char)| {
        let counts =
            motif.matrix.columns().iter().map(|c| format!(" {:>6}", count(motif, c[base])));
        format!("{letter}  [{} ]\n", counts.collect::<String>())
    };
    format!(">{id}\t{name}\n{}", "ACGT".chars().enumerate().map(row).collect::<String>())
}

fn transfac(motif: &Motif) -> String {
    let ((id, name), consensus) = (titles(motif), motif.matrix.consensus());
    let matrix = rows(motif, |at, column| {
        let counts = column.map(|p| format!(" {:>9}", count(motif, p))).concat();
        format!("{:02}{counts}  {}", at + 1, &consensus[at..=at])
    });
    let name = if name.is_empty() { &id } else { &name };
    let family = match motif.family.as_str() {
        "" => String::new(),
        family => format!("CC  tf_family:{family}\nXX\n"),
    };
    format!(
        "AC  {id}\nXX\nID  {name}\nXX\nP0         A         C         G         T\n{matrix}XX\n{family}//\n"
    )
}

/// HOMER needs a score threshold, in natural log-odds, and no frequency of zero. The threshold is
/// set one standard deviation below the mean score of the motif's own sites.
fn homer(motif: &Motif) -> String {
    let floored = |p: f64| 0.001 + 0.996 * p;
    let (mut mean, mut variance) = (0.0, 0.0);
    for column in motif.matrix.columns() {
        let moment = |power| {
            column.iter().map(|&p| p * libm::pow(libm::log(4.0 * floored(p)), power)).sum::<f64>()
        };
        mean += moment(1.0);
        variance += moment(2.0) - moment(1.0) * moment(1.0);
    }
    let (id, name) = titles(motif);
    let title = if name.is_empty() || name == id { id } else { format!("{name}/{id}") };
    let matrix = rows(motif, |_, column| column.map(|p| format!("{:.4}", floored(p))).join("\t"));
    let threshold = mean - f64::max(variance, 0.25).sqrt();
    format!(">{}\t{title}\t{threshold:.4}\n{matrix}", motif.matrix.consensus())
}
