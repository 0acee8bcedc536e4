//! A task as the tree sees it. It is small, so the sets of its rule are listed.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::bounds::Parts;
use crate::task::{Setup, Task};
use crate::work::{FIT, LOOKUP};
use crate::{Budget, Stopped};

/// With more item types, or more entries in the listed sets, the root alone takes many seconds.
pub(crate) const MAX_TREE_TYPES: usize = 1000;
const MAX_MEMBERSHIPS: usize = 1_000_000;
/// Each node that merges two items copies the lists of conflicts that they are in.
const MAX_CONFLICTS: usize = 60_000;
/// The count in a subproblem says much if so many groups could hold all of its items.
const ROOMY: f64 = 2.0;

pub(super) struct TreeTask<'a> {
    pub task: Task<'a>,
    pub item_types: Vec<ItemType>,
    pub subproblems: Vec<Subproblem>,
    pub counters: Vec<Counter>,
    pub sites: Vec<Site>,
    /// The least cost of a group, for each group type.
    pub least_costs: Vec<u64>,
    pub is_uncapacitated: bool,
}

/// One row of the root's LP.
pub(super) struct ItemType {
    pub count: usize,
    pub load: Vec<u64>,
    pub penalty: Option<u64>,
    /// A guess at what one of the items adds to a plan's cost.
    pub fair_share: f64,
    /// Both ascending.
    pub subproblems: Vec<usize>,
    pub conflicts: Vec<usize>,
}

/// Item types that may share a group at a setup.
pub(super) struct Subproblem {
    pub setup: Setup,
    pub cost: u64,
    pub item_types: Vec<usize>,
    pub counters: Vec<usize>,
    pub site: Option<usize>,
}

/// A facility that costs something to open.
#[derive(Clone, Copy)]
pub(super) struct Site {
    pub cost: u64,
    /// Of its groups.
    pub counter: usize,
}

/// The number of groups in some subproblems. The tree branches on counters in this order.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Counter {
    Facility { facility: usize, max_groups: usize },
    Type(usize),
    All,
    TypeInPart(usize, usize),
    Location(usize),
    Subproblem(usize),
}

impl<'a> TreeTask<'a> {
    /// `None` if the task is too large.
    pub fn of(
        task: &Task<'a>,
        parts: &Parts,
        budget: &mut Budget,
    ) -> Result<Option<Self>, Stopped> {
        budget.spend(FIT * task.len())?;
        let types = task.item_types();
        if types.len() > MAX_TREE_TYPES {
            return Ok(None);
        }
        let firsts = Vec::from_iter((0..types.len()).map(|item_type| types.first(item_type)));
        let is_first = |item| types.first(types.of(item)) == item;
        let Some((setups, sets)) = task.listed_sets(is_first, MAX_MEMBERSHIPS, budget)? else {
            return Ok(None);
        };
        let subproblem = |(setup, set): (Setup, &[usize])| {
            let item_types = set.iter().map(|&item| types.of(item)).collect();
            Subproblem {
                setup,
                cost: task.fleet.cost(setup),
                item_types,
                counters: Vec::new(),
                site: None,
            }
        };
        let subproblems = setups.into_iter().zip(sets.iter()).map(subproblem).collect();

        let item_type = |(&first, &count): (&usize, &usize)| {
            let is_in_conflict = |&other: &usize| task.needs.conflict(first, firsts[other]);
            ItemType {
                count,
                load: task.needs.demand.iter().map(|demand| demand[first]).collect(),
                penalty: task.needs.penalty(first),
                fair_share: task.estimated_dual(first),
                subproblems: Vec::new(),
                conflicts: (0..if task.needs.conflicts_of(first).is_empty() {
                    0
                } else {
                    firsts.len()
                })
                    .filter(is_in_conflict)
                    .collect(),
            }
        };

        let mut model = Self {
            task: task.clone(),
            item_types: firsts.iter().zip(&types.counts).map(item_type).collect(),
            subproblems: undominated(task, subproblems, budget)?,
            counters: Vec::new(),
            sites: Vec::new(),
            least_costs: vec![u64::MAX; task.fleet.types.len()],
            is_uncapacitated: task.is_uncapacitated(),
        };
        if model.item_types.iter().map(|item_type| item_type.conflicts.len()).sum::<usize>()
            > MAX_CONFLICTS
        {
            return Ok(None);
        }
        model.index_subproblems();
        model.add_counters(task, parts);
        model.add_sites();
        Ok(Some(model))
    }

    fn index_subproblems(&mut self) {
        let mut crowd_shares = vec![f64::MAX; self.item_types.len()];
        for (index, subproblem) in self.subproblems.iter().enumerate() {
            let largest_set: usize = subproblem
                .item_types
                .iter()
                .map(|&item_type| self.item_types[item_type].count)
                .sum();
            for &item_type in &subproblem.item_types {
                self.item_types[item_type].subproblems.push(index);
                crowd_shares[item_type] =
                    crowd_shares[item_type].min(subproblem.cost as f64 / largest_set as f64);
            }
            let least = &mut self.least_costs[subproblem.setup.group_type];
            *least = subproblem.cost.min(*least);
        }
        for (item_type, share) in self
            .item_types
            .iter_mut()
            .zip(crowd_shares)
            .filter(|(item_type, _)| !item_type.subproblems.is_empty())
        {
            item_type.fair_share = item_type.fair_share.max(share);
        }
    }

