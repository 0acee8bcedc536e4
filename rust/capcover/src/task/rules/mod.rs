//! Which items may share a group. The reduction, the bounds and the search are written once,
//! over [`Rule`], and never list a rule's sets: antennas have O(n²) of them.
//!
//! Take orders a, b and c with the windows 1 to 3, 2 to 5 and 4 to 6. The sets are {a, b} and
//! {b, c}, and a rule shows them in three ways:
//!
//! - A *hull* follows one group. That of b is 2 to 5; extended by c it is 4 to 5, and refuses a.
//! - Its [`Neighbours`] are those that an item might share with. The orders stand in a row by
//!   deadline; b has one neighbour before it and one after, and a only one after.
//! - A [`Strip`] holds many sets at once, as intervals. Here they are the windows themselves, and
//!   its [peaks](Strip::peaks) are the two sets.
//!
//! A *location* is what a group chooses beyond its members: a site, or a listed set. An item has
//! neighbours at each of its locations. The time line is a single location.

mod listed;
mod runs;
mod sectors;
mod skyline;
#[cfg(test)]
mod tests;
mod windows;

use std::ops::Range;

use enum_dispatch::enum_dispatch;
pub(crate) use listed::{Listed, common_set};
pub(crate) use runs::Runs;
pub(crate) use sectors::{Bearing, Sectors, Sighting, bearing_at};
pub(crate) use windows::Windows;

/// One of the rules. An enum and not a type parameter, so that the solver is compiled once.
#[enum_dispatch(Rule)]
pub(crate) enum AnyRule {
    Sectors,
    Windows,
    Listed,
    Runs,
}

/// Where a group stands, in constant space.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Hull {
    /// A site or a listed set; 0 for the other rules.
    pub location: usize,
    /// The arc that the members fill, the times that they share, or their run.
    first: i64,
    last: i64,
    /// For antennas, the widest beam that reaches them all.
    widest: i64,
}

/// A family of sets, closed under taking subsets, over the items `0..len`. Every item is in one.
#[enum_dispatch]
pub(crate) trait Rule {
    fn len(&self) -> usize;

    /// Where these items can stand together, if anywhere. Exact. There is at least one item.
    fn hull(&self, items: &[usize]) -> Option<Hull>;

    /// Likewise, at one location.
    fn hull_at(&self, _location: usize, items: &[usize]) -> Option<Hull> {
        self.hull(items)
    }

    /// The hull with one more item. It may refuse an item that [`Self::hull`] would accept by
    /// changing the site or the set, or by going the other way round the circle.
    fn extend(&self, hull: Hull, item: usize) -> Option<Hull>;

    /// The hull of `item` alone at the location of `hull`, if it has that location.
    fn restart(&self, _hull: Hull, item: usize) -> Option<Hull> {
        Some(self.neighbours(item, 0).hull)
    }

    /// How many sites or sets the item can choose from.
    fn location_count(&self, _item: usize) -> usize {
        1
    }

    fn neighbours(&self, item: usize, index: usize) -> Neighbours;

    /// At least the size of any set among these neighbours.
    fn largest_set(&self, neighbours: &Neighbours) -> usize {
        neighbours.before + neighbours.after + 1
    }

    /// The number of positions: one for each item and location.
    fn position_count(&self) -> usize {
        self.len()
    }

    fn item_at(&self, position: usize) -> usize {
        position
    }

    /// Whether the two items are in exactly the same sets. May miss some.
    fn interchangeable(&self, a: usize, b: usize) -> bool;

    /// The rule over these items, which ascend and may repeat, with the same locations. Also
    /// returns which entry of `items` each of its own is.
    fn picked(&self, items: &[usize]) -> (AnyRule, Vec<usize>);

    fn strip_count(&self) -> usize;

    /// The [location](Strip::location) of a strip.
    fn strip_location(&self, _index: usize) -> usize {
        0
    }

    /// The [anchor](Strip::anchor) of a strip.
    fn anchor(&self, _index: usize) -> Option<usize> {
        None
    }

    /// Lists the `live` items of one strip. Any live items that may share at a location do so in
    /// some strip of that location.
    fn strip(&self, index: usize, live: impl Fn(usize) -> bool, strip: &mut Strip);
}

