//! Which files of sites a job writes, and how large they will be.

use super::{Scanned, SiteFormat};
use crate::formats::quoted;
use crate::job::settings::Values;
use crate::{Error, Result};

/// What gzip leaves of a file of sites.
const PACKED_SHARE: f64 = 0.25;

pub struct SiteFileChoice {
    pub formats: Vec<SiteFormat>,
    pub gzip: bool,
}

impl SiteFileChoice {
    /// With no list, all formats.
    pub fn new(formats: Option<&str>, gzip: bool) -> Result<Self> {
        let named = |word: &str| {
            let is_it = |format: &SiteFormat| {
                format.file_name().strip_prefix("sites.") == Some(&word.trim().to_lowercase())
            };
            SiteFormat::ALL.into_iter().find(is_it).ok_or_else(|| {
                Error::refused(
                    format!("{} is no format of sites", quoted(word)),
                    "Give tsv, bed or gff3, with commas between them",
                )
            })
        };
        let wanted: Vec<_> =
            formats.unwrap_or("tsv,bed,gff3").split(',').map(named).collect::<Result<_>>()?;
        Ok(Self {
            formats: SiteFormat::ALL.into_iter().filter(|format| wanted.contains(format)).collect(),
            gzip,
        })
    }

    /// As a report states it.
    pub fn stated(settings: &Values) -> Self {
        let gzip = settings.get("gzip").is_some_and(|is| *is == true);
        let formats = settings.get("formats").and_then(|list| list.as_str());
        Self::new(formats, gzip).unwrap_or(Self { formats: SiteFormat::ALL.into(), gzip })
    }

    pub fn file_names(&self) -> Vec<String> {
        let ending = if self.gzip { ".gz" } else { "" };
        self.formats.iter().map(|format| format!("{}{ending}", format.file_name())).collect()
    }

    /// The number of sites that chance alone gives in `letters`, and the bytes that they take.
    pub fn forecast(&self, motifs: &[Scanned], letters: f64) -> [f64; 2] {
        let (mut sites, mut bytes) = (0.0, 0.0);
        for Scanned { motif, matcher, tail } in
            motifs.iter().filter(|one| one.matcher.threshold <= one.matcher.scores.best())
        {
            let count = letters * matcher.strand.count() * tail.pvalue(matcher.threshold);
            let long = motif.id.len() + motif.name.len() + matcher.width();
            // The rest of a row is its numbers, its tabs and its fixed words.
            let row = |format: &SiteFormat| match format {
                SiteFormat::Tsv => long + 50,
                SiteFormat::Bed => motif.id.len() + 30,
                SiteFormat::Gff3 => long + 112,
            };
            (sites, bytes) =
                (sites + count, bytes + count * self.formats.iter().map(row).sum::<usize>() as f64);
        }
        [sites, bytes * if self.gzip { PACKED_SHARE } else { 1.0 }]
    }
}
