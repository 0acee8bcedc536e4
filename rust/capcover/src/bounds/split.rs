//! The optimum when demands may be split among groups, in O(n log n). It rounds up for each
//! stretch of the line, so it can beat the configuration LP.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::Budget;
use crate::lists::Lists;
use crate::numbers::grid::FULL_CIRCLE;
use crate::task::{AnyRule, Partition, Rule, Runs, Sighting, Stretch};
use crate::work::TEST;

/// A ring that is still undecided after this many starts counts as feasible, which is safe.
const MAX_STARTS: usize = 64;
const WIDTH_THRESHOLDS: usize = 8;

/// A lower bound on the groups that are needed even if demands may be split among them. Being
/// stopped only leaves it weaker.
pub(super) fn split_bound(
    rule: &AnyRule,
    demand: &[u64],
    capacity: u64,
    budget: &mut Budget,
) -> u64 {
    match rule {
        AnyRule::Windows(rule) => {
            earliest_deadline(rule.windows(), rule.slot_count(), demand, capacity)
        }
        AnyRule::Runs(rule) => Ring::new(rule, demand).fewest_groups(capacity),
        // Splitting does not make general set cover any easier.
        AnyRule::Listed(_) => 0,
        // Customers with a single site bind only that site, so the sites' bounds add up.
        AnyRule::Sectors(rule) => {
            let is_captive =
                |it: &Sighting| it.width < FULL_CIRCLE && rule.location_count(it.item) == 1;
            let at_site = |row: &[Sighting]| {
                let customers = Vec::from_iter(row.iter().copied().filter(is_captive));
                narrow_customers(&customers, demand, capacity, budget)
            };
            rule.rows().iter().map(at_site).sum()
        }
    }
}

/// For windows over `slots`: ship only when something is due, and fill by earliest deadline.
fn earliest_deadline(windows: &[Stretch], slots: usize, demand: &[u64], capacity: u64) -> u64 {
    let released =
        Lists::bucketed(slots, windows.iter().map(|window| window.first as usize).zip(0..));
    let (capacity, mut groups) = (u128::from(capacity), 0);
    let (mut due, mut deadlines) = (vec![0u128; slots], BinaryHeap::new());
    for slot in 0..slots {
        for &item in released[slot].iter().filter(|&&item: &&usize| demand[item] > 0) {
            let deadline = windows[item].last as usize;
            if due[deadline] == 0 {
                deadlines.push(Reverse(deadline));
            }
            due[deadline] += u128::from(demand[item]);
        }
        let leaving = due[slot].div_ceil(capacity);
        groups += leaving as u64;
        let mut room = leaving * capacity;
        while let Some(&Reverse(deadline)) = deadlines.peek().filter(|_| room > 0) {
            let shipped = room.min(due[deadline]);
            (room, due[deadline]) = (room - shipped, due[deadline] - shipped);
            if due[deadline] == 0 {
                deadlines.pop();
            }
        }
    }
    groups
}

/// For one site's customers by azimuth: the customers up to some width, as if all
/// had that width. Widths are below a whole turn.
fn narrow_customers(
    customers: &[Sighting],
    demand: &[u64],
    capacity: u64,
    budget: &mut Budget,
) -> u64 {
    let mut widths: Vec<i64> = customers.iter().map(|customer| customer.width).collect();
    widths.sort_unstable();
    widths.dedup();
    let step = widths.len().div_ceil(WIDTH_THRESHOLDS).max(1);
    let groups_up_to = |&width: &i64| {
        let narrow = customers.iter().filter(|customer| customer.width <= width);
        let (azimuth, demand): (Vec<i64>, Vec<u64>) =
            narrow.map(|c| (c.azimuth, demand[c.item])).unzip();
        let runs = Runs::within(&azimuth, Some(FULL_CIRCLE), |first| first + width);
        Ring::new(&runs, &demand).fewest_groups(capacity)
    };
    let has_time = |_: &&i64| budget.spend(TEST * customers.len()).is_ok();
    widths.iter().rev().step_by(step).take_while(has_time).map(groups_up_to).max().unwrap_or(0)
}

