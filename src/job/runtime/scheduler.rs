//! Priority scheduling of workers among stages that run side by side.

use crate::base::tasks::Priority;
use std::collections::BTreeMap;
use std::task::Waker;

/// A stage under way. The lower of two goes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct StageId(Priority, u64);

struct Wait {
    seats: usize,
    waker: Waker,
}

/// Workers keep their numbered seats, so a stage can keep its data to the first few.
pub struct Scheduler<Worker> {
    idle: BTreeMap<usize, Worker>,
    stages: BTreeMap<StageId, Option<Wait>>,
    entered: u64,
}

impl<Worker> Default for Scheduler<Worker> {
    fn default() -> Self {
        Self { idle: BTreeMap::new(), stages: BTreeMap::new(), entered: 0 }
    }
}

impl<Worker> Scheduler<Worker> {
    pub fn idle(&mut self) -> &mut BTreeMap<usize, Worker> {
        &mut self.idle
    }

    pub fn enter(&mut self, priority: Priority) -> StageId {
        self.entered += 1;
        self.stages.insert(StageId(priority, self.entered), None);
        StageId(priority, self.entered)
    }

    pub fn leave(&mut self, stage: StageId) {
        self.stages.remove(&stage);
        self.wake();
    }

    pub fn is_outranked(&self, priority: Priority) -> bool {
        self.stages.first_key_value().is_some_and(|(first, _)| first.0 < priority)
    }

    /// A worker from the first `seats` that no stage ahead is waiting for. If there is none, this
    /// stage waits in its turn.
    pub fn take(&mut self, stage: StageId, seats: usize, waker: &Waker) -> Option<(usize, Worker)> {
        let ahead = self.stages.range(..stage).filter_map(|(_, wait)| wait.as_ref());
        let claimed = ahead.map(|wait| wait.seats).max().unwrap_or(0).min(seats);
        let Some((&seat, _)) = self.idle.range(claimed..seats).next() else {
            self.stages.insert(stage, Some(Wait { seats, waker: waker.clone() }));
            return None;
        };
        self.stages.insert(stage, None);
        self.wake();
        self.idle.remove_entry(&seat)
    }

    pub fn give_back(&mut self, seat: usize, worker: Worker) {
        self.idle.insert(seat, worker);
        self.wake();
    }

    fn wake(&self) {
        self.stages.values().flatten().for_each(|wait| wait.waker.wake_by_ref());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn take(scheduler: &mut Scheduler<()>, stage: StageId, seats: usize) -> Option<usize> {
        scheduler.take(stage, seats, Waker::noop()).map(|taken| taken.0)
    }

    #[test]
    fn a_free_worker_goes_to_the_waiting_stage_with_priority() {
        let scheduler = &mut Scheduler::default();
        let [last, first] =
            [Priority::Last, Priority::First].map(|priority| scheduler.enter(priority));
        assert_eq!([take(scheduler, last, 2), take(scheduler, first, 2)], [None, None]);
        (0..2).for_each(|seat| scheduler.give_back(seat, ()));
        assert_eq!(take(scheduler, last, 2), None);
        assert_eq!([take(scheduler, first, 2), take(scheduler, last, 2)], [Some(0), Some(1)]);
        assert!(scheduler.is_outranked(Priority::Last) && !scheduler.is_outranked(Priority::First));
        scheduler.leave(first);
        assert!(!scheduler.is_outranked(Priority::Last));
    }

    #[test]
    fn a_stage_kept_to_the_first_seats_leaves_the_rest_to_others() {
        let scheduler = &mut Scheduler::default();
        let [first, last] =
            [Priority::First, Priority::Last].map(|priority| scheduler.enter(priority));
        scheduler.give_back(2, ());
        assert_eq!(take(scheduler, first, 2), None);
        scheduler.give_back(0, ());
        assert_eq!([take(scheduler, last, 8), take(scheduler, last, 8)], [Some(2), None]);
        assert_eq!(take(scheduler, first, 2), Some(0));
    }
}
