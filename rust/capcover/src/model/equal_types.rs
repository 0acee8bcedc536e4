//! Types that differ in nothing but their stock, as the vehicles of a fleet do, solve as one.
//!
//! Left apart they could be swapped in every way, which hides the optimum and weakens the bound.

use rustc_hash::FxHashMap;

use super::rows::Rows;
use super::types::GridType;
use super::{Choice, Model};
use crate::lists::Lists;

/// For each type, those in stock that it stands for: none, unless it is the first of its equals.
pub(super) fn find(types: &[GridType], rows: &Rows) -> Lists {
    // For each type, the distinct lists of allowed types that have it.
    let (mut numbers, mut allowing) = (FxHashMap::default(), vec![Vec::new(); types.len()]);
    for allowed in rows.allowed.iter().flatten() {
        let number = numbers.len();
        numbers.entry(allowed).or_insert_with(|| {
            allowed.iter().for_each(|&group_type| allowing[group_type].push(number));
        });
    }
    let mut firsts = FxHashMap::default();
    let mut first_equal = |index: usize| {
        let GridType { capacity, max_items, cost, available, per_departure, beam, aim, site } =
            &types[index];
        let terms =
            (capacity, max_items, cost, beam, aim, site, &allowing[index], available.is_some());
        // A pool under both limits could not always be shared out.
        let is_pooled = available.is_some() != per_departure.is_some();
        if is_pooled { *firsts.entry(terms).or_insert(index) } else { index }
    };
    let in_stock = (0..types.len()).filter(|&index| types[index].available != Some(0));
    let pairs = Vec::from_iter(in_stock.map(|index| (first_equal(index), index)));
    Lists::bucketed(types.len(), pairs.into_iter())
}

impl Model {
    /// The types that the algorithms choose from.
    pub(super) fn live_types(&self) -> Vec<usize> {
        (0..self.types.len())
            .filter(|&group_type| !self.equal_types[group_type].is_empty())
            .collect()
    }

    /// The total of a limit over a type and its equals.
    pub(super) fn pooled(
        &self,
        group_type: usize,
        limit: fn(&GridType) -> Option<usize>,
    ) -> Option<usize> {
        let each = self.equal_types[group_type].iter().filter_map(|&it| limit(&self.types[it]));
        each.reduce(usize::saturating_add)
    }

    /// Gives each group a type of its own stock: the one that is `wanted` for it while that lasts,
    /// and else the equal types in their order.
    pub(super) fn share_out(&self, choices: &mut [Choice], wanted: &[usize]) {
        let (mut used, mut next) = (FxHashMap::default(), FxHashMap::default());
        let departure =
            |it: Choice| it.location.filter(|_| self.types[it.group_type].available.is_none());
        let mut take = |group_type: usize, departure: Option<usize>| {
            let GridType { available, per_departure, .. } = self.types[group_type];
            let used = used.entry((group_type, departure)).or_insert(0);
            *used += 1;
            Some(*used) <= available.or(per_departure)
        };
        let mut others = Vec::new();
        for (group, choice) in choices.iter_mut().enumerate() {
            let pool = &self.equal_types[choice.group_type];
            match wanted.get(group).filter(|wanted| pool.binary_search(wanted).is_ok()) {
                _ if pool.len() < 2 => {}
                Some(&wanted) if take(wanted, departure(*choice)) => choice.group_type = wanted,
                _ => others.push(choice),
            }
        }
        for choice in others {
            let (pool, departure) = (&self.equal_types[choice.group_type], departure(*choice));
            let next = next.entry((choice.group_type, departure)).or_insert(0);
            while *next + 1 < pool.len() && !take(pool[*next], departure) {
                *next += 1;
            }
            choice.group_type = pool[*next];
        }
    }
}
