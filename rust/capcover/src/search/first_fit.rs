//! The plan that every solve can fall back on: first fit, a group at a time, in O(n log n).
//!
//! Each group opens for the next item left, and takes every later neighbour that still fits.
//! Equally urgent items come largest first, so for bins this is first-fit decreasing. A tree of the
//! least demands skips the items that are too large. Where items have quantities, each group is
//! repeated while they last, so the time does not grow with them. Nothing here can be stopped.

use std::ops::{Range, RangeInclusive};

use super::opening::share;
use crate::task::{
    Batch, Categories, CountedPlan, Evaluator, Neighbours, Partition, Rule, Setup, Task,
};

/// How many items that are small enough, but cannot join, end the filling of a group; fewer in a
/// large problem, where they take most of the time.
const MISSES: RangeInclusive<usize> = 6..=64;
const MISSES_TIMES_ITEMS: usize = 6_000_000;

/// With limited stock, it may leave out items that must be served.
pub(crate) fn first_fit(task: &Task) -> Partition {
    complete(task, Partition::unplaced(task.len()))
}

/// Adds the items that a plan has not placed, in new groups that pay for themselves.
pub(crate) fn complete(task: &Task, mut plan: Partition) -> Partition {
    let left = Vec::from_iter((0..task.len()).map(|item| usize::from(!plan.is_placed(item))));
    if left.contains(&1) {
        let evaluator = Evaluator::of(task, &plan);
        fill_groups(task, left, evaluator, |setup, items, _| {
            plan.add_at(setup, items.iter().copied())
        });
    }
    plan
}

/// Likewise, for a plan by counts.
pub(crate) fn complete_by_count(task: &Task, plan: CountedPlan) -> CountedPlan {
    let (types, evaluator) = (task.item_types(), Evaluator::of_counts(task, &plan));
    let (mut batches, mut left) = (plan.batches, vec![0; task.len()]);
    (0..types.len()).for_each(|it| left[types.first(it)] = plan.left[it]);
    fill_groups(task, left, evaluator, |setup, items, times| {
        batches.push(Batch { setup, pattern: types.pattern(items.iter().copied()), times });
    });
    CountedPlan::new(task, batches)
}

/// Places the pieces that are `left` of each item. Calls `add` with each group and how often it is
/// used.
fn fill_groups(
    task: &Task,
    mut left: Vec<usize>,
    mut evaluator: Evaluator,
    mut add: impl FnMut(Setup, &[usize], usize),
) {
    let (mut waiting, mut group) = (Waiting::new(task), Vec::new());
    for opener in 0..task.len() {
        while left[opener] > 0
            && let Some((neighbours, setup)) = best_opening(task, opener, &evaluator)
        {
            group.clear();
            waiting.fill(opener, &neighbours, setup, &mut left, &mut group);
            group.sort_unstable();
            let more = group.chunk_by(|a, b| a == b).map(|same| left[same[0]] / same.len());
            let more = more.fold(evaluator.room(setup) - 1, usize::min);
            group.iter().for_each(|&item| left[item] -= more);
            if evaluator.pays(setup, &group) {
                evaluator.open(setup, 1 + more);
                add(setup, &group, 1 + more);
            }
        }
    }
}

/// The setup with room at which the opener would bear the least part of the cost.
fn best_opening(task: &Task, opener: usize, evaluator: &Evaluator) -> Option<(Neighbours, Setup)> {
    let Task { rule, fleet, .. } = task;
    let openings = (0..rule.location_count(opener)).flat_map(|index| {
        let neighbours = rule.neighbours(opener, index);
        let least_share = 1.0 / rule.largest_set(&neighbours) as f64;
        let setups = fleet.setups(neighbours.hull.location);
        let open = setups
            .filter(|&setup| task.takes(setup.group_type, opener) && evaluator.room(setup) > 0);
        open.map(move |setup| {
            (
                evaluator.charge(setup, 0.0)
                    * (share(task, setup.group_type, opener) + least_share),
                index,
                setup,
            )
        })
    });
    let (_, index, setup) = openings.min_by(|a, b| a.0.total_cmp(&b.0))?;
    Some((rule.neighbours(opener, index), setup))
}

/// The positions as runs of equal items, under a binary tree of the least demands of the runs that
/// are left.
struct Waiting<'a, 'b> {
    task: &'b Task<'a>,
    /// Each run's positions that may still hold a free item.
    runs: Vec<Range<usize>>,
    /// Each position's run.
    run_of: Vec<u32>,
    leaves: usize,
    /// For each node, one demand for each resource. Node 1 is the root.
    least: Vec<u64>,
    room: Vec<u64>,
}

