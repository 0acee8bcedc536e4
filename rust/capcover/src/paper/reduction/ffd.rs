//! First-fit decreasing within one set of the cover (figure 3 of the paper), in O(n log n).

use std::cmp::Reverse;

use crate::lists::Remaining;
use crate::paper::Instance;
use crate::task::Partition;
use crate::work::SORT;
use crate::{Budget, Stopped};

/// Adds groups for the items of `set` that `plan` has not placed yet.
pub(super) fn pack(
    instance: Instance,
    set: &[usize],
    plan: &mut Partition,
    budget: &mut Budget,
) -> Result<(), Stopped> {
    let unplaced = set.iter().filter(|&&item| !plan.is_placed(item));
    let mut items: Vec<_> = unplaced.map(|&item| (Reverse(instance.demand[item]), item)).collect();
    items.sort_unstable();
    let mut remaining = Remaining::new(items.len());
    while remaining.next(0) < items.len() {
        let (mut room, mut size) = (instance.capacity, 0);
        let largest_that_fits = || {
            let position = remaining.next(items.partition_point(|&(Reverse(d), _)| d > room));
            let &(Reverse(demand), item) = items.get(position)?;
            remaining.strike(position);
            (room, size) = (room - demand, size + 1);
            Some(item)
        };
        plan.add(std::iter::from_fn(largest_that_fits).take(instance.max_items));
        budget.spend(2 * SORT * size)?;
    }
    Ok(())
}
