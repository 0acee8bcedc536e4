//! Independent parts: no group holds items of two, so each part's bound rounds up on its own.

use crate::task::{AnyRule, Rule};

pub(crate) struct Parts {
    /// Each item's part.
    pub of: Vec<usize>,
    pub count: usize,
}

impl Parts {
    /// Joins each item with all that sit between it and its furthest neighbours: nearly
    /// O(positions).
    pub fn new(rule: &AnyRule) -> Self {
        let mut parent: Vec<usize> = (0..rule.len()).collect();
        // For each position, the furthest later position that is joined with all those in between.
        let mut joined_to: Vec<usize> = (0..rule.position_count()).collect();
        for item in 0..rule.len() {
            for neighbours in
                (0..rule.location_count(item)).map(|index| rule.neighbours(item, index))
            {
                for positions in
                    neighbours.positions_before().into_iter().chain(neighbours.positions_after())
                {
                    if !positions.is_empty() {
                        join(&mut parent, item, rule.item_at(positions.start));
                        joined_to[positions.start] =
                            joined_to[positions.start].max(positions.end - 1);
                    }
                }
            }
        }
        let mut end = 0;
        for (position, &furthest) in joined_to.iter().enumerate() {
            end = end.max(furthest);
            if position < end {
                join(&mut parent, rule.item_at(position), rule.item_at(position + 1));
            }
        }
        let (mut of, mut count) = (Vec::with_capacity(rule.len()), 0);
        for item in 0..rule.len() {
            let root = root(&mut parent, item);
            of.push(if root == item { count } else { of[root] });
            count += usize::from(root == item);
        }
        Self { of, count }
    }
}

fn root(parent: &mut [usize], mut item: usize) -> usize {
    while parent[item] != item {
        parent[item] = parent[parent[item]];
        item = parent[item];
    }
    item
}

/// The root of a part is always its first item.
fn join(parent: &mut [usize], a: usize, b: usize) {
    let (a, b) = (root(parent, a), root(parent, b));
    parent[a.max(b)] = a.min(b);
}
