//! Few patterns, by a large-neighbourhood search (after Foerster and Wäscher's KOMBI).
//!
//! A step pools the pieces of a few batches, shares their groups out anew among as many batches or
//! one fewer, and looks for patterns that use up the pool exactly. With bars of 100, the batches
//! 2 × (45, 45) and 2 × (30, 30, 20, 20) can become 4 × (45, 30, 20). Each
//! setup keeps its number of groups, so cost and stock stay as they are.

use std::collections::BTreeMap;

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_pcg::Pcg64Mcg;

use crate::bounds::{Parts, Tree};
use crate::numbers::gcd;
use crate::task::counts::merged;
use crate::task::{Batch, CountedPlan, Evaluator, Needs, Rule, Setup, Task};
use crate::work::{ALLOCATE, FIT, TEST};
use crate::{Budget, Stopped};

const WORK_PER_BATCH: u64 = 10_000_000;
const MOST_WORK: u64 = 300_000_000;
/// For one search of patterns. Many short ones find more than a few long ones.
const STEP_WORK: u64 = 30_000;
const LP_WORK: u64 = 200_000_000;
const MAX_POOLED: usize = 6;
/// It bounds the depth of the recursion too.
const MAX_ITEM_TYPES: usize = 200;
/// The other steps keep the number of batches, and lead off a plateau.
const SAVING_STEPS: f64 = 0.7;

/// A plan with fewer batches that costs no more, if the tree soon finds one. Its LP has no more patterns
/// than item types, while a search piece by piece makes nearly every group differ.
pub(crate) fn plan_from_lp(
    task: &Task,
    plan: &CountedPlan,
    budget: &mut Budget,
) -> Option<CountedPlan> {
    let quantity = (0..task.len()).map(|item| task.needs.quantity(item)).collect();
    let needs = Needs { quantity, ..task.needs.clone() };
    let bulk = &Task::new(task.rule, &needs, (*task.fleet).clone());
    let cost = Evaluator::of_counts(bulk, plan).objective();
    let search = |budget: &mut Budget| {
        let mut tree = <Tree>::of(bulk, &Parts::new(bulk.rule), budget)?;
        while let Some(tree) = tree.as_mut().filter(|tree| !tree.is_done()) {
            if let Some(found) = tree.step(0..cost + 1, budget)? {
                return Ok(Some(found));
            }
        }
        Ok(None)
    };
    budget.capped(LP_WORK, search).ok()??.filter(|found| found.batches.len() < plan.batches.len())
}

/// The plan in fewer batches, with no rise in the total `score` of its groups. The rule has one
/// location.
pub(crate) fn fewest_patterns(
    task: &Task,
    plan: CountedPlan,
    score: impl Fn(&[usize], Setup) -> f64,
    rng: &mut Pcg64Mcg,
    budget: &mut Budget,
) -> CountedPlan {
    let mut batches = plan.batches;
    batches.sort_unstable();
    batches = merged(batches);
    let total = |batches: &[Batch]| {
        let of = |it: &Batch| score(&task.item_types().items_of(&it.pattern), it.setup);
        batches.iter().map(|batch| of(batch) * batch.times as f64).sum::<f64>()
    };
    let work = MOST_WORK.min(WORK_PER_BATCH * batches.len() as u64);
    // Being stopped leaves the best plan so far.
    let _ = budget.capped(work, |budget| {
        while batches.len() > 1 {
            let chosen = related(task, &batches, rng);
            let old = Vec::from_iter(chosen.iter().map(|&index| batches[index].clone()));
            let entries: usize = old.iter().map(|batch| batch.pattern.len()).sum();
            budget.spend(ALLOCATE * (5 + old.len() + entries / 2))?;
            let Some(mut pool) = Pool::new(task, &old, rng) else { continue };
            if budget.capped(STEP_WORK, |budget| pool.fill(0, budget))? == Some(true)
                && total(&pool.batches) <= total(&old) * (1.0 + 1e-12)
            {
                budget.spend(TEST * batches.len())?;
                chosen.iter().rev().for_each(|&index| drop(batches.remove(index)));
                pool.batches.into_iter().for_each(|batch| insert(&mut batches, batch));
            }
        }
        Ok(())
    });
    CountedPlan::new(task, batches)
}

/// Keeps the batches sorted, and each pattern in one.
fn insert(batches: &mut Vec<Batch>, new: Batch) {
    match batches.binary_search_by(|it| (&it.pattern, it.setup).cmp(&(&new.pattern, new.setup))) {
        Ok(index) => batches[index].times += new.times,
        Err(index) => batches.insert(index, new),
    }
}

/// A few batches whose items may share, ascending. Half come from near the first, and so have
/// some of its item types.
fn related(task: &Task, batches: &[Batch], rng: &mut Pcg64Mcg) -> Vec<usize> {
    let leader = |index: usize| task.item_types().first(batches[index].pattern[0].0 as usize);
    let mut chosen = vec![rng.random_range(0..batches.len())];
    for _ in 0..rng.random_range(1..2 * MAX_POOLED) {
        let reach = if rng.random() { 2 * MAX_POOLED } else { batches.len() };
        let other =
            rng.random_range(chosen[0].saturating_sub(reach)..batches.len().min(chosen[0] + reach));
        let may_share = task.rule.hull(&[leader(chosen[0]), leader(other)]).is_some();
        if may_share && chosen.len() < MAX_POOLED && !chosen.contains(&other) {
            chosen.push(other);
        }
    }
    chosen.sort_unstable();
    chosen
}

