//! Rounds the demands down into classes for one trial load: the paper's problem "Decreased".
//! O(n log n).

use crate::{Budget, Stopped};

const WORK_PER_ITEM: usize = 60;

pub(super) struct Classes<'a> {
    pub demand: &'a [u64],
    /// The paper's D.
    pub load: u64,
    /// The least demand of each class of large items, ascending. All its members cost that much.
    pub costs: Vec<u64>,
    /// Each item's class. The small items, which cost their demand, are class `costs.len()`.
    pub class: Vec<u32>,
}

impl<'a> Classes<'a> {
    /// Classes so fine that a group exceeds `load` by at most `error`, if its cost without its
    /// last small item does not.
    pub fn new(
        demand: &'a [u64],
        load: u64,
        error: u64,
        budget: &mut Budget,
    ) -> Result<Self, Stopped> {
        budget.spend(WORK_PER_ITEM * demand.len())?;
        let mut sorted = demand.to_vec();
        sorted.sort_unstable();
        let (small, large) = sorted.split_at(sorted.partition_point(|&d| d <= error / 2));
        // What the largest small item leaves of the error is shared in proportion to cost.
        let rounding = u128::from(error - small.last().unwrap_or(&0));
        let mut costs: Vec<u64> = Vec::new();
        for &demand in large {
            let rounds_to = |&cost: &u64| {
                u128::from(demand - cost) * u128::from(load) <= rounding * u128::from(cost)
            };
            if !costs.last().is_some_and(rounds_to) {
                costs.push(demand);
            }
        }
        let class_of = |demand: &u64| {
            costs.partition_point(|cost| cost <= demand).checked_sub(1).unwrap_or(costs.len())
        };
        let class = demand.iter().map(|demand| class_of(demand) as u32).collect();
        Ok(Self { demand, load, costs, class })
    }

    /// The class of the small items, which is also the number of the others.
    pub fn small(&self) -> usize {
        self.costs.len()
    }

    pub fn cost(&self, item: usize) -> u64 {
        *self.costs.get(self.class[item] as usize).unwrap_or(&self.demand[item])
    }
}
