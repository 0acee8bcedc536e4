//! The whole model behind one type: items have demands, a group has a type and a place, and the
//! cost or the peak load is to be least.

mod balance;
mod bottleneck;
mod checking;
mod costs;
mod equal_types;
mod facilities;
mod geometry;
mod items;
mod lanes;
mod line;
mod locations;
mod lots;
mod matching;
mod omissions;
mod priced_tower;
pub(crate) mod problems;
mod rows;
mod secondary;
mod sets;
mod sharing;
mod solving;
mod start;
mod stocking;
mod timetable;
mod types;

pub use bottleneck::Bottleneck;
pub use checking::{Choice, Violation};
use costs::Costs;
use geometry::Geometry;
pub use geometry::{Departure, Sector};
pub use items::{Amount, Items};
pub use line::{Coverage, Span};
pub use omissions::Omission;
use rows::Rows;
use sharing::Shape;
pub use sharing::{Beam, Sharing, Sight};
use types::GridType;
pub use types::GroupType;

use crate::error::check_size;
use crate::lists::Lists;
use crate::task::Partition;
use crate::{Demands, Error};

/// The most resources in a [`Model`].
pub const MAX_RESOURCES: usize = 16;
/// The most types in a [`Model`].
pub const MAX_TYPES: usize = 10_000;
/// In a [`Model`]'s assignment, a piece that is left out.
pub const UNSERVED: usize = usize::MAX;

/// Any of the problems, with quantities, several resources, priced types, stock and penalties.
/// Each of the five plain problems is one that uses none of these.
///
/// ```
/// use capcover::{GroupType, Items, Model, Options, Sharing};
///
/// let orders = Items::new(3).whole([900, 200, 700]).whole([2, 4, 1]);
/// let van = GroupType::default().capacity(0, 1200).capacity(1, 5).cost(190.0);
/// let truck = GroupType::default().capacity(0, 9000).capacity(1, 18).cost(430.0);
/// let model = Model::cheapest(orders, &[van, truck], Sharing::windows([1, 1, 2], [2, 4, 3]))?;
/// let plan = model.solve(&Options::default())?;
/// assert_eq!((plan.objective, plan.assignment), (380, vec![0, 1, 1]));
/// assert_eq!(plan.groups[1].place.group_type, 0);
/// # Ok::<(), capcover::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Model {
    rows: Rows,
    types: Vec<GridType>,
    /// For each type, those that it stands for in the algorithms.
    equal_types: Lists,
    costs: Costs,
    geometry: Geometry,
    /// The rows that nothing can serve, ascending.
    unservable: Vec<usize>,
    /// The most groups, if it is their peak load that is to be least.
    group_count: Option<usize>,
    /// A plan with that many, where `max_items` makes one hard to find.
    known_plan: Option<Partition>,
    /// One of the five problems. They take every label for a group, and every gap for a real one.
    is_plain: bool,
}

/// Where a group of a [`Model`] stands.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
#[non_exhaustive]
pub enum Place {
    /// With [`Sharing::any`].
    Anywhere,
    /// With [`Sharing::windows`].
    Departure(Departure),
    /// With [`Sharing::sets`]: the set's index.
    Set(usize),
    /// With antennas. For a type that points one way, the azimuth is the type's, and the span is
    /// the narrowest beam around it.
    Sector(Sector),
    /// With [`Sharing::line`].
    Span(Span),
}

/// A group's place, type and cost.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
#[non_exhaustive]
pub struct Placement {
    /// Where it stands.
    pub at: Place,
    /// The type's index.
    pub group_type: usize,
    /// Of the type and the set, in [`Model::cost_units`]. A site's cost is no part of any group's.
    pub cost: u128,
}

/// The decimal grid on which a [`Model`] reports some amounts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Units {
    /// One unit is ten to this power of the caller's.
    pub exponent: i32,
    /// Whether every given amount lay on the grid, up to float noise. Others were rounded down.
    pub lossless: bool,
}

impl Model {
    /// The least total of the costs of groups and sites, and the penalties. One type of cost 1 gives
    /// the fewest groups. A row that nothing can serve is an error, unless it has a penalty.
    pub fn cheapest(items: Items, types: &[GroupType], sharing: Sharing) -> Result<Self, Error> {
        if matches!(sharing.shape, Shape::Line { .. }) {
            return Err(Error::Unsupported("a line is for balancing"));
        }
        Self::checked(items, types, sharing)
    }

    fn checked(items: Items, types: &[GroupType], sharing: Sharing) -> Result<Self, Error> {
        if types.is_empty() {
            return Err(Error::invalid("types", None, "an empty list", "one type or more"));
        } else if items.together.is_some() && sharing.antennas().0 > 0 {
            return Err(Error::Unsupported("together is not for antennas"));
        }
        check_size("types", types.len(), MAX_TYPES)?;
        for (index, group_type) in types.iter().enumerate() {
            group_type.check(index, items.resources.len(), sharing.antennas())?;
        }
        let of_places = match &sharing.site_costs {
            Some(costs) => ("site", &costs[..]),
            None => ("set", sharing.set_costs.as_deref().unwrap_or(&[])),
        };
        let (rows, costs) = Rows::new(items, types, of_places)?;
        let types = Vec::from_iter(
            types.iter().map(|group_type| group_type.on_grids(&rows.resources, &costs)),
        );
        Self::assembled(rows, types, costs, sharing)
    }

