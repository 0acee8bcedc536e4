//! The moves of the exchange search: what two groups can give each other.

use rand::RngExt;
use rand_pcg::Pcg64Mcg;

use super::packing::{Group, Packing};
use crate::task::{AnyRule, Hull, Rule, Task};

/// How many single items and pairs of a group a step chooses from.
const MAX_SINGLES: usize = 200;
const MAX_PAIRS: usize = 60;
/// A group up to this size is much freer without an item or two, so its hull is worked out anew.
const SMALL_GROUP: usize = 6;
const NONE: usize = usize::MAX;

/// Up to two items of a group.
#[derive(Clone, Copy)]
pub(super) struct Bundle {
    /// In the resource that bundles are matched by.
    pub demand: u64,
    items: [usize; 2],
    /// A hull around the group's other items, if it has any.
    rest: Option<Hull>,
}

impl Bundle {
    pub fn items(self) -> impl Iterator<Item = usize> {
        self.items.into_iter().filter(|&item| item != NONE)
    }

    #[inline]
    pub fn total(self, demand: &[u64]) -> f64 {
        self.items.map(|item| demand.get(item).map_or(0.0, |&d| d as i64 as f64)).iter().sum()
    }
}

/// Lists, by rising demand, bundles of `from`'s free items that might join `to`. Returns the work.
pub(super) fn list_bundles(
    packing: &Packing,
    [from, to]: [usize; 2],
    resource: usize,
    is_free: impl Fn(usize) -> bool,
    rng: &mut Pcg64Mcg,
    bundles: &mut Vec<Bundle>,
) -> usize {
    let (task, rule) = (&packing.task, packing.task.rule);
    let demand = &task.needs.demand[resource];
    let (from, to) = (&packing.groups[from], &packing.groups[to]);
    let firm_hull = to.hull.filter(|_| to.items.len() > SMALL_GROUP);
    let can_move = |&&item: &&usize| {
        is_free(item)
            && task.fleet.kinds[to.kind].allows(task.needs, item)
            && firm_hull.is_none_or(|hull| rule.extend(hull, item).is_some())
    };
    let bundle = |demand: u64, items: [usize; 2]| {
        let others = from.items.iter().copied().filter(|item| !items.contains(item));
        let rest = from.hull.and_then(|hull| {
            if from.items.len() > SMALL_GROUP { Some(hull) } else { tightened(rule, hull, others) }
        });
        Bundle { demand, items, rest }
    };
    // Of a large group, a run of items from a random start is choice enough.
    let (head, tail) = from.items.split_at(rng.random_range(0..=from.items.len()));
    bundles.clear();
    bundles.extend(
        tail.iter()
            .chain(head)
            .filter(can_move)
            .take(MAX_SINGLES)
            .map(|&item| bundle(demand[item], [item, NONE])),
    );
    let singles = bundles.len();
    let mut pair = |a: usize, b: usize| {
        let (a, b) = (bundles[a], bundles[b]);
        bundles.push(bundle(a.demand + b.demand, [a.items[0], b.items[0]]));
    };
    if singles * singles <= 2 * MAX_PAIRS {
        (0..singles).for_each(|a| (0..a).for_each(|b| pair(a, b)));
    } else {
        for _ in 0..MAX_PAIRS {
            let a = rng.random_range(1..singles);
            pair(a, rng.random_range(0..a));
        }
    }
    bundles.push(Bundle { demand: 0, items: [NONE; 2], rest: from.hull });
    bundles.sort_unstable_by_key(|bundle| bundle.demand);
    20 + 6 * from.items.len() + 45 * bundles.len()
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
    pub gets: Bundle,
    gives: Bundle,
    hull: Option<Hull>,
}

impl Trade {
    /// The trade, if the group can take in what it gets and is then no more than doubly full.
    pub fn new(packing: &Packing, group: usize, gives: Bundle, gets: Bundle) -> Option<Self> {
        let (Task { rule, needs, .. }, before) = (&packing.task, &packing.groups[group]);
        let limits = packing.load(group).iter().zip(packing.capacity(group));
        for (demand, (&load, capacity)) in needs.demand.iter().zip(limits) {
            let total = |bundle: Bundle| bundle.items().map(|item| demand[item]).sum::<u64>();
            (load - total(gives))
                .checked_add(total(gets))
                .filter(|&new| new <= load.max(2 * capacity))?;
        }
        let staying = || before.items.iter().copied().filter(|item| !gives.items.contains(item));
        if gets.items().any(|item| needs.clashes_with(item, staying())) {
            return None;
        }
        let join = |hull: Option<Hull>, item| match hull {
            Some(hull) => rule.extend(hull, item).map(Some),
            None if packing.task.is_uniform() => Some(Some(rule.home(item, 0).hull)),
            None => rule.restart(before.hull?, item).map(Some),
        };
        Some(Self { group, gets, gives, hull: gets.items().try_fold(gives.rest, join)? })
    }

    /// Returns the work.
    pub fn apply(self, packing: &mut Packing) -> usize {
        let staying = packing.groups[self.group]
            .items
            .iter()
            .copied()
            .filter(|item| !self.gives.items.contains(item));
        let items: Vec<usize> = staying.chain(self.gets.items()).collect();
        let hull =
            self.hull.and_then(|hull| tightened(packing.task.rule, hull, items.iter().copied()));
        let kind = packing.groups[self.group].kind;
        60 + 12 * packing.set(self.group, Group { items, hull, kind }).len()
    }
}
