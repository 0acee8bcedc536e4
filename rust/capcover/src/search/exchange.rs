//! Exchange search with weights. It allows overload, and minimises Σ weight(group) × excess(group).
//!
//! A step moves or swaps *parcels* of up to two items between an overloaded group and a neighbour.
//! With a capacity of 10, the groups (7, 5) and (4, 3) swap the 5 for the 3. A group's weight rises
//! each time it is stuck, so excess drifts on until it meets spare room. A moved item is tabu for a
//! few steps.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Mcg;

use super::solution::Solution;
use super::trades::{Parcel, Trade, list_parcels};
use crate::task::{Rule, Task};
use crate::work::{ALLOCATE, FIT, LOOKUP, SORT, TEST};
use crate::{Budget, Stopped};

/// How many neighbours' groups a step looks at.
const PARTNERS: usize = 12;
/// For each parcel, how many returns on each side of the ideal one may be tried.
const RETURNS: usize = 6;
const WEIGHT_RISE: f64 = 0.2;
/// The most steps that an item rests after a move.
const MAX_TENURE: u64 = 3;

/// The best exchange of a step so far, and by how much it lowers the weighted excess.
struct Best {
    gain: f64,
    trades: Option<[Trade; 2]>,
}

pub(super) struct Exchange {
    weight: Vec<f64>,
    /// What a unit of excess counts for in each resource.
    per_unit: Vec<f64>,
    /// For each resource, how far a step's two groups are over their limits, or under.
    overs: Vec<[f64; 2]>,
    /// The step until which each item stays where it is.
    tabu_until: Vec<u64>,
    step: u64,
    rng: Pcg64Mcg,
    parcels: [Vec<Parcel>; 2],
}

impl Exchange {
    pub fn new(task: &Task, rng: Pcg64Mcg) -> Self {
        let (items, fleet) = (task.len(), &task.fleet);
        let per_unit = |resource| fleet.largest(0) as f64 / fleet.largest(resource) as f64;
        Self {
            per_unit: (0..task.needs.resources()).map(per_unit).collect(),
            weight: vec![1.0; items],
            tabu_until: vec![0; items],
            overs: Vec::new(),
            step: 0,
            rng,
            parcels: Default::default(),
        }
    }

    /// By how much a group is over each of its limits.
    fn overloads(&self, solution: &Solution, group: usize) -> impl Iterator<Item = f64> {
        let limits = solution.load(group).iter().zip(solution.capacity(group)).zip(&self.per_unit);
        limits.map(|((load, most), per_unit)| load.saturating_sub(*most) as f64 * per_unit)
    }

    fn excess(&self, solution: &Solution, group: usize) -> f64 {
        self.overloads(solution, group).sum()
    }

    /// Whether no group is left overloaded, within `patience` work since the excess was last at its
    /// least. The pool is empty, and only `suspects` can be overloaded at first.
    pub fn run(
        &mut self,
        solution: &mut Solution,
        suspects: impl IntoIterator<Item = usize>,
        patience: u64,
        budget: &mut Budget,
    ) -> Result<bool, Stopped> {
        let mut overloaded: Vec<usize> =
            suspects.into_iter().filter(|&group| self.excess(solution, group) > 0.0).collect();
        let mut excess: f64 = overloaded.iter().map(|&group| self.excess(solution, group)).sum();
        let (mut least, mut give_up, mut stuck) = (f64::INFINITY, 0, Vec::new());
        while !overloaded.is_empty() {
            if excess < least * (1.0 - 1e-9) && excess > 0.0 {
                (least, give_up) = (excess, budget.spent() + patience);
            } else if budget.spent() > give_up {
                break;
            }
            let group = overloaded.swap_remove(self.rng.random_range(0..overloaded.len()));
            let Best { gain, trades } = self.best_exchange(solution, group, budget)?;
            let mut work = ALLOCATE;
            for trade in trades.into_iter().flatten() {
                let before = self.excess(solution, trade.group);
                work += trade.apply(solution);
                for item in trade.gets.items() {
                    self.tabu_until[item] = self.step + self.rng.random_range(0..=MAX_TENURE);
                }
                let after = self.excess(solution, trade.group);
                excess += after - before;
                if before == 0.0 && after > 0.0 {
                    overloaded.push(trade.group);
                } else if before > 0.0 && after == 0.0 && trade.group != group {
                    overloaded.retain(|&other| other != trade.group);
                }
            }
            if self.excess(solution, group) > 0.0 {
                overloaded.push(group);
            }
            if gain <= 0.0 {
                stuck.extend((self.weight[group] == 1.0).then_some(group));
                self.weight[group] += WEIGHT_RISE;
            }
            budget.spend(work)?;
        }
        debug_assert!(overloaded.iter().all(|&group| self.excess(solution, group) > 0.0));
        stuck.into_iter().for_each(|group| self.weight[group] = 1.0);
        Ok(overloaded.is_empty())
    }

