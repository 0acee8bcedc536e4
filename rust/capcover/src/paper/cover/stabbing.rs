//! The fewest departures that meet every time window: the greedy stabbing of intervals, in O(n).
//! It stands in for the paper's reduction of BinSchedule to antennas.

use crate::task::{Partition, Stretch};

/// `windows` are in order of their last moment.
pub(crate) fn stabbing(windows: &[Stretch]) -> Partition {
    let mut departures: Vec<i64> = Vec::new();
    let first_departure = |window: &Stretch| {
        if departures.last().is_none_or(|&last| last < window.first) {
            departures.push(window.last);
        }
        departures.len() - 1
    };
    let group_of = windows.iter().map(first_departure).collect();
    Partition::labelled(group_of, departures.len())
}
