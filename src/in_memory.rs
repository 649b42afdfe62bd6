//! The public interface: running a job on the calling thread, from and to memory.

use crate::{
    Result,
    formats::Source,
    job::{
        self, Report, execute,
        host::{Host, Listener, Shared, Task, not_given},
        sites::SiteStore,
    },
    report,
};
use std::{fmt, rc::Rc};

/// An analysis with its input and settings.
#[derive(Clone, Debug, PartialEq)]
pub struct Job(job::Job);

impl Job {
    /// Reads a JSON object with `analysis`, `input` and any of the analysis's long option names.
    ///
    /// # Errors
    /// Refuses an unknown key, and a value that the option does not accept.
    pub fn from_json(json: &str) -> Result<Self> {
        job::Job::from_json(json).map(Self)
    }
}

/// What a job found, as the files that the command line would write.
pub struct Results {
    report: Report,
    sites: Option<SiteStore>,
}

impl Results {
    /// The names of the files, such as `report.json` and `motifs.meme`.
    pub fn file_names(&self) -> Vec<String> {
        report::file_names(&self.report)
    }

    /// The content of one file.
    ///
    /// # Errors
    /// Refuses a name that is not among [`Self::file_names`].
    pub fn file(&self, name: &str) -> Result<String> {
        let mut bytes = Vec::new();
        report::write_file(name, &self.report, self.sites.as_ref(), &mut bytes)?;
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
    let host = Memory(files.iter().map(|&(name, bytes)| Source::in_memory(name, bytes)).collect());
    let outcome = pollster::block_on(execute(&job.0, &host))?;
    let sites = outcome.sites.map(|files| {
        SiteStore::open(files.try_map(|bytes| Ok(Source::in_memory("sites", bytes)))?)
    });
    Ok(Results { report: outcome.report, sites: sites.transpose()? })
}

/// The host of `run`.
pub struct Memory(pub Vec<Source>);

impl Host for Memory {
    type Spool = Vec<u8>;

    fn open(&self, name: &str) -> Result<Source> {
        let found = self.0.iter().find(|source| source.name == name).cloned();
        found.ok_or_else(|| not_given(name))
    }

    fn spool(&self) -> Result<Vec<u8>> {
        Ok(Vec::new())
    }

    fn listener(&self) -> Listener {
        Rc::new(|_| {})
    }

    async fn run<T: Task>(
        &self,
        shared: &Shared<T::Data>,
        tasks: impl Iterator<Item = Result<T>>,
        mut each: impl FnMut(T::Output) -> Result<()>,
    ) -> Result<()> {
        for task in tasks {
            each(task?.run(&shared.data, None).await)?;
        }
        Ok(())
    }
}
