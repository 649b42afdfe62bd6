//! Which of several stages that run side by side gets a free worker.

use super::host::Priority;
use std::{collections::BTreeMap, task::Waker};

/// A stage under way. The lower of two goes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ticket(Priority, u64);

struct Wait {
    seats: usize,
    waker: Waker,
}

/// Workers keep their numbered seats, so a stage can keep its data to the first few.
pub struct Roster<Worker> {
    idle: BTreeMap<usize, Worker>,
    stages: BTreeMap<Ticket, Option<Wait>>,
    tickets: u64,
}

impl<Worker> Default for Roster<Worker> {
    fn default() -> Self {
        Self { idle: BTreeMap::new(), stages: BTreeMap::new(), tickets: 0 }
    }
}

impl<Worker> Roster<Worker> {
    pub fn idle(&mut self) -> &mut BTreeMap<usize, Worker> {
        &mut self.idle
    }

    pub fn enter(&mut self, priority: Priority) -> Ticket {
        self.tickets += 1;
        self.stages.insert(Ticket(priority, self.tickets), None);
        Ticket(priority, self.tickets)
    }

    pub fn leave(&mut self, ticket: Ticket) {
        self.stages.remove(&ticket);
        self.wake();
    }

    pub fn is_outranked(&self, priority: Priority) -> bool {
        self.stages.first_key_value().is_some_and(|(first, _)| first.0 < priority)
    }

    /// A worker from the first `seats` that no stage ahead is waiting for. If there is none, this
    /// stage waits in its turn.
    pub fn take(&mut self, ticket: Ticket, seats: usize, waker: &Waker) -> Option<(usize, Worker)> {
        let ahead = self.stages.range(..ticket).filter_map(|stage| stage.1.as_ref());
        let claimed = ahead.map(|wait| wait.seats).max().unwrap_or(0).min(seats);
        let Some((&seat, _)) = self.idle.range(claimed..seats).next() else {
            self.stages.insert(ticket, Some(Wait { seats, waker: waker.clone() }));
            return None;
        };
        self.stages.insert(ticket, None);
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

    fn take(roster: &mut Roster<()>, ticket: Ticket, seats: usize) -> Option<usize> {
        roster.take(ticket, seats, Waker::noop()).map(|taken| taken.0)
    }

    #[test]
    fn a_free_worker_goes_to_the_waiting_stage_with_priority() {
        let roster = &mut Roster::default();
        let [last, first] = [Priority::Last, Priority::First].map(|own| roster.enter(own));
        assert_eq!([take(roster, last, 2), take(roster, first, 2)], [None, None]);
        (0..2).for_each(|seat| roster.give_back(seat, ()));
        assert_eq!(take(roster, last, 2), None);
        assert_eq!([take(roster, first, 2), take(roster, last, 2)], [Some(0), Some(1)]);
        assert!(roster.is_outranked(Priority::Last) && !roster.is_outranked(Priority::First));
        roster.leave(first);
        assert!(!roster.is_outranked(Priority::Last));
    }

    #[test]
    fn a_stage_kept_to_the_first_seats_leaves_the_rest_to_others() {
        let roster = &mut Roster::default();
        let [first, last] = [Priority::First, Priority::Last].map(|own| roster.enter(own));
        roster.give_back(2, ());
        assert_eq!(take(roster, first, 2), None);
        roster.give_back(0, ());
        assert_eq!([take(roster, last, 8), take(roster, last, 8)], [Some(2), None]);
        assert_eq!(take(roster, first, 2), Some(0));
    }
}
