//! Fewer groups: empties a cheap group into the pool and lets the ejection search place its items.
//! What that leaves is forced into neighbouring groups, for the exchange search to even out.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::ejection::Ejection;
use super::exchange::Exchange;
use super::packing::Packing;
use crate::instance::{Instance, Partition};
use crate::rules::Rule;
use crate::session::Board;
use crate::{Budget, Stopped};

/// The least and the most work that an attempt may do without progress.
const PATIENCE: (f64, f64) = (2e6, 1e9);
const VICTIM_NOISE: f64 = 0.2;
const HOST_SAMPLES: usize = 50;

pub(crate) struct Shrinker<'a, R: Rule> {
    instance: Instance<'a, R>,
    ejection: Ejection<R>,
    exchange: Exchange<R>,
    rng: Pcg64Mcg,
    /// It grows while attempts fail.
    patience: f64,
    /// The groups to try next, the cheapest last.
    victims: Vec<usize>,
}

impl<'a, R: Rule> Shrinker<'a, R> {
    pub fn new(instance: Instance<'a, R>, mut rng: Pcg64Mcg) -> Self {
        let ejection = Ejection::new(instance, Pcg64Mcg::from_rng(&mut rng));
        let exchange = Exchange::new(instance.len(), Pcg64Mcg::from_rng(&mut rng));
        Self { instance, ejection, exchange, rng, patience: PATIENCE.0, victims: Vec::new() }
    }

    /// Improves the board's plan until it meets the bound.
    pub fn run(&mut self, board: Board, budget: &mut Budget) -> Result<(), Stopped> {
        while let Some((_, plan)) = board.standing().best.filter(|_| !board.is_closed()) {
            let is_wanted =
                |count: usize| (board.bound() + 1..=board.objective()).contains(&(count as u64));
            self.shrink(&plan, is_wanted, |plan| board.offer_fewest(plan), budget)?;
        }
        Ok(())
    }

    /// Takes groups out of a plan while `is_wanted` holds of their number, and offers the results.
    pub fn shrink(
        &mut self,
        plan: &Partition,
        is_wanted: impl Fn(usize) -> bool,
        mut offer: impl FnMut(Partition),
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        let items = self.instance.len();
        budget.spend(50 * items)?;
        let mut packing = Packing::new(self.instance, plan);
        self.victims.clear();
        let (mut count, mut offered, mut next_offer) = (plan.count, plan.count, 0);
        let mut outcome = Ok(());
        while outcome.is_ok() && is_wanted(count) {
            outcome =
                self.attempt(&mut packing, budget).map(|dropped| count -= usize::from(dropped));
            // An offer copies the whole plan, so a large one is not offered at every step.
            if count < offered && budget.spent() >= next_offer {
                packing.revert();
                offer(packing.partition());
                (offered, next_offer) = (count, budget.spent() + 100 * items as u64);
            }
        }
        if count < offered {
            packing.revert();
            offer(packing.partition());
        }
        outcome
    }

    /// Whether it did away with a group. If not, the packing is valid and has as many as before.
    fn attempt(&mut self, packing: &mut Packing<R>, budget: &mut Budget) -> Result<bool, Stopped> {
        if self.victims.is_empty() {
            self.choose_victims(packing);
            budget.spend(5 * self.instance.len() + 50 * packing.groups.len())?;
        }
        let Some(victim) = self.victims.pop() else { return Ok(false) };
        packing.refill(victim, &[], None);
        let mut dropped = self.ejection.empty_pool(packing, self.patience as u64, budget)?;
        if !dropped {
            // If the pool makes one group, that is a new plan for free, and the one to come back to.
            let pool = packing.pool.clone();
            if let Some(hull) = self.instance.admit(&pool) {
                packing.refill(victim, &pool, Some(hull));
                packing.commit();
                packing.refill(victim, &[], None);
            }
            if let Some(hosts) = force(packing, &mut self.rng) {
                dropped = self.exchange.run(packing, hosts, self.patience as u64, budget)?;
            }
        }
        if dropped {
            packing.commit()
        } else {
            packing.revert()
        }
        self.patience =
            (self.patience * if dropped { 0.9 } else { 1.2 }).clamp(PATIENCE.0, PATIENCE.1);
        Ok(dropped)
    }

    /// The cheapest few groups, in a noisy order.
    fn choose_victims(&mut self, packing: &Packing<R>) {
        let used = packing.groups.iter().enumerate().filter(|(_, group)| !group.items.is_empty());

        let mut priced: Vec<(f64, usize)> = used
            .map(|(index, group)| {
                (
                    self.ejection.worth(&group.items)
                        * (1.0 + VICTIM_NOISE * self.rng.random::<f64>()),
                    index,
                )
            })
            .collect();
        priced.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        self.victims
            .extend(priced[..priced.len().div_ceil(200)].iter().rev().map(|victim| victim.1));
    }
}

/// Puts each pooled item into the lightest nearby group that it may share, whatever its load, and
/// returns those groups. Changes nothing if some item finds none.
fn force<R: Rule>(packing: &mut Packing<R>, rng: &mut Pcg64Mcg) -> Option<Vec<usize>> {
    let Instance { rule, max_items, .. } = packing.instance;
    let mut moves: Vec<(usize, usize, R::Hull)> = Vec::new();
    for &item in &packing.pool {
        let host = |_| {
            let home = rule.home(item, rng.random_range(0..rule.home_count(item)));
            let index = packing.group_of[rule.seated(home.random_neighbour(rng))];
            let is_free = moves.iter().all(|other| other.0 != index);
            let group = packing
                .groups
                .get(index)
                .filter(|group| is_free && group.items.len() < max_items)?;
            Some((index, item, rule.extend(group.hull?, item)?))
        };
        let lightest =
            (0..HOST_SAMPLES).filter_map(host).min_by_key(|host| packing.groups[host.0].load)?;
        moves.push(lightest);
    }
    for &(index, item, hull) in &moves {
        let items = [&packing.groups[index].items[..], &[item]].concat();
        packing.refill(index, &items, Some(hull));
    }
    Some(moves.into_iter().map(|host| host.0).collect())
}
