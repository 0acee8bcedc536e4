//! A group type's limits as one knapsack constraint that every group within them meets.
//!
//! Give the resources multipliers that add up to 1. An item's *weight* is the weighted sum of the
//! parts of each capacity that it takes, so no group weighs more than 1. With multipliers 3/4 and
//! 1/4, an item that takes 40% of the mass and 80% of the volume weighs 1/2. Constructions, local
//! search and both LPs bound their knapsacks on this one scale.

use super::{FillGoal, Needs, Piece};

/// What a full group weighs. Just below a power of two, which suits the pricer's tables.
const FULL: u64 = (1 << 40) - 2;
/// A resource with a multiplier this large is the surrogate on its own, in its own units.
const LEADING: f64 = 0.8;

#[derive(Clone, Debug)]
pub(crate) struct Surrogate {
    /// The resources by falling multiplier, and a count of the items last.
    pub resources: Vec<usize>,
    /// What a unit of each resource weighs. Empty if the first is the surrogate on its own.
    per_unit: Vec<f64>,
    pub capacity: u64,
    pub max_items: usize,
    /// Whether all that is within this capacity and `max_items` is within the limits.
    pub is_exact: bool,
}

impl Surrogate {
    /// The multipliers may have any scale. With `has_count`, the last resource counts the items.
    pub(super) fn new(
        needs: &Needs,
        capacity: &[u64],
        has_count: bool,
        multipliers: &[f64],
    ) -> Self {
        let weighed = needs.resources() - usize::from(has_count);
        let mut resources = Vec::from_iter(0..needs.resources());
        resources[..weighed].sort_by(|&a, &b| multipliers[b].total_cmp(&multipliers[a]));
        let total: f64 = multipliers[..weighed].iter().sum();
        let is_mix = multipliers[resources[0]] < LEADING * total;
        let per_unit = |r: usize| FULL as f64 * multipliers[r] / total / capacity[r].max(1) as f64;
        Self {
            per_unit: (0..weighed).filter(|_| is_mix).map(per_unit).collect(),
            // Weights are rounded down, and their sums err by far less than 1.
            capacity: if is_mix { FULL + 1 } else { capacity[resources[0]] },
            resources,
            max_items: if has_count { capacity[weighed] as usize } else { usize::MAX },
            is_exact: weighed == 1 && needs.category.is_empty(),
        }
    }

    /// Whether it weighs several resources.
    pub fn is_mix(&self) -> bool {
        !self.per_unit.is_empty()
    }

    /// The weight of an amount of each resource.
    #[inline]
    pub fn weigh(&self, amount: impl Fn(usize) -> u64) -> u64 {
        if !self.is_mix() {
            return amount(self.resources[0]);
        }
        let parts =
            self.per_unit.iter().enumerate().map(|(r, each)| amount(r) as i64 as f64 * each);
        parts.sum::<f64>() as i64 as u64
    }

    #[inline]
    pub fn weight(&self, needs: &Needs, item: usize) -> u64 {
        self.weigh(|resource| needs.demand[resource][item])
    }

    #[inline]
    pub fn piece(&self, needs: &Needs, item: usize, value: f64) -> Piece {
        Piece::new(self.weight(needs, item), value, item)
    }

    /// The best choice above `floor` beside the item `first`, which the group type takes.
    #[inline]
    pub fn goal(
        &self,
        needs: &Needs,
        first: Option<usize>,
        floor: f64,
        max_work: usize,
    ) -> FillGoal {
        let room = self.capacity - first.map_or(0, |first| self.weight(needs, first));
        FillGoal::new(room, self.max_items - usize::from(first.is_some()), floor, max_work)
    }
}
