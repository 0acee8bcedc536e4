//! What the threads of one solve share: the best plan, the best bound and the reason to stop.
//!
//! Workers race side by side. Under a time limit they see each other's results at once. Otherwise
//! they go in *lockstep*: each does a counted slice of work, and results are pooled in worker order
//! when all have, so that the outcome depends on neither timing nor the number of threads.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

use super::{Incumbent, NO_PLAN, Snapshot};
use crate::{Budget, StopReason, Stopped};

/// Some 30 ms, which even the shortest time limit allows: a good first plan is worth that wait.
const FIRST_PLAN_WORK: u64 = 20_000_000;
/// With more items, no step would get far in that time.
const FIRST_PLAN_ITEMS: usize = 150_000;

const MAX_WORKERS: usize = 16;
const FIRST_SLICE: u64 = 300_000;
const LONGEST_SLICE: u64 = 40_000_000;

#[derive(Clone, Copy, PartialEq)]
enum Turn {
    Working,
    Waiting,
    Gone,
}

#[derive(Default)]
struct Shared {
    snapshot: Snapshot,
    stop: Option<StopReason>,
    /// In lockstep, each worker's turn and what it has found in this slice.
    workers: Vec<(Turn, Snapshot)>,
    /// The work after which the current slice ends, and the race.
    slice_end: u64,
    work_limit: u64,
    racing: bool,
}

pub(crate) struct Session {
    state: Mutex<Shared>,
    turn_changed: Condvar,
    stopped: AtomicBool,
    is_called_off: AtomicBool,
    deadline: Option<Instant>,
    /// For the step after the search.
    pub closing_deadline: Option<Instant>,
    /// What a unit of the incumbent's objective is in the caller's.
    unit: AtomicU64,
    pub threads: usize,
    seed: u64,
    /// The relative gap that is good enough.
    pub epsilon: Option<f64>,
    /// Without an epsilon, the relative gap that means nothing for these numbers.
    pub noise: f64,
}

pub(crate) trait Worker:
    Fn(usize, Incumbent, &mut Budget) -> Result<(), Stopped> + Sync
{
}
impl<F: Fn(usize, Incumbent, &mut Budget) -> Result<(), Stopped> + Sync> Worker for F {}

impl Session {
    pub fn new(deadline: Option<Instant>, threads: usize, seed: u64, epsilon: Option<f64>) -> Self {
        let (state, turn_changed, stopped, is_called_off, noise) = Default::default();
        Self {
            state,
            turn_changed,
            stopped,
            is_called_off,
            deadline,
            closing_deadline: deadline,
            unit: AtomicU64::new(1),
            threads,
            seed,
            epsilon,
            noise,
        }
    }

    /// Before anything is posted.
    pub fn set_unit(&self, unit: u64) {
        self.unit.store(unit, Ordering::SeqCst);
    }

    /// An objective or a bound of the incumbent's, as the caller gets it.
    pub fn reported(&self, value: u64) -> u128 {
        u128::from(value) * u128::from(self.unit.load(Ordering::SeqCst))
    }