/// How far groups have got along a ring: the first item not wholly served (unrolled), and how much
/// of it is.
pub(crate) type Frontier = (usize, u128);

/// Splittable demand on runs. Some optimum serves it in order, so each group takes all it can.
pub(crate) struct Ring<'a> {
    runs: &'a Runs,
    /// The demand before each item, and then the total.
    before: Vec<u128>,
}

impl<'a> Ring<'a> {
    /// There is at least one item.
    pub fn new(runs: &'a Runs, demand: &[u64]) -> Self {
        let mut before = vec![0];
        demand.iter().enumerate().for_each(|(item, &d)| before.push(before[item] + u128::from(d)));
        Self { runs, before }
    }

    fn total(&self) -> u128 {
        self.before[self.runs.len()]
    }

    fn demand_before(&self, unrolled: usize) -> u128 {
        let n = self.runs.len();
        self.before[unrolled % n] + (unrolled / n) as u128 * self.total()
    }

    fn after_group(&self, (item, served): Frontier, capacity: u64) -> Frontier {
        let end = self.runs.reach(item) + 1;
        let filled = self.demand_before(item) + served + u128::from(capacity);
        if filled >= self.demand_before(end) {
            return (end, 0);
        }
        let (mut served_before, mut unserved) = (item, end);
        while served_before + 1 < unserved {
            let middle = served_before.midpoint(unserved);
            *if self.demand_before(middle) <= filled {
                &mut served_before
            } else {
                &mut unserved
            } = middle;
        }
        (served_before, filled - self.demand_before(served_before))
    }

    /// A start from which `groups` get once round, or `None` if there provably is none.
    fn feasible_start(&self, groups: u64, capacity: u64) -> Option<Frontier> {
        if u128::from(groups) * u128::from(capacity) < self.total() {
            return None;
        }
        let n = self.runs.len();
        let origin = (2 * n, 0);
        let mut start = origin;
        for _ in 0..MAX_STARTS {
            let goal = (start.0 + n, start.1);
            let mut reached = start;
            for _ in 0..groups {
                reached = self.after_group(reached, capacity);
                if reached >= goal {
                    return Some(start);
                }
            }
            // A start between that and this one gets no further, so it fails too. And some group
            // of any solution starts within one step before the origin.
            start = (reached.0 - n, reached.1);
            if start.0 < n || self.after_group(start, capacity) <= origin {
                return None;
            }
        }
        Some(start)
    }

    pub fn fewest_groups(&self, capacity: u64) -> u64 {
        let (mut reached, mut groups) = ((0, 0), 0);
        while reached.0 < self.runs.len() {
            (reached, groups) = (self.after_group(reached, capacity), groups + 1);
        }
        // Cutting the ring costs at most one group.
        groups - u64::from(groups > 1 && self.feasible_start(groups - 1, capacity).is_some())
    }

    /// The fewest groups, where no demand is above 1 and so none is split.
    pub fn fewest_rounded(&self, capacity: u64) -> Partition {
        let start = self.feasible_start(self.fewest_groups(capacity), capacity);
        self.rounded(start.unwrap_or_default(), capacity)
    }

    /// The least capacity from `least` on at which `groups` suffice, and a start for them.
    pub fn least_peak(&self, groups: u64, mut least: u64) -> (u64, Frontier) {
        let (mut enough, mut start) = (self.total() as u64, None);
        while least < enough {
            let middle = least.midpoint(enough);
            match self.feasible_start(groups, middle) {
                Some(found) => (enough, start) = (middle, Some(found)),
                None => least = middle + 1,
            }
        }
        (least, start.unwrap_or_default())
    }

    /// Groups of `capacity` from `start`, with each split item given to the last that serves it, so
    /// that no load is above the capacity by more than one demand. The capacity is above zero.
    pub fn rounded(&self, start: Frontier, capacity: u64) -> Partition {
        let (n, mut reached) = (self.runs.len(), start);
        let mut plan = Partition::unplaced(n);
        while reached.0 < start.0 + n {
            let first = reached.0;
            reached = self.after_group(reached, capacity);
            plan.add((first..reached.0.min(start.0 + n)).map(|item| item % n));
        }
        plan
    }
}
