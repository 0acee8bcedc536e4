//! A task as the tree sees it. It is small, so the sets of its rule are listed.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::bounds::Parts;
use crate::lists::Lists;
use crate::solver::Source;
use crate::task::{CountedPlan, Evaluator, Setup, Task};
use crate::work::FIT;
use crate::{Budget, Stopped};

/// With more item types, the root alone takes many seconds: with columns, and with counts.
pub(crate) const MAX_COLUMN_TYPES: usize = 1000;
pub(crate) const MAX_TREE_TYPES: usize = 20_000;
/// Likewise, with more entries in the listed sets.
const MAX_MEMBERSHIPS: usize = 1_000_000;
/// Each node that merges two items copies the lists of conflicts that they are in.
const MAX_CONFLICTS: usize = 60_000;
/// With more counts, rows over them take seconds, unless the mean item has at most so many.
const MAX_COUNTS: usize = 2500;
const FEW_CHOICES: usize = 50;
/// The count in a subproblem says much if so many groups could hold all of its items.
const ROOMY: f64 = 2.0;

pub(super) struct TreeTask<'a> {
    pub task: Task<'a>,
    pub item_types: Vec<ItemType>,
    pub subproblems: Vec<Subproblem>,
    /// The item types that may be left out.
    pub optional: Vec<usize>,
    pub counters: Vec<Counter>,
    /// The counts that each counter adds up, and the other way round.
    pub counts_of: Lists,
    pub counters_of: Lists,
    pub sites: Vec<Site>,
    /// The least cost of a group, for each group type.
    pub least_costs: Vec<u64>,
    pub is_uncapacitated: bool,
    /// Whether it is small enough for nodes with columns.
    pub has_columns: bool,
    pub has_capacity_rows: bool,
    pub has_count_lp: bool,
}

/// One row of the root's LP.
pub(super) struct ItemType {
    pub count: usize,
    pub load: Vec<u64>,
    /// The count of its pieces that are left out, if any may be.
    pub omission: Option<usize>,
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

    pub site: Option<usize>,
}

/// A facility that costs something to open.
#[derive(Clone, Copy)]
pub(super) struct Site {
    pub cost: u64,
    /// Of its groups.
    pub counter: usize,
}

