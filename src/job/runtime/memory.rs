//! The host that runs a job on the calling thread, from and to memory.

use crate::Result;
use crate::base::tasks::{Host, Progress, ShowsProgress, Spool, Stage};
use crate::formats::Source;
use crate::job::input::{Files, not_given};
use futures::future::LocalBoxFuture;
use std::rc::Rc;

pub struct Memory(Vec<Source>);

impl Memory {
    pub fn new(files: &[(&str, &[u8])]) -> Self {
        Self(files.iter().map(|&(name, bytes)| Source::in_memory(name, bytes)).collect())
    }
}

impl Files for Memory {
    fn open(&self, name: &str) -> Result<Source> {
        let found = self.0.iter().find(|source| source.name == name).cloned();
        found.ok_or_else(|| not_given(name))
    }
}

impl ShowsProgress for Memory {
    fn progress(&self) -> Progress {
        Rc::new(|_, _| {})
    }
}

impl Host for Memory {
    fn spool(&self) -> Result<Box<dyn Spool>> {
        Ok(Box::new(Vec::<u8>::new()))
    }

    fn run_stage<'a>(&'a self, stage: Stage<'a>) -> LocalBoxFuture<'a, Result<()>> {
        Box::pin(async move {
            for task in stage.tasks {
                (stage.each)(task?.run(None))?;
            }
            Ok(())
        })
    }
}
