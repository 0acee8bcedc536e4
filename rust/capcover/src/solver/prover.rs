//! The first worker: raises the bound by ever dearer means, and dives on the LP for plans.
//!
//! It gives turns to the exhaustive search, the tree and the first-order LP, in rounds. The search
//! for the least cost runs rounds until the gap is closed. That for the least peak load changes the
//! capacity between them.

use rand_pcg::Pcg64Mcg;

use super::{AnyPlan, Incumbent, NO_PLAN, Source};
use crate::bounds::{FirstOrderLp, MAX_COLUMN_TYPES, MAX_LP_ITEMS, MAX_TREE_TYPES, Parts, Tree};
use crate::search::{
    LocalSearch, MAX_EXHAUSTIVE_ITEMS, dive, exhaustive, has_regions, search_by_count,
};
use crate::task::Task;
use crate::{Budget, Stopped};

/// Up to this many item types, the tree gets four fifths of the work, and above it a third.
const TREE_FAVOURED: usize = 450;

/// A turn of the tree loses the LP solve that it ends in, so none is shorter.
const SHORTEST_TURN: u64 = 200_000_000;
/// Enough to try every plan of a dozen items.
const FIRST_EXHAUSTIVE_WORK: u64 = 2_000_000;
/// Where a dive does not wait for the bound, the LP's first turn has this much work for each row,
/// and for at least so many rows.
const LP_WORK_PER_ROW: u64 = 100_000;
const LEAST_LP_ROWS: usize = 500;
/// With more rows than this, a dive takes many seconds: one that backtracks, and one that does not.
const MAX_BACKTRACKING_ROWS: usize = 3000;
const MAX_DIVE_ROWS: usize = 15_000;
/// The worker is better spent on the plan than on one part in so many of the gap.
const SLIVER: u64 = 10;
/// One part in so many of the bound.
const SMALL_GAP: u64 = 40;

pub(super) struct Prover<'a> {
    task: Task<'a>,
    parts: &'a Parts,
    rng: Pcg64Mcg,
    /// The work at which the exhaustive search gets its next turn.
    exhaustive_due: u64,
    /// `None` if the task is too large for the tree, which is built at its first turn.
    tree_types: Option<usize>,
    tree: Option<Tree<'a>>,
    tree_work: u64,
    /// Each turn in which a tree too large for columns leaves the bound as it was halves its share.
    idle_turns: u32,
    /// Built at its first turn too, from the task as it was given.
    lp: Option<FirstOrderLp<'a>>,
    given: &'a Task<'a>,
    lp_turn_work: u64,
    /// How much more the LP might have had to give when its last turn ended by itself.
    lp_settled_within: Option<u64>,
    /// How many dives in a row have ended behind the best plan, or in a bulk task level with it.
    dives_behind: u32,
}

impl<'a> Prover<'a> {
    pub fn new(task: &'a Task<'a>, parts: &'a Parts, rng: Pcg64Mcg) -> Self {
        // For the fewest groups, counts alone seldom beat the splittable optimum.
        let most_types = if task.is_uniform() { MAX_COLUMN_TYPES } else { MAX_TREE_TYPES };
        let item_types = task.needs.few_item_types(task.rule, most_types);
        let is_small =
            task.needs.pieces() <= MAX_EXHAUSTIVE_ITEMS && task.is_on(Source::Exhaustive);
        Self {
            task: task.clone(),
            parts,
            rng,
            exhaustive_due: if is_small { 0 } else { u64::MAX },
            tree_types: item_types.filter(|_| task.is_on(Source::Tree)),
            tree: None,
            tree_work: 0,
            idle_turns: 0,
            lp: None,
            given: task,
            lp_turn_work: 0,
            lp_settled_within: None,
            dives_behind: 0,
        }
    }

    /// Goes on until the gap is closed, or it has nothing more to try. Where groups are roomy, a large
    /// task is left to row weighting after the LP.
    pub fn run(
        &mut self,
        is_roomy: impl Fn() -> bool,
        incumbent: Incumbent,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        self.exhaustive_turn(incumbent, budget)?;
        if self.tree_types.is_some_and(|types| types <= self.task.tuning().tree_first) {
            self.tree_turn(incumbent, budget)?;
        }
        self.large_turn(incumbent, budget)?;
        while !incumbent.is_closed() {
            self.lp_turn(incumbent, budget)?;
            if self.task.len() > TREE_FAVOURED && is_roomy() {
                return Ok(());
            } else if !self.dive(incumbent, budget)? {
                break;
            }
            self.exhaustive_turn(incumbent, budget)?;
            self.tree_turn(incumbent, budget)?;
        }
        // A tree without columns seldom ends.
        if self.has_tree() {
            self.branch(incumbent, budget)
        } else {
            self.tree_turn(incumbent, budget)
        }
    }