/// A sum of counts, which the tree may branch on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Counter {
    Facility {
        facility: usize,
        max_groups: usize,
    },
    Type(usize),
    All,
    LeftOut,
    TypeInPart(usize, usize),
    Location(usize),
    /// The groups of a type that could hold an item type.
    TypeNear(usize, usize),
    /// A subproblem's count says much if it is roomy: if few groups could hold all of its items.
    Subproblem {
        index: usize,
        is_roomy: bool,
    },
    Omission(usize),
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
        // The count LP would not pay for sites, and the plans of a bulk task are not listed by item.
        let may_count = task.is_on(Source::CountLp)
            && !(task.is_bulk() || task.fleet.has_sites() || task.is_uncapacitated());
        let is_small = types.len() <= MAX_COLUMN_TYPES;
        if types.len() > MAX_TREE_TYPES || !(is_small || may_count) {
            return Ok(None);
        }
        let firsts = Vec::from_iter((0..types.len()).map(|item_type| types.first(item_type)));
        let is_first = |item| types.first(types.of(item)) == item;
        let Some((setups, sets)) = task.listed_sets(is_first, MAX_MEMBERSHIPS, budget)? else {
            return Ok(None);
        };
        let (setups, sets) = task.undominated(&setups, &sets, budget)?;
        let subproblem = |(setup, set): (Setup, &[usize])| {
            let item_types = set.iter().map(|&item| types.of(item)).collect();
            Subproblem { setup, cost: task.fleet.cost(setup), item_types, site: None }
        };
        let subproblems = Vec::from_iter(setups.into_iter().zip(sets.iter()).map(subproblem));

        let item_type = |(&first, &count): (&usize, &usize)| {
            let is_in_conflict = |&other: &usize| task.needs.conflict(first, firsts[other]);
            ItemType {
                count,
                load: task.needs.demand.iter().map(|demand| demand[first]).collect(),
                omission: None,
                fair_share: task.estimated_dual(first),
                subproblems: Vec::new(),
                conflicts: (0..if !is_small || task.needs.conflicts_of(first).is_empty() {
                    0
                } else {
                    firsts.len()
                })
                    .filter(is_in_conflict)
                    .collect(),
            }
        };

        let item_types = Vec::from_iter(firsts.iter().zip(&types.counts).map(item_type));

        let optional = Vec::from_iter(
            (0..firsts.len()).filter(|&it| task.needs.penalty(firsts[it]).is_some()),
        );
        let (counts, memberships) =
            (subproblems.len() + optional.len(), subproblems.iter().map(|it| it.item_types.len()));
        // A single count gains nothing from them, as the bound is rounded up anyway.
        let has_capacity_rows = counts > 1
            && (counts <= MAX_COUNTS || memberships.sum::<usize>() <= FEW_CHOICES * types.len())
            && !task.is_uncapacitated()
            && task.is_on(Source::CapacityRows);
        let mut model = Self {
            task: task.clone(),
            has_columns: is_small
                && item_types.iter().map(|it| it.conflicts.len()).sum::<usize>() <= MAX_CONFLICTS,
            has_capacity_rows,
            has_count_lp: has_capacity_rows && may_count,
            item_types,
            subproblems,
            optional,
            counters: Vec::new(),
            counts_of: Lists::new(),
            counters_of: Lists::new(),
            sites: Vec::new(),
            least_costs: vec![u64::MAX; task.fleet.types.len()],
            is_uncapacitated: task.is_uncapacitated(),
        };
        if !(model.has_columns || model.has_count_lp) {
            return Ok(None);
        }
        for (&item_type, count) in model.optional.iter().zip(model.subproblems.len()..) {
            model.item_types[item_type].omission = Some(count);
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
        let (fleet, mut known, mut sums) = (&task.fleet, FxHashMap::default(), Vec::new());
        let mut add = |counter: Counter, count: usize| {
            let new = || {
                sums.push((counter, Vec::new()));
                sums.len() - 1
            };
            let index = *known.entry(counter).or_insert_with(new);
            sums[index].1.push(count);
        };
        let (has_types, has_dear_locations) =
            (fleet.types.len() > 1, fleet.locations.iter().any(|location| location.cost > 0));
        // A cover by sets of all prices can trade one for two at nearly no cost.
        let counts_all =
            !task.is_uniform() && (has_types || !(has_dear_locations && self.is_uncapacitated));
        for (index, subproblem) in self.subproblems.iter().enumerate() {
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
                counts_all.then_some(Counter::All),
                (parts.count > 1 && !has_dear_locations)
                    .then_some(Counter::TypeInPart(group_type, part)),
                has_dear_locations.then_some(Counter::Location(location)),
                Some(Counter::Subproblem { index, is_roomy }),
            ];
            facilities.chain(others.into_iter().flatten()).for_each(|it| add(it, index));
            for &item_type in subproblem.item_types.iter().filter(|_| self.has_count_lp) {
                add(Counter::TypeNear(group_type, item_type), index);
            }
        }
        for count in self.subproblems.len()..self.counts() {
            [Counter::LeftOut, Counter::Omission(count)].into_iter().for_each(|it| add(it, count));
        }
        let mut seen = FxHashSet::default();
        sums.retain(|(counter, counts)| {
            !matches!(counter, Counter::TypeNear(..))
                || (counts.len() > 1 && seen.insert(counts.clone()))
        });
        self.counts_of = sums.iter().map(|sum| sum.1.iter().copied()).collect();
        self.counters_of = self.counts_of.transposed(self.counts());
        self.counters = sums.into_iter().map(|sum| sum.0).collect();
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

    /// A plan has a *count* for each subproblem, of its groups, and then for each optional item
    /// type, of the pieces left out.
    pub fn counts(&self) -> usize {
        self.subproblems.len() + self.optional.len()
    }

    /// The item type that a count leaves out, if it is not one of groups.
    pub fn omitted(&self, count: usize) -> Option<usize> {
        Some(self.optional[count.checked_sub(self.subproblems.len())?])
    }

    /// Of each group or piece that is counted.
    pub fn cost(&self, count: usize) -> u64 {
        match self.omitted(count) {
            Some(item_type) => self.task.needs.penalty[self.task.item_types().first(item_type)],
            None => self.subproblems[count].cost,
        }
    }

    /// The cost that is 1 to the LPs.
    pub fn unit(&self) -> f64 {
        let dearest =
            |counts: usize| (0..counts).map(|it| self.cost(it)).max().filter(|&it| it > 0);
        dearest(self.subproblems.len()).or(dearest(self.counts())).unwrap_or(1) as f64
    }

    /// What a certificate's bound proves of a node. Plans above the cutoff may hold groups that
    /// pricing leaves out, so it proves no more than that they are above it.
    pub fn proved(&self, bound: u64, cutoff: u64) -> u64 {
        self.task.guide.totals.at_least(bound.min(cutoff + 1))
    }

    /// The most groups that so much money buys.
    pub fn most_groups(&self, money: u64) -> u64 {
        let cheapest = self.least_costs.iter().copied().min().unwrap_or(0);
        money.checked_div(cheapest).unwrap_or(u64::MAX).min(self.task.needs.pieces() as u64)
    }

    pub fn capacity(&self, group_type: usize) -> &[u64] {
        &self.task.fleet.types[group_type].capacity
    }

    /// Whether a plan keeps to the facilities' limits and to the cutoff.
    pub fn is_within(&self, plan: &CountedPlan, cutoff: u64) -> bool {
        let evaluator = Evaluator::of_counts(&self.task, plan);
        evaluator.has_room() && evaluator.objective() <= cutoff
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
