//! The revised simplex method. The dual method (steepest edge) restores feasibility after a branch
//! or a cut, and the primal method (Devex) takes in new columns. Both use Harris's ratio test.
//! Neither guards against degeneracy: the caller perturbs costs and needs.

use super::factors::{Factors, dense_dot};
use super::{Coefficient, Lp, Row, Slack, Start};
use crate::lists::Lists;
use crate::work::{LOOKUP, READ, TEST};
use crate::{Budget, Stopped};

/// How far below zero an amount may be, and a reduced cost.
const AMOUNT_TOLERANCE: f64 = 1e-9;
const COST_TOLERANCE: f64 = 2e-10;
const LEAST_PIVOT: f64 = 1e-7;
const EXCHANGES_PER_FACTORISATION: usize = 50;
/// A phase that takes more pivots than this for each row is given up.
const PIVOTS_PER_ROW: usize = 50;
const NOT_BASIC: usize = usize::MAX;

/// Row `r` has the variables `2r`, its surplus, and `2r + 1`, its shortfall. The columns follow.
#[derive(Default)]
pub(crate) struct Simplex {
    need: Vec<f64>,
    by_column: Lists<Coefficient>,
    by_row: Vec<Vec<Coefficient>>,
    cost: Vec<f64>,
    reduced: Vec<f64>,
    /// Whether the variable's amount must end at zero.
    is_banned: Vec<bool>,
    /// 1 for a variable that may enter the basis, else 0: a factor, to spare the loops a branch.
    may_enter: Vec<f64>,
    place: Vec<usize>,
    /// The squared length of the variable's edge, by the method that is running.
    edge: Vec<f64>,
    basis: Vec<usize>,
    amounts: Vec<f64>,
    duals: Vec<f64>,
    factors: Factors,
    is_factorised: bool,
    pivots: usize,
    /// Of the current pivot: its row of B⁻¹, its row of B⁻¹A, and its column of B⁻¹A.
    inverse_row: Vec<f64>,
    pivot_row: Vec<f64>,
    pivot_column: Vec<f64>,
}

impl Lp for Simplex {
    fn reset(&mut self, rows: &[Row]) {
        let (factors, mut by_row) =
            (std::mem::take(&mut self.factors), std::mem::take(&mut self.by_row));
        by_row.resize(rows.len(), Vec::new());
        by_row.iter_mut().for_each(Vec::clear);
        let need = rows.iter().map(|row| row.need).collect();
        *self = Self { need, by_row, factors, ..Self::default() };
        for (row, index) in rows.iter().zip(0..) {
            let start = |slack| if row.slack == slack { Start::Basic } else { Start::Unused };
            self.add_column(0.0, &[(index, -1.0)], start(Slack::Surplus));
            if row.shortfall_cost.is_finite() {
                self.add_column(row.shortfall_cost, &[(index, 1.0)], start(Slack::Shortfall));
            } else {
                // With no entry, it drops out of the first basis for good.
                self.add_column(0.0, &[], Start::Leaving);
            }
        }
    }

    fn add_column(&mut self, cost: f64, entries: &[Coefficient], start: Start) {
        let variable = self.cost.len() as u32;
        entries.iter().for_each(|&(row, value)| self.by_row[row as usize].push((variable, value)));
        self.by_column.push(entries.iter().copied());
        self.cost.push(cost);
        self.is_banned.push(start == Start::Leaving);
        self.may_enter.push(f64::from(start == Start::Unused));
        self.place.push(if start == Start::Unused { NOT_BASIC } else { 0 });
        if start != Start::Unused {
            self.basis.push(variable as usize);
        }
    }

