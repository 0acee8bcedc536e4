//! The [`Tree`]'s turns in lane 0, between those of the first-order LP and its dives.

use std::ops::Range;

use rand_pcg::Pcg64Mcg;

use super::{Board, NO_PLAN};
use crate::bounds::{Parts, Tree};
use crate::task::{Partition, Task};
use crate::{Budget, Stopped};

/// Up to this many distinct items, the tree goes first and gets most of the lane.
const FEW_LOTS: usize = 450;
/// A turn loses the LP solve that it ends in, so none is shorter.
const SHORTEST_TURN: u64 = 200_000_000;

/// When the tree's turns come, and how long they are.
#[derive(Default)]
pub(super) struct Turns {
    work: u64,
}

impl Turns {
    /// Runs `turn` for the work that a tree of so many `lots` is owed, once that is worth a turn.
    pub fn take(
        &mut self,
        lots: usize,
        budget: &mut Budget,
        turn: impl FnOnce(&mut Budget) -> Result<(), Stopped>,
    ) -> Result<(), Stopped> {
        let (start, others) = (budget.spent(), budget.spent() - self.work);
        let due = if lots <= FEW_LOTS { SHORTEST_TURN + 4 * others } else { others / 2 };
        let owed = due.saturating_sub(self.work);
        if owed >= SHORTEST_TURN {
            budget.capped(owed, turn)?;
            self.work += budget.spent() - start;
        }
        Ok(())
    }
}

/// Searches for the cheapest plan until the board is closed or the tree is done.
pub(super) fn cheapest(
    tree: &mut Tree,
    task: &Task,
    board: Board,
    budget: &mut Budget,
) -> Result<(), Stopped> {
    while !tree.is_done()
        && !board.is_closed()
        && let Some(open) = board.standing().open_range().filter(|open| open.start < NO_PLAN)
    {
        let found = tree.step(open, budget);
        board.prove(tree.bound());
        found?.into_iter().for_each(|plan| task.offer(plan, board));
    }
    Ok(())
}

/// Bisects on the peak load, with one tree at a time.
pub(super) struct Bisection<'a> {
    parts: &'a Parts,
    count: u64,
    /// And the capacity that it tries.
    tree: Option<(Tree, u64)>,
    /// The tree could not settle this capacity, so lower ones come next.
    unsettled: u64,
}

impl<'a> Bisection<'a> {
    pub fn new(parts: &'a Parts, count: usize) -> Self {
        Self { parts, count: count as u64, tree: None, unsettled: u64::MAX }
    }

    /// Goes on until the board is closed, or no capacity is left to try.
    pub fn run(
        &mut self,
        task: &Task,
        offer: impl Fn(Partition),
        rng: &mut Pcg64Mcg,
        board: Board,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        while let Some(open) = self.untried(board) {
            let Some((tree, capacity)) =
                self.tree.as_mut().filter(|(_, capacity)| open.contains(capacity))
            else {
                let capacity = open.start.midpoint(open.end - 1);
                let tree = Tree::of(&task.with_capacity(capacity.max(1)), self.parts, rng, budget)?;
                self.unsettled = if tree.is_some() { self.unsettled } else { 0 };
                self.tree = tree.map(|tree| (tree, capacity));
                continue;
            };
            tree.step(self.count..self.count + 1, budget)?.into_iter().for_each(&offer);
            if tree.bound() > self.count {
                board.prove(*capacity + 1);
            } else if tree.is_done() {
                self.unsettled = *capacity;
            }
        }
        Ok(())
    }

    fn untried(&self, board: Board) -> Option<Range<u64>> {
        let open = board.standing().open_range().filter(|_| !board.is_closed())?;
        Some(open.start..open.end.min(self.unsettled)).filter(|open| !open.is_empty())
    }
}
