//! Ejection search: puts a pooled item into the nearby group where that gains most, and ejects
//! others.
//!
//! Each item has a *priority*, at first its estimated dual. The group is repacked by a knapsack
//! over its members and a few pooled items, for the highest total priority. Take a capacity of 10,
//! the group (6, 3) and a pooled 4: the 4 goes in and the 3 comes out, which is easier to place. If
//! nothing gains, the item's priority rises, so hard items end up in groups and easy ones in the
//! pool. Within the allowance, a step may also move the group to a dearer type, or leave the item
//! out.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Mcg;

use super::solution::{OpenGroup, Solution};
use crate::task::{Cost, Filler, Hull, Piece, Rule, Setup, Task};
use crate::work::{ALLOCATE, FIT, LOOKUP, SORT, TEST};
use crate::{Budget, Stopped};

/// How many neighbours' groups a step looks at: more where several resources leave few that suit.
const SAMPLES: (usize, usize) = (30, 100);
/// A repacking's work for each item, on one scale and under several limits.
const REPACK_WORK: (usize, usize) = (20, 120);
/// How many other pooled items may go in along with the one being placed, and of how many.
const COMPANIONS: usize = 6;
const POOL_SCAN: usize = 200;
/// The rise in priority, as a part of the first priority.
const RISE: f64 = 0.2;
/// Added to every first priority, as a part of the usual cost, so that items without demand have
/// one.
const BASE_PRIORITY: f64 = 1e-3;
/// How often a group keeps its site or set, where the item has that one too.
const KEEP_LOCATION: f64 = 0.75;

pub(super) struct Ejection {
    priority: Vec<f64>,
    /// The items whose priority has risen.
    raised: Vec<usize>,
    rng: Pcg64Mcg,
    /// The step at which each group was last tried.
    tried: Vec<u64>,
    step: u64,
    companions: Vec<usize>,
    pieces: Vec<Piece>,
    filler: Filler<Hull>,
}

fn first_priority(task: &Task, item: usize) -> f64 {
    task.estimated_dual(item) + BASE_PRIORITY * task.guide.usual_cost
}

impl Ejection {
    pub fn new(task: &Task, rng: Pcg64Mcg) -> Self {
        let priority = (0..task.len()).map(|item| first_priority(task, item)).collect();
        let (raised, companions, pieces, filler) = Default::default();
        Self {
            priority,
            raised,
            rng,
            tried: vec![0; task.len()],
            step: 0,
            companions,
            pieces,
            filler,
        }
    }

    pub fn total_priority(&self, items: &[usize]) -> f64 {
        items.iter().map(|&item| self.priority[item]).sum()
    }

    /// Brings priorities back in line with costs.
    pub fn forget(&mut self, task: &Task) {
        self.raised.drain(..).for_each(|item| self.priority[item] = first_priority(task, item));
    }

    /// Whether the pool was emptied, at a cost within `allowance`, within `patience` work since it
    /// was last at its smallest.
    pub fn empty_pool(
        &mut self,
        solution: &mut Solution,
        allowance: Cost,
        patience: u64,
        budget: &mut Budget,
    ) -> Result<bool, Stopped> {
        let (mut smallest, mut give_up) = (usize::MAX, 0);
        while let Some(&item) = solution.pool.choose(&mut self.rng) {
            if solution.pool.len() < smallest {
                (smallest, give_up) = (solution.pool.len(), budget.spent() + patience);
            } else if budget.spent() > give_up {
                return Ok(false);
            }
            self.place(solution, item, allowance - solution.cost(), budget)?;
            if solution.cost() < allowance {
                budget.spend(buy_out(solution, allowance))?;
            }
        }
        Ok(true)
    }