    fn solve(&mut self, budget: &mut Budget) -> Result<bool, Stopped> {
        let pivots = self.pivots;
        if !self.is_factorised {
            self.factorise(budget)?;
        }
        // A second pass is rare: it mends what rounding did to the first.
        for _ in 0..3 {
            if self.leaving_place(|_| 1.0).is_some() {
                let cost = self.cost.clone();
                let outcome = self.run_dual(budget);
                self.cost = cost;
                outcome?;
            }
            self.run_primal(budget)?;
            if self.leaving_place(|_| 1.0).is_none() {
                break;
            }
        }
        Ok(self.pivots > pivots)
    }

    fn duals(&self) -> &[f64] {
        &self.duals
    }

    fn amount(&self, column: usize) -> Option<f64> {
        self.amount_of(2 * self.need.len() + column)
    }

    fn reduced_cost(&self, column: usize) -> f64 {
        self.reduced[2 * self.need.len() + column]
    }

    fn slack(&self, row: usize) -> (Slack, f64) {
        match (self.amount_of(2 * row), self.amount_of(2 * row + 1)) {
            (Some(amount), _) => (Slack::Surplus, amount),
            (_, Some(amount)) => (Slack::Shortfall, amount),
            _ => (Slack::Neither, 0.0),
        }
    }
}

impl Simplex {
    fn amount_of(&self, variable: usize) -> Option<f64> {
        self.amounts.get(self.place[variable]).copied()
    }

    fn set_place(&mut self, variable: usize, place: usize) {
        self.place[variable] = place;
        self.may_enter[variable] = f64::from(place == NOT_BASIC && !self.is_banned[variable]);
    }

    /// Also mends a singular basis, and computes the amounts afresh.
    fn factorise(&mut self, budget: &mut Budget) -> Result<(), Stopped> {
        let hint = std::mem::take(&mut self.basis);
        let columns = hint.iter().map(|&variable| &self.by_column[variable]);
        let (chosen, work) = self.factors.factorise(self.need.len(), columns);
        hint.iter().for_each(|&variable| self.set_place(variable, NOT_BASIC));
        for (row, index) in chosen.into_iter().enumerate() {
            self.basis.push(index.map_or(2 * row, |index| hint[index]));
            self.set_place(self.basis[row], row);
        }
        self.amounts.clone_from(&self.need);
        self.factors.solve(&mut self.amounts);
        self.is_factorised = true;
        budget.spend(work)
    }

    fn compute_duals(&mut self, budget: &mut Budget) -> Result<(), Stopped> {
        self.duals = self.basis.iter().map(|&variable| self.cost[variable]).collect();
        self.factors.solve_transposed(&mut self.duals);
        self.reduced.clone_from(&self.cost);
        let work = add_rows(&mut self.reduced, &self.by_row, &self.duals, -1.0);
        budget.spend(work + self.factors.work())
    }

    /// The place of the amount that is furthest out of bounds, for the length of its edge.
    fn leaving_place(&self, edge: impl Fn(usize) -> f64) -> Option<usize> {
        let (mut best, mut steepest) = (None, 0.0);
        for (place, (&variable, &amount)) in self.basis.iter().zip(&self.amounts).enumerate() {
            let excess = if self.is_banned[variable] { amount.abs() } else { -amount };
            if excess > 2.0 * AMOUNT_TOLERANCE && excess * excess > steepest * edge(variable) {
                (best, steepest) = (Some(place), excess * excess / edge(variable));
            }
        }
        best
    }

