//! What common steps count for in a [`Budget`](crate::Budget): roughly their nanoseconds.
//!
//! A loop adds up the steps that it takes. The figures need only be right within a factor of two or
//! so, for the workers to share the time fairly and for a limit on work to mean about the same
//! time.

/// To read the next entry of a list.
pub(crate) const READ: usize = 2;
/// To read an entry and branch on it.
pub(crate) const TEST: usize = 4;
/// To read from anywhere in memory.
pub(crate) const LOOKUP: usize = 10;
/// To check an item against a group's limits or its hull.
pub(crate) const FIT: usize = 20;
/// One entry's share of a sort, or to hash it.
pub(crate) const SORT: usize = 40;
/// To make a small list, and free it.
pub(crate) const ALLOCATE: usize = 100;
