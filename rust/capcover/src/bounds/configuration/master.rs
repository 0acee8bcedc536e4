//! The configuration LP over the columns found so far: minimise Σx subject to Ax ≥ need, x ≥ 0.
//!
//! It is solved by the method of multipliers with coordinate descent. A row's price is its centre
//! plus a pull in proportion to its shortfall; one step sets a column's amount so that it is worth
//! exactly 1 or is unused; and now and then the centres move to the prices. A pass costs
//! O(non-zeros), a new column takes effect at once, and nothing is factorised.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::{Budget, Stopped};

const CENTRE_MOVES: usize = 3;
/// Over the columns after each move; all but the first skip the unused ones.
const PASSES: usize = 4;
const MAX_IDLE_ROUNDS: u32 = 8;

/// A group as (row, how many of its items), by row.
pub(crate) type Pattern = Vec<(u32, u32)>;

#[derive(Clone)]
struct Row {
    /// The price, before it is cut off at zero.
    pressure: f64,
    /// How far the pressure falls for each unit of cover.
    pull: f64,
}

#[derive(Clone)]
pub(crate) struct Column {
    pub pattern: Pattern,
    pub amount: f64,
    /// The change of amount that changes its worth by 1.
    give: f64,
    idle_rounds: u32,
}

#[derive(Clone)]
pub(crate) struct Master {
    pub need: Vec<usize>,
    pub columns: Vec<Column>,
    rows: Vec<Row>,
    centres: Vec<f64>,
    known: FxHashSet<u64>,
}

impl Master {
    pub fn new(need: Vec<usize>, prices: Vec<f64>) -> Self {
        let rows = vec![Row { pressure: 0.0, pull: 0.0 }; need.len()];
        Self { need, columns: Vec::new(), rows, centres: prices, known: FxHashSet::default() }
    }

    #[inline]
    pub fn price(&self, row: usize) -> f64 {
        self.rows[row].pressure.max(0.0)
    }

    pub fn prices(&self) -> Vec<f64> {
        (0..self.rows.len()).map(|row| self.price(row)).collect()
    }

    /// How much of the row's need the amounts leave uncovered.
    pub fn shortfall(&self, row: usize) -> f64 {
        ((self.rows[row].pressure - self.centres[row]) / self.rows[row].pull).max(0.0)
    }

    /// Sets each row's pull, and recomputes all that follows from the pulls, needs and amounts.
    pub fn set_pulls(&mut self, pull: impl Fn(usize, f64) -> f64) {
        for (index, row) in self.rows.iter_mut().enumerate() {
            let (centre, need) = (self.centres[index], self.need[index] as f64);
            row.pull = pull(index, centre) / need.max(1.0);
            row.pressure = centre + row.pull * need;
        }
        for column in &mut self.columns {
            column.give = give(&column.pattern, &self.rows);
            cover(&column.pattern, column.amount, &mut self.rows);
        }
    }

    /// Adds the column if it is new, and says whether it was.
    pub fn add(&mut self, pattern: Pattern) -> bool {
        let is_new = self.known.insert(FxBuildHasher.hash_one(&pattern));
        if is_new {
            let mut column =
                Column { give: give(&pattern, &self.rows), pattern, amount: 0.0, idle_rounds: 0 };
            step(&mut column, &mut self.rows);
            self.columns.push(column);
        }
        is_new
    }

    /// Moves the prices towards the optimum over these columns, and forgets those long unused.
    pub fn settle(&mut self, budget: &mut Budget) -> Result<(), Stopped> {
        for _ in 0..CENTRE_MOVES {
            for (row, centre) in self.rows.iter_mut().zip(&mut self.centres) {
                let price = row.pressure.max(0.0);
                row.pressure += price - std::mem::replace(centre, price);
            }
            for pass in 0..PASSES {
                let mut work = 2 * self.columns.len();
                for column in
                    self.columns.iter_mut().filter(|column| pass == 0 || column.idle_rounds == 0)
                {
                    step(column, &mut self.rows);
                    work += 10 + 4 * column.pattern.len();
                }
                budget.spend(work)?;
            }
        }
        self.columns.retain_mut(|column| {
            column.idle_rounds = if column.amount > 0.0 { 0 } else { column.idle_rounds + 1 };
            column.idle_rounds <= MAX_IDLE_ROUNDS
                || !self.known.remove(&FxBuildHasher.hash_one(&column.pattern))
        });
        budget.spend(40 * (self.columns.len() + self.rows.len()))
    }

    /// Cuts the columns down to what is still needed. [`Self::set_pulls`] must follow.
    pub fn trim(&mut self) {
        self.known.clear();
        self.columns.sort_by(|a, b| b.amount.total_cmp(&a.amount));
        self.columns.retain_mut(|column| {
            column.pattern.retain_mut(|(row, count)| {
                *count = (*count).min(self.need[*row as usize] as u32);
                *count > 0
            });
            !column.pattern.is_empty() && self.known.insert(FxBuildHasher.hash_one(&column.pattern))
        });
    }
}

fn give(pattern: &Pattern, rows: &[Row]) -> f64 {
    1.0 / pattern
        .iter()
        .map(|&(row, count)| f64::from(count).powi(2) * rows[row as usize].pull)
        .sum::<f64>()
}

#[inline]
fn cover(pattern: &Pattern, amount: f64, rows: &mut [Row]) {
    for &(row, count) in pattern {
        let row = &mut rows[row as usize];
        row.pressure -= amount * f64::from(count) * row.pull;
    }
}

#[inline]
fn step(column: &mut Column, rows: &mut [Row]) {
    let price = |row: u32| {
        if rows[row as usize].pressure > 0.0 { rows[row as usize].pressure } else { 0.0 }
    };
    let worth: f64 = column.pattern.iter().map(|&(row, count)| f64::from(count) * price(row)).sum();
    let change = ((worth - 1.0) * column.give).max(-column.amount);
    if change != 0.0 {
        column.amount += change;
        column.idle_rounds = 0;
        cover(&column.pattern, change, rows);
    }
}