    /// Raises costs where reduced costs are negative; the caller puts them back.
    fn run_dual(&mut self, budget: &mut Budget) -> Result<(), Stopped> {
        self.edge = vec![1.0; self.cost.len()];
        let (mut products, mut candidates) = (Vec::new(), Vec::new());
        for step in 0..PIVOTS_PER_ROW * self.need.len() {
            if self.refactorise_if_due(budget)? || step == 0 {
                self.compute_duals(budget)?;
                for (cost, reduced) in self.cost.iter_mut().zip(&mut self.reduced) {
                    if *reduced < -2.0 * COST_TOLERANCE {
                        (*cost, *reduced) = (*cost - 2.0 * *reduced, -*reduced);
                    }
                }
            }
            let Some(place) = self.leaving_place(|variable| self.edge[variable]) else { break };
            self.compute_pivot_row(place, budget)?;
            let sign = self.amounts[place].signum();
            let rates = self.pivot_row.iter().zip(&self.may_enter).map(|(a, may)| sign * a * may);
            let Some(entering) = ratio_test(rates, &self.reduced, COST_TOLERANCE, &mut candidates)
            else {
                break;
            };
            self.compute_pivot_column(entering, budget)?;
            if !self.is_pivot_sound(place, entering) {
                continue;
            }
            products.clone_from(&self.inverse_row);
            self.factors.solve(&mut products);
            budget.spend(self.factors.work())?;
            let (pivot, edge) =
                (self.pivot_column[place], dense_dot(&self.inverse_row, &self.inverse_row));
            for ((&variable, entry), product) in
                self.basis.iter().zip(&self.pivot_column).zip(&products)
            {
                let ratio = entry / pivot;
                let updated = self.edge[variable] + ratio * (ratio * edge - 2.0 * product);
                self.edge[variable] = updated.max(0.1 + 0.1 * ratio * ratio);
            }
            self.edge[entering] = edge / (pivot * pivot);
            self.reduced[entering] = self.reduced[entering].max(0.0);
            self.exchange(place, entering);
        }
        Ok(())
    }

    /// Leaves the duals and the reduced costs freshly computed.
    fn run_primal(&mut self, budget: &mut Budget) -> Result<(), Stopped> {
        self.edge = vec![1.0; self.cost.len()];
        let mut candidates = Vec::new();
        self.compute_duals(budget)?;
        let pivots = self.pivots;
        for _ in 0..PIVOTS_PER_ROW * self.need.len() {
            if self.refactorise_if_due(budget)? {
                self.compute_duals(budget)?;
            }
            let Some(entering) = self.entering_variable() else { break };
            self.compute_pivot_column(entering, budget)?;
            let rate = |(&variable, &entry): (&usize, &f64)| {
                if self.is_banned[variable] { entry.abs() } else { entry }
            };
            let rates = self.basis.iter().zip(&self.pivot_column).map(rate);
            let Some(place) = ratio_test(rates, &self.amounts, AMOUNT_TOLERANCE, &mut candidates)
            else {
                break;
            };
            self.compute_pivot_row(place, budget)?;
            if !self.is_pivot_sound(place, entering) {
                continue;
            }
            let pivot = self.pivot_column[place];
            let scale = self.edge[entering] / (pivot * pivot);
            if scale > 1e6 {
                self.edge.fill(1.0);
            } else {
                for (edge, entry) in self.edge.iter_mut().zip(&self.pivot_row) {
                    let through_pivot = entry * entry * scale;
                    *edge = if through_pivot > *edge { through_pivot } else { *edge };
                }
                self.edge[self.basis[place]] = scale.max(1.0);
            }
            if self.amounts[place] / pivot < 0.0 {
                self.amounts[place] = 0.0;
            }
            self.exchange(place, entering);
        }
        if self.pivots > pivots { self.compute_duals(budget) } else { Ok(()) }
    }

    fn entering_variable(&self) -> Option<usize> {
        let (mut best, mut steepest) = (None, 0.0);
        let variables = self.reduced.iter().zip(&self.may_enter).zip(&self.edge);
        for (variable, ((&reduced, may), edge)) in variables.enumerate() {
            let gain = -reduced * reduced.abs() * may;
            if gain > steepest * edge && reduced < -2.0 * COST_TOLERANCE {
                (best, steepest) = (Some(variable), gain / edge);
            }
        }
        best
    }

    fn refactorise_if_due(&mut self, budget: &mut Budget) -> Result<bool, Stopped> {
        let is_due = !self.is_factorised || self.factors.exchanges() >= EXCHANGES_PER_FACTORISATION;
        if is_due {
            self.factorise(budget)?;
        }
        Ok(is_due)
    }

