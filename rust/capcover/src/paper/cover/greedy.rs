//! The greedy cover of any rule: take the set with the most uncovered items until none is left,
//! then drop redundant sets. It is within H(largest set) of optimal (Johnson, Lovász), and is the
//! ratio-r cover that section 4 of the paper starts from. Gains only fall, so the heap is lazy.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::lists::Lists;
use crate::task::{Partition, Rule, Strip};
use crate::work::{ALLOCATE, SORT};
use crate::{Budget, Stopped};

pub(crate) fn greedy(rule: &impl Rule, budget: &mut Budget) -> Result<Partition, Stopped> {
    let mut times_covered = vec![0usize; rule.len()];
    let (mut chosen, mut strip) = (Lists::new(), Strip::default());
    let mut heap: BinaryHeap<_> =
        (0..rule.strip_count()).map(|index| (usize::MAX, Reverse(index))).collect();
    while let Some((_, Reverse(index))) = heap.pop() {
        rule.strip(index, |item| times_covered[item] == 0, &mut strip);
        budget.spend(ALLOCATE + SORT * strip.entries.len())?;
        let Some((gain, point)) = strip.peaks().into_iter().max() else { continue };
        if heap.peek().is_none_or(|&(next_gain, _)| gain >= next_gain) {
            rule.strip(index, |_| true, &mut strip);
            chosen.push(strip.items_at(point).inspect(|&item| times_covered[item] += 1));
        }
        heap.push((gain, Reverse(index)));
    }
    let mut cover = Partition::unplaced(rule.len());
    // Later sets gained less, so they go first, and earlier ones keep the items they share.
    for set in (0..chosen.len()).rev().map(|index| &chosen[index]) {
        if set.iter().all(|&item| times_covered[item] > 1) {
            set.iter().for_each(|&item| times_covered[item] -= 1);
        } else {
            cover.add(set.iter().copied());
        }
    }
    Ok(cover)
}
