//! Tries every way to put the items, largest first, into groups within a given cost. Exponential,
//! so it runs on small problems under a limit on work; it closes the gaps that the LP leaves there.

use crate::task::{Evaluator, Partition, Rule, Setup, Task};
use crate::work::{ALLOCATE, FIT, TEST};
use crate::{Budget, Stopped};

/// The most items for which it is worth a try. It also bounds the depth of the recursion.
pub(crate) const MAX_EXHAUSTIVE_ITEMS: usize = 60;

/// A plan that costs at most `most`, or `None` if there is none.
pub(crate) fn exhaustive(
    task: &Task,
    most: u64,
    budget: &mut Budget,
) -> Result<Option<Partition>, Stopped> {
    let mut items: Vec<usize> = (0..task.len()).collect();
    items.sort_by(|&a, &b| task.estimated_dual(b).total_cmp(&task.estimated_dual(a)));
    let (demand, capacity) = (&task.needs.demand[0], task.fleet.largest(0));
    let affordable = most.checked_div(task.fleet.least_cost()).unwrap_or(u64::MAX);
    let groups = task.fleet.most_groups().min(affordable as usize);
    let needed = items.iter().filter(|&&item| task.needs.penalty(item).is_none());
    let total: u128 = needed.map(|&item| u128::from(demand[item])).sum();
    let Some(spare) = (groups as u128 * u128::from(capacity)).checked_sub(total) else {
        return Ok(None);
    };
    let smallest = demand.iter().copied().min().unwrap_or(0);
    let is_plain = task.plain().is_some_and(|plain| plain.max_items == usize::MAX);
    let all_share = is_plain && task.rule.hull(&items).is_some();
    let groups = vec![Bin { room: capacity, cost: 0, items: Vec::new() }; groups.min(items.len())];
    Enumeration { task, items, smallest, all_share, groups, budget }.place(0, 0, spare, most)
}

#[derive(Clone)]
struct Bin {
    /// Of the first resource, in the largest group type.
    room: u64,
    /// Of its cheapest setup, whatever the stock.
    cost: u64,
    items: Vec<usize>,
}

struct Enumeration<'a, 'b, 'c> {
    task: &'a Task<'c>,
    items: Vec<usize>,
    smallest: u64,
    /// Whether a group's room is all that matters about it.
    all_share: bool,
    groups: Vec<Bin>,
    budget: &'a mut Budget<'b>,
}

impl Enumeration<'_, '_, '_> {
    /// Places the items from `depth` on. The one before went to the group `last`, or past the last
    /// if it was left out. `spare` room may go unused, and `slack` may still be spent.
    fn place(
        &mut self,
        depth: usize,
        last: usize,
        spare: u128,
        slack: u64,
    ) -> Result<Option<Partition>, Stopped> {
        let Some(&item) = self.items.get(depth) else { return self.finish(slack) };
        self.budget.spend(FIT + 2 * TEST * self.groups.len())?;
        let demand = self.task.needs.demand[0][item];
        let follows_its_like = depth > 0 && self.task.are_alike(self.items[depth - 1], item);
        let first = if follows_its_like { last } else { 0 };
        for index in first..self.groups.len() {
            let Bin { room, cost, .. } = self.groups[index];
            let is_new = self.groups[index].items.is_empty();
            let repeats = self.all_share
                && !is_new
                && self.groups[first..index].iter().any(|group| group.room == room);
            if room < demand || repeats {
                continue;
            }
            let wasted = if room - demand < self.smallest { room - demand } else { 0 };
            self.groups[index].room -= demand;
            self.groups[index].items.push(item);
            if let Some(spare) = spare.checked_sub(wasted.into())
                && let Some(dearer) = self.least_cost(index)?
                && let Some(slack) = slack.checked_sub(dearer - cost)
            {
                self.groups[index].cost = dearer;
                if let Some(plan) = self.place(depth + 1, index, spare, slack)? {
                    return Ok(Some(plan));
                }
            }
            (self.groups[index].room, self.groups[index].cost) = (room, cost);
            self.groups[index].items.pop();
            // Empty groups are all alike.
            if is_new {
                break;
            }
        }
        match self.task.needs.penalty(item).and_then(|penalty| slack.checked_sub(penalty)) {
            Some(slack) => self.place(depth + 1, self.groups.len(), spare, slack),
            None => Ok(None),
        }
    }

    fn least_cost(&mut self, index: usize) -> Result<Option<u64>, Stopped> {
        if self.all_share {
            return Ok(Some(1));
        }
        let (items, fleet) = (&self.groups[index].items, &self.task.fleet);
        let tries = self.task.rule.location_count(items[0]) + fleet.types.len() - 1;
        self.budget.spend((FIT * (2 + items.len())) * tries)?;
        Ok(self
            .task
            .cheapest(items, |setup| Some(fleet.cost(setup)))
            .map(|(setup, _)| fleet.cost(setup)))
    }

    fn finish(&mut self, slack: u64) -> Result<Option<Partition>, Stopped> {
        let used = self.groups.iter().filter(|group| !group.items.is_empty());
        let mut plan = Partition::of(self.items.len(), used.clone().map(|group| &group.items[..]));
        let setups_of = |group: &Bin| {
            let mut setups = Vec::new();
            self.task.each_setup(&group.items, |setup, _| setups.push(setup));
            setups.sort_by_key(|&setup| self.task.fleet.cost(setup));
            (group.cost, setups)
        };
        let choices: Vec<_> = used.map(setups_of).collect();
        self.budget.spend(2 * ALLOCATE * self.items.len())?;
        let evaluator = &mut Evaluator::new(self.task);
        Ok(self.choose_setups(&choices, evaluator, slack, &mut plan.setups)?.then_some(plan))
    }

    /// Gives each further group one of its setups, listed after the cost that it has been counted
    /// at.
    fn choose_setups(
        &mut self,
        choices: &[(u64, Vec<Setup>)],
        evaluator: &mut Evaluator,
        slack: u64,
        setups: &mut Vec<Setup>,
    ) -> Result<bool, Stopped> {
        let Some((counted, own)) = choices.get(setups.len()) else { return Ok(true) };
        for &setup in own {
            self.budget.spend(FIT)?;
            let extra = evaluator.cost_to_open(setup).map(|cost| cost - counted);
            if let Some(slack) = extra.and_then(|extra| slack.checked_sub(extra)) {
                evaluator.open(setup, 1);
                setups.push(setup);
                if self.choose_setups(choices, evaluator, slack, setups)? {
                    return Ok(true);
                }
                setups.pop();
                evaluator.close(setup);
            }
        }
        Ok(false)
    }
}
