//! Why a solve ended.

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
