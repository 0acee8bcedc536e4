//! A rule's sets as lists, for the searches that can afford them.

use std::cmp::Reverse;

use super::{Rule, Setup, Strip, Task};
use crate::lists::Lists;
use crate::work::{ALLOCATE, FIT, LOOKUP, READ, SORT, TEST};
use crate::{Budget, Stopped};

impl Task<'_> {
    /// For each setup, the `live` items that it takes of each set that is maximal within its strip.
    /// `None` if they have more than `most` entries in all.
    pub fn listed_sets(
        &self,
        live: impl Fn(usize) -> bool,
        most: usize,
        budget: &mut Budget,
    ) -> Result<Option<(Vec<Setup>, Lists)>, Stopped> {
        let (mut strip, mut setups, mut sets) = (Strip::default(), Vec::new(), Lists::new());
        for index in 0..self.rule.strip_count() {
            self.rule.strip(index, &live, &mut strip);
            budget.spend(ALLOCATE + SORT * strip.entries.len())?;
            for (size, point) in strip.peaks() {
                for setup in self.fleet.setups(strip.location) {
                    budget.spend(READ * strip.entries.len() + FIT * size)?;
                    sets.push(strip.items_at(point).filter(|&it| self.takes(setup.group_type, it)));
                    setups.push(setup);
                    if sets.flat().len() + sets.len() > most {
                        return Ok(None);
                    }
                }
            }
        }
        Ok(Some((setups, sets)))
    }

    /// Leaves out the sets that are empty, or inside one that is as good in every other way. The
    /// largest come first.
    pub fn undominated(
        &self,
        setups: &[Setup],
        sets: &Lists,
        budget: &mut Budget,
    ) -> Result<(Vec<Setup>, Lists), Stopped> {
        let (fleet, mut order) = (&self.fleet, Vec::from_iter(0..setups.len()));
        order.sort_by_key(|&set| (Reverse(sets[set].len()), fleet.cost(setups[set])));
        let (mut kept_setups, mut kept) = (Vec::<Setup>::new(), Lists::new());
        // Each item's kept sets, ascending, and each one's items as a hashed mask.
        let (mut sets_of, mut masks) = (vec![Vec::new(); self.len()], Vec::<u128>::new());
        for (setup, items) in order.into_iter().map(|set| (setups[set], &sets[set])) {
            let Some(rivals) = items.iter().map(|&it| &sets_of[it]).min_by_key(|it| it.len())
            else {
                continue;
            };
            let mask = items.iter().fold(0, |mask, item| mask | 1 << (item % 128));
            budget.spend(SORT + LOOKUP * items.len() + TEST * rivals.len())?;
            let dominates = |index: &usize| {
                let rival = kept_setups[*index];
                rival.group_type == setup.group_type
                    && fleet.cost(rival) <= fleet.cost(setup)
                    && fleet.facilities_of(rival).eq(fleet.facilities_of(setup))
                    && items.iter().all(|&it| sets_of[it].binary_search(index).is_ok())
            };
            if !rivals.iter().filter(|&&it| mask & !masks[it] == 0).any(dominates) {
                items.iter().for_each(|&it| sets_of[it].push(kept.len()));
                kept.push(items.iter().copied());
                kept_setups.push(setup);
                masks.push(mask);
            }
        }
        Ok((kept_setups, kept))
    }
}
