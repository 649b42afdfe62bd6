//! The workers that run a job's tasks.

use crate::Result;
use crate::api::requests::{Request, RunTask};
use crate::base::tasks::{Output, Priority, Stage};
use crate::job::runtime::connection::{Connection, KEPT_BYTES};
use crate::job::runtime::messages::{Reply, WithObject};
use crate::job::runtime::scheduler::{Scheduler, StageId};
use crate::worker::{say, scope};
use futures::StreamExt;
use futures::stream::FuturesUnordered;
use js_sys::{Array, Uint8Array};
use std::cell::{Cell, OnceCell, RefCell};
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::future::poll_fn;
use std::task::{Context, Poll};

/// Each worker holds its own copy of a data set, so more would cost much and gain little.
const MOST_BY_DEFAULT: usize = 8;
/// A phone ends a tab that holds much over a gigabyte, and each worker has a memory of its own.
const MOST_ON_PHONES: usize = 2;
const MOST: usize = 32;
/// A large data set goes to no more workers than its copies fit in this, though always to two.
const COPIES_BYTES: usize = 1_000_000_000;

/// What the tasks of a stage are sent with.
struct Sent<'a> {
    kind: &'static str,
    data: (&'static str, u64),
    encode_data: &'a dyn Fn() -> Vec<u8>,
    encoded: OnceCell<Vec<u8>>,
    on_gpu: bool,
}

struct Member {
    connection: Connection,
    /// The id of the data set that it holds, by type.
    holds: BTreeMap<&'static str, u64>,
    memory: f64,
}

impl Member {
    fn spawn() -> Result<Self> {
        Ok(Self {
            connection: Connection::spawn(&scope().location().href(), &wasm_bindgen::module())?,
            holds: BTreeMap::new(),
            memory: 0.0,
        })
    }

    async fn attempt(&mut self, task: &[u8], sent: &Sent<'_>) -> Result<Output> {
        let attachments = Array::of1(&Uint8Array::from(task));
        let (data_type, id) = sent.data;
        if self.holds.insert(data_type, id) != Some(id) {
            attachments.push(&Uint8Array::from(&sent.encoded.get_or_init(sent.encode_data)[..]));
        }
        let request = RunTask { kind: sent.kind.into(), on_gpu: sent.on_gpu };
        let WithObject(memory, output) = request.send(&self.connection, &attachments).await?;
        self.memory = memory;
        Ok(Output::Encoded(output.to_vec()))
    }

    /// Tasks are pure, so one whose worker died is simply run again, once, on a new one.
    async fn run(&mut self, task: &[u8], sent: &Sent<'_>) -> Result<Output> {
        let output = self.attempt(task, sent).await;
        if !self.connection.is_dead() {
            return output;
        }
        say(
            &Reply::Notice("A worker stopped and was replaced. Its work was done again.".into()),
            &Array::new(),
        );
        *self = Self::spawn()?;
        self.attempt(task, sent).await
    }
}

#[derive(Default)]
pub struct Pool {
    scheduler: RefCell<Scheduler<Member>>,
    size: Cell<usize>,
}

/// A stage's place in the scheduler, which it gives up however it ends.
struct Place<'a>(&'a RefCell<Scheduler<Member>>, StageId);

impl Drop for Place<'_> {
    fn drop(&mut self) {
        self.0.borrow_mut().leave(self.1);
    }
}

impl Pool {
    /// By default, one worker for each core.
    pub fn resize(&self, wanted: Option<usize>) -> Result<()> {
        let cores = scope().navigator().hardware_concurrency() as usize;
        let agent = scope().navigator().user_agent().unwrap_or_default();
        let is_phone = ["Mobi", "Android"].iter().any(|word| agent.contains(word));
        let most = if is_phone { MOST_ON_PHONES } else { MOST_BY_DEFAULT };
        self.size.set(wanted.unwrap_or(cores.min(most)).clamp(1, MOST));
        let mut scheduler = self.scheduler.borrow_mut();
        // The page replaces all workers after a large job, but not after one that failed.
        scheduler.idle().retain(|&seat, member| {
            seat < self.size() && !member.connection.is_dead() && member.memory <= KEPT_BYTES as f64
        });
        for seat in 0..self.size() {
            if let Entry::Vacant(vacant) = scheduler.idle().entry(seat) {
                vacant.insert(Member::spawn()?);
            }
        }
        Ok(())
    }

    pub fn size(&self) -> usize {
        self.size.get()
    }

    pub fn peak_bytes(&self) -> f64 {
        self.scheduler.borrow_mut().idle().values().map(|member| member.memory).fold(0.0, f64::max)
    }

    pub fn is_outranked(&self, priority: Priority) -> bool {
        self.scheduler.borrow().is_outranked(priority)
    }

    /// If this ends early, the workers that are still busy are dropped with their futures.
    pub async fn run(&self, stage: Stage<'_>, on_gpu: bool) -> Result<()> {
        let Stage { kind, priority, data, encode_data, tasks, each } = stage;
        let place = Place(&self.scheduler, self.scheduler.borrow_mut().enter(priority));
        let sent = &Sent { kind, data, encode_data, encoded: OnceCell::new(), on_gpu };
        let seats =
            || (COPIES_BYTES / sent.encoded.get().map_or(1, |bytes| bytes.len() + 1)).max(2);
        let mut tasks = tasks.map(|task| task.map(|task| task.encode())).enumerate().peekable();
        let (mut running, mut finished, mut next) = (FuturesUnordered::new(), BTreeMap::new(), 0);
        poll_fn(|context| {
            loop {
                // Polling also sends the newest task, before this thread gets busy with the next.
                if let Poll::Ready(Some((index, output, seat, member))) =
                    running.poll_next_unpin(context)
                {
                    self.scheduler.borrow_mut().give_back(seat, member);
                    finished.insert(index, output?);
                // Outputs that wait for an earlier one take memory, so only a few may run ahead.
                } else if tasks.peek().is_some_and(|task| task.0 < next + 4 * self.size())
                    && let Some((seat, mut member)) = self.take(place.1, seats(), context)
                    && let Some((index, task)) = tasks.next()
                {
                    let task = task?;
                    running.push(async move {
                        let output = member.run(&task, sent).await;
                        (index, output, seat, member)
                    });
                } else if let Some(output) = finished.remove(&next) {
                    each(output)?;
                    next += 1;
                } else if running.is_empty() && tasks.peek().is_none() {
                    return Poll::Ready(Ok(()));
                } else {
                    return Poll::Pending;
                }
            }
        })
        .await
    }

    fn take(&self, stage: StageId, seats: usize, context: &Context) -> Option<(usize, Member)> {
        self.scheduler.borrow_mut().take(stage, seats, context.waker())
    }
}
