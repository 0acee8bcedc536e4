//! Bounds that take a pass or two over the items.

use super::{DualFeasible, Parts, Splittable};
use crate::instance::Instance;
use crate::rules::Rule;
use crate::session::Board;
use crate::{Budget, Stopped};

/// The best bounds so far, over some mappings of the demands.
#[derive(Clone)]
pub(crate) struct Tally {
    /// From the total demand of each independent part.
    by_part: Vec<u64>,
    /// From the optimum with splittable demands.
    pub split: u64,
}

impl Tally {
    pub fn total(&self) -> u64 {
        self.by_part.iter().sum()
    }

    pub fn bound(&self) -> u64 {
        self.split.max(self.total())
    }

    fn add(&mut self, rule: &impl Splittable, parts: &Parts, demand: &[u64], capacity: u64) {
        let mut totals = vec![0u128; parts.count];
        parts.of.iter().zip(demand).for_each(|(&part, &d)| totals[part] += u128::from(d));
        for (bound, total) in self.by_part.iter_mut().zip(totals) {
            *bound = (*bound).max(total.div_ceil(capacity.into()) as u64);
        }
        self.split = self.split.max(rule.split_bound(demand, capacity));
    }
}

pub(crate) struct Counting<'a, R> {
    instance: Instance<'a, R>,
    pub parts: Parts,
    /// On the plain demands, on the number of items, and on the sizes of the sets.
    pub plain: Tally,
}

impl<'a, R: Splittable> Counting<'a, R> {
    pub fn new(instance: Instance<'a, R>) -> Self {
        let parts = Parts::new(instance.rule);
        let mut plain = Tally { by_part: vec![1; parts.count], split: 0 };
        plain.add(instance.rule, &parts, instance.demand, instance.capacity);
        if instance.max_items < instance.len() {
            plain.add(instance.rule, &parts, &vec![1; instance.len()], instance.max_items as u64);
        }
        if instance.rule.seat_count() > instance.len() {
            plain.add(instance.rule, &parts, &crowd_shares(instance.rule), WHOLE_CROWD);
        }
        Self { instance, parts, plain }
    }

    /// Tries dual-feasible functions too, and posts the bounds until one meets the board's plan.
    pub fn prove_by_dual_feasible(&self, board: Board, budget: &mut Budget) -> Result<(), Stopped> {
        let Instance { rule, demand, capacity, .. } = self.instance;
        let mut tally = self.plain.clone();
        for function in DualFeasible::family(demand, capacity) {
            if board.is_closed() {
                break;
            }
            budget.spend(60 * demand.len())?;
            let (demand, capacity) = function.apply(demand, capacity);
            tally.add(rule, &self.parts, &demand, capacity);
            board.prove(tally.bound());
        }
        Ok(())
    }
}

const WHOLE_CROWD: u64 = 1 << 40;

/// An item with at most k - 1 others in any of its sets takes up at least 1/k of its group.
fn crowd_shares(rule: &impl Rule) -> Vec<u64> {
    let share = |item: usize| {
        let homes = (0..rule.home_count(item)).map(|index| rule.home(item, index));
        WHOLE_CROWD / homes.map(|home| rule.crowd(&home)).fold(1, usize::max) as u64
    };
    (0..rule.len()).map(share).collect()
}

/// A bound on the peak of `groups` groups. Of the k largest items, the j groups with the most hold
/// at least their even share, which weighs no less than that many of the lightest.
pub(crate) fn crowded_groups(demand: &[u64], groups: usize) -> u64 {
    let mut sorted = demand.to_vec();
    sorted.sort_unstable_by(|a, b| b.cmp(a));
    let mut before = vec![0];
    sorted.iter().enumerate().for_each(|(item, demand)| before.push(before[item] + demand));
    let among_largest = |k: usize| {
        let (each, extra) = (k / groups, k % groups);
        let (crowded, held) = if extra == 0 { (groups, k) } else { (extra, extra * (each + 1)) };
        (before[k] - before[k - held]).div_ceil(crowded as u64)
    };
    let average = before[demand.len()].div_ceil(groups as u64);
    (1..=demand.len()).map(among_largest).fold(average, u64::max)
}
