//! First plans, a group at a time: open it for the next item left, and fill it from that
//! item's unplaced neighbours by a short knapsack search. Nearly linear time.

use super::opening::{MAX_SETUPS, Opening, Prospect, share};
use crate::lists::Remaining;
use crate::task::{Evaluator, Neighbours, Partition, Rule, Setup, Task};
use crate::work::{ALLOCATE, FIT, LOOKUP, TEST};
use crate::{Budget, Stopped};

/// How many neighbours on each side a group chooses from, at least; fewer in a large problem.
const NEIGHBOURS: std::ops::RangeInclusive<usize> = 50..=200;
const NEIGHBOURS_IN_ALL: usize = 20_000_000;
/// How many neighbours that cannot share with the opener end the look for more.
const MISSES: usize = 1000;
/// An opener tries one location for this many of the neighbours that it may look at.
const NEIGHBOURS_PER_LOCATION: usize = 16;

/// How groups are filled.
#[derive(Clone, Copy)]
pub(crate) struct Style {
    /// How much more the next item in order is worth than the last, for the same demand.
    premium: f64,
    /// A knapsack's work for each neighbour.
    effort: usize,
}

impl Style {
    /// A small premium gives the fullest groups.
    pub const FULL: Self = Self { premium: 0.2, effort: 15 };
    pub fn first(task: &Task) -> Self {
        Self { premium: task.tuning().first_premium, ..Self::FULL }
    }

    /// Filling several resources at once takes a far longer search, which so many items can afford.
    pub fn thorough(items: usize) -> Self {
        Self { effort: (80_000_000 / items.max(1)).clamp(Self::FULL.effort, 800), ..Self::FULL }
    }
}

/// Where all must be served, this part of the facility duals counts: at full price, cheap stock
/// would be no better a buy than the rest, and go unused.
const FACILITY_DUAL_PART: f64 = 0.5;
/// Gives items without demand a value.
const LEAST_WORTH: f64 = 1e-9;

/// Opens groups in the rule's own order, from item `first` round to the one before it. With limited
/// stock, it may leave out items that must be served.
pub(crate) fn construct(
    task: &Task,
    first: usize,
    style: Style,
    budget: &mut Budget,
) -> Result<Partition, Stopped> {
    let (plan, outcome) = construct_until_stopped(task, first, style, budget);
    outcome.map(|()| plan)
}

/// The groups that [`construct`] has opened by the time that it ends or is stopped.
pub(crate) fn construct_until_stopped(
    task: &Task,
    first: usize,
    style: Style,
    budget: &mut Budget,
) -> (Partition, Result<(), Stopped>) {
    let positions = task.rule.position_count();
    let mut builder = Builder {
        task,
        first,
        style,
        look_at: (NEIGHBOURS_IN_ALL / (positions + 1))
            .clamp(*NEIGHBOURS.start(), *NEIGHBOURS.end()),
        plan: Partition::unplaced(task.len()),
        evaluator: Evaluator::new(task),
        is_passed: Vec::new(),
        free: [Remaining::new(positions), Remaining::new(positions)],
        setups: Vec::new(),
        opening: Opening::new(),
    };
    // Optional items get scarce stock only where they pay its facility dual, until some is left
    // over.
    let is_choosy = !task.needs.penalty.is_empty() && !task.fleet.facilities.is_empty();
    let dual_fractions = if is_choosy { &[1.0, 0.85, 0.6, 0.0][..] } else { &[0.0] };
    let outcome = dual_fractions.iter().try_for_each(|&dual_fraction| {
        builder.is_passed = vec![false; task.len()];
        let mut openers = (first..task.len()).chain(0..first);
        openers.try_for_each(|item| builder.open(item, dual_fraction, budget))
    });
    (builder.plan, outcome)
}

fn worth(task: &Task, item: usize) -> f64 {
    task.estimated_dual(item) + LEAST_WORTH * task.guide.usual_cost
}

struct Builder<'a, 'b> {
    task: &'b Task<'a>,
    first: usize,
    style: Style,
    look_at: usize,
    plan: Partition,
    evaluator: Evaluator<'a>,
    /// Whether the item was in a group that did not pay, and so opens none.
    is_passed: Vec<bool>,
    /// The positions that may still hold an unplaced item: forwards, and mirrored.
    free: [Remaining; 2],
    /// Those that the opener can take in the location being tried.
    setups: Vec<Setup>,
    opening: Opening,
}

