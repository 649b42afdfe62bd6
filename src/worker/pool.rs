//! The workers that run a job's tasks.

use crate::{Result, say, scope};
use futures::{StreamExt, stream::FuturesUnordered};
use js_sys::{Array, Uint8Array};
use motifold::internal::{
    host::{Shared, Task},
    link::{self, Link, Reply, Request},
    wire,
};
use std::{
    any::type_name,
    cell::{Cell, OnceCell, RefCell},
    collections::BTreeMap,
};

/// Each worker holds its own copy of a data set, so more would cost much and gain little.
const MOST_BY_DEFAULT: usize = 8;
const MOST: usize = 32;
/// A large data set goes to no more workers than its copies fit in this, though always to two.
const COPIES_BYTES: usize = 1_000_000_000;

struct Member {
    link: Link,
    /// The id of the data set that it holds, by type.
    holds: BTreeMap<&'static str, u64>,
    memory: f64,
}

impl Member {
    fn spawn() -> Result<Self> {
        Ok(Self {
            link: Link::spawn(&scope().location().href())?,
            holds: BTreeMap::new(),
            memory: 0.0,
        })
    }

    async fn attempt<T: Task>(
        &mut self,
        task: &[u8],
        data: (u64, &impl Fn() -> Uint8Array),
        on_gpu: bool,
    ) -> Result<T::Output> {
        let attachments = Array::of1(&Uint8Array::from(task));
        if self.holds.insert(type_name::<T::Data>(), data.0) != Some(data.0) {
            attachments.push(&data.1());
        }
        let reply = self
            .link
            .call(&Request::Task { kind: type_name::<T>().into(), on_gpu }, &attachments, |_, _| {})
            .await?;
        self.memory = reply.get(1).as_f64().unwrap_or(0.0);
        link::answer(&reply)
    }

    /// Tasks are pure, so one whose worker died is simply run again, once, on a new one.
    async fn run<T: Task>(
        &mut self,
        task: &[u8],
        data: (u64, &impl Fn() -> Uint8Array),
        on_gpu: bool,
    ) -> Result<T::Output> {
        let output = self.attempt::<T>(task, data, on_gpu).await;
        if !self.link.is_dead() {
            return output;
        }
        say(
            &Reply::Notice("A worker stopped and was replaced. Its work was done again.".into()),
            &Array::new(),
        );
        *self = Self::spawn()?;
        self.attempt::<T>(task, data, on_gpu).await
    }
}

#[derive(Default)]
pub struct Pool {
    idle: RefCell<Vec<Member>>,
    size: Cell<usize>,
}

impl Pool {
    /// By default, one worker for each core.
    pub fn resize(&self, wanted: Option<usize>) -> Result<()> {
        let cores = scope().navigator().hardware_concurrency() as usize;
        self.size.set(wanted.unwrap_or(cores.min(MOST_BY_DEFAULT)).clamp(1, MOST));
        let mut idle = self.idle.borrow_mut();
        idle.retain(|member| !member.link.is_dead() && member.memory <= link::KEPT_BYTES as f64);
        idle.truncate(self.size.get());
        while idle.len() < self.size.get() {
            idle.push(Member::spawn()?);
        }
        Ok(())
    }

    pub fn size(&self) -> usize {
        self.size.get()
    }

    pub fn peak_bytes(&self) -> f64 {
        self.idle.borrow().iter().map(|member| member.memory).fold(0.0, f64::max)
    }

    /// If this ends early, the workers that are still busy are dropped with their futures.
    pub async fn run<T: Task>(
        &self,
        shared: &Shared<T::Data>,
        tasks: impl Iterator<Item = Result<T>>,
        mut each: impl FnMut(T::Output) -> Result<()>,
        on_gpu: bool,
    ) -> Result<()> {
        let encoded = OnceCell::new();
        let data = &|| Uint8Array::from(&encoded.get_or_init(|| wire::encode(&shared.data))[..]);
        let most_busy = || (COPIES_BYTES / encoded.get().map_or(1, |bytes| bytes.len() + 1)).max(2);
        let mut tasks =
            tasks.map(|task| task.map(|task| wire::encode(&task))).enumerate().peekable();
        let (mut running, mut finished, mut next) = (FuturesUnordered::new(), BTreeMap::new(), 0);
        loop {
            // Outputs that wait for an earlier one take memory, so only so many may run ahead.
            while tasks.peek().is_some_and(|task| task.0 < next + 4 * self.size())
                && running.len() < most_busy()
            {
                let Some(mut member) = self.idle.borrow_mut().pop() else { break };
                let Some((index, task)) = tasks.next() else { break };
                let task = task?;
                let mut job = Box::pin(async move {
                    (index, member.run::<T>(&task, (shared.id, data), on_gpu).await, member)
                });
                // The first poll sends the task, which must be on its way before this thread gets busy.
                match futures::future::poll_immediate(&mut job).await {
                    Some(done) => {
                        running.push(futures::future::Either::Left(std::future::ready(done)))
                    }
                    None => running.push(futures::future::Either::Right(job)),
                }
            }
            if let Some(output) = finished.remove(&next) {
                each(output)?;
                next += 1;
            } else if let Some((index, output, member)) = running.next().await {
                self.idle.borrow_mut().push(member);
                finished.insert(index, output?);
            } else {
                return Ok(());
            }
        }
    }
}
