//! What a node knows of its plans' [counts](TreeTask::counts): rows that they meet, and which are zero.
//! Both of the tree's LPs hold these rows. Their duals only change what a group in each subproblem
//! is charged, so pricing stays as it is.

use std::hash::{Hash, Hasher};
use std::rc::Rc;

use rustc_hash::FxHasher;

use super::master::{JITTER, scatter};
use super::model::{Counter, TreeTask};
use crate::bounds::certificate::{Certificate, ROUNDING_MARGIN};
use crate::bounds::simplex::{Coefficient, Row, Slack};
use crate::lists::Lists;

/// The counts, each times its coefficient, add up to `least` or more.
pub(super) struct CountRow {
    pub terms: Vec<(u32, f32)>,
    pub least: f64,
    /// The counter and the sign of a branch. The other rows are cuts.
    pub branch: Option<(usize, bool)>,
    /// Tells it from other rows.
    pub name: u64,
}

impl CountRow {
    pub fn new(terms: Vec<(u32, f32)>, least: f64, branch: Option<(usize, bool)>) -> Self {
        let mut name = FxHasher::default();
        terms.iter().for_each(|&(count, times)| (count, times.to_bits()).hash(&mut name));
        least.to_bits().hash(&mut name);
        Self { terms, least, branch, name: name.finish() }
    }

    pub fn lack(&self, counts: &[f64]) -> f64 {
        let terms =
            self.terms.iter().map(|&(count, times)| counts[count as usize] * f64::from(times));
        self.least - terms.sum::<f64>()
    }
}

#[derive(Clone)]
pub(super) struct Limits {
    pub rows: Vec<(Rc<CountRow>, Slack)>,
    pub is_zero: Vec<bool>,
}

/// What the rows' duals pay for one more of each count, and the most that rounding has moved that.
pub(super) struct Bonuses {
    pub amounts: Vec<f64>,
    pub errors: Vec<f64>,
}

impl Limits {
    /// Those of the facilities.
    pub fn of(model: &TreeTask) -> Self {
        let mut limits = Self { rows: Vec::new(), is_zero: vec![false; model.counts()] };
        for (index, counter) in model.counters.iter().enumerate() {
            if let Counter::Facility { max_groups, .. } = *counter
                && max_groups < model.task.needs.pieces()
            {
                limits.at_most(model, index, max_groups);
            }
        }
        limits
    }

    pub fn at_least(&mut self, model: &TreeTask, counter: usize, least: usize) {
        self.limit(model, counter, true, least);
    }

    pub fn at_most(&mut self, model: &TreeTask, counter: usize, most: usize) {
        match most {
            0 => model.counts_of[counter].iter().for_each(|&count| self.is_zero[count] = true),
            _ => self.limit(model, counter, false, most),
        }
    }

    fn limit(&mut self, model: &TreeTask, counter: usize, is_least: bool, sum: usize) {
        let (sign, branch) = (if is_least { 1.0 } else { -1.0 }, Some((counter, is_least)));
        let terms = model.counts_of[counter].iter().map(|&count| (count as u32, sign));
        let row = CountRow::new(terms.collect(), f64::from(sign) * sum as f64, branch);
        match self.rows.iter_mut().find(|known| known.0.branch == branch) {
            Some((known, _)) if known.least < row.least => *known = Rc::new(row),
            Some(_) => {}
            None => self.rows.push((Rc::new(row), Slack::Surplus)),
        }
    }

    pub fn drop_idle_cuts(&mut self) {
        self.rows.retain(|(row, slack)| row.branch.is_some() || *slack != Slack::Surplus);
    }

    /// Appends the rows to an LP's, and returns each count's entries in them.
    pub fn load(&self, rows: &mut Vec<Row>, shortfall_cost: f64) -> Lists<Coefficient> {
        let entries = self.rows.iter().zip(rows.len() as u32..).flat_map(|((row, _), index)| {
            row.terms.iter().map(move |&(count, times)| (count as usize, (index, times)))
        });
        rows.extend(self.rows.iter().map(|&(ref row, slack)| Row {
            need: row.least - JITTER * scatter(row.name),
            shortfall_cost,
            slack,
        }));
        Lists::bucketed(self.is_zero.len(), entries)
    }

    /// Adds the rows to a certificate, at the duals of an LP to which `unit` costs 1.
    pub fn certify(&self, duals: &[f64], unit: f64, certificate: &mut Certificate) -> Bonuses {
        let (mut amounts, mut errors) =
            (vec![0.0; self.is_zero.len()], vec![0.0; self.is_zero.len()]);
        for ((row, _), &dual) in
            self.rows.iter().zip(duals).filter(|it| (1e-11..1e30).contains(it.1))
        {
            certificate.add(None, dual * row.least * unit);
            for &(count, times) in &row.terms {
                amounts[count as usize] += dual * f64::from(times);
                errors[count as usize] += ROUNDING_MARGIN * dual * f64::from(times.abs());
            }
        }
        Bonuses { amounts, errors }
    }
}

impl Bonuses {
    /// Where leaving a piece out earns more than its penalty, with its item type's `dual`, the bound
    /// loses the difference for each piece.
    pub fn certify_omissions(
        &self,
        model: &TreeTask,
        limits: &Limits,
        dual: impl Fn(usize) -> f64,
        unit: f64,
        certificate: &mut Certificate,
    ) {
        for (&item_type, count) in model.optional.iter().zip(model.subproblems.len()..) {
            let earned = dual(item_type) * (1.0 + ROUNDING_MARGIN)
                + self.amounts[count]
                + self.errors[count];
            let excess = earned * unit - model.cost(count) as f64 * (1.0 - ROUNDING_MARGIN);
            if excess > 0.0 && !limits.is_zero[count] {
                certificate.add(None, -excess * model.item_types[item_type].count as f64);
            }
        }
    }
}
