//! Tries every way to put the items, largest first, into a given number of groups. Exponential, so
//! it runs on small problems under a limit on work; it closes the gaps that the LP leaves there.

use std::cmp::Reverse;

use crate::instance::{Instance, Partition};
use crate::rules::Rule;
use crate::{Budget, Stopped};

/// The most items for which it is worth a try. It also bounds the depth of the recursion.
const MAX_ITEMS: usize = 60;
const FIRST_WORK: u64 = 2_000_000;

/// When to try: each time a lane's work has doubled, for a fixed part of that work.
pub(crate) struct Exhaustion {
    due: u64,
}

impl Exhaustion {
    pub fn new(items: usize) -> Self {
        Self { due: if items <= MAX_ITEMS { 0 } else { u64::MAX } }
    }

    pub fn run_if_due(
        &mut self,
        budget: &mut Budget,
        task: impl FnOnce(&mut Budget) -> Result<(), Stopped>,
    ) -> Result<(), Stopped> {
        if budget.spent() >= self.due {
            budget.capped(FIRST_WORK.max(budget.spent() / 2), task)?;
            self.due = 2 * budget.spent();
        }
        Ok(())
    }
}

/// A plan of at most `groups` groups, or `None` if there is none.
pub(crate) fn exhaustive<R: Rule>(
    instance: Instance<R>,
    groups: usize,
    budget: &mut Budget,
) -> Result<Option<Partition>, Stopped> {
    let mut items: Vec<usize> = (0..instance.len()).collect();
    items.sort_by_key(|&item| (Reverse(instance.demand[item]), item));
    let total: u128 = instance.demand.iter().map(|&demand| u128::from(demand)).sum();
    let Some(spare) = (groups as u128 * u128::from(instance.capacity)).checked_sub(total) else {
        return Ok(None);
    };
    let smallest = instance.demand.iter().copied().min().unwrap_or(0);
    let all_share = instance.max_items == usize::MAX && instance.rule.hull(&items).is_some();
    let groups = vec![(instance.capacity, Vec::new()); groups];
    Tree { instance, items, smallest, all_share, groups, budget }.place(0, 0, spare)
}

struct Tree<'a, 'b, R> {
    instance: Instance<'a, R>,
    items: Vec<usize>,
    smallest: u64,
    /// Whether a group's room is all that matters about it.
    all_share: bool,
    /// Each group's room and items.
    groups: Vec<(u64, Vec<usize>)>,
    budget: &'a mut Budget<'b>,
}

impl<R: Rule> Tree<'_, '_, R> {
    /// Places the items from `depth` on. The one before went to `last`; `spare` room may go unused.
    fn place(
        &mut self,
        depth: usize,
        last: usize,
        spare: u128,
    ) -> Result<Option<Partition>, Stopped> {
        let Some(&item) = self.items.get(depth) else {
            let groups = self.groups.iter().map(|group| &group.1[..]);
            return Ok(Some(Partition::of(self.items.len(), groups)));
        };
        self.budget.spend(20 + 8 * self.groups.len())?;
        let demand = self.instance.demand[item];
        let follows_twin = depth > 0 && self.instance.are_twins(self.items[depth - 1], item);
        let first = if follows_twin { last } else { 0 };
        for index in first..self.groups.len() {
            let (room, size) = (self.groups[index].0, self.groups[index].1.len());
            let repeats =
                self.all_share && self.groups[first..index].iter().any(|group| group.0 == room);
            if room < demand || size == self.instance.max_items || repeats {
                continue;
            }
            let wasted = if room - demand < self.smallest { room - demand } else { 0 };
            self.groups[index].0 -= demand;
            self.groups[index].1.push(item);
            if let Some(spare) = spare.checked_sub(wasted.into())
                && self.can_share(index)?
                && let Some(plan) = self.place(depth + 1, index, spare)?
            {
                return Ok(Some(plan));
            }
            self.groups[index].0 = room;
            self.groups[index].1.pop();
            // Empty groups are all alike.
            if size == 0 {
                break;
            }
        }
        Ok(None)
    }

    fn can_share(&mut self, index: usize) -> Result<bool, Stopped> {
        if self.all_share {
            return Ok(true);
        }
        let items = &self.groups[index].1;
        self.budget.spend((40 + 15 * items.len()) * self.instance.rule.home_count(items[0]))?;
        Ok(self.instance.rule.hull(items).is_some())
    }
}
