//! The whole model behind one type: items have demands, a group has a type and a place, and the
//! cost or the peak load is to be least.

mod bottleneck;
mod checking;
mod costs;
mod equal_types;
mod geometry;
mod items;
mod lots;
mod matching;
mod omissions;
mod priced_tower;
pub(crate) mod problems;
mod rows;
mod sharing;
mod solving;
mod spots;
mod stocking;
mod taste;
mod types;

pub use bottleneck::Bottleneck;
pub use checking::{Choice, Violation};
use costs::Costs;
use geometry::Geometry;
pub use items::{Amount, Items};
use lots::Lots;
pub use omissions::Omission;
pub(crate) use problems::groups_on;
use rows::Rows;
use sharing::Shape;
pub use sharing::{Beam, Sharing, Sight};
pub use types::GroupType;
use types::Type;

use crate::error::{check_length, check_size};
use crate::lists::Lists;
use crate::{Coverage, Demands, Departure, Error, LoadProblem, Sector, Span};

/// The most resources in a [`Model`].
pub const MAX_RESOURCES: usize = 16;
/// The most types in a [`Model`].
pub const MAX_TYPES: usize = 10_000;
/// In a [`Model`]'s assignment, a piece that is left out.
pub const UNSERVED: usize = usize::MAX;

/// Any of the problems, with quantities, several resources, priced types, stock and penalties.
/// One that uses none of these is solved just as the five plain problems are.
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
    types: Vec<Type>,
    /// For each type, those that it stands for in the algorithms.
    equal_types: Lists,
    costs: Costs,
    geometry: Geometry,
    /// The rows that nothing can serve, ascending.
    unservable: Vec<usize>,
    balance: Option<Balance>,
}

#[derive(Clone, Debug)]
struct Balance {
    /// Over the [`Lots`]' items, which are the pieces if there are positions.
    problem: LoadProblem,
    count: usize,
    has_positions: bool,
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
    /// Of the type and the set, in [`Model::cost_units`].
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
    /// The least total of the groups' costs and the penalties. One type of cost 1 gives the fewest
    /// groups. A row that nothing can serve is an error, unless it has a penalty.
    pub fn cheapest(items: Items, types: &[GroupType], sharing: Sharing) -> Result<Self, Error> {
        if types.is_empty() {
            return Err(Error::invalid("types", None, "an empty list", "one type or more"));
        } else if items.together.is_some() && sharing.antennas().0 > 0 {
            return Err(Error::Unsupported("together is not for antennas"));
        }
        check_size("types", types.len(), MAX_TYPES)?;
        for (index, kind) in types.iter().enumerate() {
            kind.check(index, items.resources.len(), sharing.antennas())?;
        }
        let (rows, costs) = Rows::new(items, types, sharing.set_costs.as_deref().unwrap_or(&[]))?;
        let types = Vec::from_iter(types.iter().map(|kind| kind.on_grids(&rows.resources, &costs)));
        let mut model = Self {
            equal_types: equal_types::find(&types, &rows),
            types,
            geometry: Geometry::new(sharing, rows.len, &costs)?,
            rows,
            costs,
            unservable: Vec::new(),
            balance: None,
        };
        model.unservable = model.find_unservable()?;
        Ok(model)
    }

    /// The least peak load of at most `count` groups, with [`Sharing::any`] or [`Sharing::line`].
    /// The items have one resource, and perhaps quantities and bundles. Without positions, no group
    /// is idle while another could spare a piece.
    pub fn balanced(items: Items, count: usize, sharing: Sharing) -> Result<Self, Error> {
        let has_positions = matches!(sharing.shape, Shape::Line { .. });
        let Items { resources, together, category, allowed, penalty, .. } = &items;
        if resources.len() != 1 || category.is_some() || allowed.is_some() || penalty.is_some() {
            return Err(Error::Unsupported("balancing takes one resource, quantity and together"));
        } else if has_positions && together.is_some() {
            return Err(Error::Unsupported("together is not for loads with positions"));
        } else if !has_positions && !matches!(sharing.shape, Shape::Any) {
            return Err(Error::Unsupported("balancing is for any items, or those on a line"));
        }
        let rest = Sharing { shape: Shape::Any, ..sharing };
        let mut model = Self::cheapest(items, &[GroupType::default()], rest)?;
        let lots = Lots::new(&model);
        let demands = model.rows.resources[0].with_units(lots.expand(lots.demand(&model, 0)?));
        let problem = if let Shape::Line { position, period, coverage } = sharing.shape {
            check_length("position", position.len(), model.rows.len)?;
            let position: Vec<f64> = (0..model.len()).map(|p| position[model.row(p)]).collect();
            LoadProblem::new(&position, period, &coverage, count, demands)
                .map_err(|error| error.renumbered(|piece| model.row(piece)))?
        } else {
            LoadProblem::new(
                &vec![0.0; demands.len()],
                None,
                &Coverage::Width(0.0),
                count,
                demands,
            )?
        };
        model.balance = Some(Balance { problem, count, has_positions });
        Ok(model)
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

    /// The grid of costs, and of the objective unless that is a peak load. Whole costs are their own.
    pub fn cost_units(&self) -> Units {
        self.costs.units()
    }

    /// The grid of each resource's loads.
    pub fn resource_units(&self) -> Vec<Units> {
        let units = |d: &Demands| Units { exponent: d.exponent(), lossless: d.is_lossless() };
        self.rows.resources.iter().map(units).collect()
    }

    /// The load of these pieces in each resource, in [`Self::resource_units`]. A [`Group`](crate::Group)
    /// has only the first. Indices out of range count for nothing.
    pub fn loads(&self, pieces: &[usize]) -> impl Iterator<Item = u128> {
        self.rows.resources.iter().map(move |demands| {
            let known = pieces.iter().filter(|&&piece| piece < self.len());
            let units = known.map(|&piece| u128::from(demands.units[self.row(piece)]));
            units.sum::<u128>() * u128::from(demands.divisor)
        })
    }

    fn find_unservable(&self) -> Result<Vec<usize>, Error> {
        let (rows, types) = (&self.rows, || self.types.iter().enumerate());
        let serves = |kind: (usize, &Type), group: &[usize]| match group {
            &[row] => rows.fit(kind, group) && self.geometry.reaches(kind.1, row),
            _ => {
                rows.fit(kind, group)
                    && rows.clash(group).is_none()
                    && self.geometry.place(kind.1, group, None).is_some()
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
        } else if let Some(rows) = culprits(&|row| !types().any(|kind| serves(kind, &[row]))) {
            return Err(Error::TooHeavy(rows));
        } else if !needed.is_empty() {
            let wanted = types().filter(|&kind| needed.iter().any(|&row| serves(kind, &[row])));
            return Err(Error::Infeasible {
                types: wanted.map(|kind| kind.0).collect(),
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
