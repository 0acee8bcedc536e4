//! Bounds that take a pass or two over the items.

use std::borrow::Cow;

use super::split::split_bound;
use super::{Certificate, DualFeasible, Parts};
use crate::solver::{Incumbent, NO_PLAN, Source};
use crate::task::{AnyRule, Rule, Task};
use crate::work::{FIT, SORT};
use crate::{Budget, Stopped};

/// The best bounds so far on the number of groups, over some mappings of the demands.
#[derive(Clone)]
pub(crate) struct GroupCounts {
    /// From the total demand of each independent part.
    by_part: Vec<u64>,
    /// From the optimum with splittable demands.
    pub split: u64,
}

impl GroupCounts {
    pub fn total(&self) -> u64 {
        self.by_part.iter().sum()
    }

    pub fn bound(&self) -> u64 {
        self.split.max(self.total())
    }

    fn add(
        &mut self,
        task: &Task,
        parts: &Parts,
        demand: &[u64],
        capacity: u64,
        budget: &mut Budget,
    ) {
        let mut demand = Cow::Borrowed(demand);
        for (item, &quantity) in task.needs.quantity.iter().enumerate() {
            demand.to_mut()[item] = demand[item].saturating_mul(quantity as u64);
        }
        let (demand, mut totals) = (&demand[..], vec![0u128; parts.count]);
        parts.of.iter().zip(demand).for_each(|(&part, &d)| totals[part] += u128::from(d));
        for (bound, total) in self.by_part.iter_mut().zip(totals) {
            *bound = (*bound).max(total.div_ceil(capacity.into()) as u64);
        }
        // Splitting serves every item, even one without demand.
        if task.needs.penalty.is_empty() && budget.spend(demand.len()).is_ok() {
            self.split = self.split.max(split_bound(task.rule, demand, capacity, budget));
        }
    }
}

pub(crate) struct Counting<'a> {
    task: Task<'a>,
    pub parts: Parts,
    /// On the plain demands, and on the sizes of the sets.
    pub plain: GroupCounts,
}

impl<'a> Counting<'a> {
    /// Once stopped, a large task gets just the totals.
    pub fn new(task: &Task<'a>, budget: &mut Budget) -> Self {
        let (rule, has_time) = (task.rule, budget.spend(task.len()).is_ok());
        let parts =
            if has_time { Parts::new(rule) } else { Parts { of: vec![0; task.len()], count: 1 } };
        let mut plain = GroupCounts { by_part: vec![0; parts.count], split: 0 };
        let needed = (0..task.len()).filter(|&item| task.needs.penalty(item).is_none());
        needed.for_each(|item| plain.by_part[parts.of[item]] = 1);
        for (resource, demand) in task.needs.demand.iter().enumerate() {
            plain.add(task, &parts, &of_needed(task, demand), task.fleet.largest(resource), budget);
        }
        if has_time && rule.position_count() > task.len() {
            plain.add(task, &parts, &of_needed(task, &crowd_shares(rule)), WHOLE_CROWD, budget);
        }
        Self { task: task.clone(), parts, plain }
    }

    /// The least that so many groups cost.
    pub fn cost_of(&self, groups: u64) -> u64 {
        let fleet = &self.task.fleet;
        if groups > fleet.most_groups() as u64 {
            return NO_PLAN;
        }
        self.task.guide.totals.at_least(groups * fleet.least_cost())
    }

    /// The bound from the guide's duals.
    pub fn by_rates(&self) -> u64 {
        let (task, (duals, facility_duals)) = (&self.task, &self.task.guide.proof);
        let mut certificate = Certificate::new(task, Some(&self.parts));
        for (item, dual) in duals.iter().enumerate() {
            certificate.add(Some(item), dual * task.needs.quantity(item) as f64);
        }
        for (facility_dual, limit) in facility_duals.iter().zip(task.fleet.limits()) {
            certificate.add(None, -facility_dual * limit as f64);
        }
        certificate.bound(0.0, 0)
    }

    /// Tries dual-feasible functions too, and posts the bounds until one meets the incumbent plan.
    pub fn prove_by_dual_feasible(
        &self,
        incumbent: Incumbent,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        let (task, mut counts) = (&self.task, self.plain.clone());
        // Where costs differ, the number of groups matters only if it can prove that stock is
        // short.
        let matters = task.is_uniform() || task.fleet.most_groups() < usize::MAX;
        if !(matters && task.is_on(Source::DualFeasible)) {
            return Ok(());
        }
        for resource in (0..task.needs.resources()).filter(|&r| !task.needs.is_count(r)) {
            let demand = of_needed(task, &task.needs.demand[resource]);
            let capacity = task.fleet.largest(resource);
            for function in DualFeasible::family(&demand, capacity) {
                if incumbent.is_closed() {
                    break;
                }
                budget.spend((FIT + SORT) * demand.len())?;
                let (demand, capacity) = function.apply(&demand, capacity);
                counts.add(task, &self.parts, &demand, capacity, budget);
                incumbent.prove(self.cost_of(counts.bound()), Source::DualFeasible);
            }
        }
        Ok(())
    }
}

/// The demands, but none for the items that may be left out.
fn of_needed<'a>(task: &Task, demand: &'a [u64]) -> Cow<'a, [u64]> {
    if task.needs.penalty.is_empty() {
        return demand.into();
    }
    let needed = |(&demand, item)| if task.needs.penalty(item).is_none() { demand } else { 0 };
    demand.iter().zip(0..).map(needed).collect()
}

const WHOLE_CROWD: u64 = 1 << 40;

/// An item with at most k - 1 others in any of its sets takes up at least 1/k of its group.
fn crowd_shares(rule: &AnyRule) -> Vec<u64> {
    let share = |item: usize| {
        let locations = (0..rule.location_count(item)).map(|index| rule.neighbours(item, index));
        WHOLE_CROWD
            / locations.map(|neighbours| rule.largest_set(&neighbours)).fold(1, usize::max) as u64
    };
    (0..rule.len()).map(share).collect()
}

/// A bound on the peak of `groups` groups. Of the k largest items, the j groups with the most hold
/// at least their even share, which weighs no less than that many of the lightest.
/// The items come as (demand, copies), and there is at least one.
pub(crate) fn crowded_groups(mut items: Vec<(u64, usize)>, groups: usize) -> u64 {
    items.sort_unstable_by_key(|item| !item.0);
    // The pieces before each item, and their demand.
    let mut before = vec![(0, 0)];
    for (item, &(demand, copies)) in items.iter().enumerate() {
        before.push((before[item].0 + copies, before[item].1 + demand * copies as u64));
    }
    let (pieces, total) = before[items.len()];
    let of_largest = |k: usize| {
        let item = if pieces == items.len() { k } else { before.partition_point(|it| it.0 < k) };
        before[item].1 - (before[item].0 - k) as u64 * items[item.saturating_sub(1)].0
    };
    let among_largest = |k: usize| {
        let (each, extra) = (k / groups, k % groups);
        let (crowded, held) = if extra == 0 { (groups, k) } else { (extra, extra * (each + 1)) };
        (of_largest(k) - of_largest(k - held)).div_ceil(crowded as u64)
    };
    // Another round of equal pieces only adds, so the last round of each item is enough.
    let counts = before.windows(2).flat_map(|ends| (ends[0].0 + 1..=ends[1].0).rev().take(groups));
    counts.map(among_largest).fold(total.div_ceil(groups as u64), u64::max)
}
