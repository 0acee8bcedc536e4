//! Which items may share a group.

mod runs;

pub use runs::Runs;
