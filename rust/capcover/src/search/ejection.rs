//! Ejection search with prices: puts a pooled item into the nearby group where that gains most,
//! repacking the group by a knapsack over its items and others from the pool. An item's price rises
//! each time it has to be placed, so hard items end up in groups and easy ones in the pool.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Mcg;

use super::packing::{POOLED, Packing};
use crate::instance::Instance;
use crate::knapsack::{Brancher, Goal, Piece};
use crate::rules::Rule;
use crate::{Budget, Stopped};

/// How many neighbours' groups a step looks at.
const SAMPLES: usize = 30;
/// How many other pooled items may go in along with the one being placed, and of how many.
const COMPANIONS: usize = 6;
const POOL_SCAN: usize = 200;
/// The rise in price, as a part of the first price.
const RISE: f64 = 0.2;
/// Added to every first price, so that items without demand have one.
const BASE_PRICE: f64 = 1e-3;
/// How often a group keeps its site or set, where the item has that one too.
const STAY_HOME: f64 = 0.75;

pub(super) struct Ejection<R: Rule> {
    price: Vec<f64>,
    rng: Pcg64Mcg,
    /// The step at which each group was last tried.
    tried: Vec<u64>,
    step: u64,
    companions: Vec<Piece>,
    pieces: Vec<Piece>,
    brancher: Brancher<R::Hull>,
}

impl<R: Rule> Ejection<R> {
    pub fn new(instance: Instance<R>, rng: Pcg64Mcg) -> Self {
        let price = (0..instance.len()).map(|item| instance.share(item) + BASE_PRICE).collect();
        let (companions, pieces, brancher) = Default::default();
        Self { price, rng, tried: vec![0; instance.len()], step: 0, companions, pieces, brancher }
    }

    pub fn worth(&self, items: &[usize]) -> f64 {
        items.iter().map(|&item| self.price[item]).sum()
    }

    /// Whether the pool was emptied within `patience` work since it was last at its smallest.
    pub fn empty_pool(
        &mut self,
        packing: &mut Packing<R>,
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
            self.place(packing, item, budget)?;
        }
        Ok(true)
    }

    fn place(
        &mut self,
        packing: &mut Packing<R>,
        item: usize,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        let instance = packing.instance;
        let (rule, homes) = (instance.rule, instance.rule.home_count(item));
        self.step += 1;
        self.choose_companions(packing, item);
        budget.spend(300 + 4 * packing.pool.len())?;

        let (mut gain, mut best) = (f64::NEG_INFINITY, None);
        for _ in 0..SAMPLES {
            budget.spend(if homes > 1 { 100 } else { 30 })?;
            let home = rule.home(item, if homes > 1 { self.rng.random_range(0..homes) } else { 0 });
            let index = packing.group_of[rule.seated(home.random_neighbour(&mut self.rng))];
            if index == POOLED || std::mem::replace(&mut self.tried[index], self.step) == self.step
            {
                continue;
            }
            let group = &packing.groups[index];
            let stays = group.hull.filter(|_| homes > 1 && self.rng.random_bool(STAY_HOME));
            let alone = stays.and_then(|hull| rule.restart(hull, item)).unwrap_or(home.hull);
            let to_break_even = self.worth(&group.items) - self.price[item];
            let Some(value) =
                self.repack(instance, item, alone, &group.items, to_break_even + gain, budget)?
            else {
                continue;
            };
            let beside: Vec<usize> =
                self.brancher.chosen.iter().map(|&chosen| self.pieces[chosen].tag).collect();
            let holds_all = beside.len() == group.items.len() + self.companions.len();
            (gain, best) = (value - to_break_even, Some((index, alone, beside)));
            if holds_all {
                break;
            }
        }
        if let Some((index, alone, mut items)) = best {
            let hull = items.iter().try_fold(alone, |hull, &member| rule.extend(hull, member));
            items.push(item);
            packing.refill(index, &items, hull);
        }
        if gain <= 0.0 {
            self.price[item] +=
                RISE * (0.5 + self.rng.random::<f64>()) * (instance.share(item) + BASE_PRICE);
        }
        Ok(())
    }

    fn choose_companions(&mut self, packing: &Packing<R>, item: usize) {
        let Instance { rule, demand, capacity, .. } = packing.instance;
        let only_home = (rule.home_count(item) == 1).then(|| rule.home(item, 0).hull);
        let may_join = |&&other: &&usize| {
            other != item
                && demand[other] <= capacity - demand[item]
                && only_home.is_none_or(|hull| rule.extend(hull, other).is_some())
        };
        let (head, tail) = packing.pool.split_at(self.rng.random_range(0..packing.pool.len()));
        let chosen = tail.iter().chain(head).take(POOL_SCAN).filter(may_join).take(COMPANIONS);
        self.companions.clear();
        self.companions
            .extend(chosen.map(|&other| Piece::new(demand[other], self.price[other], other)));
    }

    /// The worth of the best members and companions to go beside `item`, if it is above `floor`.
    fn repack(
        &mut self,
        instance: Instance<R>,
        item: usize,
        alone: R::Hull,
        members: &[usize],
        floor: f64,
        budget: &mut Budget,
    ) -> Result<Option<f64>, Stopped> {
        let Instance { rule, demand, capacity, max_items } = instance;
        let room = capacity - demand[item];
        let may_stay = members
            .iter()
            .filter(|&&member| demand[member] <= room && rule.extend(alone, member).is_some());
        self.pieces.clear();
        self.pieces
            .extend(may_stay.map(|&member| Piece::new(demand[member], self.price[member], member)));
        self.pieces.extend(&self.companions);
        budget.spend(50 + 15 * members.len())?;
        if self.pieces.iter().map(|piece| piece.value).sum::<f64>() <= floor {
            return Ok(None);
        }
        self.pieces.sort_unstable_by_key(Piece::density_rank);
        let goal = Goal::new(room, max_items - 1, floor, 100 + 20 * self.pieces.len());
        let outcome = self
            .brancher
            .run(&self.pieces, goal, alone, |hull, piece| rule.extend(hull, piece.tag));
        budget.spend(2 * outcome.work + 30 * self.pieces.len())?;
        Ok(outcome.value)
    }
}