    /// Where costs differ, the LP of a large task takes seconds and often adds nothing to the rates.
    /// The counts go before it, and where it would lead to no dive and the gap is small, the search.
    fn large_turn(&mut self, incumbent: Incumbent, budget: &mut Budget) -> Result<(), Stopped> {
        let work = LP_WORK_PER_ROW * self.task.len() as u64;
        if self.tree_types > Some(MAX_COLUMN_TYPES) {
            self.branch_for(work / 2, incumbent, budget)?;
        }
        let is_near =
            incumbent.open_range().is_some_and(|it| it.end - it.start < it.start / SMALL_GAP);
        if is_near && self.task.len() > MAX_DIVE_ROWS && has_regions(&self.task) {
            budget.capped(work, |it| {
                LocalSearch::new(&self.task, &mut self.rng).run(incumbent, it)
            })?;
        }
        Ok(())
    }

    /// For the first resource. The LP keeps its duals and the columns that still fit.
    pub fn set_capacity(&mut self, capacity: u64) {
        if capacity != self.task.fleet.largest(0) {
            self.task = self.task.with_capacity(capacity);
            self.lp.iter_mut().for_each(|lp| lp.set_capacity(capacity));
            (self.tree, self.lp_settled_within) = (None, None);
        }
    }

    /// Each turn that does not close the gap puts off the next until all work has doubled.
    pub fn exhaustive_turn(
        &mut self,
        incumbent: Incumbent,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        let try_every_plan = |budget: &mut Budget| {
            while let Some(open) = incumbent.open_range() {
                let cost = open.end.min(NO_PLAN);
                match exhaustive(&self.task, cost - 1, budget)? {
                    Some(plan) => self.task.offer(plan, Source::Exhaustive, incumbent),
                    None => incumbent.prove(cost, Source::Exhaustive),
                }
            }
            Ok(())
        };
        let work = FIRST_EXHAUSTIVE_WORK.max(budget.spent() / 2);
        if budget.spent() >= self.exhaustive_due && budget.capped(work, try_every_plan)?.is_none() {
            self.exhaustive_due = 2 * budget.spent();
        }
        Ok(())
    }

    /// Gives the tree the work that it is owed, once that is worth a turn.
    pub fn tree_turn(&mut self, incumbent: Incumbent, budget: &mut Budget) -> Result<(), Stopped> {
        let Some(types) = self.tree_types else { return Ok(()) };
        let others = budget.spent() - self.tree_work;
        let due = if types <= TREE_FAVOURED { SHORTEST_TURN + 4 * others } else { others / 2 };
        let owed = (due >> self.idle_turns).saturating_sub(self.tree_work);
        if owed >= SHORTEST_TURN {
            let before = incumbent.open_range();
            self.branch_for(owed, incumbent, budget)?;
            self.idle_turns += u32::from(
                types > MAX_COLUMN_TYPES
                    && incumbent.open_range().map(|it| it.start) == before.map(|it| it.start),
            );
        }
        Ok(())
    }

    fn branch_for(
        &mut self,
        work: u64,
        incumbent: Incumbent,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        let start = budget.spent();
        budget.capped(work, |budget| self.branch(incumbent, budget))?;
        self.tree_work += budget.spent() - start;
        Ok(())
    }

    /// Runs the tree until the gap is closed or the tree is done.
    pub fn branch(&mut self, incumbent: Incumbent, budget: &mut Budget) -> Result<(), Stopped> {
        if self.tree.is_none() && self.tree_types.is_some() && !incumbent.is_closed() {
            self.tree = Tree::of(&self.task, self.parts, budget)?;
            self.tree_types = self.tree_types.filter(|_| self.tree.is_some());
        }
        while let Some(tree) = self.tree.as_mut().filter(|tree| !tree.is_done())
            && let Some(open) = incumbent.open_range()
        {
            let found = tree.step(open, budget);
            incumbent.prove(tree.bound(), Source::Tree);
            found?.into_iter().for_each(|plan| self.task.offer(plan, Source::Tree, incumbent));
        }
        Ok(())
    }

