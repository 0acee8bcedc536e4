//! Exchange search with weights: moves or swaps up to two items each way between an overloaded
//! group and a neighbour. A group's excess weighs more each time it is stuck, so excess drifts on
//! until it meets spare room.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Mcg;

use super::packing::Packing;
use crate::instance::Instance;
use crate::rules::Rule;
use crate::{Budget, Stopped};

/// How many neighbours' groups a step looks at.
const PARTNERS: usize = 12;
/// How many single items and pairs of a group a step chooses from.
const MAX_SINGLES: usize = 200;
const MAX_PAIRS: usize = 60;
const WEIGHT_RISE: f64 = 0.2;
/// The most steps that an item rests after a move.
const MAX_REST: u64 = 3;
const NONE: usize = usize::MAX;

/// Up to two items of a group, and their demand.
#[derive(Clone, Copy)]
struct Bundle {
    demand: u64,
    items: [usize; 2],
}

impl Bundle {
    fn items(self) -> impl Iterator<Item = usize> + Clone {
        self.items.into_iter().filter(|&item| item != NONE)
    }
}

/// What a group gives and gets, and where it then stands.
#[derive(Clone, Copy)]
struct Trade<Hull> {
    group: usize,
    gives: Bundle,
    gets: Bundle,
    hull: Hull,
}

pub(super) struct Exchange {
    weight: Vec<f64>,
    /// The step until which each item stays where it is.
    resting_until: Vec<u64>,
    step: u64,
    rng: Pcg64Mcg,
    bundles: [Vec<Bundle>; 2],
}

