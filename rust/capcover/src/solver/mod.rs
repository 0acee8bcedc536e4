//! What each [`Method`](crate::Method) runs, and in which order.

mod branching;
mod budget;
mod fewest;
mod peak;
mod proving;
mod session;
#[cfg(test)]
mod tests;
mod watch;

pub(crate) use budget::{Budget, Stopped};
pub(crate) use fewest::{Covering, guarantee};
pub(crate) use peak::Balancing;
pub(crate) use session::{Board, NO_PLAN, Session};
pub(crate) use watch::{in_order_of_place, watch};
pub use watch::{solve, solve_watched};

/// A bulk task has so many items for each distinct one. Of those, fewer than this range count as its
/// start, and more are too many.
const BULK_COPIES: usize = 20;
const BULK_LOTS: std::ops::Range<usize> = 200..1001;

/// What a method leaves behind, besides the plan and the bound on the session's board.
pub(crate) struct Finish {
    /// The input index of each item of the plan, if they were renumbered.
    pub order: Option<Vec<usize>>,
    pub guarantee: Option<f64>,
}

/// The work of each lane when there is no time limit.
fn work_limit(items: usize) -> u64 {
    let items = items as u64;
    (5_000_000 * items).min(1_000_000_000 + 2_000 * items)
}

/// The same for a bulk task, whose steps each touch all of its many items.
fn bulk_work_limit(lots: usize) -> u64 {
    work_limit(lots) / 3
}

/// Whether many items are copies of a few `lots`, so that the work should follow those.
fn is_bulk(items: usize, lots: usize) -> bool {
    items >= BULK_COPIES * lots.max(BULK_LOTS.start) && lots < BULK_LOTS.end
}
