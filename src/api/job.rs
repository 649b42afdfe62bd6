//! Running a job on the calling thread, from and to memory.

use crate::Result;
use crate::analyses::{self, Report};
use crate::formats::Source;
use crate::job::runtime::Memory;
use crate::job::sites::SiteStore;
use std::fmt;

/// An analysis with its input and settings.
#[derive(Clone, Debug, PartialEq)]
pub struct Job(analyses::Job);

impl Job {
    /// Reads a JSON object with `analysis`, `input` and any of the analysis's long option names.
    ///
    /// # Errors
    /// Refuses an unknown key, and a value that the option does not accept.
    pub fn from_json(json: &str) -> Result<Self> {
        analyses::Job::from_json(json).map(Self)
    }
}

/// What a job found: its report, and the files that the command line would write.
pub struct Results {
    report: Report,
    sites: Option<SiteStore>,
}

impl Results {
    /// The content of `report.json`, as types.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// The names of the files, such as `report.json` and `motifs.meme`.
    pub fn file_names(&self) -> Vec<String> {
        self.report.file_names()
    }

    /// The content of one file.
    ///
    /// # Errors
    /// Refuses a name that is not among [`Self::file_names`].
    pub fn file(&self, name: &str) -> Result<String> {
        let mut bytes = Vec::new();
        self.report.write_file(name, self.sites.as_ref(), &mut bytes)?;
        Ok(String::from_utf8(bytes).expect("every writer writes text"))
    }
}

impl fmt::Debug for Results {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_tuple("Results").field(&self.file_names()).finish()
    }
}

/// Runs a job whose files are given by name and content.
///
/// # Errors
/// Refuses a file that is missing, malformed or past a limit, and names the line and the remedy.
pub fn run(job: &Job, files: &[(&str, &[u8])]) -> Result<Results> {
    let memory = &Memory::new(files);
    let outcome = pollster::block_on(job.0.execute(memory, memory, None))?;
    let sites = outcome.sites.map(|files| {
        SiteStore::open(
            files.try_map(|spool| Ok(Source::in_memory("sites", spool.into_inner::<Vec<u8>>())))?,
        )
    });
    Ok(Results { report: outcome.report, sites: sites.transpose()? })
}
