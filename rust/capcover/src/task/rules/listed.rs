//! The rule of general set cover: items share when one listed set holds them all.

use std::cmp::Reverse;
use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::{AnyRule, Hull, Neighbours, Rule, Strip};
use crate::lists::Lists;

const REFINEMENT_ROUNDS: usize = 3;

pub(crate) struct Listed {
    /// Each set's items, ascending.
    pub members: Lists,
    /// Each item's sets, ascending.
    pub sets: Lists,
    /// For each entry of `sets`, the item's place in that set.
    ranks: Lists,
}

impl Listed {
    /// The rule, and the input index of each of its items and sets. Both are put in an order that
    /// depends on their neighbourhoods, by colour refinement, and not on the input's. Of equal
    /// sets, the cheapest stays.
    pub fn new(
        members: &Lists,
        sets: &Lists,
        demand: &[u64],
        cost: impl Fn(usize) -> u64,
    ) -> (Self, Vec<usize>, Vec<usize>) {
        let mut item_colours = demand.to_vec();
        let mut set_colours = vec![0; members.len()];
        for _ in 0..REFINEMENT_ROUNDS {
            refine(&mut set_colours, members, &item_colours);
            refine(&mut item_colours, sets, &set_colours);
        }
        let mut order: Vec<usize> = (0..demand.len()).collect();
        order.sort_by_cached_key(|&item| (Reverse(demand[item]), item_colours[item]));
        let members = order.iter().map(|&item| sets[item].iter().copied()).collect::<Lists>();
        let members = members.transposed(set_colours.len());
        let mut kept: Vec<usize> =
            (0..members.len()).filter(|&set| !members[set].is_empty()).collect();
        kept.sort_unstable_by_key(|&set| (&members[set], cost(set), set));
        kept.dedup_by_key(|set| &members[*set]);
        let members = kept.iter().map(|&set| members[set].iter().copied()).collect();
        (Self::of(members, order.len()), order, kept)
    }

    pub fn of(mut members: Lists, items: usize) -> Self {
        members.sort_each();
        let ranks =
            Lists::bucketed(items, members.iter().flat_map(|set| set.iter().copied().zip(0..)));
        Self { sets: members.transposed(items), ranks, members }
    }
}

fn refine(colours: &mut [u64], neighbours: &Lists, neighbour_colours: &[u64]) {
    for (colour, neighbours) in colours.iter_mut().zip(neighbours.iter()) {
        let sum = neighbours.iter().fold(0u64, |sum, &n| sum.wrapping_add(neighbour_colours[n]));
        *colour = FxBuildHasher.hash_one((*colour, sum, neighbours.len() as u64));
    }
}

/// The first set that holds all the items, given each item's sets in ascending order.
pub(crate) fn common_set(sets: &Lists, items: &[usize]) -> Option<usize> {
    let rarest = *items.iter().min_by_key(|&&item| sets[item].len())?;
    let holds_all = |set: &usize| items.iter().all(|&item| sets[item].binary_search(set).is_ok());
    sets[rarest].iter().copied().find(holds_all)
}

fn hull_of(set: usize) -> Hull {
    Hull { location: set, ..Hull::default() }
}

impl Rule for Listed {
    fn len(&self) -> usize {
        self.sets.len()
    }

    fn hull(&self, items: &[usize]) -> Option<Hull> {
        common_set(&self.sets, items).map(hull_of)
    }

    fn hull_at(&self, set: usize, items: &[usize]) -> Option<Hull> {
        items.iter().try_fold(hull_of(set), |hull, &item| self.extend(hull, item))
    }

    #[inline]
    fn extend(&self, hull: Hull, item: usize) -> Option<Hull> {
        self.sets[item].binary_search(&hull.location).is_ok().then_some(hull)
    }

    fn restart(&self, hull: Hull, item: usize) -> Option<Hull> {
        self.extend(hull, item)
    }

    fn location_count(&self, item: usize) -> usize {
        self.sets[item].len()
    }

    fn neighbours(&self, item: usize, index: usize) -> Neighbours {
        let set = self.sets[item][index];
        let row = self.members.range(set);
        let before = self.ranks[item][index];
        let after = row.len() - 1 - before;
        Neighbours { hull: hull_of(set), position: row.start + before, before, after, row }
    }

    fn position_count(&self) -> usize {
        self.members.flat().len()
    }

    fn item_at(&self, position: usize) -> usize {
        self.members.flat()[position]
    }

    fn interchangeable(&self, a: usize, b: usize) -> bool {
        self.sets[a] == self.sets[b]
    }

    fn picked(&self, items: &[usize]) -> (AnyRule, Vec<usize>) {
        let sets: Lists = items.iter().map(|&item| self.sets[item].iter().copied()).collect();
        let rule = Self::of(sets.transposed(self.members.len()), items.len());
        (rule.into(), (0..items.len()).collect())
    }

    fn strip_count(&self) -> usize {
        self.members.len()
    }

    fn strip_location(&self, index: usize) -> usize {
        index
    }

    fn strip(&self, index: usize, live: impl Fn(usize) -> bool, strip: &mut Strip) {
        strip.reset(index, None);
        for &item in self.members[index].iter().filter(|&&item| live(item)) {
            strip.push(item, 0, 0);
        }
    }
}
