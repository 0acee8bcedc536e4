//! The sets that row weighting chooses from.

use crate::search::Host;
use crate::task::{Listed, Partition, Rule, Setup, Task};
use crate::{Budget, Stopped};

/// Rules whose sets list more items than this in all are left to the ejection search.
const MAX_MEMBERSHIPS: usize = 10_000_000;

/// An item that may be left out is one too, after those with a setup.
pub(super) struct Family {
    pub listed: Listed,
    pub setups: Vec<Setup>,
    pub costs: Vec<u64>,
    /// Those that hold a plan's groups.
    pub start: Vec<usize>,
}

impl Family {
    pub fn of(task: &Task, plan: &Partition, budget: &mut Budget) -> Result<Option<Self>, Stopped> {
        let most = MAX_MEMBERSHIPS.max(2 * task.rule.position_count());
        let Some((mut setups, mut sets)) = task.listed_sets(|_| true, most, budget)? else {
            return Ok(None);
        };
        // Strips that overlap repeat much of each other. Sets that the caller lists seldom do.
        if sets.flat().len() > task.rule.position_count() {
            (setups, sets) = task.undominated(&setups, &sets, budget)?;
        }
        let mut costs = Vec::from_iter(setups.iter().map(|&setup| task.fleet.cost(setup)));
        let mut start = Vec::new();
        for item in 0..task.len() {
            if let Some(penalty) = task.needs.penalty(item) {
                start.extend((!plan.is_placed(item)).then_some(sets.len()));
                sets.push([item]);

                costs.push(penalty);
            }
        }
        let mut listed = Listed::of(sets, task.len());
        let (mut is_taken, mut copies) = (vec![false; costs.len()], Vec::new());
        for group in plan.groups().iter() {
            let holding =
                listed.sets[group[0]].iter().filter(|&&set| listed.hull_at(set, group).is_some());
            match holding.min_by_key(|&&set| (costs[set], is_taken[set])) {
                Some(&set) if !std::mem::replace(&mut is_taken[set], true) => start.push(set),
                Some(&set) if !task.is_uncapacitated() => copies.push(set),
                _ => {}
            }
        }
        // A cover has each set once, so it gets a copy for each further group that the plan has there.
        if !copies.is_empty() {
            let mut sets = listed.members.clone();
            for set in copies {
                start.push(sets.len());
                sets.push(listed.members[set].iter().copied());
                setups.push(setups[set]);
                costs.push(costs[set]);
            }
            listed = Listed::of(sets, task.len());
        }
        Ok(Some(Self { listed, setups, costs, start }))
    }

    pub fn hosts(&self, sets: &[usize]) -> Vec<Host> {
        let host = |&set: &usize| {
            Some(Host {
                setup: *self.setups.get(set)?,
                groups: 1,
                items: self.listed.members[set].to_vec(),
            })
        };
        sets.iter().filter_map(host).collect()
    }

    pub fn partition(&self, sets: &[usize]) -> Partition {
        let mut plan = Partition::unplaced(self.listed.len());
        for (&set, setup) in sets.iter().filter_map(|set| Some((set, *self.setups.get(*set)?))) {
            let members = self.listed.members[set].iter().copied();
            plan.add_at(setup, members.filter(|&item| !plan.is_placed(item)).collect::<Vec<_>>());
        }
        plan
    }
}
