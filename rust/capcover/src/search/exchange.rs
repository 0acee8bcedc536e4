//! Exchange search with weights: moves or swaps up to two items each way between an overloaded
//! group and a neighbour. A group's excess weighs more each time it is stuck, so excess drifts on
//! until it meets spare room.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Mcg;

use super::packing::Packing;
use super::trades::{Bundle, Trade, list_bundles};
use crate::rules::Rule;
use crate::{Budget, Stopped};

/// How many neighbours' groups a step looks at.
const PARTNERS: usize = 12;
/// For each bundle, how many returns on each side of the ideal one may be tried.
const RETURNS: usize = 6;
const WEIGHT_RISE: f64 = 0.2;
/// The most steps that an item rests after a move.
const MAX_REST: u64 = 3;

/// The best exchange of a step so far, and by how much it lowers the weighted excess.
struct Best<Hull> {
    gain: f64,
    trades: Option<[Trade<Hull>; 2]>,
}

pub(super) struct Exchange<R: Rule> {
    weight: Vec<f64>,
    /// The step until which each item stays where it is.
    resting_until: Vec<u64>,
    step: u64,
    rng: Pcg64Mcg,
    bundles: [Vec<Bundle<R::Hull>>; 2],
}

impl<R: Rule> Exchange<R> {
    pub fn new(items: usize, rng: Pcg64Mcg) -> Self {
        Self {
            weight: vec![1.0; items],
            resting_until: vec![0; items],
            step: 0,
            rng,
            bundles: Default::default(),
        }
    }

    /// Whether no group is left overloaded, within `patience` work since the excess was last at its
    /// least. The pool is empty, and only `suspects` can be overloaded at first.
    pub fn run(
        &mut self,
        packing: &mut Packing<R>,
        suspects: impl IntoIterator<Item = usize>,
        patience: u64,
        budget: &mut Budget,
    ) -> Result<bool, Stopped> {
        let mut overloaded: Vec<usize> =
            suspects.into_iter().filter(|&group| packing.excess(group) > 0).collect();
        let mut excess: u128 =
            overloaded.iter().map(|&group| u128::from(packing.excess(group))).sum();
        let (mut least, mut give_up, mut stuck) = (u128::MAX, 0, Vec::new());
        while !overloaded.is_empty() {
            if excess < least {
                (least, give_up) = (excess, budget.spent() + patience);
            } else if budget.spent() > give_up {
                break;
            }
            let group = overloaded.swap_remove(self.rng.random_range(0..overloaded.len()));
            let Best { gain, trades } = self.best_exchange(packing, group, budget)?;
            let mut work = 100;
            for trade in trades.into_iter().flatten() {
                let before = packing.excess(trade.group);
                work += trade.apply(packing);
                for item in trade.gets.items() {
                    self.resting_until[item] = self.step + self.rng.random_range(0..=MAX_REST);
                }
                excess = excess + u128::from(packing.excess(trade.group)) - u128::from(before);
                if before == 0 && packing.excess(trade.group) > 0 {
                    overloaded.push(trade.group);
                }
            }
            if packing.excess(group) > 0 {
                overloaded.push(group);
            }
            if gain <= 0.0 {
                stuck.extend((self.weight[group] == 1.0).then_some(group));
                self.weight[group] += WEIGHT_RISE;
            }
            budget.spend(work)?;
        }
        stuck.into_iter().for_each(|group| self.weight[group] = 1.0);
        Ok(overloaded.is_empty())
    }

    /// Only an exchange that does not raise the weighted excess counts.
    fn best_exchange(
        &mut self,
        packing: &Packing<R>,
        group: usize,
        budget: &mut Budget,
    ) -> Result<Best<R::Hull>, Stopped> {
        self.step += 1;
        let (mut best, mut seen) = (Best { gain: -1e-9, trades: None }, vec![group]);
        for _ in 0..PARTNERS {
            if let Some(other) = self.partner(packing, group).filter(|other| !seen.contains(other))
            {
                seen.push(other);
                budget.spend(self.try_partner(packing, group, other, &mut best))?;
            }
            if best.gain >= self.weight[group] * packing.excess(group) as f64 {
                break;
            }
        }
        Ok(best)
    }

    /// Returns the work.
    fn try_partner(
        &mut self,
        packing: &Packing<R>,
        group: usize,
        other: usize,
        best: &mut Best<R::Hull>,
    ) -> usize {
        let (weight, other_weight) = (self.weight[group], self.weight[other]);
        let excess = packing.excess(group);
        let room = packing.instance.capacity.saturating_sub(packing.groups[other].load);
        let gain = |net: u64| {
            weight * net.min(excess) as f64 - other_weight * net.saturating_sub(room) as f64
        };
        let ideal = if weight >= other_weight { excess } else { excess.min(room).max(1) };
        let mut work = 150;
        if gain(ideal) <= best.gain {
            return work;
        }
        let ([outgoing, incoming], rng) = (&mut self.bundles, &mut self.rng);
        let is_free = |item: usize| self.resting_until[item] < self.step;
        work += list_bundles(packing, [group, other], is_free, rng, outgoing);
        work += list_bundles(packing, [other, group], is_free, rng, incoming);
        let mut split = 0;
        for &out in outgoing.iter() {
            while incoming
                .get(split)
                .is_some_and(|back| Some(back.demand) <= out.demand.checked_sub(ideal))
            {
                split += 1;
            }
            // The gain falls away on both sides of the ideal net transfer.
            let mut is_worth_going_on = |&back: &Bundle<R::Hull>| {
                let Some(net) = out.demand.checked_sub(back.demand).filter(|&net| net > 0) else {
                    return false;
                };
                let gain = gain(net) * (1.0 + 1e-6 * rng.random::<f64>());
                if gain <= best.gain {
                    return false;
                }
                work += 30;
                let trades = Trade::new(packing, other, back, out)
                    .and_then(|theirs| Some([Trade::new(packing, group, out, back)?, theirs]));
                if trades.is_some() {
                    *best = Best { gain, trades };
                }
                trades.is_none()
            };
            incoming[..split].iter().rev().take(RETURNS).all(&mut is_worth_going_on);
            incoming[split..].iter().take(RETURNS).all(&mut is_worth_going_on);
        }
        work
    }

    /// The group of some member's neighbour, or else an empty group that may be used.
    fn partner(&mut self, packing: &Packing<R>, group: usize) -> Option<usize> {
        let rule = packing.instance.rule;
        if let Some(&spare) = packing
            .spare
            .choose(&mut self.rng)
            .filter(|&&spare| packing.groups[spare].items.is_empty())
        {
            return Some(spare);
        }
        let &member = packing.groups[group].items.choose(&mut self.rng)?;
        let home = rule.home(member, self.rng.random_range(0..rule.home_count(member)));
        Some(packing.group_of[rule.seated(home.random_neighbour(&mut self.rng))])
    }
}
