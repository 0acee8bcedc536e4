//! The fewest runs that cover a line or a ring, in O(n): whether a load problem has a plan at all.

use crate::task::{Partition, Runs};

pub(crate) fn fewest_runs(runs: &Runs) -> Partition {
    let n = runs.len();
    let from = |start: usize| {
        let firsts = std::iter::successors(Some(start), |&first| Some(runs.reach(first) + 1));
        firsts.take_while(move |&first| first < start + n)
    };
    let mut cover = Partition::unplaced(n);
    // Some run of an optimal cover starts within, or just after, any given run: take the shortest.
    let Some(shortest) = (0..n).min_by_key(|&first| runs.reach(first) - first) else {
        return cover;
    };
    let start =
        (shortest..=runs.reach(shortest) + 1).min_by_key(|&start| from(start).count()).unwrap_or(0);
    for first in from(start) {
        cover.add((first..=runs.reach(first).min(start + n - 1)).map(|item| item % n));
    }
    cover
}