impl<'a, 'b> Waiting<'a, 'b> {
    fn new(task: &'b Task<'a>) -> Self {
        let (rule, resources) = (task.rule, task.needs.resources());
        let (mut runs, mut run_of) =
            (Vec::<Range<usize>>::new(), Vec::with_capacity(rule.position_count()));
        for position in 0..rule.position_count() {
            match runs.last_mut() {
                Some(run) if task.are_alike(rule.item_at(position - 1), rule.item_at(position)) => {
                    run.end += 1
                }
                _ => runs.push(position..position + 1),
            }
            run_of.push(runs.len() as u32 - 1);
        }
        let leaves = runs.len().next_power_of_two();
        let mut least = vec![u64::MAX; 2 * leaves * resources];
        for (leaf, run) in least[leaves * resources..].chunks_mut(resources).zip(&runs) {
            let item = rule.item_at(run.start);
            leaf.iter_mut()
                .zip(&task.needs.demand)
                .for_each(|(least, demand)| *least = demand[item]);
        }
        let mut waiting = Self { task, runs, run_of, leaves, least, room: Vec::new() };
        (1..leaves).rev().for_each(|node| _ = waiting.refresh(node));
        waiting
    }

    /// Lists the opener and the items that join it in `group`, and takes them off what is `left`.
    fn fill(
        &mut self,
        opener: usize,
        neighbours: &Neighbours,
        setup: Setup,
        left: &mut [usize],
        group: &mut Vec<usize>,
    ) {
        let (Task { rule, needs, .. }, group_type) =
            (self.task, &self.task.fleet.types[setup.group_type]);
        let (mut hull, mut categories, mut misses) = (neighbours.hull, Categories::default(), 0);
        let mut take = |item: usize, room: &mut [u64], categories: &mut Categories| {
            room.iter_mut().zip(&needs.demand).for_each(|(room, demand)| *room -= demand[item]);
            categories.add(needs, item);
            group.push(item);
        };
        let most_misses = (MISSES_TIMES_ITEMS / left.len()).clamp(*MISSES.start(), *MISSES.end());
        self.room.clone_from(&group_type.capacity);
        take(opener, &mut self.room, &mut categories);
        left[opener] -= 1;
        for positions in
            neighbours.positions_after().into_iter().chain(neighbours.positions_before())
        {
            if positions.is_empty() {
                continue;
            }
            let (mut from, end) = (
                self.run_of[positions.start] as usize,
                self.run_of[positions.end - 1] as usize + 1,
            );
            while misses < most_misses
                && let Some(run) = self.next_small_enough(from..end)
            {
                let item = rule.item_at(self.runs[run].start);
                from = run;
                if left[item] == 0 {
                    self.strike_first(run);
                } else if let Some(wider) = rule.extend(hull, item)
                    && group_type.allows(needs, item)
                    && categories.admits(needs, item)
                {
                    take(item, &mut self.room, &mut categories);
                    (hull, left[item]) = (wider, left[item] - 1);
                    if left[item] == 0 {
                        self.strike_first(run);
                    }
                } else {
                    (from, misses) = (run + 1, misses + 1);
                }
            }
        }
    }

    /// The first of these runs whose items fit the room.
    fn next_small_enough(&self, runs: Range<usize>) -> Option<usize> {
        let (resources, height) = (self.room.len(), self.leaves.ilog2());
        let mut node = self.leaves + runs.start;
        // One resource needs three steps a level at most. With several, a node's least demands may
        // be those of different items, and lead nowhere.
        for _ in 0..3 * (height as usize + 1) * resources {
            if node >= 2 * self.leaves || node << (height - node.ilog2()) >= self.leaves + runs.end
            {
                return None;
            }
            let least = &self.least[node * resources..][..resources];
            if least.iter().zip(&self.room).any(|(least, room)| least > room) {
                node = Some((node + 1) >> node.trailing_ones()).filter(|&next| next > 1)?;
            } else if node < self.leaves {
                node *= 2;
            } else {
                return Some(node - self.leaves);
            }
        }
        None
    }

    fn strike_first(&mut self, run: usize) {
        self.runs[run].start += 1;
        if self.runs[run].is_empty() {
            let (mut node, resources) = (self.leaves + run, self.room.len());
            self.least[node * resources..][..resources].fill(u64::MAX);
            while node > 1 && self.refresh(node / 2) {
                node /= 2;
            }
        }
    }

    /// Recomputes a node from its children. Returns whether it changed.
    fn refresh(&mut self, node: usize) -> bool {
        let (resources, mut has_changed) = (self.task.needs.resources(), false);
        for resource in 0..resources {
            let at = |node: usize| node * resources + resource;
            let least = self.least[at(2 * node)].min(self.least[at(2 * node + 1)]);
            has_changed |= std::mem::replace(&mut self.least[at(node)], least) != least;
        }
        has_changed
    }
}
