//! Ejection search with prices: puts a pooled item into the nearby group where that gains most,
//! repacking the group by a knapsack over its items and others from the pool. An item's price rises
//! each time it has to be placed, so hard items end up in groups and easy ones in the pool. Within
//! an allowance, it may also buy a dearer kind for the group, or leave the item out.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Mcg;

use super::packing::{Group, Packing};
use crate::task::{Cost, Filler, Hull, Piece, Post, Rule, Task};
use crate::{Budget, Stopped};

/// How many neighbours' groups a step looks at: more where several resources leave few that suit.
const SAMPLES: (usize, usize) = (30, 100);
/// A repacking's work for each item, on one scale and under several limits.
const REPACK_WORK: (usize, usize) = (20, 120);
/// How many other pooled items may go in along with the one being placed, and of how many.
const COMPANIONS: usize = 6;
const POOL_SCAN: usize = 200;
/// The rise in price, as a part of the first price.
const RISE: f64 = 0.2;
/// Added to every first price, as a part of the usual cost, so that items without demand have one.
const BASE_PRICE: f64 = 1e-3;
/// How often a group keeps its site or set, where the item has that one too.
const STAY_HOME: f64 = 0.75;

pub(super) struct Ejection {
    price: Vec<f64>,
    /// The items whose price has risen.
    raised: Vec<usize>,
    rng: Pcg64Mcg,
    /// The step at which each group was last tried.
    tried: Vec<u64>,
    step: u64,
    companions: Vec<usize>,
    pieces: Vec<Piece>,
    filler: Filler<Hull>,
}

fn first_price(task: &Task, item: usize) -> f64 {
    task.worth(item) + BASE_PRICE * task.guide.usual_cost
}

impl Ejection {
    pub fn new(task: &Task, rng: Pcg64Mcg) -> Self {
        let price = (0..task.len()).map(|item| first_price(task, item)).collect();
        let (raised, companions, pieces, filler) = Default::default();
        Self { price, raised, rng, tried: vec![0; task.len()], step: 0, companions, pieces, filler }
    }

    pub fn worth(&self, items: &[usize]) -> f64 {
        items.iter().map(|&item| self.price[item]).sum()
    }

    /// Brings prices back in line with costs.
    pub fn forget(&mut self, task: &Task) {
        self.raised.drain(..).for_each(|item| self.price[item] = first_price(task, item));
    }

    /// Whether the pool was emptied, at a cost within `allowance`, within `patience` work since it
    /// was last at its smallest.
    pub fn empty_pool(
        &mut self,
        packing: &mut Packing,
        allowance: Cost,
        patience: u64,
        budget: &mut Budget,
    ) -> Result<bool, Stopped> {
        let (mut smallest, mut give_up) = (usize::MAX, 0);
        while let Some(&item) = packing.pool.choose(&mut self.rng) {
            if packing.pool.len() < smallest {
                (smallest, give_up) = (packing.pool.len(), budget.spent() + patience);
            } else if budget.spent() > give_up {
                return Ok(false);
            }
            self.place(packing, item, allowance - packing.cost(), budget)?;
            if packing.cost() < allowance {
                budget.spend(buy_out(packing, allowance))?;
            }
        }
        Ok(true)
    }

