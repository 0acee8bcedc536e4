//! The top of the tree, where nodes have counts but no columns.
//!
//! With ten customers to an antenna, how they are shared out matters little, and how many antennas
//! point where matters much. A node of the [relaxation] to the counts is solved many times as
//! fast as one with columns. It [branches](pseudocosts) until its counts are whole. If the items
//! cannot be [fitted](fit) to those, it goes on with columns.

mod pseudocosts;
mod relaxation;

use pseudocosts::Pseudocosts;
use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;
pub(super) use relaxation::CountNode;
use relaxation::Relaxation;

use super::capacity::{Separator, cover_row};
use super::master::NodeGoal;
use super::model::TreeTask;
use super::open::OpenNodes;
use crate::bounds::simplex::Lp;
use crate::search::{Host, LocalSearch, fit};
use crate::task::CountedPlan;
use crate::{Budget, Stopped};

const MANY_OPEN: usize = 20_000;
/// A plunge follows the likelier child down to a plan. Plunges get one part in so many of the work.
const PLUNGE_SHARE: i64 = 5;

pub(super) enum CountStep {
    /// The node is open still, or its children are.
    Open(Option<CountedPlan>),
    /// No more will be proved of it than this bound.
    Closed(u64),
    NeedsColumns(CountNode),
}

pub(super) struct CountSearch<'a, L> {
    pub open: OpenNodes<CountNode>,
    relaxation: Relaxation<L>,
    pseudocosts: Pseudocosts,
    search: LocalSearch<'a>,
    plunge_owed: i64,
    is_plunging: bool,
}

impl<'a, L: Lp> CountSearch<'a, L> {
    /// With no node yet.
    pub fn new(model: &TreeTask<'a>) -> Self {
        Self {
            open: OpenNodes::new(MANY_OPEN),
            relaxation: Relaxation::new(model),
            pseudocosts: Pseudocosts::new(model),
            search: LocalSearch::new(&model.task, &mut Pcg64Mcg::seed_from_u64(0)),
            plunge_owed: 0,
            is_plunging: true,
        }
    }

    pub fn solve_root(
        &mut self,
        model: &TreeTask,
        root: &mut CountNode,
        separator: &mut Separator,
        goal: NodeGoal,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        (0..model.item_types.len()).for_each(|it| separator.pool(cover_row(model, it)));
        self.relaxation.solve(model, root, goal.cutoff, budget)?;
        self.relaxation.tighten(model, root, separator, goal, budget)
    }

    pub fn step(
        &mut self,
        model: &TreeTask,
        separator: &mut Separator,
        goal: NodeGoal,
        budget: &mut Budget,
    ) -> Result<CountStep, Stopped> {
        let Some(mut node) = self.open.pop(goal.enough) else { return Ok(CountStep::Open(None)) };
        let (start, was_plunging) = (budget.spent(), self.is_plunging);
        let step = self.solve(model, &mut node, separator, goal, budget);
        let work = (budget.spent() - start) as i64;
        self.plunge_owed += if was_plunging { -work } else { work / PLUNGE_SHARE };
        if matches!(step, Ok(CountStep::Open(Some(_))) | Err(Stopped)) {
            self.open.push(node.bound, node, true);
        }
        step
    }

    fn solve(
        &mut self,
        model: &TreeTask,
        node: &mut CountNode,
        separator: &mut Separator,
        goal: NodeGoal,
        budget: &mut Budget,
    ) -> Result<CountStep, Stopped> {
        let cutoff = goal.cutoff;
        let plunges = std::mem::take(&mut self.is_plunging) || self.plunge_owed > 0;
        if !node.is_root {
            self.relaxation.tighten(model, node, separator, goal, budget)?;
        }
        if node.bound > cutoff || self.open.is_full() {
            return Ok(CountStep::Closed(node.bound));
        }
        if let Some(mut children) =
            self.pseudocosts.branch(model, node, &mut self.relaxation, cutoff, budget)?
        {
            children.sort_by(|a, b| b.value.total_cmp(&a.value));
            let [other, likelier] = children;
            self.is_plunging = plunges;
            self.open.push(other.bound, other, false);
            self.open.push(likelier.bound, likelier, plunges);
            return Ok(CountStep::Open(None));
        }
        let plan = fit(&model.task, &hosts(model, &node.counts()), &mut self.search, budget)?;
        let plan = plan.map(|it| it.by_count(&model.task)).filter(|it| model.is_within(it, cutoff));
        Ok(plan
            .map_or_else(|| CountStep::NeedsColumns(node.clone()), |it| CountStep::Open(Some(it))))
    }
}

/// The groups of whole counts, for the items that those do not leave out.
fn hosts(model: &TreeTask, counts: &[f64]) -> Vec<Host> {
    let whole = |count: usize| counts[count].round() as usize;
    let served = |&it: &usize| {
        model.task.item_types().items(it).skip(model.item_types[it].omission.map_or(0, whole))
    };
    let used = model.subproblems.iter().enumerate().filter(|&(count, _)| whole(count) > 0);
    used.map(|(count, it)| Host {
        setup: it.setup,
        groups: whole(count),
        items: it.item_types.iter().flat_map(served).collect(),
    })
    .collect()
}
