//! The LP over the columns found so far, by the method of multipliers with coordinate descent.
//!
//! ```text
//! multiplier = proximal centre + penalty parameter × (need − cover)
//! dual       = the multiplier, cut off at 0 and at the item's penalty
//! ```
//!
//! One step sets a column's amount so that its reduced cost is zero, or else to zero. After a few
//! passes each proximal centre moves to its dual. A pass costs O(non-zeros), a new column takes
//! effect at once, and nothing is factorised. A facility's row is a need of minus its room, and a
//! [link's](super::sites) a need of zero.

use std::hash::BuildHasher;
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::sites::{Links, Opening};
use crate::task::{Facility, Fleet, Pattern, Setup, Task};
use crate::work::{LOOKUP, READ, SORT, TEST};
use crate::{Budget, Stopped};

const CENTRE_MOVES: usize = 3;
/// Over the columns after each move; all but the first skip the unused ones.
const PASSES: usize = 4;
const MAX_IDLE_ROUNDS: u32 = 8;
/// A link's penalty parameter, over that of its item type.
const LINK_STIFFNESS: f64 = 1.0;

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
    draws: [Option<u32>; 3],
    /// Its entries in the links of its site.
    links: Pattern,
    /// The change of amount that changes its reduced cost by 1.
    step_size: f64,
    idle_rounds: u32,
}

#[derive(Clone)]
pub(crate) struct FirstOrderMaster {
    pub need: Vec<usize>,
    pub room: Vec<usize>,
    pub columns: Vec<LpColumn>,
    pub openings: Vec<Opening>,
    pub(super) links: Rc<Links>,
    /// Those of the needs, of the facilities and of the links.
    rows: Vec<MultiplierRow>,
    pub(super) centres: Vec<f64>,
    known: FxHashSet<u64>,
}

impl FirstOrderMaster {
    /// `duals` has one for each need and then for each facility. [`Self::set_penalty_parameters`]
    /// must follow.
    pub fn new(task: &Task, mut duals: Vec<f64>) -> Self {
        let (types, fleet, links) = (task.item_types(), &task.fleet, Rc::new(Links::new(task)));
        duals.extend(links.item_rows().map(|_| 0.0));
        let row = |row: usize| {
            let max_dual = if row < types.len() {
                task.needs.max_dual(types.first(row))
            } else {
                f64::INFINITY
            };
            MultiplierRow { multiplier: 0.0, penalty_parameter: 0.0, max_dual }
        };
        let opening = |(site, facility): (usize, &Facility)| Opening {
            site,
            cost: facility.opening_cost,
            amount: 0.0,
            is_fixed: false,
        };
        Self {
            need: types.counts.clone(),
            room: fleet.limits().collect(),
            columns: Vec::new(),
            openings: fleet
                .facilities
                .iter()
                .enumerate()
                .map(opening)
                .filter(|it| it.cost > 0)
                .collect(),
            links,
            rows: (0..duals.len()).map(row).collect(),
            centres: duals,
            known: FxHashSet::default(),
        }
    }

    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    /// From now on the site is paid for, and its links hold nothing back.
    pub fn open(&mut self, site: usize) {
        for opening in self.openings.iter_mut().filter(|it| it.site == site && !it.is_fixed) {
            (opening.amount, opening.is_fixed) = (1.0, true);
            for (_, link) in self.links.of(site) {
                (self.rows[link].max_dual, self.centres[link]) = (0.0, 0.0);
            }
        }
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
        for (row, link) in self.links.item_rows().zip(self.need.len() + self.room.len()..) {
            let penalty_parameter = LINK_STIFFNESS * self.rows[row].penalty_parameter;
            self.rows[link] = MultiplierRow {
                multiplier: self.centres[link],
                penalty_parameter,
                ..self.rows[link]
            };
        }
        for opening in &self.openings {
            pay(self.links.of(opening.site), &self.need, opening.amount, &mut self.rows);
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
        let (draws, cost) = ([(); 3].map(|()| facilities.next()), fleet.cost(setup) as f64);
        let links = self.links.entries(fleet.site_at(setup.location), &pattern);
        let mut column = LpColumn {
            pattern,
            setup,
            amount: 0.0,
            cost,
            draws,
            links,
            step_size: 0.0,
            idle_rounds: 0,
        };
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
                    work += LOOKUP + TEST * (column.pattern.len() + column.links.len());
                }
                work += self.step_openings();
                budget.spend(work)?;
            }
        }
        self.columns.retain_mut(|column| {
            column.idle_rounds = if column.amount > 0.0 { 0 } else { column.idle_rounds + 1 };
            column.idle_rounds <= MAX_IDLE_ROUNDS || !self.known.remove(&fingerprint(column))
        });
        budget.spend(SORT * (self.columns.len() + self.rows.len()))
    }

    /// Sets each site's opening so that its links' duals pay just its cost, within 0 and 1. Returns
    /// the work.
    fn step_openings(&mut self) -> usize {
        for opening in self.openings.iter_mut().filter(|opening| !opening.is_fixed) {
            let (mut profit, mut curvature) = (-(opening.cost as f64), f64::MIN_POSITIVE);
            for (row, link) in self.links.of(opening.site) {
                let need = self.need[row] as f64;
                profit += need * self.rows[link].dual();
                curvature += need * need * self.rows[link].penalty_parameter;
            }
            let change = (profit / curvature).clamp(-opening.amount, 1.0 - opening.amount);
            if change != 0.0 {
                opening.amount += change;
                pay(self.links.of(opening.site), &self.need, change, &mut self.rows);
            }
        }
        TEST * (self.rows.len() - self.need.len() - self.room.len())
    }

    /// Cuts the columns down to what is still needed, and to the facilities with room.
    /// [`Self::set_penalty_parameters`] must follow.
    pub fn trim(&mut self, fleet: &Fleet) {
        self.known.clear();
        self.columns.sort_by(|a, b| b.amount.total_cmp(&a.amount));
        self.columns.retain_mut(|column| {
            column.pattern.retain_mut(|(row, count)| {
                *count = (*count as usize).min(self.need[*row as usize]) as u32;
                *count > 0
            });
            if !column.links.is_empty() {
                column.links =
                    self.links.entries(fleet.site_at(column.setup.location), &column.pattern);
            }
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
    1.0 / column
        .pattern
        .iter()
        .chain(&column.links)
        .map(penalty_parameter)
        .chain(of_facilities)
        .sum::<f64>()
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
    for &(row, count) in &column.links {
        let row = &mut rows[row as usize];
        row.multiplier += amount * f64::from(count) * row.penalty_parameter;
    }
}

/// Like [`cover`], for so much of a site's opening.
fn pay(
    links: impl Iterator<Item = (usize, usize)>,
    need: &[usize],
    amount: f64,
    rows: &mut [MultiplierRow],
) {
    for (row, link) in links {
        rows[link].multiplier -= amount * need[row] as f64 * rows[link].penalty_parameter;
    }
}

#[inline]
fn step(column: &mut LpColumn, rows: &mut [MultiplierRow]) {
    let worth = |&(row, count): &(u32, u32)| f64::from(count) * rows[row as usize].dual();
    let mut profit = column.pattern.iter().map(worth).sum::<f64>() - column.cost;
    profit -= column.links.iter().map(worth).sum::<f64>();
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
