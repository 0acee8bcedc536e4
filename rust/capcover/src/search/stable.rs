//! Of the plans that cost no more than the best, one that moves few pieces from an earlier plan.
//!
//! Each new group *continues* at most one earlier group, and a piece has moved unless its group
//! continues the one that it had. The search starts again and again from the mended plan, makes only
//! changes that lower the cost until that is low enough, and then [polishes](super::polish) moved
//! items back.

use rand::RngExt;
use rand::seq::IteratorRandom;
use rand_pcg::Pcg64Mcg;
use rustc_hash::{FxHashMap, FxHashSet};

use super::polish::{Polish, polish_work};
use super::solution::Solution;
use super::{Earlier, LocalSearch};
use crate::Budget;
use crate::task::{Partition, Setup, Task};
use crate::work::SORT;

const NONE: usize = Partition::UNPLACED;
/// A change of type or of place counts as this many moved pieces.
const OTHER_SETUP: f64 = 0.01;
/// All the starts together get so many times the work of one preference.
const EFFORT: u64 = 2;
/// A polish gets this much for each piece that has moved, and this much for each item.
const WORK_PER_MOVE: u64 = 300_000;
const WORK_PER_ITEM: u64 = 2_000;

/// `mended` is the earlier plan, and `cost` the most that the result may cost. `best` is within that.
pub(crate) fn stabilise(
    task: &Task,
    earlier: &Earlier,
    [mended, best]: [&Partition; 2],
    cost: u64,
    rng: &mut Pcg64Mcg,
    budget: &mut Budget,
) -> Partition {
    let (start, work) = (budget.spent(), EFFORT * polish_work(task));
    // If the earlier plan breaks a rule, a piece must move. Beyond that, the mending may not be best.
    let enough = Some(earlier.moved(mended)).filter(|&it| it < 2.0 && task.cost(mended) <= cost);
    // A uniform plan may come without its locations.
    let mut stablest = Solution::new(task, best).partition();
    let mut least = earlier.moved(&stablest);
    for round in 0.. {
        let left = (start + work).saturating_sub(budget.spent());
        if least < OTHER_SETUP || left == 0 || budget.spend(SORT * task.len()).is_err() && round > 0
        {
            break;
        }
        let mut plan = Some(mended.clone()).filter(|it| task.cost(it) <= cost && round != 1);
        if plan.is_none() && round != 1 {
            let mut search = LocalSearch::new(task, rng).without_drift();
            let offer = |found| plan = Some(found).filter(|it| task.cost(it) <= cost);
            let _ = budget.capped(left / 3, |it| search.improve(mended, |it| it > cost, offer, it));
        }
        // The best plan gets a turn too, as no start may reach its cost.
        let plan = earlier.polished(
            task,
            plan.as_ref().unwrap_or(&stablest),
            round > 1,
            left / 3,
            rng,
            budget,
        );
        let moved = earlier.moved(&plan);
        if moved <= least {
            (least, stablest) = (moved, plan);
        }
        if Some(least) <= enough {
            break;
        }
    }
    stablest
}

impl Earlier<'_> {
    /// For each of a plan's groups, the earlier one that it continues, if any.
    pub fn continued(&self, plan: &Partition) -> Vec<usize> {
        let moves = plan.group_of.iter().zip(&self.group_of).zip(&self.pieces);
        match_groups(moves.map(|((&new, &old), &pieces)| (new, old, pieces)), plan.count)
    }

    /// What counts against a group that continues `old`, or against items that are left out.
    fn score(&self, old: usize, items: &[usize], setup: Option<Setup>) -> f64 {
        let has_moved = |&&item: &&usize| ![old, NONE].contains(&self.group_of[item]);
        let moved: usize = items.iter().filter(has_moved).map(|&item| self.pieces[item]).sum();
        let likeness = setup.filter(|_| old != NONE).map(|setup| (self.likeness)(old, setup));
        let changes = likeness.map_or(0, |it| u8::from(!it.same_type) + u8::from(!it.same_place));
        moved as f64 + OTHER_SETUP * f64::from(changes)
    }

    pub fn moved(&self, plan: &Partition) -> f64 {
        let (continued, groups) = (self.continued(plan), plan.groups());
        let of_group = |it: usize| self.score(continued[it], &groups[it], Some(plan.setup(it)));
        let left_out = Vec::from_iter((0..self.group_of.len()).filter(|&it| !plan.is_placed(it)));
        (0..plan.count).map(of_group).sum::<f64>() + self.score(NONE, &left_out, None)
    }

    /// Which group continues which is fixed first. With `is_random`, a few of them trade that.
    fn polished(
        &self,
        task: &Task,
        plan: &Partition,
        is_random: bool,
        most_work: u64,
        rng: &mut Pcg64Mcg,
        budget: &mut Budget,
    ) -> Partition {
        let (mut continued, mut successor) = (self.continued(plan), vec![NONE; self.count]);
        while is_random && rng.random() {
            // A moved item's group gets to continue the one that it came from.
            let is_moved = |&item: &usize| {
                plan.is_placed(item)
                    && ![continued[plan.group_of[item]], NONE].contains(&self.group_of[item])
            };
            let Some(item) = (0..task.len()).filter(is_moved).choose(rng) else { break };
            let (group, old) = (plan.group_of[item], self.group_of[item]);
            match continued.iter().position(|&other| other == old) {
                Some(other) => continued.swap(group, other),
                None => continued[group] = old,
            }
        }
        for (group, &old) in continued.iter().enumerate().filter(|entry| *entry.1 != NONE) {
            successor[old] = group;
        }
        let homes =
            Vec::from_iter(self.group_of.iter().map(|&old| *successor.get(old).unwrap_or(&NONE)));
        let score = |group: usize, items: &[usize], setup| {
            [self.score(continued[group], items, Some(setup)), 0.0]
        };
        let work = (WORK_PER_MOVE * (1 + self.moved(plan) as u64)
            + WORK_PER_ITEM * task.len() as u64)
            .min(most_work);
        Polish { count: None, homes: &homes, work }.run(task, plan, score, rng, budget)
    }
}

/// For each of `count` new groups, the old one that it continues, or none. `moves` has (new group,
/// old group, pieces). It is greedy: the largest overlap comes first.
pub(crate) fn match_groups(
    moves: impl Iterator<Item = (usize, usize, usize)>,
    count: usize,
) -> Vec<usize> {
    let mut overlaps = FxHashMap::<(usize, usize), usize>::default();
    for (new, old, pieces) in moves.filter(|&(new, old, _)| new != NONE && old != NONE) {
        *overlaps.entry((new, old)).or_default() += pieces;
    }
    let mut overlaps = Vec::from_iter(overlaps);
    overlaps.sort_unstable_by_key(|&(pair, pieces)| (!pieces, pair));
    let (mut continued, mut taken) = (vec![NONE; count], FxHashSet::default());
    for ((new, old), _) in overlaps {
        if continued[new] == NONE && taken.insert(old) {
            continued[new] = old;
        }
    }
    continued
}
