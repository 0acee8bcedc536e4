//! Lane 0 of a search for the least cost: raises the bound by ever dearer means, and dives on the LP.

use rand_pcg::Pcg64Mcg;

use super::branching::{Turns, cheapest};
use super::{Board, NO_PLAN};
use crate::bounds::{Configuration, Counting, MAX_LP_ITEMS, Tree};
use crate::search::{Exhaustion, MAX_DIVE_ROWS, MAX_PLUNGE_ROWS, dive_and_shrink, exhaustive};
use crate::task::Task;
use crate::{Budget, Stopped};

/// Where costs differ, the tree goes before the LP only up to this many distinct items.
const PRICED_TREE_FIRST: usize = 60;
/// There the LP's first turn has this much work for each row, and for at least so many rows.
const LP_WORK_PER_ROW: u64 = 100_000;
const LEAST_LP_ROWS: usize = 500;
/// The lane is better spent on the plan than on one part in so many of the gap.
const SLIVER: u64 = 10;

pub(super) fn prove(
    task: &Task,
    counting: &Counting,
    rng: &mut Pcg64Mcg,
    board: Board,
    budget: &mut Budget,
) -> Result<(), Stopped> {
    counting.prove_by_dual_feasible(board, budget)?;
    let mut exhaustion = Exhaustion::new(task.len());
    let try_all = |budget: &mut Budget| try_every_plan(task, board, budget);
    exhaustion.run_if_due(budget, try_all)?;
    let (mut tree, mut turns) = (Tree::of(task, &counting.parts, rng, budget)?, Turns::default());
    let is_tree_first =
        task.is_uniform() || tree.as_ref().is_some_and(|tree| tree.lots() <= PRICED_TREE_FIRST);
    let mut branch = |budget: &mut Budget| match &mut tree {
        Some(tree) => turns.take(tree.lots(), budget, |budget| cheapest(tree, task, board, budget)),
        None => Ok(()),
    };
    if is_tree_first {
        branch(budget)?;
    }
    let is_worth_it = !board.is_closed() && task.len() <= MAX_LP_ITEMS;
    let Some((_, plan)) = board.standing().best.filter(|_| is_worth_it) else { return Ok(()) };
    let mut lp = Configuration::new(task, &counting.parts, &plan);
    // A dive for the fewest groups aims at the bound, so it waits for that.
    let (most_rows, mut patience) = match task.is_uniform() {
        true => (MAX_DIVE_ROWS, u64::MAX),
        false => (MAX_PLUNGE_ROWS, LP_WORK_PER_ROW * lp.rows().max(LEAST_LP_ROWS) as u64),
    };
    let (mut dives_behind, mut settled_within) = (0, None);
    while !board.is_closed() {
        if settled_within.is_none_or(|settled| 2 * sliver(board) < settled) {
            settled_within =
                budget.capped(patience, |budget| raise_bound(&mut lp, board, budget))?;
            patience = patience.saturating_add(patience / 2);
        }
        // Row weighting is the better use of the lane once a dive falls behind.
        if board.is_closed() || lp.rows() > most_rows || (dives_behind > 0 && task.is_plain_cover())
        {
            break;
        }
        let (bound, cost) = (board.bound(), board.objective());
        let plan = dive_and_shrink(&mut lp, bound..cost, dives_behind, rng, budget)?;
        dives_behind = if task.cost(&plan) > cost { dives_behind + 1 } else { 0 };
        task.offer(plan, board);
        exhaustion.run_if_due(budget, try_all)?;
        branch(budget)?;
    }
    tree.map_or(Ok(()), |mut tree| cheapest(&mut tree, task, board, budget))
}

fn try_every_plan(task: &Task, board: Board, budget: &mut Budget) -> Result<(), Stopped> {
    while !board.is_closed() {
        let cost = board.objective().min(NO_PLAN);
        match exhaustive(task, cost - 1, budget)? {
            Some(plan) => task.offer(plan, board),
            None => board.prove(cost),
        }
    }
    Ok(())
}

/// Until the LP has at most a sliver more to give. Returns that sliver.
fn raise_bound(lp: &mut Configuration, board: Board, budget: &mut Budget) -> Result<u64, Stopped> {
    while !board.is_closed()
        && let Some(bound) = lp.refute(board.bound(), sliver(board), budget)?
    {
        board.prove(bound);
    }
    Ok(sliver(board))
}

/// None while there is no plan, as the LP may yet prove that there is none.
fn sliver(board: Board) -> u64 {
    let open = board.standing().open_range().filter(|open| open.end < NO_PLAN);
    open.map_or(0, |open| (open.end - open.start).min(open.start) / SLIVER)
}
