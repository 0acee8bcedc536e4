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
        let GridType { capacity, max_items, cost, available, beam, aim, site } = &types[index];
        let terms = (capacity, max_items, cost, beam, aim, site, &allowing[index]);
        if available.is_some() { *firsts.entry(terms).or_insert(index) } else { index }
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

    /// The stock of a type and its equals.
    pub(super) fn pooled_stock(&self, group_type: usize) -> usize {
        let each =
            self.equal_types[group_type].iter().filter_map(|&equal| self.types[equal].available);
        each.fold(0, usize::saturating_add)
    }

    /// Gives each group a type of its own stock, taking equal types in their order.
    pub(super) fn share_out(&self, choices: &mut [Choice]) {
        let stock = |&group_type: &usize| {
            std::iter::repeat_n(group_type, self.types[group_type].available.unwrap_or(usize::MAX))
        };
        let mut left = Vec::from_iter(self.equal_types.iter().map(|it| it.iter().flat_map(stock)));
        for choice in choices {
            choice.group_type = left[choice.group_type].next().unwrap_or(choice.group_type);
        }
    }
}
