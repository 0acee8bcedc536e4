//! Lower bounds (beyond the paper). Each is exact integer arithmetic, or errs only downwards.

mod cheap;
pub(crate) mod configuration;
mod dual_feasible;
mod parts;
pub(crate) mod split;

pub(crate) use cheap::{Counting, crowded_groups};
use dual_feasible::DualFeasible;
use parts::Parts;
