//! The two opening phases of the reduction (sections 4.2 and 4.3 of the paper), as one: repeatedly
//! form the allowed group of greatest worth that holds one item of P_1, or two of P_2.
//!
//! Worths only fall as items leave, so a threshold falls in steps and each strip yields its groups
//! above it. Every group is within 2 × `STEP` of the best one left anywhere, which the accounting
//! in `docs/algorithms/reduction.md` allows. A strip is visited once per step at most.

use super::shelves::{Search, Shelves, TOLERANCE, class, worth};
use crate::paper::Instance;
use crate::task::{Entry, Partition, Rule, Stretch, Strip};
use crate::work::{ALLOCATE, FIT, LOOKUP, SORT};
use crate::{Budget, Stopped};

const STEP: f64 = TOLERANCE;
/// No group is worth more (section 4.1).
const GREATEST_WORTH: f64 = 1.692;

/// Forms groups around `seeds` items of class P_`seeds` until no set holds that many.
pub(super) fn form_groups(
    instance: Instance,
    seeds: u64,
    plan: &mut Partition,
    budget: &mut Budget,
) -> Result<(), Stopped> {
    let Instance { rule, demand, capacity, .. } = instance;
    let is_seed = |item: usize| class(demand[item], capacity) == seeds;
    if !(0..instance.len()).any(|item| !plan.is_placed(item) && is_seed(item)) {
        return Ok(());
    }
    let mut phase = Phase { instance, search: Search::new(capacity, seeds), plan, budget };
    let mut strip = Strip::default();
    // No group in a strip is worth more than its upper bound.
    let mut upper_bounds: Vec<(usize, f64)> =
        (0..rule.strip_count()).map(|s| (s, GREATEST_WORTH)).collect();
    while let Some(top) = upper_bounds.iter().map(|strip| strip.1).reduce(f64::max) {
        for (index, upper_bound) in upper_bounds.iter_mut().filter(|strip| strip.1 > top - STEP) {
            rule.strip(*index, |item| demand[item] > 0 && !phase.plan.is_placed(item), &mut strip);
            phase.budget.spend(ALLOCATE + LOOKUP * strip.entries.len())?;
            *upper_bound = 0.0;
            if strip.entries.iter().any(|entry| is_seed(entry.item)) {
                phase.budget.spend(SORT * strip.entries.len())?;
                strip.entries.sort_unstable_by_key(|entry| demand[entry.item]);
                *upper_bound = phase.drain(&strip.entries, top - 2.0 * STEP)?.min(top - STEP);
            }
        }
        // The seeds alone are worth more than 1, so a strip below that has too few of them.
        upper_bounds.retain(|strip| strip.1 >= 1.0);
    }
    Ok(())
}

struct Phase<'a, 'b> {
    instance: Instance<'a>,
    search: Search,
    plan: &'a mut Partition,
    budget: &'a mut Budget<'b>,
}

impl Phase<'_, '_> {
    /// Forms groups worth `threshold` or more from entries by rising demand, and returns an upper
    /// bound for those left. It ignores the intervals until they conflict, then tries each side of
    /// that.
    fn drain(&mut self, entries: &[Entry], threshold: f64) -> Result<f64, Stopped> {
        let Instance { demand, capacity, max_items, .. } = self.instance;
        let (mut upper_bound, mut stretches) = (0.0f64, vec![Stretch::ALL]);
        while let Some(stretch) = stretches.pop() {
            let inside = entries.iter().enumerate().filter(|(_, entry)| {
                !entry.stretch.meet(stretch).is_empty() && !self.plan.is_placed(entry.item)
            });
            let weighed = inside.map(|(index, entry)| (index, demand[entry.item]));
            let mut shelves = Shelves::new(weighed, capacity);
            self.budget.spend(FIT * entries.len())?;
            loop {
                let is_gone = |index: usize| self.plan.is_placed(entries[index].item);
                let mut group =
                    match self.search.find(&mut shelves, threshold, is_gone, self.budget)? {
                        Ok(group) => group,
                        Err(left) => break upper_bound = upper_bound.max(left),
                    };
                let common = Stretch::common(group.iter().map(|&index| entries[index].stretch));
                if common.is_empty() {
                    break stretches.extend(common.sides().map(|side| side.meet(stretch)));
                }
                debug_assert!({
                    let worths = group.iter().map(|&i| worth(demand[entries[i].item], capacity));
                    worths.sum::<f64>() >= threshold - 1e-9
                });
                group.truncate(max_items);
                self.plan.add(group.into_iter().map(|index| entries[index].item));
            }
        }
        Ok(upper_bound)
    }
}
