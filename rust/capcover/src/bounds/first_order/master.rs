//! The LP over the columns found so far, by the method of multipliers with coordinate descent.
//!
//! ```text
//! multiplier = proximal centre + penalty parameter × (need − cover)
//! dual       = the multiplier, cut off at 0 and at the item's penalty
//! ```
//!
//! One step sets a column's amount so that its reduced cost is zero, or else to zero. After a few
//! passes each proximal centre moves to its dual. A pass costs O(non-zeros), a new column takes
//! effect at once, and nothing is factorised. A facility's row is a need of minus its room.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::task::{Fleet, Pattern, Setup};
use crate::work::{LOOKUP, READ, SORT, TEST};
use crate::{Budget, Stopped};

const CENTRE_MOVES: usize = 3;
/// Over the columns after each move; all but the first skip the unused ones.
const PASSES: usize = 4;
const MAX_IDLE_ROUNDS: u32 = 8;

#[derive(Clone)]
struct MultiplierRow {
    /// The dual, before it is cut off at zero and at `max_dual`.
    multiplier: f64,
    /// How far the multiplier falls for each unit of cover, or rises for each group at a facility.
    penalty_parameter: f64,
    max_dual: f64,
}

impl MultiplierRow {
    #[inline]
    fn dual(&self) -> f64 {
        let above_zero = if self.multiplier > 0.0 { self.multiplier } else { 0.0 };
        if above_zero < self.max_dual { above_zero } else { self.max_dual }
    }
}

#[derive(Clone)]
pub(crate) struct LpColumn {
    pub pattern: Pattern,
    pub setup: Setup,
    pub amount: f64,
    pub cost: f64,
    /// The rows of the facilities that it draws on.
    draws: [Option<u32>; 2],
    /// The change of amount that changes its reduced cost by 1.
    step_size: f64,
    idle_rounds: u32,
}

#[derive(Clone)]
pub(crate) struct FirstOrderMaster {
    pub need: Vec<usize>,
    pub room: Vec<usize>,
    pub columns: Vec<LpColumn>,
    /// Those of the needs, then those of the facilities.
    rows: Vec<MultiplierRow>,
    centres: Vec<f64>,
    known: FxHashSet<u64>,
}

impl FirstOrderMaster {
    /// `duals` has one for each need and then for each facility. [`Self::set_penalty_parameters`]
    /// must follow.
    pub fn new(
        need: Vec<usize>,
        max_dual: impl Fn(usize) -> f64,
        room: Vec<usize>,
        duals: Vec<f64>,
    ) -> Self {
        let penalties = (0..need.len()).map(max_dual).chain(room.iter().map(|_| f64::INFINITY));
        let rows = penalties
            .map(|max_dual| MultiplierRow { multiplier: 0.0, penalty_parameter: 0.0, max_dual })
            .collect();
        Self { need, room, columns: Vec::new(), rows, centres: duals, known: FxHashSet::default() }
    }

    #[inline]
    pub fn dual(&self, row: usize) -> f64 {
        self.rows[row].dual()
    }

    pub fn duals(&self) -> Vec<f64> {
        self.rows.iter().map(MultiplierRow::dual).collect()
    }

    /// How much of a row's need the amounts leave uncovered, or by how much they overdraw a
    /// facility.
    pub fn shortfall(&self, row: usize) -> f64 {
        ((self.rows[row].multiplier - self.centres[row]) / self.rows[row].penalty_parameter)
            .max(0.0)
    }

    /// Sets each row's penalty parameter, and recomputes all that follows from those, the
    /// needs and the amounts.
    pub fn set_penalty_parameters(&mut self, penalty_parameter: impl Fn(usize, f64) -> f64) {
        let needs = self.need.iter().map(|&need| need as f64);
        let sides = needs.chain(self.room.iter().map(|&room| -(room as f64)));
        for (index, (row, side)) in self.rows.iter_mut().zip(sides).enumerate() {
            let centre = self.centres[index];
            row.penalty_parameter = penalty_parameter(index, centre) / side.abs().max(1.0);
            row.multiplier = centre + row.penalty_parameter * side;
        }
        for column in &mut self.columns {
            column.step_size = step_size(column, &self.rows);
            cover(column, column.amount, &mut self.rows);
        }
    }