/// Pieces, and the batches that are to hold them.
struct Pool<'a, 'b> {
    task: &'b Task<'a>,
    /// Each item type with its pieces that are left, large ones first.
    left: Vec<(u32, usize)>,
    batches: Vec<Batch>,
    /// Of the first resource: the room that the batches may still leave unused.
    slack: u128,
}

impl<'a, 'b> Pool<'a, 'b> {
    fn new(task: &'b Task<'a>, old: &[Batch], rng: &mut Pcg64Mcg) -> Option<Self> {
        let mut left = BTreeMap::<u32, usize>::new();
        for Batch { pattern, times, .. } in old {
            pattern.iter().for_each(|it| *left.entry(it.0).or_default() += it.1 as usize * times);
        }
        let left = Some(Vec::from_iter(left)).filter(|left| left.len() <= MAX_ITEM_TYPES)?;
        let mut batches = Vec::from_iter(old.iter().map(|it| Batch { pattern: Vec::new(), ..*it }));
        let (resplits, saves) = (rng.random_range(0..3), rng.random_bool(SAVING_STEPS));
        for step in 0..resplits + usize::from(saves) {
            batches.shuffle(rng);
            let other = (1..batches.len()).find(|&it| batches[it].setup == batches[0].setup)?;
            let both = batches[0].times + batches[other].times;
            // A batch that uses up an item type spares the others its remainder.
            batches[0].times = match left.choose(rng)?.1 / rng.random_range(1..4) {
                _ if step == resplits => both,
                times if (1..both).contains(&times) && rng.random() => times,
                _ => rng.random_range(1..both),
            };
            batches[other].times = both - batches[0].times;
        }
        batches.retain(|batch| batch.times > 0);
        // Large batches have the least choice.
        batches.shuffle(rng);
        if rng.random_bool(SAVING_STEPS) {
            batches.sort_by_key(|batch| !batch.times);
        }
        let mut pool = Self { task, left, batches, slack: 0 };
        let room =
            (0..pool.batches.len()).map(|it| pool.capacity(it) * pool.batches[it].times as u128);
        let load = (0..pool.left.len()).map(|at| pool.demand(at) * pool.left[at].1 as u128);
        pool.slack = room.sum::<u128>() - load.sum::<u128>();
        Some(pool)
    }

    fn capacity(&self, batch: usize) -> u128 {
        self.task.fleet.types[self.batches[batch].setup.group_type].capacity[0].into()
    }

    fn demand(&self, at: usize) -> u128 {
        self.task.needs.demand[0][self.task.item_types().first(self.left[at].0 as usize)].into()
    }

    /// Whether it gave this batch and the later ones patterns that use up the pool.
    fn fill(&mut self, batch: usize, budget: &mut Budget) -> Result<bool, Stopped> {
        let Some(&Batch { times, .. }) = self.batches.get(batch) else { return Ok(true) };
        budget.spend(FIT * self.left.len())?;
        let later = self.batches[batch + 1..].iter().fold(0, |all, it| gcd(it.times as u64, all));
        let most = |at: usize| self.demand(at) * (self.left[at].1 / times) as u128;
        let step = Step {
            batch,
            at: 0,
            room: self.capacity(batch),
            on_offer: (0..self.left.len()).map(most).sum(),
            later: later as usize,
        };
        self.extend(step, budget)
    }

    fn extend(&mut self, step: Step, budget: &mut Budget) -> Result<bool, Stopped> {
        let Step { batch, at, room, on_offer, later } = step;
        let Batch { ref pattern, setup, times } = self.batches[batch];
        let waste = room.saturating_sub(on_offer) * times as u128;
        if waste > self.slack {
            return Ok(false);
        } else if at == self.left.len() {
            let items = self.task.item_types().items_of(pattern);
            budget.spend(ALLOCATE + FIT * items.len())?;
            let is_valid = !items.is_empty()
                && self.task.holds(setup.group_type, &items)
                && self.task.rule.hull(&items).is_some();
            self.slack -= waste;
            let is_done = is_valid && self.fill(batch + 1, budget)?;
            self.slack += waste;
            return Ok(is_done);
        }
        let ((item_type, left), demand) = (self.left[at], self.demand(at));
        let on_offer = on_offer - demand * (left / times) as u128;
        let most = ((left / times) as u128).min(room.checked_div(demand).unwrap_or(u128::MAX));
        for pieces in (0..=most as usize).rev() {
            budget.spend(FIT)?;
            // The later batches take an item type in multiples of their common divisor.
            if !(left - pieces * times).is_multiple_of(later) {
                continue;
            }
            self.left[at].1 = left - pieces * times;
            self.batches[batch].pattern.extend((pieces > 0).then_some((item_type, pieces as u32)));
            let room = room - demand * pieces as u128;
            if self.extend(Step { at: at + 1, room, on_offer, ..step }, budget)? {
                return Ok(true);
            }
            self.batches[batch].pattern.pop_if(|_| pieces > 0);
        }
        self.left[at].1 = left;
        Ok(false)
    }
}

/// The search is about to give a batch its pieces of the item type `at`.
#[derive(Clone, Copy)]
struct Step {
    batch: usize,
    at: usize,
    room: u128,
    /// The most load that the item types from `at` on could add.
    on_offer: u128,
    /// The greatest common divisor of the later batches' sizes; 0 for the last.
    later: usize,
}
