//! The host that runs a job on the calling thread, from and to memory.

use super::{Host, Shared, Task};
use crate::{
    Result,
    formats::Source,
    input::{Files, Progress, not_given},
};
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

    fn progress(&self) -> Progress {
        Rc::new(|_, _| {})
    }
}

impl Host for Memory {
    type Spool = Vec<u8>;

    fn spool(&self) -> Result<Vec<u8>> {
        Ok(Vec::new())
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