    /// Adds the column if it is new, and says whether it was.
    pub fn add(&mut self, pattern: Pattern, setup: Setup, fleet: &Fleet) -> bool {
        let mut facilities =
            fleet.facilities_of(setup).map(|facility| (self.need.len() + facility) as u32);
        let (draws, cost) = ([facilities.next(), facilities.next()], fleet.cost(setup) as f64);
        let mut column =
            LpColumn { pattern, setup, amount: 0.0, cost, draws, step_size: 0.0, idle_rounds: 0 };
        let is_new = self.known.insert(fingerprint(&column));
        if is_new {
            column.step_size = step_size(&column, &self.rows);
            step(&mut column, &mut self.rows);
            self.columns.push(column);
        }
        is_new
    }

    /// Moves the duals towards the optimum over these columns, and forgets those long unused.
    pub fn settle(&mut self, budget: &mut Budget) -> Result<(), Stopped> {
        for _ in 0..CENTRE_MOVES {
            for (row, centre) in self.rows.iter_mut().zip(&mut self.centres) {
                let dual = row.dual();
                row.multiplier += dual - std::mem::replace(centre, dual);
            }
            for pass in 0..PASSES {
                let mut work = READ * self.columns.len();
                for column in
                    self.columns.iter_mut().filter(|column| pass == 0 || column.idle_rounds == 0)
                {
                    step(column, &mut self.rows);
                    work += LOOKUP + TEST * column.pattern.len();
                }
                budget.spend(work)?;
            }
        }
        self.columns.retain_mut(|column| {
            column.idle_rounds = if column.amount > 0.0 { 0 } else { column.idle_rounds + 1 };
            column.idle_rounds <= MAX_IDLE_ROUNDS || !self.known.remove(&fingerprint(column))
        });
        budget.spend(SORT * (self.columns.len() + self.rows.len()))
    }

    /// Cuts the columns down to what is still needed, and to the facilities with room.
    /// [`Self::set_penalty_parameters`] must follow.
    pub fn trim(&mut self) {
        self.known.clear();
        self.columns.sort_by(|a, b| b.amount.total_cmp(&a.amount));
        self.columns.retain_mut(|column| {
            column.pattern.retain_mut(|(row, count)| {
                *count = (*count as usize).min(self.need[*row as usize]) as u32;
                *count > 0
            });
            let in_facility = |&row: &u32| self.room[row as usize - self.need.len()] > 0;
            !column.pattern.is_empty()
                && column.draws.iter().flatten().all(in_facility)
                && self.known.insert(fingerprint(column))
        });
    }
}

fn fingerprint(column: &LpColumn) -> u64 {
    FxBuildHasher.hash_one((&column.pattern, column.cost.to_bits(), column.draws))
}

fn step_size(column: &LpColumn, rows: &[MultiplierRow]) -> f64 {
    let penalty_parameter = |&(row, count): &(u32, u32)| {
        f64::from(count).powi(2) * rows[row as usize].penalty_parameter
    };
    let of_facilities =
        column.draws.iter().flatten().map(|&row| rows[row as usize].penalty_parameter);
    1.0 / column.pattern.iter().map(penalty_parameter).chain(of_facilities).sum::<f64>()
}

#[inline]
fn cover(column: &LpColumn, amount: f64, rows: &mut [MultiplierRow]) {
    for &(row, count) in &column.pattern {
        let row = &mut rows[row as usize];
        row.multiplier -= amount * f64::from(count) * row.penalty_parameter;
    }
    for &row in column.draws.iter().flatten() {
        let row = &mut rows[row as usize];
        row.multiplier += amount * row.penalty_parameter;
    }
}

#[inline]
fn step(column: &mut LpColumn, rows: &mut [MultiplierRow]) {
    let worth = |&(row, count): &(u32, u32)| f64::from(count) * rows[row as usize].dual();
    let mut profit = column.pattern.iter().map(worth).sum::<f64>() - column.cost;
    for &row in column.draws.iter().flatten() {
        profit -= rows[row as usize].dual();
    }
    let change = (profit * column.step_size).max(-column.amount);
    if change != 0.0 {
        column.amount += change;
        column.idle_rounds = 0;
        cover(column, change, rows);
    }
}
