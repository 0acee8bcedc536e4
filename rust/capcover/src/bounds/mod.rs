//! Lower bounds (beyond the paper). Each is exact integer arithmetic, or errs only downwards.

mod certificate;
mod cheap;
mod dual_feasible;
mod first_order;
mod parts;
mod pricing;
mod simplex;
mod split;
#[cfg(test)]
mod tests;
mod tree;

use certificate::Certificate;
pub(crate) use cheap::{Counting, crowded_groups};
use dual_feasible::DualFeasible;
pub(crate) use first_order::{FirstOrderLp, FirstOrderMaster};
pub(crate) use parts::Parts;
pub(crate) use split::Ring;
pub(crate) use tree::{MAX_COLUMN_TYPES, MAX_TREE_TYPES, Tree};

/// Beyond this, the LP's columns take much memory and it would not settle in minutes.
pub(crate) const MAX_LP_ITEMS: usize = 250_000;
