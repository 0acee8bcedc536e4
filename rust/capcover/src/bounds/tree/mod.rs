//! Branch, cut and price (beyond the paper), after da Silva and Schouery: finds the best plan of a
//! task with few item types, and proves it so. Its LP is the [first-order](super::first_order) one,
//! solved exactly by the simplex, with rows for cuts, branches and the [links] to sites.
//!
//! Take a, b and c, any two of which may share. The LP takes half of each pair, for 1.5 groups.
//! A cut says that only one group can hold two of the three, and a branch that a and b either share
//! or do not (Ryan and Foster). Either makes it 2.
//!
//! Each [step](Tree::step) solves one [node] by [column generation](master). It then prunes the
//! node, [rounds](rounding) it to a plan, adds [capacity] rows or [cuts], or [branches](branching).
//! Where the LP over the [counts] alone is nearly as strong, the top of the tree uses that instead.

mod branching;
mod capacity;
mod counts;
mod cuts;
mod limits;
mod links;
mod master;
mod model;
mod node;
mod open;
mod pricing;
mod rounding;
#[cfg(test)]
mod tests;

use std::ops::Range;

use branching::Brancher;
use capacity::Separator;
use counts::{CountNode, CountSearch, CountStep};
use master::{NodeGoal, NodeSolver};
use model::TreeTask;
pub(crate) use model::{MAX_COLUMN_TYPES, MAX_TREE_TYPES};
use node::{Decision, Node};
use open::OpenNodes;
use rounding::rounded_plan;

use super::simplex::{Lp, Simplex};
use crate::bounds::Parts;
use crate::solver::{NO_PLAN, Source};
use crate::task::{CountedPlan, Task};
use crate::work::ALLOCATE;
use crate::{Budget, Stopped};

/// An amount of the LP's that is this small counts as zero.
const NOISE: f64 = 2e-5;
const MANY_OPEN: usize = 500;
/// The first work on a node that should not hold up other things: the root of a bulk task, whose LP
/// rounds to a good plan well before it is solved, or any while count nodes are waiting.
const FIRST_SLICE: u64 = 30_000_000;

/// With fewer items in a group, columns may be much stronger than counts. They are taken from the
/// root on if they add this part of a group to it.
const LARGE_GROUP: f64 = 8.0;
const STRONGER: f64 = 0.1;
/// For the capacity rows of a node with columns.
const ROOT_SEEDS: usize = 100;
const SEEDS: usize = 20;

/// A search that can be stopped at any point, and taken up again.
pub(crate) struct Tree<'a, L = Simplex> {
    model: TreeTask<'a>,
    separator: Separator,
    /// Until it is known which LP the top of the tree will use.
    root: Option<CountNode>,
    counts: CountSearch<'a, L>,
    /// The work that count nodes are owed beside the others.
    counts_owed: i64,
    master: NodeSolver<L>,
    brancher: Brancher,
    open: OpenNodes<Node>,
    /// The last node that had no decision but on counts. The next such starts from its columns.
    template: Node,
    /// The least bound of the nodes that were pruned or given up.
    closed_bound: u64,
    slice: u64,
}

enum NodeStep {
    /// It is to be solved again, perhaps under the cutoff of this plan.
    Again(Option<CountedPlan>),
    Closed,
    /// The likelier first.
    Split([Decision; 2]),
}

impl<'a, L: Lp> Tree<'a, L> {
    /// `None` if the task is too large.
    pub fn of(
        task: &Task<'a>,
        parts: &Parts,
        budget: &mut Budget,
    ) -> Result<Option<Self>, Stopped> {
        let Some(model) = TreeTask::of(task, parts, budget)? else { return Ok(None) };
        let mut open = OpenNodes::new(MANY_OPEN);
        if !model.has_count_lp {
            open.push(0, Node::root(&model), false);
        }
        Ok(Some(Self {
            root: model.has_count_lp.then(|| CountNode::root(&model)),
            counts: CountSearch::new(&model),
            counts_owed: 0,
            separator: Separator::new(&model),
            master: NodeSolver::new(&model),
            brancher: Brancher::new(&model),
            open,
            template: Node::root(&model),
            model,
            closed_bound: NO_PLAN,
            slice: FIRST_SLICE,
        }))
    }

