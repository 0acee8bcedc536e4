//! The groups on offer: their limits and costs, and the facilities that they share.

use super::Needs;
use crate::lists::Lists;

#[derive(Clone, Debug, Default)]
pub(crate) struct TaskType {
    /// For each resource; below 2^63.
    pub capacity: Vec<u64>,
    pub cost: u64,
    pub facility: Option<usize>,
    /// For each class of items; empty if it refuses none.
    pub refuses: Vec<bool>,
    /// The caller's type.
    pub origin: usize,
}

impl TaskType {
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
pub(crate) struct Location {
    /// Which of the fleet's lists of group types it has.
    pub offer: usize,
    pub cost: u64,
    pub facility: Option<usize>,
}

/// Where a group stands, and as which group type.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Setup {
    pub location: usize,
    pub group_type: usize,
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
    pub types: Vec<TaskType>,
    pub offers: Lists,
    /// Empty if all are the default.
    pub locations: Vec<Location>,
    /// A group uses its group type's and its location's.
    pub facilities: Vec<Facility>,
}

impl Fleet {
    /// Any number of equal groups, of cost 1.
    pub fn uniform(capacity: Vec<u64>) -> Self {
        let types = vec![TaskType { capacity, cost: 1, ..TaskType::default() }];
        Self {
            types,
            offers: Lists::from_iter([[0]]),
            locations: Vec::new(),
            facilities: Vec::new(),
        }
    }

    pub fn is_uniform(&self) -> bool {
        matches!(&self.types[..], [only] if only.cost == 1)
            && self.locations.is_empty()
            && self.facilities.is_empty()
    }

    #[inline]
    fn location(&self, location: usize) -> Location {
        self.locations.get(location).copied().unwrap_or_default()
    }

    #[inline]
    pub fn types_at(&self, location: usize) -> &[usize] {
        &self.offers[self.location(location).offer]
    }

    #[inline]
    pub fn setups(&self, location: usize) -> impl Iterator<Item = Setup> {
        self.types_at(location).iter().map(move |&group_type| Setup { location, group_type })
    }

    /// Of each group at the setup, without opening costs.
    #[inline]
    pub fn cost(&self, setup: Setup) -> u64 {
        self.types[setup.group_type].cost + self.location(setup.location).cost
    }

    #[inline]
    pub fn facilities_of(&self, setup: Setup) -> impl Iterator<Item = usize> + Clone + use<> {
        [self.types[setup.group_type].facility, self.location(setup.location).facility]
            .into_iter()
            .flatten()
    }

    pub fn every_setup(&self) -> impl Iterator<Item = Setup> {
        (0..self.locations.len().max(1)).flat_map(|location| self.setups(location))
    }

    pub fn least_cost(&self) -> u64 {
        self.every_setup().map(|setup| self.cost(setup)).min().unwrap_or(0)
    }

    /// The most of a resource that any group holds.
    pub fn largest(&self, resource: usize) -> u64 {
        self.types.iter().map(|group_type| group_type.capacity[resource]).fold(1, u64::max)
    }

    /// The most groups that the facilities allow.
    pub fn most_groups(&self) -> usize {
        let total = |facilities: Option<Vec<usize>>| {
            let mut facilities = facilities?;
            facilities.sort_unstable();
            facilities.dedup();
            Some(facilities.iter().map(|&facility| self.facilities[facility].max_groups).sum())
        };
        let by_group_type =
            total(self.types.iter().map(|group_type| group_type.facility).collect());
        let locations = 0..self.locations.len().max(1);
        let by_location =
            total(locations.map(|location| self.location(location).facility).collect());
        by_group_type.into_iter().chain(by_location).min().unwrap_or(usize::MAX)
    }

    /// Each facility's limit on groups.
    pub fn limits(&self) -> impl Iterator<Item = usize> {
        self.facilities.iter().map(|facility| facility.max_groups)
    }
}
