//! The totals that a plan's costs can add up to. With vans at 190 and trucks at 430, a bound of 600
//! is one of 620.

use super::{Fleet, Needs, TaskType};
use crate::solver::NO_PLAN;

/// Beyond these, every whole number counts as a total.
const MAX_COSTS: usize = 32;
const MAX_LISTED: usize = 20_000;

pub(crate) struct Totals {
    /// The least ones, ascending.
    listed: Vec<u64>,
    /// No plan costs more.
    most: u64,
}

impl Totals {
    pub fn any() -> Self {
        Self { listed: Vec::new(), most: NO_PLAN - 1 }
    }

    pub fn new(needs: &Needs, fleet: &Fleet) -> Self {
        let mut costs: Vec<u64> = fleet.every_setup().map(|setup| fleet.cost(setup)).collect();
        let dearest = u128::from(costs.iter().copied().max().unwrap_or(0));
        let groups = needs.pieces().min(fleet.most_groups()) as u128;
        let at_locations = fleet.locations.iter().map(|location| location.cost).max().unwrap_or(0);
        let of_group_type = |group_type: &TaskType| {
            let groups =
                group_type.facility.map_or(groups, |it| fleet.facilities[it].max_groups as u128);
            groups * u128::from(group_type.cost + at_locations)
        };
        let mut most = (groups * dearest).min(fleet.types.iter().map(of_group_type).sum());
        let penalties =
            (0..needs.len()).filter_map(|item| Some((needs.penalty(item)?, needs.quantity(item))));
        let opening_costs = fleet.facilities.iter().map(|facility| (facility.opening_cost, 1));
        for (cost, times) in penalties.chain(opening_costs) {
            costs.push(cost);
            most += u128::from(cost) * times as u128;
        }
        let most = most.min((NO_PLAN - 1).into()) as u64;
        costs.retain(|&cost| cost > 0);
        costs.sort_unstable();
        costs.dedup();
        Self {
            listed: if costs.len() <= MAX_COSTS { sums(&costs, most) } else { Vec::new() },
            most,
        }
    }

    /// The least total from `amount` on, or [`NO_PLAN`].
    pub fn round_up(&self, amount: f64) -> u64 {
        self.at_least(amount.ceil() as u64)
    }

    pub fn at_least(&self, amount: u64) -> u64 {
        let next = self.listed.get(self.listed.partition_point(|&total| total < amount));
        Some(next.copied().unwrap_or(amount)).filter(|&total| total <= self.most).unwrap_or(NO_PLAN)
    }
}

/// The sums of ascending costs, until they pass `most` or leave no more gaps.
fn sums(costs: &[u64], most: u64) -> Vec<u64> {
    let (mut sums, mut unused) = (vec![0u64], vec![0; costs.len()]);
    let (mut last, mut in_a_row) = (0, 1);
    while last <= most && sums.len() < MAX_LISTED && costs.first().is_some_and(|&c| in_a_row < c) {
        let with = |cost: usize, base: usize| sums[base].saturating_add(costs[cost]);
        let next = (0..costs.len()).map(|cost| with(cost, unused[cost])).fold(u64::MAX, u64::min);
        for (cost, base) in unused.iter_mut().enumerate() {
            *base += usize::from(with(cost, *base) == next);
        }
        (in_a_row, last) = (if next == last + 1 { in_a_row + 1 } else { 1 }, next);
        sums.push(next);
    }
    sums
}
