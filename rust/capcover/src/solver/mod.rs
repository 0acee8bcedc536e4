//! What each [`Method`](crate::Method) runs, and in which order.

mod budget;
mod fewest;
mod incumbent;
mod peak;
mod prover;
mod session;
mod source;
#[cfg(test)]
mod tests;
mod watch;

pub(crate) use budget::{Budget, Stopped};
pub(crate) use fewest::{Covering, guarantee};
pub(crate) use incumbent::{AnyPlan, Incumbent, NO_PLAN, Snapshot};
pub(crate) use peak::Balancing;
pub(crate) use session::Session;
pub(crate) use source::{Source, Sources};
pub(crate) use watch::watch;

/// High multiplicity: this many pieces of each item type on average, and at least so many in all.
const BULK_COPIES: usize = 20;
const BULK_PIECES: usize = 4000;

/// Whether there are so many pieces of each item type that they are better counted than listed.
pub(crate) fn has_high_multiplicity(pieces: usize, item_types: usize) -> bool {
    pieces >= BULK_PIECES.max(BULK_COPIES * item_types)
}

/// Without a time limit, each worker's work: some 5 ms for each item, up to about a second, and
/// then what it takes to look at each item a few times.
const WORK_PER_ITEM: u64 = 5_000_000;
const USUAL_WORK: u64 = 1_000_000_000;
const LEAST_WORK_PER_ITEM: u64 = 2_000;

fn work_limit(items: usize) -> u64 {
    let items = items as u64;
    (WORK_PER_ITEM * items).min(USUAL_WORK + LEAST_WORK_PER_ITEM * items)
}
