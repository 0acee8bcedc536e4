//! The LP over the counts alone, under [capacity rows](crate::bounds::tree::capacity). It lets
//! demands split among groups, so it is a relaxation.

use crate::bounds::certificate::{Certificate, ROUNDING_MARGIN};
use crate::bounds::simplex::{Lp, Start};
use crate::bounds::tree::NOISE;
use crate::bounds::tree::branching::fraction;
use crate::bounds::tree::capacity::Separator;
use crate::bounds::tree::limits::Limits;
use crate::bounds::tree::master::{NodeGoal, scatter};
use crate::bounds::tree::model::TreeTask;
use crate::work::{ALLOCATE, LOOKUP, TEST};
use crate::{Budget, Stopped};

/// Costs rise by up to this, at random, which keeps the simplex from stalling.
const COST_JITTER: f64 = 1e-8;
/// To break a row costs so many times the dearest count.
const SHORTFALL_COST: f64 = 1e3;
const MAX_ROUNDS: usize = 300;

/// How hard rows are looked for.
struct Effort {
    seeds: usize,
    /// It ends after so many rounds in a row that raise the LP by less than this part of a group.
    stalls: usize,
    least_rise: f64,
}

const AT_ROOT: Effort = Effort { seeds: 100, stalls: 5, least_rise: 1e-4 };
const BELOW_ROOT: Effort = Effort { seeds: 10, stalls: 1, least_rise: 5e-3 };

#[derive(Clone)]
pub(in crate::bounds::tree) struct CountNode {
    pub limits: Limits,
    /// The counts in the basis, with their amounts.
    pub basis: Vec<(u32, f64)>,
    /// No plan of this node that is within the cutoff costs less.
    pub bound: u64,
    /// Of the LP, as last solved.
    pub value: f64,
    pub is_root: bool,
}

impl CountNode {
    pub fn root(model: &TreeTask) -> Self {
        Self { limits: Limits::of(model), basis: Vec::new(), bound: 0, value: 0.0, is_root: true }
    }

    pub fn counts(&self) -> Vec<f64> {
        let mut counts = vec![0.0; self.limits.is_zero.len()];
        self.basis.iter().for_each(|&(count, amount)| counts[count as usize] = amount);
        counts
    }
}

pub(super) struct Relaxation<L> {
    lp: L,
    /// The cost that is 1 to the LP.
    unit: f64,
    costs: Vec<f64>,
    shortfall_cost: f64,
}

impl<L: Lp> Relaxation<L> {
    pub fn new(model: &TreeTask) -> Self {
        let unit = model.unit();
        let cost = |count| model.cost(count) as f64 / unit + COST_JITTER * scatter(count);
        let costs = Vec::from_iter((0..model.counts()).map(cost));
        let shortfall_cost = SHORTFALL_COST * costs.iter().copied().fold(1.0, f64::max);
        Self { lp: L::default(), unit, costs, shortfall_cost }
    }

    /// Adds rows for as long as they raise the LP. Whole counts go on until they break no minimum
    /// cut, and so does the root while it is below the bound that is known.
    pub fn tighten(
        &mut self,
        model: &TreeTask,
        node: &mut CountNode,
        separator: &mut Separator,
        NodeGoal { cutoff, enough }: NodeGoal,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        let (effort, mut stalls) = (if node.is_root { AT_ROOT } else { BELOW_ROOT }, 0);
        for _ in 0..MAX_ROUNDS {
            if node.bound > cutoff {
                break;
            }
            let (before, counts) = (node.value, node.counts());
            let is_whole = node.basis.iter().all(|it| fraction(it.1).is_none());
            let is_short =
                (node.is_root || is_whole) && separator.pool_cuts(model, &counts, budget)?;
            if stalls >= effort.stalls && !(is_short && (is_whole || node.bound < enough)) {
                break;
            }
            node.limits.drop_idle_cuts();
            if !separator.add_broken(&counts, &mut node.limits, budget)? || stalls > 0 {
                separator.pool_grown(model, &counts, effort.seeds, budget)?;
                if !separator.add_broken(&counts, &mut node.limits, budget)? && stalls == 0 {
                    break;
                }
            }
            self.solve(model, node, cutoff, budget)?;

            stalls =
                if node.value > before + effort.least_rise * self.unit { 0 } else { stalls + 1 };
        }
        node.limits.drop_idle_cuts();
        Ok(())
    }

    /// Solves the LP over the node's rows, raises its bound, and zeroes the counts that cost too much.
    pub fn solve(
        &mut self,
        model: &TreeTask,
        node: &mut CountNode,
        cutoff: u64,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        let mut rows = Vec::new();
        let entries = node.limits.load(&mut rows, self.shortfall_cost);
        self.lp.reset(&rows);
        let mut starts =
            Vec::from_iter(node.limits.is_zero.iter().map(|&it| (!it).then_some(Start::Unused)));
        for &(count, _) in &node.basis {
            let start = &mut starts[count as usize];
            *start = Some(start.map_or(Start::Leaving, |_| Start::Basic));
        }
        let columns = Vec::from_iter(
            starts.iter().zip(0..).filter_map(|(&start, count)| Some((count, start?))),
        );
        for &(count, start) in &columns {
            self.lp.add_column(self.costs[count], &entries[count], start);
        }
        budget
            .spend(20 * ALLOCATE + 2 * TEST * entries.flat().len() + 2 * LOOKUP * starts.len())?;
        self.lp.solve(budget)?;
        let basis = columns
            .iter()
            .zip(0..)
            .filter_map(|(it, index)| Some((it.0 as u32, self.lp.amount(index)?)));
        node.basis = basis.collect();

        node.limits
            .rows
            .iter_mut()
            .zip(0..)
            .for_each(|(row, index)| row.1 = self.lp.slack(index).0);

        let mut certificate = Certificate::new(&model.task, None);
        let bonuses = node.limits.certify(self.lp.duals(), self.unit, &mut certificate);
        bonuses.certify_omissions(model, &node.limits, |_| 0.0, self.unit, &mut certificate);
        let reduced_cost = |count: usize| {
            model.cost(count) as f64 * (1.0 - ROUNDING_MARGIN)
                - (bonuses.amounts[count] + bonuses.errors[count]) * self.unit
        };
        let open = (0..model.subproblems.len()).filter(|&it| !node.limits.is_zero[it]);
        let loss =
            open.map(|it| -reduced_cost(it)).fold(0.0, f64::max) * model.most_groups(cutoff) as f64;
        node.value = certificate.value();
        node.bound = node.bound.max(model.proved(certificate.bound(loss, 0), cutoff));
        let spare = (cutoff as f64 - certificate.least(loss)).max(0.0) * (1.0 + NOISE) + NOISE;
        for &(count, _) in &columns {
            node.limits.is_zero[count] |= reduced_cost(count) > spare;
        }
        Ok(())
    }
}
