//! The types of group, as the caller gives them and on the grids.

use super::MAX_RESOURCES;
use super::costs::Costs;
use super::items::{Amount, Amounts};
use crate::error::{check_each, check_length, check_size};
use crate::numbers::grid::direction;
use crate::numbers::{LoadRange, MAX_LOAD};
use crate::{Demands, Error};

/// The grid of a resource that some type does not limit suits this part of its total.
const PART_OF_TOTAL: f64 = 1e-5;
/// Where no limit binds, it suits the largest, up to this many times the total.
const MOST_TOTALS: f64 = 1e3;

/// A kind of truck, bin or antenna. By default it has no limits, and costs 1.
#[derive(Clone, Debug)]
pub struct GroupType {
    capacity: Vec<(usize, Amount)>,
    max_items: Option<usize>,
    pub(super) cost: f64,
    available: Option<usize>,
    per_departure: Option<usize>,
    beam: usize,
    azimuth: Option<f64>,
    site: Option<usize>,
}

impl Default for GroupType {
    fn default() -> Self {
        let (capacity, max_items, available, per_departure, beam, azimuth, site) =
            Default::default();
        Self { capacity, max_items, cost: 1.0, available, per_departure, beam, azimuth, site }
    }
}

impl GroupType {
    /// The most of a resource in one group; zero or more.
    pub fn capacity(mut self, resource: usize, amount: impl Into<Amount>) -> Self {
        self.capacity.retain(|limit| limit.0 != resource);
        self.capacity.push((resource, amount.into()));
        self
    }

    /// The most pieces in one group.
    pub fn max_items(self, max_items: usize) -> Self {
        Self { max_items: Some(max_items), ..self }
    }

    /// What each group costs; finite, and zero or more.
    pub fn cost(self, cost: f64) -> Self {
        Self { cost, ..self }
    }

    /// The most groups of this type in a plan.
    pub fn available(self, available: usize) -> Self {
        Self { available: Some(available), ..self }
    }

    /// With [`Sharing::departures`](super::Sharing::departures): the most groups of this type at each.
    pub fn per_departure(self, most: usize) -> Self {
        Self { per_departure: Some(most), ..self }
    }

    /// For antennas: which of the [`Sharing`](super::Sharing)'s beams it has; the first by default.
    pub fn beam(self, beam: usize) -> Self {
        Self { beam, ..self }
    }

    /// For antennas: the one way that it points, in degrees.
    pub fn azimuth(self, azimuth: f64) -> Self {
        Self { azimuth: Some(azimuth), ..self }
    }

    /// For antennas: the one site where it can stand.
    pub fn site(self, site: usize) -> Self {
        Self { site: Some(site), ..self }
    }

    fn limit(&self, resource: usize) -> Option<Amount> {
        self.capacity.iter().find(|limit| limit.0 == resource).map(|limit| limit.1)
    }

    /// `beams` and `sites` are 0 for all but antennas.
    pub(super) fn check(
        &self,
        index: usize,
        resources: usize,
        (beams, sites): (usize, usize),
    ) -> Result<(), Error> {
        let invalid = |field, value: &dyn std::fmt::Display, wanted: &str| {
            Err(Error::InvalidType { index, field, reason: format!("{value} is not {wanted}") })
        };
        let is_amount = |amount: f64| amount >= 0.0 && amount.is_finite();
        for &(resource, amount) in &self.capacity {
            match amount {
                _ if resource >= resources => return invalid("capacity", &resource, "a resource"),
                Amount::Whole(amount) if amount > MAX_LOAD => {
                    return invalid("capacity", &amount, "below 2^63");
                }
                Amount::Real(amount) if !is_amount(amount) => {
                    return invalid("capacity", &amount, "a finite number of 0 or more");
                }
                _ => {}
            }
        }
        if !is_amount(self.cost) {
            invalid("cost", &self.cost, "a finite number of 0 or more")
        } else if self.max_items == Some(0) {
            invalid("max_items", &0, "1 or more")
        } else if self.beam >= beams.max(1) {
            invalid("beam", &self.beam, "a beam's index")
        } else if let Some(azimuth) = self.azimuth.filter(|a| beams == 0 || !a.is_finite()) {
            invalid("azimuth", &azimuth, "an antenna's finite direction")
        } else if let Some(site) = self.site.filter(|&site| site >= sites) {
            invalid("site", &site, "a site's index")
        } else {
            Ok(())
        }
    }

