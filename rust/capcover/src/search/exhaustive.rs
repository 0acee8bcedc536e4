//! Tries every way to put the items, largest first, into a given number of groups. Exponential, so
//! it runs on small problems under a limit on work; it closes the gaps that the LP leaves there.

use std::cmp::Reverse;

use crate::instance::{Instance, Partition};
use crate::rules::Rule;
use crate::{Budget, Stopped};

/// The most items for which it is worth a try. It also bounds the depth of the recursion.
pub(crate) const MAX_EXHAUSTIVE_ITEMS: usize = 60;

pub(crate) enum Verdict {
    Found(Partition),
    Impossible,
    Unknown,
}

pub(crate) fn exhaustive<R: Rule>(
    instance: Instance<R>,
    groups: usize,
    max_work: u64,
    budget: &mut Budget,
) -> Result<Verdict, Stopped> {
    let mut items: Vec<usize> = (0..instance.len()).collect();
    items.sort_by_key(|&item| (Reverse(instance.demand[item]), instance.rule.freedom(item)));
    let total: u128 = instance.demand.iter().map(|&demand| u128::from(demand)).sum();
    let Some(spare) = (groups as u128 * u128::from(instance.capacity)).checked_sub(total) else {
        return Ok(Verdict::Impossible);
    };
    let smallest = instance.demand.iter().copied().min().unwrap_or(0);
    let all_share = instance.max_items == usize::MAX && instance.rule.hull(&items).is_some();
    let give_up = budget.spent() + max_work;
    let groups = vec![(instance.capacity, Vec::new()); groups];
    Tree { instance, items, smallest, all_share, groups, give_up, budget }.place(0, 0, spare)
}

struct Tree<'a, 'b, R> {
    instance: Instance<'a, R>,
    items: Vec<usize>,
    smallest: u64,
    /// Whether a group's room is all that matters about it.
    all_share: bool,
    /// Each group's room and items.
    groups: Vec<(u64, Vec<usize>)>,
    give_up: u64,
    budget: &'a mut Budget<'b>,
}

impl<R: Rule> Tree<'_, '_, R> {
    /// Places the items from `depth` on. The one before went to `last`; `spare` room may go unused.
    fn place(&mut self, depth: usize, last: usize, spare: u128) -> Result<Verdict, Stopped> {
        let Some(&item) = self.items.get(depth) else {
            let groups = self.groups.iter().map(|group| &group.1[..]);
            return Ok(Verdict::Found(Partition::of(self.items.len(), groups)));
        };
        self.budget.spend(20 + 8 * self.groups.len())?;
        if self.budget.spent() > self.give_up {
            return Ok(Verdict::Unknown);
        }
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
            {
                match self.place(depth + 1, index, spare)? {
                    Verdict::Impossible => {}
                    verdict => return Ok(verdict),
                }
            }
            self.groups[index].0 = room;
            self.groups[index].1.pop();
            // Empty groups are all alike.
            if size == 0 {
                break;
            }
        }
        Ok(Verdict::Impossible)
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
