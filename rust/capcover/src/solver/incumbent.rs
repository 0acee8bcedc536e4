//! The best plan and the best bound so far, as each worker sees them.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use super::{Session, Source};
use crate::StopReason;
use crate::task::{CountedPlan, Evaluator, Partition, Task};

/// Every real objective is below this. `NO_PLAN + k` is that of a plan which misses k pieces that
/// must be served, and a bound of `NO_PLAN` proves that every plan misses some.
pub(crate) const NO_PLAN: u64 = 1 << 63;

/// A plan in the form in which it was found. Those of a bulk task are always by count.
pub(crate) enum AnyPlan {
    ByItem(Partition),
    ByCount(CountedPlan),
}

impl From<Partition> for AnyPlan {
    fn from(plan: Partition) -> Self {
        Self::ByItem(plan)
    }
}

impl From<CountedPlan> for AnyPlan {
    fn from(plan: CountedPlan) -> Self {
        Self::ByCount(plan)
    }
}

impl AnyPlan {
    pub fn by_item(&self, task: &Task) -> Cow<'_, Partition> {
        match self {
            Self::ByItem(plan) => Cow::Borrowed(plan),
            Self::ByCount(plan) => Cow::Owned(plan.by_item(task)),
        }
    }

    pub fn by_count(&self, task: &Task) -> Cow<'_, CountedPlan> {
        match self {
            Self::ByItem(plan) => Cow::Owned(plan.by_count(task)),
            Self::ByCount(plan) => Cow::Borrowed(plan),
        }
    }

    pub fn cost(&self, task: &Task) -> u64 {
        match self {
            Self::ByItem(plan) => task.cost(plan),
            Self::ByCount(plan) => Evaluator::of_counts(task, plan).objective(),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Snapshot {
    pub plan: Option<Arc<AnyPlan>>,
    /// `u64::MAX` until there is a plan.
    pub objective: u64,
    pub bound: u64,
    pub plan_source: Source,
    pub bound_source: Source,
    /// Why a worker has called an end to the race.
    pub(super) verdict: Option<StopReason>,
}

impl Default for Snapshot {
    fn default() -> Self {
        let (plan, bound, plan_source, verdict) = Default::default();
        let bound_source = Source::Counting;
        Self { plan, objective: u64::MAX, bound, plan_source, bound_source, verdict }
    }
}

impl Snapshot {
    pub(super) fn absorb(&mut self, other: Self) {
        self.verdict = self.verdict.or(other.verdict);
        if other.bound > self.bound {
            (self.bound, self.bound_source) = (other.bound, other.bound_source);
        }
        if other.objective < self.objective {
            (self.objective, self.plan_source) = (other.objective, other.plan_source);
            self.plan = other.plan;
        }
    }
}

/// One step of the bisection for the least peak load: do `groups` groups of `capacity` suffice?
#[derive(Clone, Copy)]
pub(super) struct Probe<'a> {
    pub task: &'a Task<'a>,
    pub groups: u64,
    pub capacity: u64,
}

/// A worker's handle on the best plan and bound.
#[derive(Clone, Copy)]
pub(crate) struct Incumbent<'a> {
    session: &'a Session,
    /// In lockstep, whose unpooled results it sees too.
    worker: Option<usize>,
    /// Makes a peak load's plan and bound look like those of a search for the fewest groups.
    probe: Option<Probe<'a>>,
}

impl<'a> Incumbent<'a> {
    pub(super) fn new(session: &'a Session, worker: Option<usize>) -> Self {
        Self { session, worker, probe: None }
    }

    pub(super) fn probing(self, probe: Probe<'a>) -> Self {
        Self { probe: Some(probe), ..self }
    }

    pub fn snapshot(self) -> Snapshot {
        self.probed(self.session.snapshot(self.worker))
    }

    fn probed(self, mut snapshot: Snapshot) -> Snapshot {
        if let Some(Probe { groups, capacity, .. }) = self.probe {
            snapshot.objective = groups + u64::from(capacity < snapshot.objective);
            snapshot.bound = groups + u64::from(capacity < snapshot.bound);
        }
        snapshot
    }

    pub fn objective(self) -> u64 {
        self.snapshot().objective
    }

    pub fn bound(self) -> u64 {
        self.snapshot().bound
    }

    /// Whether plan and bound have met, up to the session's epsilon.
    pub fn is_closed(self) -> bool {
        self.open_range().is_none()
    }

    /// The objectives that are neither reached nor ruled out, unless it is closed.
    pub fn open_range(self) -> Option<Range<u64>> {
        let snapshot = self.session.snapshot(self.worker);
        let is_open = !self.session.is_close_enough(&snapshot);
        let Snapshot { bound, objective, .. } = self.probed(snapshot);
        (is_open && bound < objective).then_some(bound..objective)
    }

    /// The best plan, unless it is closed.
    pub fn open_plan(self) -> Option<Arc<AnyPlan>> {
        self.snapshot().plan.filter(|_| !self.is_closed())
    }

    /// The best plan, or an empty one if none was posted.
    pub fn plan(self) -> Arc<AnyPlan> {
        self.snapshot().plan.unwrap_or_else(|| Arc::new(Partition::unplaced(0).into()))
    }

    pub fn offer(self, mut objective: u64, plan: impl Into<AnyPlan>, plan_source: Source) {
        let plan = plan.into();
        if let Some(Probe { task, groups, .. }) = self.probe {
            if objective > groups {
                return;
            }
            objective = plan.by_item(task).peak(&task.needs.demand[0]);
        }
        self.post(Snapshot {
            plan: Some(Arc::new(plan)),
            objective,
            plan_source,
            ..Snapshot::default()
        });
    }

    pub fn prove(self, bound: u64, bound_source: Source) {
        let as_peak = |probe: Probe| if bound > probe.groups { probe.capacity + 1 } else { 0 };
        let bound = self.probe.map_or(bound, as_peak);
        self.post(Snapshot { bound, bound_source, ..Snapshot::default() });
    }

    pub fn end_race(self, reason: StopReason) {
        self.post(Snapshot { verdict: Some(reason), ..Snapshot::default() });
    }

    fn post(self, found: Snapshot) {
        self.session.post(self.worker, found);
    }
}
