//! The configuration LP over the columns found so far: minimise the cost of x ≥ 0 and of the
//! penalties, subject to covering each row's need and drawing no more than each stock's supply.
//!
//! It is solved by the method of multipliers with coordinate descent. A row's price is its centre
//! plus a pull in proportion to its shortfall, and at most its penalty; one step sets a column's
//! amount so that its reduced cost is zero or it is unused; and now and then the centres move to the
//! prices. A pass costs O(non-zeros), a new column takes effect at once, and nothing is factorised.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::task::{Fleet, Pattern, Post};
use crate::{Budget, Stopped};

const CENTRE_MOVES: usize = 3;
/// Over the columns after each move; all but the first skip the unused ones.
const PASSES: usize = 4;
const MAX_IDLE_ROUNDS: u32 = 8;

#[derive(Clone)]
struct Row {
    /// The price, before it is cut off at zero and at the penalty.
    pressure: f64,
    /// How far the pressure falls for each unit of cover, or rises for each unit of stock drawn.
    pull: f64,
    penalty: f64,
}

impl Row {
    #[inline]
    fn price(&self) -> f64 {
        let above_zero = if self.pressure > 0.0 { self.pressure } else { 0.0 };
        if above_zero < self.penalty { above_zero } else { self.penalty }
    }
}

#[derive(Clone)]
pub(crate) struct Column {
    pub pattern: Pattern,
    pub post: Post,
    pub amount: f64,
    pub cost: f64,
    /// The rows of the stocks that it draws on.
    draws: [Option<u32>; 2],
    /// The change of amount that changes its reduced cost by 1.
    step_size: f64,
    idle_rounds: u32,
}

#[derive(Clone)]
pub(crate) struct Master {
    pub need: Vec<usize>,
    pub supply: Vec<usize>,
    pub columns: Vec<Column>,
    /// Those of the needs, then those of the stocks.
    rows: Vec<Row>,
    centres: Vec<f64>,
    known: FxHashSet<u64>,
}

impl Master {
    /// `prices` has one for each need and then for each stock. [`Self::set_pulls`] must follow.
    pub fn new(
        need: Vec<usize>,
        penalty: impl Fn(usize) -> f64,
        supply: Vec<usize>,
        prices: Vec<f64>,
    ) -> Self {
        let penalties = (0..need.len()).map(penalty).chain(supply.iter().map(|_| f64::INFINITY));
        let rows = penalties.map(|penalty| Row { pressure: 0.0, pull: 0.0, penalty }).collect();
        Self {
            need,
            supply,
            columns: Vec::new(),
            rows,
            centres: prices,
            known: FxHashSet::default(),
        }
    }

    #[inline]
    pub fn price(&self, row: usize) -> f64 {
        self.rows[row].price()
    }

    pub fn prices(&self) -> Vec<f64> {
        self.rows.iter().map(Row::price).collect()
    }

    /// How much of a row's need the amounts leave uncovered, or by how much they overdraw a stock.
    pub fn shortfall(&self, row: usize) -> f64 {
        ((self.rows[row].pressure - self.centres[row]) / self.rows[row].pull).max(0.0)
    }

    /// Sets each row's pull, and recomputes all that follows from the pulls, needs and amounts.
    pub fn set_pulls(&mut self, pull: impl Fn(usize, f64) -> f64) {
        let needs = self.need.iter().map(|&need| need as f64);
        let sides = needs.chain(self.supply.iter().map(|&supply| -(supply as f64)));
        for (index, (row, side)) in self.rows.iter_mut().zip(sides).enumerate() {
            let centre = self.centres[index];
            row.pull = pull(index, centre) / side.abs().max(1.0);
            row.pressure = centre + row.pull * side;
        }
        for column in &mut self.columns {
            column.step_size = step_size(column, &self.rows);
            cover(column, column.amount, &mut self.rows);
        }
    }

    /// Adds the column if it is new, and says whether it was.
    pub fn add(&mut self, pattern: Pattern, post: Post, fleet: &Fleet) -> bool {
        let mut stocks = fleet.facilities_of(post).map(|stock| (self.need.len() + stock) as u32);
        let (draws, cost) = ([stocks.next(), stocks.next()], fleet.cost(post) as f64);
        let mut column =
            Column { pattern, post, amount: 0.0, cost, draws, step_size: 0.0, idle_rounds: 0 };
        let is_new = self.known.insert(fingerprint(&column));
        if is_new {
            column.step_size = step_size(&column, &self.rows);
            step(&mut column, &mut self.rows);
            self.columns.push(column);
        }
        is_new
    }

    /// Moves the prices towards the optimum over these columns, and forgets those long unused.
    pub fn settle(&mut self, budget: &mut Budget) -> Result<(), Stopped> {
        for _ in 0..CENTRE_MOVES {
            for (row, centre) in self.rows.iter_mut().zip(&mut self.centres) {
                let price = row.price();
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
            column.idle_rounds <= MAX_IDLE_ROUNDS || !self.known.remove(&fingerprint(column))
        });
        budget.spend(40 * (self.columns.len() + self.rows.len()))
    }

    /// Cuts the columns down to what is still needed and in stock. [`Self::set_pulls`] must follow.
    pub fn trim(&mut self) {
        self.known.clear();
        self.columns.sort_by(|a, b| b.amount.total_cmp(&a.amount));
        self.columns.retain_mut(|column| {
            column.pattern.retain_mut(|(row, count)| {
                *count = (*count as usize).min(self.need[*row as usize]) as u32;
                *count > 0
            });
            let in_stock = |&row: &u32| self.supply[row as usize - self.need.len()] > 0;
            !column.pattern.is_empty()
                && column.draws.iter().flatten().all(in_stock)
                && self.known.insert(fingerprint(column))
        });
    }
}

fn fingerprint(column: &Column) -> u64 {
    FxBuildHasher.hash_one((&column.pattern, column.cost.to_bits(), column.draws))
}

fn step_size(column: &Column, rows: &[Row]) -> f64 {
    let pull = |&(row, count): &(u32, u32)| f64::from(count).powi(2) * rows[row as usize].pull;
    let of_stocks = column.draws.iter().flatten().map(|&row| rows[row as usize].pull);
    1.0 / column.pattern.iter().map(pull).chain(of_stocks).sum::<f64>()
}

#[inline]
fn cover(column: &Column, amount: f64, rows: &mut [Row]) {
    for &(row, count) in &column.pattern {
        let row = &mut rows[row as usize];
        row.pressure -= amount * f64::from(count) * row.pull;
    }
    for &row in column.draws.iter().flatten() {
        let row = &mut rows[row as usize];
        row.pressure += amount * row.pull;
    }
}

#[inline]
fn step(column: &mut Column, rows: &mut [Row]) {
    let worth = |&(row, count): &(u32, u32)| f64::from(count) * rows[row as usize].price();
    let mut profit = column.pattern.iter().map(worth).sum::<f64>() - column.cost;
    for &row in column.draws.iter().flatten() {
        profit -= rows[row as usize].price();
    }
    let change = (profit * column.step_size).max(-column.amount);
    if change != 0.0 {
        column.amount += change;
        column.idle_rounds = 0;
        cover(column, change, rows);
    }
}
