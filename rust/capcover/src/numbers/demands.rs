//! Demands, the capacity and the limit on items per group, on one integer grid.

use super::grid::Grid;
use crate::Group;
use crate::error::{Error, MAX_ITEMS, check_each, check_size};

/// The largest load, so that adding two never overflows.
pub(crate) const MAX_LOAD: u64 = i64::MAX as u64;
const SIGNIFICANT_DIGITS: i32 = 13;
/// The part of a capacity that rounding may hide of one group's load.
const MOST_HIDDEN: f64 = 1e-9;

/// What each item demands and what one group can take.
///
/// Whole numbers stay exact. Real ones go on a decimal grid that gives the capacity (without one,
/// the total) at least 13 digits: a value within float noise of the grid snaps to it, and any
/// other rounds down. So 0.1 + 0.2 fits 0.3, and 0.5 + 0.5000001 does not fit 1. The grid gains
/// digits until rounding hides at most 10⁻⁹ of the capacity in any group, however many its members.
///
/// Loads and peaks are reported in grid units. For whole demands those are the caller's own; for
/// real ones, [`Demands::amount`] converts them back.
#[derive(Clone, Debug)]
pub struct Demands {
    /// Like `capacity`, in grid units over `divisor`.
    pub(crate) units: Vec<u64>,
    pub(crate) capacity: Option<u64>,
    pub(crate) max_items: Option<usize>,
    pub(crate) divisor: u64,
    grid: Grid,
    /// What rounding took off each demand, in the caller's units. Empty if all lay on the grid.
    loss: Vec<f64>,
}

/// The loads that a grid for real demands has to suit.
pub(crate) struct LoadRange<'a> {
    /// The load that gets 13 digits at least.
    pub usual: f64,
    /// No group's load is larger.
    pub largest: f64,
    /// The capacities that can bind. Without any, a load may be the objective.
    pub capacities: &'a [f64],
}

impl Demands {
    /// `items` items that demand nothing.
    pub fn none(items: usize) -> Result<Self, Error> {
        check_size("items", items, MAX_ITEMS)?;
        Self::on_grid(vec![0; items], None, Grid { digits: 0 })
    }

    /// Whole demands, and a capacity from 1 to 2^63 − 1.
    pub fn whole(demands: &[u64], capacity: Option<u64>) -> Result<Self, Error> {
        if let Some(capacity) = capacity.filter(|capacity| !(1..=MAX_LOAD).contains(capacity)) {
            return Err(Error::invalid("capacity", None, capacity, "between 1 and 2^63 - 1"));
        }
        Self::on_grid(demands.to_vec(), capacity, Grid { digits: 0 })
    }

    /// Whole demands, kept exact, under a capacity that need not be whole.
    pub fn whole_within(demands: &[u64], capacity: f64) -> Result<Self, Error> {
        let grid = Grid { digits: 0 };
        let units = grid.room(positive(capacity)?);
        if units > MAX_LOAD {
            let demands: Vec<f64> = demands.iter().map(|&demand| demand as f64).collect();
            return Self::real(&demands, Some(capacity));
        }
        Self::on_grid(demands.to_vec(), Some(units), grid)
    }

    /// Finite demands of zero or more, and a finite capacity above zero.
    pub fn real(demands: &[f64], capacity: Option<f64>) -> Result<Self, Error> {
        check_each("demand", demands, "a finite number of 0 or more", |d| {
            d >= 0.0 && d.is_finite()
        })?;
        let largest = capacity.map_or_else(|| Ok(demands.iter().sum()), positive)?;
        let range = LoadRange { usual: largest, largest, capacities: capacity.as_slice() };
        let fitted = Self::fitted(demands, |_| 1, &range)?;
        Ok(Self { capacity: capacity.map(|capacity| fitted.real_room(capacity)), ..fitted })
    }

    /// Checked demands, without a capacity, on the coarsest grid that suits the range. If none
    /// does, on the finest that holds its loads.
    pub(crate) fn fitted(
        demands: &[f64],
        quantity: impl Fn(usize) -> usize,
        range: &LoadRange,
    ) -> Result<Self, Error> {
        if !range.usual.is_finite() {
            return Err(Error::invalid("demand", None, "the total", "finite"));
        }
        let is_finest =
            |grid: Grid| range.largest == 0.0 || grid.finer().room(range.largest) > MAX_LOAD / 2;
        let least = range.capacities.iter().copied().filter(|&c| c > 0.0).reduce(f64::min);
        let wanted = least.map(|least| Grid::giving(least, SIGNIFICANT_DIGITS).digits);
        let mut grid = Grid::giving(range.usual, SIGNIFICANT_DIGITS);
        loop {
            let rounded = Self::rounded(demands, grid)?;
            let suits = wanted.is_some_and(|wanted| grid.digits >= wanted)
                && rounded.first_unchecked(range.capacities, &quantity).is_none();
            if rounded.is_lossless() || suits || is_finest(grid) {
                return Ok(rounded);
            }
            grid = grid.finer();
            while wanted.is_none() && !is_finest(grid) {
                grid = grid.finer();
            }
        }
    }