    /// Only an exchange that does not raise the weighted excess counts.
    fn best_exchange(
        &mut self,
        solution: &Solution,
        group: usize,
        budget: &mut Budget,
    ) -> Result<Best, Stopped> {
        self.step += 1;
        let (mut best, mut seen) = (Best { gain: -1e-9, trades: None }, vec![group]);
        for _ in 0..PARTNERS {
            if let Some(other) = self.partner(solution, group).filter(|other| !seen.contains(other))
            {
                seen.push(other);
                budget.spend(self.try_partner(solution, group, other, &mut best))?;
            }
            if best.gain >= self.weight[group] * self.excess(solution, group) {
                break;
            }
        }
        Ok(best)
    }

    /// Returns the work.
    fn try_partner(
        &mut self,
        solution: &Solution,
        group: usize,
        other: usize,
        best: &mut Best,
    ) -> usize {
        let (weight, other_weight) = (self.weight[group], self.weight[other]);
        // Parcels are matched by the resource with the most excess.
        let overloads = self.overloads(solution, group).zip(0..);
        let key = overloads.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |most| most.1);
        let excess = solution.load(group)[key] - solution.capacity(group)[key];
        let room = solution.capacity(other)[key].saturating_sub(solution.load(other)[key]);
        let key_gain = |net: u64| {
            weight * net.min(excess) as f64 - other_weight * net.saturating_sub(room) as f64
        };
        let ideal = if weight >= other_weight { excess } else { excess.min(room).max(1) };
        let (per_unit, demands) = (&self.per_unit, &solution.task.needs.demand);
        let is_only = demands.len() == 1;
        let mut work = ALLOCATE + SORT;
        if is_only && key_gain(ideal) <= best.gain {
            return work;
        }
        let over = |group: usize, resource: usize| {
            i128::from(solution.load(group)[resource])
                - i128::from(solution.capacity(group)[resource])
        };
        self.overs.clear();
        self.overs.extend((0..demands.len()).map(|r| [group, other].map(|g| over(g, r) as f64)));
        let overs = &self.overs;
        let side_gain = |out: Parcel, back: Parcel| {
            let each = (0..demands.len()).filter(|&resource| resource != key).map(|resource| {
                let (demand, [own, theirs]) = (&demands[resource], overs[resource]);
                let net = out.total(demand) - back.total(demand);
                let relief = weight * (own.max(0.0) - (own - net).max(0.0));
                (relief + other_weight * (theirs.max(0.0) - (theirs + net).max(0.0)))
                    * per_unit[resource]
            });
            each.sum::<f64>()
        };
        let ([outgoing, incoming], rng) = (&mut self.parcels, &mut self.rng);
        let is_free = |item: usize| self.tabu_until[item] < self.step;
        work += list_parcels(solution, [group, other], key, is_free, rng, outgoing);
        work += list_parcels(solution, [other, group], key, is_free, rng, incoming);
        let mut split = 0;
        for &out in outgoing.iter() {
            while incoming
                .get(split)
                .is_some_and(|back| Some(back.demand) <= out.demand.checked_sub(ideal))
            {
                split += 1;
            }
            // With one resource, the gain falls away on both sides of the ideal net transfer.
            let mut is_worth_going_on = |&back: &Parcel| {
                let Some(net) = out.demand.checked_sub(back.demand).filter(|&net| net > 0) else {
                    return false;
                };
                let mut gain = key_gain(net);
                if !is_only {
                    gain = gain * per_unit[key] + side_gain(out, back);
                    work += 2 * TEST * demands.len();
                }
                gain *= 1.0 + 1e-6 * rng.random::<f64>();
                if gain <= best.gain {
                    return !is_only;
                }
                work += FIT + LOOKUP;
                let trades = Trade::new(solution, other, back, out)
                    .and_then(|theirs| Some([Trade::new(solution, group, out, back)?, theirs]));
                if trades.is_some() {
                    *best = Best { gain, trades };
                }
                trades.is_none() || !is_only
            };
            incoming[..split].iter().rev().take(RETURNS).all(&mut is_worth_going_on);
            incoming[split..].iter().take(RETURNS).all(&mut is_worth_going_on);
        }
        work
    }

    /// The group of some member's neighbour, or else an empty group that may be used.
    fn partner(&mut self, solution: &Solution, group: usize) -> Option<usize> {
        let rule = solution.task.rule;
        if let Some(&spare) = solution
            .spare
            .choose(&mut self.rng)
            .filter(|&&spare| solution.groups[spare].items.is_empty())
        {
            return Some(spare);
        }
        let &member = solution.groups[group].items.choose(&mut self.rng)?;
        let neighbours = solution.random_neighbours(member, &mut self.rng);
        let other = solution.group_of[rule.item_at(neighbours.random_neighbour(&mut self.rng))];
        (other < solution.groups.len()).then_some(other)
    }
}
