//! What a solve returns.

/// A verified plan. `P` says where a group stands: a sector, a departure window, a set or a
/// stretch.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plan<P> {
    /// The number of groups, or for a load problem the peak load in [grid units](crate::Demands).
    pub objective: u128,
    /// No plan has a lower objective.
    pub lower_bound: u128,
    /// The ratio to the optimum that theory promises for this plan, if it has earned one.
    pub guarantee: Option<f64>,
    /// Why the solve ended.
    pub stopped_by: StopReason,
    /// Each item's group, in input order.
    pub assignment: Vec<usize>,
    /// The groups, in order of place.
    pub groups: Vec<Group<P>>,
    /// For benchmarks, and no part of the stable interface: what found the plan, and the bound.
    #[doc(hidden)]
    pub sources: [&'static str; 2],
}

impl<P> Plan<P> {
    /// Whether the objective meets the lower bound, and rounding to the grid has hidden no more
    /// than 10⁻¹² of it.
    pub fn is_optimal(&self) -> bool {
        self.objective == self.lower_bound && self.stopped_by == StopReason::Proof
    }
}

/// One group of a [`Plan`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Group<P> {
    /// Its items, ascending.
    pub members: Vec<usize>,
    /// Their total demand, in grid units.
    pub load: u128,
    /// Where it stands.
    pub place: P,
    /// 1, unless [`Options::merge_equal_groups`](crate::Options::merge_equal_groups) is set. Then
    /// it stands for this many groups with consecutive numbers, and the members are those of the
    /// first.
    pub times: usize,
}

/// Why a solve ended. A limit that was reached is a status, not an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StopReason {
    /// Plan and bound met.
    Proof,
    /// One of the paper's algorithms ran to its end; or plan and bound met, but on amounts that
    /// had to be rounded.
    Finished,
    /// The plan is within the requested 1 + ε of optimal.
    Epsilon,
    /// The fixed amount of work is done.
    WorkLimit,
    /// The time is up.
    TimeLimit,
    /// The DAG search filled its memory.
    MemoryLimit,
    /// The watcher asked to stop.
    Caller,
}

impl StopReason {
    /// The name in snake case, such as `"time_limit"`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Proof => "proof",
            Self::Finished => "finished",
            Self::Epsilon => "epsilon",
            Self::WorkLimit => "work_limit",
            Self::TimeLimit => "time_limit",
            Self::MemoryLimit => "memory_limit",
            Self::Caller => "caller",
        }
    }
}