    /// No plan costs less.
    pub fn bound(&self) -> u64 {
        self.open_bound().unwrap_or(NO_PLAN).min(self.closed_bound)
    }

    fn open_bound(&self) -> Option<u64> {
        let root = self.root.as_ref().map(|root| root.bound);
        [root, self.counts.open.bound(), self.open.bound()].into_iter().flatten().min()
    }

    /// Its bound then meets the best plan, unless some node was too deep or its LP too inexact.
    pub fn is_done(&self) -> bool {
        self.open_bound().is_none()
    }

    /// Solves one node, in search of a plan whose cost is `wanted`. That range is not empty, starts
    /// at a lower bound, and may only shrink.
    pub fn step(
        &mut self,
        wanted: Range<u64>,
        budget: &mut Budget,
    ) -> Result<Option<CountedPlan>, Stopped> {
        let goal =
            NodeGoal { cutoff: self.model.cutoff(wanted.end.min(NO_PLAN)), enough: wanted.start };
        budget.spend(10 * ALLOCATE)?;
        if self.root.is_some() {
            return self.step_on_root(goal, budget).map(|()| None);
        }
        // Count nodes that do not hold the bound back may still lead to plans.
        let is_least = |bound: u64| self.open.bound().is_none_or(|other| bound < other);
        let is_due = self.counts_owed > 0 && !self.open.has_many();
        let takes_counts = self.counts.open.bound().is_some_and(|bound| is_due || is_least(bound));
        let start = budget.spent();
        let found = if takes_counts {
            self.step_on_counts(goal, budget)
        } else {
            self.step_on_columns(goal, budget)
        };
        let work = (budget.spent() - start) as i64;
        self.counts_owed = (self.counts_owed + if takes_counts { -work } else { work }).max(0);
        found
    }

    fn step_on_root(&mut self, goal: NodeGoal, budget: &mut Budget) -> Result<(), Stopped> {
        let Self { model, template, root: Some(root), .. } = self else { return Ok(()) };
        if template.columns.is_empty() {
            self.counts.solve_root(model, root, &mut self.separator, goal, budget)?;
            *template = template.under(&root.limits, root.bound);
        }
        let counts = root.counts();
        let (groups, left_out) = counts.split_at(model.subproblems.len());
        let [groups, left_out] = [groups, left_out].map(|counts| counts.iter().sum::<f64>());
        let is_small = model.task.needs.pieces() as f64 - left_out < LARGE_GROUP * groups;
        // Whom to serve is a knapsack, which pricing solves and counts would branch on.
        let mut takes_columns = model.has_columns && left_out > groups;
        if model.has_columns && is_small && !takes_columns && root.bound <= goal.cutoff {
            let stronger = root.value + STRONGER * model.task.guide.usual_cost;
            let goal = NodeGoal { enough: goal.enough.max(stronger as u64), ..goal };
            let is_open = self.master.solve(model, template, goal, budget);
            root.bound = template.bound;
            takes_columns = !is_open? || template.value > stronger;
        }
        match takes_columns {
            true => self.open.push(root.bound, template.clone(), false),
            false => self.counts.open.push(root.bound, root.clone(), false),
        }
        self.root = None;
        Ok(())
    }