    fn compute_pivot_row(&mut self, place: usize, budget: &mut Budget) -> Result<(), Stopped> {
        zero(&mut self.inverse_row, self.need.len());
        self.inverse_row[place] = 1.0;
        self.factors.solve_transposed(&mut self.inverse_row);
        zero(&mut self.pivot_row, self.cost.len());
        let work = add_rows(&mut self.pivot_row, &self.by_row, &self.inverse_row, 1.0);
        budget.spend(work + self.factors.work() + READ * self.cost.len())
    }

    fn compute_pivot_column(
        &mut self,
        variable: usize,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        zero(&mut self.pivot_column, self.need.len());
        for &(row, value) in &self.by_column[variable] {
            self.pivot_column[row as usize] = f64::from(value);
        }
        self.factors.solve(&mut self.pivot_column);
        budget.spend(self.factors.work() + TEST * self.need.len())
    }

    /// Whether the pivot is the same by row as by column. If not, the factors are due for renewal.
    fn is_pivot_sound(&mut self, place: usize, entering: usize) -> bool {
        let (by_row, by_column) = (self.pivot_row[entering], self.pivot_column[place]);
        let allowed = if self.factors.exchanges() == 0 { 0.1 } else { 1e-7 };
        self.is_factorised = (by_row - by_column).abs() <= allowed * by_column.abs();
        self.is_factorised
    }

    fn exchange(&mut self, place: usize, entering: usize) {
        let pivot = self.pivot_column[place];
        let (step, dual_step) = (self.amounts[place] / pivot, self.reduced[entering] / pivot);
        self.amounts.iter_mut().zip(&self.pivot_column).for_each(|(amount, a)| *amount -= step * a);
        self.reduced.iter_mut().zip(&self.pivot_row).for_each(|(cost, a)| *cost -= dual_step * a);
        (self.amounts[place], self.reduced[entering]) = (step, 0.0);
        self.set_place(self.basis[place], NOT_BASIC);
        self.set_place(entering, place);
        self.basis[place] = entering;
        self.factors.exchange(place, &self.pivot_column);
        self.pivots += 1;
    }
}

/// Of the values that fall at these rates, one that is first to reach zero within the tolerance:
/// the fastest such, as a large pivot is a safe one.
fn ratio_test(
    rates: impl Iterator<Item = f64>,
    values: &[f64],
    tolerance: f64,
    candidates: &mut Vec<(usize, f64)>,
) -> Option<usize> {
    candidates.clear();
    let mut step = f64::MAX;
    for (index, (rate, &value)) in rates.zip(values).enumerate() {
        let value = if value > 0.0 { value } else { 0.0 };
        // The test that nearly always fails comes first, where it is easy to predict.
        if value < step * rate && rate > LEAST_PIVOT {
            step = step.min((value + tolerance) / rate);
            candidates.push((index, rate));
        }
    }
    let in_time = candidates.iter().filter(|&&(index, rate)| values[index] <= step * rate);
    in_time.max_by(|a, b| a.1.total_cmp(&b.1)).map(|&(index, _)| index)
}

/// Adds `sign` times each row's multiple to `sums`. Returns the work.
fn add_rows(sums: &mut [f64], rows: &[Vec<Coefficient>], multiples: &[f64], sign: f64) -> usize {
    let mut work = 0;
    for (row, multiple) in rows.iter().zip(multiples).filter(|(_, times)| times.abs() > 1e-13) {
        let times = sign * multiple;
        row.iter().for_each(|&(index, value)| sums[index as usize] += times * f64::from(value));
        work += LOOKUP + row.len();
    }
    work
}

fn zero(vector: &mut Vec<f64>, length: usize) {
    vector.clear();
    vector.resize(length, 0.0);
}
