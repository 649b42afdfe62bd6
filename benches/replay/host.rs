//! A host that runs every task on this thread, and keeps the clock of a computer with many cores.
//!
//! Each task and each piece of the leader's own work takes the CPU time that it took here, so other
//! work on the computer does not move the result. As in the page, the leader encodes each data set
//! and task, and a worker spends as long again on a data set that it lacks.

use cpu_time::ThreadTime;
use futures::future::LocalBoxFuture;
use motifold::Error;
use motifold::internal::tasks::{Host, Priority, Progress, ShowsProgress, Spool, Stage};
use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::future::poll_fn;
use std::pin::pin;
use std::rc::Rc;
use std::task::{Context, Poll, Waker};

/// As in the page, a stage runs at most this many tasks ahead for each worker.
const AHEAD: usize = 4;

struct Span {
    priority: Priority,
    ready: f64,
    seconds: f64,
    /// The id of its data set, and the time that a copy of it takes.
    data: (u64, f64),
    is_done: Rc<Cell<bool>>,
}

/// The seconds that were spent after each message of progress, or on each kind of task.
#[derive(Default)]
pub struct Account {
    pub leader: BTreeMap<String, f64>,
    /// The sum and the longest.
    pub tasks: BTreeMap<&'static str, [f64; 2]>,
    /// The time for which the leader waited, by the kind of task that ended the wait.
    pub waits: BTreeMap<&'static str, f64>,
    pub now: f64,
    stage: String,
    since: Option<ThreadTime>,
}

impl Account {
    /// Charges the leader for the time since the last call.
    fn tick(&mut self) -> f64 {
        let seconds =
            self.since.replace(ThreadTime::now()).map_or(0.0, |at| at.elapsed().as_secs_f64());
        *self.leader.entry(self.stage.clone()).or_default() += seconds;
        self.now += seconds;
        seconds
    }
}

pub struct Replay {
    pub account: Rc<RefCell<Account>>,
    /// When each worker is next free, and the data sets that it has.
    workers: RefCell<Vec<(f64, BTreeSet<u64>)>>,
    waiting: RefCell<Vec<(&'static str, Span)>>,
    running: RefCell<Vec<(f64, &'static str, Span)>>,
}

impl Replay {
    pub fn new(workers: usize) -> Self {
        Self {
            account: Rc::default(),
            workers: vec![Default::default(); workers].into(),
            waiting: RefCell::default(),
            running: RefCell::default(),
        }
    }

    pub fn lead<T>(&self, job: impl Future<Output = T>) -> T {
        let mut job = pin!(job);
        loop {
            self.account.borrow_mut().since = Some(ThreadTime::now());
            let polled = job.as_mut().poll(&mut Context::from_waker(Waker::noop()));
            self.account.borrow_mut().tick();
            match polled {
                Poll::Ready(done) => return done,
                Poll::Pending => self.wait(),
            }
        }
    }

    /// Starts the tasks that would start before the leader next hears of one, and moves on to that time.
    fn wait(&self) {
        let (mut workers, mut waiting) = (self.workers.borrow_mut(), self.waiting.borrow_mut());
        let (mut running, mut account) = (self.running.borrow_mut(), self.account.borrow_mut());
        let first_end =
            |running: &[(f64, _, _)]| running.iter().map(|task| task.0).fold(f64::MAX, f64::min);
        while let Some((_, earliest)) = waiting.first() {
            let worker =
                workers.iter_mut().min_by(|a, b| a.0.total_cmp(&b.0)).expect("there is one");
            let start = worker.0.max(earliest.ready);
            if start > first_end(&running).max(account.now) {
                break;
            }
            let ready = waiting.iter().enumerate().filter(|(_, (_, span))| span.ready <= start);
            let next = ready.min_by_key(|(_, (_, span))| span.priority).map_or(0, |(at, _)| at);
            let (kind, span) = waiting.remove(next);
            let copying = if worker.1.insert(span.data.0) { span.data.1 } else { 0.0 };
            worker.0 = start + copying + span.seconds;
            running.push((worker.0, kind, span));
        }
        assert!(!running.is_empty(), "the job waits for no task");
        let now = first_end(&running).max(account.now);
        for (_, kind, span) in running.extract_if(.., |task| task.0 <= now) {
            *account.waits.entry(kind).or_default() +=
                now - std::mem::replace(&mut account.now, now);
            span.is_done.set(true);
        }
    }
}

impl ShowsProgress for Replay {
    fn progress(&self) -> Progress {
        let account = self.account.clone();
        Rc::new(move |stage, _| {
            let mut account = account.borrow_mut();
            account.tick();
            account.stage = stage.into();
        })
    }
}

impl Host for Replay {
    fn spool(&self) -> Result<Box<dyn Spool>, Error> {
        Ok(Box::new(std::io::sink()))
    }

    fn workers(&self) -> usize {
        self.workers.borrow().len()
    }

    fn run_stage<'a>(&'a self, stage: Stage<'a>) -> LocalBoxFuture<'a, Result<(), Error>> {
        let Stage { kind, priority, data: (_, id), encode_data, tasks, each } = stage;
        Box::pin(async move {
            let tick = || self.account.borrow_mut().tick();
            let (mut pending, mut copying) = (VecDeque::new(), 0.0);
            if self.workers.borrow().iter().any(|worker| !worker.1.contains(&id)) {
                tick();
                drop(encode_data());
                copying = tick();
            }
            loop {
                for task in (&mut *tasks).take(AHEAD * self.workers() - pending.len()) {
                    let task = task?;
                    drop(task.encode());
                    tick();
                    let start = ThreadTime::now();
                    let (output, is_done) = (task.run(None), Rc::new(Cell::new(false)));
                    let (seconds, mut account) =
                        (start.elapsed().as_secs_f64(), self.account.borrow_mut());
                    account.since = Some(ThreadTime::now());
                    let [sum, longest] = account.tasks.entry(kind).or_default();
                    (*sum, *longest) = (*sum + seconds, longest.max(seconds));
                    pending.push_back((output, is_done.clone()));
                    let span = Span {
                        priority,
                        ready: account.now,
                        seconds,
                        data: (id, copying),
                        is_done,
                    };
                    self.waiting.borrow_mut().push((kind, span));
                }
                let Some((output, is_done)) = pending.pop_front() else { return Ok(()) };
                poll_fn(|_| if is_done.get() { Poll::Ready(()) } else { Poll::Pending }).await;
                each(output)?;
            }
        })
    }
}