    /// A counter is only worth a branch where its count, once whole, says more than the cost does.
    fn add_counters(&mut self, task: &Task, parts: &Parts) {
        let (fleet, mut known) = (&task.fleet, FxHashMap::default());
        let (has_types, has_dear_locations) =
            (fleet.types.len() > 1, fleet.locations.iter().any(|location| location.cost > 0));
        let counts_matter = has_types || (!task.needs.penalty.is_empty() && !has_dear_locations);
        for (index, subproblem) in self.subproblems.iter_mut().enumerate() {
            let (Setup { location, group_type }, part) =
                (subproblem.setup, parts.of[task.item_types().first(subproblem.item_types[0])]);
            let facilities = fleet.facilities_of(subproblem.setup).map(|facility| {
                Counter::Facility { facility, max_groups: fleet.facilities[facility].max_groups }
            });
            let is_roomy =
                fleet.types[group_type].capacity.iter().enumerate().all(|(resource, &capacity)| {
                    let load = |item_type: &ItemType| {
                        item_type.load[resource] as f64 * item_type.count as f64
                    };
                    subproblem
                        .item_types
                        .iter()
                        .map(|&item_type| load(&self.item_types[item_type]))
                        .sum::<f64>()
                        <= ROOMY * capacity as f64
                });
            let others = [
                has_types.then_some(Counter::Type(group_type)),
                counts_matter.then_some(Counter::All),
                (parts.count > 1 && !has_dear_locations)
                    .then_some(Counter::TypeInPart(group_type, part)),
                has_dear_locations.then_some(Counter::Location(location)),
                is_roomy.then_some(Counter::Subproblem(index)),
            ];
            for counter in facilities.chain(others.into_iter().flatten()) {
                subproblem.counters.push(*known.entry(counter).or_insert_with(|| {
                    self.counters.push(counter);
                    self.counters.len() - 1
                }));
            }
        }
    }

    fn add_sites(&mut self) {
        let (fleet, mut known) = (&self.task.fleet, FxHashMap::default());
        for (counter, counted) in self.counters.iter().enumerate() {
            if let Counter::Facility { facility, .. } = *counted
                && let cost @ 1.. = fleet.facilities[facility].opening_cost
            {
                known.insert(facility, self.sites.len());
                self.sites.push(Site { cost, counter });
            }
        }
        for subproblem in &mut self.subproblems {
            subproblem.site = fleet.site_at(subproblem.setup.location).map(|it| known[&it]);
        }
    }

    pub fn capacity(&self, group_type: usize) -> &[u64] {
        &self.task.fleet.types[group_type].capacity
    }

    /// The greatest cost below `end`, which is above zero, that a plan can have.
    pub fn cutoff(&self, end: u64) -> u64 {
        let (mut below, mut beyond) = (0, end);
        while below + 1 < beyond {
            let middle = below.midpoint(beyond);
            *if self.task.guide.totals.at_least(middle) < end { &mut below } else { &mut beyond } =
                middle;
        }
        below
    }
}

/// Leaves out the subproblems that are empty, or inside one that is as good in every other way.
fn undominated(
    task: &Task,
    mut subproblems: Vec<Subproblem>,
    budget: &mut Budget,
) -> Result<Vec<Subproblem>, Stopped> {
    subproblems.sort_by_key(|subproblem| (Reverse(subproblem.item_types.len()), subproblem.cost));
    let (mut kept, mut subproblems_of) =
        (Vec::<(Subproblem, _)>::new(), vec![Vec::new(); MAX_TREE_TYPES]);
    for subproblem in subproblems {
        let mut mask = [0_u64; MAX_TREE_TYPES.div_ceil(64)];
        subproblem
            .item_types
            .iter()
            .for_each(|&item_type| mask[item_type / 64] |= 1 << (item_type % 64));
        let Some(rivals) = subproblem
            .item_types
            .iter()
            .map(|&item_type| &subproblems_of[item_type])
            .min_by_key(|all| all.len())
        else {
            continue;
        };
        budget.spend(LOOKUP * (subproblem.item_types.len() + rivals.len()))?;
        let dominates = |&rival: &usize| {
            let (rival, holds) = &kept[rival];
            rival.setup.group_type == subproblem.setup.group_type
                && rival.cost <= subproblem.cost
                && mask
                    .iter()
                    .zip::<&[u64; MAX_TREE_TYPES.div_ceil(64)]>(holds)
                    .all(|(item_types, held)| item_types & !held == 0)
                && task
                    .fleet
                    .facilities_of(rival.setup)
                    .eq(task.fleet.facilities_of(subproblem.setup))
        };
        if !rivals.iter().any(dominates) {
            subproblem
                .item_types
                .iter()
                .for_each(|&item_type| subproblems_of[item_type].push(kept.len()));
            kept.push((subproblem, mask));
        }
    }
    Ok(kept.into_iter().map(|(subproblem, _)| subproblem).collect())
}
