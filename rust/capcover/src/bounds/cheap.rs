//! Bounds that take a pass or two over the items.

use super::{DualFeasible, Parts};
use crate::instance::Instance;
use crate::rules::Rule;
use crate::{Budget, Stopped};

/// The total demand of each independent part and the splittable optimum, on any mapped demands.
pub(crate) struct Counting<'a, R> {
    instance: Instance<'a, R>,
    pub parts: Parts,
    /// The best bound so far for each part.
    pub by_part: Vec<u64>,
    pub split: u64,
}

impl<'a, R: Rule> Counting<'a, R> {
    /// The bounds on the plain demands, and on the number of items.
    pub fn new(instance: Instance<'a, R>) -> Self {
        let parts = Parts::new(instance.rule);
        let mut counting = Self { instance, by_part: vec![1; parts.count], parts, split: 0 };
        counting.count(instance.demand, instance.capacity);
        if instance.max_items < instance.len() {
            counting.count(&vec![1; instance.len()], instance.max_items as u64);
        }
        counting
    }

    pub fn bound(&self) -> u64 {
        self.split.max(self.by_part.iter().sum())
    }

    /// Tries dual-feasible functions too, until the bound is `enough`.
    pub fn strengthen(&mut self, enough: u64, budget: &mut Budget) -> Result<(), Stopped> {
        let Instance { demand, capacity, .. } = self.instance;
        for function in DualFeasible::family(demand, capacity) {
            if self.bound() >= enough {
                break;
            }
            budget.spend(60 * demand.len())?;
            let (demand, capacity) = function.apply(demand, capacity);
            self.count(&demand, capacity);
        }
        Ok(())
    }

    fn count(&mut self, demand: &[u64], capacity: u64) {
        let mut totals = vec![0u128; self.parts.count];
        self.parts.of.iter().zip(demand).for_each(|(&part, &d)| totals[part] += u128::from(d));
        for (bound, total) in self.by_part.iter_mut().zip(totals) {
            *bound = (*bound).max(total.div_ceil(capacity.into()) as u64);
        }
        self.split = self.split.max(self.instance.rule.split_bound(demand, capacity));
    }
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
