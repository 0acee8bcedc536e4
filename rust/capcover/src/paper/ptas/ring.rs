//! The wrap-around, which the paper leaves out. No single cut of a ring need be right, so this
//! fixes one and tries every way to move, from each class, the last few items before it to the
//! front. That is at most nᵏ lines for k classes.

use super::classes::Classes;
use super::line::OpenedRing;
use super::{Halt, dag};
use crate::Budget;
use crate::task::Runs;

const WORK_PER_ITEM: usize = 40;

/// A plan of at most `count` groups for the rounded demands, or `None`, which proves that no plan
/// keeps the true ones within the load.
pub(super) fn search(
    runs: &Runs,
    classes: &Classes,
    count: usize,
    budget: &mut Budget,
) -> Result<Option<Vec<u32>>, Halt> {
    let n = runs.len();
    let (start, cut) = quietest_cut(runs);
    let class_of = |index: usize| classes.class[index % n] as usize;
    // How many items of its class lie between each movable item and the cut.
    let mut movable = vec![0; classes.small() + 1];
    let mut behind = vec![0; cut - start];
    for index in (start..cut).rev() {
        behind[index - start] = movable[class_of(index)];
        movable[class_of(index)] += 1;
    }
    let plain_cuts = (start..=cut).map(|first| {
        let mut moved = vec![0; movable.len()];
        (first..cut).for_each(|index| moved[class_of(index)] += 1);
        moved
    });
    let all_choices =
        std::iter::successors(next_choice(&vec![0; movable.len()], &movable), |moved| {
            next_choice(moved, &movable)
        });
    // Plain cuts come first, as one of them nearly always serves.
    for moved in plain_cuts.chain(all_choices) {
        budget.spend(WORK_PER_ITEM * n)?;
        let is_moved = |&index: &usize| behind[index - start] < moved[class_of(index)];
        let front = (start..cut).filter(is_moved);
        let back = (start..cut).filter(|index| !is_moved(index)).map(|index| index + n);
        let order: Vec<usize> = front.chain(cut..start + n).chain(back).collect();
        let line = OpenedRing::new(runs, classes, &order, start < cut);
        if let Some(groups) = dag::search(&line, count, budget)? {
            let mut plan = vec![0; n];
            order.iter().zip(groups).for_each(|(index, group)| plan[index % n] = group);
            return Ok(Some(plan));
        }
    }
    Ok(None)
}

/// The unrolled `(start, cut)` such that the runs of just `start..cut` cross the gap before `cut`,
/// with as few of them as possible.
fn quietest_cut(runs: &Runs) -> (usize, usize) {
    let n = runs.len();
    let mut start = 0;
    let cuts = (n..2 * n).map(|cut| {
        while runs.reach(start) < cut {
            start += 1;
        }
        (start, cut)
    });
    cuts.min_by_key(|(start, cut)| cut - start).unwrap_or_default()
}

/// Counts in mixed radix, each digit up to its own `most`.
fn next_choice(digits: &[usize], most: &[usize]) -> Option<Vec<usize>> {
    let carry = digits.iter().zip(most).position(|(digit, most)| digit < most)?;
    let mut next = digits.to_vec();
    next[..carry].fill(0);
    next[carry] += 1;
    Some(next)
}