    fn step_on_counts(
        &mut self,
        goal: NodeGoal,
        budget: &mut Budget,
    ) -> Result<Option<CountedPlan>, Stopped> {
        match self.counts.step(&self.model, &mut self.separator, goal, budget)? {
            CountStep::Open(plan) => return Ok(plan),
            CountStep::NeedsColumns(CountNode { limits, bound, .. })
                if self.model.has_columns && !self.open.is_full() =>
            {
                self.open.push_behind(bound, Node::root(&self.model).under(&limits, bound));
            }
            CountStep::Closed(bound) | CountStep::NeedsColumns(CountNode { bound, .. }) => {
                self.closed_bound = self.closed_bound.min(bound);
            }
        }
        Ok(None)
    }

    fn step_on_columns(
        &mut self,
        goal: NodeGoal,
        budget: &mut Budget,
    ) -> Result<Option<CountedPlan>, Stopped> {
        let Some(mut node) = self.open.pop(goal.enough) else { return Ok(None) };
        let is_first = node.parent_value.is_none();
        if is_first && node.columns.is_empty() {
            node = self.template.under(&node.limits, node.bound);
        }
        let step = self.solve(&mut node, goal, budget);
        if is_first && self.counts.open.bound().is_some() {
            self.template = node.clone();
        }
        match step {
            Ok(NodeStep::Split([first, second])) if !self.open.is_full() => {
                node.become_parent(&self.model);
                for (mut child, decision) in [(node.clone(), second), (node, first)] {
                    child.decide(&self.model, &decision);
                    self.open.push(child.bound, child, false);
                }
            }
            Ok(NodeStep::Split(_) | NodeStep::Closed) => {
                self.closed_bound = self.closed_bound.min(node.bound)
            }
            Ok(NodeStep::Again(plan)) => {
                self.open.push(node.bound, node, true);
                return Ok(plan);
            }
            Err(Stopped) => {
                self.open.push(node.bound, node, true);
                return Err(Stopped);
            }
        }
        Ok(None)
    }

    fn solve(
        &mut self,
        node: &mut Node,
        goal: NodeGoal,
        budget: &mut Budget,
    ) -> Result<NodeStep, Stopped> {
        let Self { model, master, separator, .. } = self;
        let is_first = node.parent_value.is_none();
        let is_sliced = (is_first && model.task.is_bulk()) || self.counts.open.bound().is_some();
        let work = if is_sliced { self.slice } else { u64::MAX };
        let Some(is_open) = budget.capped(work, |it| master.solve(model, node, goal, it))? else {
            self.slice = work.saturating_add(work / 2);
            return Ok(NodeStep::Again(rounded_plan(model, node, goal.cutoff)));
        };
        if !is_open {
            self.brancher.learn(node);
            return Ok(NodeStep::Closed);
        }
        if let Some(plan) = rounded_plan(model, node, goal.cutoff) {
            return Ok(NodeStep::Again(Some(plan)));
        }
        if node.capacity_rounds > 0 && model.has_capacity_rows {
            let counts = node.counts(model);
            node.limits.drop_idle_cuts();
            separator.pool_grown(
                model,
                &counts,
                if is_first { ROOT_SEEDS } else { SEEDS },
                budget,
            )?;
            if separator.add_broken(&counts, &mut node.limits, budget)? {
                node.capacity_rounds -= 1;
                return Ok(NodeStep::Again(None));
            }
            node.capacity_rounds = 0;
        }

        let choice = self.brancher.choose(model, node);
        // Sites raise the bound faster than cuts, and leave pricing as easy. Below the root, so do counts.
        let wants_cuts = match choice {
            Some([Decision::Open(_) | Decision::Close(_), _]) => false,
            Some([Decision::Together(..), _]) => true,
            _ => is_first,
        };
        if wants_cuts
            && model.task.is_on(Source::TreeCuts)
            && node.cut_rounds > 0
            && !model.is_uncapacitated
            && cuts::renew_cuts(node, budget)?
        {
            node.cut_rounds -= 1;
            return Ok(NodeStep::Again(None));
        }
        Ok(choice.map_or(NodeStep::Closed, NodeStep::Split))
    }
}