    fn place(
        &mut self,
        packing: &mut Packing,
        item: usize,
        slack: Cost,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        let (task, fleet) = (&packing.task, &packing.task.fleet);
        let (rule, homes) = (task.rule, task.rule.home_count(item));
        self.step += 1;
        self.choose_companions(packing, item);
        budget.spend(300 + 4 * packing.pool.len())?;

        let penalty = task.needs.penalty(item).filter(|&penalty| Cost::from(penalty) <= slack);
        let mut gain =
            penalty.map_or(f64::NEG_INFINITY, |penalty| self.price[item] - penalty as f64);
        let (mut best, is_loose) = (None, !task.is_uniform() || task.guide.surrogates[0].is_exact);
        'samples: for _ in 0..if is_loose { SAMPLES.0 } else { SAMPLES.1 } {
            budget.spend(if homes > 1 { 100 } else { 30 })?;
            let home = rule.home(item, if homes > 1 { self.rng.random_range(0..homes) } else { 0 });
            let index = packing.group_of[rule.seated(home.random_neighbour(&mut self.rng))];
            let Some(group) = packing.groups.get(index) else { continue };
            if std::mem::replace(&mut self.tried[index], self.step) == self.step {
                continue;
            }
            let stays = group.hull.filter(|_| homes > 1 && self.rng.random_bool(STAY_HOME));
            let alone = stays.and_then(|hull| rule.restart(hull, item)).unwrap_or(home.hull);
            let (held, spot) = (packing.post(index).unwrap_or_default(), alone.spot);
            let to_break_even = self.worth(&group.items) - self.price[item];
            for kind in self.kinds_to_try(fleet.kinds_at(spot), group.kind) {
                let post = Post { spot, kind };
                let change = packing.evaluator.cost_to_move(held, post);
                let is_affordable = |&change: &i64| change.max(0) as Cost <= slack;
                let Some(change) = change.filter(is_affordable).filter(|_| task.takes(kind, item))
                else {
                    continue;
                };
                let to_break_even = to_break_even + change as f64;
                let floor = to_break_even + gain;
                let Some(value) =
                    self.repack(task, kind, (item, alone), &group.items, floor, budget)?
                else {
                    continue;
                };
                let beside: Vec<usize> =
                    self.filler.chosen().iter().map(|&chosen| self.pieces[chosen].tag).collect();
                let holds_all = beside.len() == group.items.len() + self.companions.len();
                (gain, best) = (value - to_break_even, Some((index, kind, alone, beside)));
                if holds_all && change <= 0 {
                    break 'samples;
                }
            }
        }
        if gain <= 0.0 {
            let first = first_price(task, item);
            self.raised.extend((self.price[item] == first).then_some(item));
            self.price[item] += RISE * (0.5 + self.rng.random::<f64>()) * first;
        }
        if let Some((index, kind, alone, mut items)) = best {
            let hull = items.iter().try_fold(alone, |hull, &member| rule.extend(hull, member));
            items.push(item);
            packing.refill(index, Group { items, hull, kind });
        } else if penalty.is_some() {
            packing.leave_out(|other| other == item);
        }
        Ok(())
    }

    /// The group's own kind if it is on offer, and another.
    fn kinds_to_try(&mut self, offer: &[usize], own: usize) -> impl Iterator<Item = usize> + use<> {
        let other = if let [only] = offer { Some(only) } else { offer.choose(&mut self.rng) };
        let other = other.copied().filter(|&other| other != own);
        offer.contains(&own).then_some(own).into_iter().chain(other)
    }

    fn choose_companions(&mut self, packing: &Packing, item: usize) {
        let (task, rule) = (&packing.task, packing.task.rule);
        let only_home = (rule.home_count(item) == 1).then(|| rule.home(item, 0).hull);
        let may_join = |&&other: &&usize| {
            other != item
                && (task.fleet.kinds.len() > 1 || task.takes_beside(0, item, other))
                && only_home.is_none_or(|hull| rule.extend(hull, other).is_some())
        };
        let (head, tail) = packing.pool.split_at(self.rng.random_range(0..packing.pool.len()));
        self.companions.clear();
        self.companions
            .extend(tail.iter().chain(head).take(POOL_SCAN).filter(may_join).take(COMPANIONS));
    }

    /// The worth of the best members and companions to go beside `item`, if it is above `floor`.
    fn repack(
        &mut self,
        task: &Task,
        kind: usize,
        (item, alone): (usize, Hull),
        members: &[usize],
        floor: f64,
        budget: &mut Budget,
    ) -> Result<Option<f64>, Stopped> {
        let (rule, scale) = (task.rule, &task.guide.surrogates[kind]);
        let staying = members.iter().filter(|&&member| rule.extend(alone, member).is_some());
        self.pieces.clear();
        for &other in staying.chain(&self.companions) {
            if task.takes_beside(kind, item, other) {
                self.pieces.push(scale.piece(task.needs, other, self.price[other]));
            }
        }
        budget.spend(50 + (12 + 3 * task.needs.resources()) * members.len())?;
        if self.pieces.iter().map(|piece| piece.value).sum::<f64>() <= floor {
            return Ok(None);
        }
        self.pieces.sort_unstable_by_key(Piece::density_rank);
        let effort = if scale.is_exact { REPACK_WORK.0 } else { REPACK_WORK.1 };
        let goal = scale.goal(task.needs, Some(item), floor, 100 + effort * self.pieces.len());
        let extend = |hull, item| rule.extend(hull, item);
        let outcome = self.filler.run(task, (kind, Some(item)), &self.pieces, goal, alone, extend);
        budget.spend(2 * outcome.work + 30 * self.pieces.len())?;
        Ok(outcome.value)
    }
}

/// Empties the pool into one new group, or else leaves it out, if that keeps the cost within
/// `allowance`. Returns the work.
pub(super) fn buy_out(packing: &mut Packing, allowance: Cost) -> usize {
    let Packing { task, pool, evaluator, .. } = &*packing;
    let (slack, forfeits) =
        (allowance.saturating_sub(packing.cost()), evaluator.cost_to_leave_out(pool));
    let affordable =
        |post| evaluator.cost_to_open(post).filter(|&it| slack.min(forfeits) >= it.into());
    let work = 100 + 20 * pool.len() * task.fleet.kinds.len();
    if let Some((post, hull)) = pool.first().and_then(|_| task.cheapest(pool, affordable)) {
        let group = Group { items: pool.clone(), hull: Some(hull), kind: post.kind };
        let index = packing.vacancy();
        packing.refill(index, group);
    } else if forfeits <= slack {
        packing.leave_out(|_| true);
    }
    work
}
