//! Counts the work that an algorithm does, and tells it when to stop.

/// About a tenth of a millisecond.
const WORK_BETWEEN_CHECKS: u64 = 100_000;

/// The [`Budget`] ended before the algorithm did.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("stopped before the end")]
pub(crate) struct Stopped;

/// A work counter with a stop hook. A unit of work is a nanosecond or two, but it is counted
/// and not timed, so a run that stops on work alone is reproducible.
pub(crate) struct Budget<'a> {
    spent: u64,
    next_check: u64,
    /// Where the innermost [`Self::capped`] task ends.
    cap: u64,
    should_stop: Box<dyn FnMut(u64) -> bool + 'a>,
}

impl<'a> Budget<'a> {
    /// A budget that ends once `should_stop`, given the work so far, returns true.
    pub fn new(should_stop: impl FnMut(u64) -> bool + 'a) -> Self {
        Self {
            spent: 0,
            next_check: WORK_BETWEEN_CHECKS,
            cap: u64::MAX,
            should_stop: Box::new(should_stop),
        }
    }

    /// A budget that never ends.
    pub fn unlimited() -> Self {
        Self::new(|_| false)
    }

    /// The work counted so far.
    pub fn spent(&self) -> u64 {
        self.spent
    }

    /// Counts `work`. Cheap enough for inner loops; once it has failed, it asks the hook each time.
    #[inline]
    pub fn spend(&mut self, work: usize) -> Result<(), Stopped> {
        self.spent += work as u64;
        if self.spent < self.next_check { Ok(()) } else { self.check() }
    }

    /// Runs a task for at most `work`. `None` if that was not enough.
    pub fn capped<T>(
        &mut self,
        work: u64,
        task: impl FnOnce(&mut Self) -> Result<T, Stopped>,
    ) -> Result<Option<T>, Stopped> {
        let outer = self.cap;
        self.cap = outer.min(self.spent.saturating_add(work));
        self.next_check = self.next_check.min(self.cap);
        let outcome = task(self);
        self.cap = outer;
        outcome.map(Some).or_else(|Stopped| self.check().map(|()| None))
    }

    #[cold]
    fn check(&mut self) -> Result<(), Stopped> {
        if self.spent >= self.cap || (self.should_stop)(self.spent) {
            return Err(Stopped);
        }
        self.next_check = self.cap.min(self.spent + WORK_BETWEEN_CHECKS);
        Ok(())
    }
}