    fn place(
        &mut self,
        solution: &mut Solution,
        item: usize,
        slack: Cost,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        let (task, fleet) = (&solution.task, &solution.task.fleet);
        let (rule, locations) = (task.rule, task.rule.location_count(item));
        self.step += 1;
        self.choose_companions(solution, item);
        budget.spend(3 * ALLOCATE + TEST * solution.pool.len())?;

        let penalty = task.needs.penalty(item).filter(|&penalty| Cost::from(penalty) <= slack);
        let mut gain =
            penalty.map_or(f64::NEG_INFINITY, |penalty| self.priority[item] - penalty as f64);
        let (mut best, is_loose) =
            (None, task.tuning().compares_costs || task.guide.surrogates[0].is_exact);
        'samples: for _ in 0..if is_loose { SAMPLES.0 } else { SAMPLES.1 } {
            budget.spend(if locations > 1 { 10 * LOOKUP } else { 3 * LOOKUP })?;
            let neighbours = solution.random_neighbours(item, &mut self.rng);
            let index = solution.group_of[rule.item_at(neighbours.random_neighbour(&mut self.rng))];
            let Some(group) = solution.groups.get(index) else { continue };
            if std::mem::replace(&mut self.tried[index], self.step) == self.step {
                continue;
            }
            let stays = group.hull.filter(|_| locations > 1 && self.rng.random_bool(KEEP_LOCATION));
            let alone = stays.and_then(|hull| rule.restart(hull, item)).unwrap_or(neighbours.hull);
            let (held, location) = (solution.setup(index).unwrap_or_default(), alone.location);
            let to_break_even = self.total_priority(&group.items) - self.priority[item];
            for group_type in self.types_to_try(fleet.types_at(location), group.group_type) {
                let setup = Setup { location, group_type };
                let change = solution.evaluator.cost_to_move(held, setup);
                let is_affordable = |&change: &i64| change.max(0) as Cost <= slack;
                let Some(change) =
                    change.filter(is_affordable).filter(|_| task.takes(group_type, item))
                else {
                    continue;
                };
                let to_break_even = to_break_even + change as f64;
                let floor = to_break_even + gain;
                let Some(value) =
                    self.repack(task, group_type, (item, alone), &group.items, floor, budget)?
                else {
                    continue;
                };
                let beside: Vec<usize> =
                    self.filler.chosen().iter().map(|&chosen| self.pieces[chosen].tag).collect();
                let holds_all = beside.len() == group.items.len() + self.companions.len();
                (gain, best) = (value - to_break_even, Some((index, group_type, alone, beside)));
                if holds_all && change <= 0 {
                    break 'samples;
                }
            }
        }
        if gain <= 0.0 {
            let first = first_priority(task, item);
            self.raised.extend((self.priority[item] == first).then_some(item));
            self.priority[item] += RISE * (0.5 + self.rng.random::<f64>()) * first;
        }
        if let Some((index, group_type, alone, mut items)) = best {
            let hull = items.iter().try_fold(alone, |hull, &member| rule.extend(hull, member));
            items.push(item);
            solution.refill(index, OpenGroup { items, hull, group_type });
        } else if penalty.is_some() {
            solution.leave_out(|other| other == item);
        }
        Ok(())
    }

    /// The group's own type if it is on offer, and another.
    fn types_to_try(&mut self, offer: &[usize], own: usize) -> impl Iterator<Item = usize> + use<> {
        let other = if let [only] = offer { Some(only) } else { offer.choose(&mut self.rng) };
        let other = other.copied().filter(|&other| other != own);
        offer.contains(&own).then_some(own).into_iter().chain(other)
    }

    fn choose_companions(&mut self, solution: &Solution, item: usize) {
        let (task, rule) = (&solution.task, solution.task.rule);
        let only_hull = (rule.location_count(item) == 1).then(|| rule.neighbours(item, 0).hull);
        let may_join = |&&other: &&usize| {
            other != item
                && (task.fleet.types.len() > 1 || task.takes_beside(0, item, other))
                && only_hull.is_none_or(|hull| rule.extend(hull, other).is_some())
        };
        let (head, tail) = solution.pool.split_at(self.rng.random_range(0..solution.pool.len()));
        self.companions.clear();
        self.companions
            .extend(tail.iter().chain(head).take(POOL_SCAN).filter(may_join).take(COMPANIONS));
    }

    /// The priority of the best members and companions to go beside `item`, if it is above `floor`.
    fn repack(
        &mut self,
        task: &Task,
        group_type: usize,
        (item, alone): (usize, Hull),
        members: &[usize],
        floor: f64,
        budget: &mut Budget,
    ) -> Result<Option<f64>, Stopped> {
        let (rule, surrogate) = (task.rule, &task.guide.surrogates[group_type]);
        let staying = members.iter().filter(|&&member| rule.extend(alone, member).is_some());
        self.pieces.clear();
        for &other in staying.chain(&self.companions) {
            if task.takes_beside(group_type, item, other) {
                self.pieces.push(surrogate.piece(task.needs, other, self.priority[other]));
            }
        }
        budget.spend(SORT + (LOOKUP + TEST * task.needs.resources()) * members.len())?;
        if self.pieces.iter().map(|piece| piece.value).sum::<f64>() <= floor {
            return Ok(None);
        }
        self.pieces.sort_unstable_by_key(Piece::density_rank);
        let effort = if surrogate.is_exact { REPACK_WORK.0 } else { REPACK_WORK.1 };
        let goal =
            surrogate.goal(task.needs, Some(item), floor, ALLOCATE + effort * self.pieces.len());
        let extend = |hull, item| rule.extend(hull, item);
        let outcome =
            self.filler.run(task, (group_type, Some(item)), &self.pieces, goal, alone, extend);
        budget.spend(2 * outcome.work + SORT * self.pieces.len())?;
        Ok(outcome.value)
    }
}

/// Empties the pool into one new group, or else leaves it out, if that keeps the cost within
/// `allowance`. Returns the work.
pub(super) fn buy_out(solution: &mut Solution, allowance: Cost) -> usize {
    let Solution { task, pool, evaluator, .. } = &*solution;
    let (slack, forfeits) =
        (allowance.saturating_sub(solution.cost()), evaluator.cost_to_leave_out(pool));
    let affordable =
        |setup| evaluator.cost_to_open(setup).filter(|&it| slack.min(forfeits) >= it.into());
    let work = ALLOCATE + FIT * pool.len() * task.fleet.types.len();
    if let Some((setup, hull)) = pool.first().and_then(|_| task.cheapest(pool, affordable)) {
        let group =
            OpenGroup { items: pool.clone(), hull: Some(hull), group_type: setup.group_type };
        let index = solution.vacancy();
        solution.refill(index, group);
    } else if forfeits <= slack {
        solution.leave_out(|_| true);
    }
    work
}
