//! The rule of shipments: orders share when their time windows have a moment in common.

use std::cmp::Reverse;

use super::skyline::Skyline;
use super::{AnyRule, Hull, Neighbours, Rule, Stretch, Strip};

/// Windows over *slots*, the departure times that no other one improves on. Items are in order
/// of their last slot.
pub(crate) struct Windows {
    windows: Vec<Stretch>,
    /// For each slot, the first item that has not expired, and one past the last that is ready.
    open: Vec<(usize, usize)>,
    earliness: Skyline,
    strips: Vec<Stretch>,
}

impl Windows {
    /// The rule, and the input index of each of its items.
    pub fn new(times: &[Stretch], demand: &[u64]) -> (Self, Vec<usize>) {
        let slots = slots(times);
        let mut keyed: Vec<_> = (times.iter().zip(demand).enumerate())
            .map(|(item, (time, &demand))| {
                let first = slots.partition_point(|&slot| slot < time.first) as u32;
                let end = slots.partition_point(|&slot| slot <= time.last) as u32;
                (end - 1, Reverse(demand), Reverse(first), item)
            })
            .collect();
        keyed.sort_unstable();
        let window = |&(last, _, Reverse(first), _): &(u32, _, Reverse<u32>, _)| Stretch {
            first: first.into(),
            last: last.into(),
        };
        let windows = Vec::from_iter(keyed.iter().map(window));

        let mut open = vec![(0, 0); slots.len()];
        let mut released = vec![0; slots.len()];
        for (item, window) in windows.iter().enumerate() {
            open[window.first as usize].1 = item + 1;
            released[window.first as usize] += 1;
        }
        let (mut strips, mut ready, mut quota) = (Vec::<Stretch>::new(), 0, 0);
        for slot in 0..slots.len() {
            let expired = windows.partition_point(|window| window.last < slot as i64);
            open[slot] = (expired, open[slot].1.max(open[slot.saturating_sub(1)].1));
            ready += released[slot];
            // A strip ends once it holds half as many new items as it began with.
            match strips.last_mut() {
                Some(strip) if ready <= quota => strip.last = slot as i64,
                _ => {
                    strips.push(Stretch { first: slot as i64, last: slot as i64 });
                    quota = ready + (ready - expired) / 2;
                }
            }
        }
        let earliness = Skyline::new(windows.iter().map(|window| -window.first).collect());
        (
            Self { windows, open, earliness, strips },
            keyed.into_iter().map(|(.., item)| item).collect(),
        )
    }

    pub fn slot_count(&self) -> usize {
        self.open.len()
    }

    pub fn windows(&self) -> &[Stretch] {
        &self.windows
    }
}

/// The deadlines that come right after some ready time.
fn slots(times: &[Stretch]) -> Vec<i64> {
    let distinct = |time: fn(&Stretch) -> i64| {
        let mut all: Vec<i64> = times.iter().map(time).collect();
        all.sort_unstable();
        all.dedup();
        all
    };
    let deadlines = distinct(|time| time.last);
    let mut slots = distinct(|time| time.first);
    for slot in &mut slots {
        *slot = deadlines[deadlines.partition_point(|deadline| deadline < slot)];
    }
    slots.dedup();
    slots
}

fn hull_of(Stretch { first, last }: Stretch) -> Hull {
    Hull { first, last, ..Hull::default() }
}

impl Rule for Windows {
    fn len(&self) -> usize {
        self.windows.len()
    }

    fn hull(&self, items: &[usize]) -> Option<Hull> {
        Stretch::common(items.iter().map(|&item| self.windows[item])).non_empty().map(hull_of)
    }

    #[inline]
    fn extend(&self, Hull { first, last, .. }: Hull, item: usize) -> Option<Hull> {
        Stretch { first, last }.meet(self.windows[item]).non_empty().map(hull_of)
    }

    fn restart(&self, _: Hull, item: usize) -> Option<Hull> {
        Some(hull_of(self.windows[item]))
    }

    fn neighbours(&self, item: usize, _: usize) -> Neighbours {
        let hull = hull_of(self.windows[item]);
        let (start, end) = (self.open[hull.first as usize].0, self.open[hull.last as usize].1);
        Neighbours {
            hull,
            row: 0..self.len(),
            position: item,
            before: item - start,
            after: end - 1 - item,
        }
    }

    fn interchangeable(&self, a: usize, b: usize) -> bool {
        self.windows[a] == self.windows[b]
    }

    fn picked(&self, items: &[usize]) -> (AnyRule, Vec<usize>) {
        let windows = Vec::from_iter(items.iter().map(|&item| self.windows[item]));
        let falling = Vec::from_iter(items.iter().map(|&item| !item as u64));
        let (rule, order) = Self::new(&windows, &falling);
        (rule.into(), order)
    }

    fn strip_count(&self) -> usize {
        self.strips.len()
    }

    fn strip(&self, index: usize, live: impl Fn(usize) -> bool, strip: &mut Strip) {
        strip.reset(0, None);
        let slots = self.strips[index];
        let items = self.open[slots.first as usize].0..self.open[slots.last as usize].1;
        self.earliness.at_least(items, -slots.last, |item| {
            if live(item) {
                let window = self.windows[item].meet(slots);
                strip.push(item, window.first, window.last);
            }
        });
    }
}
