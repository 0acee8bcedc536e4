//! What each item asks of its group.

use std::cmp::Ordering;

use super::{AnyRule, Rule};
use crate::lists::Lists;

/// The penalty of an item that may not be left out.
pub(crate) const MUST_SERVE: u64 = u64::MAX;

/// Columns by item. All but the demands are empty where they are not used.
#[derive(Clone, Debug, Default)]
pub(crate) struct Needs {
    /// For each resource; there is at least one.
    pub demand: Vec<Vec<u64>>,
    /// How many equal pieces each item stands for. Only a bulk task has these, and it lists each
    /// item type as often as a group can hold it, so that it has the same groups as if all were
    /// listed.
    pub quantity: Vec<usize>,
    pub penalty: Vec<u64>,
    /// Items of one class are allowed in the same group types.
    pub class: Vec<u32>,
    pub category: Vec<u32>,
    /// For each category, those that it may not share a group with, ascending.
    pub conflicts: Lists<u32>,
}

impl Needs {
    pub fn of(demand: Vec<Vec<u64>>) -> Self {
        Self { demand, ..Self::default() }
    }

    pub fn len(&self) -> usize {
        self.demand[0].len()
    }

    #[inline]
    pub fn quantity(&self, item: usize) -> usize {
        self.quantity.get(item).copied().unwrap_or(1)
    }

    pub fn pieces(&self) -> usize {
        if self.quantity.is_empty() { self.len() } else { self.quantity.iter().sum() }
    }

    pub fn resources(&self) -> usize {
        self.demand.len()
    }

    /// Whether any items may share, as far as their needs go.
    pub fn is_weightless(&self) -> bool {
        self.category.is_empty() && self.demand.iter().flatten().all(|&demand| demand == 0)
    }

    /// Whether a resource just counts the items.
    pub fn is_count(&self, resource: usize) -> bool {
        self.demand[resource].iter().all(|&demand| demand == 1)
    }

    #[inline]
    pub fn penalty(&self, item: usize) -> Option<u64> {
        self.penalty.get(item).copied().filter(|&penalty| penalty != MUST_SERVE)
    }

    /// Infinite if it must be served.
    pub fn max_dual(&self, item: usize) -> f64 {
        self.penalty(item).map_or(f64::INFINITY, |penalty| penalty as f64)
    }

    #[inline]
    pub fn conflict(&self, a: usize, b: usize) -> bool {
        !self.category.is_empty() && self.conflicts_of(a).binary_search(&self.category[b]).is_ok()
    }

    /// The categories that the item may not share with.
    #[inline]
    pub fn conflicts_of(&self, item: usize) -> &[u32] {
        self.category.get(item).map_or(&[], |&category| &self.conflicts[category as usize])
    }

    #[inline]
    pub fn conflicts_with(&self, item: usize, mut others: impl Iterator<Item = usize>) -> bool {
        !self.conflicts_of(item).is_empty() && others.any(|other| self.conflict(item, other))
    }

    /// Whether no two of the items clash.
    pub fn have_no_conflict(&self, items: &[usize]) -> bool {
        let mut categories = Categories::default();
        let mut joins = |&item: &usize| {
            let is_admitted = categories.admits(self, item);
            categories.add(self, item);
            is_admitted
        };
        self.category.is_empty() || items.iter().all(&mut joins)
    }

    /// An order by the needs alone, in which only equal needs tie.
    pub fn compare(&self, a: usize, b: usize) -> Ordering {
        let rest = |item| (self.penalty.get(item), self.class.get(item), self.category.get(item));
        let demands = |item: usize| self.demand.iter().map(move |demand| demand[item]);
        demands(a).cmp(demands(b)).then_with(|| rest(a).cmp(&rest(b)))
    }

    /// Whether the two items are of one type.
    pub fn are_alike(&self, rule: &AnyRule, a: usize, b: usize) -> bool {
        self.compare(a, b).is_eq() && rule.interchangeable(a, b)
    }

    /// The number of item types, if it is at most `most`. Quick where there are far more.
    pub fn few_item_types(&self, rule: &AnyRule, most: usize) -> Option<usize> {
        let firsts = (0..self.len()).filter(|&it| it == 0 || !self.are_alike(rule, it - 1, it));
        Some(firsts.take(most + 1).count()).filter(|&count| count <= most)
    }

    /// The needs of these items, which may repeat.
    pub fn picked(&self, items: &[usize]) -> Self {
        fn pick<T: Copy>(column: &[T], items: &[usize]) -> Vec<T> {
            if column.is_empty() { Vec::new() } else { items.iter().map(|&i| column[i]).collect() }
        }
        Self {
            demand: self.demand.iter().map(|demand| pick(demand, items)).collect(),
            quantity: pick(&self.quantity, items),
            penalty: pick(&self.penalty, items),
            class: pick(&self.class, items),
            category: pick(&self.category, items),
            conflicts: self.conflicts.clone(),
        }
    }
}

/// One member of a group for each of its categories that has conflicts.
#[derive(Default)]
pub(crate) struct Categories(Vec<usize>);

impl Categories {
    pub fn admits(&self, needs: &Needs, item: usize) -> bool {
        !needs.conflicts_with(item, self.0.iter().copied())
    }

    pub fn add(&mut self, needs: &Needs, item: usize) {
        let is_new = |&other: &usize| needs.category[other] != needs.category[item];
        if !needs.conflicts_of(item).is_empty() && self.0.iter().all(is_new) {
            self.0.push(item);
        }
    }
}
