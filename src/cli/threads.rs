//! Rayon's threads, which take the waiting task of the highest priority first.

use futures::channel::oneshot;
use motifold::Error;
use motifold::internal::tasks::{Output, Pending, Priority, Stage};
use std::cell::RefCell;
use std::collections::{BTreeMap, VecDeque};
use std::sync::{Arc, Mutex, mpsc};

/// Outputs that wait for an earlier one take memory, so a stage runs only this far ahead for each thread.
const AHEAD: usize = 4;

type Entry = (Box<dyn Pending>, oneshot::Sender<Output>);

#[derive(Default)]
struct Waiting {
    tasks: BTreeMap<(Priority, u64), Entry>,
    entered: u64,
}

pub struct Threads {
    pool: rayon::ThreadPool,
    waiting: Arc<Mutex<Waiting>>,
    /// Those of the stages under way.
    priorities: RefCell<Vec<Priority>>,
}

fn crashed<Cause>(_: Cause) -> Error {
    Error::failed("a task crashed", "Please report this as a bug")
}

impl Threads {
    pub fn new(count: Option<usize>) -> Result<Self, Error> {
        // A task that panics drops its sender, and its stage reports that.
        let builder =
            rayon::ThreadPoolBuilder::new().num_threads(count.unwrap_or(0)).panic_handler(drop);
        let pool = builder.build().map_err(|error| {
            Error::failed(format!("threads cannot be started ({error})"), "Ask for fewer workers")
        })?;
        Ok(Self { pool, waiting: Arc::default(), priorities: RefCell::default() })
    }

    pub fn count(&self) -> usize {
        self.pool.current_num_threads()
    }

    pub fn is_outranked(&self, priority: Priority) -> bool {
        self.priorities.borrow().iter().any(|&other| other < priority)
    }

    fn enter(&self, priority: Priority, task: Box<dyn Pending>) -> oneshot::Receiver<Output> {
        let ((sender, receiver), shared) = (oneshot::channel(), self.waiting.clone());
        let mut waiting = self.waiting.lock().expect("no task runs under the lock");
        waiting.entered += 1;
        let place = (priority, waiting.entered);
        waiting.tasks.insert(place, (task, sender));
        self.pool.spawn_fifo(move || {
            let first = shared.lock().expect("no task runs under the lock").tasks.pop_first();
            // Nobody is listening any more if an earlier output ended the job.
            if let Some((_, (task, sender))) =
                first.filter(|(_, (_, sender))| !sender.is_canceled())
            {
                #[cfg(feature = "gpu")]
                let output = super::gpu::with_device(|device| task.run(device));
                #[cfg(not(feature = "gpu"))]
                let output = task.run(None);
                _ = sender.send(output);
            }
        });
        receiver
    }

    /// The other stages of the job go on while this one waits for an output.
    pub async fn run(&self, Stage { priority, tasks, each, .. }: Stage<'_>) -> Result<(), Error> {
        let mut pending = VecDeque::new();
        self.priorities.borrow_mut().push(priority);
        loop {
            for task in (&mut *tasks).take(AHEAD * self.count() - pending.len()) {
                pending.push_back(self.enter(priority, task?));
            }
            let Some(output) = pending.pop_front() else { break };
            each(output.await.map_err(crashed)?)?;
        }
        let mut priorities = self.priorities.borrow_mut();
        priorities.iter().position(|&own| own == priority).map(|at| priorities.swap_remove(at));
        Ok(())
    }

    /// The same for works that borrow their data, which blocks this thread.
    pub fn in_order<T: Send>(
        &self,
        mut works: impl Iterator<Item = Result<impl FnOnce() -> T + Send, Error>>,
        mut each: impl FnMut(T) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let most_pending = AHEAD * self.count();
        self.pool.in_place_scope_fifo(|scope| {
            let mut pending = VecDeque::new();
            loop {
                for work in works.by_ref().take(most_pending - pending.len()) {
                    let (work, (sender, receiver)) = (work?, mpsc::channel());
                    scope.spawn_fifo(move |_| drop(sender.send(work())));
                    pending.push_back(receiver);
                }
                let Some(receiver) = pending.pop_front() else { return Ok(()) };
                each(receiver.recv().map_err(crashed)?)?;
            }
        })
    }
}
