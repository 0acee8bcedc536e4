//! The groups on offer: their limits and costs, and the facilities that they share.

use super::Needs;
use crate::lists::Lists;

#[derive(Clone, Debug, Default)]
pub(crate) struct TaskType {
    /// For each resource; below 2^63.
    pub capacity: Vec<u64>,
    pub cost: u64,
    pub facility: Option<usize>,
    /// Which of each location's stocks it draws on, as a truck does on that of its day.
    pub local_stock: Option<usize>,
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

/// What a site, a set or a departure adds to the groups that stand there.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Location {
    /// Which of the fleet's lists of group types it has.
    pub offer: usize,
    pub cost: u64,
    pub facility: Option<usize>,
    /// The facility that is its first local stock.
    pub first_stock: usize,
}

/// Where a group stands, and as which group type.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Setup {
    pub location: usize,
    pub group_type: usize,
}

/// What several groups draw on: a type's stock, a site, a departure, or a type's stock there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Facility {
    pub max_groups: usize,
    /// Paid once, if any group uses it. Only a location's facility has one, and is then a *site*.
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
    /// A group uses its group type's, its location's, and its local stock.
    pub facilities: Vec<Facility>,
    /// So many of the facilities, the first ones, are local stocks.
    pub local_stocks: usize,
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
            local_stocks: 0,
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
        let (group_type, location) = (&self.types[setup.group_type], self.location(setup.location));
        let local = group_type.local_stock.map(|stock| location.first_stock + stock);
        [group_type.facility, location.facility, local].into_iter().flatten()
    }

    /// The location's facility, if that costs something to open.
    #[inline]
    pub fn site_at(&self, location: usize) -> Option<usize> {
        self.location(location).facility.filter(|&it| self.facilities[it].opening_cost > 0)
    }

    pub fn has_sites(&self) -> bool {
        self.facilities.iter().any(|facility| facility.opening_cost > 0)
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
        let are_local = self.types.iter().all(|group_type| group_type.local_stock.is_some());
        let by_local_stock = are_local.then(|| self.limits().take(self.local_stocks).sum());
        [by_group_type, by_location, by_local_stock]
            .into_iter()
            .flatten()
            .min()
            .unwrap_or(usize::MAX)
    }

    /// Each facility's limit on groups.
    pub fn limits(&self) -> impl Iterator<Item = usize> {
        self.facilities.iter().map(|facility| facility.max_groups)
    }
}