/// An item's position in a row (a site's customers, a set, the time line), among those it may share
/// with.
pub(crate) struct Neighbours {
    /// Of the item alone.
    pub hull: Hull,
    pub row: Range<usize>,
    pub position: usize,
    /// Whoever may share with the item sits at most this many positions before it, round the row.
    /// Customers on the tower are the exception, but their own neighbours span the row.
    pub before: usize,
    /// Or this many after. `before + after` is less than the row's length.
    pub after: usize,
}

impl Neighbours {
    /// The positions from `offset` places after the first neighbour, `count` of them, as up to two
    /// ranges.
    fn positions(&self, offset: usize, count: usize) -> [Range<usize>; 2] {
        let start = self.neighbour(offset);
        let end = (start + count).min(self.row.end);
        [start..end, self.row.start..self.row.start + count - (end - start)]
    }

    pub fn positions_before(&self) -> [Range<usize>; 2] {
        self.positions(0, self.before)
    }

    pub fn positions_after(&self) -> [Range<usize>; 2] {
        self.positions(self.before + 1, self.after)
    }

    /// Any neighbour's position half of the time, else one within a random power of two.
    pub fn random_neighbour(&self, rng: &mut impl rand::Rng) -> usize {
        let draw = rng.next_u64();
        let (mut before, mut after) = (self.before, self.after);
        if draw & 1 == 0 {
            let radius = 8usize << ((draw >> 1) as u32 % (before + after + 2).ilog2());
            (before, after) = (before.min(radius), after.min(radius));
        }
        self.neighbour(
            self.before - before + (((draw >> 32) * (before + after + 1) as u64) >> 32) as usize,
        )
    }

    /// The position `offset` places after the first neighbour's.
    fn neighbour(&self, offset: usize) -> usize {
        let length = self.row.len();
        self.row.start + (self.position - self.row.start + length - self.before + offset) % length
    }
}

/// Many overlapping sets at once: entries may share when their intervals have a point in common.
/// An item may have several entries, with disjoint intervals.
#[derive(Default)]
pub(crate) struct Strip {
    pub entries: Vec<Entry>,
    /// An item in all of these sets. Groups without it also occur in another strip.
    pub anchor: Option<usize>,
    /// Where all of these sets stand.
    pub location: usize,
}

impl Strip {
    /// For each of its maximal sets, the size and a point that its entries share.
    pub fn peaks(&self) -> Vec<(usize, i64)> {
        let (mut firsts, mut lasts): (Vec<i64>, Vec<i64>) =
            self.entries.iter().map(|entry| (entry.stretch.first, entry.stretch.last)).unzip();
        firsts.sort_unstable();
        lasts.sort_unstable();
        let (mut peaks, mut ended) = (Vec::new(), 0);
        for (index, &first) in firsts.iter().enumerate() {
            while lasts[ended] < first {
                ended += 1;
            }
            if firsts.get(index + 1).is_none_or(|&next| lasts[ended] < next) {
                peaks.push((index + 1 - ended, first));
            }
        }
        peaks
    }

    pub fn items_at(&self, point: i64) -> impl Iterator<Item = usize> {
        let inside =
            move |entry: &&Entry| (entry.stretch.first..=entry.stretch.last).contains(&point);
        self.entries.iter().filter(inside).map(|entry| entry.item)
    }

    fn reset(&mut self, location: usize, anchor: Option<usize>) {
        self.entries.clear();
        (self.location, self.anchor) = (location, anchor);
    }

    fn push(&mut self, item: usize, first: i64, last: i64) {
        self.entries.push(Entry { item, stretch: Stretch { first, last } });
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub item: usize,
    pub stretch: Stretch,
}

/// A closed interval, empty when `first > last`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Stretch {
    pub first: i64,
    pub last: i64,
}

impl Stretch {
    pub const ALL: Self = Self { first: i64::MIN, last: i64::MAX };

    pub fn meet(self, other: Self) -> Self {
        Self { first: self.first.max(other.first), last: self.last.min(other.last) }
    }

    pub fn common(stretches: impl IntoIterator<Item = Self>) -> Self {
        stretches.into_iter().fold(Self::ALL, Self::meet)
    }

    pub fn is_empty(self) -> bool {
        self.first > self.last
    }

    pub fn non_empty(self) -> Option<Self> {
        (!self.is_empty()).then_some(self)
    }

    /// For the empty meet of some intervals: two halves of the line, each missing one of them.
    pub fn sides(self) -> [Self; 2] {
        let middle = self.last + (self.first - self.last - 1) / 2;
        [Self { last: middle, ..Self::ALL }, Self { first: middle + 1, ..Self::ALL }]
    }
}
