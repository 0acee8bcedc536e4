//! The groups on offer: their limits and costs, and the facilities that they share.

use super::Needs;
use crate::lists::Lists;

#[derive(Clone, Debug, Default)]
pub(crate) struct Kind {
    /// For each resource; below 2^63.
    pub capacity: Vec<u64>,
    pub cost: u64,
    pub facility: Option<usize>,
    /// For each class of items; empty if it refuses none.
    pub refuses: Vec<bool>,
    /// The caller's type.
    pub origin: usize,
}

impl Kind {
    #[inline]
    pub fn allows(&self, needs: &Needs, item: usize) -> bool {
        self.refuses.is_empty() || !self.refuses[needs.class[item] as usize]
    }

    #[inline]
    pub fn takes(&self, needs: &Needs, item: usize) -> bool {
        needs.demand.iter().zip(&self.capacity).all(|(demand, &capacity)| demand[item] <= capacity)
            && self.allows(needs, item)
    }
}

/// What a site or a set adds to the groups that stand there.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Spot {
    /// Which of the fleet's lists of kinds it has.
    pub offer: usize,
    pub cost: u64,
    pub facility: Option<usize>,
}

/// Where a group stands, and as which kind.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Post {
    pub spot: usize,
    pub kind: usize,
}

/// What several groups draw on: a type's stock, or a site.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Facility {
    pub max_groups: usize,
    /// Paid once, if any group uses it.
    pub opening_cost: u64,
}

impl Facility {
    pub fn limited_to(max_groups: usize) -> Self {
        Self { max_groups, opening_cost: 0 }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Fleet {
    pub kinds: Vec<Kind>,
    pub offers: Lists,
    /// Empty if all are the default.
    pub spots: Vec<Spot>,
    /// A group uses its kind's and its spot's.
    pub facilities: Vec<Facility>,
}

impl Fleet {
    /// Any number of equal groups, of cost 1.
    pub fn uniform(capacity: Vec<u64>) -> Self {
        let kinds = vec![Kind { capacity, cost: 1, ..Kind::default() }];
        Self { kinds, offers: Lists::from_iter([[0]]), spots: Vec::new(), facilities: Vec::new() }
    }

    pub fn is_uniform(&self) -> bool {
        matches!(&self.kinds[..], [only] if only.cost == 1)
            && self.spots.is_empty()
            && self.facilities.is_empty()
    }

    #[inline]
    fn spot(&self, spot: usize) -> Spot {
        self.spots.get(spot).copied().unwrap_or_default()
    }

    #[inline]
    pub fn kinds_at(&self, spot: usize) -> &[usize] {
        &self.offers[self.spot(spot).offer]
    }

    #[inline]
    pub fn posts(&self, spot: usize) -> impl Iterator<Item = Post> {
        self.kinds_at(spot).iter().map(move |&kind| Post { spot, kind })
    }

    /// Of each group at the post, without opening costs.
    #[inline]
    pub fn cost(&self, post: Post) -> u64 {
        self.kinds[post.kind].cost + self.spot(post.spot).cost
    }

    #[inline]
    pub fn facilities_of(&self, post: Post) -> impl Iterator<Item = usize> + Clone + use<> {
        [self.kinds[post.kind].facility, self.spot(post.spot).facility].into_iter().flatten()
    }

    pub fn every_post(&self) -> impl Iterator<Item = Post> {
        (0..self.spots.len().max(1)).flat_map(|spot| self.posts(spot))
    }

    /// The most of a resource that any group holds.
    pub fn largest(&self, resource: usize) -> u64 {
        self.kinds.iter().map(|kind| kind.capacity[resource]).fold(1, u64::max)
    }

    /// The most groups that the facilities allow.
    pub fn most_groups(&self) -> usize {
        let total = |facilities: Option<Vec<usize>>| {
            let mut facilities = facilities?;
            facilities.sort_unstable();
            facilities.dedup();
            Some(facilities.iter().map(|&facility| self.facilities[facility].max_groups).sum())
        };
        let by_kind = total(self.kinds.iter().map(|kind| kind.facility).collect());
        let spots = 0..self.spots.len().max(1);
        let by_spot = total(spots.map(|spot| self.spot(spot).facility).collect());
        by_kind.into_iter().chain(by_spot).min().unwrap_or(usize::MAX)
    }

    /// Each facility's limit on groups.
    pub fn limits(&self) -> impl Iterator<Item = usize> {
        self.facilities.iter().map(|facility| facility.max_groups)
    }
}
