//! Greedy steps that make groups alike: in load, in being used at all, and in their number of
//! items.

use std::cmp::Reverse;
use std::collections::binary_heap::PeekMut;
use std::collections::{BTreeSet, BinaryHeap};

use crate::task::{AnyRule, Categories, Hull, Partition, Rule, Task};

/// How many of the smallest groups an item tries, before those of its neighbours.
const SMALLEST_TRIED: usize = 8;
/// Where groups overlap in a chain, each pass moves items one group along it.
const PASSES: usize = 8;

/// Longest processing time first: each item, largest first, joins the lightest of `count` groups
/// that has fewer than `max_items`. Any items must be able to share, and there is room for all.
pub(crate) fn longest_first(demand: &[u64], count: usize, max_items: usize) -> Partition {
    let mut items = Vec::from_iter(0..demand.len());
    items.sort_by_key(|&item| Reverse(demand[item]));
    let count = count.min(items.len());
    let mut lightest = BinaryHeap::from_iter((0..count).map(|group| Reverse((0, 0, group))));
    let mut group_of = vec![0; demand.len()];
    for item in items {
        if let Some(mut top) = lightest.peek_mut() {
            let Reverse((load, size, group)) = *top;
            (group_of[item], *top) = (group, Reverse((load + demand[item], size + 1, group)));
            if size + 1 == max_items {
                PeekMut::pop(top);
            }
        }
    }
    Partition::labelled(group_of, count)
}

/// Gives each idle group the largest item of the heaviest group that has two. Any items must be
/// able to share.
pub(crate) fn leave_none_idle(plan: &mut Partition, demand: &[u64], count: usize) {
    let count = count.min(demand.len());
    if plan.count >= count {
        return;
    }
    let by_load = |items: &[usize]| {
        let mut items = items.to_vec();
        items.sort_by_key(|&item| demand[item]);
        (items.iter().map(|&item| demand[item]).sum::<u64>(), items)
    };
    let mut crowded: BinaryHeap<_> =
        plan.groups().iter().filter(|group| group.len() > 1).map(by_load).collect();
    while plan.count < count
        && let Some((load, mut items)) = crowded.pop()
        && let Some(largest) = items.pop()
    {
        plan.add([largest]);
        crowded.extend((items.len() > 1).then(|| (load - demand[largest], items)));
    }
}

/// Moves each item that `is_weightless` to a group with fewer items that can take it. No measure of
/// load sees these items, so they pile up otherwise.
pub(crate) fn spread_weightless(
    task: &Task,
    plan: &mut Partition,
    is_weightless: impl Fn(usize) -> bool,
) {
    let Task { rule, needs, fleet, .. } = task;
    let movable = (0..task.len()).filter(|&item| is_weightless(item) && plan.is_placed(item));
    let movable = Vec::from_iter(movable);
    if movable.is_empty() {
        return;
    }
    let host = |(group, items): (usize, &[usize])| {
        let (group_type, hull) = task.type_and_hull(plan, group, items);
        let room = |(demand, capacity): (&Vec<u64>, &u64)| {
            capacity - items.iter().map(|&item| demand[item]).sum::<u64>()
        };
        let mut categories = Categories::default();
        items.iter().for_each(|&item| categories.add(needs, item));
        Host {
            size: items.len(),
            hull,
            group_type,
            room: needs.demand.iter().zip(&fleet.types[group_type].capacity).map(room).collect(),
            categories,
        }
    };
    let mut hosts = Vec::from_iter(plan.groups().iter().enumerate().map(host));
    let mut by_size = BTreeSet::from_iter(hosts.iter().map(|host| host.size).zip(0_usize..));
    for _ in 0..PASSES {
        let mut has_moved = false;
        for &item in &movable {
            let from = plan.group_of[item];
            let with_hull = |to: usize| {
                let host = hosts.get(to).filter(|host| host.size + 1 < hosts[from].size)?;
                Some((to, host.hull_with(task, item)?))
            };
            let mut smallest = by_size.iter().take(SMALLEST_TRIED).map(|entry| entry.1);
            let nearby = || {
                let groups = some_neighbours(rule, item).map(|other| plan.group_of[other]);
                groups.filter_map(with_hull).min_by_key(|&(to, _)| hosts[to].size)
            };
            let Some((to, hull)) = smallest.find_map(with_hull).or_else(nearby) else { continue };
            for (resource, demand) in needs.demand.iter().enumerate() {
                hosts[from].room[resource] += demand[item];
                hosts[to].room[resource] -= demand[item];
            }
            for (group, size) in [(from, hosts[from].size - 1), (to, hosts[to].size + 1)] {
                by_size.remove(&(hosts[group].size, group));
                by_size.insert((size, group));
                hosts[group].size = size;
            }
            hosts[to].categories.add(needs, item);
            (hosts[to].hull, plan.group_of[item], has_moved) = (Some(hull), to, true);
        }
        if !has_moved {
            break;
        }
    }
}

/// A group that may take items. Its hull and categories still count those that have left.
struct Host {
    size: usize,
    hull: Option<Hull>,
    group_type: usize,
    room: Vec<u64>,
    categories: Categories,
}

impl Host {
    fn hull_with(&self, task: &Task, item: usize) -> Option<Hull> {
        let needs = task.needs;
        let fits = needs.demand.iter().zip(&self.room).all(|(demand, &room)| demand[item] <= room)
            && task.fleet.types[self.group_type].allows(needs, item)
            && self.categories.admits(needs, item);
        task.rule.extend(self.hull.filter(|_| fits)?, item)
    }
}

/// A few of the items that this one may share with, from all over each of its locations.
fn some_neighbours(rule: &AnyRule, item: usize) -> impl Iterator<Item = usize> {
    let locations = (0..rule.location_count(item)).map(move |index| rule.neighbours(item, index));
    let ranges = locations
        .flat_map(|neighbours| [neighbours.positions_before(), neighbours.positions_after()])
        .flatten();
    ranges
        .flat_map(|positions| positions.clone().step_by(positions.len() / 4 + 1))
        .map(|position| rule.item_at(position))
}