    fn lock(&self) -> MutexGuard<'_, Shared> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn is_timed(&self) -> bool {
        self.deadline.is_some()
    }

    pub fn rng(&self, worker: usize) -> Pcg64Mcg {
        Pcg64Mcg::seed_from_u64(self.seed ^ (worker as u64).rotate_right(8))
    }

    /// The incumbent of code that runs alone, outside a race.
    pub fn incumbent(&self) -> Incumbent<'_> {
        Incumbent::new(self, None)
    }

    /// A budget that ends at the deadline or on [`Self::stop`].
    pub fn budget(&self) -> Budget<'_> {
        Budget::new(|_| self.is_stopped())
    }

    /// Like [`Self::budget`], but nothing ends it before [`FIRST_PLAN_WORK`].
    pub fn opening_budget(&self, items: usize) -> Budget<'_> {
        let granted = if items <= FIRST_PLAN_ITEMS { FIRST_PLAN_WORK } else { 0 };
        Budget::new(move |spent| spent >= granted && self.is_stopped())
    }

    /// A budget for the step after the search, which only the caller or its own deadline ends.
    pub fn closing_budget(&self) -> Budget<'_> {
        let is_late = || self.closing_deadline.is_some_and(|deadline| Instant::now() >= deadline);
        Budget::new(move |_| self.is_called_off.load(Ordering::Relaxed) || is_late())
    }

    pub fn stop(&self, reason: StopReason) {
        self.is_called_off.fetch_or(reason == StopReason::Caller, Ordering::Relaxed);
        self.stop_locked(&mut self.lock(), reason);
    }

    fn stop_locked(&self, state: &mut Shared, reason: StopReason) {
        state.stop.get_or_insert(reason);
        self.stopped.store(true, Ordering::Relaxed);
        self.turn_changed.notify_all();
    }

    pub fn is_stopped(&self) -> bool {
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            self.stop(StopReason::TimeLimit);
        }
        self.stopped.load(Ordering::Relaxed)
    }

    pub fn stop_reason(&self) -> Option<StopReason> {
        self.lock().stop
    }

    /// Why a solve that is over has ended. To meet the bound is a proof only if the objective on
    /// the grid `is_faithful` to the caller's amounts.
    pub fn verdict(&self, meets_bound: bool, is_faithful: bool) -> StopReason {
        match (meets_bound, is_faithful) {
            (true, true) => StopReason::Proof,
            (true, false) => StopReason::Finished,
            _ => self.stop_reason().unwrap_or(StopReason::Finished),
        }
    }

    pub(super) fn snapshot(&self, worker: Option<usize>) -> Snapshot {
        let state = self.lock();
        let mut snapshot = state.snapshot.clone();
        worker.into_iter().for_each(|worker| snapshot.absorb(state.workers[worker].1.clone()));
        snapshot
    }

    pub(super) fn post(&self, worker: Option<usize>, found: Snapshot) {
        let mut state = self.lock();
        match worker {
            Some(worker) => state.workers[worker].1.absorb(found),
            None => self.publish(&mut state, found),
        }
    }

    pub(super) fn is_close_enough(&self, snapshot: &Snapshot) -> bool {
        let (objective, bound) = (snapshot.objective, snapshot.bound);
        let allowed = bound as f64 * self.epsilon.unwrap_or(self.noise);
        let is_close = objective < NO_PLAN && objective.saturating_sub(bound) as f64 <= allowed;
        snapshot.plan.is_some() && (is_close || bound >= NO_PLAN)
    }

    fn publish(&self, state: &mut Shared, found: Snapshot) {
        state.snapshot.absorb(found);
        if state.racing && self.is_close_enough(&state.snapshot) {
            self.stop_locked(state, StopReason::Epsilon);
        } else if let Some(reason) = state.snapshot.verdict {
            self.stop_locked(state, reason);
        }
    }

    /// Runs `worker` for each worker index until plan and bound meet, the session stops, or each
    /// has done `work_limit`. There are two workers, and more if cores are spare under a time
    /// limit.
    pub fn race(&self, work_limit: u64, worker: impl Worker) {
        if self.incumbent().is_closed() || self.is_stopped() {
            return;
        }
        let lockstep = !self.is_timed() || self.threads == 1;
        let workers = if lockstep { 2 } else { self.threads.min(MAX_WORKERS) };
        let mut state = self.lock();
        (state.racing, state.slice_end) = (true, FIRST_SLICE);
        state.work_limit = if self.is_timed() { u64::MAX } else { work_limit };
        state.workers =
            vec![(Turn::Working, Snapshot::default()); if lockstep { workers } else { 0 }];
        drop(state);
        std::thread::scope(|scope| {
            let worker = &worker;
            for index in 0..workers {
                // A worker fails only by being stopped, and the reason is on record.
                if lockstep {
                    scope.spawn(move || self.run_in_lockstep(index, worker));
                } else {
                    scope.spawn(move || worker(index, self.incumbent(), &mut self.budget()));
                }
            }
        });
        let mut state = self.lock();
        for (_, found) in std::mem::take(&mut state.workers) {
            state.snapshot.absorb(found);
        }
    }

    fn run_in_lockstep(&self, index: usize, worker: &impl Worker) -> Result<(), Stopped> {
        // Leaves on a panic too, so that the others do not wait for ever.
        struct Leave<'a>(&'a Session, usize);
        impl Drop for Leave<'_> {
            fn drop(&mut self) {
                self.0.end_turn(&mut self.0.lock(), self.1, Turn::Gone);
            }
        }
        let _leave = Leave(self, index);
        let mut slice_end = self.await_turn(self.lock(), index);
        let mut budget = Budget::new(|spent| {
            while spent >= slice_end && !self.is_stopped() {
                let mut state = self.lock();
                self.end_turn(&mut state, index, Turn::Waiting);
                slice_end = self.await_turn(state, index);
            }
            self.is_stopped()
        });
        worker(index, Incumbent::new(self, Some(index)), &mut budget)
    }

    /// The last worker to end its turn pools the results and opens the next slice.
    fn end_turn(&self, state: &mut Shared, index: usize, turn: Turn) {
        state.workers[index].0 = turn;
        if state.workers.iter().all(|worker| worker.0 != Turn::Working) {
            for index in 0..state.workers.len() {
                let found = std::mem::take(&mut state.workers[index].1);
                self.publish(state, found);
                if state.workers[index].0 == Turn::Waiting {
                    state.workers[index].0 = Turn::Working;
                }
            }
            if state.slice_end >= state.work_limit {
                self.stop_locked(state, StopReason::WorkLimit);
            }
            state.slice_end += (state.slice_end / 8).clamp(FIRST_SLICE, LONGEST_SLICE);
        }
        self.turn_changed.notify_all();
    }

    /// Blocks until the worker may work, and returns where its slice ends.
    fn await_turn(&self, state: MutexGuard<'_, Shared>, index: usize) -> u64 {
        let must_wait = |state: &mut Shared| {
            let ahead =
                state.workers[..index].iter().filter(|worker| worker.0 == Turn::Working).count();
            state.stop.is_none()
                && (state.workers[index].0 == Turn::Waiting || ahead >= self.threads)
        };
        let state = self.turn_changed.wait_while(state, must_wait);
        state.unwrap_or_else(PoisonError::into_inner).slice_end
    }
}
