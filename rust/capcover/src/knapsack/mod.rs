//! The 0-1 knapsack, which fills the groups of the reduction (sections 4.2 and 4.3 of the paper).

mod fptas;

pub(crate) use fptas::fptas;
