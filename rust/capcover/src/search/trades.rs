//! The moves of the exchange search: what two groups can give each other.

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::solution::{OpenGroup, Solution};
use crate::task::{AnyRule, Hull, Rule, Task};
use crate::work::{ALLOCATE, FIT, LOOKUP, READ, SORT, TEST};

/// How many single items and pairs of a group a step chooses from.
const MAX_SINGLES: usize = 200;
const MAX_PAIRS: usize = 60;
/// A group up to this size is much freer without an item or two, so its hull is worked out anew.
const SMALL_GROUP: usize = 6;
const NONE: usize = usize::MAX;

/// Up to two items of a group.
#[derive(Clone, Copy)]
pub(super) struct Parcel {
    /// In the resource that parcels are matched by.
    pub demand: u64,
    items: [usize; 2],
    /// A hull around the group's other items, if it has any.
    rest: Option<Hull>,
}

impl Parcel {
    pub fn items(self) -> impl Iterator<Item = usize> {
        self.items.into_iter().filter(|&item| item != NONE)
    }

    #[inline]
    pub fn total(self, demand: &[u64]) -> f64 {
        self.items.map(|item| demand.get(item).map_or(0.0, |&d| d as i64 as f64)).iter().sum()
    }
}

/// Lists, by rising demand, parcels of `from`'s free items that might join `to`. Returns the work.
pub(super) fn list_parcels(
    solution: &Solution,
    [from, to]: [usize; 2],
    resource: usize,
    is_free: impl Fn(usize) -> bool,
    rng: &mut Pcg64Mcg,
    parcels: &mut Vec<Parcel>,
) -> usize {
    let (task, rule) = (&solution.task, solution.task.rule);
    let demand = &task.needs.demand[resource];
    let (from, to) = (&solution.groups[from], &solution.groups[to]);
    let firm_hull = to.hull.filter(|_| to.items.len() > SMALL_GROUP);
    let can_move = |&&item: &&usize| {
        is_free(item)
            && task.fleet.types[to.group_type].allows(task.needs, item)
            && firm_hull.is_none_or(|hull| rule.extend(hull, item).is_some())
    };
    let parcel = |demand: u64, items: [usize; 2]| {
        let others = from.items.iter().copied().filter(|item| !items.contains(item));
        let rest = from.hull.and_then(|hull| {
            if from.items.len() > SMALL_GROUP { Some(hull) } else { tightened(rule, hull, others) }
        });
        Parcel { demand, items, rest }
    };
    // Of a large group, a run of items from a random start is choice enough.
    let (head, tail) = from.items.split_at(rng.random_range(0..=from.items.len()));
    parcels.clear();
    parcels.extend(
        tail.iter()
            .chain(head)
            .filter(can_move)
            .take(MAX_SINGLES)
            .map(|&item| parcel(demand[item], [item, NONE])),
    );
    let singles = parcels.len();
    let mut pair = |a: usize, b: usize| {
        let (a, b) = (parcels[a], parcels[b]);
        parcels.push(parcel(a.demand + b.demand, [a.items[0], b.items[0]]));
    };
    if singles * singles <= 2 * MAX_PAIRS {
        (0..singles).for_each(|a| (0..a).for_each(|b| pair(a, b)));
    } else {
        for _ in 0..MAX_PAIRS {
            let a = rng.random_range(1..singles);
            pair(a, rng.random_range(0..a));
        }
    }
    parcels.push(Parcel { demand: 0, items: [NONE; 2], rest: from.hull });
    parcels.sort_unstable_by_key(|parcel| parcel.demand);
    FIT + (READ + TEST) * from.items.len() + (SORT + TEST) * parcels.len()
}

/// A hull that is no looser than `loose`, around items that are in it. `None` if there are none.
fn tightened(rule: &AnyRule, loose: Hull, mut items: impl Iterator<Item = usize>) -> Option<Hull> {
    let alone = rule.restart(loose, items.next()?);
    Some(
        alone
            .and_then(|alone| items.try_fold(alone, |hull, item| rule.extend(hull, item)))
            .unwrap_or(loose),
    )
}

/// One group's side of an exchange.
#[derive(Clone, Copy)]
pub(super) struct Trade {
    pub group: usize,
    pub gets: Parcel,
    gives: Parcel,
    hull: Option<Hull>,
}

impl Trade {
    /// The trade, if the group can take in what it gets and is then no more than doubly full.
    pub fn new(solution: &Solution, group: usize, gives: Parcel, gets: Parcel) -> Option<Self> {
        let (Task { rule, needs, .. }, before) = (&solution.task, &solution.groups[group]);
        let limits = solution.load(group).iter().zip(solution.capacity(group));
        for (demand, (&load, capacity)) in needs.demand.iter().zip(limits) {
            let total = |parcel: Parcel| parcel.items().map(|item| demand[item]).sum::<u64>();
            (load - total(gives))
                .checked_add(total(gets))
                .filter(|&new| new <= load.max(2 * capacity))?;
        }
        let staying = || before.items.iter().copied().filter(|item| !gives.items.contains(item));
        if gets.items().any(|item| needs.conflicts_with(item, staying())) {
            return None;
        }
        let join = |hull: Option<Hull>, item| match hull {
            Some(hull) => rule.extend(hull, item).map(Some),
            None if solution.task.is_uniform() => Some(Some(rule.neighbours(item, 0).hull)),
            None => rule.restart(before.hull?, item).map(Some),
        };
        Some(Self { group, gets, gives, hull: gets.items().try_fold(gives.rest, join)? })
    }

    /// Returns the work.
    pub fn apply(self, solution: &mut Solution) -> usize {
        let staying = solution.groups[self.group]
            .items
            .iter()
            .copied()
            .filter(|item| !self.gives.items.contains(item));
        let items: Vec<usize> = staying.chain(self.gets.items()).collect();
        let hull =
            self.hull.and_then(|hull| tightened(solution.task.rule, hull, items.iter().copied()));
        let group_type = solution.groups[self.group].group_type;
        ALLOCATE + LOOKUP * solution.set(self.group, OpenGroup { items, hull, group_type }).len()
    }
}
