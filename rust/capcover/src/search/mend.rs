//! An earlier plan, made to fit the task as it now is.
//!
//! Each group that still holds stays, at the setup that is most like its old one. One that does
//! not keeps what it can. Then each item that is left goes into a group with room for it, and first
//! fit places the rest.

use super::complete;
use super::solution::{LEFT_OUT, OpenGroup, Solution};
use crate::lists::Lists;
use crate::task::{Evaluator, Partition, Rule, Setup, Task};
use crate::work::{ALLOCATE, FIT, LOOKUP};
use crate::{Budget, Stopped};

/// For keeping parts of groups, and for filling groups up. Either may take quadratic time.
const MOST_WORK: u64 = 500_000_000;

/// How a setup compares with the one that a group had.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Likeness {
    pub same_type: bool,
    pub same_place: bool,
}

pub(crate) struct Earlier<'a> {
    /// Each item's group, or [`Partition::UNPLACED`] if it is new; and how many of its pieces were
    /// there.
    pub group_of: Vec<usize>,
    pub pieces: Vec<usize>,
    pub count: usize,
    pub likeness: Box<dyn Fn(usize, Setup) -> Likeness + 'a>,
}

impl Earlier<'_> {
    /// If the earlier plan still holds, this costs no more.
    pub fn mended(&self, task: &Task, budget: &mut Budget) -> Partition {
        let (mut plan, mut evaluator) = (Partition::unplaced(task.len()), Evaluator::new(task));
        let groups = Lists::by_label(&self.group_of);
        let mut waiting = Vec::from_iter(0..groups.len());
        // A group that has to change must not take the stock of one that can stay as it was.
        for (same_type, same_place) in [(true, true), (true, false), (false, true), (false, false)]
        {
            let least = Likeness { same_type, same_place };
            waiting.retain(|&group| {
                let setup = self.setup(task, &evaluator, group, &groups[group]);
                let Some(setup) = setup.filter(|&it| (self.likeness)(group, it) >= least) else {
                    return true;
                };
                evaluator.open(setup, 1);
                plan.add_at(setup, groups[group].iter().copied());
                false
            });
        }
        // Being stopped leaves more to first fit.
        let _ = budget.capped(MOST_WORK, |budget| {
            for group in waiting {
                let kept = largest_part(task, &evaluator, &groups[group], budget)?;
                if let Some(setup) = self.setup(task, &evaluator, group, &kept) {
                    evaluator.open(setup, 1);
                    plan.add_at(setup, kept);
                }
            }
            Ok(())
        });
        let mut solution = Solution::new(task, &plan);
        let _ = budget.capped(MOST_WORK, |budget| fill_up(&mut solution, budget));
        complete(task, solution.partition())
    }

    fn setup(&self, task: &Task, held: &Evaluator, group: usize, items: &[usize]) -> Option<Setup> {
        let mut setups = Vec::new();
        task.each_setup(items, |setup, _| setups.extend(held.cost_to_open(setup).zip(Some(setup))));
        let rank = |&(cost, setup): &(u64, Setup)| ((self.likeness)(group, setup), !cost);
        setups.into_iter().max_by_key(rank).map(|(_, setup)| setup)
    }
}

/// Many of the items that make a group: the small ones first, and else the large, as a small one
/// may be just what no longer suits the others.
fn largest_part(
    task: &Task,
    held: &Evaluator,
    items: &[usize],
    budget: &mut Budget,
) -> Result<Vec<usize>, Stopped> {
    let (mut items, mut best) = (items.to_vec(), Vec::new());
    items.sort_by(|&a, &b| task.estimated_dual(a).total_cmp(&task.estimated_dual(b)));
    for _ in 0..2 {
        let mut kept = Vec::new();
        for &item in &items {
            kept.push(item);
            budget.spend(ALLOCATE + FIT * kept.len() * task.rule.location_count(item))?;
            if task.cheapest(&kept, |setup| held.cost_to_open(setup)).is_none() {
                kept.pop();
            }
        }
        best = if kept.len() > best.len() { kept } else { best };
        items.reverse();
    }
    Ok(best)
}

/// Puts each item that is left out into the first group of its neighbours' that takes it as it is.
fn fill_up(solution: &mut Solution, budget: &mut Budget) -> Result<(), Stopped> {
    let (task, rule) = (solution.task.clone(), solution.task.rule);
    for item in 0..task.len() {
        if solution.group_of[item] != LEFT_OUT {
            continue;
        }
        let neighbours = (0..rule.location_count(item)).map(|index| rule.neighbours(item, index));
        let ranges =
            neighbours.flat_map(|it| it.positions_after().into_iter().chain(it.positions_before()));
        let mut work = ALLOCATE;
        let host = ranges.flatten().find_map(|position| {
            let index = solution.group_of[rule.item_at(position)];
            work += LOOKUP;
            let OpenGroup { items, hull, group_type } = solution.groups.get(index)?;
            let room = solution.capacity(index).iter().zip(solution.load(index));
            room.zip(&task.needs.demand)
                .all(|((most, load), demand)| demand[item] <= most - load)
                .then_some(())?;
            work += FIT * items.len();
            let items = [&items[..], &[item]].concat();
            let hull = rule
                .hull_at((*hull)?.location, &items)
                .filter(|_| task.holds(*group_type, &items))?;
            Some((index, OpenGroup { items, hull: Some(hull), group_type: *group_type }))
        });
        if let Some((index, group)) = host {
            solution.recall(item);
            solution.refill(index, group);
        }
        budget.spend(work)?;
    }
    Ok(())
}
