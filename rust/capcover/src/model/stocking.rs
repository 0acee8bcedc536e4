//! Whether groups are within the stock, and types and places under which they would be.

use std::collections::BTreeMap;

use super::geometry::Geometry;
use super::matching::match_stocks;
use super::timetable::during;
use super::{Choice, Model, Place, Placement, Violation};
use crate::Group;
use crate::task::Stretch;

/// What takes only so many groups.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Stock {
    Type(usize),
    Site(usize),
    Departure(usize),
    TypeAt { group_type: usize, departure: usize },
}

impl Model {
    /// The stocks that a group draws on, each with its size: its type's, its place's, and its
    /// type's at that place.
    pub(super) fn stocks(&self, placement: &Placement) -> [Option<(Stock, usize)>; 3] {
        let (group_type, limits) = (placement.group_type, &self.types[placement.group_type]);
        let (place, local) = match placement.at {
            Place::Sector(sector) => (Some(Stock::Site(sector.site)), None),
            Place::Departure(times) => (
                times.index.map(Stock::Departure),
                times.index.map(|departure| Stock::TypeAt { group_type, departure }),
            ),
            _ => (None, None),
        };
        [
            Some(Stock::Type(group_type)).zip(limits.available),
            place.zip(self.geometry.places().1),
            local.zip(limits.per_departure),
        ]
    }

    /// How many of the groups draw on each stock, which comes with its size.
    pub(super) fn drawn(&self, groups: &[Group<Placement>]) -> BTreeMap<(Stock, usize), usize> {
        let mut drawn = BTreeMap::new();
        for group in groups.iter().filter(|group| group.place.group_type < self.types.len()) {
            for stock in self.stocks(&group.place).into_iter().flatten() {
                *drawn.entry(stock).or_default() += group.times;
            }
        }
        drawn
    }

    pub(super) fn overdrawn(&self, groups: &[Group<Placement>]) -> Vec<Violation> {
        let violation = |((stock, _), used)| match stock {
            Stock::Type(group_type) => Violation::OutOfStock { group_type, used },
            Stock::Site(site) => Violation::SiteFull { site, used },
            Stock::Departure(departure) => Violation::DepartureFull { departure, used },
            Stock::TypeAt { group_type, departure } => {
                Violation::OutOfStockAt { group_type, departure, used }
            }
        };
        self.drawn(groups)
            .into_iter()
            .filter(|((_, size), used)| used > size)
            .map(violation)
            .collect()
    }

    /// Moves groups to other types and places, so that no stock is overdrawn, if that can be done.
    pub(super) fn fit_to_stock(&self, groups: &mut [Group<Placement>]) {
        // The first stock stands for all that have no limit.
        let (mut numbers, mut sizes) = (BTreeMap::new(), vec![usize::MAX]);
        let mut number = |stock: Option<(Stock, usize)>| {
            stock.map_or(0, |(stock, size)| {
                *numbers.entry(stock).or_insert_with(|| {
                    sizes.push(size);
                    sizes.len() - 1
                })
            })
        };
        let options = groups.iter().map(|group| self.options(&self.rows_of(&group.members)));
        let options = Vec::from_iter(options);
        let numbered = |options: &Vec<Placement>| {
            options.iter().map(|option| self.stocks(option).map(&mut number)).collect()
        };
        let draws = Vec::from_iter(options.iter().map(numbered));
        for ((group, options), chosen) in
            groups.iter_mut().zip(options).zip(match_stocks(&draws, &sizes))
        {
            group.place = options.get(chosen).copied().unwrap_or(group.place);
        }
    }

    /// Where these pieces, given by row, could be one group; cheapest first.
    pub(super) fn options(&self, rows: &[usize]) -> Vec<Placement> {
        let mut options = Vec::new();
        for (index, group_type) in self.types.iter().enumerate() {
            let places: Vec<Option<usize>> = match &self.geometry {
                Geometry::Sectors(antennas)
                    if antennas.max_per_site.is_some() || self.geometry.has_costs() =>
                {
                    antennas.bearings[group_type.beam][rows[0]]
                        .iter()
                        .map(|b| Some(b.site))
                        .collect()
                }
                Geometry::Windows(windows, timetable) if !timetable.departures.is_empty() => {
                    let common = Stretch::common(rows.iter().map(|&row| windows[row]));
                    during(&timetable.departures, common).map(Some).collect()
                }
                _ => vec![None],
            };
            options.extend(
                places.into_iter().filter_map(|at| self.placement(rows, Choice::new(index, at))),
            );
        }
        options.sort_by_key(|option| option.cost);
        options
    }
}
