//! Tasks as bytes, for workers that share no memory.

use super::{
    compare, enrich, fold, grammar,
    host::{Device, Task},
    scan, seme, words, xprime,
};
use crate::{Error, Result};
use futures::FutureExt;
use serde::{Serialize, de::DeserializeOwned};
use std::any::{Any, type_name};

pub fn encode(value: &impl Serialize) -> Vec<u8> {
    postcard::to_allocvec(value).expect("plain data always encodes")
}

pub fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    postcard::from_bytes(bytes).map_err(|error| mismatch(&error.to_string()))
}

fn mismatch(detail: &str) -> Error {
    Error::failed(
        format!("a worker got a message that it does not understand ({detail})"),
        "Reload the page",
    )
}

/// The data sets that a worker holds: the latest of each type.
#[derive(Default)]
pub struct Workbench(Vec<Box<dyn Any>>);

impl Workbench {
    async fn run<T: Task>(
        &mut self,
        data: Option<Vec<u8>>,
        task: &[u8],
        device: Option<&dyn Device>,
    ) -> Result<Vec<u8>> {
        if let Some(bytes) = data {
            self.0.retain(|held| !held.is::<T::Data>());
            self.0.push(Box::new(decode::<T::Data>(&bytes)?));
        }
        let data = self
            .0
            .iter()
            .find_map(|held| held.downcast_ref())
            .ok_or_else(|| mismatch("no data"))?;
        Ok(encode(&decode::<T>(task)?.run(data, device).await))
    }

    /// Runs a task whose type has the name `kind`. Its data set comes with the first task to need it.
    pub async fn serve(
        &mut self,
        kind: &str,
        data: Option<Vec<u8>>,
        task: &[u8],
        device: Option<&dyn Device>,
    ) -> Result<Vec<u8>> {
        // Boxed, each kind stays a function of its own, which a browser is quick to optimise.
        macro_rules! tasks {
            ($($task:ty),*) => {
                $(if kind == type_name::<$task>() {
                    self.run::<$task>(data, task, device).boxed_local()
                } else)* {
                    return Err(mismatch(kind));
                }
            };
        }
        let work = tasks!(
            seme::CountWords,
            seme::Grow,
            seme::Confirm,
            seme::FindSites,
            super::discover::Describe,
            super::recover::Recover,
            super::input::FindRepeats,
            enrich::TestMotifs,
            enrich::ListSites,
            scan::Prepare,
            scan::Chunk,
            compare::CompareQueries,
            fold::TryAlpha,
            fold::Solve,
            fold::CountSites,
            fold::TestClustering,
            xprime::FindSeeds,
            xprime::AddMotif,
            xprime::FitTogether,
            words::CountFamily,
            words::SumOfProducts,
            words::RefineWord,
            grammar::chosen::SpaceMotifs,
            grammar::flexible::ChooseBoxes,
            grammar::flexible::Join,
            grammar::flexible::Sift,
            grammar::flexible::Vet,
            grammar::singles::FindSingles,
            grammar::modules::Combine,
            grammar::modules::DescribeModule,
            grammar::score::ScoreModel
        );
        work.await
    }
}