    fn rounded(demands: &[f64], grid: Grid) -> Result<Self, Error> {
        let mut is_lossless = true;
        let snap = |&demand: &f64| {
            let (units, is_exact) = grid.snap_down(demand);
            // With many more digits, any float is within its noise of the grid.
            let is_short = units < 10u64.pow(SIGNIFICANT_DIGITS as u32);
            is_lossless &= is_exact && (is_short || grid.real(units as f64) == demand);
            units
        };
        let rounded = Self::on_grid(demands.iter().map(snap).collect(), None, grid)?;
        let loss = demands.iter().map(|&demand| grid.loss(demand));
        Ok(Self { loss: if is_lossless { Vec::new() } else { loss.collect() }, ..rounded })
    }

    /// The first of these capacities that a group could pass, in the caller's numbers, by more than
    /// [`MOST_HIDDEN`] of it.
    pub(crate) fn first_unchecked(
        &self,
        capacities: &[f64],
        quantity: impl Fn(usize) -> usize,
    ) -> Option<usize> {
        // Demands that lose at most `part` of themselves hide at most `part` of a group's capacity.
        // The others may all be in one group.
        let (part, step) = (MOST_HIDDEN / 2.0, self.amount(self.divisor.into()));
        let (mut hidden, mut has_vanished) = (0.0, false);
        for (item, (&loss, &units)) in self.loss.iter().zip(&self.units).enumerate() {
            if loss > part * step * units as f64 && units <= MAX_LOAD / self.divisor {
                hidden += loss * quantity(item) as f64;
                has_vanished |= units == 0 && quantity(item) > 0;
            }
        }
        capacities.iter().position(|&c| if c > 0.0 { hidden > part * c } else { has_vanished })
    }

    /// How far the true peak of these groups lies above the one on the grid.
    pub(crate) fn hidden_peak<P>(&self, groups: &[Group<P>], row: impl Fn(usize) -> usize) -> f64 {
        let peak = groups.iter().map(|group| group.load).max().unwrap_or(0);
        let above = |group: &Group<P>| {
            let loss: f64 = group.members.iter().map(|&item| self.loss[row(item)]).sum();
            loss - self.amount(peak - group.load)
        };
        if self.is_lossless() { 0.0 } else { groups.iter().map(above).fold(0.0, f64::max) }
    }

    /// Also allows at most `max_items` items in one group.
    pub fn with_max_items(self, max_items: usize) -> Result<Self, Error> {
        if max_items == 0 {
            return Err(Error::invalid("max_items", None, 0, "1 or more"));
        }
        Ok(Self { max_items: Some(max_items), ..self })
    }

    fn on_grid(mut units: Vec<u64>, capacity: Option<u64>, grid: Grid) -> Result<Self, Error> {
        check_size("items", units.len(), MAX_ITEMS)?;
        // Small capacities have much faster knapsacks.
        let divisor = units.iter().fold(0, |divisor, &demand| gcd(demand, divisor)).max(1);
        if divisor > 1 {
            units.iter_mut().for_each(|demand| *demand /= divisor);
        }
        let capacity = capacity.map(|capacity| capacity / divisor);
        Ok(Self { units, capacity, max_items: None, divisor, grid, loss: Vec::new() })
    }

    /// The number of items.
    pub fn len(&self) -> usize {
        self.units.len()
    }

    /// Whether there are no items.
    pub fn is_empty(&self) -> bool {
        self.units.is_empty()
    }

    /// A load in grid units as an amount in the caller's.
    pub fn amount(&self, units: u128) -> f64 {
        self.grid.real(units as f64)
    }

    /// One grid unit is ten to this power of the caller's units.
    pub fn exponent(&self) -> i32 {
        -self.grid.digits
    }

    /// Whether every demand lay on the grid, up to float noise.
    pub fn is_lossless(&self) -> bool {
        self.loss.is_empty()
    }

    /// A capacity in the units of these demands. Saturates.
    pub(crate) fn real_room(&self, capacity: f64) -> u64 {
        match self.grid.room(capacity) {
            u64::MAX => u64::MAX,
            room => room / self.divisor,
        }
    }

    pub(crate) fn whole_room(&self, capacity: u64) -> u64 {
        match self.grid.digits {
            0 => capacity / self.divisor,
            // Far above 2^53, the nearest float may be too low.
            ..0 => self.real_room((capacity as f64).next_up()),
            _ => self.real_room(capacity as f64),
        }
    }

    pub(crate) fn load(&self, items: &[usize]) -> u128 {
        items.iter().map(|&item| u128::from(self.units[item])).sum()
    }
}

fn positive(capacity: f64) -> Result<f64, Error> {
    if capacity > 0.0 && capacity.is_finite() {
        return Ok(capacity);
    }
    Err(Error::invalid("capacity", None, capacity, "a finite number above 0"))
}

pub(crate) fn gcd(mut a: u64, mut b: u64) -> u64 {
    while b > 1 {
        (a, b) = (b, a % b);
    }
    if b == 1 { 1 } else { a }
}