impl Exchange {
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
    pub fn run<R: Rule>(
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
            let (gain, trades, mut work) = self.best_trade(packing, group);
            for trade in trades.into_iter().flatten() {
                let before = packing.excess(trade.group);
                work += self.apply(packing, trade);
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

    /// The trade that lowers the weighted excess most, if one does not raise it; its gain; and the work.
    fn best_trade<R: Rule>(
        &mut self,
        packing: &Packing<R>,
        group: usize,
    ) -> (f64, Option<[Trade<R::Hull>; 2]>, usize) {
        self.step += 1;
        let excess = packing.excess(group);
        let (mut best, mut best_gain, mut work) = (None, -1e-9, 0);
        let mut seen = vec![group];
        for _ in 0..PARTNERS {
            let Some(other) = self.partner(packing, group).filter(|other| !seen.contains(other))
            else {
                continue;
            };
            seen.push(other);
            work += 150;
            let (weight, other_weight) = (self.weight[group], self.weight[other]);
            let room = packing.instance.capacity.saturating_sub(packing.groups[other].load);
            let gain = |net: u64| {
                weight * net.min(excess) as f64 - other_weight * net.saturating_sub(room) as f64
            };
            let ideal = if weight >= other_weight { excess } else { excess.min(room).max(1) };
            if gain(ideal) <= best_gain {
                continue;
            }
            work += self.list_bundles(packing, group, other, 0)
                + self.list_bundles(packing, other, group, 1);
            let ([outgoing, incoming], mut above) = (&self.bundles, 0);
            for &out in outgoing {
                // The two returns that bring the net transfer nearest to the ideal.
                while incoming
                    .get(above)
                    .is_some_and(|back| Some(back.demand) <= out.demand.checked_sub(ideal))
                {
                    above += 1;
                }
                for &back in &incoming[above.saturating_sub(1)..incoming.len().min(above + 1)] {
                    let Some(net) = out.demand.checked_sub(back.demand).filter(|&net| net > 0)
                    else {
                        continue;
                    };
                    let gain = gain(net) * (1.0 + 1e-6 * self.rng.random::<f64>());
                    if gain > best_gain {
                        work += 40;
                        let trades =
                            trade(packing, group, out, back).zip(trade(packing, other, back, out));
                        if let Some(trades) = trades {
                            (best_gain, best) = (gain, Some(trades.into()));
                        }
                    }
                }
            }
            if best_gain >= weight * excess as f64 {
                break;
            }
        }
        (best_gain, best, work + 100)
    }

    /// The group of some member's neighbour, or else an empty group that may be used.
    fn partner<R: Rule>(&mut self, packing: &Packing<R>, group: usize) -> Option<usize> {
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

    /// Lists, by rising demand, bundles of `from`'s items that could each join `to`. Returns the work.
    fn list_bundles<R: Rule>(
        &mut self,
        packing: &Packing<R>,
        from: usize,
        to: usize,
        side: usize,
    ) -> usize {
        let Instance { rule, demand, .. } = packing.instance;
        let (bundles, items) = (&mut self.bundles[side], &packing.groups[from].items);
        let can_move = |&&item: &&usize| {
            self.resting_until[item] < self.step
                && packing.groups[to].hull.is_none_or(|hull| rule.extend(hull, item).is_some())
        };
        // Of a large group, a run of items from a random start is choice enough.
        let start = self.rng.random_range(0..=items.len());
        let sample =
            items[start..].iter().chain(&items[..start]).filter(can_move).take(MAX_SINGLES);
        bundles.clear();
        bundles.extend(sample.map(|&item| Bundle { demand: demand[item], items: [item, NONE] }));
        let singles = bundles.len();
        let mut pair = |a: usize, b: usize| {
            let (a, b) = (bundles[a], bundles[b]);
            bundles.push(Bundle { demand: a.demand + b.demand, items: [a.items[0], b.items[0]] });
        };
        if singles * singles <= 2 * MAX_PAIRS {
            (0..singles).for_each(|a| (0..a).for_each(|b| pair(a, b)));
        } else {
            for _ in 0..MAX_PAIRS {
                let a = self.rng.random_range(1..singles);
                pair(a, self.rng.random_range(0..a));
            }
        }
        bundles.push(Bundle { demand: 0, items: [NONE; 2] });
        bundles.sort_unstable_by_key(|bundle| bundle.demand);
        20 + 6 * items.len() + 40 * bundles.len()
    }

    /// Returns the work.
    fn apply<R: Rule>(&mut self, packing: &mut Packing<R>, trade: Trade<R::Hull>) -> usize {
        let rule = packing.instance.rule;
        for item in trade.gets.items() {
            self.resting_until[item] = self.step + self.rng.random_range(0..=MAX_REST);
        }
        let staying = packing.groups[trade.group]
            .items
            .iter()
            .copied()
            .filter(|item| !trade.gives.items.contains(item));
        let items: Vec<usize> = staying.chain(trade.gets.items()).collect();
        // The hull may shrink, now that some items have left.
        let hull = items.split_first().map(|(&first, rest)| {
            let tight = rule.restart(trade.hull, first).and_then(|alone| {
                rest.iter().try_fold(alone, |hull, &item| rule.extend(hull, item))
            });
            tight.unwrap_or(trade.hull)
        });
        60 + 12 * packing.set(trade.group, items, hull).len()
    }
}

/// The trade, if the group can take in what it gets and is then no more than doubly full.
fn trade<R: Rule>(
    packing: &Packing<R>,
    group: usize,
    gives: Bundle,
    gets: Bundle,
) -> Option<Trade<R::Hull>> {
    let Instance { rule, capacity, max_items, .. } = packing.instance;
    let before = &packing.groups[group];
    let load = (before.load - gives.demand).checked_add(gets.demand)?;
    let size = before.items.len() + gets.items().count() - gives.items().count();
    if load > before.load.max(2 * capacity) || size > max_items {
        return None;
    }
    let hull = before.hull.or_else(|| Some(rule.home(gets.items().next()?, 0).hull))?;
    let hull = gets.items().try_fold(hull, |hull, item| rule.extend(hull, item))?;
    Some(Trade { group, gives, gets, hull })
}