    pub(super) fn on_grids(&self, resources: &[Demands], costs: &Costs) -> GridType {
        let room = |(resource, demands): (usize, &Demands)| {
            self.limit(resource).map(|amount| match amount {
                Amount::Whole(amount) => demands.whole_room(amount),
                Amount::Real(amount) => demands.real_room(amount),
            })
        };
        GridType {
            capacity: resources.iter().enumerate().map(room).collect(),
            max_items: self.max_items,
            cost: costs.on_grid(self.cost),
            available: self.per_departure.filter(|&most| most == 0).or(self.available),
            per_departure: self.per_departure,
            beam: self.beam,
            aim: self.azimuth.map(direction),
            site: self.site,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct GridType {
    /// For each resource, in the units of its [`Demands`].
    pub capacity: Vec<Option<u64>>,
    pub max_items: Option<usize>,
    pub cost: u64,
    pub available: Option<usize>,
    pub per_departure: Option<usize>,
    pub beam: usize,
    pub aim: Option<i64>,
    pub site: Option<usize>,
}

/// Each resource's demands, on a grid that suits its capacities.
pub(super) fn resources_on_grids(
    columns: Vec<Amounts>,
    rows: usize,
    quantity: impl Fn(usize) -> usize,
    types: &[GroupType],
) -> Result<Vec<Demands>, Error> {
    check_size("resources", columns.len(), MAX_RESOURCES)?;
    let total = |demand: &[f64]| demand.iter().zip(0..).map(|(d, r)| d * quantity(r) as f64).sum();
    let on_grid = |(resource, column): (usize, Amounts)| {
        let limits = Vec::from_iter(types.iter().map(|group_type| group_type.limit(resource)));
        let is_huge = |limit: &_| matches!(limit, Some(Amount::Real(a)) if *a >= MAX_LOAD as f64);
        let demand = match column {
            Amounts::Whole(demand) => {
                check_length("demand", demand.len(), rows)?;
                let real = || Vec::from_iter(demand.iter().map(|&demand| demand as f64));
                if !limits.iter().any(is_huge) || total(&real()) < (MAX_LOAD / 2) as f64 {
                    return Demands::whole(&demand, None);
                }
                real()
            }
            Amounts::Real(demand) => demand,
        };
        check_length("demand", demand.len(), rows)?;
        check_each("demand", &demand, "a finite number of 0 or more", |d| {
            d >= 0.0 && d.is_finite()
        })?;
        let as_real = |limit: Option<Amount>| match limit {
            Some(Amount::Whole(amount)) => amount as f64,
            Some(Amount::Real(amount)) => amount,
            None => f64::INFINITY,
        };
        let limits = Vec::from_iter(limits.into_iter().map(as_real));
        real_demands(&demand, &quantity, total(&demand), &limits)
    };
    columns.into_iter().enumerate().map(on_grid).collect()
}

/// `limits` has each type's, which is infinite if it has none.
fn real_demands(
    demand: &[f64],
    quantity: impl Fn(usize) -> usize,
    total: f64,
    limits: &[f64],
) -> Result<Demands, Error> {
    let largest_below = |end: f64| limits.iter().copied().filter(|&l| l < end).fold(0.0, f64::max);
    let capacities = &Vec::from_iter(limits.iter().copied().filter(|&limit| limit < total));
    let (binding, all_bind) = (largest_below(total), capacities.len() == limits.len());
    let usual = if binding == 0.0 {
        largest_below(f64::INFINITY).clamp(total, MOST_TOTALS * total)
    } else if all_bind {
        binding
    } else if total < (MAX_LOAD / 2) as f64 {
        binding.max(PART_OF_TOTAL * total)
    } else {
        total
    };
    let largest = if all_bind && binding > 0.0 { binding } else { total };
    let demands = Demands::fitted(demand, &quantity, &LoadRange { usual, largest, capacities })?;
    let Some(index) = demands.first_unchecked(limits, quantity) else { return Ok(demands) };
    let (limit, step) = (limits[index], demands.amount(1));
    let reason = format!(
        "{limit:?} is too small to check, as loads this large are kept in steps of {step:e}"
    );
    Err(Error::InvalidType { index, field: "capacity", reason })
}
