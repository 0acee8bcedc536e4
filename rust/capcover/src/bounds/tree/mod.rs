//! Branch, cut and price (beyond the paper), after da Silva and Schouery: finds the best plan of a
//! task with few item types, and proves it so. Its LP is the [first-order](super::first_order) one,
//! solved exactly by the simplex, with rows for cuts, branches and the [links] to sites.
//!
//! Take a, b and c, any two of which may share. The LP takes half of each pair, for 1.5 groups.
//! A cut says that only one group can hold two of the three, and a branch that a and b either share
//! or do not (Ryan and Foster). Either makes it 2.
//!
//! Each [step](Tree::step) solves one [node] by [column generation](master). It then prunes the
//! node, [rounds](rounding) it to a plan, adds [cuts] or [branches](branching).

mod branching;
mod cuts;
mod links;
mod master;
mod model;
mod node;
mod pricing;
mod rounding;

#[cfg(test)]
mod tests;

use std::ops::Range;

use branching::Brancher;

use master::{NodeGoal, NodeSolver};
pub(crate) use model::MAX_TREE_TYPES;
use model::TreeTask;
use node::{Decision, Node};

use rounding::rounded_plan;

use super::simplex::{Lp, Simplex};
use crate::bounds::Parts;
use crate::solver::{NO_PLAN, Source};
use crate::task::{CountedPlan, Task};
use crate::work::{ALLOCATE, TEST};
use crate::{Budget, Stopped};

/// An amount of the LP's that is this small counts as zero.
const NOISE: f64 = 2e-5;
/// To bound memory, the search goes depth first once this many nodes are open, and at twice as
/// many it leaves nodes unsearched.
const MANY_OPEN: usize = 500;

/// The first work on the root of a bulk task, before its LP is rounded.
const ROOT_SLICE: u64 = 30_000_000;

/// A search that can be stopped at any point, and taken up again.
pub(crate) struct Tree<'a, L = Simplex> {
    model: TreeTask<'a>,
    master: NodeSolver<L>,
    brancher: Brancher,
    /// The nodes still to be searched, the newest last.
    open: Vec<Node>,
    /// The least bound of the nodes that were pruned or given up.
    closed_bound: u64,
    /// The work of the next turn of a bulk task's root, until that is solved.
    root_turn: Option<u64>,
}

impl<'a, L: Lp> Tree<'a, L> {
    /// `None` if the task is too large.
    pub fn of(
        task: &Task<'a>,
        parts: &Parts,
        budget: &mut Budget,
    ) -> Result<Option<Self>, Stopped> {
        Ok(TreeTask::of(task, parts, budget)?.map(|model| Self {
            master: NodeSolver::new(&model),
            brancher: Brancher::new(&model),
            open: vec![Node::root(&model)],
            model,
            closed_bound: NO_PLAN,
            root_turn: task.is_bulk().then_some(ROOT_SLICE),
        }))
    }

    /// No plan costs less.
    pub fn bound(&self) -> u64 {
        self.open.iter().map(|node| node.bound).fold(self.closed_bound, u64::min)
    }

    /// Its bound then meets the best plan, unless some node was too deep or its LP too inexact.
    pub fn is_done(&self) -> bool {
        self.open.is_empty()
    }

    /// Solves the newest of the nodes with the least bound, in search of a plan whose cost is
    /// `wanted`. That range is not empty, starts at a lower bound, and may only shrink.
    pub fn step(
        &mut self,
        wanted: Range<u64>,
        budget: &mut Budget,
    ) -> Result<Option<CountedPlan>, Stopped> {
        let goal =
            NodeGoal { cutoff: self.model.cutoff(wanted.end.min(NO_PLAN)), enough: wanted.start };
        let Self { model, master, open, .. } = self;
        let rank = |&index: &usize| {
            if open.len() < MANY_OPEN { open[index].bound.max(goal.enough) } else { 0 }
        };
        let Some(index) = (0..open.len()).rev().min_by_key(rank) else { return Ok(None) };
        budget.spend(10 * ALLOCATE + TEST * open.len())?;
        let node = &mut open[index];
        // The root of a bulk task takes long, and its LP rounds to a good plan well before it is
        // solved.
        let work = self.root_turn.unwrap_or(u64::MAX);
        let Some(is_open) = budget.capped(work, |it| master.solve(model, node, goal, it))? else {
            self.root_turn = Some(work.saturating_add(work / 2));
            return Ok(rounded_plan(model, node, goal.cutoff));
        };
        self.root_turn = None;
        if !is_open {
            self.closed_bound = self.closed_bound.min(node.bound);
            self.brancher.learn(&open.remove(index));
            return Ok(None);
        }
        if let Some(plan) = rounded_plan(model, node, goal.cutoff) {
            return Ok(Some(plan));
        }

        let choice = self.brancher.choose(model, node);
        // Below the root, counts raise the bound faster than cuts, and leave pricing as easy.
        let wants_cuts =
            node.parent_value.is_none() || matches!(choice, Some([Decision::Together(..), _]));
        if wants_cuts
            && model.task.is_on(Source::TreeCuts)
            && node.cut_rounds > 0
            && !model.is_uncapacitated
            && cuts::renew_cuts(node, budget)?
        {
            node.cut_rounds -= 1;
            return Ok(None);
        }
        let mut node = open.remove(index);
        node.become_parent(model);
        let Some([first, second]) = choice.filter(|_| open.len() < 2 * MANY_OPEN) else {
            self.closed_bound = self.closed_bound.min(node.bound);
            return Ok(None);
        };
        let mut other = node.clone();
        other.decide(&second);
        node.decide(&first);
        open.extend([other, node]);
        Ok(None)
    }
}
