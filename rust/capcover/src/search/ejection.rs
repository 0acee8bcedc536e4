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
use crate::tune;
use crate::{Budget, Stopped};

pub(super) struct Ejection<R: Rule> {
    pub price: Vec<f64>,
    pub rng: Pcg64Mcg,
    /// The step at which each group was last tried.
    tried: Vec<u64>,
    step: u64,
    companions: Vec<Piece>,
    pieces: Vec<Piece>,
    best: Vec<usize>,
    brancher: Brancher<R::Hull>,
    t: [f64; 8],
}

impl<R: Rule> Ejection<R> {
    pub fn new(instance: Instance<R>, rng: Pcg64Mcg) -> Self {
        let t = [
            tune("SAMPLES", 30.0),
            tune("BUMP", 0.05),
            tune("COMP", 6.0),
            tune("WORK", 400.0),
            tune("POW", 1.0),
            tune("ACCEPT", 0.0),
            tune("FLAT", 0.0),
            0.0,
        ];
        let price =
            (0..instance.len()).map(|item| instance.share(item).powf(t[4]) + 1e-3).collect();
        let (companions, pieces, best) = Default::default();
        Self {
            price,
            rng,
            tried: vec![0; instance.len()],
            step: 0,
            companions,
            pieces,
            best,
            brancher: Brancher::default(),
            t,
        }
    }

    pub fn learn_prices(&mut self, instance: Instance<R>, prices: &[f64]) {
        let mix = tune("MIX", 0.2);
        for (item, price) in self.price.iter_mut().enumerate() {
            *price = (1.0 - mix) * prices[item] + mix * (instance.share(item) + 1e-3);
        }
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
            let work = self.place(packing, item);
            budget.spend(work)?;
        }
        Ok(true)
    }

    fn piece(&self, instance: Instance<R>, item: usize) -> Piece {
        Piece::new(instance.demand[item], self.price[item], item)
    }

    fn place(&mut self, packing: &mut Packing<R>, item: usize) -> usize {
        let instance = packing.instance;
        let Instance { rule, demand, capacity, max_items } = instance;
        let room = capacity - demand[item];
        let homes = rule.home_count(item);
        let mut home = rule.home(item, self.rng.random_range(0..homes));
        self.step += 1;

        self.companions.clear();
        let start = self.rng.random_range(0..packing.pool.len());
        for &other in packing.pool[start..].iter().chain(&packing.pool[..start]).take(200) {
            let may_share = homes > 1 || rule.extend(home.hull, other).is_some();
            if other != item
                && demand[other] <= room
                && may_share
                && self.companions.len() < self.t[2] as usize
            {
                self.companions.push(self.piece(instance, other));
            }
        }

        let (mut gain, mut target) = (f64::NEG_INFINITY, None);
        if self.t[5] > 0.0 {
            gain = -1e-12;
        }
        let mut work = 200 + 3 * packing.pool.len();
        for _ in 0..self.t[0] as usize {
            if homes > 1 {
                home = rule.home(item, self.rng.random_range(0..homes));
                work += 50;
            }
            work += 20;
            let index = packing.group_of[rule.seated(home.random_neighbour(&mut self.rng))];
            if index == POOLED || std::mem::replace(&mut self.tried[index], self.step) == self.step
            {
                continue;
            }
            let group = &packing.groups[index];
            let stays = group.hull.filter(|_| homes > 1 && self.rng.random_bool(0.75));
            let alone = stays.and_then(|hull| rule.restart(hull, item)).unwrap_or(home.hull);
            self.pieces.clear();
            let mut worth = 0.0;
            for &member in &group.items {
                worth += self.price[member];
                if demand[member] <= room && rule.extend(alone, member).is_some() {
                    self.pieces.push(self.piece(instance, member));
                }
            }
            self.pieces.extend(&self.companions);
            let floor = worth - self.price[item] + gain;
            work += 30 + 10 * group.items.len();
            if self.pieces.iter().map(|piece| piece.value).sum::<f64>() <= floor {
                continue;
            }
            self.pieces.sort_unstable_by_key(Piece::density_rank);
            let goal = Goal {
                capacity: room,
                max_items: max_items - 1,
                floor,
                tolerance: 0.0,
                enough: f64::INFINITY,
                max_work: self.t[3] as usize + 20 * self.pieces.len(),
            };
            let outcome =
                self.brancher.run(&self.pieces, goal, alone, |hull, p| rule.extend(hull, p.tag));
            work += outcome.work + 20 * self.pieces.len();
            if let Some(value) = outcome.value {
                (gain, target) = (value + self.price[item] - worth, Some((index, alone)));
                self.best.clear();
                self.best
                    .extend(self.brancher.chosen.iter().map(|&chosen| self.pieces[chosen].tag));
                if self.best.len() == group.items.len() + self.companions.len() {
                    break;
                }
            }
        }
        if let Some((index, alone)) = target {
            let hull = self.best.iter().try_fold(alone, |hull, &member| rule.extend(hull, member));
            self.best.push(item);
            packing.refill(index, &self.best, hull);
        }
        if gain <= 0.0 {
            self.price[item] += self.t[1]
                * (0.5 + self.rng.random::<f64>())
                * (instance.share(item) + 1e-3 + self.t[6]);
        }
        work
    }
}
