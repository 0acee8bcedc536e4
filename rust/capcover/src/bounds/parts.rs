//! Independent parts: no group holds items of two, so each part's bound rounds up on its own.

use crate::solver::NO_PLAN;
use crate::task::{AnyRule, Rule, Task};

/// Far more than the relative error of any sum of prices.
const ROUNDING_MARGIN: f64 = 1e-8;

pub(crate) struct Parts {
    /// Each item's part.
    pub of: Vec<usize>,
    pub count: usize,
}

impl Parts {
    /// Joins each item with all that sit between it and its furthest neighbours: nearly O(seats).
    pub fn new(rule: &AnyRule) -> Self {
        let mut parent: Vec<usize> = (0..rule.len()).collect();
        // For each seat, the furthest later seat that is joined with all those in between.
        let mut joined_to: Vec<usize> = (0..rule.seat_count()).collect();
        for item in 0..rule.len() {
            for home in (0..rule.home_count(item)).map(|index| rule.home(item, index)) {
                for seats in home.seats_before().into_iter().chain(home.seats_after()) {
                    if !seats.is_empty() {
                        join(&mut parent, item, rule.seated(seats.start));
                        joined_to[seats.start] = joined_to[seats.start].max(seats.end - 1);
                    }
                }
            }
        }
        let mut end = 0;
        for (seat, &furthest) in joined_to.iter().enumerate() {
            end = end.max(furthest);
            if seat < end {
                join(&mut parent, rule.seated(seat), rule.seated(seat + 1));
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

    /// The bound from items' amounts less a rebate on the stock. Each part's total, less `slack` of
    /// the usual cost, is rounded up on its own, unless stock ties the parts together.
    pub fn round_up(
        &self,
        task: &Task,
        amounts: impl Iterator<Item = (usize, f64)>,
        rebate: f64,
        slack: f64,
    ) -> u64 {
        let are_apart = task.fleet.facilities.is_empty();
        let mut totals = vec![0.0; if are_apart { self.count } else { 1 }];
        amounts
            .for_each(|(item, amount)| totals[if are_apart { self.of[item] } else { 0 }] += amount);
        let less = rebate + slack * task.guide.usual_cost;
        let each =
            totals.into_iter().map(|total| task.round_up(total * (1.0 - ROUNDING_MARGIN) - less));
        each.fold(0, u64::saturating_add).min(NO_PLAN)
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
