//! A plain reason for a lower bound, where there is one.

use std::cmp::Reverse;

use super::geometry::Geometry;
use super::lots::Lots;
use super::{Choice, Model};

/// How many pairs of rows may be tried.
const MAX_PAIRS: usize = 2_000_000;

/// Why no plan is better than a bound. Each reason is a proof on its own.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bottleneck {
    /// The total of this resource fills so many groups, or for a peak load, is shared out evenly.
    Resource(usize),
    /// So does the number of pieces.
    ItemCount,
    /// No two of these rows can share a group.
    Apart(Vec<usize>),
    /// This row, with its bundle, is a peak load on its own.
    Largest(usize),
}

impl Model {
    /// What holds the objective at `lower_bound` or above, if it is one thing that is simply said.
    /// There is none for a single group, or where costs differ or items may be left out.
    pub fn bottleneck(&self, lower_bound: u128) -> Option<Bottleneck> {
        let (lots, rows) = (Lots::new(self), &self.rows);
        let total = |r: usize| {
            let each = rows.resources[r].units.iter().enumerate();
            each.map(|(row, &units)| u128::from(units) * rows.pieces(row).len() as u128)
                .sum::<u128>()
        };
        if let Some(count) = self.group_count {
            let peak = Some(lower_bound.div_ceil(rows.resources[0].divisor.into()))
                .filter(|&peak| peak > 0)?;
            let demand = lots.totals(self, |row| rows.resources[0].units[row]);
            let largest = demand.iter().position(|&demand| u128::from(demand) >= peak);
            let is_even = total(0).div_ceil(count as u128) >= peak;
            return largest
                .map(|lot| Bottleneck::Largest(lots.leaders[lot]))
                .or(is_even.then_some(Bottleneck::Resource(0)));
        }
        let [group_type] = &self.types[..] else { return None };
        if self.geometry.has_costs() || (0..rows.len).any(|row| rows.penalty(row).is_some()) {
            return None;
        }
        let groups = (group_type.cost > 0).then(|| lower_bound.div_ceil(group_type.cost.into()));
        let groups = groups.filter(|&groups| groups > 1)?;
        let fills = |total: u128, most: u128| total > (groups - 1).saturating_mul(most);
        let is_full =
            |&r: &usize| group_type.capacity[r].is_some_and(|most| fills(total(r), most.into()));
        if let Some(resource) = (0..rows.resources.len()).find(is_full) {
            return Some(Bottleneck::Resource(resource));
        } else if group_type.max_items.is_some_and(|most| fills(self.len() as u128, most as u128)) {
            return Some(Bottleneck::ItemCount);
        }
        self.rows_apart(lots.leaders, usize::try_from(groups).ok()?).map(Bottleneck::Apart)
    }

    /// So many rows of which no two can share, taken greedily: the most confined first, then the
    /// largest, then in order round the tower.
    fn rows_apart(&self, mut rows: Vec<usize>, wanted: usize) -> Option<Vec<usize>> {
        rows.len().checked_mul(wanted).filter(|&pairs| pairs <= MAX_PAIRS)?;
        let (group_type, first) = (&self.types[0], self.rows.resources.first());
        let freedom = |row: usize| match &self.geometry {
            Geometry::Any | Geometry::Line(_) => (0, 0),
            Geometry::Windows(windows, _) => (windows[row].last, 0),
            Geometry::Sets(sets) => (sets.of_row[row].len() as i64, 0),
            Geometry::Sectors(antennas) => {
                let bearings = &antennas.bearings[group_type.beam][row];
                (bearings.iter().fold(0, |sum, b| b.width.saturating_add(sum)), bearings[0].azimuth)
            }
        };
        let can_share = |pair: [usize; 2]| {
            self.placement(&pair, Choice::new(0, None)).is_some()
                && self.rows.conflict(&pair).is_none()
        };
        (0..3).find_map(|order| {
            match order {
                0 => rows.sort_by_cached_key(|&row| freedom(row)),
                1 => rows.sort_by_key(|&row| Reverse(first.map(|demands| demands.units[row]))),
                _ => rows.sort_by_cached_key(|&row| freedom(row).1),
            }
            let mut apart: Vec<usize> = Vec::new();
            for &row in &rows {
                if apart.len() < wanted && !apart.iter().rev().any(|&other| can_share([other, row]))
                {
                    apart.push(row);
                }
            }
            apart.sort_unstable();
            (apart.len() == wanted).then_some(apart)
        })
    }
}