    /// Raises the bound until the LP has at most a sliver more to give, or its turn is over.
    pub fn lp_turn(&mut self, incumbent: Incumbent, budget: &mut Budget) -> Result<(), Stopped> {
        let is_wanted = self.task.len() <= MAX_LP_ITEMS && self.task.is_on(Source::FirstOrderLp);
        if let Some(plan) = incumbent.open_plan().filter(|_| is_wanted && self.lp.is_none()) {
            let mut lp = FirstOrderLp::new(self.given, self.parts, &plan.by_count(self.given));
            if self.task.fleet.largest(0) != self.given.fleet.largest(0) {
                lp.set_capacity(self.task.fleet.largest(0));
            }
            // A dive that backtracks aims at the bound, so it waits for that.
            let work = LP_WORK_PER_ROW * lp.rows().max(LEAST_LP_ROWS) as u64;
            (self.lp_turn_work, self.lp) =
                (if self.backtracks() { u64::MAX } else { work }, Some(lp));
        }
        let is_due = self.lp_settled_within.is_none_or(|settled| 2 * sliver(incumbent) < settled);
        let Some(lp) = self.lp.as_mut().filter(|_| is_due) else { return Ok(()) };
        self.lp_settled_within = budget.capped(self.lp_turn_work, |budget| {
            while !incumbent.is_closed()
                && let Some(bound) = lp.refute(incumbent.bound(), sliver(incumbent), budget)?
            {
                incumbent.prove(bound, Source::FirstOrderLp);
            }
            Ok(sliver(incumbent))
        })?;
        if self.lp_settled_within.is_none() {
            incumbent.prove(lp.certify_above(incumbent.bound(), budget)?, Source::FirstOrderLp);
        }
        self.lp_turn_work = self.lp_turn_work.saturating_add(self.lp_turn_work / 2);
        Ok(())
    }

    /// Whether it has a tree that can come to an end.
    pub fn has_tree(&self) -> bool {
        self.tree_types.is_some_and(|types| types <= MAX_COLUMN_TYPES)
    }

    fn backtracks(&self) -> bool {
        self.task.tuning().dives_backtrack && !self.task.is_bulk()
    }

    /// One dive, and a local search to take out what it has too much. Returns false if dives are of
    /// no use.
    pub fn dive(&mut self, incumbent: Incumbent, budget: &mut Budget) -> Result<bool, Stopped> {
        let (task, backtracks, start) = (&self.task, self.backtracks(), budget.spent());
        let backtracks = backtracks && task.item_types().len() <= MAX_BACKTRACKING_ROWS;
        // Row weighting is the better use of the worker once a dive falls behind.
        let is_wanted =
            task.is_on(Source::Dive) && !(self.dives_behind > 0 && task.is_plain_cover());
        let Some(lp) = self.lp.as_mut().filter(|lp| is_wanted && lp.rows() <= MAX_DIVE_ROWS) else {
            return Ok(false);
        };
        let Some(open) = incumbent.open_range() else { return Ok(true) };
        let mut plan =
            AnyPlan::from(dive(lp, backtracks.then(|| open.clone()), &mut self.rng, budget)?);
        // The search is short, unless the last dives ended behind.
        let work = ((budget.spent() - start) / 4) << (2 * self.dives_behind.min(2));
        if !task.is_bulk() && task.is_on(Source::LocalSearch) {
            let (dived, mut search) =
                (plan.by_item(task).into_owned(), LocalSearch::new(task, &mut self.rng));
            budget.capped(work, |budget| {
                search.improve(&dived, |cost| cost > open.start, |it| plan = it.into(), budget)
            })?;
        }
        let is_behind = plan.cost(task) + u64::from(task.is_bulk()) > open.end;
        self.dives_behind = if is_behind { self.dives_behind + 1 } else { 0 };
        task.offer(plan, Source::Dive, incumbent);
        if task.is_bulk() {
            budget
                .capped(work, |budget| search_by_count(task, &mut self.rng, incumbent, budget))?;
        }
        Ok(true)
    }
}

/// Zero while there is no plan, as the LP may yet prove that there is none.
fn sliver(incumbent: Incumbent) -> u64 {
    let open = incumbent.open_range().filter(|open| open.end < NO_PLAN);
    open.map_or(0, |open| (open.end - open.start).min(open.start) / SLIVER)
}
