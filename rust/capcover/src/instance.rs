//! What the algorithms work on: a sharing rule, integer demands and one group's limits.

use crate::Demands;
use crate::rules::Rule;

pub(crate) struct Instance<'a, R> {
    pub rule: &'a R,
    /// None is above the capacity.
    pub demand: &'a [u64],
    /// At least 1, and below 2^63.
    pub capacity: u64,
    /// `usize::MAX` unless it can bind before the capacity does.
    pub max_items: usize,
}

impl<R> Clone for Instance<'_, R> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<R> Copy for Instance<'_, R> {}

impl<R: Rule> Instance<'_, R> {
    pub fn len(&self) -> usize {
        self.demand.len()
    }

    pub fn with_capacity(self, capacity: u64) -> Self {
        Self { capacity, ..self }
    }

    pub fn load(&self, items: &[usize]) -> u64 {
        items.iter().map(|&item| self.demand[item]).sum()
    }

    /// Where these items can stand as one group within the limits, if anywhere.
    pub fn admit(&self, items: &[usize]) -> Option<R::Hull> {
        let room =
            items.iter().try_fold(self.capacity, |room, &item| room.checked_sub(self.demand[item]));
        (room.is_some() && items.len() <= self.max_items).then(|| self.rule.hull(items))?
    }

    /// The part of one group that the item uses up.
    pub fn share(&self, item: usize) -> f64 {
        (self.demand[item] as f64 / self.capacity as f64).max(1.0 / self.max_items as f64)
    }

    pub fn is_uncapacitated(&self) -> bool {
        self.demand.iter().all(|&demand| demand == 0)
    }

    pub fn are_twins(&self, a: usize, b: usize) -> bool {
        self.demand[a] == self.demand[b] && self.rule.interchangeable(a, b)
    }
}

/// The same groups as some [`Demands`] allow, with any limit that cannot bind left out.
pub(crate) struct Limits {
    pub demand: Vec<u64>,
    pub capacity: u64,
    pub max_items: usize,
}

impl Limits {
    pub fn of(demands: &Demands) -> Self {
        let n = demands.len();
        let capacity = demands.capacity.map_or(u128::MAX, u128::from);
        let sum = |units: &[u64]| units.iter().map(|&units| u128::from(units)).sum::<u128>();
        let by_capacity = |max_items| Self {
            demand: demands.units.clone(),
            capacity: capacity as u64,
            max_items,
        };
        let Some(max_items) = demands.max_items.filter(|&max_items| max_items < n) else {
            if sum(&demands.units) <= capacity {
                return Self { demand: vec![0; n], capacity: 1, max_items: usize::MAX };
            }
            return by_capacity(usize::MAX);
        };
        let mut sorted = demands.units.clone();
        sorted.sort_unstable();
        if sum(&sorted[n - max_items..]) <= capacity {
            Self { demand: vec![1; n], capacity: max_items as u64, max_items: usize::MAX }
        } else if sum(&sorted[..=max_items]) > capacity {
            by_capacity(usize::MAX)
        } else {
            by_capacity(max_items)
        }
    }

    pub fn is_uncapacitated(&self) -> bool {
        self.demand.iter().all(|&demand| demand == 0)
    }

    /// The limits for items that were renumbered: item `i` was `order[i]`.
    pub fn reordered(self, order: &[usize]) -> Self {
        Self { demand: order.iter().map(|&item| self.demand[item]).collect(), ..self }
    }

    pub fn on<'a, R>(&'a self, rule: &'a R) -> Instance<'a, R> {
        Instance { rule, demand: &self.demand, capacity: self.capacity, max_items: self.max_items }
    }
}

/// A partition under construction: each item's group, numbered as the groups are added.
#[derive(Clone, Debug)]
pub(crate) struct Partition {
    pub group_of: Vec<usize>,
    pub count: usize,
}

impl Partition {
    const UNPLACED: usize = usize::MAX;

    pub fn unplaced(items: usize) -> Self {
        Self { group_of: vec![Self::UNPLACED; items], count: 0 }
    }

    /// The partition into these groups, less the empty ones.
    pub fn of<'a>(items: usize, groups: impl IntoIterator<Item = &'a [usize]>) -> Self {
        let mut partition = Self::unplaced(items);
        groups.into_iter().for_each(|group| partition.add(group.iter().copied()));
        partition
    }

    pub fn is_placed(&self, item: usize) -> bool {
        self.group_of[item] != Self::UNPLACED
    }

    /// Adds a group, unless it is empty.
    pub fn add(&mut self, items: impl IntoIterator<Item = usize>) {
        let group = self.count;
        for item in items {
            self.group_of[item] = group;
            self.count = group + 1;
        }
    }

    /// Each group's items, once all are placed.
    pub fn groups(&self) -> crate::lists::Lists {
        crate::lists::Lists::by_label(&self.group_of)
    }

    pub fn peak(&self, demand: &[u64]) -> u64 {
        let mut loads = vec![0; self.count];
        self.group_of.iter().zip(demand).for_each(|(&group, &demand)| loads[group] += demand);
        loads.into_iter().max().unwrap_or(0)
    }
}
