//! A rule's sets as lists, for the searches that can afford them.

use super::{Rule, Setup, Strip, Task};
use crate::lists::Lists;
use crate::work::{ALLOCATE, FIT, READ, SORT};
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
}
