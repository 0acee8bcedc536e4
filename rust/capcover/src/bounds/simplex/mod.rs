//! Linear programs for the tree: minimise the cost of columns, subject to covering each row.
//!
//! A solver only advises. Nothing that it returns is trusted as a proof, so it may give up on a
//! numerical difficulty and leave the best that it has.

mod factors;
mod revised;
#[cfg(test)]
mod tests;

pub(crate) use revised::Simplex;

use crate::{Budget, Stopped};

/// A row's index, and a column's coefficient in it.
pub(crate) type Coefficient = (u32, f32);

/// Which of a row's own two variables is in the basis.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Slack {
    #[default]
    Surplus,
    Shortfall,
    Neither,
}

/// The columns must add up to `need` or more, and each unit short of it costs `shortfall_cost`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Row {
    pub need: f64,
    /// Infinite if the row must hold.
    pub shortfall_cost: f64,
    pub slack: Slack,
}

/// Where a column starts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Start {
    Unused,
    Basic,
    /// In the basis, but its amount must end at zero.
    Leaving,
}

/// A solver with warm starts. The starting basis is a hint: it may be singular or of any size.
pub(crate) trait Lp: Default {
    /// Begins a program with these rows and no column.
    fn reset(&mut self, rows: &[Row]);

    /// Columns are numbered as they come. Once solved, only unused ones may be added.
    fn add_column(&mut self, cost: f64, entries: &[Coefficient], start: Start);

    /// Goes on from the last basis, and says whether that changed.
    fn solve(&mut self, budget: &mut Budget) -> Result<bool, Stopped>;

    fn duals(&self) -> &[f64];

    /// The column's amount, if it is in the basis.
    fn amount(&self, column: usize) -> Option<f64>;

    fn reduced_cost(&self, column: usize) -> f64;

    /// The row's variable in the basis, and its amount.
    fn slack(&self, row: usize) -> (Slack, f64);
}