    fn plain(demands: Demands, sharing: Sharing) -> Result<Self, Error> {
        let (capacity, max_items) = (vec![demands.capacity], demands.max_items);
        let types = vec![GridType { capacity, max_items, cost: 1, ..GridType::default() }];
        let costs = Costs::new(&[1.0], Default::default(), &[], demands.len())?;
        Ok(Self { is_plain: true, ..Self::assembled(Rows::plain(demands), types, costs, sharing)? })
    }

    fn assembled(
        rows: Rows,
        types: Vec<GridType>,
        costs: Costs,
        sharing: Sharing,
    ) -> Result<Self, Error> {
        let (equal_types, geometry) =
            (equal_types::find(&types, &rows), Geometry::new(sharing, &rows, &types, &costs)?);
        let (unservable, group_count, known_plan, is_plain) = Default::default();
        let model = Self {
            rows,
            types,
            equal_types,
            costs,
            geometry,
            unservable,
            group_count,
            known_plan,
            is_plain,
        };
        Ok(Self { unservable: model.find_unservable()?, ..model })
    }

    /// The number of pieces.
    pub fn len(&self) -> usize {
        self.rows.piece_count()
    }

    /// Whether there are no pieces.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    fn row(&self, piece: usize) -> usize {
        self.rows.row(piece)
    }

    /// The rows that no group could take even on their own, or with their bundle. Ascending.
    pub fn unservable(&self) -> &[usize] {
        &self.unservable
    }

    /// The grid of costs, and of the objective unless that is a peak load. Whole costs are their
    /// own.
    pub fn cost_units(&self) -> Units {
        self.costs.units()
    }

    /// The grid of each resource's loads.
    pub fn resource_units(&self) -> Vec<Units> {
        let units = |d: &Demands| Units { exponent: d.exponent(), lossless: d.is_lossless() };
        self.rows.resources.iter().map(units).collect()
    }

    /// The load of these pieces in each resource, in [`Self::resource_units`]. A
    /// [`Group`](crate::Group) has only the first. Indices out of range count for nothing.
    pub fn loads(&self, pieces: &[usize]) -> impl Iterator<Item = u128> {
        self.rows.resources.iter().map(move |demands| {
            let known = pieces.iter().filter(|&&piece| piece < self.len());
            let units = known.map(|&piece| u128::from(demands.units[self.row(piece)]));
            units.sum::<u128>() * u128::from(demands.divisor)
        })
    }

    fn find_unservable(&self) -> Result<Vec<usize>, Error> {
        let (rows, types) = (&self.rows, || self.types.iter().enumerate());
        let serves = |group_type: (usize, &GridType), group: &[usize]| match group {
            &[row] => rows.fit(group_type, group) && self.geometry.reaches(group_type.1, row),
            _ => {
                rows.fit(group_type, group)
                    && rows.conflict(group).is_none()
                    && self.geometry.place(group_type.1, group, None).is_some()
            }
        };
        let is_served =
            |group: &[usize]| types().any(|k| k.1.available != Some(0) && serves(k, group));
        let mut unservable: Vec<usize> = (0..rows.len)
            .filter(|&row| !rows.pieces(row).is_empty() && !is_served(&[row]))
            .collect();
        let needed: Vec<usize> =
            unservable.iter().copied().filter(|&row| rows.penalty(row).is_none()).collect();
        let culprits = |is_culprit: &dyn Fn(usize) -> bool| {
            Some(Vec::from_iter(needed.iter().copied().filter(|&row| is_culprit(row))))
                .filter(|culprits| !culprits.is_empty())
        };
        if let Some(rows) = culprits(&|row| !types().any(|k| self.geometry.reaches(k.1, row))) {
            return Err(Error::Uncovered(rows));
        } else if let Some(rows) =
            culprits(&|row| !types().any(|group_type| serves(group_type, &[row])))
        {
            return Err(Error::TooHeavy(rows));
        } else if !needed.is_empty() {
            let wanted =
                types().filter(|&group_type| needed.iter().any(|&row| serves(group_type, &[row])));
            return Err(Error::Infeasible {
                types: wanted.map(|group_type| group_type.0).collect(),
                items: needed,
            });
        }
        for (bundle, members) in rows.bundles.iter().enumerate() {
            if is_served(&rows.bundled(bundle)) {
                continue;
            } else if members.iter().any(|&row| rows.penalty(row).is_none()) {
                return Err(Error::Unbundled(members.to_vec()));
            }
            unservable.extend(members);
        }
        unservable.sort_unstable();
        unservable.dedup();
        Ok(unservable)
    }
}