impl Builder<'_, '_> {
    fn open(
        &mut self,
        opener: usize,
        dual_fraction: f64,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        if self.plan.is_placed(opener) || self.is_passed[opener] {
            return Ok(());
        }
        let (task, Task { rule, fleet, .. }) = (self.task, self.task);
        self.opening.start(opener, worth(task, opener));
        let mut locations: Vec<_> =
            (0..rule.location_count(opener)).map(|i| rule.neighbours(opener, i)).collect();
        let rate = |neighbours: &Neighbours| {
            let open =
                fleet.setups(neighbours.hull.location).filter(|&setup| self.is_open(setup, opener));
            let least_share = 1.0 / rule.largest_set(neighbours) as f64;
            let borne = |it: Setup| {
                self.evaluator.charge(it, 1.0) * (share(task, it.group_type, opener) + least_share)
            };
            open.map(borne).reduce(f64::min).map(f64::to_bits)
        };
        let part = if task.needs.penalty.is_empty() { FACILITY_DUAL_PART } else { dual_fraction };
        let tried = self.look_at / NEIGHBOURS_PER_LOCATION;
        budget.spend(FIT * locations.len())?;
        if task.tuning().compares_costs {
            locations.retain(|neighbours| rate(neighbours).is_some());
            locations.sort_by_cached_key(rate);
            locations.truncate(tried);
        }
        for neighbours in locations.iter().step_by(locations.len().div_ceil(tried).max(1)) {
            let mut setups = std::mem::take(&mut self.setups);
            setups.clear();
            setups.extend(
                fleet.setups(neighbours.hull.location).filter(|&setup| self.is_open(setup, opener)),
            );
            self.setups = setups;
            let offered = self.setups.len();
            if offered > MAX_SETUPS {
                let rate = |setup: &Setup| {
                    self.evaluator.charge(*setup, part) * share(task, setup.group_type, opener)
                };
                self.setups.sort_by_cached_key(|setup| rate(setup).to_bits());
                self.setups.truncate(MAX_SETUPS);
            }
            let mut work =
                2 * ALLOCATE + FIT * offered + (LOOKUP + TEST) * self.gather(opener, neighbours);
            let most = self.style.effort * self.look_at + 6 * self.opening.candidates.len();
            for &setup in &self.setups {
                work += self.opening.try_setup(
                    task,
                    (setup, self.evaluator.charge(setup, part)),
                    neighbours.hull,
                    most,
                );
            }
            budget.spend(work)?;
        }
        let Some((setup, group)) = self.opening.finish() else { return Ok(()) };
        // It is the opener's last chance, while the others could be served at a fair price later.
        let at_stake = task.needs.max_dual(opener);
        let others: f64 = group
            .items
            .iter()
            .filter(|&&item| item != opener)
            .map(|&item| task.estimated_dual(item))
            .sum();
        if self.evaluator.pays(setup, &group.items)
            && at_stake + others >= dual_fraction * self.evaluator.charge(setup, 1.0)
        {
            self.evaluator.open(setup, 1);
            self.plan.add_at(setup, group.items);
        } else {
            // Each keeps its turn until it has been near the end of such a group.
            let mut items = group.items;
            items.sort_unstable_by_key(|item| item.wrapping_sub(self.first));
            items[..items.len() / 4].iter().for_each(|&item| self.is_passed[item] = true);
        }
        Ok(())
    }

    fn is_open(&self, setup: Setup, opener: usize) -> bool {
        self.task.takes(setup.group_type, opener) && self.evaluator.room(setup) > 0
    }

    /// Lists the nearest unplaced items that fit beside the opener, the earliest first and worth
    /// a little more. Returns how many positions it looked at.
    fn gather(&mut self, opener: usize, neighbours: &Neighbours) -> usize {
        let (task, rule) = (self.task, self.task.rule);
        let positions = rule.position_count();
        let [far, near] = neighbours
            .positions_before()
            .map(|range| positions - range.end..positions - range.start);
        let mut candidates = std::mem::take(&mut self.opening.candidates);
        candidates.clear();
        let mut looked_at = 0;
        for (is_mirrored, ranges) in [(false, neighbours.positions_after()), (true, [near, far])] {
            let free = &mut self.free[usize::from(is_mirrored)];
            let (mut found, mut misses, mut shares) = (0, 0, 0.0);
            for range in ranges {
                let mut at = free.next(range.start);
                while at < range.end && misses < MISSES && (found < self.look_at || shares < 2.0) {
                    let item = rule.item_at(if is_mirrored { positions - 1 - at } else { at });
                    let taking = self
                        .setups
                        .iter()
                        .filter(|p| task.takes_beside(p.group_type, opener, item));
                    if self.plan.is_placed(item) {
                        free.strike(at);
                    } else if let Some(least) =
                        taking.map(|p| share(task, p.group_type, item)).reduce(f64::min)
                        && rule.extend(neighbours.hull, item).is_some()
                    {
                        let value = worth(task, item);
                        candidates.push(Prospect { item, value, appeal: value });
                        (found, shares) = (found + 1, shares + least);
                    } else {
                        misses += 1;
                    }
                    at = free.next(at + 1);
                }
            }
            looked_at += found + misses;
        }
        candidates.sort_unstable_by_key(|candidate| candidate.item.wrapping_sub(self.first));
        let premium = self.style.premium / candidates.len() as f64;
        for (rank, candidate) in candidates.iter_mut().rev().enumerate() {
            candidate.add_premium(task, premium * rank as f64);
            if !task.tuning().compares_costs {
                candidate.value = candidate.appeal;
            }
        }
        self.opening.candidates = candidates;
        looked_at
    }
}
